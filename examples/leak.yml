format_version: '2.0'
input_files: 'leak.c'
properties:
  - property_file: valid-memsafety.prp
    expected_verdict: false
    subproperty: valid-memtrack
options:
  language: C
  data_model: LP64
