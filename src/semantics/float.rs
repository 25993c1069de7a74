//! Floating-point arithmetic: IEEE 754 on known `float` and `double` values, and unknown otherwise.
//! An unknown result keeps its bounds where no operand or result is negative.
//! Only comparisons are also exact on unknown operands, since floats are ordered as their bit patterns are.

use super::event::Attempt;
use super::step::Step;
use super::value::Value;
use crate::ir::{BinaryOp, Bits, FloatOp, Relation};
use crate::solver::{Ranges, word};

impl Step<'_, '_> {
    pub fn float(&mut self, op: FloatOp, left: Value, right: Value, from: Bits, to: Bits) -> Attempt<Value> {
        let known = |value| self.range(value, from).as_constant();
        if let Some(result) = known(left).and_then(|left| evaluate(op, left, known(right), from, to)) {
            return Ok(self.constant(result, to));
        }
        let relation = match op {
            FloatOp::Equal => Relation::Equal,
            FloatOp::NotEqual => Relation::NotEqual,
            FloatOp::Less => Relation::SignedLess,
            FloatOp::LessOrEqual => Relation::SignedLessOrEqual,
            _ => return Ok(self.unknown_in(self.bounds(op, [left, right], from, to).unwrap_or(Ranges::full(to)))),
        };
        let is_exact = !self.is_approximate() && !self.is_concrete() && left.is_number() && right.is_number();
        let Some(infinity) = encode(f64::INFINITY, from).filter(|_| is_exact) else {
            return Ok(self.unknown_in(Ranges::from_unsigned(to, 0, 1)));
        };
        let truth = match (self.rank(left, from, infinity)?, self.rank(right, from, infinity)?) {
            (Some(left), Some(right)) => self.compare_numbers(relation, left, right, from),
            _ => Value::Int((relation == Relation::NotEqual).into()),
        };
        Ok(self.resize(truth, 1, to, false))
    }

    /// Each operation is monotonic in each operand, so the extremes are at the corners.
    fn bounds(&self, op: FloatOp, operands: [Value; 2], from: Bits, to: Bits) -> Option<Ranges> {
        let is_binary = matches!(op, FloatOp::Add | FloatOp::Sub | FloatOp::Mul | FloatOp::Div);
        // The first pattern that is no finite number from zero up.
        let end = |is_integer, bits| if is_integer { Some(word::sign_bit(bits)) } else { encode(f64::INFINITY, bits) };
        let operand_end = end(matches!(op, FloatOp::FromSigned | FloatOp::FromUnsigned), from)?;
        let result_end = end(matches!(op, FloatOp::ToSigned | FloatOp::ToUnsigned), to)?;
        let ends = |value| self.range(value, from).unsigned_bounds().filter(|ends| ends.1 < operand_end);
        let (left, right) = (ends(operands[0])?, if is_binary { ends(operands[1])? } else { (0, 0) });
        let (mut least, mut most) = (u128::MAX, 0);
        for (left, right) in [(left.0, right.0), (left.0, right.1), (left.1, right.0), (left.1, right.1)] {
            let corner = evaluate(op, left, Some(right), from, to).filter(|&corner| corner < result_end)?;
            (least, most) = (least.min(corner), most.max(corner));
        }
        Some(Ranges::from_unsigned(to, least, most))
    }

    /// A signed integer that is ordered as the float is; `None` for a NaN. Forks on which of the two, and on the sign.
    fn rank(&mut self, float: Value, bits: Bits, infinity: u128) -> Attempt<Option<Value>> {
        let (sign, infinity) = (self.constant(word::sign_bit(bits), bits), self.constant(infinity, bits));
        if self.holds(Relation::UnsignedLessOrEqual, float, infinity, bits)? {
            return Ok(Some(float));
        }
        let magnitude = self.calculate(BinaryOp::Sub, float, sign, bits);
        let is_number = self.holds(Relation::UnsignedLessOrEqual, magnitude, infinity, bits)?;
        Ok(is_number.then(|| self.calculate(BinaryOp::Sub, sign, float, bits)))
    }
}

/// A `float` operation is done in `double` and then rounded, which gives the same for these operations.
pub(super) fn evaluate(op: FloatOp, left: u128, right: Option<u128>, from: Bits, to: Bits) -> Option<u128> {
    let (a, b) = (decode(left, from), right.and_then(|right| decode(right, from)));
    // Converting through `double` would round twice.
    let convert = |single: f32, double: f64| encode(if to == 32 { single.into() } else { double }, to);
    match op {
        FloatOp::Add => encode(a? + b?, to),
        FloatOp::Sub => encode(a? - b?, to),
        FloatOp::Mul => encode(a? * b?, to),
        FloatOp::Div => encode(a? / b?, to),
        FloatOp::Negate => encode(-a?, to),
        FloatOp::Resize => encode(a?, to),
        FloatOp::Equal => Some((a? == b?).into()),
        FloatOp::NotEqual => Some((a? != b?).into()),
        FloatOp::Less => Some((a? < b?).into()),
        FloatOp::LessOrEqual => Some((a? <= b?).into()),
        FloatOp::FromSigned => convert(word::to_signed(left, from) as f32, word::to_signed(left, from) as f64),
        FloatOp::FromUnsigned => convert(left as f32, left as f64),
        FloatOp::ToSigned => {
            let (whole, limit) = (a?.trunc(), word::sign_bit(to) as f64);
            (-limit..limit).contains(&whole).then_some(whole as i128 as u128)
        }
        FloatOp::ToUnsigned => {
            let (whole, limit) = (a?.trunc(), 2.0 * word::sign_bit(to) as f64);
            (0.0..limit).contains(&whole).then_some(whole as u128)
        }
    }
}

pub(super) fn decode(pattern: u128, bits: Bits) -> Option<f64> {
    match bits {
        32 => Some(f32::from_bits(pattern as u32).into()),
        64 => Some(f64::from_bits(pattern as u64)),
        _ => None,
    }
}

pub(super) fn encode(number: f64, bits: Bits) -> Option<u128> {
    match bits {
        32 => Some((number as f32).to_bits().into()),
        64 => Some(number.to_bits().into()),
        _ => None,
    }
}
