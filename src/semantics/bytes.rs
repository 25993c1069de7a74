//! Reads and writes at known offsets, which may cut fields apart and piece them together.

use std::ops::Range;

use smallvec::SmallVec;

use super::contents::{Field, Fill};
use super::event::{Attempt, Event, Intent, Place};
use super::memory::{Object, ObjectKind};
use super::step::Step;
use super::value::{ObjectId, Value};
use crate::ir::Relation;
use crate::outcome::{Assumption, InputSource, Reading};
use crate::solver::Ranges;

/// An exact copy gives up to this many uninitialised bytes their values, so that the copy equals the original.
const MAX_INITIALISED_BY_COPY: u64 = 128;

impl Step<'_, '_> {
    /// Makes a range plain bytes: stops at any hidden field in it, and dissolves its arrays.
    pub fn open_fields(&mut self, object: ObjectId, range: Range<u64>, intent: Intent) -> Attempt {
        self.open_hidden(object, range.clone(), intent)?;
        if self.state.memory[object].arrays.is_empty() { Ok(()) } else { self.dissolve_arrays(object, range) }
    }

    pub fn open_hidden(&self, object: ObjectId, range: Range<u64>, intent: Intent) -> Attempt {
        if !self.is_approximate() {
            return Ok(());
        }
        match self.state.memory[object].contents.overlapping(range).find(|field| field.value.is_hidden()) {
            Some(&Field { offset, bytes, .. }) => {
                Err(Event::Open { place: Place::Field { object, offset, bytes }, intent })
            }
            None => Ok(()),
        }
    }

    /// With `lazily`, bytes that are all uninitialised stay so.
    #[inline]
    pub fn read(&mut self, object: ObjectId, offset: u64, bytes: u8, lazily: bool) -> Attempt<Value> {
        match self.state.memory[object].contents.field_from(offset) {
            Some(field)
                if (field.offset, field.bytes) == (offset, bytes)
                    && !field.value.is_hidden()
                    && (lazily || field.value != Value::Uninit) =>
            {
                Ok(field.value)
            }
            _ => self.read_pieces(object, offset..offset + u64::from(bytes), lazily),
        }
    }

    fn read_pieces(&mut self, object: ObjectId, range: Range<u64>, lazily: bool) -> Attempt<Value> {
        self.open_fields(object, range.clone(), Intent::Read)?;
        let gaps = self.state.memory[object].contents.gaps(range.clone());
        if lazily && gaps[..] == [(range.clone(), Fill::Uninit)] {
            return Ok(Value::Uninit);
        }
        let mut pieces: SmallVec<[Field; 4]> =
            self.state.memory[object].contents.overlapping(range.clone()).copied().collect();
        for piece in &mut pieces {
            if piece.value == Value::Uninit {
                piece.value = self.input(InputSource::Uninitialised, Ranges::full(piece.bytes * 8), Reading::Signed);
                self.state.memory[object].contents.set(*piece);
            }
            *piece = self.cut(*piece, range.clone());
        }
        for (gap, fill) in gaps {
            self.realise(object, gap, fill, &mut pieces)?;
        }
        pieces.sort_unstable_by_key(|piece| piece.offset);
        let whole = pieces.into_iter().reduce(|low, high| self.join(low, high));
        Ok(whole.map_or(Value::Int(0), |whole| self.recovered(whole.value)))
    }

    /// Gives up to 16 bytes of the background their value. An arbitrary one is stored, so that it stays the same.
    fn realise(&mut self, object: ObjectId, gap: Range<u64>, fill: Fill, pieces: &mut SmallVec<[Field; 4]>) -> Attempt {
        let (offset, bytes) = (gap.start, (gap.end - gap.start) as u8);
        let value = match fill {
            Fill::Byte(byte) => {
                pieces.push(Field { offset, bytes, value: self.constant(u128::from_le_bytes([byte; 16]), bytes * 8) });
                return Ok(());
            }
            Fill::Uninit => self.input(InputSource::Uninitialised, Ranges::full(bytes * 8), Reading::Signed),
            Fill::Unknown => self.unknown(bytes * 8),
            Fill::Foreign => {
                self.state.extras.numbers_may_point |= bytes >= self.pointer_bytes();
                self.unknown(bytes * 8)
            }
            Fill::Text if bytes > 1 => {
                return gap.into_iter().try_for_each(|at| self.realise(object, at..at + 1, fill, pieces));
            }
            Fill::Arguments if bytes != self.pointer_bytes() || offset % u64::from(bytes) != 0 => {
                return Err(Event::unsupported("reading `argv` as bytes"));
            }
            Fill::Text | Fill::Arguments => self.argument_part(object, gap.end, fill)?,
        };
        pieces.push(Field { offset, bytes, value });
        self.state.memory[object].contents.set(Field { offset, bytes, value });
        Ok(())
    }

