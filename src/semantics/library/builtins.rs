//! GCC's builtins that are no library functions, named here without `__builtin_`.

use super::{Call, Family, INT_BITS, VOID};
use crate::ir::{BinaryOp, Bits, Relation};
use crate::semantics::Value;
use crate::semantics::event::Attempt;
use crate::semantics::step::Step;

pub const MODELS: Family = &[
    ("expect expect_with_probability assume_aligned", first_argument),
    ("prefetch __sync_synchronize", |_, _| Ok(VOID)),
    ("bswap16 __bswap_16 htons ntohs", |step, call| swap_bytes(step, call, 16)),
    ("bswap32 __bswap_32 htonl ntohl", |step, call| swap_bytes(step, call, 32)),
    ("bswap64 __bswap_64", |step, call| swap_bytes(step, call, 64)),
    ("popcount popcountl popcountll", |step, call| operand(step, call).map(|(it, bits)| count_ones(step, it, bits))),
    ("parity parityl parityll", parity),
    ("clz clzl clzll", |step, call| count_zeros(step, call, leading_zeros)),
    ("ctz ctzl ctzll", |step, call| count_zeros(step, call, trailing_zeros)),
    ("clrsb clrsbl clrsbll", redundant_sign_bits),
    ("ffs ffsl ffsll", find_first_set),
    (
        "sadd_overflow saddl_overflow saddll_overflow uadd_overflow uaddl_overflow uaddll_overflow
         ssub_overflow ssubl_overflow ssubll_overflow usub_overflow usubl_overflow usubll_overflow
         smul_overflow smull_overflow smulll_overflow umul_overflow umull_overflow umulll_overflow",
        checked_arithmetic,
    ),
];

fn first_argument(step: &mut Step, call: &Call) -> Attempt<Value> {
    let bits = call.result_bits.unwrap_or(step.pointer_bits());
    step.argument(call, 0, bits)
}

/// The width that a suffix `l` or `ll` gives.
fn suffix_bits(step: &Step, name: &str) -> Bits {
    match name.len() - name.trim_end_matches('l').len() {
        0 => INT_BITS,
        1 => step.pointer_bits(),
        _ => 64,
    }
}

fn operand(step: &mut Step, call: &Call) -> Attempt<(Value, Bits)> {
    let bits = suffix_bits(step, step.name_of(call));
    Ok((step.number_argument(call, 0, bits)?, bits))
}

/// `number >> shift & mask`.
fn field(step: &mut Step, number: Value, bits: Bits, shift: Bits, mask: u64) -> Value {
    let shifted = step.calculate(BinaryOp::UnsignedShiftRight, number, Value::Int(shift.into()), bits);
    step.calculate(BinaryOp::And, shifted, Value::Int(mask), bits)
}

fn swap_bytes(step: &mut Step, call: &Call, bits: Bits) -> Attempt<Value> {
    let number = step.number_argument(call, 0, bits)?;
    let swapped = (0..bits).step_by(8).fold(Value::Int(0), |swapped, shift| {
        let (byte, room) =
            (field(step, number, bits, shift, 0xff), step.calculate(BinaryOp::Mul, swapped, Value::Int(256), bits));
        step.calculate(BinaryOp::Or, room, byte, bits)
    });
    Ok(step.resize(swapped, bits, 64, false))
}

fn count_ones(step: &mut Step, number: Value, bits: Bits) -> Value {
    (0..bits).fold(Value::Int(0), |count, shift| {
        let bit = field(step, number, bits, shift, 1);
        step.calculate(BinaryOp::Add, count, bit, bits)
    })
}

fn parity(step: &mut Step, call: &Call) -> Attempt<Value> {
    let (number, bits) = operand(step, call)?;
    let count = count_ones(step, number, bits);
    Ok(field(step, count, bits, 0, 1))
}

/// For zero the result is undefined: the processor leaves what was in the register.
fn count_zeros(step: &mut Step, call: &Call, count: fn(&mut Step, Value, Bits) -> Value) -> Attempt<Value> {
    let (number, bits) = operand(step, call)?;
    Ok(if step.is_zero(number, bits)? { step.unknown(INT_BITS) } else { count(step, number, bits) })
}

fn redundant_sign_bits(step: &mut Step, call: &Call) -> Attempt<Value> {
    let (number, bits) = operand(step, call)?;
    let signs = step.calculate(BinaryOp::SignedShiftRight, number, Value::Int((bits - 1).into()), bits);
    let magnitude = step.calculate(BinaryOp::Xor, number, signs, bits);
    let zeros = leading_zeros(step, magnitude, bits);
    Ok(step.calculate(BinaryOp::Sub, zeros, Value::Int(1), bits))
}

fn leading_zeros(step: &mut Step, number: Value, bits: Bits) -> Value {
    let smeared = (0..bits.ilog2()).fold(number, |smeared, stage| {
        let shifted = step.calculate(BinaryOp::UnsignedShiftRight, smeared, Value::Int(1 << stage), bits);
        step.calculate(BinaryOp::Or, smeared, shifted, bits)
    });
    let significant = count_ones(step, smeared, bits);
    step.calculate(BinaryOp::Sub, Value::Int(bits.into()), significant, bits)
}

fn trailing_zeros(step: &mut Step, number: Value, bits: Bits) -> Value {
    let negated = step.calculate(BinaryOp::Sub, Value::Int(0), number, bits);
    let lowest = step.calculate(BinaryOp::And, number, negated, bits);
    let below = step.calculate(BinaryOp::Sub, lowest, Value::Int(1), bits);
    count_ones(step, below, bits)
}

fn find_first_set(step: &mut Step, call: &Call) -> Attempt<Value> {
    let (number, bits) = operand(step, call)?;
    if step.is_zero(number, bits)? {
        return Ok(Value::Int(0));
    }
    let zeros = trailing_zeros(step, number, bits);
    Ok(step.calculate(BinaryOp::Add, zeros, Value::Int(1), bits))
}

/// Reads a name such as `smull_overflow`: whether it is signed, its operation, and its suffix.
fn checked_operation(name: &str) -> Option<(bool, BinaryOp, &str)> {
    let name = name.strip_suffix("_overflow")?;
    let op = match name.strip_prefix(['s', 'u'])?.get(..3)? {
        "add" => BinaryOp::Add,
        "sub" => BinaryOp::Sub,
        "mul" => BinaryOp::Mul,
        _ => return None,
    };
    Some((name.starts_with('s'), op, &name[4..]))
}

fn checked_arithmetic(step: &mut Step, call: &Call) -> Attempt<Value> {
    let (signed, op, suffix) = checked_operation(step.name_of(call)).expect("the names are listed");
    let (bits, result) = (suffix_bits(step, suffix), step.argument(call, 2, step.pointer_bits())?);
    let (left, right) = (step.number_argument(call, 0, bits)?, step.number_argument(call, 1, bits)?);
    let (left, right) = (step.resize(left, bits, 2 * bits, signed), step.resize(right, bits, 2 * bits, signed));
    let exact = step.calculate(op, left, right, 2 * bits);
    let wrapped = step.resize(exact, 2 * bits, bits, false);
    step.store(result, bits / 8, wrapped)?;
    let stored = step.resize(wrapped, bits, 2 * bits, signed);
    let overflows = step.compare_numbers(Relation::NotEqual, stored, exact, 2 * bits);
    Ok(step.resize(overflows, 1, INT_BITS, false))
}
