//! Operations on [`Ranges`]: images, which may be too large, and preimages, which are exact.

use smallvec::SmallVec;

use super::ranges::Ranges;
use super::word::{self, mask, sign_bit};
use crate::ir::{BinaryOp, Bits, Relation};

/// Up to this many pairs of values or of intervals are combined one by one.
const MAX_PAIRS: u128 = 16;

pub fn binary(op: BinaryOp, left: &Ranges, right: &Ranges) -> Ranges {
    let bits = left.bits();
    if let (Some(a), Some(b)) = (left.as_constant(), right.as_constant()) {
        return Ranges::constant(bits, word::apply(op, a, b, bits));
    }
    if left.count().saturating_mul(right.count()) <= MAX_PAIRS {
        let results = left.values().flat_map(|a| right.values().map(move |b| word::apply(op, a, b, bits)));
        return Ranges::from_intervals(bits, results.map(|result| (result, result)));
    }
    let unsigned = || left.unsigned_bounds().zip(right.unsigned_bounds());
    let by_zero = right.contains(0);
    let image = match op {
        BinaryOp::Add if right.count() == 1 => right.as_constant().map(|delta| left.offset_by(delta)),
        BinaryOp::Add | BinaryOp::Sub if left.is_full() || right.is_full() => None,
        BinaryOp::Add => by_corners(left, right, i128::checked_add),
        BinaryOp::Sub => by_corners(left, right, i128::checked_sub),
        BinaryOp::Mul => by_corners(left, right, i128::checked_mul),
        BinaryOp::SignedDiv if !by_zero => by_corners(left, right, i128::checked_div),
        BinaryOp::SignedRem if !by_zero => left.signed_bounds().zip(right.signed_bounds()).map(|(a, b)| {
            let most = (b.0.unsigned_abs().max(b.1.unsigned_abs()) - 1) as i128;
            Ranges::from_signed(bits, a.0.clamp(-most, 0), a.1.clamp(0, most))
        }),
        BinaryOp::UnsignedDiv if !by_zero => unsigned().map(|(a, b)| Ranges::from_unsigned(bits, a.0 / b.1, a.1 / b.0)),
        BinaryOp::UnsignedRem if !by_zero => unsigned()
            .map(|(a, b)| if a.1 < b.0 { left.clone() } else { Ranges::from_unsigned(bits, 0, a.1.min(b.1 - 1)) }),
        BinaryOp::And => unsigned().map(|(a, b)| Ranges::from_unsigned(bits, 0, a.1.min(b.1))),
        BinaryOp::Or | BinaryOp::Xor => unsigned().map(|(a, b)| {
            Ranges::from_unsigned(bits, 0, u128::MAX.checked_shr((a.1 | b.1).leading_zeros()).unwrap_or(0))
        }),
        BinaryOp::UnsignedShiftRight => unsigned().map(|(a, b)| {
            Ranges::from_unsigned(bits, word::apply(op, a.0, b.1, bits), word::apply(op, a.1, b.0, bits))
        }),
        BinaryOp::SignedShiftRight => left
            .signed_bounds()
            .zip(right.as_constant())
            .map(|(a, count)| Ranges::from_signed(bits, a.0 >> count.min(127), a.1 >> count.min(127))),
        _ => None,
    };
    image.unwrap_or_else(|| Ranges::full(bits))
}

/// Includes those of some values that have no bit of a mask.
pub fn without_bits(values: &Ranges, mask: u128) -> Ranges {
    let mut most = values.unsigned_bounds().map_or(0, |(_, most)| most);
    while let Some(top) = most.checked_ilog2().map(|place| 1 << place).filter(|top| mask & top != 0) {
        most = top - 1;
    }
    Ranges::from_unsigned(values.bits(), 0, most)
}

/// For an operation whose extremes over two signed intervals lie at their ends.
fn by_corners(left: &Ranges, right: &Ranges, op: fn(i128, i128) -> Option<i128>) -> Option<Ranges> {
    let bits = left.bits();
    let mut image = Ranges::empty(bits);
    let columns = few_signed_intervals(right);
    for a in few_signed_intervals(left) {
        for b in &columns {
            let corners = [op(a.0, b.0)?, op(a.0, b.1)?, op(a.1, b.0)?, op(a.1, b.1)?];
            let (low, high) = (*corners.iter().min()?, *corners.iter().max()?);
            if high.abs_diff(low) >= mask(bits) {
                return None;
            }
            image = image.union(&Ranges::wrapping(bits, low as u128, high as u128));
        }
    }
    Some(image)
}

/// Covers a set without ever joining a negative interval to a positive one, which would bring in zero.
fn few_signed_intervals(set: &Ranges) -> SmallVec<[(i128, i128); 4]> {
    let mut intervals: SmallVec<[(i128, i128); 4]> = set.signed_intervals().collect();
    if intervals.spilled() {
        intervals.dedup_by(|next, kept| {
            let same_sign = (next.0 < 0) == (kept.1 < 0) && next.0 != 0;
            if same_sign {
                kept.1 = next.1;
            }
            same_sign
        });
    }
    intervals
}

