//! Interval reasoning on terms: upwards from what is known of their parts, and downwards from a wanted result.

use std::cell::RefCell;

use super::ranges::Ranges;
use super::terms::{Node, TermId, Terms};
use super::transfer;
use super::word::mask;
use crate::ir::BinaryOp;

/// How many operations of a term one evaluation looks at. The rest may have any value.
const NODES_PER_EVALUATION: u32 = 96;

/// Only so many of the latest ranges are searched.
const MAX_RECALLED: usize = 32;

/// How far a question is pushed down a term.
const MAX_REDUCTIONS: u32 = 12;

pub struct Bounds<'t, F> {
    terms: &'t Terms,
    known: F,
    /// The ranges of the operations that have been worked out in full, since parts are shared and asked for again.
    found: RefCell<Vec<(TermId, Ranges)>>,
}

impl<'t, F: Fn(TermId) -> Option<Ranges>> Bounds<'t, F> {
    /// `known` tells what is known of a term besides its structure.
    pub fn new(terms: &'t Terms, known: F) -> Self {
        Self { terms, known, found: RefCell::default() }
    }

    /// Holds every value that the term can have.
    pub fn range(&self, term: TermId) -> Ranges {
        self.evaluate(term, &mut { NODES_PER_EVALUATION })
    }

    /// As [`Self::range`], but ignores what is known of the term itself.
    pub fn range_from_parts(&self, term: TermId) -> Ranges {
        self.combine(term, &mut { NODES_PER_EVALUATION })
    }

    /// Restates "`term` is in `wanted`" as an equivalent claim about as small a part of the term as possible.
    /// The set comes back empty if the claim cannot hold.
    pub fn reduce(&self, mut term: TermId, mut wanted: Ranges) -> (TermId, Ranges) {
        if let Some(claim) = wanted.as_constant().and_then(|truth| self.reduce_test_of_symbol(term, truth == 1)) {
            return claim;
        }
        wanted = wanted.intersect(&self.range(term));
        for _ in 0..MAX_REDUCTIONS {
            if wanted.is_empty() {
                break;
            }
            let Some((part, preimage)) = self.step_down(term, &wanted) else { break };
            (term, wanted) = (part, preimage);
        }
        (term, wanted)
    }

    /// Most forks compare an input with a constant, which needs no walk through the term.
    fn reduce_test_of_symbol(&self, test: TermId, holds: bool) -> Option<(TermId, Ranges)> {
        let terms = self.terms;
        let (comparison, holds) = match terms.node(test) {
            Node::Binary(BinaryOp::Xor, inner, one) if terms.as_constant(one) == Some(1) => (inner, !holds),
            _ => (test, holds),
        };
        let Node::Compare(relation, left, right) = terms.node(comparison) else { return None };
        let (symbol, constant, on_left) = match (terms.node(left), terms.node(right)) {
            (Node::Symbol(_), Node::Constant(constant)) => (left, constant, true),
            (Node::Constant(constant), Node::Symbol(_)) => (right, constant, false),
            _ => return None,
        };
        if (self.known)(test).or_else(|| (self.known)(comparison)).is_some() {
            return None;
        }
        terms.count_visits(2);
        let holding = transfer::related(relation, &Ranges::constant(terms.bits(symbol), constant), on_left);
        Some((symbol, if holds { holding } else { holding.complement() }.intersect(&self.range(symbol))))
    }

    fn evaluate(&self, term: TermId, fuel: &mut u32) -> Ranges {
        self.terms.count_visits(1);
        let bits = self.terms.bits(term);
        match self.terms.node(term) {
            Node::Constant(value) => return Ranges::constant(bits, value),
            Node::Symbol(_) => return (self.known)(term).unwrap_or_else(|| Ranges::full(bits)),
            _ => {}
        }
        if let Some((_, range)) = self.found.borrow().iter().rev().take(MAX_RECALLED).find(|found| found.0 == term) {
            return range.clone();
        }
        let mut range = self.combine(term, fuel);
        if let Some(known) = (self.known)(term) {
            range = range.intersect(&known);
        }
        if *fuel > 0 {
            self.found.borrow_mut().push((term, range.clone()));
        }
        range
    }

