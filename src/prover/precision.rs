//! How much one search keeps: a set of independent choices. None is trusted; they decide only whether a proof is found.

/// One way of being more precise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// A pointer variable that is not read again is kept, since it may be all that holds a block.
    DeadPointers,
    /// The first few values of the integers that forks depend on stay exact.
    Values,
    /// Cells are told apart by their constants.
    CellData,
    /// Heaps with the same cut-points are kept apart.
    SeparateHeaps,
    /// Lists that share cells have a length for each part, and relations for each way in which they meet.
    Legs,
    Relations,
    Segments,
    Facts,
    /// Integers are marked with the buckets that they belong to.
    Hashes,
    /// The keys of cells are compared with those of the next cells, and with variables.
    Order,
    /// They are compared with whole subtrees instead.
    OrderedSubtrees,
    /// The heights of subtrees are compared.
    Balance,
    /// A costly call is followed into its function like any other.
    NoCostlySummaries,
    /// Cells are told apart by what occurs below them.
    Descendants,
    /// Pointers that nothing seems to read are forgotten.
    StalePointers,
    /// Pointers that no block depends on lead to any block of their type.
    Borrowing,
    /// Cells that are in two structures at once are divided into halves.
    Overlay,
    /// But not the cells at their ends.
    WholeRoots,
    /// A growing integer is tried at many of the program's constants before it loses its bound.
    Thresholds,
    /// Many values stay exact, also in cells.
    ManyValues,
    /// Cells are compared to a greater depth.
    Height,
    /// Cells are told apart by the number of cells below them, modulo a constant.
    Remainders,
    /// The first few trees and recursive calls stay exact, and all choices apply to every cell and integer.
    Unrolling,
    /// Runs are taken to hold little memory. A fixpoint is then no proof, but shows that only a wrap is in the way.
    SmallHeap,
    /// The one choice that keeps less: each text has one shape, and hulls are hasty. In a large program, the shapes of
    /// its arrays and the chance relations among its variables would multiply.
    Economy,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Precision(u32);

/// The widening delay, in values of one integer at one loop head.
const DELAY_FOR_FLAGS: usize = 2;
const DELAY_FOR_SMALL_COUNTS: usize = 9;
const DELAY_FOR_LARGE_COUNTS: usize = 70;

impl Precision {
    pub const fn of(choices: &[Choice]) -> Self {
        match choices {
            [] => Self(0),
            [first, rest @ ..] => Self::of(rest).with(*first),
        }
    }

    /// Segments have their bounds in the relations, which cross a costly call only in part.
    pub const fn with(self, choice: Choice) -> Self {
        let needed = match choice {
            Choice::Balance => self.with(Choice::CellData).with(Choice::NoCostlySummaries),
            Choice::Economy => Self(self.0 | 1 << Choice::Relations as u32 | 1 << Choice::Segments as u32),
            Choice::Legs => self.with(Choice::Relations),
            Choice::Segments | Choice::SmallHeap => self.with(Choice::Relations),
            Choice::OrderedSubtrees => self.with(Choice::Order),
            Choice::Relations | Choice::Order | Choice::Borrowing | Choice::Overlay | Choice::Unrolling => {
                self.with(Choice::NoCostlySummaries)
            }
            Choice::ManyValues => self.with(Choice::Values),
            _ => self,
        };
        Self(needed.0 | 1 << choice as u32)
    }

    pub fn has(self, choice: Choice) -> bool {
        self.0 & 1 << choice as u32 != 0
    }

    /// Without the choices that bear only on linked cells.
    pub fn without_shapes(self) -> Self {
        use Choice::*;
        let shapes = [Balance, Descendants, StalePointers, Borrowing, Overlay, Height, Remainders];
        Self(shapes.into_iter().fold(self.0, |kept, choice| kept & !(1 << choice as u32)))
    }

    /// Lengths, segments and ghosts need to know which cell each pointer leads to.
    pub fn borrows(self) -> bool {
        self.has(Choice::Borrowing)
            && ![Choice::Relations, Choice::Order, Choice::Balance].into_iter().any(|it| self.has(it))
    }

    /// Lengths, ghosts, levels and borrowed pointers know nothing of halves.
    pub fn is_consistent(self) -> bool {
        let rivals = [Choice::Relations, Choice::Order, Choice::Balance, Choice::Borrowing];
        !self.has(Choice::Overlay) || !rivals.into_iter().any(|it| self.has(it))
    }

    pub fn tells_cells_apart(self) -> bool {
        [Choice::CellData, Choice::Descendants, Choice::Height, Choice::Remainders].into_iter().any(|it| self.has(it))
    }

    /// How many values of an integer that forks depend on stay exact at one loop head.
    pub fn widening_delay(self) -> usize {
        match () {
            _ if self.has(Choice::ManyValues) => DELAY_FOR_LARGE_COUNTS,
            _ if self.has(Choice::Values) => DELAY_FOR_SMALL_COUNTS,
            // These follow a counter by other means.
            _ if self.has(Choice::Relations) || self.has(Choice::Thresholds) => 1,
            _ => DELAY_FOR_FLAGS,
        }
    }

    /// The most integers that a block keeps outside the fields of its type.
    pub fn loose_integers(self) -> usize {
        match self.widening_delay() {
            1 => 0,
            delay => (delay * delay).min(5 * DELAY_FOR_LARGE_COUNTS),
        }
    }
}
