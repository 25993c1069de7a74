//! Invalid accesses under a property that does not ask about them.
//!
//! Each ends its run. One that no run gets past hides the code behind it, about which a proof would then say nothing.

use crate::id::{Id, IdVec};
use crate::ir::{FunctionId, Pc, Program};
use crate::outcome::{Obstacle, StopReason};
use crate::source::Location;

pub struct IgnoredFaults<'p> {
    program: &'p Program,
    /// Whether some run has completed each instruction. Empty for a function that none has entered.
    passed: IdVec<FunctionId, Vec<bool>>,
    faulted: Vec<(FunctionId, Pc)>,
}

impl<'p> IgnoredFaults<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, passed: vec![Vec::new(); program.functions.len()].into(), faulted: Vec::new() }
    }

    #[inline]
    pub(super) fn note_passed(&mut self, function: FunctionId, pc: Pc) {
        let passed = &mut self.passed[function];
        if passed.is_empty() {
            passed.resize(self.program.body(function).code.len(), false);
        }
        passed[pc.index()] = true;
    }

    pub(super) fn note_faulted(&mut self, function: FunctionId, pc: Pc) {
        if !self.faulted.contains(&(function, pc)) {
            self.faulted.push((function, pc));
        }
    }

    pub fn first(&self) -> Option<Location> {
        self.faulted.first().map(|&site| self.location(site))
    }

    /// Why a search that has covered every run is no proof.
    pub fn impasse(&self) -> Option<Obstacle> {
        let is_passed = |&(function, pc): &(FunctionId, Pc)| self.passed[function].get(pc.index()) == Some(&true);
        let site = *self.faulted.iter().find(|site| !is_passed(site))?;
        Some(Obstacle { reason: StopReason::AlwaysInvalid, location: Some(self.location(site)) })
    }

    fn location(&self, (function, pc): (FunctionId, Pc)) -> Location {
        self.program.body(function).code[pc].location
    }
}
