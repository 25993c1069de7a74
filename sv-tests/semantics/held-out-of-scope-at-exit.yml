format_version: '2.0'
input_files: 'held-out-of-scope-at-exit.c'
properties:
  - property_file: ../properties/valid-memsafety.prp
    expected_verdict: true
  - property_file: ../properties/valid-memcleanup.prp
    expected_verdict: false
options:
  language: C
  data_model: LP64
