//! The laws of halves. A graph with halves stands for the graphs that come from pairing them in every way.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::graph::{Graph, enumerate, selector};
use super::{PLAIN, abstraction, forest, normalise};
use crate::forest::{Dropping, Forest, Heap, KindId, Leaf, Node, NodeId, Overlay, Role, Root, Selector, Side};
use crate::settings::Folding;

const CELLS: usize = 4;
const LIMIT: usize = 1 + 2 * CELLS;

/// Of the cells: `next` and `prev` of a list, and the link of a chain. The variables 0 and 2 are their roots, and 1 is a cursor.
const NEXT: u64 = 0;
const PREV: u64 = 1;
const CHAIN: u64 = 2;

/// All cells are in the list, and some are in the chain, in any order. With `is_stale`, the chain may have been left.
fn overlaid(is_stale: bool) -> impl Strategy<Value = Graph> {
    let chains = (1..=CELLS).prop_flat_map(|cells| (Just(Vec::from_iter(1..=cells)).prop_shuffle(), 0..=cells));
    (chains, 0..=CELLS, 0..=CELLS).prop_map(move |((order, length), cursor, skipped)| {
        let (chain, cell) = (&order[..length], |index: usize| (1..=order.len()).contains(&index).then_some(index));
        let start = chain.get(if is_stale { skipped } else { 0 }).copied();
        let mut nodes = vec![BTreeMap::from([(NEXT, cell(1)), (PREV, cell(cursor)), (CHAIN, start)])];
        for index in 1..=order.len() {
            let after = chain.iter().skip_while(|&&other| other != index).nth(1).copied();
            nodes.push(BTreeMap::from([(NEXT, cell(index + 1)), (PREV, cell(index - 1)), (CHAIN, after)]));
        }
        Graph(nodes).canonical()
    })
}

fn overlay_forest() -> Forest {
    let mut forest = forest(Folding::Inclusion, 1, PLAIN);
    let links = [(NEXT, Side::First), (PREV, Side::First), (CHAIN, Side::Second)];
    let links = links.map(|(offset, side)| (selector(offset), side)).into();
    *forest.overlay_mut() = Overlay { kinds: [KindId(1)].into_iter().collect(), links, table: None };
    forest
}

fn divide(forest: &mut Forest, mut heap: Heap) -> Vec<Heap> {
    let roots = |_: Option<NodeId>, _: KindId, selector: Selector| match selector.offset {
        NEXT => Root::Holding(Side::First),
        CHAIN => Root::Of(Side::Second),
        _ => Root::Cursor,
    };
    forest.divide_cells(&mut heap, &roots, Dropping { blocks: false, selectors: true }).unwrap();
    normalise(forest, &heap)
}

fn abstracted(forest: &mut Forest, graph: &Graph) -> Vec<Heap> {
    let heap = graph.to_heap(forest);
    let mut heaps = divide(forest, heap);
    for target in heaps.iter_mut().flat_map(Heap::targets_mut) {
        *target = forest.abstracted(*target, None, abstraction::Top::Merged);
    }
    heaps
}

/// Those of at most [`CELLS`] cells. A forgotten link is null in them.
fn whole_graphs(forest: &Forest, heaps: &[Heap]) -> BTreeSet<Graph> {
    let mut pending: Vec<Graph> = heaps.iter().flat_map(|heap| enumerate(forest, heap, LIMIT)).collect();
    let mut found = BTreeSet::new();
    while let Some(graph) = pending.pop() {
        match (0..graph.0.len()).find(|&node| graph.half(node).is_some_and(|half| half.side == Side::Second)) {
            Some(second) => pending.extend((0..graph.0.len()).filter_map(|first| graph.joined(first, second))),
            None => found.extend(graph.with_loose_halves_alone(CHAIN).map(|whole| whole.canonical())),
        }
    }
    found.retain(|graph| graph.0.len() <= 1 + CELLS);
    found
}

/// What is left of a graph when the links of the cells outside the chain are forgotten.
fn without_stale_links(graph: &Graph) -> Graph {
    let chain = |start: u64| std::iter::successors(graph.0[0][&start], |&cell| graph.0[cell][&CHAIN]).take(CELLS);
    let mut fresh = graph.clone();
    for cell in (1..graph.0.len()).filter(|&cell| chain(CHAIN).chain(chain(PREV)).all(|other| other != cell)) {
        fresh.0[cell].insert(CHAIN, None);
    }
    fresh.canonical()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn dividing_cells_loses_only_stale_links(graph in overlaid(true)) {
        let mut forest = overlay_forest();
        let heap = graph.to_heap(&mut forest);
        let divided = divide(&mut forest, heap);
        prop_assert!(whole_graphs(&forest, &divided).contains(&without_stale_links(&graph)));
    }

    #[test]
    fn divided_cells_leave_no_cut_points_but_at_variables(graph in overlaid(false)) {
        let mut forest = overlay_forest();
        let heap = graph.to_heap(&mut forest);
        for heap in divide(&mut forest, heap) {
            prop_assert!(heap.nodes.iter().filter(|node| node.role == Role::Cell).count() <= 2);
        }
    }

    #[test]
    fn completing_a_half_and_dividing_it_again_keep_the_heaps(graph in overlaid(false), root in 0..3u64, link in 0..3u64) {
        let mut forest = overlay_forest();
        for heap in abstracted(&mut forest, &graph) {
            let mut opened = Vec::new();
            for heap in forest.open(heap, NodeId(0), selector(root)).unwrap() {
                let cell = forest.direct_reference(heap.nodes[NodeId(0)].edges[root as usize].targets[0]);
                match cell.filter(|cell| heap.nodes[cell.node].half().is_none()) {
                    Some(cell) => opened.extend(forest.open(heap, cell.node, selector(link)).unwrap()),
                    None => opened.push(heap),
                }
            }
            for heap in opened {
                let Some(half) = heap.nodes.ids().rfind(|&node| heap.nodes[node].half().is_some()) else { continue };
                let completed = forest.complete(&heap, half, &[]).unwrap();
                prop_assert!(completed.is_empty() || forest.may_complete(&heap, half, &[]));
                let expected = whole_graphs(&forest, &[heap]);
                prop_assert_eq!(&whole_graphs(&forest, &completed), &expected);
                let divided: Vec<Heap> = completed.into_iter().flat_map(|heap| divide(&mut forest, heap)).collect();
                let found = whole_graphs(&forest, &divided);
                prop_assert!(expected.iter().all(|it| found.contains(it) || found.contains(&without_stale_links(it))));
            }
        }
    }

    #[test]
    fn the_cells_of_an_abandoned_chain_remain(graph in overlaid(false)) {
        let mut forest = overlay_forest();
        for heap in abstracted(&mut forest, &graph) {
            let mut abandoned = heap.clone();
            abandoned.nodes[NodeId(0)].edges[CHAIN as usize].targets[0] = forest.leaf(Leaf::Null);
            // The chain's top must not vanish with the pointer.
            let edges = vec![heap.nodes[NodeId(0)].edges[CHAIN as usize].clone()];
            abandoned.nodes.push(Node { kind: KindId(0), role: Role::Dead, edges });
            let before = whole_graphs(&forest, &[heap]);
            let abandoned = divide(&mut forest, abandoned);
            let lists = |graphs: BTreeSet<Graph>| BTreeSet::from_iter(graphs.iter().map(|graph| graph.0.len()));
            prop_assert!(lists(whole_graphs(&forest, &abandoned)).is_superset(&lists(before)));
        }
    }
}
