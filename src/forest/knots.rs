//! Finding the knots worth folding (section 4.1 of the paper).
//!
//! A new box is learnt only away from the variables, and only if it removes a cut-point. That keeps boxes from
//! nesting while a structure grows at a variable. A knot of a signature already known is folded wherever it is.

use smallvec::SmallVec;

use super::boxes::Licence;
use super::cut::Site;
use super::fold::{Knot, Part};
use super::heap::Slot;
use super::{Forest, Form, Heap, Node, NodeId, Role, Setback};
use crate::id::IdVec;

/// How one node is referred to.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// References from other nodes' trees; a tree with many counts as two.
    pub references: u32,
    /// A slot that holds one of these.
    pub slot: Option<Slot>,
    /// Whether they come from more than one node.
    pub shared: bool,
    /// Whether the node's own trees refer to it.
    pub looped: bool,
    /// Whether a variable points to it.
    pub named: bool,
}

pub type Census = IdVec<NodeId, Usage>;

pub enum Learnt {
    Nothing,
    /// The heap had to be split to get at a knot, or has one folded.
    Folded(Vec<Heap>),
    /// A box was in the way of a knot that would have covered the same selectors, and is unfolded in these.
    Unfolded(Vec<Heap>),
}

impl Forest {
    pub(super) fn census(&self, heap: &Heap) -> Census {
        let mut census: Census = vec![Usage::default(); heap.nodes.len()].into();
        for (slot, state) in heap.slots() {
            for reach in self.span(state) {
                let usage = &mut census[reach.node];
                if reach.node == slot.node {
                    usage.looped = true;
                    continue;
                }
                usage.references += 1 + u32::from(reach.many);
                usage.shared |= usage.slot.is_some_and(|other| other.node != slot.node);
                usage.slot = Some(slot);
                usage.named |= heap.nodes[slot.node].role == Role::Variable && self.direct_reference(state).is_some();
            }
        }
        census
    }

