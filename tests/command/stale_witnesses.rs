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
