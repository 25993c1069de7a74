//! A run without a witness removes the program's earlier ones, and nothing else.

use crate::{Folder, SAFE, USE_AFTER_FREE};

const NAME: &str = "a & b.c";

fn after_a_violation() -> Folder {
    let folder = Folder::with(&[(NAME, USE_AFTER_FREE), ("other.c", SAFE)]);
    folder.run(&[NAME]).is("FALSE(valid-deref)");
    folder.write(NAME, SAFE);
    folder
}

#[test]
fn those_of_a_mended_program_go() {
    for (options, verdict) in [("--stats", "TRUE"), ("--no-witness", "TRUE"), ("--property=termination", "UNKNOWN")] {
        let folder = after_a_violation();
        folder.run(&[folder.path(NAME).to_str().unwrap(), options]).is(verdict);
        assert_eq!(folder.names(), [NAME, "other.c"]);
    }
}

#[test]
fn those_of_another_program_or_another_tool_stay() {
    let folder = after_a_violation();
    let all = folder.names();
    folder.run(&["other.c"]).is("TRUE");
    folder.run(&[NAME, "--witness-dir", "elsewhere"]).is("TRUE");
    for name in ["witness.graphml", "witness.yml"] {
        folder.write(name, folder.read(name).replace("Weald", "Other"));
    }
    folder.run(&[NAME]).is("TRUE");
    assert_eq!(folder.names(), all);
}

#[test]
fn those_of_a_program_that_no_longer_compiles_go() {
    let folder = after_a_violation();
    let all = folder.names();
    folder.run(&[NAME, "--entry", "absent"]).refuses(&["`absent`"]);
    assert_eq!(folder.names(), all);
    folder.write(NAME, "int main(void) {");
    folder.run(&[NAME]).refuses(&[NAME]);
    assert_eq!(folder.names(), [NAME, "other.c"]);
}

#[test]
fn those_of_a_program_that_only_shares_a_file_stay() {
    let folder = Folder::with(&[("faulty.c", USE_AFTER_FREE), ("safe.c", SAFE), ("shared.c", "void run(void) {}")]);
    folder.run(&["shared.c", "faulty.c"]).is("FALSE(valid-deref)");
    let all = folder.names();
    folder.run(&["shared.c", "safe.c"]).is("TRUE");
    folder.run(&["shared.c", "--entry", "run"]).is("TRUE");
    assert_eq!(folder.names(), all);
}
