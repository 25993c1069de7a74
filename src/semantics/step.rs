//! One instruction: its operands, its inputs, and which part of the machine carries it out.

use std::rc::Rc;

use super::contents::Fill;
use super::event::{Action, Attempt, Ending, Event, Intent, Place, Violation};
use super::history::Entry;
use super::machine::{Machine, Mode};
use super::memory::ObjectId;
use super::state::{Frame, State, Topic};
use super::value::Value;
use crate::ir::{Address, BinaryOp, Bits, LayoutId, Op, Operand, Pc, Register, RegisterInfo, Test};
use crate::outcome::{Input, InputSource, Reading, ViolationKind};
use crate::settings::Property;
use crate::solver::{Ranges, TermId};

/// The machine at work on a state.
pub(super) struct Step<'a, 'p> {
    pub machine: &'a mut Machine<'p>,
    pub state: &'a mut State,
}

impl<'p> Step<'_, 'p> {
    pub fn execute(&mut self, op: &'p Op) -> Attempt {
        if self.is_approximate() {
            self.open_registers(op)?;
            if matches!(op, Op::Call { .. })
                || (op.result().is_none() && !matches!(op, Op::Jump { .. } | Op::Branch { .. }))
            {
                self.state.vague_reads.clear();
            }
        }
        let value = match *op {
            Op::Copy { to, value } => self.pass(value, self.register(to).bits),
            Op::Forget { .. } => Value::Uninit,
            Op::Binary { to, op, left, right } => {
                let bits = self.register(to).bits;
                let (left, right) = (self.operand(left, bits), self.operand(right, bits));
                let result = self.binary(op, left, right, bits)?;
                if self.machine.gauges.is_some() && op == BinaryOp::Add && right == Value::Int(1) {
                    self.gauge_sum(result);
                }
                result
            }
            Op::Compare { to, test } => {
                let truth = self.evaluate(test)?;
                self.resize(truth, 1, self.register(to).bits, false)
            }
            Op::Resize { to, value, from, signed } => {
                let value = self.operand(value, from);
                self.resize(value, from, self.register(to).bits, signed)
            }
            Op::Float { to, op, left, right, from } => {
                let (left, right) = (self.operand(left, from), self.operand(right, from));
                self.float(op, left, right, from, self.register(to).bits)?
            }
            Op::Load { to, address, bytes } => {
                let (pointer, register) = (self.address(address), self.register(to));
                let value = self.load(pointer, bytes, register.is_pointer)?;
                self.resize(value, bytes * 8, register.bits, false)
            }
            Op::VariadicArguments { .. } => self.frame().allocas.first().map_or(Value::NULL, |&id| Value::start_of(id)),
            Op::Jump { target } if target == self.frame().pc => return Err(Event::End(Ending::Stalled)),
            Op::Jump { target } => {
                self.frame_mut().pc = target;
                return Ok(());
            }
            Op::Branch { test, then, otherwise } => return self.branch(test, then, otherwise),
            Op::Call { to, callee, ref arguments, .. } => return self.call(to, callee, arguments),
            Op::Return { value } => return self.return_from_call(value),
            Op::Unsupported { ref what } => return Err(Event::unsupported(what)),
            _ => self.change_memory(op).map(|()| Value::Uninit)?,
        };
        self.complete(op.result(), value);
        Ok(())
    }

    fn change_memory(&mut self, op: &Op) -> Attempt {
        match *op {
            Op::Store { address, value, bits, bytes } => {
                let (pointer, value) = (self.address(address), self.pass(value, bits));
                let value = self.resize(value, bits, bytes * 8, false);
                self.store(pointer, bytes, value)
            }
            Op::CopyBytes { to, from, size } => {
                let (to, from) = (self.address(to), self.address(from));
                self.copy_bytes(to, from, Value::Int(size))
            }
            Op::ZeroBytes { address, size } => {
                let pointer = self.address(address);
                self.fill_bytes(pointer, Value::Int(size), Fill::Byte(0))
            }
            Op::Enter { local, size } => {
                let size = size.map(|size| self.operand(size, self.pointer_bits()));
                self.enter(local, size)
            }
            Op::Leave { local } => self.leave(local),
            Op::Classify { pointer, layout } => {
                self.classify(pointer, layout);
                Ok(())
            }
            _ => unreachable!("`execute` handles the instructions that leave memory alone"),
        }
    }

    fn branch(&mut self, test: Test, then: Pc, otherwise: Pc) -> Attempt {
        let truth = self.evaluate(test)?;
        let holds = self.decide(truth)?;
        if self.machine.gauges.is_some() {
            self.gauge_branch(test, holds);
        }
        if self.machine.options.record_branches {
            self.state.branches.push(holds);
        }
        self.frame_mut().pc = if holds { then } else { otherwise };
        Ok(())
    }

    fn evaluate(&mut self, test: Test) -> Attempt<Value> {
        let (left, right) = (self.operand(test.left, test.bits), self.operand(test.right, test.bits));
        self.compare(test.relation, left, right, test.bits)
    }

    fn classify(&mut self, pointer: Operand, layout: LayoutId) {
        if let Value::Pointer { object, offset: 0 } = self.glance(pointer, self.pointer_bits())
            && self.state.memory.get(object).is_some_and(|object| object.layout.is_none() && object.is_alive())
        {
            self.state.memory[object].layout = Some(layout);
        }
    }

    /// Writes the result and moves on to the next instruction.
    pub fn complete(&mut self, to: Option<Register>, value: Value) {
        let frame = self.frame_mut();
        if let Some(to) = to {
            frame.registers[to] = value;
        }
        frame.pc.0 += 1;
    }

    /// Stops at any hidden register that the instruction touches. A call's result is written only later.
    fn open_registers(&self, op: &Op) -> Attempt {
        let frame = self.state.frames.len() - 1;
        op.sources().into_iter().try_for_each(|register| self.open_register(frame, register, Intent::Read))?;
        match op.result() {
            Some(to) if !matches!(op, Op::Call { .. }) => self.open_register(frame, to, Intent::Discard),
            _ => Ok(()),
        }
    }

    pub fn open_register(&self, frame: usize, register: Register, intent: Intent) -> Attempt {
        if self.state.frames[frame].registers[register].is_hidden() {
            return Err(Event::Open { place: Place::Register { frame, register }, intent });
        }
        Ok(())
    }

    pub fn frame(&self) -> &Frame {
        self.state.frames.last().expect("an instruction runs in a frame")
    }

    pub fn frame_mut(&mut self) -> &mut Frame {
        Rc::make_mut(self.state.frames.last_mut().expect("an instruction runs in a frame"))
    }

    pub fn register(&self, register: Register) -> &'p RegisterInfo {
        &self.machine.program.body(self.frame().function).registers[register]
    }

    pub fn pointer_bits(&self) -> Bits {
        self.machine.pointer_bits()
    }

    pub fn pointer_bytes(&self) -> u8 {
        self.machine.program.data_model.pointer_bytes()
    }

    pub fn is_approximate(&self) -> bool {
        matches!(self.machine.options.mode, Mode::Approximate)
    }

    pub fn is_concrete(&self) -> bool {
        matches!(self.machine.options.mode, Mode::Concrete(_))
    }

    /// An operand as it is, even if uninitialised.
    #[inline]
    pub fn glance(&mut self, operand: Operand, bits: Bits) -> Value {
        match operand {
            Operand::Register(register) => self.frame().registers[register],
            Operand::Constant(constant) => self.constant(constant, bits),
            Operand::Global(global, offset) => Value::Pointer { object: ObjectId::of_global(global), offset },
            Operand::Local(local) => Value::start_of(self.local(local)),
            Operand::Function(function) => Value::Function(function),
        }
    }

    /// An operand to compute with. An uninitialised register gets its arbitrary value now, and keeps it.
    #[inline]
    pub fn operand(&mut self, operand: Operand, bits: Bits) -> Value {
        match (self.glance(operand, bits), operand) {
            (Value::Uninit, Operand::Register(register)) => self.initialise(register),
            (Value::Term(term), Operand::Register(register)) => self.settle(register, term),
            (value, _) => value,
        }
    }

    /// Goes on with a constant once the path has left a register only one value.
    fn settle(&mut self, register: Register, term: TermId) -> Value {
        let Some(constant) = self.state.constraints.pinned(&self.machine.terms, term) else { return Value::Term(term) };
        let value = self.constant(constant, self.machine.terms.bits(term));
        self.frame_mut().registers[register] = value;
        value
    }

    #[cold]
    fn initialise(&mut self, register: Register) -> Value {
        let value = self.input(InputSource::Uninitialised, Ranges::full(self.register(register).bits), Reading::Signed);
        self.frame_mut().registers[register] = value;
        value
    }

    /// An operand that is only moved. To leave it uninitialised forgets that the copy equals the original.
    pub fn pass(&mut self, operand: Operand, bits: Bits) -> Value {
        if self.is_approximate() { self.glance(operand, bits) } else { self.operand(operand, bits) }
    }

    fn address(&mut self, address: Address) -> Value {
        let base = self.operand(address.base, self.pointer_bits());
        self.displace(base, address.offset)
    }

    /// A value that the run chooses. It must be stored, or drawn after the instruction's last interruption.
    pub fn input(&mut self, source: InputSource, values: Ranges, reading: Reading) -> Value {
        let moment = self.state.history.take_moment(self.state.clock);
        if let Mode::Concrete(script) = &self.machine.options.mode {
            let (value, bits) = (values.nearest(script.value(moment, &self.state.history)).unwrap_or(0), values.bits());
            let instruction = self.frame().instruction(self.machine.program);
            let location = match instruction.op {
                Op::Call { closing, .. } if source != InputSource::Uninitialised => closing,
                _ => instruction.location,
            };
            let input = Input { source, value, bits, reading, location, caller: self.frame().function };
            self.state.history.push(Entry::Concrete(input));
            return self.constant(value, bits);
        }
        let symbol = self.state.constraints.fresh(&mut self.machine.terms, values);
        if !self.is_approximate() {
            self.state.history.push(Entry::Symbolic(moment, symbol));
        }
        Value::Term(symbol)
    }

    /// Makes a value only at the instruction's first attempt, so that a fork on it settles it.
    pub fn once(&mut self, topic: Topic, make: impl FnOnce(&mut Self) -> Value) -> Value {
        if let Some(&(_, value)) = self.state.choices.iter().find(|choice| choice.0 == topic) {
            return value;
        }
        let value = make(self);
        self.state.choices.push((topic, value));
        value
    }

    pub fn choose_whether(&mut self, source: InputSource) -> Attempt<bool> {
        let choice =
            self.once(Topic::Outcome, |step| step.input(source, Ranges::from_unsigned(8, 0, 1), Reading::Signed));
        Ok(!self.is_zero(choice, 8)?)
    }

    /// A value that the machine cannot follow. Replay fails if it has to branch on one.
    pub fn unknown_in(&mut self, values: Ranges) -> Value {
        Value::Term(self.state.constraints.fresh(&mut self.machine.terms, values))
    }

    pub fn unknown(&mut self, bits: Bits) -> Value {
        self.unknown_in(Ranges::full(bits))
    }

    /// Whether a value of one bit is set. Forks if that is open.
    #[inline]
    pub fn decide(&mut self, truth: Value) -> Attempt<bool> {
        let Value::Term(condition) = truth else { return Ok(truth != Value::Int(0)) };
        self.known_truth(condition).ok_or(Event::Fork(condition))
    }

    pub fn known_truth(&self, condition: TermId) -> Option<bool> {
        self.state.constraints.decide(&self.machine.terms, condition)
    }

    /// What an invalid access, call or free comes to under the property.
    #[cold]
    pub fn fault(&self, action: Action, pointer: Value) -> Event {
        const NULL_PAGE_BYTES: u64 = 4096;
        let may_be_valid = match pointer {
            Value::Int(address) => address >= NULL_PAGE_BYTES && self.state.extras.numbers_may_point,
            Value::Term(_) => self.state.extras.numbers_may_point,
            _ => matches!(pointer, Value::Fragment { .. }),
        };
        if may_be_valid {
            return Event::unsupported("use of an address that was computed as a number or came from outside");
        }
        if self.machine.rules.property != Property::MemSafety {
            // A compiler may drop or delay a read, and other invalid memory is mostly there.
            let is_fatal = action == Action::Free
                || (!matches!(action, Action::Read(_)) && matches!(pointer, Value::Int(..NULL_PAGE_BYTES)));
            return Event::End(Ending::Faulted { is_fatal });
        }
        let kind = if action == Action::Free { ViolationKind::Free } else { ViolationKind::Deref };
        Event::Violation(Violation { kind, action, pointer })
    }
}
