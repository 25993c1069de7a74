//! The stored states, and the order in which they are explored.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::relevance::Relevance;
use super::trace::TraceId;
use super::varying::Varying;
use crate::forest::{BoxId, EntryId, HeapSet};
use crate::id::{IdVec, id_type};
use crate::ir::{FunctionId, Pc};
use crate::prover::bridge::Bridge;
use crate::prover::data::{CaseId, Growing, Lattice, Stored};
use crate::prover::proof::{ContextId, Invariant, Point};
use crate::prover::transfer::Run;

id_type! {
    /// One case of the data at one point.
    PlaceId
}
id_type! {
    /// A stored heap.
    VisitId
}

struct Place {
    point: Point,
    rank: Rank,
    /// The last instruction of its loop, if it is a loop head.
    end_of_loop: Option<Pc>,
    heaps: HeapSet,
    varying: Varying,
    /// Holds for all its heaps.
    data: Growing,
    visits: Vec<VisitId>,
}

pub struct Visit {
    place: PlaceId,
    entry: EntryId,
    pub trace: TraceId,
    /// The boxes that exploring it looked into.
    pub boxes_used: Vec<BoxId>,
    pub callees: Vec<ContextId>,
    /// The paths that have left its loop, and wait until that is stable.
    leaving: Vec<Traced>,
    is_waiting: bool,
}

/// A path, with the branches that were taken before those in its state.
pub type Traced = (Run, Option<TraceId>);

/// A place that has had so many heaps is *busy*: its next ones are likely to be replaced by larger ones too.
const HEAPS_OF_BUSY_PLACE: usize = 16;

/// What there is to do about a stored heap.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    /// To go on with the paths that have left its loop.
    Leave,
    Explore,
}

/// Later calls first, then earlier places: a loop is stable before the code after it starts. Within one place the
/// newest heap goes first, since it is likely to be the most general.
type Priority = (Option<ContextId>, Reverse<Rank>, Task, VisitId);

/// A point, as far as the order of exploration goes.
type Rank = SmallVec<[(Pc, FunctionId); 4]>;

#[derive(Default)]
pub struct Store {
    ids: FxHashMap<(Point, CaseId), PlaceId>,
    places: IdVec<PlaceId, Place>,
    pub visits: IdVec<VisitId, Visit>,
    waiting: BinaryHeap<Priority>,
}

impl Store {
    /// The place for some data, whose own is made to include it. If that grows, all its heaps are explored again.
    pub fn relate(
        &mut self,
        bridge: &mut Bridge,
        relevance: &Relevance,
        point: Point,
        data: &Stored,
        from: Option<VisitId>,
    ) -> PlaceId {
        let key = (point, data.case);
        let Some(&id) = self.ids.get(&key) else {
            let mut rank = key.0.control.frames.clone();
            let mut end_of_loop = None;
            if let Some((pc, function)) = rank.last_mut().filter(|_| !key.0.awaits_summary) {
                let flow = bridge.machine.flows.of(*function);
                end_of_loop = flow.is_loop_head(*pc).then(|| flow.end_of_loop(*pc));
                *pc = relevance.rank_of(&bridge.machine, *function, *pc);
            }
            if relevance.defers(&key.0) {
                rank[0].0 = Pc(u32::MAX);
            }
            let data = Growing::of(data.clone(), &mut bridge.own_work);
            let id = self.places.push(Place {
                point: key.0.clone(),
                rank,
                end_of_loop,
                heaps: HeapSet::default(),
                varying: Varying::default(),
                data,
                visits: Vec::new(),
            });
            self.ids.insert(key, id);
            return id;
        };
        // Every cycle has a step that does not lead to a later place.
        let source = from.map(|from| &self.places[self.visits[from].place].point);
        let widen = source.is_some_and(|source| {
            source.control.frames >= key.0.control.frames || source.context != key.0.context || source.awaits_summary
        });
        if self.places[id].data.join(data, widen, &mut bridge.own_work) {
            self.places[id].visits.clone().into_iter().for_each(|visit| self.schedule(visit));
        }
        id
    }

    pub fn heaps(&mut self, place: PlaceId) -> &mut HeapSet {
        &mut self.places[place].heaps
    }

