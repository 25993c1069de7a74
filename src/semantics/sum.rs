//! Terms as sums of multiples and as exclusive ors, in which addresses can cancel.

use smallvec::SmallVec;

use crate::ir::{BinaryOp, Bits};
use crate::solver::{Node, TermId, Terms, word};

/// A larger term is not taken apart completely.
const MAX_PARTS: usize = 64;

pub(super) struct Sum {
    /// Sorted by term, and no factor is zero.
    pub parts: SmallVec<[(TermId, u128); 4]>,
    constant: u128,
    bits: Bits,
}

impl Sum {
    pub fn of(terms: &mut Terms, term: TermId) -> Self {
        let bits = terms.bits(term);
        let mut sum = Self { parts: SmallVec::new(), constant: 0, bits };
        let (mut waiting, mut budget) = (vec![(term, 1u128)], MAX_PARTS);
        while let Some((term, factor)) = waiting.pop() {
            budget = budget.saturating_sub(1);
            let Node::Binary(op, left, right) = terms.node(term) else {
                sum.add(terms, term, factor);
                continue;
            };
            match (op, terms.as_constant(right)) {
                _ if budget == 0 => sum.add(terms, term, factor),
                (BinaryOp::Add, _) => waiting.extend([(left, factor), (right, factor)]),
                (BinaryOp::Sub, _) => waiting.extend([(left, factor), (right, factor.wrapping_neg())]),
                (BinaryOp::Mul, Some(scale)) => waiting.push((left, factor.wrapping_mul(scale))),
                // Shifting down and up again takes off the low bits.
                (BinaryOp::UnsignedShiftRight, Some(shift @ ..32)) if u128::from(factor.trailing_zeros()) >= shift => {
                    let (low_bits, rest) = (terms.binary_with(BinaryOp::And, left, (1 << shift) - 1), factor >> shift);
                    waiting.extend([(left, rest), (low_bits, rest.wrapping_neg())]);
                }
                (BinaryOp::Xor, Some(ones)) if ones == word::mask(bits) => {
                    waiting.extend([(left, factor.wrapping_neg()), (right, factor)]);
                }
                _ => sum.add(terms, term, factor),
            }
        }
        sum.parts.retain(|part| part.1 != 0);
        sum
    }

    pub fn constant(constant: u128, bits: Bits) -> Self {
        Self { parts: SmallVec::new(), constant, bits }
    }

    /// Two sums of which the first, times the divisor, plus the second is this one. The second's constant is less
    /// than the divisor.
    pub fn divided(&self, divisor: u64) -> (Self, Self) {
        let (divisor, mask) = (i128::from(divisor), word::mask(self.bits));
        let constant = word::to_signed(self.constant & mask, self.bits);
        let mut quotient = Self::constant(constant.div_euclid(divisor) as u128 & mask, self.bits);
        let mut rest = Self::constant(constant.rem_euclid(divisor) as u128, self.bits);
        for &(part, factor) in &self.parts {
            match word::to_signed(factor, self.bits) {
                multiple if multiple % divisor == 0 => quotient.parts.push((part, (multiple / divisor) as u128 & mask)),
                _ => rest.parts.push((part, factor)),
            }
        }
        (quotient, rest)
    }

    /// The greatest divisor of all factors, which is zero if there are none.
    pub fn common_factor(&self) -> u64 {
        let factors = self.parts.iter().map(|part| word::to_signed(part.1, self.bits).unsigned_abs() as u64);
        factors.fold(0, |mut common, mut factor| {
            while factor != 0 {
                (common, factor) = (factor, common % factor);
            }
            common
        })
    }

    fn add(&mut self, terms: &Terms, term: TermId, factor: u128) {
        if let Some(constant) = terms.as_constant(term) {
            self.constant = self.constant.wrapping_add(constant.wrapping_mul(factor));
            return;
        }
        let place = self.parts.binary_search_by_key(&term, |part| part.0).unwrap_or_else(|place| {
            self.parts.insert(place, (term, 0));
            place
        });
        self.parts[place].1 = self.parts[place].1.wrapping_add(factor) & word::mask(self.bits);
    }

    pub fn term(&self, terms: &mut Terms) -> TermId {
        let mut sum = terms.constant(self.bits, 0);
        for &(part, factor) in &self.parts {
            let (op, factor) = match word::to_signed(factor, self.bits) {
                negative @ ..0 => (BinaryOp::Sub, negative.unsigned_abs()),
                _ => (BinaryOp::Add, factor),
            };
            let multiple = terms.binary_with(BinaryOp::Mul, part, factor);
            sum = terms.binary(op, sum, multiple);
        }
        terms.binary_with(BinaryOp::Add, sum, self.constant)
    }
}

/// The term without the pairs of equal operands in the exclusive ors at its top.
pub(super) fn without_xor_pairs(terms: &mut Terms, term: TermId) -> TermId {
    let (mut waiting, mut operands) = (vec![term], Vec::new());
    for _ in 0..MAX_PARTS {
        let Some(next) = waiting.pop() else {
            let zero = terms.constant(terms.bits(term), 0);
            operands.sort_by_key(|&operand| (terms.as_constant(operand).is_some(), operand));
            return operands.into_iter().fold(zero, |all, operand| terms.binary(BinaryOp::Xor, all, operand));
        };
        match (terms.node(next), operands.iter().position(|&known| known == next)) {
            (Node::Binary(BinaryOp::Xor, left, right), _) => waiting.extend([left, right]),
            (_, Some(twin)) => _ = operands.swap_remove(twin),
            (_, None) => operands.push(next),
        }
    }
    term
}
