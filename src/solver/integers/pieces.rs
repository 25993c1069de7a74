//! Every operation is linear piece by piece. This finds the piece around a point.

use super::{MAX_MAGNITUDE, Problem, Role, variable};
use crate::ir::{BinaryOp, Bits, Relation};
use crate::linear::{Form, Point, System};
use crate::solver::constraints::Claim;
use crate::solver::terms::{Node, TermId};
use crate::solver::word::{self, mask, to_signed};

/// A term with more pieces is left to the SAT solver.
const MAX_CASES: u128 = 64;

/// A larger divisor is no coefficient, so each of its quotients is a piece.
const MAX_FACTOR: i128 = 1 << 24;

/// The claim that a form lies within bounds.
#[derive(Clone)]
pub struct Between {
    pub form: Form,
    pub low: Option<i128>,
    pub high: Option<i128>,
}

impl Between {
    fn new(form: Form, low: i128, high: i128) -> Self {
        Self { form, low: Some(low), high: Some(high) }
    }

    pub fn at_least(form: Form, low: i128) -> Self {
        Self { form, low: Some(low), high: None }
    }

    pub fn at_most(form: Form, high: i128) -> Self {
        Self { form, low: None, high: Some(high) }
    }

    fn never() -> Self {
        Self::at_least(Form::constant(0), 1)
    }

    /// The same as forms that are not negative.
    fn sides(&self) -> impl Iterator<Item = Form> {
        let above = self.low.map(|low| self.form.shifted(-low));
        above.into_iter().chain(self.high.map(|high| self.form.negated().shifted(high)))
    }

    pub fn add_to(&self, system: &mut System) {
        self.sides().for_each(|side| system.require(side));
    }

    pub fn added_to(&self, mut system: System) -> System {
        self.add_to(&mut system);
        system
    }

    fn holds_at(&self, point: &Point) -> Option<bool> {
        let value = point.value(&self.form)?;
        Some(self.low.is_none_or(|low| low <= value) && self.high.is_none_or(|high| value <= high))
    }
}

/// Where no alternative holds, the conclusion does.
pub struct Piece {
    /// Forms that are not negative.
    pub alternatives: Vec<Form>,
    pub conclusion: Between,
    /// About how many pieces the term has.
    pub cases: u128,
}

impl Piece {
    /// Cases that cover the system's solutions. The piece itself is the last.
    pub fn split(self, mut system: System) -> Vec<System> {
        let mut cases = Vec::new();
        for alternative in self.alternatives {
            cases.push(Between::at_least(alternative.clone(), 0).added_to(system.clone()));
            Between::at_most(alternative, -1).add_to(&mut system);
        }
        cases.push(self.conclusion.added_to(system));
        cases
    }
}

/// A piece in the making. What gives `None` has met a number that is too large, or has no objection to the point.
pub struct Site<'a> {
    problem: &'a Problem<'a>,
    system: &'a System,
    point: &'a Point,
    alternatives: Vec<Form>,
    cases: u128,
}

impl<'a> Site<'a> {
    pub fn new(problem: &'a Problem, system: &'a System, point: &'a Point) -> Self {
        Self { problem, system, point, alternatives: Vec::new(), cases: 1 }
    }

    /// Rules out the stretch of forbidden values in which a claim's term lies.
    pub fn gap(mut self, (term, allowed): &Claim) -> Option<Piece> {
        let (form, bits, forbidden) = (self.form(*term).clone(), allowed.bits(), allowed.complement());
        let here = self.at(&form)?;
        let pattern = here as u128 & mask(bits);
        let &(first, last) = forbidden.intervals().iter().find(|gap| (gap.0..=gap.1).contains(&pattern))?;
        // A stretch may go on through zero.
        let (lowest, highest) = allowed.unsigned_bounds()?;
        let below = pattern - first + if first == 0 { mask(bits) - highest } else { 0 };
        let above = last - pattern + if last == mask(bits) { lowest } else { 0 };
        let reach = |distance: u128| distance.min(2 * MAX_MAGNITUDE as u128) as i128;
        self.confine(&form, here - reach(below), here + reach(above));
        self.concluding(Between::never())
    }

    /// Says what a term that is a variable comes to.
    pub fn definition(mut self, term: TermId) -> Option<Piece> {
        let conclusion = match self.problem.terms.node(term) {
            Node::Symbol(_) | Node::Constant(_) => return None,
            Node::Compare(relation, left, right) => self.comparison(term, relation, left, right)?,
            Node::Binary(op, left, right) => self.binary(term, op, left, right)?,
            Node::Extend { of, signed } => self.read(of, signed).and_then(|value| self.equation(term, &value))?,
            Node::Extract { of, low } => {
                let whole = self.read(of, false)?;
                let quotient = self.quotient_form(&whole, power_of_two(low.into())?)?;
                self.equation(term, &quotient)?
            }
            Node::Concat { high, low } => {
                let weight = power_of_two(self.bits(low).into())?;
                let upper = if weight > MAX_FACTOR { Form::constant(self.pin(high)?) } else { self.form(high).clone() };
                let whole = self.read(low, false)?.plus_multiple(weight, &upper)?;
                self.equation(term, &whole)?
            }
            Node::Select { condition, then, otherwise } => {
                let chosen = if self.pin(condition)? == 0 { otherwise } else { then };
                self.equation(term, self.form(chosen))?
            }
        };
        self.concluding(conclusion)
    }

