//! Refutes comparisons by transitivity, which is slow work for a SAT solver.

use rustc_hash::{FxHashMap, FxHashSet};

use super::constraints::Claim;
use super::terms::{Node, TermId, Terms};
use crate::ir::Relation;

/// Whether `suspect` closes a cycle of `≤` among the facts on which two terms must also differ.
pub fn is_contradictory(terms: &Terms, facts: &[&Claim], suspect: &Claim) -> bool {
    let Node::Compare(_, start, _) = terms.node(suspect.0) else { return false };
    [Relation::SignedLess, Relation::UnsignedLess].into_iter().any(|order| {
        let (mut at_most, mut different) = (Vec::new(), Vec::new());
        for (term, allowed) in facts {
            let Node::Compare(relation, left, right) = terms.node(*term) else { continue };
            match (relation, allowed.as_constant()) {
                (Relation::Equal, Some(1)) => at_most.extend([(left, right), (right, left)]),
                (Relation::Equal, Some(_)) => different.push((left, right)),
                (_, Some(1)) => {
                    at_most.extend((relation == order).then_some((left, right)));
                    different.push((left, right));
                }
                (_, Some(_)) if relation == order => at_most.push((right, left)),
                _ => {}
            }
        }
        let above = reachable(start, at_most.iter().copied());
        let below = reachable(start, at_most.iter().map(|&(low, high)| (high, low)));
        let equals_start = |term| above.contains(term) && below.contains(term);
        different.iter().any(|(left, right)| equals_start(left) && equals_start(right))
    })
}

fn reachable(start: TermId, edges: impl Iterator<Item = (TermId, TermId)>) -> FxHashSet<TermId> {
    let mut successors: FxHashMap<TermId, Vec<TermId>> = FxHashMap::default();
    for (from, to) in edges {
        successors.entry(from).or_default().push(to);
    }
    let (mut reached, mut waiting) = (FxHashSet::default(), vec![start]);
    while let Some(term) = waiting.pop() {
        if reached.insert(term) {
            waiting.extend(successors.get(&term).into_iter().flatten());
        }
    }
    reached
}
