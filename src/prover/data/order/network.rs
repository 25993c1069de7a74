//! How some points of a dense order compare, closed under transitivity.
//!
//! A point may be doubtful: it stands for a value behind a pointer that may be null. What is known of it holds if it
//! exists, so nothing is concluded by way of it, and a contradiction only shows that it does not.

use crate::forest::Outcomes;
use crate::id::{Id, IdVec, id_type};

id_type!(Point);

/// Closing costs the square of this for each comparison.
const MAX_POINTS: usize = 120;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existence {
    Certain,
    Doubtful,
}

#[derive(Clone, Default)]
pub struct Network {
    existence: IdVec<Point, Existence>,
    /// The lower triangle, row by row.
    table: Vec<Outcomes>,
    is_contradictory: bool,
    pub work: u64,
}

fn cell(row: Point, column: Point) -> usize {
    row.index() * (row.index() + 1) / 2 + column.index()
}

impl Network {
    /// A point of which nothing is known, if there is room.
    pub fn add(&mut self, existence: Existence) -> Option<Point> {
        (self.existence.len() < MAX_POINTS).then(|| {
            self.table.extend(self.existence.ids().map(|_| Outcomes::ANY).chain([Outcomes::EQUAL]));
            self.existence.push(existence)
        })
    }

    /// A point nearer to a certain one than any other is, on the side given: `LESS` or `GREATER`.
    pub fn add_beside(&mut self, point: Point, side: Outcomes) -> Option<Point> {
        let new = self.add(Existence::Certain)?;
        for other in self.existence.ids().filter(|&other| other != new) {
            let outcomes = self.between(point, other);
            let moved = if outcomes.allows(Outcomes::EQUAL) { side } else { Outcomes::NONE };
            self.table[cell(new, other)] = outcomes & (Outcomes::LESS | Outcomes::GREATER) | moved;
        }
        Some(new)
    }

    pub fn between(&self, a: Point, b: Point) -> Outcomes {
        if a >= b { self.table[cell(a, b)] } else { self.table[cell(b, a)].converse() }
    }

    pub fn is_absent(&self, point: Point) -> bool {
        self.between(point, point) == Outcomes::NONE
    }

    pub fn is_contradictory(&self) -> bool {
        self.is_contradictory
    }

    pub fn constrain(&mut self, a: Point, b: Point, outcomes: Outcomes) {
        if self.narrow(a, b, outcomes) {
            self.close(vec![(a, b)]);
        }
    }

    /// Notes that a point exists.
    pub fn confirm(&mut self, point: Point) {
        self.existence[point] = Existence::Certain;
        self.is_contradictory |= self.is_absent(point);
        let related = self.existence.ids().filter(|&other| self.between(other, point) != Outcomes::ANY);
        self.close(related.map(|other| (other, point)).collect());
    }

    fn close(&mut self, mut changed: Vec<(Point, Point)>) {
        while let Some((a, b)) = changed.pop().filter(|_| !self.is_contradictory) {
            self.work += 1 + self.existence.len() as u64 / 8;
            for (from, via) in [(a, b), (b, a)] {
                if self.existence[via] == Existence::Doubtful {
                    continue;
                }
                let first = self.between(from, via);
                for to in self.existence.ids() {
                    if self.narrow(from, to, first.then(self.between(via, to))) {
                        changed.push((from, to));
                    }
                }
            }
        }
    }

    /// Says whether that is news.
    fn narrow(&mut self, a: Point, b: Point, outcomes: Outcomes) -> bool {
        let known = self.between(a, b);
        if known.implies(outcomes) {
            return false;
        }
        let both = known & outcomes;
        self.table[cell(a.max(b), a.min(b))] = if a >= b { both } else { both.converse() };
        self.is_contradictory |=
            both == Outcomes::NONE && [a, b].into_iter().all(|point| self.existence[point] == Existence::Certain);
        true
    }
}
