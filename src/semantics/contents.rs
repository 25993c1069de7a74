//! The bytes of one object: sparse fields over a background.

mod cells;
mod dense;
mod direct;

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use self::cells::Cells;
pub(super) use self::cells::{Cell, Role};
use self::dense::Dense;
pub(super) use self::direct::Known;
use super::digest::Digest;
use super::value::Value;

/// A page is split when it has more fields.
const PAGE_FIELDS: usize = 128;
/// So many of them then move to a new page.
const SPLIT_FIELDS: usize = PAGE_FIELDS / 2;

/// A scalar of 1 to 16 bytes. A term in it has exactly that width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    pub offset: u64,
    pub bytes: u8,
    pub value: Value,
}

impl Field {
    pub fn end(&self) -> u64 {
        self.offset + u64::from(self.bytes)
    }
}

/// What bytes outside all fields hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fill {
    /// Arbitrary: reading them is an input of the run.
    Uninit,
    Byte(u8),
    /// Values that the machine could not follow, none of them an address.
    Unknown,
    /// Values from outside the program, which may be addresses.
    Foreign,
    /// The pointers of `argv`.
    Arguments,
    /// A string, such as one of `argv`, whose only zero is the object's last byte.
    Text,
}

/// A fill for every offset.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Background {
    first: Fill,
    /// The offsets at which the fill changes, ascending.
    changes: Vec<(u64, Fill)>,
    /// Bytes that take the place of the fill. A long run keeps its numbers here.
    dense: Option<Box<Dense>>,
}

impl Background {
    pub fn uniform(fill: Fill) -> Self {
        Self { first: fill, changes: Vec::new(), dense: None }
    }

    pub fn at(&self, offset: u64) -> Fill {
        self.dense_run(offset..offset).0
    }

    /// Splits a range into stretches of one fill.
    pub fn runs(&self, mut range: Range<u64>) -> impl Iterator<Item = (Range<u64>, Fill)> {
        std::iter::from_fn(move || {
            let (start, (fill, end)) = (range.start, self.dense_run(range.clone()));
            range.start = end.min(range.end);
            (start < range.end).then_some((start..range.start, fill))
        })
    }

    pub fn paint(&mut self, range: Range<u64>, fill: Fill) {
        if range.is_empty() || self.paint_dense(range.clone(), fill) {
            return;
        }
        let at = |offset| self.run_at(offset).0;
        let (before, after) = (range.start.checked_sub(1).map(at), at(range.end));
        let opening = before.is_some_and(|before| before != fill).then_some((range.start, fill));
        let closing = (after != fill && range.end != u64::MAX).then_some((range.end, after));
        let from = self.changes.partition_point(|change| change.0 < range.start);
        let to = self.changes.partition_point(|change| change.0 <= range.end);
        self.changes.splice(from..to, opening.into_iter().chain(closing));
        if before.is_none() {
            self.first = fill;
        }
    }

    pub fn replace(&mut self, old: Fill, new: Fill) {
        let fills = std::iter::once(&mut self.first).chain(self.changes.iter_mut().map(|change| &mut change.1));
        fills.filter(|fill| **fill == old).for_each(|fill| *fill = new);
        let mut last = self.first;
        self.changes.retain(|change| std::mem::replace(&mut last, change.1) != change.1);
    }

    /// The fill at an offset, and where it ends, without regard to dense bytes.
    fn run_at(&self, offset: u64) -> (Fill, u64) {
        run_at(self.first, &self.changes, offset)
    }
}

fn run_at(first: Fill, changes: &[(u64, Fill)], offset: u64) -> (Fill, u64) {
    let next = changes.partition_point(|change| change.0 <= offset);
    let fill = next.checked_sub(1).map_or(first, |index| changes[index].1);
    (fill, changes.get(next).map_or(u64::MAX, |change| change.0))
}

/// Never empty.
#[derive(Clone, Debug)]
struct Page {
    fields: Vec<Field>,
    /// The digest of the `Int` fields, and whether there are others.
    summary: OnceCell<(u128, bool)>,
}

impl Page {
    fn summary(&self) -> (u128, bool) {
        let has_others = || self.fields.iter().any(|field| !matches!(field.value, Value::Int(_)));
        *self.summary.get_or_init(|| (digest_integers(&self.fields), has_others()))
    }
}

/// A sum, so that it does not depend on where pages begin.
fn digest_integers(fields: &[Field]) -> u128 {
    fields.iter().fold(0, |sum, field| match field.value {
        Value::Int(value) => sum.wrapping_add(Digest::default().add(field.offset).add(field.bytes).add(value).value()),
        _ => sum,
    })
}

/// Fields are sorted and disjoint. A large object keeps all but its last few in shared pages.
#[derive(Clone, Debug)]
pub struct Contents {
    pub background: Background,
    pub(super) cells: Cells,
    /// Each with the end of its last field, so that a search need not look into it.
    pages: Vec<(u64, Rc<Page>)>,
    tail: Vec<Field>,
}

impl Contents {
    pub fn new(fill: Fill) -> Self {
        Self { background: Background::uniform(fill), cells: Cells::default(), pages: Vec::new(), tail: Vec::new() }
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.pages.iter().flat_map(|(_, page)| &page.fields).chain(&self.tail)
    }