    /// The character or the pointer of `argv` that ends at `end`. The last of each is zero.
    fn argument_part(&mut self, object: ObjectId, end: u64, fill: Fill) -> Attempt<Value> {
        let bits = self.pointer_bits();
        if self.holds(Relation::Equal, self.state.memory[object].size, Value::Int(end), bits)? {
            return Ok(Value::Int(0));
        }
        if fill == Fill::Text {
            let source = InputSource::Character { string: object.0, offset: (end - 1) as u32 };
            return Ok(self.input(source, Ranges::from_unsigned(8, 1, 255), Reading::Signed));
        }
        let is_variable = self.state.history.ledger.as_ref().is_some_and(|it| it.environment == Some(object));
        Ok(self.new_argument((end / u64::from(bits / 8)) as u32 - 1, is_variable))
    }

    /// A pointer to a new string of `argv`, or of the environment.
    pub fn new_argument(&mut self, index: u32, is_variable: bool) -> Value {
        const MAX_ARGUMENT_BYTES: u128 = 1 << 17;
        self.machine.has_met_arrays |= index > 2;
        let bits = self.pointer_bits();
        self.assume(Assumption("no argument is longer than Linux allows, 128 KiB"));
        let string = self.state.memory.add(Object::new(ObjectKind::Global, Value::Int(1), Fill::Text, 0));
        let source = match is_variable {
            true => InputSource::VariableSize { index, string: string.0 },
            false => InputSource::ArgumentSize { index, string: string.0 },
        };
        self.state.memory[string].size =
            self.input(source, Ranges::from_unsigned(bits, 1, MAX_ARGUMENT_BYTES), Reading::Unsigned);
        Value::start_of(string)
    }

    #[inline]
    pub fn write(&mut self, object: ObjectId, field: Field) -> Attempt {
        let is_simple = self.state.memory[object].contents.field_from(field.offset).is_none_or(|old| {
            old.offset >= field.end()
                || (old.offset, old.bytes) == (field.offset, field.bytes) && !old.value.is_hidden()
        });
        if !is_simple || !self.state.memory[object].arrays.is_empty() {
            self.erase(object, field.offset..field.end())?;
        }
        let value = match field.value {
            Value::Fragment { bytes, .. } if bytes != field.bytes => self.number(field.value, field.bytes * 8),
            value => value,
        };
        self.state.memory[object].contents.set(Field { value, ..field });
        Ok(())
    }

    pub fn overwrite(&mut self, object: ObjectId, range: Range<u64>, fill: Fill) -> Attempt {
        self.erase(object, range.clone())?;
        self.state.memory[object].contents.background.paint(range, fill);
        Ok(())
    }

    /// Clears a range of fields, and keeps the parts of them that stick out.
    pub fn erase(&mut self, object: ObjectId, range: Range<u64>) -> Attempt {
        self.open_fields(object, range.clone(), Intent::Discard)?;
        let contents = &self.state.memory[object].contents;
        let straddling =
            |edge| contents.field_from(edge).copied().filter(|field| field.offset < edge && !range.is_empty());
        let remains = [(straddling(range.start), 0..range.start), (straddling(range.end), range.end..u64::MAX)];
        self.state.memory[object].contents.remove(range);
        for (field, outside) in remains {
            let Some(field) = field else { continue };
            let rest = self.cut(field, outside);
            self.state.memory[object].contents.set(rest);
        }
        Ok(())
    }

