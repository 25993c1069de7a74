# This file is part of BenchExec, a framework for reliable benchmarking:
# https://github.com/sosy-lab/benchexec
#
# SPDX-FileCopyrightText: 2007-2026 Dirk Beyer <https://www.sosy-lab.org>
#
# SPDX-License-Identifier: Apache-2.0

"""BenchExec's tool-info module for Weald. With this folder on PYTHONPATH, its name is `.weald`."""

from benchexec import result
from benchexec.tools.template import BaseTool2, UnsupportedFeatureException

# Whoever submits the module fills this in: the project has no public address until it is published.
PROJECT_URL = None

# Weald gets a little less than the run has, so that it can still say why it stopped.
LIMIT_SHARE = 0.95
MAX_TIME_MARGIN = 10

RESULTS = {
    "TRUE": result.RESULT_TRUE_PROP,
    "FALSE(valid-deref)": result.RESULT_FALSE_DEREF,
    "FALSE(valid-free)": result.RESULT_FALSE_FREE,
    "FALSE(valid-memtrack)": result.RESULT_FALSE_MEMTRACK,
    "FALSE(valid-memcleanup)": result.RESULT_FALSE_MEMCLEANUP,
    "FALSE(unreach-call)": result.RESULT_FALSE_REACH,
    "UNKNOWN": result.RESULT_UNKNOWN,
}


class Tool(BaseTool2):
    """Weald, a verifier for C programs that manipulate the heap, based on forest automata."""

    def name(self):
        return "Weald"

    def project_url(self):
        return PROJECT_URL

    def executable(self, tool_locator):
        return tool_locator.find_executable("weald")

    def version(self, executable):
        return self._version_from_tool(executable, line_prefix="weald")

    def cmdline(self, executable, options, task, rlimits):
        task_options = task.options or {}
        if task_options.get("language", "C") != "C":
            raise UnsupportedFeatureException("Weald verifies only C")
        allowed = min(filter(None, (rlimits.cputime, rlimits.walltime)), default=None)
        seconds = allowed and max(allowed * LIMIT_SHARE, allowed - MAX_TIME_MARGIN)
        derived = {
            "--property": task.property_file,
            "--data-model": task_options.get("data_model"),
            "--time-limit": seconds and f"{seconds:g}",
            "--memory-limit": rlimits.memory and int(rlimits.memory * LIMIT_SHARE),
            "--jobs": rlimits.cpu_cores,
        }
        command = [executable]
        for option, value in derived.items():
            if value and not any(given.split("=")[0] == option for given in options):
                command += [option, str(value)]
        return [*command, *options, *task.input_files]

    def determine_result(self, run):
        last_line = next((line.strip() for line in reversed(run.output) if line.strip()), None)
        return RESULTS.get(last_line, result.RESULT_ERROR)

    def get_value_from_output(self, output, identifier):
        """A figure of `--stats`, such as "boxes learnt"."""
        prefix = identifier + ":"
        return next((line[len(prefix) :].strip() for line in output if line.startswith(prefix)), None)
