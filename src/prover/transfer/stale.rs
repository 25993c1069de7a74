//! Forgetting pointers that the rest of the program does not seem to read, such as the parent pointers of a tree that
//! is being taken apart. Left stale, they make ever more cut-points.
//!
//! The guess need not be right. A forgotten pointer is an arbitrary number, and using one stops the search.

use rustc_hash::FxHashSet;

use crate::forest::{Aspect, Label, Leaf, Role};
use crate::ir::{Address, FunctionId, Op, Operand, Pc, Program, Register};
use crate::prover::bridge::{Bridge, Control, Home, Path, Snapshot, value_at};
use crate::semantics::{Place, State, Value};
use crate::solver::Ranges;

/// Keeps those that a block would be lost without.
pub fn forget_pointers(bridge: &mut Bridge, path: &Path, Snapshot { heap, homes, .. }: &mut Snapshot) {
    let program = bridge.machine.program;
    // What the callers of a summarised call will load is not known.
    let loaded =
        (!path.is_in_call).then(|| offsets_loaded(program, &Control::of(&path.state).frames, &mut bridge.own_work));
    let overwritten = overwritten_next(program, &path.state);
    let forgotten = bridge.forest.leaf(Leaf::Int(Ranges::full(program.data_model.pointer_bits())));
    let unnamed = locals_not_named_again(program, &path.state);
    for node in heap.nodes.ids() {
        let edges = heap.nodes.iter().flat_map(|other| &other.edges);
        // Its frame has the one pointer to it.
        let is_dead = unnamed.contains(&homes[node])
            && edges.filter(|it| bridge.forest.refers_to(&it.targets, node)).count() == 1;
        for index in 0..heap.nodes[node].edges.len() {
            let edge = &heap.nodes[node].edges[index];
            let (link, target) = (edge.link, edge.targets.first().copied().unwrap_or(forgotten));
            let offset = link.selector.offset as i64;
            let is_unread = loaded.as_ref().is_some_and(|loaded| !loaded.contains(&offset))
                || overwritten.contains(&(homes[node], offset));
            let has_displacement =
                heap.nodes[node].edges.get(index + 1).is_some_and(|it| it.link.selector.is_at(link.selector));
            let is_stale = !has_displacement
                && (is_dead || (heap.nodes[node].role == Role::Cell && is_unread))
                && (link.boxed, link.selector.aspect) == (None, Aspect::Value)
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

/// The locals of the callers that the rest of their functions does not mention.
fn locals_not_named_again(program: &Program, state: &State) -> Vec<Home> {
    let mut homes = Vec::new();
    for frame in state.frames.iter().rev().skip(1).filter(|frame| frame.objects().next().is_some()) {
        let (code, mut locals) = (&program.body(frame.function).code, frame.locals.clone());
        let (mut waiting, mut seen) = (vec![Pc(frame.pc.0 + 1)], FxHashSet::default());
        while let Some(pc) = waiting.pop() {
            let Some(instruction) = code.get(pc).filter(|_| seen.insert(pc)) else { continue };
            for operand in instruction.op.operands() {
                if let Operand::Local(local) = operand {
                    locals[local] = None;
                }
            }
            waiting.extend(instruction.op.successors(pc));
        }
        homes.extend(locals.iter().flatten().map(|&object| Home::Object(object)));
    }
    homes
}

/// A hidden place that has to be opened before the pointer in a field that is about to be overwritten can be forgotten.
pub fn place_to_open(program: &Program, state: &State) -> Option<Place> {
    let bytes = program.data_model.pointer_bytes();
    stores_after_calls(program, state).find_map(|(frame, register, offset)| {
        let place = match state.frames[frame].registers[register] {
            Value::Pointer { object, offset: start } => {
                Place::Field { object, offset: start.wrapping_add(offset) as u64, bytes }
            }
            _ => Place::Register { frame, register },
        };
        value_at(state, place)?.is_hidden().then_some(place)
    })
}

fn overwritten_next(program: &Program, state: &State) -> Vec<(Home, i64)> {
    let field = |(frame, register, offset): (usize, Register, i64)| match state.frames[frame].registers[register] {
        Value::Pointer { object, offset: start } => Some((Home::Object(object), start.wrapping_add(offset))),
        _ => None,
    };
    stores_after_calls(program, state).filter_map(field).collect()
}

/// Where callers write as soon as their calls return, as in `node->next = sort(rest)`: a frame's register and an offset.
fn stores_after_calls(program: &Program, state: &State) -> impl Iterator<Item = (usize, Register, i64)> {
    state.frames.iter().enumerate().rev().skip(1).filter_map(|(index, frame)| {
        let code = program.body(frame.function).code.iter().skip(frame.pc.0 as usize + 1);
        match code
            .map(|it| &it.op)
            .find(|op| !matches!(op, Op::Copy { .. } | Op::Forget { .. } | Op::Classify { .. }))?
        {
            &Op::Store { address: Address { base: Operand::Register(base), offset }, .. } => {
                Some((index, base, offset))
            }
            _ => None,
        }
    })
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