    fn concluding(self, conclusion: Between) -> Option<Piece> {
        let Self { alternatives, cases, point, system, .. } = self;
        // A point that has been rounded can break what is known already.
        let is_known = |form: &Form| system.states(&form.clone().reduced());
        let is_new = !alternatives.iter().any(is_known) && !conclusion.sides().all(|side| is_known(&side));
        (!conclusion.holds_at(point)? && is_new && cases <= MAX_CASES).then_some(Piece {
            alternatives,
            conclusion,
            cases,
        })
    }

    fn comparison(&mut self, term: TermId, relation: Relation, left: TermId, right: TermId) -> Option<Between> {
        let holds = self.pin(term)? != 0;
        if relation == Relation::Equal {
            let difference = self.form(left).minus(self.form(right))?;
            let (here, period) = (self.at(&difference)?, period(self.bits(left)));
            let nearest = (here + period / 2).div_euclid(period) * period;
            // The multiples of a width that is too large for `period` are not known, except for zero.
            (nearest == 0 || period <= MAX_MAGNITUDE).then_some(())?;
            self.confine(&difference, nearest - if holds { period - 1 } else { 0 }, nearest + period - 1);
            return match holds {
                true => Some(Between::new(difference, nearest, nearest)),
                false => (here == nearest).then(|| Between::at_least(difference, nearest + 1)),
            };
        }
        let signed = relation == Relation::SignedLess;
        let difference = self.read(left, signed)?.minus(&self.read(right, signed)?)?;
        Some(if holds { Between::at_most(difference, -1) } else { Between::at_least(difference, 0) })
    }

    fn binary(&mut self, term: TermId, op: BinaryOp, mut left: TermId, mut right: TermId) -> Option<Between> {
        use BinaryOp::*;
        let mut role = Role::LeftQuotient;
        if matches!(op, Mul | And | Or | Xor) && self.spread(self.form(left)) < self.spread(self.form(right)) {
            (left, right, role) = (right, left, Role::RightQuotient);
        }
        if let Some(bound) = self.bitwise_bound(term, op, left, right) {
            return Some(bound);
        }
        let (bits, form) = (self.bits(term), self.form(left));
        let constant = self.pin(right)?;
        let pattern = constant as u128 & mask(bits);
        let result = match (op, constant) {
            (Mul, _) if constant.abs() <= MAX_FACTOR => form.times(constant)?,
            (And, 0) | (Or, -1) => Form::constant(constant),
            (And, -1) | (Or | Xor, 0) => form.clone(),
            (Xor, -1) => Form::constant(-1).minus(form)?,
            (And, 1..) if (pattern + 1).is_power_of_two() => return self.remainder(term, role, form, constant + 1, 0),
            (ShiftLeft, 0..24) => form.times(1 << constant)?,
            (UnsignedShiftRight | SignedShiftRight, 0..) if constant < bits.into() => {
                let (dividend, divisor) = (self.read(left, op == SignedShiftRight)?, power_of_two(constant)?);
                return self.quotient(term, &dividend, divisor, 0);
            }
            (UnsignedDiv | UnsignedRem | SignedDiv | SignedRem, 1..) => {
                let dividend = self.read(left, matches!(op, SignedDiv | SignedRem))?;
                // A remainder has the sign of its dividend.
                let least = if self.is_negative(&dividend)? { 1 - constant } else { 0 };
                return match op {
                    UnsignedDiv | SignedDiv => self.quotient(term, &dividend, constant, least),
                    _ => self.remainder(term, role, &dividend, constant, least),
                };
            }
            _ => {
                let value = word::apply(op, self.pin(left)? as u128 & mask(bits), pattern, bits);
                Form::constant(1).times(to_signed(value, bits))?
            }
        };
        self.equation(term, &result)
    }

