//! Which search to work on.
//!
//! A suspicion that replay does not confirm leads to the next stage, whose detail applies to the cells and integers
//! that earlier searches have had to do with. A search that takes long shares the time with the stages after it, since
//! coarseness itself can be what makes it slow.

use rustc_hash::FxHashSet;

use super::capture::DeadPointers;
use super::constants::Constants;
use super::search::Tactics;
use super::stages::{STAGES, Stage};
use super::suspicion::Suspicion;
use crate::forest::{KindId, Precision};
use crate::id::{IdVec, id_type};
use crate::ir::Program;
use crate::outcome::ViolationKind;
use crate::settings::ForestOptions;

/// How much work a search is ahead of the next in line before that one gets a turn.
const HEAD_START: u64 = 2_000_000;

id_type!(AttemptId);

struct Attempt {
    stage: Stage,
    work: u64,
    /// How much was known to be relevant when its search began.
    knowledge: usize,
}

pub struct Refinement {
    options: ForestOptions,
    constants: Constants,
    involved: FxHashSet<KindId>,
    attempts: IdVec<AttemptId, Attempt>,
    /// Those that may still succeed, the most promising first.
    queue: Vec<AttemptId>,
}

/// How much all searches have found that a precision can draw on.
#[derive(Clone, Copy)]
pub struct Knowledge {
    pub tested_integers: usize,
    pub predicates: usize,
}

/// What a search that has failed has found out.
pub struct Lesson<'a> {
    pub suspicion: Option<&'a Suspicion>,
    pub knowledge: Knowledge,
    pub summarised_costly_calls: bool,
}

impl Refinement {
    pub fn new(program: &Program, options: ForestOptions) -> Self {
        let stages = options.only_stage.map_or(&STAGES[..], |only| &STAGES[only..=only]);
        let attempts: IdVec<AttemptId, Attempt> =
            stages.iter().map(|&stage| Attempt { stage, work: 0, knowledge: 0 }).collect();
        let queue = attempts.ids().collect();
        Self { options, constants: Constants::of(program), involved: FxHashSet::default(), attempts, queue }
    }

    /// The attempt to work on, and for how long. In the long run the n-th in line gets 1/n of the first one's share.
    pub fn next(&self) -> Option<(AttemptId, u64)> {
        let debt = |(rank, id): &(u64, &AttemptId)| (self.attempts[**id].work + HEAD_START) * rank;
        let (_, &id) = (1..).zip(&self.queue).min_by_key(debt)?;
        Some((id, HEAD_START / 4 + self.attempts[id].work / 8))
    }

    pub fn charge(&mut self, id: AttemptId, work: u64) {
        self.attempts[id].work += work;
    }

    pub fn note_start(&mut self, id: AttemptId, knowledge: Knowledge) {
        self.attempts[id].knowledge = self.knowledge(id, knowledge);
    }

    /// The size of what the attempt's precision draws on.
    fn knowledge(&self, id: AttemptId, knowledge: Knowledge) -> usize {
        let stage = &self.attempts[id].stage;
        let cells = if stage.refines_cells() { self.involved.len() } else { 0 };
        let integers = if stage.refines_integers() { knowledge.tested_integers } else { 0 };
        let predicates = if stage.tactics.facts { knowledge.predicates } else { 0 };
        if stage.everywhere { 0 } else { cells + integers + predicates }
    }

    /// Drops an attempt, or changes it so that it may fare better.
    pub fn learn(&mut self, id: AttemptId, lesson: &Lesson) {
        self.involved.extend(lesson.suspicion.iter().flat_map(|suspicion| &suspicion.involved));
        if lesson.suspicion.is_some_and(|suspicion| suspicion.is_about_bounds) {
            self.queue.sort_by_key(|&other| !self.attempts[other].stage.tactics.relations);
        }
        if lesson.suspicion.is_some() && self.knowledge(id, lesson.knowledge) > self.attempts[id].knowledge {
            return;
        }
        let Attempt { stage: Stage { tactics, .. }, .. } = &mut self.attempts[id];
        if tactics.dead_pointers == DeadPointers::Clear && lesson.suspicion.is_some_and(is_leak) {
            tactics.dead_pointers = DeadPointers::Keep;
            return;
        }
        let place = self.abandon(id);
        if lesson.summarised_costly_calls {
            let tactics = &mut self.attempts[id].stage.tactics;
            *tactics = Tactics { summarise_costly_calls: false, dead_pointers: DeadPointers::Clear, ..*tactics };
            self.queue.insert((place + 2).min(self.queue.len()), id);
        }
    }

    /// Takes an attempt out of the line, and gives the place that it had.
    fn abandon(&mut self, id: AttemptId) -> usize {
        let place = self.queue.iter().position(|&other| other == id).expect("the attempt was in line");
        self.queue.remove(place);
        place
    }

    pub fn stage(&self, id: AttemptId) -> &Stage {
        &self.attempts[id].stage
    }

    pub fn precision(&self, id: AttemptId) -> Precision {
        self.stage(id).precision(self.options, &self.constants, &self.involved)
    }
}

fn is_leak(suspicion: &Suspicion) -> bool {
    matches!(suspicion.finding, Ok(ViolationKind::MemTrack | ViolationKind::MemCleanup))
}
