//! One search for a fixpoint, at one precision (section 3 of the paper).
//!
//! Each stored heap is run along all its paths until each ends or reaches a place where heaps are stored. A path that
//! has not forked passes loop heads for a while, so a loop with a fixed trip count is simply executed.

use std::rc::Rc;
use std::time::Instant;

use super::calls::Contexts;
use super::capture::DeadPointers;
use super::domain::{Domain, Failure, Suspicion};
use super::path::{Path, Summary};
use super::points::{Point, Store, VisitId};
use super::relations::Relations;
use super::trace::{TraceId, Traces};
use crate::forest::{Heap, Role};
use crate::linear::System;
use crate::outcome::{Statistics, StopReason, ViolationKind};
use crate::semantics::{Ending, Event, Intent, Place, Value, Violation};
use crate::settings::Property;
use crate::source::Location;

const FREE_LAPS: u32 = 200;
/// When one heap has given rise to this many paths, they are also compared wherever control flow joins.
const PATHS_BEFORE_JOINING: usize = 128;
/// Instructions between looks at the clock.
const FUEL: u64 = 2000;
const WORK_PER_STEP: u64 = 30;

#[derive(Clone, Copy)]
pub struct Tactics {
    pub dead_pointers: DeadPointers,
    /// How many calls of one function may be on the stack before the next is summarised.
    pub inlined_calls: usize,
    /// Whether a function whose loops have cost much is summarised, rather than explored again for each caller's heap.
    pub summarise_costly_calls: bool,
    /// Whether cells are marked with facts, and the solver prunes paths.
    pub facts: bool,
    /// Whether linear relations between the variables are kept.
    pub relations: bool,
}

impl Tactics {
    /// Those of a path that starts from a stored heap.
    pub fn relations(self, stored: impl FnOnce() -> System) -> Relations {
        if self.relations { Relations::Stored(Rc::new(stored())) } else { Relations::Ignored }
    }
}

pub struct Search {
    pub(super) tactics: Tactics,
    pub store: Store,
    pub(super) traces: Traces,
    pub(super) contexts: Contexts,
    pub(super) paths: Vec<Path>,
    current: Option<VisitId>,
    /// How many paths the current heap has given rise to.
    forks: usize,
    pub summarised_costly_calls: bool,
    /// The first suspicion of a search that goes on only to find predicates, and the work at which it stops.
    pub scouting: Option<(Suspicion, u64)>,
    /// Where the search last was.
    pub location: Option<Location>,
}

/// What a search works with.
pub struct Means<'a, 'p> {
    pub domain: &'a mut Domain<'p>,
    pub statistics: &'a mut Statistics,
}

impl Search {
    pub fn new(domain: &Domain, tactics: Tactics) -> Self {
        let relations = tactics.relations(System::default);
        let first =
            Path { free_laps: FREE_LAPS, relations, ..Path::new(domain.initial.clone(), Summary::default(), None) };
        Self {
            tactics,
            store: Store::default(),
            traces: Traces::default(),
            contexts: Contexts::default(),
            paths: vec![first],
            current: None,
            forks: 0,
            summarised_costly_calls: false,
            scouting: None,
            location: None,
        }
    }

    /// Does a little work, and says whether the fixpoint is complete.
    pub fn advance(&mut self, means: &mut Means) -> Result<bool, Failure> {
        means.domain.own_work += WORK_PER_STEP;
        if let Some(path) = self.paths.pop() {
            return self.follow(means, path).map(|()| false);
        }
        let unfolded = means.domain.forest.take_unfolded();
        if let Some(visit) = self.current.take() {
            self.store.note_unfolded(visit, unfolded);
        }
        let enlarged = means.domain.forest.take_enlarged();
        if !enlarged.is_empty() && self.store.restart(&enlarged) {
            means.statistics.restarts += 1;
        }
        let Some((visit, heap)) = self.store.next() else { return Ok(true) };
        (self.current, self.forks) = (Some(visit), 0);
        let point = &self.store.points[self.store.visits[visit].point].0;
        if point.is_exit() {
            return self.return_to_all(means, visit).map(|()| false);
        }
        if point.awaits_summary {
            return self.call(means, visit, heap).map(|()| false);
        }
        let &(pc, function) = point.frames.last().expect("a stored state has a frame");
        let free_laps = if means.domain.machine.flows.of(function).is_loop_head(pc) { FREE_LAPS } else { 0 };
        let trace = Some(self.store.visits[visit].trace);
        let relations = self.tactics.relations(|| self.store.relations(self.store.visits[visit].point));
        self.paths.push(Path { trace, free_laps, relations, ..means.domain.restore(point, heap) });
        Ok(false)
    }

