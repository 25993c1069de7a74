//! The automata.
