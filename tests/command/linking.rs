//! Programs of several files, and headers that only the system has.

use std::path::Path;
use std::process::Command;

use crate::{Folder, SAFE, verify};

const USES_SLOT: &str = "extern int slot;\nint main(void) {\n  int cells[2];\n  cells[slot] = 0;\n}\n";

#[test]
fn a_fault_is_followed_from_file_to_file() {
    let folder = Folder::with(&[
        (
            "a.c",
            "#include <stdlib.h>\nvoid drop(int *);\nint main(void) {\n  int *p = malloc(4);\n  drop(p);\n  *p = 1;\n}\n",
        ),
        ("b.c", "#include <stdlib.h>\nvoid drop(int *p) { free(p); }\n"),
        ("empty.c", ""),
    ]);
    folder.run(&["b.c", "empty.c", "a.c", "./a.c"]).is("FALSE(valid-deref)").says("a.c:6:3").says("b.c:2:21");
    folder.run(&["a.c"]).is("UNKNOWN").says("name the file that defines it");
    folder.run(&["a.c", "b.c", "absent.c"]).refuses(&["absent.c", "No such file"]);
}

#[test]
fn a_name_is_bound_as_by_the_linker() {
    for (other, verdict) in [
        ("int slot = 1;", "TRUE"),
        ("int slot = 2;", "FALSE(valid-deref)"),
        ("static int slot = 1;", "UNKNOWN"),
        ("int hidden asm(\"slot\") = 1;", "TRUE"),
        ("int slot = 2; __attribute__((constructor)) static void start(void) { slot = 0; }", "TRUE"),
        ("_Complex int z = 1; int slot = (int)1i;", "UNKNOWN"),
    ] {
        Folder::with(&[("a.c", USES_SLOT), ("b.c", other)]).run(&["a.c", "b.c"]).is(verdict);
    }
    let folder =
        Folder::with(&[("a.c", USES_SLOT), ("weak.c", "int slot __attribute__((weak)) = 2;"), ("b.c", "int slot;")]);
    folder.run(&["a.c", "weak.c"]).is("FALSE(valid-deref)");
    folder.run(&["a.c", "weak.c", "b.c"]).is("TRUE");
}

#[test]
fn a_function_is_not_main_by_its_name_alone() {
    let program = "int main(void) asm(\"other\");\nint main(void) {}\n\
                   int real(void) asm(\"main\");\nint real(void) { return *(int *)0; }\n";
    verify(program, &[]).is("UNKNOWN").says("gives another name");
}

#[test]
fn a_clash_is_refused_even_if_nothing_uses_the_name() {
    let clash = |one: &str, other: &str| {
        Folder::with(&[("m.c", USES_SLOT), ("a.c", one), ("b.c", other), ("h.h", "int shared;")])
            .run(&["m.c", "a.c", "b.c"])
    };
    clash("void helper(void) {}", "\nvoid helper(void) {}").refuses(&["b.c:2:6", "`helper` is defined twice", "a.c:1"]);
    clash("int slot;", "int slot;").refuses(&["b.c:1:5", "`slot` is defined twice"]);
    clash("#include \"h.h\"", "#include \"h.h\"").refuses(&["h.h:1:5", "`shared`", "include"]);
    clash(SAFE, "").refuses(&["`main` is defined twice"]);
    clash("void slot(void) {}", "").refuses(&["m.c:1:12", "as a function at a.c:1"]);
    clash("int slot; typedef void action(void); action act;", "typedef void action(void); action act;").is("TRUE");
}

#[test]
fn the_library_does_not_call_a_function_that_merely_shares_a_name() {
    let program = "void *memcpy(void) { return *(void **)0; }\nvoid qsort(void *, long, long, int (*)());\n\
                   int later() { return 1; }\nint main(void) { int a[2] = {0}; qsort(a, 2, 4, later); return !memcpy; }";
    verify(program, &[]).is("TRUE");
}

#[test]
fn a_header_of_the_system_goes_together_with_the_standard_ones() {
    if !Path::new("/usr/include/netinet/ip.h").exists() {
        return eprintln!("skipped: the system has no headers");
    }
    let program = "#include <stdlib.h>\n#include <time.h>\n#include <netinet/ip.h>\n#include <uchar.h>\n#include <ctype.h>\n\
                   int main(void) {\n  struct ip *packet = malloc(SIZE);\n  packet->ip_dst.s_addr = !isdigit('a');\n  free(packet);\n}\n";
    for model in ["LP64", "ILP32"] {
        verify(program, &["-DSIZE=20", "--data-model", model]).is("TRUE");
        verify(program, &["-DSIZE=19", "--data-model", model]).is("FALSE(valid-deref)").says("p.c:8:3");
    }
}

#[test]
fn a_name_that_a_built_in_header_lacks_is_taken_from_the_system() {
    if !Path::new("/usr/include/stdlib.h").exists() {
        return eprintln!("skipped: the system has no headers");
    }
    let program =
        "#include <stdlib.h>\nint main(void) {\n  struct random_data state = {0};\n  return state.MEMBER;\n}\n";
    verify(program, &["-DMEMBER=rand_type"]).is("TRUE");
    verify(program, &["-DMEMBER=absent"]).refuses(&["p.c:4:", "`absent`"]);
}

#[test]
fn a_model_does_not_allocate_behind_the_programs_own_allocator() {
    let program = "#include <string.h>\nchar pool[8];\nvoid *malloc(size_t size) { return pool; }\n\
                   void free(void *block) {}\nint main(void) { free(strdup(\"a\")); }\n";
    verify(program, &[]).is("UNKNOWN").says("defines its own `");
}

#[test]
fn an_overflow_is_found_behind_glibcs_fortified_headers() {
    let program = "#include <setjmp.h>\n#include <stdio.h>\n#include <string.h>\njmp_buf place;\nint main(void) {\n  \
                   char text[SIZE];\n  if (!setjmp(place)) longjmp(place, 1);\n  strcpy(text, \"abc\");\n  \
                   snprintf(text, sizeof text, \"%d\", 1);\n  printf(\"%s\", text);\n}\n";
    let folder = Folder::with(&[("p.c", program)]);
    for (size, verdict) in [("-DSIZE=4", "TRUE"), ("-DSIZE=3", "FALSE(valid-deref)")] {
        let mut gcc = Command::new("gcc");
        gcc.current_dir(&folder.0).args(["-E", "-O2", "-D_FORTIFY_SOURCE=2", size, "p.c", "-o", "p.i"]);
        if !gcc.status().is_ok_and(|status| status.success()) {
            return eprintln!("skipped: gcc cannot be run");
        }
        folder.run(&["p.i"]).is(verdict);
    }
}
