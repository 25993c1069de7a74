//! Language inclusion, decided bottom-up with antichains.
//!
//! For each state of the smaller automaton, the search collects the sets of states of the larger that accept one of
//! its trees. Only minimal sets matter: whatever fails with a set fails with its subsets too.

use super::bitset::{Antichain, BitSet};
use super::{Alphabet, Automata, Rule, StateId};

const MAX_WORK: u64 = 1 << 21;

impl Automata {
    /// Whether `large` accepts every tree that `small` accepts. Denies it where finding out would take very long.
    pub fn includes(&mut self, large: StateId, small: StateId, alphabet: &impl Alphabet) -> bool {
        if large == small {
            return true;
        }
        let has_label = |rule: &Rule| self.states[large].iter().any(|wide| admits(wide, rule, alphabet));
        if !self.states[small].iter().all(has_label) {
            return false;
        }
        if let Some(&known) = self.inclusions.get(&(large, small)) {
            return known;
        }
        let mut work = 0;
        let answer = self.search(large, small, alphabet, &mut work);
        self.work += work;
        self.inclusions.insert((large, small), answer);
        answer
    }

    fn search(&self, large: StateId, small: StateId, alphabet: &impl Alphabet, work: &mut u64) -> bool {
        let (large, small) = (Numbered::new(self, large), Numbered::new(self, small));
        *work += (8 * (large.rules.len() + small.rules.len()) + large.rules.len() * small.rules.len() / 2) as u64;
        if *work > MAX_WORK {
            return false;
        }
        let candidates: Vec<Vec<&NumberedRule>> = small
            .rules
            .iter()
            .map(|narrow| large.rules.iter().filter(|wide| admits(&wide.rule, &narrow.rule, alphabet)).collect())
            .collect();
        let mut accepting = vec![Antichain::default(); small.state_count];
        // When each state's antichain last grew, and when each rule last looked at its children.
        let mut grown = vec![0; small.state_count];
        let mut applied = vec![None; small.rules.len()];
        let mut clock = 0;
        loop {
            let start = clock;
            for ((narrow, candidates), applied) in small.rules.iter().zip(&candidates).zip(&mut applied) {
                if applied.is_some_and(|time| narrow.rule.children.iter().all(|&child| grown[child] <= time)) {
                    continue;
                }
                *applied = Some(clock);
                let sets: usize = narrow.rule.children.iter().map(|&child| accepting[child].iter().count()).sum();
                *work += ((4 + sets) * (4 + sets + candidates.len()) / 4) as u64;
                if *work > MAX_WORK {
                    return false;
                }
                for matching in matching_rules(narrow, candidates, &accepting).iter() {
                    let rules = candidates.iter().enumerate().filter(|&(index, _)| matching.contains(index));
                    let states = BitSet::of(large.state_count, rules.map(|(_, wide)| wide.state));
                    if states.is_empty() || (narrow.state == small.root && !states.contains(large.root)) {
                        return false;
                    }
                    if accepting[narrow.state].insert(states) {
                        clock += 1;
                        grown[narrow.state] = clock;
                    }
                }
            }
            if clock == start {
                return true;
            }
        }
    }
}

pub(super) fn admits<C>(wide: &Rule<C>, narrow: &Rule<C>, alphabet: &impl Alphabet) -> bool {
    wide.label == narrow.label || (narrow.children.is_empty() && alphabet.covers(wide.label, narrow.label))
}

/// The minimal sets of `candidates` that accept one tree of `narrow`. Going child by child keeps a wide rule from
/// costing the product of its children's antichains.
fn matching_rules(narrow: &NumberedRule, candidates: &[&NumberedRule], accepting: &[Antichain]) -> Antichain {
    let mut matching = Antichain::default();
    matching.insert(BitSet::of(candidates.len(), 0..candidates.len()));
    for (position, &child) in narrow.rule.children.iter().enumerate() {
        let mut remaining = Antichain::default();
        for states in accepting[child].iter() {
            let fits = |&index: &usize| states.contains(candidates[index].rule.children[position]);
            let fitting = BitSet::of(candidates.len(), (0..candidates.len()).filter(fits));
            for rules in matching.iter() {
                remaining.insert(rules.intersection(&fitting));
            }
        }
        matching = remaining;
    }
    matching
}

/// One automaton with its states numbered from zero.
struct Numbered {
    state_count: usize,
    root: usize,
    rules: Vec<NumberedRule>,
}

struct NumberedRule {
    state: usize,
    rule: Rule<usize>,
}

impl Numbered {
    fn new(automata: &Automata, root: StateId) -> Self {
        let states = automata.reachable(&[root]);
        let number = |state: &StateId| states.partition_point(|other| other < state);
        let mut rules = Vec::new();
        for (state, &id) in states.iter().enumerate() {
            rules.extend(automata.states[id].iter().map(|rule| NumberedRule { state, rule: rule.map(number) }));
        }
        Self { state_count: states.len(), root: number(&root), rules }
    }
}
