//! Borrowed pointers: leaves that lead to any cell of one type, and so make no cut-point.

use super::heap::Slot;
use super::{Forest, Heap, KindId, Label, Leaf, Node, NodeId, Role, Selector, Setback};
use crate::automata::{LabelId, Rule, StateId};

impl Forest {
    pub fn borrows(&self) -> bool {
        self.precision.borrows
    }

    /// The heaps in which an open selector points to this offset of any cell that `fits`, explicit or not. Fails if
    /// such a cell may be inside a box.
    pub fn point_anywhere(
        &mut self,
        heap: &Heap,
        (node, selector): (NodeId, Selector),
        offset: i64,
        fits: impl Fn(KindId) -> bool,
    ) -> Result<Vec<Heap>, Setback> {
        let is_target = |forest: &Self, rule: &Rule| forest.kind_at_top(rule).is_some_and(&fits);
        let boxed = self.boxed_states(heap);
        if self.has_rule(&boxed, is_target) {
            return Err(Setback::Unbounded);
        }
        let explicit = heap.nodes.enumerate().filter(|(_, it)| it.role != Role::Gone && fits(it.kind));
        let mut targets: Vec<(Heap, NodeId)> = explicit.map(|(target, _)| (heap.clone(), target)).collect();
        for (slot, _) in heap.slots() {
            targets.extend(self.cut_anywhere(heap, slot, is_target));
        }
        let edge = heap.nodes[node].edges.iter().position(|edge| edge.link.selector == selector);
        let slot = Slot { node, edge: edge.expect("the selector is open"), port: 0 };
        let point = |(mut heap, target): (Heap, NodeId)| {
            heap.set_target(slot, self.pointer(target, offset));
            heap
        };
        Ok(targets.into_iter().map(point).collect())
    }

    /// Whether some block may be lost, or be dropped as garbage without being missed.
    pub fn may_drop_blocks(&self, heap: &Heap) -> bool {
        let kept = self.canonical_order(heap);
        self.may_leak(heap) || heap.nodes.enumerate().any(|(id, node)| node.is_heap_block() && !kept.contains(&id))
    }

    /// Puts a leaf in the place of all that are `doomed`. Fails if one is inside a box.
    pub fn replace_leaves(
        &mut self,
        heap: &mut Heap,
        doomed: impl Fn(&Leaf) -> bool,
        new: Leaf,
    ) -> Result<(), Setback> {
        let is_doomed = |forest: &Self, rule: &Rule| matches!(&**forest.label(rule), Label::Leaf(leaf) if doomed(leaf));
        let (new, boxed) = (self.labels.intern(Label::Leaf(new)), self.boxed_states(heap));
        let roots: Vec<StateId> = heap.nodes.iter().flat_map(Node::targets).collect();
        if self.has_rule(&roots, is_doomed) {
            heap.targets_mut().for_each(|target| *target = self.relabelled(*target, is_doomed, new));
        }
        if self.has_rule(&boxed, is_doomed) { Err(Setback::Unbounded) } else { Ok(()) }
    }

    pub(super) fn has_rule(&self, roots: &[StateId], test: impl Fn(&Self, &Rule) -> bool) -> bool {
        self.states_below(roots).into_iter().any(|state| self.rules(state).iter().any(|rule| test(self, rule)))
    }

    fn relabelled(&mut self, root: StateId, is_doomed: impl Fn(&Self, &Rule) -> bool, new: LabelId) -> StateId {
        if !self.has_rule(&[root], &is_doomed) {
            return root;
        }
        self.rewritten(root, |forest, rule, copy| if is_doomed(forest, rule) { Rule::leaf(new) } else { copy })
    }
}
