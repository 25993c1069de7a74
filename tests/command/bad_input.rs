//! What cannot be read is refused with its cause; what cannot be followed is `UNKNOWN` with its position.

use crate::{Folder, SAFE, verify};

#[test]
fn a_file_that_is_no_program_is_refused() {
    let folder = Folder::with(&[("empty.c", ""), ("folder.c/inside", "")]);
    folder.write("binary.c", b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0");
    folder.run(&["missing.c"]).refuses(&["missing.c", "No such file"]);
    folder.run(&["empty.c"]).refuses(&["empty.c", "empty"]);
    folder.run(&["binary.c"]).refuses(&["binary.c", "binary"]);
    folder.run(&["folder.c"]).refuses(&["folder.c", "directory", "--compile-commands"]);
}

#[test]
fn a_compilers_flags_and_cpp_are_named_as_such() {
    for flag in ["-O2", "-Wall", "-std=c99"] {
        verify(crate::SAFE, &[flag]).refuses(&["only -I and -D"]);
    }
    Folder::with(&[("p.cpp", "class A {};\nint main() {}\n")]).run(&["p.cpp"]).refuses(&["p.cpp:1:1", "not C++"]);
}

#[test]
fn invalid_c_is_refused_with_its_position() {
    verify("\nint main(void) {\n  return 1 +", &[]).refuses(&["p.c:2:16", "the file ends"]);
    verify("int helper(void) { return 0; }\n", &[]).refuses(&["p.c", "main"]);
    verify("struct s { int a; } s;\nint main(void) {\n  return s.b;\n}\n", &[]).refuses(&["p.c:3:", "`b`"]);
    verify("\n#include \"absent.h\"\n", &[]).refuses(&["p.c:2:", "absent.h"]);
    verify("#include \"p.c\"\n", &[]).refuses(&["p.c:1:", "include"]);
}

#[test]
fn input_past_the_limits_is_refused() {
    let nested = format!("int main(void) {{ return {}0{}; }}", "(".repeat(100_000), ")".repeat(100_000));
    verify(&nested, &[]).refuses(&["p.c:1:", "nest"]);
    let doublings: String = (1..60).map(|n| format!("#define M{n} M{0} + M{0}\n", n - 1)).collect();
    verify(&format!("#define M0 1\n{doublings}int main(void) {{ return M59; }}"), &[]).refuses(&["p.c:61:", "macro"]);
    let folder = Folder::with(&[("deep.yml", &"[".repeat(50_000)), ("long.yml", &"# padding\n".repeat(10_000))]);
    folder.run(&["deep.yml"]).refuses(&["deep.yml", "brackets"]);
    folder.run(&["long.yml"]).refuses(&["long.yml", "64 KiB"]);
}

#[test]
fn a_malformed_property_is_refused() {
    let folder =
        Folder::with(&[("p.c", SAFE), ("empty.prp", "\n"), ("cut.prp", "\nCHECK( init(main()), LTL(G valid-")]);
    folder.run(&["p.c", "--property", "empty.prp"]).refuses(&["empty.prp", "empty"]);
    folder.run(&["p.c", "--property", "cut.prp"]).refuses(&["cut.prp:2:1", "expected"]);
    folder.run(&["p.c", "--property", "absent.prp"]).refuses(&["absent.prp", "No such file"]);
    folder.run(&["p.c", "--property", "memsafety"]).refuses(&["memsafety", "valid-memsafety"]);
}

#[test]
fn a_malformed_task_definition_is_refused() {
    for (definition, cause) in [
        ("input_files: 'p.c", "t.yml:1:"),
        ("just text", "a task definition"),
        ("properties: []", "input_files"),
        ("input_files: [p.c, q.c]", "q.c"),
        ("input_files: []", "no file"),
        ("input_files: absent.c", "absent.c"),
        ("input_files: p.c\nproperties: [{property_file: absent.prp}]", "absent.prp"),
        ("input_files: p.c\noptions: {data_model: LP32}", "ILP32 or LP64"),
        ("input_files: p.c\noptions: {language: Java}", "Java"),
    ] {
        Folder::with(&[("p.c", SAFE), ("t.yml", definition)]).run(&["t.yml"]).refuses(&[cause]);
    }
}

#[test]
fn a_bad_option_is_refused() {
    for option in ["--time-limit=0", "--memory-limit=lots", "--engine=fast", "--data-model=LP32", "--height=0"] {
        verify(SAFE, &[option]).refuses(&[option.split('=').next().unwrap()]);
    }
}

#[test]
fn unsupported_c_matters_only_where_it_is_reached() {
    for statement in ["__asm__(\"cli\");", "mystery();", "pthread_create(0, 0, 0, 0);"] {
        let program = |condition| {
            let declarations = "\n#include <pthread.h>\nvoid mystery(void);";
            format!("{declarations}\nint main(void) {{\n  if ({condition})\n    {statement}\n}}\n")
        };
        verify(&program(1), &[]).is("UNKNOWN").says("p.c:6:5");
        verify(&program(0), &[]).is("TRUE");
    }
}
