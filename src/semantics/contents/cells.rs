//! What is known of an object at offsets that are terms. Only a coarse search has any.

use std::ops::Range;
use std::rc::Rc;

use super::Contents;
use crate::semantics::memory::Memory;
use crate::semantics::value::{ObjectId, Value};

/// More are not kept. To forget one is always sound.
const MAX_CELLS: usize = 64;

/// A fact about `length` bytes at an offset. It adds to what the fields and the background say.
#[derive(Clone, Debug)]
pub struct Cell {
    pub offset: Value,
    pub length: Value,
    pub role: Role,
    pub value: Value,
    /// Covers every byte that it may be in. Any write there ends the fact.
    pub extent: Range<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The bytes hold the value, a number.
    Holds,
    /// They have been copied. The value is a symbol that only names that copy.
    Original,
    /// They equal the original of the same name, for as long as that cell lasts.
    Copy,
}

#[derive(Clone, Debug, Default)]
pub struct Cells(Option<Rc<Vec<Cell>>>);

impl Cells {
    pub fn all(&self) -> &[Cell] {
        self.0.as_ref().map_or(&[], |cells| cells)
    }

    pub fn add(&mut self, cell: Cell) {
        let cells = Rc::make_mut(self.0.get_or_insert_default());
        if cells.len() == MAX_CELLS {
            // The oldest is most often the one that a later check comes back to.
            cells.remove(MAX_CELLS / 2);
        }
        cells.push(cell);
    }

    #[inline]
    pub(super) fn forget(&mut self, range: Range<u64>) {
        if let Some(cells) = &mut self.0 {
            Rc::make_mut(cells).retain(|cell| cell.extent.end <= range.start || range.end <= cell.extent.start);
        }
    }
}

impl Contents {
    /// All that the cells hold, for a fingerprint.
    pub fn cell_values(&self) -> impl Iterator<Item = Value> {
        let parts = |cell: &Cell| {
            let plain = [cell.role as u64, cell.extent.start, cell.extent.end].map(Value::Int);
            [cell.offset, cell.length, cell.value].into_iter().chain(plain)
        };
        self.cells.all().iter().flat_map(parts)
    }
}

impl Memory {
    pub fn forget_cells(&mut self, is_chosen: impl Fn(ObjectId) -> bool) {
        let has_cells = self.iter().filter(|(id, object)| object.contents.cells.0.is_some() && is_chosen(*id));
        for id in has_cells.map(|(id, _)| id).collect::<Vec<_>>() {
            self[id].contents.cells = Cells::default();
        }
    }
}
