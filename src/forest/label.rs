//! The alphabet: the paper's structured labels, data leaves and root references.

use smallvec::SmallVec;

use super::{BoxId, Comparisons, NodeId};
use crate::automata::{Alphabet, LabelId};
use crate::id::id_type;
use crate::interner::Interner;
use crate::ir::{FunctionId, GlobalId, LayoutId};
use crate::solver::Ranges;

id_type! {
    /// A node's type. Its meaning is the caller's; cells of different kinds never merge.
    KindId
}

/// A place in a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Selector {
    pub space: Space,
    pub offset: u64,
    pub bytes: u8,
    pub aspect: Aspect,
}

impl Selector {
    /// Whether two selectors are the same but for their aspect.
    pub fn is_at(self, other: Self) -> bool {
        Self { aspect: other.aspect, ..self } == other
    }
}

/// What a selector's offset counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Space {
    Memory,
    Register,
    Local,
    /// The one selector that holds the size of a block, where its kind does not tell it.
    Size,
    /// A segment of the node's array whose number is in `bytes`.
    Segment,
    /// A mark that tells whether a predicate of the caller's is known to hold of the node.
    Fact,
    /// A mark that compares some values.
    Order,
    /// A mark that tells by how much, in `bytes`, a level drops along the pointer at the offset.
    Level,
    /// A mark that a function of one of the node's integers, which the caller names by the offset, has the value `bytes`.
    Hash,
    /// A mark that the node is one half of a cell, whose side is the offset.
    Half,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Aspect {
    Value,
    /// A pointer that may be out of bounds, and so does not keep its block from being lost.
    StrayValue,
    /// The offset of the pointer in the same place, kept as an integer so that it can be widened. It is `rest`
    /// modulo `step`.
    Displacement {
        step: u16,
        rest: u16,
    },
}

/// A sub-label: one selector, or a box. A box stands at the first selector that it covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Link {
    pub selector: Selector,
    pub boxed: Option<BoxId>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    Leaf(Leaf),
    Reference(Reference),
    Cell(Cell),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Leaf {
    Null,
    /// A pointer to some block that is no longer alive.
    Dangling,
    /// A pointer to this offset of the cell that holds it.
    Own(i64),
    Function(FunctionId),
    /// A pointer to this offset of a global that is no part of any shape.
    Global(GlobalId, i64),
    /// A pointer to this offset of some allocated block of this type, anywhere in the heap.
    Borrowed(LayoutId, i64),
    /// Any of these numbers. An uninitialised value is the full range.
    Int(Ranges),
    /// Like `Int`, but abstraction keeps a constant one whatever the precision.
    Size(Ranges),
    /// Whether a predicate is known to hold.
    Fact {
        holds: bool,
    },
    Order(Comparisons),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Reference {
    pub node: NodeId,
    pub offset: i64,
    /// The node's selectors that are inside the box at whose port this reference stands.
    pub hidden: SelectorsId,
}

/// A rule with this label has one child for each selector, and one for each port of each box, in order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    /// `None` for the top of a box's component, which is only some selectors of a cell.
    pub kind: Option<KindId>,
    /// The offset to which the parent points.
    pub entry: i64,
    /// The selectors that are inside the parent's box.
    pub hidden: SelectorsId,
    pub links: Vec<Link>,
}

impl Alphabet for Interner<LabelId, Label> {
    fn covers(&self, wide: LabelId, narrow: LabelId) -> bool {
        match (&*self[wide], &*self[narrow]) {
            (Label::Leaf(Leaf::Int(wide)), Label::Leaf(Leaf::Int(narrow)))
            | (Label::Leaf(Leaf::Size(wide)), Label::Leaf(Leaf::Size(narrow))) => {
                wide.bits() == narrow.bits() && narrow.is_subset(wide)
            }
            (Label::Leaf(Leaf::Fact { holds: false }), Label::Leaf(Leaf::Fact { .. })) => true,
            (Label::Leaf(Leaf::Order(wide)), Label::Leaf(Leaf::Order(narrow))) => wide.covers(narrow),
            _ => false,
        }
    }
}

id_type! {
    /// A set of selectors.
    SelectorsId
}

impl SelectorsId {
    pub const EMPTY: Self = Self(0);
}

type Selectors = SmallVec<[Selector; 2]>;

pub struct SelectorSets(Interner<SelectorsId, Selectors>);

impl Default for SelectorSets {
    fn default() -> Self {
        let mut sets = Interner::default();
        sets.intern(Selectors::new());
        Self(sets)
    }
}

impl SelectorSets {
    pub fn members(&self, set: SelectorsId) -> &[Selector] {
        &self.0[set]
    }

    pub fn singleton(&mut self, selector: Selector) -> SelectorsId {
        self.0.intern([selector][..].into())
    }

    pub fn union(&mut self, first: SelectorsId, second: SelectorsId) -> SelectorsId {
        if first == SelectorsId::EMPTY || second == SelectorsId::EMPTY {
            return first.max(second);
        }
        let mut members: Selectors = self.members(first).iter().chain(self.members(second)).copied().collect();
        members.sort_unstable();
        self.0.intern(members)
    }
}
