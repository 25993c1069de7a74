//! The objects whose addresses a run has used as numbers, and the symbols that stand for where they lie.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::value::ObjectId;
use crate::solver::TermId;

/// An object's address is its symbol times its alignment.
#[derive(Clone, Debug, Default)]
pub struct Bases(Option<Rc<Tables>>);

#[derive(Clone, Debug, Default)]
struct Tables {
    symbols: FxHashMap<ObjectId, TermId>,
    objects: FxHashMap<TermId, ObjectId>,
    /// How much of each area the usual addresses have taken.
    taken: [u64; 3],
}

/// A part of the address space.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Area {
    Static,
    Heap,
    Stack,
}

impl Bases {
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn symbol_of(&self, object: ObjectId) -> Option<TermId> {
        self.0.as_ref()?.symbols.get(&object).copied()
    }

    pub fn object_of(&self, symbol: TermId) -> Option<ObjectId> {
        self.0.as_ref()?.objects.get(&symbol).copied()
    }

    /// Sorted.
    pub(super) fn objects(&self) -> Vec<ObjectId> {
        let mut objects: Vec<ObjectId> = self.0.iter().flat_map(|tables| tables.symbols.keys().copied()).collect();
        objects.sort_unstable();
        objects
    }

    pub(super) fn add(&mut self, object: ObjectId, symbol: TermId) {
        let tables = self.tables();
        tables.symbols.insert(object, symbol);
        tables.objects.insert(symbol, object);
    }

    pub(super) fn remove(&mut self, object: ObjectId) {
        if let Some(symbol) = self.symbol_of(object) {
            self.tables().symbols.remove(&object);
            self.tables().objects.remove(&symbol);
        }
    }

    pub(super) fn taken(&mut self, area: Area) -> &mut u64 {
        &mut self.tables().taken[area as usize]
    }

    fn tables(&mut self) -> &mut Tables {
        Rc::make_mut(self.0.get_or_insert_default())
    }
}
