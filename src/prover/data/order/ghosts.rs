//! Choosing the ghosts of the explicit cells anew, so that the marks can say as much as possible.
//!
//! Any choice within the limits of the key's type is sound, unless a summarised cell has a mark about the ghost.

use super::keys::KeyId;
use super::network::Point;
use super::operand::{Ghost, Part};
use super::spine::Spine;
use super::view::{Found, View};
use crate::forest::Outcomes;
use crate::semantics::ObjectId;

/// The explicit cells of one key.
pub struct Cells {
    pub key: KeyId,
    /// Those that are no garbage, with the nearest to the variables first.
    pub all: Vec<ObjectId>,
    /// Those whose ghosts must stay.
    pub held: Vec<ObjectId>,
}

impl Cells {
    fn is_free(&self, cell: ObjectId) -> bool {
        self.all.contains(&cell) && !self.held.contains(&cell)
    }

    pub fn has_parent(&self, view: &View, cell: ObjectId) -> bool {
        let links = &view.keys.all[self.key].links.offsets;
        self.all.iter().any(|&other| links.iter().any(|&link| view.follow(other, self.key, link).known() == Some(cell)))
    }

    pub fn choose_ranks(&self, view: &mut View) {
        for &cell in self.all.iter().filter(|&&cell| self.is_free(cell)) {
            if let Found::Is(key) = view.part(cell, self.key, Part::Key) {
                view.set_ghost(cell, self.key, Ghost::Rank, key);
            }
        }
    }
}

/// Gives each cell, from the top down, bounds that keep the order which its subtree has with its parent.
pub struct Bounds<'v, 'a, 'p> {
    pub view: &'v mut View<'a, 'p>,
    pub cells: &'v Cells,
    /// The values that may yet go into the tree.
    pub sought: &'v [Point],
    /// A link below which a key has turned out to occur again, though bounds have been taken to be strict there.
    pub repeats: Option<u64>,
}

impl Bounds<'_, '_, '_> {
    pub fn choose(&mut self, spines: &[Spine]) -> Option<()> {
        let (cells, key, limits) = (self.cells, self.cells.key, self.view.limits(self.cells.key)?);
        let mut placed = cells.all.clone();
        placed.retain(|&cell| match cells.is_free(cell) {
            true => !cells.has_parent(self.view, cell),
            false => spines.iter().all(|spine| spine.bottom != cell),
        });
        for &root in placed.iter().filter(|&&cell| cells.is_free(cell)) {
            for (ghost, limit) in [Ghost::Low, Ghost::High].into_iter().zip(limits) {
                if self.root_bound_serves(root, ghost) != Some(true) {
                    self.view.set_ghost(root, key, ghost, limit);
                }
            }
        }
        let mut next = 0;
        while let Some(&top) = placed.get(next) {
            for &link in &self.view.keys.all[key].links.offsets {
                let child = self.view.follow(top, key, link).known();
                let Some(bottom) = child.filter(|&it| cells.is_free(it) && !placed.contains(&it)) else { continue };
                placed.push(bottom);
                for ghost in [Ghost::Low, Ghost::High] {
                    if let Some(bound) = self.better_bound(Spine { top, link, bottom, ghost }) {
                        self.view.set_ghost(bottom, key, ghost, bound);
                    }
                }
            }
            for &spine in spines.iter().filter(|spine| spine.top == top) {
                placed.extend(Some(spine.bottom).filter(|bottom| !placed.contains(bottom)));
                self.share_bound(spine);
            }
            next += 1;
        }
        Some(())
    }

    /// A subtree that has lost its parent keeps a bound that some value lies beyond, unless another may or may not.
    fn root_bound_serves(&mut self, root: ObjectId, ghost: Ghost) -> Option<bool> {
        let (old, extremes) = (self.part(root, Part::Own(ghost))?, self.extremes(root, ghost)?);
        let is_beyond = |&value: &Point| self.is_within(old, value, ghost);
        let is_within = |&value: &Point| self.is_within(value, old, ghost);
        Some(
            extremes.iter().all(is_within)
                && self.sought.iter().any(is_beyond)
                && self.sought.iter().all(|it| is_beyond(it) || is_within(it)),
        )
    }

    fn share_bound(&mut self, spine @ Spine { top, link, bottom, ghost }: Spine) -> Option<()> {
        let (bound, other) = (self.better_bound(spine)?, self.part(bottom, Part::Own(ghost.opposite()))?);
        self.is_within(other, bound, ghost).then(|| {
            self.view.set_ghost(bottom, self.cells.key, ghost, bound);
            self.view.set_hidden(top, self.cells.key, Part::Linked(link, ghost), bound);
        })
    }

    /// The widest bound, unless the old one serves as well: more may be known of that.
    fn better_bound(&mut self, Spine { top, link, bottom, ghost }: Spine) -> Option<Point> {
        let (key, extremes) = (self.part(top, Part::Key)?, self.extremes(bottom, ghost)?);
        let outcomes = extremes.iter().fold(Outcomes::NONE, |all, &extreme| all | self.view.between(extreme, key));
        let widest = if !outcomes.implies(ghost.inward() | Outcomes::EQUAL) {
            self.part(top, Part::Own(ghost))?
        } else if self.view.keys.all[self.cells.key].repeats_below.contains(&link) {
            key
        } else if outcomes == ghost.inward() {
            self.view.points.numbers.network.add_beside(key, ghost.inward())?
        } else {
            self.repeats = Some(link);
            key
        };
        let (old, old_at_top) = (self.part(bottom, Part::Own(ghost))?, self.part(top, Part::Linked(link, ghost))?);
        let sought = self.sought.iter().filter(|&&value| self.is_within(value, widest, ghost));
        let serves = self.is_within(old_at_top, widest, ghost)
            && extremes.iter().chain(sought).all(|&value| self.is_within(value, old, ghost));
        (!serves).then_some(widest)
    }

    /// Points that together bound a subtree on one side.
    fn extremes(&mut self, top: ObjectId, ghost: Ghost) -> Option<Vec<Point>> {
        let (mut cells, mut extremes, mut next) = (vec![top], Vec::new(), 0);
        while let Some(&cell) = cells.get(next) {
            extremes.push(self.part(cell, Part::Key)?);
            for &link in &self.view.keys.all[self.cells.key].links.offsets {
                match self.view.follow(cell, self.cells.key, link) {
                    Found::Is(child) if cells.contains(&child) => {}
                    Found::Is(child) if self.cells.is_free(child) => cells.push(child),
                    _ => extremes.extend(self.part(cell, Part::Linked(link, ghost))),
                }
            }
            next += 1;
        }
        Some(extremes)
    }

    fn part(&mut self, cell: ObjectId, part: Part) -> Option<Point> {
        self.view.part(cell, self.cells.key, part).known()
    }

    fn is_within(&self, value: Point, bound: Point, ghost: Ghost) -> bool {
        self.view.between(value, bound).implies(ghost.inward() | Outcomes::EQUAL)
    }
}
