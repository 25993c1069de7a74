//! Uniting segments of records or pointers. An element that shares nothing becomes a tree, and neighbouring trees are
//! united unless they differ in their traits at a bound that is named.

use super::Pending;
use crate::automata::StateId;
use crate::forest::{Heap, Label, Leaf, Node, NodeId, Role, Setback, Space};
use crate::prover::bridge::kinds::{self, Block, Kind, Sort, Traits};
use crate::prover::bridge::{Bridge, Home, Snapshot};
use crate::prover::data::relations::Extent;
use crate::semantics::{Array, ArrayId, Content, Count, Fill, ObjectId, Segment, State};

/// An array with more is taken to have ever more elements that share something.
const MAX_SEGMENTS: usize = 24;
/// Among more segments of trees, bounds are given up although they are named.
const MAX_KEPT: usize = 6;

/// Notes the elements below which a loop may be at work in an array, whose bounds the relations must go on seeing.
pub fn note_work(state: &State, id: ArrayId, extents: &mut [Extent], is_plain: bool) {
    for (segment, extent) in state.memory[id].segments.iter().zip(extents) {
        let Content::Object(element) = segment.content else { continue };
        let below = state.memory[element].contents.variable_fields().filter_map(|field| field.value.object());
        let mut arrays = below.chain([element]).flat_map(|object| &state.memory[object].arrays);
        // Any variable that happens to be constant is at a fixed place.
        let needs_proof = extent.is_fixed || is_plain;
        extent.is_at_work = (extent.is_fixed || extent.is_current) && arrays.any(|it| it.is_touched || !needs_proof);
    }
}

/// Gives each untouched segment an element that stands for all of its own, so that it can become a tree like any other.
pub fn give_samples(bridge: &mut Bridge, state: &mut State, id: ArrayId) {
    for index in 0..state.memory[id].segments.len() {
        if let Content::Fill(fill) = state.memory[id].segments[index].content {
            let sample = bridge.machine.new_element(state, state.memory[id].region, fill);
            state.memory[id].segments[index].content = Content::Object(sample);
        }
    }
}

pub fn summarise(
    bridge: &mut Bridge,
    state: &mut State,
    snapshot: &mut Snapshot,
    Pending { arrays: pending, is_plain }: Pending,
) -> Result<(), Setback> {
    let find = |(object, start, extents): (ObjectId, u64, Vec<Extent>)| {
        Some((state.memory.arrays_of(object).find(|&id| state.memory[id].region.start == start)?, extents))
    };
    let mut arrays: Vec<(ArrayId, Vec<Extent>)> = pending.into_iter().filter_map(find).collect();
    for (id, _) in &arrays {
        take_trees(bridge, state, snapshot, *id);
    }
    // An element can become a tree only after the arrays that it leads to have, and until then those stay explicit.
    let (mut has_changed, mut is_first) = (true, true);
    while std::mem::take(&mut has_changed) {
        for (id, extents) in &mut arrays {
            let mut has_new_trees = false;
            for (index, _) in extents.iter().enumerate().filter(|(_, extent)| !extent.is_at_work) {
                has_new_trees |= make_tree(bridge, state, snapshot, (*id, index))?;
            }
            if has_new_trees || is_first {
                unite(bridge, state, *id, extents);
                rewrite(bridge, state, snapshot, id.object);
                has_changed = true;
            }
        }
        is_first = false;
    }
    for &(id, _) in arrays.iter().filter(|_| is_plain) {
        if pad(&mut state.memory[id]) {
            rewrite(bridge, state, snapshot, id.object);
        }
    }
    let is_bounded = |(id, _): &(ArrayId, _)| {
        let segments = &state.memory[*id].segments;
        let is_sample = |it: &Segment| matches!(it.content, Content::Object(_)) && it.count != Count::One;
        segments.len() <= MAX_SEGMENTS && !segments.iter().any(is_sample)
    };
    if arrays.iter().all(is_bounded) { Ok(()) } else { Err(Setback::Unbounded) }
}

fn node_of(snapshot: &Snapshot, object: ObjectId) -> NodeId {
    snapshot.homes.id_of(&Home::Object(object)).expect("every object has a node")
}

/// Another abstraction may have changed the trees in the snapshot.
fn take_trees(bridge: &Bridge, state: &mut State, snapshot: &Snapshot, id: ArrayId) {
    let edges = &snapshot.heap.nodes[node_of(snapshot, id.object)].edges;
    for (index, segment) in state.memory[id].segments.iter_mut().enumerate() {
        let edge = edges.iter().find(|edge| edge.link.selector == kinds::segment(id.index, index));
        if let (Content::Trees(..), Some(edge)) = (&segment.content, edge) {
            segment.content = bridge.content_of_trees(edge.targets[0]);
        }
    }
}

/// Says whether an explicit element has become a tree.
fn make_tree(
    bridge: &mut Bridge,
    state: &mut State,
    snapshot: &Snapshot,
    (id, index): (ArrayId, usize),
) -> Result<bool, Setback> {
    let segment = &state.memory[id].segments[index];
    let Content::Object(element) = segment.content else { return Ok(false) };
    let (heap, node) = (&snapshot.heap, node_of(snapshot, element));
    let Kind::Block(block) = Kind::clone(&bridge.kinds[heap.nodes[node].kind]) else {
        unreachable!("an element is a block")
    };
    let traits = traits_of(bridge, heap, &heap.nodes[node], &block);
    let kind = bridge.intern_block(Block { traits, ..block });
    let Some(tree) = bridge.forest.private_tree(heap, node, kind, kinds::segment(0, 0))? else { return Ok(false) };
    state.memory[id].segments[index].content = bridge.content_of_trees(tree);
    Ok(true)
}

