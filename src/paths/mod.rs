//! The path engine: exact symbolic execution, which finds bugs and finishes bounded programs.
//!
//! A breadth-first search, which drops states that it has seen, takes turns with random dives that look for deep
//! bugs. Only the former can prove anything. Turns are counted in work, not in time, so a search always does the same.

mod breeder;
mod chance;
mod dive;
mod explorer;
mod fingerprint;
mod follow;
mod frontier;

use std::time::Instant;

pub use follow::follow;
use rustc_hash::FxHashSet;

use self::dive::Diver;
use self::explorer::{Explorer, Path, Stop};
use self::frontier::Frontier;
use crate::ir::Program;
use crate::outcome::{Counterexample, Observations, Obstacle, Statistics, StopReason};
use crate::semantics::{Mode, Options};
use crate::settings::Rules;
use crate::solver::TermId;
use crate::source::Location;

/// The breadth-first search has this much work to itself, which finds most bugs and by their shortest runs.
/// After that, it shares the work equally with the dives.
const WORK_BEFORE_DIVING: u64 = 40_000;

/// An entry of the table of seen states, and the inputs that the paths through that state keep alive.
const BYTES_PER_SEEN_STATE: usize = 128;

#[derive(Debug)]
pub enum Progress {
    Running,
    Proved,
    Violated(Box<Counterexample>),
    GaveUp(Obstacle),
}

pub struct Search<'p> {
    explorer: Explorer<'p>,
    frontier: Frontier,
    /// Made at the first fork, up to which all paths are the same.
    diver: Option<Diver>,
    seen: FxHashSet<u128>,
    memory_budget: usize,
    /// The work at which the dives have their next turn.
    next_dive: u64,
}

impl<'p> Search<'p> {
    /// `memory_budget` is in bytes. A search that outgrows it drops paths, and so can no longer prove.
    pub fn new(program: &'p Program, rules: &'p Rules, draw: bool, memory_budget: usize) -> Self {
        let mut explorer = Explorer::new(program, rules, Options::new(Mode::Exact), draw);
        let mut frontier = Frontier::default();
        frontier.push(explorer.start());
        Self { explorer, frontier, diver: None, seen: FxHashSet::default(), memory_budget, next_dive: 0 }
    }

    /// All that has been done, in units of about one instruction.
    pub fn work(&self) -> u64 {
        self.explorer.work()
    }

    /// Searches until there is an answer, `work` more is done, or the time has come.
    pub fn advance(&mut self, work: u64, until: Instant) -> Progress {
        let enough = self.explorer.work() + work;
        loop {
            let before = self.explorer.work();
            let found = if self.frontier.is_empty() {
                let machine = &self.explorer.machine;
                let obstacle =
                    self.explorer.obstacle.clone().or(machine.ignored_faults.impasse(&machine.rules.property));
                return obstacle.map_or(Progress::Proved, Progress::GaveUp);
            } else if let Some(diver) = self.diver.as_mut().filter(|_| before >= self.next_dive) {
                let found = diver.step(&mut self.explorer, &self.frontier);
                self.next_dive += 2 * (self.explorer.work() - before);
                found
            } else {
                self.step()
            };
            if let Some(counterexample) = found {
                return Progress::Violated(counterexample);
            }
            self.keep_within_budget();
            if !self.frontier.is_empty() && (self.explorer.work() >= enough || Instant::now() >= until) {
                return Progress::Running;
            }
        }
    }

    /// Adds this search's counts, and the time that it spent in replay.
    pub fn add_statistics(&self, statistics: &mut Statistics) {
        statistics.paths_explored += self.explorer.paths_ended;
        statistics.solver_calls += self.explorer.solver.calls;
        statistics.replay_time += self.explorer.replay_time;
    }

    /// The first invalid access or free that ended a path under a property that does not ask about it.
    pub fn ignored_fault(&self) -> Option<Location> {
        self.explorer.machine.ignored_faults.first()
    }

    pub fn observations(&self) -> Observations {
        self.explorer.machine.observations.clone()
    }

    /// What to report if the search is stopped now: what has already ruled out a proof, or else where it is.
    pub fn obstacle(&self) -> Obstacle {
        self.explorer.obstacle.clone().unwrap_or(Obstacle::new(StopReason::TimeLimit, self.location()))
    }

    fn location(&self) -> Option<Location> {
        self.frontier.peek(0).and_then(|path| self.explorer.location(path))
    }

    /// Takes one path to its next fork, or some way towards it.
    fn step(&mut self) -> Option<Box<Counterexample>> {
        let is_crowded = self.frontier.bytes() > self.memory_budget / 3;
        let mut path = self.frontier.pop(self.explorer.work(), is_crowded)?;
        let mut stop = self.explorer.proceed(&mut path);
        match stop {
            Stop::Fork(condition) => stop = self.visit(&mut path, Some(condition)).unwrap_or(stop),
            Stop::Paused if path.is_due_for_checkpoint() => stop = self.visit(&mut path, None).unwrap_or(stop),
            _ => {}
        }
        match stop {
            Stop::Paused => self.frontier.push(path),
            Stop::Fork(condition) => {
                if self.diver.is_none() {
                    self.diver = Some(Diver::new(path.clone()));
                    self.next_dive = self.explorer.work() + WORK_BEFORE_DIVING;
                }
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

    /// Ends a path whose state has been seen or has lost a block.
    ///
    /// Only states at forks are compared, and a few on long stretches without one. Paths that meet thus run side by
    /// side up to the next fork, but no further.
    fn visit(&mut self, path: &mut Path, fork: Option<TermId>) -> Option<Stop> {
        let fingerprint = self.explorer.checkpoint(path, fork);
        let leak = fingerprint.may_leak.then(|| self.explorer.look_for_leak(path)).flatten();
        leak.or_else(|| (!self.seen.insert(fingerprint.digest)).then_some(Stop::Ended))
    }

    fn keep_within_budget(&mut self) {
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
