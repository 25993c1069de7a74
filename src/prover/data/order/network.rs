//! How some points of a dense order compare, closed under transitivity.
//!
//! A point may be doubtful: it stands for a value behind a pointer that may be null. What is known of it holds if it
//! exists, so nothing is concluded by way of it, and a contradiction only shows that it does not.

use crate::forest::Outcomes;
use crate::id::{Id, IdVec, id_type};

id_type!(Point);

/// A bit for each point.
type PointSet = u128;

const MAX_POINTS: usize = 120;

const WAYS: [Outcomes; 3] = [Outcomes::LESS, Outcomes::EQUAL, Outcomes::GREATER];

/// For each of the [`WAYS`], the points with which one point may compare so. Those yet to be added are among them.
type Row = [PointSet; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existence {
    Certain,
    Doubtful,
}

#[derive(Clone, Default)]
pub struct Network {
    existence: IdVec<Point, Existence>,
    rows: IdVec<Point, Row>,
    is_contradictory: bool,
    pub work: u64,
}

fn only(point: Point) -> PointSet {
    1 << point.index()
}

/// [`Outcomes::then`] for a whole row.
fn composed(first: Outcomes, [less, equal, greater]: Row) -> Row {
    let any = less | equal | greater;
    let after = [[any, greater, greater], [less, equal, greater], [less, less, any]];
    let possible = WAYS.into_iter().zip(after).filter(|&(way, _)| first.allows(way));
    possible.fold([0; 3], |all, (_, row)| [0, 1, 2].map(|way| all[way] | row[way]))
}

impl Network {
    /// A point of which nothing is known, if there is room.
    pub fn add(&mut self, existence: Existence) -> Option<Point> {
        (self.existence.len() < MAX_POINTS).then(|| {
            let others = !only(self.rows.next_id());
            self.rows.push([others, PointSet::MAX, others]);
            self.existence.push(existence)
        })
    }

    /// A point nearer to a certain one than any other is, on the side given: `LESS` or `GREATER`.
    pub fn add_beside(&mut self, point: Point, side: Outcomes) -> Option<Point> {
        let new = self.add(Existence::Certain)?;
        for other in self.existence.ids().filter(|&other| other != new) {
            let outcomes = self.between(point, other);
            let moved = if outcomes.allows(Outcomes::EQUAL) { side } else { Outcomes::NONE };
            self.keep(new, other, outcomes & (Outcomes::LESS | Outcomes::GREATER) | moved);
        }
        Some(new)
    }

    pub fn between(&self, a: Point, b: Point) -> Outcomes {
        let possible = WAYS.into_iter().zip(self.rows[a]).filter(|(_, points)| points & only(b) != 0);
        possible.fold(Outcomes::NONE, |all, (way, _)| all | way)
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
                let (known, implied) = (self.rows[from], composed(first, self.rows[via]));
                let mut news = (0..3).fold(0, |news, way| news | known[way] & !implied[way]);
                news &= only(self.rows.next_id()) - 1;
                while news != 0 {
                    let to = Point(news.trailing_zeros());
                    news &= news - 1;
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
        self.keep(a, b, both);
        self.is_contradictory |=
            both == Outcomes::NONE && [a, b].into_iter().all(|point| self.existence[point] == Existence::Certain);
        true
    }

    /// Rules out the other outcomes.
    fn keep(&mut self, a: Point, b: Point, outcomes: Outcomes) {
        for way in (0..3).filter(|&way| !outcomes.allows(WAYS[way])) {
            self.rows[a][way] &= !only(b);
            self.rows[b][2 - way] &= !only(a);
        }
    }
}
