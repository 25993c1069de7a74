//! What the kinds and selectors of the forest's nodes mean in C.

use crate::forest::{Aspect, KindId, Selector, Space};
use crate::interner::Interner;
use crate::ir::{FunctionId, GlobalId, LayoutId, Register};
use crate::semantics::{Background, Content, Count, Fill, ObjectId, ObjectKind, Region};
use crate::solver::Ranges;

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

impl Kind {
    /// Of the segment at a selector.
    pub fn sort(&self, selector: Selector) -> Option<&Sort> {
        let Self::Block(block) = self else { return None };
        let shape = block.arrays.get(usize::from(selector.bytes)).filter(|_| selector.space == Space::Segment)?;
        Some(&shape.segments.get(selector.offset as usize)?.1)
    }

    /// The type of an allocated block.
    pub fn heap_layout(&self) -> Option<LayoutId> {
        match *self {
            Self::Block(Block { object: ObjectKind::Heap, life: Life::Alive, layout, .. }) => layout,
            _ => None,
        }
    }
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
    pub arrays: Vec<Shape>,
    /// Only of an element that is the top of a tree. They keep the elements of different segments from being merged.
    pub traits: Traits,
}

/// An array without its bounds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub region: Region,
    pub segments: Vec<(Count, Sort)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Numbers(Ranges),
    Fill(Fill),
    Object,
    Trees(Traits),
    /// Whether only the size of their array limits them.
    Cursors {
        reach_end: bool,
    },
    Mirror,
}

/// What a restored mirror holds until its edge is installed.
pub const AWAITS_ORIGINAL: Content = Content::Mirror(ObjectId(0));

/// What another restored segment holds until its edge is installed.
pub const AWAITS_EDGE: Content = Content::Fill(Fill::Foreign);

/// Whether each of the first fields of some elements may be null, valid or neither. They only guide abstraction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Traits {
    null: u16,
    valid: u16,
    spoilt: u16,
    /// The valid ones that may lead to a global, and so must not be freed.
    global: u16,
    has_text: bool,
}

impl Traits {
    /// An array within the element has a terminator.
    pub const TEXT: Self = Self { null: 0, valid: 0, spoilt: 0, global: 0, has_text: true };

    fn bit(field: usize) -> u16 {
        1u16.checked_shl(field as u32).unwrap_or(0)
    }

    pub fn null(field: usize) -> Self {
        Self { null: Self::bit(field), ..Self::default() }
    }

    pub fn valid(field: usize) -> Self {
        Self { valid: Self::bit(field), ..Self::default() }
    }

    pub fn global(field: usize) -> Self {
        Self { global: Self::bit(field), ..Self::valid(field) }
    }

    pub fn spoilt(field: usize) -> Self {
        Self { spoilt: Self::bit(field), ..Self::default() }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            null: self.null | other.null,
            valid: self.valid | other.valid,
            spoilt: self.spoilt | other.spoilt,
            global: self.global | other.global,
            has_text: self.has_text || other.has_text,
        }
    }

    /// Whether some field is always null here, and never in the elements before.
    pub fn terminates(self, before: Self) -> bool {
        self.null & !(self.valid | self.spoilt | before.null) != 0
    }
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

pub fn segment(array: u8, index: usize) -> Selector {
    Selector { space: Space::Segment, offset: index as u64, bytes: array, aspect: Aspect::Value }
}
