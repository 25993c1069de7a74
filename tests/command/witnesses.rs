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

/// The run of `main`'s body, as each waypoint's constraint and the rest of the line from its place.
fn route(definitions: &str, body: &str, options: &[&str]) -> (Vec<String>, Folder) {
    let program = format!(
        "#include <stdio.h>\n#include <stdlib.h>\n#define SAME(x) x\nint __VERIFIER_nondet_int(void);\n{definitions}
int main(void) {{\nint *null = 0;\n{body}\n}}\n"
    );
    let folder = Folder::with(&[("p.c", &program)]);
    folder.run(&[options, &["p.c"]].concat()).is("FALSE(valid-deref)");
    let describe = |waypoint: Value| {
        let [line, column] = ["line", "column"].map(|key| waypoint["location"][key].as_u64().unwrap() as usize - 1);
        let text: String = program.lines().nth(line).unwrap().chars().skip(column).collect();
        format!("{} at {text}", waypoint["constraint"]["value"].as_str().unwrap_or("target"))
    };
    (waypoints(&folder).into_iter().map(describe).collect(), folder)
}

fn assumptions(folder: &Folder) -> Vec<String> {
    let graphml = folder.read("witness.graphml");
    let values = graphml.lines().filter_map(|line| line.trim().strip_prefix("<data key=\"assumption\">\\result "));
    values.map(|rest| rest.trim_end_matches("</data>").to_owned()).collect()
}

#[test]
fn the_target_starts_a_full_expression() {
    for (body, target) in [
        ("int x = *null;", "*null;"),
        ("int y, x =/* = */(*null) + 1;", "(*null) + 1;"),
        ("int x[] = {1, *null};", "{1, *null};"),
        ("return 1 + *null;", "1 + *null;"),
        ("for (int x = null[1];;) {}", "null[1];;) {}"),
        ("if (1 && *null) {}", "1 && *null) {}"),
        ("; SAME({ int x; x = *null; })", "SAME({ int x; x = *null; })"),
    ] {
        assert_eq!(route("", body, &[]).0, [format!("target at {target}")]);
    }
}

#[test]
fn inputs_are_listed_in_order_as_constants_of_their_declared_types() {
    let definitions = "char __VERIFIER_nondet_char(void); unsigned long __VERIFIER_nondet_ulong(void);
long __VERIFIER_nondet_long(void); int __VERIFIER_nondet_uint(void);";
    let body = "if (__VERIFIER_nondet_char() == -3 &&
__VERIFIER_nondet_ulong() == -1 &&
__VERIFIER_nondet_long() == 1ul << 63 &&
__VERIFIER_nondet_uint() == -2)
*null = 0;";
    let constraints = ["== -3", "== 18446744073709551615ULL", "== -9223372036854775807LL - 1", "== -2"];
    let (route, folder) = route(definitions, body, &[]);
    assert_eq!(assumptions(&folder), constraints);
    assert_eq!(route.len(), 5);
    assert!(
        route.iter().zip(constraints).all(|(step, it)| step.starts_with(&format!("\\result {it} at )"))),
        "{route:?}"
    );
}

#[test]
fn what_a_validator_cannot_read_is_left_out() {
    let definitions = "#define ANY __VERIFIER_nondet_int()
double __VERIFIER_nondet_double(void); __int128 __VERIFIER_nondet_int128(void);";
    for (condition, in_graphml) in [
        ("ANY == 2", true),
        ("SAME(__VERIFIER_nondet_int()) == 2", true),
        ("/* é */ __VERIFIER_nondet_int() == 2", true),
        ("rand() == 2", true),
        ("(__VERIFIER_nondet_double(), 1)", false),
        ("__VERIFIER_nondet_int128() >> 64 == 2", false),
    ] {
        let body = format!("if ({condition})\nif (__VERIFIER_nondet_int() == 7)\n*null = 0;");
        let (route, folder) = route(definitions, &body, &[]);
        assert_eq!(route, ["\\result == 7 at ) == 7)", "target at *null = 0;"], "{condition}");
        assert_eq!(assumptions(&folder), ["== 2", "== 7"][usize::from(!in_graphml)..], "{condition}");
    }
}

