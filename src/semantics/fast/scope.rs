//! The decoded instructions that stay in their frame. Whatever gives `None` here has changed nothing.

use std::hint::black_box;

use super::decode::{Decoded, Operands, Order, Source, Width};
use crate::id::{Id, IdVec};
use crate::ir::{BinaryOp, LocalId, Pc, Register, Relation};
use crate::semantics::contents::Known;
use crate::semantics::memory::Memory;
use crate::semantics::{Frame, ObjectId, Value, float};

/// What the instructions of one frame work on.
pub struct Scope<'s> {
    registers: &'s mut [Value],
    locals: &'s IdVec<LocalId, Option<ObjectId>>,
    pub memory: &'s mut Memory,
    may_pack: bool,
}

impl<'s> Scope<'s> {
    #[inline(always)]
    pub fn new(frame: &'s mut Frame, memory: &'s mut Memory, may_pack: bool) -> Self {
        Self { registers: frame.registers.iter_mut().into_slice(), locals: &frame.locals, memory, may_pack }
    }

    /// Returns where it has stopped, and the fuel that is left.
    #[inline(never)]
    pub fn run(mut self, code: &[Decoded], mut pc: Pc, mut fuel: u64) -> (Pc, u64) {
        while fuel > 0
            && let Some(next) = code.get(pc.index()).and_then(|op| self.execute(op, pc))
        {
            (pc, fuel) = (next, fuel - 1);
        }
        (pc, fuel)
    }

    /// Returns where to go on. Each common kind of operand has a path of its own, which keeps it in registers.
    #[inline(always)]
    fn execute(&mut self, op: &Decoded, pc: Pc) -> Option<Pc> {
        match *op {
            Decoded::Copy { to, ref value } => match *self.glance(value) {
                Value::Int(number) => self.set(to, Known::Int(number)),
                _ => self.set(to, self.fetch(value)?),
            },
            Decoded::Forget { register } => self.registers[register.index()] = Value::Uninit,
            Decoded::Offset { to, subtracts, ref operands } => {
                let (Operands { left, right, width }, sign) = (operands, if subtracts { u64::MAX } else { 1 });
                match (self.glance(left), self.glance(right)) {
                    (&Value::Int(left), &Value::Int(right)) => {
                        self.set(to, Known::Int(width.truncate(left.wrapping_add(right.wrapping_mul(sign)))));
                    }
                    (&Value::Pointer { object, offset }, &Value::Int(number)) => {
                        self.set(to, self.moved(object, offset, width.signed(number.wrapping_mul(sign)))?);
                    }
                    _ => self.set(to, self.offset(subtracts, operands)?),
                }
            }
            Decoded::Binary { to, op, ref operands } => {
                let (left, right) = (self.number(&operands.left)?, self.number(&operands.right)?);
                self.set(to, Known::Int(binary(op, left, right, operands.width)?));
            }
            Decoded::Compare { to, order, ref operands } => {
                self.set(to, Known::Int(self.holds(order, operands)?.into()));
            }
            Decoded::Resize { to, ref value, from, width, signed } => {
                self.set(to, Known::Int(from.resize(self.number(value)?, width, signed)));
            }
            Decoded::Float { to, op, ref operands, width } => {
                let (left, right) = (self.number(&operands.left)?.into(), self.number(&operands.right)?.into());
                let result = float::evaluate(op, left, Some(right), operands.width.bits(), width.bits())?;
                self.set(to, Known::Int(width.truncate(result as u64)));
            }
            Decoded::Load { to, ref base, offset, bytes, is_whole } => {
                match self.memory.load(self.address(base)?, offset, bytes)? {
                    Known::Int(number) => self.set(to, Known::Int(number)),
                    value => self.set(to, is_whole.then_some(value)?),
                }
            }
            Decoded::Store { ref base, offset, ref value, width, is_whole } => {
                let (pointer, bytes) = (self.address(base)?, width.bits() / 8);
                match *self.glance(value) {
                    Value::Int(number) => {
                        self.memory.store(pointer, offset, bytes, Known::Int(width.truncate(number)), self.may_pack)?
                    }
                    _ => {
                        let value = self.fetch(value).filter(|_| is_whole)?;
                        self.memory.store(pointer, offset, bytes, value, self.may_pack)?
                    }
                }
            }
            Decoded::CopyBytes { ref to, ref from, bytes } => self.memory.copy(
                (self.address(&to.0)?, to.1),
                (self.address(&from.0)?, from.1),
                bytes,
                self.may_pack,
            )?,
            Decoded::Classify { ref pointer, layout } => {
                if let Known::Pointer(object, 0) = self.fetch(pointer)?
                    && self.memory.get(object).is_some_and(|object| object.layout.is_none() && object.is_alive())
                {
                    self.memory[object].layout = Some(layout);
                }
            }
            Decoded::Jump { target } => return Some(target),
            Decoded::Branch { order, ref operands, then, otherwise } => {
                // As a select, this would make the next dispatch wait for the comparison.
                if self.holds(order, operands)? {
                    return Some(black_box(then));
                }
                return Some(otherwise);
            }
            Decoded::Unseen
            | Decoded::General
            | Decoded::Enter { .. }
            | Decoded::Leave { .. }
            | Decoded::Call { .. }
            | Decoded::Library { .. }
            | Decoded::Return { .. } => return None,
        }
        Some(Pc(pc.0 + 1))
    }

    #[inline(always)]
    pub fn set(&mut self, register: Register, value: Known) {
        value.put(&mut self.registers[register.index()]);
    }

