//! How far the two sides of a hull reach in one direction, and the inequalities that may hold of both.

use super::chance::is_simple;
use super::form::{Form, gcd};

const LOOSE_BOUNDS: [i128; 2] = [1 << 28, 1 << 56];

/// A form without a constant, and its least value on either side.
pub struct Direction {
    pub form: Form,
    pub old: i128,
    pub new: i128,
}

impl Direction {
    /// The least value on both sides.
    pub fn least(&self) -> i128 {
        self.old.min(self.new)
    }

    /// That a variable with this upper bound is below the one that has the lower bound, if it is. A length that
    /// outgrows its constant bound may still stay below a capacity that has not moved yet.
    pub fn ceiling(&self, lower: &Self) -> Option<Form> {
        let ([(_, -1)], [(_, 1)]) = (&self.form.coefficients[..], &lower.form.coefficients[..]) else { return None };
        let gap = lower.least() + self.least();
        (gap >= 0).then(|| lower.form.plus_multiple(1, &self.form))?.map(|difference| difference.shifted(-gap.min(1)))
    }

    /// The nearest small bound below that of a sign or a difference. Loops keep an index at a few steps from its limit.
    pub fn threshold(&self) -> Option<Form> {
        let is_difference = match self.form.coefficients[..] {
            [(_, one), (_, other)] => (one < 0) != (other < 0),
            ref others => others.len() == 1,
        };
        let step = i128::from(self.form.greatest_coefficient());
        let bound = [2 * step, step, 1, 0, -step].into_iter().find(|&bound| bound <= self.least())?;
        is_difference.then(|| self.form.shifted(-bound))
    }

    /// A bound on one variable that is far off, but still shows that sums with it do not overflow.
    pub fn loose_bound(&self) -> Option<Form> {
        let bound = LOOSE_BOUNDS.into_iter().find(|&bound| bound >= -self.least())?;
        (self.form.coefficients.len() == 1).then(|| self.form.shifted(bound))
    }
}

/// The simplest first.
pub fn lines_between(directions: &[Direction]) -> Vec<Form> {
    let mut lines = Vec::new();
    for rising in directions.iter().filter(|direction| direction.new > direction.old) {
        let falling = directions.iter().filter(|direction| direction.new < direction.old);
        lines.extend(falling.filter_map(|falling| line(rising, falling)).filter(is_simple));
    }
    lines.sort_by_key(|line| (line.coefficients.len(), line.greatest_coefficient()));
    lines.dedup();
    lines
}

/// The sum of multiples of two forms in which the rise of one makes up for the fall of the other.
fn line(rising: &Direction, falling: &Direction) -> Option<Form> {
    let (rise, fall) = (rising.new - rising.old, falling.old - falling.new);
    let divisor = gcd(rise, fall);
    let scaled = rising.form.shifted(-rising.old).times(fall / divisor)?;
    Some(scaled.plus_multiple(rise / divisor, &falling.form.shifted(-falling.old))?.reduced())
}
