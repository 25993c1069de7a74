//! Heap programs: no engine may prove one that fails natively, and each `FALSE` must fail natively on its inputs.

use std::path::Path;

use crate::campaign::{Campaign, time_limit};
use crate::heap_program::{
    ADDRESSES_AND_SCOPES, ARRAYS, BALANCED, BORROWED, COUNTED_PARTS, Family, Generator, MIRRORED, ORDERED, OVERLAYS,
    PLAIN_TEXTS, Program, SHAPES, SHORT_ARRAYS,
};
use crate::native::{self, Driver, Ending, Request, Run};
use crate::tools::{self, Answer};

/// Each with its time limit. Paths never run out in a safe program with a loop, so that engine gets little.
const ENGINES: [(&str, f64); 3] = [("forest", 0.1), ("paths", 0.02), ("auto", 0.05)];

const UNCONFIRMED_TIME_LIMIT: f64 = 0.1;
const UNCONFIRMED_RUNS: &str = "runs on a faulty program with confirmation off";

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

/// `failure` is what random inputs have found, and `runs` goes on with a run for each `FALSE`.
fn judge(
    campaign: &mut Campaign,
    program: &Program,
    mut failure: Option<Run>,
    answers: &[Answer],
    runs: &mut impl Iterator<Item = Run>,
) {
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
                    "{engine} says {}, but inputs {} give {:?}",
                    answer.verdict(),
                    run.inputs,
                    run.ending
                ));
            }
            _ => campaign.count(format!("{engine}: FALSE that a native run cannot decide")),
        }
    }
    if answers[0].verdict() == "TRUE" {
        campaign.count(format!("forest proves: {}", program.family));
    }
    let says = |start: &str| answers.iter().position(|answer| answer.verdict().starts_with(start));
    match (says("TRUE").map(|index| ENGINES[index].0), &failure, says("FALSE")) {
        (Some(engine), Some(Run { ending, inputs, .. }), _) => {
            faults.push(format!("{engine} says TRUE, but inputs {inputs} give {ending:?}"));
        }
        (Some(engine), None, Some(other)) => faults.push(format!("{engine} says TRUE, and {} FALSE", ENGINES[other].0)),
        (None, _, None) => {
            let folder = if failure.is_some() { "undecided-faulty" } else { "undecided" };
            campaign.keep(folder, program.seed, program.source());
        }
        _ => campaign.count("got a verdict"),
    }
    campaign.count(if failure.is_some() { "fails natively" } else { "never failed natively" });
    if let Some(Run { ending, inputs, .. }) = failure.filter(|_| program.is_meant_safe) {
        faults.push(format!("its grammar is wrong: with no slip, inputs {inputs} give {ending:?}"));
    }
    if !faults.is_empty() {
        campaign.fault(program.seed, program.source(), &faults.join("; "));
    }
}

/// Settles each program on the variant whose failure random inputs find last, and gives that failure.
fn search(driver: &Driver, programs: &mut [Program]) -> Vec<Option<Run>> {
    let requests = programs.iter().enumerate().flat_map(|(index, program)| {
        let failures = program.failures();
        (0..program.variants).map(move |variant| Request { program: index, variant, failures, inputs: None })
    });
    let mut runs = driver.run(Vec::from_iter(requests));
    let settle = |program: &mut Program| {
        let own = runs.by_ref().take(program.variants).enumerate();
        let rarest = own.filter(|(_, run)| program.failures().contains(&run.ending)).max_by_key(|(_, run)| run.rarity);
        program.variant = rarest.as_ref().map_or(0, |&(variant, _)| variant);
        rarest.map(|(_, run)| run)
    };
    programs.iter_mut().map(settle).collect()
}