    /// Copies bytes as they are. The two ranges may overlap.
    pub fn copy_range(&mut self, source: ObjectId, from: Range<u64>, target: ObjectId, start: u64) -> Attempt {
        let moved = |offset: u64| (offset - from.start).saturating_add(start);
        let to = start..moved(from.end);
        self.open_fields(source, from.clone(), Intent::Read)?;
        self.open_fields(target, to.clone(), Intent::Discard)?;
        let mut gaps = self.state.memory[source].contents.sparse_gaps(from.clone());
        if gaps.iter().any(|(_, fill)| matches!(fill, Fill::Arguments | Fill::Text)) {
            self.realise_all(source, &gaps, 1)?;
        } else if !self.is_approximate() {
            let arbitrary = gaps.iter().filter(|(_, fill)| *fill == Fill::Uninit).map(|(gap, _)| gap.end - gap.start);
            if arbitrary.sum::<u64>() <= MAX_INITIALISED_BY_COPY {
                self.realise_all(source, &gaps, self.pointer_bytes().into())?;
            }
        }
        gaps = self.state.memory[source].contents.sparse_gaps(from.clone());
        let fields: Vec<_> = self.state.memory[source].contents.overlapping(from.clone()).copied().collect();
        let dense = self.state.memory[source].contents.dense_bytes(from.clone());
        self.erase(target, to)?;
        for field in fields {
            let field = self.cut(field, from.clone());
            self.state.memory[target].contents.set(Field { offset: moved(field.offset), ..field });
        }
        for (gap, fill) in gaps {
            // Replay must not choose the copy's bytes apart from the original's.
            let fill = if fill == Fill::Uninit && !self.is_approximate() { Fill::Unknown } else { fill };
            self.state.memory[target].contents.background.paint(moved(gap.start)..moved(gap.end), fill);
        }
        dense.iter().for_each(|(offset, bytes)| self.state.memory[target].contents.put_bytes(moved(*offset), bytes));
        Ok(())
    }

    /// Turns the gaps that are inputs into fields, cut at multiples of `unit`.
    fn realise_all(&mut self, object: ObjectId, gaps: &[(Range<u64>, Fill)], unit: u64) -> Attempt {
        for (gap, fill) in gaps.iter().filter(|(_, fill)| matches!(fill, Fill::Uninit | Fill::Arguments | Fill::Text)) {
            let unit = if *fill == Fill::Arguments { self.pointer_bytes().into() } else { unit };
            let mut start = gap.start;
            while start < gap.end {
                let end = (start - start % unit).saturating_add(unit).min(gap.end);
                self.realise(object, start..end, *fill, &mut SmallVec::new())?;
                start = end;
            }
        }
        Ok(())
    }

    /// The part of a field that lies in a range.
    fn cut(&mut self, field: Field, range: Range<u64>) -> Field {
        let offset = field.offset.max(range.start);
        let (skipped, bytes) = ((offset - field.offset) as u8, (field.end().min(range.end) - offset) as u8);
        let value = match field.value {
            whole if bytes == field.bytes => whole,
            Value::Uninit => Value::Uninit,
            Value::Int(constant) => self.constant(u128::from(constant) >> (skipped * 8), bytes * 8),
            Value::Pointer { object, offset } if !self.is_approximate() => {
                Value::Fragment { object, offset, first: skipped, bytes }
            }
            Value::Fragment { object, offset, first, .. } => {
                Value::Fragment { object, offset, first: first + skipped, bytes }
            }
            other => {
                let whole = self.term_of(other, field.bytes * 8);
                let part = self.machine.terms.extract(whole, skipped * 8, bytes * 8);
                self.value_of(part)
            }
        };
        Field { offset, bytes, value }
    }

    /// Joins neighbouring fields.
    fn join(&mut self, low: Field, high: Field) -> Field {
        let bytes = low.bytes + high.bytes;
        let value = match (low.value, high.value) {
            (Value::Int(a), Value::Int(b)) => {
                self.constant(u128::from(b) << (low.bytes * 8) | u128::from(a), bytes * 8)
            }
            (Value::Fragment { object, offset, first, .. }, next)
                if next == (Value::Fragment { object, offset, first: first + low.bytes, bytes: high.bytes }) =>
            {
                let is_whole = bytes == self.pointer_bytes();
                if is_whole {
                    Value::Pointer { object, offset }
                } else {
                    Value::Fragment { object, offset, first, bytes }
                }
            }
            (a, b) => {
                let (a, b) = (self.term_of(a, low.bytes * 8), self.term_of(b, high.bytes * 8));
                let whole = self.machine.terms.concat(b, a);
                self.value_of(whole)
            }
        };
        Field { offset: low.offset, bytes, value }
    }
}
