//! The heaps stored at one loop head: inclusion, widening and reduction of a set of forest automata.
//!
//! Heaps are compared only if they have the same skeleton, and then slot by slot.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::abstraction::Top;
use super::span::SpanId;
use super::widening::{IntHistory, TreeHistory};
use super::{Forest, Heap, KindId, Link, Node, Role, Selector};
use crate::automata::StateId;
use crate::id::{IdVec, id_type};

id_type!(EntryId);

/// The widening delay: how many values of an integer stay exact, by its place and the number of heaps that are stored with its skeleton.
pub type Delay<'a> = &'a dyn Fn(KindId, Selector, usize) -> usize;

/// A heap without the languages of its slots.
#[derive(PartialEq, Eq, Hash)]
struct Skeleton {
    nodes: Vec<(KindId, Role, usize)>,
    links: Vec<Link>,
    spans: Vec<SpanId>,
}

/// The states of a heap's slots, in order.
type Slots = Vec<StateId>;

/// What is known of the heaps of one skeleton.
#[derive(Default)]
struct Family {
    /// None of these includes another.
    members: Vec<(EntryId, Slots)>,
    integers: Vec<IntHistory>,
    /// By the values of the integer slots, so that trees which go with different flags do not mix.
    trees: FxHashMap<Vec<Option<StateId>>, Vec<TreeHistory>>,
}

struct Entry {
    /// `None` once a later entry includes it.
    heap: Option<Heap>,
    explored: bool,
}

#[derive(Default)]
pub struct HeapSet {
    families: FxHashMap<Skeleton, Family>,
    entries: IdVec<EntryId, Entry>,
}

impl HeapSet {
    /// Stores a normalised heap, widened if there is a delay. `None` if the set includes it already.
    pub fn insert(&mut self, forest: &mut Forest, heap: Heap, delay: Option<Delay>) -> Option<EntryId> {
        let (family, mut slots) = family_of(&mut self.families, forest, &heap);
        if family.including(forest, &slots).is_some() {
            return None;
        }
        if let Some(delay) = delay {
            family.widen(forest, &heap, &mut slots, delay);
        }
        family.absorb(forest, &mut self.entries, &mut slots, delay.is_some() && forest.precision.join);
        Some(family.add(&mut self.entries, heap, slots))
    }

    /// As [`Self::insert`] without widening, but one heap stands for all that differ in their integers alone.
    pub fn unite_integers(&mut self, forest: &mut Forest, heap: Heap) -> Option<EntryId> {
        let (family, mut slots) = family_of(&mut self.families, forest, &heap);
        if family.including(forest, &slots).is_some() {
            return None;
        }
        let is_variant = |known: &&Slots| {
            known
                .iter()
                .zip(&slots)
                .all(|(&one, &other)| one == other || forest.integers(one).and(forest.integers(other)).is_some())
        };
        let variants: Vec<Slots> = family.members.iter().map(|member| &member.1).filter(is_variant).cloned().collect();
        for variant in &variants {
            slots.iter_mut().zip(variant).for_each(|(own, &other)| *own = forest.united_integers(*own, other));
        }
        family.absorb(forest, &mut self.entries, &mut slots, false);
        Some(family.add(&mut self.entries, heap, slots))
    }

    /// An entry that includes a normalised heap, added and widened if there is none. No entry is retired.
    pub fn cover(&mut self, forest: &mut Forest, heap: Heap, delay: Delay) -> EntryId {
        let (family, mut slots) = family_of(&mut self.families, forest, &heap);
        family.including(forest, &slots).unwrap_or_else(|| {
            family.widen(forest, &heap, &mut slots, delay);
            family.add(&mut self.entries, heap, slots)
        })
    }

    /// The heap of an entry, unless a later entry stands for it.
    pub fn heap(&self, id: EntryId) -> Option<&Heap> {
        self.entries[id].heap.as_ref()
    }

    /// As [`Self::heap`], noting that the entry is being explored.
    pub fn explore(&mut self, id: EntryId) -> Option<&Heap> {
        let entry = &mut self.entries[id];
        entry.explored = true;
        entry.heap.as_ref()
    }
}

impl Forest {
    /// The same for two heaps of which one includes the other.
    pub fn outline_digest(&self, heap: &Heap) -> u64 {
        let mut hasher = FxHasher::default();
        for (slot, state) in heap.slots() {
            self.span(state).iter().for_each(|reach| (slot.node, slot.edge, reach.node).hash(&mut hasher));
        }
        hasher.finish()
    }

