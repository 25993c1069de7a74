//! Which search to work on.
//!
//! The stages go from coarse and quick to precise. A suspicion that replay does not confirm leads to the next stage,
//! whose detail applies to the cells and integers that earlier searches have had to do with. A search that takes long
//! shares the time with the stages after it, since coarseness itself can be what makes it slow.

use rustc_hash::FxHashSet;

use super::capture::DeadPointers;
use super::domain::Suspicion;
use super::search::Tactics;
use crate::forest::{Detail, KindId, Precision};
use crate::id::{IdVec, id_type};
use crate::ir::{BinaryOp, Bits, Op, Operand, Program};
use crate::outcome::ViolationKind;
use crate::settings::ForestOptions;

#[derive(Clone, Copy)]
pub struct Stage {
    /// Its height is added to the one that the user chose.
    detail: Detail,
    /// Whether the detail applies to every kind of cell, and the patience to every integer.
    pub everywhere: bool,
    /// Whether heaps of one skeleton, and boxes of one signature, are joined.
    join: bool,
    abstract_sets: bool,
    pub int_patience: usize,
    tree_patience: usize,
    pub loose_integers: usize,
    tactics: Tactics,
}

const SHAPE: Detail = Detail { height: 0, data: false, descendants: false };
const DATA: Detail = Detail { data: true, ..SHAPE };
const PLAIN: Tactics = Tactics {
    dead_pointers: DeadPointers::Clear,
    inlined_calls: 1,
    summarise_costly_calls: true,
    facts: false,
    relations: false,
};

const COARSEST: Stage = Stage {
    detail: SHAPE,
    everywhere: false,
    join: true,
    abstract_sets: true,
    int_patience: 2,
    tree_patience: 1,
    loose_integers: 4,
    tactics: PLAIN,
};
const WITH_DATA: Stage = Stage { detail: DATA, int_patience: 9, loose_integers: 64, ..COARSEST };
const SEPARATE: Stage = Stage { join: false, ..WITH_DATA };
const LINEAR: Stage = Stage {
    tactics: Tactics { relations: true, summarise_costly_calls: false, ..PLAIN },
    int_patience: 1,
    loose_integers: 0,
    ..COARSEST
};
const INLINING: Stage = Stage {
    everywhere: true,
    tactics: Tactics { inlined_calls: 2, summarise_costly_calls: false, ..PLAIN },
    ..SEPARATE
};

const STAGES: [Stage; 12] = [
    COARSEST,
    WITH_DATA,
    Stage { detail: SHAPE, int_patience: 3, ..SEPARATE },
    Stage { tactics: Tactics { facts: true, ..PLAIN }, int_patience: 2, ..WITH_DATA },
    LINEAR,
    Stage { detail: Detail { descendants: true, ..DATA }, int_patience: 3, ..SEPARATE },
    Stage { int_patience: 70, loose_integers: 300, ..WITH_DATA },
    SEPARATE,
    Stage { tactics: Tactics { facts: true, ..LINEAR.tactics }, detail: DATA, ..LINEAR },
    Stage { detail: Detail { height: 1, ..DATA }, ..SEPARATE },
    Stage { int_patience: 24, tree_patience: 4, abstract_sets: false, ..INLINING },
    Stage { detail: Detail { height: 2, ..DATA }, int_patience: 70, tree_patience: 12, ..INLINING },
];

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
    constants: Vec<i128>,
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
        let attempts: IdVec<AttemptId, Attempt> =
            STAGES.iter().map(|&stage| Attempt { stage, work: 0, knowledge: 0 }).collect();
        let queue = attempts.ids().collect();
        Self { options, constants: constants(program), involved: FxHashSet::default(), attempts, queue }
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
        let cells = if stage.detail == SHAPE { 0 } else { self.involved.len() };
        let integers = if stage.int_patience <= COARSEST.int_patience { 0 } else { knowledge.tested_integers };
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
    pub fn abandon(&mut self, id: AttemptId) -> usize {
        let place = self.queue.iter().position(|&other| other == id).expect("the attempt was in line");
        self.queue.remove(place);
        place
    }

    pub fn stage(&self, id: AttemptId) -> &Stage {
        &self.attempts[id].stage
    }

    pub fn tactics(&self, id: AttemptId) -> Tactics {
        self.stage(id).tactics
    }

    pub fn precision(&self, id: AttemptId) -> Precision {
        let (stage, height) = (self.stage(id), self.options.height);
        let fine = Detail { height: height.saturating_add(stage.detail.height), ..stage.detail };
        let small_numbers = if stage.tree_patience > 1 { 0..stage.int_patience as i128 } else { 0..1 };
        Precision {
            detail: if stage.everywhere { fine } else { Detail { height, ..SHAPE } },
            refined: self.involved.iter().map(|&kind| (kind, fine)).collect(),
            thresholds: self.constants.iter().copied().chain(small_numbers).collect(),
            tree_patience: stage.tree_patience,
            abstract_sets: stage.abstract_sets && self.options.abstract_sets,
            folding: self.options.folding,
            join: stage.join,
            spare_named_cells: stage.detail != SHAPE || !stage.join,
        }
    }
}

fn is_leak(suspicion: &Suspicion) -> bool {
    matches!(suspicion.finding, Ok(ViolationKind::MemTrack | ViolationKind::MemCleanup))
}

/// The numbers that the program compares with, reduces by, assigns or passes.
fn constants(program: &Program) -> Vec<i128> {
    let mut found = Vec::new();
    let mut note = |operand: Operand, bits: Bits| {
        if let Operand::Constant(constant) = operand {
            found.push(crate::solver::word::to_signed(constant, bits));
        }
    };
    for body in program.functions.iter().filter_map(|function| function.body.as_ref()) {
        for instruction in body.code.iter() {
            match &instruction.op {
                Op::Branch { test, .. } | Op::Compare { test, .. } => {
                    [test.left, test.right].into_iter().for_each(|side| note(side, test.bits))
                }
                Op::Binary { to, op: BinaryOp::And | BinaryOp::SignedRem | BinaryOp::UnsignedRem, right, .. } => {
                    note(*right, body.registers[*to].bits)
                }
                Op::Copy { to, value } => note(*value, body.registers[*to].bits),
                Op::Store { value, bits, .. } => note(*value, *bits),
                Op::Call { arguments, .. } => arguments.iter().for_each(|argument| note(argument.value, argument.bits)),
                Op::Return { value: Some(result) } => note(result.value, result.bits),
                _ => {}
            }
        }
    }
    found
}
