//! Summarising calls, for recursion of any depth and so that nested loops in different functions do not multiply.
//!
//! Such a call is analysed once for each abstract heap that it can start with, apart from its callers. Each heap
//! that it can return with is then reunited with the surroundings of each of them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::capture::DeadPointers;
use super::domain::{Domain, Failure};
use super::kinds::{Block, Kind, Kinds, Life};
use super::path::Path;
use super::points::{ContextId, Point, Visit, VisitId};
use super::search::{Means, Search};
use super::trace::TraceId;
use crate::forest::{Division, EntryId, Forest, Heap, HeapSet, KindId, NodeId, Role, Surroundings};
use crate::id::{Id, IdVec};
use crate::ir::{FunctionId, GlobalId, Program};
use crate::semantics::State;

/// A function is costly once this many heaps have been stored during its calls.
const COSTLY: usize = 24;
/// A block that is larger gets no stand-in.
const MAX_STAND_IN_BYTES: u64 = 1024;

#[derive(Default)]
pub struct Contexts {
    /// The heaps with which calls start, by the caller's stub and the callee.
    starts: FxHashMap<Point, (HeapSet, FxHashMap<EntryId, ContextId>)>,
    all: IdVec<ContextId, Context>,
    /// How many heaps have been stored during calls of each function.
    pub costs: FxHashMap<FunctionId, usize>,
    /// By the callee and the exit handlers that it may come to run.
    unnamed_globals: FxHashMap<Vec<FunctionId>, Rc<[GlobalId]>>,
}

impl Contexts {
    fn unnamed_globals(
        &mut self,
        program: &Program,
        callee: FunctionId,
        exit_handlers: &[FunctionId],
    ) -> Rc<[GlobalId]> {
        let find = |functions: &Vec<FunctionId>| {
            let named = program.globals_named_by(functions.iter().copied());
            program.globals.ids().filter(|global| named.as_ref().is_some_and(|named| !named.contains(global))).collect()
        };
        self.unnamed_globals.entry([&[callee], exit_handlers].concat()).or_insert_with_key(find).clone()
    }
}

struct Context {
    /// The trace of its first caller, which all traces within it continue.
    start: TraceId,
    callers: Vec<Rc<Caller>>,
    /// Those that have been explored.
    exits: Vec<VisitId>,
}

struct Caller {
    /// Its last frame is at the call.
    point: Point,
    surroundings: Surroundings,
    trace: TraceId,
    visit: VisitId,
}

impl Search {
    /// Whether the call that the path has just entered is analysed apart from its callers.
    pub(super) fn summarises(&mut self, domain: &mut Domain, path: &mut Path) -> bool {
        let State { frames, extras, .. } = &path.state;
        let callee = frames.last().expect("the callee has a frame").function;
        if frames.iter().filter(|frame| frame.function == callee).count() > self.tactics.inlined_calls {
            return true;
        }
        let is_costly = self.contexts.costs.get(&callee).is_some_and(|&cost| cost >= COSTLY);
        if !(self.tactics.summarise_costly_calls && is_costly && frames.len() > 1 && extras.exit_depth.is_none()) {
            return false;
        }
        // A callee that has the whole heap to work on gains nothing, and would start afresh for each version of it.
        let unnamed_globals = self.contexts.unnamed_globals(domain.machine.program, callee, &extras.exit_handlers);
        let (heap, _) = domain.capture(path, DeadPointers::Clear);
        let gains =
            at_division(domain, heap, &unnamed_globals, |forest, heap, at| forest.leaves_blocks_outside(&heap, at));
        self.summarised_costly_calls |= gains;
        gains
    }

    /// Starts the call that a stored heap has just entered, unless it has been analysed, and returns from it.
    pub(super) fn call(&mut self, means: &mut Means, visit: VisitId, heap: Heap) -> Result<(), Failure> {
        let Visit { point, trace, .. } = self.store.visits[visit];
        let mut point = Point { awaits_summary: false, ..self.store.points[point].0.clone() };
        let start = Point { context: None, frames: point.frames[point.frames.len() - 2..].into(), ..point.clone() };
        let (_, callee) = point.frames.pop().expect("the callee has a frame");
        let unnamed_globals =
            self.contexts.unnamed_globals(means.domain.machine.program, callee, &point.extras.exit_handlers);
        for (inner, surroundings) in at_division(means.domain, heap, &unnamed_globals, Forest::divide)? {
            for inner in means.domain.forest.normalise(inner)? {
                let context = self.context_for(means, &start, inner, trace);
                let caller = Rc::new(Caller { point: point.clone(), surroundings: surroundings.clone(), trace, visit });
                let Context { callers, exits, .. } = &mut self.contexts.all[context];
                // A known caller is here again if a box that its continuation unfolded has grown.
                if !callers.iter().any(|known| known.visit == visit && known.surroundings == surroundings) {
                    callers.push(caller.clone());
                }
                exits.clone().into_iter().try_for_each(|exit| self.return_to(means, &caller, exit))?;
            }
        }
        Ok(())
    }

