//! Arrays of unknown or large length, as sequences of segments whose bounds are terms.
//!
//! Only approximate mode has them, and only with [`super::Options::segments`]. The bytes that an array covers have no
//! fields and an unknown background, and whatever touches them as bytes dissolves the array first. All bounds are at
//! whole elements, and ascend. Cutting a segment changes nothing that an array says, so it may precede a fork.

mod bounds;
mod convert;
mod cut;
mod dissolve;
mod element;
mod mirror;
mod range;
mod region;
mod scan;
#[cfg(test)]
mod tests;

use std::ops::{Index, IndexMut, Range};

use super::contents::Fill;
use super::memory::{Memory, Object};
use super::value::{ObjectId, Value};
use crate::ir::{Bits, LayoutId};
use crate::solver::Ranges;

#[derive(Clone, Debug)]
pub struct Array {
    pub region: Region,
    /// Never empty. The first starts where the region does.
    pub segments: Vec<Segment>,
    /// The offset after the last whole element.
    pub end: Value,
    /// Whether an access has cut it since it was restored.
    pub is_touched: bool,
    /// Whether a search for a terminator has told its characters apart since then.
    pub is_scanned: bool,
}

/// Where an array lies in its object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Region {
    pub start: u64,
    /// `None` if it goes on to the object's end.
    pub bytes: Option<u64>,
    pub stride: u64,
    pub elements: Elements,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Elements {
    Numbers,
    /// Records or pointers. An explicit one is an object of its own, to which nothing points.
    Objects(Option<LayoutId>),
}

#[derive(Clone, Debug)]
pub struct Segment {
    /// An offset in the object.
    pub from: Value,
    pub count: Count,
    pub content: Content,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Count {
    Any,
    AtLeastOne,
    One,
}

/// What holds for each element of a segment.
#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Numbers(Ranges),
    /// Only for one element.
    Number(Value),
    /// Objects that have not been touched.
    Fill(Fill),
    /// Only for one element, except while an engine summarises the array.
    Object(ObjectId),
    /// Each element is the top of a separate tree. The number is the engine's.
    Trees(u32, Holding),
    /// Each element is a pointer into the object, at an offset of at most the limit. They keep no block from being lost.
    Cursors {
        object: ObjectId,
        limit: Value,
    },
    /// Each element equals the one at the same offset in this object. They keep no block from being lost.
    Mirror(ObjectId),
}

/// What may hang on an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Holding {
    Nothing,
    /// Objects that need not be freed.
    Objects,
    Blocks,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ArrayId {
    pub object: ObjectId,
    pub index: u8,
}

impl Count {
    /// Of two segments together.
    pub fn plus(self, other: Self) -> Self {
        if (self, other) == (Self::Any, Self::Any) { Self::Any } else { Self::AtLeastOne }
    }
}

impl Content {
    /// Whether the elements have objects below them that are not explicit.
    fn holds_objects(&self) -> bool {
        matches!(self, Self::Trees(_, Holding::Objects | Holding::Blocks) | Self::Fill(Fill::Arguments))
    }
}

impl Region {
    const BYTES: Self = Self { start: 0, bytes: None, stride: 1, elements: Elements::Numbers };

    pub fn range(&self) -> Range<u64> {
        self.start..self.bytes.map_or(u64::MAX, |bytes| self.start + bytes)
    }

    fn overlaps(&self, range: &Range<u64>) -> bool {
        self.start < range.end && range.start < self.range().end && !range.is_empty()
    }

    pub fn is_text(&self) -> bool {
        (self.stride, self.elements) == (1, Elements::Numbers)
    }

    /// Of an element that is a number.
    pub fn bits(&self) -> Bits {
        (self.stride * 8) as Bits
    }

    /// What elements hold whose bytes have a fill.
    fn content_of(&self, fill: Fill) -> Content {
        match (self.elements, fill) {
            (Elements::Objects(_), Fill::Text) => Content::Fill(Fill::Unknown),
            (Elements::Objects(_), _) => Content::Fill(fill),
            (Elements::Numbers, Fill::Byte(byte)) => {
                let pattern = u128::from_le_bytes([byte; 16]) >> (128 - self.bits());
                Content::Numbers(Ranges::constant(self.bits(), pattern))
            }
            (Elements::Numbers, _) => Content::Numbers(Ranges::full(self.bits())),
        }
    }

    /// The fill that covers whatever the elements hold.
    pub fn cover(&self) -> Fill {
        if self.elements == Elements::Numbers { Fill::Unknown } else { Fill::Foreign }
    }
}

impl Array {
    /// Where the segment with this number starts, or the array ends.
    pub fn bound(&self, index: usize) -> Value {
        self.segments.get(index).map_or(self.end, |segment| segment.from)
    }

    /// Whether the counts of the segments leave open where one starts.
    pub fn is_free(&self, index: usize) -> bool {
        let is_single = |segment: &Segment| segment.count == Count::One;
        index > 0 && !is_single(&self.segments[index - 1]) && !self.segments[index..].iter().all(is_single)
    }
}

impl Object {
    /// Whether an offset lies in a text that is kept as segments.
    pub fn has_text_at(&self, offset: i64) -> bool {
        let covers = |array: &Array| u64::try_from(offset).is_ok_and(|it| array.region.range().contains(&it));
        self.arrays.iter().any(|array| array.region.is_text() && covers(array))
    }
}

impl Memory {
    pub fn arrays_of(&self, object: ObjectId) -> impl Iterator<Item = ArrayId> + use<> {
        (0..self[object].arrays.len() as u8).map(move |index| ArrayId { object, index })
    }
}

impl Index<ArrayId> for Memory {
    type Output = Array;

    fn index(&self, id: ArrayId) -> &Array {
        &self[id.object].arrays[usize::from(id.index)]
    }
}

impl IndexMut<ArrayId> for Memory {
    fn index_mut(&mut self, id: ArrayId) -> &mut Array {
        &mut self[id.object].arrays[usize::from(id.index)]
    }
}
