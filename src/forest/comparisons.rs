//! A leaf that says how some values compare. What the values are is the caller's to say.

use std::ops::{BitAnd, BitOr};

use super::{Forest, Label, Leaf};
use crate::automata::StateId;
use crate::id::id_type;

id_type!(OperandId);

/// A set of the three ways in which one value can compare with another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Outcomes(u8);

impl Outcomes {
    pub const NONE: Self = Self(0);
    pub const LESS: Self = Self(1);
    pub const EQUAL: Self = Self(2);
    pub const AT_MOST: Self = Self(3);
    pub const GREATER: Self = Self(4);
    pub const AT_LEAST: Self = Self(6);
    pub const ANY: Self = Self(7);

    pub fn implies(self, other: Self) -> bool {
        self & other == self
    }

    pub fn allows(self, other: Self) -> bool {
        self & other != Self::NONE
    }

    /// With the sides exchanged.
    pub fn converse(self) -> Self {
        Self(self.0 >> 2 | self.0 & 2 | (self.0 & 1) << 2)
    }

    /// How `a` can compare with `c`, if this is for `a` and `b`, and `next` for `b` and `c`.
    pub fn then(self, next: Self) -> Self {
        match (self, next) {
            (Self::NONE, _) | (_, Self::NONE) => Self::NONE,
            _ if self.allows(next.converse() & (Self::LESS | Self::GREATER)) => Self::ANY,
            _ => Self((self.0 | next.0) & !Self::EQUAL.0 | self.0 & next.0),
        }
    }

    pub fn symbol(self) -> &'static str {
        ["is not there with", "<", "==", "<=", ">", "!=", ">=", "?"][usize::from(self.0)]
    }
}

impl BitAnd for Outcomes {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Outcomes {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

pub type Comparison = (OperandId, OperandId, Outcomes);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Comparisons {
    /// The operands that have no value, such as the key behind a null pointer. Anything holds of them.
    absent: Vec<OperandId>,
    /// Sorted, each with the smaller id first.
    pairs: Vec<Comparison>,
}

impl Comparisons {
    pub fn new(mut absent: Vec<OperandId>, pairs: impl IntoIterator<Item = Comparison>) -> Self {
        let orient = |(a, b, outcomes): Comparison| if a < b { (a, b, outcomes) } else { (b, a, outcomes.converse()) };
        absent.sort_unstable();
        absent.dedup();
        let is_telling = |(a, b, outcomes): &Comparison| {
            *outcomes != Outcomes::ANY && [a, b].into_iter().all(|side| absent.binary_search(side).is_err())
        };
        let mut pairs: Vec<_> = pairs.into_iter().filter(is_telling).map(orient).collect();
        pairs.sort_unstable();
        pairs.dedup();
        Self { absent, pairs }
    }

    pub fn absent(&self) -> &[OperandId] {
        &self.absent
    }

    pub fn pairs(&self) -> &[Comparison] {
        &self.pairs
    }

    pub fn between(&self, a: OperandId, b: OperandId) -> Outcomes {
        match self.pairs.binary_search_by_key(&(a.min(b), a.max(b)), |pair| (pair.0, pair.1)) {
            Ok(index) if a > b => self.pairs[index].2.converse(),
            Ok(index) => self.pairs[index].2,
            Err(_) if self.absent.contains(&a) || self.absent.contains(&b) => Outcomes::NONE,
            Err(_) => Outcomes::ANY,
        }
    }

    /// Whether this holds wherever `narrow` does.
    pub fn covers(&self, narrow: &Self) -> bool {
        self.pairs.iter().all(|&(a, b, outcomes)| narrow.between(a, b).implies(outcomes))
            && self.absent.iter().all(|operand| narrow.absent.contains(operand))
    }

    /// The most that holds wherever either does.
    pub fn hull(&self, other: &Self) -> Self {
        let absent = self.absent.iter().copied().filter(|operand| other.absent.contains(operand)).collect();
        let pairs = self.pairs.iter().chain(&other.pairs);
        Self::new(absent, pairs.map(|&(a, b, _)| (a, b, self.between(a, b) | other.between(a, b))))
    }

    /// Whether it only says that some operands are absent, which the pointers beside it say as well.
    pub(super) fn is_vacuous(&self) -> bool {
        self.pairs.is_empty() && !self.absent.is_empty()
    }
}

impl Forest {
    pub(super) fn compares(&self, state: StateId) -> bool {
        matches!(**self.label(&self.rules(state)[0]), Label::Leaf(Leaf::Order(_)))
    }

    /// What holds of every leaf of a state at a selector of [`super::Space::Order`].
    pub fn comparisons(&self, state: StateId) -> Comparisons {
        let leaves = self.rules(state).iter().map(|rule| match &**self.label(rule) {
            Label::Leaf(Leaf::Order(comparisons)) => comparisons.clone(),
            other => unreachable!("{other:?} compares nothing"),
        });
        leaves.reduce(|all, more| all.hull(&more)).expect("a state has a rule")
    }
}
