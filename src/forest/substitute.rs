//! Replacing the root references of an automaton: renumbering them, or merging a root into its parent.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::label::Cell;
use super::{Forest, Label, Leaf, NodeId, Reference};
use crate::automata::{Child, Draft, DraftId, Rule, StateId};
use crate::id::Id;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Replacement {
    Node(NodeId),
    Dangling,
    /// The cell that is this state's only rule. The node must be referred to once.
    Subtree(StateId),
}

/// Only the nodes that change.
type Changes = SmallVec<[(NodeId, Replacement); 2]>;

pub type Memory = FxHashMap<(StateId, Changes), StateId>;

impl Forest {
    /// Different nodes must not be replaced by the same one, unless they are the halves of a cell.
    pub(super) fn substitute(&mut self, state: StateId, replacement: impl Fn(NodeId) -> Replacement) -> StateId {
        let changes = self.span(state).iter().map(|reach| (reach.node, replacement(reach.node)));
        let changes: Changes = changes.filter(|&(node, new)| new != Replacement::Node(node)).collect();
        if changes.is_empty() {
            return state;
        }
        if let (Some(reference), &[(_, Replacement::Node(node))]) = (self.direct_reference(state), &changes[..]) {
            return self.reference(Reference { node, ..reference });
        }
        let key = (state, changes);
        if let Some(&known) = self.substitutions.get(&key) {
            return known;
        }
        let result = self.rebuild(state, &key.1);
        self.substitutions.insert(key, result);
        result
    }

    pub fn renamed(&mut self, state: StateId, number: impl Fn(NodeId) -> NodeId) -> StateId {
        self.substitute(state, |node| Replacement::Node(number(node)))
    }

    pub(super) fn replace_node(&mut self, state: StateId, node: NodeId, replacement: Replacement) -> StateId {
        self.substitute(state, |other| if other == node { replacement } else { Replacement::Node(other) })
    }

    /// Copies a whole automaton. `rewrite` gets each rule and its plain copy, and must not leave a state without a tree.
    pub(super) fn rewritten(
        &mut self,
        root: StateId,
        rewrite: impl Fn(&Self, &Rule, Rule<Child>) -> Rule<Child>,
    ) -> StateId {
        let states = self.states_below(&[root]);
        let copy = |state: &StateId| DraftId::from_index(states.partition_point(|other| other < state));
        let new = |rule: &Rule| rewrite(self, rule, rule.map(|child| Child::Draft(copy(child))));
        let draft: Draft = states.iter().map(|&state| self.rules(state).iter().map(new).collect()).collect();
        self.store(draft, copy(&root)).expect("no tree is lost")
    }

    /// Copies the states that lead to a changed node, and shares the rest.
    fn rebuild(&mut self, root: StateId, changes: &Changes) -> StateId {
        let change = |node: NodeId| changes.iter().find(|change| change.0 == node).map(|change| change.1);
        let mut originals = vec![root];
        let mut copies = FxHashMap::from_iter([(root, DraftId(0))]);
        let mut draft = Draft::default();
        while let Some(&original) = originals.get(draft.len()) {
            let mut rules = Vec::new();
            for rule in self.rules(original).clone().iter() {
                if let Label::Reference(reference) = **self.label(rule) {
                    let replacement = change(reference.node).expect("only states that change are copied");
                    rules.push(self.replaced(reference, replacement).map(|&child| Child::Stored(child)));
                    continue;
                }
                rules.push(rule.map(|&child| {
                    if self.span(child).iter().all(|reach| change(reach.node).is_none()) {
                        return Child::Stored(child);
                    }
                    Child::Draft(*copies.entry(child).or_insert_with(|| {
                        originals.push(child);
                        DraftId::from_index(originals.len() - 1)
                    }))
                }));
            }
            draft.push(rules);
        }
        self.store(draft, DraftId(0)).expect("substitution keeps every tree")
    }

    fn replaced(&mut self, reference: Reference, replacement: Replacement) -> Rule {
        match replacement {
            Replacement::Node(node) => {
                Rule::leaf(self.labels.intern(Label::Reference(Reference { node, ..reference })))
            }
            Replacement::Dangling => Rule::leaf(self.labels.intern(Label::Leaf(Leaf::Dangling))),
            Replacement::Subtree(state) => {
                let rule = self.rules(state)[0].clone();
                let Label::Cell(cell) = &**self.label(&rule) else { unreachable!("a subtree starts with a cell") };
                let cell = Cell { entry: reference.offset, hidden: reference.hidden, ..cell.clone() };
                Rule { label: self.labels.intern(Label::Cell(cell)), ..rule }
            }
        }
    }
}
