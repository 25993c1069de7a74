//! The forest engine: abstract interpretation with forest automata, refined until it has a proof or a real bug.
//!
//! Statements run on the shared machine and only ever touch explicit objects. At a loop head the state is captured as
//! a forest automaton, normalised, widened and stored; a stored one is restored with most of it hidden.
//!
//! Each module uses only those before it: `precision`, `bridge`, `data`, `proof`, `transfer`, then `search` and `check`,
//! which know nothing of each other, then `refine` and `draw`. This file leads an attempt from search to check.

mod bridge;
mod check;
mod data;
mod draw;
mod precision;
mod proof;
mod refine;
mod search;
#[cfg(test)]
mod tests;
mod transfer;

use rustc_hash::FxHashMap;

use self::bridge::Bridge;
use self::check::{Check, Uncovered};
use self::data::Data;
use self::data::facts::PredicateId;
use self::precision::Choice;
use self::refine::{AttemptId, Diagnosis, Schedule, Scope};
use self::search::{DeadEnd, Relevance, Search, Suspicion};
use self::transfer::Transfer;
use crate::alarm::Alarm;
use crate::forest::{Setback, Suspended};
use crate::ir::{FunctionId, Pc, Program};
use crate::linear::Pace;
use crate::outcome::{Missing, Observations, Obstacle, Picture, Statistics, StopReason};
use crate::paths::{self, Progress};
use crate::semantics::{Branch, Machine};
use crate::settings::{ForestOptions, Rules};
use crate::source::Location;

/// Steps between looks at the clock.
const BATCH: u64 = 8;
/// How long a search with facts goes on after its first suspicion. The paths that pass a check show which it needs.
const WORK_FOR_PREDICATES: u64 = 500_000;
/// A few times what it takes to find out whether cells are in two structures.
const WORK_BEFORE_SURVEY: u64 = 1_000_000;
/// A search that the check has refused this often is given up.
const MAX_FAILED_CHECKS: u32 = 8;
/// What [`Choice::SmallHeap`] takes a run to hold at most.
const SMALL_HEAP_BYTES: u64 = 1 << 30;
/// Generous averages, with all that is remembered about a state or a stored heap.
const BYTES_PER_STATE: usize = 1500;
const BYTES_PER_VISIT: usize = 4000;

pub struct Prover<'p> {
    bridge: Bridge<'p>,
    data: Data,
    relevance: Relevance,
    schedule: Schedule,
    attempt: Attempt,
    waiting: FxHashMap<AttemptId, (Attempt, Suspended, Vec<PredicateId>)>,
    /// The suspected paths that have been run exactly, each with its first impossible branch.
    followed: FxHashMap<Vec<Branch>, Option<(FunctionId, Pc)>>,
    /// The work at which the other attempts are considered again.
    end_of_slice: u64,
    /// The work that has been charged to attempts.
    charged: u64,
    options: ForestOptions,
    memory_budget: usize,
    alarm: Alarm,
    statistics: Statistics,
    /// Why the last search that failed did so.
    obstacle: Option<Obstacle>,
    /// The suspicion that a small heap has removed, after which no other was left.
    wrap: Option<Obstacle>,
}

struct Attempt {
    id: AttemptId,
    search: Search,
    phase: Phase,
    failed_checks: u32,
}

enum Phase {
    Searching,
    /// It has failed, and goes on until this much work is done, only to find predicates.
    GatheringPredicates(Box<(Obstacle, Diagnosis)>, u64),
    Checking(Box<Check>),
}

impl<'p> Prover<'p> {
    pub fn new(
        program: &'p Program,
        rules: &'p Rules,
        options: ForestOptions,
        memory_budget: usize,
        alarm: &Alarm,
    ) -> Self {
        let schedule = Schedule::new(program, options);
        let (id, end_of_slice) = schedule.next().expect("the ladder has a rung");
        let mut prover = Self {
            bridge: Bridge::new(program, rules),
            data: Data::default(),
            relevance: Relevance::new(program),
            schedule,
            attempt: Attempt { id, search: Search::default(), phase: Phase::Searching, failed_checks: 0 },
            waiting: FxHashMap::default(),
            followed: FxHashMap::default(),
            end_of_slice,
            charged: 0,
            options,
            memory_budget,
            alarm: alarm.clone(),
            statistics: Statistics::default(),
            obstacle: None,
            wrap: None,
        };
        prover.bridge.machine.alarm = alarm.clone();
        prover.attempt = prover.begin(id);
        prover
    }

