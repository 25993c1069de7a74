//! Integer arithmetic, on numbers and on addresses.

use super::event::{Attempt, Event};
use super::memory::{ObjectId, ObjectKind};
use super::step::Step;
use super::value::Value;
use crate::ir::{BinaryOp, Bits, Relation};
use crate::solver::{Ranges, TermId, word};

/// [`super::Mode::Approximate`] gives up rather than split a value into more cases.
const MAX_APPROXIMATE_CASES: u128 = 1024;

impl Step<'_, '_> {
    pub fn value_of(&self, term: TermId) -> Value {
        self.machine
            .terms
            .as_constant(term)
            .and_then(|constant| constant.try_into().ok())
            .map_or(Value::Term(term), Value::Int)
    }

    /// Reads any value as a number, which for an address means losing track of it.
    pub fn term_of(&mut self, value: Value, bits: Bits) -> TermId {
        match value {
            Value::Int(constant) => self.machine.terms.constant(bits, constant.into()),
            Value::Term(term) => self.machine.terms.resize(term, bits, false),
            _ => {
                self.state.extras.numbers_may_point |= value != Value::Dangling;
                self.state.extras.addresses_escaped |= value.object().is_some();
                self.state.constraints.fresh(&mut self.machine.terms, Ranges::full(bits))
            }
        }
    }

    pub fn number(&mut self, value: Value, bits: Bits) -> Value {
        if value.is_number() { value } else { Value::Term(self.term_of(value, bits)) }
    }

    /// Holds every value that a number can have.
    pub fn range(&self, number: Value, bits: Bits) -> Ranges {
        match number {
            Value::Int(constant) => Ranges::constant(bits, constant.into()),
            Value::Term(term) => self.state.constraints.range_of(&self.machine.terms, term),
            _ => Ranges::full(bits),
        }
    }

    /// How many cases [`Self::concretise`] would make at most.
    pub fn cases(&self, term: TermId) -> u128 {
        let terms = &self.machine.terms;
        self.state.constraints.range_of(terms, terms.core(term)).count()
    }

    /// The one value of a number. Forks off one case at a time, the nearest to zero first.
    pub fn concretise(&mut self, number: Value) -> Attempt<u64> {
        let term = match number {
            Value::Int(constant) => return Ok(constant),
            Value::Term(term) => term,
            _ => return Err(Event::unsupported("an address used as a size or an index")),
        };
        let is_too_wide = self.is_approximate() && self.cases(term) > MAX_APPROXIMATE_CASES;
        let (terms, constraints) = (&mut self.machine.terms, &self.state.constraints);
        if let Some(constant) = constraints.range_of(terms, term).as_constant() {
            return Ok(constant as u64);
        }
        if is_too_wide {
            return Err(Event::unsupported("an unknown size or index with too many values"));
        }
        for part in [terms.core(term), term] {
            if let Some(candidate) = constraints.range_of(terms, part).nearest(0) {
                let constant = terms.constant(terms.bits(part), candidate);
                let condition = terms.compare(Relation::Equal, part, constant);
                match constraints.decide(terms, condition) {
                    None => return Err(Event::Fork(condition)),
                    Some(true) if part == term => return Ok(candidate as u64),
                    Some(_) => {}
                }
            }
        }
        Err(Event::unsupported("an unknown size or index"))
    }

    /// Truncates or extends. Only whole bytes of an address survive.
    #[inline]
    pub fn resize(&mut self, value: Value, from: Bits, to: Bits, signed: bool) -> Value {
        match value {
            _ if from == to => value,
            Value::Uninit if to < from || self.is_approximate() => value,
            Value::Int(constant) => self.constant(word::resize(constant.into(), from, to, signed), to),
            // Promotion and truncation cancel out when a pointer is copied through a `char`.
            Value::Fragment { bytes, .. } if bytes * 8 <= to => value,
            _ => {
                let term = self.term_of(value, from);
                let resized = self.machine.terms.resize(term, to, signed);
                self.value_of(resized)
            }
        }
    }

    #[inline]
    pub fn binary(&mut self, op: BinaryOp, left: Value, right: Value, bits: Bits) -> Attempt<Value> {
        use BinaryOp::*;
        if !(left.is_number() && right.is_number())
            && let Some(result) = self.address_arithmetic(op, left, right)
        {
            return Ok(result);
        }
        // What C leaves undefined gives an unknown value, which covers both a trap and any result.
        let is_defined = match op {
            SignedDiv | UnsignedDiv | SignedRem | UnsignedRem => {
                self.compare(Relation::NotEqual, right, Value::Int(0), bits)?
            }
            ShiftLeft | SignedShiftRight | UnsignedShiftRight => {
                self.compare(Relation::UnsignedLess, right, Value::Int(bits.into()), bits)?
            }
            _ => return Ok(self.calculate(op, left, right, bits)),
        };
        let result = self.calculate(op, left, right, bits);
        let is_division = matches!(op, SignedDiv | UnsignedDiv | SignedRem | UnsignedRem);
        match (self.decide(is_defined), is_defined) {
            (Ok(true), _) => Ok(result),
            (Ok(false), _) if is_division && self.is_concrete() => Err(Event::unsupported("division by zero")),
            (Err(fork), _) if is_division && right.is_number() && !self.is_concrete() => Err(fork),
            (Err(_), Value::Term(condition)) if !self.is_approximate() => {
                let otherwise = self.unknown(bits);
                let (then, otherwise) = (self.term_of(result, bits), self.term_of(otherwise, bits));
                Ok(Value::Term(self.machine.terms.select(condition, then, otherwise)))
            }
            _ => Ok(self.unknown(bits)),
        }
    }

