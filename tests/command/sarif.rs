//! `--sarif`.

use serde_json::{Value, json};

use crate::{Folder, SAFE, USE_AFTER_FREE};

fn run_of(folder: &Folder, arguments: &[&str], verdict: &str) -> Value {
    folder.run(&[arguments, &["--sarif", "out/r.sarif"]].concat()).is(verdict).says("wrote out/r.sarif");
    let mut log: Value = serde_json::from_str(&folder.read("out/r.sarif")).unwrap();
    assert_eq!((&log["version"], &log["runs"][0]["properties"]["verdict"]), (&json!("2.1.0"), &json!(verdict)));
    log["runs"][0].take()
}

#[test]
fn a_violation_is_a_result_with_its_run() {
    let run = run_of(&Folder::with(&[("my src/p.c", USE_AFTER_FREE)]), &["./my src/p.c"], "FALSE(valid-deref)");
    let result = &run["results"][0];
    let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!([&result["ruleId"], &rule["id"], &result["level"]], ["valid-deref", "valid-deref", "error"]);
    let artifact = json!({"uri": "my%20src/p.c", "uriBaseId": "%SRCROOT%"});
    let place = json!({"artifactLocation": artifact, "region": {"startLine": 7, "startColumn": 5}});
    assert_eq!(result["locations"][0]["physicalLocation"], place);
    let line = |location: &Value| location["physicalLocation"]["region"]["startLine"].as_u64().unwrap();
    assert_eq!(Vec::from_iter(result["relatedLocations"].as_array().unwrap().iter().map(line)), [4, 6]);
    let flow = result["codeFlows"][0]["threadFlows"][0]["locations"].as_array().unwrap();
    assert!(
        flow.iter().any(|step| line(&step["location"]) == 5 && step["kinds"] == json!(["branch", "true"])),
        "{result}"
    );
    assert_eq!(flow.last().unwrap()["location"]["physicalLocation"], place);
}

#[test]
fn other_verdicts_replace_the_file_with_notifications() {
    let folder = Folder::with(&[("safe.c", SAFE), ("p.c", "void mystery(void);\nint main(void) { mystery(); }\n")]);
    for (arguments, verdict, text) in [
        (["safe.c"].as_slice(), "TRUE", "no run of `main`"),
        (&["p.c"], "UNKNOWN", "`mystery`"),
        (&["p.c", "--property", "termination"], "UNKNOWN", "not supported"),
    ] {
        let run = run_of(&folder, arguments, verdict);
        let notification = &run["invocations"][0]["toolExecutionNotifications"][0];
        assert!(
            run["results"] == json!([]) && notification["message"]["text"].as_str().unwrap().contains(text),
            "{run}"
        );
    }
}

#[test]
fn it_never_replaces_an_input() {
    let folder = Folder::with(&[("p.c", "#include \"p.h\"\n"), ("p.h", SAFE)]);
    folder.run(&["p.c", "--sarif", "p.h"]).is("TRUE").says("cannot write p.h");
    assert_eq!(folder.read("p.h"), SAFE);
}
