//! Comparisons of numbers and of addresses. Each gives a value of one bit.
//!
//! Where objects lie does not matter while the pointers stay by them. Otherwise they are compared as numbers.

use super::event::{Attempt, Event};
use super::history::Entry;
use super::machine::Machine;
use super::memory::ObjectKind;
use super::placement::{APART, RESERVED_BYTES};
use super::state::{State, Topic};
use super::step::Step;
use super::value::{ObjectId, Value};
use crate::ir::{BinaryOp, Bits, Relation};
use crate::outcome::{Assumption, InputSource};
use crate::solver::{Ranges, word};

const NOT_AT_CONSTANT: Assumption = Assumption("no object lies at an address that is written as a constant");

/// A pointer that is no further from its object has not wrapped, and is neither null nor an error code.
const MARGIN_BYTES: u64 = RESERVED_BYTES / 2;

/// Where a pointer is, seen from its object.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Position {
    JustBelow,
    /// Or just past its end.
    Within,
    JustAbove,
    Far,
}

impl Machine<'_> {
    /// Whether intervals show that adding an offset to an address neither wraps nor comes near null.
    pub fn stays_near(&self, state: &State, offset: Value) -> bool {
        let bits = self.pointer_bits();
        let most = if self.address_space() < 1 << (bits - 1) { i128::MAX } else { MARGIN_BYTES.into() };
        let near = Ranges::from_signed(bits, -i128::from(MARGIN_BYTES), most);
        match offset {
            Value::Int(offset) => near.contains(u128::from(offset) & word::mask(bits)),
            Value::Term(term) => state.constraints.range_of(&self.terms, term).is_subset(&near),
            _ => false,
        }
    }
}

impl Step<'_, '_> {
    #[inline]
    pub fn compare(&mut self, relation: Relation, left: Value, right: Value, bits: Bits) -> Attempt<Value> {
        if left.is_number() && right.is_number() {
            return Ok(self.compare_numbers(relation, left, right, bits));
        }
        let offsets = self.split_pointer(left).zip(self.split_pointer(right)).filter(|(one, other)| one.0 == other.0);
        match (relation, offsets) {
            (Relation::Equal | Relation::NotEqual, Some(((_, left), (_, right)))) => {
                Ok(self.compare_numbers(relation, left, right, bits))
            }
            (Relation::Equal, None) => self.coincide(left, right, bits),
            (Relation::NotEqual, None) => {
                let equal = self.coincide(left, right, bits)?;
                Ok(self.calculate(BinaryOp::Xor, equal, Value::Int(1), 1))
            }
            (_, Some(((object, one), (_, other)))) => match self.order_offsets(relation, object, one, other)? {
                Some(truth) => Ok(truth),
                None => Ok(self.compare_as_numbers(relation, left, right, bits)),
            },
            (_, None) => {
                let (one, other) = (self.address_range(left, bits)?, self.address_range(right, bits)?);
                let known = one.compare(relation, &other).map(|holds| Value::Int(holds.into()));
                Ok(known.unwrap_or_else(|| self.compare_as_numbers(relation, left, right, bits)))
            }
        }
    }

    /// Forks if it is open.
    #[inline]
    pub fn holds(&mut self, relation: Relation, left: Value, right: Value, bits: Bits) -> Attempt<bool> {
        self.mind_clock()?;
        let truth = self.compare(relation, left, right, bits)?;
        self.decide(truth)
    }

    pub fn is_zero(&mut self, value: Value, bits: Bits) -> Attempt<bool> {
        self.holds(Relation::Equal, value, Value::Int(0), bits)
    }

    /// The forest engine would forget where objects lie, so it places none for a comparison alone.
    fn compare_as_numbers(&mut self, relation: Relation, left: Value, right: Value, bits: Bits) -> Value {
        let has_number = |value: Value| match value.object() {
            Some(object) => !self.is_approximate() || self.state.memory.bases.symbol_of(object).is_some(),
            None => value.is_number(),
        };
        if has_number(left) && has_number(right) {
            return self.compare_numbers(relation, left, right, bits);
        }
        self.once(Topic::Comparison(left, right), |step| step.unknown(1))
    }

    fn position(&mut self, object: ObjectId, offset: Value) -> Attempt<Position> {
        let (size, bits) = (self.state.memory[object].size, self.pointer_bits());
        if offset == Value::Int(0) || self.is_at_most(offset, size)? {
            return Ok(Position::Within);
        }
        for (position, from, to) in [(Position::JustBelow, offset, Value::Int(0)), (Position::JustAbove, size, offset)]
        {
            let distance = self.calculate(BinaryOp::Sub, to, from, bits);
            if self.is_at_most(distance, Value::Int(MARGIN_BYTES))? {
                return Ok(position);
            }
        }
        Ok(Position::Far)
    }

    /// Orders two pointers of one object by their offsets, unless one may have wrapped.
    fn order_offsets(
        &mut self,
        relation: Relation,
        object: ObjectId,
        one: Value,
        other: Value,
    ) -> Attempt<Option<Value>> {
        let bits = self.pointer_bits();
        let (signed, unsigned) = match relation {
            Relation::UnsignedLess | Relation::SignedLess => (Relation::SignedLess, Relation::UnsignedLess),
            _ => (Relation::SignedLessOrEqual, Relation::UnsignedLessOrEqual),
        };
        if relation == unsigned
            && self.machine.stays_near(self.state, one)
            && self.machine.stays_near(self.state, other)
        {
            return Ok(Some(self.compare_numbers(signed, one, other, bits)));
        }
        Ok(match (self.position(object, one)?, self.position(object, other)?) {
            (Position::Far, _) | (_, Position::Far) => None,
            (first, second) if first == second => Some(self.compare_numbers(unsigned, one, other, bits)),
            (first, second) => Some(Value::Int((first < second).into())),
        })
    }

