//! Folding a knot: constructing its box and applying it (section 4.2 of the paper).

use smallvec::{SmallVec, smallvec};

use super::boxes::{Content, Licence, Port, Signature};
use super::label::SelectorsId;
use super::{Edge, Forest, Form, Heap, Link, NodeId, Reference, Setback};
use crate::automata::StateId;
use crate::id::Id;

/// Some edges of one node, by index, with all that hangs on them.
#[derive(Clone)]
pub struct Part {
    pub node: NodeId,
    pub edges: SmallVec<[usize; 4]>,
}

pub struct Knot {
    pub form: Form,
    pub source: Part,
    /// The other half of a pair.
    pub partner: Option<Part>,
}

impl Part {
    fn edges<'a>(&'a self, heap: &'a Heap) -> impl Iterator<Item = &'a Edge> {
        self.edges.iter().map(|&edge| &heap.nodes[self.node].edges[edge])
    }
}

impl Knot {
    fn parts(&self) -> impl Iterator<Item = &Part> {
        std::iter::once(&self.source).chain(&self.partner)
    }
}

impl Forest {
    /// Says whether the knot was folded.
    pub(super) fn fold(&mut self, heap: &mut Heap, knot: &Knot, licence: Licence) -> Result<bool, Setback> {
        let nodes = self.ports_of(heap, knot);
        let content = Content {
            source: self.component(heap, &knot.source, &nodes),
            partner: knot.partner.as_ref().map(|partner| self.component(heap, partner, &nodes)),
        };
        let signature = self.signature(heap, knot, &nodes, content);
        let Some(id) = self.box_for(&signature, content, licence)? else { return Ok(false) };
        for part in knot.parts() {
            for &edge in part.edges.iter().rev() {
                heap.nodes[part.node].edges.remove(edge);
            }
        }
        let attach =
            |(&node, port): (&NodeId, &Port)| self.reference(Reference { node, offset: 0, hidden: port.hidden });
        let targets = nodes[1..].iter().zip(&signature.ports).map(attach).collect();
        let link = Link { selector: self.selector_sets.members(signature.covered)[0], boxed: Some(id) };
        heap.nodes[knot.source.node].add(Edge { link, targets });
        Ok(true)
    }

    /// The source, the partner, and then the other nodes that the knot refers to, in an order that depends on their
    /// place in the knot and not on their numbers, as far as it can.
    fn ports_of(&self, heap: &Heap, knot: &Knot) -> SmallVec<[NodeId; 4]> {
        let mut nodes: SmallVec<[NodeId; 4]> = knot.parts().map(|part| part.node).collect();
        for &target in knot.parts().flat_map(|part| part.edges(heap)).flat_map(|edge| &edge.targets) {
            let known = nodes.len();
            for reach in self.span(target) {
                if !nodes.contains(&reach.node) {
                    nodes.push(reach.node);
                }
            }
            nodes[known..].sort_by_key(|&node| self.reach(target, node).map(|reach| (reach.many, reach.hidden)));
        }
        nodes
    }

    fn component(&mut self, heap: &Heap, part: &Part, nodes: &[NodeId]) -> StateId {
        let edges: Vec<Edge> = part.edges(heap).cloned().collect();
        let rule = self.rule_of(None, &edges);
        let state = self.single(rule);
        let port = |node| nodes.iter().position(|&port| port == node).expect("every node referred to is a port");
        self.renamed(state, |node| NodeId::from_index(port(node)))
    }

    fn signature(&mut self, heap: &Heap, knot: &Knot, nodes: &[NodeId], content: Content) -> Signature {
        let mut inside: SmallVec<[SelectorsId; 4]> = smallvec![SelectorsId::EMPTY; nodes.len()];
        for ((index, part), state) in knot.parts().enumerate().zip(content.components()) {
            for edge in part.edges(heap) {
                let covered = match edge.link.boxed {
                    Some(id) => self.boxes[id].signature.covered,
                    None => self.selector_sets.singleton(edge.link.selector),
                };
                inside[index] = self.selector_sets.union(inside[index], covered);
            }
            for position in 0..self.span(state).len() {
                let reach = self.span(state)[position];
                inside[reach.node.index()] = self.selector_sets.union(inside[reach.node.index()], reach.hidden);
            }
        }
        let port = |index: usize| Port {
            hidden: inside[index],
            reversible: (index == 1 && knot.partner.is_some())
                || self.reach(content.source, NodeId::from_index(index)).is_some_and(|reach| reach.reversible),
            ways: self.ways_to(knot.source.edges(heap).map(|edge| (edge.link, &edge.targets[..])), nodes[index]),
        };
        let is_pointer = |edge: &Edge| edge.link.boxed.is_none() && self.direct_reference(edge.targets[0]).is_some();
        let is_plain_pair = knot.form == Form::Pair && knot.parts().flat_map(|part| part.edges(heap)).all(is_pointer);
        Signature {
            form: knot.form,
            kinds: nodes.iter().map(|&node| heap.nodes[node].kind).collect(),
            covered: inside[0],
            ports: (1..nodes.len()).map(port).collect(),
            spans: (self.span_id(content.source), content.partner.map(|partner| self.span_id(partner))),
            exactly: is_plain_pair.then_some(content),
        }
    }

    /// How many selectors of one cell lead to a node, counting those inside boxes.
    pub(super) fn ways_to<'a>(&self, terms: impl Iterator<Item = (Link, &'a [StateId])>, node: NodeId) -> u8 {
        let ways = |(link, targets): (Link, &[StateId])| {
            let leading = targets.iter().enumerate().filter(|&(_, &target)| self.reach(target, node).is_some());
            let through = |port: usize| link.boxed.map_or(1, |id| self.boxes[id].signature.ports[port].ways);
            leading.map(|(port, _)| through(port)).max().unwrap_or(0)
        };
        terms.map(ways).fold(0, u8::saturating_add)
    }
}
