//! From bit-vector terms to linear forms. Arithmetic is linear as far as it can be shown not to wrap.

use rustc_hash::FxHashMap;

use super::product;
use super::vocabulary::{Passing, Sign, Vocabulary};
use crate::ir::{BinaryOp, Bits, Relation};
use crate::linear::{Form, Simplex, System, Variable};
use crate::solver::{Constraints, Node, Ranges, TermId, Terms, word};

/// Narrower numbers are characters and flags, which are not worth relating.
pub const RELATED_BITS: std::ops::RangeInclusive<Bits> = 16..=64;
/// A deeper part of a term is taken as a whole.
const MAX_DEPTH: usize = 24;
/// One fact may show that the arithmetic of an earlier one does not wrap.
const MAX_PASSES: usize = 3;

/// What a path knows in linear terms.
#[derive(Clone, Default)]
pub struct Linear {
    pub system: System,
    values: FxHashMap<(TermId, Sign), Form>,
    /// The variables that stand for terms, each with the range that the system has been told.
    terms: Vec<(TermId, Sign, Option<Ranges>)>,
    /// The facts of the path that the system has all of.
    absorbed: Vec<(TermId, Ranges)>,
    /// Differences that are multiples of two to the power given, where it is not yet known which.
    links: Vec<(Form, Bits)>,
    /// Each with its factors.
    pub products: Vec<(Variable, Variable, Variable)>,
    /// Whether the system has been found to have a solution since it last changed.
    is_checked: bool,
    /// For the system as it is.
    solver: Option<Simplex>,
}

impl Linear {
    pub fn system_mut(&mut self) -> &mut System {
        (self.is_checked, self.solver) = (false, None);
        &mut self.system
    }

    fn solver(&mut self, work: &mut u64) -> &mut Simplex {
        self.solver.take_if(|solver| solver.has_failed());
        self.solver.get_or_insert_with(|| self.system.solver(work))
    }

    pub fn may_have_wrapped(&self) -> bool {
        !self.links.is_empty()
    }
}

pub struct Lineariser<'a> {
    terms: &'a Terms,
    constraints: &'a Constraints,
    pub vocabulary: &'a mut Vocabulary,
    pub linear: &'a mut Linear,
    pub work: &'a mut u64,
}

impl<'a> Lineariser<'a> {
    pub fn new(
        terms: &'a Terms,
        constraints: &'a Constraints,
        vocabulary: &'a mut Vocabulary,
        linear: &'a mut Linear,
        work: &'a mut u64,
    ) -> Self {
        Self { terms, constraints, vocabulary, linear, work }
    }

    pub fn system(&mut self) -> &mut System {
        self.linear.system_mut()
    }

    pub fn require(&mut self, form: Form) {
        let form = form.reduced();
        if self.linear.system.states(&form) || form.as_constant().is_some_and(|constant| constant >= 0) {
            return;
        }
        // Most tests have only one possible outcome, and neither side of those needs a new solver.
        let mut follows = |form: &Form| self.linear.solver.as_mut().is_some_and(|it| it.implies(form, self.work));
        if follows(&form) {
            self.linear.system.require(form);
        } else if follows(&form.negated().shifted(-1)) {
            *self.system() = System::contradiction();
        } else {
            self.system().require(form);
        }
    }

    fn confine(&mut self, form: &Form, low: i128, high: i128) {
        self.require(form.shifted(-low));
        self.require(form.negated().shifted(high));
    }

    pub fn bounds(&mut self, form: &Form) -> (Option<i128>, Option<i128>) {
        self.linear.solver(self.work).bounds(form, self.work)
    }

    fn is_natural(&mut self, form: &Form) -> bool {
        self.linear.system.plain_bounds(form).0.is_some_and(|low| low >= 0)
            || self.bounds(form).0.is_some_and(|low| low >= 0)
    }