    /// Holds every number that a value can be.
    fn address_range(&mut self, value: Value, bits: Bits) -> Attempt<Ranges> {
        let near = Ranges::from_unsigned(
            bits,
            (RESERVED_BYTES - MARGIN_BYTES).into(),
            (self.machine.address_space() - MARGIN_BYTES).into(),
        );
        Ok(match (value, self.split_pointer(value)) {
            (Value::Function(_) | Value::Dangling, _) => near,
            (_, Some((_, offset @ Value::Term(_)))) if bits == 64 && self.machine.stays_near(self.state, offset) => {
                let furthest = self.range(offset, bits).signed_bounds().map_or(0, |(_, most)| most.max(0) as u128);
                near.union(&Ranges::from_unsigned(
                    bits,
                    MARGIN_BYTES.into(),
                    furthest + u128::from(self.machine.address_space()),
                ))
            }
            (_, Some((object, offset))) if self.position(object, offset)? != Position::Far => near,
            _ => self.range(value, bits),
        })
    }

    /// Whether two values are equal, of which at least one is an address, and no two are in the same object.
    fn coincide(&mut self, left: Value, right: Value, bits: Bits) -> Attempt<Value> {
        if let (Value::Pointer { offset: 0, .. }, Value::Int(0)) = (left, right) {
            return Ok(Value::Int(0));
        }
        if let (Some(one), Some(other)) = (self.split_pointer(left), self.split_pointer(right)) {
            let equal = self.objects_coincide(one, other)?.map(|equal| Value::Int(equal.into()));
            return Ok(equal.unwrap_or_else(|| self.compare_as_numbers(Relation::Equal, left, right, bits)));
        }
        let (address, other) = if left.is_number() || right.object().is_some() { (right, left) } else { (left, right) };
        let addresses = self.address_range(address, bits)?;
        let is_placed = address.object().is_some_and(|object| self.state.memory.bases.symbol_of(object).is_some());
        let equal = match (address, other) {
            (Value::Fragment { .. }, _) if address == other => true,
            (_, Value::Int(_) | Value::Term(_)) if self.range(other, bits).intersect(&addresses).is_empty() => false,
            (_, Value::Term(_) | Value::Fragment { .. }) => {
                return Ok(self.compare_as_numbers(Relation::Equal, left, right, bits));
            }
            _ if addresses.is_full() => return Ok(self.compare_as_numbers(Relation::Equal, left, right, bits)),
            (Value::Pointer { .. } | Value::Indexed { .. }, Value::Int(_)) if is_placed || self.is_concrete() => {
                return Ok(self.compare_numbers(Relation::Equal, left, right, bits));
            }
            (_, Value::Int(_)) => {
                self.assume(NOT_AT_CONSTANT);
                false
            }
            (live, Value::Dangling) | (Value::Dangling, live) => {
                let is_reusable =
                    |id: ObjectId| !matches!(self.state.memory[id].kind, ObjectKind::Global | ObjectKind::Literal);
                (live == Value::Dangling || live.object().is_some_and(is_reusable))
                    && self.choose_whether(InputSource::AddressReused)?
            }
            _ => left == right,
        };
        Ok(Value::Int(equal.into()))
    }

    /// Whether pointers of two objects are equal, unless that depends on the numbers.
    fn objects_coincide(&mut self, one: (ObjectId, Value), other: (ObjectId, Value)) -> Attempt<Option<bool>> {
        let is_placed = |object| self.state.memory.bases.symbol_of(object).is_some();
        let (first, second) = (&self.state.memory[one.0], &self.state.memory[other.0]);
        let take_turns = first.may_succeed(second) || second.may_succeed(first);
        let are_placed = is_placed(one.0) || is_placed(other.0);
        if self.may_overlap(one.0, other.0) {
            // Replay cannot tell what the linker has done.
            let truth = self.once(Topic::Comparison(one.1, other.1), |step| step.unknown(1));
            return self.decide(truth).map(Some);
        }
        if take_turns {
            let (dead, newer) = if second.may_succeed(first) { (one.0, other.0) } else { (other.0, one.0) };
            let is_shared = if one.1 != other.1 && !self.is_approximate() {
                return Ok(None);
            } else if are_placed && !self.is_approximate() {
                let bits = self.pointer_bits();
                let truth = self.compare_numbers(Relation::Equal, Value::start_of(dead), Value::start_of(newer), bits);
                self.decide(truth)?
            } else {
                self.is_reused(dead, newer)?
            };
            // A block that `realloc` has left in place is still reached through the old pointers.
            if is_shared && one.1 == other.1 && self.state.memory[newer].replaces(&self.state.memory[dead]) {
                self.state.redirect(dead, newer);
            }
            return Ok(Some(is_shared));
        }
        for (object, offset) in [one, other] {
            match self.position(object, offset)? {
                Position::Within if offset == Value::Int(0) => {}
                Position::Within => {
                    let is_inside = self.compare_numbers(
                        Relation::UnsignedLess,
                        offset,
                        self.state.memory[object].size,
                        self.pointer_bits(),
                    );
                    if !matches!(self.decide(is_inside), Ok(true)) {
                        self.assume(APART);
                    }
                }
                _ => return Ok(None),
            }
        }
        Ok(Some(false))
    }

    /// Whether `newer` was put where `dead` had been.
    fn is_reused(&mut self, dead: ObjectId, newer: ObjectId) -> Attempt<bool> {
        let (dead, newer) = (&self.state.memory[dead], &self.state.memory[newer]);
        if !newer.may_succeed(dead) {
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
}