    /// All that has been done, in units of about one instruction.
    pub fn work(&self) -> u64 {
        self.bridge.work()
    }

    /// Searches until there is an answer, about `work` more is done, or the alarm rings.
    pub fn advance(&mut self, work: u64) -> Progress {
        let enough = self.work() + work;
        loop {
            let answer = (0..BATCH).map(|_| self.step()).find(|it| !matches!(it, Progress::Running));
            self.statistics.boxes_learnt = self.bridge.forest.learnt_boxes().len() as u64;
            let progress = match answer {
                Some(answer) => answer,
                None if self.memory() > self.memory_budget => {
                    Progress::GaveUp(Obstacle::new(StopReason::MemoryLimit, self.attempt.search.location))
                }
                // A check is never put aside, so that what the machine has seen is what the check has.
                None if self.work() >= self.end_of_slice && !matches!(self.attempt.phase, Phase::Checking(_)) => {
                    self.reschedule(true)
                }
                None => Progress::Running,
            };
            if !matches!(progress, Progress::Running) || self.work() >= enough || self.alarm.has_rung() {
                return progress;
            }
        }
    }

    fn step(&mut self) -> Progress {
        let mut transfer = Transfer { bridge: &mut self.bridge, data: &mut self.data };
        let Attempt { search, phase, failed_checks, .. } = &mut self.attempt;
        if let Phase::Checking(check) = phase {
            match check.advance(&mut transfer) {
                Ok(false) => {}
                Ok(true) => return self.conclude(),
                Err(Uncovered(sources)) => {
                    self.statistics.failed_checks += 1;
                    *failed_checks += 1;
                    if *failed_checks == MAX_FAILED_CHECKS {
                        let reason = StopReason::Internal("a fixpoint did not pass its check".to_owned());
                        return self.refine(Obstacle::new(reason, None), &Diagnosis::default());
                    }
                    sources.into_iter().for_each(|source| search.explore_again(&mut transfer, source));
                    *phase = Phase::Searching;
                }
            }
            return Progress::Running;
        }
        let result = search.advance(&mut transfer, &mut self.relevance, &mut self.statistics);
        match (result, &*phase) {
            (Ok(false) | Err(DeadEnd::Suspected(_)), Phase::GatheringPredicates(_, end))
                if transfer.bridge.work() < *end => {}
            (_, Phase::GatheringPredicates(..)) => {
                let Phase::GatheringPredicates(failure, _) = std::mem::replace(phase, Phase::Searching) else {
                    unreachable!()
                };
                return self.refine(failure.0, &failure.1);
            }
            (Ok(false), _) => {}
            (Ok(true), _) => *phase = Phase::Checking(Box::new(Check::new(&mut transfer, search.proof()))),
            (Err(DeadEnd::Suspected(suspicion)), _) => return self.examine(&suspicion),
            (Err(DeadEnd::Setback(Setback::Reconsidered)), _) => {
                self.statistics.restarts += 1;
                return self.reschedule(false);
            }
            (Err(DeadEnd::Setback(Setback::Unbounded)), _) => {
                if self.bridge.forest.borrows() && self.data.borrowing.adopt(&self.bridge) {
                    return self.reschedule(false);
                }
                let obstacle = Obstacle::new(StopReason::UnboundedSharing, search.location);
                let mut diagnosis = Diagnosis::of_sharing();
                self.data.order.suggest(&mut diagnosis.remedies, &[]);
                return self.refine(obstacle, &diagnosis);
            }
        }
        Progress::Running
    }

    /// After a check that has passed.
    fn conclude(&mut self) -> Progress {
        let machine = &self.bridge.machine;
        if let Some(impasse) = machine.ignored_faults.impasse(&machine.rules.property) {
            return self.refine(impasse, &Diagnosis::default());
        }
        if !self.data.precision.has(Choice::SmallHeap) {
            return Progress::Proved;
        }
        let mut obstacle = self.obstacle();
        if let Some((fault, location)) = obstacle.suspicion.as_mut().zip(obstacle.location) {
            fault.missing = Some((Missing::NoWrap, location));
        }
        // More precision may yet show that nothing wraps.
        self.wrap = Some(obstacle);
        self.schedule.withdraw(Choice::SmallHeap);
        self.reschedule(false)
    }