/// The values that stand in `relation` to some member of `other`: on its left, or else on its right.
pub fn related(relation: Relation, other: &Ranges, on_left: bool) -> Ranges {
    let bits = other.bits();
    let (bias, strict) = match relation {
        Relation::Equal => return other.clone(),
        Relation::NotEqual if other.count() <= 1 => return other.complement(),
        Relation::NotEqual => return Ranges::full(bits),
        Relation::SignedLess => (sign_bit(bits), 1),
        Relation::SignedLessOrEqual => (sign_bit(bits), 0),
        Relation::UnsignedLess => (0, 1),
        Relation::UnsignedLessOrEqual => (0, 0),
    };
    let bounds = if bias == 0 {
        other.unsigned_bounds()
    } else {
        other.signed_bounds().map(|(low, high)| ((low as u128 ^ bias) & mask(bits), (high as u128 ^ bias) & mask(bits)))
    };
    match bounds {
        Some((_, high)) if on_left && high >= strict => Ranges::wrapping(bits, bias, (high - strict) ^ bias),
        Some((low, _)) if !on_left && low <= mask(bits) - strict => {
            Ranges::wrapping(bits, (low + strict) ^ bias, !bias)
        }
        _ => Ranges::empty(bits),
    }
}

/// The relation that holds between the swapped operands when this one fails.
pub fn converse_of_negation(relation: Relation) -> Relation {
    match relation {
        Relation::Equal => Relation::NotEqual,
        Relation::NotEqual => Relation::Equal,
        Relation::SignedLess => Relation::SignedLessOrEqual,
        Relation::SignedLessOrEqual => Relation::SignedLess,
        Relation::UnsignedLess => Relation::UnsignedLessOrEqual,
        Relation::UnsignedLessOrEqual => Relation::UnsignedLess,
    }
}

pub fn compare(relation: Relation, left: &Ranges, right: &Ranges) -> Ranges {
    let may_hold = !related(relation, right, true).intersect(left).is_empty();
    let may_fail = !related(converse_of_negation(relation), right, false).intersect(left).is_empty();
    Ranges::from_unsigned(1, (!may_fail).into(), may_hold.into())
}

impl Ranges {
    /// Whether the relation holds between the members of two sets, if it does so for all or for none.
    pub fn compare(&self, relation: Relation, right: &Self) -> Option<bool> {
        compare(relation, self, right).as_constant().map(|holds| holds == 1)
    }
}

pub fn extend(set: &Ranges, bits: Bits, signed: bool) -> Ranges {
    if signed {
        set.signed_intervals()
            .fold(Ranges::empty(bits), |all, (low, high)| all.union(&Ranges::from_signed(bits, low, high)))
    } else {
        Ranges::from_intervals(bits, set.intervals().iter().copied())
    }
}

pub fn extract(set: &Ranges, from_bit: Bits, bits: Bits) -> Ranges {
    set.map_intervals(bits, |low, high| {
        let (low, high) = (low >> from_bit, high >> from_bit);
        if high - low >= mask(bits) { Ranges::full(bits) } else { Ranges::wrapping(bits, low, high) }
    })
}

/// The members of `domain` whose product with `factor`, cut to the width of `image`, lies in `image`.
/// `None` if the product wraps too often.
pub fn unscale(image: &Ranges, factor: u128, domain: &Ranges) -> Option<Ranges> {
    const MAX_WRAPS: u128 = 64;
    if domain.bits() > 64 || factor == 0 {
        return None;
    }
    let mut intervals = Vec::new();
    let mut wraps = 0;
    for &(first, last) in domain.intervals() {
        let (first_lap, last_lap) = ((first * factor) >> image.bits(), (last * factor) >> image.bits());
        wraps += last_lap - first_lap;
        if wraps > MAX_WRAPS {
            return None;
        }
        for start in (first_lap..=last_lap).map(|lap| lap << image.bits()) {
            let unscaled =
                image.intervals().iter().map(|(low, high)| ((start + low).div_ceil(factor), (start + high) / factor));
            intervals
                .extend(unscaled.map(|(low, high)| (low.max(first), high.min(last))).filter(|(low, high)| low <= high));
        }
    }
    Some(Ranges::from_intervals(domain.bits(), intervals))
}

/// The values whose unsigned quotient by `divisor` lies in `image`.
pub fn undivide(image: &Ranges, divisor: u128) -> Ranges {
    let bits = image.bits();
    image.map_intervals(bits, |low, high| match low.checked_mul(divisor) {
        Some(first) => Ranges::from_unsigned(bits, first, high.saturating_mul(divisor).saturating_add(divisor - 1)),
        None => Ranges::empty(bits),
    })
}