    pub fn heaps_and_varying(&mut self, place: PlaceId) -> (&mut HeapSet, &mut Varying) {
        let Place { heaps, varying, .. } = &mut self.places[place];
        (heaps, varying)
    }

    pub fn add(&mut self, place: PlaceId, entry: EntryId, trace: TraceId) {
        let visit = self.visits.push(Visit {
            place,
            entry,
            trace,
            boxes_used: Vec::new(),
            callees: Vec::new(),
            leaving: Vec::new(),
            is_waiting: false,
        });
        self.places[place].visits.push(visit);
        self.schedule(visit);
    }

    pub fn schedule(&mut self, visit: VisitId) {
        if !std::mem::replace(&mut self.visits[visit].is_waiting, true) {
            let place = &self.places[self.visits[visit].place];
            self.waiting.push((place.point.context, Reverse(place.rank.clone()), Task::Explore, visit));
        }
    }

    /// Keeps a path that has left the busy loop of a stored heap, or else gives it back. If a later heap comes to stand for
    /// that one, or it is explored again, the code after the loop is never run for it. Where paths are dear, any loop
    /// counts as busy.
    pub fn postpone(&mut self, visit: VisitId, path: Traced, is_dear: bool) -> Option<Traced> {
        let Place { point, rank, end_of_loop, visits, .. } = &self.places[self.visits[visit].place];
        let (Some(end), Some(&(head, function))) = (*end_of_loop, point.control.frames.last()) else {
            return Some(path);
        };
        let own_frame = path.0.path.state.frames.get(rank.len() - 1);
        let is_busy = is_dear || visits.len() >= HEAPS_OF_BUSY_PLACE;
        if !is_busy || own_frame.is_some_and(|frame| (head..=end).contains(&frame.pc)) {
            return Some(path);
        }
        if self.visits[visit].leaving.is_empty() {
            let rank = rank[..rank.len() - 1].iter().copied().chain([(end, function)]).collect();
            self.waiting.push((point.context, Reverse(rank), Task::Leave, visit));
        }
        self.visits[visit].leaving.push(path);
        None
    }

    /// The next heap to explore, or else the paths that it has left waiting.
    pub fn next(&mut self) -> Option<(VisitId, Option<Vec<Traced>>)> {
        loop {
            let (.., task, id) = self.waiting.pop()?;
            let Visit { place, entry, leaving, is_waiting, .. } = &mut self.visits[id];
            let leaving = Some(std::mem::take(leaving)).filter(|_| task == Task::Leave);
            *is_waiting &= leaving.is_some();
            if self.places[*place].heaps.explore(*entry).is_some() {
                return Some((id, leaving));
            }
        }
    }

    /// False once a later heap stands for it.
    pub fn is_live(&self, id: VisitId) -> bool {
        self.places[self.visits[id].place].heaps.heap(self.visits[id].entry).is_some()
    }

    pub fn live_visits(&self) -> impl Iterator<Item = VisitId> {
        self.visits.ids().filter(|&id| self.is_live(id))
    }

    pub fn point(&self, id: VisitId) -> &Point {
        &self.places[self.visits[id].place].point
    }

    pub fn data(&self, id: VisitId) -> Stored {
        self.places[self.visits[id].place].data.stored()
    }

    pub fn invariant(&self, id: VisitId) -> Invariant {
        let Visit { place, entry, callees, .. } = &self.visits[id];
        let heap = self.places[*place].heaps.heap(*entry).expect("the visit is live").clone();
        Invariant { point: self.point(id).clone(), heap, data: self.data(id), callees: callees.clone() }
    }

    /// Restarts from each heap whose exploration relied on the content of one of the boxes. Says whether any did.
    pub fn restart(&mut self, enlarged: &[BoxId]) -> bool {
        let is_stale = |id: &VisitId| self.visits[*id].boxes_used.iter().any(|used| enlarged.contains(used));
        let stale: Vec<VisitId> = self.visits.ids().filter(is_stale).collect();
        for &visit in &stale {
            self.visits[visit].boxes_used.clear();
            self.schedule(visit);
        }
        !stale.is_empty()
    }
}
