//! The way from a task to what the engines found: read, translate, analyse.

use std::time::{Duration, Instant};

use crate::ir::Program;
use crate::outcome::{Outcome, Statistics};
use crate::source::{self, InputError};
use crate::task::Task;
use crate::{frontend, portfolio};

/// The stack that the front end needs for the deepest nesting that it accepts.
pub const STACK_BYTES: usize = 256 << 20;

pub struct Verification {
    /// The program's file as it is on disk.
    pub bytes: Vec<u8>,
    pub program: Program,
    /// Spent on reading and translating the program.
    pub frontend_time: Duration,
    pub outcome: Outcome,
}

impl Verification {
    /// Needs a stack of [`STACK_BYTES`].
    pub fn run(task: &Task, progress: &mut dyn FnMut(&Statistics)) -> Result<Self, InputError> {
        let plan = portfolio::Plan {
            rules: task.rules(),
            engine: task.engine,
            jobs: task.jobs,
            forest: task.forest,
            time_limit: portfolio::cpu_time().saturating_add(task.time_limit),
            memory_limit: task.memory_limit,
            ends_process: task.ends_process,
        };
        let options = frontend::Options {
            data_model: task.data_model,
            entry: task.entry.clone(),
            include_dirs: task.include_dirs.clone(),
            defines: task.defines.clone(),
        };
        let start = Instant::now();
        let bytes = source::read(&task.program)?;
        let program = frontend::translate(&task.program, &bytes, &options)?;
        let frontend_time = start.elapsed();
        let outcome = portfolio::analyse(&program, &plan, progress);
        Ok(Self { bytes, program, frontend_time, outcome })
    }
}

/// Does `work` on a thread with a stack of [`STACK_BYTES`].
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        thread.expect("room for the analysis's stack").join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
