//! A bug is usually confirmed at once, so faulty programs are led through the refinements here with no confirmation.

use super::Prover;
use super::refine::LADDER;
use crate::alarm::Alarm;
use crate::paths::Progress;
use crate::settings::{ForestOptions, Property};
use crate::task::Task;
use crate::verification;

/// Enough for most rungs, with what they are refined to, to prove the safe twin.
const WORK_PER_RUNG: u64 = 800_000;

fn assert_no_precision_proves(task: &Task) {
    let (program, rules) = (verification::translate(task).unwrap(), task.rules());
    for rung in 0..LADDER.len() {
        let options = ForestOptions { only_stage: Some(rung), confirms: false, ..ForestOptions::default() };
        let mut prover = Prover::new(&program, &rules, options, usize::MAX, &Alarm::default());
        let progress = prover.advance(WORK_PER_RUNG);
        assert!(
            matches!(progress, Progress::Running | Progress::GaveUp(_)),
            "{task:?} gives {progress:?} from rung {rung}"
        );
        assert_eq!(prover.statistics().failed_checks, 0, "{task:?} from rung {rung}");
    }
}

#[test]
fn no_precision_proves_a_faulty_program() {
    let patterns = [
        "sv-tests/proofs/*.yml",
        "sv-tests/shapes/*.yml",
        "sv-tests/arrays/*.yml",
        "sv-tests/ordered/*.yml",
        "sv-tests/balanced/*.yml",
        "sv-tests/overlays/*.yml",
    ];
    let mut tried = 0;
    for file in patterns.into_iter().flat_map(|tasks| glob::glob(tasks).unwrap()).map(Result::unwrap) {
        let (definition, mut task) = (std::fs::read_to_string(&file).unwrap(), Task::new(file.with_extension("c")));
        if definition.contains("unreach-call") {
            task.property = Property::UnreachCall { error_function: "reach_error".into() };
        }
        if !definition.contains("expected_verdict: true") {
            assert_no_precision_proves(&task);
            tried += 1;
        }
    }
    assert!(tried > 30, "only {tried} faulty tasks were found");
}
