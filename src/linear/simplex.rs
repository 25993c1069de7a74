//! The least values of forms over one system, by the simplex method with bounded variables.
//!
//! It works over the rationals, after using the equations to round what they can. So it may find a solution where the
//! integers have none, and a bound that is too wide, but never the reverse. On overflow it claims nothing.

use std::collections::BTreeMap;

use super::definitions::Definitions;
use super::form::{Form, Variable, gcd};

/// Bland's rule ends every search, but not always soon.
const MAX_PIVOTS: usize = 400;

/// `divisor * basic = Σ factors[j] * columns[j]`, with a positive divisor.
#[derive(Clone)]
struct Row {
    basic: usize,
    divisor: i128,
    factors: Vec<i128>,
}

/// A variable of the system, or the value of one of its longer forms.
#[derive(Clone, Copy, Default)]
struct Unknown {
    low: Option<i128>,
    high: Option<i128>,
    /// While it is a column.
    value: i128,
}

impl Unknown {
    fn bound(&self, upwards: bool) -> Option<i128> {
        if upwards { self.high } else { self.low }
    }

    fn can_move(&self, upwards: bool) -> bool {
        self.bound(upwards) != Some(self.value)
    }
}

#[derive(Clone)]
pub struct Simplex {
    definitions: Definitions,
    /// Sorted. They are the first unknowns.
    variables: Vec<Variable>,
    unknowns: Vec<Unknown>,
    columns: Vec<usize>,
    rows: Vec<Row>,
    /// `None` if that could not be found out.
    is_feasible: Option<bool>,
}

/// A solution, rounded down.
pub struct Point {
    values: BTreeMap<Variable, i128>,
    /// One of the variables that had to be rounded.
    pub fractional: Option<Variable>,
}

impl Point {
    pub fn value(&self, form: &Form) -> Option<i128> {
        form.terms().try_fold(form.constant, |sum, (variable, factor)| {
            sum.checked_add(self.values.get(&variable).unwrap_or(&0).checked_mul(factor)?)
        })
    }
}

impl Simplex {
    /// `rows` are forms that are not negative.
    pub(super) fn new(rows: impl Iterator<Item = Form>, work: &mut u64) -> Self {
        let mut definitions = Definitions::default();
        let intervals = definitions.extract(rows.collect(), usize::MAX, work);
        let mut variables: Vec<Variable> =
            intervals.iter().flatten().flat_map(|row| &row.0).map(|term| term.0).collect();
        variables.sort_unstable();
        variables.dedup();
        let (unknowns, columns) = (vec![Unknown::default(); variables.len()], (0..variables.len()).collect());
        let mut simplex =
            Self { definitions, variables, unknowns, columns, rows: Vec::new(), is_feasible: Some(false) };
        let Some(intervals) = intervals else { return simplex };
        for (coefficients, (low, high)) in intervals {
            let value = 0.max(low.unwrap_or(0)).min(high.unwrap_or(i128::MAX));
            let place = |variable| simplex.variables.binary_search(&variable).expect("it was listed");
            if let [(variable, _)] = coefficients[..] {
                let index = place(variable);
                simplex.unknowns[index] = Unknown { low, high, value };
                continue;
            }
            let mut factors = vec![0; simplex.variables.len()];
            coefficients.iter().for_each(|&(variable, factor)| factors[place(variable)] = factor.into());
            simplex.rows.push(Row { basic: simplex.unknowns.len(), divisor: 1, factors });
            simplex.unknowns.push(Unknown { low, high, value });
        }
        simplex.is_feasible = simplex.find_solution(work);
        simplex
    }

    pub fn may_have_solution(&self) -> bool {
        self.is_feasible != Some(false)
    }

    /// Whether it has overflowed, and so can tell nothing more.
    pub fn has_failed(&self) -> bool {
        self.is_feasible.is_none()
    }

