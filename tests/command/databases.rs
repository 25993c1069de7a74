//! `--compile-commands`.

use std::process::Command;

use serde_json::{Value, json};

use crate::{Answer, Folder};

const DATABASE: &str = "build/compile_commands.json";

/// Safe only if each file gets its own flags.
fn project() -> Folder {
    Folder::with(&[
        ("my \"src\"/main.c", "#include <table.h>\nint main(void) { return table[INDEX] + NAME[3]; }\n"),
        ("my \"src\"/table.c", "#include <table.h>\n#ifdef INDEX\n#error\n#endif\nint table[LENGTH];\n"),
        ("my \"src\"/other.c", "#include <table.h>\nint main(void) { return table[LENGTH]; }\n"),
        ("the headers/table.h", "extern int table[];\n"),
        ("build/flags.rsp", "-I '../the headers'\n"),
        ("driver.c", "#include <table.h>\nint main(void) { return table[1]; }\n"),
    ])
}

fn entries(folder: &Folder) -> Vec<Value> {
    let directory = folder.path("build");
    let command = r#"/usr/bin/cc -I"../the headers" -DINDEX=2 "-DNAME=\"a b\"" -o main.o -c "../my \"src\"/main.c""#;
    let arguments = ["cc", "@flags.rsp", "-D", "LENGTH=3", "-DINDEX", "-UINDEX", "-c", "table.c"];
    vec![
        json!({"directory": directory, "file": "../my \"src\"/main.c", "command": command}),
        json!({"directory": directory, "file": folder.path("my \"src\"/table.c"), "arguments": arguments, "output": "t.o"}),
        json!({"directory": directory, "file": "absent.cpp", "command": "c++ -fshort-enums -c absent.cpp"}),
    ]
}

fn run(folder: &Folder, entries: &[Value], arguments: &[&str]) -> Answer {
    folder.write(DATABASE, json!(entries).to_string());
    folder.run(&[&["--compile-commands", DATABASE], arguments].concat())
}

#[test]
fn each_file_gets_its_own_flags() {
    let folder = project();
    run(&folder, &entries(&folder), &[]).is("TRUE");
    run(&folder, &entries(&folder), &["-DLENGTH=2"]).is("FALSE(valid-deref)").says("--> my \"src\"/main.c:2:25");
    folder.write(DATABASE, format!("\u{feff}{:#}", json!(entries(&folder))).replace('\n', "\r\n"));
    folder.run(&["--compile-commands", "build"]).is("TRUE");
}

#[test]
fn one_of_several_mains_is_chosen_by_its_file() {
    let folder = project();
    let mut entries = entries(&folder);
    let arguments = ["cc", "-isystem", "../the headers", "-DLENGTH=3"];
    entries.push(json!({"directory": ".", "file": "../my \"src\"/other.c", "arguments": arguments}));
    run(&folder, &entries, &[]).refuses(&["2 files define `main`", "main.c", "other.c"]);
    run(&folder, &entries, &["my \"src\"/main.c"]).is("TRUE");
    run(&folder, &entries, &["my \"src\"/other.c"]).is("FALSE(valid-deref)");
    run(&folder, &entries, &["driver.c"]).is("TRUE");
}

#[test]
fn two_definitions_matter_only_if_they_are_used() {
    let folder = Folder::with(&[
        ("main.c", "int pick(void);\nint main(void) { int cells[1] = {0}; return cells[USE]; }\n"),
        ("zero.c", "int pick(void) { return 0; }\n"),
        ("one.c", "int pick(void) { return 1; }\n"),
    ]);
    let entries =
        ["main.c", "zero.c", "one.c", "one.c"].map(|file| json!({"directory": "..", "file": file, "command": "cc"}));
    run(&folder, &entries, &["-DUSE=0"]).is("TRUE");
    run(&folder, &entries, &["-DUSE=pick()"]).refuses(&["`pick` is defined twice", "zero.c", "one.c", "name the file"]);
    run(&folder, &entries, &["-DUSE=pick()", "zero.c"]).is("TRUE");
    run(&folder, &entries, &["-DUSE=pick()", "one.c"]).is("FALSE(valid-deref)");
}

#[test]
fn options_that_change_the_meaning_of_c_are_followed() {
    let folder = Folder::with(&[
        ("a.c", "int shared;\nint main(void) { char bytes[5] = {0}; return bytes[sizeof(long) + shared + FORCED]; }\n"),
        ("b.c", "int shared;\n#if __STDC_VERSION__ != 199901L\n#error\n#endif\n"),
        ("forced.h", "#define FORCED 0\n"),
    ]);
    let command = "cc -m32 -fcommon -std=c99 -include forced.h";
    run(&folder, &["a.c", "b.c"].map(|file| json!({"directory": "..", "file": file, "command": command})), &[])
        .is("TRUE")
        .says("ILP32");
}

#[test]
fn a_broken_database_is_refused_with_the_cause() {
    let folder = Folder::with(&[("p.c", crate::SAFE), ("loop.rsp", "@loop.rsp")]);
    for (database, cause) in [
        ("", "empty"),
        ("[]", "no C file"),
        ("{}", "malformed"),
        (r#"[{"file": "p.c", "#, "d.json:1:"),
        (r#"[{"command": "cc"}]"#, "`file`"),
        (r#"[{"file": "p.c"}]"#, "neither `command` nor `arguments`"),
        (r#"[{"file": "p.c", "command": "cc 'p.c"}]"#, "unclosed quote"),
        (r#"[{"file": "q.c", "command": "cc"}]"#, "does not exist: q.c"),
        (r#"[{"file": "p.c", "command": "cc -funsigned-char"}]"#, "`-funsigned-char`"),
        (r#"[{"file": "p.c", "command": "cc @loop.rsp"}]"#, "files of options"),
        (r#"[{"file": "p.c", "command": "cc -include absent.h"}]"#, "absent.h"),
    ] {
        folder.write("d.json", database);
        folder.run(&["--compile-commands", "d.json"]).refuses(&[cause]);
    }
    folder.run(&["--compile-commands", "absent.json"]).refuses(&["absent.json", "No such file"]);
    folder.run(&["d.json"]).refuses(&["--compile-commands"]);
}

#[test]
fn the_example_project_is_proved_for_every_sequence_of_operations() {
    let (folder, example) = (Folder::with(&[]), concat!(env!("CARGO_MANIFEST_DIR"), "/examples/task-queue"));
    let mut cmake = Command::new("cmake");
    cmake.current_dir(&folder.0).args(["-S", example, "-B", "build", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON"]);
    if !cmake.output().is_ok_and(|output| output.status.success()) {
        eprintln!("cmake cannot be run, so the test writes the database itself");
        let files = ["src/list.c", "src/queue.c", "tools/todo.c", "tests/queue_test.c"];
        let entries =
            files.map(|file| json!({"directory": example, "file": file, "command": "cc -Iinclude -DTITLE_SIZE=16"}));
        folder.write(DATABASE, json!(entries).to_string());
    }
    let run = |arguments: &[&str]| folder.run(&[&["--compile-commands", DATABASE], arguments].concat());
    run(&[]).refuses(&["todo.c", "queue_test.c"]);
    run(&[&format!("{example}/tests/queue_test.c")]).is("TRUE").says("queue_postpone at");
    run(&["--allocation-may-fail", &format!("{example}/verify/driver.c")]).is("TRUE").says("fixpoint");
}
