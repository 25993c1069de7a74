//! Segments that mirror another array, as when two arrays hold the same strings.
//!
//! Each scalar of such an element equals that of the element at the same offset in the original. A read goes to the
//! original. Before either side is written, the mirror gets that element for itself, and before the original is given
//! up, the mirror takes over its segments. No array is both a mirror and an original.

use super::{ArrayId, Content, Elements, Region};
use crate::semantics::access::Span;
use crate::semantics::contents::{Field, Fill};
use crate::semantics::event::Attempt;
use crate::semantics::machine::Machine;
use crate::semantics::memory::{Memory, ObjectKind};
use crate::semantics::state::State;
use crate::semantics::step::Step;
use crate::semantics::value::{ObjectId, Value};

impl Memory {
    /// The arrays with a segment that mirrors an object.
    pub fn mirrors_of(&self, original: ObjectId) -> Vec<ArrayId> {
        let arrays = self.iter().flat_map(|(object, _)| self.arrays_of(object));
        arrays.filter(|&id| self[id].segments.iter().any(|it| it.content == Content::Mirror(original))).collect()
    }

    /// The array of an object that a mirror refers to.
    fn original_of(&self, mirror: ArrayId, object: ObjectId) -> Option<ArrayId> {
        let like = |id: ArrayId| Region { bytes: None, ..self[id].region };
        self.get(object)?;
        self.arrays_of(object).find(|&id| like(id) == like(mirror))
    }
}

impl Machine<'_> {
    pub fn may_mirror(&self, state: &State, mirror: ArrayId, original: ArrayId) -> bool {
        let memory = &state.memory;
        let mut segments = memory[original.object].arrays.iter().flat_map(|array| &array.segments);
        mirror.object != original.object
            && [mirror, original].iter().all(|id| memory[id.object].kind != ObjectKind::Element)
            && memory.original_of(mirror, original.object) == Some(original)
            && self.scalars_of(memory[mirror].region).is_some()
            && !segments.any(|segment| matches!(segment.content, Content::Mirror(_)))
            && memory.mirrors_of(mirror.object).is_empty()
    }

    /// Whether each scalar is known to be the same in two elements.
    pub fn are_equal(&self, state: &State, region: Region, elements: [ObjectId; 2]) -> bool {
        let is_equal = |(offset, bytes): (u64, u8)| {
            let [one, other] = elements.map(|element| match state.memory[element].contents.field_from(offset) {
                Some(field) if (field.offset, field.bytes) == (offset, bytes) => Some(field.value),
                _ => state.memory.peek(Value::start_of(element), offset as i64, bytes),
            });
            one == other && !matches!(one, None | Some(Value::Uninit | Value::Dangling | Value::Hidden(_)))
        };
        self.scalars_of(region).is_some_and(|scalars| scalars.into_iter().all(is_equal))
    }

    /// The offsets and sizes of an element's scalars, if it has nothing else but padding.
    fn scalars_of(&self, region: Region) -> Option<Vec<(u64, u8)>> {
        match region.elements {
            Elements::Numbers => None,
            Elements::Objects(None) => Some(vec![(0, self.program.data_model.pointer_bytes())]),
            Elements::Objects(Some(id)) => {
                let layout = &self.program.layouts[id];
                layout.is_complete.then(|| layout.scalars.iter().map(|it| (it.offset, it.bytes)).collect())
            }
        }
    }
}

impl Step<'_, '_> {
    /// The original of a mirror's element, or a copy of it if it is about to be written.
    pub(super) fn mirrored_element(&mut self, id: ArrayId, segment: usize, is_written: bool) -> Attempt<ObjectId> {
        let (region, offset) = (self.state.memory[id].region, self.state.memory[id].bound(segment));
        let Content::Mirror(object) = self.state.memory[id].segments[segment].content else {
            unreachable!("the segment is a mirror")
        };
        let whole = Span { object, offset, length: Value::Int(region.stride), is_written: false };
        let original = match self.state.memory.original_of(id, object) {
            Some(array) => self.within_element(array, whole)?.map(|inner| inner.object),
            None => None,
        };
        if let Some(original) = original.filter(|_| !is_written) {
            return Ok(original);
        }
        let mut fields = Vec::new();
        if let Some(original) = original {
            for (offset, bytes) in self.machine.scalars_of(region).unwrap_or_default() {
                fields.push(Field { offset, bytes, value: self.read(original, offset, bytes, true)? });
            }
        }
        let copy = self.new_element(region, if original.is_some() { Fill::Uninit } else { Fill::Foreign });
        fields.into_iter().for_each(|field| self.state.memory[copy].contents.set(field));
        self.state.memory[id].segments[segment].content = Content::Object(copy);
        Ok(copy)
    }

    /// Makes sure that no segment mirrors a span that is about to be written.
    pub fn detach_mirrors(&mut self, span: Span) -> Attempt {
        if self.state.memory[span.object].arrays.iter().all(|array| array.region.elements == Elements::Numbers) {
            return Ok(());
        }
        let end = self.shifted(span.offset, Value::Int(0), span.length);
        for id in self.state.memory.mirrors_of(span.object) {
            for index in (0..self.state.memory[id].segments.len()).rev() {
                let array = &self.state.memory[id];
                let (from, to) = (array.bound(index), array.bound(index + 1));
                if array.segments[index].content != Content::Mirror(span.object)
                    || !self.precedes(span.object, span.offset, to)?
                    || !self.precedes(span.object, from, end)?
                {
                    continue;
                }
                if self.within_element(id, Span { object: id.object, ..span })?.is_none() {
                    self.take_over(id, span.object)?;
                }
                break;
            }
        }
        Ok(())
    }

    /// Moves to the mirrors of an object what they mirror.
    pub(super) fn hand_over(&mut self, original: ObjectId) -> Attempt {
        self.state.memory.mirrors_of(original).into_iter().try_for_each(|id| self.take_over(id, original))
    }

    pub(super) fn take_over(&mut self, id: ArrayId, original: ObjectId) -> Attempt {
        let next =
            |step: &Self| step.state.memory[id].segments.iter().position(|it| it.content == Content::Mirror(original));
        while let Some(index) = next(self) {
            let (offset, end) = (self.state.memory[id].bound(index), self.state.memory[id].bound(index + 1));
            match self.state.memory.original_of(id, original) {
                Some(array) if !self.is_empty(id, index)? && self.is_at_most(end, self.state.memory[array].end)? => {
                    let length = self.shifted(end, offset, Value::Int(0));
                    let moved = self.cut_around(array, Span { object: original, offset, length, is_written: false })?;
                    self.open_elements(array, moved.clone())?;
                    let mut pieces: Vec<_> = moved.map(|piece| self.move_segment(array, piece)).collect();
                    pieces[0].from = offset;
                    self.state.memory[id].segments.splice(index..=index, pieces);
                }
                _ => self.state.memory[id].segments[index].content = Content::Fill(Fill::Foreign),
            }
        }
        Ok(())
    }

    /// For a block that has moved with all its elements.
    pub(super) fn redirect_mirrors(&mut self, old: ObjectId, new: ObjectId) {
        for id in self.state.memory.mirrors_of(old) {
            let segments = self.state.memory[id].segments.iter_mut();
            segments.filter(|it| it.content == Content::Mirror(old)).for_each(|it| it.content = Content::Mirror(new));
        }
    }
}
