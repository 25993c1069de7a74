//! From bit-vector terms to linear forms. Arithmetic is linear as far as it can be shown not to wrap.

use rustc_hash::FxHashMap;

use super::Quantity;
use crate::interner::Interner;
use crate::ir::{BinaryOp, Relation};
use crate::linear::{Form, System, Variable};
use crate::solver::{Constraints, Node, Ranges, TermId, Terms, word};

const MAX_BITS: u8 = 64;
/// A deeper part of a term is taken as a whole.
const MAX_DEPTH: usize = 24;
/// One fact may show that the arithmetic of an earlier one does not wrap.
const PASSES: usize = 2;

pub struct Lineariser<'a> {
    pub terms: &'a Terms,
    pub constraints: &'a Constraints,
    pub quantities: &'a mut Interner<Variable, Quantity>,
    /// Gets all that is found out on the way.
    pub system: &'a mut System,
    pub work: &'a mut u64,
    pub values: FxHashMap<TermId, Form>,
}

impl Lineariser<'_> {
    pub fn assume_constraints(&mut self) {
        for _ in 0..PASSES {
            self.values.clear();
            for variable in self.system.variables() {
                if let Quantity::Term(term) = *self.quantities[variable] {
                    self.restrict(&variable.into(), &self.constraints.range_of(self.terms, term));
                }
            }
            for (term, allowed) in self.constraints.facts() {
                self.assume(*term, allowed);
            }
        }
    }

    fn assume(&mut self, term: TermId, allowed: &Ranges) {
        match (self.terms.node(term), allowed.as_constant()) {
            (Node::Compare(relation, left, right), Some(holds)) if self.terms.bits(left) <= MAX_BITS => {
                let (left, right) = (self.value(left), self.value(right));
                self.compare(relation, &left, &right, holds == 1);
            }
            _ if (2..=MAX_BITS).contains(&allowed.bits()) => {
                let value = self.value(term);
                self.restrict(&value, allowed);
            }
            _ => {}
        }
    }

    fn compare(&mut self, relation: Relation, left: &Form, right: &Form, holds: bool) {
        let (low, high, gap) = if holds { (left, right, 1) } else { (right, left, 0) };
        let Some(difference) = high.minus(low) else { return };
        match relation {
            Relation::Equal if holds => self.system.confine(&difference, 0, 0),
            Relation::Equal => self.exclude(&difference, 0, 0),
            Relation::SignedLess => self.system.require(difference.shifted(-gap)),
            Relation::UnsignedLess if self.is_natural(high) => {
                self.system.require(low.clone());
                self.system.require(difference.shifted(-gap));
            }
            _ => {}
        }
    }

    fn restrict(&mut self, form: &Form, allowed: &Ranges) {
        let mut intervals: Vec<(i128, i128)> = allowed.signed_intervals().collect();
        intervals.sort_unstable();
        let (Some(first), Some(last)) = (intervals.first(), intervals.last()) else {
            return self.system.require(Form::constant(-1));
        };
        self.system.confine(form, first.0, last.1);
        for pair in intervals.windows(2).filter(|pair| pair[0].1 + 1 < pair[1].0).take(2) {
            self.exclude(form, pair[0].1 + 1, pair[1].0 - 1);
        }
    }

    /// Adds that a form is outside an interval, if it is known on which side it would be.
    fn exclude(&mut self, form: &Form, first: i128, last: i128) {
        let (low, high) = self.system.bounds(form, self.work);
        if low.is_some_and(|low| low >= first) {
            self.system.require(form.shifted(-last - 1));
        }
        if high.is_some_and(|high| high <= last) {
            self.system.require(form.negated().shifted(first - 1));
        }
    }

    fn is_natural(&mut self, form: &Form) -> bool {
        self.system.bounds(form, self.work).0.is_some_and(|low| low >= 0)
    }

    /// The value of a term of at most 64 bits, read as signed.
    pub fn value(&mut self, term: TermId) -> Form {
        self.value_at(term, 0)
    }

    fn value_at(&mut self, term: TermId, depth: usize) -> Form {
        if let Some(known) = self.values.get(&term) {
            return known.clone();
        }
        let value = self.composite(term, depth).and_then(|form| self.unwrapped(&form, self.terms.bits(term)));
        let value = value.unwrap_or_else(|| self.whole(term, depth));
        self.values.insert(term, value.clone());
        value
    }

    /// The form less the one multiple of 2^bits that brings it into the signed range, if there is one.
    fn unwrapped(&mut self, form: &Form, bits: u8) -> Option<Form> {
        let (low, high) = self.system.bounds(form, self.work);
        let laps = |bound: i128| (bound + (1 << (bits - 1))) >> bits;
        (laps(low?) == laps(high?)).then_some(laps(low?)).map(|laps| form.shifted(-(laps << bits)))
    }

    /// A form that equals the term modulo 2^bits.
    fn residue(&mut self, term: TermId, depth: usize) -> Form {
        self.composite(term, depth + 1).unwrap_or_else(|| self.whole(term, depth + 1))
    }

    /// As [`Self::residue`], but `None` unless the term is made by linear arithmetic.
    fn composite(&mut self, term: TermId, depth: usize) -> Option<Form> {
        let bits = self.terms.bits(term);
        let constant = |operand| self.terms.as_constant(operand).map(|value| word::to_signed(value, bits));
        *self.work += 10;
        match self.terms.node(term) {
            Node::Constant(_) => constant(term).map(Form::constant),
            _ if depth > MAX_DEPTH => None,
            Node::Binary(op, left, right) => match (op, constant(right)) {
                (BinaryOp::Add, _) => self.residue(left, depth).plus_multiple(1, &self.residue(right, depth + 4)),
                (BinaryOp::Sub, _) => self.residue(left, depth).minus(&self.residue(right, depth + 4)),
                (BinaryOp::Mul, Some(factor)) => self.residue(left, depth).times(factor),
                (BinaryOp::ShiftLeft, Some(shift @ 0..31)) if shift < bits.into() => {
                    self.residue(left, depth).times(1 << shift)
                }
                (BinaryOp::Xor, Some(-1)) => Some(self.residue(left, depth).negated().shifted(-1)),
                _ => None,
            },
            Node::Extend { of, signed } => {
                Some(self.value_at(of, depth + 1)).filter(|value| signed || self.is_natural(value))
            }
            Node::Extract { of, low: 0 } if self.terms.bits(of) <= MAX_BITS => Some(self.residue(of, depth)),
            _ => None,
        }
    }

    /// A variable for the term.
    fn whole(&mut self, term: TermId, depth: usize) -> Form {
        let form = Form::from(self.quantities.intern(Quantity::Term(term)));
        let (low, high) = self.constraints.range_of(self.terms, term).signed_bounds().unwrap_or((1, 0));
        self.system.confine(&form, low, high);
        if let Node::Binary(op, left, right) = self.terms.node(term)
            && depth <= MAX_DEPTH
        {
            self.bound_division(&form, op, [left, right], depth + 4);
        }
        form
    }

    /// Adds what is known of the quotient or remainder of numbers that are not negative.
    fn bound_division(&mut self, result: &Form, op: BinaryOp, operands: [TermId; 2], depth: usize) -> Option<()> {
        use BinaryOp::{SignedDiv, SignedRem, SignedShiftRight, UnsignedDiv, UnsignedRem, UnsignedShiftRight};
        if !matches!(op, SignedDiv | SignedRem | SignedShiftRight | UnsignedDiv | UnsignedRem | UnsignedShiftRight) {
            return None;
        }
        let [dividend, operand] = operands.map(|operand| self.value_at(operand, depth));
        if op != UnsignedRem && !self.is_natural(&dividend) {
            return None;
        }
        let divisor = match (op, operand.as_constant()) {
            (SignedRem | UnsignedRem, _) if self.is_natural(&operand.shifted(-1)) => {
                self.system.require(result.clone());
                self.system.require(operand.minus(result)?.shifted(-1));
                return Some(());
            }
            (SignedDiv | UnsignedDiv, Some(divisor @ 1..)) => divisor,
            (SignedShiftRight | UnsignedShiftRight, Some(shift))
                if (0..self.terms.bits(operands[0]).into()).contains(&shift) =>
            {
                1 << shift
            }
            _ => return None,
        };
        self.system.confine(&dividend.plus_multiple(-divisor, result)?, 0, divisor - 1);
        Some(())
    }
}
