//! Strings in arrays of characters. What a search for a terminator finds stays in the segments.

use super::{ArrayId, Content, Count, Segment};
use crate::ir::Relation;
use crate::semantics::access::Span;
use crate::semantics::event::{Attempt, Event};
use crate::semantics::state::{State, Topic};
use crate::semantics::step::Step;
use crate::semantics::value::{ObjectId, Value};
use crate::solver::Ranges;

impl State {
    /// Whether some other pointer leads past the start of an object.
    fn has_cursor_but(&self, object: ObjectId, known: Value) -> bool {
        let registers = self.frames.iter().flat_map(|frame| frame.registers.iter().copied());
        let fields = self.memory.iter().flat_map(|(_, it)| it.contents.variable_fields()).map(|it| it.value);
        registers.chain(fields).any(|it| it.object() == Some(object) && it != known && it != Value::start_of(object))
    }
}

impl Step<'_, '_> {
    /// The array of characters at a pointer, and the offset in it. Known characters up to a zero need none.
    fn characters_at(&mut self, pointer: Value) -> Attempt<Option<(ArrayId, Value)>> {
        if !self.machine.options.segments {
            return Ok(None);
        }
        let mut known = (0..).map_while(|index| match self.state.memory.peek(pointer, index, 1) {
            Some(Value::Int(character)) => Some(character),
            _ => None,
        });
        if known.any(|character| character == 0) {
            return Ok(None);
        }
        let first = self.check(pointer, Value::Int(1), false)?;
        let (span, id) = self.resolve(first, 1, true)?;
        Ok(id.filter(|&id| self.state.memory[id].region.is_text()).map(|id| (id, span.offset)))
    }

    /// Whether a pointer is in an array of characters that has a known zero from there on.
    pub fn has_terminator(&mut self, pointer: Value) -> Attempt<bool> {
        let Some((id, offset)) = self.characters_at(pointer)? else { return Ok(false) };
        let segments = &self.state.memory[id].segments;
        match (0..segments.len()).rfind(|&index| self.is_terminator(id, index)) {
            Some(last) => self.precedes(id.object, offset, self.state.memory[id].bound(last + 1)),
            None => Ok(false),
        }
    }

    /// How many characters come before the first zero, but no more than a limit, which is not zero. `None` if the
    /// pointer is not in an array of characters.
    pub fn scan(&mut self, pointer: Value, limit: Option<Value>) -> Attempt<Option<Value>> {
        let Some((id, offset)) = self.characters_at(pointer)? else { return Ok(None) };
        let mut index = self.cut_before(id, offset)?;
        if self.machine.options.economy && limit.is_none() && !self.state.has_cursor_but(id.object, pointer) {
            self.settle_terminator(id, index);
        }
        while index < self.state.memory[id].segments.len() && !self.starts_with_zero(id, index)? {
            index += 1;
        }
        let length = self.shifted(self.state.memory[id].bound(index), offset, Value::Int(0));
        if let Some(limit) = limit
            && self.is_at_most(limit, length)?
        {
            return Ok(Some(limit));
        }
        if index < self.state.memory[id].segments.len() {
            return Ok(Some(length));
        }
        let needed = self.moved(length, 1);
        self.check(pointer, needed, false)?;
        let mut rest = None;
        // In a record, it goes on into the next field.
        if pointer.object() == Some(id.object) {
            let next = self.pointer_into(id.object, self.state.memory[id].end);
            let limit = limit.map(|limit| self.shifted(limit, length, Value::Int(0)));
            rest = self.scan(next, limit)?;
        }
        let rest = rest.ok_or(Event::unsupported("a string that runs past the end of its array"))?;
        Ok(Some(self.shifted(length, Value::Int(0), rest)))
    }

