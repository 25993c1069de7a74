//! Recursion of any depth, by summarising calls.
//!
//! A recursive call is analysed once for each abstract heap that it can start with, apart from its callers. Each heap
//! that it can return with is then reunited with the surroundings of each of them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::domain::{Domain, Failure};
use super::kinds::{Block, Kind, Life};
use super::path::Path;
use super::points::{ContextId, Point, VisitId};
use super::search::{Means, Search};
use super::trace::TraceId;
use crate::forest::{Division, EntryId, Heap, HeapSet, KindId, NodeId, Role, Surroundings};
use crate::id::{Id, IdVec};
use crate::outcome::StopReason;

/// A block that is larger gets no stand-in.
const MAX_STAND_IN_BYTES: u64 = 1024;

#[derive(Default)]
pub struct Contexts {
    /// The heaps with which calls start, by the caller's stub and the callee.
    starts: FxHashMap<Point, (HeapSet, FxHashMap<EntryId, ContextId>)>,
    all: IdVec<ContextId, Context>,
}

#[derive(Default)]
struct Context {
    callers: Vec<Rc<Caller>>,
    /// Those that have been explored.
    exits: Vec<VisitId>,
}

struct Caller {
    /// Its last frame is at the call.
    point: Point,
    surroundings: Surroundings,
    trace: TraceId,
}

impl Search {
    /// The path has just entered the callee, and has these normalised heaps.
    pub(super) fn call(&mut self, means: &mut Means, mut path: Path, heaps: Vec<Heap>) -> Result<(), Failure> {
        if path.state.extras.exit_depth.is_some() {
            return Err(self.suspect(&mut path, Err(StopReason::DeepRecursion)));
        }
        means.domain.prepare_facts_for_call()?;
        let trace = self.close_trace(&mut path);
        let mut point = Point::of(&path.state, path.context);
        let start = Point {
            context: None,
            frames: point.frames[point.frames.len() - 2..].into(),
            extras: point.extras.clone(),
        };
        point.frames.pop();
        for heap in heaps {
            for (inner, surroundings) in divide(means.domain, heap)? {
                for inner in means.domain.forest.normalise(inner)? {
                    let context = self.context_for(means, &start, inner, trace);
                    let caller = Rc::new(Caller { point: point.clone(), surroundings: surroundings.clone(), trace });
                    let Context { callers, exits } = &mut self.contexts.all[context];
                    if !callers
                        .iter()
                        .any(|known| known.surroundings == caller.surroundings && known.point == caller.point)
                    {
                        callers.push(caller.clone());
                    }
                    // Also for a known caller: it is here again if a box that its continuation unfolded has grown.
                    exits.clone().into_iter().try_for_each(|exit| self.return_to(means, &caller, exit))?;
                }
            }
        }
        Ok(())
    }

    fn context_for(&mut self, means: &mut Means, start: &Point, heap: Heap, trace: TraceId) -> ContextId {
        let (heaps, contexts) = self.contexts.starts.entry(start.clone()).or_default();
        let entry = heaps.cover(&mut means.domain.forest, heap);
        *contexts.entry(entry).or_insert_with(|| {
            let context = self.contexts.all.push(Context::default());
            let point = self.store.point(Point { context: Some(context), ..start.clone() });
            let heap = heaps.heap(entry).expect("a cover is never retired").clone();
            let entry = self.store.points[point].1.insert(&mut means.domain.forest, heap, false);
            self.store.add(point, entry.expect("the point is new"), trace);
            context
        })
    }

    pub(super) fn return_to_all(&mut self, means: &mut Means, exit: VisitId) -> Result<(), Failure> {
        let context = self.store.points[self.store.visits[exit].point].0.context.expect("an exit has a context");
        let Context { callers, exits } = &mut self.contexts.all[context];
        if !exits.contains(&exit) {
            exits.push(exit);
        }
        callers.clone().iter().try_for_each(|caller| self.return_to(means, caller, exit))
    }

    fn return_to(&mut self, means: &mut Means, caller: &Caller, exit: VisitId) -> Result<(), Failure> {
        let domain = &mut *means.domain;
        let Some(heap) = self.store.heap(exit) else { return Ok(()) };
        let mut point = caller.point.clone();
        point.extras = self.store.points[self.store.visits[exit].point].0.extras.clone();
        point.extras.strayed |= caller.point.extras.strayed;
        point.frames.last_mut().expect("a caller has a frame").0.0 += 1;
        let mut paths = Vec::new();
        for mut heap in domain.forest.reunite(&caller.surroundings, heap, domain.machine.program.globals.len())? {
            let mut frames = frames_of(domain, &heap);
            let stub = frames.pop().expect("the stub is the last frame");
            let frame = *frames.last().expect("a caller has a frame");
            let edges = heap.nodes[stub].vacate();
            edges.into_iter().for_each(|edge| heap.nodes[frame].add(edge));
            age_dead_blocks(domain, &mut heap);
            paths.push(Path { trace: Some(caller.trace), arrived: true, ..domain.restore(&point, heap) });
        }
        self.fork(paths);
        Ok(())
    }
}

fn frames_of(domain: &Domain, heap: &Heap) -> Vec<NodeId> {
    let frames = heap
        .nodes
        .enumerate()
        .filter(|(_, node)| node.role != Role::Gone && matches!(*domain.kinds[node.kind], Kind::Frame(_)));
    frames.map(|(id, _)| id).collect()
}

fn divide(domain: &mut Domain, heap: Heap) -> Result<Vec<(Heap, Surroundings)>, Failure> {
    let globals = domain.machine.program.globals.len();
    let border = domain.kinds.intern(Kind::Border);
    let mut callers = frames_of(domain, &heap);
    let callee = callers.pop().expect("the callee has a frame");
    callers.extend(Some(NodeId::from_index(globals)).filter(|&node| heap.nodes[node].kind == border));
    let mut stand_ins: FxHashMap<KindId, KindId> = FxHashMap::default();
    for kind in domain.kinds.ids().filter(|kind| !domain.shared_kinds.contains(kind)) {
        match *domain.kinds[kind] {
            Kind::StandIn(_) => _ = stand_ins.insert(kind, kind),
            Kind::Block(Block { size: Some(1..=MAX_STAND_IN_BYTES), life: Life::Alive, .. }) => {
                stand_ins.insert(kind, domain.kinds.intern(Kind::StandIn(kind)));
            }
            _ => {}
        }
    }
    let division =
        Division { globals, callers: &callers, callee, border, stand_in: &|kind| stand_ins.get(&kind).copied() };
    Ok(domain.forest.divide(heap, &division)?)
}

/// Neither side of a call knows whether the other has allocated since a block died.
fn age_dead_blocks(domain: &mut Domain, heap: &mut Heap) {
    for node in heap.nodes.iter_mut() {
        if let Kind::Block(block @ Block { life: Life::JustDead, .. }) = &*domain.kinds[node.kind] {
            node.kind = domain.kinds.intern(Kind::Block(Block { life: Life::Dead, ..block.clone() }));
        }
    }
}
