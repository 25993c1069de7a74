//! Weald verifies C programs that manipulate the heap.

mod automata;
mod forest;
mod frontend;
mod id;
mod interner;
mod ir;
mod outcome;
mod paths;
mod portfolio;
mod prover;
mod replay;
mod semantics;
mod settings;
mod solver;
mod source;
