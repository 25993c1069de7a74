//! The searches for deep bugs, and how they share their work.

use super::Part;
use super::dive::Diver;
use super::explorer::{Explorer, Path};
use super::frontier::Frontier;
use super::sampler::Sampler;
use crate::outcome::Counterexample;

/// Random runs find what they can find soon. They get as much work as the dives up to this, and less after it.
const EAGER_SAMPLING_WORK: u64 = 3_000_000;
const DIVING_PER_LATE_SAMPLING: u64 = 8;

pub struct Scouts<'p> {
    diver: Diver,
    /// Made at its first turn, which most searches end before.
    sampler: Option<Sampler<'p>>,
    first_fork: u64,
    diving_work: u64,
    sampling_work: u64,
}

/// The scouts do one in so many units of a search's work.
pub fn period(part: Part) -> u64 {
    match part {
        Part::Whole => 2,
        Part::Breadth => 8,
        Part::Depth => 1,
    }
}

impl<'p> Scouts<'p> {
    /// `start` is at the first fork.
    pub fn new(start: Path) -> Self {
        Self {
            first_fork: start.state.clock,
            diver: Diver::new(start),
            sampler: None,
            diving_work: 0,
            sampling_work: 0,
        }
    }

    pub fn step(
        &mut self,
        explorer: &mut Explorer<'p>,
        frontier: &Frontier,
        part: Part,
    ) -> Option<Box<Counterexample>> {
        let (before, late) = (explorer.work(), self.diving_work.saturating_sub(EAGER_SAMPLING_WORK));
        let allowed = self.diving_work - late + late / DIVING_PER_LATE_SAMPLING;
        let (found, account) = if part != Part::Breadth && self.sampling_work < allowed {
            let sampler = self.sampler.get_or_insert_with(|| Sampler::new(explorer, self.first_fork));
            (sampler.step(explorer), &mut self.sampling_work)
        } else {
            (self.diver.step(explorer, frontier, part), &mut self.diving_work)
        };
        *account += explorer.work() - before;
        found
    }
}
