//! Sums of multiples of variables.

use smallvec::{SmallVec, smallvec};

use crate::id::id_type;

id_type!(Variable);

/// Sorted by variable, with no zero.
pub(super) type Coefficients = SmallVec<[(Variable, i32); 4]>;

/// Far enough from the end of `i128` to negate a constant, or to add a few.
const MAX_CONSTANT: u128 = 1 << 120;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Form {
    pub(super) coefficients: Coefficients,
    pub(super) constant: i128,
}

impl Clone for Form {
    /// A derived one would copy the terms one by one.
    fn clone(&self) -> Self {
        Self { coefficients: Coefficients::from_slice(&self.coefficients), constant: self.constant }
    }
}

impl From<Variable> for Form {
    fn from(variable: Variable) -> Self {
        Self { coefficients: smallvec![(variable, 1)], constant: 0 }
    }
}

impl Form {
    pub fn constant(constant: i128) -> Self {
        Self { coefficients: Coefficients::new(), constant }
    }

    pub fn as_constant(&self) -> Option<i128> {
        self.coefficients.is_empty().then_some(self.constant)
    }

    pub fn shifted(&self, by: i128) -> Self {
        Self { constant: self.constant + by, ..self.clone() }
    }

    pub fn negated(&self) -> Self {
        Self { coefficients: negated(&self.coefficients), constant: -self.constant }
    }

    /// `None` on overflow, here and below.
    pub fn times(&self, factor: i128) -> Option<Self> {
        Self::default().plus_multiple(factor, self)
    }

    pub fn minus(&self, other: &Self) -> Option<Self> {
        self.plus_multiple(-1, other)
    }

    pub fn plus_multiple(&self, factor: i128, other: &Self) -> Option<Self> {
        let mut coefficients = Coefficients::from_slice(&self.coefficients);
        for &(variable, coefficient) in &other.coefficients {
            let place = coefficients.binary_search_by_key(&variable, |term| term.0).unwrap_or_else(|place| {
                coefficients.insert(place, (variable, 0));
                place
            });
            let sum = factor.checked_mul(coefficient.into())?.checked_add(coefficients[place].1.into())?;
            coefficients[place].1 = i32::try_from(sum).ok().filter(|&sum| sum != i32::MIN)?;
        }
        coefficients.retain(|term| term.1 != 0);
        let constant = other.constant.checked_mul(factor)?.checked_add(self.constant)?;
        (constant.unsigned_abs() < MAX_CONSTANT).then_some(Self { coefficients, constant })
    }

    /// The variables, each with its coefficient.
    pub fn terms(&self) -> impl Iterator<Item = (Variable, i128)> {
        self.coefficients.iter().map(|&(variable, coefficient)| (variable, coefficient.into()))
    }

    pub fn constant_part(&self) -> i128 {
        self.constant
    }

    pub(super) fn replaced(mut self, variable: Variable, value: &Self) -> Option<Self> {
        let Some(place) = self.coefficients.iter().position(|term| term.0 == variable) else { return Some(self) };
        let (_, factor) = self.coefficients.remove(place);
        if value.coefficients.is_empty() {
            self.constant = value.constant.checked_mul(factor.into())?.checked_add(self.constant)?;
            return (self.constant.unsigned_abs() < MAX_CONSTANT).then_some(self);
        }
        self.plus_multiple(factor.into(), value)
    }

    /// A variable, and the value with integer coefficients that it has where this form is zero.
    pub(super) fn solved(mut self) -> Option<(Variable, Self)> {
        let place = self.coefficients.iter().rposition(|term| term.1.abs() == 1)?;
        let (variable, sign) = self.coefficients.remove(place);
        Some((variable, if sign > 0 { self.negated() } else { self }))
    }

    pub(super) fn coefficient(&self, variable: Variable) -> i128 {
        self.coefficients.iter().find(|term| term.0 == variable).map_or(0, |term| term.1.into())
    }

    pub(super) fn greatest_coefficient(&self) -> u32 {
        self.coefficients.iter().map(|term| term.1.unsigned_abs()).max().unwrap_or(0)
    }

    /// The form with coprime coefficients that is not negative at the same integer points.
    pub fn reduced(mut self) -> Self {
        let divisor = self.coefficients.iter().fold(0, |divisor, term| gcd(divisor, term.1.into()));
        if divisor > 1 {
            self.coefficients.iter_mut().for_each(|term| term.1 /= divisor as i32);
            self.constant = self.constant.div_euclid(divisor);
        }
        self
    }
}

pub(super) fn negated(coefficients: &Coefficients) -> Coefficients {
    coefficients.iter().map(|&(variable, coefficient)| (variable, -coefficient)).collect()
}

pub(super) fn gcd(first: i128, second: i128) -> i128 {
    match (u64::try_from(first.unsigned_abs()), u64::try_from(second.unsigned_abs())) {
        // Dividing 128 bits is many times slower.
        (Ok(mut first), Ok(mut second)) => {
            while second > 1 {
                (first, second) = (second, first % second);
            }
            if second == 1 { 1 } else { first.into() }
        }
        _ if second == 0 => first.abs(),
        _ => gcd(second, first % second),
    }
}
