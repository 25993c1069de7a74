//! Runs that start elsewhere than at `main`.

use crate::{Folder, verify};

const LIBRARY: &str = "#include <stdlib.h>
static const int days[12] = {31};
static int days_in(unsigned char month, double scale) { return month <= 12 ? days[month] * scale : 0; }
int clamped(long month) { return days[month < 0 || month > 11 ? 0 : month]; }
int after_colon(const char *text) { return text[0] == ':' ? text[2] : 0; }
int *boxed(int number) { int *box = malloc(sizeof *box); if (box) *box = number; return box; }
struct pair { int *left, *right; } both(void) { return (struct pair){boxed(1), boxed(2)}; }
void fill(char *buffer, int size) {}
int old_style(month, scale) char month; long double scale; { return days[month & 15]; }
void log_all(const char *format, ...) {}
";

#[test]
fn numbers_and_strings_are_arbitrary() {
    verify(LIBRARY, &["--entry", "clamped"]).is("TRUE").says("no run of `clamped`");
    verify(LIBRARY, &["--entry", "days_in"]).is("FALSE(valid-deref)").says("`month` = 12");
    verify(LIBRARY, &["--entry", "old_style"]).is("FALSE(valid-deref)").says("`month` = ");
    let report = Folder::with(&[("p.c", LIBRARY)]).json(&["p.c", "--entry", "after_colon", "--allocation-may-fail"]);
    assert_eq!(report["violation"]["stack"].as_array().unwrap().len(), 1);
    assert!(
        report["violation"]["inputs"].as_array().unwrap().iter().any(|input| input["value"] == "\":\""),
        "{report}"
    );
    assert!(!report.to_string().contains("driver"), "{report}");
}

#[test]
fn what_the_function_returns_is_not_lost() {
    verify(LIBRARY, &["--entry", "boxed", "--allocation-may-fail"]).is("TRUE");
    verify(LIBRARY, &["--entry", "both"]).is("TRUE");
}

#[test]
fn an_entry_that_cannot_be_called_is_refused() {
    verify(LIBRARY, &["--entry", "fill"]).refuses(&["p.c:8:6", "needs a driver", "`buffer`", "`char *`"]);
    verify(LIBRARY, &["--entry", "log_all"]).refuses(&["needs a driver", "any number of arguments"]);
    verify(LIBRARY, &["--entry", "days"]).refuses(&["`days` is not defined"]);
    verify(LIBRARY, &[]).refuses(&["`main` is not defined", "--entry"]);
    let twin = "static void step(void) {}";
    Folder::with(&[("a.c", twin), ("b.c", twin)]).run(&["a.c", "b.c", "--entry", "step"]).refuses(&["a.c, b.c"]);
}

#[test]
fn the_example_parser_is_proved_and_a_slip_in_it_is_found() {
    let parser = include_str!("../../examples/parse-records.c");
    verify(parser, &[]).is("TRUE").says("fixpoint");
    verify(&parser.replace("> size - at", "> size"), &[]).is("FALSE(valid-deref)");
}

#[test]
fn a_fuzzers_target_gets_every_buffer() {
    let target = "static unsigned long least;\nint LLVMFuzzerInitialize(int *argc, char ***argv) { least = LEAST; return 0; }\n\
                  int LLVMFuzzerTestOneInput(const unsigned char *data, unsigned long size) {\n  \
                  return size >= least && data[0] == 7 ? data[2] : 0;\n}\n";
    verify(target, &["-DLEAST=2"]).is("FALSE(valid-deref)").says("the size of the data = 2").says("the data = \"\\x07");
    verify(target, &["-DLEAST=3"]).is("TRUE").says("no run of `LLVMFuzzerTestOneInput`");
    verify(&format!("{target}{}", crate::SAFE), &["-DLEAST=2"]).is("TRUE").says("no run of `main`");
}
