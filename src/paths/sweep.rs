//! The breadth-first search through all paths, which drops the states that it has seen.

use rustc_hash::FxHashSet;

use super::Progress;
use super::batch::{Batches, Ending};
use super::explorer::{Explorer, Path, Stop};
use super::frontier::Frontier;
use crate::outcome::{Counterexample, Obstacle, Statistics, StopReason};
use crate::solver::TermId;
use crate::source::Location;

/// An entry of the table of seen states, and the inputs that the paths through that state keep alive.
const BYTES_PER_SEEN_STATE: usize = 128;

pub struct Sweep<'p> {
    pub explorer: Explorer<'p>,
    pub frontier: Frontier,
    /// Up to here, all paths are the same.
    pub first_fork: Option<Path>,
    /// In bytes. A sweep that outgrows it drops paths, and so can no longer prove.
    pub memory_budget: usize,
    pub batches: Batches,
    seen: FxHashSet<u128>,
    /// What it has done itself, apart from others who use its explorer.
    paths_completed: u64,
    longest_path_steps: u64,
    inputs_read: bool,
}

impl<'p> Sweep<'p> {
    pub fn new(mut explorer: Explorer<'p>, memory_budget: usize) -> Self {
        let mut frontier = Frontier::default();
        frontier.push(explorer.start());
        Self {
            explorer,
            frontier,
            first_fork: None,
            memory_budget,
            batches: Batches::default(),
            seen: FxHashSet::default(),
            paths_completed: 0,
            longest_path_steps: 0,
            inputs_read: false,
        }
    }

    /// Its answer, once no path is left.
    pub fn result(&self) -> Option<Progress> {
        self.frontier.is_empty().then(|| {
            let machine = &self.explorer.machine;
            let obstacle = self.explorer.obstacle.clone().or(machine.ignored_faults.impasse(&machine.rules.property));
            obstacle.map_or(Progress::Proved, Progress::GaveUp)
        })
    }

    /// The counts of the path engine, and the time spent in replay.
    pub fn statistics(&self) -> Statistics {
        Statistics {
            paths_explored: self.explorer.paths_ended,
            paths_completed: self.paths_completed,
            longest_path_steps: self.longest_path_steps,
            inputs_read: self.inputs_read,
            solver_calls: self.explorer.solver.calls,
            replay_time: self.explorer.replay_time,
            ..Statistics::default()
        }
    }

    /// What to report if the search is stopped now: what has already ruled out a proof, or else where it is.
    pub fn obstacle(&self) -> Obstacle {
        self.explorer.obstacle.clone().unwrap_or(Obstacle::new(StopReason::TimeLimit, self.location()))
    }

    fn location(&self) -> Option<Location> {
        self.frontier.peek(0).and_then(|path| self.explorer.location(path))
    }

    /// Takes one path to its next fork, or some way towards it.
    pub fn step(&mut self) -> Option<Box<Counterexample>> {
        let is_crowded = self.frontier.bytes() > self.memory_budget / 3;
        let mut path = self.frontier.pop(self.explorer.work(), is_crowded)?;
        let completed = self.explorer.paths_completed;
        let mut stop = self.explorer.proceed(&mut path);
        self.paths_completed += self.explorer.paths_completed - completed;
        self.longest_path_steps = self.longest_path_steps.max(path.state.clock);
        self.inputs_read |= path.state.constraints.has_symbols();
        match stop {
            Stop::Fork(condition) => stop = self.visit(&mut path, Some(condition)).unwrap_or(stop),
            Stop::Paused if path.is_due_for_checkpoint() => stop = self.visit(&mut path, None).unwrap_or(stop),
            _ => {}
        }
        match stop {
            Stop::Paused => self.frontier.push(path),
            Stop::Fork(condition) => {
                self.first_fork.get_or_insert_with(|| path.clone());
                self.batches.consider(&mut self.explorer, &mut path, condition);
                self.explorer.split(path, condition).for_each(|side| self.frontier.push(side));
            }
            Stop::TooHard => match path.try_harder() {
                true => self.frontier.postpone(path),
                false => {
                    self.explorer.give_up(&path, StopReason::Unsupported("a condition too hard for the solver".into()))
                }
            },
            Stop::Ended => self.explorer.paths_ended += 1,
            Stop::Violated(counterexample) => return Some(counterexample),
        }
        None
    }

    pub fn step_batch(&mut self) {
        let Some(ending) = self.batches.step(&mut self.explorer, self.memory_budget / 4) else { return };
        let is_useless = matches!(ending, Ending::Useless);
        self.frontier.retain(|path| !std::mem::take(&mut path.is_in_batch) || is_useless);
        if let Ending::Replaced(Some(rest)) = ending {
            // What has been seen may have been left to a path that is now dropped.
            self.seen.clear();
            self.frontier.push(*rest);
        }
    }

    /// Ends a path whose state has been seen or has lost a block.
    ///
    /// Only states at forks are compared, and a few on long stretches without one. Paths that meet thus run side by
    /// side up to the next fork, but no further.
    fn visit(&mut self, path: &mut Path, fork: Option<TermId>) -> Option<Stop> {
        let fingerprint = self.explorer.checkpoint(path, fork)?;
        let leak = fingerprint.may_leak.then(|| self.explorer.look_for_leak(path)).flatten();
        leak.or_else(|| (!self.seen.insert(fingerprint.digest)).then_some(Stop::Ended))
    }

    pub fn keep_within_budget(&mut self) {
        if self.seen.len() * BYTES_PER_SEEN_STATE > self.memory_budget / 3 {
            self.seen.clear();
        }
        let terms_are_full = self.explorer.machine.terms.memory_bytes() > self.memory_budget / 4;
        if terms_are_full || self.frontier.bytes() > self.memory_budget / 2 {
            let location = self.location();
            self.explorer.obstacle.get_or_insert(Obstacle::new(StopReason::MemoryLimit, location));
            self.frontier.shrink_to(if terms_are_full { 0 } else { self.memory_budget / 4 });
        }
    }
}
