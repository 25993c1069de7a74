//! The sizes of trees modulo a constant. No finite height tells a list of even length from one of odd length.

use rustc_hash::FxHashMap;

use super::Forest;
use crate::automata::{Rule, StateId};

/// Tells apart what groups of 2, 3, 4 and 6 cells leave over.
const MODULUS: u32 = 12;

/// A set of remainders, one bit each.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Remainders(u32);

impl Remainders {
    const ZERO: Self = Self(1);
    const ONE: Self = Self(2);

    /// Every sum of one from each set.
    fn plus(self, other: Self) -> Self {
        let sums = (0..MODULUS).filter(|shift| other.0 >> shift & 1 == 1).fold(0, |sums, shift| sums | self.0 << shift);
        Self((sums | sums >> MODULUS) & ((1 << MODULUS) - 1))
    }
}

/// By state, and then by the index of the rule.
type Sizes = FxHashMap<StateId, Vec<Remainders>>;

impl Forest {
    /// For each rule, how many cells hang together with the top of its trees and are of its kind. The children of the
    /// states must be among them.
    pub(super) fn tree_sizes(&mut self, states: &[StateId]) -> Sizes {
        let mut sizes: Sizes =
            states.iter().map(|&state| (state, vec![Remainders::default(); self.rules(state).len()])).collect();
        loop {
            let of_state = |state| self.rules(state).iter().map(|rule| self.rule_size(rule, &sizes)).collect();
            let grown: Sizes = states.iter().map(|&state| (state, of_state(state))).collect();
            self.work += 20 * grown.values().map(Vec::len).sum::<usize>() as u64;
            if grown == sizes {
                return sizes;
            }
            sizes = grown;
        }
    }

    fn rule_size(&self, rule: &Rule, sizes: &Sizes) -> Remainders {
        let kind = self.kind_at_top(rule);
        let of_child = |child: &StateId| {
            let counted = |(lower, &size)| if self.kind_at_top(lower) == kind { size } else { Remainders::ZERO };
            Remainders(self.rules(*child).iter().zip(&sizes[child]).map(counted).fold(0, |all, size| all | size.0))
        };
        rule.children.iter().map(of_child).fold(Remainders::ONE, Remainders::plus)
    }
}
