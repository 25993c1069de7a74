//! The way down to a node through the one tree that refers to it, with the marks of the cells on that way.

use super::{Comparisons, Forest, Heap, KindId, Label, Leaf, Link, NodeId, Selector, Space};

pub struct Descent {
    /// Where it starts.
    pub top: (NodeId, Selector),
    /// One for each rule that a cell on the way can have.
    pub steps: Vec<Step>,
}

pub struct Step {
    pub kind: KindId,
    /// The pointer by which the way goes on.
    pub onward: Selector,
    /// Each of the alternatives of each mark.
    pub marks: Vec<(Selector, Comparisons)>,
}

impl Forest {
    /// `None` if there are several ways, or if a box may hide a pointer to a cell on the way that `matters`.
    pub fn descent(&self, heap: &Heap, node: NodeId, matters: impl Fn(Selector) -> bool) -> Option<Descent> {
        let is_pointer = |link: Link| {
            link.boxed.map(|id| &self.boxes[id].signature).is_none_or(|pair| {
                pair.exactly.is_some()
                    && self.covered(&link).len() == 1
                    && !self.selector_sets.members(pair.ports[0].hidden).iter().any(|&back| matters(back))
            })
        };
        let mut ways = heap.slots().filter_map(|(slot, state)| Some((slot, state, self.reach(state, node)?)));
        let (slot, root, reach) = ways.next().filter(|_| ways.next().is_none())?;
        let top = heap.nodes[slot.node].edges[slot.edge].link;
        if reach.many || !is_pointer(top) || !heap.nodes[node].edges.iter().all(|edge| is_pointer(edge.link)) {
            return None;
        }
        let mut steps = Vec::new();
        for state in self.states_below(&[root]).into_iter().filter(|&state| self.reach(state, node).is_some()) {
            for rule in self.rules(state).iter() {
                let Label::Cell(cell) = &**self.label(rule) else { continue };
                let (onward, _) = self.terms(rule).find(|(_, children)| self.refers_to(children, node))?;
                let marks = self.terms(rule).filter(|(link, _)| link.selector.space == Space::Order);
                let leaves = marks.flat_map(|(link, children)| {
                    self.rules(children[0]).iter().filter_map(move |leaf| match &**self.label(leaf) {
                        Label::Leaf(Leaf::Order(mark)) => Some((link.selector, mark.clone())),
                        _ => None,
                    })
                });
                let kind = cell.kind.filter(|_| cell.links.iter().all(|&link| is_pointer(link)))?;
                steps.push(Step { kind, onward: onward.selector, marks: leaves.collect() });
            }
        }
        Some(Descent { top: (slot.node, top.selector), steps })
    }
}
