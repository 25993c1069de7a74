//! Summarised calls: the part of a heap that a callee gets, and the way back from a heap that it returns with.

use rustc_hash::FxHashMap;

use super::{Run, Transfer, alternatives};
use crate::forest::{Division, Forest, Heap, KindId, NodeId, Role, Setback, Surroundings};
use crate::id::Id;
use crate::prover::bridge::kinds::{Block, Kind, Kinds, Life, Sort};
use crate::prover::bridge::{Bridge, Control, DeadPointers};
use crate::prover::data::Stored;
use crate::prover::data::relations::Outside;
use crate::prover::proof::Point;

/// A block that is larger gets no stand-in.
const MAX_STAND_IN_BYTES: u64 = 1024;

/// One way in which a stored state starts a call.
pub struct Call {
    /// The caller's stub and the callee.
    pub start: Control,
    pub heap: Heap,
    pub data: Stored,
    pub surroundings: Surroundings,
}

impl Transfer<'_, '_> {
    /// Whether some blocks would stay outside the call that a run has just entered. A callee that has the whole heap
    /// to work on gains nothing from a summary, and would start afresh for each version of it.
    pub fn gains_from_summary(&mut self, run: &mut Run) -> bool {
        let heap = self.bridge.capture(&mut run.path, DeadPointers::Clear).heap;
        let control = Control::of(&run.path.state);
        at_division(self.bridge, &control, heap, |forest, heap, at| forest.leaves_blocks_outside(&heap, at))
    }

    /// Calls that together cover a state which awaits a summary.
    pub fn calls(&mut self, point: &Point, heap: Heap, data: &Stored) -> Result<Vec<Call>, Setback> {
        let Control { frames, extras } = &point.control;
        let start = Control { frames: frames[frames.len() - 2..].into(), extras: extras.clone() };
        let data = self.data.relations.enter_call(data, frames.len() - 1, &mut self.bridge.own_work);
        let mut calls = Vec::new();
        for (inner, mut surroundings) in at_division(self.bridge, &point.control, heap, Forest::divide)? {
            // The callee would write to an original without seeing its mirror.
            let Bridge { forest, kinds, .. } = self.bridge;
            forest.cut_fragile(&mut surroundings, |kind, selector| kinds[kind].sort(selector) == Some(&Sort::Mirror));
            let call =
                |heap| Call { start: start.clone(), heap, data: data.clone(), surroundings: surroundings.clone() };
            calls.extend(self.bridge.forest.normalise(inner)?.into_iter().map(call));
        }
        Ok(calls)
    }

    /// The runs of a caller after its call has ended in a stored state.
    pub fn returns(
        &mut self,
        (caller, surroundings, before): (&Point, &Surroundings, &Stored),
        (exit, heap, after): (&Point, &Heap, &Stored),
    ) -> Result<Vec<Run>, Setback> {
        let mut control = Control { extras: exit.control.extras.clone(), ..caller.control.clone() };
        control.extras.strayed |= caller.control.extras.strayed;
        control.frames.pop();
        control.frames.last_mut().expect("a caller has a frame").0.0 += 1;
        let (outside, mut work) =
            (Outside { bridge: self.bridge, heap: surroundings.heap(), callee: control.frames.len() }, 0);
        let data = self.data.relations.leave_call(before, after, &outside, &mut work);
        self.bridge.own_work += work;
        let Some(data) = data else { return Ok(Vec::new()) };
        let mut runs = Vec::new();
        for mut heap in self.bridge.forest.reunite(surroundings, heap, self.bridge.machine.program.globals.len())? {
            let mut frames = frames_of(&self.bridge.kinds, &heap);
            let stub = frames.pop().expect("the stub is the last frame");
            let frame = *frames.last().expect("a caller has a frame");
            heap.nodes[stub].vacate().into_iter().for_each(|edge| heap.nodes[frame].add(edge));
            age_dead_blocks(&mut self.bridge.kinds, &mut heap);
            let path = self.bridge.restore(&control, caller.context.is_some(), heap);
            runs.push(Run { has_arrived: true, ..self.run(path, caller.context, &data) });
        }
        Ok(alternatives(runs))
    }
}

fn frames_of(kinds: &Kinds, heap: &Heap) -> Vec<NodeId> {
    let frames = heap
        .nodes
        .enumerate()
        .filter(|(_, node)| node.role != Role::Gone && matches!(*kinds[node.kind], Kind::Frame(_)));
    frames.map(|(id, _)| id).collect()
}

/// Applies an operation to a heap whose last frame is a callee's.
fn at_division<T>(
    bridge: &mut Bridge,
    control: &Control,
    heap: Heap,
    operation: fn(&mut Forest, Heap, &Division) -> T,
) -> T {
    let Bridge { machine, forest, kinds, sharing, .. } = bridge;
    let (globals, border) = (machine.program.globals.len(), kinds.intern(Kind::Border));
    let mut callers = frames_of(kinds, &heap);
    let callee = callers.pop().expect("the callee has a frame");
    callers.extend(Some(NodeId::from_index(globals)).filter(|&node| heap.nodes[node].kind == border));
    // That the callee cannot reach a global is only a guess. It is corrected when a stand-in is looked into.
    let named = machine.program.globals_named_by(control.frames.last().map(|frame| frame.1));
    let is_unnamed =
        |global: &_| named.as_ref().is_some_and(|named| !named.contains(global)) && !sharing.globals.contains(global);
    let unnamed = machine.program.globals.ids().filter(is_unnamed).map(|global| NodeId(global.0));
    let unnamed_globals: Vec<_> =
        unnamed.filter_map(|node| Some((node, stand_in(kinds, heap.nodes[node].kind)?))).collect();
    let unshared = kinds.ids().filter(|kind| !sharing.kinds.contains(kind));
    let stand_ins: FxHashMap<KindId, KindId> =
        unshared.filter_map(|kind| Some((kind, stand_in(kinds, kind)?))).collect();
    let stand_in = &|kind| stand_ins.get(&kind).copied();
    let division = Division { globals, unnamed_globals: &unnamed_globals, callers: &callers, callee, border, stand_in };
    operation(forest, heap, &division)
}

fn stand_in(kinds: &mut Kinds, kind: KindId) -> Option<KindId> {
    match *kinds[kind] {
        Kind::StandIn(_) => Some(kind),
        Kind::Block(Block { size: Some(1..=MAX_STAND_IN_BYTES), life: Life::Alive, .. }) => {
            Some(kinds.intern(Kind::StandIn(kind)))
        }
        _ => None,
    }
}

/// Neither side of a call knows whether the other has allocated since a block died.
fn age_dead_blocks(kinds: &mut Kinds, heap: &mut Heap) {
    for node in heap.nodes.iter_mut() {
        if let Kind::Block(block @ Block { life: Life::JustDead, .. }) = &*kinds[node.kind] {
            node.kind = kinds.intern(Kind::Block(Block { life: Life::Dead, ..block.clone() }));
        }
    }
}
