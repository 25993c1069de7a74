//! A state of the machine together with the part of its heap that is still summarised.

use std::rc::Rc;

use super::facts::PredicateId;
use super::points::ContextId;
use super::relations::Relations;
use super::trace::TraceId;
use crate::forest::{Heap, NodeId};
use crate::id::IdVec;
use crate::semantics::{ObjectId, State};
use crate::solver::TermId;

/// Where a node's open selectors are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    Frame(usize),
    Object(ObjectId),
    /// The border of a summarised call, and vacant nodes. Their edges are never opened.
    Nowhere,
}

/// The edges that the machine sees as [`crate::semantics::Value::Hidden`], which carries their node's number.
#[derive(Clone, Default)]
pub struct Summary {
    pub heap: Heap,
    pub homes: IdVec<NodeId, Home>,
}

#[derive(Clone)]
pub struct Path {
    pub state: State,
    pub summary: Rc<Summary>,
    /// The summarised call that the path is in. Its first frame is then a stub that only receives the result.
    pub context: Option<ContextId>,
    /// The branches taken before those in the state.
    pub trace: Option<TraceId>,
    /// The number of frames at the last event.
    pub depth: usize,
    /// How many more loop heads it may pass without being stored. Forking takes this away.
    pub free_laps: u32,
    /// Whether it is at a loop head, a join or a call that has not been dealt with.
    pub arrived: bool,
    /// The facts of nodes that have become explicit, which are yet to be assumed.
    pub facts: Vec<(Home, PredicateId)>,
    /// The values of variables that the marks of summarised cells refer to.
    pub anchors: Rc<[(PredicateId, TermId)]>,
    pub relations: Relations,
}

impl Path {
    pub fn new(state: State, summary: Summary, context: Option<ContextId>) -> Self {
        let (depth, summary) = (state.frames.len(), Rc::new(summary));
        Self {
            state,
            summary,
            context,
            trace: None,
            depth,
            free_laps: 0,
            arrived: false,
            facts: Vec::new(),
            anchors: Rc::default(),
            relations: Relations::Ignored,
        }
    }
}
