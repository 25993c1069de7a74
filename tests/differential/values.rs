//! Programs that compute values: Weald must find those that the compiled program prints, in both data models.
//!
//! A program defines `compute`, which reads its operands with `INPUT` and hands results to `NOTE`.

use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;

use crate::campaign::Campaign;
use crate::grammar::Grammar;
use crate::random::Random;
use crate::{tools, words};

/// With SSE, 32-bit code has no excess precision. GCC's own versions of library functions are not glibc's.
const ALL_MODELS: [(&str, &[&str]); 2] = [
    ("LP64", &["-fwrapv", "-fno-builtin", "-lm"]),
    ("ILP32", &["-fwrapv", "-fno-builtin", "-lm", "-m32", "-msse2", "-mfpmath=sse"]),
];

/// The data models that GCC can compile for here, with its flags.
pub static MODELS: LazyLock<Vec<(&str, &[&str])>> =
    LazyLock::new(|| ALL_MODELS.into_iter().filter(|(_, flags)| tools::gcc_works(flags)).collect());

const HEADERS: &str = "#define _GNU_SOURCE\n#include <ctype.h>\n#include <stddef.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n";

const NATIVE: &str = r#"
#define INPUT(type, name, value) type name = value
#define NOTE(...) __builtin_printf("%#llxULL,", (unsigned long long)(__VA_ARGS__))
"#;

/// The results are compared only at the end, so that symbolic operands are still unknown while they are computed.
const VERIFIED: &str = "
unsigned long long __VERIFIER_nondet_ulonglong(void), results[1000];
void reach_error(void);
int count, differences;
#ifdef SYMBOLIC
#define INPUT(type, name, value) type name = __VERIFIER_nondet_ulonglong(); differences |= name != (type)(value)
#else
#define INPUT(type, name, value) type name = value
#endif
#define NOTE(...) (results[count] = (unsigned long long)(__VA_ARGS__), count++)
";

const MAIN: &str = "
int main(void) {
  compute();
  if (differences) return 0;
  int index = 0;
  while (index < count && results[index] == expected[index]) index++;
  if ((index == sizeof expected / sizeof *expected) == WANTED) reach_error();
}
";

/// What each program prints, as a list of C constants. Names that start with `g_` are made distinct.
fn native_values(folder: &Path, headers: &str, programs: &[String], flags: &[&str]) -> Vec<String> {
    let (mut text, mut calls) = (format!("{headers}{NATIVE}"), String::new());
    for (index, program) in programs.iter().enumerate() {
        let is_own = |piece: &str| piece == "compute" || piece.starts_with("g_");
        let rename = |piece| if is_own(piece) { format!("{piece}_{index}") } else { piece.to_owned() };
        text.extend(words::split(program).into_iter().map(rename).chain(["\n".to_owned()]));
        calls += &format!("compute_{index}(); __builtin_printf(\"\\n\");\n");
    }
    let program = tools::compile(folder, &format!("{text}int main(void) {{\n{calls}}}\n"), flags);
    let output = Command::new(program.unwrap_or_else(|complaint| panic!("{complaint}"))).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap().lines().map(str::to_owned).collect()
}

/// Compares each program's values. With `has_inputs`, also with operands that are unknown until the end.
pub fn compare(campaign: &mut Campaign, folder: &Path, headers: &str, programs: &[(u64, String)], has_inputs: bool) {
    // A wrong value must be impossible, and the right ones must be possible.
    const RUNS: [(&[&str], &str); 5] = [
        (&["-DWANTED=0"], "TRUE"),
        (&["-DWANTED=1"], "FALSE(unreach-call)"),
        (&["-DWANTED=0", "-DSYMBOLIC", "--engine=paths", "--time-limit=0.2"], "TRUE"),
        (&["-DWANTED=1", "-DSYMBOLIC", "--engine=paths", "--time-limit=0.2"], "FALSE(unreach-call)"),
        (&["-DWANTED=1", "-DSYMBOLIC", "--engine=forest", "--time-limit=0.05"], "FALSE(unreach-call)"),
    ];
    let texts: Vec<_> = programs.iter().map(|(_, text)| text.clone()).collect();
    for &(model, flags) in MODELS.iter() {
        for ((seed, program), values) in programs.iter().zip(native_values(folder, headers, &texts, flags)) {
            let text = format!("{headers}{VERIFIED}{program}\nunsigned long long expected[] = {{{values}}};{MAIN}");
            let path = tools::write(folder, "program.c", &text);
            for (flags, wanted) in &RUNS[..if has_inputs { 5 } else { 2 }] {
                let answer =
                    tools::weald(&path, &[*flags, &["--property=unreach-call", "--data-model", model]].concat());
                let is_symbolic = flags.contains(&"-DSYMBOLIC");
                campaign.count(format!("{}: {}", if is_symbolic { "symbolic" } else { "concrete" }, answer.verdict()));
                if answer.verdict() != *wanted && (!is_symbolic || answer.verdict() != "UNKNOWN" || answer.is_crash()) {
                    campaign.fault(
                        *seed,
                        &text,
                        &format!("{model} {} should give {wanted}: {answer}", flags.join(" ")),
                    );
                    break;
                }
            }
        }
    }
}

fn run(name: &'static str, programs: u64, has_inputs: bool) {
    let grammar = Grammar::load(&["numbers", name]);
    Campaign::new(name, programs).run(|campaign, seeds, folder| {
        let generate = |&seed| (seed, grammar.generate("$program", &mut Random::new(seed)));
        compare(campaign, folder, HEADERS, &Vec::from_iter(seeds.iter().map(generate)), has_inputs);
    });
}

#[test]
fn expressions_have_the_values_that_gcc_gives_them() {
    run("expressions", 50, true);
}

#[test]
fn layouts_are_those_of_gcc() {
    run("layouts", 50, false);
}

#[test]
fn initialisers_fill_what_they_do_under_gcc() {
    run("initialisers", 50, false);
}

#[test]
fn statements_take_the_ways_that_they_do_under_gcc() {
    run("statements", 50, false);
}

#[test]
fn library_models_give_the_results_of_glibc() {
    run("library", 70, false);
}

#[test]
fn complex_numbers_have_the_values_that_gcc_gives_them() {
    run("complex", 20, false);
}

#[test]
fn containers_and_streams_in_memory_act_as_those_of_glibc() {
    run("containers", 30, false);
}
