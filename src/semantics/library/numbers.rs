//! Numbers from text and from outside, `abs`, and `<math.h>`.

use super::characters::{SPACE, is_in};
use super::text::NO_LIMIT;
use super::{Call, INT_BITS, Model, VOID};
use crate::ir::{BinaryOp, Bits, Relation};
use crate::semantics::event::{Attempt, Event};
use crate::semantics::step::Step;
use crate::semantics::{Value, float};
use crate::solver::{Ranges, word};

/// Functions of floats alone, also with the suffixes `f` and `l`.
const MATHEMATICS: &[&str] = &[
    "copysign",
    "lrint",
    "nearbyint",
    "rint",
    "acos",
    "asin",
    "atan",
    "atan2",
    "cbrt",
    "ceil",
    "cos",
    "cosh",
    "exp",
    "exp2",
    "fabs",
    "floor",
    "fmax",
    "fmin",
    "fmod",
    "hypot",
    "isinf",
    "isnan",
    "ldexp",
    "log",
    "log10",
    "log2",
    "lround",
    "pow",
    "round",
    "sin",
    "sinh",
    "sqrt",
    "tan",
    "tanh",
    "trunc",
];

pub fn find(name: &str) -> Option<Model> {
    let is_mathematics = |name| MATHEMATICS.contains(&name);
    Some(match name {
        "abs" | "labs" | "llabs" | "imaxabs" => abs,
        "rand" | "random" | "lrand48" | "clock" | "getpid" => |step, call| Ok(non_negative(step, call)),
        "srand" | "srandom" | "srand48" => |_, _| Ok(VOID),
        "time" => time,
        "atoi" | "atol" | "atoll" => atoi,
        "strtol" | "strtoll" => |step, call| strtol(step, call, true),
        "strtoul" | "strtoull" => |step, call| strtol(step, call, false),
        "atof" => atof,
        _ if is_mathematics(name) || name.strip_suffix(['f', 'l']).is_some_and(is_mathematics) => mathematics,
        _ => return None,
    })
}

/// Only the functions whose results IEEE 754 fixes are computed, and only on a known operand.
fn mathematics(step: &mut Step, call: &Call) -> Attempt<Value> {
    let exact: fn(f64) -> f64 = match step.name_of(call).trim_start_matches("__builtin_").trim_end_matches('f') {
        "fabs" => f64::abs,
        "sqrt" => f64::sqrt,
        "floor" => f64::floor,
        "ceil" => f64::ceil,
        "round" => f64::round,
        "trunc" => f64::trunc,
        _ => return unknown_result(step, call),
    };
    let (operand, bits) = step.first_as_given(call)?;
    let number = step.range(operand, bits).as_constant().and_then(|pattern| float::decode(pattern, bits));
    match number.filter(|_| call.result_bits == Some(bits)).and_then(|number| float::encode(exact(number), bits)) {
        Some(pattern) => Ok(step.constant(pattern, bits)),
        None => unknown_result(step, call),
    }
}

fn unknown_result(step: &mut Step, call: &Call) -> Attempt<Value> {
    Ok(step.unknown(call.result_bits.unwrap_or(INT_BITS)))
}

fn non_negative(step: &mut Step, call: &Call) -> Value {
    step.outside(call, Ranges::from_signed(INT_BITS, 0, i128::MAX))
}

fn abs(step: &mut Step, call: &Call) -> Attempt<Value> {
    let bits = call.result_bits.unwrap_or(INT_BITS);
    let number = step.number_argument(call, 0, bits)?;
    let is_negative = step.holds(Relation::SignedLess, number, Value::Int(0), bits)?;
    Ok(if is_negative { step.calculate(BinaryOp::Sub, Value::Int(0), number, bits) } else { number })
}

fn time(step: &mut Step, call: &Call) -> Attempt<Value> {
    let ([copy], bytes) = (step.words(call)?, step.pointer_bytes());
    let target = if step.is_zero(copy, bytes * 8)? { None } else { Some(step.reserve(copy, bytes.into())?) };
    let now = non_negative(step, call);
    let now = step.resize(now, INT_BITS, bytes * 8, false);
    target.map_or(Ok(()), |_| step.store(copy, bytes, now)).map(|()| now)
}

fn atof(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [string] = step.words(call)?;
    step.require_string(string, NO_LIMIT)?;
    unknown_result(step, call)
}

