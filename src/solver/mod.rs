//! Bit-vector terms, and what a path knows about them.

mod ranges;
pub mod word;

pub use ranges::Ranges;
