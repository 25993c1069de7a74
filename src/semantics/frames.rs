//! Starting a function that has a body.

use std::rc::Rc;

use super::contents::{Field, Fill};
use super::diversion;
use super::event::{Attempt, Event};
use super::machine::Machine;
use super::memory::{Memory, Object, ObjectKind};
use super::state::Frame;
use super::step::Step;
use super::value::Value;
use crate::ir::{Bits, Body, FunctionId, LayoutId, Program, VARARG_SLOT_BYTES};
use crate::outcome::StopReason;
use crate::settings::Property;

impl Object {
    /// Whether it is a `FILE` or a `DIR` that the program has opened and not closed.
    pub(super) fn is_open_stream(&self, program: &Program) -> bool {
        let is_stream =
            |layout: LayoutId| ["struct __weald_opened", diversion::LAYOUT].contains(&&*program.layouts[layout].name);
        self.kind == ObjectKind::Global && self.is_alive() && self.layout.is_some_and(is_stream)
    }
}

impl Machine<'_> {
    pub(super) fn is_error_function(&self, function: FunctionId) -> bool {
        let name = &self.program.functions[function].name;
        matches!(&self.rules.property, Property::UnreachCall { error_function } if error_function == name)
    }

    /// After the last exit handler.
    pub(super) fn note_normal_end(&mut self, memory: &Memory) {
        self.observations.ends_normally = true;
        self.observations.leaves_stream_open |= memory.iter().any(|(_, object)| object.is_open_stream(self.program));
    }
}

impl Step<'_, '_> {
    pub fn push_frame(&mut self, function: FunctionId, body: &Body, arguments: &[(Value, Bits)]) -> Attempt {
        if self.state.frames.len() >= self.machine.options.max_frames {
            return Err(Event::Obstacle(StopReason::DeepRecursion));
        }
        self.machine.observations.entered.insert(function);
        let mut frame = Frame::new(function, body);
        for (&parameter, &(value, bits)) in body.parameters.iter().zip(arguments) {
            frame.registers[parameter] = self.resize(value, bits, body.registers[parameter].bits, true);
        }
        if body.variadic {
            let extra = arguments.get(body.parameters.len()..).unwrap_or_default();
            let slots =
                self.create(ObjectKind::Alloca, Value::Int(extra.len() as u64 * VARARG_SLOT_BYTES), Fill::Uninit);
            for (offset, &(value, bits)) in (0..).step_by(VARARG_SLOT_BYTES as usize).zip(extra) {
                self.write(slots, Field { offset, bytes: bits / 8, value })?;
            }
            frame.allocas.push(slots);
        }
        self.state.frames.push(Rc::new(frame));
        Ok(())
    }

    /// Starts the handler that was registered last, if any is left.
    pub fn run_exit_handler(&mut self) -> Option<Event> {
        self.machine.observations.ends_normally = true;
        let Some(&handler) = self.state.extras.exit_handlers.last() else {
            self.machine.note_normal_end(&self.state.memory);
            return None;
        };
        let depth = self.state.frames.len();
        let started = match &self.machine.program.functions[handler].body {
            Some(body) if !self.machine.is_error_function(handler) => self.push_frame(handler, body, &[]),
            _ => Err(Event::unsupported("an exit handler that the program does not define")),
        };
        if started.is_ok() {
            self.state.extras.exit_handlers.pop();
            self.state.extras.exit_depth = Some(depth);
        }
        Some(started.err().unwrap_or(Event::Paused))
    }
}
