//! What the kinds and selectors of the forest's nodes mean in C.

use crate::forest::{Aspect, KindId, Selector, Space};
use crate::interner::Interner;
use crate::ir::{FunctionId, GlobalId, LayoutId, Register};
use crate::semantics::{Background, ObjectKind};

/// When every restored object was born. One that died then may share its address with any other.
pub const BIRTH: u64 = 1;

pub type Kinds = Interner<KindId, Kind>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Frame(FunctionId),
    /// A string literal. It never changes, so it has no edges.
    Literal(GlobalId),
    Block(Block),
    /// What the callers of a summarised call refer to.
    Border,
    /// A block of this kind that stays with the callers of a summarised call.
    StandIn(KindId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    pub object: ObjectKind,
    /// `None` if the size is at the selector [`SIZE`], where it can be widened.
    pub size: Option<u64>,
    pub layout: Option<LayoutId>,
    pub alignment: u32,
    pub background: Background,
    pub life: Life,
    pub is_terminated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Life {
    Alive,
    /// Nothing has been created since it died, so its address is unique.
    JustDead,
    Dead,
}

pub const SIZE: Selector = Selector { space: Space::Size, offset: 0, bytes: 0, aspect: Aspect::Value };

pub fn field(offset: u64, bytes: u8) -> Selector {
    Selector { space: Space::Memory, offset, bytes, aspect: Aspect::Value }
}

pub fn register(register: Register) -> Selector {
    Selector { space: Space::Register, offset: register.0.into(), bytes: 0, aspect: Aspect::Value }
}

/// A frame's link to one of its objects: a local by its number, or what follows the locals.
pub fn local(index: usize) -> Selector {
    Selector { space: Space::Local, offset: index as u64, bytes: 0, aspect: Aspect::Value }
}