    /// Takes in what the constraints have learnt. False if the path turns out not to exist.
    pub fn catch_up(&mut self) -> bool {
        for _ in 0..MAX_PASSES {
            for index in 0..self.linear.terms.len() {
                let (term, sign, _) = self.linear.terms[index];
                let range = self.constraints.range_of(self.terms, term);
                let variable = self.vocabulary.passing(Passing::Term(term, sign));
                if self.linear.terms[index].2.as_ref() != Some(&range) && self.restrict(&variable.into(), &range, sign)
                {
                    self.linear.terms[index].2 = Some(range);
                }
            }
            for fact in self.constraints.facts() {
                if !self.linear.absorbed.contains(fact) && self.assume(fact.0, &fact.1) {
                    self.linear.absorbed.push(fact.clone());
                }
            }
            if self.linear.is_checked {
                return true;
            }
            if !self.linear.solver(self.work).may_have_solution() {
                return false;
            }
            self.linear.is_checked = true;
            product::add_lemmas(self);
            let links = std::mem::take(&mut self.linear.links);
            let open: Vec<_> = links.into_iter().filter(|(difference, bits)| !self.link(difference, *bits)).collect();
            self.linear.links = open;
        }
        self.linear.is_checked || self.linear.solver(self.work).may_have_solution()
    }

    /// Narrows a multiple of 2^bits to those that its bounds allow. Says whether that leaves at most one.
    fn link(&mut self, difference: &Form, bits: Bits) -> bool {
        let (Some(low), Some(high)) = self.bounds(difference) else { return false };
        let (first, last) = (-(-low >> bits), high >> bits);
        if first >= last {
            self.confine(difference, first << bits, last << bits);
        }
        first >= last
    }

    /// Says whether there is nothing more to be had from the fact.
    fn assume(&mut self, term: TermId, allowed: &Ranges) -> bool {
        match (self.terms.node(term), allowed.as_constant()) {
            (Node::Compare(relation, left, right), Some(holds)) if RELATED_BITS.contains(&self.terms.bits(left)) => {
                self.compare(relation, left, right, holds == 1)
            }
            _ if RELATED_BITS.contains(&allowed.bits()) => {
                let wraps = |sign| intervals(allowed, sign).len();
                let sign = if wraps(Sign::Unsigned) < wraps(Sign::Signed) { Sign::Unsigned } else { Sign::Signed };
                let value = self.value(term, sign);
                self.restrict(&value, allowed, sign)
            }
            _ => true,
        }
    }

    fn compare(&mut self, relation: Relation, left: TermId, right: TermId, holds: bool) -> bool {
        if relation == Relation::Equal {
            let (bits, Some(difference)) =
                (self.terms.bits(left), self.residue(left, 0).minus(&self.residue(right, 0)))
            else {
                return true;
            };
            if holds {
                self.linear.links.push((difference, bits));
                self.linear.is_checked = false;
                return true;
            }
            return self.exclude(&difference, 0, 0);
        }
        let sign = if relation == Relation::SignedLess { Sign::Signed } else { Sign::Unsigned };
        let (low, high, gap) = if holds { (left, right, 1) } else { (right, left, 0) };
        let (low, high) = (self.value(low, sign), self.value(high, sign));
        high.minus(&low).into_iter().for_each(|difference| self.require(difference.shifted(-gap)));
        true
    }

    fn restrict(&mut self, form: &Form, allowed: &Ranges, sign: Sign) -> bool {
        let intervals = intervals(allowed, sign);
        let (Some(first), Some(last)) = (intervals.first(), intervals.last()) else {
            self.require(Form::constant(-1));
            return true;
        };
        self.confine(form, first.0, last.1);
        let holes = intervals.windows(2).take(2).filter(|pair| !self.exclude(form, pair[0].1 + 1, pair[1].0 - 1));
        holes.count() == 0
    }

    /// Adds that a form is outside an interval, if it is known on which side it would be, and says whether it is.
    fn exclude(&mut self, form: &Form, first: i128, last: i128) -> bool {
        let (low, high) = self.bounds(form);
        let (is_above, is_below) = (low.is_some_and(|low| low >= first), high.is_some_and(|high| high <= last));
        if is_above {
            self.require(form.shifted(-last - 1));
        }
        if is_below {
            self.require(form.negated().shifted(first - 1));
        }
        is_above || is_below
    }

