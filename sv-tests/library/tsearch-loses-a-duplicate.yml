format_version: '2.0'
input_files: 'tsearch-loses-a-duplicate.c'
properties:
  - property_file: ../properties/valid-memsafety.prp
    expected_verdict: false
    subproperty: valid-memtrack
options:
  language: C
  data_model: LP64
