//! The machine: what stays the same throughout a search, a run's first state, and the loop over instructions.

use std::cell::OnceCell;

use super::calls::Callee;
use super::contents::{Field, Fill};
use super::event::{Ending, Event};
use super::gauge::Gauges;
use super::history::Script;
use super::ignored::IgnoredFaults;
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
    /// As `Exact`, but what has too many values to split is read and written as unknown, and the machine stops
    /// with [`Event::Arrived`].
    Approximate,
    /// Inputs come from the script.
    Concrete(Script),
}

#[derive(Debug)]
pub struct Options {
    pub mode: Mode,
    pub record_branches: bool,
    /// Whether approximate mode forks to know [`Object::is_terminated`].
    pub tracks_terminators: bool,
    /// A call that would make more frames is an obstacle.
    pub max_frames: usize,
}

impl Options {
    pub fn new(mode: Mode) -> Self {
        Self { mode, record_branches: false, tracks_terminators: false, max_frames: 1 << 18 }
    }
}

pub struct Machine<'p> {
    pub program: &'p Program,
    pub rules: &'p Rules,
    pub options: Options,
    pub terms: Terms,
    pub flows: Flows<'p>,
    pub ignored_faults: IgnoredFaults<'p>,
    /// Filled in while an engine leaves them here.
    pub gauges: Option<Gauges>,
    pub(super) callees: IdVec<FunctionId, OnceCell<Callee<'p>>>,
}

impl<'p> Machine<'p> {
    pub fn new(program: &'p Program, rules: &'p Rules, options: Options) -> Self {
        let callees = program.functions.iter().map(|_| OnceCell::new()).collect();
        Self {
            program,
            rules,
            options,
            terms: Terms::default(),
            flows: Flows::new(program),
            ignored_faults: IgnoredFaults::new(program),
            gauges: None,
            callees,
        }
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
        let (program, ignores_faults) = (self.program, self.rules.property != Property::MemSafety);
        let mut step = Step { machine: self, state };
        let arrives = step.is_approximate();
        for _ in 0..fuel {
            let Some(frame) = step.state.frames.last() else { return step.after_entry_returned() };
            let (function, pc, instruction) = (frame.function, frame.pc, frame.instruction(program));
            let depth = step.state.frames.len();
            if let Err(event) = step.execute(&instruction.op) {
                if let Event::End(Ending::Faulted { is_fatal }) = event {
                    step.machine.ignored_faults.note_faulted(function, pc, is_fatal);
                }
                return event;
            }
            if ignores_faults {
                step.machine.ignored_faults.note_passed(function, pc);
            }
            step.state.clock += 1;
            step.state.choices.clear();
            if !arrives && !step.state.extras.strayed {
                continue;
            }
            let Some(frame) = step.state.frames.last() else { continue };
            if arrives && (depth != step.state.frames.len() || step.machine.flows.of(frame.function).is_join(frame.pc))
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
