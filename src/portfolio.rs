//! Who runs when, under which limits.
//!
//! The engines take turns that start short and grow. A turn is measured in work, not in time, so the same input gives
//! the same answer by the same path on every run that ends within its limits.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use rustix::time::{ClockId, clock_gettime};

use crate::ir::Program;
use crate::outcome::{Conclusion, Engine, Obstacle, Outcome, Picture, Proof, Statistics, StopReason};
use crate::paths::{self, Progress};
use crate::prover::Prover;
use crate::settings::{EngineChoice, ForestOptions, Rules};
use crate::source::Location;

/// In units of work, each of which takes about as long as one instruction.
const FIRST_TURN: u64 = 4000;
const LONGEST_TURN: u64 = 1 << 20;
const DEFAULT_MEMORY: u64 = 8 << 30;

pub struct Plan {
    pub rules: Rules,
    pub engine: EngineChoice,
    pub forest: ForestOptions,
    /// The CPU time of this process at which to give up.
    pub time_limit: Duration,
    pub memory_limit: Option<u64>,
}

/// What the portfolio needs of an engine.
trait Contender {
    /// Works for about `work` units, and not past `deadline`.
    fn take_turn(&mut self, work: u64, deadline: Instant) -> Progress;
    fn add_statistics(&self, statistics: &mut Statistics, time: Duration);
    /// What to report if it is stopped now.
    fn obstacle(&self) -> Obstacle;
    fn ignored_fault(&self) -> Option<Location>;
    fn pictures(&self) -> Vec<Picture> {
        Vec::new()
    }
}

impl Contender for paths::Search<'_> {
    fn take_turn(&mut self, work: u64, deadline: Instant) -> Progress {
        self.advance(work, deadline)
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
}

impl Contender for Prover<'_> {
    fn take_turn(&mut self, work: u64, deadline: Instant) -> Progress {
        self.advance(work, deadline)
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

    fn pictures(&self) -> Vec<Picture> {
        self.pictures()
    }
}

struct Seat<'p> {
    engine: Engine,
    contender: Box<dyn Contender + 'p>,
    time: Duration,
    /// Why it has stopped.
    obstacle: Option<Obstacle>,
}

/// Calls `progress` between turns.
pub fn analyse(program: &Program, plan: &Plan, progress: &mut dyn FnMut(&Statistics)) -> Outcome {
    let mut seats = seats(program, plan);
    let mut work = FIRST_TURN;
    let conclusion = loop {
        let remaining = plan.time_limit.saturating_sub(cpu_time());
        if remaining.is_zero() || seats.iter().all(|seat| seat.obstacle.is_some()) {
            let reason =
                |seat: &Seat| (seat.engine, seat.obstacle.clone().unwrap_or_else(|| seat.contender.obstacle()));
            break Conclusion::Unknown(seats.iter().map(reason).collect());
        }
        // The paths go first: they find the shortest counterexamples.
        let deadline = Instant::now() + remaining.min(Duration::from_secs(u32::MAX.into()));
        let mut running = seats.iter_mut().rev().filter(|seat| seat.obstacle.is_none());
        if let Some(conclusion) = running.find_map(|seat| seat.take_turn(work, deadline)) {
            break conclusion;
        }
        progress(&statistics(&seats));
        work = LONGEST_TURN.min(work + work / 2);
    };
    let ignored_fault = match conclusion {
        Conclusion::Proved(Proof::Fixpoint) => seats.first(),
        _ => seats.last().filter(|seat| seat.engine == Engine::Paths),
    };
    let ignored_fault = ignored_fault.and_then(|seat| seat.contender.ignored_fault());
    let pictures = seats.iter().filter(|_| plan.forest.draw).flat_map(|seat| seat.contender.pictures()).collect();
    Outcome { conclusion, statistics: statistics(&seats), ignored_fault, pictures }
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
        .map(|(engine, contender)| Seat { engine, contender, time: Duration::ZERO, obstacle: None })
        .collect()
}

impl Seat<'_> {
    fn take_turn(&mut self, work: u64, deadline: Instant) -> Option<Conclusion> {
        let start = Instant::now();
        // An engine that breaks an invariant is out, but the other may still answer.
        let progress =
            catch_unwind(AssertUnwindSafe(|| self.contender.take_turn(work, deadline))).unwrap_or_else(|panic| {
                let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
                Progress::GaveUp(Obstacle {
                    reason: StopReason::Internal(text.unwrap_or("a panic").to_owned()),
                    location: None,
                })
            });
        self.time += start.elapsed();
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