    fn context_for(&mut self, means: &mut Means, start: &Point, heap: Heap, trace: TraceId) -> ContextId {
        let (heaps, contexts) = self.contexts.starts.entry(start.clone()).or_default();
        let entry = means.domain.cover(heaps, heap);
        *contexts.entry(entry).or_insert_with(|| {
            let context = self.contexts.all.push(Context { start: trace, callers: Vec::new(), exits: Vec::new() });
            let point = self.store.point(Point { context: Some(context), ..start.clone() }, means.domain);
            let heap = heaps.heap(entry).expect("a cover is never retired").clone();
            let entry = means.domain.insert(&mut self.store.points[point].1, heap, false);
            self.store.add(point, entry.expect("the point is new"), trace);
            context
        })
    }

    pub(super) fn return_to_all(&mut self, means: &mut Means, exit: VisitId) -> Result<(), Failure> {
        let context = self.store.points[self.store.visits[exit].point].0.context.expect("an exit has a context");
        let Context { callers, exits, .. } = &mut self.contexts.all[context];
        callers.retain(|caller| self.store.heap(caller.visit).is_some());
        if !exits.contains(&exit) {
            exits.push(exit);
        }
        callers.clone().iter().try_for_each(|caller| self.return_to(means, caller, exit))
    }

    fn return_to(&mut self, means: &mut Means, caller: &Caller, exit: VisitId) -> Result<(), Failure> {
        let domain = &mut *means.domain;
        let Some(heap) = self.store.heap(exit) else { return Ok(()) };
        let mut point = caller.point.clone();
        let Point { context, extras, .. } = &self.store.points[self.store.visits[exit].point].0;
        let start = self.contexts.all[context.expect("an exit has a context")].start;
        let trace = Some(self.traces.extend_by_call(caller.trace, start, self.store.visits[exit].trace));
        point.extras = extras.clone();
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
            paths.push(Path {
                trace,
                arrived: true,
                relations: self.tactics.relations(Default::default),
                ..domain.restore(&point, heap)
            });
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

/// Applies an operation to a heap whose last frame is a callee's.
fn at_division<T>(
    domain: &mut Domain,
    heap: Heap,
    unnamed_globals: &[GlobalId],
    operation: fn(&mut Forest, Heap, &Division) -> T,
) -> T {
    let globals = domain.machine.program.globals.len();
    let border = domain.kinds.intern(Kind::Border);
    let mut callers = frames_of(domain, &heap);
    let callee = callers.pop().expect("the callee has a frame");
    callers.extend(Some(NodeId::from_index(globals)).filter(|&node| heap.nodes[node].kind == border));
    let unnamed =
        unnamed_globals.iter().filter(|global| !domain.leaf_globals.contains(global)).map(|global| NodeId(global.0));
    let unnamed_globals: Vec<_> =
        unnamed.filter_map(|node| Some((node, stand_in(&mut domain.kinds, heap.nodes[node].kind)?))).collect();
    let unshared = domain.kinds.ids().filter(|kind| !domain.shared_kinds.contains(kind));
    let stand_ins: FxHashMap<KindId, KindId> =
        unshared.filter_map(|kind| Some((kind, stand_in(&mut domain.kinds, kind)?))).collect();
    let stand_in = &|kind| stand_ins.get(&kind).copied();
    let division = Division { globals, unnamed_globals: &unnamed_globals, callers: &callers, callee, border, stand_in };
    operation(&mut domain.forest, heap, &division)
}

fn stand_in(kinds: &mut Kinds, kind: KindId) -> Option<KindId> {
    match *kinds[kind] {
        Kind::StandIn(_) => Some(kind),
        Kind::Block(Block { size: Some(1..=MAX_STAND_IN_BYTES), life: Life::Alive, .. }) => {
            Some(kinds.intern(Kind::StandIn(kind)))
        }
        _ => None,
    }
}

/// Neither side of a call knows whether the other has allocated since a block died.
fn age_dead_blocks(domain: &mut Domain, heap: &mut Heap) {
    for node in heap.nodes.iter_mut() {
        if let Kind::Block(block @ Block { life: Life::JustDead, .. }) = &*domain.kinds[node.kind] {
            node.kind = domain.kinds.intern(Kind::Block(Block { life: Life::Dead, ..block.clone() }));
        }
    }
}
