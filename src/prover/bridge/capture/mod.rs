//! From a path to a forest automaton. Terms become their ranges, so relations between integers are forgotten.

mod object;
mod value;

use std::rc::Rc;

use super::Bridge;
use super::kinds::{self, Kind};
use super::path::{Home, Path};
use crate::forest::{Edge, Heap, Label, Node, NodeId, Role, Space};
use crate::id::{Id, IdVec};
use crate::ir::Pc;
use crate::semantics::{ObjectId, State};

/// For capturing it, and for having restored it before.
const WORK_PER_EDGE: u64 = 6;

/// What to do with a variable that will not be read again but points to a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DeadPointers {
    /// Fewer cut-points, but a block may seem lost that is not.
    Clear,
    Keep,
}

/// A path's heap, before it is normalised.
pub struct Snapshot {
    pub heap: Heap,
    pub homes: IdVec<NodeId, Home>,
    /// Whether it is about to be divided for a call, or reunited after one.
    pub crosses_call: bool,
    /// Whether it lacks a pointer that the path has, so that a list may be shorter in it.
    pub has_forgotten: bool,
    /// The cells that are pinned only because they have explicit elements, whose edges no box may take.
    pub pinned_for_elements: Vec<NodeId>,
}

struct Capture<'a, 'p> {
    bridge: &'a mut Bridge<'p>,
    state: &'a mut State,
    nodes: IdVec<ObjectId, Option<NodeId>>,
}

impl Bridge<'_> {
    /// The nodes are the globals, the border, each frame followed by its objects, the other objects, and halves.
    /// A register that is hidden must be one that is needed later.
    pub fn capture(&mut self, path: &mut Path, dead: DeadPointers) -> Snapshot {
        let Path { state, summary, is_in_call, .. } = path;
        let globals = self.machine.program.globals.ids().map(|id| Home::Object(ObjectId::of_global(id)));
        let mut homes: IdVec<NodeId, Home> = globals.chain(is_in_call.then_some(Home::Nowhere)).collect();
        let skipped = usize::from(*is_in_call && state.frames.len() > 1);
        for (index, frame) in state.frames.iter().enumerate().skip(skipped) {
            homes.push(Home::Frame(index));
            frame.objects().for_each(|object| _ = homes.push(Home::Object(object)));
        }
        let variables = homes.len();
        let mut nodes: IdVec<ObjectId, Option<NodeId>> = vec![None; state.memory.id_limit()].into();
        for (node, home) in homes.enumerate() {
            if let Home::Object(object) = *home {
                nodes[object] = Some(node);
            }
        }
        for (object, _) in state.memory.iter() {
            nodes[object].get_or_insert_with(|| homes.push(Home::Object(object)));
        }

        let mut capture = Capture { bridge: self, state, nodes };
        let mut heap = Heap::default();
        for (id, &home) in homes.enumerate() {
            heap.nodes.push(match home {
                Home::Frame(index) if *is_in_call && index == 0 => capture.stub(),
                Home::Frame(index) => capture.frame(index, dead),
                Home::Object(object) if id.index() < variables => capture.named_object(object, dead),
                Home::Object(object) => capture.object(object, false),
                Home::Nowhere => capture.variable(Kind::Border, Vec::new()),
            });
        }
        let nodes = capture.nodes;
        let mut halves = Vec::new();
        let is_apart = |old: NodeId| summary.homes[old] == Home::Nowhere && summary.heap.nodes[old].half().is_some();
        for (old, half) in summary.heap.nodes.enumerate().filter(|&(old, _)| is_apart(old)) {
            halves.push((old, heap.nodes.push(Node { edges: Vec::new(), ..*half })));
            homes.push(Home::Nowhere);
        }
        let renumbered = |old: NodeId| match summary.homes[old] {
            _ if is_apart(old) => halves.iter().find(|half| half.0 == old).expect("every half has a node").1,
            Home::Object(object) => nodes[object].expect("every object has a node"),
            home => homes.id_of(&home).expect("a popped frame hides nothing"),
        };
        for (old, node) in summary.heap.nodes.enumerate() {
            if node.role != Role::Gone && matches!(*self.kinds[node.kind], Kind::StandIn(_)) {
                heap.nodes[renumbered(old)] = node.clone();
            }
            for edge in &node.edges {
                let targets = edge.targets.iter().map(|&target| self.forest.renamed(target, renumbered)).collect();
                heap.nodes[renumbered(old)].add(Edge { link: edge.link, targets });
            }
        }
        self.own_work += WORK_PER_EDGE * heap.nodes.iter().map(|node| 2 + node.edges.len() as u64).sum::<u64>();
        state.extras.strayed = self.forest.pin_irregular_pointers(&mut heap);
        let has_elements = |node: &Node| {
            let mut segments = node.edges.iter().filter(|edge| edge.link.selector.space == Space::Segment);
            segments.any(|edge| matches!(self.forest.only_label(edge.targets[0]), Some(Label::Reference(_))))
        };
        let cells = heap.nodes.enumerate().filter(|(_, node)| node.role == Role::Cell && has_elements(node));
        let pinned_for_elements: Vec<NodeId> = cells.map(|(id, _)| id).collect();
        pinned_for_elements.iter().for_each(|&node| heap.nodes[node].role = Role::Pinned);
        Snapshot { heap, homes, crosses_call: false, has_forgotten: false, pinned_for_elements }
    }
}

