//! The forest engine: abstract interpretation with forest automata, refined until it has a proof or a real bug.
//!
//! Statements run on the shared machine and only ever touch explicit objects. At a loop head the state is captured as
//! a forest automaton, normalised, widened and stored; a stored one is restored with most of it hidden.

mod arrival;
mod calls;
mod capture;
mod conjecture;
mod constants;
mod domain;
mod draw;
mod facts;
mod kinds;
mod measure;
mod path;
mod points;
mod refinement;
mod relations;
mod relevance;
mod restore;
mod search;
mod stages;
mod stale;
mod suspicion;
#[cfg(test)]
mod tests;
mod trace;

use std::time::Instant;

use rustc_hash::FxHashMap;

use self::domain::{Domain, Failure};
use self::facts::{PredicateId, Predicates};
use self::refinement::{AttemptId, Knowledge, Lesson, Refinement};
use self::search::{Means, Search};
pub use self::stages::STAGES;
use self::suspicion::Suspicion;
use crate::forest::Suspended;
use crate::ir::Program;
use crate::outcome::{Observations, Obstacle, Picture, Statistics, StopReason};
use crate::paths::{self, Progress};
use crate::semantics::{IgnoredFaults, Machine};
use crate::settings::{ForestOptions, Rules};
use crate::source::Location;

/// Steps of the search between looks at the clock.
const BATCH: u64 = 8;
/// How long a search with facts goes on after its first suspicion.
const SCOUTING_WORK: u64 = 500_000;
/// Generous averages, with all that is remembered about a state or a stored heap.
const BYTES_PER_STATE: usize = 1500;
const BYTES_PER_VISIT: usize = 4000;

pub struct Prover<'p> {
    domain: Domain<'p>,
    refinement: Refinement,
    attempt: AttemptId,
    search: Search,
    /// The work at which the other attempts are considered again.
    end_of_slice: u64,
    /// The work that has been charged to attempts.
    charged: u64,
    waiting: FxHashMap<AttemptId, Waiting<'p>>,
    draw: bool,
    confirms: bool,
    memory_budget: usize,
    statistics: Statistics,
    /// Why the last search that failed did so.
    obstacle: Option<Obstacle>,
}

/// A search that has been put aside, with its part of the domain.
struct Waiting<'p> {
    search: Search,
    forest: Suspended,
    predicates: Vec<PredicateId>,
    ignored_faults: IgnoredFaults<'p>,
}

/// What becomes of the search in hand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    GoesOn,
    Ends,
}

impl<'p> Prover<'p> {
    pub fn new(program: &'p Program, rules: &'p Rules, options: ForestOptions, memory_budget: usize) -> Self {
        let mut domain = Domain::new(program, rules);
        let mut refinement = Refinement::new(program, options);
        let (attempt, end_of_slice) = refinement.next().expect("there are stages");
        let search = begin(&mut domain, &mut refinement, attempt);
        Self {
            domain,
            refinement,
            attempt,
            search,
            end_of_slice,
            charged: 0,
            waiting: FxHashMap::default(),
            draw: options.draw,
            confirms: options.confirms,
            memory_budget,
            statistics: Statistics::default(),
            obstacle: None,
        }
    }

    /// All that has been done, in units of about one instruction.
    pub fn work(&self) -> u64 {
        self.domain.work()
    }

    /// Searches until there is an answer, about `work` more is done, or the deadline has come.
    pub fn advance(&mut self, work: u64, deadline: Instant) -> Progress {
        let enough = self.work() + work;
        loop {
            let mut means = Means { domain: &mut self.domain, statistics: &mut self.statistics };
            let result =
                (0..BATCH).map(|_| self.search.advance(&mut means)).find(|result| !matches!(result, Ok(false)));
            self.statistics.boxes_learnt = self.domain.forest.learnt_boxes().len() as u64;
            let progress = match result {
                Some(Ok(_)) | Some(Err(Failure::Unbounded)) if self.search.scouting.is_some() => self.stop_scouting(),
                None if self.search.scouting.as_ref().is_some_and(|&(_, end)| self.work() > end) => {
                    self.stop_scouting()
                }
                Some(Ok(_)) => match self.domain.machine.ignored_faults.impasse(&self.domain.machine.rules.property) {
                    None => Progress::Proved,
                    Some(impasse) => self.refine(impasse, None),
                },
                Some(Err(failure)) => self.recover(failure, deadline),
                None if self.memory() > self.memory_budget => {
                    Progress::GaveUp(Obstacle::new(StopReason::MemoryLimit, self.search.location))
                }
                None if self.work() >= self.end_of_slice => self.reschedule(Fate::GoesOn),
                None => Progress::Running,
            };
            if !matches!(progress, Progress::Running) || self.work() >= enough || Instant::now() >= deadline {
                return progress;
            }
        }
    }

    fn memory(&self) -> usize {
        let searches = self.waiting.values().map(|waiting| &waiting.search).chain([&self.search]);
        let stored: usize = searches.map(|search| search.store.visits.len() + search.paths.len()).sum();
        self.domain.forest.state_count() * BYTES_PER_STATE
            + stored * BYTES_PER_VISIT
            + self.domain.machine.terms.memory_bytes()
    }

