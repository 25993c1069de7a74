//! A system that grows to include others, and stops growing after finitely many steps.
//!
//! A step keeps each inequality of either side that both sides bound, moved as far as the other side needs. Where one
//! form has grown and another has shrunk, it adds the line through both, which is how `i + n == size` is found.

use rustc_hash::FxHashMap;

use super::aliases::Aliases;
use super::chance::{MAX_CONSTANT, Pace, is_simple, without_chance};
use super::direction::{Direction, lines_between};
use super::form::{Coefficients, Form, Variable};
use super::simplex::Simplex;
use super::system::System;

/// After these, a step only drops inequalities, or takes them to a threshold.
const PATIENT_STEPS: usize = 14;
/// After these, a line is added only if it is an equation. Later inequalities are mostly chance.
const YOUNG_STEPS: usize = 2;
/// How often one inequality may move before it is dropped for good.
const MAX_MOVES: u8 = 1;
const MAX_LINES: usize = 100;
/// Two variables that happen to move together give a line of any slope from a far bound.
const MAX_SCALED_CONSTANT: i128 = 1 << 8;
/// How many constants a hasty hull tries as the bound of a variable that no other bounds.
const HASTY_CLIMBS: usize = 8;

pub struct Hull {
    system: System,
    pace: Pace,
    /// Those that have widened it, and the others.
    steps: usize,
    entries: usize,
    moves: FxHashMap<Coefficients, u8>,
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
            let (bounds, directions) = self.directions(&other, &lasting, &broken, &mut solver, work);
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
        broken: &[Form],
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
        let plain = |rows: Vec<Form>| {
            let mut rows: Vec<Form> = rows.iter().filter_map(|row| lasting.direction(row)).filter(is_simple).collect();
            rows.sort_by(|one, other| one.coefficients.cmp(&other.coefficients));
            rows.dedup();
            rows
        };
        let (stated, mut guessed) = (plain(rows), plain(self.guesses(&bounds, broken)));
        guessed.retain(|form| !stated.contains(form));
        let mut directions: Vec<Direction> = stated.into_iter().filter_map(&mut direction).collect();
        let is_likely = |it: &Direction| {
            self.pace == Pace::Thorough || (0..=it.form.greatest_coefficient().into()).contains(&it.least())
        };
        directions.extend(guessed.into_iter().filter_map(direction).filter(is_likely));
        (bounds, directions)
    }

    /// A variable that has grown may be bounded by another, though neither side says so. A thorough hull tries those that
    /// have moved too. A hasty one tries all, but believes only a tight bound.
    fn guesses(&self, bounds: &[Direction], broken: &[Form]) -> Vec<Form> {
        let variable = |bound: &Direction| bound.form.coefficients[0].0;
        let (mut grown, mut limits) = (Vec::new(), Vec::new());
        for upper in bounds.iter().filter(|bound| bound.form.coefficients[0].1 < 0) {
            let mut own = bounds.iter().filter(|bound| variable(bound) == variable(upper));
            let is_hasty = self.pace == Pace::Hasty;
            if upper.new != upper.old || (is_hasty && broken.iter().any(|row| row.coefficient(variable(upper)) < 0)) {
                grown.push(&upper.form);
            }
            if is_hasty || own.any(|bound| bound.new != bound.old) {
                limits.push(Form::from(variable(upper)));
            }
        }
        grown.into_iter().flat_map(|upper| limits.iter().filter_map(|limit| limit.plus_multiple(1, upper))).collect()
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

fn add_lines(system: &mut System, lines: Vec<Form>, work: &mut u64) {
    let mut solver = system.solver(work);
    for line in lines.into_iter().take(MAX_LINES) {
        if !solver.implies(&line, work) {
            system.require(line);
            solver = system.solver(work);
        }
    }
}
