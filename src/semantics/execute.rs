//! One instruction, and which part of the machine carries it out.

use super::contents::Fill;
use super::event::{Attempt, Ending, Event, Intent};
use super::state::Branch;
use super::step::Step;
use super::value::Value;
use crate::ir::{BinaryOp, LayoutId, Op, Operand, Pc, Test};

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
                let resized = self.resize(value, from, self.register(to).bits, signed);
                self.recovered(resized)
            }
            Op::Float { to, op, left, right, from } => {
                let (left, right) = (self.operand(left, from), self.operand(right, from));
                self.float(op, left, right, from, self.register(to).bits)?
            }
            Op::Load { to, address, bytes } => {
                let (pointer, register) = (self.address(address), self.register(to));
                self.relax_array(pointer);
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
                self.relax_array(pointer);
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
            self.state.branches.push(Branch { function: self.frame().function, pc: self.frame().pc, holds });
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
            let is_followed = self.is_approximate() && self.state.memory[object].is_allocated();
            let block = &mut self.state.memory[object];
            block.provenance = is_followed.then(|| self.machine.provenances.of(block));
            block.layout = Some(layout);
        }
    }

    /// Stops at any hidden register that the instruction touches. A call's result is written only later.
    fn open_registers(&self, op: &Op) -> Attempt {
        let frame = self.state.frames.len() - 1;
        for operand in &op.operands() {
            if let Operand::Register(register) = *operand {
                self.open_register(frame, register, Intent::Read)?;
            }
        }
        match op.result() {
            Some(to) if !matches!(op, Op::Call { .. }) => self.open_register(frame, to, Intent::Discard),
            _ => Ok(()),
        }
    }
}
