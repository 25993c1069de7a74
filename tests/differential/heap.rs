//! Heap programs: no engine may prove one that fails natively, and each `FALSE` must fail natively on its inputs.

use std::path::Path;

use crate::campaign::Campaign;
use crate::grammar::Grammar;
use crate::mistake;
use crate::native::{self, Ending, Request, Run};
use crate::random::Random;
use crate::tools::{self, Answer};

const FAMILIES: [&str; 12] = [
    "list",
    "queue",
    "doubly-linked",
    "ring",
    "embedded",
    "tree",
    "parent-tree",
    "nested",
    "skip-list",
    "buckets",
    "coloured",
    "graph",
];

/// Each with its time limit. Paths never run out in a safe program with a loop, so that engine gets little.
const ENGINES: [(&str, &str); 3] = [("forest", "0.1"), ("paths", "0.02"), ("auto", "0.05")];

const HEADERS: &str =
    "#include <stdlib.h>\n#include <string.h>\nint __VERIFIER_nondet_int(void);\nvoid reach_error(void);\n";

struct Case {
    seed: u64,
    family: &'static str,
    property: &'static str,
    /// Without the headers.
    text: String,
}

impl Case {
    fn generate(seed: u64, grammars: &[Grammar]) -> Self {
        let mut random = Random::new(seed);
        let family = random.below(FAMILIES.len());
        let (family, grammar) = (FAMILIES[family], &grammars[family]);
        let property = match random.below(10) {
            // Its programs lose blocks all the time.
            _ if family == "graph" => "unreach-call",
            0 => "valid-memcleanup",
            1 | 2 => "unreach-call",
            _ => "valid-memsafety",
        };
        let (has_probe, has_slip) = match random.below(6) {
            _ if family == "graph" => (true, false),
            0 | 1 => (false, false),
            2 | 3 => (true, false),
            _ => (property == "unreach-call", true),
        };
        let text = grammar.generate(if has_probe { "$program($probe)" } else { "$program()" }, &mut random);
        let failure = match property {
            "unreach-call" => "reach_error();",
            "valid-memcleanup" => "malloc(1);",
            _ => "*(volatile int *)NULL = 0;",
        };
        let mut lines = mistake::lines(&text.replace("FAIL;", failure));
        if has_slip {
            mistake::plant(&mut lines, grammar.alternatives("confusable"), &mut random);
        }
        Self { seed, family, property, text: lines.join("\n") + "\n" }
    }

    fn source(&self) -> String {
        format!("// {}, {}\n{HEADERS}{}", self.family, self.property, self.text)
    }

    fn failures(&self) -> &'static [Ending] {
        match self.property {
            "unreach-call" => &[Ending::ErrorCall],
            "valid-memcleanup" => &[Ending::Leak],
            _ => &[Ending::BadAccess, Ending::BadFree, Ending::Leak],
        }
    }
}

/// The values that a `FALSE` gives to the input function, and whether it needs nothing else, such as what
/// uninitialised memory holds.
fn inputs(answer: &Answer) -> Option<(Vec<i64>, bool)> {
    let Answer::Report(report) = answer else { return None };
    let all = report["violation"]["inputs"].as_array()?;
    let calls = all.iter().filter(|input| input["source"] == "__VERIFIER_nondet_int()");
    let values: Vec<_> = calls.map(|input| input["value"].as_str().unwrap().parse().unwrap()).collect();
    let is_complete = values.len() == all.len();
    Some((values, is_complete))
}

/// Whether a native run shows the violation. `None` if it cannot tell.
fn reproduces(verdict: &str, ending: Ending) -> Option<bool> {
    match (verdict, ending) {
        ("FALSE(valid-deref)", Ending::BadAccess)
        | ("FALSE(valid-free)", Ending::BadFree)
        | ("FALSE(unreach-call)", Ending::ErrorCall)
        | ("FALSE(valid-memtrack)" | "FALSE(valid-memcleanup)", Ending::Leak) => Some(true),
        // A native run goes on after a leak, which shows only at the end.
        ("FALSE(valid-memtrack)" | "FALSE(valid-memcleanup)", Ending::BadAccess | Ending::BadFree) => None,
        (_, Ending::Unfinished) => None,
        _ => Some(false),
    }
}

