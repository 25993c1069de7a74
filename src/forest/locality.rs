//! Dividing a heap at a call into what the callee can touch and its surroundings, and reuniting them at the return.
//!
//! The inner heap gets an extra variable node, the border, with a pointer to each inner node that the surroundings
//! refer to. A node that the callers hold on to, such as the parent of a subtree, stays outside even if the callee
//! could reach it; otherwise the border would grow with the depth of recursion. The callee sees a stand-in without
//! edges for it, and must not look inside. The same goes for a global that the callee can neither name nor reach.

use super::heap::Slot;
use super::label::SelectorsId;
use super::substitute::Replacement;
use super::{Aspect, Edge, Forest, Heap, KindId, Leaf, Node, NodeId, Role, Selector, Setback, Space};
use crate::automata::StateId;
use crate::id::{Id, IdVec};

const MAX_ROUNDS: usize = 200;
/// A border with more pointers is taken to be growing with the depth of recursion.
const MAX_BORDER: usize = 40;

/// Where to divide. A heap starts with its globals; an inner heap goes on with the border and the callee's frame.
pub struct Division<'a> {
    pub globals: usize,
    /// The globals that the callee cannot name, each with the kind of its stand-in.
    pub unnamed_globals: &'a [(NodeId, KindId)],
    /// The frames of the callers, and their border if they have one.
    pub callers: &'a [NodeId],
    pub callee: NodeId,
    pub border: KindId,
    /// The kind of the stand-in for a node of some kind, unless callees are known to look into such nodes.
    pub stand_in: &'a dyn Fn(KindId) -> Option<KindId>,
}

/// A heap without the callee's part, numbered as the whole was.
#[derive(Clone, PartialEq, Eq)]
pub struct Surroundings {
    heap: Heap,
    /// The node that each pointer of the border stands for.
    border: Vec<NodeId>,
}

impl Surroundings {
    pub fn heap(&self) -> &Heap {
        &self.heap
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Inner,
    /// Reachable from the callers without passing through the inner heap, so that the callee cannot lose it.
    Held,
    Outer,
}

type Sides = IdVec<NodeId, Side>;

fn border_selector(index: usize, aspect: Aspect) -> Selector {
    Selector { space: Space::Local, offset: index as u64, bytes: 0, aspect }
}

impl Forest {
    /// Pairs that together describe the heap. No box has selectors on both sides.
    pub fn divide(&mut self, heap: Heap, division: &Division) -> Result<Vec<(Heap, Surroundings)>, Setback> {
        let mut divided = Vec::new();
        let mut pending = vec![(heap, Vec::new())];
        for _ in 0..MAX_ROUNDS {
            let Some((heap, mut claimed)) = pending.pop() else { return Ok(divided) };
            let sides = self.sides(&heap, division, &claimed);
            let crossing = heap.slots().find_map(|(slot, state)| {
                let is_inner = |node: NodeId| sides[node] == Side::Inner;
                let mut boxed = self.span(state).iter().filter(|reach| reach.hidden != SelectorsId::EMPTY);
                boxed.find(|reach| is_inner(reach.node) != is_inner(slot.node)).map(|reach| (slot, *reach))
            });
            let Some((slot, reach)) = crossing else {
                let (inner, surroundings) = self.separate(heap, &sides, division);
                if surroundings.border.len() > MAX_BORDER {
                    break;
                }
                divided.push((inner, surroundings));
                continue;
            };
            let opened = if sides[slot.node] == Side::Inner {
                claimed.push(reach.node);
                vec![heap]
            } else if (division.stand_in)(heap.nodes[reach.node].kind).is_some() {
                self.open(heap, reach.node, self.selector_sets.members(reach.hidden)[0])?
            } else {
                let selector = heap.nodes[slot.node].edges[slot.edge].link.selector;
                self.open(heap, slot.node, selector)?
            };
            pending.extend(opened.into_iter().map(|heap| (heap, claimed.clone())));
        }
        Err(Setback::Unbounded)
    }

