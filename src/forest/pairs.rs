//! Folding two pointers that lead to each other's cells, such as `next` and `prev`.
//!
//! Each such pair is folded in one direction only, or a list would have many forms. The direction is guessed when the
//! pair is first met, and reversed once if it leaves ever more cells that can only be reached backwards. A pointer
//! that every cell of a list has to the list's owner makes a pair with the first cell by accident, and is left alone.

use rustc_hash::FxHashSet;
use smallvec::smallvec;

use super::boxes::{Licence, Signature};
use super::fold::{Knot, Part};
use super::knots::Census;
use super::{Edge, Forest, Form, Heap, KindId, Label, Leaf, Link, NodeId, Role, Setback};
use crate::automata::StateId;

/// This many nodes that nothing refers to are taken as a sign of a wrong direction.
const ORPHANS_TO_REVERSE: usize = 3;

/// One pointer of a pair.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct End {
    kind: KindId,
    offset: u64,
    /// The offset as seen from where the other pointer points, which an intrusive list's head and items share.
    relative: i64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Direction {
    forward: End,
    backward: End,
}

impl Direction {
    fn reversed(self) -> Self {
        Self { forward: self.backward, backward: self.forward }
    }
}

#[derive(Default)]
pub struct Orientations {
    chosen: Vec<Direction>,
    /// The results of a reversal.
    settled: FxHashSet<Direction>,
    /// Pointers that turned out to be shared by many cells.
    to_owners: Vec<End>,
    /// Those of plain pairs, which a search that folds nulls has from its start.
    boxes: Vec<Signature>,
}

impl Orientations {
    /// Whether the pairs known so far speak against a direction.
    fn discourage(&self, new: Direction) -> bool {
        let mirrors = |known: &Direction| {
            (known.forward.relative, known.backward.relative) == (new.backward.relative, new.forward.relative)
        };
        let objects = |direction: Direction| {
            self.chosen.iter().any(|known| known.backward == direction.forward || known.forward == direction.backward)
        };
        objects(new) || (self.chosen.iter().any(mirrors) && !objects(new.reversed()))
    }
}

impl Forest {
    /// The kinds and offsets of the pointers in whose direction pairs are folded.
    pub fn forward_pointers(&self) -> impl Iterator<Item = (KindId, u64)> {
        self.orientations.chosen.iter().map(|pair| (pair.forward.kind, pair.forward.offset))
    }

    /// The kinds and offsets of the pointers that are known to lead back to where another comes from.
    pub fn backward_pointers(&self) -> impl Iterator<Item = (KindId, u64)> {
        let Orientations { chosen, to_owners, .. } = &self.orientations;
        chosen.iter().map(|pair| &pair.backward).chain(to_owners).map(|end| (end.kind, end.offset))
    }

    pub(super) fn fold_pointer_pairs(&mut self, heap: &mut Heap) -> Result<(), Setback> {
        loop {
            let pairs = self.pointer_pairs(heap);
            if self.boxes.are_frozen() {
                let mut has_folded = false;
                for (direction, knot) in &pairs {
                    has_folded = has_folded
                        || (self.orientations.chosen.contains(direction) && self.fold(heap, knot, Licence::Use)?);
                }
                if has_folded { continue } else { return Ok(()) }
            }
            let known = pairs.iter().position(|(direction, _)| self.orientations.chosen.contains(direction));
            let Some(index) = known.or_else(|| self.choose_direction(heap, &pairs)) else { return Ok(()) };
            self.fold(heap, &pairs[index].1, Licence::Learn)?;
        }
    }

    /// Puts each null pointer into the box of its pair, with null at the port. A cell then has one form, whichever
    /// children it has, and that is decided only when a statement asks.
    pub(super) fn fold_nulls(&mut self, heap: &mut Heap) -> Result<(), Setback> {
        let mut signatures = self.learnt_boxes().iter().map(|&id| &self.boxes[id].signature);
        if let Some(new) = signatures.find(|it| it.exactly.is_some() && !self.orientations.boxes.contains(it)) {
            // What has been stored so far has its nulls in the other form.
            self.orientations.boxes.push(Signature::clone(new));
            return Err(Setback::Reconsidered);
        }
        let licence = if self.boxes.are_frozen() { Licence::Use } else { Licence::Learn };
        for signature in self.orientations.boxes.clone() {
            let (kind, selector) = (signature.kinds[0], self.selector_sets.members(signature.covered)[0]);
            let content = signature.exactly.filter(|_| self.forward_pointers().any(|it| it == (kind, selector.offset)));
            let Some(content) = content else { continue };
            let boxed = self.box_for(&signature, content, licence)?;
            let cells = heap.nodes.iter_mut().filter(|node| (node.kind, node.role) == (kind, Role::Cell));
            for edge in cells.flat_map(|cell| &mut cell.edges) {
                if edge.link == (Link { selector, boxed: None }) && self.is_null_pointer(edge) {
                    edge.link.boxed = boxed;
                }
            }
        }
        Ok(())
    }

    /// In a box or not.
    pub fn is_null_pointer(&self, edge: &Edge) -> bool {
        matches!(edge.targets[..], [target] if self.only_label(target) == Some(&Label::Leaf(Leaf::Null)))
    }

