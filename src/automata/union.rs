//! The union of two automata.

use super::inclusion::admits;
use super::{Alphabet, Automata, Rule, StateId};

impl Automata {
    /// Accepts exactly the trees of either, without the rules that another rule makes needless.
    pub fn union(&mut self, first: StateId, second: StateId, alphabet: &impl Alphabet) -> StateId {
        let mut rules = self.states[first].to_vec();
        for rule in self.states[second].clone().iter() {
            if !rules.iter().any(|known| self.subsumes(known, rule, alphabet)) {
                rules.retain(|known| !self.subsumes(rule, known, alphabet));
                rules.push(rule.clone());
            }
        }
        self.state(rules)
    }

    fn subsumes(&mut self, wide: &Rule, narrow: &Rule, alphabet: &impl Alphabet) -> bool {
        admits(wide, narrow, alphabet)
            && wide.children.iter().zip(&narrow.children).all(|(&large, &small)| self.includes(large, small, alphabet))
    }
}
