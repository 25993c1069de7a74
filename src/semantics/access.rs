//! Accesses through pointers: their checks, and what is done about an unknown offset or length.

use std::ops::Range;

use super::array::Elements;
use super::contents::{Field, Fill};
use super::event::{Action, Attempt, Intent};
use super::memory::ObjectKind;
use super::step::Step;
use super::value::{ObjectId, Value};
use crate::ir::{BinaryOp, Relation};
use crate::solver::{Ranges, TermId};

/// An offset or a length with no more values than this is split into them.
pub(super) const FEW_CASES: u128 = 32;

/// An exact read at an offset with up to this many values is one term that selects among them. An approximate
/// read of a pointer is split into as many.
const MAX_SELECTED: u128 = 512;

/// Bytes that lie within a live object. The offset and the length are numbers as wide as a pointer.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub object: ObjectId,
    pub offset: Value,
    pub length: Value,
    pub is_written: bool,
}

impl Step<'_, '_> {
    /// Checks an access of `length` bytes, forking if it may go either way.
    #[inline]
    pub fn check(&mut self, mut pointer: Value, length: Value, writes: bool) -> Attempt<Span> {
        if let Some(span) = self.valid_span(pointer, length, writes)? {
            return Ok(span);
        }
        if let Some(relocated) = self.relocated(pointer)? {
            if let Some(span) = self.valid_span(relocated, length, writes)? {
                return Ok(span);
            }
            pointer = relocated;
        }
        let bytes = if let Value::Int(bytes) = length { Some(bytes) } else { None };
        Err(self.fault(if writes { Action::Write(bytes) } else { Action::Read(bytes) }, pointer))
    }

    #[inline]
    fn valid_span(&mut self, pointer: Value, length: Value, writes: bool) -> Attempt<Option<Span>> {
        let bits = self.pointer_bits();
        let Some((object, offset)) = self.split_pointer(pointer) else { return Ok(None) };
        let target = &self.state.memory[object];
        let is_open = target.is_alive() && !(writes && target.kind == ObjectKind::Literal);
        let fits = match (offset, length, target.size) {
            _ if !is_open => false,
            (Value::Int(offset), Value::Int(length), Value::Int(size)) => length <= size && offset <= size - length,
            // Subtracting from the size what is constant leaves a claim on as few symbols as possible.
            (Value::Int(_), _, size @ Value::Int(_)) => self.fits(offset, length, size, bits)?,
            (_, _, size) => self.fits(length, offset, size, bits)?,
        };
        let span = Span { object, offset, length, is_written: writes };
        if fits && writes && self.machine.options.segments {
            self.detach_mirrors(span)?;
        }
        Ok(fits.then_some(span))
    }

    /// Whether `first + second <= size`, without overflow.
    pub fn fits(&mut self, first: Value, second: Value, size: Value, bits: u8) -> Attempt<bool> {
        let rest = self.calculate(BinaryOp::Sub, size, first, bits);
        Ok(self.holds(Relation::UnsignedLessOrEqual, first, size, bits)?
            && self.holds(Relation::UnsignedLessOrEqual, second, rest, bits)?)
    }

    /// Gives `Uninit` only in approximate mode, and only if `is_pointer` is set.
    #[inline]
    pub fn load(&mut self, pointer: Value, bytes: u8, is_pointer: bool) -> Attempt<Value> {
        let span = self.check(pointer, Value::Int(bytes.into()), false)?;
        let (span, array) = self.resolve(span, bytes, false)?;
        if let Some(array) = array.filter(|&array| self.state.memory[array].region.elements == Elements::Numbers) {
            return Ok(self.load_element(array, span)?.unwrap_or_else(|| self.unknown(bytes * 8)));
        }
        if let Some(&(.., value)) = self.state.vague_reads.iter().find(|read| (read.0, read.1) == (pointer, bytes)) {
            return Ok(value);
        }
        if let Some(value) = self.load_coarsely(span, bytes)? {
            return Ok(value);
        }
        if let Value::Term(offset) = span.offset
            && let Some(value) = self.load_anywhere(span, offset, bytes, is_pointer)?
        {
            if self.is_approximate() {
                self.state.vague_reads.push((pointer, bytes, value));
            }
            return Ok(value);
        }
        let offset = self.concretise(span.offset)?;
        self.read(span.object, offset, bytes, is_pointer && self.is_approximate())
    }

