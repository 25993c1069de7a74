//! Relations between two integers, such as `length <= capacity`, kept through abstraction as marks on nodes.
//!
//! Each predicate is about the nodes of one kind. Capturing a state marks the nodes of which the solver can show it,
//! and a marked node that becomes explicit has it assumed. A predicate may compare a cell with a variable. The marks
//! of summarised cells then stay valid only while the variable changes in their favour, or else it is given up.

use std::rc::Rc;

use super::domain::{Domain, Failure};
use super::measure::{Anchor, Measure, Reading};
use super::path::{Home, Path};
use crate::forest::{Aspect, Edge, Heap, KindId, Leaf, NodeId, Selector, Space};
use crate::id::{Id, IdVec, id_type};
use crate::semantics::{Intent, State};
use crate::solver::{Constraints, Effort, Feasibility, Ranges, TermId};

id_type!(PredicateId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Predicate {
    pub subject: KindId,
    /// Whether the subject can be inside a tree.
    pub is_summarised: bool,
    pub first: Measure,
    pub second: Measure,
    /// Whose the second measure is, if not the subject's.
    pub anchor: Option<Anchor>,
    /// A condition on `placeholders`, which stand for the two measures.
    pub formula: TermId,
    pub placeholders: [TermId; 2],
}

#[derive(Default)]
pub struct Predicates {
    pub all: IdVec<PredicateId, Predicate>,
    /// Those of `all` that the search uses. Empty at a precision without facts.
    pub active: Vec<PredicateId>,
    pub abandoned: Vec<PredicateId>,
}

pub fn selector(predicate: PredicateId) -> Selector {
    Selector { space: Space::Fact, offset: predicate.0.into(), bytes: 0, aspect: Aspect::Value }
}

impl Predicate {
    fn follows_variable(&self) -> bool {
        self.is_summarised && self.anchor.is_some()
    }
}

impl Domain<'_> {
    /// Whether the constraints rule out that the condition fails.
    pub fn proves(&mut self, constraints: &Constraints, condition: TermId) -> bool {
        constraints.decide(&self.machine.terms, condition).unwrap_or_else(|| {
            let mut otherwise = constraints.clone();
            !otherwise.assume(&self.machine.terms, condition, false) || !self.is_feasible(&mut otherwise)
        })
    }

    pub fn is_feasible(&mut self, constraints: &mut Constraints) -> bool {
        self.solver.check(&self.machine.terms, constraints, Effort::default()) != Feasibility::Infeasible
    }

    fn instance(&mut self, predicate: &Predicate, values: [TermId; 2]) -> TermId {
        let [first, second] = predicate.placeholders;
        self.machine.terms.substitute(predicate.formula, &[(first, values[0]), (second, values[1])])
    }

    fn second(&mut self, state: &mut State, home: Home, predicate: &Predicate) -> Reading {
        let home = predicate.anchor.map_or(Some(home), |anchor| anchor.home(state));
        home.map_or(Reading::Absent, |home| self.read(state, home, predicate.second))
    }

    /// The present values of the variables that summarised cells are compared with.
    pub fn anchor_values(&mut self, state: &mut State) -> Rc<[(PredicateId, TermId)]> {
        let active = self.predicates.active.clone();
        let value = |id: PredicateId| {
            let predicate = Some(self.predicates.all[id]).filter(Predicate::follows_variable)?;
            Some((id, self.second(state, Home::Nowhere, &predicate).term()?))
        };
        active.into_iter().filter_map(value).collect()
    }

    /// Assumes the facts of the nodes that have just become explicit. Gives the paths that remain, which may have to
    /// be settled further.
    pub fn settle(&mut self, mut path: Path) -> Result<Vec<Path>, Failure> {
        while let Some(&(home, id)) = path.facts.last() {
            let predicate = self.predicates.all[id];
            let first = self.read(&mut path.state, home, predicate.first);
            let second = if predicate.follows_variable() {
                path.anchors.iter().find(|known| known.0 == id).map_or(Reading::Absent, |known| Reading::Is(known.1))
            } else {
                self.second(&mut path.state, home, &predicate)
            };
            match (first, second) {
                (Reading::Hidden(place), _) | (_, Reading::Hidden(place)) => {
                    return self.open(path, place, Intent::Read);
                }
                (Reading::Is(first), Reading::Is(second)) => {
                    let fact = self.instance(&predicate, [first, second]);
                    if !path.state.constraints.assume(&self.machine.terms, fact, true) {
                        return Ok(Vec::new());
                    }
                }
                _ => {}
            }
            path.facts.pop();
        }
        Ok(vec![path])
    }

    /// Marks the nodes of a heap that was just captured from the path.
    pub fn mark(&mut self, path: &mut Path, heap: &mut Heap, homes: &IdVec<NodeId, Home>) -> Result<(), Failure> {
        for (id, new) in self.anchor_values(&mut path.state).iter().copied() {
            let old = path.anchors.iter().find(|known| known.0 == id).map(|known| known.1);
            if old != Some(new)
                && self.forest.may_have_fact(heap, selector(id))
                && !old.is_some_and(|old| self.carries_over(path, id, old, new))
            {
                return Err(self.abandon(|other| other == id));
            }
        }
        for id in self.predicates.active.clone() {
            let predicate = self.predicates.all[id];
            for (node, &home) in homes.enumerate() {
                if heap.nodes[node].kind != predicate.subject {
                    continue;
                }
                let first = self.read(&mut path.state, home, predicate.first).term();
                let holds = first.zip(self.second(&mut path.state, home, &predicate).term()).is_some_and(|values| {
                    let fact = self.instance(&predicate, values.into());
                    self.proves(&path.state.constraints, fact)
                });
                heap.nodes[node].add(Edge::plain(selector(id), self.forest.leaf(Leaf::Fact { holds })));
            }
        }
        Ok(())
    }

    /// Whether all that had the fact with the variable's old value has it with the new one.
    fn carries_over(&mut self, path: &Path, id: PredicateId, old: TermId, new: TermId) -> bool {
        let (predicate, mut constraints) = (self.predicates.all[id], path.state.constraints.clone());
        let bits = self.machine.terms.bits(predicate.placeholders[0]);
        let any = constraints.fresh(&mut self.machine.terms, Ranges::full(bits));
        let (before, after) = (self.instance(&predicate, [any, old]), self.instance(&predicate, [any, new]));
        !constraints.assume(&self.machine.terms, before, true) || self.proves(&constraints, after)
    }

    /// A summarised call cannot see all the nodes that a change of a variable bears on.
    pub fn prepare_facts_for_call(&mut self) -> Result<(), Failure> {
        let active = self.predicates.active.iter().copied();
        let anchored: Vec<_> = active.filter(|&id| self.predicates.all[id].anchor.is_some()).collect();
        if anchored.is_empty() { Ok(()) } else { Err(self.abandon(|id| anchored.contains(&id))) }
    }

    fn abandon(&mut self, is_unusable: impl Fn(PredicateId) -> bool) -> Failure {
        let Predicates { active, abandoned, .. } = &mut self.predicates;
        abandoned.extend(active.iter().copied().filter(|&id| is_unusable(id)));
        Failure::Restart
    }
}

/// The predicate that a selector for a fact stands for.
pub fn predicate_at(selector: Selector) -> PredicateId {
    PredicateId::from_index(selector.offset as usize)
}
