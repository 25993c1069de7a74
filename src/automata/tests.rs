//! The automata's laws, checked against enumeration.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::id::Id;

/// The number of children of each label.
const ARITY: [usize; 4] = [0, 0, 1, 2];
const STATES: usize = 3;

struct Plain;

impl Alphabet for Plain {
    fn covers(&self, _: LabelId, _: LabelId) -> bool {
        false
    }
}

/// A list of rules for each state. The first state is the root.
type Table = Vec<Vec<Rule<usize>>>;

fn tables() -> impl Strategy<Value = Table> {
    let rule = (0..ARITY.len(), [0..STATES, 0..STATES]).prop_map(|(label, children)| Rule {
        label: LabelId::from_index(label),
        children: children[..ARITY[label]].into(),
    });
    prop::collection::vec(prop::collection::vec(rule, 1..5), STATES)
}

fn store(automata: &mut Automata, table: &Table, root: usize) -> Option<StateId> {
    let child = |&state: &usize| Child::Draft(DraftId::from_index(state));
    let draft = table.iter().map(|rules| rules.iter().map(|rule| rule.map(child)).collect()).collect();
    automata.store(draft, DraftId::from_index(root))
}

fn table_of(automata: &Automata, root: StateId) -> Table {
    let mut states = automata.reachable(&[root]);
    states.sort_by_key(|&state| state != root);
    let number = |state: &StateId| states.iter().position(|other| other == state).unwrap();
    states.iter().map(|&state| automata.rules(state).iter().map(|rule| rule.map(number)).collect()).collect()
}

/// Enumerates all trees, keeping one for each way in which the tables' states accept it.
/// Gives, for each of these trees, which of the tables accept it.
fn verdicts(tables: &[&Table]) -> BTreeSet<Vec<bool>> {
    let mut trees: BTreeSet<Vec<Vec<bool>>> = BTreeSet::new();
    loop {
        let known: Vec<_> = trees.iter().cloned().collect();
        for (label, &arity) in ARITY.iter().enumerate() {
            for choice in 0..known.len().pow(arity as u32) {
                let subtree = |position: usize| &known[choice / known.len().pow(position as u32) % known.len()];
                let accepts = |table: usize, rule: &Rule<usize>| {
                    rule.label.index() == label
                        && rule.children.iter().enumerate().all(|(position, &child)| subtree(position)[table][child])
                };
                let run = |(index, table): (usize, &&Table)| {
                    table.iter().map(|rules| rules.iter().any(|rule| accepts(index, rule))).collect()
                };
                trees.insert(tables.iter().enumerate().map(run).collect());
            }
        }
        if trees.len() == known.len() {
            return trees.iter().map(|runs| runs.iter().map(|states| states[0]).collect()).collect();
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn storing_keeps_the_language(table in tables()) {
        let mut automata = Automata::default();
        match store(&mut automata, &table, 0) {
            Some(state) => prop_assert!(verdicts(&[&table, &table_of(&automata, state)]).iter().all(|by| by[0] == by[1])),
            None => prop_assert!(verdicts(&[&table]).iter().all(|by| !by[0])),
        }
    }

    #[test]
    fn renumbering_states_gives_the_same_id(table in tables()) {
        let mut automata = Automata::default();
        let mirrored: Table =
            table.iter().rev().map(|rules| rules.iter().map(|rule| rule.map(|state| STATES - 1 - state)).collect()).collect();
        prop_assert_eq!(store(&mut automata, &table, 0), store(&mut automata, &mirrored, STATES - 1));
    }

    #[test]
    fn inclusion_agrees_with_enumeration(small in tables(), extra in tables(), dropped in 0..STATES) {
        // Sharing most rules makes both answers common.
        let mut large: Table = small.iter().zip(extra).map(|(rules, more)| [&rules[..], &more[..1]].concat()).collect();
        large[dropped].remove(0);
        let mut automata = Automata::default();
        if let (Some(narrow), Some(wide)) = (store(&mut automata, &small, 0), store(&mut automata, &large, 0)) {
            let expected = verdicts(&[&small, &large]).iter().all(|by| !by[0] || by[1]);
            prop_assert_eq!(automata.includes(wide, narrow, &Plain), expected);
        }
    }

    #[test]
    fn union_accepts_the_trees_of_either(first in tables(), second in tables()) {
        let mut automata = Automata::default();
        if let (Some(one), Some(other)) = (store(&mut automata, &first, 0), store(&mut automata, &second, 0)) {
            let union = automata.union(one, other, &Plain);
            let union = table_of(&automata, union);
            prop_assert!(verdicts(&[&first, &second, &union]).iter().all(|by| by[2] == (by[0] || by[1])));
        }
    }
}
