//! Bringing a selector into the open: isolating cells and unfolding boxes, in either direction.
//!
//! Each operation here gives heaps that together describe exactly what the one given did.

use smallvec::{SmallVec, smallvec};

use super::cut::Site;
use super::heap::Slot;
use super::substitute::Replacement;
use super::{Forest, Heap, Label, Leaf, Node, NodeId, Reference, Role, Selector, Setback};
use crate::automata::{Rule, StateId};
use crate::id::Id;

/// A box that contains itself can hide a selector at any depth, and then no amount of unfolding finds it.
const MAX_UNFOLDINGS: usize = 2000;

impl Forest {
    /// Heaps in which the selector is an edge of its node, to a single leaf or reference.
    pub fn open(&mut self, heap: Heap, node: NodeId, selector: Selector) -> Result<Vec<Heap>, Setback> {
        let mut opened = Vec::new();
        let mut pending = vec![heap];
        for left in (0..MAX_UNFOLDINGS).rev() {
            let Some(heap) = pending.pop() else { return Ok(opened) };
            if pending.len() > left {
                break;
            }
            let edges = &heap.nodes[node].edges;
            match edges.iter().position(|edge| self.covered(&edge.link).contains(&selector)) {
                Some(edge) if edges[edge].link.boxed.is_none() => {
                    opened.extend(self.isolate(heap, Slot { node, edge, port: 0 }));
                }
                Some(edge) => pending.extend(self.unfold(heap, node, edge)),
                None => pending.extend(self.unfold_from_behind(heap, node, selector)),
            }
        }
        Err(Setback::Unbounded)
    }

    /// Whether a state is only data, so that dropping it loses no cell and no reference.
    pub fn is_data(&self, state: StateId) -> bool {
        self.rules(state).iter().all(|rule| matches!(**self.label(rule), Label::Leaf(_)))
    }

    /// One heap for each rule of the slot's state, with the rule's cell as a node.
    fn isolate(&mut self, heap: Heap, slot: Slot) -> Vec<Heap> {
        let rules = self.rules(heap.target(slot)).clone();
        let choose = |(rule, mut heap): (&Rule, Heap)| {
            let target = match **self.label(rule) {
                Label::Cell(_) => {
                    let reference = self.materialise(&mut heap, rule);
                    self.reference(reference)
                }
                _ => self.single(rule.clone()),
            };
            heap.set_target(slot, target);
            heap
        };
        rules.iter().zip(std::iter::repeat_n(heap, rules.len())).map(choose).collect()
    }

    /// Adds the cell of a rule as a node, and gives the reference that takes the rule's place.
    pub(super) fn materialise(&self, heap: &mut Heap, rule: &Rule) -> Reference {
        let Label::Cell(cell) = &**self.label(rule) else { unreachable!("only a cell becomes a node") };
        let kind = cell.kind.expect("a box's component is never a child");
        let node = heap.nodes.push(Node { kind, role: Role::Cell, edges: self.edges_of(rule) });
        Reference { node, offset: cell.entry, hidden: cell.hidden }
    }

    /// Unfolds the box, on some other node or inside some tree, that hides a selector of `node`.
    fn unfold_from_behind(&mut self, mut heap: Heap, node: NodeId, selector: Selector) -> Vec<Heap> {
        let hiding = |forest: &Self, heap: &Heap| {
            heap.slots().find(|&(_, state)| forest.hides(state, node, selector)).expect("a hidden selector is in a box")
        };
        let (slot, state) = hiding(self, &heap);
        let mut carriers: Vec<Heap> =
            self.cut(&heap, slot, Site::Hiding(node, selector)).into_iter().map(|(heap, _)| heap).collect();
        if let Some(reference) = self.reference_rule(state) {
            heap.set_target(slot, self.single(reference));
            carriers.push(heap);
        }
        let mut unfolded = Vec::new();
        for heap in carriers {
            let (slot, _) = hiding(self, &heap);
            unfolded.extend(self.unfold(heap, slot.node, slot.edge));
        }
        unfolded
    }

    /// Replaces a box by each of its contents.
    pub(super) fn unfold(&mut self, heap: Heap, node: NodeId, edge: usize) -> Vec<Heap> {
        let link = heap.nodes[node].edges[edge].link;
        let content = self.boxes.look_into(link.boxed.expect("only a box is unfolded"));
        let mut heaps = vec![heap];
        for port in 0..self.arity(link) {
            heaps = heaps.into_iter().flat_map(|heap| self.isolate(heap, Slot { node, edge, port })).collect();
        }
        let mut unfolded = Vec::new();
        for mut heap in heaps {
            let folded = &mut heap.nodes[node].edges[edge];
            if self.is_null_pointer(folded) {
                folded.link.boxed = None;
                unfolded.push(heap);
                continue;
            }
            let mut ports: SmallVec<[Replacement; 4]> = smallvec![Replacement::Node(node)];
            ports.extend(heap.nodes[node].edges.remove(edge).targets.iter().map(|&target| self.port(target)));
            let with_source = self.insert_component(heap, content.source, ports[0], &ports);
            match content.partner {
                None => unfolded.extend(with_source),
                Some(partner) => {
                    for heap in with_source {
                        unfolded.extend(self.insert_component(heap, partner, ports[1], &ports));
                    }
                }
            }
        }
        unfolded
    }

    fn port(&self, target: StateId) -> Replacement {
        match self.only_label(target) {
            Some(Label::Reference(reference)) => Replacement::Node(reference.node),
            Some(Label::Leaf(Leaf::Dangling)) => Replacement::Dangling,
            other => unreachable!("a port is attached to a block, not to {other:?}"),
        }
    }

    fn insert_component(
        &mut self,
        heap: Heap,
        content: StateId,
        owner: Replacement,
        ports: &[Replacement],
    ) -> Vec<Heap> {
        let Replacement::Node(owner) = owner else { unreachable!("a block is opened before it is freed") };
        let content = self.substitute(content, |port| ports[port.index()]);
        let rules = self.rules(content);
        let insert = |(rule, mut heap): (&Rule, Heap)| {
            self.edges_of(rule).into_iter().for_each(|edge| heap.nodes[owner].add(edge));
            heap
        };
        rules.iter().zip(std::iter::repeat_n(heap, rules.len())).map(insert).collect()
    }
}