    pub fn solution(&self) -> Option<Point> {
        let mut point = self.is_feasible?.then(|| Point { values: BTreeMap::new(), fractional: None })?;
        point.values.extend(self.variables.iter().zip(&self.unknowns).map(|(&name, unknown)| (name, unknown.value)));
        for row in self.rows.iter().filter(|row| row.basic < self.variables.len()) {
            let (variable, sum) = (self.variables[row.basic], self.sum(row)?);
            point.values.insert(variable, sum.div_euclid(row.divisor));
            point.fractional = point.fractional.or((sum % row.divisor != 0).then_some(variable));
        }
        for (variable, value) in self.definitions.iter() {
            point.values.insert(*variable, point.value(value)?);
        }
        Some(point)
    }

    /// The least and greatest value of a form. They cross if there is no solution.
    pub fn bounds(&mut self, form: &Form, work: &mut u64) -> (Option<i128>, Option<i128>) {
        (self.least(form, work), self.least(&form.negated(), work).map(|least| -least))
    }

    /// Whether a form is never negative.
    pub fn implies(&mut self, form: &Form, work: &mut u64) -> bool {
        self.least(form, work).is_some_and(|least| least >= 0)
    }

    /// The least value of a form, if it has one.
    pub fn least(&mut self, form: &Form, work: &mut u64) -> Option<i128> {
        if !self.is_feasible? {
            return Some(1);
        }
        *work += 3;
        let form = self.definitions.applied(form)?;
        if form.coefficients.is_empty() {
            return Some(form.constant);
        }
        *work += self.columns.len() as u64 / 4;
        let step = form.coefficients.iter().fold(0, |step, term| gcd(step, term.1.into()));
        let mut objective = Row { basic: usize::MAX, divisor: 1, factors: vec![0; self.columns.len()] };
        for &(variable, factor) in &form.coefficients {
            let (unknown, factor) = (self.variables.binary_search(&variable).ok()?, i128::from(factor) / step);
            match self.columns.iter().position(|&column| column == unknown) {
                Some(column) => objective.factors[column] += factor.checked_mul(objective.divisor)?,
                None => {
                    let weight = factor.checked_mul(objective.divisor)?;
                    objective.add(weight, self.rows.iter().find(|row| row.basic == unknown)?)?;
                }
            }
        }
        let (sum, divisor) = self.minimise(objective, work)?;
        (-(-sum).div_euclid(divisor)).checked_mul(step)?.checked_add(form.constant)
    }

    fn sum(&self, row: &Row) -> Option<i128> {
        let mut terms = row.factors.iter().zip(&self.columns).filter(|term| *term.0 != 0);
        terms.try_fold(0i128, |sum, (factor, &column)| sum.checked_add(product(*factor, self.unknowns[column].value)?))
    }

    /// The first column that can move a row in a direction, and the way in which it has to go.
    fn lever(&self, row: &Row, upwards: bool) -> Option<(usize, bool)> {
        let ways = row
            .factors
            .iter()
            .enumerate()
            .filter(|term| *term.1 != 0)
            .map(|(at, &factor)| (at, (factor > 0) == upwards));
        ways.filter(|&(at, way)| self.unknowns[self.columns[at]].can_move(way)).min_by_key(|&(at, _)| self.columns[at])
    }

    fn find_solution(&mut self, work: &mut u64) -> Option<bool> {
        for _ in 0..MAX_PIVOTS {
            let mut broken: Option<(usize, bool)> = None;
            for (index, row) in self.rows.iter().enumerate() {
                let (sum, Unknown { low, high, .. }) = (self.sum(row)?, self.unknowns[row.basic]);
                let is_low = low.is_some_and(|low| sum.div_euclid(row.divisor) < low);
                let is_high = high.is_some_and(|high| -(-sum).div_euclid(row.divisor) > high);
                if (is_low || is_high) && broken.is_none_or(|(first, _)| row.basic < self.rows[first].basic) {
                    broken = Some((index, is_low));
                }
            }
            let Some((index, is_low)) = broken else { return Some(true) };
            let Some((column, _)) = self.lever(&self.rows[index], is_low) else { return Some(false) };
            self.pivot(index, column, !is_low, work)?;
        }
        None
    }

