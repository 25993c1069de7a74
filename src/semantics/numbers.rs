//! Numbers: their values, their arithmetic and their order.

use super::access::FEW_CASES;
use super::event::{Attempt, Event};
use super::machine::Machine;
use super::state::State;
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

    pub fn number(&mut self, value: Value, bits: Bits) -> Value {
        if value.is_number() { value } else { Value::Term(self.term_of(value, bits)) }
    }

    /// Holds every value that a number can have.
    pub fn range(&self, number: Value, bits: Bits) -> Ranges {
        match number {
            Value::Int(constant) => Ranges::constant(bits, constant.into()),
            Value::Term(term) => match self.replayed_value(term) {
                Some(value) => Ranges::constant(self.machine.terms.bits(term), value),
                None => self.state.constraints.range_of(&self.machine.terms, term),
            },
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
        if let Some(constant) = self.replayed_value(term) {
            return Ok(constant as u64);
        }
        let cases = if self.is_approximate() { self.cases(term) } else { 0 };
        let is_too_wide = cases > MAX_APPROXIMATE_CASES;
        self.machine.has_met_arrays |= cases > FEW_CASES / 2;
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

    /// Truncates or extends.
    #[inline]
    pub fn resize(&mut self, value: Value, from: Bits, to: Bits, signed: bool) -> Value {
        match value {
            _ if from == to => value,
            Value::Uninit if to < from || self.is_approximate() => value,
            Value::Int(constant) => self.constant(word::resize(constant.into(), from, to, signed), to),
            Value::Fragment { bytes, .. } if bytes * 8 == to || (bytes * 8 < to && !signed) => value,
            _ => {
                let term = self.term_of(value, from);
                let resized = self.machine.terms.resize(term, to, signed);
                self.value_of(resized)
            }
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

    /// Gives a value of one bit.
    #[inline]
    pub fn compare_numbers(&mut self, relation: Relation, left: Value, right: Value, bits: Bits) -> Value {
        if let (Value::Int(left), Value::Int(right)) = (left, right) {
            return Value::Int(word::holds(relation, left.into(), right.into(), bits).into());
        }
        let (left, right) = (self.term_of(left, bits), self.term_of(right, bits));
        let condition = self.machine.terms.compare(relation, left, right);
        if !self.state.memory.bases.is_empty() && !self.is_concrete() {
            let origins = self.origins(Value::Term(condition));
            if origins.len() == 2 {
                self.keep_apart(&origins);
            }
        }
        self.value_of(condition)
    }

    /// Whether one unsigned number as wide as a pointer is at most another. Forks if that is open.
    #[inline]
    pub fn is_at_most(&mut self, left: Value, right: Value) -> Attempt<bool> {
        let truth = self.compare_numbers(Relation::UnsignedLessOrEqual, left, right, self.pointer_bits());
        self.decide(truth)
    }
}

impl Machine<'_> {
    /// A condition that splits off one value of a live pointer's offset, if there is a pointer with only a few.
    pub fn case_of_index(&mut self, state: &mut State) -> Option<TermId> {
        let mut offsets = Vec::new();
        for (depth, frame) in (1..).zip(&state.frames) {
            let needed = self.flows.of(frame.function).needed(frame.pc, depth < state.frames.len());
            offsets.extend(frame.registers.enumerate().filter_map(|(register, value)| match *value {
                Value::Indexed { offset, .. } if needed.contains(register) => Some(offset),
                _ => None,
            }));
        }
        let mut step = Step { machine: self, state };
        offsets.retain(|&offset| step.cases(offset) <= FEW_CASES);
        offsets.into_iter().find_map(|offset| match step.concretise(Value::Term(offset)) {
            Err(Event::Fork(case)) => Some(case),
            _ => None,
        })
    }
}