    /// Arithmetic on numbers, total as in [`word::apply`].
    #[inline]
    pub fn calculate(&mut self, op: BinaryOp, left: Value, right: Value, bits: Bits) -> Value {
        if let (Value::Int(left), Value::Int(right)) = (left, right) {
            return self.constant(word::apply(op, left.into(), right.into(), bits), bits);
        }
        let (left, right) = (self.term_of(left, bits), self.term_of(right, bits));
        let result = self.machine.terms.binary(op, left, right);
        self.value_of(result)
    }

    /// The object and the unsigned offset of a whole pointer.
    #[inline]
    pub fn split_pointer(&self, pointer: Value) -> Option<(ObjectId, Value)> {
        match pointer {
            Value::Pointer { object, offset } => {
                Some((object, Value::Int(offset as u64 & word::mask(self.pointer_bits()) as u64)))
            }
            Value::Indexed { object, offset } => Some((object, Value::Term(offset))),
            _ => None,
        }
    }

    pub fn pointer_into(&mut self, object: ObjectId, offset: Value) -> Value {
        let bits = self.pointer_bits();
        match offset {
            Value::Int(offset) => Value::Pointer { object, offset: word::to_signed(offset.into(), bits) as i64 },
            _ => Value::Indexed { object, offset: self.term_of(offset, bits) },
        }
    }

    /// Adds bytes to an address that is about to be accessed, or is known to stay in bounds.
    #[inline]
    pub fn displace(&mut self, base: Value, bytes: i64) -> Value {
        let bits = self.pointer_bits();
        let delta = Value::Int(bytes as u64 & word::mask(bits) as u64);
        match self.split_pointer(base) {
            _ if bytes == 0 => base,
            Some((object, offset)) => {
                let offset = self.calculate(BinaryOp::Add, offset, delta, bits);
                self.pointer_into(object, offset)
            }
            None if base.is_number() => self.calculate(BinaryOp::Add, base, delta, bits),
            None => base,
        }
    }

    /// The operations whose result does not depend on where objects lie.
    fn address_arithmetic(&mut self, op: BinaryOp, left: Value, right: Value) -> Option<Value> {
        use BinaryOp::{Add, And, Or, SignedRem, Sub, UnsignedRem, Xor};
        let bits = self.pointer_bits();
        let (left, right) =
            if left.is_number() && matches!(op, Add | And | Or | Xor) { (right, left) } else { (left, right) };
        if left == Value::Dangling {
            return (matches!(op, Add | Sub) && right.is_number()).then_some(left);
        }
        let (object, offset) = self.split_pointer(left)?;
        if let Some((other, subtrahend)) = self.split_pointer(right) {
            return (op == Sub && other == object).then(|| self.calculate(Sub, offset, subtrahend, bits));
        }
        let stays_a_pointer = match op {
            Add | Sub if right.is_number() => true,
            _ => {
                let (least, most) = self.range(right, bits).unsigned_bounds()?;
                let alignment = self.alignment(object);
                match op {
                    Or | Xor if most < alignment => true,
                    And if least > word::mask(bits) - alignment => true,
                    And if most < alignment => false,
                    UnsignedRem if least == most && most.is_power_of_two() && most <= alignment => false,
                    SignedRem
                        if least == most && most <= alignment && offset == Value::Int(0) && most.is_power_of_two() =>
                    {
                        false
                    }
                    _ => return None,
                }
            }
        };
        let offset = self.calculate(op, offset, right, bits);
        if !stays_a_pointer {
            return Some(offset);
        }
        if self.state.memory[object].is_allocated() && self.machine.tracks_blocks() {
            let within = self.is_within(object, offset);
            self.state.extras.strayed |= !matches!(self.decide(within), Ok(true));
        }
        Some(self.pointer_into(object, offset))
    }

    /// Whether an offset lies in an object or just past it, as a value of one bit.
    pub fn is_within(&mut self, object: ObjectId, offset: Value) -> Value {
        self.compare_numbers(Relation::UnsignedLessOrEqual, offset, self.state.memory[object].size, self.pointer_bits())
    }

    /// A power of two that divides the object's address.
    fn alignment(&self, object: ObjectId) -> u128 {
        let (object, pointer_bytes) = (&self.state.memory[object], self.pointer_bytes());
        if matches!(object.kind, ObjectKind::Heap | ObjectKind::Alloca) {
            return (2 * pointer_bytes).into();
        }
        let Some(layout) = object.layout.map(|layout| &self.machine.program.layouts[layout]) else { return 1 };
        let widest = layout.scalars.iter().map(|scalar| u64::from(scalar.bytes.min(pointer_bytes))).max().unwrap_or(1);
        // A packed struct gives itself away by its size.
        1 << (widest | layout.size).trailing_zeros()
    }
}
