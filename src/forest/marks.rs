//! The marks by which summarised cells are known to have a fact.

use super::{BoxId, Forest, Heap, Label, Leaf, Link, Node, Selector};
use crate::automata::{Child, Rule, StateId};

impl Forest {
    /// Takes a fact from every cell in the heap. Fails if a cell inside a box may have it.
    #[must_use]
    pub fn erase_marks(&mut self, heap: &mut Heap, fact: Selector) -> bool {
        let roots: Vec<StateId> = heap.nodes.iter().flat_map(Node::targets).collect();
        if self.has_marks(&roots, fact) {
            for target in heap.targets_mut() {
                *target = self.unmarked(*target, fact);
            }
        }
        let marks = heap.nodes.iter_mut().flat_map(|node| &mut node.edges).filter(|edge| edge.link.selector == fact);
        marks.for_each(|mark| mark.targets[0] = self.leaf(Leaf::Fact { holds: false }));
        let boxed = self.boxed_states(heap);
        !self.has_marks(&boxed, fact)
    }

    /// Whether some cell may have a fact, be it in a tree or a box.
    pub fn may_have_fact(&mut self, heap: &Heap, fact: Selector) -> bool {
        let roots: Vec<StateId> = heap.nodes.iter().flat_map(Node::targets).chain(self.boxed_states(heap)).collect();
        self.has_marks(&roots, fact)
            || heap.nodes.iter().flat_map(|node| &node.edges).any(|it| it.link.selector == fact)
    }

    /// The components of the boxes that a heap uses, at any depth.
    pub(super) fn boxed_states(&mut self, heap: &Heap) -> Vec<StateId> {
        let edges = heap.nodes.iter().flat_map(|node| &node.edges);
        let mut boxes: Vec<BoxId> = edges.filter_map(|edge| edge.link.boxed).collect();
        let (mut roots, mut components) = (Vec::from_iter(heap.nodes.iter().flat_map(Node::targets)), Vec::new());
        loop {
            let rules = self.states_below(&roots).into_iter().flat_map(|state| self.rules(state).iter());
            boxes.extend(rules.flat_map(|rule| self.terms(rule)).filter_map(|(link, _)| link.boxed));
            roots = boxes.drain(..).flat_map(|id| self.boxes.look_into(id).components()).collect();
            roots.retain(|state| !components.contains(state));
            if roots.is_empty() {
                return components;
            }
            components.extend(&roots);
        }
    }

    fn has_marks(&self, roots: &[StateId], fact: Selector) -> bool {
        let holds = |rule: &Rule| **self.label(rule) == Label::Leaf(Leaf::Fact { holds: true });
        let is_marked =
            |(link, children): (Link, &[StateId])| link.selector == fact && self.rules(children[0]).iter().any(holds);
        let states = self.states_below(roots);
        states.iter().any(|&state| self.rules(state).iter().any(|rule| self.terms(rule).any(is_marked)))
    }

    fn unmarked(&mut self, root: StateId, fact: Selector) -> StateId {
        if !self.has_marks(&[root], fact) {
            return root;
        }
        let unknown = Child::Stored(self.leaf(Leaf::Fact { holds: false }));
        self.rewritten(root, |forest, rule, mut copy| {
            let selectors = forest.terms(rule).flat_map(|(link, children)| children.iter().map(move |_| link.selector));
            copy.children.iter_mut().zip(selectors).filter(|it| it.1 == fact).for_each(|(child, _)| *child = unknown);
            copy
        })
    }
}
