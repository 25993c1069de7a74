//! Halves that nothing leads to: those of a cell that is in one structure only, or of a structure that was abandoned.
//!
//! Their links are stale, and would make ever more cut-points. They become arbitrary numbers, whose use stops a search.

use super::Side;
use crate::automata::{Child, Rule, StateId};
use crate::forest::{Edge, Forest, Heap, Leaf, Node, NodeId, Role, Selector, Setback};
use crate::solver::Ranges;

/// What may be dropped with a half.
#[derive(Clone, Copy)]
pub struct Dropping {
    /// Otherwise a block that is dropped would be a leak that nobody sees.
    pub blocks: bool,
    /// Whether a selector without an edge may hold anything, in the cells that are divided.
    pub selectors: bool,
}

/// What some nodes and their trees may have.
#[derive(Default)]
struct Stock {
    /// Each with its edges.
    halves: Vec<(Side, Vec<Edge>)>,
    /// Whole ones that must be freed, or loose halves.
    has_lone_blocks: bool,
}

impl Stock {
    fn has_blocks(&self) -> bool {
        self.has_lone_blocks || Side::BOTH.iter().all(|&side| self.halves.iter().any(|half| half.0 == side))
    }
}

impl Forest {
    pub fn may_have_halves(&mut self, heap: &Heap) -> bool {
        !self.stock(heap, |_| true).halves.is_empty()
    }

    /// A half is no block unless its other half may be there too.
    pub(in crate::forest) fn may_make_up_blocks(&mut self, heap: &Heap) -> bool {
        self.stock(heap, |_| true).has_blocks()
    }

    /// Leaves no half in the garbage. `pairs` are the halves of the cells that have just been divided.
    pub(super) fn mend_unreached(
        &mut self,
        heap: &mut Heap,
        pairs: &[[NodeId; 2]],
        dropping: Dropping,
    ) -> Result<(), Setback> {
        let reached = self.canonical_order(heap);
        if heap.nodes.enumerate().all(|(id, node)| reached.contains(&id) || node.edges.is_empty()) {
            return Ok(());
        }
        if let Some(shed) = self.without_unreached(heap.clone(), pairs, &reached, dropping) {
            *heap = shed;
            return Ok(());
        }
        self.join_unreached(heap, pairs.to_vec());
        if self.drop_garbage(heap, pairs, dropping) { Ok(()) } else { Err(Setback::Unbounded) }
    }

    /// Drops each half whose other one is reached, with all that its links lead to.
    fn without_unreached(
        &mut self,
        mut heap: Heap,
        pairs: &[[NodeId; 2]],
        reached: &[NodeId],
        dropping: Dropping,
    ) -> Option<Heap> {
        let lopsided = pairs.iter().filter(|pair| reached.contains(&pair[0]) != reached.contains(&pair[1]));
        let mut dropped = Vec::new();
        for &pair in lopsided {
            let side = if reached.contains(&pair[0]) { Side::Second } else { Side::First };
            let (lost, kept) = (pair[side as usize], pair[side.other() as usize]);
            let (links, others): (Vec<Edge>, Vec<Edge>) = heap.nodes[lost].vacate().into_iter().partition(|edge| {
                self.precision.overlay.link(edge.link.selector).is_some() && !self.is_plain_data(edge)
            });
            heap.nodes[lost] = Node { role: Role::Dead, edges: links, ..heap.nodes[lost] };
            let stand_in = heap.nodes.push(Node { role: Role::Cell, edges: others, ..heap.nodes[lost] });
            self.join(&mut heap, kept, stand_in);
            self.forget_missing_links(&mut heap.nodes[kept], side);
            dropped.push(lost);
        }
        let reached = self.canonical_order(&heap);
        let is_apart = dropped.iter().all(|lost| !reached.contains(lost));
        (dropping.selectors && is_apart && self.drop_garbage(&mut heap, pairs, dropping)).then_some(heap)
    }

    /// Joins such halves again instead, and forgets only the links to what is reached in another way.
    fn join_unreached(&mut self, heap: &mut Heap, mut pairs: Vec<[NodeId; 2]>) {
        loop {
            let reached = self.canonical_order(heap);
            let count = |pair: &[NodeId; 2]| pair.iter().filter(|half| reached.contains(half)).count();
            let next = |wanted: usize| pairs.iter().position(|pair| count(pair) == wanted);
            let Some(index) = next(1).or(next(0)) else { return };
            let pair = pairs.swap_remove(index);
            for half in pair.into_iter().filter(|half| !reached.contains(half)) {
                for edge in heap.nodes[half].edges.iter_mut().filter(|edge| edge.link.boxed.is_none()) {
                    let is_spare = self.direct_reference(edge.targets[0]).is_some_and(|to| reached.contains(&to.node));
                    if is_spare && self.precision.overlay.link(edge.link.selector).is_some() {
                        *edge = self.forgotten(edge.link.selector);
                    }
                }
            }
            self.join(heap, pair[0], pair[1]);
        }
    }

