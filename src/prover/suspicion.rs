//! What a search may have found wrong with the program, and the way there.

use rustc_hash::FxHashSet;

use super::capture::DeadPointers;
use super::domain::Failure;
use super::path::Path;
use super::search::{Means, Search};
use super::trace::TraceId;
use crate::forest::{KindId, Role};
use crate::outcome::{StopReason, ViolationKind};
use crate::semantics::{Ending, Value, Violation};
use crate::settings::Property;
use crate::source::Location;

pub struct Suspicion {
    /// A violation, or an obstacle that an imprecise state may have run into.
    pub finding: Result<ViolationKind, StopReason>,
    pub location: Option<Location>,
    /// Whether it is of an access to a live block at an unknown offset, or to one of unknown size.
    pub is_about_bounds: bool,
    pub branches: Vec<bool>,
    /// The kinds of the cells that the path had in hand.
    pub involved: FxHashSet<KindId>,
}

impl From<Suspicion> for Failure {
    fn from(suspicion: Suspicion) -> Self {
        Self::Suspected(suspicion)
    }
}

impl Search {
    /// Looks for blocks that are lost, or left at the end.
    pub fn audit(&mut self, means: &mut Means, path: &mut Path, ending: Option<Ending>) -> Result<(), Failure> {
        let domain = &mut *means.domain;
        let kind = match domain.machine.rules.property {
            Property::MemSafety => ViolationKind::MemTrack,
            Property::MemCleanup => ViolationKind::MemCleanup,
            Property::UnreachCall { .. } => return Ok(()),
        };
        let (heap, _) = domain.capture(path, DeadPointers::Keep);
        let must_be_empty = kind == ViolationKind::MemCleanup && ending.is_some_and(Ending::terminates);
        // The callers of a summarised call may have blocks that it cannot see.
        if domain.forest.may_leak(&heap)
            || (must_be_empty && (path.context.is_some() || domain.forest.may_have_blocks(&heap)))
        {
            return Err(self.suspect(path, Ok(kind)).into());
        }
        Ok(())
    }

    pub fn close_trace(&mut self, path: &mut Path) -> TraceId {
        let cells = path.summary.heap.nodes.iter().filter(|node| node.role == Role::Cell);
        let mut kinds: Vec<_> = cells.map(|node| node.kind).collect();
        kinds.dedup();
        self.traces.extend(path.trace, std::mem::take(&mut path.state.branches), kinds)
    }

    pub fn suspect(&mut self, path: &mut Path, finding: Result<ViolationKind, StopReason>) -> Suspicion {
        let trace = self.close_trace(path);
        let (branches, involved) = self.traces.recall(trace);
        Suspicion { finding, location: self.location, is_about_bounds: false, branches, involved }
    }

    pub fn suspect_violation(&mut self, path: &mut Path, Violation { kind, pointer, .. }: Violation) -> Failure {
        let block = pointer.object().map(|object| &path.state.memory[object]).filter(|block| block.is_alive());
        let is_about_bounds =
            block.is_some_and(|block| matches!(pointer, Value::Indexed { .. }) || matches!(block.size, Value::Term(_)));
        Suspicion { is_about_bounds, ..self.suspect(path, Ok(kind)) }.into()
    }
}
