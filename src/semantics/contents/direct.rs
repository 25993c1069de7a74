//! The reads and writes that need no piecing together, and how dense bytes appear in a background.

use std::ops::Range;

use super::dense::{Dense, MAX_OFFSET};
use super::{Background, Contents, Field, Fill};
use crate::semantics::value::Value;

/// An object with this many fields is smaller with its numbers dense.
const FIELDS_WORTH_PACKING: usize = 24;

/// A longer stretch of one byte is cheaper as a fill.
const MAX_DENSE_RUN: u64 = 256;

impl Contents {
    /// What a read gives, if that is one field, a part of a number, or known bytes of the background.
    #[inline]
    pub fn peek(&self, offset: u64, bytes: u8) -> Option<Value> {
        let end = offset + u64::from(bytes);
        let next = match self.pages[..] {
            [] if self.tail.len() <= 8 => self.tail.iter().find(|field| field.end() > offset),
            _ => self.field_from(offset),
        };
        match next {
            Some(field) if (field.offset, field.bytes) == (offset, bytes) => Some(field.value),
            Some(field) if field.offset < end => match field.value {
                Value::Int(number) if field.offset <= offset && end <= field.end() && field.bytes <= 8 => {
                    Some(Value::Int(number >> ((offset - field.offset) * 8) & u64::MAX >> (64 - bytes * 8)))
                }
                _ => None,
            },
            _ => self.background.number(offset, bytes).map(Value::Int),
        }
    }

    /// Writes a field, unless it would cut another. With `may_pack`, numbers become dense once there are many.
    #[inline]
    pub fn poke(&mut self, field: Field, may_pack: bool) -> bool {
        let (page, index) = match self.pages[..] {
            [] if self.tail.len() <= 8 => (0, self.tail.iter().take_while(|old| old.end() <= field.offset).count()),
            _ => self.position(field.offset),
        };
        match self.page(page).get(index) {
            Some(old) if (old.offset, old.bytes) == (field.offset, field.bytes) => {
                self.page_mut(page)[index].value = field.value;
            }
            Some(old) if old.offset < field.end() => return false,
            _ => match (&mut self.background.dense, packable(&field)) {
                (Some(dense), Some(number)) => dense.set_number(field.offset, field.bytes, number),
                (_, number) => self.add(field, may_pack && number.is_some()),
            },
        }
        true
    }

    #[inline(never)]
    fn add(&mut self, field: Field, may_pack: bool) {
        self.set(field);
        if may_pack && (self.tail.len() >= FIELDS_WORTH_PACKING || !self.pages.is_empty()) {
            self.pack();
        }
    }

    fn pack(&mut self) {
        let fields: Vec<_> = self.fields().copied().collect();
        let mut dense = self.background.dense.take().unwrap_or_default();
        (self.pages, self.tail) = (Vec::new(), Vec::new());
        for field in fields {
            match packable(&field) {
                Some(number) => dense.set_number(field.offset, field.bytes, number),
                None => self.set(field),
            }
        }
        self.background.dense = Some(dense);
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
            Some(byte) => (Fill::Byte(byte), dense.end_of_run(range)),
            None => (fill, dense.end_of_run(range.start..end.min(range.end))),
        }
    }

    /// Does what painting means for dense bytes. Returns whether that is all.
    pub(super) fn paint_dense(&mut self, range: Range<u64>, fill: Fill) -> bool {
        // A copy of dense bytes arrives as many short runs.
        const MAX_CHANGES: usize = 1024;
        if self.changes.len() > MAX_CHANGES {
            self.dense.get_or_insert_with(Box::<Dense>::default);
        }
        let Some(dense) = &mut self.dense else { return false };
        match fill {
            Fill::Byte(byte) if range.end - range.start <= MAX_DENSE_RUN && range.end <= MAX_OFFSET => {
                range.for_each(|offset| dense.set_byte(offset, byte));
                true
            }
            _ => {
                dense.clear(range);
                false
            }
        }
    }

    #[inline]
    fn number(&self, offset: u64, bytes: u8) -> Option<u64> {
        self.dense.as_ref().and_then(|dense| dense.number(offset, bytes)).or_else(|| self.gather(offset, bytes))
    }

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

    const SIZE: u64 = 1500;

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
                } else if contents.poke(Field { offset, bytes, value: Value::Int(number >> (64 - bytes * 8)) }, true) {
                    let digits = (number >> (64 - bytes * 8)).to_le_bytes().map(Some);
                    expected[offset as usize..][..bytes.into()].copy_from_slice(&digits[..bytes.into()]);
                }
            }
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
                prop_assert!(found == number.map(Value::Int) || found.is_none() && bytes > 1);
            }
        }
    }
}
