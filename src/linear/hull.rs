//! A system that grows to include others, and stops growing after finitely many steps.
//!
//! A step keeps each inequality of either side that both sides bound, moved as far as the other side needs. Where one
//! form has grown and another has shrunk, it adds the line through both, which is how `i + n == size` is found.

use rustc_hash::FxHashMap;

use super::form::{Coefficients, Form, Variable, gcd};
use super::simplex::Simplex;
use super::system::System;

/// After these, a step only drops inequalities, or takes them to a threshold.
const PATIENT_STEPS: usize = 14;
/// After these, a line is added only if it is an equation. Later inequalities are mostly chance.
const YOUNG_STEPS: usize = 2;
/// How often one inequality may move before it is dropped for good.
const MAX_MOVES: u8 = 1;
const LOOSE_BOUNDS: [i128; 2] = [1 << 28, 1 << 56];
const MAX_LINES: usize = 100;
const MAX_TERMS: usize = 4;
const MAX_COEFFICIENT: u32 = 256;
/// A relation with a larger constant only says that values fit their types.
const MAX_CONSTANT: i128 = 1 << 20;
/// Two variables that happen to move together give a line of any slope from a far bound.
const MAX_SCALED_CONSTANT: i128 = 1 << 8;

pub struct Hull {
    system: System,
    steps: usize,
    moves: FxHashMap<Coefficients, u8>,
}

/// A form without a constant, and its least value on either side.
struct Direction {
    form: Form,
    old: i128,
    new: i128,
}

impl Direction {
    /// The least value on both sides.
    fn least(&self) -> i128 {
        self.old.min(self.new)
    }

    /// That a variable with this upper bound is below the one that has the lower bound, if it is. A length that
    /// outgrows its constant bound may still stay below a capacity that has not moved yet.
    fn ceiling(&self, lower: &Self) -> Option<Form> {
        let ([(_, -1)], [(_, 1)]) = (&self.form.coefficients[..], &lower.form.coefficients[..]) else { return None };
        let gap = lower.least() + self.least();
        (gap >= 0).then(|| lower.form.plus_multiple(1, &self.form))?.map(|difference| difference.shifted(-gap.min(1)))
    }

    /// The nearest small bound below that of a sign or a difference. Loops keep an index at a few steps from its limit.
    fn threshold(&self) -> Option<Form> {
        let is_difference = match self.form.coefficients[..] {
            [(_, one), (_, other)] => (one < 0) != (other < 0),
            ref others => others.len() == 1,
        };
        let step = i128::from(self.form.greatest_coefficient());
        let bound = [2 * step, step, 1, 0, -step].into_iter().find(|&bound| bound <= self.least())?;
        is_difference.then(|| self.form.shifted(-bound))
    }

    /// A bound on one variable that is far off, but still shows that sums with it do not overflow.
    fn loose_bound(&self) -> Option<Form> {
        let bound = LOOSE_BOUNDS.into_iter().find(|&bound| bound >= -self.least())?;
        (self.form.coefficients.len() == 1).then(|| self.form.shifted(bound))
    }
}

impl Hull {
    pub fn new(system: System, work: &mut u64) -> Self {
        let mut solver = system.solver(work);
        let mut tidy = if solver.may_have_solution() { System::default() } else { System::contradiction() };
        system.rows().filter(|row| row.constant.abs() <= MAX_CONSTANT).for_each(|row| tidy.require(row));
        for form in system.variables().into_iter().map(Form::from).flat_map(|form| [form.negated(), form]) {
            solver.least(&form, work).into_iter().for_each(|least| tidy.require(form.shifted(-least)));
        }
        Self { system: tidy, steps: 0, moves: FxHashMap::default() }
    }

    pub fn system(&self) -> &System {
        &self.system
    }

    /// Says whether the hull had to grow. Only steps that `widen` count towards the end of its growth. Of the other
    /// system's variables, only those that `matter` become part of it.
    pub fn include(&mut self, other: &System, matter: impl Fn(Variable) -> bool, widen: bool, work: &mut u64) -> bool {
        if self.system == System::default() {
            return false;
        }
        let mut solver = other.solver(work);
        if !solver.may_have_solution() {
            return false;
        }
        if self.system.is_contradictory {
            let projected = other.clone().projected(matter, work);
            return projected.map(|other| *self = Self::new(other, work)).is_some();
        }
        let (kept, broken): (Vec<Form>, Vec<Form>) = self.system.rows().partition(|row| solver.implies(row, work));
        if broken.is_empty() {
            return false;
        }
        self.steps += usize::from(widen);
        let mut grown = System::default();
        kept.into_iter().for_each(|row| grown.require(row));
        if self.steps <= PATIENT_STEPS || !widen {
            let other = other.clone().projected(matter, work).unwrap_or_default();
            let directions = self.directions(&other, &mut solver, work);
            let mut lines = lines_between(&directions);
            let all = lines.clone();
            lines.retain(|line| all.contains(&line.negated()));
            directions.iter().filter_map(Direction::loose_bound).for_each(|row| grown.require(row));
            directions.iter().filter_map(Direction::threshold).for_each(|row| grown.require(row));
            let (directions, dropped): (Vec<_>, Vec<_>) =
                directions.into_iter().partition(|Direction { form, old, new }| {
                    let moves = self.moves.entry(form.coefficients.clone()).or_default();
                    *moves = moves.saturating_add(u8::from(widen && new < old));
                    *moves <= MAX_MOVES || new > old
                });
            for upper in &dropped {
                directions.iter().filter_map(|lower| upper.ceiling(lower)).for_each(|row| grown.require(row));
            }
            let steady = directions.iter().filter(|each| self.moves[&each.form.coefficients] <= MAX_MOVES);
            let rows = steady.map(|each| each.form.shifted(-each.least()));
            rows.filter(is_simple).for_each(|row| grown.require(row));
            if self.steps <= YOUNG_STEPS {
                let is_modest =
                    |line: &Form| line.greatest_coefficient() == 1 || line.constant.abs() <= MAX_SCALED_CONSTANT;
                lines.extend(lines_between(&directions).into_iter().filter(is_modest));
            }
            add_lines(&mut grown, lines, work);
        } else {
            let loosened = |row: Form| {
                let form = Form { constant: 0, ..row };
                Direction { old: -row.constant, new: solver.least(&form, work)?, form }.threshold()
            };
            broken.into_iter().filter_map(loosened).for_each(|row| grown.require(row));
        }
        self.system = without_chance(grown);
        true
    }

