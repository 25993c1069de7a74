//! The laws of the operations on heaps, checked against enumeration of small heaps.

mod graph;
mod overlay;

use std::collections::{BTreeMap, BTreeSet};
use std::slice::from_ref;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use self::graph::{Graph, graphs, selector};
use super::*;
use crate::settings::Folding;

const CELLS: usize = 6;
/// Enumeration stops at graphs with more nodes.
const LIMIT: usize = CELLS + 2;
const SELECTORS: u64 = 3;

/// Chains with pointers back, to the first cell, ahead, or anywhere: every form of knot is common in them.
fn shapes() -> impl Strategy<Value = Graph> {
    let patterns = prop::collection::vec(0..6u8, SELECTORS as usize - 1);
    let noise = prop::collection::vec((1..=CELLS, 0..SELECTORS, 0..=CELLS), 0..4);
    (2..=CELLS, any::<bool>(), patterns, noise, 0..=CELLS).prop_map(|(cells, ring, patterns, noise, cursor)| {
        let cell = |index: usize| (1..=cells).contains(&index).then_some(index);
        let mut nodes = vec![BTreeMap::from([(0, cell(1)), (1, cell(cursor))])];
        for index in 1..=cells {
            let other = |pattern: &u8| match pattern {
                0 => cell(index - 1),
                1 => cell(1),
                2 => cell(index + 2).filter(|_| index % 2 == 1),
                3 => cell(2).filter(|_| index > 2),
                _ => None,
            };
            let next = cell(index + 1).or(cell(2).filter(|_| ring));
            nodes.push((0..).zip(std::iter::once(next).chain(patterns.iter().map(other))).collect());
        }
        for (index, offset, target) in noise.into_iter().filter(|change| change.0 <= cells) {
            nodes[index].insert(offset, cell(target));
        }
        Graph(nodes).canonical()
    })
}

const PLAIN: Detail = Detail { height: 1, data: false, descendants: false, remainders: false };

fn forest(folding: Folding, tree_delay: usize, detail: Detail) -> Forest {
    let mut forest = Forest::default();
    forest.start(Precision { detail, folding, tree_delay, join: true, abstract_sets: true, ..Precision::default() });
    forest
}

fn normalise(forest: &mut Forest, heap: &Heap) -> Vec<Heap> {
    loop {
        match forest.normalise(heap.clone()) {
            Err(Setback::Reconsidered) => {}
            result => return result.unwrap(),
        }
    }
}

/// Normalised heaps that have loops in their automata and boxes.
fn abstracted(forest: &mut Forest, graph: &Graph) -> Vec<Heap> {
    let heap = graph.to_heap(forest);
    let mut heaps = normalise(forest, &heap);
    for target in heaps.iter_mut().flat_map(Heap::targets_mut) {
        *target = forest.abstracted(*target, None, abstraction::Top::Merged);
    }
    heaps
}

/// Opens selectors one after another, picking nodes among those that the earlier steps made explicit.
fn open_all(forest: &mut Forest, mut heaps: Vec<Heap>, steps: &[(usize, u64)]) -> Vec<Heap> {
    for &(pick, offset) in steps {
        let open = |heap: Heap| {
            let node = heap.nodes.ids().nth(pick % heap.nodes.len()).unwrap();
            let offset = if heap.nodes[node].role == Role::Variable { offset % 2 } else { offset };
            let opened = forest.open(heap, node, selector(offset)).unwrap();
            for heap in &opened {
                let edge = heap.nodes[node].edges.iter().find(|edge| edge.link.selector == selector(offset)).unwrap();
                assert!(edge.link.boxed.is_none());
                assert!(matches!(forest.only_label(edge.targets[0]), Some(Label::Leaf(_) | Label::Reference(_))));
            }
            opened
        };
        heaps = heaps.into_iter().flat_map(open).collect();
    }
    heaps
}

