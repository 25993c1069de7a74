//! Reading strings, for the models that take them. A character that may or may not be zero forks the run.

use crate::ir::{BinaryOp, Relation};
use crate::semantics::event::{Attempt, Event, Intent};
use crate::semantics::state::Topic;
use crate::semantics::step::Step;
use crate::semantics::{Field, Fill, ObjectId, ObjectKind, Value};
use crate::solver::Ranges;

pub const NO_LIMIT: Value = Value::Uninit;

/// No model reads more bytes than this one by one.
const MAX_SCANNED_BYTES: u64 = 1 << 22;

/// Approximate mode does not fork on a string that may end in more places.
const MAX_APPROXIMATE_ENDS: u64 = 4;

/// Approximate mode reads a string that is not known only if it is no longer.
pub const MAX_APPROXIMATE_LENGTH: u64 = 4;

impl Step<'_, '_> {
    /// The byte at `pointer[index]`, as a number that stays the same when it is read again.
    pub(super) fn character(&mut self, pointer: Value, index: u64) -> Attempt<Value> {
        if index > MAX_SCANNED_BYTES {
            return Err(Event::unsupported("a library call that reads megabytes one by one"));
        }
        if let Some(known @ Value::Int(_)) = self.state.memory.peek(pointer, index as i64, 1) {
            return Ok(known);
        }
        let at = self.displace(pointer, index as i64);
        let span = self.check(at, Value::Int(1), false)?;
        let (span, array) = self.resolve(span, 1, false)?;
        if let Some(character) = array.map_or(Ok(None), |array| self.load_element(array, span))? {
            return Ok(character);
        }
        let range = self.pin(span)?;
        self.open_fields(span.object, range.clone(), Intent::Read)?;
        let mut fields = self.state.memory[span.object].contents.overlapping(range.clone());
        if fields.next().is_some_and(|field| matches!(field.value, Value::Function(_) | Value::Dangling)) {
            return Err(Event::unsupported("a pointer to a function or to a dead object that is read as text"));
        }
        drop(fields);
        let byte = self.read(span.object, range.start, 1, false)?;
        Ok(self.number(byte, 8))
    }

    /// Whether `index` has reached a limit, which may be [`NO_LIMIT`].
    pub(super) fn has_reached(&mut self, index: u64, limit: Value) -> Attempt<bool> {
        Ok(limit != NO_LIMIT
            && self.holds(Relation::UnsignedLessOrEqual, limit, Value::Int(index), self.pointer_bits())?)
    }

    /// The characters before the terminator or the limit.
    pub(super) fn characters(&mut self, pointer: Value, limit: Value) -> Attempt<Vec<Value>> {
        let mut characters = Vec::new();
        while !self.has_reached(characters.len() as u64, limit)? {
            let character = self.character(pointer, characters.len() as u64)?;
            if self.is_zero(character, 8)? {
                break;
            }
            self.machine.has_met_arrays |=
                characters.len() as u64 > MAX_APPROXIMATE_LENGTH && !matches!(character, Value::Int(_));
            characters.push(character);
        }
        Ok(characters)
    }

    /// A string that must not depend on inputs, such as a format.
    pub(super) fn known_string(&mut self, pointer: Value) -> Attempt<Vec<u8>> {
        let mut bytes = Vec::new();
        loop {
            let character = self.character(pointer, bytes.len() as u64)?;
            match self.range(character, 8).as_constant() {
                Some(0) => return Ok(bytes),
                Some(byte) => bytes.push(byte as u8),
                None => return Err(Event::unsupported("a format that depends on inputs")),
            }
        }
    }

    /// Checks that a string can be read, with no fork if it certainly ends somewhere.
    pub(super) fn require_string(&mut self, pointer: Value, limit: Value) -> Attempt {
        if self.argument_length(pointer)?.is_some()
            || self.has_reached(0, limit)?
            || self.has_terminator(pointer)?
            || self.scan(pointer, Some(limit).filter(|&limit| limit != NO_LIMIT))?.is_some()
        {
            return Ok(());
        }
        if self.length_bounds(pointer)?.is_none() {
            self.characters(pointer, limit)?;
        }
        Ok(())
    }

    /// As `strnlen`.
    pub(super) fn string_length(&mut self, pointer: Value, limit: Value) -> Attempt<Value> {
        let bits = self.pointer_bits();
        if self.machine.options.segments
            && self.argument_length(pointer)?.is_none()
            && !self.has_reached(0, limit)?
            && let Some(length) = self.scan(pointer, Some(limit).filter(|&limit| limit != NO_LIMIT))?
        {
            return Ok(length);
        }
        let length = match (self.argument_length(pointer)?, self.vague_length(pointer)?) {
            (Some(length), _) => length,
            (None, Some(lengths)) => self.once(Topic::Length(pointer), |step| step.unknown_in(lengths)),
            (None, None) => return Ok(Value::Int(self.characters(pointer, limit)?.len() as u64)),
        };
        Ok(if limit != NO_LIMIT && self.holds(Relation::UnsignedLess, limit, length, bits)? { limit } else { length })
    }

