//! A moment of a run.

use std::rc::Rc;

use super::contents::Field;
use super::event::Place;
use super::history::History;
use super::memory::Memory;
use super::value::{ObjectId, Value};
use crate::id::IdVec;
use crate::ir::{Body, FunctionId, Instruction, LocalId, Pc, Program, Register};
use crate::solver::Constraints;
use crate::source::Location;

/// Cheap to clone. The default has no frame and no object.
#[derive(Clone, Debug, Default)]
pub struct State {
    /// Outermost first. Empty once the entry function has returned.
    pub frames: Vec<Rc<Frame>>,
    pub memory: Memory,
    pub constraints: Constraints,
    pub extras: Extras,
    /// Counts the instructions completed.
    pub clock: u64,
    /// Under a heap limit: the bytes that were held when they were last added up, and all asked for since.
    pub requested_bytes: u64,
    /// What the interrupted instruction has already chosen.
    pub choices: Vec<(Topic, Value)>,
    /// What approximate mode has made up for reads at unknown offsets since memory last changed, by pointer and size.
    pub vague_reads: Vec<(Value, u8, Value)>,
    /// The branches taken, if [`super::Options::record_branches`] is set. The engine may take them.
    pub branches: Vec<Branch>,
    /// Empty in [`super::Mode::Approximate`].
    pub history: History,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Branch {
    pub function: FunctionId,
    pub pc: Pc,
    pub holds: bool,
}

/// What a choice is about, by which an instruction finds it again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    /// How the instruction turns out, such as whether an allocation fails.
    Outcome,
    Comparison(Value, Value),
    /// The length of the string at a pointer.
    Length(Value),
    /// The end of the whole elements before a pointer.
    Bound(Value),
    /// That an array of the object has been dissolved. To make it again would undo the instruction's progress.
    Dissolved(ObjectId),
    /// Where a scan of the segment at a pointer stops.
    Stop(Value),
    /// One of several choices of a model, by its number.
    Part(u32),
}

#[derive(Clone, Debug)]
pub struct Frame {
    pub function: FunctionId,
    /// The next instruction; in a caller, the call under way.
    pub pc: Pc,
    pub registers: IdVec<Register, Value>,
    /// A named local that has gone out of scope stays here, dead, while it holds pointers.
    pub locals: IdVec<LocalId, Option<ObjectId>>,
    /// What dies with the frame besides locals. A variadic function's first is its extra arguments.
    pub allocas: Vec<ObjectId>,
}

/// All that bears on a run's future besides frames, memory and constraints. It names no object and no term.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Extras {
    pub exit_handlers: Vec<FunctionId>,
    /// While `exit` runs a handler, the number of frames below the handler's.
    pub exit_depth: Option<usize>,
    /// An address has been used as a number, so any number may stem from one.
    pub addresses_escaped: bool,
    /// A number that the machine cannot follow, such as one from outside the program, may be a valid address.
    pub numbers_may_point: bool,
    /// A pointer to an allocated block may be out of its bounds. Whoever finds that none is may clear this.
    pub strayed: bool,
}

impl Frame {
    /// At the function's start, with nothing initialised.
    pub fn new(function: FunctionId, body: &Body) -> Self {
        let registers = vec![Value::Uninit; body.registers.len()].into();
        Self { function, pc: Pc(0), registers, locals: vec![None; body.locals.len()].into(), allocas: Vec::new() }
    }

    pub fn instruction<'p>(&self, program: &'p Program) -> &'p Instruction {
        &program.body(self.function).code[self.pc]
    }

    /// Its locals and the rest that dies with it.
    pub fn objects(&self) -> impl Iterator<Item = ObjectId> {
        self.locals.iter().flatten().chain(&self.allocas).copied()
    }
}

impl State {
    #[inline]
    pub fn frame_mut(&mut self, index: usize) -> &mut Frame {
        Rc::make_mut(&mut self.frames[index])
    }

    /// The next instruction, unless the entry function has returned.
    pub fn instruction<'p>(&self, program: &'p Program) -> Option<&'p Instruction> {
        Some(self.frames.last()?.instruction(program))
    }

    /// That of the innermost instruction outside the library, or else of the innermost.
    pub fn users_location(&self, program: &Program) -> Option<Location> {
        let users = self.frames.iter().rfind(|frame| !program.is_library(frame.function));
        users.or(self.frames.last()).map(|frame| frame.instruction(program).location)
    }

    /// Makes the pointers into one object point into another, which has the same address.
    pub(super) fn redirect(&mut self, old: ObjectId, new: ObjectId) {
        let mut places = Vec::new();
        for (frame, content) in self.frames.iter().enumerate() {
            places.extend(
                content.registers.enumerate().map(|(register, &value)| (Place::Register { frame, register }, value)),
            );
        }
        for (object, content) in self.memory.iter() {
            let fields = content.contents.variable_fields();
            places
                .extend(fields.map(|&Field { offset, bytes, value }| (Place::Field { object, offset, bytes }, value)));
        }
        for (place, value) in places.into_iter().filter(|(_, value)| value.object() == Some(old)) {
            self.fill(place, value.moved_to(new));
        }
    }

    /// Replaces what a register or an existing field holds.
    pub fn fill(&mut self, place: Place, value: Value) {
        match place {
            Place::Register { frame, register } => self.frame_mut(frame).registers[register] = value,
            Place::Field { object, offset, bytes } => self.memory[object].contents.set(Field { offset, bytes, value }),
            Place::Element { .. } => unreachable!("an element holds no single value"),
        }
    }
}
