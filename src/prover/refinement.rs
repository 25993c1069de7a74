//! Which search to try next.
//!
//! The stages go from coarse and quick to precise. A suspicion that replay does not confirm leads to the next stage,
//! whose detail applies to the kinds of cell that suspected paths have had in hand. A search that uses up its
//! allowance of work is put aside, and gets more once the other stages have had their turn.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::capture::DeadPointers;
use super::domain::Suspicion;
use super::search::Tactics;
use crate::forest::{Detail, KindId, Precision};
use crate::ir::{Bits, Op, Operand, Program};
use crate::outcome::ViolationKind;
use crate::settings::ForestOptions;

struct Stage {
    /// Added to the height that the user chose.
    height: u8,
    data: bool,
    descendants: bool,
    /// Whether the detail applies to every kind of cell.
    everywhere: bool,
    /// Whether heaps of one skeleton, and boxes of one signature, are joined.
    join: bool,
    abstract_sets: bool,
    int_patience: usize,
    tree_patience: usize,
    loose_integers: usize,
    inlined_calls: usize,
    facts: bool,
}

const COARSEST: Stage = Stage {
    height: 0,
    data: false,
    descendants: false,
    everywhere: false,
    join: true,
    abstract_sets: true,
    int_patience: 2,
    tree_patience: 1,
    loose_integers: 4,
    inlined_calls: 1,
    facts: false,
};
const WITH_DATA: Stage = Stage { data: true, int_patience: 9, loose_integers: 64, ..COARSEST };
const SEPARATE: Stage = Stage { join: false, ..WITH_DATA };

const STAGES: [Stage; 10] = [
    COARSEST,
    WITH_DATA,
    Stage { data: false, int_patience: 3, ..SEPARATE },
    SEPARATE,
    Stage { descendants: true, ..SEPARATE },
    Stage { facts: true, int_patience: 2, ..WITH_DATA },
    Stage { height: 1, ..SEPARATE },
    Stage { int_patience: 70, everywhere: true, loose_integers: 300, ..WITH_DATA },
    Stage { int_patience: 24, tree_patience: 4, abstract_sets: false, everywhere: true, inlined_calls: 2, ..SEPARATE },
    Stage { height: 2, int_patience: 40, tree_patience: 12, everywhere: true, inlined_calls: 4, ..SEPARATE },
];

const FIRST_ALLOWANCE: u64 = 400_000;
const ALLOWANCE_GROWTH: u64 = 8;

#[derive(Clone, Copy)]
pub struct Attempt {
    pub stage: usize,
    dead_pointers: DeadPointers,
    /// In units of [`super::search::Search::work`].
    pub allowance: u64,
}

pub struct Refinement {
    options: ForestOptions,
    constants: Vec<i128>,
    involved: FxHashSet<KindId>,
    pub current: Attempt,
    waiting: VecDeque<Attempt>,
}

impl Refinement {
    pub fn new(program: &Program, options: ForestOptions) -> Self {
        let attempt = |stage| Attempt { stage, dead_pointers: DeadPointers::Clear, allowance: FIRST_ALLOWANCE };
        let waiting = (1..STAGES.len()).map(attempt).collect();
        Self { options, constants: constants(program), involved: FxHashSet::default(), current: attempt(0), waiting }
    }

    /// Plans what is worth trying because of a suspicion that was not confirmed.
    pub fn learn_from(&mut self, suspicion: &Suspicion) {
        let known = self.involved.len();
        self.involved.extend(&suspicion.involved);
        let stage = &STAGES[self.current.stage];
        let is_leak = matches!(suspicion.finding, Ok(ViolationKind::MemTrack | ViolationKind::MemCleanup));
        if self.involved.len() > known && !stage.everywhere && (stage.data || stage.height > 0) {
            self.waiting.push_front(self.current);
        } else if is_leak && self.current.dead_pointers == DeadPointers::Clear {
            self.waiting.push_front(Attempt { dead_pointers: DeadPointers::Keep, ..self.current });
        }
    }

    pub fn put_aside(&mut self) {
        self.waiting
            .push_back(Attempt { allowance: self.current.allowance.saturating_mul(ALLOWANCE_GROWTH), ..self.current });
    }

    /// Says whether there is another attempt.
    pub fn move_on(&mut self) -> bool {
        self.waiting.pop_front().map(|next| self.current = next).is_some()
    }

    pub fn tactics(&self) -> Tactics {
        let Stage { inlined_calls, facts, .. } = STAGES[self.current.stage];
        Tactics { dead_pointers: self.current.dead_pointers, inlined_calls, facts }
    }

    pub fn loose_integers(&self) -> usize {
        STAGES[self.current.stage].loose_integers
    }

    pub fn precision(&self) -> Precision {
        let stage = &STAGES[self.current.stage];
        let fine = Detail {
            height: self.options.height.saturating_add(stage.height),
            data: stage.data,
            descendants: stage.descendants,
        };
        let small_numbers = if stage.tree_patience > 1 { 0..stage.int_patience as i128 } else { 0..1 };
        Precision {
            detail: if stage.everywhere { fine } else { Detail { height: self.options.height, ..Detail::default() } },
            refined: self.involved.iter().map(|&kind| (kind, fine)).collect(),
            thresholds: self.constants.iter().copied().chain(small_numbers).collect(),
            tree_patience: stage.tree_patience,
            int_patience: stage.int_patience,
            abstract_sets: stage.abstract_sets && self.options.abstract_sets,
            folding: self.options.folding,
            join: stage.join,
        }
    }
}

/// The numbers that the program compares with, assigns or passes.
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