    fn directions(&self, other: &System, new: &mut Simplex, work: &mut u64) -> Vec<Direction> {
        let mut old = self.system.solver(work);
        let mut rows: Vec<Form> = self.system.rows().chain(other.rows()).filter(is_simple).collect();
        rows.sort_by(|one, other| one.coefficients.cmp(&other.coefficients));
        rows.dedup_by(|one, other| one.coefficients == other.coefficients);
        let mut direction = |row: Form| {
            let form = Form { constant: 0, ..row };
            Some(Direction { old: old.least(&form, work)?, new: new.least(&form, work)?, form })
        };
        let mut directions: Vec<Direction> = rows.into_iter().filter_map(&mut direction).collect();
        // A variable that moves may be bounded by another that moves too, though neither side says so.
        let is_single = |each: &&Direction| each.form.coefficients.len() == 1;
        let moving: Vec<&Direction> = directions.iter().filter(is_single).filter(|each| each.new != each.old).collect();
        let mut differences = Vec::new();
        for upper in moving.iter().filter(|each| each.form.coefficients[0].1 < 0) {
            let others = moving.iter().map(|other| Form::from(other.form.coefficients[0].0));
            differences.extend(others.filter_map(|other| other.plus_multiple(1, &upper.form)));
        }
        differences.sort_by(|one, other| one.coefficients.cmp(&other.coefficients));
        differences.dedup();
        differences.retain(|form| form.as_constant().is_none() && directions.iter().all(|known| known.form != *form));
        directions.extend(differences.into_iter().filter_map(direction));
        directions
    }
}

/// Leaves out the inequalities that follow from the bounds of their variables, but for those that say how two are
/// ordered and so may outlast these bounds.
fn without_chance(system: System) -> System {
    let mut kept = System::default();
    for row in system.rows() {
        let is_order =
            row.coefficients.len() == 2 && (-2..=1).contains(&(row.constant / i128::from(row.greatest_coefficient())));
        let is_implied = || system.plain_bounds(&row).0.is_some_and(|least| least >= 0);
        if row.coefficients.len() == 1 || is_order || system.states(&row.negated()) || !is_implied() {
            kept.require(row);
        }
    }
    kept
}

/// Programs relate their counters and sizes by sums, some of whose terms share one scale. Any other relation is chance.
fn is_simple(form: &Form) -> bool {
    let scaled = || form.coefficients.iter().map(|term| term.1.unsigned_abs()).filter(|&factor| factor > 1);
    let is_plain = scaled().all(|factor| factor <= MAX_COEFFICIENT && Some(factor) == scaled().next());
    form.coefficients.len() == 1
        || (is_plain && form.coefficients.len() <= MAX_TERMS && form.constant.abs() <= MAX_CONSTANT)
}

/// The simplest first.
fn lines_between(directions: &[Direction]) -> Vec<Form> {
    let mut lines = Vec::new();
    for rising in directions.iter().filter(|direction| direction.new > direction.old) {
        let falling = directions.iter().filter(|direction| direction.new < direction.old);
        lines.extend(falling.filter_map(|falling| line(rising, falling)).filter(is_simple));
    }
    lines.sort_by_key(|line| (line.coefficients.len(), line.greatest_coefficient()));
    lines.dedup();
    lines
}

fn add_lines(system: &mut System, lines: Vec<Form>, work: &mut u64) {
    let mut solver = system.solver(work);
    for line in lines.into_iter().take(MAX_LINES) {
        if !solver.implies(&line, work) {
            system.require(line);
            solver = system.solver(work);
        }
    }
}

/// The sum of multiples of two forms in which the rise of one makes up for the fall of the other.
fn line(rising: &Direction, falling: &Direction) -> Option<Form> {
    let (rise, fall) = (rising.new - rising.old, falling.old - falling.new);
    let divisor = gcd(rise, fall);
    let scaled = rising.form.shifted(-rising.old).times(fall / divisor)?;
    Some(scaled.plus_multiple(rise / divisor, &falling.form.shifted(-falling.old))?.reduced())
}
