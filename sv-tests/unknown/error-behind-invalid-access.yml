format_version: '2.0'
input_files: 'error-behind-invalid-access.c'
properties:
  - property_file: ../properties/unreach-call.prp
options:
  language: C
  data_model: LP64
