//! A path whose fork turns on one input of many values is also run in lockstep, for all of them at once.
//!
//! The sweep goes on beside it, since a lane may never end. The inputs found safe are then taken from that path, and
//! what the sweep has made of the path meanwhile is dropped.

use std::ops::RangeInclusive;

use super::explorer::{Explorer, Path};
use crate::semantics::Lockstep;
use crate::solver::TermId;

/// The sweep itself is quicker through fewer values.
const LANES: RangeInclusive<u128> = 64..=1 << 20;

/// A batch may begin once the search has done this many times the work that batches have wasted or must do at least.
const WORK_PER_RISKED_WORK: u64 = 16;

/// While it runs, it gets this many times the work of all other searches of the path engine.
const SHARE: u64 = 4;

/// In work.
const TURN: u64 = 4096;

#[derive(Default)]
pub struct Batches {
    current: Option<Box<Batch>>,
    wasted: u64,
    /// The work before which no fork is looked at.
    next_look: u64,
}

struct Batch {
    origin: Path,
    symbol: TermId,
    lockstep: Lockstep,
    /// The explorer's work at its start.
    start: u64,
}

/// What the end of a batch means for the paths that stem from its origin.
pub enum Ending {
    Useless,
    /// They are all replaced by the origin with the inputs that are still in doubt, if any are.
    Replaced(Option<Box<Path>>),
}

impl Batches {
    /// Starts one at a fork, if that seems worth it.
    pub fn consider(&mut self, explorer: &mut Explorer, path: &mut Path, condition: TermId) {
        let start = explorer.work();
        if self.current.is_some() || start < self.next_look.max(WORK_PER_RISKED_WORK * self.wasted) {
            return;
        }
        let terms = &explorer.machine.terms;
        if let [symbol] = terms.symbols(condition)[..]
            && let lanes = path.state.constraints.range_of(terms, symbol).count()
            && LANES.contains(&lanes)
            && lanes <= (start / WORK_PER_RISKED_WORK).into()
            && let Some(lockstep) = Lockstep::new(&explorer.machine, &path.state, symbol)
        {
            explorer.charge(lockstep.work());
            self.wasted += explorer.work() - start;
            self.current = Some(Box::new(Batch { origin: path.clone(), symbol, lockstep, start }));
            path.is_in_batch = true;
        }
        self.next_look = start + WORK_PER_RISKED_WORK * (explorer.work() - start);
    }

    pub fn is_due(&self, work: u64) -> bool {
        self.current.as_ref().is_some_and(|batch| batch.lockstep.work() * (SHARE + 1) <= (work - batch.start) * SHARE)
    }

    /// `memory_budget` is in bytes.
    pub fn step(&mut self, explorer: &mut Explorer, memory_budget: usize) -> Option<Ending> {
        let lockstep = &mut self.current.as_mut()?.lockstep;
        let (before, safe) = (lockstep.work(), lockstep.advance(&mut explorer.machine, TURN));
        explorer.charge(lockstep.work() - before);
        if safe.is_none() && lockstep.bytes() <= memory_budget {
            return None;
        }
        let Batch { mut origin, symbol, lockstep, .. } = *self.current.take()?;
        let Some(safe) = safe.filter(|safe| safe.count() >= *LANES.start()) else {
            self.wasted += lockstep.work();
            return Some(Ending::Useless);
        };
        explorer.paths_ended += safe.count() as u64;
        Some(Ending::Replaced(explorer.restrict(&mut origin, symbol, safe.complement()).then(|| Box::new(origin))))
    }
}
