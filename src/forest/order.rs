//! Reachability, and the canonical order of cut-points (section 2 of the paper). Both follow boxes backwards too.

use super::label::SelectorsId;
use super::span::Reach;
use super::{Aspect, Forest, Heap, Link, Node, NodeId, Role};
use crate::id::{Id, IdVec};

/// Which ways a walk may take.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ways {
    /// Those that keep a block from being lost.
    Tracking,
    /// Any way by which a statement might come to touch a node's edges.
    Any,
}

struct Walk {
    order: Vec<NodeId>,
    seen: IdVec<NodeId, bool>,
}

impl Walk {
    fn add(&mut self, node: NodeId) {
        if !std::mem::replace(&mut self.seen[node], true) {
            self.order.push(node);
        }
    }
}

impl Forest {
    /// Whether some heap block may be unreachable. What hangs on a reachable node is reachable.
    pub fn may_leak(&self, heap: &Heap) -> bool {
        self.lost_blocks(heap).next().is_some()
    }

    pub fn lost_blocks(&self, heap: &Heap) -> impl Iterator<Item = NodeId> {
        let seen = self.walk(heap, Ways::Tracking).seen;
        heap.nodes
            .ids()
            .filter(move |&id| heap.nodes[id].is_heap_block() && !seen[id] && self.may_hold_blocks(&heap.nodes[id]))
    }

    /// Whether a heap may have any heap block.
    pub fn may_have_blocks(&mut self, heap: &Heap) -> bool {
        heap.nodes.iter().any(|node| self.may_hold_blocks(node))
            && (!self.has_overlay() || self.may_make_up_blocks(heap))
    }

    pub(super) fn may_hold_blocks(&self, node: &Node) -> bool {
        (node.is_heap_block()
            && (!self.exempt.contains(&node.kind) || node.edges.iter().any(|it| it.link.boxed.is_some())))
            || node.targets().any(|target| self.may_have_block(target))
    }

    /// The variables as they are, then breadth first from them. Garbage is left out.
    pub fn canonical_order(&self, heap: &Heap) -> Vec<NodeId> {
        self.walk(heap, Ways::Any).order
    }

    /// Renumbers the nodes canonically, and drops garbage.
    pub(super) fn reorder(&mut self, heap: &mut Heap) {
        let order = self.canonical_order(heap);
        self.renumber(heap, &order);
    }

    /// Keeps the nodes listed, in that order. They must refer to no others.
    pub(super) fn renumber(&mut self, heap: &mut Heap, order: &[NodeId]) {
        let mut numbers: IdVec<NodeId, Option<NodeId>> = vec![None; heap.nodes.len()].into();
        for (index, &node) in order.iter().enumerate() {
            numbers[node] = Some(NodeId::from_index(index));
        }
        let take = |&id: &NodeId| Node {
            kind: heap.nodes[id].kind,
            role: heap.nodes[id].role,
            edges: heap.nodes[id].vacate(),
        };
        heap.nodes = order.iter().map(take).collect();
        for target in heap.targets_mut() {
            *target = self.renamed(*target, |node| numbers[node].expect("the node is listed"));
        }
    }

    /// The nodes that are no garbage, each after those that it refers to, as far as cycles allow.
    pub(super) fn children_first(&self, heap: &Heap) -> Vec<NodeId> {
        let mut seen: IdVec<NodeId, bool> = vec![false; heap.nodes.len()].into();
        let mut order = Vec::with_capacity(heap.nodes.len());
        for node in self.canonical_order(heap) {
            self.visit_children_first(heap, node, &mut seen, &mut order);
        }
        order
    }

    fn visit_children_first(&self, heap: &Heap, node: NodeId, seen: &mut IdVec<NodeId, bool>, order: &mut Vec<NodeId>) {
        if !std::mem::replace(&mut seen[node], true) {
            for reach in heap.nodes[node].targets().flat_map(|target| self.span(target)) {
                self.visit_children_first(heap, reach.node, seen, order);
            }
            order.push(node);
        }
    }

    fn walk(&self, heap: &Heap, ways: Ways) -> Walk {
        let mut walk = Walk { order: Vec::with_capacity(heap.nodes.len()), seen: vec![false; heap.nodes.len()].into() };
        let variables = || heap.nodes.enumerate().filter(|(_, node)| node.role == Role::Variable);
        variables().for_each(|(id, _)| walk.add(id));
        if ways == Ways::Any {
            // A tree's span is sorted by the old numbers, so number what variables point to before looking at trees.
            let direct =
                variables().flat_map(|(_, node)| node.targets()).filter_map(|target| self.direct_reference(target));
            direct.for_each(|reference| walk.add(reference.node));
        }
        let mut done = 0;
        while done < walk.order.len() {
            while let Some(&node) = walk.order.get(done) {
                let edges = heap.nodes[node].edges.iter();
                let followed =
                    edges.filter(|edge| ways == Ways::Any || edge.link.selector.aspect != Aspect::StrayValue);
                followed
                    .flat_map(|edge| &edge.targets)
                    .flat_map(|&target| self.span(target))
                    .for_each(|reach| walk.add(reach.node));
                done += 1;
            }
            self.step_back(heap, ways, &mut walk);
        }
        walk
    }

    /// Adds the nodes that can be reached backwards from those seen, in the order of the latter.
    fn step_back(&self, heap: &Heap, ways: Ways, walk: &mut Walk) {
        let leads_back = |link: Link, port: usize, reach: &Reach| match ways {
            Ways::Tracking => reach.reversible && self.leads_back(link, port),
            Ways::Any => reach.hidden != SelectorsId::EMPTY,
        };
        let mut found = Vec::new();
        for (id, node) in heap.nodes.enumerate().filter(|&(id, _)| !walk.seen[id]) {
            for edge in &node.edges {
                for (port, &target) in edge.targets.iter().enumerate() {
                    for reach in self.span(target).iter().filter(|reach| leads_back(edge.link, port, reach)) {
                        let place = walk.order.iter().position(|&seen| seen == reach.node);
                        found.extend(place.map(|place| (place, reach.hidden, id)));
                    }
                }
            }
        }
        found.sort_unstable();
        found.into_iter().for_each(|(.., node)| walk.add(node));
    }
}
