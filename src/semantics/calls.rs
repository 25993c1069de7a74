//! Calls and returns.

use std::rc::Rc;

use super::contents::Fill;
use super::event::{Action, Attempt, Ending, Event, Intent, Violation};
use super::library::{self, Arguments};
use super::machine::Callee;
use super::memory::ObjectKind;
use super::state::Frame;
use super::step::Step;
use super::value::Value;
use crate::ir::{Argument, BinaryOp, FunctionId, Operand, Pc, Register};
use crate::outcome::{Assumption, InputSource, Reading, StopReason, ViolationKind};
use crate::solver::Ranges;

impl<'p> Step<'_, 'p> {
    pub fn call(&mut self, to: Option<Register>, callee: Operand, arguments: &[Argument]) -> Attempt {
        let pointer = self.operand(callee, self.pointer_bits());
        let Value::Function(function) = pointer else { return Err(self.fault(Action::Call, pointer)) };
        let function = self.diverted(function, arguments);
        match self.callee(function) {
            Callee::Error => {
                Err(Event::Violation(Violation { kind: ViolationKind::UnreachCall, action: Action::Call, pointer }))
            }
            Callee::Undefined => Err(self.undefined(function)),
            Callee::Defined(body) => {
                let arguments: Arguments =
                    arguments.iter().map(|each| (self.pass(each.value, each.bits), each.bits)).collect();
                self.push_frame(function, body, &arguments)
            }
            Callee::Modelled(model) => {
                if let Some(to) = to {
                    self.open_register(self.state.frames.len() - 1, to, Intent::Discard)?;
                }
                let arguments = arguments.iter().map(|each| (self.operand(each.value, each.bits), each.bits)).collect();
                let result = self.call_model(model, function, arguments, to.map(|to| self.register(to).bits))?;
                self.complete(to, result);
                Ok(())
            }
        }
    }

    fn callee(&self, id: FunctionId) -> Callee<'p> {
        let function = &self.machine.program.functions[id];
        *self.machine.callees[id].get_or_init(|| match &function.body {
            _ if self.machine.is_error_function(id) => Callee::Error,
            Some(body) => Callee::Defined(body),
            None => library::find(&function.name).map_or(Callee::Undefined, Callee::Modelled),
        })
    }

    fn undefined(&self, function: FunctionId) -> Event {
        Event::Obstacle(StopReason::UndefinedFunction(self.machine.program.functions[function].name.clone()))
    }

    pub fn return_from_call(&mut self, result: Option<Argument>) -> Attempt {
        let depth = self.state.frames.len() - 1;
        // The call of `exit` is repeated after each handler.
        let resumes_caller = depth > 0 && self.state.extras.exit_depth != Some(depth);
        let to = resumes_caller
            .then(|| self.state.frames[depth - 1].instruction(self.machine.program).op.result())
            .flatten();
        if self.is_approximate() {
            self.frame()
                .registers
                .ids()
                .try_for_each(|register| self.open_register(depth, register, Intent::Discard))?;
            let frame = Rc::clone(&self.state.frames[depth]);
            frame.objects().try_for_each(|object| self.open_fields(object, 0..u64::MAX, Intent::Discard))?;
            to.map_or(Ok(()), |to| self.open_register(depth - 1, to, Intent::Discard))?;
        }
        let result = result.filter(|_| to.is_some()).map(|result| (self.pass(result.value, result.bits), result.bits));
        for object in self.state.frames.pop().iter().flat_map(|frame| frame.objects()) {
            self.state.memory.kill(object, self.state.clock);
        }
        if resumes_caller {
            let value =
                result.zip(to).map(|((value, bits), to)| self.resize(value, bits, self.register(to).bits, true));
            self.complete(to, value.unwrap_or(Value::Uninit));
        }
        Ok(())
    }

    /// Makes the first frame. `argc` is at least 1, and the strings of `argv` come into being when they are read.
    pub fn call_entry(&mut self) {
        const MAX_ARGUMENTS: u128 = 1 << 20;
        let (entry, pointer_bits) = (self.machine.program.entry, self.pointer_bits());
        let body = self.machine.program.body(entry);
        self.machine.observations.entered.insert(entry);
        self.state.frames.push(Rc::new(Frame::new(entry, body)));
        let is_used = |register: &Register| self.machine.flows.of(entry).read_later(Pc(0), false).contains(*register);
        let is_main = |parameters: &[Register]| {
            parameters.iter().enumerate().all(|(index, &register)| body.registers[register].is_pointer == (index > 0))
        };
        if !body.parameters.iter().any(is_used) || !is_main(&body.parameters) {
            return;
        }
        let has_vector = body.parameters[1..].iter().any(is_used);
        let variables = body.parameters.get(2).copied().filter(is_used);
        let bits = body.registers[body.parameters[0]].bits;
        let most = if has_vector { MAX_ARGUMENTS } else { i32::MAX as u128 };
        if has_vector {
            self.assume(Assumption("there are at most a million arguments"));
        }
        let count = self.input(InputSource::Argument, Ranges::from_unsigned(bits, 1, most), Reading::Signed);
        self.frame_mut().registers[body.parameters[0]] = count;
        let count = self.resize(count, bits, pointer_bits, false);
        let slots = self.calculate(BinaryOp::Add, count, Value::Int(1), pointer_bits);
        let size = self.calculate(BinaryOp::Mul, slots, Value::Int(self.pointer_bytes().into()), pointer_bits);
        if has_vector {
            let vector = self.create(ObjectKind::Global, size, Fill::Arguments);
            self.frame_mut().registers[body.parameters[1]] = Value::start_of(vector);
        }
        if let Some(variables) = variables {
            self.frame_mut().registers[variables] = self.environment();
        }
    }

    pub fn after_entry_returned(&mut self) -> Event {
        self.run_exit_handler().unwrap_or(Event::End(Ending::Returned))
    }
}
