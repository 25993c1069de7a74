format_version: '2.0'
input_files: 'termination.c'
properties:
  - property_file: ../properties/termination.prp
options:
  language: C
  data_model: LP64
