//! The constructors of terms, which rewrite towards a normal form.
//!
//! Constants stand on the right and float outwards, so that an index reads `extend(x) * k + c`.

use super::terms::{Node, TermId, Terms};
use super::word::{self, mask};
use crate::ir::{BinaryOp, Bits, Relation};

impl Terms {
    pub fn binary(&mut self, op: BinaryOp, left: TermId, right: TermId) -> TermId {
        use BinaryOp::{Add, And, Mul, Or, Xor};
        let bits = self.bits(left);
        let commutes = matches!(op, Add | Mul | And | Or | Xor);
        let simpler = match (self.as_constant(left), self.as_constant(right)) {
            (Some(a), Some(b)) => return self.constant(bits, word::apply(op, a, b, bits)),
            (Some(_), None) if commutes => return self.binary(op, right, left),
            (None, Some(constant)) => self.rewrite_with_constant(op, left, constant),
            (None, None) if commutes && left > right => return self.binary(op, right, left),
            _ => self.rewrite(op, left, right),
        };
        simpler.unwrap_or_else(|| self.intern(Node::Binary(op, left, right), bits))
    }

    pub fn binary_with(&mut self, op: BinaryOp, left: TermId, constant: u128) -> TermId {
        let right = self.constant(self.bits(left), constant);
        self.binary(op, left, right)
    }

    pub fn not(&mut self, condition: TermId) -> TermId {
        self.binary_with(BinaryOp::Xor, condition, 1)
    }

    /// A condition.
    pub fn compare(&mut self, relation: Relation, left: TermId, right: TermId) -> TermId {
        let opposite = match relation {
            Relation::NotEqual => Relation::Equal,
            Relation::SignedLessOrEqual => Relation::SignedLess,
            Relation::UnsignedLessOrEqual => Relation::UnsignedLess,
            _ => return self.compare_strictly(relation, left, right),
        };
        let condition = self.compare_strictly(opposite, right, left);
        self.not(condition)
    }

    /// Truncates or extends.
    pub fn resize(&mut self, term: TermId, bits: Bits, signed: bool) -> TermId {
        if bits <= self.bits(term) {
            return self.extract(term, 0, bits);
        }
        let signed = signed && !self.is_never_negative(term);
        match self.node(term) {
            Node::Extend { of, signed: inner } if signed || !inner => self.resize(of, bits, inner),
            _ => self.intern(Node::Extend { of: term, signed }, bits),
        }
    }

    pub fn extract(&mut self, term: TermId, low: Bits, bits: Bits) -> TermId {
        if bits == self.bits(term) {
            return term;
        }
        match self.node(term) {
            Node::Extract { of, low: inner } => self.extract(of, low + inner, bits),
            Node::Extend { of, .. } | Node::Concat { low: of, .. } if low + bits <= self.bits(of) => {
                self.extract(of, low, bits)
            }
            Node::Extend { of, signed } if low == 0 => self.resize(of, bits, signed),
            Node::Concat { high, low: below } if low >= self.bits(below) => {
                self.extract(high, low - self.bits(below), bits)
            }
            // Undoes the promotion in `c = c + 1` and in the update of a narrow bit-field.
            Node::Binary(op @ (BinaryOp::Add | BinaryOp::And | BinaryOp::Or), of, by)
                if low == 0 && self.as_constant(by).is_some() && self.is_shallow_extension(of) =>
            {
                let (of, by) = (self.extract(of, 0, bits), self.extract(by, 0, bits));
                self.binary(op, of, by)
            }
            _ => self.intern(Node::Extract { of: term, low }, bits),
        }
    }

    pub fn concat(&mut self, high: TermId, low: TermId) -> TermId {
        let bits = self.bits(high) + self.bits(low);
        match (self.node(high), self.node(low)) {
            (Node::Constant(0), _) => self.resize(low, bits, false),
            (Node::Extract { of, low: upper }, Node::Extract { of: same, low: lower })
                if of == same && upper == lower + self.bits(low) =>
            {
                self.extract(of, lower, bits)
            }
            _ => self.intern(Node::Concat { high, low }, bits),
        }
    }

    pub fn select(&mut self, condition: TermId, then: TermId, otherwise: TermId) -> TermId {
        match self.as_constant(condition) {
            Some(0) => otherwise,
            None if then != otherwise => self.intern(Node::Select { condition, then, otherwise }, self.bits(then)),
            _ => then,
        }
    }

    fn is_shallow_extension(&self, term: TermId) -> bool {
        let unmasked = self.split(BinaryOp::And, term).map_or(term, |(of, _)| of);
        matches!(self.node(unmasked), Node::Extend { .. })
    }

    /// Reads a term as `x op constant`.
    fn split(&self, op: BinaryOp, term: TermId) -> Option<(TermId, u128)> {
        match self.node(term) {
            Node::Binary(found, of, by) if found == op => Some((of, self.as_constant(by)?)),
            _ => None,
        }
    }

