//! Trees that stand for any number of separate parts of a heap, such as what the elements of an array own.

use super::abstraction::Top;
use super::substitute::Replacement;
use super::{Edge, Forest, Heap, KindId, Label, Node, NodeId, Role, Selector, Setback};
use crate::automata::StateId;
use crate::id::Id;

impl Forest {
    /// A state without references for a node, as a cell of some kind, and all that it leads to. `None` if any of that is
    /// shared with the rest of the heap, or has cut-points that no box removes.
    pub fn private_tree(
        &mut self,
        heap: &Heap,
        top: NodeId,
        kind: KindId,
        link: Selector,
    ) -> Result<Option<StateId>, Setback> {
        let Some(part) = self.private_part(heap, top) else { return Ok(None) };
        let root = Node { kind, role: Role::Variable, edges: vec![Edge::plain(link, self.pointer(NodeId(1), 0))] };
        let mut alone = Heap { nodes: std::iter::once(root).collect() };
        let number = |node| {
            let place = part.iter().position(|&known| known == node);
            place.map_or(Replacement::Dangling, |place| Replacement::Node(NodeId::from_index(place + 1)))
        };
        for &node in &part {
            let mut node = Node { role: Role::Cell, ..heap.nodes[node].clone() };
            for target in node.edges.iter_mut().flat_map(|edge| &mut edge.targets) {
                *target = self.substitute(*target, number);
            }
            alone.nodes.push(node);
        }
        alone.nodes[NodeId(1)].kind = kind;
        let mut tree = None;
        for heap in self.normalise(alone)? {
            if heap.nodes.len() > 1 {
                return Ok(None);
            }
            let top = heap.nodes[NodeId(0)].edges[0].targets[0];
            tree = Some(tree.map_or(top, |others| self.union(others, top)));
        }
        Ok(tree)
    }

    /// The node, and then the cells that it alone leads to.
    fn private_part(&self, heap: &Heap, top: NodeId) -> Option<Vec<NodeId>> {
        let reached =
            |node: NodeId| heap.nodes[node].targets().flat_map(|target| self.span(target)).map(|reach| reach.node);
        let (mut part, mut done) = (vec![top], 0);
        while let Some(&node) = part.get(done) {
            for next in reached(node) {
                match heap.nodes[next].role {
                    Role::Dead => {}
                    Role::Cell if next != top => part.extend(Some(next).filter(|next| !part.contains(next))),
                    _ => return None,
                }
            }
            done += 1;
        }
        let mut others = self.canonical_order(heap).into_iter().filter(|node| !part.contains(node));
        (part.len() == 1 || !others.any(|node| reached(node).any(|next| part[1..].contains(&next)))).then_some(part)
    }

    /// Includes two states that have no references.
    pub fn united_trees(&mut self, one: StateId, other: StateId) -> StateId {
        self.joined(one, other, Top::Merged)
    }

    /// The heaps that have one more node, which is the top of a tree of a state without references.
    pub fn with_one_tree(&self, heap: &Heap, state: StateId) -> Vec<Heap> {
        let with = |rule| {
            let mut heap = heap.clone();
            self.materialise(&mut heap, rule);
            heap
        };
        self.rules(state).iter().map(with).collect()
    }

    /// Notes that cells of a kind need not be freed, and so cannot be lost.
    pub fn exempt(&mut self, kind: KindId) {
        self.exempt.insert(kind);
    }

    /// Whether a tree may have a cell that must be freed.
    pub fn may_have_block(&self, state: StateId) -> bool {
        let is_block = |state| {
            self.rules(state).iter().any(|rule| {
                let Label::Cell(cell) = &**self.label(rule) else { return false };
                cell.kind.is_none_or(|kind| !self.exempt.contains(&kind))
                    || cell.links.iter().any(|it| it.boxed.is_some())
            })
        };
        is_block(state) || (!self.is_data(state) && self.states_below(&[state]).into_iter().any(is_block))
    }
}