/// Replay confirms most faults before any precision is added. So a faulty program also runs with confirmation off:
/// once through all refinements, and once from a rung of the ladder that its family or its seed chooses.
fn refine_without_confirmation(campaign: &mut Campaign, program: &Program, path: &Path) {
    let (limit, rung) = (time_limit(UNCONFIRMED_TIME_LIMIT), format!("--only-stage={}", program.rung));
    for start in [&[][..], &[rung.as_str()]] {
        let options = [&program.options()[..], &["--engine", "forest", "--no-confirmation", &limit], start].concat();
        let answer = tools::weald(path, &options);
        campaign.count(UNCONFIRMED_RUNS);
        if answer.verdict() != "UNKNOWN" || answer.is_crash() {
            let fault = format!("it fails natively, but {} gives {answer}", options.join(" "));
            return campaign.fault(program.seed, program.source(), &fault);
        }
    }
}

fn check(campaign: &mut Campaign, mut programs: Vec<Program>, folder: &Path) {
    let driver = Driver::compile(folder, programs.iter().map(|program| program.text.as_str()));
    let failures = search(&driver, &mut programs);
    let (mut answers, mut replays) = (Vec::new(), Vec::new());
    for (index, program) in programs.iter().enumerate() {
        let path = tools::write(folder, "program.c", program.source());
        let task = program.options();
        let own = ENGINES.map(|(engine, limit)| {
            tools::weald(&path, &[&task[..], &["--engine", engine, &time_limit(limit)]].concat())
        });
        let replay =
            |(values, _)| Request { program: index, variant: program.variant, failures: &[], inputs: Some(values) };
        replays.extend(own.iter().filter_map(inputs).map(replay));
        answers.push(own);
        if failures[index].is_some() {
            refine_without_confirmation(campaign, program, &path);
        }
    }
    let mut runs = driver.run(replays);
    for ((program, failure), answers) in programs.iter().zip(failures).zip(&answers) {
        judge(campaign, program, failure, answers, &mut runs);
    }
}

fn run(name: &'static str, families: &'static [Family], programs: u64, required: &'static [&'static str]) {
    if let Some(generator) = Generator::load(families).filter(|_| tools::gcc_works(&native::FLAGS)) {
        Campaign::new(name, programs).requiring(required).run(|campaign, seeds, folder| {
            check(campaign, seeds.iter().map(|&seed| generator.generate(seed)).collect(), folder);
        });
    }
}

#[test]
fn shapes_agree_with_native_runs() {
    run("shapes", SHAPES, 200, &["forest: TRUE", "forest: FALSE", "paths: TRUE", "paths: FALSE", UNCONFIRMED_RUNS]);
}

#[test]
fn ordered_keys_agree_with_native_runs() {
    run("ordered", ORDERED, 40, &["forest: TRUE", UNCONFIRMED_RUNS]);
}

#[test]
fn borrowed_pointers_agree_with_native_runs() {
    run("borrowed", BORROWED, 30, &["forest: TRUE", UNCONFIRMED_RUNS]);
}

#[test]
fn counted_parts_agree_with_native_runs() {
    run("counted-parts", COUNTED_PARTS, 20, &["forest: TRUE", UNCONFIRMED_RUNS]);
}

#[test]
fn balanced_trees_agree_with_native_runs() {
    run("balanced", BALANCED, 30, &[UNCONFIRMED_RUNS]);
}

#[test]
fn overlays_agree_with_native_runs() {
    run("overlays", OVERLAYS, 30, &[UNCONFIRMED_RUNS]);
}

#[test]
fn arrays_agree_with_native_runs() {
    run("arrays", ARRAYS, 50, &["paths: FALSE", UNCONFIRMED_RUNS]);
}

#[test]
fn short_programs_with_arrays_agree_with_native_runs() {
    run("short-arrays", SHORT_ARRAYS, 50, &["forest: TRUE", "paths: FALSE", UNCONFIRMED_RUNS]);
}

#[test]
fn mirrored_arrays_agree_with_native_runs() {
    run("mirrored", MIRRORED, 30, &["forest: TRUE", UNCONFIRMED_RUNS]);
}

#[test]
fn plain_texts_agree_with_native_runs() {
    run("plain-texts", PLAIN_TEXTS, 30, &[UNCONFIRMED_RUNS]);
}

#[test]
fn addresses_and_scopes_agree_with_native_runs() {
    run("addresses-and-scopes", ADDRESSES_AND_SCOPES, 50, &["forest: TRUE", "paths: FALSE", UNCONFIRMED_RUNS]);
}
