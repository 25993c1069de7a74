//! Guessing predicates from the relations that a state has and that capturing it would lose.
//!
//! A guess needs no justification: a node is marked only where the solver shows that it holds.

use super::predicate::Predicate;
use crate::forest::{KindId, NodeId, Role, Selector};
use crate::ir::{BinaryOp, Relation};
use crate::prover::bridge::measure::{self, Anchor, Measure};
use crate::prover::bridge::{Bridge, Snapshot};
use crate::semantics::State;
use crate::solver::{Constraints, Ranges, TermId, Terms, word};

/// A node with more unknown integers is an array, whose elements are not worth relating.
const MAX_MEASURES: usize = 16;

/// An integer of the state that is not constant.
struct Unknown {
    node: NodeId,
    kind: KindId,
    anchor: Option<Anchor>,
    measure: Measure,
    value: TermId,
    symbols: Vec<TermId>,
}

pub fn from_state(bridge: &mut Bridge, state: &mut State, snapshot: &Snapshot) -> Vec<Predicate> {
    let (unknowns, heap, mut predicates) = (unknowns(bridge, state, snapshot), &snapshot.heap, Vec::new());
    bridge.own_work += (unknowns.len().pow(2) * (10 + 10 * state.constraints.facts().len())) as u64;
    for (index, one) in unknowns.iter().enumerate() {
        for other in &unknowns[..index] {
            // The subject is a cell rather than a variable, and otherwise the same whichever comes first.
            let (first, second) = if one.anchor.is_none() { (one, other) } else { (other, one) };
            let follows_variable = heap.nodes[first.node].role != Role::Variable && first.node != second.node;
            if first.node != second.node && second.anchor.is_none() {
                continue;
            }
            let are_values = matches!((first.measure, second.measure), (Measure::Value(_), Measure::Value(_)));
            let mut scratch = Constraints::default();
            let terms = &mut bridge.machine.terms;
            let placeholders = [first, second].map(|side| {
                let values = Ranges::full(terms.bits(side.value));
                scratch.fresh(terms, values)
            });
            for formula in guesses(bridge, state, [first, second], placeholders, follows_variable && are_values) {
                let anchor = second.anchor.filter(|_| first.node != second.node);
                let predicate = Predicate {
                    subject: first.kind,
                    follows_variable,
                    first: first.measure,
                    second: second.measure,
                    anchor,
                    formula,
                    placeholders,
                };
                predicates.push(predicate);
            }
        }
    }
    predicates
}

/// Makes predicates of both outcomes of a test on one integer, unless intervals can hold them.
pub fn from_test(
    terms: &mut Terms,
    state: &State,
    (subject, selector): (KindId, Selector),
    value: TermId,
    test: TermId,
) -> Vec<Predicate> {
    let mut narrowed = state.constraints.clone();
    if terms.symbols(test)[..] != [value]
        || !narrowed.assume(terms, test, true)
        || narrowed.facts().len() <= state.constraints.facts().len()
    {
        return Vec::new();
    }
    let values = Ranges::full(terms.bits(value));
    let placeholder = Constraints::default().fresh(terms, values);
    let formula = terms.substitute(test, &[(value, placeholder)]);
    let (first, placeholders) = (Measure::Value(selector), [placeholder; 2]);
    let predicate = |formula| Predicate {
        subject,
        follows_variable: false,
        first,
        second: first,
        anchor: None,
        formula,
        placeholders,
    };
    [formula, terms.not(formula)].map(predicate).into()
}

fn unknowns(bridge: &mut Bridge, state: &mut State, Snapshot { heap, homes, .. }: &Snapshot) -> Vec<Unknown> {
    let mut unknowns = Vec::new();
    for (node, &home) in homes.enumerate() {
        let (anchor, measures) = (
            measure::anchor_at(&bridge.machine, state, home),
            measure::unknown_measures(&mut bridge.machine, state, home),
        );
        if measures.len() <= MAX_MEASURES && heap.nodes[node].role != Role::Dead {
            unknowns.extend(measures.into_iter().map(|(measure, value)| {
                let symbols = bridge.machine.terms.symbols(value).to_vec();
                Unknown { node, kind: heap.nodes[node].kind, anchor, measure, value, symbols }
            }));
        }
    }
    unknowns
}

