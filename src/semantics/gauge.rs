//! How near a run comes to what no run has done: the other side of a branch, or a higher count.

use rustc_hash::FxHashMap;

use crate::ir::{FunctionId, Pc};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Goal {
    Outcome(FunctionId, Pc, bool),
    Count(FunctionId, Pc),
}

/// The least distance to each goal. It is zero for one that is reached.
pub type Gauges = FxHashMap<Goal, u64>;
