//! Facts that intervals cannot hold, such as `length <= capacity` or `flags & 4`, kept through abstraction as marks on nodes.
//!
//! Each predicate is about the nodes of one kind. Capturing a state marks the nodes of which the solver can show it,
//! and a marked node that becomes explicit has it assumed. A predicate may compare a cell with a variable. The marks
//! of summarised cells then stay valid only while the variable changes in their favour, or else they are erased.

mod conjecture;
mod predicate;

use std::rc::Rc;

use self::predicate::Predicate;
pub use self::predicate::PredicateId;
use super::{Abstraction, Settled};
use crate::forest::{Edge, Heap, KindId, Leaf, Selector, Setback};
use crate::id::IdVec;
use crate::prover::bridge::measure::{self, Reading};
use crate::prover::bridge::{Bridge, Home, Path, Snapshot};
use crate::semantics::State;
use crate::solver::{Ranges, TermId};

/// In a heap with this many nodes, a fact that needs another cell opened is dropped.
const MAX_OPENED: usize = 200;
const MAX_PREDICATES: usize = 48;

#[derive(Default)]
pub struct Facts {
    all: IdVec<PredicateId, Predicate>,
    /// Those that the search uses. Others that are guessed meanwhile serve from the next search on.
    pub active: Vec<PredicateId>,
    abandoned: Vec<PredicateId>,
    /// Whether guessing is turned off.
    pub is_frozen: bool,
}

/// The values of the variables that the marks of summarised cells refer to.
pub type Anchors = Rc<[(PredicateId, TermId)]>;

impl Abstraction for Facts {
    type Known = Anchors;
    type Stored = ();

    /// Neither side of a summarised call sees both all the cells and all the variables, so no fact about a variable
    /// crosses one.
    fn capture(
        &mut self,
        bridge: &mut Bridge,
        path: &mut Path,
        old: &mut Anchors,
        snapshot: &mut Snapshot,
    ) -> Result<Option<()>, Setback> {
        if self.has_room() {
            conjecture::from_state(bridge, &mut path.state, snapshot).into_iter().for_each(|guess| self.add(guess));
        }
        let Snapshot { heap, homes, crosses_call, .. } = snapshot;
        let new = if *crosses_call { Rc::default() } else { self.restore(bridge, path, &()) };
        for &id in &self.active {
            let (predicate, values) = (&self.all[id], value_of(old, id).zip(value_of(&new, id)));
            if predicate.follows_variable
                && !keeps_marks(bridge, &path.state, heap, (id, predicate), values)
                && !bridge.forest.erase_marks(heap, id.selector())
            {
                self.abandoned.push(id);
                return Err(Setback::Reconsidered);
            }
            for (node, &home) in homes.enumerate() {
                // A half has kept its marks.
                if heap.nodes[node].kind == predicate.subject && home != Home::Nowhere {
                    let holds = !(*crosses_call && predicate.anchor.is_some())
                        && predicate.own_places().all(|place| bridge.forest.may_mark(predicate.subject, place))
                        && holds(bridge, &mut path.state, home, predicate);
                    heap.nodes[node].add(Edge::plain(id.selector(), bridge.forest.leaf(Leaf::Fact { holds })));
                }
            }
        }
        Ok(Some(()))
    }

    fn restore(&mut self, bridge: &mut Bridge, path: &mut Path, (): &()) -> Anchors {
        let value = |&id: &PredicateId| {
            let predicate = Some(&self.all[id]).filter(|predicate| predicate.follows_variable)?;
            Some((id, predicate.read_second(&mut bridge.machine, &mut path.state, Home::Nowhere).term()?))
        };
        self.active.iter().filter_map(value).collect()
    }

    /// Assumes the facts of the nodes that have become explicit.
    fn settle(&mut self, Bridge { machine, .. }: &mut Bridge, path: &mut Path, anchors: &mut Anchors) -> Settled {
        while let Some(&(home, mark)) = path.marks.last() {
            let (id, state) = (PredicateId::at(mark), &mut path.state);
            let predicate = &self.all[id];
            let first = measure::read(machine, state, home, predicate.first);
            let second = if predicate.follows_variable {
                value_of(anchors, id).map_or(Reading::Absent, Reading::Is)
            } else {
                predicate.read_second(machine, state, home)
            };
            match (first, second) {
                (Reading::Hidden(place), _) | (_, Reading::Hidden(place)) if path.summary.homes.len() < MAX_OPENED => {
                    return Settled::Needs(place);
                }
                (Reading::Is(first), Reading::Is(second)) => {
                    let fact = predicate.instance(&mut machine.terms, [first, second]);
                    if !state.constraints.assume(&machine.terms, fact, true) {
                        return Settled::Impossible;
                    }
                }
                _ => {}
            }
            path.marks.pop();
        }
        Settled::Done
    }
}

impl Facts {
    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// Takes up all predicates, for a search that begins.
    pub fn activate(&mut self) {
        self.active = self.all.ids().filter(|id| !self.abandoned.contains(id)).collect();
    }

    /// Guesses from a fork that depends on one place of a node.
    pub fn note_test(
        &mut self,
        bridge: &mut Bridge,
        state: &State,
        place: (KindId, Selector),
        value: TermId,
        test: TermId,
    ) {
        if self.has_room() {
            conjecture::from_test(&mut bridge.machine.terms, state, place, value, test)
                .into_iter()
                .for_each(|guess| self.add(guess));
        }
    }

    fn has_room(&self) -> bool {
        !self.is_frozen && self.all.len() < MAX_PREDICATES
    }

    fn add(&mut self, predicate: Predicate) {
        if !self.all.iter().any(|known| *known == predicate) {
            self.all.push(predicate);
        }
    }
}

fn holds(bridge: &mut Bridge, state: &mut State, home: Home, predicate: &Predicate) -> bool {
    let first = measure::read(&mut bridge.machine, state, home, predicate.first).term();
    first.zip(predicate.read_second(&mut bridge.machine, state, home).term()).is_some_and(|values| {
        let fact = predicate.instance(&mut bridge.machine.terms, values.into());
        bridge.proves(&state.constraints, fact)
    })
}

/// Whether the marks of summarised cells are still right now that their variable has gone from one value to another.
fn keeps_marks(
    bridge: &mut Bridge,
    state: &State,
    heap: &Heap,
    (id, predicate): (PredicateId, &Predicate),
    values: Option<(TermId, TermId)>,
) -> bool {
    values.is_some_and(|(old, new)| old == new)
        || !bridge.forest.may_have_fact(heap, id.selector())
        || values.is_some_and(|(old, new)| {
            let (terms, mut constraints) = (&mut bridge.machine.terms, state.constraints.clone());
            let any = constraints.fresh(terms, Ranges::full(terms.bits(predicate.placeholders[0])));
            let (before, after) = (predicate.instance(terms, [any, old]), predicate.instance(terms, [any, new]));
            !constraints.assume(terms, before, true) || bridge.proves(&constraints, after)
        })
}

fn value_of(anchors: &[(PredicateId, TermId)], id: PredicateId) -> Option<TermId> {
    anchors.iter().find(|known| known.0 == id).map(|known| known.1)
}
