//! Offsets as bounds: their order, their place within an element, and fresh ones.

use super::{ArrayId, Content, Count, Region};
use crate::ir::{BinaryOp, Relation};
use crate::semantics::event::Attempt;
use crate::semantics::machine::Machine;
use crate::semantics::state::{State, Topic};
use crate::semantics::step::Step;
use crate::semantics::sum::Sum;
use crate::semantics::value::{ObjectId, Value};
use crate::solver::{Ranges, word};

impl Machine<'_> {
    /// Gives an array any bounds that its size and the counts of its segments allow.
    pub fn choose_bounds(&mut self, state: &mut State, id: ArrayId) {
        let mut step = Step { machine: self, state };
        let (array, size) = (step.state.memory[id].clone(), step.state.memory[id.object].size);
        let (region, count) = (array.region, array.segments.len());
        let filled = |from: usize| {
            array.segments[from..].iter().filter(|segment| segment.count != Count::Any).count() as u64 * region.stride
        };
        step.suppose(Relation::UnsignedLessOrEqual, Value::Int(region.start + filled(0)), size);
        let end = region.bytes.map_or_else(|| step.floor(region, size), |bytes| Value::Int(region.start + bytes));
        step.suppose(Relation::UnsignedLessOrEqual, Value::Int(region.start + filled(0)), end);
        let mut from = Value::Int(region.start);
        for (index, segment) in array.segments.iter().enumerate() {
            let latest = step.moved(end, -i128::from(filled(index + 1)));
            let next = match segment.count {
                Count::One => step.moved(from, region.stride.into()),
                _ if index + 1 == count || !array.is_free(index + 1) => latest,
                _ => step.any_bound(region, latest),
            };
            match segment.count {
                Count::Any => step.suppose(Relation::UnsignedLessOrEqual, from, next),
                Count::AtLeastOne => step.suppose(Relation::UnsignedLess, from, next),
                Count::One if index + 1 == count => step.suppose(Relation::Equal, next, end),
                Count::One => {}
            }
            if let Content::Cursors { object, .. } = segment.content {
                let limit = step.unknown(step.pointer_bits());
                step.state.memory[id].segments[index].content = Content::Cursors { object, limit };
            }
            step.state.memory[id].segments[index].from = std::mem::replace(&mut from, next);
        }
        step.state.memory[id].end = end;
    }

    pub fn offset_before(&mut self, offset: Value, bytes: u64) -> Value {
        match offset {
            Value::Term(offset) => Value::Term(self.terms.binary_with(BinaryOp::Sub, offset, bytes.into())),
            Value::Int(offset) => Value::Int(offset.saturating_sub(bytes)),
            other => other,
        }
    }

    /// A step by which a pointer's offset moves, and the offset modulo that step. Both are exact, as signed numbers.
    pub fn grain(&mut self, state: &State, pointer: Value) -> (u16, u16) {
        let bits = self.pointer_bits();
        let (object, sum) = match pointer {
            Value::Indexed { object, offset } if self.options.segments => (object, Sum::of(&mut self.terms, offset)),
            Value::Pointer { object, offset } if self.options.segments => (object, Sum::constant(offset as u128, bits)),
            _ => return (1, 0),
        };
        let strides = state.memory[object].arrays.iter().map(|array| array.region.stride);
        let has_characters = state.memory[object].arrays.iter().any(|array| array.region.stride == 1);
        for stride in strides
            .chain((!has_characters).then(|| sum.common_factor()))
            .filter(|stride| (2..=u16::MAX.into()).contains(stride))
        {
            let (quotient, rest) = sum.divided(stride);
            let (quotient, rest) = (quotient.term(&mut self.terms), rest.term(&mut self.terms));
            let most = (word::sign_bit(bits) / u128::from(stride)) as i128 - 1;
            let cannot_wrap = stride.is_power_of_two()
                || state.constraints.range_of(&self.terms, quotient).is_subset(&Ranges::from_signed(bits, -most, most));
            if let Some(rest) = self.terms.as_constant(rest).filter(|_| cannot_wrap) {
                return (stride as u16, rest as u16);
            }
        }
        (1, 0)
    }

    /// Any of some offsets that is `rest` modulo a step.
    pub fn any_offset(&mut self, state: &mut State, offsets: &Ranges, step: u16, rest: u16) -> Value {
        let (bits, step, rest) = (offsets.bits(), i128::from(step), i128::from(rest));
        let (low, high) = offsets.signed_bounds().unwrap_or((rest, rest));
        let (first, last) = (-(rest - low).div_euclid(step), (high - rest).div_euclid(step));
        let mut at = Step { machine: self, state };
        let index = match first >= last {
            true => at.constant(first as u128, bits),
            false => at.unknown_in(Ranges::from_signed(bits, first, last)),
        };
        let scaled = at.calculate(BinaryOp::Mul, index, Value::Int(step as u64), bits);
        at.calculate(BinaryOp::Add, scaled, Value::Int(rest as u64), bits)
    }
}

impl Step<'_, '_> {
    /// Adds a fact about fresh numbers. If it cannot hold, neither can the state, which may then do anything.
    pub(super) fn suppose(&mut self, relation: Relation, left: Value, right: Value) {
        if let Value::Term(fact) = self.compare_numbers(relation, left, right, self.pointer_bits()) {
            _ = self.state.constraints.assume(&self.machine.terms, fact, true);
        }
    }

