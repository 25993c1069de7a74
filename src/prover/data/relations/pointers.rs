//! Pointers into the middle of a block. One that may have left its block holds nothing, and calls for an audit after each
//! statement.

use super::{Known, Relations};
use crate::prover::bridge::{Bridge, Path};
use crate::semantics::{ObjectId, State, Value};

impl Relations {
    /// Tells a path's constraints of the pointers that only the relations know to be within their blocks.
    pub fn confine_pointers(&mut self, bridge: &mut Bridge, path: &mut Path, known: &mut Known) {
        for (object, offset) in displaced(bridge, &path.state, true) {
            let (block, Value::Term(term)) = (&path.state.memory[object], offset) else { continue };
            let (size, pointer) = (block.size, Value::Indexed { object, offset: term });
            if block.is_allocated()
                && let Err(is_within) = bridge.machine.is_in_bounds(&mut path.state, pointer)
                && self.orders(bridge, path, known, [offset, size])
            {
                _ = path.state.constraints.assume(&bridge.machine.terms, is_within, true);
            }
        }
    }
}

/// Their objects and offsets. A variable that is not read again may still hold a block.
pub fn displaced(bridge: &Bridge, state: &State, with_dead: bool) -> Vec<(ObjectId, Value)> {
    let registers = (1..).zip(&state.frames).flat_map(|(depth, frame)| {
        let needed = bridge.machine.flows.of(frame.function).needed(frame.pc, depth < state.frames.len());
        frame.registers.enumerate().filter(move |(id, _)| with_dead || needed.contains(*id)).map(|(_, &value)| value)
    });
    let fields = state.memory.iter().flat_map(|(_, object)| object.contents.variable_fields()).map(|it| it.value);
    let displaced = |value| match value {
        Value::Pointer { object, offset: offset @ 1.. } => Some((object, Value::Int(offset as u64))),
        Value::Indexed { object, offset } => Some((object, Value::Term(offset))),
        _ => None,
    };
    registers.chain(fields).filter_map(displaced).filter(|it| state.memory.get(it.0).is_some()).collect()
}
