//! A bug is usually confirmed at the first stage, so the later ones are tried here on their own.

use std::path::Path;
use std::time::Instant;

use super::{Prover, STAGES};
use crate::paths::Progress;
use crate::settings::{DataModel, ForestOptions, Property, Rules};
use crate::{frontend, source};

/// Enough for most stages to prove the safe twin.
const WORK_PER_STAGE: u64 = 600_000;

fn assert_no_stage_proves(file: &Path, property: Property) {
    let options = frontend::Options {
        data_model: DataModel::Lp64,
        entry: "main".into(),
        include_dirs: Vec::new(),
        defines: Vec::new(),
    };
    let program = frontend::translate(file, &source::read(file).unwrap(), &options).unwrap();
    let rules = Rules::new(property);
    for stage in 0..STAGES.len() {
        let options = ForestOptions { only_stage: Some(stage), ..ForestOptions::default() };
        let mut prover = Prover::new(&program, &rules, options, usize::MAX);
        // With its deadline past, no suspicion is confirmed, and each leads on to a more precise attempt.
        let deadline = Instant::now();
        while prover.work() < WORK_PER_STAGE {
            match prover.advance(0, deadline) {
                Progress::Running => {}
                Progress::GaveUp(_) => break,
                other => panic!("{file:?} gives {other:?} in stage {stage}"),
            }
        }
    }
}

#[test]
fn no_stage_proves_a_faulty_program() {
    let mut tried = 0;
    for task in
        ["sv-tests/proofs/*.yml", "sv-tests/shapes/*.yml"].into_iter().flat_map(|tasks| glob::glob(tasks).unwrap())
    {
        let task = task.unwrap();
        let definition = std::fs::read_to_string(&task).unwrap();
        if !definition.contains("expected_verdict: true") {
            let property = match definition.contains("unreach-call") {
                true => Property::UnreachCall { error_function: "reach_error".into() },
                false => Property::MemSafety,
            };
            assert_no_stage_proves(&task.with_extension("c"), property);
            tried += 1;
        }
    }
    assert!(tried > 30, "only {tried} faulty tasks were found");
}
