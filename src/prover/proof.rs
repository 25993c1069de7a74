//! What a finished search hands over: the invariant of each loop head, and the summary of each call.
//!
//! The boxes that its heaps use are those of the forest.

use super::bridge::Control;
use super::data::Stored;
use crate::forest::Heap;
use crate::id::{IdVec, id_type};
use crate::ir::{FunctionId, Pc};
use crate::semantics::Machine;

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
    /// Whether paths are stored here only because they are many.
    pub fn is_join(&self, machine: &Machine) -> bool {
        let is_plain = |&(pc, function): &(Pc, FunctionId)| pc != Pc(0) && !machine.flows.of(function).is_loop_head(pc);
        !self.awaits_summary && !self.is_exit() && self.control.frames.last().is_some_and(is_plain)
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
