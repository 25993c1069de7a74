//! The dimensions that a summarised call cannot change, since they lie in the part of the heap that it does not get.

use super::vocabulary::{Aspect, Dimension, Root};
use crate::automata::StateId;
use crate::forest::{Heap, Label, NodeId, Role, Selector};
use crate::id::Id;
use crate::prover::bridge::Bridge;
use crate::prover::bridge::kinds::{self, Kind};

pub struct Outside<'a, 'p> {
    pub bridge: &'a Bridge<'p>,
    /// The callee's nodes are gone from it.
    pub heap: &'a Heap,
    /// The number of the callee's frame.
    pub callee: usize,
}

/// Where a route has led.
#[derive(Clone, Copy)]
enum Spot {
    Node(NodeId),
    Tree(StateId),
}

impl Outside<'_, '_> {
    pub(super) fn keeps(&self, Dimension { root, route, aspect }: &Dimension) -> bool {
        let through = match aspect {
            Aspect::Length(_) => return false,
            Aspect::Value(_) | Aspect::Offset => &route[..route.len() - 1],
            // The size of a block never changes, whoever has it.
            Aspect::Size => route.split_last().map_or(&[][..], |(_, before)| before),
            Aspect::Bound(_) | Aspect::Limit(_) | Aspect::Shape => &route[..],
        };
        let Some(mut spot) = self.root(*root) else { return false };
        for &selector in through {
            match spot {
                Spot::Node(node) => match self.step(node, selector) {
                    Some(next) => spot = next,
                    None => return false,
                },
                Spot::Tree(tree) => return self.stays_outside(tree, true),
            }
        }
        match spot {
            Spot::Node(node) => self.has(node),
            Spot::Tree(tree) => self.stays_outside(tree, false),
        }
    }

    fn has(&self, node: NodeId) -> bool {
        self.heap.nodes[node].role != Role::Gone
    }

    fn root(&self, root: Root) -> Option<Spot> {
        let frame = |index: usize| {
            let is_frame =
                |&id: &NodeId| self.has(id) && matches!(*self.bridge.kinds[self.heap.nodes[id].kind], Kind::Frame(_));
            let frames: Vec<NodeId> = self.heap.nodes.ids().filter(is_frame).collect();
            frames.into_iter().nth_back(self.callee.checked_sub(index + 1)?)
        };
        match root {
            Root::Frame(index) => frame(index).map(Spot::Node),
            Root::Local(index, local) => self.step(frame(index)?, kinds::local(local.index())),
            Root::Global(global) => Some(Spot::Node(NodeId(global.0))),
        }
    }

    /// `None` also if the node is the callee's, which has no edges here.
    fn step(&self, node: NodeId, selector: Selector) -> Option<Spot> {
        let mut edges = self.heap.nodes[node].edges.iter().filter(|_| self.has(node));
        let target = edges.find(|edge| edge.link.boxed.is_none() && edge.link.selector.is_at(selector))?.targets[0];
        Some(match self.bridge.forest.only_label(target) {
            Some(Label::Reference(to)) => Spot::Node(to.node),
            _ => Spot::Tree(target),
        })
    }

    /// Whether none of the nodes that a tree refers to is the callee's, nor any that these lead to if it `goes_on`.
    fn stays_outside(&self, tree: StateId, goes_on: bool) -> bool {
        let (mut trees, mut seen) = (vec![tree], Vec::new());
        while let Some(tree) = trees.pop() {
            for node in self.bridge.forest.referents(tree) {
                if !self.has(node) {
                    return false;
                }
                if goes_on && !seen.contains(&node) {
                    seen.push(node);
                    trees.extend(self.heap.nodes[node].targets());
                }
            }
        }
        true
    }
}