    #[inline]
    pub fn store(&mut self, pointer: Value, bytes: u8, value: Value) -> Attempt {
        let span = self.check(pointer, Value::Int(bytes.into()), true)?;
        if self.store_coarsely(span, value)? {
            return Ok(());
        }
        let (span, array) = self.resolve(span, bytes, self.is_listing(span, value))?;
        let is_stored = array.map_or(Ok(false), |array| self.store_element(array, span, value))?;
        if is_stored || (value.is_number() && self.blur(span)?) {
            return Ok(());
        }
        let offset = self.concretise(span.offset)?;
        self.write(span.object, Field { offset, bytes, value })
    }

    /// As `memmove`.
    pub fn copy_bytes(&mut self, to: Value, from: Value, length: Value) -> Attempt {
        if self.is_zero(length, self.pointer_bits())? {
            return Ok(());
        }
        let (source, target) = (self.check(from, length, false)?, self.check(to, length, true)?);
        let Some((source, target)) = self.copy_elements(source, target)? else { return Ok(()) };
        if (self.is_vague(source) || self.is_vague(target))
            && self.holds_only_numbers(source.object, self.extent(source))?
            && self.overwrite_with_unknown(target)?
        {
            return Ok(());
        }
        if self.copy_coarsely(source, target)? {
            return Ok(());
        }
        let (from, to) = (self.pin(source)?, self.pin(target)?);
        self.copy_range(source.object, from, target.object, to.start)
    }

    /// As `memset`.
    pub fn fill_bytes(&mut self, pointer: Value, length: Value, fill: Fill) -> Attempt {
        if self.is_zero(length, self.pointer_bits())? {
            return Ok(());
        }
        let span = self.check(pointer, length, true)?;
        let is_whole = |step: &Self, span: Span| length == step.state.memory[span.object].size;
        let (span, array) = if is_whole(self, span) { (span, None) } else { self.resolve(span, 1, false)? };
        let range = if is_whole(self, span) {
            0..u64::MAX
        } else if array.map_or(Ok(false), |array| self.fill_elements(array, span, fill))?
            || self.blur(span)?
            || self.fill_coarsely(span)?
        {
            return Ok(());
        } else {
            self.pin(span)?
        };
        self.overwrite(span.object, range, fill)
    }

    /// Gives each of `length` bytes an unknown value among `bytes`. It is no input, so replay cannot branch on it.
    pub fn fill_with_any(&mut self, pointer: Value, length: Value, bytes: &Ranges) -> Attempt {
        if self.machine.options.segments && !bytes.is_full() && !self.is_zero(length, self.pointer_bits())? {
            let span = self.check(pointer, length, true)?;
            if let (span, Some(array)) = self.resolve(span, 1, true)?
                && self.fill_characters(array, span, bytes)?
            {
                return Ok(());
            }
        }
        self.fill_bytes(pointer, length, Fill::Unknown)
    }

    /// As [`Self::fill_with_any`], with a terminator after the bytes.
    pub fn fill_with_string(&mut self, pointer: Value, length: Value, bytes: &Ranges) -> Attempt {
        let bits = self.pointer_bits();
        let size = self.calculate(BinaryOp::Add, length, Value::Int(1), bits);
        if self.machine.options.segments && !self.is_zero(size, bits)? {
            let span = self.check(pointer, size, true)?;
            if self.write_string(span, length, bytes)? {
                return Ok(());
            }
        }
        self.fill_with_any(pointer, length, bytes)?;
        let end = self.binary(BinaryOp::Add, pointer, length, bits)?;
        self.store(end, 1, Value::Int(0))
    }

    /// Meets every interruption that a write of a known size can meet, so that the write itself is sure to succeed.
    pub fn reserve(&mut self, pointer: Value, bytes: u64) -> Attempt<(ObjectId, u64)> {
        let span = self.check(pointer, Value::Int(bytes), true)?;
        let range = self.pin(span)?;
        self.open_fields(span.object, range.clone(), Intent::Discard)?;
        Ok((span.object, range.start))
    }

    /// Forks until the span is one range of bytes.
    pub fn pin(&mut self, span: Span) -> Attempt<Range<u64>> {
        let start = self.concretise(span.offset)?;
        Ok(start..start.saturating_add(self.concretise(span.length)?))
    }

