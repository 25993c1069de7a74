//! A run's first state, and the loop over its instructions.

use super::contents::{Field, Fill};
use super::event::{Ending, Event};
use super::machine::Machine;
use super::memory::{Object, ObjectKind};
use super::state::State;
use super::step::Step;
use super::value::Value;
use crate::ir::{Global, GlobalKind};
use crate::outcome::{Assumption, ViolationKind};

const FAULT_ENDS_RUN: Assumption = Assumption("a run ends at an invalid access or free");

impl Machine<'_> {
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
        let (program, ignores_faults) =
            (self.program, !(self.counts(ViolationKind::Deref) && self.counts(ViolationKind::Free)));
        let mut step = Step { machine: self, state };
        let arrives = step.is_approximate();
        for _ in 0..fuel {
            let Some(frame) = step.state.frames.last() else { return step.after_entry_returned() };
            let (function, pc, instruction) = (frame.function, frame.pc, frame.instruction(program));
            let depth = step.state.frames.len();
            if let Err(event) = step.execute(&instruction.op) {
                if let Event::End(Ending::Faulted { is_fatal }) = event {
                    step.assume(FAULT_ENDS_RUN);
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
        let mut object = Object {
            layout: Some(global.layout),
            alignment: global.alignment as u32,
            ..Object::new(kind, Value::Int(global.size), fill, 0)
        };
        for initial in &global.initial {
            let value = self.glance(initial.value, initial.bytes * 8);
            object.contents.set(Field { offset: initial.offset, bytes: initial.bytes, value });
        }
        object
    }
}