    /// The nodes that a tree refers to.
    pub fn referents(&self, tree: StateId) -> Vec<NodeId> {
        self.span(tree).iter().map(|reach| reach.node).collect()
    }

    /// Makes dangling the references into the callee's part that would not hold if it wrote there.
    pub fn cut_fragile(&mut self, surroundings: &mut Surroundings, is_fragile: impl Fn(KindId, Selector) -> bool) {
        let heap = &mut surroundings.heap;
        let leads_inside = |state| self.span(state).iter().any(|reach| heap.nodes[reach.node].role == Role::Gone);
        let is_cut = |&(slot, state): &(Slot, _)| {
            let node = &heap.nodes[slot.node];
            is_fragile(node.kind, node.edges[slot.edge].link.selector) && leads_inside(state)
        };
        for (slot, _) in Vec::from_iter(heap.slots().filter(is_cut)) {
            heap.set_target(slot, self.leaf(Leaf::Dangling));
        }
    }

    /// Whether some heap blocks would stay outside.
    pub fn leaves_blocks_outside(&self, heap: &Heap, division: &Division) -> bool {
        let sides = self.sides(heap, division, &[]);
        heap.nodes.enumerate().any(|(id, node)| sides[id] != Side::Inner && self.may_hold_blocks(node))
    }

    fn sides(&self, heap: &Heap, division: &Division, claimed: &[NodeId]) -> Sides {
        let mut sides: Sides = vec![Side::Outer; heap.nodes.len()].into();
        let census = self.census(heap);
        let mut held: Vec<NodeId> = division.unnamed_globals.iter().map(|&(node, _)| node).collect();
        held.retain(|&node| census[node].references == 0);
        let globals = heap.nodes.ids().take(division.globals).filter(|node| held.binary_search(node).is_err());
        let mut inner: Vec<NodeId> = globals.chain([division.callee]).collect();
        let named =
            inner.iter().flat_map(|&node| heap.nodes[node].targets()).filter_map(|state| self.direct_reference(state));
        let named: Vec<NodeId> = named.map(|reference| reference.node).chain(claimed.iter().copied()).collect();
        inner.extend(named);
        inner.iter().for_each(|&node| sides[node] = Side::Inner);

        held.extend(division.callers);
        while let Some(node) = held.pop() {
            sides[node] = Side::Held;
            let edges = heap.nodes[node].edges.iter().filter(|edge| edge.link.selector.aspect != Aspect::StrayValue);
            let next = edges.flat_map(|edge| &edge.targets).flat_map(|&state| self.span(state)).map(|reach| reach.node);
            held.extend(
                next.filter(|&next| sides[next] == Side::Outer && (division.stand_in)(heap.nodes[next].kind).is_some()),
            );
        }

        while let Some(node) = inner.pop() {
            let ahead = heap.nodes[node].targets().flat_map(|state| self.span(state)).map(|reach| reach.node);
            let hides = |state| self.reach(state, node).is_some_and(|reach| reach.hidden != SelectorsId::EMPTY);
            let behind = heap.slots().filter(|&(_, state)| hides(state)).map(|(slot, _)| slot.node);
            for next in ahead.chain(behind) {
                if sides[next] == Side::Outer {
                    sides[next] = Side::Inner;
                    inner.push(next);
                }
            }
        }
        sides
    }

