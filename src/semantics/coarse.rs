//! Accesses at unknown offsets in a coarse search, which does not split them into cases as the exact one does.
//!
//! A read gives a new unknown, and the same one when it is repeated. A write makes unknown all that it may touch, but
//! for the place itself, and a copy refers to its original. That is a theory of arrays in which equal indices give equal
//! elements only once intervals show them equal. It covers every real run and more, so a coarse search can prove, and
//! can only suspect.

use std::ops::Range;

use super::access::Span;
use super::contents::{Cell, Fill, Role};
use super::event::{Attempt, Ending, Event};
use super::machine::Mode;
use super::step::Step;
use super::value::Value;
use crate::ir::{BinaryOp, Relation};
use crate::outcome::{InputSource, Reading};
use crate::solver::Ranges;

/// An access with no more cases than this is split. A write has more leeway, since blurring it forgets much.
const FEW_READ_CASES: u128 = 2;
const FEW_WRITE_CASES: u128 = 16;

/// A read from a larger table may give any number.
const MAX_TABLE_BYTES: u64 = 1 << 12;

#[derive(Debug, Default)]
pub struct Coarseness {
    /// Whether exact mode blurs accesses with many cases.
    pub is_on: bool,
    /// How many such accesses it has met, either way.
    pub wide_accesses: u64,
}

impl Step<'_, '_> {
    /// `None` leaves the read to the caller.
    pub fn load_coarsely(&mut self, span: Span, bytes: u8) -> Attempt<Option<Value>> {
        let is_wide = self.is_wide(span, FEW_READ_CASES);
        if !is_wide && self.state.memory[span.object].contents.cells.all().is_empty() {
            return Ok(None);
        }
        let cells = self.state.memory[span.object].contents.cells.clone();
        let mut known = Vec::new();
        for cell in cells.all().iter().filter(|cell| (cell.role, cell.length) == (Role::Holds, span.length)) {
            let is_same = self.compare_numbers(Relation::Equal, cell.offset, span.offset, self.pointer_bits());
            known.extend(matches!(self.decide(is_same), Ok(true)).then_some(cell.value));
        }
        for cell in cells.all().iter().rev().filter(|cell| cell.role == Role::Copy) {
            if let Some(original) = self.original(cell, span)? {
                return self.load(original, bytes, false).map(Some);
            }
        }
        let extent = self.extent(span);
        if known.is_empty() && is_wide && self.holds_only_numbers(span.object, extent.clone())? {
            let values = self.table_values(span, extent, bytes).unwrap_or_else(|| Ranges::full(bytes * 8));
            let value = self.input(InputSource::Uninitialised, values, Reading::Signed);
            self.add_cell(span, Role::Holds, value);
            return Ok(Some(value));
        }
        if known.is_empty() || self.range(span.offset, self.pointer_bits()).as_constant().is_some() {
            // Giving bytes their value looks like a write, but changes nothing.
            let offset = self.concretise(span.offset)?;
            known.push(self.read(span.object, offset, bytes, false)?);
            self.state.memory[span.object].contents.cells = cells;
        }
        for pair in known.windows(2) {
            if !self.holds(Relation::Equal, pair[0], pair[1], bytes * 8)? {
                // One place has one value.
                return Err(Event::End(Ending::Stalled));
            }
        }
        Ok(known.pop())
    }

    /// Returns false if it leaves the write to the caller.
    pub fn store_coarsely(&mut self, span: Span, value: Value) -> Attempt<bool> {
        let is_done = value.is_number() && self.fill_coarsely(span)?;
        if is_done {
            self.add_cell(span, Role::Holds, value);
        }
        Ok(is_done)
    }

    /// Stands in for a write of any numbers, unless it returns false.
    pub fn fill_coarsely(&mut self, span: Span) -> Attempt<bool> {
        let is_done = self.is_wide(span, FEW_WRITE_CASES) && self.holds_only_numbers(span.object, self.extent(span))?;
        if is_done {
            self.overwrite(span.object, self.extent(span), Fill::Unknown)?;
        }
        Ok(is_done)
    }

