//! The solver against brute force, on random expressions over three narrow symbols.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::check::Answer;
use super::*;
use crate::ir::{BinaryOp, Bits, Relation};

/// The symbols' widths. One is wide enough that its values are not tried one by one.
const WIDTHS: [Bits; 3] = [5, 3, 2];
const BITS: Bits = 6;

type Assignment = [u128; 3];

/// An expression of [`BITS`] bits whose meaning does not depend on the code under test.
#[derive(Clone, Debug)]
enum Expression {
    Constant(u128),
    Symbol { index: usize, signed: bool },
    Binary(BinaryOp, Box<Self>, Box<Self>),
    Compare(Relation, Box<Self>, Box<Self>),
    Narrow { of: Box<Self>, low: Bits, signed: bool },
    Splice(Box<Self>, Box<Self>),
    Select(Box<Self>, Box<Self>, Box<Self>),
}

impl Expression {
    fn value(&self, at: &Assignment) -> u128 {
        match self {
            Self::Constant(value) => *value,
            Self::Symbol { index, signed } => word::resize(at[*index], WIDTHS[*index], BITS, *signed),
            Self::Binary(op, a, b) => word::apply(*op, a.value(at), b.value(at), BITS),
            Self::Compare(relation, a, b) => word::holds(*relation, a.value(at), b.value(at), BITS).into(),
            Self::Narrow { of, low, signed } => word::resize(of.value(at) >> low & 7, 3, BITS, *signed),
            Self::Splice(high, low) => high.value(at) & 0b111_000 | low.value(at) & 0b111,
            Self::Select(condition, a, b) => if condition.value(at) != 0 { a } else { b }.value(at),
        }
    }

    fn condition(&self, terms: &mut Terms, symbols: &[TermId; 3]) -> TermId {
        let (term, zero) = (self.term(terms, symbols), terms.constant(BITS, 0));
        terms.compare(Relation::NotEqual, term, zero)
    }

    fn term(&self, terms: &mut Terms, symbols: &[TermId; 3]) -> TermId {
        let mut pair = |a: &Self, b: &Self| (a.term(terms, symbols), b.term(terms, symbols));
        match self {
            Self::Constant(value) => terms.constant(BITS, *value),
            Self::Symbol { index, signed } => terms.resize(symbols[*index], BITS, *signed),
            Self::Binary(op, a, b) => {
                let (a, b) = pair(a, b);
                terms.binary(*op, a, b)
            }
            Self::Compare(relation, a, b) => {
                let (a, b) = pair(a, b);
                let condition = terms.compare(*relation, a, b);
                terms.resize(condition, BITS, false)
            }
            Self::Narrow { of, low, signed } => {
                let whole = of.term(terms, symbols);
                let part = terms.extract(whole, *low, 3);
                terms.resize(part, BITS, *signed)
            }
            Self::Splice(high, low) => {
                let (high, low) = pair(high, low);
                let (high, low) = (terms.extract(high, 3, 3), terms.extract(low, 0, 3));
                terms.concat(high, low)
            }
            Self::Select(condition, a, b) => {
                let (a, b) = pair(a, b);
                let condition = condition.condition(terms, symbols);
                terms.select(condition, a, b)
            }
        }
    }
}

fn comparison(operand: impl Strategy<Value = Expression> + Clone) -> impl Strategy<Value = Expression> {
    use Relation::*;
    let relations = vec![Equal, NotEqual, SignedLess, SignedLessOrEqual, UnsignedLess, UnsignedLessOrEqual];
    (prop::sample::select(relations), operand.clone(), operand)
        .prop_map(|(relation, a, b)| Expression::Compare(relation, a.into(), b.into()))
}