impl Capture<'_, '_> {
    fn variable(&mut self, kind: Kind, edges: Vec<Edge>) -> Node {
        Node { kind: self.bridge.kinds.intern(kind), role: Role::Variable, edges }
    }

    fn named_object(&mut self, object: ObjectId, dead: DeadPointers) -> Node {
        let mut node = self.object(object, true);
        if dead == DeadPointers::Clear && !self.state.memory[object].is_alive() {
            node.edges.clear();
        }
        node
    }

    fn frame(&mut self, index: usize, dead: DeadPointers) -> Node {
        let frame = Rc::clone(&self.state.frames[index]);
        let body = self.bridge.machine.program.body(frame.function);
        let calling = index + 1 < self.state.frames.len();
        let mut edges = Vec::new();
        for (register, &value) in frame.registers.enumerate() {
            let machine = &self.bridge.machine;
            let holds_block = || {
                value.object().is_some_and(|object| self.state.memory[object].is_allocated())
                    && machine.keeps_reachable(self.state, index, register)
                    // A summarised call returns into an empty place.
                    && !(calling && body.code[frame.pc].op.result() == Some(register))
            };
            if machine.flows.of(frame.function).needed(frame.pc, calling).contains(register)
                || (dead == DeadPointers::Keep && holds_block())
            {
                let info = &body.registers[register];
                self.add(&mut edges, kinds::register(register), value, (info.bits, info.is_pointer), true);
            }
        }
        let objects = frame.locals.iter().copied().chain(frame.allocas.iter().copied().map(Some));
        for (place, object) in objects.enumerate() {
            edges.extend(object.map(|object| Edge::plain(kinds::local(place), self.pointer(object, 0))));
        }
        self.variable(Kind::Frame(frame.function), edges)
    }

    /// The caller of a summarised call that has returned: only the result matters.
    fn stub(&mut self) -> Node {
        let frame = Rc::clone(&self.state.frames[0]);
        let body = self.bridge.machine.program.body(frame.function);
        let mut edges = Vec::new();
        if let Some(result) = body.code[Pc(frame.pc.0 - 1)].op.result() {
            let info = &body.registers[result];
            self.add(&mut edges, kinds::register(result), frame.registers[result], (info.bits, info.is_pointer), true);
        }
        self.variable(Kind::Frame(frame.function), edges)
    }
}
