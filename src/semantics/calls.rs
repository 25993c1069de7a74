//! Calls, returns, and the lifetimes of locals.

use std::rc::Rc;

use smallvec::SmallVec;

use super::contents::{Contents, Field, Fill};
use super::event::{Action, Attempt, Ending, Event, Intent, Violation};
use super::library::{self, Model};
use super::memory::{Object, ObjectId, ObjectKind};
use super::state::Frame;
use super::step::Step;
use super::value::Value;
use crate::ir::{Argument, BinaryOp, Bits, Body, FunctionId, LocalId, Operand, Pc, Register, VARARG_SLOT_BYTES};
use crate::outcome::{InputSource, Reading, StopReason, ViolationKind};
use crate::settings::Property;
use crate::solver::Ranges;

/// What calling a function does.
#[derive(Clone, Copy)]
pub(super) enum Callee<'p> {
    Error,
    Defined(&'p Body),
    Modelled(Model),
    Undefined,
}

pub(super) type Arguments = SmallVec<[(Value, Bits); 4]>;

impl<'p> Step<'_, 'p> {
    pub fn call(&mut self, to: Option<Register>, callee: Operand, arguments: &[Argument]) -> Attempt {
        let pointer = self.operand(callee, self.pointer_bits());
        let Value::Function(function) = pointer else { return Err(self.fault(Action::Call, pointer)) };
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
        *self.machine.callees[id].get_or_init(|| match (&self.machine.rules.property, &function.body) {
            (Property::UnreachCall { error_function }, _) if *error_function == function.name => Callee::Error,
            (_, Some(body)) => Callee::Defined(body),
            (_, None) => library::find(&function.name).map_or(Callee::Undefined, Callee::Modelled),
        })
    }

    fn undefined(&self, function: FunctionId) -> Event {
        Event::Obstacle(StopReason::UndefinedFunction(self.machine.program.functions[function].name.clone()))
    }

    fn push_frame(&mut self, function: FunctionId, body: &Body, arguments: &[(Value, Bits)]) -> Attempt {
        if self.state.frames.len() >= self.machine.options.max_frames {
            return Err(Event::Obstacle(StopReason::DeepRecursion));
        }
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
            self.frame().objects().try_for_each(|object| self.open_fields(object, 0..u64::MAX, Intent::Discard))?;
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
        self.state.frames.push(Rc::new(Frame::new(entry, body)));
        let is_used = |register: &Register| self.machine.flows.of(entry).read_later(Pc(0), false).contains(*register);
        let is_main = |parameters: &[Register]| {
            parameters.iter().enumerate().all(|(index, &register)| body.registers[register].is_pointer == (index > 0))
        };
        if !body.parameters.iter().any(is_used) || !is_main(&body.parameters) {
            return;
        }
        let has_vector = body.parameters[1..].iter().any(is_used);
        let bits = body.registers[body.parameters[0]].bits;
        let most = if has_vector { MAX_ARGUMENTS } else { i32::MAX as u128 };
        let count = self.input(InputSource::Argument, Ranges::from_unsigned(bits, 1, most), Reading::Signed);
        self.frame_mut().registers[body.parameters[0]] = count;
        let count = self.resize(count, bits, pointer_bits, false);
        let slots = self.calculate(BinaryOp::Add, count, Value::Int(1), pointer_bits);
        let size = self.calculate(BinaryOp::Mul, slots, Value::Int(self.pointer_bytes().into()), pointer_bits);
        // The third parameter is the environment.
        let vectors = [(size, Fill::Arguments), (Value::Int(i32::MAX as u64), Fill::Foreign)];
        for (&parameter, (size, fill)) in body.parameters[1..].iter().zip(vectors).filter(|_| has_vector) {
            let vector = self.create(ObjectKind::Global, size, fill);
            self.frame_mut().registers[parameter] = Value::start_of(vector);
        }
    }

    pub fn after_entry_returned(&mut self) -> Event {
        self.run_exit_handler().unwrap_or(Event::End(Ending::Returned))
    }

    /// Starts the handler that was registered last, if any is left.
    pub fn run_exit_handler(&mut self) -> Option<Event> {
        let handler = *self.state.extras.exit_handlers.last()?;
        let depth = self.state.frames.len();
        let started = match self.callee(handler) {
            Callee::Defined(body) => self.push_frame(handler, body, &[]),
            _ => Err(Event::unsupported("an exit handler that the program does not define")),
        };
        if started.is_ok() {
            self.state.extras.exit_handlers.pop();
            self.state.extras.exit_depth = Some(depth);
        }
        Some(started.err().unwrap_or(Event::Paused))
    }

    pub fn create(&mut self, kind: ObjectKind, size: Value, fill: Fill) -> ObjectId {
        let size = self.number(size, self.pointer_bits());
        let size = self.range(size, self.pointer_bits()).as_constant().map_or(size, |size| Value::Int(size as u64));
        self.state.memory.add(Object::new(kind, size, fill, self.state.clock))
    }

    /// The object of a local. Naming one whose declaration was jumped over begins its lifetime.
    pub fn local(&mut self, local: LocalId) -> ObjectId {
        match self.frame().locals[local] {
            Some(object) if self.state.memory[object].is_alive() => object,
            Some(object) => {
                let fresh = self.begin(local, None);
                // Its pointers have not been overwritten yet.
                self.state.memory[fresh].contents = self.state.memory[object].contents.clone();
                self.state.memory.kill(object, self.state.clock);
                fresh
            }
            None => self.begin(local, None),
        }
    }

    pub fn enter(&mut self, local: LocalId, size: Option<Value>) -> Attempt {
        self.discard(local)?;
        self.begin(local, size);
        Ok(())
    }

    /// A named local keeps blocks reachable until its frame is popped, in scope or not.
    pub fn leave(&mut self, local: LocalId) -> Attempt {
        let Some(id) = self.frame().locals[local] else { return Ok(()) };
        let is_named = self.machine.program.body(self.frame().function).locals[local].name.is_some();
        let mut kept = Contents::new(Fill::Uninit);
        if is_named && self.machine.tracks_blocks() {
            let fields = self.state.memory[id].contents.variable_fields();
            fields
                .filter(|field| field.value.object().is_some() || field.value.is_hidden())
                .for_each(|field| kept.set(*field));
        }
        if kept.weight() == 0 {
            return self.discard(local);
        }
        self.state.memory.kill(id, self.state.clock);
        self.state.memory[id].contents = kept;
        Ok(())
    }

    fn begin(&mut self, local: LocalId, size: Option<Value>) -> ObjectId {
        let program = self.machine.program;
        let layout = program.body(self.frame().function).locals[local].layout;
        let object =
            self.create(ObjectKind::Stack, size.unwrap_or(Value::Int(program.layouts[layout].size)), Fill::Uninit);
        self.state.memory[object].layout = Some(layout);
        self.frame_mut().locals[local] = Some(object);
        object
    }

    fn discard(&mut self, local: LocalId) -> Attempt {
        if let Some(object) = self.frame().locals[local] {
            self.open_fields(object, 0..u64::MAX, Intent::Discard)?;
            self.state.memory.kill(object, self.state.clock);
            self.frame_mut().locals[local] = None;
        }
        Ok(())
    }
}
