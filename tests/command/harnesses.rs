//! The command in a harness's first comment shows the fault, whatever the program is made of.

use std::process::Command;

use serde_json::json;

use crate::{Folder, SAFE};

/// What the sanitizer says, or `None` on a machine where it does not work.
fn run_harness(folder: &Folder, arguments: &[&str]) -> Option<String> {
    let shell = |command| Command::new("sh").current_dir(&folder.0).args(["-c", command]).output().unwrap();
    folder.write("probe.c", SAFE);
    if !shell("gcc -m64 -fsanitize=address probe.c && ASAN_OPTIONS=detect_leaks=0 ./a.out").status.success() {
        eprintln!("skipped: this test needs GCC with AddressSanitizer");
        return None;
    }
    folder.run(&[arguments, &["--harness", "h.c"]].concat()).is("FALSE(valid-deref)");
    let harness = folder.read("h.c");
    let command = harness.lines().find_map(|line| line.strip_prefix(" *     ")).unwrap();
    Some(String::from_utf8_lossy(&shell(command).stderr).into_owned())
}

#[test]
fn each_file_of_a_database_is_compiled_with_its_own_flags() {
    let folder = Folder::with(&[
        ("main.c", "#include <table.h>\nint main(void) { return table[SIZE]; }\n"),
        ("table.c", "int table[SIZE];\n"),
        ("the headers/table.h", "extern int table[];\n"),
    ]);
    let entries = json!([
        {"file": "main.c", "command": "cc '-Ithe headers' -DSIZE=2"},
        {"file": "table.c", "command": "cc -DSIZE=1+1"},
    ]);
    folder.write("compile_commands.json", entries.to_string());
    let Some(report) = run_harness(&folder, &["--compile-commands", "."]) else { return };
    assert!(report.contains("global-buffer-overflow"), "{report}");
}

#[test]
fn an_entry_function_and_a_fuzzers_target_get_their_arguments() {
    let program = "int pick(int key, const char *text) { return key == 7 && text[0] == ':' ? text[2] : 0; }\n\
                   int LLVMFuzzerTestOneInput(const char *data, unsigned long size) {\n  \
                   return size > 1 && data[1] == 'x' ? data[2] : 0;\n}\n";
    for arguments in [&["p.c", "--entry", "pick"][..], &["p.c"]] {
        let Some(report) = run_harness(&Folder::with(&[("p.c", program)]), arguments) else { return };
        assert!(report.contains("heap-buffer-overflow"), "{report}");
    }
}

#[test]
fn a_static_entry_function_is_called() {
    let program = "int table[2], end = 2;\nstatic int remove(int key) { return key == 7 ? table[end] : 0; }\n\
                   static inline void last(void) { table[end] = 1; }\n\
                   static int run(int argc, char **argv) { return argc > 1 && *argv[1] == 'x' ? table[end] : 0; }\n\
                   int main(void) { return 0; }\n";
    for entry in ["remove", "last", "run"] {
        let Some(report) = run_harness(&Folder::with(&[("p.c", program)]), &["p.c", "--entry", entry]) else { return };
        assert!(report.contains("global-buffer-overflow"), "{entry}: {report}");
    }
}

#[test]
fn arguments_variables_and_files_are_reproduced() {
    for task in [
        "argument-into-buffer",
        "getenv-into-buffer",
        "environ-into-buffer",
        "file-length-byte",
        "readlink-no-terminator",
        "fmemopen-reads-a-bad-index",
        "nftw-name-into-buffer",
        "getpass-into-buffer",
    ] {
        let program = std::fs::read_to_string(format!("sv-tests/library/{task}.c")).unwrap();
        let Some(report) = run_harness(&Folder::with(&[("p.c", &program)]), &["p.c"]) else { return };
        assert!(report.contains("stack-buffer-overflow"), "{task}: {report}");
    }
}

#[test]
fn a_block_of_no_bytes_is_guarded() {
    let program = "#include <stdlib.h>\nint main(int argc, char **argv) { *(char *)malloc(argc - 1) = 0; exit(0); }\n";
    let Some(report) = run_harness(&Folder::with(&[("p.c", program)]), &["p.c", "--property", "valid-deref"]) else {
        return;
    };
    assert!(report.contains("WRITE of size 1"), "{report}");
}

#[test]
fn every_model_of_the_world_compiles_in_one_harness() {
    let functions = "opendir stat read isatty getenv getpid time socket fopen";
    let (declarations, uses) = (functions.replace(' ', "(), "), functions.replace(' ', ", "));
    let program =
        format!("void {declarations}(), *all[] = {{{uses}}};\nint main(void) {{ int end = 9; return !all[end]; }}\n");
    for model in ["LP64", "ILP32"] {
        let Some(report) = run_harness(&Folder::with(&[("p.c", &program)]), &["p.c", "--data-model", model]) else {
            return;
        };
        let lacks_32_bits = model == "ILP32" && report.contains("No such file");
        assert!(report.contains("global-buffer-overflow") || lacks_32_bits, "{report}");
    }
}