    /// Runs a path to its next event, and deals with that.
    fn follow(&mut self, means: &mut Means, mut path: Path) -> Result<(), Failure> {
        if !path.facts.is_empty() {
            self.fork(means.domain.settle(path)?);
            return Ok(());
        }
        if let Relations::Stored(stored) = path.relations.clone() {
            self.fork(means.domain.adopt_relations(path, &stored)?);
            return Ok(());
        }
        let (machine, clock) = (&mut means.domain.machine, path.state.clock);
        let event = if path.arrived { Event::Arrived } else { machine.run(&mut path.state, FUEL) };
        self.location = path.state.instruction(machine.program).map(|next| next.location).or(self.location);
        means.domain.own_work += path.state.clock - clock;
        match event {
            Event::Paused => {
                path.depth = path.state.frames.len();
                self.paths.push(path);
            }
            Event::Arrived => self.arrive(means, path)?,
            Event::StatementEnd => {
                self.audit(means, &mut path, None)?;
                self.paths.push(path);
            }
            Event::Fork(condition) => {
                means.domain.note_fork(&path, condition);
                // A test that only relations decide has no fixed trip count.
                path.free_laps *= u32::from(!self.tactics.relations);
                let assume = |(mut path, holds): (Path, bool)| {
                    let constraints = &mut path.state.constraints;
                    let is_possible = constraints.assume(&means.domain.machine.terms, condition, holds)
                        && (!self.tactics.facts || means.domain.is_feasible(constraints))
                        && means.domain.satisfies_relations(&path);
                    is_possible.then_some(path)
                };
                let sides = [(path.clone(), true), (path, false)].into_iter().filter_map(assume).collect();
                self.fork(sides);
            }
            Event::Open { place, intent } => self.fork(means.domain.open(path, place, intent)?),
            // Intervals alone let through some paths that do not exist.
            Event::Violation(_) | Event::Obstacle(_) if !means.domain.is_feasible(&mut path.state.constraints) => {}
            Event::Violation(Violation { kind, pointer, .. }) => {
                let block = pointer.object().map(|object| &path.state.memory[object]).filter(|block| block.is_alive());
                let is_about_bounds = block.is_some_and(|block| {
                    matches!(pointer, Value::Indexed { .. }) || matches!(block.size, Value::Term(_))
                });
                return Err(Failure::Suspected(Suspicion { is_about_bounds, ..self.suspect(&mut path, Ok(kind)) }));
            }
            Event::Obstacle(reason) => return Err(Failure::Suspected(self.suspect(&mut path, Err(reason)))),
            Event::End(ending) => self.audit(means, &mut path, Some(ending))?,
        }
        Ok(())
    }

    pub(super) fn fork(&mut self, mut paths: Vec<Path>) {
        if paths.len() > 1 {
            self.forks += paths.len() - 1;
            paths.iter_mut().for_each(|path| path.free_laps = 0);
        }
        self.paths.extend(paths);
    }

