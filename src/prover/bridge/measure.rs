//! The integers that a fact can be about, and where to find them in a state.

use super::kinds;
use super::path::{Home, place, value_at};
use crate::forest::Selector;
use crate::id::Id;
use crate::ir::{Bits, FunctionId, GlobalId, LocalId};
use crate::semantics::{Fill, Machine, ObjectId, Place, State, Value};
use crate::solver::{Ranges, TermId};

/// An integer that belongs to a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Measure {
    Value(Selector),
    /// Of the pointer there.
    Offset(Selector),
    /// Of the block that the pointer there leads to.
    SizeBehind(Selector),
    OwnSize,
}

/// A variable's node, named so that it can be found again in any state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Anchor {
    Frame(FunctionId),
    Local(FunctionId, LocalId),
    Global(GlobalId),
}

pub enum Reading {
    Is(TermId),
    /// This must be opened first.
    Hidden(Place),
    Absent,
}

impl Reading {
    pub fn term(self) -> Option<TermId> {
        if let Self::Is(term) = self { Some(term) } else { None }
    }
}

impl Anchor {
    /// In the innermost frame of its function.
    pub fn home(self, state: &State) -> Option<Home> {
        let frame = |function| state.frames.iter().rposition(|frame| frame.function == function);
        match self {
            Self::Frame(function) => frame(function).map(Home::Frame),
            Self::Local(function, local) => state.frames[frame(function)?].locals[local].map(Home::Object),
            Self::Global(global) => Some(Home::Object(ObjectId::of_global(global))),
        }
    }
}

pub fn anchor_at(machine: &Machine, state: &State, home: Home) -> Option<Anchor> {
    match home {
        Home::Frame(index) => Some(Anchor::Frame(state.frames[index].function)),
        Home::Object(object) if object.index() < machine.program.globals.len() => {
            Some(Anchor::Global(GlobalId(object.0)))
        }
        Home::Object(object) => state.frames.iter().find_map(|frame| {
            let (local, _) = frame.locals.enumerate().find(|(_, known)| **known == Some(object))?;
            Some(Anchor::Local(frame.function, local))
        }),
        Home::Nowhere => None,
    }
}

/// Gives an uninitialised place its arbitrary value, so that all facts about it speak of the same one.
pub fn read(machine: &mut Machine, state: &mut State, home: Home, measure: Measure) -> Reading {
    let pointer_bits = machine.pointer_bits();
    let (number, bits) = match (measure, home) {
        (Measure::OwnSize, Home::Object(object)) => (state.memory[object].size, pointer_bits),
        (Measure::OwnSize, _) => return Reading::Absent,
        (Measure::Value(selector) | Measure::Offset(selector) | Measure::SizeBehind(selector), _) => {
            let Some((place, bits)) =
                place(home, selector).and_then(|place| Some((place, width(machine, state, place)?)))
            else {
                return Reading::Absent;
            };
            match (measure, content(state, place)) {
                (_, Some(Value::Hidden(_))) => return Reading::Hidden(place),
                (Measure::Value(_), Some(Value::Uninit)) => {
                    let symbol = state.constraints.fresh(&mut machine.terms, Ranges::full(bits));
                    state.fill(place, Value::Term(symbol));
                    return Reading::Is(symbol);
                }
                (Measure::Value(_), Some(value)) => (value, bits),
                (Measure::Offset(_), Some(Value::Indexed { offset, .. })) => return Reading::Is(offset),
                (Measure::Offset(_), Some(Value::Pointer { offset, .. })) => (Value::Int(offset as u64), bits),
                (Measure::SizeBehind(_), Some(pointer)) => match pointer.object().map(|object| &state.memory[object]) {
                    Some(block) if block.is_alive() => (block.size, pointer_bits),
                    _ => return Reading::Absent,
                },
                _ => return Reading::Absent,
            }
        }
    };
    match number {
        Value::Int(constant) => Reading::Is(machine.terms.constant(bits, constant.into())),
        Value::Term(term) => Reading::Is(term),
        _ => Reading::Absent,
    }
}

/// `None` for a register that is dead.
fn width(machine: &Machine, state: &State, place: Place) -> Option<Bits> {
    match place {
        Place::Field { bytes, .. } => Some(bytes * 8),
        Place::Element { .. } => None,
        Place::Register { frame: index, register } => {
            let frame = &state.frames[index];
            let needed = machine.flows.of(frame.function).needed(frame.pc, index + 1 < state.frames.len());
            needed.contains(register).then(|| machine.program.body(frame.function).registers[register].bits)
        }
    }
}

/// The measures of a node that are not constant, with their values.
pub fn unknown_measures(machine: &mut Machine, state: &mut State, home: Home) -> Vec<(Measure, TermId)> {
    let places: Vec<(Selector, Value)> = match home {
        Home::Frame(index) => {
            state.frames[index].registers.enumerate().map(|(id, &value)| (kinds::register(id), value)).collect()
        }
        Home::Object(object) => {
            let fields = state.memory[object].contents.variable_fields();
            fields.map(|field| (kinds::field(field.offset, field.bytes), field.value)).collect()
        }
        Home::Nowhere => Vec::new(),
    };
    let mut measures = vec![Measure::OwnSize];
    for (selector, value) in places {
        match value {
            Value::Term(_) => measures.push(Measure::Value(selector)),
            Value::Pointer { object, .. } | Value::Indexed { object, .. } => {
                measures.push(Measure::Offset(selector));
                // Assuming a fact about the next cell of a list would open the whole list.
                if !matches!(home, Home::Object(own) if state.memory[own].layout == state.memory[object].layout) {
                    measures.push(Measure::SizeBehind(selector));
                }
            }
            _ => {}
        }
    }
    let mut unknown: Vec<_> = measures
        .into_iter()
        .filter_map(|measure| Some((measure, read(machine, state, home, measure).term()?)))
        .collect();
    unknown.retain(|&(_, term)| machine.terms.as_constant(term).is_none());
    unknown
}

/// What a place holds, also if it has never been written.
pub fn content(state: &State, place: Place) -> Option<Value> {
    value_at(state, place).or_else(|| {
        let Place::Field { object, offset, bytes } = place else { return None };
        let (object, range) = (&state.memory[object], offset..offset + u64::from(bytes));
        let is_inside = object.is_alive() && matches!(object.size, Value::Int(size) if range.end <= size);
        match &object.contents.gaps(range.clone())[..] {
            [(gap, Fill::Uninit)] if is_inside && *gap == range => Some(Value::Uninit),
            [(gap, Fill::Byte(0))] if is_inside && *gap == range => Some(Value::Int(0)),
            _ => None,
        }
    })
}
