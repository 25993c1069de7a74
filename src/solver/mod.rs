//! Bit-vector terms, and what a path knows about them.
//!
//! [`Constraints`] answer most questions from intervals alone, soundly but not always. [`Solver`] answers the rest
//! exactly. It tries to find a cycle of comparisons, to repair the last model and to reason over the integers, and only
//! then calls a SAT solver.

mod blast;
mod bounds;
mod check;
mod constraints;
mod integers;
mod model;
mod order;
mod ranges;
mod simplify;
mod substitute;
mod terms;
#[cfg(test)]
mod tests;
mod transfer;
pub mod word;

pub use check::{Effort, Feasibility, Solver};
pub use constraints::Constraints;
pub use ranges::Ranges;
pub use terms::{Node, TermId, Terms};
