//! Widening one slot at one loop head.
//!
//! A slot's first few values stay exact. So whatever a loop leaves alone is never abstracted, and flags and short
//! counters keep their values.

use super::abstraction::Top;
use super::{Forest, Label, Leaf, Role};
use crate::automata::StateId;
use crate::solver::{Ranges, word};

/// The integers that a slot has held.
#[derive(Clone, Default)]
pub struct IntHistory {
    exact: Vec<StateId>,
    /// Includes all values so far.
    hull: Option<Ranges>,
    widenings: usize,
}

/// The trees that a slot has held.
#[derive(Clone, Default)]
pub struct TreeHistory {
    exact: Vec<StateId>,
    /// Has the rules of all abstractions so far.
    pool: Option<StateId>,
}

/// Says whether the state is, or can now become, one of the exact ones.
fn stays_exact(exact: &mut Vec<StateId>, state: StateId, delay: usize) -> bool {
    if !exact.contains(&state) && exact.len() < delay {
        exact.push(state);
    }
    delay > 0 && exact.contains(&state)
}

impl Forest {
    /// The values of a state that is one integer leaf.
    pub(super) fn integers(&self, state: StateId) -> Option<&Ranges> {
        match self.only_label(state)? {
            Label::Leaf(Leaf::Int(values) | Leaf::Size(values)) => Some(values),
            _ => None,
        }
    }

    /// Whether a state is one integer leaf or one mark. Heaps that differ in these are never joined.
    pub(super) fn is_datum(&self, state: StateId) -> bool {
        match self.only_label(state) {
            Some(Label::Leaf(Leaf::Order(_))) => !self.precision.join,
            label => matches!(label, Some(Label::Leaf(Leaf::Int(_) | Leaf::Size(_) | Leaf::Fact { .. }))),
        }
    }

    /// One leaf for two that are equal or both integers.
    pub(super) fn united_integers(&mut self, one: StateId, other: StateId) -> StateId {
        let Some((first, second)) = self.integers(one).zip(self.integers(other)) else { return one };
        self.with_integers(one, first.union(second))
    }

    /// A leaf of the same sort.
    fn with_integers(&mut self, state: StateId, values: Ranges) -> StateId {
        let is_size = matches!(self.only_label(state), Some(Label::Leaf(Leaf::Size(_))));
        self.leaf(if is_size { Leaf::Size(values) } else { Leaf::Int(values) })
    }

    /// Whether some integer has had two values at one loop head.
    pub fn has_varying_integers(&self) -> bool {
        self.has_varying_integers
    }

    pub fn rounded(&self, values: &Ranges) -> Ranges {
        self.precision.thresholds.round(values)
    }

    /// All that the selector for a block's size may hold.
    pub fn sizes(&self, state: StateId) -> Ranges {
        let sizes = self.rules(state).iter().map(|rule| match &**self.label(rule) {
            Label::Leaf(Leaf::Size(values)) => values.clone(),
            other => unreachable!("{other:?} is no size"),
        });
        sizes.reduce(|all, more| all.union(&more)).expect("a state has a rule")
    }

    /// `delay` is how many values stay exact, and then how many thresholds are tried before the type's bound,
    /// unless the precision asks for more.
    pub(super) fn widen_integers(&mut self, history: &mut IntHistory, state: StateId, delay: usize) -> StateId {
        let values = self.integers(state).expect("the slot holds integers");
        if values.is_full() {
            return state;
        }
        let old = history.hull.clone().unwrap_or_else(|| values.clone());
        let mut hull = old.union(values);
        self.has_varying_integers |= hull != old;
        if stays_exact(&mut history.exact, state, delay) {
            history.hull = Some(hull);
            return state;
        }
        if hull != old {
            history.widenings += 1;
            hull = self.extrapolate(&old, &hull, history.widenings > delay.max(self.precision.thresholds_tried));
        }
        history.hull = Some(hull.clone());
        self.with_integers(state, hull)
    }

    /// One interval, with each bound that has moved taken to the next threshold, or to the end of the type.
    fn extrapolate(&self, old: &Ranges, new: &Ranges, skips_thresholds: bool) -> Ranges {
        let bounds = |values: &Ranges| values.signed_bounds().expect("a leaf is not empty");
        let limits = if skips_thresholds {
            word::signed_limits(new.bits())
        } else {
            bounds(&self.precision.thresholds.round(new))
        };
        let ((old_low, old_high), (low, high)) = (bounds(old), bounds(new));
        let low = if low < old_low { limits.0 } else { low };
        Ranges::from_signed(new.bits(), low, if high > old_high { limits.1 } else { high })
    }

    /// The union, abstracted if the precision allows it and its rules are getting many.
    pub(super) fn joined(&mut self, first: StateId, second: StateId, top: Top) -> StateId {
        const MAX_RULES: usize = 12;
        let union = self.union(first, second);
        if self.compares(union) {
            return self.leaf(Leaf::Order(self.comparisons(union)));
        }
        if self.precision.join && self.rules(union).len() > MAX_RULES {
            self.abstracted(union, None, top)
        } else {
            union
        }
    }

    pub(super) fn widen_tree(&mut self, history: &mut TreeHistory, state: StateId, role: Role) -> StateId {
        let is_leaf = matches!(self.only_label(state), Some(Label::Leaf(_) | Label::Reference(_)));
        if is_leaf || stays_exact(&mut history.exact, state, self.precision.tree_delay) {
            return state;
        }
        let top = if role == Role::Variable && self.precision.spare_named_cells { Top::Spared } else { Top::Merged };
        if !self.precision.abstract_sets {
            return self.abstracted(state, None, top);
        }
        let pool = history.pool.or(history.exact.last().copied());
        let abstracted = self.abstracted(state, pool, top);
        history.pool = Some(pool.map_or(abstracted, |pool| self.joined(abstracted, pool, top)));
        abstracted
    }
}
