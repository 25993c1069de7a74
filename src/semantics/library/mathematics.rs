//! `<math.h>`. The engines compute only what IEEE 754 fixes, and only from known operands. Replay computes more.

use super::errno::{EDOM, ERANGE};
use super::{Call, Family, INT_BITS};
use crate::ir::{BinaryOp, Bits, FloatOp, Relation};
use crate::semantics::event::Attempt;
use crate::semantics::step::Step;
use crate::semantics::{Value, float};
use crate::solver::{Ranges, word};

/// The functions of floats also answer to the suffixes `f` and `l`.
pub const MODELS: Family = &[
    ("fabs", |step, call| exact(step, call, |x, _| x.abs())),
    ("sqrt", |step, call| exact(step, call, |x, _| x.sqrt())),
    ("floor", |step, call| exact(step, call, |x, _| x.floor())),
    ("ceil", |step, call| exact(step, call, |x, _| x.ceil())),
    ("round", |step, call| exact(step, call, |x, _| x.round())),
    ("trunc", |step, call| exact(step, call, |x, _| x.trunc())),
    ("rint nearbyint", |step, call| exact(step, call, |x, _| x.round_ties_even())),
    ("copysign", |step, call| exact(step, call, f64::copysign)),
    ("fmod", |step, call| exact(step, call, |x, y| x % y)),
    ("fmax", |step, call| exact(step, call, f64::max)),
    ("fmin", |step, call| exact(step, call, f64::min)),
    ("fdim", |step, call| exact(step, call, |x, y| if x <= y { 0.0 } else { x - y })),
    ("lround llround", |step, call| to_integer(step, call, f64::round)),
    ("lrint llrint", |step, call| to_integer(step, call, f64::round_ties_even)),
    ("ldexp scalbn scalbln", scale),
    ("ilogb", ilogb),
    ("sin", |step, call| rounded(step, call, |x, _| x.sin())),
    ("cos", |step, call| rounded(step, call, |x, _| x.cos())),
    ("tan", |step, call| rounded(step, call, |x, _| x.tan())),
    ("asin", |step, call| rounded(step, call, |x, _| x.asin())),
    ("acos", |step, call| rounded(step, call, |x, _| x.acos())),
    ("atan", |step, call| rounded(step, call, |x, _| x.atan())),
    ("atan2", |step, call| rounded(step, call, f64::atan2)),
    ("sinh", |step, call| rounded(step, call, |x, _| x.sinh())),
    ("cosh", |step, call| rounded(step, call, |x, _| x.cosh())),
    ("tanh", |step, call| rounded(step, call, |x, _| x.tanh())),
    ("exp", |step, call| rounded(step, call, |x, _| x.exp())),
    ("exp2", |step, call| rounded(step, call, |x, _| x.exp2())),
    ("expm1", |step, call| rounded(step, call, |x, _| x.exp_m1())),
    ("log", |step, call| rounded(step, call, |x, _| x.ln())),
    ("log2", |step, call| rounded(step, call, |x, _| x.log2())),
    ("log10", |step, call| rounded(step, call, |x, _| x.log10())),
    ("log1p", |step, call| rounded(step, call, |x, _| x.ln_1p())),
    ("pow", |step, call| rounded(step, call, f64::powf)),
    ("hypot", |step, call| rounded(step, call, f64::hypot)),
    ("cbrt asinh acosh atanh erf erfc lgamma tgamma exp10 logb remainder nextafter nexttoward fma", unknown_result),
    ("__weald_any_real", unknown_result),
    ("isnan __isnan", |step, call| test(step, call, |class| (class == Class::NotANumber).into())),
    ("isinf isinf_sign __isinf", is_infinite),
    ("isfinite finite __finite", |step, call| test(step, call, |class| (class > Class::Infinite).into())),
    ("isnormal", |step, call| test(step, call, |class| (class == Class::Normal).into())),
    ("__fpclassify", |step, call| test(step, call, |class| class as u64)),
    ("fpclassify", fpclassify),
    ("signbit __signbit", signbit),
    ("isless", |step, call| order(step, call, &[(FloatOp::Less, false)])),
    ("islessequal", |step, call| order(step, call, &[(FloatOp::LessOrEqual, false)])),
    ("isgreater", |step, call| order(step, call, &[(FloatOp::Less, true)])),
    ("isgreaterequal", |step, call| order(step, call, &[(FloatOp::LessOrEqual, true)])),
    ("islessgreater", |step, call| order(step, call, &[(FloatOp::Less, false), (FloatOp::Less, true)])),
    ("isunordered", |step, call| {
        let is_ordered = order(step, call, &[(FloatOp::LessOrEqual, false), (FloatOp::Less, true)])?;
        Ok(step.calculate(BinaryOp::Xor, is_ordered, Value::Int(1), INT_BITS))
    }),
];

