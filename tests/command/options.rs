//! Options, property files and task definitions reach the analysis.

use crate::{Folder, LEAK, SAFE, UNREACH_CALL, verify};

const ERROR_IF_ILP32: &str = "void reach_error(void);\nint main(void) { if (sizeof(long) == 4) reach_error(); }\n";

const DEFINITION: &str = "format_version: '2.0'
input_files: ['*.c']
properties:
  - property_file: ../reach.prp
    expected_verdict: true
options: {language: C, data_model: ILP32, language_version: c99}
";

#[test]
fn version_and_help_go_to_standard_output() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.run(&["--version"]).stdout, format!("weald {}\n", env!("CARGO_PKG_VERSION")));
    assert!(!folder.run(&["--help"]).says("--time-limit").stdout.contains("worker"));
}

#[test]
fn the_defaults_are_memory_safety_and_lp64() {
    verify(LEAK, &[]).is("FALSE(valid-memtrack)");
    verify(ERROR_IF_ILP32, &["--property", "unreach-call"]).is("TRUE");
    verify(ERROR_IF_ILP32, &["--property", "unreach-call", "--data-model", "ILP32"]).is("FALSE(unreach-call)");
}

#[test]
fn a_task_definition_gives_program_property_and_data_model_but_not_the_verdict() {
    let folder = Folder::with(&[("a[1]/p.c", ERROR_IF_ILP32), ("a[1]/t.yml", DEFINITION), ("reach.prp", UNREACH_CALL)]);
    folder.run(&["a[1]/t.yml"]).is("FALSE(unreach-call)");
    folder.run(&["a[1]/t.yml", "--data-model", "LP64"]).is("TRUE");
}

#[test]
fn entry_and_error_functions_come_from_the_property_file() {
    let folder = Folder::with(&[
        ("t/p.c", "void fail(void) {}\nvoid start(void) { fail(); }\nint main(void) { return 0; }\n"),
        ("t/t.yml", DEFINITION),
        ("reach.prp", "CHECK( init(start()), LTL(G ! call(fail())) )"),
    ]);
    folder.run(&["t/p.c", "--property", "unreach-call"]).is("TRUE");
    folder.run(&["t/p.c", "--property", "reach.prp"]).is("FALSE(unreach-call)");
    folder.run(&["t/t.yml", "--property", "unreach-call"]).is("FALSE(unreach-call)");
    assert!(folder.read("witness.graphml").contains("CHECK( init(start()), LTL(G ! call(fail())) )"));
}

#[test]
fn another_property_is_unknown_and_says_so() {
    let folder = Folder::with(&[("p.c", SAFE), ("overflow.prp", "CHECK( init(main()), LTL(G ! overflow) )\n")]);
    folder.run(&["p.c", "--property", "overflow.prp"]).is("UNKNOWN").says("not supported: LTL(G ! overflow)");
}

#[test]
fn include_folders_and_macros_are_passed_on() {
    let folder = Folder::with(&[
        ("p.c", "#include <size.h>\nint main(void) { char bytes[SIZE]; bytes[INDEX] = 0; }\n"),
        ("include/size.h", "#define SIZE 4\n"),
    ]);
    folder.run(&["p.c", "-I", "include", "-DINDEX=3"]).is("TRUE");
    folder.run(&["p.c", "-Iinclude", "-D", "INDEX=4"]).is("FALSE(valid-deref)");
}

#[test]
fn the_forest_engine_proves_a_list_under_each_of_its_options() {
    let list = include_str!("../../examples/doubly-linked-list.c");
    for options in [&["--no-sfa"][..], &["--folding", "equivalence"], &["--height", "2"]] {
        verify(list, &[options, &["--engine", "forest"]].concat()).is("TRUE").says("fixpoint");
    }
}

#[test]
fn folding_by_equivalence_proves_a_skip_list_of_three_levels() {
    let list = include_str!("../../sv-tests/shapes/skip-list-3-with-header.c");
    let options = ["--engine", "forest", "--folding", "equivalence", "--stats"];
    verify(list, &options).is("TRUE").says("failed checks:       0");
}

#[test]
fn the_manual_and_the_completions_have_each_option_of_the_help() {
    let folder = Folder::with(&[]);
    let help = folder.run(&["--help"]).stdout;
    let options: Vec<_> = help.split_whitespace().filter_map(|word| word.strip_prefix("--")).collect();
    assert!(options.contains(&"sarif"));
    for request in ["--manual", "--completions=bash", "--completions=zsh", "--completions=fish"] {
        let answer = folder.run(&[request]);
        let text = answer.stdout.replace("\\-", "-");
        assert!(answer.code == Some(0) && options.iter().all(|option| text.contains(option)), "{request}: {answer:?}");
        assert!(!text.contains("only-stage"), "{request}");
    }
}
