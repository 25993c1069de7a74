//! Products and quotients of complex numbers. A call has the parts of both operands, and the index of the part to give.
//!
//! C does not say how they are rounded, and GCC has one way for constants and another at run time. So the engines know
//! a result only if nothing is rounded. Replay computes as libgcc does, while no scaling and no infinity is involved.

use std::cell::Cell;

use super::{Call, Family, INT_BITS};
use crate::ir::Bits;
use crate::semantics::event::Attempt;
use crate::semantics::step::Step;
use crate::semantics::{Value, float};

pub const MODELS: Family = &[
    ("__weald_complex_product", |step, call| part(step, call, Calculation::product)),
    ("__weald_complex_quotient", |step, call| part(step, call, Calculation::quotient)),
];

/// Well within what a `float` holds, so that no step overflows or underflows unnoticed.
const MAGNITUDES: std::ops::Range<f64> = 1e-30..1e30;

fn part(step: &mut Step, call: &Call, formula: fn(&Calculation, [f64; 4]) -> [f64; 2]) -> Attempt<Value> {
    let (bits, index) = (call.result_bits.unwrap_or(64), step.argument(call, 4, INT_BITS)?);
    let known = |&(value, bits): &(Value, Bits)| float::decode(step.range(value, bits).as_constant()?, bits);
    let operands = call.arguments[..4].iter().map(known).collect::<Option<Vec<_>>>();
    let calculation = Calculation { bits, is_exact: Cell::new(true), is_moderate: Cell::new(true) };
    let result = operands.and_then(|operands| <[f64; 4]>::try_from(operands).ok()).and_then(|operands| {
        let parts = formula(&calculation, operands.map(|operand| calculation.note(operand, 0.0)));
        let is_known = calculation.is_moderate.get() && (calculation.is_exact.get() || step.is_concrete());
        float::encode(parts[usize::from(index != Value::Int(0))], bits).filter(|_| is_known)
    });
    Ok(match result {
        Some(pattern) => step.constant(pattern, bits),
        None => step.unknown(bits),
    })
}

/// Arithmetic in one format, which notes whether it has rounded.
struct Calculation {
    bits: Bits,
    is_exact: Cell<bool>,
    is_moderate: Cell<bool>,
}

impl Calculation {
    /// `error` is what a `double` has lost.
    fn note(&self, number: f64, error: f64) -> f64 {
        let rounded = if self.bits == 32 { (number as f32).into() } else { number };
        self.is_exact.set(self.is_exact.get() && error == 0.0 && rounded == number);
        self.is_moderate.set(self.is_moderate.get() && (number == 0.0 || MAGNITUDES.contains(&number.abs())));
        rounded
    }

    fn plus(&self, left: f64, right: f64) -> f64 {
        let (sum, (larger, smaller)) =
            (left + right, if left.abs() < right.abs() { (right, left) } else { (left, right) });
        self.note(sum, smaller - (sum - larger))
    }

    fn times(&self, left: f64, right: f64) -> f64 {
        self.note(left * right, left.mul_add(right, -(left * right)))
    }

    fn over(&self, left: f64, right: f64) -> f64 {
        self.note(left / right, (left / right).mul_add(right, -left))
    }

    fn product(&self, [a, b, c, d]: [f64; 4]) -> [f64; 2] {
        [self.plus(self.times(a, c), -self.times(b, d)), self.plus(self.times(a, d), self.times(b, c))]
    }

    /// libgcc divides floats by the schoolbook in `double`, and doubles after Smith. The two can differ in the sign of
    /// a zero too.
    fn quotient(&self, operands @ [a, b, c, d]: [f64; 4]) -> [f64; 2] {
        let wide = Self { bits: 64, is_exact: Cell::new(true), is_moderate: Cell::new(true) };
        let norm = wide.plus(wide.times(c, c), wide.times(d, d));
        let schoolbook = wide.product([a, b, c, -d]).map(|part| self.note(wide.over(part, norm), 0.0));
        let smith = self.smith(operands);
        let agree = schoolbook.map(f64::to_bits) == smith.map(f64::to_bits);
        self.is_exact.set(self.is_exact.get() && wide.is_exact.get() && agree);
        if self.bits == 32 { schoolbook } else { smith }
    }

    fn smith(&self, [a, b, c, d]: [f64; 4]) -> [f64; 2] {
        let is_steep = c.abs() < d.abs();
        let (larger, smaller) = if is_steep { (d, c) } else { (c, d) };
        let ratio = self.over(smaller, larger);
        let (scaled_a, scaled_b) = (self.times(a, ratio), self.times(b, ratio));
        let sums = if is_steep { [(scaled_a, b), (scaled_b, -a)] } else { [(scaled_b, a), (b, -scaled_a)] };
        let divisor = self.plus(self.times(smaller, ratio), larger);
        sums.map(|(left, right)| self.over(self.plus(left, right), divisor))
    }
}
