format_version: '2.0'
input_files: 'mirrored-words-replaced.c'
properties:
  - property_file: ../properties/valid-memsafety.prp
    expected_verdict: false
    subproperty: valid-free
options:
  language: C
  data_model: LP64
