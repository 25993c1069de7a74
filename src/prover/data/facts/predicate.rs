//! A condition on one or two integers of a node.

use crate::forest::{Aspect, KindId, Selector, Space};
use crate::id::id_type;
use crate::prover::bridge::Home;
use crate::prover::bridge::measure::{self, Anchor, Measure, Reading};
use crate::semantics::{Machine, State};
use crate::solver::{TermId, Terms};

id_type!(PredicateId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Predicate {
    pub subject: KindId,
    /// Whether it compares a variable with a subject that can be inside a tree.
    pub follows_variable: bool,
    pub first: Measure,
    pub second: Measure,
    /// Whose the second measure is, if not the subject's.
    pub anchor: Option<Anchor>,
    /// A condition on `placeholders`, which stand for the two measures.
    pub formula: TermId,
    pub placeholders: [TermId; 2],
}

impl PredicateId {
    /// Where a node has its mark.
    pub fn selector(self) -> Selector {
        Selector { space: Space::Fact, offset: self.0.into(), bytes: 0, aspect: Aspect::Value }
    }

    pub fn at(selector: Selector) -> Self {
        Self(selector.offset as u32)
    }
}

impl Predicate {
    pub fn instance(&self, terms: &mut Terms, values: [TermId; 2]) -> TermId {
        terms.substitute(self.formula, &[(self.placeholders[0], values[0]), (self.placeholders[1], values[1])])
    }

    /// The places of its subject that it is about.
    pub fn own_places(&self) -> impl Iterator<Item = Selector> {
        let measures = [Some(self.first), self.anchor.is_none().then_some(self.second)];
        measures.into_iter().flatten().filter_map(|measure| match measure {
            Measure::Value(place) | Measure::Offset(place) | Measure::SizeBehind(place) => Some(place),
            Measure::OwnSize => None,
        })
    }

    pub fn read_second(&self, machine: &mut Machine, state: &mut State, home: Home) -> Reading {
        let home = self.anchor.map_or(Some(home), |anchor| anchor.home(state));
        home.map_or(Reading::Absent, |home| measure::read(machine, state, home, self.second))
    }
}
