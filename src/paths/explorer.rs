//! What every way of searching does with a path: run it, fork it, and hand its suspicions to replay.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use super::fingerprint::{Fingerprint, Fingerprinter};
use crate::alarm::Alarm;
use crate::ir::Program;
use crate::outcome::{Counterexample, Obstacle, StopReason, ViolationKind};
use crate::replay;
use crate::semantics::{Event, FastPath, Machine, Options, Script, State};
use crate::settings::Rules;
use crate::solver::{Effort, Feasibility, Ranges, Solver, TermId};
use crate::source::Location;

/// How many instructions a path runs before the search has its say again: few after a fork, more on a long stretch.
const QUANTUM: RangeInclusive<u64> = 1024..=8192;

/// A path without forks runs this many instructions for each unit of work that its last checkpoint took. The longer it
/// has run so, the less likely it is in a cycle, which is all that a fingerprint could show.
const STEPS_PER_CHECKPOINT_WORK: RangeInclusive<u64> = 8..=1024;

/// The cost of taking up a path, in instructions.
const WORK_PER_TURN: u64 = 20;

#[derive(Clone)]
pub struct Path {
    pub state: State,
    /// Whether it stems from the origin of the batch that is under way.
    pub is_in_batch: bool,
    /// Set while it is open whether the last assumption can hold.
    unchecked: Option<Effort>,
    /// Whether the last fork was about a leak, which must be looked for again before the path goes on.
    leak_is_open: bool,
    /// The work that the last checkpoint took, which measures the state.
    weight: u64,
    last_checkpoint: u64,
    last_fork: u64,
    objects_after_collection: usize,
}

impl Path {
    pub fn is_due_for_checkpoint(&self) -> bool {
        self.state.clock - self.last_checkpoint >= self.pace(STEPS_PER_CHECKPOINT_WORK, 4096) * self.weight
    }

    /// A number that grows by one for each `steps` instructions since the last fork, within limits.
    fn pace(&self, limits: RangeInclusive<u64>, steps: u64) -> u64 {
        ((self.state.clock - self.last_fork) / steps).clamp(*limits.start(), *limits.end())
    }

    /// Allows the solver more effort, unless it has had the most.
    pub fn try_harder(&mut self) -> bool {
        self.unchecked = self.unchecked.and_then(Effort::raised);
        self.unchecked.is_some()
    }

    pub fn expected_work(&self) -> u64 {
        self.unchecked.map_or(0, Effort::work)
    }

    /// Estimates the memory that this path does not share with others.
    pub fn bytes(&self) -> usize {
        let registers = self.state.frames.last().map_or(0, |frame| frame.registers.len());
        1024 + 24 * registers + 12 * self.weight as usize + 80 * self.state.constraints.size()
    }
}

pub enum Stop {
    Paused,
    Fork(TermId),
    /// The solver could not tell whether the path exists.
    TooHard,
    Ended,
    Violated(Box<Counterexample>),
}

pub struct Explorer<'p> {
    pub machine: Machine<'p>,
    pub solver: Solver,
    /// The first reason why some path was not followed to its end.
    pub obstacle: Option<Obstacle>,
    /// However they ended, also by meeting another.
    pub paths_ended: u64,
    /// Those that came to the program's end.
    pub paths_completed: u64,
    pub replay_time: Duration,
    fast: FastPath,
    fingerprinter: Fingerprinter,
    draw: bool,
    work: u64,
}

impl<'p> Explorer<'p> {
    pub fn new(program: &'p Program, rules: &'p Rules, options: Options, draw: bool) -> Self {
        Self {
            machine: Machine::new(program, rules, options),
            solver: Solver::default(),
            obstacle: None,
            paths_ended: 0,
            paths_completed: 0,
            replay_time: Duration::ZERO,
            fast: FastPath::new(program),
            fingerprinter: Fingerprinter::default(),
            draw,
            work: 0,
        }
    }

    /// Once it has rung, long steps end early and fail.
    pub fn with_alarm(mut self, alarm: &Alarm) -> Self {
        (self.machine.alarm, self.solver.alarm) = (alarm.clone(), alarm.clone());
        self
    }

    pub fn alarm(&self) -> &Alarm {
        &self.machine.alarm
    }

    pub fn start(&mut self) -> Path {
        let state = self.machine.start();
        let objects_after_collection = state.memory.count();
        Path {
            state,
            is_in_batch: false,
            unchecked: None,
            leak_is_open: false,
            weight: 0,
            last_checkpoint: 0,
            last_fork: 0,
            objects_after_collection,
        }
    }

    /// All that has been done, in units of about one instruction.
    pub fn work(&self) -> u64 {
        self.work + self.fast.work() + self.solver.work + self.machine.terms.visits()
    }

    /// Counts work that was done for this search elsewhere.
    pub fn charge(&mut self, work: u64) {
        self.work += work;
    }

    pub fn location(&self, path: &Path) -> Option<Location> {
        path.state.instruction(self.machine.program).map(|instruction| instruction.location)
    }

