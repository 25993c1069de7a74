//! One id for each distinct value.

use std::hash::Hash;
use std::ops::Index;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::id::{Id, IdVec};

pub struct Interner<I, T> {
    values: IdVec<I, Rc<T>>,
    ids: FxHashMap<Rc<T>, I>,
}

impl<I: Id, T: Eq + Hash> Interner<I, T> {
    pub fn intern(&mut self, value: T) -> I {
        if let Some(&id) = self.ids.get(&value) {
            return id;
        }
        let value = Rc::new(value);
        let id = self.values.push(value.clone());
        self.ids.insert(value, id);
        id
    }
}

impl<I: Id, T> Interner<I, T> {
    pub fn ids(&self) -> impl Iterator<Item = I> + use<I, T> {
        self.values.ids()
    }
}

impl<I, T> Default for Interner<I, T> {
    fn default() -> Self {
        Self { values: IdVec::default(), ids: FxHashMap::default() }
    }
}

impl<I: Id, T> Index<I> for Interner<I, T> {
    type Output = Rc<T>;

    fn index(&self, id: I) -> &Rc<T> {
        &self.values[id]
    }
}