    /// Prefers to lead away from the variables. Between two cells that both have one, there is no telling.
    fn choose_direction(&mut self, heap: &Heap, pairs: &[(Direction, Knot)]) -> Option<usize> {
        if pairs.is_empty() {
            return None;
        }
        let (census, order) = (self.census(heap), self.canonical_order(heap));
        let is_telling =
            |knot: &Knot| !census[knot.source.node].named || knot.partner.iter().any(|part| !census[part.node].named);
        let rank = |(direction, knot): &(Direction, Knot)| {
            (self.orientations.discourage(*direction), order.iter().position(|&node| node == knot.source.node))
        };
        let (index, _) =
            pairs.iter().enumerate().filter(|(_, pair)| is_telling(&pair.1)).min_by_key(|(_, pair)| rank(pair))?;
        self.orientations.chosen.push(pairs[index].0);
        Some(index)
    }

    /// Every pair, in both directions.
    fn pointer_pairs(&self, heap: &Heap) -> Vec<(Direction, Knot)> {
        let pointers = |node: NodeId| {
            let edges = if heap.nodes[node].role == Role::Cell { &heap.nodes[node].edges[..] } else { &[] };
            let plain = edges.iter().enumerate().filter(|(_, edge)| edge.link.boxed.is_none());
            plain.filter_map(|(index, edge)| {
                Some((index, edge.link.selector.offset, self.direct_reference(edge.targets[0])?))
            })
        };
        let end = |node: NodeId, offset: u64, entry: i64| End {
            kind: heap.nodes[node].kind,
            offset,
            relative: offset as i64 - entry,
        };
        let mut pairs = Vec::new();
        for source in heap.nodes.ids() {
            for (there, forward, to) in pointers(source).filter(|(.., to)| to.node != source) {
                for (back, backward, from) in pointers(to.node).filter(|(.., from)| from.node == source) {
                    let direction = Direction {
                        forward: end(source, forward, from.offset),
                        backward: end(to.node, backward, to.offset),
                    };
                    // The same pointer in both cells makes a ring of two, which is a loop.
                    let is_shared = |end| self.orientations.to_owners.contains(&end);
                    if direction.forward.relative != direction.backward.relative
                        && !is_shared(direction.forward)
                        && !is_shared(direction.backward)
                        && !self.cross_sides([direction.forward, direction.backward].map(|end| (end.kind, end.offset)))
                    {
                        let partner = Some(Part { node: to.node, edges: smallvec![back] });
                        let source = Part { node: source, edges: smallvec![there] };
                        pairs.push((direction, Knot { form: Form::Pair, source, partner }));
                    }
                }
            }
        }
        pairs
    }

    /// Given an edge that leads back to its node, looks for cells that point to the node as the edge's partner does.
    pub(super) fn reconsider_pair(&mut self, heap: &Heap, node: NodeId, edge: usize) -> Result<(), Setback> {
        let Edge { link, targets } = &heap.nodes[node].edges[edge];
        if link.boxed.is_none_or(|id| self.boxes[id].signature.exactly.is_none()) {
            return Ok(());
        }
        let states = self.states_below(targets);
        let points_to_node = |state: StateId| self.reference_rule(state).is_some() && self.reach(state, node).is_some();
        let is_shared = |End { kind, offset, .. }: End| {
            let rules = states.iter().flat_map(|&state| self.rules(state).iter());
            let cells =
                rules.filter(|rule| matches!(&**self.label(rule), Label::Cell(cell) if cell.kind == Some(kind)));
            cells.flat_map(|rule| self.terms(rule)).any(|(link, children)| {
                link.boxed.is_none() && link.selector.offset == offset && points_to_node(children[0])
            })
        };
        let starts_here = |end: End| (end.kind, end.offset) == (heap.nodes[node].kind, link.selector.offset);
        let found =
            self.orientations.chosen.iter().position(|pair| starts_here(pair.forward) && is_shared(pair.backward));
        let Some(index) = found else { return Ok(()) };
        let pair = self.orientations.chosen.remove(index);
        self.orientations.to_owners.push(pair.backward);
        Err(Setback::Reconsidered)
    }

    /// Reverses the pairs that lead away from orphans, if there are many of these.
    pub(super) fn reconsider_directions(&mut self, heap: &Heap, census: &Census) -> Result<(), Setback> {
        let orphans =
            || heap.nodes.enumerate().filter(|&(id, node)| node.role == Role::Cell && census[id].references == 0);
        if orphans().count() < ORPHANS_TO_REVERSE {
            return Ok(());
        }
        let mut result = Ok(());
        for (_, node) in orphans() {
            for link in node.edges.iter().map(|edge| edge.link).filter(|link| link.boxed.is_some()) {
                let Orientations { chosen, settled, .. } = &mut self.orientations;
                for direction in chosen.iter_mut() {
                    let End { kind, offset, .. } = direction.forward;
                    if (kind, offset) == (node.kind, link.selector.offset) && !settled.contains(direction) {
                        *direction = direction.reversed();
                        settled.insert(*direction);
                        result = Err(Setback::Reconsidered);
                    }
                }
            }
        }
        result
    }
}
