//! Bit-vector terms, and what a path knows about them.
//!
//! [`Constraints`] answer most questions from intervals alone, soundly but not always. [`Solver`] answers the rest
//! exactly, and calls a SAT solver only when it can neither repair the last model nor find a cycle of comparisons.

mod blast;
mod bounds;
mod check;
mod constraints;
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