    /// A fresh bound that is at most `latest`.
    pub(super) fn any_bound(&mut self, region: Region, latest: Value) -> Value {
        let bits = self.pointer_bits();
        let most = self.range(latest, bits).unsigned_bounds().map_or(0, |(_, most)| most);
        let most = most.saturating_sub(region.start.into()) / u128::from(region.stride);
        let index = self.unknown_in(Ranges::from_unsigned(bits, 0, most));
        let scaled = self.calculate(BinaryOp::Mul, index, Value::Int(region.stride), bits);
        let bound = self.calculate(BinaryOp::Add, scaled, Value::Int(region.start), bits);
        self.suppose(Relation::UnsignedLessOrEqual, bound, latest);
        bound
    }

    /// The end of the last whole element in an object of a size that reaches the region.
    fn floor(&mut self, region: Region, size: Value) -> Value {
        match size {
            _ if region.stride == 1 => size,
            Value::Int(size) => Value::Int(size - size.saturating_sub(region.start) % region.stride),
            _ => {
                let end = self.any_bound(region, size);
                let rest = self.calculate(BinaryOp::Sub, size, end, self.pointer_bits());
                self.suppose(Relation::UnsignedLess, rest, Value::Int(region.stride));
                end
            }
        }
    }

    /// As [`Self::floor`], but the same on each attempt, and in terms of the size where its form allows that.
    pub(super) fn end_within(&mut self, object: ObjectId, region: Region, size: Value) -> Attempt<Value> {
        if let Some((end, Value::Int(_))) = self.phase(region, size)? {
            return Ok(end);
        }
        let topic = Topic::Bound(self.pointer_into(object, size));
        Ok(self.once(topic, |step| step.floor(region, size)))
    }

    /// An offset as the start of an element and a rest. A rest that is constant is less than the stride.
    pub(super) fn phase(&mut self, region: Region, offset: Value) -> Attempt<Option<(Value, Value)>> {
        let bits = self.pointer_bits();
        let term = match self.calculate(BinaryOp::Sub, offset, Value::Int(region.start), bits) {
            _ if region.stride == 1 => return Ok(Some((offset, Value::Int(0)))),
            Value::Int(relative) => {
                let rest = relative % region.stride;
                return Ok(Some((self.moved(offset, -i128::from(rest)), Value::Int(rest))));
            }
            relative => self.term_of(relative, bits),
        };
        let (index, rest) = Sum::of(&mut self.machine.terms, term).divided(region.stride);
        let (index, rest) = (index.term(&mut self.machine.terms), rest.term(&mut self.machine.terms));
        let (index, rest) = (self.value_of(index), self.value_of(rest));
        let last = (word::mask(bits) as u64 - region.start) / region.stride;
        if !region.stride.is_power_of_two() && !self.is_at_most(index, Value::Int(last))? {
            return Ok(None);
        }
        Ok(Some((self.shifted(offset, rest, Value::Int(0)), rest)))
    }

    /// Whether an offset is the start of an element.
    pub(super) fn is_bound(&mut self, region: Region, offset: Value) -> Attempt<bool> {
        Ok(matches!(self.phase(region, offset)?, Some((_, Value::Int(0)))))
    }

    pub(super) fn moved(&mut self, offset: Value, bytes: i128) -> Value {
        let bytes = self.constant(bytes as u128, self.pointer_bits());
        self.shifted(offset, Value::Int(0), bytes)
    }

    /// `offset - from + to`, with whatever cancels left out.
    pub(super) fn shifted(&mut self, offset: Value, from: Value, to: Value) -> Value {
        let bits = self.pointer_bits();
        let relative = self.calculate(BinaryOp::Sub, offset, from, bits);
        match self.calculate(BinaryOp::Add, relative, to, bits) {
            Value::Term(term) => {
                let tidy = Sum::of(&mut self.machine.terms, term).term(&mut self.machine.terms);
                self.value_of(tidy)
            }
            constant => constant,
        }
    }

    /// How far one offset within an object lies after another, if their form alone shows that.
    pub(super) fn distance(&mut self, object: ObjectId, from: Value, to: Value) -> Option<i128> {
        let bits = self.pointer_bits();
        if let (Value::Int(from), Value::Int(to)) = (from, to) {
            return Some(i128::from(to) - i128::from(from));
        }
        let Value::Int(difference) = self.shifted(to, from, Value::Int(0)) else { return None };
        let sizes = || self.range(self.state.memory[object].size, bits).unsigned_bounds();
        let cannot_wrap = difference == 0 || sizes().is_some_and(|(_, most)| most < word::sign_bit(bits));
        cannot_wrap.then(|| word::to_signed(difference.into(), bits))
    }

    /// Whether one offset within an object is less than another. Forks if that is open.
    pub(super) fn precedes(&mut self, object: ObjectId, one: Value, other: Value) -> Attempt<bool> {
        match self.distance(object, one, other) {
            Some(distance) => Ok(distance > 0),
            None => Ok(!self.is_at_most(other, one)?),
        }
    }
}
