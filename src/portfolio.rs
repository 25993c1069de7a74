//! Who runs when, under which limits.
//!
//! The engines take turns that start short and grow. A turn is measured in work, not in time, so the same input gives
//! the same answer by the same path on every run that ends within its limits.

use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use rustix::time::{ClockId, clock_gettime};

use crate::ir::Program;
use crate::outcome::{Conclusion, Engine, Observations, Obstacle, Outcome, Picture, Proof, Statistics, StopReason};
use crate::paths::{self, Progress};
use crate::prover::Prover;
use crate::settings::{EngineChoice, ForestOptions, Rules};
use crate::source::Location;

/// In the engines' units of work. One of the path engine's takes two or three times as long as one of the other's.
const SHORTEST_TURN: u64 = 2000;
const LONGEST_TURN: u64 = 1 << 20;
/// How much the forest engine works for each unit of the path engine's, for equal time.
const EQUAL_SHARE: u64 = 2;
/// The same while its first search has met nothing suspicious, which any bug would be.
const HOPEFUL_SHARE: u64 = 24;
/// A first search that takes longer than this may never end.
const END_OF_HOPE: u64 = 10_000_000;
const DEFAULT_MEMORY: u64 = 8 << 30;

pub struct Plan {
    pub rules: Rules,
    pub engine: EngineChoice,
    pub jobs: NonZeroUsize,
    pub forest: ForestOptions,
    /// The CPU time of this process at which to give up.
    pub time_limit: Duration,
    pub memory_limit: Option<u64>,
    /// Whether the process is about to end, which frees the engines' memory much faster than destructors would.
    pub ends_process: bool,
}

/// What the portfolio needs of an engine.
trait Contender {
    /// Works for about `work` units, and not past `deadline`.
    fn take_turn(&mut self, work: u64, deadline: Instant) -> Progress;
    fn work(&self) -> u64;
    /// How much it may work, relative to the other engine.
    fn share(&self) -> u64;
    fn add_statistics(&self, statistics: &mut Statistics, time: Duration);
    /// What to report if it is stopped now.
    fn obstacle(&self) -> Obstacle;
    fn ignored_fault(&self) -> Option<Location>;
    fn observations(&self) -> Observations;
    fn pictures(&self) -> Vec<Picture> {
        Vec::new()
    }
}

impl Contender for paths::Search<'_> {
    fn take_turn(&mut self, work: u64, deadline: Instant) -> Progress {
        self.advance(work, deadline)
    }

    fn work(&self) -> u64 {
        self.work()
    }

    fn share(&self) -> u64 {
        1
    }

    fn add_statistics(&self, statistics: &mut Statistics, time: Duration) {
        self.add_statistics(statistics);
        statistics.paths_time = time;
    }

    fn obstacle(&self) -> Obstacle {
        self.obstacle()
    }

    fn ignored_fault(&self) -> Option<Location> {
        self.ignored_fault()
    }

    fn observations(&self) -> Observations {
        self.observations()
    }
}

impl Contender for Prover<'_> {
    fn take_turn(&mut self, work: u64, deadline: Instant) -> Progress {
        self.advance(work, deadline)
    }

    fn work(&self) -> u64 {
        self.work()
    }

    fn share(&self) -> u64 {
        if self.statistics().refinements == 0 && self.work() < END_OF_HOPE { HOPEFUL_SHARE } else { EQUAL_SHARE }
    }

    fn add_statistics(&self, statistics: &mut Statistics, time: Duration) {
        *statistics = Statistics { forest_time: time, ..self.statistics().clone() };
    }

    fn obstacle(&self) -> Obstacle {
        self.obstacle()
    }

    fn ignored_fault(&self) -> Option<Location> {
        self.ignored_fault()
    }

    fn observations(&self) -> Observations {
        self.observations()
    }

    fn pictures(&self) -> Vec<Picture> {
        self.pictures()
    }
}

struct Seat<'p> {
    engine: Engine,
    contender: Box<dyn Contender + 'p>,
    time: Duration,
    /// Its work, divided by the share that it had at the time.
    used: u64,
    /// Why it has stopped.
    obstacle: Option<Obstacle>,
}

