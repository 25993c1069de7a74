//! A system that grows to include others, and stops growing after finitely many steps.
//!
//! A step keeps each inequality of either side that both sides bound, moved as far as the other side needs. Where one
//! form has grown and another has shrunk, it adds the line through both, which is how `i + n == size` is found.

use rustc_hash::FxHashMap;

use super::aliases::Aliases;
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
/// How many constants a hasty hull tries as the bound of a variable that no other bounds.
const HASTY_CLIMBS: usize = 8;
/// How many elements an index may be from its limit.
const MAX_HASTY_STEPS: i128 = 64;

/// How hard a hull looks for what its sides have in common.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Pace {
    #[default]
    Thorough,
    /// Among many variables, nearly all that a thorough look finds is chance. This keeps equations and near limits.
    Hasty,
}

pub struct Hull {
    system: System,
    pace: Pace,
    /// Those that have widened it, and the others.
    steps: usize,
    entries: usize,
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
    pub fn new(system: System, pace: Pace, work: &mut u64) -> Self {
        let mut solver = system.solver(work);
        let mut tidy = if solver.may_have_solution() { System::default() } else { System::contradiction() };
        system.rows().filter(|row| row.constant.abs() <= MAX_CONSTANT).for_each(|row| tidy.require(row));
        for form in system.variables().into_iter().map(Form::from).flat_map(|form| [form.negated(), form]) {
            solver.least(&form, work).into_iter().for_each(|least| tidy.require(form.shifted(-least)));
        }
        Self { system: Aliases::of(&tidy, work).into_system(), pace, steps: 0, entries: 0, moves: FxHashMap::default() }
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
            return projected.map(|other| *self = Self::new(other, self.pace, work)).is_some();
        }
        let (kept, broken): (Vec<Form>, Vec<Form>) = self.system.rows().partition(|row| solver.implies(row, work));
        if broken.is_empty() {
            return false;
        }
        *if widen { &mut self.steps } else { &mut self.entries } += 1;
        let mut grown = System::default();
        kept.into_iter().for_each(|row| grown.require(row));
        if self.steps <= PATIENT_STEPS || !widen {
            let other = other.clone().projected(matter, work).unwrap_or_default();
            let lasting = Aliases::of(&grown, work);
            let (bounds, directions) = self.directions(&other, &lasting, &mut solver, work);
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
                self.add_ceilings(&mut grown, upper, &bounds, &lasting);
            }
            let steady = directions.iter().filter(|each| self.moves[&each.form.coefficients] <= MAX_MOVES);
            let rows = steady.map(|each| each.form.shifted(-each.least()));
            rows.filter(is_simple).for_each(|row| grown.require(row));
            if self.pace == Pace::Thorough && self.steps <= YOUNG_STEPS && (widen || self.entries <= YOUNG_STEPS + 1) {
                let is_modest =
                    |line: &Form| line.greatest_coefficient() == 1 || line.constant.abs() <= MAX_SCALED_CONSTANT;
                lines.extend(lines_between(&directions).into_iter().filter(is_modest));
            }
            add_lines(&mut grown, lines, work);
        } else {
            let loosened = |row: Form| {
                let form = Form { constant: 0, ..row };
                let direction = Direction { old: -row.constant, new: solver.least(&form, work)?, form };
                direction.threshold().or(direction.loose_bound())
            };
            broken.into_iter().filter_map(loosened).for_each(|row| grown.require(row));
        }
        self.system = without_chance(&Aliases::of(&grown, work).into_system(), self.pace, work);
        true
    }

    /// The bounds of each variable, and the directions in which no alias occurs.
    fn directions(
        &self,
        other: &System,
        lasting: &Aliases,
        new: &mut Simplex,
        work: &mut u64,
    ) -> (Vec<Direction>, Vec<Direction>) {
        let mut rows = Vec::new();
        for side in [&self.system, other] {
            rows.extend(Aliases::of(side, work).spellings(lasting));
        }
        let mut old = self.system.solver(work);
        let mut direction =
            |form: Form| Some(Direction { old: old.least(&form, work)?, new: new.least(&form, work)?, form });
        let variables = self.system.variables().into_iter().map(Form::from);
        let bounds: Vec<Direction> =
            variables.flat_map(|form| [form.negated(), form]).filter_map(&mut direction).collect();
        rows.extend(bounds.iter().map(|bound| bound.form.clone()));
        // A variable that moves may be bounded by another that moves too, though neither side says so.
        let moving: Vec<&Direction> = bounds.iter().filter(|each| each.new != each.old).collect();
        for upper in moving.iter().filter(|each| each.form.coefficients[0].1 < 0) {
            let others = moving.iter().map(|other| Form::from(other.form.coefficients[0].0));
            rows.extend(others.filter_map(|other| other.plus_multiple(1, &upper.form)));
        }
        let mut rows: Vec<Form> = rows.iter().filter_map(|row| lasting.direction(row)).filter(is_simple).collect();
        rows.sort_by(|one, other| one.coefficients.cmp(&other.coefficients));
        rows.dedup();
        (bounds, rows.into_iter().filter_map(direction).collect())
    }

    /// For a variable that has lost its upper bound.
    fn add_ceilings(&self, grown: &mut System, lost: &Direction, bounds: &[Direction], lasting: &Aliases) {
        let [(variable, -1)] = lost.form.coefficients[..] else { return };
        let is_limit = |row: Form| {
            row.coefficient(variable) < 0
                && matches!(row.coefficients[..], [(_, one), (_, other)] if (one < 0) != (other < 0))
                && !grown.states(&row.negated())
        };
        // Each constant that it passes costs a lap.
        let most = match self.pace {
            Pace::Thorough => PATIENT_STEPS,
            Pace::Hasty if grown.rows().any(is_limit) => 0,
            Pace::Hasty => HASTY_CLIMBS,
        };
        let climbs = usize::from(self.moves[&lost.form.coefficients]) <= most;
        for upper in bounds.iter().filter(|bound| lasting.direction(&bound.form).as_ref() == Some(&lost.form)) {
            let lowers = bounds.iter().filter(|lower| climbs || lasting.direction(&lower.form).is_some());
            lowers.filter_map(|lower| upper.ceiling(lower)).for_each(|row| grown.require(row));
        }
    }
}

