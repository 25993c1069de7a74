//! The reads and writes that need no piecing together, and how dense bytes appear in a background.

use std::ops::Range;

use smallvec::SmallVec;

use super::dense::{Dense, MAX_OFFSET};
use super::{Background, Contents, Field, Fill, SPLIT_FIELDS, run_at};
use crate::ir::FunctionId;
use crate::semantics::value::{ObjectId, Value};

/// An object with this many fields is smaller with its numbers dense.
const FIELDS_WORTH_PACKING: usize = 36;

/// A longer stretch of one byte is cheaper as a fill.
const MAX_DENSE_RUN: u64 = 256;

/// Up to this many fields are searched faster one by one than by halves.
const FEW_FIELDS: usize = 16;

/// A value that is moved as it is. An uninitialised one would be an input, and a term may have become a constant.
///
/// It is read and written part by part. A processor stalls if it copies a whole [`Value`] just after it wrote the parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Known {
    Int(u64),
    Pointer(ObjectId, i64),
    Function(FunctionId),
}

impl Known {
    #[inline(always)]
    pub fn of(value: &Value) -> Option<Self> {
        match *value {
            Value::Int(number) => Some(Self::Int(number)),
            Value::Pointer { object, offset } => Some(Self::Pointer(object, offset)),
            Value::Function(function) => Some(Self::Function(function)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn put(self, place: &mut Value) {
        *place = self.into();
    }
}

impl From<Known> for Value {
    #[inline(always)]
    fn from(known: Known) -> Self {
        match known {
            Known::Int(number) => Self::Int(number),
            Known::Pointer(object, offset) => Self::Pointer { object, offset },
            Known::Function(function) => Self::Function(function),
        }
    }
}

impl Contents {
    /// What a read gives, if that is one field, a part of a number, or known bytes of the background.
    #[inline(always)]
    pub fn peek(&self, offset: u64, bytes: u8) -> Option<Known> {
        let (end, (page, index)) = (offset + u64::from(bytes), self.quick_position(offset, bytes));
        match self.page(page).get(index) {
            Some(field) if (field.offset, field.bytes) == (offset, bytes) => Known::of(&field.value),
            Some(field) if field.offset < end => match field.value {
                Value::Int(number) if field.offset <= offset && end <= field.end() && field.bytes <= 8 => {
                    Some(Known::Int(number >> ((offset - field.offset) * 8) & u64::MAX >> (64 - bytes * 8)))
                }
                _ => None,
            },
            _ => self.background.number(offset, bytes).map(Known::Int),
        }
    }

    /// Writes a value, unless it would cut a field. With `may_pack`, numbers become dense once there are many.
    #[inline(always)]
    pub fn poke(&mut self, offset: u64, bytes: u8, value: Known, may_pack: bool) -> bool {
        debug_assert!(self.cells.all().is_empty(), "a coarse search does not take the fast path");
        let (end, (page, index)) = (offset + u64::from(bytes), self.quick_position(offset, bytes));
        match self.page(page).get(index) {
            Some(old) if (old.offset, old.bytes) == (offset, bytes) => value.put(&mut self.page_mut(page)[index].value),
            Some(old) if old.offset < end => return false,
            _ => match value {
                Known::Int(number) if bytes <= 8 && self.background.set_number(offset, bytes, number) => {}
                _ => self.add(Field { offset, bytes, value: value.into() }, may_pack),
            },
        }
        true
    }

    /// The values of a range in order, each with its size, if all are known and no field sticks out.
    pub fn pieces(&self, range: Range<u64>) -> Option<SmallVec<[(u8, Known); 16]>> {
        let (mut pieces, mut offset) = (SmallVec::new(), range.start);
        let mut fields = self.overlapping(range.clone()).peekable();
        while offset < range.end {
            let (bytes, value) = match fields.next_if(|field| field.offset <= offset) {
                Some(field) if field.offset < offset || field.end() > range.end => return None,
                Some(field) => (field.bytes, Known::of(&field.value)?),
                None => {
                    // Most members are no wider than an `int`, and a narrower one can be read out of it.
                    let room = fields.peek().map_or(range.end, |field| field.offset) - offset;
                    let bytes = room.min(4 - offset % 4) as u8;
                    (bytes, Known::Int(self.background.number(offset, bytes)?))
                }
            };
            pieces.push((bytes, value));
            offset += u64::from(bytes);
        }
        Some(pieces)
    }

    /// Writes what [`Self::pieces`] gave for a range of this length, unless that would cut a field.
    pub fn put_pieces(&mut self, range: Range<u64>, pieces: &[(u8, Known)], may_pack: bool) -> bool {
        let is_cut = |edge| self.field_from(edge).is_some_and(|field| field.offset < edge);
        if is_cut(range.start) || is_cut(range.end) {
            return false;
        }
        let mut offset = range.start;
        for &(bytes, value) in pieces {
            while !self.poke(offset, bytes, value, may_pack) {
                self.remove(offset..range.end);
            }
            offset += u64::from(bytes);
        }
        true
    }

    /// As [`Self::gaps`], but leaves out dense bytes.
    pub fn sparse_gaps(&self, range: Range<u64>) -> Vec<(Range<u64>, Fill)> {
        let stretches = self.uncovered(range).flat_map(|gap| self.background.stretches(gap));
        stretches.filter_map(|(range, fill)| Some((range, fill?))).collect()
    }

    /// The dense bytes of a range that no field covers, by the offset of each stretch.
    pub fn dense_bytes(&self, range: Range<u64>) -> Vec<(u64, Vec<u8>)> {
        let Some(dense) = &self.background.dense else { return Vec::new() };
        let stretches = self.uncovered(range).flat_map(|gap| self.background.stretches(gap));
        stretches.filter(|(_, fill)| fill.is_none()).map(|(range, _)| (range.start, dense.read(range))).collect()
    }

    /// Stores bytes where there is no field.
    pub fn put_bytes(&mut self, mut offset: u64, mut bytes: &[u8]) {
        let is_worth_it = self.background.dense.is_some() || bytes.len() >= 4 * FIELDS_WORTH_PACKING;
        if is_worth_it && offset + bytes.len() as u64 <= MAX_OFFSET {
            return self.background.dense.get_or_insert_default().write(offset, bytes);
        }
        while !bytes.is_empty() {
            let (here, rest) = bytes.split_at(bytes.len().min(8 - offset as usize % 8));
            let number = here.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte));
            self.add(Field { offset, bytes: here.len() as u8, value: Value::Int(number) }, true);
            (offset, bytes) = (offset + here.len() as u64, rest);
        }
    }

    #[inline(always)]
    fn quick_position(&self, offset: u64, bytes: u8) -> (usize, usize) {
        if self.pages.is_empty() && self.tail.len() <= FEW_FIELDS {
            return (0, self.tail.iter().position(|field| field.end() > offset).unwrap_or(self.tail.len()));
        }
        self.guessed_position(offset, bytes)
    }

    /// In an array whose elements are all fields, the offset tells the place.
    #[inline(never)]
    fn guessed_position(&self, offset: u64, bytes: u8) -> (usize, usize) {
        let element = usize::try_from(offset >> bytes.trailing_zeros()).unwrap_or(usize::MAX);
        let page = (element / SPLIT_FIELDS).min(self.pages.len());
        let index = element - page * SPLIT_FIELDS;
        let is_right = self.page(page).get(index).is_some_and(|field| field.offset == offset);
        if is_right { (page, index) } else { self.position(offset) }
    }

    #[inline(never)]
    fn add(&mut self, field: Field, may_pack: bool) {
        self.set(field);
        if may_pack && packable(&field).is_some() && (self.tail.len() >= FIELDS_WORTH_PACKING || !self.pages.is_empty())
        {
            self.pack();
        }
    }

    fn pack(&mut self) {
        let fields: Vec<_> = self.fields().copied().collect();
        self.background.dense.get_or_insert_with(Box::<Dense>::default);
        (self.pages, self.tail) = (Vec::new(), Vec::new());
        for field in fields {
            if !packable(&field).is_some_and(|number| self.background.set_number(field.offset, field.bytes, number)) {
                self.set(field);
            }
        }
    }
}

#[inline]
fn packable(field: &Field) -> Option<u64> {
    match field.value {
        Value::Int(number) if field.bytes <= 8 && field.end() <= MAX_OFFSET => Some(number),
        _ => None,
    }
}

impl Background {
    /// The fill at the start of a range, and where it ends if that is within the range.
    /// A fill other than a byte is never split, so inputs are drawn alike whether or not their neighbours are dense.
    pub(super) fn dense_run(&self, range: Range<u64>) -> (Fill, u64) {
        let (fill, end) = self.run_at(range.start);
        let Some(dense) = &self.dense else { return (fill, end) };
        match dense.byte(range.start) {
            Some(byte) => {
                (Fill::Byte(byte), range.clone().find(|&offset| dense.byte(offset) != Some(byte)).unwrap_or(range.end))
            }
            None => (fill, dense.end_of_stretch(range.start..end.min(range.end))),
        }
    }