    /// The least value of a row, as a fraction.
    fn minimise(&mut self, mut objective: Row, work: &mut u64) -> Option<(i128, i128)> {
        for _ in 0..MAX_PIVOTS {
            let Some((column, upwards)) = self.lever(&objective, false) else {
                return Some((self.sum(&objective)?, objective.divisor));
            };
            *work += self.rows.len() as u64;
            // How far the column can go, as a fraction, and which row stops it at which of its bounds.
            let moving = self.unknowns[self.columns[column]];
            let mut nearest = moving.bound(upwards).map(|bound| (((bound - moving.value).abs(), 1), None));
            for (index, row) in self.rows.iter().enumerate().filter(|(_, row)| row.factors[column] != 0) {
                let rises = (row.factors[column] > 0) == upwards;
                let Some(bound) = self.unknowns[row.basic].bound(rises) else { continue };
                let room =
                    (bound.checked_mul(row.divisor)?.checked_sub(self.sum(row)?)?.abs(), row.factors[column].abs());
                let is_nearer = match nearest {
                    None => true,
                    Some(((far, per), stop)) => {
                        let (new, old) = (room.0.checked_mul(per)?, far.checked_mul(room.1)?);
                        new < old
                            || (new == old
                                && stop.is_some_and(|(other, _): (usize, _)| row.basic < self.rows[other].basic))
                    }
                };
                if is_nearer {
                    nearest = Some((room, Some((index, rises))));
                }
            }
            match nearest?.1 {
                None => self.unknowns[self.columns[column]].value = moving.bound(upwards)?,
                Some((index, rises)) => {
                    if self.pivot(index, column, rises, work).is_none() {
                        self.is_feasible = None;
                        return None;
                    }
                    objective.substitute(column, &self.rows[index])?;
                }
            }
        }
        None
    }

    /// Makes a row's unknown a column, at one of its bounds.
    fn pivot(&mut self, index: usize, column: usize, at_high: bool, work: &mut u64) -> Option<()> {
        let mut row = self.rows.swap_remove(index);
        let (leaving, factor) = (row.basic, row.factors[column]);
        self.unknowns[leaving].value = self.unknowns[leaving].bound(at_high)?;
        row.basic = std::mem::replace(&mut self.columns[column], leaving);
        row.factors[column] = -row.divisor;
        row.factors.iter_mut().for_each(|each| *each *= -factor.signum());
        row.divisor = factor.abs();
        *work += 5 + (self.rows.len() * self.columns.len()) as u64 / 8;
        self.rows.iter_mut().try_for_each(|other| other.substitute(column, &row))?;
        self.rows.push(row);
        let last = self.rows.len() - 1;
        self.rows.swap(index, last);
        Some(())
    }
}

impl Row {
    /// Puts a row in the place of the column that its unknown has just left.
    fn substitute(&mut self, column: usize, row: &Self) -> Option<()> {
        match std::mem::take(&mut self.factors[column]) {
            0 => Some(()),
            weight => self.add(weight, row),
        }
    }

    /// Adds a multiple of another row's unknown to the right side.
    fn add(&mut self, weight: i128, row: &Self) -> Option<()> {
        for (own, &other) in self.factors.iter_mut().zip(&row.factors) {
            if other != 0 || row.divisor != 1 {
                *own = product(*own, row.divisor)?.checked_add(product(other, weight)?)?;
            }
        }
        self.divisor = self.divisor.checked_mul(row.divisor)?;
        let common =
            self.factors.iter().fold(self.divisor, |common, &factor| if common == 1 { 1 } else { gcd(common, factor) });
        if common > 1 {
            self.factors.iter_mut().chain([&mut self.divisor]).for_each(|factor| *factor /= common);
        }
        Some(())
    }
}

/// Most factors fit into 64 bits, and their product then needs no check.
#[inline]
fn product(one: i128, other: i128) -> Option<i128> {
    match (i64::try_from(one), i64::try_from(other)) {
        (Ok(one), Ok(other)) => Some(i128::from(one) * i128::from(other)),
        _ => one.checked_mul(other),
    }
}
