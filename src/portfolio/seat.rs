//! An engine at work. It stays on the thread that made it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use super::Plan;
use super::board::{Role, Turn};
use crate::alarm::Alarm;
use crate::ir::Program;
use crate::outcome::{Observations, Obstacle, Picture, Statistics, StopReason};
use crate::paths::{Part, Progress, Search};
use crate::prover::Prover;
use crate::settings::EngineChoice;
use crate::source::Location;

const DEFAULT_MEMORY: u64 = 8 << 30;

pub struct Seat<'p> {
    pub role: Role,
    engine: Engine<'p>,
    /// Of all its turns.
    pub time: Duration,
}

enum Engine<'p> {
    Forest(Box<Prover<'p>>),
    Paths(Box<Search<'p>>),
}

/// What an outcome needs of an engine that has stopped.
pub struct Legacy {
    pub role: Role,
    /// Where it was, if it has not given up.
    pub obstacle: Obstacle,
    pub ignored_fault: Option<Location>,
    pub observations: Observations,
    pub pictures: Vec<Picture>,
}

impl<'p> Seat<'p> {
    pub fn new(role: Role, program: &'p Program, plan: &'p Plan, alarm: &Alarm) -> Self {
        let share = plan.memory_limit.unwrap_or(DEFAULT_MEMORY) / if plan.engine == EngineChoice::Auto { 3 } else { 2 };
        let memory = usize::try_from(share).unwrap_or(usize::MAX);
        let search = |memory| Box::new(Search::new(program, &plan.rules, plan.forest.draw, memory, alarm));
        let engine = match role {
            Role::Forest => Engine::Forest(Box::new(Prover::new(program, &plan.rules, plan.forest, memory, alarm))),
            Role::Paths => Engine::Paths(search(memory)),
            Role::Scouts => Engine::Paths(search(memory / 2)),
        };
        Self { role, engine, time: Duration::ZERO }
    }

    /// Leaves the path engine's other part to another seat.
    pub fn divide(&mut self) {
        if let Engine::Paths(search) = &mut self.engine {
            search.part = if self.role == Role::Scouts { Part::Depth } else { Part::Breadth };
        }
    }

    /// Works for about `work` units, or until the alarm rings.
    pub fn take_turn(&mut self, work: u64) -> Turn {
        let (start, before) = (Instant::now(), self.work());
        let advance = || match &mut self.engine {
            Engine::Forest(prover) => prover.advance(work),
            Engine::Paths(search) => search.advance(work),
        };
        // An engine that breaks an invariant is out, but the other may still answer.
        let progress = catch_unwind(AssertUnwindSafe(advance)).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Progress::GaveUp(Obstacle::new(StopReason::Internal(text.unwrap_or("a panic").to_owned()), None))
        });
        self.time += start.elapsed();
        let (statistics, has_forked) = match &self.engine {
            Engine::Forest(prover) => (Statistics { forest_time: self.time, ..prover.statistics().clone() }, false),
            Engine::Paths(search) => (Statistics { paths_time: self.time, ..search.statistics() }, search.has_forked()),
        };
        Turn { progress, work: self.work() - before, statistics, has_forked }
    }

    pub fn leave(self, plan: &Plan) -> Legacy {
        let (obstacle, ignored_fault, observations, pictures) = match &self.engine {
            Engine::Forest(prover) => {
                let pictures = if plan.forest.draw { prover.pictures() } else { Vec::new() };
                (prover.obstacle(), prover.ignored_fault(), prover.observations(), pictures)
            }
            Engine::Paths(search) => (search.obstacle(), search.ignored_fault(), search.observations(), Vec::new()),
        };
        if plan.ends_process {
            std::mem::forget(self.engine);
        }
        Legacy { role: self.role, obstacle, ignored_fault, observations, pictures }
    }

    fn work(&self) -> u64 {
        match &self.engine {
            Engine::Forest(prover) => prover.work(),
            Engine::Paths(search) => search.work(),
        }
    }
}