/// Calls `progress` between turns.
pub fn analyse(program: &Program, plan: &Plan, progress: &mut dyn FnMut(&Statistics)) -> Outcome {
    let mut seats = seats(program, plan);
    let conclusion = loop {
        let remaining = plan.time_limit.saturating_sub(cpu_time());
        // The paths go first: they find the shortest counterexamples.
        let running = seats.iter_mut().rev().filter(|seat| seat.obstacle.is_none() && !remaining.is_zero());
        let Some(seat) = running.min_by_key(|seat| seat.used) else {
            let reason =
                |seat: &Seat| (seat.engine, seat.obstacle.clone().unwrap_or_else(|| seat.contender.obstacle()));
            break Conclusion::Unknown(seats.iter().map(reason).collect());
        };
        if let Some(conclusion) = seat.take_turn(Instant::now() + remaining.min(Duration::from_secs(u32::MAX.into()))) {
            break conclusion;
        }
        progress(&statistics(&seats));
    };
    let observer = match conclusion {
        Conclusion::Proved(Proof::Fixpoint) => seats.first(),
        _ => seats.last().filter(|seat| seat.engine == Engine::Paths),
    };
    let ignored_fault = observer.and_then(|seat| seat.contender.ignored_fault());
    let observations = observer.map(|seat| seat.contender.observations()).unwrap_or_default();
    let pictures = seats.iter().filter(|_| plan.forest.draw).flat_map(|seat| seat.contender.pictures()).collect();
    let statistics = statistics(&seats);
    if plan.ends_process {
        std::mem::forget(seats);
    }
    Outcome { conclusion, statistics, ignored_fault, observations, pictures }
}

/// The forest engine first.
fn seats<'p>(program: &'p Program, plan: &'p Plan) -> Vec<Seat<'p>> {
    let share = plan.memory_limit.unwrap_or(DEFAULT_MEMORY) / if plan.engine == EngineChoice::Auto { 3 } else { 2 };
    let memory = usize::try_from(share).unwrap_or(usize::MAX);
    let mut contenders: Vec<(Engine, Box<dyn Contender>)> = Vec::new();
    if plan.engine != EngineChoice::Paths {
        contenders.push((Engine::Forest, Box::new(Prover::new(program, &plan.rules, plan.forest, memory))));
    }
    if plan.engine != EngineChoice::Forest {
        contenders.push((Engine::Paths, Box::new(paths::Search::new(program, &plan.rules, plan.forest.draw, memory))));
    }
    contenders
        .into_iter()
        .map(|(engine, contender)| Seat { engine, contender, time: Duration::ZERO, used: 0, obstacle: None })
        .collect()
}

impl Seat<'_> {
    fn take_turn(&mut self, deadline: Instant) -> Option<Conclusion> {
        let (start, before, share) = (Instant::now(), self.contender.work(), self.contender.share());
        let work = (self.used / 4).max(SHORTEST_TURN).saturating_mul(share).min(LONGEST_TURN);
        // An engine that breaks an invariant is out, but the other may still answer.
        let progress =
            catch_unwind(AssertUnwindSafe(|| self.contender.take_turn(work, deadline))).unwrap_or_else(|panic| {
                let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
                Progress::GaveUp(Obstacle::new(StopReason::Internal(text.unwrap_or("a panic").to_owned()), None))
            });
        self.time += start.elapsed();
        self.used += 1 + (self.contender.work() - before) / share;
        match (progress, self.engine) {
            (Progress::Running, _) => {}
            (Progress::GaveUp(obstacle), _) => self.obstacle = Some(obstacle),
            (Progress::Violated(counterexample), _) => return Some(Conclusion::Violated(counterexample)),
            (Progress::Proved, Engine::Forest) => return Some(Conclusion::Proved(Proof::Fixpoint)),
            (Progress::Proved, Engine::Paths) => return Some(Conclusion::Proved(Proof::Exhaustion)),
        }
        None
    }
}

fn statistics(seats: &[Seat]) -> Statistics {
    let mut statistics = Statistics::default();
    seats.iter().for_each(|seat| seat.contender.add_statistics(&mut statistics, seat.time));
    statistics
}

pub fn cpu_time() -> Duration {
    Duration::try_from(clock_gettime(ClockId::ProcessCPUTime)).unwrap_or_default()
}
