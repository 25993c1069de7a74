//! Which inequalities hold by design, and which only by chance. Each of those would cost a hull a step when it breaks.

use super::form::Form;
use super::system::System;

const MAX_TERMS: usize = 4;
const MAX_COEFFICIENT: u32 = 256;
/// A relation with a larger constant only says that values fit their types.
pub const MAX_CONSTANT: i128 = 1 << 20;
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

/// Keeps the bounds, the equations, and the inequalities that say how two variables are ordered and so may outlast
/// their bounds. Leaves out what follows from these.
pub fn without_chance(system: &System, pace: Pace, work: &mut u64) -> System {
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
pub fn is_simple(form: &Form) -> bool {
    let scaled = || form.coefficients.iter().map(|term| term.1.unsigned_abs()).filter(|&factor| factor > 1);
    let is_plain = scaled().all(|factor| factor <= MAX_COEFFICIENT && Some(factor) == scaled().next());
    form.coefficients.len() == 1
        || (is_plain && form.coefficients.len() <= MAX_TERMS && form.constant.abs() <= MAX_CONSTANT)
}
