//! The semantics.
