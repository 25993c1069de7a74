//! Forgetting pointers that the rest of the program does not seem to read, such as the parent pointers of a tree that
//! is being taken apart. Left stale, they make ever more cut-points.
//!
//! The guess need not be right. A forgotten pointer is an arbitrary number, and using one stops the search.

use rustc_hash::FxHashSet;

use crate::forest::{Aspect, Heap, Label, Leaf, Role};
use crate::ir::{FunctionId, Op, Operand, Pc, Program};
use crate::prover::bridge::{Bridge, Control};
use crate::solver::Ranges;

/// Keeps those that a block would be lost without.
pub fn forget_pointers(bridge: &mut Bridge, control: &Control, heap: &mut Heap) {
    let program = bridge.machine.program;
    let loaded = offsets_loaded(program, &control.frames, &mut bridge.own_work);
    let forgotten = bridge.forest.leaf(Leaf::Int(Ranges::full(program.data_model.pointer_bits())));
    for node in heap.nodes.ids() {
        for index in 0..heap.nodes[node].edges.len() {
            let edge = &heap.nodes[node].edges[index];
            let (link, target) = (edge.link, edge.targets.first().copied().unwrap_or(forgotten));
            let is_stale = heap.nodes[node].role == Role::Cell
                && (link.boxed, link.selector.aspect) == (None, Aspect::Value)
                && !loaded.contains(&(link.selector.offset as i64))
                && matches!(bridge.forest.only_label(target), Some(Label::Reference(_)));
            if is_stale {
                heap.nodes[node].edges[index].targets[0] = forgotten;
                if bridge.machine.tracks_blocks() && bridge.forest.may_leak(heap) {
                    heap.nodes[node].edges[index].targets[0] = target;
                }
            }
        }
    }
}

/// The offsets from which pointers may still be loaded.
fn offsets_loaded(program: &Program, frames: &[(Pc, FunctionId)], work: &mut u64) -> FxHashSet<i64> {
    let (mut offsets, mut seen) = (FxHashSet::default(), FxHashSet::default());
    let callers = frames.iter().rev().skip(1).map(|&(pc, function)| (Pc(pc.0 + 1), function));
    let mut waiting: Vec<_> = callers.chain(frames.last().copied()).collect();
    while let Some((pc, function)) = waiting.pop() {
        let Some(body) = program.functions[function].body.as_ref().filter(|_| seen.insert((pc, function))) else {
            continue;
        };
        let Some(instruction) = body.code.get(pc) else { continue };
        match instruction.op {
            Op::Load { to, address, .. } if body.registers[to].is_pointer => _ = offsets.insert(address.offset),
            Op::Call { callee: Operand::Function(callee), .. } => waiting.push((Pc(0), callee)),
            _ => {}
        }
        waiting.extend(instruction.op.successors(pc).into_iter().map(|next| (next, function)));
    }
    *work += seen.len() as u64;
    offsets
}