    /// Covers every byte that the span may hold.
    pub fn extent(&self, span: Span) -> Range<u64> {
        let bounds = |number| self.range(number, self.pointer_bits()).unsigned_bounds().unwrap_or((0, 0));
        let (offset, length, size) =
            (bounds(span.offset), bounds(span.length), bounds(self.state.memory[span.object].size));
        offset.0 as u64..(offset.1 + length.1).min(size.1) as u64
    }

    /// Whether approximate mode would rather not split the span into cases.
    #[inline]
    pub fn is_vague(&self, span: Span) -> bool {
        let cases = |number| if let Value::Term(term) = number { self.cases(term) } else { 1 };
        self.is_approximate() && cases(span.offset).saturating_mul(cases(span.length)) > FEW_CASES
    }

    /// Stands in for a write of numbers to a vague span, if it can.
    #[inline]
    fn blur(&mut self, span: Span) -> Attempt<bool> {
        Ok(self.is_vague(span) && self.overwrite_with_unknown(span)?)
    }

    /// Forgets all that the span may cover, unless there are addresses among it.
    pub fn overwrite_with_unknown(&mut self, span: Span) -> Attempt<bool> {
        let range = self.extent(span);
        let is_possible = self.holds_only_numbers(span.object, range.clone())?;
        if is_possible {
            self.overwrite(span.object, range, Fill::Unknown)?;
        }
        Ok(is_possible)
    }

    pub fn holds_only_numbers(&mut self, object: ObjectId, range: Range<u64>) -> Attempt<bool> {
        self.open_fields(object, range.clone(), Intent::Read)?;
        let contents = &self.state.memory[object].contents;
        Ok(contents.overlapping(range.clone()).all(|field| field.value.is_number() || field.value == Value::Uninit)
            && contents
                .background
                .stretches(range)
                .all(|(_, fill)| !matches!(fill, Some(Fill::Foreign | Fill::Arguments))))
    }

    /// Reads at an unknown offset without splitting it, where that is possible and worth while.
    fn load_anywhere(&mut self, span: Span, offset: TermId, bytes: u8, is_pointer: bool) -> Attempt<Option<Value>> {
        let (range, cases) = (self.extent(span), self.cases(offset));
        let contents = &self.state.memory[span.object].contents;
        if contents.overlapping(range.clone()).next().is_none()
            && matches!(contents.background.runs(range.clone()).next(), Some((run, Fill::Byte(_))) if run == range)
            && range.end - range.start >= bytes.into()
        {
            return self.read(span.object, range.start, bytes, false).map(Some);
        }
        if self.is_approximate() {
            return Ok((cases > if is_pointer { MAX_SELECTED } else { FEW_CASES }
                && self.holds_only_numbers(span.object, range)?)
            .then(|| self.unknown(bytes * 8)));
        }
        let is_table = (FEW_CASES / 2..=MAX_SELECTED).contains(&cases)
            && range.end - range.start <= 64 * MAX_SELECTED as u64
            && contents.gaps(range.clone()).iter().all(|(_, fill)| matches!(fill, Fill::Byte(_)))
            && self.holds_only_numbers(span.object, range.clone())?;
        if is_table { self.select_among(span.object, offset, range, bytes) } else { Ok(None) }
    }

    /// The value at `offset`, as a choice among the runs of equal values in a range of initialised numbers.
    fn select_among(
        &mut self,
        object: ObjectId,
        offset: TermId,
        range: Range<u64>,
        bytes: u8,
    ) -> Attempt<Option<Value>> {
        let Some(last) = range.end.checked_sub(bytes.into()) else { return Ok(None) };
        let mut selected: Option<(TermId, Value)> = None;
        for position in range.start..=last {
            if !self.machine.terms.admits(offset, position.into()) {
                continue;
            }
            let value = self.read(object, position, bytes, false)?;
            let term = self.term_of(value, bytes * 8);
            let terms = &mut self.machine.terms;
            selected = Some(match selected {
                None => (term, value),
                Some(same @ (_, previous)) if previous == value => same,
                Some((earlier, _)) => {
                    let boundary = terms.constant(terms.bits(offset), position.into());
                    let is_earlier = terms.compare(Relation::UnsignedLess, offset, boundary);
                    (terms.select(is_earlier, earlier, term), value)
                }
            });
        }
        Ok(selected.map(|(term, _)| self.value_of(term)))
    }
}
