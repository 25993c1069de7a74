//! Making a half whole again, with each half that may be its other one.

use super::Side;
use crate::automata::{Rule, StateId};
use crate::forest::{Edge, Forest, Heap, Label, Leaf, Node, NodeId, Selector, Setback, Space};
use crate::solver::Ranges;

impl Forest {
    /// The heaps in which a half is whole, with any other half but those `excluded`. Fails if that may be inside a box.
    pub fn complete(&mut self, heap: &Heap, half: NodeId, excluded: &[NodeId]) -> Result<Vec<Heap>, Setback> {
        let own = &heap.nodes[half];
        let is_other = |forest: &Self, rule: &Rule| forest.rule_may_complete(own, rule);
        let boxed = self.boxed_states(heap);
        if self.has_rule(&boxed, is_other) {
            return Err(Setback::Unbounded);
        }
        let explicit = heap.nodes.ids().filter(|other| !excluded.contains(other));
        let mut heaps: Vec<Heap> = explicit.filter_map(|other| self.joined_to(heap, half, other)).collect();
        for (slot, state) in heap.slots() {
            if !self.is_data(state) && self.has_rule(&[state], is_other) {
                for (mut heap, other) in self.cut_anywhere(heap, slot, is_other) {
                    self.join(&mut heap, half, other);
                    heaps.push(heap);
                }
            }
        }
        if let Some(side) = own.half().filter(|_| self.is_loose(own)) {
            let mut alone = heap.clone();
            alone.nodes[half].edges.pop();
            self.forget_missing_links(&mut alone.nodes[half], side.other());
            heaps.push(alone);
        }
        Ok(heaps)
    }

    /// False only if [`Self::complete`] would give no heap.
    pub fn may_complete(&mut self, heap: &Heap, half: NodeId, excluded: &[NodeId]) -> bool {
        let own = &heap.nodes[half];
        let roots: Vec<StateId> = heap.nodes.iter().flat_map(Node::targets).chain(self.boxed_states(heap)).collect();
        self.is_loose(own)
            || heap.nodes.enumerate().any(|(id, other)| !excluded.contains(&id) && self.node_may_complete(own, other))
            || self.has_rule(&roots, |forest, rule| forest.rule_may_complete(own, rule))
    }

    /// The heap in which a half is made whole with another node, if they may belong together.
    pub fn joined_to(&mut self, heap: &Heap, half: NodeId, other: NodeId) -> Option<Heap> {
        let mut heap = self.node_may_complete(&heap.nodes[half], &heap.nodes[other]).then(|| heap.clone())?;
        self.join(&mut heap, half, other);
        Some(heap)
    }

    fn node_may_complete(&self, half: &Node, other: &Node) -> bool {
        (other.half().map(Side::other), other.kind) == (half.half(), half.kind)
            && other.edges.iter().all(|edge| self.may_agree(&half.edges, edge.link.selector, &edge.targets))
    }

    fn rule_may_complete(&self, half: &Node, rule: &Rule) -> bool {
        (self.half_at_top(rule).map(Side::other), self.kind_at_top(rule)) == (half.half(), Some(half.kind))
            && self.terms(rule).all(|(link, targets)| self.may_agree(&half.edges, link.selector, targets))
    }

    /// Makes one half whole, and vacates the other. They must agree.
    pub(super) fn join(&mut self, heap: &mut Heap, kept: NodeId, other: NodeId) {
        let is_first = heap.nodes[kept].half() == Some(Side::First);
        let mut parts = [std::mem::take(&mut heap.nodes[kept].edges), heap.nodes[other].vacate()];
        parts.iter_mut().for_each(|edges| _ = edges.pop());
        parts.rotate_left(usize::from(!is_first));
        let [first, second] = parts;
        let whole = &mut heap.nodes[kept];
        whole.edges = first;
        for edge in second {
            if let Some(original) = whole.edges.iter_mut().find(|it| it.link == edge.link) {
                original.targets[0] = self.narrowed(original.targets[0], edge.targets[0]);
            } else if self.is_link_of(Side::Second, edge.link.selector) || edge.link.selector.space == Space::Hash {
                whole.add(edge);
            }
        }
        for target in heap.targets_mut() {
            *target = self.renamed(*target, |node| if node == other { kept } else { node });
        }
    }

    /// Whether a number of one half may equal the number at its selector among the edges of another.
    pub(super) fn may_agree(&self, edges: &[Edge], selector: Selector, targets: &[StateId]) -> bool {
        if selector.space == Space::Hash {
            let mut others = edges.iter().map(|edge| edge.link.selector).filter(|&other| other != selector);
            return others.all(|other| (other.space, other.offset) != (selector.space, selector.offset));
        }
        let twin = edges.iter().find(|edge| edge.link.selector == selector);
        let numbers = |targets: &[StateId]| self.numbers(*targets.first()?);
        match twin.and_then(|twin| numbers(&twin.targets).zip(numbers(targets))) {
            Some((one, other)) if one.bits() == other.bits() => !one.intersect(&other).is_empty(),
            _ => true,
        }
    }

    /// All values of a state that has only integers.
    fn numbers(&self, state: StateId) -> Option<Ranges> {
        let mut leaves = self.rules(state).iter().map(|rule| match &**self.label(rule) {
            Label::Leaf(Leaf::Int(values)) => Some(values),
            _ => None,
        });
        let first = leaves.next()??.clone();
        leaves.try_fold(first, |all, more| more.filter(|it| it.bits() == all.bits()).map(|more| all.union(more)))
    }

    /// What the first half says of a number or a fact, with what its copy adds.
    fn narrowed(&mut self, original: StateId, copy: StateId) -> StateId {
        if self.only_label(copy) == Some(&Label::Leaf(Leaf::Fact { holds: true })) {
            return copy;
        }
        let Some((all, allowed)) = self.numbers(original).zip(self.numbers(copy)) else { return original };
        if all.bits() != allowed.bits() || all.is_subset(&allowed) {
            return original;
        }
        let mut narrowed = None;
        for rule in self.rules(original).clone().iter() {
            let Label::Leaf(Leaf::Int(values)) = &**self.label(rule) else { unreachable!("it has only integers") };
            let common = values.intersect(&allowed);
            if !common.is_empty() {
                let leaf = self.leaf(Leaf::Int(common));
                narrowed = Some(narrowed.map_or(leaf, |others| self.union(others, leaf)));
            }
        }
        narrowed.expect("the halves agree")
    }
}