    /// Runs a suspected path exactly, which confirms it or shows where it parts from the program.
    fn examine(&mut self, suspicion: &Suspicion) -> Progress {
        let Machine { program, rules, .. } = self.bridge.machine;
        if !self.followed.contains_key(&suspicion.branches) {
            let followed = paths::follow(program, rules, &suspicion.branches, self.options.draw, &self.alarm);
            self.bridge.own_work += followed.work;
            if let Some(counterexample) = followed.confirmed.filter(|_| self.options.confirms) {
                return Progress::Violated(counterexample);
            }
            self.followed.insert(suspicion.branches.clone(), followed.impossible);
        }
        let mut diagnosis = Diagnosis::of(program, suspicion, self.followed[&suspicion.branches]);
        if self.attempt.search.summarised_costly_calls {
            diagnosis.remedies.insert(diagnosis.remedies.len().min(2), Choice::NoCostlySummaries);
        }
        if self.data.relations.take_doubt_of_wrapping()
            && self.wrap.is_none()
            && self.bridge.machine.heap_limit() > SMALL_HEAP_BYTES
        {
            diagnosis.remedies.insert(1, Choice::SmallHeap);
        }
        // Segments that have not helped may lack a pool, whose slots still point to cells in use.
        if self.data.precision.has(Choice::Segments) {
            diagnosis.remedies.insert(diagnosis.remedies.len().min(2), Choice::StalePointers);
        }
        if self.counts_cells() {
            self.schedule.add_rung(Choice::Legs);
            diagnosis.remedies.insert(0, Choice::Legs);
        }
        self.data.order.suggest(&mut diagnosis.remedies, &suspicion.branches);
        if self.bridge.forest.has_overlay() {
            // Only what both halves say of a cell tells which belong together.
            let first = [Choice::Hashes, Choice::CellData, Choice::WholeRoots];
            diagnosis.remedies.retain(|remedy| !first.contains(remedy));
            diagnosis.remedies.splice(..0, first);
        }
        let obstacle = match suspicion.finding.clone() {
            Err(reason) => Obstacle::new(reason, suspicion.location),
            Ok(violation) => Obstacle {
                suspicion: Some(
                    refine::suspected_fault(&mut self.bridge.machine, suspicion, violation, diagnosis.missing).into(),
                ),
                ..Obstacle::new(StopReason::Unconfirmed(violation.kind), suspicion.location)
            },
        };
        if !self.data.precision.has(Choice::Facts) {
            return self.refine(obstacle, &diagnosis);
        }
        self.attempt.phase =
            Phase::GatheringPredicates(Box::new((obstacle, diagnosis)), self.work() + WORK_FOR_PREDICATES);
        Progress::Running
    }

    fn refine(&mut self, obstacle: Obstacle, diagnosis: &Diagnosis) -> Progress {
        self.charge();
        self.schedule.refine(self.attempt.id, diagnosis, self.scope());
        self.obstacle = Some(obstacle);
        self.statistics.refinements += 1;
        self.reschedule(false)
    }

    /// Whether the search in hand has found an integer that equals the length of a list.
    fn counts_cells(&self) -> bool {
        self.data.precision.has(Choice::Relations)
            && self.attempt.search.proof().invariants.iter().any(|it| self.data.relations.counts_cells(&it.data))
    }

    fn charge(&mut self) {
        self.schedule.charge(self.attempt.id, self.work() - self.charged);
        self.charged = self.work();
    }

    fn scope(&self) -> Scope {
        Scope {
            tested_integers: self.relevance.tested_count(),
            predicates: self.data.facts.count(),
            keys: self.data.order.keys.count(),
        }
    }

