//! Sets of bit patterns of one width, as intervals.

use smallvec::SmallVec;

use super::word::{mask, sign_bit, to_signed};
use crate::ir::Bits;

/// A set of bit patterns. Its unsigned intervals are inclusive, sorted and never touch, so equal sets are `==`.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ranges {
    bits: Bits,
    /// Signed numbers around zero take two.
    intervals: SmallVec<[(u128, u128); 2]>,
}

impl Clone for Ranges {
    /// A derived one would copy the intervals one by one.
    fn clone(&self) -> Self {
        Self { bits: self.bits, intervals: SmallVec::from_slice(&self.intervals) }
    }
}

impl Ranges {
    pub fn empty(bits: Bits) -> Self {
        Self { bits, intervals: SmallVec::new() }
    }

    pub fn full(bits: Bits) -> Self {
        Self::from_unsigned(bits, 0, mask(bits))
    }

    pub fn constant(bits: Bits, value: u128) -> Self {
        Self::from_unsigned(bits, value & mask(bits), value & mask(bits))
    }

    /// From `low` to `high` inclusive, cut to what the width holds.
    pub fn from_unsigned(bits: Bits, low: u128, high: u128) -> Self {
        let high = high.min(mask(bits));
        if low > high {
            Self::empty(bits)
        } else {
            Self { bits, intervals: SmallVec::from_buf_and_len([(low, high); 2], 1) }
        }
    }

    /// From `low` to `high` inclusive, cut to what the width holds.
    pub fn from_signed(bits: Bits, low: i128, high: i128) -> Self {
        let low = low.max(to_signed(sign_bit(bits), bits));
        let high = high.min((sign_bit(bits) - 1) as i128);
        if low > high { Self::empty(bits) } else { Self::wrapping(bits, low as u128, high as u128) }
    }

    /// The patterns met when counting up from `first` to `last`, through zero if need be.
    pub fn wrapping(bits: Bits, first: u128, last: u128) -> Self {
        let (first, last) = (first & mask(bits), last & mask(bits));
        if first <= last {
            Self::from_unsigned(bits, first, last)
        } else if first - 1 == last {
            Self::full(bits)
        } else {
            Self { bits, intervals: SmallVec::from_buf([(0, last), (first, mask(bits))]) }
        }
    }

    /// The union of unsigned intervals in any order.
    pub fn from_intervals(bits: Bits, intervals: impl IntoIterator<Item = (u128, u128)>) -> Self {
        let (given, mut intervals) = (intervals, SmallVec::<[(u128, u128); 16]>::new());
        given.into_iter().for_each(|interval| intervals.push(interval));
        intervals.sort_unstable();
        intervals.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self { bits, intervals: SmallVec::from_slice(&intervals) }
    }

    pub fn bits(&self) -> Bits {
        self.bits
    }

    pub fn is_empty(&self) -> bool {
        self.intervals.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.intervals[..] == [(0, mask(self.bits))]
    }

    pub fn as_constant(&self) -> Option<u128> {
        match self.intervals[..] {
            [(low, high)] if low == high => Some(low),
            _ => None,
        }
    }

    pub fn contains(&self, value: u128) -> bool {
        self.intervals.iter().any(|&(low, high)| low <= value && value <= high)
    }

    /// How many patterns there are, or `u128::MAX` if more.
    pub fn count(&self) -> u128 {
        self.intervals.iter().fold(0, |sum, (low, high)| sum.saturating_add(high - low).saturating_add(1))
    }

    pub fn intervals(&self) -> &[(u128, u128)] {
        &self.intervals
    }

    /// The same set read as signed numbers, in ascending order.
    pub fn signed_intervals(&self) -> impl Iterator<Item = (i128, i128)> + use<> {
        let (sign, mut signed) = (sign_bit(self.bits), SmallVec::<[(i128, i128); 4]>::new());
        for &(low, high) in self.intervals.iter().filter(|interval| interval.1 >= sign) {
            signed.push((to_signed(low.max(sign), self.bits), to_signed(high, self.bits)));
        }
        for &(low, high) in self.intervals.iter().filter(|interval| interval.0 < sign) {
            match (signed.last_mut(), high.min(sign - 1) as i128) {
                (Some((_, end @ -1)), high) if low == 0 => *end = high,
                (_, high) => signed.push((low as i128, high)),
            }
        }
        signed.into_iter()
    }

