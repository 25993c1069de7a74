//! What a report tells, as text and as JSON.

use serde_json::json;

use crate::{Folder, SAFE, USE_AFTER_FREE, verify};

#[test]
fn the_readme_shows_todays_report() {
    let folder = Folder::with(&[("examples/use-after-free.c", include_str!("../../examples/use-after-free.c"))]);
    let answer = folder.run(&["examples/use-after-free.c"]);
    assert!(include_str!("../../README.md").contains(&answer.is("FALSE(valid-deref)").stdout), "{}", answer.stdout);
}

#[test]
fn a_violation_in_json_has_the_documented_fields() {
    let mut report = Folder::with(&[("p.c", USE_AFTER_FREE)]).json(&["p.c"]);
    assert!(report["violation"]["message"].take().as_str().unwrap().contains("freed"));
    let at = |line, column| json!({"file": "p.c", "line": line, "column": column});
    let violation = json!({
        "message": null,
        "location": at(7, 5),
        "block": {"variable": null, "size": 4, "created": at(4, 17), "ended": at(6, 9)},
        "stack": [{"function": "main", "location": at(7, 5)}],
        "inputs": [{"source": "__VERIFIER_nondet_int()", "value": "42", "location": at(5, 31)}],
    });
    let files = ["witness.graphml", "witness.yml"];
    assert_eq!(
        report,
        json!({"verdict": "FALSE(valid-deref)", "violation": violation, "warnings": [], "files": files})
    );
}

#[test]
fn a_proof_gives_its_method_and_assumptions() {
    verify(SAFE, &["--engine", "paths"]).is("TRUE").says("every path").says("LP64").says("allocation never fails");
    verify(SAFE, &["--engine", "forest", "--allocation-may-fail"]).is("TRUE").says("fixpoint").says("may fail");
}

#[test]
fn a_proof_says_that_it_relies_on_lasting_messages() {
    for function in ["strerror", "strsignal"] {
        let program = format!("#include <string.h>\nint main(int argc, char **argv) {{ return *{function}(argc); }}\n");
        verify(&program, &[]).is("TRUE").says("outlives the next call");
    }
}

#[test]
fn unknown_gives_each_engines_obstacle() {
    let folder = Folder::with(&[("p.c", "void mystery(void);\nint main(void) {\n  mystery();\n}\n")]);
    folder.run(&["p.c"]).is("UNKNOWN").says("both engines").says("`mystery`").says("p.c:3:3").says("help:");
    let report = folder.json(&["p.c"]);
    let obstacles = report["obstacles"].as_array().unwrap();
    assert_eq!(obstacles.len(), 2);
    assert!(obstacles.iter().all(|it| it["reason"] == "undefined-function" && it["location"]["line"] == 3));
}

#[test]
fn advice_on_a_missing_function_depends_on_who_declares_it() {
    verify("void *own(int);\nint main(void) { own(1); }\n", &[]).is("UNKNOWN").says("name the file that defines it");
    verify("#include <unistd.h>\nint main(void) { sbrk(1); }\n", &[]).is("UNKNOWN").says("of which Weald has no model");
}

#[test]
fn an_invalid_access_under_another_property_is_a_warning() {
    verify(USE_AFTER_FREE, &["--property", "unreach-call"]).is("TRUE").says("warning").says("p.c:7:5");
}

#[test]
fn statistics_come_only_when_asked_for() {
    let folder = Folder::with(&[("p.c", include_str!("../../examples/doubly-linked-list.c"))]);
    assert!(folder.json(&["p.c"]).get("statistics").is_none());
    assert!(folder.json(&["p.c", "--stats"])["statistics"]["boxes_learnt"].as_u64() >= Some(1));
    folder.run(&["p.c", "--stats"]).is("TRUE").says("boxes learnt:").says("automata stored:");
}

#[test]
fn pictures_of_a_proof_name_fields_and_quote_the_loop() {
    let folder = Folder::with(&[("p.c", include_str!("../../examples/doubly-linked-list.c"))]);
    let report = folder.json(&["p.c", "--draw", "pictures"]);
    let pictures: String =
        report["files"].as_array().unwrap().iter().map(|it| folder.read(it.as_str().unwrap())).collect();
    assert!(pictures.contains("prev") && pictures.contains("while (last) {"), "{pictures}");
}

#[test]
fn a_null_pointer_is_told_from_one_that_may_be_uninitialised() {
    verify("int main(void) { int *p = 0; return *p; }", &[]).says("read of 4 bytes through a null pointer");
    verify("int main(void) { int *p; return *p; }", &[]).says("uninitialised pointer");
}