fn traits_of(bridge: &Bridge, heap: &Heap, node: &Node, block: &Block) -> Traits {
    let is_zero = |(_, sort): &(Count, Sort)| matches!(sort, Sort::Numbers(values) if values.as_constant() == Some(0));
    let mut traits =
        if block.arrays.iter().flat_map(|it| &it.segments).any(is_zero) { Traits::TEXT } else { Traits::default() };
    if block.background.at(0) == Fill::Foreign && node.edges.is_empty() {
        return Traits::spoilt(0);
    }
    for (field, edge) in node.edges.iter().filter(|edge| edge.link.selector.space == Space::Memory).enumerate() {
        for rule in edge.targets.iter().flat_map(|&target| bridge.forest.rules(target).iter()) {
            traits = traits.union(match &**bridge.forest.label(rule) {
                Label::Leaf(Leaf::Null) => Traits::null(field),
                Label::Leaf(Leaf::Dangling | Leaf::Int(_)) => Traits::spoilt(field),
                Label::Reference(to) if heap.nodes[to.node].role == Role::Dead => Traits::spoilt(field),
                Label::Leaf(Leaf::Global(..)) => Traits::global(field),
                _ => Traits::valid(field),
            });
        }
    }
    traits
}

fn unite(bridge: &mut Bridge, state: &mut State, id: ArrayId, extents: &mut Vec<Extent>) {
    let segments = &mut state.memory[id].segments;
    let trees = |content: &Content| if let Content::Trees(trees, _) = *content { Some(StateId(trees)) } else { None };
    for round in [Round::Alike, Round::Unnamed, Round::Crowded] {
        let traits: Vec<_> = segments.iter().map(|it| trees(&it.content).map(|trees| bridge.traits(trees))).collect();
        let marker = marker(segments, &traits);
        let is_crowded = traits.iter().flatten().count() > MAX_KEPT;
        let goes = |index: usize| match round {
            Round::Alike => traits[index - 1] == traits[index],
            Round::Unnamed => {
                !extents[index].is_named
                    && !extents[index].is_fixed
                    && marker != Some(index)
                    && marker != Some(index - 1)
            }
            Round::Crowded => is_crowded,
        };
        let going: Vec<usize> = (1..segments.len()).rev().filter(|&index| goes(index)).collect();
        for index in going {
            let Some((one, other)) = trees(&segments[index - 1].content).zip(trees(&segments[index].content)) else {
                continue;
            };
            let united = bridge.forest.united_trees(one, other);
            segments[index - 1].count = segments[index - 1].count.plus(segments.remove(index).count);
            segments[index - 1].content = bridge.content_of_trees(united);
            extents.remove(index);
        }
    }
    // The relations know the other counts, which would only make more shapes.
    let traits: Vec<_> = segments.iter().map(|it| trees(&it.content).map(|trees| bridge.traits(trees))).collect();
    let marker = marker(segments, &traits);
    for index in (0..traits.len()).filter(|&index| traits[index].is_some() && marker != Some(index)) {
        segments[index].count = Count::Any;
    }
}

/// Puts trees on both sides of each explicit element, if need be an empty segment of them. Then an element at either end
/// makes no shape of its own. Says whether it added any.
fn pad(array: &mut Array) -> bool {
    let is_trees = |it: &Segment| matches!(it.content, Content::Trees(..)) && it.count == Count::Any;
    let is_explicit = |it: &Segment| matches!(it.content, Content::Object(_));
    let Some(filler) = array.segments.iter().find(|it| is_trees(it)).cloned() else { return false };
    let count = array.segments.len();
    for index in (0..=count).rev() {
        let sides = || [index.wrapping_sub(1), index].into_iter().filter_map(|side| array.segments.get(side));
        if sides().any(is_explicit) && !sides().any(is_trees) {
            array.segments.insert(index, Segment { from: array.bound(index), ..filler.clone() });
        }
    }
    array.segments.len() > count
}

/// The first nulls that follow elements which are not null, or an explicit one.
fn marker(segments: &[Segment], traits: &[Option<Traits>]) -> Option<usize> {
    let terminates =
        |index: usize| traits[index].is_some_and(|end| end.terminates(traits[index - 1].unwrap_or_default()));
    (1..segments.len()).find(|&index| segments[index].count != Count::Any && terminates(index))
}

#[derive(Clone, Copy)]
enum Round {
    Alike,
    Unnamed,
    Crowded,
}

/// Brings an object's node up to date with its arrays.
fn rewrite(bridge: &mut Bridge, state: &State, snapshot: &mut Snapshot, object: ObjectId) {
    let id = node_of(snapshot, object);
    let Kind::Block(block) = Kind::clone(&bridge.kinds[snapshot.heap.nodes[id].kind]) else { return };
    let (arrays, edges) =
        (bridge.shapes(state, object), bridge.segment_edges(state, object, |it| node_of(snapshot, it)));
    let is_explicit = arrays.iter().flat_map(|shape| &shape.segments).any(|(_, sort)| *sort == Sort::Object);
    let kind = bridge.intern_block(Block { arrays, ..block });
    let node = &mut snapshot.heap.nodes[id];
    node.edges.retain(|edge| edge.link.selector.space != Space::Segment);
    edges.into_iter().for_each(|edge| node.add(edge));
    node.kind = kind;
    if !is_explicit && snapshot.pinned_for_elements.contains(&id) {
        node.role = Role::Cell;
    }
}