    /// Turns to the attempt that is due. The one in hand starts afresh next time, unless it `goes_on`.
    fn reschedule(&mut self, goes_on: bool) -> Progress {
        self.charge();
        self.data.order.choices().for_each(|choice| self.schedule.add_rung(choice));
        if self.bridge.forest.has_been_crowded() {
            self.schedule.add_rung(Choice::Borrowing);
        }
        if self.work() > WORK_BEFORE_SURVEY && self.data.overlays.has_use(&mut self.bridge) {
            self.schedule.turn_to_overlay();
        }
        if self.data.balance.has_use(&self.bridge.forest) {
            self.schedule.add_rung(Choice::Balance);
        }
        if self.data.balance.is_futile() {
            self.schedule.withdraw(Choice::Balance);
        } else if self.data.balance.is_promising() {
            self.schedule.favour(Choice::Balance);
        }
        // Without legs, such a search can take longer to fail than one with them takes to succeed.
        if self.obstacle.is_some() && !self.bridge.machine.has_met_arrays && self.counts_cells() {
            self.schedule.add_rung(Choice::Legs);
        }
        if self.data.order.has_shortcuts() {
            self.schedule.favour(Choice::Order);
        }
        if !self.data.order.has_trees() {
            self.schedule.withdraw(Choice::OrderedSubtrees);
        }
        if self.bridge.machine.has_met_arrays {
            self.schedule.promote(Choice::Segments);
        }
        self.schedule.economise(self.attempt.id, self.data.relations.is_large);
        let Bridge { forest, machine, .. } = &self.bridge;
        self.schedule.has_cause |= self.obstacle.is_some() || forest.has_varying_integers() || machine.has_met_arrays;
        let Some((next, slice)) = self.schedule.next() else {
            let mut obstacle = self.obstacle();
            obstacle.suspicion.iter_mut().for_each(|fault| fault.is_final = true);
            return Progress::GaveUp(obstacle);
        };
        self.end_of_slice = self.charged + slice;
        if goes_on && next == self.attempt.id {
            return Progress::Running;
        }
        let (forest, predicates) = (self.bridge.forest.suspend(), std::mem::take(&mut self.data.facts.active));
        let attempt = match self.waiting.remove(&next) {
            None => self.begin(next),
            Some((attempt, forest, predicates)) => {
                self.bridge.forest.resume(forest);
                self.data.facts.active = predicates;
                self.tune(next);
                attempt
            }
        };
        let attempt = std::mem::replace(&mut self.attempt, attempt);
        if goes_on {
            self.waiting.insert(attempt.id, (attempt, forest, predicates));
        }
        Progress::Running
    }

    fn begin(&mut self, id: AttemptId) -> Attempt {
        self.schedule.note_start(id, self.scope());
        let mut precision = self.schedule.forest_precision(id);
        if self.schedule.precision(id).has(Choice::Overlay) && self.data.overlays.has_use(&mut self.bridge) {
            precision.overlay = self.data.overlays.overlay(self.bridge.machine.program);
        }
        self.bridge.forest.start(precision);
        self.tune(id);
        if self.data.precision.has(Choice::Facts) {
            self.data.facts.activate();
        }
        let search = Search::new(&mut Transfer { bridge: &mut self.bridge, data: &mut self.data });
        Attempt { id, search, phase: Phase::Searching, failed_checks: 0 }
    }

    fn tune(&mut self, id: AttemptId) {
        let (precision, bridge) = (self.schedule.precision(id), &mut self.bridge);
        self.data.precision = precision;
        self.data.order.bounds_subtrees = precision.has(Choice::OrderedSubtrees);
        self.data.overlays.holds_roots = precision.has(Choice::WholeRoots);
        self.data.relations.measures_legs = precision.has(Choice::Legs);
        self.data.relations.pace = if precision.has(Choice::Economy) { Pace::Hasty } else { Pace::Thorough };
        self.relevance.look_afresh(precision);
        bridge.loose_integers = precision.loose_integers();
        bridge.heap_limit =
            if precision.has(Choice::SmallHeap) { SMALL_HEAP_BYTES } else { bridge.machine.heap_limit() };
        bridge.machine.options.segments = precision.has(Choice::Segments);
        bridge.machine.options.pools = precision.has(Choice::StalePointers);
        bridge.machine.options.economy = precision.has(Choice::Economy);
    }

    fn memory(&self) -> usize {
        let attempts = self.waiting.values().map(|waiting| &waiting.0).chain([&self.attempt]);
        self.bridge.forest.state_count() * BYTES_PER_STATE
            + attempts.map(|attempt| attempt.search.size()).sum::<usize>() * BYTES_PER_VISIT
            + self.bridge.machine.terms.memory_bytes()
    }

    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// What to report if the engine is stopped now: why the last search failed, or else where the first one is.
    pub fn obstacle(&self) -> Obstacle {
        self.wrap
            .clone()
            .or(self.obstacle.clone())
            .unwrap_or(Obstacle::new(StopReason::TimeLimit, self.attempt.search.location))
    }

    pub fn ignored_fault(&self) -> Option<Location> {
        self.bridge.machine.ignored_faults.first()
    }

    pub fn observations(&self) -> Observations {
        self.bridge.machine.observations.clone()
    }

    /// The boxes and loop heads of the last search.
    pub fn pictures(&self) -> Vec<Picture> {
        draw::pictures(&self.bridge, &self.data, &self.attempt.search.proof())
    }
}
