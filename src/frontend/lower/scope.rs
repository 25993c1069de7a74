//! Nested scopes, and what a name can stand for.

use rustc_hash::FxHashMap;

use super::place::{Place, Value};
use crate::frontend::token::Symbol;
use crate::frontend::types::Type;
use crate::ir::{FunctionId, GlobalId};

#[derive(Clone)]
pub enum Entity {
    Typedef(Type),
    Enumerator(Value),
    Automatic(Place),
    Global(GlobalId),
    Function(FunctionId),
    /// Its declaration could not be translated, for this reason.
    Unsupported(String),
}

/// One name space.
pub struct Scopes<T> {
    /// Each with the depth of its scope.
    visible: FxHashMap<Symbol, (usize, T)>,
    /// What each binding of the open scopes replaced.
    hidden: Vec<(Symbol, Option<(usize, T)>)>,
    /// The length of `hidden` when each scope was opened.
    starts: Vec<usize>,
}

impl<T> Default for Scopes<T> {
    fn default() -> Self {
        Self { visible: FxHashMap::default(), hidden: Vec::new(), starts: Vec::new() }
    }
}

impl<T> Scopes<T> {
    pub fn open(&mut self) {
        self.starts.push(self.hidden.len());
    }

    pub fn close(&mut self) {
        let start = self.starts.pop().expect("an open scope");
        for (name, outer) in self.hidden.drain(start..).rev() {
            match outer {
                Some(binding) => self.visible.insert(name, binding),
                None => self.visible.remove(&name),
            };
        }
    }

    pub fn bind(&mut self, name: Symbol, meaning: T) {
        let outer = self.visible.insert(name, (self.starts.len(), meaning));
        if !self.starts.is_empty() {
            self.hidden.push((name, outer));
        }
    }

    pub fn get(&self, name: Symbol) -> Option<&T> {
        self.visible.get(&name).map(|(_, meaning)| meaning)
    }

    pub fn get_innermost(&self, name: Symbol) -> Option<&T> {
        self.visible.get(&name).filter(|(depth, _)| *depth == self.starts.len()).map(|(_, meaning)| meaning)
    }
}