    /// The value of a term of at most 64 bits.
    pub fn value(&mut self, term: TermId, sign: Sign) -> Form {
        self.value_at(term, sign, 0)
    }

    fn value_at(&mut self, term: TermId, sign: Sign, depth: usize) -> Form {
        if let Some(known) = self.linear.values.get(&(term, sign)) {
            return known.clone();
        }
        let (bits, residue) = (self.terms.bits(term), self.composite(term, depth).or_else(|| self.known_whole(term)));
        let value = residue.as_ref().and_then(|form| self.unwrapped(form, bits, sign)).unwrap_or_else(|| {
            let whole = self.whole(term, sign, depth);
            self.linear
                .links
                .extend(residue.and_then(|residue| residue.minus(&whole)).map(|difference| (difference, bits)));
            whole
        });
        self.linear.values.insert((term, sign), value.clone());
        value
    }

    /// The form less the one multiple of 2^bits that brings it into the range of its type, if there is one.
    fn unwrapped(&mut self, form: &Form, bits: Bits, sign: Sign) -> Option<Form> {
        let bias = if sign == Sign::Signed { 1 << (bits - 1) } else { 0 };
        let laps = |(low, high): (Option<i128>, Option<i128>)| {
            Some((low? + bias) >> bits).filter(|&laps| Some(laps) == high.map(|high| (high + bias) >> bits))
        };
        let laps = laps(self.linear.system.plain_bounds(form)).or_else(|| laps(self.bounds(form)))?;
        Some(form.shifted(-(laps << bits)))
    }

    /// A form that equals the term modulo 2^bits.
    fn residue(&mut self, term: TermId, depth: usize) -> Form {
        let known = self.composite(term, depth + 1).or_else(|| self.known_whole(term));
        known.unwrap_or_else(|| self.value_at(term, Sign::Signed, depth + 1))
    }

    fn known_whole(&self, term: TermId) -> Option<Form> {
        [Sign::Signed, Sign::Unsigned].iter().find_map(|&sign| self.linear.values.get(&(term, sign))).cloned()
    }

    /// As [`Self::residue`], but `None` unless the term is made by arithmetic that can be followed.
    fn composite(&mut self, term: TermId, depth: usize) -> Option<Form> {
        let bits = self.terms.bits(term);
        let constant = |operand| self.terms.as_constant(operand).map(|value| word::to_signed(value, bits));
        *self.work += 5;
        match self.terms.node(term) {
            Node::Constant(_) => constant(term).map(Form::constant),
            _ if depth > MAX_DEPTH => None,
            Node::Binary(op, left, right) => match (op, constant(right)) {
                (BinaryOp::Add, _) => self.residue(left, depth).plus_multiple(1, &self.residue(right, depth + 3)),
                (BinaryOp::Sub, _) => self.residue(left, depth).minus(&self.residue(right, depth + 3)),
                (BinaryOp::Mul, Some(factor)) => self.residue(left, depth).times(factor),
                (BinaryOp::Mul, None) => {
                    let (left, right) = (self.residue(left, depth + 3), self.residue(right, depth + 3));
                    product::multiply(self, &left, &right)
                }
                (BinaryOp::Xor, Some(-1)) => Some(self.residue(left, depth).negated().shifted(-1)),
                _ => None,
            },
            Node::Extend { of, signed } => {
                Some(self.value_at(of, if signed { Sign::Signed } else { Sign::Unsigned }, depth + 1))
            }
            Node::Extract { of, low: 0 } if self.terms.bits(of) <= *RELATED_BITS.end() => Some(self.residue(of, depth)),
            _ => None,
        }
    }

