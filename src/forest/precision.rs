//! How much the abstraction keeps.

use rustc_hash::FxHashMap;

use super::{KindId, Overlay};
use crate::settings::Folding;
use crate::solver::{Ranges, word};

#[derive(Clone, Debug, Default)]
pub struct Precision {
    /// For every kind of cell that `refined` does not list.
    pub detail: Detail,
    pub refined: FxHashMap<KindId, Detail>,
    pub thresholds: Thresholds,
    /// How many thresholds a growing integer is tried at, however few of its values stay exact.
    pub thresholds_tried: usize,
    /// How many different trees a slot may hold at a loop head before they are abstracted.
    pub tree_delay: usize,
    /// Whether abstraction draws on the trees that the same slot held before (the paper's SFA).
    pub abstract_sets: bool,
    pub folding: Folding,
    /// Whether heaps of one skeleton are united slot by slot, and a box is enlarged by any knot of its signature and
    /// not just by one that includes it. That is quick, but forgets which trees go together.
    pub join: bool,
    /// Whether a cell that a variable points to is kept apart from the other cells of its tree.
    pub spare_named_cells: bool,
    /// Whether a fork between two such cells may be folded, once it has been seen that no equality relates them.
    pub folds_between_names: bool,
    /// Whether pointers may be borrowed. Few cut-points are then allowed, and no cell may be dropped unseen.
    pub borrows: bool,
    /// Whether it is forgotten which children of a cell go together, since marks tell that. A class then has one rule
    /// for each label, and a null pointer goes into the box of the pair that it would otherwise be part of.
    pub loosens_children: bool,
    /// It has no links unless cells are divided into halves.
    pub overlay: Overlay,
}

/// What keeps two cells of one kind apart, beyond their spans.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Detail {
    pub height: u8,
    /// Their integers, rounded to the thresholds.
    pub data: bool,
    /// Their boxes, and the classes of cell that may occur anywhere below them.
    pub descendants: bool,
    /// The number of cells of their kind below them, modulo a constant.
    pub remainders: bool,
}

impl Precision {
    pub fn detail_of(&self, kind: Option<KindId>) -> Detail {
        kind.and_then(|kind| self.refined.get(&kind).copied()).unwrap_or(self.detail)
    }
}

/// The integers that abstraction tells apart. They cut the number line into finitely many pieces.
#[derive(Clone, Debug, Default)]
pub struct Thresholds(Vec<i128>);

impl FromIterator<i128> for Thresholds {
    fn from_iter<I: IntoIterator<Item = i128>>(values: I) -> Self {
        let mut values: Vec<i128> = values.into_iter().collect();
        values.sort_unstable();
        values.dedup();
        Self(values)
    }
}

impl Thresholds {
    /// Keeps a threshold, and forgets any other value.
    pub fn constant_or_any(&self, values: &Ranges) -> Ranges {
        match values.signed_bounds() {
            Some((low, high)) if low == high && self.0.binary_search(&low).is_ok() => values.clone(),
            _ => Ranges::full(values.bits()),
        }
    }

    /// The smallest union of pieces that holds the values.
    pub fn round(&self, values: &Ranges) -> Ranges {
        let (least, greatest) = word::signed_limits(values.bits());
        values.signed_intervals().fold(values.clone(), |rounded, (low, high)| {
            let low = self
                .0
                .binary_search(&low)
                .map_or_else(|at| at.checked_sub(1).map_or(least, |at| self.0[at] + 1), |_| low);
            let high = self
                .0
                .binary_search(&high)
                .map_or_else(|at| self.0.get(at).map_or(greatest, |next| next - 1), |_| high);
            rounded.union(&Ranges::from_signed(values.bits(), low.max(least), high.min(greatest)))
        })
    }
}
