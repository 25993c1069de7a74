format_version: '2.0'
input_files: 'threads.c'
properties:
  - property_file: ../properties/valid-memsafety.prp
options:
  language: C
  data_model: LP64
