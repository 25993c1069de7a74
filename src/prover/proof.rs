//! What a finished search hands over: the invariant of each loop head, and the summary of each call.
//!
//! The boxes that its heaps use are those of the forest.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::bridge::Control;
use super::data::Stored;
use crate::forest::{Heap, Place};
use crate::id::{IdVec, id_type};

id_type! {
    /// A summarised call with one abstract heap at its start.
    ContextId
}
id_type!(InvariantId);

/// A place at which states are stored.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    /// The summarised call that it is in. The first frame is then a stub that only receives the result.
    pub context: Option<ContextId>,
    pub control: Control,
    /// Whether the last frame has just been entered, by a call that is to be summarised.
    pub awaits_summary: bool,
}

impl Point {
    /// The same in every context.
    pub fn place(&self) -> Place {
        Place(FxBuildHasher.hash_one(&self.control.frames))
    }

    /// Whether a summarised call has returned here.
    pub fn is_exit(&self) -> bool {
        self.context.is_some() && self.control.frames.len() == 1
    }
}

/// A set of states. Those of one point together hold every state that gets there.
pub struct Invariant {
    pub point: Point,
    pub heap: Heap,
    pub data: Stored,
    /// If it awaits a summary, the contexts that cover its call.
    pub callees: Vec<ContextId>,
}

#[derive(Default)]
pub struct Proof {
    pub invariants: IdVec<InvariantId, Invariant>,
}
