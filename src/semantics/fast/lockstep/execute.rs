//! One instruction in the lanes that run. Whatever gives `None` drops them all.

use smallvec::SmallVec;

use super::library::Model;
use super::ramps::{Entry, Values, number};
use super::{Activation, Lockstep};
use crate::ir::{Argument, Bits, FunctionId, LocalId, Op, Operand, Register, Test};
use crate::semantics::contents::Known;
use crate::semantics::fast::decode::{Order, Width};
use crate::semantics::usage::{self, Use};
use crate::semantics::{Machine, Object, ObjectId, float};

impl Lockstep {
    pub(super) fn execute(&mut self, machine: &mut Machine) -> Option<()> {
        let (program, word, frame) = (machine.program, machine.pointer_bits(), self.frames.last()?);
        let (body, pc) = (program.body(frame.function), frame.pc);
        let (op, bits_of) = (&body.code[pc].op, |register: Register| body.registers[register].bits);
        let mut result = Values::default();
        match *op {
            Op::Copy { to, value } => result = self.operand(value, bits_of(to))?,
            Op::Forget { .. } | Op::Classify { .. } => {}
            Op::Binary { to, op, left, right } => {
                let bits = bits_of(to);
                let (left, right, storage) = (self.operand(left, bits)?, self.operand(right, bits)?, &self.storage);
                result = storage.objects.binary((op, Width::of(bits)?), bits == word, &left, &right, &storage.ramps);
            }
            Op::Compare { test, .. } => result = self.test(test)?,
            Op::Resize { to, value, from, signed } => {
                let values = self.operand(value, from)?;
                result = self.storage.ramps.resize(&values, Width::of(from)?, Width::of(bits_of(to))?, signed);
            }
            Op::Float { to, op, left, right, from } => {
                let (left, right, to) =
                    (self.operand(left, from)?, self.operand(right, from)?, Width::of(bits_of(to))?);
                left.zip(&right, |span, left, right| {
                    self.storage.ramps.each_pair(span, left, right, |span, left, right| {
                        let (Known::Int(left), Known::Int(right)) = (left, right) else { return };
                        let value = float::evaluate(op, left.into(), Some(right.into()), from, to.bits());
                        result.extend(value.map(|value| (span, number(to.truncate(value as u64)))));
                    });
                });
            }
            Op::Load { to, address, bytes: bytes @ 1..=8 } => {
                let pointers = self.operand(address.base, word)?;
                (self.lanes, result) = self.storage.load(&pointers, address.offset, bytes);
                result = self.fit(result, bytes * 8, bits_of(to))?;
            }
            Op::Store { address, value, bits, bytes: bytes @ 1..=8 } => {
                let (pointers, values) = (self.operand(address.base, word)?, self.operand(value, bits)?);
                self.lanes = self.storage.store(&pointers, address.offset, bytes, &self.fit(values, bits, bytes * 8)?);
            }
            Op::CopyBytes { to, from, size } => {
                let (targets, sources) = (self.operand(to.base, word)?, self.operand(from.base, word)?);
                self.lanes = self.storage.copy((&targets, to.offset), (&sources, from.offset), size);
            }
            Op::ZeroBytes { address, size } => {
                let pointers = self.operand(address.base, word)?;
                let sizes = Values::uniform(&self.lanes, number(size));
                let whole = (address.offset == 0).then(|| self.storage.fill_whole(&pointers, &sizes, 0)).flatten();
                self.lanes = whole.unwrap_or_else(|| self.storage.fill(&pointers, address.offset, size, 0));
            }
            Op::Enter { local, size: None } => {
                self.renew(local, Some(Object::of_local(program, &body.locals[local], self.storage.clock)))?
            }
            Op::Leave { local } => self.renew(local, None)?,
            Op::Jump { target } if target != pc => return self.frames.last_mut().map(|frame| frame.pc = target),
            Op::Branch { test, then, otherwise } => {
                let (truths, frame) = (self.test(test)?, self.frames.last_mut()?);
                let mut sides =
                    [(then, 1), (otherwise, 0)].map(|(pc, side)| (pc, truths.lanes_where(|it| it == number(side))));
                if sides[0].1.is_empty() {
                    sides.swap(0, 1);
                }
                let [taken, (pc, others)] = sides;
                (frame.pc, self.lanes) = taken;
                frame.wait(pc, others);
                return Some(());
            }
            Op::Call { to, callee, ref arguments, .. } => {
                let function = self.callee(callee, word).filter(|&function| !machine.is_error_function(function))?;
                if program.functions[function].body.is_some() {
                    return self.call(machine, function, arguments);
                }
                result = self.call_library(machine, function, arguments, to)?;
            }
            Op::Return { value } => return self.return_from_call(machine, value),
            _ => return None,
        }
        let frame = self.frames.last_mut()?;
        if let Some(to) = op.result() {
            let is_read = |&(pc, _): &_| machine.flows.of(frame.function).read_later(pc, false).contains(to);
            let before = frame.registers[to].pieces().len();
            match frame.waiting.iter().any(is_read) {
                true => frame.registers[to].assign(&self.lanes, &result),
                false => frame.registers[to] = result,
            }
            self.storage.note_pieces(before, frame.registers[to].pieces().len());
        }
        frame.pc.0 += 1;
        Some(())
    }

