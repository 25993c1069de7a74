//! The variables that have changed at a loop head, for [`Choice::Economy`]. Each is given up at once, and in all the heaps
//! there. Otherwise each skeleton would take several laps to find that out again, and the relations keep the bounds.
//!
//! [`Choice::Economy`]: crate::prover::precision::Choice::Economy

use rustc_hash::FxHashMap;

use crate::forest::{Forest, Heap, KindId, Label, Leaf, NodeId, Role, Selector};
use crate::solver::Ranges;

/// What each such place is taken to hold.
#[derive(Default)]
pub struct Varying(FxHashMap<(NodeId, Selector), Ranges>);

impl Varying {
    /// Enlarges a heap that is about to be stored. A set of bits keeps the number of its bits.
    pub fn blur(&mut self, forest: &mut Forest, heap: &mut Heap, is_bit_set: impl Fn(KindId, Selector) -> bool) {
        for (id, index, values) in integers(forest, heap) {
            let node = &mut heap.nodes[id];
            let key = (id, node.edges[index].link.selector);
            if is_bit_set(node.kind, key.1) {
                let known = self.0.entry(key).or_insert_with(|| values.clone());
                if let Some((_, most)) = known.union(&values).unsigned_bounds().filter(|_| !values.is_subset(known)) {
                    *known = Ranges::from_unsigned(values.bits(), 0, u128::MAX >> most.leading_zeros());
                }
            }
            if let Some(known) = self.0.get(&key).filter(|it| it.bits() == values.bits() && values.is_subset(it)) {
                node.edges[index].targets[0] = forest.leaf(Leaf::Int(known.clone()));
            }
        }
    }

    /// Notes the places in which storing a heap has widened it.
    pub fn learn(&mut self, forest: &Forest, arrived: &Heap, stored: &Heap) {
        for (id, index, values) in integers(forest, arrived) {
            let [edge, widened] = [arrived, stored].map(|heap| &heap.nodes[id].edges[index]);
            if edge.targets != widened.targets {
                self.0.insert((id, edge.link.selector), Ranges::full(values.bits()));
            }
        }
    }
}

/// The edges of variables that hold integers. At one point, a variable has the same node in every heap.
fn integers(forest: &Forest, heap: &Heap) -> Vec<(NodeId, usize, Ranges)> {
    let variables = heap.nodes.enumerate().filter(|(_, node)| node.role == Role::Variable);
    let edges = variables.flat_map(|(id, node)| (0..node.edges.len()).map(move |index| (id, index)));
    let integer = |(id, index): (NodeId, usize)| match heap.nodes[id].edges[index].targets[..] {
        [target] => match forest.only_label(target)? {
            Label::Leaf(Leaf::Int(values)) => Some((id, index, values.clone())),
            _ => None,
        },
        _ => None,
    };
    edges.filter_map(integer).collect()
}
