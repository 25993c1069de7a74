//! Weald proves C programs that manipulate the heap memory safe, or finds a run on which they are not.
//!
//! [`verify`] takes a [`Task`] and returns a [`Report`]:
//!
//! ```
//! use weald::{Task, Verdict, ViolationKind};
//!
//! let report = weald::verify(&Task::new("examples/use-after-free.c"))?;
//! assert_eq!(report.verdict(), Verdict::False(ViolationKind::Deref));
//! assert!(report.to_string().contains("the block is freed here"));
//! # Ok::<(), weald::InputError>(())
//! ```

mod alarm;
mod automata;
mod command;
mod forest;
mod frontend;
mod id;
mod interner;
mod ir;
mod linear;
mod outcome;
mod paths;
mod portfolio;
mod prover;
mod replay;
mod report;
mod semantics;
mod settings;
mod solver;
mod source;
mod task;
mod verification;
mod witness;

// For `main.rs` alone.
#[doc(hidden)]
pub use command::run_command_line;
pub use outcome::ViolationKind;
pub use report::{Report, Verdict};
pub use settings::{DataModel, Property};
pub use source::InputError;
pub use task::Task;

/// Verifies a task in this process, and writes no file.
///
/// The engines keep to the task's limits by themselves, counting the CPU time of all threads. Unlike the `weald`
/// command, this function has no supervisor to enforce them.
///
/// # Errors
///
/// If the program cannot be read, or is not valid C.
pub fn verify(task: &Task) -> Result<Report, InputError> {
    verification::on_large_stack(|| {
        let mut verification = verification::Verification::run(task, &mut |_| {})?;
        Ok(Report::new(task, &mut verification, false))
    })
}
