//! Why the machine hands control back to its engine.

use super::array::ArrayId;
use super::value::{ObjectId, Value};
use crate::ir::Register;
use crate::outcome::{StopReason, ViolationKind};
use crate::solver::TermId;

/// The machine never looks for lost blocks by itself. An engine does so before it acts on `Violation`, `End` or
/// `Obstacle`, and at `StatementEnd`, for which an arrival may stand in.
#[derive(Clone, Debug)]
pub enum Event {
    /// Nothing to resolve: the fuel is spent, or an exit handler is about to start.
    Paused,
    /// The next instruction is a loop head, a join, or the first after a call or a return.
    Arrived,
    /// A statement has ended while [`super::Extras::strayed`] is set.
    StatementEnd,
    /// The instruction needs this condition assumed, one way or the other.
    Fork(TermId),
    /// The instruction touches a [`Value::Hidden`], which must be replaced.
    Open {
        place: Place,
        intent: Intent,
    },
    Violation(Violation),
    End(Ending),
    Obstacle(StopReason),
}

impl Event {
    pub(super) fn unsupported(what: &str) -> Self {
        Self::Obstacle(StopReason::Unsupported(what.to_owned()))
    }
}

/// The result of a part of an instruction.
pub(super) type Attempt<T = ()> = Result<T, Event>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Register {
        frame: usize,
        register: Register,
    },
    Field {
        object: ObjectId,
        offset: u64,
        bytes: u8,
    },
    /// A segment that is one of the engine's trees.
    Element {
        array: ArrayId,
        segment: usize,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intent {
    Read,
    /// The value is about to be destroyed, wholly or in part.
    Discard,
}

#[derive(Clone, Copy, Debug)]
pub struct Violation {
    pub kind: ViolationKind,
    pub action: Action,
    /// What the action was applied to.
    pub pointer: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// With the number of bytes, where that is known.
    Read(Option<u64>),
    Write(Option<u64>),
    Free,
    Call,
    /// The last pointer to a block is gone.
    Lose,
    /// The program ends with a block allocated.
    Abandon,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The entry function has returned, and all frames are gone.
    Returned,
    /// By `exit` or `abort`, with the frames alive.
    Exited,
    /// The run never terminates and does nothing more, as after a false assumption.
    Stalled,
    /// By an invalid access or free that the property does not ask about. It `is_fatal` if no real program
    /// would survive it either.
    Faulted { is_fatal: bool },
}

impl Ending {
    /// Whether valid-memcleanup now requires every block to be freed.
    pub fn terminates(self) -> bool {
        matches!(self, Self::Returned | Self::Exited)
    }
}