fn expression() -> BoxedStrategy<Expression> {
    use BinaryOp::*;
    let leaf = prop_oneof![
        (0..1u128 << BITS).prop_map(Expression::Constant),
        (0..5u128).prop_map(Expression::Constant),
        (0..3usize, any::<bool>()).prop_map(|(index, signed)| Expression::Symbol { index, signed }),
        any::<bool>().prop_map(|signed| Expression::Symbol { index: 0, signed }),
    ];
    let tree = leaf.prop_recursive(4, 12, 2, |inner| {
        let divisions = [SignedDiv, UnsignedDiv, SignedRem, UnsignedRem];
        let shifts = [ShiftLeft, SignedShiftRight, UnsignedShiftRight];
        let ops = [&[Add, Add, Sub, Mul, And, And, Or, Xor][..], &divisions, &shifts].concat();
        prop_oneof![
            8 => (prop::sample::select(ops), inner.clone(), inner.clone())
                .prop_map(|(op, a, b)| Expression::Binary(op, a.into(), b.into())),
            2 => comparison(inner.clone()),
            1 => (inner.clone(), 0..4u8, any::<bool>())
                .prop_map(|(of, low, signed)| Expression::Narrow { of: of.into(), low, signed }),
            1 => (inner.clone(), inner.clone()).prop_map(|(a, b)| Expression::Splice(a.into(), b.into())),
            1 => (inner.clone(), inner.clone(), inner)
                .prop_map(|(c, a, b)| Expression::Select(c.into(), a.into(), b.into())),
        ]
    });
    tree.boxed()
}

fn assignments() -> Vec<Assignment> {
    (0..1 << 10).map(|code| [code & 31, code >> 5 & 7, code >> 8]).collect()
}

fn start() -> (Terms, Constraints, [TermId; 3]) {
    let (mut terms, mut constraints) = (Terms::default(), Constraints::default());
    let symbols = WIDTHS.map(|bits| constraints.fresh(&mut terms, Ranges::full(bits)));
    (terms, constraints, symbols)
}

fn set() -> impl Strategy<Value = Ranges> {
    prop::collection::vec((0..32u128, 0..8u128), 0..4).prop_map(|pieces| {
        pieces.into_iter().fold(Ranges::empty(5), |all, (low, more)| all.union(&Ranges::wrapping(5, low, low + more)))
    })
}

