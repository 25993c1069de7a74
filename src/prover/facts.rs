//! Facts that intervals cannot hold, such as `length <= capacity` or `flags & 4`, kept through abstraction as marks on nodes.
//!
//! Each predicate is about the nodes of one kind. Capturing a state marks the nodes of which the solver can show it,
//! and a marked node that becomes explicit has it assumed. A predicate may compare a cell with a variable. The marks
//! of summarised cells then stay valid only while the variable changes in their favour, or else they are erased.

use std::rc::Rc;

use super::domain::{Domain, Failure};
use super::measure::{Anchor, Measure, Reading};
use super::path::{Home, Path};
use crate::forest::{Aspect, Edge, Heap, KindId, Leaf, NodeId, Selector, Space};
use crate::id::{Id, IdVec, id_type};
use crate::semantics::{Intent, State};
use crate::solver::{Constraints, Effort, Feasibility, Ranges, TermId};

id_type!(PredicateId);

/// In a heap with this many nodes, a fact that needs another cell opened is dropped.
const MAX_OPENED: usize = 200;
const WORK_PER_PROOF: u64 = 300;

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

impl Predicates {
    pub fn add(&mut self, predicate: Predicate) {
        if !self.all.iter().any(|known| *known == predicate) {
            self.all.push(predicate);
        }
    }
}

impl Domain<'_> {
    /// Whether the constraints rule out that the condition fails.
    pub fn proves(&mut self, constraints: &Constraints, condition: TermId) -> bool {
        self.own_work += WORK_PER_PROOF;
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
            let predicate = Some(self.predicates.all[id]).filter(|predicate| predicate.follows_variable)?;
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
            let second = if predicate.follows_variable {
                value_of(&path.anchors, id).map_or(Reading::Absent, Reading::Is)
            } else {
                self.second(&mut path.state, home, &predicate)
            };
            match (first, second) {
                (Reading::Hidden(place), _) | (_, Reading::Hidden(place)) if path.summary.homes.len() < MAX_OPENED => {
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

    /// Marks the nodes of a heap that was just captured from the path. Neither side of a summarised call sees both all
    /// the cells and all the variables, so no fact about a variable crosses one.
    pub fn mark(
        &mut self,
        path: &mut Path,
        heap: &mut Heap,
        homes: &IdVec<NodeId, Home>,
        crosses_call: bool,
    ) -> Result<(), Failure> {
        let anchors = if crosses_call { Rc::default() } else { self.anchor_values(&mut path.state) };
        for id in self.predicates.active.clone() {
            let predicate = self.predicates.all[id];
            if predicate.follows_variable
                && !self.keeps_marks(path, heap, id, value_of(&anchors, id))
                && !self.forest.erase_marks(heap, selector(id))
            {
                self.predicates.abandoned.push(id);
                return Err(Failure::Restart);
            }
            for (node, &home) in homes.enumerate() {
                if heap.nodes[node].kind == predicate.subject {
                    let holds =
                        !(crosses_call && predicate.anchor.is_some()) && self.holds(&mut path.state, home, &predicate);
                    heap.nodes[node].add(Edge::plain(selector(id), self.forest.leaf(Leaf::Fact { holds })));
                }
            }
        }
        Ok(())
    }

    fn holds(&mut self, state: &mut State, home: Home, predicate: &Predicate) -> bool {
        let first = self.read(state, home, predicate.first).term();
        first.zip(self.second(state, home, predicate).term()).is_some_and(|values| {
            let fact = self.instance(predicate, values.into());
            self.proves(&state.constraints, fact)
        })
    }

    /// Whether the marks of summarised cells are still right now that their variable has the value `new`.
    fn keeps_marks(&mut self, path: &Path, heap: &Heap, id: PredicateId, new: Option<TermId>) -> bool {
        let values = value_of(&path.anchors, id).zip(new);
        values.is_some_and(|(old, new)| old == new)
            || !self.forest.may_have_fact(heap, selector(id))
            || values.is_some_and(|(old, new)| self.carries_over(path, id, old, new))
    }

    /// Whether all that had the fact with the variable's old value has it with the new one.
    fn carries_over(&mut self, path: &Path, id: PredicateId, old: TermId, new: TermId) -> bool {
        let (predicate, mut constraints) = (self.predicates.all[id], path.state.constraints.clone());
        let bits = self.machine.terms.bits(predicate.placeholders[0]);
        let any = constraints.fresh(&mut self.machine.terms, Ranges::full(bits));
        let (before, after) = (self.instance(&predicate, [any, old]), self.instance(&predicate, [any, new]));
        !constraints.assume(&self.machine.terms, before, true) || self.proves(&constraints, after)
    }
}

fn value_of(anchors: &[(PredicateId, TermId)], id: PredicateId) -> Option<TermId> {
    anchors.iter().find(|known| known.0 == id).map(|known| known.1)
}

/// The predicate that a selector for a fact stands for.
pub fn predicate_at(selector: Selector) -> PredicateId {
    PredicateId::from_index(selector.offset as usize)
}