    fn compare_strictly(&mut self, relation: Relation, left: TermId, right: TermId) -> TermId {
        let is_equality = relation == Relation::Equal;
        let (a, b) = (self.known_bits(left), self.known_bits(right));
        if left == right || is_equality && a.always & !b.ever | b.always & !a.ever != 0 {
            return self.constant(1, (is_equality && left == right).into());
        }
        let shift = |side| self.split(BinaryOp::Add, side).unwrap_or((side, 0));
        let ((base, low), (other, high)) = (shift(left), shift(right));
        match (self.node(left), self.node(right)) {
            _ if base == other && is_equality => self.constant(1, 0),
            // `x < x + d` holds unless the sum wraps, which is a bound on `x`.
            _ if base == other => {
                let bits = self.bits(left);
                let bias = if relation == Relation::SignedLess { 1 << (bits - 1) } else { 0 };
                let biased = self.binary_with(BinaryOp::Add, left, bias);
                let limit = self.constant(bits, low.wrapping_sub(high) & word::mask(bits));
                self.intern(Node::Compare(Relation::UnsignedLess, biased, limit), 1)
            }
            (Node::Constant(a), Node::Constant(b)) => {
                self.constant(1, word::holds(relation, a, b, self.bits(left)).into())
            }
            (Node::Extend { of: a, signed }, Node::Extend { of: b, signed: same })
                if signed == same && self.bits(a) == self.bits(b) =>
            {
                self.compare_strictly(if signed || is_equality { relation } else { Relation::UnsignedLess }, a, b)
            }
            _ if is_equality => self.intern(Node::Compare(relation, left.min(right), left.max(right)), 1),
            _ => self.intern(Node::Compare(relation, left, right), 1),
        }
    }

    fn rewrite_with_constant(&mut self, op: BinaryOp, term: TermId, constant: u128) -> Option<TermId> {
        use BinaryOp::*;
        let bits = self.bits(term);
        if let (Add | Mul | And | Or | Xor, Some((of, inner))) = (op, self.split(op, term)) {
            return Some(self.binary_with(op, of, word::apply(op, inner, constant, bits)));
        }
        Some(match (op, constant) {
            (Add | Or | Xor | SignedShiftRight | UnsignedShiftRight, 0) | (Mul | UnsignedDiv | SignedDiv, 1) => term,
            (Sub, _) => self.binary_with(Add, term, constant.wrapping_neg()),
            (ShiftLeft, _) => self.binary_with(Mul, term, word::apply(ShiftLeft, 1, constant, bits)),
            (UnsignedRem, _) if constant.is_power_of_two() => self.binary_with(And, term, constant - 1),
            (UnsignedDiv, _) if constant.is_power_of_two() => {
                self.binary_with(UnsignedShiftRight, term, constant.ilog2().into())
            }
            (Mul, _) => {
                let (of, addend) = self.split(Add, term)?;
                let product = self.binary_with(Mul, of, constant);
                self.binary_with(Add, product, addend.wrapping_mul(constant))
            }
            (And, _) => return self.rewrite_mask(term, constant),
            _ => return None,
        })
    }

    /// Drops what a mask hides, so that a bit-field's old values do not pile up.
    fn rewrite_mask(&mut self, term: TermId, kept: u128) -> Option<TermId> {
        if self.known_bits(term).ever & !kept == 0 {
            return Some(term);
        }
        let Node::Binary(BinaryOp::Or, a, b) = self.node(term) else { return None };
        let is_hidden = |part| self.known_bits(part).ever & kept == 0;
        // Masking only operands that are no disjunctions themselves bounds the recursion.
        let is_flat = |part| !matches!(self.node(part), Node::Binary(BinaryOp::Or, ..));
        if !(is_hidden(a) || is_hidden(b) || self.as_constant(b).is_some()) || !is_flat(a) || !is_flat(b) {
            return None;
        }
        let (a, b) = (self.binary_with(BinaryOp::And, a, kept), self.binary_with(BinaryOp::And, b, kept));
        Some(self.binary(BinaryOp::Or, a, b))
    }

    fn rewrite(&mut self, op: BinaryOp, left: TermId, right: TermId) -> Option<TermId> {
        use BinaryOp::{Add, And, Or, Sub, Xor};
        let bits = self.bits(left);
        if matches!(op, Add | Sub) && (self.split(Add, left).is_some() || self.split(Add, right).is_some()) {
            let (a, first) = self.split(Add, left).unwrap_or((left, 0));
            let (b, second) = self.split(Add, right).unwrap_or((right, 0));
            let variable = self.binary(op, a, b);
            return Some(self.binary_with(Add, variable, word::apply(op, first, second, bits) & mask(bits)));
        }
        match (op, self.node(left), self.node(right)) {
            (Sub | Xor, ..) if left == right => Some(self.constant(bits, 0)),
            (And | Or, ..) if left == right => Some(left),
            (Sub, Node::Binary(Add, a, b), _) if a == right || b == right => Some(if a == right { b } else { a }),
            (Add, _, Node::Binary(Sub, a, b)) if b == left => Some(a),
            (And | Or | Xor, Node::Extend { of: a, signed: false }, Node::Extend { of: b, signed: false })
                if self.bits(a) == self.bits(b) =>
            {
                let narrow = self.binary(op, a, b);
                Some(self.resize(narrow, bits, false))
            }
            _ => None,
        }
    }
}
