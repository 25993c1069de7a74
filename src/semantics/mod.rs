//! The one interpreter of the IR, with the C library's models. `docs/semantics.md` says what it assumes.
//!
//! [`Machine::run`] executes a [`State`] until an [`Event`] needs its engine. An instruction has no visible effect
//! before the last point at which it can be interrupted, so the engine resolves the event and simply runs it again.

mod access;
mod arithmetic;
mod array;
mod bases;
mod bytes;
mod calls;
mod coarse;
mod compare;
mod contents;
mod digest;
mod diversion;
mod event;
mod execute;
mod fast;
mod float;
mod frames;
mod gauge;
mod gauging;
mod history;
mod ignored;
mod ledger;
mod library;
mod lifetimes;
mod machine;
mod memory;
mod numbers;
mod operands;
mod placement;
mod pointers;
mod provenance;
mod reach;
mod run;
mod sharing;
mod state;
mod step;
mod sum;
mod usage;
mod value;

pub use array::{Array, ArrayId, Content, Count, Elements, Holding, Region, Segment};
pub use contents::{Background, Field, Fill};
pub use digest::Digest;
pub use event::{Action, Ending, Event, Intent, Place, Violation};
pub use fast::{FastPath, Lockstep};
pub use gauge::{Gauges, Goal};
pub use history::{Oracle, Script};
pub use library::Record;
#[cfg(test)]
pub use library::names as model_names;
pub use machine::{Machine, Mode, Options};
pub use memory::{Object, ObjectKind};
pub use provenance::Sites;
pub use state::{Branch, Extras, Frame, State};
pub use value::{ObjectId, Value};
