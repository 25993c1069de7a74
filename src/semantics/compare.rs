//! Comparisons of numbers and of addresses. Each gives a value of one bit.

use super::event::{Attempt, Event};
use super::history::Entry;
use super::memory::{Object, ObjectId, ObjectKind};
use super::state::Topic;
use super::step::Step;
use super::value::Value;
use crate::ir::{BinaryOp, Bits, Relation};
use crate::outcome::InputSource;
use crate::solver::{Ranges, word};

/// No object lies this near to either end of the address space, where null and error codes are.
const RESERVED_BYTES: u128 = 4096;

impl Step<'_, '_> {
    #[inline]
    pub fn compare(&mut self, relation: Relation, left: Value, right: Value, bits: Bits) -> Attempt<Value> {
        if left.is_number() && right.is_number() {
            return Ok(self.compare_numbers(relation, left, right, bits));
        }
        if let (Some((object, left)), Some((other, right))) = (self.split_pointer(left), self.split_pointer(right))
            && object == other
        {
            // An offset before the object's start gives a lower address.
            let relation = match relation {
                Relation::UnsignedLess => Relation::SignedLess,
                Relation::UnsignedLessOrEqual => Relation::SignedLessOrEqual,
                other => other,
            };
            return Ok(self.compare_numbers(relation, left, right, bits));
        }
        match relation {
            Relation::Equal => self.coincide(left, right, bits),
            Relation::NotEqual => {
                let equal = self.coincide(left, right, bits)?;
                Ok(self.calculate(BinaryOp::Xor, equal, Value::Int(1), 1))
            }
            _ => Ok(self.order(relation, left, right, bits)),
        }
    }

    #[inline]
    pub fn compare_numbers(&mut self, relation: Relation, left: Value, right: Value, bits: Bits) -> Value {
        if let (Value::Int(left), Value::Int(right)) = (left, right) {
            return Value::Int(word::holds(relation, left.into(), right.into(), bits).into());
        }
        let (left, right) = (self.term_of(left, bits), self.term_of(right, bits));
        let condition = self.machine.terms.compare(relation, left, right);
        self.value_of(condition)
    }

    /// Forks if it is open.
    #[inline]
    pub fn holds(&mut self, relation: Relation, left: Value, right: Value, bits: Bits) -> Attempt<bool> {
        let truth = self.compare(relation, left, right, bits)?;
        self.decide(truth)
    }

    pub fn is_zero(&mut self, value: Value, bits: Bits) -> Attempt<bool> {
        self.holds(Relation::Equal, value, Value::Int(0), bits)
    }

    fn unknown_truth(&mut self, left: Value, right: Value) -> Value {
        self.once(Topic::Comparison(left, right), |step| step.unknown(1))
    }

    /// Whether two values are equal, of which at least one is an address, and no two are in the same object.
    fn coincide(&mut self, left: Value, right: Value, bits: Bits) -> Attempt<Value> {
        let object = |value: Value| value.object().map(|id| &self.state.memory[id]);
        let is_reusable = |object: &Object| !matches!(object.kind, ObjectKind::Global | ObjectKind::Literal);
        let equal = match (left, right) {
            (Value::Fragment { .. }, _) | (_, Value::Fragment { .. }) if left != right => {
                return Ok(self.unknown_truth(left, right));
            }
            (Value::Term(_), _) | (_, Value::Term(_)) => {
                let number = if left.is_number() { left } else { right };
                let may_be_address = !self.range(number, bits).intersect(&addresses(bits)).is_empty();
                return Ok(if may_be_address { self.unknown_truth(left, right) } else { Value::Int(0) });
            }
            (Value::Dangling, other) | (other, Value::Dangling) => {
                (other == Value::Dangling || object(other).is_some_and(is_reusable))
                    && self.choose_whether(InputSource::AddressReused)?
            }
            _ => match (left.object(), right.object()) {
                (Some(a), Some(b)) if a != b => self.is_reused(a, b)? || self.is_reused(b, a)?,
                _ => left == right,
            },
        };
        Ok(Value::Int(equal.into()))
    }

    /// Whether `newer` was put where `dead` had been.
    fn is_reused(&mut self, dead: ObjectId, newer: ObjectId) -> Attempt<bool> {
        let (dead, newer) = (&self.state.memory[dead], &self.state.memory[newer]);
        let same_area = (dead.kind == ObjectKind::Heap) == (newer.kind == ObjectKind::Heap);
        if !same_area || newer.kind == ObjectKind::Global || dead.died.is_none_or(|died| died > newer.born) {
            return Ok(false);
        }
        let (dead, newer) = (dead.born, newer.born);
        let shared = self.choose_whether(InputSource::AddressReused)?;
        if self.is_concrete() {
            // A real run answers the same question alike, and one address does not serve two blocks at once.
            let contradicts = |entry: &Entry| match *entry {
                Entry::Reuse { dead: a, newer: b, shared: before } if (a, b) == (dead, newer) => before != shared,
                Entry::Reuse { dead: a, newer: b, shared: true } => shared && (a == dead || b == newer),
                _ => false,
            };
            if self.state.history.entries().any(contradicts) {
                return Err(Event::unsupported("repeated comparison with a dangling pointer"));
            }
            self.state.history.push(Entry::Reuse { dead, newer, shared });
        }
        Ok(shared)
    }

    /// Orders values of which at least one is an address, and no two are in the same object.
    fn order(&mut self, relation: Relation, left: Value, right: Value, bits: Bits) -> Value {
        if self.is_concrete()
            && let (Some((a, _)), Some((b, _))) = (self.split_pointer(left), self.split_pointer(right))
        {
            // Any one arrangement of the objects is a possible run.
            return Value::Int(((self.state.memory[a].born, a) < (self.state.memory[b].born, b)).into());
        }
        let range = |value: Value| match value {
            Value::Int(_) | Value::Term(_) | Value::Fragment { .. } => self.range(value, bits),
            _ => addresses(bits),
        };
        match range(left).compare(relation, &range(right)) {
            Some(holds) => Value::Int(holds.into()),
            None => self.unknown_truth(left, right),
        }
    }
}

fn addresses(bits: Bits) -> Ranges {
    Ranges::from_unsigned(bits, RESERVED_BYTES, word::mask(bits).saturating_sub(RESERVED_BYTES))
}