/// Keeps the bounds, the equations, and the inequalities that say how two variables are ordered and so may outlast
/// their bounds. Leaves out what follows from these.
fn without_chance(system: &System, pace: Pace, work: &mut u64) -> System {
    let steps = |row: &Form| row.constant / i128::from(row.greatest_coefficient());
    let is_order = |row: &Form| row.coefficients.len() == 2 && (-2..=1).contains(&steps(row));
    let is_near = |row: &Form| {
        let has_both_signs = row.coefficients.iter().any(|term| (term.1 < 0) != (row.coefficients[0].1 < 0));
        has_both_signs && steps(row).abs() <= MAX_HASTY_STEPS
    };
    let is_telling = |row: &Form| system.plain_bounds(row).0.is_none_or(|least| least < 0);
    let spans_far = |row: &Form| {
        let far = -MAX_HASTY_STEPS * i128::from(row.greatest_coefficient());
        system.plain_bounds(row).0.is_none_or(|least| least < far)
    };
    let telling: Vec<Form> = system.rows().filter(|row| is_near(row) && spans_far(row)).collect();
    let (mut kept, mut others) = (System::default(), Vec::new());
    kept.is_contradictory = system.is_contradictory;
    for row in system.rows() {
        match () {
            _ if row.coefficients.len() == 1 || system.states(&row.negated()) => kept.require(row),
            _ if pace == Pace::Hasty && (!is_near(&row) || telling.iter().any(|other| is_steeper(other, &row))) => {}
            _ if is_order(&row) => kept.require(row),
            _ => others.push(row),
        }
    }
    others.retain(is_telling);
    if !others.is_empty() {
        let mut solver = kept.solver(work);
        others.retain(|row| !solver.implies(row, work));
    }
    others.into_iter().for_each(|row| kept.require(row));
    kept
}

/// Whether both bound one variable by another, and the first by the smaller multiple of it. The second has then compared
/// bytes with elements.
fn is_steeper(one: &Form, other: &Form) -> bool {
    let ratio = |row: &Form| match row.coefficients[..] {
        [(low, weight @ ..=-1), (high, factor @ 1..)] | [(high, factor @ 1..), (low, weight @ ..=-1)] => {
            Some(((low, high), i64::from(factor), -i64::from(weight)))
        }
        _ => None,
    };
    ratio(one).zip(ratio(other)).is_some_and(|(one, other)| one.0 == other.0 && one.1 * other.2 < other.1 * one.2)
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