    #[inline]
    fn operand(&mut self, operand: Operand, bits: Bits) -> Option<Values> {
        let (width, frame) = (Width::of(bits)?, self.frames.last_mut()?);
        let constant = match operand {
            Operand::Register(register) => {
                return Some(self.storage.fetch(&mut frame.registers[register], &self.lanes));
            }
            Operand::Local(local) => return Some(self.storage.fetch(&mut frame.locals[local], &self.lanes)),
            Operand::Constant(constant) => Known::Int(width.truncate(constant as u64)),
            Operand::Global(global, offset) => Known::Pointer(ObjectId::of_global(global), offset),
            Operand::Function(function) => Known::Function(function),
        };
        Some(self.storage.objects.admit(constant).map(|entry| Values::uniform(&self.lanes, entry)).unwrap_or_default())
    }

    /// Only a number survives a change of width.
    fn fit(&self, values: Values, from: Bits, to: Bits) -> Option<Values> {
        Some(if from == to {
            values
        } else {
            self.storage.ramps.resize(&values, Width::of(from)?, Width::of(to)?, false)
        })
    }

    fn test(&mut self, Test { relation, left, right, bits }: Test) -> Option<Values> {
        let (left, right) = (self.operand(left, bits)?, self.operand(right, bits)?);
        Some(self.storage.objects.compare(Order::new(relation, bits), &left, &right, &self.storage.ramps))
    }

    /// Ends a local's lifetime, and begins another if there is a newborn.
    fn renew(&mut self, local: LocalId, newborn: Option<Object>) -> Option<()> {
        let column = &mut self.frames.last_mut()?.locals[local];
        let (old, mut dead) = (self.storage.fetch(column, &self.lanes), SmallVec::<[_; 2]>::new());
        self.storage.ramps.each(&old, |span, pointer| {
            if let Known::Pointer(object, _) = pointer {
                dead.push((object, span));
            }
        });
        dead.into_iter().for_each(|(object, span)| self.storage.kill(object, span));
        let new =
            newborn.map(|object| Entry::Same(Known::Pointer(self.storage.objects.add(object, self.lanes.clone()), 0)));
        column.assign(&self.lanes, &new.map(|pointer| Values::uniform(&self.lanes, pointer)).unwrap_or_default());
        Some(())
    }

    /// Drops the lanes that call another function than the first does.
    fn callee(&mut self, callee: Operand, word: Bits) -> Option<FunctionId> {
        let callees = self.operand(callee, word)?;
        let &(_, first @ Entry::Same(Known::Function(function))) = callees.pieces().first()? else { return None };
        self.lanes = callees.lanes_where(|callee| callee == first);
        Some(function)
    }

    fn call(&mut self, machine: &mut Machine, function: FunctionId, arguments: &[Argument]) -> Option<()> {
        let body = machine.program.body(function);
        if body.variadic || body.parameters.len() != arguments.len() || self.frames.len() >= machine.options.max_frames
        {
            return None;
        }
        let mut frame = Activation::new(machine.program, function);
        for (&parameter, &Argument { value, bits }) in body.parameters.iter().zip(arguments) {
            frame.registers[parameter] =
                self.operand(value, bits).filter(|_| bits == body.registers[parameter].bits)?;
        }
        self.storage.note_pieces(0, frame.pieces());
        machine.observations.entered.insert(function);
        self.frames.push(frame);
        Some(())
    }

    fn call_library(
        &mut self,
        machine: &Machine,
        function: FunctionId,
        arguments: &[Argument],
        to: Option<Register>,
    ) -> Option<Values> {
        let (program, frame) = (machine.program, self.frames.last()?);
        let body = program.body(frame.function);
        let (model, sign_suffices) = (*self.models.entry((function, frame.function, frame.pc)).or_insert_with(|| {
            let model = Model::find(&program.functions[function].name, arguments, machine)?;
            Some((model, to.is_none_or(|to| usage::use_of(body, to) <= Use::Sign)))
        }))?;
        if let Model::Exit | Model::Abort = model {
            self.end(model == Model::Exit);
            return None;
        }
        let values = arguments.iter().map(|each| self.operand(each.value, each.bits));
        let (values, result): (SmallVec<[Values; 3]>, _) =
            (values.collect::<Option<_>>()?, to.map(|to| body.registers[to].bits));
        let (lanes, values) = model.call(&mut self.storage, &self.lanes, &values, sign_suffices);
        self.lanes = lanes;
        let bits = if model.gives_pointer() { machine.pointer_bits() } else { 64 };
        self.fit(values, bits, result.unwrap_or(bits))
    }

    fn return_from_call(&mut self, machine: &Machine, value: Option<Argument>) -> Option<()> {
        let result = value.and_then(|Argument { value, bits }| Some((self.operand(value, bits)?, bits)));
        if let [.., caller, _] = &mut self.frames[..] {
            let body = machine.program.body(caller.function);
            if let Some(to) = body.code[caller.pc].op.result() {
                let values = result.filter(|(_, bits)| *bits == body.registers[to].bits).map(|(values, _)| values);
                let before = caller.registers[to].pieces().len();
                caller.registers[to].assign(&self.lanes, &values.unwrap_or_default());
                self.storage.note_pieces(before, caller.registers[to].pieces().len());
            }
        }
        self.frames.last()?.locals.ids().try_for_each(|local| self.renew(local, None))?;
        let frame = self.frames.last_mut()?;
        for span in self.lanes.spans() {
            frame.allocas.iter().for_each(|&object| self.storage.kill(object, span));
        }
        frame.returned.add(&std::mem::take(&mut self.lanes));
        Some(())
    }
}