    /// As [`Self::runs`], but a stretch of dense bytes is one run, and has no fill.
    pub fn stretches(&self, mut range: Range<u64>) -> impl Iterator<Item = (Range<u64>, Option<Fill>)> {
        std::iter::from_fn(move || {
            let start = range.start;
            let (fill, end) = match self.dense.as_ref().filter(|dense| dense.byte(start).is_some()) {
                Some(dense) => (None, dense.end_of_stretch(range.clone())),
                None => {
                    let (fill, end) = self.dense_run(range.clone());
                    (Some(fill), end)
                }
            };
            range.start = end.min(range.end);
            (start < range.end).then_some((start..range.start, fill))
        })
    }

    /// Does what painting means for dense bytes. Returns whether that is all.
    pub(super) fn paint_dense(&mut self, range: Range<u64>, fill: Fill) -> bool {
        // Each further change would move all later ones.
        const MAX_CHANGES: usize = 1024;
        if self.changes.len() > MAX_CHANGES {
            self.dense.get_or_insert_with(Box::<Dense>::default);
        }
        let Some(dense) = &mut self.dense else { return false };
        match fill {
            Fill::Byte(byte) if range.end - range.start <= MAX_DENSE_RUN && range.end <= MAX_OFFSET => {
                dense.write(range.start, &[byte; MAX_DENSE_RUN as usize][..(range.end - range.start) as usize]);
                true
            }
            _ => {
                dense.clear(range);
                false
            }
        }
    }

