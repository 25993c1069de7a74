//! The forest engine: abstract interpretation with forest automata, refined until it has a proof or a real bug.
//!
//! Statements run on the shared machine and only ever touch explicit objects. At a loop head the state is captured as
//! a forest automaton, normalised, widened and stored; a stored one is restored with most of it hidden.

mod calls;
mod capture;
mod conjecture;
mod debug;
mod domain;
mod draw;
mod facts;
mod kinds;
mod measure;
mod path;
mod points;
mod refinement;
mod restore;
mod search;
mod trace;

use std::time::Instant;

use self::domain::{Domain, Failure, Suspicion};
use self::facts::Predicates;
use self::refinement::Refinement;
use self::search::{Means, Search};
use crate::ir::Program;
use crate::outcome::{Obstacle, Picture, Statistics, StopReason};
use crate::paths::{self, Progress};
use crate::semantics::{IgnoredFaults, Machine, Mode, Options};
use crate::settings::{ForestOptions, Rules};
use crate::source::Location;

/// Steps of the search between looks at the clock.
const BATCH: u64 = 16;
/// A step of the search takes about as long as this many instructions.
const WORK_PER_STEP: u64 = 40;
/// Generous averages, with all that is remembered about a state or a stored heap.
const BYTES_PER_STATE: usize = 1500;
const BYTES_PER_VISIT: usize = 4000;

pub struct Prover<'p> {
    domain: Domain<'p>,
    refinement: Refinement,
    search: Search,
    draw: bool,
    memory_budget: usize,
    statistics: Statistics,
    /// Why the last search that failed did so.
    obstacle: Option<Obstacle>,
}

impl<'p> Prover<'p> {
    pub fn new(program: &'p Program, rules: &'p Rules, options: ForestOptions, memory_budget: usize) -> Self {
        let settings = Options { record_branches: true, ..Options::new(Mode::Approximate) };
        let mut machine = Machine::new(program, rules, settings);
        let initial = machine.start();
        let mut domain = Domain {
            machine,
            initial,
            forest: Default::default(),
            kinds: Default::default(),
            loose_integers: 0,
            predicates: Default::default(),
            solver: Default::default(),
            shared_kinds: Default::default(),
        };
        let refinement = Refinement::new(program, options);
        let search = begin(&mut domain, &refinement);
        Self {
            domain,
            refinement,
            search,
            draw: options.draw,
            memory_budget,
            statistics: Statistics::default(),
            obstacle: None,
        }
    }

    /// Searches until there is an answer, about `work` instructions' worth is done, or the deadline has come.
    pub fn advance(&mut self, work: u64, deadline: Instant) -> Progress {
        for _ in 0..work.div_ceil(BATCH * WORK_PER_STEP) {
            let mut means = Means { domain: &mut self.domain, statistics: &mut self.statistics };
            let result =
                (0..BATCH).map(|_| self.search.advance(&mut means)).find(|result| !matches!(result, Ok(false)));
            self.statistics.boxes_learnt = self.domain.forest.learnt_boxes().len() as u64;
            let memory =
                self.domain.forest.state_count() * BYTES_PER_STATE + self.search.store.visits.len() * BYTES_PER_VISIT;
            let progress = match result {
                Some(Ok(_)) => match self.domain.machine.ignored_faults.impasse() {
                    None => Progress::Proved,
                    impasse => {
                        self.obstacle = impasse;
                        self.refine()
                    }
                },
                Some(Err(failure)) => self.recover(failure, deadline),
                None if memory > self.memory_budget => {
                    Progress::GaveUp(Obstacle { reason: StopReason::MemoryLimit, location: self.search.location })
                }
                None if self.search.work > self.refinement.current.allowance => {
                    if std::env::var_os("WEALD_TRACE").is_some() {
                        eprintln!(
                            "stage {} aside visits {} boxes {}",
                            self.refinement.current.stage,
                            self.search.store.visits.len(),
                            self.statistics.boxes_learnt
                        );
                    }
                    self.refinement.put_aside();
                    self.refine()
                }
                None => Progress::Running,
            };
            if !matches!(progress, Progress::Running) || Instant::now() >= deadline {
                return progress;
            }
        }
        Progress::Running
    }

    fn recover(&mut self, failure: Failure, deadline: Instant) -> Progress {
        let obstacle = match failure {
            Failure::Restart => {
                self.statistics.restarts += 1;
                self.search = begin(&mut self.domain, &self.refinement);
                return Progress::Running;
            }
            Failure::Unbounded => Obstacle { reason: StopReason::UnboundedSharing, location: self.search.location },
            Failure::Suspected(suspicion) => {
                let Machine { program, rules, .. } = self.domain.machine;
                if let Some(counterexample) = paths::follow(program, rules, &suspicion.branches, self.draw, deadline) {
                    return Progress::Violated(Box::new(counterexample));
                }
                self.refinement.learn_from(&suspicion);
                let Suspicion { finding, location, .. } = suspicion;
                Obstacle { reason: finding.map_or_else(|reason| reason, StopReason::Unconfirmed), location }
            }
        };
        if std::env::var_os("WEALD_TRACE").is_some() {
            eprintln!(
                "stage {} work {} visits {} boxes {}: {obstacle:?}",
                self.refinement.current.stage,
                self.search.work,
                self.search.store.visits.len(),
                self.statistics.boxes_learnt
            );
        }
        self.obstacle = Some(obstacle);
        self.refine()
    }

    fn refine(&mut self) -> Progress {
        debug::boxes(&self.domain);
        if !self.refinement.move_on() {
            return Progress::GaveUp(self.obstacle.clone().expect("a search that is not put aside fails"));
        }
        self.statistics.refinements += 1;
        self.search = begin(&mut self.domain, &self.refinement);
        Progress::Running
    }

    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// What to report if the engine is stopped now: why the last search failed, or else where the first one is.
    pub fn obstacle(&self) -> Obstacle {
        self.obstacle.clone().unwrap_or(Obstacle { reason: StopReason::TimeLimit, location: self.search.location })
    }

    pub fn ignored_fault(&self) -> Option<Location> {
        self.domain.machine.ignored_faults.first()
    }

    /// The boxes and loop heads of the last search.
    pub fn pictures(&self) -> Vec<Picture> {
        draw::pictures(&self.domain, &self.search.store)
    }
}

fn begin(domain: &mut Domain, refinement: &Refinement) -> Search {
    domain.forest.start(refinement.precision());
    domain.machine.ignored_faults = IgnoredFaults::new(domain.machine.program);
    domain.loose_integers = refinement.loose_integers();
    let Predicates { all, active, abandoned } = &mut domain.predicates;
    *active = all.ids().filter(|id| refinement.tactics().facts && !abandoned.contains(id)).collect();
    Search::new(domain, refinement.tactics())
}
