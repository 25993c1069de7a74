//! One search for a fixpoint, at one precision (section 3 of the paper).
//!
//! Each stored heap is run along all its paths until each ends or reaches a place where heaps are stored. A path that
//! has not forked passes loop heads for a while, so a loop with a fixed trip count is simply executed.

use std::rc::Rc;

use super::calls::Contexts;
use super::capture::DeadPointers;
use super::domain::{Domain, Failure};
use super::path::{Path, Summary};
use super::points::{Store, VisitId};
use super::relations::Relations;
use super::suspicion::Suspicion;
use super::trace::Traces;
use crate::linear::System;
use crate::outcome::Statistics;
use crate::semantics::Event;
use crate::source::Location;

const FREE_LAPS: u32 = 200;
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
    /// Whether the pointers in cells are forgotten once nothing seems to read them.
    pub forget_stale_pointers: bool,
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
    pub tactics: Tactics,
    pub store: Store,
    pub traces: Traces,
    pub contexts: Contexts,
    pub paths: Vec<Path>,
    /// The stored heap whose paths are being run.
    pub current: Option<VisitId>,
    /// How many paths the current heap has given rise to.
    pub forks: usize,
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
        let mut first =
            Path { free_laps: FREE_LAPS, relations, ..Path::new(domain.initial.clone(), Summary::default(), None) };
        first.state.extras.numbers_may_point |= tactics.forget_stale_pointers;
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
            Event::Violation(violation) => return Err(self.suspect_violation(&mut path, violation)),
            Event::Obstacle(reason) => return Err(self.suspect(&mut path, Err(reason)).into()),
            Event::End(ending) => self.audit(means, &mut path, Some(ending))?,
        }
        Ok(())
    }

    pub fn fork(&mut self, mut paths: Vec<Path>) {
        if paths.len() > 1 {
            self.forks += paths.len() - 1;
            paths.iter_mut().for_each(|path| path.free_laps = 0);
        }
        self.paths.extend(paths);
    }
}