    /// Names the first zero from a segment on, if there is one, and forgets what follows it. That spares a fork for each
    /// segment that it may lie in.
    fn settle_terminator(&mut self, id: ArrayId, from: usize) {
        let (zero, array) = (Ranges::constant(8, 0), &self.state.memory[id]);
        let (region, count) = (array.region, array.segments.len());
        let Some(first) = (from..count).find(|&index| self.values(id, index).contains(0)) else { return };
        let Some(marker) = (first..count).find(|&index| self.is_terminator(id, index)).filter(|&marker| marker > first)
        else {
            return;
        };
        let (start, latest) = (array.bound(first), array.bound(marker));
        let stop = self.any_bound(region, latest);
        self.suppose(Relation::UnsignedLessOrEqual, start, stop);
        let segment = |from, count, values| Segment { from, count, content: Content::Numbers(values) };
        let text = [
            segment(start, Count::Any, zero.complement()),
            segment(stop, Count::One, zero),
            segment(self.moved(stop, 1), Count::Any, Ranges::full(8)),
        ];
        self.state.memory[id].segments.splice(first.., text);
    }

    /// Writes `length` characters among some values, and zeros to the end of a span, if that is in an array of characters or
    /// calls for one. Both parts are written at once, so that no fork comes between them.
    pub fn write_string(&mut self, target: Span, length: Value, values: &Ranges) -> Attempt<bool> {
        let is_known = matches!(length, Value::Int(_));
        let (span, id) = self.resolve(target, 1, !is_known)?;
        let Some(id) = id.filter(|&id| self.state.memory[id].region.is_text()) else { return Ok(false) };
        let is_padded = self.shifted(span.length, length, Value::Int(0)) != Value::Int(1);
        // What lies behind a string of unknown length is seldom read again, and would cost a fork for each segment.
        let forgets_rest = !is_known && !is_padded;
        let old = match forgets_rest {
            true => self.cut_before(id, span.offset)?..self.state.memory[id].segments.len(),
            false => self.cut_around(id, span)?,
        };
        let [end, rest] = [length, span.length].map(|length| self.shifted(span.offset, Value::Int(0), length));
        let segments = &mut self.state.memory[id].segments;
        let segment = |from, count, values| Segment { from, count, content: Content::Numbers(values) };
        let text = segment(segments[old.start].from, Count::Any, values.clone());
        let zeros = segment(end, if is_padded { Count::Any } else { Count::One }, Ranges::constant(8, 0));
        segments.splice(
            old,
            [text, zeros].into_iter().chain(forgets_rest.then(|| segment(rest, Count::Any, Ranges::full(8)))),
        );
        self.tidy_text(id, None);
        Ok(true)
    }

    /// If the segment may hold both zeros and others, it is first cut down to the part before its first zero.
    fn starts_with_zero(&mut self, id: ArrayId, index: usize) -> Attempt<bool> {
        let (values, zero) = (self.values(id, index), Ranges::constant(8, 0));
        let (stopping, passing) = (values.intersect(&zero), values.intersect(&zero.complement()));
        if stopping.is_empty() || passing.is_empty() {
            return Ok(!stopping.is_empty() && !self.is_empty(id, index)?);
        }
        let array = &self.state.memory[id];
        let (region, from, next, segment) =
            (array.region, array.bound(index), array.bound(index + 1), array.segments[index].clone());
        if self.distance(id.object, from, next) == Some(0) {
            return Ok(false);
        }
        let topic = Topic::Stop(self.pointer_into(id.object, from));
        let stop = self.once(topic, |step| {
            let stop = step.any_bound(region, next);
            step.suppose(Relation::UnsignedLessOrEqual, from, stop);
            stop
        });
        let is_found = self.precedes(id.object, stop, next)?;
        self.state.choices.retain(|choice| choice.0 != topic);
        self.state.memory[id].is_scanned = true;
        if !is_found || segment.count == Count::One {
            let values = if is_found { stopping } else { passing };
            if let Content::Number(Value::Term(term)) = segment.content {
                _ = self.state.constraints.restrict(&self.machine.terms, term, values.clone());
            }
            self.state.memory[id].segments[index].content = Content::Numbers(values);
            return Ok(is_found);
        }
        let after = self.moved(stop, 1);
        self.split(id, index, after, [Count::Any, Count::Any]);
        self.split(id, index, stop, [Count::Any, Count::One]);
        // A term shows that a test has come across it, and so it need not be kept for long.
        let found = match self.machine.options.economy {
            true => Content::Number(self.unknown_in(stopping)),
            false => Content::Numbers(stopping),
        };
        let segments = &mut self.state.memory[id].segments;
        (segments[index].content, segments[index + 1].content) = (Content::Numbers(passing), found);
        Ok(false)
    }
}
