//! Lockstep: the runs for all values of one input at once, each in a *lane*.
//!
//! A register or a field holds a value for each stretch of lanes that agree, so an instruction costs as much as the lanes
//! differ, not as many as they are. Lanes that part at a branch meet again, since those at the earliest instruction go
//! first. A program that builds and takes apart `n` items, for every `n` up to a bound, thus takes linear time.
//!
//! It only ever finds runs safe. A value that it cannot follow may be anything, and a lane is dropped at whatever is not
//! plainly valid. One that ends with no block allocated has lost none. The other lanes are left to the machine.

mod column;
mod execute;
mod library;
mod objects;
mod ramps;
mod start;
mod storage;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use self::column::Lanes;
use self::library::Model;
use self::ramps::Values;
use self::storage::Storage;
use crate::id::IdVec;
use crate::ir::{Bits, FunctionId, LocalId, Pc, Program, Register};
use crate::semantics::{Machine, ObjectId};
use crate::solver::Ranges;

/// So many pieces take as long as an instruction of the general interpreter.
const VISITS_PER_STEP: u64 = 4;

pub struct Lockstep {
    storage: Storage,
    /// Outermost first. Empty once no lane is left.
    frames: Vec<Activation>,
    /// Those that run now.
    lanes: Lanes,
    ended: Lanes,
    ends_normally: bool,
    /// The input of each lane.
    inputs: Vec<u128>,
    bits: Bits,
    /// By callee, caller and place: what a call of the library does, and whether the sign of its result suffices.
    models: FxHashMap<(FunctionId, FunctionId, Pc), Option<(Model, bool)>>,
    steps: u64,
}

/// The frame of the lanes that have made a call together.
struct Activation {
    function: FunctionId,
    /// Of the lanes that run now; in a caller, the call under way.
    pc: Pc,
    registers: IdVec<Register, Values>,
    /// Pointers to them.
    locals: IdVec<LocalId, Values>,
    allocas: Vec<ObjectId>,
    /// The lanes that are further on, furthest first.
    waiting: Vec<(Pc, Lanes)>,
    returned: Lanes,
}

impl Activation {
    fn new(program: &Program, function: FunctionId) -> Self {
        let body = program.body(function);
        Self {
            function,
            pc: Pc(0),
            registers: vec![Values::default(); body.registers.len()].into(),
            locals: vec![Values::default(); body.locals.len()].into(),
            allocas: Vec::new(),
            waiting: Vec::new(),
            returned: Lanes::default(),
        }
    }

    fn pieces(&self) -> usize {
        self.registers.iter().map(|column| column.pieces().len()).sum()
    }

    fn wait(&mut self, pc: Pc, lanes: Lanes) {
        match self.waiting.binary_search_by(|(other, _)| pc.cmp(other)) {
            _ if lanes.is_empty() => {}
            Ok(index) => self.waiting[index].1.add(&lanes),
            Err(index) => self.waiting.insert(index, (pc, lanes)),
        }
    }
}

impl Lockstep {
    /// All that has been done, in instructions of the general interpreter.
    pub fn work(&self) -> u64 {
        self.steps + self.storage.ramps.visits.get() / VISITS_PER_STEP
    }

    /// An estimate.
    pub fn bytes(&self) -> usize {
        let registers = self.frames.last().map_or(0, |frame| frame.registers.len());
        self.storage.bytes() + self.frames.len() * (size_of::<Activation>() + registers * size_of::<Values>())
    }

    /// Does about `work` more. Once no lane is left, gives the inputs whose runs are safe.
    pub fn advance(&mut self, machine: &mut Machine, work: u64) -> Option<Ranges> {
        let enough = self.work() + work;
        while self.work() < enough {
            let Some(frame) = self.frames.last_mut() else { return Some(self.conclude(machine)) };
            if self.lanes.is_empty() || frame.waiting.last().is_some_and(|&(pc, _)| pc <= frame.pc) {
                self.take_earliest();
            } else {
                self.steps += 1;
                self.storage.begin_instruction();
                if self.execute(machine).is_none() {
                    self.lanes = Lanes::default();
                }
            }
        }
        None
    }

    /// A call ends when all its lanes have returned.
    fn take_earliest(&mut self) {
        let Some(frame) = self.frames.last_mut() else { return };
        frame.wait(frame.pc, std::mem::take(&mut self.lanes));
        if let Some(earliest) = frame.waiting.pop() {
            (frame.pc, self.lanes) = earliest;
            return;
        }
        self.lanes = std::mem::take(&mut frame.returned);
        self.storage.note_pieces(frame.pieces(), 0);
        self.frames.pop();
        match self.frames.last_mut() {
            Some(caller) => caller.pc.0 += 1,
            None => self.end(true),
        }
    }

    fn end(&mut self, is_normal: bool) {
        self.ends_normally |= is_normal && !self.lanes.is_empty();
        self.ended.add(&std::mem::take(&mut self.lanes));
    }

    fn conclude(&mut self, machine: &mut Machine) -> Ranges {
        if machine.tracks_blocks() {
            self.ended.remove(&self.storage.objects.holding());
        }
        if self.ends_normally {
            machine.note_normal_end(&self.storage.objects.originals);
        }
        let inputs = self.ended.spans().flat_map(|span| &self.inputs[span.start as usize..span.end as usize]);
        Ranges::from_intervals(self.bits, inputs.map(|&input| (input, input)))
    }
}
