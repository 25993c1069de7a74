//! The machine: what stays the same throughout a search, a run's first state, and the loop over instructions.

use std::cell::OnceCell;

use super::calls::Callee;
use super::contents::{Field, Fill};
use super::event::Event;
use super::history::Script;
use super::memory::{Object, ObjectKind};
use super::state::State;
use super::step::Step;
use super::value::Value;
use crate::id::IdVec;
use crate::ir::flow::Flows;
use crate::ir::{Bits, FunctionId, Global, GlobalKind, Program};
use crate::settings::{Property, Rules};
use crate::solver::Terms;

#[derive(Debug)]
pub enum Mode {
    /// Inputs are symbols, and an unknown index or length is split into its values.
    Exact,
    /// As `Exact`, but what has too many values to split is read and written as unknown.
    Approximate,
    /// Inputs come from the script.
    Concrete(Script),
}

/// Where [`Event::Arrived`] is raised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stops {
    Nowhere,
    LoopHeads,
    /// Loop heads too.
    Joins,
    /// Also the first instruction after a call or a return.
    JoinsAndCalls,
}

#[derive(Debug)]
pub struct Options {
    pub mode: Mode,
    pub stops: Stops,
    pub record_branches: bool,
    /// A call that would make more frames is an obstacle.
    pub max_frames: usize,
}

impl Options {
    pub fn new(mode: Mode) -> Self {
        Self { mode, stops: Stops::Nowhere, record_branches: false, max_frames: 1 << 18 }
    }
}

pub struct Machine<'p> {
    pub program: &'p Program,
    pub rules: &'p Rules,
    pub options: Options,
    pub terms: Terms,
    pub flows: Flows<'p>,
    pub(super) callees: IdVec<FunctionId, OnceCell<Callee<'p>>>,
}

impl<'p> Machine<'p> {
    pub fn new(program: &'p Program, rules: &'p Rules, options: Options) -> Self {
        let callees = program.functions.iter().map(|_| OnceCell::new()).collect();
        Self { program, rules, options, terms: Terms::default(), flows: Flows::new(program), callees }
    }

    /// Whether the property forbids losing a block.
    pub fn tracks_blocks(&self) -> bool {
        !matches!(self.rules.property, Property::UnreachCall { .. })
    }

    pub fn pointer_bits(&self) -> Bits {
        self.program.data_model.pointer_bits()
    }

    /// The state before the entry function's first instruction.
    pub fn start(&mut self) -> State {
        let (program, mut state) = (self.program, State { clock: 1, ..State::default() });
        let mut step = Step { machine: self, state: &mut state };
        for global in program.globals.iter() {
            let object = step.initial_object(global);
            step.state.memory.add(object);
        }
        step.call_entry();
        state
    }

    /// Executes at most `fuel` instructions.
    pub fn run(&mut self, state: &mut State, fuel: u64) -> Event {
        let (program, stops) = (self.program, self.options.stops);
        let mut step = Step { machine: self, state };
        for _ in 0..fuel {
            let Some(instruction) = step.state.instruction(program) else { return step.after_entry_returned() };
            let depth = step.state.frames.len();
            if let Err(event) = step.execute(&instruction.op) {
                return event;
            }
            step.state.clock += 1;
            step.state.choices.clear();
            if stops == Stops::Nowhere && !step.state.extras.strayed {
                continue;
            }
            let Some(frame) = step.state.frames.last() else { continue };
            let flow = step.machine.flows.of(frame.function);
            if stops == Stops::LoopHeads && flow.is_loop_head(frame.pc)
                || stops == Stops::Joins && flow.is_join(frame.pc)
                || stops == Stops::JoinsAndCalls && (flow.is_join(frame.pc) || depth != step.state.frames.len())
            {
                return Event::Arrived;
            }
            if step.state.extras.strayed && frame.instruction(program).statement != instruction.statement {
                return Event::StatementEnd;
            }
        }
        Event::Paused
    }
}

impl Step<'_, '_> {
    fn initial_object(&mut self, global: &Global) -> Object {
        let (kind, fill) = match global.kind {
            GlobalKind::Variable => (ObjectKind::Global, Fill::Byte(0)),
            GlobalKind::Literal => (ObjectKind::Literal, Fill::Byte(0)),
            GlobalKind::External => (ObjectKind::Global, Fill::Foreign),
        };
        let mut object = Object { layout: Some(global.layout), ..Object::new(kind, Value::Int(global.size), fill, 0) };
        for initial in &global.initial {
            let value = self.glance(initial.value, initial.bytes * 8);
            object.contents.set(Field { offset: initial.offset, bytes: initial.bytes, value });
        }
        object
    }
}