    /// In approximate mode, the lengths of a string that certainly ends, but in too many places to try.
    fn vague_length(&mut self, pointer: Value) -> Attempt<Option<Ranges>> {
        let bounds = if self.is_approximate() { self.length_bounds(pointer)? } else { None };
        let wide = bounds.filter(|(least, most)| most - least >= MAX_APPROXIMATE_ENDS);
        Ok(wide.map(|(least, most)| Ranges::from_unsigned(self.pointer_bits(), least.into(), most.into())))
    }

    /// The length of a string that approximate mode would rather not read.
    pub(super) fn unread_length(&mut self, string: Value) -> Attempt<Option<Value>> {
        if !self.is_approximate() {
            return Ok(None);
        }
        let length = self.string_length(string, NO_LIMIT)?;
        let Some(known) = self.known(length, self.pointer_bits()) else { return Ok(Some(length)) };
        for index in (0..known).filter(|_| known > MAX_APPROXIMATE_LENGTH) {
            let character = self.character(string, index)?;
            if self.known(character, 8).is_none() {
                return Ok(Some(length));
            }
        }
        Ok(None)
    }

    /// The same for the rest of a string from `index` on, unless the character there is known.
    pub(super) fn unread_rest(&mut self, string: Value, index: u64) -> Attempt<Option<Value>> {
        if !self.is_approximate() || self.is_known_at(string, index) {
            return Ok(None);
        }
        let rest = self.displace(string, index as i64);
        self.unread_length(rest)
    }

    pub(super) fn is_known_at(&self, string: Value, index: u64) -> bool {
        matches!(self.state.memory.peek(string, index as i64, 1), Some(Value::Int(_)))
    }

    /// A read-only string of such a length. Replay must not make one, since its characters would be inputs.
    pub(super) fn unknown_string(&mut self, least: u64, most: u64) -> Value {
        let size =
            self.unknown_in(Ranges::from_unsigned(self.pointer_bits(), u128::from(least) + 1, u128::from(most) + 1));
        Value::start_of(self.create(ObjectKind::Literal, size, Fill::Text))
    }

    /// Stores characters in bytes that have passed their check.
    pub(super) fn write_characters(&mut self, object: ObjectId, start: u64, characters: &[Value]) -> Attempt {
        self.erase(object, start..start + characters.len() as u64)?;
        (start..).zip(characters).try_for_each(|(offset, &value)| self.write(object, Field { offset, bytes: 1, value }))
    }

    /// The length of the rest of a string of `argv` to which no zero has been written and whose end is intact.
    pub(super) fn argument_length(&mut self, pointer: Value) -> Attempt<Option<Value>> {
        let (Some((object, offset)), bits) = (self.split_pointer(pointer), self.pointer_bits()) else {
            return Ok(None);
        };
        let object = &self.state.memory[object];
        let least = self.range(object.size, bits).unsigned_bounds().map_or(0, |(least, _)| least);
        let is_inner = |field: &Field| {
            field.bytes == 1 && u128::from(field.end()) < least && !self.range(field.value, 8).contains(0)
        };
        let is_intact = object.contents.background.runs(0..u64::MAX).all(|(_, fill)| fill == Fill::Text)
            && object.contents.fields().all(is_inner);
        let size = object.size;
        if !is_intact {
            return Ok(None);
        }
        let whole = self.calculate(BinaryOp::Sub, size, Value::Int(1), bits);
        Ok(self.is_at_most(offset, whole)?.then(|| self.minus(whole, offset)))
    }

    /// Bounds on the length of a string, if its object certainly holds a zero from the pointer on.
    fn length_bounds(&mut self, pointer: Value) -> Attempt<Option<(u64, u64)>> {
        let bits = self.pointer_bits();
        let Some((object, offset)) = self.split_pointer(pointer) else { return Ok(None) };
        let bounds =
            |number| self.range(number, bits).unsigned_bounds().map_or((0, 0), |(low, high)| (low as u64, high as u64));
        let ((first, last), (size, _)) = (bounds(offset), bounds(self.state.memory[object].size));
        let (mut position, mut may_end) = (last, (first < last).then_some(last));
        while position < size && self.state.memory[object].is_alive() {
            let contents = &self.state.memory[object].contents;
            let (values, next) = match contents.field_from(position).copied() {
                Some(field) if field.offset <= position && !field.value.is_number() => {
                    self.open_fields(object, position..position + 1, Intent::Read)?;
                    (Ranges::full(8), field.end())
                }
                Some(field) if field.offset <= position => {
                    let character = self.read(object, position, 1, false)?;
                    (self.range(character, 8), position + 1)
                }
                field => match contents.background.runs(position..field.map_or(size, |field| field.offset)).next() {
                    Some((run, Fill::Byte(byte))) => (Ranges::constant(8, byte.into()), run.end),
                    run => (Ranges::full(8), run.map_or(size, |(run, _)| run.end)),
                },
            };
            if values.as_constant() == Some(0) {
                return Ok(Some((may_end.unwrap_or(position) - last, position - first)));
            }
            may_end = may_end.or(values.contains(0).then_some(position));
            position = next;
        }
        Ok(None)
    }
}
