//! Overlays: cells that are in two structures at once, such as a bucket's chain and a list by age.
//!
//! Such a cell is divided into two *halves*, each with the links of one structure and a copy of the numbers. Each half
//! then has one parent, and goes into a tree like any cell. A heap stands for the graphs that come from pairing every
//! first half with a second half of its kind that agrees on the numbers. So no half may be dropped unnoticed: those that
//! it may have belonged to become *loose*, and may then also stand for a cell whose other links are arbitrary.

mod divide;
mod garbage;
mod join;

use rustc_hash::FxHashSet;

pub use self::divide::Root;
pub use self::garbage::Dropping;
use super::{Aspect, Forest, KindId, Label, Leaf, Node, Selector, Space};
use crate::automata::Rule;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// It also has the pointers that are no links.
    First,
    Second,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::First, Self::Second];

    pub fn other(self) -> Self {
        if self == Self::First { Self::Second } else { Self::First }
    }

    /// The last selector of each half of this side. Its fact holds unless the half is loose.
    fn mark(self) -> Selector {
        Selector { space: Space::Half, offset: self as u64, bytes: 0, aspect: Aspect::Value }
    }

    pub fn marked_by(selector: Selector) -> Option<Self> {
        Self::BOTH.into_iter().find(|side| side.mark() == selector)
    }
}

/// How cells are divided. It must not change during a search, except that kinds are added as they are met.
#[derive(Clone, Debug, Default)]
pub struct Overlay {
    pub kinds: FxHashSet<KindId>,
    /// The pointers between such cells.
    pub links: Vec<(Selector, Side)>,
    /// The structure that is a table, if only one is. In the other, the marks of buckets would only multiply the rules.
    pub table: Option<Side>,
}

impl Overlay {
    fn link(&self, selector: Selector) -> Option<Side> {
        self.links.iter().find(|link| link.0 == selector).map(|link| link.1)
    }

    /// `None` if they are not all of one side.
    fn side_of(&self, selectors: &[Selector]) -> Option<Side> {
        let mut sides = selectors.iter().map(|&selector| self.link(selector).unwrap_or(Side::First));
        sides.next().filter(|&first| sides.all(|side| side == first))
    }
}

impl Node {
    /// `None` for a whole node.
    pub fn half(&self) -> Option<Side> {
        Side::marked_by(self.edges.last()?.link.selector)
    }
}

impl Forest {
    /// Whether the search in hand may have halves.
    pub fn has_overlay(&self) -> bool {
        !self.precision.overlay.links.is_empty()
    }

    pub fn overlay_mut(&mut self) -> &mut Overlay {
        &mut self.precision.overlay
    }

    /// No knot is folded around such a cell, since a half inside a box could not be found.
    pub(super) fn is_overlaid(&self, kind: KindId) -> bool {
        self.has_overlay() && self.precision.overlay.kinds.contains(&kind)
    }

    /// Whether two pointers belong to different structures, and so lead to each other's cells by accident.
    pub(super) fn cross_sides(&self, ends: [(KindId, u64); 2]) -> bool {
        let side = |(kind, offset)| {
            let link = self.precision.overlay.links.iter().find(|link| link.0.offset == offset);
            link.filter(|_| self.is_overlaid(kind)).map(|link| link.1)
        };
        matches!(ends.map(side), [Some(one), Some(other)] if one != other)
    }

    /// Whether a selector is one by which a half is part of its structure.
    pub fn is_link_of(&self, side: Side, selector: Selector) -> bool {
        self.precision.overlay.link(selector) == Some(side)
    }

    /// The links of a half change while the cell's marks are out of sight, so no mark may be about their bytes.
    pub fn may_mark(&self, kind: KindId, place: Selector) -> bool {
        let overlaps = |(link, _): &(Selector, Side)| {
            place.offset < link.offset + u64::from(link.bytes) && link.offset < place.offset + u64::from(place.bytes)
        };
        !(self.is_overlaid(kind) && self.precision.overlay.links.iter().any(overlaps))
    }

    fn is_loose(&self, half: &Node) -> bool {
        let mark = half.edges.last().expect("a half has a mark");
        self.only_label(mark.targets[0]) != Some(&Label::Leaf(Leaf::Fact { holds: true }))
    }

    fn half_at_top(&self, rule: &Rule) -> Option<Side> {
        if let Label::Cell(cell) = &**self.label(rule) { Side::marked_by(cell.links.last()?.selector) } else { None }
    }
}
