//! Systems of inequalities, and their projection by Fourier-Motzkin elimination.

use std::collections::BTreeMap;

use super::form::{Coefficients, Form, Variable, negated};
use super::simplex::Simplex;

/// An inequality that elimination gives is dropped if it has more variables.
const MAX_TERMS: usize = 6;
/// If eliminating a variable would give more inequalities, only those from a short one are kept.
const MAX_COMBINATIONS: usize = 200;
const MAX_ROWS: usize = 250;
const WORK_PER_ROW: u64 = 5;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct System {
    /// Forms that are not negative, with the least constant known for their coefficients.
    rows: BTreeMap<Coefficients, i128>,
    pub(super) is_contradictory: bool,
}

impl System {
    pub fn contradiction() -> Self {
        Self { is_contradictory: true, ..Self::default() }
    }

    /// The bounds of a form that those of its variables give, with no regard to how these are related.
    pub fn plain_bounds(&self, form: &Form) -> (Option<i128>, Option<i128>) {
        let least = |sign: i128| {
            form.terms().try_fold(sign * form.constant, |sum, (variable, factor)| {
                let bound = self.rows.get(&Coefficients::from_slice(&[(variable, (sign * factor).signum() as i32)]))?;
                sum.checked_sub(bound.checked_mul(factor.abs())?)
            })
        };
        (least(1), least(-1).map(|least| -least))
    }

    /// Adds that the form is not negative.
    pub fn require(&mut self, form: Form) {
        let Form { coefficients, constant } = form.reduced();
        if coefficients.is_empty() {
            self.is_contradictory |= constant < 0;
            return;
        }
        self.is_contradictory |= self.rows.get(&negated(&coefficients)).is_some_and(|other| constant + other < 0);
        self.rows.entry(coefficients).and_modify(|known| *known = constant.min(*known)).or_insert(constant);
    }

    pub fn confine(&mut self, form: &Form, low: i128, high: i128) {
        self.require(form.shifted(-low));
        self.require(form.negated().shifted(high));
    }

    pub fn equate(&mut self, left: &Form, right: &Form) {
        left.minus(right).inspect(|difference| self.confine(difference, 0, 0));
    }

    pub fn extend(&mut self, other: Self) {
        self.is_contradictory |= other.is_contradictory;
        other.rows().for_each(|row| self.require(row));
    }

    pub fn rows(&self) -> impl Iterator<Item = Form> {
        self.rows.iter().map(|(coefficients, &constant)| Form { coefficients: coefficients.clone(), constant })
    }

    /// Sorted.
    pub fn variables(&self) -> Vec<Variable> {
        let mut variables: Vec<Variable> = self.rows.keys().flatten().map(|term| term.0).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// Puts forms in the place of all variables at once.
    pub fn substituted(&self, value: impl Fn(Variable) -> Form) -> Self {
        let mut result = Self { is_contradictory: self.is_contradictory, ..Self::default() };
        for (row, &constant) in &self.rows {
            let add =
                |sum: Form, &(variable, factor): &(Variable, i32)| sum.plus_multiple(factor.into(), &value(variable));
            row.iter().try_fold(Form::constant(constant), add).into_iter().for_each(|form| result.require(form));
        }
        result
    }

    /// Eliminates the other variables. `None` if there is no solution.
    pub fn projected(mut self, keep: impl Fn(Variable) -> bool, work: &mut u64) -> Option<Self> {
        while !self.is_contradictory {
            self.thin_out();
            *work += WORK_PER_ROW * self.rows.len() as u64;
            if let Some((equation, variable)) = self.equation(&keep) {
                self.eliminate(variable, Some(&equation), work);
            } else if let Some(variable) = self.cheapest(&keep) {
                self.eliminate(variable, None, work);
            } else {
                return Some(self);
            }
        }
        None
    }

    /// Prepares for questions about the system's solutions.
    pub fn solver(&self, work: &mut u64) -> Simplex {
        Simplex::new(self.rows().chain(self.is_contradictory.then(|| Form::constant(-1))), work)
    }

    /// Whether all solutions of a solver's system are solutions of this one.
    pub fn includes(&self, other: &mut Simplex, work: &mut u64) -> bool {
        !other.may_have_solution() || (!self.is_contradictory && self.rows().all(|row| other.implies(&row, work)))
    }

    pub fn states(&self, form: &Form) -> bool {
        self.rows.get(&form.coefficients).is_some_and(|&constant| constant <= form.constant)
    }

    /// Drops the most complex inequalities if there are too many.
    fn thin_out(&mut self) {
        if self.rows.len() <= MAX_ROWS {
            return;
        }
        let complexity = |row: &Coefficients| row.iter().map(|term| 3 + term.1.unsigned_abs().ilog2()).sum::<u32>();
        let mut all: Vec<u32> = self.rows.keys().map(complexity).collect();
        let (_, &mut limit, _) = all.select_nth_unstable(MAX_ROWS);
        self.rows.retain(|row, _| row.len() == 1 || complexity(row) < limit);
    }

    /// The shortest equation with a variable to eliminate, and that of its variables with the least coefficient.
    fn equation(&self, keep: &impl Fn(Variable) -> bool) -> Option<(Form, Variable)> {
        let candidates = self.rows.iter().filter(|(row, _)| row[0].1 > 0).filter_map(|(row, &constant)| {
            let term = row.iter().filter(|term| !keep(term.0)).min_by_key(|term| term.1.abs())?;
            (self.rows.get(&negated(row)) == Some(&-constant)).then_some((row, constant, *term))
        });
        let (row, constant, (variable, _)) = candidates.min_by_key(|(row, _, term)| (term.1.abs(), row.len()))?;
        Some((Form { coefficients: row.clone(), constant }, variable))
    }

    /// The variable whose elimination gives the fewest inequalities.
    fn cheapest(&self, keep: &impl Fn(Variable) -> bool) -> Option<Variable> {
        let mut counts: BTreeMap<Variable, [usize; 2]> = BTreeMap::new();
        for &(variable, coefficient) in self.rows.keys().flatten().filter(|term| !keep(term.0)) {
            counts.entry(variable).or_default()[usize::from(coefficient > 0)] += 1;
        }
        counts.into_iter().min_by_key(|(_, [upper, lower])| upper * lower).map(|(variable, _)| variable)
    }

    fn eliminate(&mut self, variable: Variable, equation: Option<&Form>, work: &mut u64) {
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        self.rows.retain(|row, &mut constant| {
            let Some(term) = row.iter().find(|term| term.0 == variable) else { return true };
            if term.1 > 0 { &mut lower } else { &mut upper }.push(Form { coefficients: row.clone(), constant });
            false
        });
        // Every other pair follows from those with one half of the equation.
        let halves = equation.map(|equation| [equation.clone(), equation.negated()]);
        let is_wanted = |low: &Form, high: &Form| match &halves {
            Some(halves) => halves.contains(low) || halves.contains(high),
            None => {
                lower.len() * upper.len() <= MAX_COMBINATIONS
                    || low.coefficients.len().min(high.coefficients.len()) <= 2
            }
        };
        for low in &lower {
            for high in upper.iter().filter(|high| is_wanted(low, high)) {
                *work += 2 * WORK_PER_ROW;
                let scaled = low.times(-high.coefficient(variable));
                let sum = scaled.and_then(|scaled| scaled.plus_multiple(low.coefficient(variable), high));
                sum.filter(|sum| sum.coefficients.len() <= MAX_TERMS).into_iter().for_each(|sum| self.require(sum));
            }
        }
    }
}