    /// At a loop head, a join, a call or a return.
    fn arrive(&mut self, means: &mut Means, mut path: Path) -> Result<(), Failure> {
        let is_summarised = path.state.frames.len() > path.depth && self.summarises(means.domain, &mut path);
        let frames = &path.state.frames;
        let (top, flows) = (frames.last().expect("a path arrives in a frame"), &means.domain.machine.flows);
        let is_exit = path.context.is_some() && frames.len() == 1;
        let is_loop_head = flows.of(top.function).is_loop_head(top.pc);
        let is_crowded = self.forks > PATHS_BEFORE_JOINING && flows.of(top.function).is_join(top.pc);
        if !(is_summarised || is_exit || is_crowded || (is_loop_head && path.free_laps == 0)) {
            path.free_laps -= u32::from(is_loop_head);
            (path.depth, path.arrived) = (frames.len(), false);
            if path.state.extras.strayed {
                self.audit(means, &mut path, None)?;
            }
            self.paths.push(path);
            return Ok(());
        }
        path.arrived = true;
        if let Some(place) = hidden_dead_register(means.domain, &path) {
            self.fork(means.domain.open(path, place, Intent::Discard)?);
            return Ok(());
        }
        let point = self
            .store
            .point(Point { awaits_summary: is_summarised, ..Point::of(&path.state, path.context) }, means.domain);
        if self.tactics.relations && !is_summarised && path.context.is_none() {
            let Some(relations) = means.domain.relate_dimensions(&mut path)? else { return Ok(()) };
            self.store.relate(point, relations, self.current, &mut means.domain.own_work);
        }
        let heaps = self.normal_heaps(means, &mut path, is_summarised || is_exit)?;
        if is_summarised && path.state.extras.exit_depth.is_some() {
            return Err(Failure::Suspected(self.suspect(&mut path, Err(StopReason::DeepRecursion))));
        }
        let (mut trace, widen) = (None, (is_loop_head && !is_summarised) || is_exit);
        let start = Instant::now();
        for heap in heaps {
            if let Some(entry) = means.domain.insert(&mut self.store.points[point].1, heap, widen) {
                for frame in &path.state.frames[1..] {
                    *self.contexts.costs.entry(frame.function).or_default() += 1;
                }
                means.statistics.automata_stored += 1;
                let trace = *trace.get_or_insert_with(|| self.close_trace(&mut path));
                self.store.add(point, entry, trace);
            }
        }
        means.statistics.abstraction_time += start.elapsed();
        Ok(())
    }

    fn normal_heaps(&mut self, means: &mut Means, path: &mut Path, crosses_call: bool) -> Result<Vec<Heap>, Failure> {
        let domain = &mut *means.domain;
        let tracks = domain.machine.tracks_blocks();
        let (mut heap, mut homes) =
            domain.capture(path, if tracks { self.tactics.dead_pointers } else { DeadPointers::Clear });
        if tracks && domain.forest.may_leak(&heap) {
            self.audit(means, path, None)?;
            (heap, homes) = means.domain.capture(path, DeadPointers::Keep);
        }
        if self.tactics.facts {
            means.domain.conjecture(&mut path.state, &heap, &homes);
            means.domain.mark(path, &mut heap, &homes, crosses_call)?;
        }
        let start = Instant::now();
        let heaps = means.domain.forest.normalise(heap);
        means.statistics.folding_time += start.elapsed();
        Ok(heaps?)
    }

    /// Looks for blocks that are lost, or left at the end.
    fn audit(&mut self, means: &mut Means, path: &mut Path, ending: Option<Ending>) -> Result<(), Failure> {
        let domain = &mut *means.domain;
        let kind = match domain.machine.rules.property {
            Property::MemSafety => ViolationKind::MemTrack,
            Property::MemCleanup => ViolationKind::MemCleanup,
            Property::UnreachCall { .. } => return Ok(()),
        };
        let (heap, _) = domain.capture(path, DeadPointers::Keep);
        let must_be_empty = kind == ViolationKind::MemCleanup && ending.is_some_and(Ending::terminates);
        // The callers of a summarised call may have blocks that it cannot see.
        if domain.forest.may_leak(&heap)
            || (must_be_empty && (path.context.is_some() || domain.forest.may_have_blocks(&heap)))
        {
            return Err(Failure::Suspected(self.suspect(path, Ok(kind))));
        }
        Ok(())
    }

    fn close_trace(&mut self, path: &mut Path) -> TraceId {
        let cells = path.summary.heap.nodes.iter().filter(|node| node.role == Role::Cell);
        let mut kinds: Vec<_> = cells.map(|node| node.kind).collect();
        kinds.dedup();
        self.traces.extend(path.trace, std::mem::take(&mut path.state.branches), kinds)
    }

    fn suspect(&mut self, path: &mut Path, finding: Result<ViolationKind, StopReason>) -> Suspicion {
        let trace = self.close_trace(path);
        let (branches, involved) = self.traces.recall(trace);
        Suspicion { finding, location: self.location, is_about_bounds: false, branches, involved }
    }
}

/// A summarised register that no statement will read. It must be opened before it can be cleared.
fn hidden_dead_register(domain: &Domain, path: &Path) -> Option<Place> {
    let frames = &path.state.frames;
    frames.iter().enumerate().find_map(|(index, frame)| {
        let needed = domain.machine.flows.of(frame.function).needed(frame.pc, index + 1 < frames.len());
        let is_stale = |(register, value): &(_, &Value)| value.is_hidden() && !needed.contains(*register);
        frame.registers.enumerate().find(is_stale).map(|(register, _)| Place::Register { frame: index, register })
    })
}
