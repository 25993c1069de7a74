- entry_type: violation_sequence
  metadata:
    format_version: "2.0"
    uuid: "a090a43a-a4df-4dec-845e-aa77bc707163"
    creation_time: "2026-12-20T18:23:12Z"
    producer:
      name: "Weald"
      version: "0.1.0"
    task:
      input_files:
      - "examples/use-after-free.c"
      input_file_hashes:
        "examples/use-after-free.c": "024d41cecedb322e1e45f57cc16f14a78f744a49df02767787304cd259e83df5"
      specification: "CHECK( init(main()), LTL(G valid-deref) )"
      data_model: LP64
      language: C
  content:
  - segment:
    - waypoint:
        type: function_return
        action: follow
        location:
          file_name: "examples/use-after-free.c"
          line: 38
          column: 34
        constraint:
          format: acsl_expression
          value: '\result == 2'
  - segment:
    - waypoint:
        type: target
        action: follow
        location:
          file_name: "examples/use-after-free.c"
          line: 18
          column: 9