    /// Folds one loop or fork at a node into a box of a known signature, and says whether there was one.
    pub(super) fn fold_known(&mut self, heap: &mut Heap, node: NodeId, census: &Census) -> Result<bool, Setback> {
        let licence = if census[node].named { Licence::Use } else { Licence::Enlarge };
        let kind = heap.nodes[node].kind;
        let mut knots = Vec::new();
        if self.boxes.has(Form::Loop, kind) {
            knots.extend(self.loops(heap, node));
        }
        if self.boxes.has(Form::Fork, kind) {
            let mut tips: SmallVec<[NodeId; 8]> =
                heap.nodes[node].targets().flat_map(|target| self.span(target)).map(|reach| reach.node).collect();
            tips.sort_unstable();
            let tips = tips.chunk_by(NodeId::eq).filter(|ways| ways.len() > 1).map(|ways| ways[0]);
            for tip in tips.filter(|&tip| tip != node) {
                let knot = self.fork(heap, node, tip);
                let is_between_names = census[node].named && census[tip].named;
                if knot.source.edges.len() > 1 && (!is_between_names || self.are_unrelated(heap, node, tip)) {
                    knots.push(knot);
                }
            }
            knots.retain(|knot| !(census[node].named && self.is_being_bypassed(heap, knot)));
        }
        for knot in knots {
            if !self.is_solitaire(heap, &knot) && self.fold(heap, &knot, licence)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether another cell has a copy of one of a fork's pointers, as while the fork's cell is unlinked. A larger box
    /// would forget that they are equal.
    fn is_being_bypassed(&self, heap: &Heap, Knot { form, source, .. }: &Knot) -> bool {
        let edges = source.edges.iter().map(|&edge| &heap.nodes[source.node].edges[edge]);
        let mut pointers =
            edges.filter(|edge| edge.link.boxed.is_none() && self.direct_reference(edge.targets[0]).is_some());
        let others = || heap.nodes.enumerate().filter(|&(id, other)| id != source.node && other.role == Role::Cell);
        *form == Form::Fork && pointers.any(|edge| others().any(|(_, other)| other.edges.contains(edge)))
    }

    /// Folds the simplest knot that removes a cut-point. `order` lists the nodes with children first.
    pub(super) fn learn(&mut self, heap: &Heap, census: &Census, order: &[NodeId]) -> Result<Learnt, Setback> {
        let may_fold = |node: &Node| node.role == Role::Cell && !self.is_overlaid(node.kind);
        let foldable: IdVec<NodeId, bool> = heap.nodes.iter().map(may_fold).collect();
        let is_free = |node: NodeId| foldable[node] && !census[node].named;
        let free = || order.iter().copied().filter(|&node| is_free(node));
        for node in free().filter(|&node| census[node].looped && census[node].references <= 1) {
            if let Some(knot) = self.loops(heap, node).into_iter().next() {
                self.reconsider_pair(heap, node, knot.source.edges[0])?;
                return self.learn_knot(heap.clone(), &knot);
            }
        }
        for tip in free().filter(|&node| census[node].references > 1 && !census[node].shared) {
            let slot = census[tip].slot.expect("the tip is referred to");
            let base = &heap.nodes[slot.node];
            if base.targets().filter(|&target| self.reach(target, tip).is_some()).count() > 1 {
                if is_free(slot.node) {
                    return self.learn_knot(heap.clone(), &self.fork(heap, slot.node, tip));
                }
                continue;
            }
            let forks_at_top =
                self.rules(heap.target(slot)).iter().any(|rule| self.way_to(Site::Forking(tip), rule).is_none());
            if !(base.role == Role::Variable && forks_at_top) {
                return self.learn_inner_fork(heap, slot, tip);
            }
        }
        for source in free().rev() {
            for partner in free().filter(|&partner| partner != source) {
                let (there, back) = (self.edges_to(heap, source, partner), self.edges_to(heap, partner, source));
                if !there.edges.is_empty() && !back.edges.is_empty() {
                    return self
                        .learn_knot(heap.clone(), &Knot { form: Form::Pair, source: there, partner: Some(back) });
                }
            }
        }
        Ok(Learnt::Nothing)
    }

    fn learn_inner_fork(&mut self, heap: &Heap, slot: Slot, tip: NodeId) -> Result<Learnt, Setback> {
        let mut heaps = Vec::new();
        for (mut heap, base) in self.cut(heap, slot, Site::Forking(tip)) {
            let knot = self.fork(&heap, base, tip);
            self.fold(&mut heap, &knot, Licence::Learn)?;
            heaps.push(heap);
        }
        Ok(Learnt::Folded(heaps))
    }

    fn learn_knot(&mut self, mut heap: Heap, knot: &Knot) -> Result<Learnt, Setback> {
        if self.is_solitaire(&heap, knot) {
            return Ok(Learnt::Unfolded(self.unfold(heap, knot.source.node, knot.source.edges[0])));
        }
        self.fold(&mut heap, knot, Licence::Learn)?;
        Ok(Learnt::Folded(vec![heap]))
    }

    /// Whether a loop would wrap the box of another loop and nothing else: the start of unbounded nesting.
    fn is_solitaire(&self, heap: &Heap, knot: &Knot) -> bool {
        let [edge] = knot.source.edges[..] else { return false };
        let boxed = heap.nodes[knot.source.node].edges[edge].link.boxed;
        knot.form == Form::Loop && boxed.is_some_and(|id| self.boxes[id].signature.form == Form::Loop)
    }

    /// One knot for each edge that leads back to its node, so that independent rings get a box each.
    fn loops(&self, heap: &Heap, node: NodeId) -> Vec<Knot> {
        let knot =
            |edge: usize| Knot { form: Form::Loop, source: Part { node, edges: [edge][..].into() }, partner: None };
        self.edges_to(heap, node, node).edges.into_iter().map(knot).collect()
    }

    fn fork(&self, heap: &Heap, base: NodeId, tip: NodeId) -> Knot {
        Knot { form: Form::Fork, source: self.edges_to(heap, base, tip), partner: None }
    }

    fn edges_to(&self, heap: &Heap, node: NodeId, other: NodeId) -> Part {
        let edges = heap.nodes[node].edges.iter().enumerate();
        Part {
            node,
            edges: edges.filter(|(_, edge)| self.refers_to(&edge.targets, other)).map(|(index, _)| index).collect(),
        }
    }
}
