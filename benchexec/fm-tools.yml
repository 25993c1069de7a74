# Weald's entry for the fm-tools repository, where it is data/weald.yml.
# Whoever submits it fills in each null and the two lists of maintainers: the archive has no DOI until it is published.
id: weald
name: Weald
description: |
  Weald verifies C programs that manipulate the heap. It proves them safe by a shape analysis with forest automata
  that learns its boxes automatically, and finds bugs by bit-precise symbolic execution. Every reported violation
  has been replayed on concrete inputs.
input_languages:
  - C
project_url: null
repository_url: null
spdx_license_identifier: Apache-2.0
benchexec_toolinfo_module: benchexec.tools.weald
fmtools_format_version: "2.0"
fmtools_entry_maintainers: []
maintainers: []

versions:
  - version: "0.1.0"
    doi: null
    benchexec_toolinfo_options: ["--allocation-may-fail"]
    required_ubuntu_packages: []

competition_participations:
  - competition: null
    track: Verification
    tool_version: "0.1.0"
    jury_member: null

techniques:
  - Abstract Interpretation
  - Automata-Based Analysis
  - Bit-Precise Analysis
  - CEGAR
  - Numeric Interval Analysis
  - Portfolio
  - Shape Analysis
  - Symbolic Execution

# The SAT solver is the crate batsat, a port of MiniSAT.
frameworks_solvers:
  - MiniSAT

# Weald has no publication of its own.
literature: []