    fn is_plain_data(&self, edge: &Edge) -> bool {
        edge.link.boxed.is_none() && self.is_data(edge.targets[0])
    }

    /// For a node that has just lost its half of one side.
    pub(super) fn forget_missing_links(&mut self, node: &mut Node, side: Side) {
        for (selector, _) in self.precision.overlay.links.clone().into_iter().filter(|link| link.1 == side) {
            if node.edges.iter().all(|edge| edge.link.selector != selector) {
                node.add(self.forgotten(selector));
            }
        }
    }

    fn forgotten(&mut self, selector: Selector) -> Edge {
        Edge::plain(selector, self.leaf(Leaf::Int(Ranges::full(selector.bytes * 8))))
    }

    /// Says whether it may be dropped, and loosens the halves that may belong to those in it.
    fn drop_garbage(&mut self, heap: &mut Heap, pairs: &[[NodeId; 2]], dropping: Dropping) -> bool {
        let reached = self.canonical_order(heap);
        let lost = self.stock(heap, |node| !reached.contains(&node));
        if (lost.has_blocks() && !dropping.blocks) || (!lost.halves.is_empty() && !dropping.selectors) {
            return false;
        }
        heap.nodes.ids().filter(|node| !reached.contains(node)).for_each(|node| _ = heap.nodes[node].vacate());
        if lost.halves.is_empty() {
            return true;
        }
        let is_bereft = |forest: &Self, side: Option<Side>, edges: &[Edge]| {
            let mut others = lost.halves.iter().filter(|half| Some(half.0.other()) == side);
            others.any(|(_, other)| edges.iter().all(|it| forest.may_agree(other, it.link.selector, &it.targets)))
        };
        let is_bereft_rule = |forest: &Self, rule: &Rule| {
            forest.half_at_top(rule).is_some_and(|side| is_bereft(forest, Some(side), &forest.edges_of(rule)))
        };
        let boxed = self.boxed_states(heap);
        if self.has_rule(&boxed, is_bereft_rule) {
            return false;
        }
        let loose = self.leaf(Leaf::Fact { holds: false });
        let is_paired =
            |node| pairs.iter().any(|pair| pair.contains(&node) && pair.iter().all(|it| reached.contains(it)));
        for id in heap.nodes.ids().filter(|&node| !is_paired(node)) {
            let node = &mut heap.nodes[id];
            if is_bereft(self, node.half(), &node.edges) {
                node.edges.last_mut().expect("a half has a mark").targets[0] = loose;
            }
        }
        heap.targets_mut().for_each(|target| *target = self.loosened(*target, is_bereft_rule, loose));
        true
    }

    fn loosened(&mut self, root: StateId, is_bereft: impl Fn(&Self, &Rule) -> bool, loose: StateId) -> StateId {
        if !self.has_rule(&[root], &is_bereft) {
            return root;
        }
        self.rewritten(root, |forest, rule, mut copy| {
            if is_bereft(forest, rule) {
                *copy.children.last_mut().expect("a half has a mark") = Child::Stored(loose);
            }
            copy
        })
    }

    fn stock(&mut self, heap: &Heap, is_counted: impl Fn(NodeId) -> bool) -> Stock {
        let nodes = heap.nodes.enumerate().filter(|(id, _)| is_counted(*id)).map(|(_, node)| node.clone());
        let part = Heap { nodes: nodes.collect() };
        let roots: Vec<StateId> = part.nodes.iter().flat_map(Node::targets).chain(self.boxed_states(&part)).collect();
        let states = self.states_below(&roots);
        let cell =
            |rule: &Rule| Some(Node { kind: self.kind_at_top(rule)?, role: Role::Cell, edges: self.edges_of(rule) });
        let summarised = states.iter().flat_map(|&state| self.rules(state).iter()).filter_map(cell);
        let mut stock = Stock::default();
        for block in part.nodes.iter().filter(|node| node.is_heap_block()).cloned().chain(summarised) {
            match block.half() {
                Some(side) => {
                    stock.has_lone_blocks |= self.is_loose(&block);
                    stock.halves.push((side, block.edges));
                }
                None => stock.has_lone_blocks |= !self.exempt.contains(&block.kind),
            }
        }
        stock
    }
}
