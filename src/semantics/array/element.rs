//! Accesses to one element, which becomes a segment of its own.

use super::{ArrayId, Content, Count, Elements, Region, Segment};
use crate::semantics::access::Span;
use crate::semantics::contents::{Field, Fill};
use crate::semantics::event::{Attempt, Event, Intent, Place};
use crate::semantics::machine::Machine;
use crate::semantics::memory::ObjectKind;
use crate::semantics::state::State;
use crate::semantics::step::Step;
use crate::semantics::value::{ObjectId, Value};
use crate::solver::{Ranges, word};

impl Machine<'_> {
    /// The array that all elements point into and a limit to their offsets, if they are no more than such pointers.
    pub fn cursor(&self, state: &State, content: &Content) -> Option<(ObjectId, Value)> {
        let (element, bytes) = match *content {
            Content::Cursors { object, limit } => return Some((object, limit)),
            Content::Object(element) => (&state.memory[element], self.program.data_model.pointer_bytes()),
            _ => return None,
        };
        let field =
            element.contents.field_from(0).filter(|it| it.bytes == bytes && element.size == Value::Int(it.end()))?;
        let (object, offset) = match field.value {
            Value::Pointer { object, offset } => (object, Value::Int(offset.try_into().ok()?)),
            Value::Indexed { object, offset } => (object, Value::Term(offset)),
            _ => return None,
        };
        let target = &state.memory[object];
        (field.offset == 0 && target.is_alive() && !target.is_one_record(self.program)).then_some((object, offset))
    }

    /// An element as any of a segment with this fill is.
    pub fn new_element(&mut self, state: &mut State, region: Region, fill: Fill) -> ObjectId {
        Step { machine: self, state }.new_element(region, fill)
    }
}

impl Step<'_, '_> {
    /// The same bytes within the innermost element that holds them all, and the array in which they lie there.
    pub fn resolve(&mut self, mut span: Span, unit: u8, insists: bool) -> Attempt<(Span, Option<ArrayId>)> {
        if !self.machine.options.segments {
            return Ok((span, None));
        }
        loop {
            let Some(id) = self.array_at(span, unit, insists)? else { return Ok((span, None)) };
            let has_objects = self.state.memory[id].region.elements != Elements::Numbers;
            match if has_objects { self.within_element(id, span)? } else { None } {
                Some(inner) => span = inner,
                None => return Ok((span, Some(id))),
            }
        }
    }

    pub(super) fn within_element(&mut self, id: ArrayId, span: Span) -> Attempt<Option<Span>> {
        let (region, bits) = (self.state.memory[id].region, self.pointer_bits());
        let (phase, stride) = (self.phase(region, span.offset)?, Value::Int(region.stride));
        let is_stretch = match span.length {
            Value::Int(length) => length > region.stride,
            length => self.is_bound(Region { start: 0, ..region }, length)?,
        };
        if is_stretch {
            return Ok(None);
        }
        // A cursor within an element has forgotten which that is.
        let is_placed = matches!(phase, Some((_, Value::Int(_))));
        for index in (0..self.state.memory[id].segments.len()).filter(|_| !is_placed) {
            let Segment { from, content: Content::Object(object), .. } = self.state.memory[id].segments[index] else {
                continue;
            };
            let offset = self.shifted(span.offset, from, Value::Int(0));
            if self.fits(span.length, offset, stride, bits)? {
                return Ok(Some(Span { object, offset, ..span }));
            }
        }
        let Some((start, offset)) = phase else { return Ok(None) };
        if !self.fits(span.length, offset, stride, bits)?
            || !self.precedes(id.object, start, self.state.memory[id].end)?
        {
            return Ok(None);
        }
        let segment = self.isolate(id, start)?;
        let object = match self.state.memory[id].segments[segment].content {
            Content::Object(object) => object,
            Content::Fill(fill) => self.new_element(region, fill),
            Content::Mirror(_) => {
                return Ok(Some(Span { object: self.mirrored_element(id, segment, span.is_written)?, offset, ..span }));
            }
            Content::Cursors { object, limit } => {
                let offset = self.any_bound(Region::BYTES, limit);
                let (element, value) = (self.new_element(region, Fill::Uninit), self.moved_pointer(object, offset));
                let field = Field { offset: 0, bytes: self.pointer_bytes(), value };
                self.state.memory[element].contents.set(field);
                element
            }
            _ => return Err(Event::Open { place: Place::Element { array: id, segment }, intent: Intent::Read }),
        };
        self.state.memory[id].segments[segment].content = Content::Object(object);
        Ok(Some(Span { object, offset, ..span }))
    }