    fn recover(&mut self, failure: Failure, deadline: Instant) -> Progress {
        match failure {
            Failure::Restart => {
                self.statistics.restarts += 1;
                self.reschedule(Fate::Ends)
            }
            Failure::Unbounded => self.refine(Obstacle::new(StopReason::UnboundedSharing, self.search.location), None),
            Failure::Suspected(_) if self.search.scouting.is_some() => Progress::Running,
            Failure::Suspected(suspicion) => {
                let Machine { program, rules, .. } = self.domain.machine;
                let (confirmed, work) = paths::follow(program, rules, &suspicion.branches, self.draw, deadline);
                self.domain.own_work += work;
                if let Some(counterexample) = confirmed.filter(|_| self.confirms) {
                    return Progress::Violated(Box::new(counterexample));
                }
                // The paths that pass a check show which facts it needs.
                self.search.scouting = Some((suspicion, self.work() + SCOUTING_WORK));
                if self.search.tactics.facts { Progress::Running } else { self.stop_scouting() }
            }
        }
    }

    fn stop_scouting(&mut self) -> Progress {
        let (suspicion, _) = self.search.scouting.take().expect("the search has had a suspicion");
        let reason = suspicion.finding.clone().map_or_else(|reason| reason, StopReason::Unconfirmed);
        self.refine(Obstacle::new(reason, suspicion.location), Some(&suspicion))
    }

    fn refine(&mut self, obstacle: Obstacle, suspicion: Option<&Suspicion>) -> Progress {
        let lesson = Lesson {
            suspicion,
            knowledge: knowledge(&self.domain),
            summarised_costly_calls: self.search.summarised_costly_calls,
        };
        self.refinement.learn(self.attempt, &lesson);
        self.obstacle = Some(obstacle);
        self.statistics.refinements += 1;
        self.reschedule(Fate::Ends)
    }

    /// Turns to the attempt that is due.
    fn reschedule(&mut self, fate: Fate) -> Progress {
        self.refinement.charge(self.attempt, self.work() - self.charged);
        self.charged = self.work();
        let Some((next, slice)) = self.refinement.next() else { return Progress::GaveUp(self.obstacle()) };
        self.end_of_slice = self.charged + slice;
        if fate == Fate::GoesOn && next == self.attempt {
            return Progress::Running;
        }
        let domain = &mut self.domain;
        let (forest, predicates) = (domain.forest.suspend(), std::mem::take(&mut domain.predicates.active));
        let unused = IgnoredFaults::new(domain.machine.program);
        let ignored_faults = std::mem::replace(&mut domain.machine.ignored_faults, unused);
        let search = match self.waiting.remove(&next) {
            None => begin(domain, &mut self.refinement, next),
            Some(waiting) => {
                domain.forest.resume(waiting.forest);
                (domain.predicates.active, domain.machine.ignored_faults) =
                    (waiting.predicates, waiting.ignored_faults);
                tune(domain, &self.refinement, next);
                waiting.search
            }
        };
        let (attempt, search) =
            (std::mem::replace(&mut self.attempt, next), std::mem::replace(&mut self.search, search));
        if fate == Fate::GoesOn {
            self.waiting.insert(attempt, Waiting { search, forest, predicates, ignored_faults });
        }
        Progress::Running
    }

    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// What to report if the engine is stopped now: why the last search failed, or else where the first one is.
    pub fn obstacle(&self) -> Obstacle {
        self.obstacle.clone().unwrap_or(Obstacle::new(StopReason::TimeLimit, self.search.location))
    }

    pub fn ignored_fault(&self) -> Option<Location> {
        self.domain.machine.ignored_faults.first()
    }

    pub fn observations(&self) -> Observations {
        self.domain.machine.observations.clone()
    }

    /// The boxes and loop heads of the last search.
    pub fn pictures(&self) -> Vec<Picture> {
        draw::pictures(&self.domain, &self.search.store)
    }
}

fn begin(domain: &mut Domain, refinement: &mut Refinement, attempt: AttemptId) -> Search {
    let tactics = refinement.stage(attempt).tactics;
    refinement.note_start(attempt, knowledge(domain));
    domain.forest.start(refinement.precision(attempt));
    let Predicates { all, active, abandoned } = &mut domain.predicates;
    *active = all.ids().filter(|id| tactics.facts && !abandoned.contains(id)).collect();
    tune(domain, refinement, attempt);
    Search::new(domain, tactics)
}

fn knowledge(domain: &Domain) -> Knowledge {
    Knowledge { tested_integers: domain.relevance.tested_count(), predicates: domain.predicates.all.len() }
}

fn tune(domain: &mut Domain, refinement: &Refinement, attempt: AttemptId) {
    let stage = refinement.stage(attempt);
    domain.loose_integers = stage.loose_integers;
    domain.machine.options.tracks_terminators = stage.tactics.relations;
    domain.relevance.prepare(stage.int_patience, stage.everywhere);
}
