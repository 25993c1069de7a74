//! Pointers as objects with offsets, and the way back to them from numbers.

use super::event::Attempt;
use super::step::Step;
use super::sum::{Sum, without_xor_pairs};
use super::value::{ObjectId, Value};
use crate::ir::{BinaryOp, Relation};
use crate::solver::{Ranges, word};

impl Step<'_, '_> {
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

    /// Whether an offset lies in an object or just past it, as a value of one bit.
    pub fn is_within(&mut self, object: ObjectId, offset: Value) -> Value {
        self.compare_numbers(Relation::UnsignedLessOrEqual, offset, self.state.memory[object].size, self.pointer_bits())
    }

    /// The pointer that arithmetic has led to, which may be outside its block.
    pub fn moved_pointer(&mut self, object: ObjectId, mut offset: Value) -> Value {
        if let Value::Term(term) = offset
            && let Some(known) = self.replayed_value(term).map(|known| Value::Int(known as u64))
            && self.is_within(object, known) == Value::Int(1)
        {
            offset = known;
        }
        if self.state.memory[object].is_allocated() && self.machine.tracks_blocks() {
            let within = self.is_within(object, offset);
            self.state.extras.strayed |= !matches!(self.decide(within), Ok(true));
        }
        self.pointer_into(object, offset)
    }

    /// A number as a pointer, if all addresses but one cancel out of it.
    #[inline]
    pub fn recovered(&mut self, number: Value) -> Value {
        let Value::Term(term) = number else { return number };
        if self.state.memory.bases.is_empty()
            || self.machine.terms.bits(term) != self.pointer_bits()
            || self.origins(number).is_empty()
        {
            return number;
        }
        let term = without_xor_pairs(&mut self.machine.terms, term);
        let (mut sum, memory) = (Sum::of(&mut self.machine.terms, term), &self.state.memory);
        let parts = sum.parts.iter().enumerate();
        let bases: Vec<_> =
            parts.filter_map(|(index, &(part, factor))| Some((index, memory.bases.object_of(part)?, factor))).collect();
        match bases[..] {
            [(index, object, factor)] if factor == memory[object].alignment.into() => {
                sum.parts.remove(index);
                let offset = sum.term(&mut self.machine.terms);
                let (offset, bits) = (self.value_of(offset), self.pointer_bits());
                let modest = Ranges::from_signed(bits, -1 << (bits / 2 + 8), 1 << (bits / 2 + 8));
                // Otherwise the rest may well cancel the address.
                let is_offset = self.origins(offset).is_empty() || self.range(offset, bits).is_subset(&modest);
                if is_offset { self.moved_pointer(object, offset) } else { self.value_of(term) }
            }
            [] if self.origins(Value::Term(term)).is_empty() || sum.parts.is_empty() => {
                let plain = sum.term(&mut self.machine.terms);
                self.value_of(plain)
            }
            _ => self.value_of(term),
        }
    }

    /// The pointer into a live object that an otherwise invalid address comes to as a number, if there is one.
    #[cold]
    pub fn relocated(&mut self, address: Value) -> Attempt<Option<Value>> {
        let (memory, bits, own) = (&self.state.memory, self.pointer_bits(), address.object());
        if memory.bases.is_empty() || !(address.is_number() || self.split_pointer(address).is_some()) {
            return Ok(None);
        }
        let mut candidates = self.origins(address).to_vec();
        let was_replaced = |new: ObjectId| own.is_some_and(|old| memory[new].replaces(&memory[old]));
        if own.is_none() && self.is_concrete() {
            candidates = memory.bases.objects();
        } else if let Some(old) = own.filter(|&old| memory.bases.symbol_of(old).is_some())
            && let Some(new) = memory.bases.objects().into_iter().find(|&new| was_replaced(new))
        {
            let truth = self.compare_numbers(Relation::Equal, Value::start_of(old), Value::start_of(new), bits);
            if self.decide(truth)? {
                self.state.redirect(old, new);
                return Ok(Some(address.moved_to(new)));
            }
        }
        candidates.retain(|&object| Some(object) != own && self.state.memory[object].is_alive());
        for object in candidates {
            let distance = self.calculate(BinaryOp::Sub, address, Value::start_of(object), bits);
            let distance = self.recovered(distance);
            let distance = self.number(distance, bits);
            if self.is_at_most(distance, self.state.memory[object].size)? {
                return Ok(Some(self.moved_pointer(object, distance)));
            }
        }
        Ok(None)
    }
}
