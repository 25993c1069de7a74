//! Nondeterministic top-down tree automata over opaque labels.
//!
//! All automata share one table of immutable, hash-consed states, so an automaton is just its root [`StateId`], equal
//! automata have equal ids, and any result can be remembered by id. Every stored state accepts at least one tree.

mod bitset;
mod draft;
mod inclusion;
#[cfg(test)]
mod tests;
mod union;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub use draft::{Child, Draft, DraftId};

use crate::id::{IdVec, id_type};

id_type! {
    /// A state's children have smaller ids than it, unless they lie on a cycle with it.
    StateId
}
id_type!(LabelId);

/// What the automata need to know of their labels.
pub trait Alphabet {
    /// Whether the leaf `wide` stands for everything that the different leaf `narrow` does.
    fn covers(&self, wide: LabelId, narrow: LabelId) -> bool;
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rule<C = StateId> {
    pub label: LabelId,
    pub children: SmallVec<[C; 4]>,
}

impl<C> Rule<C> {
    pub fn leaf(label: LabelId) -> Self {
        Self { label, children: SmallVec::new() }
    }

    pub fn map<D>(&self, child: impl FnMut(&C) -> D) -> Rule<D> {
        Rule { label: self.label, children: self.children.iter().map(child).collect() }
    }
}

#[derive(Default)]
pub struct Automata {
    states: IdVec<StateId, Rc<[Rule]>>,
    by_rules: FxHashMap<Rc<[Rule]>, StateId>,
    /// Each strongly connected component in canonical form, and the first of its consecutive states.
    cycles: FxHashMap<Vec<Vec<Rule<Child>>>, StateId>,
    inclusions: FxHashMap<(StateId, StateId), bool>,
    work: u64,
}

impl Automata {
    pub fn rules(&self, state: StateId) -> &Rc<[Rule]> {
        &self.states[state]
    }

    /// All that has been done, in units of about one interpreted instruction.
    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn forget_inclusions(&mut self) {
        self.inclusions.clear();
    }

    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// The state with just this rule.
    pub fn single(&mut self, rule: Rule) -> StateId {
        self.sorted_state(&[rule])
    }

    /// The state with these rules, of which there is at least one.
    pub fn state(&mut self, mut rules: Vec<Rule>) -> StateId {
        rules.sort_unstable();
        rules.dedup();
        self.sorted_state(&rules)
    }

    fn sorted_state(&mut self, rules: &[Rule]) -> StateId {
        assert!(!rules.is_empty(), "a stored state accepts a tree");
        match self.by_rules.get(rules) {
            Some(&state) => state,
            None => self.push(rules.into()),
        }
    }

    fn push(&mut self, rules: Rc<[Rule]>) -> StateId {
        let state = self.states.push(rules.clone());
        self.by_rules.insert(rules, state);
        state
    }

    /// The roots and all states below them, in order of id.
    pub fn reachable(&self, roots: &[StateId]) -> Vec<StateId> {
        let mut seen = FxHashSet::default();
        let mut found: Vec<StateId> = roots.iter().copied().filter(|&root| seen.insert(root)).collect();
        let mut next = 0;
        while let Some(&state) = found.get(next) {
            let children = self.states[state].iter().flat_map(|rule| &rule.children);
            found.extend(children.filter(|&&child| seen.insert(child)));
            next += 1;
        }
        found.sort_unstable();
        found
    }
}
