//! The integers of a path as points, and what its constraints say of their order.

use super::network::{Existence, Network, Point};
use crate::forest::Outcomes;
use crate::ir::Relation;
use crate::prover::bridge::Bridge;
use crate::solver::{Constraints, Node, Ranges, TermId, Terms};

/// A term, read as a whole number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Number {
    term: TermId,
    is_signed: bool,
}

impl Number {
    /// Without the extensions that leave its value as it is.
    pub fn new(terms: &Terms, term: TermId, is_signed: bool) -> Self {
        match terms.node(term) {
            Node::Extend { of, signed } if is_signed || !signed => Self::new(terms, of, signed),
            _ => Self { term, is_signed },
        }
    }

    pub fn is_constant(self, terms: &Terms) -> bool {
        terms.as_constant(self.term).is_some()
    }

    fn bounds(self, terms: &Terms, constraints: &Constraints) -> Option<Bounds> {
        let values = constraints.range_of(terms, self.term);
        if self.is_signed {
            return values.signed_bounds();
        }
        let (low, high) = values.unsigned_bounds()?;
        Some((low.try_into().ok()?, high.try_into().ok()?))
    }
}

type Bounds = (i128, i128);

#[derive(Clone, Default)]
pub struct Numbers {
    pub network: Network,
    points: Vec<(Number, Point, Option<Bounds>)>,
    /// The facts of the constraints that have been read.
    read: Vec<(TermId, Ranges)>,
}

impl Numbers {
    pub fn find(&self, number: Number) -> Option<Point> {
        self.points.iter().find(|known| known.0 == number).map(|known| known.1)
    }

    pub fn point(&mut self, bridge: &mut Bridge, constraints: &Constraints, number: Number) -> Option<Point> {
        self.find(number).or_else(|| {
            let point = self.network.add(Existence::Certain)?;
            self.points.push((number, point, None));
            self.compare_bounds(&bridge.machine.terms, constraints, self.points.len() - 1);
            self.compare_with_summands(bridge, constraints, number, point);
            Some(point)
        })
    }

    /// Takes in what has been assumed since the last call.
    pub fn catch_up(&mut self, bridge: &mut Bridge, constraints: &Constraints) {
        for fact in constraints.facts() {
            if !self.read.contains(fact) {
                self.read.push(fact.clone());
                self.read_fact(bridge, constraints, fact);
            }
        }
        (0..self.points.len()).for_each(|index| self.compare_bounds(&bridge.machine.terms, constraints, index));
        bridge.own_work += std::mem::take(&mut self.network.work) + self.points.len() as u64;
    }

    fn compare_bounds(&mut self, terms: &Terms, constraints: &Constraints, index: usize) {
        let (number, point, old) = self.points[index];
        let Some((low, high)) = number.bounds(terms, constraints).filter(|&new| Some(new) != old) else { return };
        self.points[index].2 = Some((low, high));
        for &(_, other, bounds) in &self.points {
            let Some((other_low, other_high)) = bounds else { continue };
            let possible = [
                (Outcomes::LESS, low < other_high),
                (Outcomes::EQUAL, low <= other_high && other_low <= high),
                (Outcomes::GREATER, high > other_low),
            ];
            self.network.constrain(point, other, union(possible));
        }
    }

    /// For keys such as `last + 1`.
    fn compare_with_summands(&mut self, bridge: &mut Bridge, constraints: &Constraints, sum: Number, point: Point) {
        use crate::ir::BinaryOp::{Add, Sub};
        let Node::Binary(Add | Sub, left, right) = bridge.machine.terms.node(sum.term) else { return };
        for part in [left, right] {
            let terms = &mut bridge.machine.terms;
            if terms.as_constant(part).is_some() || !terms.is_symbol(terms.core(part)) {
                continue;
            }
            let (number, less) = (Number::new(terms, part, sum.is_signed), less_than(sum.is_signed));
            let tests = [
                (Outcomes::LESS, terms.compare(less, sum.term, part)),
                (Outcomes::EQUAL, terms.compare(Relation::Equal, sum.term, part)),
                (Outcomes::GREATER, terms.compare(less, part, sum.term)),
            ];
            let possible = tests.map(|(outcome, test)| {
                let fails = bridge.machine.terms.not(test);
                (outcome, !bridge.proves(constraints, fails))
            });
            if let Some(other) = self.point(bridge, constraints, number) {
                self.network.constrain(point, other, union(possible));
            }
        }
    }

    /// Tries each outcome of each comparison inside a fact, which may be as in `(a > b) - (a < b) >= 0`.
    fn read_fact(&mut self, bridge: &mut Bridge, constraints: &Constraints, (fact, allowed): &(TermId, Ranges)) {
        let terms = &bridge.machine.terms;
        let comparison = |term| match terms.node(term) {
            Node::Compare(relation, left, right) => Some((term, relation, left, right)),
            _ => None,
        };
        let inside: Vec<_> = terms.subterms([*fact]).into_iter().filter_map(comparison).collect();
        for (&(_, relation, left, right), is_signed) in inside.iter().flat_map(|it| [(it, true), (it, false)]) {
            if relation != Relation::Equal && relation != less_than(is_signed) {
                continue;
            }
            let terms = &mut bridge.machine.terms;
            let possible = [Outcomes::LESS, Outcomes::EQUAL, Outcomes::GREATER].map(|outcome| {
                let decided = |&(term, relation, a, b): &(TermId, Relation, TermId, TermId)| {
                    let holds = match relation {
                        _ if (a, b) != (left, right) && (b, a) != (left, right) => return None,
                        Relation::Equal => outcome == Outcomes::EQUAL,
                        _ if relation != less_than(is_signed) => return None,
                        _ => outcome == if a == left { Outcomes::LESS } else { Outcomes::GREATER },
                    };
                    Some((term, terms.constant(1, holds.into())))
                };
                let replacements: Vec<_> = inside.iter().filter_map(decided).collect();
                let value = terms.substitute(*fact, &replacements);
                (outcome, !constraints.range_of(terms, value).intersect(allowed).is_empty())
            });
            let sides = [left, right].map(|side| Number::new(terms, side, is_signed));
            if union(possible) != Outcomes::ANY
                && let [Some(a), Some(b)] = sides.map(|side| self.point(bridge, constraints, side))
            {
                self.network.constrain(a, b, union(possible));
            }
        }
    }
}

fn less_than(is_signed: bool) -> Relation {
    if is_signed { Relation::SignedLess } else { Relation::UnsignedLess }
}

fn union(possible: [(Outcomes, bool); 3]) -> Outcomes {
    possible.into_iter().filter(|it| it.1).fold(Outcomes::NONE, |all, it| all | it.0)
}
