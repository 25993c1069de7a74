format_version: '2.0'
input_files: 'doubly-linked-list.c'
properties:
  - property_file: valid-memsafety.prp
    expected_verdict: true
options:
  language: C
  data_model: LP64