    /// What holds of `&`, `|` and `^` whatever the bits are, if the point breaks it.
    fn bitwise_bound(&mut self, term: TermId, op: BinaryOp, left: TermId, right: TermId) -> Option<Between> {
        if !matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Xor) || self.spread(self.form(right)) <= 2 {
            return None;
        }
        let mut site = Site::new(self.problem, self.system, self.point);
        let (result, a, b) = (site.read(term, false)?, site.read(left, false)?, site.read(right, false)?);
        let sum = a.plus_multiple(1, &b)?;
        let ordered: &[(&Form, &Form)] = match op {
            BinaryOp::And => &[(&result, &a), (&result, &b)],
            BinaryOp::Or => &[(&a, &result), (&b, &result), (&result, &sum)],
            _ => &[(&result, &sum)],
        };
        let mut bounds = ordered.iter().filter_map(|(less, more)| Some(Between::at_least(more.minus(less)?, 0)));
        let broken = bounds.find(|bound| bound.holds_at(self.point) == Some(false))?;
        *self = site;
        Some(broken)
    }

    /// That the term is a quotient whose remainder is `least` or up to `divisor - 1` more.
    fn quotient(&mut self, term: TermId, dividend: &Form, divisor: i128, least: i128) -> Option<Between> {
        if !(2..=MAX_FACTOR).contains(&divisor) {
            let quotient = self.quotient_form(&dividend.shifted(-least), divisor)?;
            return self.equation(term, &quotient);
        }
        // It is too small to reach the sign bit.
        let remainder = dividend.plus_multiple(-divisor, &self.read(term, true)?)?;
        Some(Between::new(remainder, least, least + divisor - 1))
    }

    fn remainder(&mut self, term: TermId, role: Role, dividend: &Form, divisor: i128, least: i128) -> Option<Between> {
        if divisor > MAX_FACTOR {
            let quotient = self.quotient_form(&dividend.shifted(-least), divisor)?;
            return self.equation(term, &dividend.plus_multiple(-divisor, &quotient)?);
        }
        let remainder = self.read(term, true)?;
        if !(least..least + divisor).contains(&self.at(&remainder)?) {
            return Some(Between::new(remainder, least, least + divisor - 1));
        }
        let quotient = variable(term, role).into();
        Some(Between::new(dividend.plus_multiple(-divisor, &quotient)?.minus(&remainder)?, 0, 0))
    }

    /// Keeps to where the quotient, rounded down, is what it is at the point.
    fn quotient_form(&mut self, dividend: &Form, divisor: i128) -> Option<Form> {
        if divisor == 1 {
            return Some(dividend.clone());
        }
        let quotient = self.at(dividend)?.div_euclid(divisor);
        self.cases = self.cases.saturating_add(self.spread(dividend) / divisor as u128);
        self.confine(dividend, quotient * divisor, quotient * divisor + divisor - 1);
        Some(Form::constant(quotient))
    }

    /// That the term equals a form, modulo its width.
    fn equation(&mut self, term: TermId, value: &Form) -> Option<Between> {
        let variable = self.form(term);
        let signed = self.system.plain_bounds(variable).0.is_none_or(|low| low < 0);
        let difference = self.read(term, signed)?.minus(&self.unwrapped(value, self.bits(term), signed)?)?;
        Some(Between::new(difference, 0, 0))
    }

    /// Keeps to where a term is what it is at the point, and gives that as a signed number.
    fn pin(&mut self, term: TermId) -> Option<i128> {
        let (form, bits) = (self.form(term), self.bits(term));
        let here = self.at(form)?;
        self.cases = self.cases.saturating_add(self.spread(form));
        self.confine(form, here, here);
        Some(to_signed(here as u128 & mask(bits), bits))
    }

    fn is_negative(&mut self, form: &Form) -> Option<bool> {
        let is_negative = self.at(form)? < 0;
        self.require(if is_negative { form.negated().shifted(-1) } else { form.clone() });
        Some(is_negative)
    }

    /// The very value of a term.
    fn read(&mut self, term: TermId, signed: bool) -> Option<Form> {
        self.unwrapped(self.form(term), self.bits(term), signed)
    }

    /// Keeps to where a form wraps around as often as at the point.
    fn unwrapped(&mut self, form: &Form, bits: Bits, signed: bool) -> Option<Form> {
        let period = period(bits);
        let least = if signed { -period / 2 } else { 0 };
        let excess = (self.at(form)? - least).div_euclid(period) * period;
        (excess == 0 || period <= MAX_MAGNITUDE).then_some(())?;
        self.confine(form, least + excess, least + excess + period - 1);
        Some(form.shifted(-excess))
    }

    fn confine(&mut self, form: &Form, low: i128, high: i128) {
        self.require(form.shifted(-low));
        self.require(form.negated().shifted(high));
    }

    /// Keeps to where a form is not negative.
    fn require(&mut self, form: Form) {
        let is_plain = self.system.plain_bounds(&form).0.is_some_and(|least| least >= 0);
        if !is_plain && !self.system.states(&form.clone().reduced()) {
            self.alternatives.push(form.negated().shifted(-1));
        }
    }

    /// How far apart the values of a form may be.
    fn spread(&self, form: &Form) -> u128 {
        let (low, high) = self.system.plain_bounds(form);
        low.zip(high).map_or(u128::MAX, |(low, high)| high.abs_diff(low))
    }

    fn at(&self, form: &Form) -> Option<i128> {
        self.point.value(form).filter(|value| value.unsigned_abs() <= MAX_MAGNITUDE as u128)
    }

    fn form(&self, term: TermId) -> &'a Form {
        &self.problem.forms[&term]
    }

    fn bits(&self, term: TermId) -> Bits {
        self.problem.terms.bits(term)
    }
}

/// After how many values a width wraps around. For a width beyond all numbers here, it does so no sooner.
fn period(bits: Bits) -> i128 {
    power_of_two(bits.into()).unwrap_or(2 * MAX_MAGNITUDE)
}

fn power_of_two(exponent: i128) -> Option<i128> {
    (exponent <= MAX_MAGNITUDE.ilog2().into()).then(|| 1 << exponent)
}
