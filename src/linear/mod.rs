//! Conjunctions of linear inequalities over the integers.
//!
//! Every operation errs on one side only: where a result would be large, it drops inequalities, so the system that it
//! gives has all the solutions that it should and perhaps more.

mod aliases;
mod chance;
mod definitions;
mod direction;
mod form;
mod hull;
mod simplex;
mod system;
#[cfg(test)]
mod tests;

pub use chance::Pace;
pub use form::{Form, Variable};
pub use hull::Hull;
pub use simplex::{Point, Simplex};
pub use system::System;