    /// Whether one normalised heap includes another of the same skeleton.
    pub fn heap_includes(&mut self, large: &Heap, small: &Heap) -> bool {
        let same_links = |one: &Node, other: &Node| {
            one.edges.iter().map(|edge| edge.link).eq(other.edges.iter().map(|edge| edge.link))
        };
        let alike =
            |(one, other): (&Node, &Node)| (one.kind, one.role) == (other.kind, other.role) && same_links(one, other);
        self.work += 2;
        large.nodes.len() == small.nodes.len()
            && large.nodes.iter().zip(small.nodes.iter()).all(alike)
            && large.slots().zip(small.slots()).all(|((_, large), (_, small))| self.includes(large, small))
    }
}

fn family_of<'a>(
    families: &'a mut FxHashMap<Skeleton, Family>,
    forest: &Forest,
    heap: &Heap,
) -> (&'a mut Family, Slots) {
    let slots: Slots = heap.nodes.iter().flat_map(|node| node.targets()).collect();
    let skeleton = Skeleton {
        nodes: heap.nodes.iter().map(|node| (node.kind, node.role, node.edges.len())).collect(),
        links: heap.nodes.iter().flat_map(|node| &node.edges).map(|edge| edge.link).collect(),
        spans: slots.iter().map(|&state| forest.span_id(state)).collect(),
    };
    (families.entry(skeleton).or_default(), slots)
}

impl Family {
    fn including(&self, forest: &mut Forest, slots: &Slots) -> Option<EntryId> {
        self.members.iter().rev().find(|(_, known)| includes(forest, known, slots)).map(|(id, _)| *id)
    }

    fn add(&mut self, entries: &mut IdVec<EntryId, Entry>, mut heap: Heap, slots: Slots) -> EntryId {
        heap.targets_mut().zip(&slots).for_each(|(target, &state)| *target = state);
        let id = entries.push(Entry { heap: Some(heap), explored: false });
        self.members.push((id, slots));
        id
    }

    fn widen(&mut self, forest: &mut Forest, heap: &Heap, slots: &mut Slots, delay: Delay) {
        self.integers.resize(slots.len(), IntHistory::default());
        let mut flags = Vec::with_capacity(slots.len());
        for ((state, history), (slot, _)) in slots.iter_mut().zip(&mut self.integers).zip(heap.slots()) {
            if forest.integers(*state).is_some() {
                let node = &heap.nodes[slot.node];
                *state = forest.widen_integers(
                    history,
                    *state,
                    delay(node.kind, node.edges[slot.edge].link.selector, self.members.len()),
                );
            }
            flags.push(forest.is_datum(*state).then_some(*state));
        }
        let histories = self.trees.entry(flags).or_insert_with(|| vec![TreeHistory::default(); slots.len()]);
        for ((state, history), (slot, _)) in slots.iter_mut().zip(histories).zip(heap.slots()) {
            *state = forest.widen_tree(history, *state, heap.nodes[slot.node].role);
        }
    }

    /// Retires the members that `slots` includes, after uniting it with those that still wait to be explored and
    /// differ from it in one tree. That union is exact, and keeps independent structures from multiplying.
    /// With `join`, it is united with every member that has the same integers.
    fn absorb(&mut self, forest: &mut Forest, entries: &mut IdVec<EntryId, Entry>, slots: &mut Slots, join: bool) {
        let mut index = 0;
        while let Some((id, known)) = self.members.get(index) {
            let tolerated = if join { usize::MAX } else { usize::from(!entries[*id].explored) };
            let differing = tree_differences(forest, known, slots, tolerated);
            if differing.is_none() && !includes(forest, slots, known) {
                index += 1;
                continue;
            }
            for &slot in differing.iter().flatten() {
                let (one, other) = (slots[slot], known[slot]);
                slots[slot] = if join { forest.joined(one, other, Top::Spared) } else { forest.union(one, other) };
            }
            entries[*id].heap = None;
            self.members.remove(index);
            if differing.is_some() {
                index = 0;
            }
        }
    }
}

fn includes(forest: &mut Forest, large: &Slots, small: &Slots) -> bool {
    forest.work += 2;
    large.iter().zip(small).all(|(&large, &small)| forest.includes(large, small))
}

/// The slots that differ, unless they are more than `tolerated` or one is a datum.
fn tree_differences(forest: &mut Forest, first: &Slots, second: &Slots, tolerated: usize) -> Option<Vec<usize>> {
    let mut differing = Vec::new();
    for (slot, (&one, &other)) in first.iter().zip(second).enumerate() {
        if one != other && !(forest.includes(one, other) && forest.includes(other, one)) {
            if differing.len() == tolerated || forest.is_datum(one) || forest.is_datum(other) {
                return None;
            }
            differing.push(slot);
        }
    }
    // Which link of a cell a pointer is the address of goes with how the cell's key compares.
    let is_address =
        |&slot: &usize| forest.direct_reference(first[slot]).and(forest.direct_reference(second[slot])).is_some();
    let is_mark = |&slot: &usize| forest.compares(first[slot]);
    (!(differing.iter().any(is_address) && differing.iter().any(is_mark))).then_some(differing)
}
