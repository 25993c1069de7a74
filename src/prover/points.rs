//! The places at which heaps are stored, and the order in which these are explored.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::domain::Domain;
use super::trace::TraceId;
use crate::forest::{BoxId, EntryId, Heap, HeapSet};
use crate::id::{IdVec, id_type};
use crate::ir::{FunctionId, Pc};
use crate::linear::{Hull, System};
use crate::semantics::{Extras, State};

id_type!(PointId);
id_type! {
    /// A recursive call with one abstract heap at its start.
    ContextId
}
id_type! {
    /// A stored heap.
    VisitId
}

/// All of a state that is not in its heap.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    pub context: Option<ContextId>,
    /// Outermost first.
    pub frames: SmallVec<[(Pc, FunctionId); 4]>,
    pub extras: Extras,
    /// Whether the last frame has just been entered, by a call that is to be summarised.
    pub awaits_summary: bool,
}

impl Point {
    pub fn of(state: &State, context: Option<ContextId>) -> Self {
        let frames = state.frames.iter().map(|frame| (frame.pc, frame.function)).collect();
        Self { context, frames, extras: state.extras.clone(), awaits_summary: false }
    }

    /// Whether a summarised call has returned here.
    pub fn is_exit(&self) -> bool {
        self.context.is_some() && self.frames.len() == 1
    }
}

pub struct Visit {
    pub point: PointId,
    entry: EntryId,
    pub trace: TraceId,
    /// The boxes that exploring it looked into.
    unfolded: Vec<BoxId>,
    is_waiting: bool,
}

/// Later calls first, then earlier places: a loop is stable before the code after it starts. Within one place the
/// newest heap goes first, since it is likely to be the most general.
type Priority = (Option<ContextId>, Reverse<Rank>, VisitId);

/// A place, as far as the order of exploration goes.
type Rank = SmallVec<[(Pc, FunctionId); 4]>;

#[derive(Default)]
pub struct Store {
    ids: FxHashMap<Point, PointId>,
    pub points: IdVec<PointId, (Point, HeapSet)>,
    ranks: IdVec<PointId, Rank>,
    pub visits: IdVec<VisitId, Visit>,
    hulls: FxHashMap<PointId, Hull>,
    waiting: BinaryHeap<Priority>,
}

impl Store {
    pub fn point(&mut self, point: Point, domain: &Domain) -> PointId {
        *self.ids.entry(point).or_insert_with_key(|point| {
            let mut rank = point.frames.clone();
            if let Some((pc, function)) = rank.last_mut().filter(|_| !point.awaits_summary) {
                *pc = domain.rank_of(*function, *pc);
            }
            self.ranks.push(rank);
            self.points.push((point.clone(), HeapSet::default()))
        })
    }

    pub fn add(&mut self, point: PointId, entry: EntryId, trace: TraceId) {
        let visit = self.visits.push(Visit { point, entry, trace, unfolded: Vec::new(), is_waiting: false });
        self.schedule(visit);
    }

    fn schedule(&mut self, visit: VisitId) {
        if !std::mem::replace(&mut self.visits[visit].is_waiting, true) {
            let point = &self.points[self.visits[visit].point].0;
            self.waiting.push((point.context, Reverse(self.ranks[self.visits[visit].point].clone()), visit));
        }
    }

    /// Makes the relations of a place include these. If they grow, all its heaps are explored again.
    pub fn relate(&mut self, point: PointId, relations: System, from: Option<VisitId>, work: &mut u64) {
        // Every cycle has a step that does not lead to a later place.
        let widen = from.is_some_and(|from| {
            self.points[self.visits[from].point].0.frames >= self.points[point].0.frames
                || self.points[self.visits[from].point].0.context.is_some()
        });
        let Some(hull) = self.hulls.get_mut(&point) else {
            self.hulls.insert(point, Hull::new(relations));
            return;
        };
        if hull.include(&relations, widen, work) {
            for visit in self.visits.ids() {
                if self.visits[visit].point == point {
                    self.schedule(visit);
                }
            }
        }
    }

    pub fn relations(&self, point: PointId) -> System {
        self.hulls.get(&point).map(Hull::system).cloned().unwrap_or_default()
    }

    /// The next heap to explore.
    pub fn next(&mut self) -> Option<(VisitId, Heap)> {
        loop {
            let (.., id) = self.waiting.pop()?;
            self.visits[id].is_waiting = false;
            let Visit { point, entry, .. } = self.visits[id];
            if let Some(heap) = self.points[point].1.explore(entry) {
                return Some((id, heap.clone()));
            }
        }
    }

    /// The heap of a visit, unless a later one stands for it.
    pub fn heap(&self, id: VisitId) -> Option<&Heap> {
        self.points[self.visits[id].point].1.heap(self.visits[id].entry)
    }

    pub fn note_unfolded(&mut self, visit: VisitId, boxes: Vec<BoxId>) {
        self.visits[visit].unfolded = boxes;
    }

    /// Restarts from each heap whose exploration relied on the content of one of the boxes. Says whether any did.
    pub fn restart(&mut self, enlarged: &[BoxId]) -> bool {
        let is_stale = |id: &VisitId| self.visits[*id].unfolded.iter().any(|unfolded| enlarged.contains(unfolded));
        let stale: Vec<VisitId> = self.visits.ids().filter(is_stale).collect();
        for &visit in &stale {
            self.visits[visit].unfolded.clear();
            self.schedule(visit);
        }
        !stale.is_empty()
    }
}