/// Numbers of 64 bits near powers of two, and their negations.
fn edge() -> impl Strategy<Value = u128> {
    let exponent = prop_oneof![0..6u32, 0..64u32, Just(31), Just(63)];
    (exponent, 0..4u64, any::<bool>()).prop_map(|(exponent, more, is_negative)| {
        let number = (1 << exponent) + more - 1;
        (if is_negative { number.wrapping_neg() } else { number }).into()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn set_operations_agree_with_membership(a in set(), b in set()) {
        for value in 0..32 {
            prop_assert_eq!(a.union(&b).contains(value), a.contains(value) || b.contains(value));
            prop_assert_eq!(a.intersect(&b).contains(value), a.contains(value) && b.contains(value));
            prop_assert_eq!(a.complement().contains(value), !a.contains(value));
        }
        prop_assert_eq!(a.is_subset(&b), a.values().all(|value| b.contains(value)));
        let signed = || a.values().map(|value| word::to_signed(value, 5));
        prop_assert_eq!(a.signed_bounds(), signed().min().zip(signed().max()));
        prop_assert_eq!(a.complement().complement(), a);
    }

    #[test]
    fn circuits_compute_what_expressions_mean(expression in expression(), at in prop::sample::select(assignments())) {
        let (mut terms, _, symbols) = start();
        let term = expression.term(&mut terms, &symbols);
        let pinned = (0..3).map(|index| (symbols[index], Ranges::constant(WIDTHS[index], at[index])));
        let right = Ranges::constant(BITS, expression.value(&at));
        for (result, expected) in [(right.complement(), false), (right, true)] {
            let claims: Vec<_> = pinned.clone().chain([(term, result)]).collect();
            prop_assert_eq!(matches!(blast::solve(&terms, &claims, Effort::default(), &crate::alarm::Alarm::default()).0, Answer::Model(_)), expected);
        }
    }

    #[test]
    fn integer_reasoning_agrees_with_enumeration(tests in prop::collection::vec((expression(), set()), 1..4)) {
        let (mut terms, _, symbols) = start();
        let widened = |set: &Ranges| transfer::extend(set, BITS, true);
        let mut claims: Vec<_> = tests.iter().map(|(test, set)| (test.term(&mut terms, &symbols), widened(set))).collect();
        // A path has one claim on each term.
        prop_assume!(claims.iter().all(|one| claims.iter().filter(|other| other.0 == one.0).count() == 1));
        let is_solution = |at: &Assignment| tests.iter().all(|(test, set)| widened(set).contains(test.value(at)));
        let solutions: Vec<_> = assignments().into_iter().filter(is_solution).collect();
        let solve = |claims: &[_]| integers::solve(&terms, claims, &mut 0, 1 << 20, &crate::alarm::Alarm::default());
        match solve(&claims) {
            Some(Answer::Model(values)) => {
                let value = |symbol| values.iter().find(|entry| entry.0 == symbol).map_or(0, |entry| entry.1);
                prop_assert!(solutions.contains(&symbols.map(value)));
            }
            Some(_) => prop_assert!(solutions.is_empty()),
            None => {}
        }
        // No single solution may get lost, however many others there are.
        for at in solutions.iter().step_by(solutions.len() / 4 + 1) {
            claims.truncate(tests.len());
            claims.extend((0..3).map(|index| (symbols[index], Ranges::constant(WIDTHS[index], at[index]))));
            prop_assert!(!matches!(solve(&claims), Some(Answer::Unsatisfiable)));
        }
    }

    #[test]
    fn integer_reasoning_keeps_the_solutions_of_wide_terms(
        values in prop::array::uniform3(edge()),
        steps in prop::collection::vec((0..20usize, any::<[prop::sample::Index; 2]>(), edge(), 0..4u128), 1..9),
    ) {
        use BinaryOp::*;
        const OPS: [BinaryOp; 13] = [
            Add, Sub, Mul, And, Or, Xor, SignedDiv, UnsignedDiv, SignedRem, UnsignedRem,
            ShiftLeft, SignedShiftRight, UnsignedShiftRight,
        ];
        let (mut terms, mut constraints) = (Terms::default(), Constraints::default());
        let symbols = [64, 64, 32].map(|bits| constraints.fresh(&mut terms, Ranges::full(bits)));
        let (mut pool, mut claims) = (symbols.to_vec(), std::collections::BTreeMap::new());
        for (kind, [left, right], constant, slack) in steps {
            let (left, right) = (*left.get(&pool), *right.get(&pool));
            let (bits, signed) = (terms.bits(left), slack % 2 == 0);
            let right = if constant % 3 == 0 { terms.resize(right, bits, signed) } else { terms.constant(bits, constant) };
            let term = match kind {
                ..13 => terms.binary(OPS[kind], left, right),
                13..16 => terms.compare([Relation::Equal, Relation::SignedLess, Relation::UnsignedLess][kind - 13], left, right),
                16 if bits <= 64 => terms.concat(right, left),
                17 => terms.extract(left, bits / 2, bits - bits / 2),
                _ => terms.resize(left, [8, 32, 64, 128][constant as usize % 4], signed),
            };
            let at = |symbol| Some(values[symbols.iter().position(|&each| each == symbol)?] & word::mask(terms.bits(symbol)));
            let value = terms.evaluate(term, at).unwrap();
            claims.insert(term, Ranges::from_unsigned(terms.bits(term), value, value.saturating_add(slack / 2 * constant)));
            pool.push(term);
        }
        let claims: Vec<_> = claims.into_iter().collect();
        let answer = integers::solve(&terms, &claims, &mut 0, 1 << 16, &crate::alarm::Alarm::default());
        prop_assert!(!matches!(answer, Some(Answer::Unsatisfiable)));
    }

    #[test]
    fn constraints_agree_with_enumeration(
        path in prop::collection::vec((comparison(expression()), any::<bool>()), 1..7),
        observed in expression(),
    ) {
        let (mut terms, mut constraints, symbols) = start();
        let observed_term = observed.term(&mut terms, &symbols);
        let (mut solver, mut solutions) = (Solver::default(), assignments());
        for (test, holds) in path {
            let condition = test.condition(&mut terms, &symbols);
            if let Some(decided) = constraints.decide(&terms, condition) {
                prop_assert!(solutions.iter().all(|at| (test.value(at) != 0) == decided));
            }
            let remaining: Vec<_> = solutions.iter().copied().filter(|at| (test.value(at) != 0) == holds).collect();
            let mut next = constraints.clone();
            let feasible = next.assume(&terms, condition, holds)
                && solver.check(&terms, &mut next, Effort::default()) != Feasibility::Infeasible;
            prop_assert_eq!(feasible, !remaining.is_empty());
            if feasible {
                (constraints, solutions) = (next, remaining);
                prop_assert_eq!(constraints.decide(&terms, condition), Some(holds));
                prop_assert!(solutions.contains(&symbols.map(|symbol| constraints.sample(symbol))));
                let range = constraints.range_of(&terms, observed_term);
                prop_assert!(solutions.iter().all(|at| range.contains(observed.value(at))));
            }
        }
        // What is left after the other symbols retire allows the first symbol the same values as before.
        constraints.retire(&terms, |symbol| symbol == symbols[0]);
        for value in 0..32 {
            let mut pinned = constraints.clone();
            let feasible = pinned.restrict(&terms, symbols[0], Ranges::constant(5, value))
                && solver.check(&terms, &mut pinned, Effort::default()) == Feasibility::Feasible;
            prop_assert_eq!(feasible, solutions.iter().any(|at| at[0] == value));
        }
    }
}

#[test]
fn chains_of_comparisons_need_no_sat_call() {
    let (mut terms, mut constraints, mut solver) = (Terms::default(), Constraints::default(), Solver::default());
    let keys: Vec<_> = (0..20).map(|_| constraints.fresh(&mut terms, Ranges::full(32))).collect();
    let mut order = |constraints: &mut Constraints, low, high| {
        let condition = terms.compare(Relation::SignedLess, low, high);
        constraints.assume(&terms, condition, true)
            && solver.check(&terms, constraints, Effort::default()) == Feasibility::Feasible
    };
    for pair in keys[..19].windows(2) {
        assert!(order(&mut constraints, pair[0], pair[1]));
    }
    assert!(order(&mut constraints, keys[4], keys[19]) && order(&mut constraints, keys[19], keys[5]));
    assert!(!order(&mut constraints, keys[18], keys[0]));
    assert_eq!(solver.calls, 0);
}

#[test]
fn an_element_of_a_list_lies_in_its_block_without_a_sat_call() {
    let (mut terms, mut constraints, mut solver) = (Terms::default(), Constraints::default(), Solver::default());
    let [index, length, size, each] =
        [1 << 60, 1 << 60, u128::MAX, 8].map(|most| constraints.fresh(&mut terms, Ranges::from_unsigned(64, 0, most)));
    let [offset, used] = [index, length].map(|count| terms.binary(BinaryOp::Mul, count, each));
    let end = terms.binary(BinaryOp::Add, offset, each);
    let steps = [(index, length, true), (size, used, false), (size, end, true)].map(|(left, right, holds)| {
        let condition = terms.compare(Relation::UnsignedLess, left, right);
        constraints.assume(&terms, condition, holds)
            && solver.check(&terms, &mut constraints, Effort::default()) == Feasibility::Feasible
    });
    assert_eq!((steps, solver.calls), ([true, true, false], 0));
}
