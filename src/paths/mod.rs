//! The path engine: exact symbolic execution, which finds bugs and finishes bounded programs.
//!
//! A breadth-first search, which drops states that it has seen, takes turns with scouts that look for deep bugs:
//! symbolic dives and random concrete runs. Only the former can prove anything. Turns are counted in work, not in time, so a search always does the same.

mod breeder;
mod chance;
mod dive;
mod explorer;
mod fingerprint;
mod follow;
mod frontier;
mod guesses;
mod sampler;
mod scouts;

pub use follow::follow;
use rustc_hash::FxHashSet;

use self::explorer::{Explorer, Path, Stop};
use self::frontier::Frontier;
use self::scouts::Scouts;
use crate::alarm::Alarm;
use crate::ir::Program;
use crate::outcome::{Counterexample, Observations, Obstacle, Statistics, StopReason};
use crate::semantics::{Mode, Options};
use crate::settings::Rules;
use crate::solver::TermId;
use crate::source::Location;

/// The breadth-first search has this much work to itself, which finds most bugs and by their shortest runs.
/// After that, it shares the work equally with the scouts.
const WORK_BEFORE_SCOUTING: u64 = 40_000;

/// An entry of the table of seen states, and the inputs that the paths through that state keep alive.
const BYTES_PER_SEEN_STATE: usize = 128;

#[derive(Debug)]
pub enum Progress {
    Running,
    Proved,
    Violated(Box<Counterexample>),
    GaveUp(Obstacle),
}

/// Which part of the work a search does. Two threads can share it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Whole,
    /// The breadth-first search, and the dives that start where it has got to.
    Breadth,
    /// The scouts that start at the first fork. They never prove.
    Depth,
}

pub struct Search<'p> {
    pub part: Part,
    explorer: Explorer<'p>,
    frontier: Frontier,
    /// Made at the first fork, up to which all paths are the same.
    scouts: Option<Scouts<'p>>,
    seen: FxHashSet<u128>,
    memory_budget: usize,
    /// The work at which the scouts have their next turn.
    next_scouting: u64,
    /// What the breadth-first search has done, apart from the scouts.
    paths_completed: u64,
    longest_path_steps: u64,
    inputs_read: bool,
}

impl<'p> Search<'p> {
    /// `memory_budget` is in bytes. A search that outgrows it drops paths, and so can no longer prove.
    pub fn new(program: &'p Program, rules: &'p Rules, draw: bool, memory_budget: usize, alarm: &Alarm) -> Self {
        let mut explorer = Explorer::new(program, rules, Options::new(Mode::Exact), draw).with_alarm(alarm);
        let mut frontier = Frontier::default();
        frontier.push(explorer.start());
        Self {
            part: Part::Whole,
            explorer,
            frontier,
            scouts: None,
            seen: FxHashSet::default(),
            memory_budget,
            next_scouting: 0,
            paths_completed: 0,
            longest_path_steps: 0,
            inputs_read: false,
        }
    }

    /// All that has been done, in units of about one instruction.
    pub fn work(&self) -> u64 {
        self.explorer.work()
    }

    /// Until then, the program is a single run.
    pub fn has_forked(&self) -> bool {
        self.scouts.is_some()
    }

    /// Searches until there is an answer, `work` more is done, or the alarm rings.
    pub fn advance(&mut self, work: u64) -> Progress {
        let enough = self.explorer.work() + work;
        loop {
            let (before, part) = (self.explorer.work(), self.part);
            let found = if self.frontier.is_empty() {
                let machine = &self.explorer.machine;
                let obstacle =
                    self.explorer.obstacle.clone().or(machine.ignored_faults.impasse(&machine.rules.property));
                return obstacle.map_or(Progress::Proved, Progress::GaveUp);
            } else if let Some(scouts) =
                self.scouts.as_mut().filter(|_| part == Part::Depth || before >= self.next_scouting)
            {
                let found = scouts.step(&mut self.explorer, &self.frontier, part);
                self.next_scouting += scouts::period(part) * (self.explorer.work() - before);
                found
            } else {
                self.step()
            };
            if let Some(counterexample) = found {
                return Progress::Violated(counterexample);
            }
            self.keep_within_budget();
            if !self.frontier.is_empty() && (self.explorer.work() >= enough || self.explorer.alarm().has_rung()) {
                return Progress::Running;
            }
        }
    }

    /// All counts but those of the forest engine, and the time spent in replay.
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
                if self.scouts.is_none() {
                    self.scouts = Some(Scouts::new(path.clone()));
                    self.next_scouting = self.explorer.work() + WORK_BEFORE_SCOUTING;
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