    /// The fields that hold anything but an `Int`. Skips whole pages of numbers.
    pub fn variable_fields(&self) -> impl Iterator<Item = &Field> {
        let paged = self.pages.iter().filter(|(_, page)| page.summary().1).flat_map(|(_, page)| &page.fields);
        paged.chain(&self.tail).filter(|field| !matches!(field.value, Value::Int(_)))
    }

    /// Stands for all fields but [`Self::variable_fields`].
    pub fn integers_digest(&self) -> u128 {
        self.pages.iter().fold(digest_integers(&self.tail), |sum, (_, page)| sum.wrapping_add(page.summary().0))
    }

    /// How many entries a copy or a digest has to touch at least.
    pub fn weight(&self) -> usize {
        self.pages.len() + self.tail.len() + self.background.dense.as_ref().map_or(0, |dense| dense.weight())
    }

    /// The first field that ends after `offset`.
    pub fn field_from(&self, offset: u64) -> Option<&Field> {
        let (page, index) = self.position(offset);
        self.page(page).get(index)
    }

    pub fn overlapping(&self, range: Range<u64>) -> impl Iterator<Item = &Field> {
        let (page, index) = self.position(range.start);
        let later = (page + 1..=self.pages.len()).flat_map(|page| self.page(page));
        let end = if range.is_empty() { 0 } else { range.end };
        self.page(page)[index..].iter().chain(later).take_while(move |field| field.offset < end)
    }

    /// The stretches of a range that no field covers, each of one fill.
    pub fn gaps(&self, range: Range<u64>) -> Vec<(Range<u64>, Fill)> {
        self.uncovered(range).flat_map(|gap| self.background.runs(gap)).collect()
    }

    /// What lies before, between and after the fields of a range.
    fn uncovered(&self, range: Range<u64>) -> impl Iterator<Item = Range<u64>> {
        let fields = self.overlapping(range.clone()).map(|field| field.offset..field.end());
        fields
            .chain(std::iter::once(range.end..range.end))
            .scan(range.start, |start, field| Some(std::mem::replace(start, field.end)..field.start))
            .filter(|gap| !gap.is_empty())
    }

    /// Adds a field, or replaces the one with the same offset and size. It must overlap no other.
    pub fn set(&mut self, field: Field) {
        self.cells.forget(field.offset..field.end());
        let (page, index) = self.position(field.offset);
        let fields = self.page_mut(page);
        match fields.get_mut(index) {
            Some(old) if old.offset == field.offset => *old = field,
            _ => fields.insert(index, field),
        }
        if fields.len() > PAGE_FIELDS {
            let (end, fields) = (fields[SPLIT_FIELDS - 1].end(), fields.drain(..SPLIT_FIELDS).collect());
            self.pages.insert(page, (end, Rc::new(Page { fields, summary: OnceCell::new() })));
        }
    }

    /// Removes every field that overlaps the range, whole.
    pub fn remove(&mut self, range: Range<u64>) {
        self.cells.forget(range.clone());
        while !range.is_empty() && self.field_from(range.start).is_some_and(|field| field.offset < range.end) {
            let (page, index) = self.position(range.start);
            let fields = self.page_mut(page);
            fields.drain(index..fields.partition_point(|field| field.offset < range.end));
            match (fields.last().map(Field::end), self.pages.get_mut(page)) {
                (Some(last), Some((end, _))) => *end = last,
                (None, Some(_)) => drop(self.pages.remove(page)),
                (_, None) => {}
            }
        }
    }

    /// The page and index of the first field that ends after `offset`. The page after the last is the tail.
    fn position(&self, offset: u64) -> (usize, usize) {
        if self.tail.last().is_some_and(|last| last.end() <= offset) {
            return (self.pages.len(), self.tail.len());
        }
        let page = self.pages.partition_point(|&(end, _)| end <= offset);
        (page, self.page(page).partition_point(|field| field.end() <= offset))
    }

    fn page(&self, index: usize) -> &[Field] {
        self.pages.get(index).map_or(&self.tail, |(_, page)| &page.fields)
    }

    #[inline]
    fn page_mut(&mut self, index: usize) -> &mut Vec<Field> {
        let Some(page) = self.pages.get_mut(index).map(|(_, page)| Rc::make_mut(page)) else { return &mut self.tail };
        page.summary.take();
        &mut page.fields
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]

        #[test]
        fn contents_behave_like_an_array(edits in prop::collection::vec((0..1000u64, 0..2000u64, any::<u8>()), 0..1500)) {
            let (mut contents, mut expected) = (Contents::new(Fill::Byte(0)), [0; 1100]);
            for (offset, length, byte) in edits {
                if length < 60 {
                    contents.remove(offset..offset + length);
                    contents.background.paint(offset..offset + length, Fill::Byte(byte % 3));
                    expected[offset as usize..][..length as usize].fill(byte % 3);
                } else {
                    contents.set(Field { offset, bytes: 1, value: Value::Int(byte.into()) });
                    expected[offset as usize] = byte;
                }
            }
            let mut found = [0xff; 1100];
            for field in contents.overlapping(0..1100) {
                let Value::Int(byte) = field.value else { unreachable!() };
                found[field.offset as usize] = byte as u8;
            }
            for (range, fill) in contents.gaps(0..1100) {
                let Fill::Byte(byte) = fill else { unreachable!() };
                found[range.start as usize..range.end as usize].fill(byte);
            }
            prop_assert_eq!(found, expected);
            prop_assert_eq!(contents.integers_digest(), digest_integers(&contents.fields().copied().collect::<Vec<_>>()));
        }
    }
}