    fn combine(&self, term: TermId, fuel: &mut u32) -> Ranges {
        let bits = self.terms.bits(term);
        let known = self.terms.known_bits(term);
        let hull = Ranges::from_unsigned(bits, known.always, known.ever);
        if *fuel == 0 {
            return hull;
        }
        *fuel -= 1;
        self.terms.count_visits(1);
        let mut range = |part| self.evaluate(part, fuel);
        let combined = match self.terms.node(term) {
            Node::Constant(_) | Node::Symbol(_) => return hull,
            Node::Binary(op, a, b) => transfer::binary(op, &range(a), &range(b)),
            Node::Compare(relation, a, b) => transfer::compare(relation, &range(a), &range(b)),
            Node::Extend { of, signed } => transfer::extend(&range(of), bits, signed),
            Node::Extract { of, low } => transfer::extract(&range(of), low, bits),
            Node::Concat { high, low } => match (range(high).unsigned_bounds(), range(low).unsigned_bounds()) {
                (Some(a), Some(b)) => {
                    let shift = self.terms.bits(low);
                    Ranges::from_unsigned(bits, a.0 << shift | b.0, a.1 << shift | b.1)
                }
                _ => Ranges::empty(bits),
            },
            Node::Select { condition, then, otherwise } => match range(condition).as_constant() {
                Some(holds) => range(if holds == 1 { then } else { otherwise }),
                None => range(then).union(&range(otherwise)),
            },
        };
        if hull.is_full() { combined } else { combined.intersect(&hull) }
    }

    /// The only operand that varies, and those of its values that put `term` in `wanted`.
    fn step_down(&self, term: TermId, wanted: &Ranges) -> Option<(TermId, Ranges)> {
        match self.terms.node(term) {
            Node::Extend { of, signed } => {
                let extended = transfer::extend(&self.range(of), wanted.bits(), signed);
                Some((of, transfer::extract(&wanted.intersect(&extended), 0, self.terms.bits(of))))
            }
            Node::Extract { of, low: 0 } => Some((of, transfer::unscale(wanted, 1, &self.range(of))?)),
            Node::Compare(relation, left, right) => {
                let (part, domain, constant, on_left) = self.varying(left, right)?;
                let holding = transfer::related(relation, &Ranges::constant(domain.bits(), constant), on_left);
                let preimage = if wanted.as_constant()? == 1 { holding } else { holding.complement() };
                Some((part, preimage.intersect(&domain)))
            }
            Node::Binary(op, left, right) => {
                let (part, domain, constant, on_left) = self.varying(left, right)?;
                Some((part, invert(op, constant, on_left, wanted, &domain)?.intersect(&domain)))
            }
            _ => None,
        }
    }

    /// If one operand is fixed: the other, its range, the fixed value, and whether the other is the left one.
    fn varying(&self, left: TermId, right: TermId) -> Option<(TermId, Ranges, u128, bool)> {
        let (a, b) = (self.range(left), self.range(right));
        match (a.as_constant(), b.as_constant()) {
            (_, Some(constant)) => Some((left, a, constant, true)),
            (Some(constant), None) => Some((right, b, constant, false)),
            (None, None) => None,
        }
    }
}

/// A set that holds exactly those members of `domain` for which the operation with `constant` lands in `wanted`.
fn invert(op: BinaryOp, constant: u128, on_left: bool, wanted: &Ranges, domain: &Ranges) -> Option<Ranges> {
    const MAX_TRIED: u128 = 16;
    let bits = wanted.bits();
    match (op, on_left) {
        (BinaryOp::Add, _) => Some(wanted.offset_by(constant.wrapping_neg())),
        (BinaryOp::Sub, true) => Some(wanted.offset_by(constant)),
        (BinaryOp::Sub, false) => Some(wanted.negated().offset_by(constant)),
        (BinaryOp::Xor, _) if constant == mask(bits) => Some(wanted.negated().offset_by(constant)),
        _ if domain.count() <= MAX_TRIED => {
            let apply = |a, b| super::word::apply(op, a, b, bits);
            let result = |value| if on_left { apply(value, constant) } else { apply(constant, value) };
            let fitting = domain.values().filter(|&value| wanted.contains(result(value)));
            Some(Ranges::from_intervals(bits, fitting.map(|value| (value, value))))
        }
        (BinaryOp::Xor, _) => match (wanted.as_constant(), wanted.complement().as_constant()) {
            (Some(only), _) => Some(Ranges::constant(bits, only ^ constant)),
            (_, all_but) => Some(Ranges::constant(bits, all_but? ^ constant).complement()),
        },
        (BinaryOp::Mul, _) => transfer::unscale(wanted, constant, domain),
        (BinaryOp::UnsignedDiv, true) if constant != 0 => Some(transfer::undivide(wanted, constant)),
        (BinaryOp::UnsignedShiftRight, true) if constant < bits.into() => {
            Some(transfer::undivide(wanted, 1 << constant))
        }
        _ => None,
    }
}