    /// Uninitialised for a local.
    #[inline(always)]
    fn glance<'a>(&'a self, source: &'a Source) -> &'a Value {
        self.registers.get(source.register.index()).unwrap_or(&source.constant)
    }

    #[inline(always)]
    pub fn fetch(&self, source: &Source) -> Option<Known> {
        Known::of(self.glance(source)).or_else(|| Some(Known::Pointer(self.local(source)?, 0)))
    }

    #[inline(always)]
    fn address(&self, source: &Source) -> Option<Known> {
        let (object, offset) = match *self.glance(source) {
            Value::Pointer { object, offset } => (object, offset),
            _ => (self.local(source)?, 0),
        };
        Some(Known::Pointer(object, offset))
    }

    #[inline(always)]
    fn local(&self, source: &Source) -> Option<ObjectId> {
        self.locals[source.local?].filter(|&object| self.memory[object].is_alive())
    }

    #[inline(always)]
    fn number(&self, source: &Source) -> Option<u64> {
        if let Value::Int(number) = *self.glance(source) { Some(number) } else { None }
    }

    /// A sum or a difference in which a pointer is on the right, or is a local's address.
    #[inline(always)]
    fn offset(&self, subtracts: bool, Operands { left, right, width }: &Operands) -> Option<Known> {
        match offset(subtracts, self.fetch(left)?, self.fetch(right)?, *width)? {
            Known::Pointer(object, offset) => self.moved(object, offset, 0),
            difference => Some(difference),
        }
    }

    #[inline(always)]
    fn moved(&self, object: ObjectId, offset: i64, by: i64) -> Option<Known> {
        let offset = offset.wrapping_add(by);
        self.memory.spans(object, offset).then_some(Known::Pointer(object, offset))
    }

    #[inline(always)]
    fn holds(&self, order: Order, Operands { left, right, .. }: &Operands) -> Option<bool> {
        if let (&Value::Int(left), &Value::Int(right)) = (self.glance(left), self.glance(right)) {
            return Some(order.holds(left, right));
        }
        let (left, right) = stand_ins(order.relation, self.fetch(left)?, self.fetch(right)?, self.memory)?;
        Some(order.holds(left, right))
    }
}

/// A sum or a difference with a pointer in it. A pointer that results may be out of its bounds.
#[inline(always)]
pub fn offset(subtracts: bool, left: Known, right: Known, width: Width) -> Option<Known> {
    let signed = |number: u64| width.signed(if subtracts { number.wrapping_neg() } else { number });
    Some(match (left, right) {
        (Known::Pointer(object, offset), Known::Int(by)) => Known::Pointer(object, offset.wrapping_add(signed(by))),
        (Known::Int(by), Known::Pointer(object, offset)) if !subtracts => {
            Known::Pointer(object, offset.wrapping_add(signed(by)))
        }
        (Known::Pointer(object, offset), Known::Pointer(other, less)) if subtracts && object == other => {
            Known::Int(width.truncate(offset.wrapping_sub(less) as u64))
        }
        _ => return None,
    })
}

/// `None` where C leaves the result undefined.
#[inline(always)]
pub fn binary(op: BinaryOp, left: u64, right: u64, width: Width) -> Option<u64> {
    let count = || (right < width.bits().into()).then_some(right);
    let divisor = || Some(width.signed(right)).filter(|&divisor| divisor != -1);
    Some(width.truncate(match op {
        BinaryOp::Add => left.wrapping_add(right),
        BinaryOp::Sub => left.wrapping_sub(right),
        BinaryOp::Mul => left.wrapping_mul(right),
        BinaryOp::SignedDiv => width.signed(left).checked_div(divisor()?)? as u64,
        BinaryOp::UnsignedDiv => left.checked_div(right)?,
        BinaryOp::SignedRem => width.signed(left).checked_rem(divisor()?)? as u64,
        BinaryOp::UnsignedRem => left.checked_rem(right)?,
        BinaryOp::And => left & right,
        BinaryOp::Or => left | right,
        BinaryOp::Xor => left ^ right,
        BinaryOp::ShiftLeft => left << count()?,
        BinaryOp::SignedShiftRight => (width.signed(left) >> count()?) as u64,
        BinaryOp::UnsignedShiftRight => left >> count()?,
    }))
}

/// Numbers that compare as two addresses do, wherever their objects lie.
#[inline(always)]
pub fn stand_ins(relation: Relation, left: Known, right: Known, memory: &Memory) -> Option<(u64, u64)> {
    let is_equality = matches!(relation, Relation::Equal | Relation::NotEqual);
    match (left, right) {
        (Known::Pointer(object, offset), Known::Int(0)) | (Known::Int(0), Known::Pointer(object, offset)) => {
            (is_equality && (offset == 0 || memory.spans(object, offset))).then_some((0, 1))
        }
        (Known::Pointer(a, left), Known::Pointer(b, right)) if a == b => {
            let is_unsigned = !matches!(relation, Relation::SignedLess | Relation::SignedLessOrEqual);
            (is_unsigned && memory.spans(a, left) && memory.spans(a, right)).then_some((left as u64, right as u64))
        }
        (Known::Pointer(a, left), Known::Pointer(b, right)) => {
            // The end of one object may be the start of another.
            let is_inside = |object, offset: i64| offset >= 0 && memory.spans(object, offset.wrapping_add(1));
            (is_equality && is_inside(a, left) && is_inside(b, right)).then_some((0, 1))
        }
        _ => None,
    }
}
