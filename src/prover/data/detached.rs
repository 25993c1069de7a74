//! Cells that have been taken out of their structure, and only wait to be freed. Their old pointers are stale.

use rustc_hash::FxHashSet;

use crate::forest::{Label, Leaf, NodeId, Role, Space};
use crate::id::Id;
use crate::ir::{FunctionId, Op, Operand, Pc, Program, Register};
use crate::prover::bridge::{Bridge, Home, Path, Snapshot};
use crate::solver::Ranges;

/// Makes them arbitrary numbers, unless a block would be lost. The guess need not be right: using one stops the search.
pub fn forget_pointers(bridge: &mut Bridge, path: &Path, snapshot: &mut Snapshot) {
    let forgotten = bridge.forest.leaf(Leaf::Int(Ranges::full(bridge.machine.pointer_bits())));
    for cell in cells(bridge, path, snapshot) {
        let before = snapshot.heap.nodes[cell].edges.clone();
        for edge in snapshot.heap.nodes[cell].edges.iter_mut().filter(|edge| edge.link.boxed.is_none()) {
            if let Some(Label::Reference(_) | Label::Leaf(Leaf::Null)) = bridge.forest.only_label(edge.targets[0]) {
                edge.targets[0] = forgotten;
            }
        }
        if bridge.machine.tracks_blocks() && bridge.forest.may_leak(&snapshot.heap) {
            snapshot.heap.nodes[cell].edges = before;
        } else {
            snapshot.has_forgotten |= snapshot.heap.nodes[cell].edges != before;
        }
    }
}

/// The cells that only registers point to, through none of which the program seems to load another pointer.
fn cells(bridge: &mut Bridge, path: &Path, Snapshot { heap, homes, .. }: &Snapshot) -> Vec<NodeId> {
    let is_detached = |&cell: &NodeId| {
        let mut holders = Vec::new();
        for (id, node) in heap.nodes.enumerate() {
            for edge in node.edges.iter().filter(|edge| bridge.forest.refers_to(&edge.targets, cell)) {
                let (Home::Frame(frame), Space::Register) = (homes[id], edge.link.selector.space) else { return false };
                holders.push((frame, Register::from_index(edge.link.selector.offset as usize)));
            }
        }
        let mut uses = Uses { program: bridge.machine.program, path, work: &mut bridge.own_work };
        holders.into_iter().all(|(frame, register)| !uses.may_follow(frame, register))
    };
    let cells = heap.nodes.enumerate().filter(|(_, node)| {
        node.role == Role::Cell && node.edges.iter().all(|edge| edge.link.selector.space == Space::Memory)
    });
    cells.map(|(id, _)| id).filter(is_detached).collect()
}

struct Uses<'a> {
    program: &'a Program,
    path: &'a Path,
    work: &'a mut u64,
}

impl Uses<'_> {
    /// Whether a register's pointer may be used for more than its cell's numbers, comparisons and library calls.
    fn may_follow(&mut self, frame: usize, register: Register) -> bool {
        let frames = &self.path.state.frames;
        let (function, pc) = (frames[frame].function, Pc(frames[frame].pc.0 + u32::from(frame + 1 < frames.len())));
        match self.fate(function, pc, register) {
            Fate::Followed => true,
            // What the callers of a summarised call will do is not known.
            Fate::Returned if frame <= usize::from(self.path.is_in_call) => self.path.is_in_call,
            Fate::Returned => {
                let result = frames[frame - 1].instruction(self.program).op.result();
                result.is_some_and(|result| self.may_follow(frame - 1, result))
            }
            Fate::Dropped => false,
        }
    }

    fn fate(&mut self, function: FunctionId, start: Pc, register: Register) -> Fate {
        let (body, mut fate) = (self.program.body(function), Fate::Dropped);
        let (mut waiting, mut seen) = (vec![(start, register)], FxHashSet::default());
        while let Some(place @ (pc, register)) = waiting.pop() {
            let Some(op) = body.code.get(pc).filter(|_| seen.insert(place)).map(|it| &it.op) else { continue };
            *self.work += 1;
            match *op {
                _ if !op.sources().contains(&register) => {}
                Op::Copy { to, .. } => waiting.push((Pc(pc.0 + 1), to)),
                Op::Return { .. } => fate = Fate::Returned,
                Op::Compare { .. } | Op::Branch { .. } => {}
                Op::Load { to, .. } if !body.registers[to].is_pointer => {}
                Op::Call { callee: Operand::Function(callee), .. } if self.is_library(callee) => {}
                _ => return Fate::Followed,
            }
            if op.result() != Some(register) {
                waiting.extend(op.successors(pc).into_iter().map(|next| (next, register)));
            }
        }
        fate
    }

    fn is_library(&self, function: FunctionId) -> bool {
        self.program.functions[function].body.is_none() || self.program.is_library(function)
    }
}

enum Fate {
    Dropped,
    Returned,
    Followed,
}
