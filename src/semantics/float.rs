//! Floating-point arithmetic: IEEE 754 on known `float` and `double` values, and unknown otherwise.

use super::step::Step;
use super::value::Value;
use crate::ir::{Bits, FloatOp};
use crate::solver::{Ranges, word};

impl Step<'_, '_> {
    pub fn float(&mut self, op: FloatOp, left: Value, right: Value, from: Bits, to: Bits) -> Value {
        let known = |value| self.range(value, from).as_constant();
        match known(left).and_then(|left| evaluate(op, left, known(right), from, to)) {
            Some(result) => self.constant(result, to),
            None if matches!(op, FloatOp::Equal | FloatOp::NotEqual | FloatOp::Less | FloatOp::LessOrEqual) => {
                self.unknown_in(Ranges::from_unsigned(to, 0, 1))
            }
            None => self.unknown(to),
        }
    }
}

/// A `float` operation is done in `double` and then rounded, which gives the same for these operations.
fn evaluate(op: FloatOp, left: u128, right: Option<u128>, from: Bits, to: Bits) -> Option<u128> {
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

fn decode(pattern: u128, bits: Bits) -> Option<f64> {
    match bits {
        32 => Some(f32::from_bits(pattern as u32).into()),
        64 => Some(f64::from_bits(pattern as u64)),
        _ => None,
    }
}

fn encode(number: f64, bits: Bits) -> Option<u128> {
    match bits {
        32 => Some((number as f32).to_bits().into()),
        64 => Some(number.to_bits().into()),
        _ => None,
    }
}
