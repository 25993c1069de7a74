//! Dividing cells into halves, and leading each pointer to the half of its own structure.

use rustc_hash::FxHashMap;

use super::{Dropping, Side};
use crate::automata::{Child, Draft, DraftId, Rule, StateId};
use crate::forest::heap::Slot;
use crate::forest::{
    Edge, Forest, Heap, KindId, Label, Leaf, Link, Node, NodeId, Reference, Role, Selector, Setback, Space,
};
use crate::id::Id;

/// What a pointer from another kind of node means for the cell that it leads to.
#[derive(Clone, Copy)]
pub enum Root {
    /// It leads to the half of one structure.
    Of(Side),
    /// The same, as far as it goes to show which links are stale. But the cell stays whole.
    Holding(Side),
    /// The cell stays whole, and is taken to be in both structures.
    Cursor,
}

/// By the node that has the pointer, if that is explicit, by its kind, and by the selector.
pub type Roots<'a> = &'a dyn Fn(Option<NodeId>, KindId, Selector) -> Root;

/// A state, and the side of the pointer that it stands at.
type Use = (StateId, Option<Side>);

/// How often a tree refers to each half: not, once or more.
type Counts = [u8; 2];

impl Forest {
    /// Divides each explicit cell that two structures lead to, unless some pointer keeps it whole.
    pub fn divide_cells(&mut self, heap: &mut Heap, roots: Roots, dropping: Dropping) -> Result<(), Setback> {
        self.mark_own_pointers(heap);
        let direct = heap.slots().filter_map(|(slot, state)| Some((slot, self.direct_reference(state)?.node)));
        let held: Vec<NodeId> =
            direct.filter(|&(slot, _)| self.holds_whole(heap, slot, roots)).map(|(_, cell)| cell).collect();
        let pairs: Vec<[NodeId; 2]> =
            heap.nodes.ids().filter_map(|cell| Some([cell, self.divide_cell(heap, cell, roots)?])).collect();
        self.mend_unreached(heap, &pairs, dropping)?;
        for &[first, second] in pairs.iter().filter(|pair| held.contains(&pair[0])) {
            if heap.nodes[first].half().and(heap.nodes[second].half()).is_some() {
                self.join(heap, first, second);
            }
        }
        Ok(())
    }

    /// Whether each pointer straight to a half is a link or a root of that half's structure.
    pub fn is_held_by_one_side(&self, heap: &Heap, half: NodeId, roots: Roots) -> bool {
        let direct = heap.slots().filter_map(|(slot, state)| Some((slot, self.direct_reference(state)?)));
        direct.filter(|(_, to)| to.node == half).all(|(slot, to)| {
            let (holder, side) = (&heap.nodes[slot.node], heap.nodes[half].half());
            let link = &holder.edges[slot.edge].link;
            !self.holds_whole(heap, slot, roots)
                && self.side_of_reference(&to, self.side_at((Some(slot.node), holder.kind), link, roots)) == side
        })
    }

    fn holds_whole(&self, heap: &Heap, slot: Slot, roots: Roots) -> bool {
        let Node { kind, ref edges, .. } = heap.nodes[slot.node];
        !self.is_overlaid(kind)
            && matches!(roots(Some(slot.node), kind, edges[slot.edge].link.selector), Root::Holding(_))
    }

    /// The cell becomes the first half. Gives the second.
    fn divide_cell(&mut self, heap: &mut Heap, cell: NodeId, roots: Roots) -> Option<NodeId> {
        let Node { kind, role, ref edges } = heap.nodes[cell];
        if role != Role::Cell || !self.is_overlaid(kind) || heap.nodes[cell].half().is_some() {
            return None;
        }
        let sides: Vec<Side> =
            edges.iter().map(|it| self.precision.overlay.side_of(self.covered(&it.link))).collect::<Option<_>>()?;
        let halves = [cell, heap.nodes.next_id()];
        let slots: Vec<_> = heap.slots().filter(|&(_, state)| self.reach(state, cell).is_some()).collect();
        let mut targets = Vec::new();
        for &(slot, state) in &slots {
            let holder = &heap.nodes[slot.node];
            let side = self.side_at((Some(slot.node), holder.kind), &holder.edges[slot.edge].link, roots);
            targets.push(self.redirected((state, side), halves, roots)?);
        }
        slots.iter().zip(targets).for_each(|(&(slot, _), target)| heap.set_target(slot, target));

        let mut parts: [Vec<Edge>; 2] = Default::default();
        for (edge, side) in std::mem::take(&mut heap.nodes[cell].edges).into_iter().zip(sides) {
            let table = self.precision.overlay.table.filter(|_| edge.link.selector.space == Space::Hash);
            if table.is_none() && self.is_copied(&edge) {
                parts[Side::Second as usize].push(edge.clone());
            }
            parts[table.unwrap_or(side) as usize].push(edge);
        }
        let present = self.leaf(Leaf::Fact { holds: true });
        Side::BOTH.into_iter().for_each(|side| parts[side as usize].push(Edge::plain(side.mark(), present)));
        let [first, second] = parts;
        heap.nodes[cell].edges = first;
        Some(heap.nodes.push(Node { kind, role, edges: second }))
    }

