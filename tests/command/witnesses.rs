//! The files that a `FALSE` leaves. `witnesses/validate.py` replays them; here is what needs no C compiler.

use serde_yaml::Value;

use crate::{Folder, LEAK, SAFE, USE_AFTER_FREE, verify};

fn waypoints(folder: &Folder) -> Vec<Value> {
    let witness: Value = serde_yaml::from_str(&folder.read("witness.yml")).unwrap();
    witness[0]["content"].as_sequence().unwrap().iter().map(|it| it["segment"][0]["waypoint"].clone()).collect()
}

#[test]
fn the_examples_are_current() {
    let folder = Folder::with(&[("examples/use-after-free.c", include_str!("../../examples/use-after-free.c"))]);
    let arguments = ["examples/use-after-free.c", "--witness-dir", "witnesses", "--harness", "witnesses/harness.c"];
    folder.run(&arguments).is("FALSE(valid-deref)");
    let lasting = |text: &str| -> Vec<String> {
        let varies =
            |line: &str| ["uuid:", "creation_time:", "key=\"creationtime\""].iter().any(|it| line.contains(it));
        text.lines().filter(|line| !varies(line)).map(String::from).collect()
    };
    for name in ["witnesses/witness.graphml", "witnesses/witness.yml", "witnesses/harness.c"] {
        let example = std::fs::read_to_string(name).unwrap();
        assert_eq!(lasting(&folder.read(name)), lasting(&example), "renew it: weald {}", arguments.join(" "));
    }
}

#[test]
fn inputs_are_listed_in_order_as_their_types_read() {
    let program = "char __VERIFIER_nondet_char(void); unsigned __VERIFIER_nondet_uint(void); void reach_error(void);
#define ANY __VERIFIER_nondet_uint()
int main(void) {
  if (__VERIFIER_nondet_char() == -3 && ANY == 4000000000u)
    reach_error();
}
";
    let folder = Folder::with(&[("p.c", program)]);
    folder.run(&["p.c", "--property", "unreach-call"]).is("FALSE(unreach-call)");
    let waypoints = waypoints(&folder);
    let summary = waypoints.iter().map(|it| {
        (it["constraint"]["value"].as_str(), it["location"]["line"].as_u64(), it["location"]["column"].as_u64())
    });
    let expected = [
        (Some("\\result == -3"), Some(4), Some(30)),
        (Some("\\result == 4000000000"), Some(4), None),
        (None, Some(5), Some(5)),
    ];
    assert_eq!(Vec::from_iter(summary), expected);
}

#[test]
fn what_is_read_from_a_stream_is_not_taken_for_a_result() {
    let program = "#include <stdio.h>
int main(void) {
  char line[4];
  int number;
  if (scanf(\"%d\", &number) == 1 && number == 7 && fgets(line, 3, stdin) && line[0] == 'o' && line[1] == 'k')
    line[number] = 0;
}
";
    let folder = Folder::with(&[("p.c", program)]);
    folder.run(&["p.c"]).is("FALSE(valid-deref)").says("scanf() reads = 7").says("fgets() reads = \"ok\"");
    let constraints = waypoints(&folder).into_iter().map(|it| it["constraint"]["value"].clone());
    assert_eq!(Vec::from_iter(constraints), ["\\result == 1".into(), Value::Null]);
}

#[test]
fn a_target_in_an_included_file_names_that_file() {
    let folder = Folder::with(&[
        ("p.c", "#include \"clear.h\"\n\n\nint main(void) { clear(0); }\n"),
        ("clear.h", "void clear(int *cell) {\n  *cell = 0;\n}\n"),
    ]);
    folder.run(&["p.c"]).is("FALSE(valid-deref)").says("clear.h:2:3");
    assert_eq!(waypoints(&folder)[0]["location"]["file_name"], "clear.h");
    assert!(folder.read("witness.graphml").contains("<data key=\"startline\">4</data>"));
}

#[test]
fn a_violation_inside_the_library_is_placed_at_its_call() {
    let folder = Folder::with(&[("p.c", include_str!("../../sv-tests/library/strtok-after-free.c"))]);
    folder.run(&["p.c"]).is("FALSE(valid-deref)").says("--> p.c:9:12");
    let target = &waypoints(&folder)[0]["location"];
    assert_eq!((target["file_name"].as_str(), target["line"].as_u64()), (Some("p.c"), Some(9)));
}

#[test]
fn only_a_violation_leaves_files_and_a_leak_leaves_no_yaml() {
    let folder = Folder::with(&[("bug.c", USE_AFTER_FREE), ("leak.c", LEAK), ("safe.c", SAFE)]);
    folder.run(&["safe.c", "--harness", "h.c"]).is("TRUE");
    folder.run(&["bug.c", "--no-witness"]).is("FALSE(valid-deref)");
    assert_eq!(folder.names(), ["bug.c", "leak.c", "safe.c"]);
    folder.run(&["bug.c"]).is("FALSE(valid-deref)");
    assert_eq!(folder.names()[3..], ["witness.graphml", "witness.yml"]);
    folder.run(&["leak.c"]).is("FALSE(valid-memtrack)");
    assert_eq!(folder.names()[3..], ["witness.graphml"]);
}

#[test]
fn a_witness_that_cannot_be_written_does_not_hide_the_verdict() {
    verify(USE_AFTER_FREE, &["--witness-dir", "p.c"]).is("FALSE(valid-deref)").says("cannot write p.c/witness.yml");
}

#[test]
fn no_input_is_overwritten_and_no_file_of_the_users_is_removed() {
    let files = [("p.c", "#include \"leak.c\"\n"), ("leak.c", LEAK), ("witness.yml", "notes: mine\n")];
    let folder = Folder::with(&files);
    for harness in ["./p.c", "leak.c"] {
        folder.run(&["p.c", "--harness", harness]).is("FALSE(valid-memtrack)").says("it is an input");
    }
    assert!(files.iter().all(|(name, contents)| folder.read(name) == *contents));
}

#[test]
fn a_witness_that_is_cut_short_leaves_no_part() {
    let folder = Folder::with(&[("p.c", USE_AFTER_FREE)]);
    // Three blocks of 512 bytes hold the report and the YAML, but not the GraphML.
    let answer = folder.run_after("ulimit -f 3", &["p.c"]);
    answer.is("FALSE(valid-deref)").says("cannot write witness.graphml");
    assert_eq!(folder.names(), ["p.c", "witness.yml"]);
}
