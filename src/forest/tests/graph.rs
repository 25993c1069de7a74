//! Concrete heaps, and the meaning of a forest automaton as a set of them, by brute force.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::automata::{Rule, StateId};
use crate::forest::{Aspect, Edge, Forest, Heap, KindId, Label, Leaf, Node, NodeId, Role, Selector, Side, Space};
use crate::id::Id;

/// The pointers of each node, by selector. Node 0 holds the variables.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Graph(pub Vec<BTreeMap<u64, Option<usize>>>);

pub fn selector(offset: u64) -> Selector {
    Selector { space: Space::Memory, offset, bytes: 1, aspect: Aspect::Value }
}

#[derive(Clone, Copy)]
pub struct Half {
    pub side: Side,
    is_loose: bool,
}

impl Half {
    /// A selector that no cell has.
    fn mark(self) -> u64 {
        u64::MAX - 2 * self.side as u64 - u64::from(self.is_loose)
    }
}

impl Graph {
    pub fn half(&self, node: usize) -> Option<Half> {
        let mut halves = Side::BOTH.into_iter().flat_map(|side| [false, true].map(|is_loose| Half { side, is_loose }));
        halves.find(|half| self.0[node].contains_key(&half.mark()))
    }

    /// `None` unless they are a first and a second half. The second stays, as garbage without pointers.
    pub fn joined(&self, first: usize, second: usize) -> Option<Self> {
        let marks = [self.half(first).filter(|half| half.side == Side::First)?.mark(), self.half(second)?.mark()];
        let mut graph = self.clone();
        let links = std::mem::take(&mut graph.0[second]);
        graph.0[first].extend(links);
        graph.0[first].retain(|offset, _| !marks.contains(offset));
        let pointers = graph.0.iter_mut().flat_map(BTreeMap::values_mut);
        pointers.filter(|target| **target == Some(second)).for_each(|target| *target = Some(first));
        Some(graph)
    }

    /// Each gets null for the link that it lacks. `None` if there is a half that is not loose.
    pub fn with_loose_halves_alone(&self, link: u64) -> Option<Self> {
        let mut graph = self.clone();
        for (node, half) in (0..self.0.len()).filter_map(|node| Some((node, self.half(node)?))) {
            graph.0[node].remove(&half.mark()).filter(|_| half.is_loose)?;
            graph.0[node].insert(link, None);
        }
        Some(graph)
    }

    /// Without garbage, and numbered in the order of a search.
    pub fn canonical(&self) -> Self {
        let mut order = vec![0];
        let mut nodes = Vec::new();
        while let Some(&node) = order.get(nodes.len()) {
            let mut number = |target: usize| {
                if !order.contains(&target) {
                    order.push(target);
                }
                order.iter().position(|&known| known == target).unwrap()
            };
            nodes.push(self.0[node].iter().map(|(&offset, target)| (offset, target.map(&mut number))).collect());
        }
        Self(nodes)
    }

    pub fn to_heap(&self, forest: &mut Forest) -> Heap {
        let node = |(index, pointers): (usize, &BTreeMap<u64, Option<usize>>)| {
            let edge = |(&offset, target): (&u64, &Option<usize>)| match *target {
                Some(node) => Edge::plain(selector(offset), forest.pointer(NodeId::from_index(node), 0)),
                None => Edge::plain(selector(offset), forest.leaf(Leaf::Null)),
            };
            let (kind, role) = if index == 0 { (KindId(0), Role::Variable) } else { (KindId(1), Role::Cell) };
            Node { kind, role, edges: pointers.iter().map(edge).collect() }
        };
        Heap { nodes: self.0.iter().enumerate().map(node).collect() }
    }
}

/// A graph with some edges still to be spelt out.
#[derive(Clone)]
struct Partial {
    graph: Graph,
    /// Each with its owner, and the nodes that its references stand for.
    edges: Vec<(usize, Edge, Rc<[usize]>)>,
}

/// The graphs of the heaps that have at most `limit` nodes.
pub fn graphs(forest: &Forest, heaps: &[Heap], limit: usize) -> BTreeSet<Graph> {
    heaps.iter().flat_map(|heap| enumerate(forest, heap, limit)).map(|graph| graph.canonical()).collect()
}

