//! The equations of a system, solved for one variable each. Most variables of a large system are constants.

use super::form::{Coefficients, Form, Variable, negated};

/// The bounds of forms whose first coefficient is positive, sorted by these.
pub type Intervals = Vec<(Coefficients, (Option<i128>, Option<i128>))>;

/// Sorted by variable. No value has a variable that is defined.
#[derive(Clone, Default)]
pub struct Definitions(Vec<(Variable, Form)>);

impl Definitions {
    pub fn iter(&self) -> impl Iterator<Item = &(Variable, Form)> {
        self.0.iter()
    }

    /// `None` on overflow.
    pub fn applied(&self, form: &Form) -> Option<Form> {
        let mut result = form.clone();
        for &(variable, _) in &form.coefficients {
            if let Ok(place) = self.0.binary_search_by_key(&variable, |it| it.0) {
                result = result.replaced(variable, &self.0[place].1)?;
            }
        }
        Some(result)
    }

    /// Takes the equations of at most `longest` variables out of forms that are not negative, and gives the rest. `None`
    /// if there is no solution.
    pub fn extract(&mut self, mut rows: Vec<Form>, longest: usize, work: &mut u64) -> Option<Intervals> {
        loop {
            *work += rows.len() as u64;
            let (mut intervals, known) = (intervals(rows.drain(..))?, self.0.len());
            intervals.retain(|(coefficients, bounds)| match *bounds {
                (Some(low), Some(high)) if low == high && coefficients.len() <= longest => {
                    self.define(&Form { coefficients: coefficients.clone(), constant: -low }).is_none()
                }
                _ => true,
            });
            if self.0.len() == known {
                return Some(intervals);
            }
            for (coefficients, (low, high)) in intervals {
                let Some(form) = self.applied(&Form { coefficients, constant: 0 }) else { continue };
                rows.extend(high.map(|high| form.negated().shifted(high)));
                rows.extend(low.map(|low| Form { constant: form.constant - low, ..form }));
            }
        }
    }

    /// Adds that a form is zero, if that can be solved for a variable.
    fn define(&mut self, zero: &Form) -> Option<()> {
        let (variable, value) = self.applied(zero)?.solved()?;
        let users = self.0.iter().enumerate().filter(|(_, known)| known.1.coefficient(variable) != 0);
        let updates = users.map(|(place, known)| Some((place, known.1.clone().replaced(variable, &value)?)));
        for (place, updated) in updates.collect::<Option<Vec<_>>>()? {
            self.0[place].1 = updated;
        }
        self.0.insert(self.0.partition_point(|known| known.0 < variable), (variable, value));
        Some(())
    }
}

/// `None` if some bounds cross.
fn intervals(rows: impl Iterator<Item = Form>) -> Option<Intervals> {
    let mut intervals = Intervals::with_capacity(rows.size_hint().0);
    for Form { coefficients, constant } in rows.map(Form::reduced) {
        match coefficients.first() {
            None if constant < 0 => return None,
            None => {}
            Some(&(_, 1..)) => intervals.push((coefficients, (Some(-constant), None))),
            Some(_) => intervals.push((negated(&coefficients), (None, Some(constant)))),
        }
    }
    intervals.sort_unstable_by(|one, other| one.0[..].cmp(&other.0[..]));
    intervals.dedup_by(|(coefficients, (low, high)), (same, kept)| {
        let is_same = coefficients == same;
        if is_same {
            *kept = (kept.0.max(*low), [kept.1, *high].into_iter().flatten().min());
        }
        is_same
    });
    intervals.iter().all(|(_, (low, high))| low.zip(*high).is_none_or(|(low, high)| low <= high)).then_some(intervals)
}
