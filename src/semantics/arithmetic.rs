//! The arithmetic of instructions. An address stays a pointer for as long as no other address is mixed into it.

use super::event::{Attempt, Event};
use super::placement::RESERVED_BYTES;
use super::step::Step;
use super::value::Value;
use crate::ir::{BinaryOp, Bits, Relation};
use crate::solver::{Ranges, word};

impl Step<'_, '_> {
    #[inline]
    pub fn binary(&mut self, op: BinaryOp, left: Value, right: Value, bits: Bits) -> Attempt<Value> {
        use BinaryOp::*;
        if op == And
            && let Some(result) = self.kept_or_cleared(left, right)?
        {
            return Ok(result);
        }
        if !(left.is_number() && right.is_number())
            && let Some(result) = self.address_arithmetic(op, left, right)
        {
            return Ok(result);
        }
        // What C leaves undefined gives an unknown value, which covers both a trap and any result.
        let is_defined = match op {
            SignedDiv | UnsignedDiv | SignedRem | UnsignedRem => {
                self.compare_numbers(Relation::NotEqual, right, Value::Int(0), bits)
            }
            ShiftLeft | SignedShiftRight | UnsignedShiftRight => {
                self.compare_numbers(Relation::UnsignedLess, right, Value::Int(bits.into()), bits)
            }
            _ => {
                let result = self.calculate(op, left, right, bits);
                return Ok(self.recovered(result));
            }
        };
        let result = self.calculate(op, left, right, bits);
        let is_division = matches!(op, SignedDiv | UnsignedDiv | SignedRem | UnsignedRem);
        match (self.decide(is_defined), is_defined) {
            (Ok(true), _) => Ok(result),
            (Ok(false), _) if is_division && self.is_concrete() => Err(Event::unsupported("division by zero")),
            (Err(fork), _) if is_division && !self.is_concrete() => Err(fork),
            (Err(_), Value::Term(condition)) if !self.is_approximate() => {
                let otherwise = self.unknown(bits);
                let (then, otherwise) = (self.term_of(result, bits), self.term_of(otherwise, bits));
                Ok(Value::Term(self.machine.terms.select(condition, then, otherwise)))
            }
            _ => Ok(self.unknown(bits)),
        }
    }

    /// A pointer under a mask of all ones or all zeros, as in code that avoids a branch. Forks to know which.
    #[inline]
    fn kept_or_cleared(&mut self, left: Value, right: Value) -> Attempt<Option<Value>> {
        let (pointer, mask) = if left.is_number() { (right, left) } else { (left, right) };
        let bits = self.pointer_bits();
        if !mask.is_number()
            || self.split_pointer(pointer).is_none()
            || !self.range(mask, bits).is_subset(&Ranges::from_signed(bits, -1, 0))
        {
            return Ok(None);
        }
        Ok(Some(if self.is_zero(mask, bits)? { Value::NULL } else { pointer }))
    }

    /// The operations that move a pointer, and those whose result does not depend on where objects lie.
    fn address_arithmetic(&mut self, op: BinaryOp, left: Value, right: Value) -> Option<Value> {
        use BinaryOp::{Add, And, Or, SignedRem, Sub, UnsignedRem, Xor};
        let bits = self.pointer_bits();
        let (left, right) =
            if left.is_number() && matches!(op, Add | And | Or | Xor) { (right, left) } else { (left, right) };
        if left == Value::Dangling {
            let near = Ranges::from_signed(bits, -i128::from(RESERVED_BYTES / 2), (RESERVED_BYTES / 2).into());
            return (matches!(op, Add | Sub) && self.range(right, bits).is_subset(&near)).then_some(left);
        }
        let (object, offset) = self.split_pointer(left)?;
        if let Some((other, subtrahend)) = self.split_pointer(right) {
            return (op == Sub && other == object).then(|| self.calculate(Sub, offset, subtrahend, bits));
        }
        if matches!(op, Add | Sub) {
            let moved = (right.is_number() && self.origins(right).is_empty())
                .then(|| self.calculate(op, offset, right, bits))?;
            return Some(self.moved_pointer(object, moved));
        }
        let (least, most) = self.range(right, bits).unsigned_bounds()?;
        let (alignment, cleared) = (u128::from(self.state.memory[object].alignment), word::mask(bits) - least);
        let divides_alignment = least == most && most.is_power_of_two() && most <= alignment;
        let moved = match op {
            Or | Xor if most < alignment => self.calculate(op, offset, right, bits),
            And if cleared < alignment => self.calculate(op, offset, right, bits),
            // Rounding down takes off a few bytes, however many.
            And if least == most && cleared < word::sign_bit(bits / 2) << 8 => {
                let excess = self.calculate(And, left, Value::Int(cleared as u64), bits);
                self.calculate(Sub, offset, excess, bits)
            }
            And if most < alignment => return Some(self.calculate(op, offset, right, bits)),
            UnsignedRem if divides_alignment => return Some(self.calculate(op, offset, right, bits)),
            SignedRem if divides_alignment && offset == Value::Int(0) => return Some(offset),
            _ => return None,
        };
        Some(self.moved_pointer(object, moved))
    }
}