    pub(super) fn new_element(&mut self, region: Region, fill: Fill) -> ObjectId {
        let Elements::Objects(layout) = region.elements else { unreachable!("a number is no object") };
        let background = if fill == Fill::Arguments { Fill::Uninit } else { fill };
        let element = self.create(ObjectKind::Element, Value::Int(region.stride), background);
        self.state.memory[element].layout = layout;
        if fill == Fill::Arguments {
            let field = Field { offset: 0, bytes: self.pointer_bytes(), value: self.new_argument(0, false) };
            self.state.memory[element].contents.set(field);
        }
        element
    }

    /// The number of the segment that a span of a known length is made, if it is one element of numbers.
    fn number_at(&mut self, id: ArrayId, span: Span) -> Attempt<Option<usize>> {
        let region = self.state.memory[id].region;
        let is_element = region.elements == Elements::Numbers
            && span.length == Value::Int(region.stride)
            && self.is_bound(region, span.offset)?;
        is_element.then(|| self.isolate(id, span.offset)).transpose()
    }

    /// The number in a span that is one element. It stays the same when it is read again.
    pub fn load_element(&mut self, id: ArrayId, span: Span) -> Attempt<Option<Value>> {
        let Some(index) = self.number_at(id, span)? else { return Ok(None) };
        let value = match self.state.memory[id].segments[index].content.clone() {
            Content::Numbers(values) => match values.as_constant() {
                Some(constant) => self.constant(constant, values.bits()),
                None => self.unknown_in(values),
            },
            Content::Number(value) => value,
            _ => unreachable!("the elements are numbers"),
        };
        self.state.memory[id].segments[index].content = Content::Number(value);
        Ok(Some(value))
    }

    /// Says whether the array has taken the value.
    pub fn store_element(&mut self, id: ArrayId, span: Span, value: Value) -> Attempt<bool> {
        if !value.is_number() && value != Value::Uninit {
            return Ok(false);
        }
        let Some(index) = self.number_at(id, span)? else {
            let fill = if value == Value::Int(0) { Fill::Byte(0) } else { Fill::Unknown };
            return self.fill_elements(id, span, fill);
        };
        let bits = self.state.memory[id].region.bits();
        self.state.memory[id].segments[index].content =
            if value.is_number() { Content::Number(value) } else { Content::Numbers(Ranges::full(bits)) };
        self.tidy_text(id, Some(index));
        Ok(true)
    }

    /// Before an access, unites the segments of numbers that say the same or next to nothing, except for the element
    /// that it is about to touch again. Each would cost a fork.
    pub fn relax_array(&mut self, pointer: Value) {
        let Some((object, offset)) = self.split_pointer(pointer).filter(|_| self.machine.options.segments) else {
            return;
        };
        let is_vague = |values: &Ranges| values.contains(0) && values.count() > word::sign_bit(values.bits());
        for id in self.state.memory.arrays_of(object) {
            if self.state.memory[id].region.elements != Elements::Numbers {
                continue;
            }
            let is_touched = |step: &mut Self, index: usize| {
                let segment = &step.state.memory[id].segments[index];
                segment.count == Count::One && step.distance(object, segment.from, offset) == Some(0)
            };
            let count = self.state.memory[id].segments.len();
            if (0..count).any(|index| is_touched(self, index)) {
                continue;
            }
            for index in (1..count).rev() {
                let (one, other) = (self.values(id, index - 1), self.values(id, index));
                if one == other || (is_vague(&one) && is_vague(&other)) {
                    self.unite(id, index);
                }
            }
        }
    }
}