    fn separate(&mut self, mut heap: Heap, sides: &Sides, division: &Division) -> (Heap, Surroundings) {
        // The best way in which each node is referred to from the other side.
        let mut crossings: IdVec<NodeId, Option<Aspect>> = vec![None; heap.nodes.len()].into();
        for (slot, state) in heap.slots() {
            let aspect = heap.nodes[slot.node].edges[slot.edge].link.selector.aspect;
            for node in self.span(state).iter().map(|reach| reach.node) {
                if (sides[node] == Side::Inner) != (sides[slot.node] == Side::Inner) && node.index() >= division.globals
                {
                    let aspect = if sides[node] == Side::Held { Aspect::Value } else { aspect };
                    crossings[node] = Some(crossings[node].map_or(aspect, |other| other.min(aspect)));
                }
            }
        }
        let border_node = heap.nodes.next_id();
        let mut inner = Heap::default();
        for (id, node) in heap.nodes.iter_mut().enumerate().map(|(index, node)| (NodeId::from_index(index), node)) {
            let is_root = id.index() < division.globals || id == division.callee;
            let role = if node.role == Role::Variable && !is_root { Role::Pinned } else { node.role };
            inner.nodes.push(match (sides[id], crossings[id], (division.stand_in)(node.kind)) {
                (Side::Inner, ..) => Node { kind: node.kind, role, edges: node.vacate() },
                _ if is_root => {
                    let stand_in = division.unnamed_globals.iter().find(|global| global.0 == id);
                    Node { kind: stand_in.expect("only an unnamed global stays outside").1, role, edges: Vec::new() }
                }
                (_, Some(_), Some(kind)) => Node { kind, role: Role::Pinned, edges: Vec::new() },
                _ => Node { kind: node.kind, role: Role::Gone, edges: Vec::new() },
            });
        }
        // The border lists nodes in an order that depends on the inner heap alone, so that calls can be compared.
        let mut order = self.canonical_order(&inner);
        let border: Vec<NodeId> = order.iter().copied().filter(|&node| crossings[node].is_some()).collect();
        let edge = |(index, &node): (usize, &NodeId)| {
            Edge::plain(border_selector(index, crossings[node].unwrap_or(Aspect::Value)), self.pointer(node, 0))
        };
        let edges = border.iter().enumerate().map(edge).collect();
        inner.nodes.push(Node { kind: division.border, role: Role::Variable, edges });
        order.insert(division.globals, border_node);
        self.renumber(&mut inner, &order);
        (inner, Surroundings { heap, border })
    }

    /// The heaps made of the surroundings and an inner heap as the callee left it. The callers keep their numbers,
    /// and the callee's frame is the node after the last of the surroundings.
    pub fn reunite(&mut self, surroundings: &Surroundings, exit: &Heap, globals: usize) -> Result<Vec<Heap>, Setback> {
        let border = NodeId::from_index(globals);
        let mut exits = vec![exit.clone()];
        for selector in exit.nodes[border].edges.iter().map(|edge| edge.link.selector) {
            let opened: Result<Vec<_>, _> = exits.into_iter().map(|heap| self.open(heap, border, selector)).collect();
            exits = opened?.concat();
        }
        Ok(exits.into_iter().map(|exit| self.graft(surroundings, exit, border)).collect())
    }

    fn graft(&mut self, surroundings: &Surroundings, mut exit: Heap, border: NodeId) -> Heap {
        let mut heap = surroundings.heap.clone();
        let mut numbers: IdVec<NodeId, Option<NodeId>> =
            exit.nodes.ids().map(|id| (id < border).then_some(id)).collect();
        for (edge, &original) in exit.nodes[border].vacate().iter().zip(&surroundings.border) {
            match self.direct_reference(edge.targets[0]) {
                Some(reference) => numbers[reference.node] = Some(original),
                None => heap
                    .targets_mut()
                    .for_each(|state| *state = self.replace_node(*state, original, Replacement::Dangling)),
            }
        }
        let mut number = |id: NodeId| {
            numbers[id].unwrap_or_else(|| {
                heap.nodes.push(Node { kind: exit.nodes[id].kind, role: Role::Gone, edges: Vec::new() })
            })
        };
        let numbers: IdVec<NodeId, NodeId> =
            exit.nodes.ids().map(|id| if id == border { id } else { number(id) }).collect();
        for state in exit.targets_mut() {
            *state = self.renamed(*state, |node| numbers[node]);
        }
        for (id, node) in exit.nodes.enumerate().filter(|&(id, _)| id != border) {
            // A stand-in gives way to the node that stayed outside.
            if heap.nodes[numbers[id]].role == Role::Gone {
                heap.nodes[numbers[id]] = node.clone();
            }
        }
        heap
    }
}
