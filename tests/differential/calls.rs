//! Calls whose results the world or the system decides, so that `values` cannot compare them. `calls.txt` has the cases.

use std::process::{Command, Stdio};

use crate::campaign::{Campaign, time_limit};
use crate::tools;

const CASES: &str = include_str!("calls.txt");

/// ILP32 is left out, since the sanitizer's 32-bit runtime is seldom installed.
const FLAGS: &[&str] = &["-fsanitize=address", "-fno-builtin", "-lm"];

fn section(name: &str) -> impl Iterator<Item = &'static str> {
    let after = CASES.split_once(&format!("\n[{name}]\n")).expect("the section exists").1;
    after.lines().take_while(|line| !line.starts_with('[')).filter(|line| !line.is_empty() && !line.starts_with("//"))
}

/// Each run of Weald has its flags, and the verdict that would be wrong.
fn check(name: &'static str, succeeds_natively: Option<bool>, runs: &[(&[&str], &str)]) {
    if !tools::gcc_works(FLAGS) {
        return;
    }
    let (prelude, cases) = (Vec::from_iter(section("prelude")).join("\n"), Vec::from_iter(section(name)));
    Campaign::over(name, 0..cases.len() as u64).run(|campaign, seeds, folder| {
        let branches: String =
            seeds.iter().map(|&seed| format!("case {seed}: {{ {} }} break;\n", cases[seed as usize])).collect();
        let all = format!("{prelude}\nint main(int, char **argv) {{ switch (atoi(argv[1])) {{\n{branches}}} }}\n");
        let native = tools::compile(folder, &all, FLAGS).unwrap_or_else(|complaint| panic!("{complaint}"));
        for &seed in seeds {
            let case = cases[seed as usize];
            let text = format!("{prelude}\nint main(void) {{\n  {{ {case} }}\n  CHECK(!FAILS_AT_END);\n}}\n");
            if let Some(succeeds) = succeeds_natively {
                let mut command = Command::new(&native);
                command.arg(seed.to_string()).env("ASAN_OPTIONS", "detect_leaks=0:symbolize=0");
                if command.current_dir(folder).stdin(Stdio::null()).output().unwrap().status.success() != succeeds {
                    campaign.fault(seed, &text, &format!("glibc disagrees with {case}"));
                }
            }
            let path = tools::write(folder, "program.c", &text);
            for (flags, wrong) in runs {
                let answer = tools::weald(&path, &[*flags, &[&time_limit(0.5)]].concat());
                let verdict = answer.verdict();
                campaign.count(format!("{}: {verdict}", flags.join(" ")));
                if verdict.is_empty() || verdict.starts_with(wrong) || answer.is_crash() {
                    let said = if verdict.starts_with(wrong) { verdict.to_owned() } else { answer.to_string() };
                    campaign.fault(seed, &text, &format!("{} gives {said} for {case}", flags.join(" ")));
                }
            }
        }
    });
}

const NO_PROOF: &[(&[&str], &str)] = &[(&["--engine=forest"], "TRUE"), (&["--engine=paths"], "TRUE")];

#[test]
fn what_always_holds_with_glibc_is_not_refuted() {
    check("holds", Some(true), &[(&["--engine=auto"], "FALSE"), (&["-DFAILS_AT_END=1"], "TRUE")]);
}

#[test]
fn what_fails_with_glibc_is_not_proved() {
    check("fails", Some(false), NO_PROOF);
}

#[test]
fn what_posix_lets_fail_is_not_proved() {
    check("may_fail", None, NO_PROOF);
}