    pub fn give_up(&mut self, path: &Path, reason: StopReason) {
        let (location, reason) =
            (self.location(path), if self.alarm().has_rung() { StopReason::TimeLimit } else { reason });
        self.obstacle.get_or_insert(Obstacle::new(reason, location));
    }

    /// Runs a path for a short while.
    pub fn proceed(&mut self, path: &mut Path) -> Stop {
        self.work += WORK_PER_TURN;
        match self.check(path) {
            Feasibility::Feasible => {}
            Feasibility::Infeasible => return Stop::Ended,
            Feasibility::Undecided => return Stop::TooHard,
        }
        if std::mem::take(&mut path.leak_is_open)
            && let Some(stop) = self.look_for_leak(path)
        {
            return stop;
        }
        let fuel = path.pace(QUANTUM, 16);
        let event = self.fast.run(&mut self.machine, &mut path.state, fuel);
        if path.state.memory.count() > 2 * path.objects_after_collection + 16 {
            self.machine.collect_garbage(&mut path.state);
            path.objects_after_collection = path.state.memory.count();
        }
        match event {
            Event::Paused => Stop::Paused,
            Event::Fork(condition) => Stop::Fork(condition),
            _ => self.audit(path, event),
        }
    }

    /// Settles whether the last assumption can hold.
    pub fn check(&mut self, path: &mut Path) -> Feasibility {
        let Some(effort) = path.unchecked else { return Feasibility::Feasible };
        let feasibility = self.solver.check(&self.machine.terms, &mut path.state.constraints, effort);
        path.unchecked = path.unchecked.filter(|_| feasibility != Feasibility::Feasible);
        feasibility
    }

    /// Returns false if intervals alone refute the assumption.
    pub fn assume(&mut self, path: &mut Path, condition: TermId, holds: bool) -> bool {
        self.work += WORK_PER_TURN;
        (path.unchecked, path.last_fork) = (Some(Effort::default()), path.state.clock);
        path.state.constraints.assume(&self.machine.terms, condition, holds)
    }

    /// As [`Self::assume`], for the values of a symbol.
    pub fn restrict(&mut self, path: &mut Path, symbol: TermId, values: Ranges) -> bool {
        path.unchecked = Some(Effort::default());
        path.state.constraints.restrict(&self.machine.terms, symbol, values)
    }

    /// The sides of a fork.
    pub fn split(&mut self, path: Path, condition: TermId) -> impl Iterator<Item = Path> + use<> {
        let sides = [(path.clone(), true), (path, false)];
        sides.map(|(mut side, holds)| self.assume(&mut side, condition, holds).then_some(side)).into_iter().flatten()
    }

    /// Takes the state's fingerprint, and forgets the symbols that it no longer uses. `None` if the alarm rings first.
    pub fn checkpoint(&mut self, path: &mut Path, fork: Option<TermId>) -> Option<Fingerprint> {
        let fingerprint = self.fingerprinter.take(&self.machine, &mut path.state, fork)?;
        (path.weight, path.last_checkpoint) = (fingerprint.work, path.state.clock);
        self.work += fingerprint.work;
        Some(fingerprint)
    }

    /// `None` if nothing is lost.
    pub fn look_for_leak(&mut self, path: &mut Path) -> Option<Stop> {
        Some(self.audit(path, Event::Paused)).filter(|stop| !matches!(stop, Stop::Paused))
    }

    fn audit(&mut self, path: &mut Path, event: Event) -> Stop {
        self.work += path.state.memory.count() as u64;
        match self.machine.audit(&mut path.state, event) {
            Event::Paused | Event::Arrived | Event::StatementEnd => return Stop::Paused,
            Event::Fork(condition) => {
                path.leak_is_open = true;
                return Stop::Fork(condition);
            }
            Event::Violation(violation) => return self.confirm(path, violation.kind),
            Event::End(_) => self.paths_completed += 1,
            Event::Obstacle(reason) => self.give_up(path, reason),
            Event::Open { .. } => self.give_up(path, StopReason::Internal("a hidden value in an exact state".into())),
        }
        Stop::Ended
    }

    fn confirm(&mut self, path: &mut Path, suspected: ViolationKind) -> Stop {
        self.solver.prefer_small(&self.machine.terms, &mut path.state.constraints);
        let script = path.state.history.script(&path.state.constraints);
        self.replay(script, path.state.clock).map(Stop::Violated).unwrap_or_else(|| {
            self.give_up(path, StopReason::Unconfirmed(suspected));
            Stop::Ended
        })
    }

    /// The violation on a run that is expected to have one at a moment.
    pub fn replay(&mut self, script: Script, moment: u64) -> Option<Box<Counterexample>> {
        let (Machine { program, rules, .. }, started) = (&self.machine, Instant::now());
        let (confirmed, work) = replay::confirm(program, rules, script, moment, self.draw, self.alarm());
        self.replay_time += started.elapsed();
        self.work += 50 * WORK_PER_TURN + work;
        self.paths_ended += u64::from(confirmed.is_some());
        confirmed.map(Box::new)
    }
}
