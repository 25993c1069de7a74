//! Chains: the cells of one sort that following one selector visits. Their length can be related to integers.

use super::{Edge, Forest, KindId, Label, Leaf, Link, NodeId, Space};
use crate::automata::StateId;

/// The part of a chain that lies in one tree.
pub struct Stretch {
    /// The node at which it arrives, if any.
    pub end: Option<NodeId>,
    pub fewest_cells: usize,
    /// `None` if there is no bound.
    pub most_cells: Option<usize>,
    /// Whether its last link may point to the cell that holds it.
    pub may_end_in_loop: bool,
}

impl Forest {
    /// Follows the selector at `offset` through the cells that `belongs` accepts, starting with an edge. `None` if a
    /// box hides the way, or if the trees disagree on where it ends.
    pub fn stretch(&self, edge: &Edge, offset: u64, belongs: impl Fn(KindId) -> bool) -> Option<Stretch> {
        let mut states: Vec<(StateId, usize)> = vec![(self.successor(edge.link, &edge.targets)?, 0)];
        let (mut first_end, mut is_cyclic, mut states_with_cells) = (None, false, 0);
        let (mut next, mut may_end_in_loop) = (0, false);
        while let Some(&(state, depth)) = states.get(next) {
            let mut has_cell = false;
            for rule in self.rules(state).iter() {
                let end = match &**self.label(rule) {
                    Label::Cell(cell) if cell.kind.is_some_and(&belongs) => {
                        let is_step = |(link, _): &(Link, _)| {
                            (link.selector.space, link.selector.offset) == (Space::Memory, offset)
                        };
                        let (link, children) = self.terms(rule).find(is_step)?;
                        let child = self.successor(link, children)?;
                        (has_cell, is_cyclic) = (true, is_cyclic || child >= state);
                        if states.iter().all(|known| known.0 != child) {
                            states.push((child, depth + 1));
                        }
                        continue;
                    }
                    Label::Reference(reference) => Some(reference.node),
                    label => {
                        may_end_in_loop |= matches!(label, Label::Leaf(Leaf::Own(_)));
                        None
                    }
                };
                if first_end.get_or_insert((end, depth)).0 != end {
                    return None;
                }
            }
            states_with_cells += usize::from(has_cell);
            next += 1;
        }
        let (end, fewest_cells) = first_end?;
        Some(Stretch { end, fewest_cells, most_cells: (!is_cyclic).then_some(states_with_cells), may_end_in_loop })
    }

    /// What a link's own selector points to, unless that is inside its box.
    fn successor(&self, link: Link, targets: &[StateId]) -> Option<StateId> {
        let is_pointer =
            link.boxed.is_none_or(|id| self.boxes[id].signature.exactly.is_some() && self.covered(&link).len() == 1);
        is_pointer.then(|| targets[0])
    }
}