/// `runs` has the search among random inputs, and then a run for each `FALSE`.
fn judge(campaign: &mut Campaign, case: &Case, answers: &[Answer], runs: &mut impl Iterator<Item = Run>) {
    let mut failure = runs.next().filter(|run| case.failures().contains(&run.ending));
    let mut faults = Vec::new();
    for ((engine, _), answer) in ENGINES.iter().zip(answers) {
        campaign.count(format!("{engine}: {}", answer.verdict().split('(').next().unwrap()));
        if answer.is_crash() || answer.verdict().is_empty() {
            faults.push(format!("{engine} breaks: {answer}"));
        }
        let Some((_, is_complete)) = inputs(answer) else { continue };
        let run = runs.next().unwrap();
        match reproduces(answer.verdict(), run.ending) {
            Some(true) => failure = Some(run),
            Some(false) if is_complete => {
                faults.push(format!(
                    "{engine} says {}, but inputs{} give {:?}",
                    answer.verdict(),
                    run.inputs,
                    run.ending
                ));
            }
            _ => campaign.count(format!("{engine}: FALSE that a native run cannot decide")),
        }
    }
    let says = |start: &str| answers.iter().position(|answer| answer.verdict().starts_with(start));
    match (says("TRUE").map(|index| ENGINES[index].0), &failure, says("FALSE")) {
        (Some(engine), Some(Run { ending, inputs }), _) => {
            faults.push(format!("{engine} says TRUE, but inputs{inputs} give {ending:?}"));
        }
        (Some(engine), None, Some(other)) => faults.push(format!("{engine} says TRUE, and {} FALSE", ENGINES[other].0)),
        (None, _, None) => {
            let folder = if failure.is_some() { "undecided-faulty" } else { "undecided" };
            campaign.keep(folder, case.seed, case.source());
        }
        _ => campaign.count("got a verdict"),
    }
    campaign.count(if failure.is_some() { "fails natively" } else { "never failed natively" });
    if !faults.is_empty() {
        campaign.fault(case.seed, case.source(), &format!("{}: {}", case.property, faults.join("; ")));
    }
}

fn check(campaign: &mut Campaign, cases: &[Case], folder: &Path) {
    let (mut answers, mut requests) = (Vec::new(), Vec::new());
    for (program, case) in cases.iter().enumerate() {
        let path = tools::write(folder, "program.c", case.source());
        let ask = |(engine, limit)| {
            tools::weald(&path, &["--property", case.property, "--engine", engine, "--time-limit", limit])
        };
        let own = ENGINES.map(ask);
        let wanted = [None].into_iter().chain(own.iter().filter_map(inputs).map(|(values, _)| Some(values)));
        requests.extend(wanted.map(|inputs| Request { program, failures: case.failures(), inputs }));
        answers.push(own);
    }
    let programs: Vec<_> = cases.iter().map(|case| case.text.as_str()).collect();
    let mut runs = native::run(folder, &programs, &requests).into_iter();
    for (case, answers) in cases.iter().zip(&answers) {
        judge(campaign, case, answers, &mut runs);
    }
}

#[test]
fn verdicts_agree_with_native_runs() {
    if !tools::gcc_works(&native::FLAGS) {
        return;
    }
    let grammars = FAMILIES.map(|family| match format!("heap/{family}") {
        own if family == "embedded" => Grammar::load(&["heap/common", &own]),
        own => Grammar::load(&["heap/common", "heap/probes", &own]),
    });
    Campaign::new("heap", 200).run(|campaign, seeds, folder| {
        check(campaign, &Vec::from_iter(seeds.iter().map(|&seed| Case::generate(seed, &grammars))), folder);
    });
}
