//! A forest automaton, with the root of each component spelt out as a node.

use smallvec::{SmallVec, smallvec};

use super::label::{Cell, SelectorsId};
use super::{Aspect, Forest, KindId, Label, Link, Reference, Selector, Space};
use crate::automata::{Rule, StateId};
use crate::id::{IdVec, id_type};

id_type!(NodeId);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Heap {
    pub nodes: IdVec<NodeId, Node>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    pub kind: KindId,
    pub role: Role,
    /// Sorted by selector.
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// A frame, a global or a local: always reachable and always explicit.
    Variable,
    /// A heap block that may become part of a tree.
    Cell,
    /// A heap block that must stay explicit.
    Pinned,
    /// A block that is no longer alive. It has no edges.
    Dead,
    /// A vacant place, which nothing refers to.
    Gone,
}

/// The paper's sub-edge: a selector with its value, or a box with what is attached to each port.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub link: Link,
    pub targets: SmallVec<[StateId; 2]>,
}

impl Edge {
    pub fn plain(selector: Selector, target: StateId) -> Self {
        Self { link: Link { selector, boxed: None }, targets: smallvec![target] }
    }
}

/// One target of one edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    pub node: NodeId,
    pub edge: usize,
    pub port: usize,
}

impl Node {
    pub fn add(&mut self, edge: Edge) {
        let place = self.edges.partition_point(|other| other.link.selector < edge.link.selector);
        self.edges.insert(place, edge);
    }

    pub fn targets(&self) -> impl Iterator<Item = StateId> {
        self.edges.iter().flat_map(|edge| edge.targets.iter().copied())
    }

    pub fn is_heap_block(&self) -> bool {
        matches!(self.role, Role::Cell | Role::Pinned)
    }

    pub fn vacate(&mut self) -> Vec<Edge> {
        self.role = Role::Gone;
        std::mem::take(&mut self.edges)
    }
}

impl Heap {
    pub(super) fn slots(&self) -> impl Iterator<Item = (Slot, StateId)> {
        self.nodes.enumerate().flat_map(|(node, content)| {
            content.edges.iter().enumerate().flat_map(move |(edge, Edge { targets, .. })| {
                targets.iter().enumerate().map(move |(port, &state)| (Slot { node, edge, port }, state))
            })
        })
    }

    pub(super) fn targets_mut(&mut self) -> impl Iterator<Item = &mut StateId> {
        self.nodes.iter_mut().flat_map(|node| &mut node.edges).flat_map(|edge| &mut edge.targets)
    }

    pub(super) fn target(&self, slot: Slot) -> StateId {
        self.nodes[slot.node].edges[slot.edge].targets[slot.port]
    }

    pub(super) fn set_target(&mut self, slot: Slot, state: StateId) {
        self.nodes[slot.node].edges[slot.edge].targets[slot.port] = state;
    }
}

impl Forest {
    pub(super) fn arity(&self, link: Link) -> usize {
        link.boxed.map_or(1, |id| self.boxes[id].signature.ports.len())
    }

    /// The links of a cell's rule, each with its children. None for a leaf.
    pub fn terms<'a>(&'a self, rule: &'a Rule) -> impl Iterator<Item = (Link, &'a [StateId])> {
        let links = match &**self.label(rule) {
            Label::Cell(cell) => &cell.links[..],
            _ => &[],
        };
        links.iter().scan(&rule.children[..], |rest, &link| {
            let (children, others) = rest.split_at(self.arity(link));
            *rest = others;
            Some((link, children))
        })
    }

    /// Whether a state has a cell with two children of its own kind.
    pub fn branches(&self, state: StateId) -> bool {
        self.rules(state).iter().any(|rule| {
            let kind = self.kind_at_top(rule);
            let is_alike = |child: &&StateId| self.rules(**child).iter().any(|lower| self.kind_at_top(lower) == kind);
            kind.is_some() && rule.children.iter().filter(is_alike).count() > 1
        })
    }

    pub(super) fn edges_of(&self, rule: &Rule) -> Vec<Edge> {
        self.terms(rule).map(|(link, children)| Edge { link, targets: children.into() }).collect()
    }

    /// The rule that accepts these edges, as the cell `kind` or as a box's component.
    pub(super) fn rule_of(&mut self, kind: Option<KindId>, edges: &[Edge]) -> Rule {
        let links = edges.iter().map(|edge| edge.link).collect();
        let label = self.labels.intern(Label::Cell(Cell { kind, entry: 0, hidden: SelectorsId::EMPTY, links }));
        Rule { label, children: edges.iter().flat_map(|edge| edge.targets.iter().copied()).collect() }
    }

    /// What a state refers to, if it is a reference and nothing else.
    pub(super) fn direct_reference(&self, state: StateId) -> Option<Reference> {
        match self.only_label(state)? {
            Label::Reference(reference) => Some(*reference),
            _ => None,
        }
    }

    /// Pins both ends of each pointer that is stray or has a displacement, since no tree can hold one.
    /// Says whether any is stray.
    pub fn pin_irregular_pointers(&self, heap: &mut Heap) -> bool {
        let (mut ends, mut strayed) = (Vec::new(), false);
        for (id, node) in heap.nodes.enumerate() {
            for (index, edge) in node.edges.iter().enumerate() {
                let pointer = match edge.link.selector.aspect {
                    Aspect::Value => continue,
                    Aspect::StrayValue => edge,
                    Aspect::Displacement { .. } => &node.edges[index - 1],
                };
                strayed |=
                    pointer.link.selector.aspect == Aspect::StrayValue && edge.link.selector.space != Space::Segment;
                ends.extend(self.span(pointer.targets[0]).iter().map(|reach| reach.node).chain([id]));
            }
        }
        for node in ends {
            if heap.nodes[node].role == Role::Cell {
                heap.nodes[node].role = Role::Pinned;
            }
        }
        strayed
    }

    /// The selectors of each node that are inside its edges, or inside boxes elsewhere.
    pub fn summarised_selectors(&self, heap: &Heap, mut visit: impl FnMut(NodeId, Selector)) {
        for (id, node) in heap.nodes.enumerate() {
            for edge in &node.edges {
                self.covered(&edge.link).iter().for_each(|&selector| visit(id, selector));
                for reach in edge.targets.iter().flat_map(|&target| self.span(target)) {
                    self.selector_sets.members(reach.hidden).iter().for_each(|&selector| visit(reach.node, selector));
                }
            }
        }
    }

    /// The nodes that some pointer inside an edge may lead to, each with the selector of that pointer if it is known.
    pub fn summarised_pointers(&self, heap: &Heap, mut visit: impl FnMut(NodeId, Option<Selector>)) {
        for (id, node) in heap.nodes.enumerate() {
            for edge in &node.edges {
                match edge.link.boxed.map(|id| &self.boxes[id].signature) {
                    Some(pair) if pair.exactly.is_some() => {
                        self.selector_sets.members(pair.ports[0].hidden).iter().for_each(|&back| visit(id, Some(back)));
                    }
                    Some(_) => visit(id, None),
                    None => {}
                }
                edge.targets.iter().flat_map(|&target| self.span(target)).for_each(|reach| visit(reach.node, None));
            }
        }
    }

    /// The selectors of its own node that a link stands for.
    pub fn covered<'a>(&'a self, link: &'a Link) -> &'a [Selector] {
        match link.boxed {
            Some(id) => self.selector_sets.members(self.boxes[id].signature.covered),
            None => std::slice::from_ref(&link.selector),
        }
    }
}
