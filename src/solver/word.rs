//! Arithmetic on concrete bit patterns of 1 to 128 bits, kept zero-extended in a `u128`.

use crate::ir::{BinaryOp, Bits, Relation};

pub fn mask(bits: Bits) -> u128 {
    u128::MAX >> (128 - bits)
}

pub fn sign_bit(bits: Bits) -> u128 {
    1 << (bits - 1)
}

pub fn to_signed(value: u128, bits: Bits) -> i128 {
    ((value << (128 - bits)) as i128) >> (128 - bits)
}

/// Total, with SMT-LIB's results for division by zero and for shifts by the width or more.
pub fn apply(op: BinaryOp, left: u128, right: u128, bits: Bits) -> u128 {
    let signed = |value| to_signed(value, bits);
    let result = match op {
        BinaryOp::Add => left.wrapping_add(right),
        BinaryOp::Sub => left.wrapping_sub(right),
        BinaryOp::Mul => left.wrapping_mul(right),
        BinaryOp::UnsignedDiv => left.checked_div(right).unwrap_or(u128::MAX),
        BinaryOp::UnsignedRem => left.checked_rem(right).unwrap_or(left),
        BinaryOp::SignedDiv if right == 0 && signed(left) < 0 => 1,
        BinaryOp::SignedDiv if right == 0 => u128::MAX,
        BinaryOp::SignedDiv => signed(left).wrapping_div(signed(right)) as u128,
        BinaryOp::SignedRem if right == 0 => left,
        BinaryOp::SignedRem => signed(left).wrapping_rem(signed(right)) as u128,
        BinaryOp::And => left & right,
        BinaryOp::Or => left | right,
        BinaryOp::Xor => left ^ right,
        BinaryOp::ShiftLeft | BinaryOp::UnsignedShiftRight if right >= bits.into() => 0,
        BinaryOp::ShiftLeft => left << right,
        BinaryOp::UnsignedShiftRight => left >> right,
        BinaryOp::SignedShiftRight => (signed(left) >> right.min(127)) as u128,
    };
    result & mask(bits)
}

pub fn holds(relation: Relation, left: u128, right: u128, bits: Bits) -> bool {
    match relation {
        Relation::Equal => left == right,
        Relation::NotEqual => left != right,
        Relation::SignedLess => to_signed(left, bits) < to_signed(right, bits),
        Relation::SignedLessOrEqual => to_signed(left, bits) <= to_signed(right, bits),
        Relation::UnsignedLess => left < right,
        Relation::UnsignedLessOrEqual => left <= right,
    }
}

/// Truncates or extends.
pub fn resize(value: u128, from: Bits, to: Bits, signed: bool) -> u128 {
    (if signed { to_signed(value, from) as u128 } else { value }) & mask(to)
}

/// The least and greatest signed value.
pub fn signed_limits(bits: Bits) -> (i128, i128) {
    let greatest = i128::MAX >> (128 - u32::from(bits));
    (-greatest - 1, greatest)
}
