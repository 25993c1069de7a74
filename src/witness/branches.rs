//! Finds the branches that test a run's failed allocations.
//!
//! The program is run again with one failure turned into a success. The first `if`, `while` or `?` that then goes the
//! other way is the test, however far the null pointer has travelled, and whatever it has been turned into.

use super::Witness;
use super::order::Site;
use crate::ir::Op;
use crate::outcome::InputSource;
use crate::semantics::{Event, Machine, Mode, Options, Script};
use crate::source::Location;

/// The instructions that all these runs may take together. Failures beyond them are not mentioned.
const WORK: u64 = 20_000_000;

/// One evaluation of a condition.
#[derive(Clone, Copy)]
pub struct Visit {
    pub site: Site,
    pub holds: bool,
    /// The index among the run's inputs of the next result of an input function.
    pub next_result: usize,
    pub tests_failure: bool,
}

impl Witness<'_> {
    /// The run's visits of the conditions that a witness can name. Empty if no allocation fails.
    pub(super) fn visits(&self) -> Vec<Visit> {
        let inputs = self.run.inputs.iter().enumerate();
        let failures = inputs.filter(|(_, it)| matches!(it.source, InputSource::AllocationFails(_)) && it.value != 0);
        let (mut visits, mut work) = (Vec::new(), WORK);
        for (count, (failure, _)) in failures.enumerate() {
            if count == 0 {
                self.rerun(None, &mut work, |visit| {
                    visits.push(visit);
                    true
                });
            }
            let mut real = visits.iter_mut();
            self.rerun(Some(failure), &mut work, |other| {
                real.next().filter(|real| real.site == other.site).is_some_and(|real| {
                    real.tests_failure |= real.holds != other.holds;
                    real.holds == other.holds
                })
            });
        }
        for visit in visits.iter_mut().filter(|visit| visit.tests_failure) {
            visit.tests_failure = self.shows_every_outcome(visit.site);
        }
        visits
    }

    /// A branch whose two ways meet at once, as in `if (a && b) {}`, does not show which was taken.
    fn shows_every_outcome(&self, (function, keyword): Site) -> bool {
        let body = self.program.body(function);
        let mut branches = body.decisions.iter().filter(|(_, decision)| decision.keyword == keyword);
        branches.all(|&(pc, _)| matches!(body.code[pc].op, Op::Branch { then, otherwise, .. } if then != otherwise))
    }

    /// Repeats the run, in which the allocation of the input `succeeding` succeeds, while `see` returns true.
    fn rerun(&self, succeeding: Option<usize>, work: &mut u64, mut see: impl FnMut(Visit) -> bool) {
        if *work == 0 {
            return;
        }
        let inputs = self.run.inputs.iter().enumerate();
        let values = inputs.map(|(index, input)| if Some(index) == succeeding { 0 } else { input.value }).collect();
        let rules = self.task.rules();
        let mut machine = Machine::new(self.program, &rules, Options::new(Mode::Concrete(Script::InOrder(values))));
        let mut state = machine.start();
        let results = self.run.inputs.iter().enumerate().filter(|(_, it)| matches!(it.source, InputSource::Nondet(_)));
        let mut results = results.peekable();
        while let Some((function, pc)) = state.frames.last().map(|frame| (frame.function, frame.pc))
            && *work > 0
            && matches!(machine.run(&mut state, 1), Event::Paused | Event::StatementEnd)
        {
            *work -= 1;
            let body = self.program.body(function);
            if let Op::Call { closing, .. } = body.code[pc].op {
                results.next_if(|(_, result)| result.location == closing);
            } else if let Op::Branch { then, .. } = body.code[pc].op
                && let Ok(index) = body.decisions.binary_search_by_key(&pc, |&(pc, _)| pc)
                && let (_, decision) = body.decisions[index]
                && let Some(holds) = decision.truths[usize::from(state.frames.last().is_some_and(|it| it.pc != then))]
                && self.is_branching_keyword(decision.keyword)
            {
                let next_result = results.peek().map_or(usize::MAX, |&(index, _)| index);
                if !see(Visit { site: (function, decision.keyword), holds, next_result, tests_failure: false }) {
                    return;
                }
            }
        }
    }

    fn is_branching_keyword(&self, location: Location) -> bool {
        self.text.around(location).is_some_and(|(_, rest)| {
            let word = rest.split(|c: char| !c.is_alphanumeric() && c != '_').next();
            rest.starts_with('?') || matches!(word, Some("if" | "while"))
        })
    }
}