    /// Whether both halves get an edge, so that they can be told to belong together.
    fn is_copied(&self, edge: &Edge) -> bool {
        let is_number = |rule: &Rule| matches!(**self.label(rule), Label::Leaf(Leaf::Int(_) | Leaf::Fact { .. }));
        edge.link.boxed.is_none()
            && self.precision.overlay.link(edge.link.selector).is_none()
            && self.rules(edge.targets[0]).iter().all(is_number)
    }

    fn side_at(&self, (node, kind): (Option<NodeId>, KindId), link: &Link, roots: Roots) -> Option<Side> {
        if self.is_overlaid(kind) {
            return self.precision.overlay.side_of(self.covered(link));
        }
        match roots(node, kind, link.selector) {
            Root::Of(side) | Root::Holding(side) => Some(side),
            Root::Cursor => None,
        }
    }

    /// A reference goes to the half whose selectors it hides.
    fn side_of_reference(&self, reference: &Reference, holder: Option<Side>) -> Option<Side> {
        match self.selector_sets.members(reference.hidden) {
            [] => holder,
            hidden => self.precision.overlay.side_of(hidden),
        }
    }

    /// The same trees, with references to the halves. `None` if one must lead to the whole cell, or if the trees would
    /// not all have the same span.
    fn redirected(&mut self, top: Use, halves: [NodeId; 2], roots: Roots) -> Option<StateId> {
        let mut uses = vec![top];
        let mut copies = FxHashMap::from_iter([(top, DraftId(0))]);
        // Each rule of each copy, with the references that it makes itself.
        let mut rules: Vec<Vec<(Rule<Child>, Counts)>> = Vec::new();
        while let Some(&(state, side)) = uses.get(rules.len()) {
            let mut copy = Vec::new();
            for rule in self.rules(state).clone().iter() {
                self.work += 10;
                if let Label::Reference(reference) = **self.label(rule) {
                    let side = self.side_of_reference(&reference, side)?;
                    let label =
                        self.labels.intern(Label::Reference(Reference { node: halves[side as usize], ..reference }));
                    copy.push((Rule::leaf(label), Side::BOTH.map(|it| u8::from(it == side))));
                    continue;
                }
                let kind = self.kind_at_top(rule).expect("a tree with a reference is no leaf");
                let mut children = Vec::new();
                for (link, targets) in self.terms(rule) {
                    children.extend(targets.iter().map(|&child| match self.reach(child, halves[0]) {
                        None => Child::Stored(child),
                        Some(_) => {
                            let lower = (child, self.side_at((None, kind), &link, roots));
                            Child::Draft(*copies.entry(lower).or_insert_with(|| {
                                uses.push(lower);
                                DraftId::from_index(uses.len() - 1)
                            }))
                        }
                    }));
                }
                copy.push((Rule { label: rule.label, children: children.into() }, [0, 0]));
            }
            rules.push(copy);
        }
        match uniform_counts(&rules)? {
            [_, 0] => Some(top.0),
            [0, _] => Some(self.renamed(top.0, |node| if node == halves[0] { halves[1] } else { node })),
            _ => {
                let draft: Draft = rules.into_iter().map(|copy| copy.into_iter().map(|it| it.0).collect()).collect();
                self.store(draft, DraftId(0))
            }
        }
    }
}

/// Those of the first state, if all trees of each state have the same.
fn uniform_counts(states: &[Vec<(Rule<Child>, Counts)>]) -> Option<Counts> {
    let mut known: Vec<Option<Counts>> = vec![None; states.len()];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (state, rules) in states.iter().enumerate().rev() {
            for (rule, own) in rules {
                let add = |sum: Counts, child: &Child| match child {
                    Child::Draft(lower) => {
                        known[lower.index()].map(|more| [0, 1].map(|at| (sum[at] + more[at]).min(2)))
                    }
                    Child::Stored(_) => Some(sum),
                };
                let Some(counts) = rule.children.iter().try_fold(*own, add) else { continue };
                has_changed |= known[state].is_none();
                if *known[state].get_or_insert(counts) != counts {
                    return None;
                }
            }
        }
    }
    known[0]
}