    /// Returns false if the number cannot be dense.
    #[inline(always)]
    fn set_number(&mut self, offset: u64, bytes: u8, number: u64) -> bool {
        let Self { dense: Some(dense), first, changes } = self else { return false };
        let filling = |page: Range<u64>| match run_at(*first, changes, page.start) {
            (Fill::Byte(byte), end) if end >= page.end => Some(byte),
            _ => None,
        };
        let fits = offset + u64::from(bytes) <= MAX_OFFSET;
        if fits {
            dense.set_number(offset, bytes, number, filling);
        }
        fits
    }

    #[inline(always)]
    fn number(&self, offset: u64, bytes: u8) -> Option<u64> {
        self.dense.as_ref().and_then(|dense| dense.number(offset, bytes)).or_else(|| self.gather(offset, bytes))
    }

    #[inline(never)]
    fn gather(&self, offset: u64, bytes: u8) -> Option<u64> {
        let end = (bytes <= 8).then_some(offset + u64::from(bytes))?;
        match self.run_at(offset) {
            (Fill::Byte(byte), until) if until >= end && self.dense.is_none() => {
                Some(u64::from_le_bytes([byte; 8]) >> (64 - bytes * 8))
            }
            _ => (offset..end).try_rfold(0, |number, offset| {
                let dense = self.dense.as_ref().and_then(|dense| dense.byte(offset));
                let Fill::Byte(byte) = dense.map_or_else(|| self.run_at(offset).0, Fill::Byte) else { return None };
                Some(number << 8 | u64::from(byte))
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const SIZE: u64 = 2800;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]

        #[test]
        fn packed_contents_behave_like_an_array(
            edits in prop::collection::vec((0..SIZE - 600, 0..12_000u64, 1..=8u8, any::<u64>()), 0..600),
        ) {
            let (mut contents, mut expected) = (Contents::new(Fill::Uninit), [None; SIZE as usize]);
            for (offset, length, bytes, number) in edits {
                let is_clear = |range: Range<u64>| contents.overlapping(range).next().is_none();
                if length < 600 && is_clear(offset..offset + length) {
                    let byte = (bytes > 2).then_some(bytes % 2);
                    contents.background.paint(offset..offset + length, byte.map_or(Fill::Uninit, Fill::Byte));
                    expected[offset as usize..][..length as usize].fill(byte);
                } else if contents.poke(offset, bytes, Known::Int(number >> (64 - bytes * 8)), true) {
                    let digits = (number >> (64 - bytes * 8)).to_le_bytes().map(Some);
                    expected[offset as usize..][..bytes.into()].copy_from_slice(&digits[..bytes.into()]);
                }
            }
            let mut copy = Contents::new(Fill::Uninit);
            contents.fields().for_each(|field| copy.set(*field));
            contents.sparse_gaps(0..SIZE).into_iter().for_each(|(gap, fill)| copy.background.paint(gap, fill));
            contents.dense_bytes(0..SIZE).iter().for_each(|(offset, bytes)| copy.put_bytes(*offset, bytes));
            prop_assert!((0..SIZE).all(|offset| copy.peek(offset, 1) == contents.peek(offset, 1)));
            let gaps = contents.gaps(0..SIZE);
            for (range, fill) in &gaps {
                let byte = if let Fill::Byte(byte) = *fill { Some(byte) } else { None };
                prop_assert!(range.clone().all(|offset| expected[offset as usize] == byte));
            }
            let is_split = |pair: &[(Range<u64>, Fill)]| {
                pair[0].0.end == pair[1].0.start && pair.iter().all(|gap| gap.1 == Fill::Uninit)
            };
            prop_assert!(!gaps.windows(2).any(is_split));
            for (offset, bytes) in (0..SIZE - 8).flat_map(|offset| [1, 2, 4, 8].map(|bytes| (offset, bytes))) {
                let digits = &expected[offset as usize..][..bytes.into()];
                let number = digits.iter().try_rfold(0, |number, byte| Some(number << 8 | u64::from((*byte)?)));
                let found = contents.peek(offset, bytes);
                prop_assert!(found == number.map(Known::Int) || found.is_none() && bytes > 1);
            }
        }
    }
}