    /// `None` for the empty set.
    pub fn unsigned_bounds(&self) -> Option<(u128, u128)> {
        Some((self.intervals.first()?.0, self.intervals.last()?.1))
    }

    /// `None` for the empty set.
    pub fn signed_bounds(&self) -> Option<(i128, i128)> {
        let sign = sign_bit(self.bits);
        let (first, last) = self.unsigned_bounds()?;
        let least = self.intervals.iter().find(|interval| interval.1 >= sign).map_or(first, |found| found.0.max(sign));
        let most =
            self.intervals.iter().rfind(|interval| interval.0 < sign).map_or(last, |found| found.1.min(sign - 1));
        Some((to_signed(least, self.bits), to_signed(most, self.bits)))
    }

    /// The member nearest to `target`, counting through zero, and upwards on a tie. `None` for the empty set.
    pub fn nearest(&self, target: u128) -> Option<u128> {
        if self.contains(target) {
            return Some(target);
        }
        let distance = |from: u128, to: u128| to.wrapping_sub(from) & mask(self.bits);
        let above = self.intervals.iter().map(|&(low, _)| (distance(target, low), low));
        let below = self.intervals.iter().map(|&(_, high)| (distance(high, target), high));
        above.chain(below).min_by_key(|&(distance, _)| distance).map(|(_, member)| member)
    }

    /// The members in ascending unsigned order.
    pub fn values(&self) -> impl Iterator<Item = u128> {
        self.intervals.iter().flat_map(|&(low, high)| low..=high)
    }

    pub fn union(&self, other: &Self) -> Self {
        if self.is_empty() {
            return Self { bits: self.bits, ..other.clone() };
        }
        Self::from_intervals(self.bits, self.intervals.iter().chain(&other.intervals).copied())
    }

    pub fn intersect(&self, other: &Self) -> Self {
        let mut intervals = SmallVec::new();
        let (mut ours, mut theirs) = (self.intervals(), other.intervals());
        while let (Some(a), Some(b)) = (ours.first(), theirs.first()) {
            let (low, high) = (a.0.max(b.0), a.1.min(b.1));
            if low <= high {
                intervals.push((low, high));
            }
            if a.1 < b.1 {
                ours = &ours[1..];
            } else {
                theirs = &theirs[1..];
            }
        }
        Self { bits: self.bits, intervals }
    }

    pub fn complement(&self) -> Self {
        let mut intervals = SmallVec::new();
        let mut next = Some(0);
        for &(low, high) in &self.intervals {
            intervals.extend(next.filter(|&start| start < low).map(|start| (start, low - 1)));
            next = (high < mask(self.bits)).then(|| high + 1);
        }
        intervals.extend(next.map(|start| (start, mask(self.bits))));
        Self { bits: self.bits, intervals }
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.intervals.iter().all(|ours| other.intervals.iter().any(|theirs| theirs.0 <= ours.0 && ours.1 <= theirs.1))
    }

    /// Adds `delta` to every member, wrapping.
    pub fn offset_by(&self, delta: u128) -> Self {
        self.map_intervals(self.bits, |low, high| {
            Self::wrapping(self.bits, low.wrapping_add(delta), high.wrapping_add(delta))
        })
    }

    pub(super) fn negated(&self) -> Self {
        self.map_intervals(self.bits, |low, high| Self::wrapping(self.bits, high.wrapping_neg(), low.wrapping_neg()))
    }

    /// The union of the images of all intervals.
    pub(super) fn map_intervals(&self, bits: Bits, image: impl Fn(u128, u128) -> Self) -> Self {
        match self.intervals[..] {
            [(low, high)] => image(low, high),
            _ => Self::from_intervals(bits, self.intervals.iter().flat_map(|&(low, high)| image(low, high).intervals)),
        }
    }
}