/// The function of `double` that a function of `float` or `long double` is named after.
pub fn for_double(name: &str) -> Option<&str> {
    let base = name.strip_suffix(['f', 'l'])?;
    MODELS.iter().any(|(names, _)| names.split(' ').any(|listed| listed == base)).then_some(base)
}

fn operand(step: &Step, call: &Call, index: usize) -> Option<f64> {
    let &(value, bits) = call.arguments.get(index)?;
    float::decode(step.range(value, bits).as_constant()?, bits)
}

/// The result and its pattern, if the operands are known.
fn evaluate(step: &Step, call: &Call, function: impl Fn(f64, f64) -> f64) -> Option<(f64, u128)> {
    let bits = call.result_bits.filter(|&bits| call.arguments.first().is_some_and(|first| first.1 == bits))?;
    let second = if call.arguments.len() > 1 { operand(step, call, 1)? } else { 0.0 };
    let pattern = float::encode(function(operand(step, call, 0)?, second), bits)?;
    Some((float::decode(pattern, bits)?, pattern))
}

fn conclude(step: &mut Step, call: &Call, (result, pattern): (f64, u128)) -> Attempt<Value> {
    let operands = || (0..2).filter_map(|index| operand(step, call, index));
    if result.is_nan() && !operands().any(f64::is_nan) {
        step.set_errno(EDOM)?;
    } else if result.is_infinite() && operands().all(f64::is_finite) {
        step.set_errno(ERANGE)?;
    }
    Ok(step.constant(pattern, call.result_bits.unwrap_or(64)))
}

fn exact(step: &mut Step, call: &Call, function: fn(f64, f64) -> f64) -> Attempt<Value> {
    match evaluate(step, call, function) {
        Some(result) => conclude(step, call, result),
        None if matches!(step.name_of(call).trim_end_matches(['f', 'l']), "sqrt" | "fmod" | "fdim") => {
            unknown_result(step, call)
        }
        None => Ok(step.unknown(call.result_bits.unwrap_or(INT_BITS))),
    }
}

/// C says nothing of how accurate these are. A result near zero may have underflowed, which sets `errno`.
fn rounded(step: &mut Step, call: &Call, function: fn(f64, f64) -> f64) -> Attempt<Value> {
    let has_underflowed = |result: f64| result.abs() < f32::MIN_POSITIVE.into() && step.has_errno();
    match evaluate(step, call, function).filter(|&(result, _)| step.is_concrete() && !has_underflowed(result)) {
        Some(result) => conclude(step, call, result),
        None => unknown_result(step, call),
    }
}

fn unknown_result(step: &mut Step, call: &Call) -> Attempt<Value> {
    if step.has_errno() {
        let old = step.errno()?;
        let codes = [old, EDOM, ERANGE].map(|code| step.range(code, INT_BITS));
        let new = step.unknown_in(codes[0].union(&codes[1]).union(&codes[2]));
        step.set_errno(new)?;
    }
    Ok(step.unknown(call.result_bits.unwrap_or(INT_BITS)))
}

fn to_integer(step: &mut Step, call: &Call, round: fn(f64) -> f64) -> Attempt<Value> {
    let limit = word::sign_bit(call.result_bits.unwrap_or(INT_BITS)) as f64;
    match operand(step, call, 0).map(round).filter(|whole| whole.abs() < limit) {
        Some(whole) => Ok(Value::Int(whole as i64 as u64)),
        None => unknown_result(step, call),
    }
}

