//! The way from a task to what the engines found: read, translate, analyse.

use std::time::{Duration, Instant};

use crate::ir::Program;
use crate::outcome::{Outcome, Statistics};
use crate::settings::Property;
use crate::source::InputError;
use crate::task::Task;
use crate::{frontend, portfolio};

/// The stack that the front end needs for the deepest nesting that it accepts.
pub const STACK_BYTES: usize = 256 << 20;

pub struct Verification {
    /// Each of the task's units as it is on disk. Its index is its `FileId`.
    pub contents: Vec<Vec<u8>>,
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
        let start = Instant::now();
        let (program, contents) = translate_with_contents(task)?;
        let frontend_time = start.elapsed();
        let outcome = portfolio::analyse(&program, &plan, progress);
        Ok(Self { contents, program, frontend_time, outcome })
    }
}

#[cfg(test)]
pub fn translate(task: &Task) -> Result<Program, InputError> {
    translate_with_contents(task).map(|(program, _)| program)
}

fn translate_with_contents(task: &Task) -> Result<(Program, Vec<Vec<u8>>), InputError> {
    let error_function = match &task.property {
        Property::UnreachCall { error_function } => Some(error_function.as_str()),
        _ => None,
    };
    let origin = task.database.as_ref().map_or(&task.program, |database| &database.path);
    let (units, data_model) = (&task.units(), task.data_model);
    frontend::build(&frontend::Request { origin, units, data_model, entry: &task.entry, error_function })
}

/// Does `work` on a thread with a stack of [`STACK_BYTES`].
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        thread.expect("room for the analysis's stack").join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
