//! A state of the machine together with the part of its heap that is still summarised.

use std::rc::Rc;

use smallvec::SmallVec;

use crate::forest::{Comparisons, Heap, NodeId, Selector, Space};
use crate::id::{Id, IdVec};
use crate::ir::{FunctionId, Pc, Register};
use crate::semantics::{Extras, ObjectId, Place, State, Value};

/// All of a state that is not in its heap.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Control {
    /// Outermost first.
    pub frames: SmallVec<[(Pc, FunctionId); 4]>,
    pub extras: Extras,
}

impl Control {
    pub fn of(state: &State) -> Self {
        Self {
            frames: state.frames.iter().map(|frame| (frame.pc, frame.function)).collect(),
            extras: state.extras.clone(),
        }
    }
}

/// Where a node's open selectors are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    Frame(usize),
    Object(ObjectId),
    /// The border of a summarised call, vacant nodes, and halves of cells. Their edges are never opened.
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
    /// Whether it is in a summarised call. Its first frame is then a stub that only receives the result.
    pub is_in_call: bool,
    /// The marks of nodes that have become explicit, for their abstraction to take.
    pub marks: Vec<(Home, Selector)>,
    pub orders: Vec<(Home, Comparisons)>,
}

impl Path {
    pub fn explicit(state: State) -> Self {
        Self { state, summary: Rc::default(), is_in_call: false, marks: Vec::new(), orders: Vec::new() }
    }
}

pub fn place(home: Home, selector: Selector) -> Option<Place> {
    match (home, selector.space) {
        (Home::Frame(frame), Space::Register) => {
            Some(Place::Register { frame, register: Register::from_index(selector.offset as usize) })
        }
        (Home::Object(object), Space::Memory) => {
            Some(Place::Field { object, offset: selector.offset, bytes: selector.bytes })
        }
        _ => None,
    }
}

pub fn value_at(state: &State, place: Place) -> Option<Value> {
    match place {
        Place::Register { frame, register } => Some(state.frames[frame].registers[register]),
        Place::Field { object, offset, bytes } => state.memory[object]
            .contents
            .field_from(offset)
            .filter(|field| (field.offset, field.bytes) == (offset, bytes))
            .map(|field| field.value),
        Place::Element { .. } => None,
    }
}
