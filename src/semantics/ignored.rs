//! Invalid accesses under a property that does not ask about them.
//!
//! Each ends its run. One that a real program may survive, but that no run gets past, hides the code behind it.
//! A proof would say nothing about that code.

use crate::id::{Id, IdVec};
use crate::ir::{FunctionId, Pc, Program};
use crate::outcome::{Obstacle, StopReason};
use crate::settings::Property;
use crate::source::Location;

#[derive(Clone)]
pub struct IgnoredFaults<'p> {
    program: &'p Program,
    /// Whether some run has completed each instruction. Empty for a function that none has entered.
    passed: IdVec<FunctionId, Vec<bool>>,
    first: Option<(FunctionId, Pc)>,
    survivable: Vec<(FunctionId, Pc)>,
}

impl<'p> IgnoredFaults<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, passed: vec![Vec::new(); program.functions.len()].into(), first: None, survivable: Vec::new() }
    }

    #[inline]
    pub(super) fn note_passed(&mut self, function: FunctionId, pc: Pc) {
        let passed = &mut self.passed[function];
        if passed.is_empty() {
            passed.resize(self.program.body(function).code.len(), false);
        }
        passed[pc.index()] = true;
    }

    pub(super) fn note_faulted(&mut self, function: FunctionId, pc: Pc, is_fatal: bool) {
        self.first.get_or_insert((function, pc));
        if !is_fatal && !self.survivable.contains(&(function, pc)) {
            self.survivable.push((function, pc));
        }
    }

    pub fn first(&self) -> Option<Location> {
        self.first.map(|site| self.location(site))
    }

    /// Why a search that has covered every run is no proof.
    pub fn impasse(&self, property: &Property) -> Option<Obstacle> {
        let is_passed = |&(function, pc): &(FunctionId, Pc)| self.passed[function].get(pc.index()) == Some(&true);
        let site = *self.survivable.iter().find(|site| !is_passed(site))?;
        if matches!(property, Property::UnreachCall { error_function } if !self.program.mentions(error_function)) {
            return None;
        }
        Some(Obstacle::new(StopReason::AlwaysInvalid, Some(self.location(site))))
    }

    fn location(&self, (function, pc): (FunctionId, Pc)) -> Location {
        self.program.body(function).code[pc].location
    }
}