#[test]
fn the_picture_of_a_violation_shows_who_points_to_the_block() {
    let folder = Folder::with(&[("p.c", USE_AFTER_FREE)]);
    folder.run(&["p.c", "--draw", "."]).is("FALSE(valid-deref)");
    let picture = folder.read("violation.dot");
    assert!(["*cell = 1;", "(freed)", "[label=\"cell\"]"].iter().all(|part| picture.contains(part)), "{picture}");
}

#[test]
fn a_run_that_a_dive_finds_is_shortened() {
    let report = Folder::with(&[("p.c", include_str!("../../sv-tests/paths/long-alternation.c"))]).json(&["p.c"]);
    // Two inputs for each of the 25 cells that the bug needs, and one to end the list.
    assert_eq!(report["violation"]["inputs"].as_array().unwrap().len(), 2 * 25 + 1);
}

#[test]
fn a_fault_in_a_macro_shows_the_line_of_its_body() {
    let header = "#define SECOND(list) list->next->value\n#define DEFINE(name) \\\n  int name(struct cell *first) { \\\n    \
                  return SECOND(first); \\\n  }\n#define ZERO_IF(test) (test ? 0 : 1)\n";
    let program = "#include \"m.h\"\nstruct cell { struct cell *next; int value; } only;\nDEFINE(second)\n\
                   int main(void) { return FAULT; }\n";
    let folder = Folder::with(&[("m.h", header), ("p.c", program)]);
    folder.run(&["p.c", "-DFAULT=second(&only)"]).is("FALSE(valid-deref)").says("p.c:3:1").says("list->next->value");
    let place = folder.json(&["p.c", "-DFAULT=second(&only)"])["violation"]["location"].take();
    assert_eq!(place["macro_body"], json!({"file": "m.h", "line": 1, "column": 22}));
    // What is wrong in an argument is not the macro's doing.
    folder.write("p.c", program.replace("FAULT", "ZERO_IF(only.next->value)"));
    assert!(folder.json(&["p.c"])["violation"]["location"].get("macro_body").is_none());
}

#[test]
fn a_proof_tells_what_it_does_not_cover() {
    let program = "#include <assert.h>\n#include <stdlib.h>\nvoid never_named(void) {}\nstatic void late(void) {}\n\
                   static void early(void) {}\nint main(void) {\n  early();\n  char *p = malloc(4);\n  assert(TEST);\n  \
                   late();\n  free(p);\n}\n";
    let folder = Folder::with(&[("p.c", program)]);
    for engine in ["forest", "paths"] {
        for (test, unreached, warnings) in
            [("-DTEST=p", vec!["never_named"], 0), ("-DTEST=!p", vec!["never_named", "late"], 1)]
        {
            let report = folder.json(&["p.c", test, "--engine", engine]);
            let names =
                report["proof"]["unreached"].as_array().unwrap().iter().map(|it| it["function"].as_str().unwrap());
            assert_eq!((Vec::from_iter(names), report["warnings"].as_array().unwrap().len()), (unreached, warnings));
        }
    }
    folder.run(&["p.c", "-DTEST=!p"]).is("TRUE").says("no run ends normally").says("late at p.c:4:13");
}

#[test]
fn a_pointer_that_leaves_its_block_is_explained() {
    let program = "#include <stdlib.h>\nint main(void) {\n  char *p = malloc(4);\n  p += 9;\n  free(p - 9);\n}\n";
    verify(program, &[]).is("FALSE(valid-memtrack)").says("leaves its block here").says("to offset 9");
}

#[test]
fn advice_on_a_long_search_depends_on_whether_there_are_inputs() {
    let program = "int __VERIFIER_nondet_int(void);\nint main(void) { for (unsigned long long n = 1; n; n++) STEP; }\n";
    let run = |step| verify(program, &[step, "--engine", "paths", "--time-limit", "0.3"]);
    run("-DSTEP=n *= 5").is("UNKNOWN").says("only run").says("has read no input");
    run("-DSTEP=if (__VERIFIER_nondet_int()) break").is("UNKNOWN").says("runs to the end").says("bound the inputs");
}

#[test]
fn a_leak_that_does_not_count_hides_no_later_fault() {
    let program =
        "#include <stdlib.h>\nint main(void) {\n  char *p = malloc(1);\n  p = malloc(1);\n  p[INDEX] = 0;\n}\n";
    let folder = Folder::with(&[("p.c", program), ("deref.prp", "CHECK( init(main()), LTL(G valid-deref) )")]);
    folder.run(&["p.c", "-DINDEX=1"]).is("FALSE(valid-memtrack)");
    folder.run(&["p.c", "-DINDEX=1", "--property", "valid-deref,valid-free"]).is("FALSE(valid-deref)");
    folder.run(&["p.c", "-DINDEX=0", "--property", "deref.prp"]).is("TRUE").says("proved[valid-deref]");
}
