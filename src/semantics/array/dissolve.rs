//! Giving an array up, for what can only treat it as bytes or is about to destroy it.

use std::ops::Range;

use super::{Array, ArrayId, Content, Elements, Holding};
use crate::semantics::contents::{Field, Fill};
use crate::semantics::event::{Action, Attempt, Event, Violation};
use crate::semantics::machine::Machine;
use crate::semantics::state::{State, Topic};
use crate::semantics::step::Step;
use crate::semantics::value::{ObjectId, Value};

impl Machine<'_> {
    /// Takes an array of numbers away, and leaves its bytes unknown.
    pub fn forget_array(&mut self, state: &mut State, id: ArrayId) {
        Step { machine: self, state }.take(id);
    }
}

impl Step<'_, '_> {
    /// Dissolves the arrays that overlap a range. Numbers at known places stay, and all else becomes unknown.
    pub fn dissolve_arrays(&mut self, object: ObjectId, range: Range<u64>) -> Attempt {
        let arrays = self.state.memory.arrays_of(object);
        let touched: Vec<ArrayId> = arrays.filter(|&id| self.state.memory[id].region.overlaps(&range)).collect();
        if touched.iter().any(|&id| self.state.memory[id].region.elements != Elements::Numbers) {
            self.hand_over(object)?;
        }
        for &id in &touched {
            (0..self.state.memory[id].segments.len()).try_for_each(|index| self.discard_segment(id, index))?;
        }
        for &id in touched.iter().rev() {
            self.once(Topic::Dissolved(object), |_| Value::Uninit);
            let array = self.take(id);
            for (index, segment) in array.segments.iter().enumerate() {
                let (Value::Int(offset), contents) = (segment.from, &mut self.state.memory[object].contents) else {
                    continue;
                };
                match (&segment.content, array.bound(index + 1)) {
                    (&Content::Number(value), _) => {
                        contents.set(Field { offset, bytes: array.region.stride as u8, value })
                    }
                    (Content::Numbers(values), Value::Int(end)) if values.as_constant() == Some(0) => {
                        contents.background.paint(offset..end, Fill::Byte(0));
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }

    /// Fails if a block may be lost with a segment. An explicit element shows that by becoming unreachable.
    pub(super) fn discard_segment(&mut self, id: ArrayId, index: usize) -> Attempt {
        let owns = matches!(self.state.memory[id].segments[index].content, Content::Trees(_, Holding::Blocks));
        if owns && self.machine.tracks_blocks() && !self.is_empty(id, index)? {
            let (kind, pointer) = (self.machine.kind_of_leak(), Value::Uninit);
            return Err(Event::Violation(Violation { kind, action: Action::Lose, pointer }));
        }
        Ok(())
    }

    pub(super) fn take(&mut self, id: ArrayId) -> Array {
        let mut arrays = std::mem::take(&mut self.state.memory[id.object].arrays).into_vec();
        let array = arrays.remove(id.index.into());
        self.state.memory[id.object].arrays = arrays.into();
        array
    }
}
