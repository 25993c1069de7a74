//! The precisions at which a proof is sought, from coarse and quick to precise.

use rustc_hash::FxHashSet;

use super::capture::DeadPointers;
use super::constants::Constants;
use super::search::Tactics;
use crate::forest::{Detail, KindId, Precision};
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
    /// How many values of a tested integer stay exact at one loop head.
    pub int_patience: usize,
    threshold_patience: usize,
    tree_patience: usize,
    /// The numbers below this stay exact in cells, though the program may never name them.
    small_numbers: i128,
    /// The most integers that a block keeps outside the fields of its type.
    pub loose_integers: usize,
    pub tactics: Tactics,
}

const SHAPE: Detail = Detail { height: 0, data: false, descendants: false, remainders: false };
const DATA: Detail = Detail { data: true, ..SHAPE };
const PLAIN: Tactics = Tactics {
    dead_pointers: DeadPointers::Clear,
    inlined_calls: 1,
    summarise_costly_calls: true,
    forget_stale_pointers: false,
    facts: false,
    relations: false,
};

const COARSEST: Stage = Stage {
    detail: SHAPE,
    everywhere: false,
    join: true,
    abstract_sets: true,
    int_patience: 2,
    threshold_patience: 0,
    tree_patience: 1,
    small_numbers: 1,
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

pub const STAGES: [Stage; 15] = [
    COARSEST,
    WITH_DATA,
    Stage { tactics: Tactics { forget_stale_pointers: true, ..PLAIN }, ..COARSEST },
    Stage { detail: SHAPE, int_patience: 3, ..SEPARATE },
    Stage { tactics: Tactics { facts: true, ..PLAIN }, int_patience: 2, ..WITH_DATA },
    LINEAR,
    Stage { detail: Detail { descendants: true, ..DATA }, int_patience: 3, ..SEPARATE },
    Stage { detail: DATA, int_patience: 1, threshold_patience: 16, loose_integers: 0, ..COARSEST },
    Stage { int_patience: 70, small_numbers: 6, loose_integers: 300, ..WITH_DATA },
    SEPARATE,
    Stage { tactics: Tactics { facts: true, ..LINEAR.tactics }, detail: DATA, ..LINEAR },
    Stage { detail: Detail { height: 1, ..DATA }, ..SEPARATE },
    Stage { detail: Detail { remainders: true, ..SHAPE }, int_patience: 9, ..COARSEST },
    Stage { int_patience: 24, tree_patience: 4, small_numbers: 24, abstract_sets: false, ..INLINING },
    Stage { detail: Detail { height: 2, ..DATA }, int_patience: 70, tree_patience: 12, small_numbers: 70, ..INLINING },
];

impl Stage {
    pub fn refines_cells(&self) -> bool {
        self.detail != SHAPE
    }

    pub fn refines_integers(&self) -> bool {
        self.int_patience > COARSEST.int_patience
    }

    /// `involved` are the kinds of cell that its detail applies to.
    pub fn precision(&self, options: ForestOptions, constants: &Constants, involved: &FxHashSet<KindId>) -> Precision {
        let fine = Detail { height: options.height.saturating_add(self.detail.height), ..self.detail };
        let flag_sets = constants.flag_sets.iter().filter(|_| self.detail.data);
        Precision {
            detail: if self.everywhere { fine } else { Detail { height: options.height, ..SHAPE } },
            refined: involved.iter().map(|&kind| (kind, fine)).collect(),
            thresholds: constants.named.iter().chain(flag_sets).copied().chain(0..self.small_numbers).collect(),
            threshold_patience: self.threshold_patience,
            tree_patience: self.tree_patience,
            abstract_sets: self.abstract_sets && options.abstract_sets,
            folding: options.folding,
            join: self.join,
            spare_named_cells: self.refines_cells() || !self.join,
        }
    }
}
