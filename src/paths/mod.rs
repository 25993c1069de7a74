//! The path engine: exact symbolic execution, which finds bugs and finishes bounded programs.
//!
//! A breadth-first sweep takes turns with scouts that look for deep bugs: symbolic dives and random concrete runs.
//! Where it has to split many indices into their values, a coarse sweep that does not is tried beside it. Where
//! one input has many values, a batch runs them all at once. Scouts never prove.
//! Turns are counted in work, not in time, so a search always does the same.

mod batch;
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
mod specimens;
mod sweep;

pub use follow::follow;
pub use specimens::show_specimens;

use self::explorer::Explorer;
use self::scouts::Scouts;
use self::sweep::Sweep;
use crate::alarm::Alarm;
use crate::ir::Program;
use crate::outcome::{Counterexample, Observations, Obstacle, Statistics};
use crate::semantics::{Machine, Mode, Options};
use crate::settings::Rules;
use crate::source::Location;

/// The exact sweep has this much work to itself after its first fork, which finds most bugs and by their shortest runs.
const HEAD_START: u64 = 40_000;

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
    exact: Sweep<'p>,
    coarse: Coarse<'p>,
    /// Made at the first fork.
    scouts: Option<Scouts<'p>>,
    /// The work at which the scouts have their next turn, and the same for the coarse sweep.
    next_scouting: u64,
    next_coarse_step: u64,
    draw: bool,
}

enum Coarse<'p> {
    Untried,
    Running(Box<Sweep<'p>>),
    /// It has met what it cannot get past, after this much work.
    Failed(u64),
}

impl<'p> Search<'p> {
    /// `memory_budget` is in bytes. A search that outgrows it drops paths, and so can no longer prove.
    pub fn new(program: &'p Program, rules: &'p Rules, draw: bool, memory_budget: usize, alarm: &Alarm) -> Self {
        let explorer = Explorer::new(program, rules, Options::new(Mode::Exact), draw).with_alarm(alarm);
        Self {
            part: Part::Whole,
            exact: Sweep::new(explorer, memory_budget),
            coarse: Coarse::Untried,
            scouts: None,
            next_scouting: u64::MAX,
            next_coarse_step: u64::MAX,
            draw,
        }
    }

    /// All that has been done, in units of about one instruction.
    pub fn work(&self) -> u64 {
        self.exact.explorer.work()
            + match &self.coarse {
                Coarse::Untried => 0,
                Coarse::Running(sweep) => sweep.explorer.work(),
                Coarse::Failed(work) => *work,
            }
    }

    /// Until then, the program is a single run.
    pub fn has_forked(&self) -> bool {
        self.scouts.is_some()
    }

    /// Searches until there is an answer, `work` more is done, or the alarm rings.
    pub fn advance(&mut self, work: u64) -> Progress {
        let enough = self.work() + work;
        loop {
            if let Some(counterexample) = self.step() {
                return Progress::Violated(counterexample);
            }
            match self.exact.result() {
                Some(Progress::GaveUp(_)) if self.coarse_sweep().is_some() => {}
                Some(result) => return result,
                None => {}
            }
            if self.coarse_proof().is_some() {
                return Progress::Proved;
            }
            if self.work() >= enough || self.exact.explorer.alarm().has_rung() {
                return Progress::Running;
            }
        }
    }

    /// The counts of the path engine, and the time spent in replay.
    pub fn statistics(&self) -> Statistics {
        self.observer().statistics()
    }

    /// The first invalid access or free that ended a path under a property that does not ask about it.
    pub fn ignored_fault(&self) -> Option<Location> {
        self.observer().explorer.machine.ignored_faults.first()
    }

    pub fn observations(&self) -> Observations {
        self.observer().explorer.machine.observations.clone()
    }

    /// What to report if the search is stopped now.
    pub fn obstacle(&self) -> Obstacle {
        self.exact.obstacle()
    }

    fn observer(&self) -> &Sweep<'p> {
        self.coarse_proof().unwrap_or(&self.exact)
    }

    fn coarse_proof(&self) -> Option<&Sweep<'p>> {
        let Coarse::Running(sweep) = &self.coarse else { return None };
        matches!(sweep.result(), Some(Progress::Proved)).then_some(sweep)
    }

    /// Gives the scouts their part of the work. The coarse sweep gets four fifths of the rest, since it meets any bug
    /// no later than the exact one.
    fn step(&mut self) -> Option<Box<Counterexample>> {
        let (before, part, has_paths) = (self.work(), self.part, !self.exact.frontier.is_empty());
        if has_paths && part != Part::Depth && self.exact.batches.is_due(self.exact.explorer.work()) {
            self.exact.step_batch();
            let work = self.work() - before;
            self.next_scouting = self.next_scouting.saturating_add(work);
            self.next_coarse_step = self.next_coarse_step.saturating_add(work);
            return None;
        }
        if let Some(scouts) = &mut self.scouts
            && has_paths
            && (part == Part::Depth || before >= self.next_scouting)
        {
            let found = scouts.step(&mut self.exact.explorer, &self.exact.frontier, part);
            self.exact.keep_within_budget();
            let work = self.work() - before;
            self.next_scouting += scouts::period(part) * work;
            self.next_coarse_step = self.next_coarse_step.saturating_add(work);
            return found;
        }
        if matches!(self.coarse, Coarse::Untried) {
            self.next_coarse_step = self.next_coarse_step.max(before);
        }
        if (before >= self.next_coarse_step || !has_paths)
            && let Some(sweep) = self.coarse_sweep()
        {
            let found = sweep.step();
            sweep.keep_within_budget();
            if sweep.explorer.obstacle.is_some() || matches!(sweep.result(), Some(Progress::GaveUp(_))) {
                self.coarse = Coarse::Failed(sweep.explorer.work());
            }
            self.next_coarse_step = self.next_coarse_step.saturating_add((self.work() - before) * 5 / 4);
            return found;
        }
        let found = self.exact.step();
        self.exact.keep_within_budget();
        if let (None, Some(first_fork)) = (&self.scouts, &self.exact.first_fork) {
            self.scouts = Some(Scouts::new(first_fork.clone()));
            self.next_scouting = self.work() + HEAD_START;
            self.next_coarse_step = self.next_scouting;
        }
        found
    }

    /// Starts it once it would differ from the exact one.
    fn coarse_sweep(&mut self) -> Option<&mut Sweep<'p>> {
        let Machine { program, rules, ref coarseness, .. } = self.exact.explorer.machine;
        if matches!(self.coarse, Coarse::Untried) && coarseness.wide_accesses > 0 && self.part != Part::Depth {
            let explorer = Explorer::new(program, rules, Options::new(Mode::Exact), self.draw);
            let mut explorer = explorer.with_alarm(self.exact.explorer.alarm());
            explorer.machine.coarseness.is_on = true;
            self.coarse = Coarse::Running(Box::new(Sweep::new(explorer, self.exact.memory_budget / 2)));
        }
        if let Coarse::Running(sweep) = &mut self.coarse { Some(sweep) } else { None }
    }
}