fn scale(step: &mut Step, call: &Call) -> Attempt<Value> {
    let (exponent, bits) = (step.number_argument(call, 1, 64)?, call.result_bits.unwrap_or(64));
    let exponent = step.known(exponent, 64).map(|exponent| exponent as i64).filter(|it| (-1022..=1023).contains(it));
    let scaled = operand(step, call, 0).zip(exponent).map(|(number, it)| (number, number * 2f64.powi(it as i32)));
    let is_exact = |&(number, it): &(f64, f64)| {
        number == 0.0 || !number.is_finite() || if bits == 32 { (it as f32).is_normal() } else { it.is_normal() }
    };
    match scaled.filter(is_exact).and_then(|(_, scaled)| float::encode(scaled, bits)) {
        Some(pattern) => Ok(step.constant(pattern, bits)),
        None => unknown_result(step, call),
    }
}

fn ilogb(step: &mut Step, call: &Call) -> Attempt<Value> {
    match operand(step, call, 0).filter(|number| number.is_normal()) {
        Some(number) => Ok(Value::Int((number.to_bits() >> 52 & 0x7ff).wrapping_sub(1023))),
        None => unknown_result(step, call),
    }
}

/// In the order of glibc's constants.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
enum Class {
    NotANumber,
    Infinite,
    Zero,
    Subnormal,
    Normal,
}

/// `None` for a `long double`.
fn class_of(step: &mut Step, (number, bits): (Value, Bits)) -> Attempt<Option<Class>> {
    let Some(infinity) = float::encode(f64::INFINITY, bits).filter(|_| number.is_number()) else { return Ok(None) };
    let magnitude = step.calculate(BinaryOp::And, number, Value::Int(word::sign_bit(bits) as u64 - 1), bits);
    let least_normal = 1 << infinity.trailing_zeros();
    let ends = [
        (1, Class::Zero),
        (least_normal, Class::Subnormal),
        (infinity, Class::Normal),
        (infinity + 1, Class::Infinite),
    ];
    for (end, class) in ends {
        if step.holds(Relation::UnsignedLess, magnitude, Value::Int(end as u64), bits)? {
            return Ok(Some(class));
        }
    }
    Ok(Some(Class::NotANumber))
}

fn test(step: &mut Step, call: &Call, result: fn(Class) -> u64) -> Attempt<Value> {
    let number = step.first_as_given(call)?;
    Ok(class_of(step, number)?.map_or_else(|| step.unknown(INT_BITS), |class| Value::Int(result(class))))
}

fn is_infinite(step: &mut Step, call: &Call) -> Attempt<Value> {
    let (number, bits) = step.first_as_given(call)?;
    match test(step, call, |class| (class == Class::Infinite).into())? {
        Value::Int(1) if step.holds(Relation::SignedLess, number, Value::Int(0), bits)? => {
            Ok(step.truth(u32::MAX.into()))
        }
        other => Ok(other),
    }
}

/// GCC's builtin takes the result for each class first.
fn fpclassify(step: &mut Step, call: &Call) -> Attempt<Value> {
    const ORDER: [Class; 5] = [Class::NotANumber, Class::Infinite, Class::Normal, Class::Subnormal, Class::Zero];
    let class = call.arguments.get(ORDER.len()).map_or(Ok(None), |&number| class_of(step, number))?;
    match ORDER.iter().position(|&each| Some(each) == class) {
        Some(index) => step.argument(call, index, INT_BITS),
        None => Ok(step.unknown(INT_BITS)),
    }
}

fn signbit(step: &mut Step, call: &Call) -> Attempt<Value> {
    match step.first_as_given(call)? {
        (number, bits @ (32 | 64)) if !step.holds(Relation::SignedLess, number, Value::Int(0), bits)? => {
            Ok(Value::Int(0))
        }
        (_, 32 | 64) => Ok(step.unknown_in(Ranges::constant(INT_BITS, 0).complement())),
        _ => Ok(step.unknown(INT_BITS)),
    }
}

/// Whether one of the comparisons holds. Each says whether it swaps the operands.
fn order(step: &mut Step, call: &Call, comparisons: &[(FloatOp, bool)]) -> Attempt<Value> {
    let [(left, bits @ (32 | 64)), (right, other_bits)] = call.arguments[..] else { return Ok(step.unknown(INT_BITS)) };
    if bits != other_bits {
        return Ok(step.unknown(INT_BITS));
    }
    let mut result = Value::Int(0);
    for &(op, swaps) in comparisons {
        let (left, right) = if swaps { (right, left) } else { (left, right) };
        let holds = step.float(op, left, right, bits, INT_BITS)?;
        result = step.calculate(BinaryOp::Or, result, holds, INT_BITS);
    }
    Ok(result)
}
