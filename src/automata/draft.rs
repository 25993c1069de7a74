//! Automata under construction, and their way into the shared table.
//!
//! Storing a draft drops the states that accept nothing, merges bisimilar states, and gives each cycle a canonical
//! order, so that the same automaton built twice gets the same ids.

use super::{Automata, Rule, StateId};
use crate::id::{Id, IdVec, id_type};

id_type!(DraftId);

const WORK_PER_RULE: u64 = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Child {
    Stored(StateId),
    Draft(DraftId),
}

/// States whose rules may refer to each other in cycles.
pub type Draft = IdVec<DraftId, Vec<Rule<Child>>>;

impl Automata {
    /// Stores what `root` reaches. `None` if it accepts no tree.
    pub fn store(&mut self, mut draft: Draft, root: DraftId) -> Option<StateId> {
        self.work += WORK_PER_RULE * draft.iter().map(|rules| 1 + rules.len() as u64).sum::<u64>();
        trim(&mut draft);
        if draft[root].is_empty() {
            return None;
        }
        let mut stored: IdVec<DraftId, Option<StateId>> = vec![None; draft.len()].into();
        for component in Components::below(&draft, root) {
            self.store_component(&draft, &component, &mut stored);
        }
        stored[root]
    }

    fn store_component(&mut self, draft: &Draft, members: &[DraftId], stored: &mut IdVec<DraftId, Option<StateId>>) {
        let resolve = |child: &Child| match *child {
            Child::Draft(state) => stored[state].map_or_else(
                || Child::Draft(DraftId::from_index(members.binary_search(&state).expect("on the same cycle"))),
                Child::Stored,
            ),
            done => done,
        };
        let local: Vec<Vec<Rule<Child>>> =
            members.iter().map(|&member| draft[member].iter().map(|rule| rule.map(resolve)).collect()).collect();
        if !local[0].iter().any(|rule| draft_children(rule).next().is_some()) {
            stored[members[0]] = Some(self.state(placed(&local[0], StateId(0))));
            return;
        }
        let (classes, cycle) = minimise(&local);
        let first = match self.cycles.get(&cycle) {
            Some(&first) => first,
            None => {
                let first = self.states.next_id();
                for rules in &cycle {
                    self.push(placed(rules, first).into());
                }
                self.cycles.insert(cycle, first);
                first
            }
        };
        for (&member, class) in members.iter().zip(classes) {
            stored[member] = Some(StateId(first.0 + class.0));
        }
    }
}

/// The rules of a cycle whose states are stored from `first` on.
fn placed(rules: &[Rule<Child>], first: StateId) -> Vec<Rule> {
    let place = |child: &Child| match *child {
        Child::Stored(state) => state,
        Child::Draft(state) => StateId(first.0 + state.0),
    };
    let mut rules: Vec<Rule> = rules.iter().map(|rule| rule.map(place)).collect();
    rules.sort_unstable();
    rules
}

fn draft_children(rule: &Rule<Child>) -> impl Iterator<Item = DraftId> {
    rule.children.iter().filter_map(|child| match *child {
        Child::Draft(state) => Some(state),
        Child::Stored(_) => None,
    })
}

/// Removes every rule that is in no finite tree's run.
fn trim(draft: &mut Draft) {
    let mut productive: IdVec<DraftId, bool> = vec![false; draft.len()].into();
    let mut changed = true;
    while changed {
        changed = false;
        // Drafts are built from the root down, so this order needs the fewest passes.
        for (state, rules) in draft.enumerate().rev() {
            if !productive[state] && rules.iter().any(|rule| draft_children(rule).all(|child| productive[child])) {
                productive[state] = true;
                changed = true;
            }
        }
    }
    for rules in draft.iter_mut() {
        rules.retain(|rule| draft_children(rule).all(|child| productive[child]));
    }
}

/// Partition refinement. Classes are numbered by sorting their rules, which no numbering of the input can affect.
/// Gives each state's class and each class's rules.
fn minimise(states: &[Vec<Rule<Child>>]) -> (Vec<DraftId>, Vec<Vec<Rule<Child>>>) {
    let mut classes = vec![DraftId(0); states.len()];
    let mut count = 1;
    loop {
        let by_class = |child: &Child| match *child {
            Child::Draft(state) => Child::Draft(classes[state.index()]),
            stored => stored,
        };
        let describe = |(rules, &class): (&Vec<Rule<Child>>, &DraftId)| {
            let mut rules: Vec<_> = rules.iter().map(|rule| rule.map(by_class)).collect();
            rules.sort_unstable();
            rules.dedup();
            (class, rules)
        };
        let descriptions: Vec<_> = states.iter().zip(&classes).map(describe).collect();
        let mut distinct: Vec<_> = descriptions.iter().collect();
        distinct.sort_unstable();
        distinct.dedup();
        if distinct.len() == count {
            return (classes, distinct.into_iter().map(|(_, rules)| rules.clone()).collect());
        }
        count = distinct.len();
        classes = descriptions
            .iter()
            .map(|description| DraftId::from_index(distinct.partition_point(|&other| other < description)))
            .collect();
    }
}

/// Tarjan's search for strongly connected components.
struct Components<'a> {
    draft: &'a Draft,
    /// A state's place on the stack, or `usize::MAX` once its component is complete.
    depth: IdVec<DraftId, Option<usize>>,
    stack: Vec<DraftId>,
    complete: Vec<Vec<DraftId>>,
}

impl Components<'_> {
    /// Sorted components, children first.
    fn below(draft: &Draft, root: DraftId) -> Vec<Vec<DraftId>> {
        let depth = vec![None; draft.len()].into();
        let mut search = Components { draft, depth, stack: Vec::new(), complete: Vec::new() };
        search.visit(root);
        search.complete
    }

    fn visit(&mut self, state: DraftId) -> usize {
        if let Some(depth) = self.depth[state] {
            return depth;
        }
        let depth = self.stack.len();
        self.depth[state] = Some(depth);
        self.stack.push(state);
        let draft = self.draft;
        let children = draft[state].iter().flat_map(draft_children);
        let lowest = children.fold(depth, |lowest, child| lowest.min(self.visit(child)));
        if lowest < depth {
            return lowest;
        }
        let mut members = self.stack.split_off(depth);
        members.sort_unstable();
        for &member in &members {
            self.depth[member] = Some(usize::MAX);
        }
        self.complete.push(members);
        usize::MAX
    }
}