    /// Returns false if it leaves the copy to the caller.
    pub fn copy_coarsely(&mut self, source: Span, target: Span) -> Attempt<bool> {
        let is_wide = self.is_wide(source, FEW_READ_CASES) || self.is_wide(target, FEW_WRITE_CASES);
        if is_wide
            && self.holds_only_numbers(source.object, self.extent(source))?
            && self.holds_only_numbers(target.object, self.extent(target))?
        {
            let name = self.unknown(8);
            self.add_cell(source, Role::Original, name);
            self.overwrite(target.object, self.extent(target), Fill::Unknown)?;
            self.add_cell(target, Role::Copy, name);
            return Ok(true);
        }
        let cells = self.state.memory[source.object].contents.cells.clone();
        if cells.all().is_empty() || source.object == target.object {
            return Ok(false);
        }
        let (from, to) = (self.pin(source)?, self.pin(target)?);
        self.copy_range(source.object, from, target.object, to.start)?;
        self.state.memory[source.object].contents.cells = cells;
        Ok(true)
    }

    fn add_cell(&mut self, span: Span, role: Role, value: Value) {
        let cell = Cell { offset: span.offset, length: span.length, role, value, extent: self.extent(span) };
        self.state.memory[span.object].contents.cells.add(cell);
    }

    /// Where the bytes of a span were copied from, if they lie in a copy whose original is unchanged.
    fn original(&mut self, copy: &Cell, span: Span) -> Attempt<Option<Value>> {
        let is_original = |cell: &&Cell| (cell.role, cell.value) == (Role::Original, copy.value);
        let found = self
            .state
            .memory
            .iter()
            .find_map(|(id, object)| Some((id, object.contents.cells.all().iter().find(is_original)?.offset)));
        let Some((object, start)) = found else { return Ok(None) };
        let bits = self.pointer_bits();
        let distance = self.calculate(BinaryOp::Sub, span.offset, copy.offset, bits);
        let room = self.calculate(BinaryOp::Sub, copy.length, span.length, bits);
        if !(self.holds(Relation::UnsignedLessOrEqual, span.length, copy.length, bits)?
            && self.holds(Relation::UnsignedLessOrEqual, distance, room, bits)?)
        {
            return Ok(None);
        }
        let offset = self.calculate(BinaryOp::Add, start, distance, bits);
        Ok(Some(self.pointer_into(object, offset)))
    }

    #[inline]
    fn is_wide(&mut self, span: Span, few: u128) -> bool {
        let cases = |number| if let Value::Term(term) = number { self.cases(term) } else { 1 };
        let is_wide = matches!(self.machine.options.mode, Mode::Exact)
            && cases(span.offset).saturating_mul(cases(span.length)) > few;
        self.machine.coarseness.wide_accesses += u64::from(is_wide);
        is_wide && self.machine.coarseness.is_on
    }

    /// From the least to the greatest of the numbers that a read may give, if all are known.
    fn table_values(&self, span: Span, extent: Range<u64>, bytes: u8) -> Option<Ranges> {
        let Value::Term(offset) = span.offset else { return None };
        let last = extent
            .end
            .checked_sub(bytes.into())
            .filter(|_| extent.end.saturating_sub(extent.start) <= MAX_TABLE_BYTES)?;
        let (mut least, mut most) = (u64::MAX, 0);
        for position in (extent.start..=last).filter(|&position| self.machine.terms.admits(offset, position.into())) {
            let Value::Int(number) = self.state.memory[span.object].contents.peek(position, bytes)?.into() else {
                return None;
            };
            (least, most) = (least.min(number), most.max(number));
        }
        (least <= most).then(|| Ranges::from_unsigned(bytes * 8, least.into(), most.into()))
    }
}
