//! Who runs when, under which limits.
//!
//! The engines take turns that start short and grow. A turn is measured in work, not in time, so with one job the same
//! input gives the same answer by the same path on every run that ends within its limits. With more jobs, a search
//! that lasts goes on in threads, which keep to the same shares of the work.

mod board;
mod seat;
mod threads;

use std::num::NonZeroUsize;
use std::thread::available_parallelism;
use std::time::Duration;

use self::board::{Board, Role};
use self::seat::{Legacy, Seat};
use crate::alarm::Alarm;
pub use crate::alarm::cpu_time;
use crate::ir::Program;
use crate::outcome::{Conclusion, Outcome, Proof, Statistics};
use crate::settings::{EngineChoice, ForestOptions, Rules};

/// Most answers come sooner than threads would pay for themselves.
pub const TIME_BEFORE_THREADS: Duration = Duration::from_millis(50);

/// A thread's stack and its allocator take address space, which a smaller limit cannot spare.
const MEMORY_FOR_THREADS: u64 = 1 << 30;

pub struct Plan {
    pub rules: Rules,
    pub engine: EngineChoice,
    /// `None` for as many as the machine has cores, which only a long analysis takes the time to ask.
    pub jobs: Option<NonZeroUsize>,
    pub forest: ForestOptions,
    /// The CPU time of this process at which to give up.
    pub time_limit: Duration,
    pub memory_limit: Option<u64>,
    /// Whether the process is about to end, which frees the engines' memory much faster than destructors would.
    pub ends_process: bool,
}

/// Calls `progress` between turns.
pub fn analyse(program: &Program, plan: &Plan, progress: &mut dyn FnMut(&Statistics)) -> Outcome {
    let roles: &[Role] = match plan.engine {
        EngineChoice::Auto => &[Role::Forest, Role::Paths],
        EngineChoice::Forest => &[Role::Forest],
        EngineChoice::Paths => &[Role::Paths],
    };
    let (alarm, mut board) = (Alarm::at(plan.time_limit), Board::new(roles));
    let mut seats: Vec<_> = roles.iter().map(|&role| Seat::new(role, program, plan, &alarm)).collect();
    let may_use_threads = plan.memory_limit.is_none_or(|bytes| bytes >= MEMORY_FOR_THREADS);
    let mut threads_due = may_use_threads.then(|| cpu_time() + TIME_BEFORE_THREADS);
    let mut legacies = Vec::new();
    while let Some(role) = board.next().filter(|_| !alarm.has_rung()) {
        // A single run has nearly all the time anyway, and allocates faster while there is only one thread.
        if board.is_open(Role::Paths)
            && board.has_forked()
            && threads_due.take_if(|due| cpu_time() >= *due).is_some()
            && let Some(jobs @ 2..) = plan.jobs.or_else(|| available_parallelism().ok()).map(NonZeroUsize::get)
        {
            legacies = threads::run(program, plan, jobs, &alarm, &mut board, &mut seats, progress);
            continue;
        }
        let seat = seats.iter_mut().find(|seat| seat.role == role).expect("each role on the board has a seat");
        let turn = seat.take_turn(board.allowance(role, 4));
        board.record(role, turn);
        progress(&board.statistics());
    }
    legacies.extend(seats.into_iter().map(|seat| seat.leave(plan)));
    legacies.sort_by_key(|legacy| legacy.role);
    outcome(board, legacies)
}

fn outcome(mut board: Board, legacies: Vec<Legacy>) -> Outcome {
    let conclusion = board.conclusion.take().unwrap_or_else(|| {
        let engines = legacies.iter().filter(|legacy| legacy.role != Role::Scouts);
        let obstacle = |legacy: &Legacy| board.obstacle(legacy.role).unwrap_or(&legacy.obstacle).clone();
        Conclusion::Unknown(engines.map(|legacy| (legacy.role.engine(), obstacle(legacy))).collect())
    });
    let observer = if matches!(conclusion, Conclusion::Proved(Proof::Fixpoint)) { Role::Forest } else { Role::Paths };
    let observer = legacies.iter().find(|legacy| legacy.role == observer);
    Outcome {
        conclusion,
        statistics: board.statistics(),
        ignored_fault: observer.and_then(|legacy| legacy.ignored_fault),
        observations: observer.map(|legacy| legacy.observations.clone()).unwrap_or_default(),
        pictures: legacies.into_iter().flat_map(|legacy| legacy.pictures).collect(),
    }
}