#[test]
fn inputs_are_left_out_just_where_their_order_is_open() {
    let definitions = "struct box { int n; };
int any(void) { return __VERIFIER_nondet_int(); }
int (*pointer)(void) = any;
struct box boxed(void) { return (struct box){any()}; }
int unbox(struct box a, struct box b) { return a.n > b.n; }
int more(int a, int b) { return a > b; }
int plus(int a) { return a + any(); }";
    for (condition, listed) in [
        ("more(IN, IN)", 0),
        ("IN > IN", 0),
        ("(x = IN) > (y = IN)", 0),
        ("(IN && IN) + IN == 2", 0),
        ("more(any(), pointer())", 0),
        ("unbox(boxed(), boxed())", 0),
        ("more(IN, more(x, 1))", 1),
        ("IN && any()", 2),
        ("(x = IN) && IN > x", 2),
        ("(IN ? 0 : IN) == 1", 2),
        ("(IN ? (char)IN : (char)IN) == 1", 2),
        ("(cell->n = plus(IN)) == 1", 2),
        ("(IN, IN)", 2),
    ] {
        let condition = condition.replace("IN", "__VERIFIER_nondet_int()");
        let body = format!("int x = 0, y; struct box one, *cell = &one;\nif ({condition})\n*null = 0;");
        let (route, folder) = route(definitions, &body, &[]);
        assert_eq!((route.len() - 1, assumptions(&folder).len()), (listed, listed), "{condition}");
    }
}

#[test]
fn a_failed_allocation_is_told_by_the_branch_that_tests_it() {
    let definitions = "void *kept[4]; int count;
int grow(void) { return (kept[count++] = malloc(1)) != 0; }";
    let target = "target at *null = 0;";
    for (body, expected) in [
        ("grow(); null = malloc(4);\n*null = 0; free(null);", &["target at *null = 0; free(null);"][..]),
        (
            "if (count == 0) grow();\nif (!kept[0] || count > 1)\n*null = 0;",
            &["true at if (!kept[0] || count > 1)", target],
        ),
        ("count = grow() ? 1 : 0;\nif (!count)\n*null = 0;", &["false at ? 1 : 0;", target]),
        (
            "while (count < 3 && grow());\nif (count == 2)\n*null = 0;",
            &["true at while (count < 3 && grow());", "false at while (count < 3 && grow());", target],
        ),
        (
            "int n = __VERIFIER_nondet_int();\nif (!grow())\nif (n == 1 && __VERIFIER_nondet_int() == 2)\n*null = 0;",
            &["\\result == 1 at );", "true at if (!grow())", "\\result == 2 at ) == 2)", target],
        ),
    ] {
        assert_eq!(route(definitions, body, &["--allocation-may-fail"]).0, expected);
    }
}

#[test]
fn the_witness_of_a_long_run_is_short() {
    let (route, folder) = route("", "for (int i = 0; i < 3000; i++) __VERIFIER_nondet_int();\n*null = 0;", &[]);
    assert_eq!((route.len(), assumptions(&folder).len()), (2501, 2500));
}

#[test]
fn what_is_read_from_a_stream_is_not_taken_for_a_result() {
    let body = "char line[4]; int number;
if (scanf(\"%d\", &number) == 1 && number == 7 && fgets(line, 3, stdin) && line[0] == 'o' && line[1] == 'k')
line[number] = 0;";
    let (route, folder) = route("", body, &[]);
    assert_eq!(
        (route, assumptions(&folder)),
        (vec!["target at line[number] = 0;".to_owned()], vec!["== 1".to_owned()])
    );
    folder.run(&["p.c"]).says("scanf() reads = 7").says("next read = 'o'").says("fgets() reads = \"k\"");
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
fn a_witness_names_every_file_and_that_of_the_entry_first() {
    let folder = Folder::with(&[
        ("clear.c", "void clear(int *cell) {\n  *cell = 0;\n}\n"),
        ("idle.c", "int idle;\n"),
        ("main.c", "void clear(int *);\n\n\nint main(void) { clear(0); }\n"),
    ]);
    folder.run(&["clear.c", "idle.c", "main.c"]).is("FALSE(valid-deref)");
    let witness: Value = serde_yaml::from_str(&folder.read("witness.yml")).unwrap();
    assert_eq!(witness[0]["metadata"]["task"]["input_files"], Value::from(vec!["main.c", "clear.c", "idle.c"]));
    assert_eq!(waypoints(&folder)[0]["location"]["file_name"], "clear.c");
    let graphml = folder.read("witness.graphml");
    assert!(graphml.contains("\"programfile\">main.c<") && graphml.contains("\"startline\">4<"));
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
    // Three blocks of 512 bytes hold the YAML, but not the GraphML.
    let answer = folder.run_after("ulimit -f 3", &["p.c"]);
    answer.is("FALSE(valid-deref)").says("cannot write witness.graphml");
    assert_eq!(folder.names(), ["p.c", "witness.yml"]);
}
