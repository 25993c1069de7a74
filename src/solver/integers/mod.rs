//! Decides claims as linear inequalities over the integers. That settles most claims about lengths and indices at once,
//! where a SAT solver would have to reason through every carry.
//!
//! Each term has a form that equals its value modulo its width. Sums and multiples are forms already. Any other term is
//! a variable of which at first only the bounds are known. Where a solution gets such a term wrong, the search splits
//! into the [piece](pieces) around that solution, in which the term is linear, and the rest.

mod pieces;

use rustc_hash::FxHashMap;

use self::pieces::{Between, Piece, Site};
use super::bounds::Bounds;
use super::check::Answer;
use super::constraints::Claim;
use super::terms::{Node, TermId, Terms};
use super::word::{mask, to_signed};
use crate::alarm::Alarm;
use crate::ir::{BinaryOp, Relation};
use crate::linear::{Form, Point, System, Variable};

/// The simplex method's table grows with the square of this.
const MAX_TERMS: usize = 600;

/// No number is larger, so that sums of a few cannot overflow. Only terms of 128 bits get near.
const MAX_MAGNITUDE: i128 = 1 << 110;

/// The cost of looking at one term under a solution, in instructions.
const WORK_PER_TERM: u64 = 4;

/// `None` if the claims are not linear enough, or once `work` has reached `most_work`.
pub fn solve(terms: &Terms, claims: &[Claim], work: &mut u64, most_work: u64, alarm: &Alarm) -> Option<Answer> {
    let (problem, bounds) = Problem::new(terms, claims)?;
    let mut cases = vec![bounds];
    while let Some(mut system) = cases.pop() {
        *work += WORK_PER_TERM * problem.parts.len() as u64;
        if *work >= most_work || alarm.has_rung() {
            return None;
        }
        let simplex = system.solver(work);
        if !simplex.may_have_solution() {
            continue;
        }
        let point = simplex.solution()?;
        let values = problem.values(&point)?;
        let broken: Vec<_> = claims.iter().filter(|(term, allowed)| !allowed.contains(values[term])).collect();
        if broken.is_empty() {
            let symbols = problem.parts.iter().filter(|&&part| terms.is_symbol(part));
            return Some(Answer::Model(symbols.map(|symbol| (*symbol, values[symbol])).collect()));
        }
        // What holds throughout this case comes first, since it needs no split.
        let (certain, open): (Vec<_>, Vec<_>) =
            problem.objections(&broken, &system, &point).into_iter().partition(|piece| piece.alternatives.is_empty());
        if !certain.is_empty() {
            certain.iter().for_each(|piece| piece.conclusion.add_to(&mut system));
            cases.push(system);
        } else if let Some(piece) = open.into_iter().min_by_key(|piece| piece.cases) {
            cases.extend(piece.split(system));
        } else {
            let form = Form::from(point.fractional?);
            let floor = point.value(&form)?;
            for side in [Between::at_least(form.clone(), floor + 1), Between::at_most(form, floor)] {
                cases.push(side.added_to(system.clone()));
            }
        }
    }
    Some(Answer::Unsatisfiable)
}

/// What a variable is to its term.
#[derive(Clone, Copy)]
enum Role {
    Value,
    /// Where the term is the remainder of that operand.
    LeftQuotient,
    RightQuotient,
}

fn variable(term: TermId, role: Role) -> Variable {
    Variable(3 * term.0 + role as u32)
}

struct Problem<'t> {
    terms: &'t Terms,
    /// Operands first.
    parts: Vec<TermId>,
    forms: FxHashMap<TermId, Form>,
}

impl<'t> Problem<'t> {
    /// Also gives the bounds of the variables.
    fn new(terms: &'t Terms, claims: &[Claim]) -> Option<(Self, System)> {
        let parts =
            Some(terms.subterms(claims.iter().map(|claim| claim.0))).filter(|parts| parts.len() <= MAX_TERMS)?;
        let claimed: FxHashMap<_, _> = claims.iter().map(|(term, allowed)| (*term, allowed)).collect();
        let bounds = Bounds::new(terms, |term| claimed.get(&term).map(|&allowed| allowed.clone()));
        let read_as_signed = |part: &TermId| match terms.node(*part) {
            Node::Compare(Relation::SignedLess, of, _) | Node::Extend { of, signed: true } => Some(terms.bits(of)),
            _ => None,
        };
        let signed_widths: Vec<_> = parts.iter().filter_map(read_as_signed).collect();
        let (mut problem, mut system) = (Self { terms, parts, forms: FxHashMap::default() }, System::default());
        for &part in &problem.parts {
            let form = problem.sum(part).unwrap_or_else(|| {
                let (values, form) = (bounds.range(part), Form::from(variable(part, Role::Value)));
                let (Some((least, most)), Some((low, high))) = (values.unsigned_bounds(), values.signed_bounds())
                else {
                    system = System::contradiction();
                    return form;
                };
                // A variable is read the way in which its values lie closer together, or else as it is mostly used.
                let slack = u128::from(signed_widths.contains(&values.bits()));
                let (low, high) = match high.abs_diff(low) < (most - least).saturating_add(slack) {
                    true => (low, high),
                    false => (least.min(MAX_MAGNITUDE as u128) as i128, most.min(i128::MAX as u128) as i128),
                };
                let modest = |bound: i128| Some(bound).filter(|bound| bound.unsigned_abs() <= MAX_MAGNITUDE as u128);
                Between { form: form.clone(), low: modest(low), high: modest(high) }.add_to(&mut system);
                form
            });
            problem.forms.insert(part, form);
        }
        Some((problem, system))
    }

    /// The form of a term that is linear in its operands everywhere.
    fn sum(&self, term: TermId) -> Option<Form> {
        let (bits, form) = (self.terms.bits(term), |operand| &self.forms[&operand]);
        match self.terms.node(term) {
            Node::Constant(value) => Form::constant(1).times(to_signed(value, bits)),
            Node::Extract { of, low: 0 } => Some(form(of).clone()),
            Node::Binary(BinaryOp::Add, left, right) => form(left).plus_multiple(1, form(right)),
            Node::Binary(BinaryOp::Sub, left, right) => form(left).minus(form(right)),
            Node::Binary(BinaryOp::Mul, left, right) => form(left).times(form(right).as_constant()?),
            Node::Binary(BinaryOp::Xor, left, right) if self.terms.as_constant(right) == Some(mask(bits)) => {
                Form::constant(-1).minus(form(left))
            }
            _ => None,
        }
    }

    /// What each term really comes to with the symbols' values at a point.
    fn values(&self, point: &Point) -> Option<FxHashMap<TermId, u128>> {
        let mut values = FxHashMap::default();
        for &part in &self.parts {
            let value = match self.terms.is_symbol(part) {
                true => point.value(&self.forms[&part])? as u128 & mask(self.terms.bits(part)),
                false => self.terms.compute(part, |operand| values[&operand]),
            };
            values.insert(part, value);
        }
        Some(values)
    }

    /// The pieces that rule out a point, among those of some claims and of their parts.
    fn objections(&self, claims: &[&Claim], system: &System, point: &Point) -> Vec<Piece> {
        let site = || Site::new(self, system, point);
        let parts = self.terms.subterms(claims.iter().map(|claim| claim.0));
        let is_variable = |part: &TermId| self.forms[part] == variable(*part, Role::Value).into();
        let of_parts = parts.into_iter().filter(is_variable).filter_map(|part| site().definition(part));
        claims.iter().filter_map(|claim| site().gap(claim)).chain(of_parts).collect()
    }
}
