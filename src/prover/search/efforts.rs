//! What the calls of each function have cost. Paths meet at the start of a dear one, so that it is run once the loops
//! around it are stable, and not on each of their laps.

use rustc_hash::FxHashMap;

use crate::ir::FunctionId;

/// Several times what it takes to store a state and to restore it.
const DEAR: u64 = 100_000;

#[derive(Default)]
struct Effort {
    /// Without that of its callees.
    work: u64,
    calls: u64,
    is_dear: bool,
}

#[derive(Default)]
pub struct Efforts(FxHashMap<FunctionId, Effort>);

impl Efforts {
    pub fn charge(&mut self, function: FunctionId, work: u64) {
        self.0.entry(function).or_default().work += work;
    }

    pub fn is_dear(&self, function: FunctionId) -> bool {
        self.0.get(&function).is_some_and(|effort| effort.is_dear)
    }

    /// Says whether the function is dear.
    pub fn enter(&mut self, function: FunctionId) -> bool {
        let effort = self.0.entry(function).or_default();
        effort.is_dear |= effort.work > DEAR * effort.calls;
        effort.calls += 1;
        effort.is_dear
    }
}
