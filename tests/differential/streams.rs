//! Programs that read `stdin`, against both duties of a model. What glibc does on some text must not be proved
//! impossible, and a run that Weald finds must be one that glibc takes under the harness.

use std::path::Path;
use std::process::Command;

use crate::campaign::{self, Campaign};
use crate::grammar::Grammar;
use crate::random::Random;
use crate::tools;

const NATIVE: &str = "#include <stdio.h>\n#define NOTE(value) printf(\"%d \", (int)(value))\n";

/// The error is reached if every value is the expected one.
const VERIFIED: &str = "#include <stdio.h>
#include <stdlib.h>
void reach_error(void);
static int noted;
#define NOTE(value) do { if (noted == sizeof expected / sizeof *expected || (int)(value) != expected[noted++]) _Exit(0); } while (0)
";

fn values_on(program: &Path, input: &str) -> Vec<String> {
    let input = tools::write(program.parent().unwrap(), "input", input.replace('_', " ").replace('/', "\n"));
    let output = Command::new(program).stdin(std::fs::File::open(input).unwrap()).output().unwrap();
    String::from_utf8(output.stdout).unwrap().split_whitespace().map(str::to_owned).collect()
}

fn check(campaign: &mut Campaign, folder: &Path, seed: u64, (program, values): (&str, &[String]), is_possible: bool) {
    let expected = format!("static const int expected[] = {{{}}};\n", values.join(", "));
    let text = format!("{expected}{VERIFIED}{program}\nint main(void) {{ compute(); reach_error(); }}\n");
    let (path, harness) = (tools::write(folder, "program.c", &text), folder.join("harness.c"));
    let flags = ["--property=unreach-call", &campaign::time_limit(0.5), "--harness", harness.to_str().unwrap()];
    let answer = tools::weald(&path, &flags);
    campaign.count(format!("{}: {}", if is_possible { "possible" } else { "mixed" }, answer.verdict()));
    if answer.is_crash() || answer.verdict().is_empty() || is_possible && answer.verdict() == "TRUE" {
        campaign.fault(seed, &text, &format!("glibc gives these values, but: {answer}"));
    } else if answer.verdict().starts_with("FALSE") {
        tools::gcc(&path, &["-fsanitize=address", "harness.c", "-o", "replayed"]).unwrap();
        let output = Command::new(folder.join("replayed")).env("ASAN_OPTIONS", "symbolize=0").output().unwrap();
        if !String::from_utf8_lossy(&output.stderr).contains("ABRT") {
            campaign.fault(seed, &text, &format!("glibc does not take this run: {answer}"));
        }
    }
}

#[test]
fn streams_do_all_that_glibc_does_and_replay_no_more() {
    if !tools::gcc_works(&["-fsanitize=address"]) {
        return;
    }
    let grammar = Grammar::load(&["numbers", "streams"]);
    Campaign::new("streams", 12).run(|campaign, seeds, folder| {
        for &seed in seeds {
            let random = &mut Random::new(seed);
            let program = grammar.generate("$program", random);
            let native =
                tools::compile(folder, &format!("{NATIVE}{program}\nint main(void) {{ compute(); }}\n"), &[]).unwrap();
            let [mut values, others] = [(); 2].map(|()| values_on(&native, &grammar.generate("$input", random)));
            check(campaign, folder, seed, (&program, &values), true);
            // The start of one run and the end of another, which may or may not be a run.
            values.truncate(random.below(values.len() + 1));
            values.extend(others.into_iter().skip(values.len()));
            check(campaign, folder, seed, (&program, &values), false);
        }
    });
}
