//! What the searches of one program share, and why a search stops early.

use rustc_hash::FxHashSet;

use super::facts::Predicates;
use super::kinds::Kinds;
use crate::forest::{Forest, KindId, Setback};
use crate::outcome::{StopReason, ViolationKind};
use crate::semantics::{Machine, State};
use crate::solver::Solver;
use crate::source::Location;

pub struct Domain<'p> {
    pub machine: Machine<'p>,
    /// The state at the start of the program.
    pub initial: State,
    pub forest: Forest,
    pub kinds: Kinds,
    pub predicates: Predicates,
    pub solver: Solver,
    /// The most integers that a block keeps outside the fields of its type.
    pub loose_integers: usize,
    /// The kinds of block that summarised calls are known to look into although their callers hold them.
    pub shared_kinds: FxHashSet<KindId>,
}

/// Why a search cannot become a proof.
pub enum Failure {
    Suspected(Suspicion),
    /// The search has learnt something that it should have known from the start.
    Restart,
    Unbounded,
}

pub struct Suspicion {
    /// A violation, or an obstacle that an imprecise state may have run into.
    pub finding: Result<ViolationKind, StopReason>,
    pub location: Option<Location>,
    pub branches: Vec<bool>,
    /// The kinds of the cells that the path had in hand.
    pub involved: Vec<KindId>,
}

impl From<Setback> for Failure {
    fn from(setback: Setback) -> Self {
        match setback {
            Setback::Unbounded => Self::Unbounded,
            Setback::Reversed => Self::Restart,
        }
    }
}
