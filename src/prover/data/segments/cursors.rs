//! Segments of pointers into one other array, such as the words of a line. All that is kept of their offsets is that
//! none lies beyond the last terminator there, or else beyond the end.

use crate::prover::bridge::{Bridge, Path};
use crate::prover::data::relations::{Known, Relations};
use crate::semantics::{Content, Count, Fill, ObjectId, ObjectKind, Segment, State, Value};

/// Makes a segment of cursors of each explicit pointer into a variable, or into the same array as its neighbour.
pub fn make(bridge: &mut Bridge, path: &mut Path, relations: &mut Relations, known: &mut Known) {
    let memory = &path.state.memory;
    for id in Vec::from_iter(memory.iter().flat_map(|(object, _)| memory.arrays_of(object))) {
        let segments = path.state.memory[id].segments.iter();
        let cursors: Vec<_> = segments.map(|it| bridge.machine.cursor(&path.state, &it.content)).collect();
        for (index, (object, offset)) in cursors.iter().enumerate().filter_map(|(index, it)| Some((index, (*it)?))) {
            let kind = path.state.memory[object].kind;
            // A tree can have that as a leaf.
            if kind == ObjectKind::Literal && offset == Value::Int(0) {
                continue;
            }
            let is_variable = object.as_global(bridge.machine.program).is_some() || kind == ObjectKind::Stack;
            let neighbours = [index.wrapping_sub(1), index + 1].map(|other| cursors.get(other).copied().flatten());
            let is_one = matches!(path.state.memory[id].segments[index].content, Content::Cursors { .. });
            if is_one || is_variable || neighbours.iter().flatten().any(|other| other.0 == object) {
                let limits = limits(bridge, &path.state, object);
                let found = limits.iter().position(|&limit| relations.orders(bridge, path, known, [offset, limit]));
                // A pointer that the terminator no longer bounds is left over from an earlier string.
                let is_stale = is_one && found != Some(0);
                path.state.memory[id].segments[index].content = match found {
                    _ if is_stale => Content::Fill(Fill::Foreign),
                    Some(found) => Content::Cursors { object, limit: limits[found] },
                    None => Content::Cursors { object, limit: offset },
                };
            }
        }
    }
}

/// The offset of the last zero, if there is one, and the size.
fn limits(bridge: &mut Bridge, state: &State, object: ObjectId) -> Vec<Value> {
    let mut limits = Vec::new();
    for array in &state.memory[object].arrays {
        let is_zero = |segment: &Segment| {
            segment.count != Count::Any
                && bridge.numbers(state, array, &segment.content).is_some_and(|values| values.as_constant() == Some(0))
        };
        let last = array.segments.iter().rposition(is_zero);
        limits.extend(last.map(|last| bridge.machine.offset_before(array.bound(last + 1), 1)));
    }
    limits.push(state.memory[object].size);
    limits
}