pub fn has_garbage(forest: &Forest, heap: &Heap, limit: usize) -> bool {
    enumerate(forest, heap, limit).iter().any(|graph| graph.canonical().0.len() < graph.0.len())
}

pub fn enumerate(forest: &Forest, heap: &Heap, limit: usize) -> Vec<Graph> {
    let mut found = Vec::new();
    let nodes: Rc<[usize]> = (0..heap.nodes.len()).collect();
    let edges =
        heap.nodes.iter().enumerate().flat_map(|(owner, node)| node.edges.iter().map(move |edge| (owner, edge)));
    let edges = edges.map(|(owner, edge)| (owner, edge.clone(), nodes.clone())).collect();
    let mut pending = vec![Partial { graph: Graph(vec![BTreeMap::new(); nodes.len()]), edges }];
    while let Some(mut partial) = pending.pop() {
        match partial.edges.pop() {
            _ if partial.graph.0.len() > limit => {}
            Some((owner, edge, nodes)) => pending.extend(partial.expand(forest, owner, &edge, &nodes)),
            None => found.push(partial.graph),
        }
    }
    found
}

impl Partial {
    fn expand(mut self, forest: &Forest, owner: usize, edge: &Edge, nodes: &Rc<[usize]>) -> Vec<Self> {
        if let Some(side) = Side::marked_by(edge.link.selector) {
            let is_loose = forest.only_label(edge.targets[0]) != Some(&Label::Leaf(Leaf::Fact { holds: true }));
            self.graph.0[owner].insert(Half { side, is_loose }.mark(), None);
            return vec![self];
        }
        let mut choices = vec![(self, vec![Some(owner)])];
        for &target in &edge.targets {
            let mut longer = Vec::new();
            for (partial, ports) in &choices {
                for rule in forest.rules(target).iter() {
                    let mut partial = partial.clone();
                    let port = partial.attach(forest, owner, rule, nodes);
                    longer.push((partial, [&ports[..], &[port]].concat()));
                }
            }
            choices = longer;
        }
        let finish = |(mut partial, ports): (Self, Vec<Option<usize>>)| {
            let Some(id) = edge.link.boxed.filter(|_| !ports.contains(&None)) else {
                let previous = partial.graph.0[owner].insert(edge.link.selector.offset, ports[1]);
                assert_eq!(previous, None, "a selector has two values");
                return vec![partial];
            };
            let ports: Rc<[usize]> = ports.into_iter().map(Option::unwrap).collect();
            let components = forest.learnt_box(id).content.components().into_iter().enumerate();
            components.fold(vec![partial], |partials, (port, state)| {
                partials.iter().flat_map(|partial| partial.with_component(forest, ports[port], state, &ports)).collect()
            })
        };
        choices.into_iter().flat_map(finish).collect()
    }

    fn attach(&mut self, forest: &Forest, owner: usize, rule: &Rule, nodes: &Rc<[usize]>) -> Option<usize> {
        match &**forest.label(rule) {
            Label::Leaf(Leaf::Own(_)) => Some(owner),
            Label::Leaf(_) => None,
            Label::Reference(reference) => Some(nodes[reference.node.index()]),
            Label::Cell(_) => {
                let cell = self.graph.0.len();
                self.graph.0.push(BTreeMap::new());
                self.add_edges(forest, cell, rule, nodes);
                Some(cell)
            }
        }
    }

    fn with_component(&self, forest: &Forest, owner: usize, state: StateId, ports: &Rc<[usize]>) -> Vec<Self> {
        let with_rule = |rule: &Rule| {
            let mut partial = self.clone();
            partial.add_edges(forest, owner, rule, ports);
            partial
        };
        forest.rules(state).iter().map(with_rule).collect()
    }

    fn add_edges(&mut self, forest: &Forest, owner: usize, rule: &Rule, nodes: &Rc<[usize]>) {
        self.edges.extend(forest.edges_of(rule).into_iter().map(|edge| (owner, edge, nodes.clone())));
    }
}
