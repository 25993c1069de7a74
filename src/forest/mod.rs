//! Hierarchical forest automata: sets of heaps of any size (sections 2, 4 and 5 of the paper).
//!
//! A [`Heap`] lists its cut-points as explicit nodes. Each selector of a node leads to a tree automaton, whose leaves
//! are data or references to nodes. Boxes hide the joins that would otherwise make the cut-points unbounded.
//! Every automaton is state-uniform: all trees of a state have the same span.

mod abstraction;
mod aliases;
mod borrowed;
mod boxes;
mod chain;
mod comparisons;
mod cut;
mod descent;
mod fold;
mod heap;
mod heap_set;
mod knots;
mod label;
mod locality;
mod marks;
mod normalise;
mod open;
mod order;
mod overlay;
mod pairs;
mod precision;
mod private;
mod remainders;
mod span;
mod substitute;
#[cfg(test)]
mod tests;
mod widening;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use aliases::Place;
pub use boxes::{BoxId, Form};
pub use chain::Stretch;
pub use comparisons::{Comparisons, OperandId, Outcomes};
pub use descent::Step;
pub use heap::{Edge, Heap, Node, NodeId, Role};
pub use heap_set::{EntryId, HeapSet};
pub use label::{Aspect, KindId, Label, Leaf, Link, Reference, Selector, Space};
pub use locality::{Division, Surroundings};
pub use overlay::{Dropping, Overlay, Root, Side};
pub use precision::{Detail, Precision};

use crate::automata::{Automata, Draft, DraftId, LabelId, Rule, StateId};
use crate::interner::Interner;

/// The automata, labels and boxes that heaps are made of, and all operations on heaps.
#[derive(Default)]
pub struct Forest {
    automata: Automata,
    labels: Interner<LabelId, Label>,
    /// The states that are one leaf or one reference, which every capture asks for again.
    leaves: FxHashMap<Leaf, StateId>,
    references: FxHashMap<Reference, StateId>,
    selector_sets: label::SelectorSets,
    spans: span::Spans,
    boxes: boxes::Database,
    orientations: pairs::Orientations,
    /// Searches with an overlay and those without have their own, since pairs across its sides mislead the latter.
    other_orientations: pairs::Orientations,
    aliases: aliases::Aliases,
    policy: aliases::Policy,
    precision: Precision,
    substitutions: substitute::Memory,
    abstractions: Abstractions,
    /// The kinds of cell that need not be freed.
    exempt: FxHashSet<KindId>,
    has_been_crowded: bool,
    has_varying_integers: bool,
    work: u64,
}

type Abstractions = FxHashMap<(StateId, Option<StateId>, abstraction::Top), StateId>;

/// What belongs to one search.
pub struct Suspended {
    precision: Precision,
    abstractions: Abstractions,
    boxes: boxes::Selection,
    policy: aliases::Policy,
}

/// Why an operation cannot go on with the boxes that it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setback {
    /// Cut-points or boxes keep multiplying.
    Unbounded,
    /// A pair of selectors was folded the wrong way or needlessly, or forks were needlessly left open.
    /// That is corrected, and the search must start again.
    Reconsidered,
}

impl Forest {
    /// Begins a search. Boxes are forgotten, since their content depends on the precision.
    pub fn start(&mut self, precision: Precision) {
        let policy = self.aliases.policy();
        self.resume(Suspended { precision, abstractions: Abstractions::default(), boxes: Default::default(), policy });
    }

    pub fn suspend(&mut self) -> Suspended {
        use std::mem::take;
        self.swap_orientations();
        Suspended {
            precision: take(&mut self.precision),
            abstractions: take(&mut self.abstractions),
            boxes: take(&mut self.boxes.selection),
            policy: take(&mut self.policy),
        }
    }

    pub fn resume(&mut self, search: Suspended) {
        self.swap_orientations();
        (self.precision, self.abstractions, self.boxes.selection, self.policy) =
            (search.precision, search.abstractions, search.boxes, search.policy);
        self.swap_orientations();
    }

    fn swap_orientations(&mut self) {
        if self.has_overlay() {
            std::mem::swap(&mut self.orientations, &mut self.other_orientations);
        }
    }

    /// Forgets the results that were kept for speed, so that a second pass relies on none of the first one's.
    pub fn forget_results(&mut self) {
        self.automata.forget_inclusions();
        self.substitutions.clear();
        self.abstractions.clear();
    }

    /// All that has been done, in units of about one interpreted instruction.
    pub fn work(&self) -> u64 {
        self.work + self.automata.work()
    }

    pub fn rules(&self, state: StateId) -> &Rc<[Rule]> {
        self.automata.rules(state)
    }

    pub fn label(&self, rule: &Rule) -> &Rc<Label> {
        &self.labels[rule.label]
    }

    pub fn states_below(&self, roots: &[StateId]) -> Vec<StateId> {
        self.automata.reachable(roots)
    }

    pub fn state_count(&self) -> usize {
        self.automata.state_count()
    }

    /// The label of a state that has a single rule.
    pub fn only_label(&self, state: StateId) -> Option<&Label> {
        match &self.rules(state)[..] {
            [rule] => Some(self.label(rule)),
            _ => None,
        }
    }

    pub fn leaf(&mut self, leaf: Leaf) -> StateId {
        if let Some(&state) = self.leaves.get(&leaf) {
            return state;
        }
        let label = self.labels.intern(Label::Leaf(leaf.clone()));
        let state = self.single(Rule::leaf(label));
        self.leaves.insert(leaf, state);
        state
    }

    /// A plain pointer to a node.
    pub fn pointer(&mut self, node: NodeId, offset: i64) -> StateId {
        self.reference(Reference { node, offset, hidden: label::SelectorsId::EMPTY })
    }

    fn reference(&mut self, reference: Reference) -> StateId {
        if let Some(&state) = self.references.get(&reference) {
            return state;
        }
        let label = self.labels.intern(Label::Reference(reference));
        let state = self.single(Rule::leaf(label));
        self.references.insert(reference, state);
        state
    }

    fn single(&mut self, rule: Rule) -> StateId {
        let state = self.automata.single(rule);
        self.span_new_states();
        state
    }

    fn store(&mut self, draft: Draft, root: DraftId) -> Option<StateId> {
        let state = self.automata.store(draft, root);
        self.span_new_states();
        state
    }

    /// The states must have the same span.
    fn union(&mut self, first: StateId, second: StateId) -> StateId {
        let state = self.automata.union(first, second, &self.labels);
        self.span_new_states();
        state
    }

    fn includes(&mut self, large: StateId, small: StateId) -> bool {
        self.automata.includes(large, small, &self.labels)
    }
}