/// The branch conditions on just these two, a linear equation between them, and their order if they are related.
fn guesses(
    bridge: &mut Bridge,
    state: &State,
    sides: [&Unknown; 2],
    placeholders: [TermId; 2],
    tested_only: bool,
) -> Vec<TermId> {
    let [x, y] = placeholders;
    let terms = &mut bridge.machine.terms;
    let shares = |symbols: &[TermId], side: &Unknown| side.symbols.iter().any(|symbol| symbols.contains(symbol));
    let mut related = shares(&sides[0].symbols, sides[1]);
    let mut guesses = Vec::new();
    for (fact, values) in state.constraints.facts() {
        let symbols = terms.symbols(*fact);
        if !sides.iter().all(|side| shares(&symbols, side)) {
            continue;
        }
        related = true;
        let is_exact = symbols.len() == 2
            && sides.iter().all(|side| symbols.contains(&side.value))
            && sides[0].value != sides[1].value;
        if let Some(holds) = values.as_constant().filter(|_| is_exact && values.bits() == 1) {
            let formula = terms.substitute(*fact, &[(sides[0].value, x), (sides[1].value, y)]);
            guesses.push(if holds == 1 { formula } else { terms.not(formula) });
        }
    }
    if tested_only || !related {
        return guesses;
    }
    if terms.bits(x) == terms.bits(y)
        && sides.iter().all(|side| matches!(side.measure, Measure::Value(_) | Measure::Offset(_)))
    {
        for relation in [Relation::SignedLess, Relation::SignedLessOrEqual] {
            guesses.extend([terms.compare(relation, x, y), terms.compare(relation, y, x)]);
        }
    }
    if sides[0].symbols == sides[1].symbols {
        let values = sides.map(|side| side.value);
        let mut equations = linear_equations(terms, &sides[0].symbols, values, [x, y]);
        equations.extend(linear_equations(terms, &sides[0].symbols, [values[1], values[0]], [y, x]));
        guesses.extend(equations.into_iter().find(|&equation| {
            let instance = bridge.machine.terms.substitute(equation, &[(x, values[0]), (y, values[1])]);
            bridge.proves(&state.constraints, instance)
        }));
    }
    guesses
}

/// `x == slope * y + rest` through two sample points, with `y` extended either way.
fn linear_equations(terms: &mut Terms, symbols: &[TermId], values: [TermId; 2], [x, y]: [TermId; 2]) -> Vec<TermId> {
    let mut sample = |point: u128| {
        let constants: Vec<_> =
            symbols.iter().map(|&symbol| (symbol, terms.constant(terms.bits(symbol), point))).collect();
        values.map(|value| {
            let constant = terms.substitute(value, &constants);
            word::to_signed(terms.as_constant(constant).unwrap_or(0), terms.bits(value))
        })
    };
    let ([x1, y1], [x2, y2]) = (sample(1), sample(2));
    let (rise, run, bits) = (x2.wrapping_sub(x1), y2.wrapping_sub(y1), terms.bits(x));
    if rise == 0 || rise.checked_rem(run) != Some(0) {
        return Vec::new();
    }
    let slope = rise / run;
    let equation = |signed: bool| {
        let resized = terms.resize(y, bits, signed);
        let scaled = terms.binary_with(BinaryOp::Mul, resized, slope as u128);
        let sum = terms.binary_with(BinaryOp::Add, scaled, x1.wrapping_sub(slope.wrapping_mul(y1)) as u128);
        terms.compare(Relation::Equal, x, sum)
    };
    [true, false].map(equation).to_vec()
}