    /// A variable for the term.
    fn whole(&mut self, term: TermId, sign: Sign, depth: usize) -> Form {
        let form = Form::from(self.vocabulary.passing(Passing::Term(term, sign)));
        let intervals = intervals(&self.constraints.range_of(self.terms, term), sign);
        self.confine(&form, intervals.first().map_or(1, |first| first.0), intervals.last().map_or(0, |last| last.1));
        self.linear.terms.push((term, sign, None));
        if let Node::Binary(op, left, right) = self.terms.node(term)
            && depth <= MAX_DEPTH
        {
            self.bound_result(&form, op, [left, right], depth + 4);
        }
        form
    }

    /// Adds what is known of a quotient, a remainder or a mask. Each lemma shows that the result reads the same with
    /// either sign, or is left out.
    fn bound_result(&mut self, result: &Form, op: BinaryOp, operands: [TermId; 2], depth: usize) -> Option<()> {
        use BinaryOp::{And, SignedDiv, SignedRem, SignedShiftRight, UnsignedDiv, UnsignedRem, UnsignedShiftRight};
        let sign = match op {
            SignedDiv | SignedRem | SignedShiftRight => Sign::Signed,
            UnsignedDiv | UnsignedRem | UnsignedShiftRight | And => Sign::Unsigned,
            _ => return None,
        };
        let bits = self.terms.bits(operands[0]);
        let [dividend, operand] = operands.map(|operand| self.value_at(operand, sign, depth));
        let is_small = |this: &mut Self, form: &Form| {
            this.is_natural(result) || this.is_natural(&form.negated().shifted((1 << (bits - 1)) - 1))
        };
        let divisor = match (op, operand.as_constant()) {
            (And, mask) => {
                for most in [&dividend, &operand] {
                    if is_small(self, most) {
                        self.require(result.clone());
                        self.require(most.minus(result)?);
                    }
                }
                // Low bits are the remainder of a division.
                let divisor = mask.map(|mask| mask + 1).filter(|&it| it > 1 && it < 1 << 16 && it & (it - 1) == 0)?;
                return self.divide(&dividend, divisor, result, operands[0]);
            }
            _ if !self.is_natural(&dividend) => return None,
            (SignedRem | UnsignedRem, divisor) if self.is_natural(&operand.shifted(-1)) && is_small(self, &operand) => {
                self.require(result.clone());
                self.require(operand.minus(result)?.shifted(-1));
                self.require(dividend.minus(result)?);
                return self.divide(&dividend, divisor.filter(|&divisor| divisor < 1 << 16)?, result, operands[0]);
            }
            (SignedDiv | UnsignedDiv, Some(divisor @ 2..)) => divisor,
            (SignedDiv | UnsignedDiv, None) if self.is_natural(&operand.shifted(-1)) && is_small(self, &dividend) => {
                self.require(result.clone());
                self.require(dividend.minus(result)?);
                return None;
            }
            (SignedShiftRight | UnsignedShiftRight, Some(shift)) if (1..bits.into()).contains(&shift) => 1 << shift,
            _ => return None,
        };
        self.confine(&dividend.plus_multiple(-divisor, result)?, 0, divisor - 1);
        Some(())
    }

    /// Adds that a number which is not negative is a multiple of the divisor plus the remainder.
    fn divide(&mut self, dividend: &Form, divisor: i128, remainder: &Form, term: TermId) -> Option<()> {
        let quotient = Form::from(self.vocabulary.passing(Passing::Quotient(term, divisor as u16)));
        self.confine(&dividend.plus_multiple(-divisor, &quotient)?.minus(remainder)?, 0, 0);
        Some(())
    }
}

/// Ascending, and none touches the next.
fn intervals(values: &Ranges, sign: Sign) -> Vec<(i128, i128)> {
    let mut intervals: Vec<(i128, i128)> = match sign {
        Sign::Signed => values.signed_intervals().collect(),
        Sign::Unsigned => values.intervals().iter().map(|&(low, high)| (low as i128, high as i128)).collect(),
    };
    intervals.sort_unstable();
    intervals.dedup_by(|next, kept| {
        let touches = kept.1 + 1 == next.0;
        kept.1 = if touches { next.1 } else { kept.1 };
        touches
    });
    intervals
}