fn atoi(step: &mut Step, call: &Call) -> Attempt<Value> {
    let ([string], bits) = (step.words(call)?, call.result_bits.unwrap_or(INT_BITS));
    if step.is_approximate() && (step.argument_length(string).is_some() || step.vague_length(string)?.is_some()) {
        return Ok(step.unknown(bits));
    }
    let numeral = Numeral::read(step, string, 10)?;
    Ok(numeral.value(step, bits.max(step.pointer_bits()), true))
}

fn strtol(step: &mut Step, call: &Call, signed: bool) -> Attempt<Value> {
    let ([string, end], base) = (step.words(call)?, step.argument(call, 2, INT_BITS)?);
    let (base @ (0 | 2..=36), bits) = (step.concretise(base)?, step.pointer_bits()) else {
        return Err(Event::unsupported("an invalid base"));
    };
    let numeral = Numeral::read(step, string, base as u8)?;
    if !step.is_zero(end, bits)? {
        let rest = step.displace(string, numeral.length as i64);
        step.store(end, bits / 8, rest)?;
    }
    Ok(numeral.value(step, call.result_bits.unwrap_or(bits), signed))
}

/// The integer at the start of a string.
struct Numeral {
    is_negative: bool,
    base: u8,
    digits: Vec<Value>,
    /// Where it ends in the string; 0 if there are no digits.
    length: u64,
}

impl Numeral {
    fn read(step: &mut Step, string: Value, mut base: u8) -> Attempt<Self> {
        let is_at = |step: &mut Step, index, class: &[(u8, u8)]| {
            step.character(string, index).and_then(|character| is_in(step, character, 8, class))
        };
        let mut index = 0;
        while is_at(step, index, SPACE)? {
            index += 1;
        }
        let is_negative = is_at(step, index, &[(b'-', b'-')])?;
        index += u64::from(is_negative || is_at(step, index, &[(b'+', b'+')])?);
        if matches!(base, 0 | 16) && is_at(step, index, &[(b'0', b'0')])? {
            if is_at(step, index + 1, &[(b'x', b'x'), (b'X', b'X')])? && digit(step, string, index + 2, 16)?.is_some() {
                (base, index) = (16, index + 2);
            }
            base = base.max(8);
        }
        let (base, mut digits) = (if base == 0 { 10 } else { base }, Vec::new());
        while let Some(digit) = digit(step, string, index, base)? {
            digits.push(digit);
            index += 1;
        }
        Ok(Self { is_negative, base, length: if digits.is_empty() { 0 } else { index }, digits })
    }

    /// Saturates as `strtol` does. An unknown number that might do so is left unknown.
    fn value(&self, step: &mut Step, bits: Bits, signed: bool) -> Value {
        let limit = if signed { word::sign_bit(bits) - u128::from(!self.is_negative) } else { word::mask(bits) };
        let bounds = |digit: &Value| step.range(*digit, 8).unsigned_bounds().unwrap_or((0, 0));
        let push = |sum: u128, digit| sum.saturating_mul(self.base.into()).saturating_add(digit);
        let (least, most) =
            self.digits.iter().map(bounds).fold((0, 0), |sum, digit| (push(sum.0, digit.0), push(sum.1, digit.1)));
        if least > limit {
            return step.constant(limit, bits);
        }
        if most > limit {
            return step.unknown(bits);
        }
        let op = if self.is_negative { BinaryOp::Sub } else { BinaryOp::Add };
        self.digits.iter().fold(Value::Int(0), |sum, &digit| {
            let shifted = step.calculate(BinaryOp::Mul, sum, Value::Int(self.base.into()), bits);
            let digit = step.resize(digit, 8, bits, false);
            step.calculate(op, shifted, digit, bits)
        })
    }
}

fn digit(step: &mut Step, string: Value, index: u64, base: u8) -> Attempt<Option<Value>> {
    let character = step.character(string, index)?;
    let letters = base.saturating_sub(10);
    for (first, count, worth) in [(b'0', base - letters, 0), (b'a', letters, 10), (b'A', letters, 10)] {
        if count > 0 && is_in(step, character, 8, &[(first, first + count - 1)])? {
            return Ok(Some(step.calculate(BinaryOp::Sub, character, Value::Int((first - worth).into()), 8)));
        }
    }
    Ok(None)
}
