//! The variables of a system that are constant, or that one other determines. A program has many names for one number,
//! and an inequality would be repeated for each.

use super::definitions::Definitions;
use super::form::Form;
use super::system::System;

pub struct Aliases {
    definitions: Definitions,
    /// All else that the system says, without the aliases. `None` if it has no solution.
    rest: Option<Vec<Form>>,
}

impl Aliases {
    pub fn of(system: &System, work: &mut u64) -> Self {
        let mut definitions = Definitions::default();
        let intervals = definitions.extract(system.rows().collect(), 2, work).filter(|_| !system.is_contradictory);
        let rows = |(coefficients, (low, high)): (_, (Option<i128>, Option<i128>))| {
            let form = Form { coefficients, constant: 0 };
            [low.map(|low| form.shifted(-low)), high.map(|high| form.negated().shifted(high))].into_iter().flatten()
        };
        Self { definitions, rest: intervals.map(|intervals| intervals.into_iter().flat_map(rows).collect()) }
    }

    /// The same system, in which an alias occurs only where it is defined.
    pub fn into_system(self) -> System {
        let Some(rest) = self.rest else { return System::contradiction() };
        let mut system = System::default();
        self.definitions.iter().for_each(|(alias, value)| system.equate(&(*alias).into(), value));
        rest.into_iter().for_each(|row| system.require(row));
        system
    }

    /// The direction of a form, with no alias and no constant.
    pub fn direction(&self, form: &Form) -> Option<Form> {
        let plain = Form { constant: 0, ..self.definitions.applied(form)? };
        Some(plain.reduced()).filter(|plain| plain.as_constant().is_none())
    }

    /// The directions of the system's inequalities, under each name that a variable has here but not among `lasting`.
    pub fn spellings(&self, lasting: &Self) -> Vec<Form> {
        let mut rows = self.rest.clone().unwrap_or_default();
        for (alias, value) in self.definitions.iter() {
            let Some(zero) = Form::from(*alias).minus(value).filter(|it| lasting.direction(it).is_some()) else {
                continue;
            };
            if let [(base, factor)] = value.coefficients[..] {
                let respelt = |row: &Form| {
                    let weight = row.coefficient(base) * i128::from(factor.signum());
                    row.times(factor.abs().into())?.plus_multiple(weight, &zero)
                };
                let users = rows.iter().filter(|row| row.coefficients.len() > 1 && row.coefficient(base) != 0);
                rows.extend(Vec::from_iter(users.filter_map(respelt)));
            }
            rows.extend([zero.negated(), zero]);
        }
        rows
    }
}