fn steps() -> impl Strategy<Value = Vec<(usize, u64)>> {
    prop::collection::vec((0..CELLS, 0..SELECTORS), 1..5)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn normalising_with_folding_by_equivalence_keeps_the_heaps(inputs in prop::collection::vec(shapes(), 1..4)) {
        let mut forest = forest(Folding::Equivalence, usize::MAX, PLAIN);
        for graph in inputs {
            let heap = graph.to_heap(&mut forest);
            let normal = normalise(&mut forest, &heap);
            prop_assert_eq!(graphs(&forest, &normal, LIMIT), BTreeSet::from([graph]));
        }
    }

    #[test]
    fn abstraction_and_folding_by_inclusion_only_enlarge(
        inputs in prop::collection::vec(shapes(), 1..4), height in 1..3u8, descendants: bool, remainders: bool,
        loosens_children: bool,
    ) {
        let mut forest = forest(Folding::Inclusion, 1, Detail { height, descendants, remainders, ..PLAIN });
        forest.precision.loosens_children = loosens_children;
        let (mut set, mut entries) = (HeapSet::default(), Vec::new());
        for graph in &inputs {
            for heap in abstracted(&mut forest, graph) {
                entries.extend(set.insert(&mut forest, heap, Some(&|_, _, _| 0)));
            }
        }
        let heaps: Vec<_> = entries.into_iter().filter_map(|entry| set.heap(entry).cloned()).collect();
        let stored = graphs(&forest, &heaps, CELLS + 1);
        prop_assert!(inputs.iter().all(|graph| stored.contains(graph)));
    }

    #[test]
    fn isolating_and_unfolding_keep_the_heaps(graph in shapes(), steps in steps()) {
        let mut forest = forest(Folding::Inclusion, 1, PLAIN);
        let heaps = abstracted(&mut forest, &graph);
        let opened = open_all(&mut forest, heaps.clone(), &steps);
        prop_assert_eq!(graphs(&forest, &opened, LIMIT), graphs(&forest, &heaps, LIMIT));
    }

    #[test]
    fn refolding_by_equivalence_keeps_the_heaps(graph in shapes(), steps in steps()) {
        let mut forest = forest(Folding::Equivalence, 1, PLAIN);
        let heaps = abstracted(&mut forest, &graph);
        forest.precision.tree_delay = usize::MAX;
        for heap in open_all(&mut forest, heaps, &steps) {
            let normal = normalise(&mut forest, &heap);
            prop_assert_eq!(graphs(&forest, &normal, LIMIT), graphs(&forest, from_ref(&heap), LIMIT));
        }
    }

    #[test]
    fn nulls_in_boxes_keep_the_heaps(graph in shapes(), steps in steps()) {
        let mut forest = forest(Folding::Equivalence, usize::MAX, PLAIN);
        forest.precision.loosens_children = true;
        let heap = graph.to_heap(&mut forest);
        let normal = normalise(&mut forest, &heap);
        let opened = open_all(&mut forest, normal.clone(), &steps);
        for heaps in [normal, opened] {
            prop_assert_eq!(graphs(&forest, &heaps, LIMIT), BTreeSet::from([graph.clone()]));
        }
    }

    #[test]
    fn a_borrowed_pointer_opens_into_every_cell(graph in shapes()) {
        let mut forest = forest(Folding::Inclusion, 1, PLAIN);
        let (root, borrowed) = (NodeId(0), 2);
        for mut heap in abstracted(&mut forest, &graph) {
            heap.nodes[root].add(Edge::plain(selector(borrowed), forest.leaf(Leaf::Null)));
            let Ok(opened) = forest.point_anywhere(&heap, (root, selector(borrowed)), 0, |kind| kind == KindId(1)) else { continue };
            let mut expected = BTreeSet::new();
            for mut graph in graphs(&forest, &[heap], CELLS + 1) {
                for cell in 1..graph.0.len() {
                    graph.0[0].insert(borrowed, Some(cell));
                    expected.insert(graph.canonical());
                }
            }
            prop_assert_eq!(graphs(&forest, &opened, CELLS + 1), expected);
        }
    }

    #[test]
    fn every_leak_is_seen(graph in shapes(), steps in steps()) {
        let mut forest = forest(Folding::Inclusion, 1, PLAIN);
        let heaps = abstracted(&mut forest, &graph);
        for mut heap in open_all(&mut forest, heaps, &steps) {
            let edges = heap.nodes.iter_mut().flat_map(|node| &mut node.edges);
            let mut pointers = edges.filter(|edge| edge.link.boxed.is_none() && forest.direct_reference(edge.targets[0]).is_some());
            let Some(cleared) = pointers.nth(steps[0].0 % 3) else { continue };
            cleared.targets[0] = forest.leaf(Leaf::Null);
            if !forest.may_leak(&heap) {
                prop_assert!(!graph::has_garbage(&forest, &heap, LIMIT));
            }
        }
    }
}
