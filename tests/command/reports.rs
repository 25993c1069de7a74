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
fn unknown_gives_each_engines_obstacle() {
    let folder = Folder::with(&[("p.c", "void mystery(void);\nint main(void) {\n  mystery();\n}\n")]);
    folder.run(&["p.c"]).is("UNKNOWN").says("both engines").says("`mystery`").says("p.c:3:3").says("help:");
    let report = folder.json(&["p.c"]);
    let obstacles = report["obstacles"].as_array().unwrap();
    assert_eq!(obstacles.len(), 2);
    assert!(obstacles.iter().all(|it| it["reason"] == "undefined-function" && it["location"]["line"] == 3));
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
