//! The paper's abstraction loop without the abstraction: merging and folding until the cut-points are minimal.
//!
//! The heaps that come out include the one that went in, less its garbage. They are equal to it unless a knot was
//! folded into a box that is larger.

use super::knots::{Census, Learnt};
use super::substitute::Replacement;
use super::{Forest, Heap, Leaf, NodeId, Role, Setback};

/// More cut-points than these, beyond one for each pointer variable, are taken to be growing without bound.
const SPARE_CUT_POINTS: usize = 12;
/// More than these that no variable names are a sign of pointers that could be borrowed.
const FEW_CUT_POINTS: usize = 3;
const MAX_ROUNDS: usize = 500;
const WORK_PER_EDGE: u64 = 10;

impl Forest {
    /// Heaps in canonical form.
    pub fn normalise(&mut self, mut heap: Heap) -> Result<Vec<Heap>, Setback> {
        self.forget_dead_blocks(&mut heap);
        let mut normal = Vec::new();
        let mut pending = vec![(heap, Refold::Yes)];
        for _ in 0..MAX_ROUNDS {
            let Some((mut heap, refold)) = pending.pop() else { return Ok(normal) };
            self.work += WORK_PER_EDGE * heap.nodes.iter().map(|node| 2 + node.edges.len() as u64).sum::<u64>();
            self.mark_own_pointers(&mut heap);
            self.fold_pointer_pairs(&mut heap)?;
            if self.precision.loosens_children {
                self.fold_nulls(&mut heap)?;
            }
            let order = self.children_first(&heap);
            let census = self.merge_all(&mut heap, &order, refold)?;
            match self.learn(&heap, &census, &order)? {
                Learnt::Folded(heaps) => pending.extend(heaps.into_iter().map(|heap| (heap, Refold::Yes))),
                Learnt::Unfolded(heaps) => pending.extend(heaps.into_iter().map(|heap| (heap, Refold::No))),
                Learnt::Nothing => {
                    self.reconsider_directions(&heap, &census)?;
                    self.check_bounded(&heap, &census)?;
                    self.reorder(&mut heap);
                    normal.push(heap);
                }
            }
        }
        Err(Setback::Unbounded)
    }

    /// Drops garbage, and the identity of dead blocks that no variable could compare with another pointer.
    fn forget_dead_blocks(&mut self, heap: &mut Heap) {
        let live = self.canonical_order(heap);
        for node in heap.nodes.ids().filter(|node| !live.contains(node)) {
            heap.nodes[node].vacate();
        }
        if heap.nodes.iter().all(|node| node.role != Role::Dead) {
            return;
        }
        let census = self.census(heap);
        for node in heap.nodes.ids() {
            if heap.nodes[node].role == Role::Dead && !(census[node].named && census[node].references > 1) {
                heap.nodes[node].vacate();
                for target in heap.targets_mut() {
                    *target = self.replace_node(*target, node, Replacement::Dangling);
                }
            }
        }
    }

    /// A pointer into its own cell is the smallest loop. It needs no box, since a leaf can say it.
    pub(super) fn mark_own_pointers(&mut self, heap: &mut Heap) {
        for node in heap.nodes.ids() {
            let is_cell = heap.nodes[node].role == Role::Cell;
            for edge in heap.nodes[node].edges.iter_mut().filter(|edge| is_cell && edge.link.boxed.is_none()) {
                if let Some(reference) = self.direct_reference(edge.targets[0]).filter(|to| to.node == node) {
                    edge.targets[0] = self.leaf(Leaf::Own(reference.offset));
                }
            }
        }
    }

    /// Merges each cell that has one reference into the tree that holds it, after folding its known knots.
    fn merge_all(&mut self, heap: &mut Heap, order: &[NodeId], refold: Refold) -> Result<Census, Setback> {
        let mut census = self.census(heap);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &node in order {
                if heap.nodes[node].role != Role::Cell {
                    continue;
                }
                while refold == Refold::Yes && self.fold_known(heap, node, &census)? {
                    census = self.census(heap);
                    changed = true;
                }
                if census[node].references == 1 && !census[node].looped {
                    self.merge(heap, node, &mut census);
                    changed = true;
                }
            }
        }
        Ok(census)
    }

    fn merge(&mut self, heap: &mut Heap, node: NodeId, census: &mut Census) {
        let slot = census[node].slot.expect("the node is referred to");
        let edges = heap.nodes[node].vacate();
        let rule = self.rule_of(Some(heap.nodes[node].kind), &edges);
        let subtree = self.single(rule);
        let merged = self.replace_node(heap.target(slot), node, Replacement::Subtree(subtree));
        heap.set_target(slot, merged);
        if !self.span(subtree).is_empty() {
            *census = self.census(heap);
        }
    }

    /// Whether some heap has had more than a few cut-points that no variable names.
    pub fn has_been_crowded(&self) -> bool {
        self.has_been_crowded
    }

    fn check_bounded(&mut self, heap: &Heap, census: &Census) -> Result<(), Setback> {
        let unnamed = heap.nodes.enumerate().filter(|&(id, node)| node.is_heap_block() && !census[id].named).count();
        let variables = heap.nodes.iter().filter(|node| node.role == Role::Variable).flat_map(|node| node.targets());
        let pointers = variables.filter(|&target| !self.span(target).is_empty()).count();
        let most = if self.precision.borrows { FEW_CUT_POINTS } else { SPARE_CUT_POINTS + pointers };
        self.has_been_crowded |= unnamed > FEW_CUT_POINTS;
        if unnamed > most { Err(Setback::Unbounded) } else { Ok(()) }
    }
}

/// Whether known boxes are applied before learning. Not so for a box that was just unfolded to make way.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Refold {
    Yes,
    No,
}
