//! The store of hash-consed terms.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::word::{self, mask, sign_bit};
use crate::id::{IdVec, id_type};
use crate::ir::{BinaryOp, Bits, Relation};

id_type! {
    /// A term of 1 to 128 bits; a condition has one. Its operands have smaller ids.
    TermId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Constant(u128),
    /// Each path numbers its symbols from zero, so that paths share their terms.
    Symbol(u32),
    Binary(BinaryOp, TermId, TermId),
    /// Only `Equal`, `SignedLess` and `UnsignedLess` occur.
    Compare(Relation, TermId, TermId),
    Extend {
        of: TermId,
        signed: bool,
    },
    /// The bits from `low` upwards.
    Extract {
        of: TermId,
        low: Bits,
    },
    Concat {
        high: TermId,
        low: TermId,
    },
    Select {
        condition: TermId,
        then: TermId,
        otherwise: TermId,
    },
}

impl Node {
    pub fn operands(self) -> SmallVec<[TermId; 3]> {
        match self {
            Self::Constant(_) | Self::Symbol(_) => SmallVec::new(),
            Self::Extend { of, .. } | Self::Extract { of, .. } => smallvec![of],
            Self::Binary(_, a, b) | Self::Compare(_, a, b) | Self::Concat { high: a, low: b } => smallvec![a, b],
            Self::Select { condition, then, otherwise } => smallvec![condition, then, otherwise],
        }
    }
}

/// The bits that are set in every value of a term, and those that are set in some.
#[derive(Clone, Copy, Debug)]
pub(super) struct KnownBits {
    pub always: u128,
    pub ever: u128,
}

#[derive(Debug)]
struct Entry {
    node: Node,
    bits: Bits,
    known: KnownBits,
}

#[derive(Debug, Default)]
pub struct Terms {
    entries: IdVec<TermId, Entry>,
    index: FxHashMap<(Node, Bits), TermId>,
    visits: Cell<u64>,
}

impl Terms {
    pub fn node(&self, term: TermId) -> Node {
        self.entries[term].node
    }

    pub fn bits(&self, term: TermId) -> Bits {
        self.entries[term].bits
    }

    pub fn as_constant(&self, term: TermId) -> Option<u128> {
        match self.node(term) {
            Node::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub fn is_symbol(&self, term: TermId) -> bool {
        matches!(self.node(term), Node::Symbol(_))
    }

    pub fn constant(&mut self, bits: Bits, value: u128) -> TermId {
        self.intern(Node::Constant(value & mask(bits)), bits)
    }

    /// How often a walk has come to a term. Each time costs about as much as an instruction.
    pub fn visits(&self) -> u64 {
        self.visits.get()
    }

    pub(super) fn count_visits(&self, count: usize) {
        self.visits.set(self.visits() + count as u64);
    }

    /// Roughly, with the slack of growing tables.
    pub fn memory_bytes(&self) -> usize {
        self.entries.len() * 4 * size_of::<Entry>()
    }

    /// Whether a value agrees with the bits that the term's structure fixes.
    pub fn admits(&self, term: TermId, value: u128) -> bool {
        let known = self.known_bits(term);
        value & known.always == known.always && value & !known.ever == 0
    }

    /// The part of a term that is left when scaling, extension and constant offsets are peeled off.
    pub fn core(&self, mut term: TermId) -> TermId {
        loop {
            term = match self.node(term) {
                Node::Binary(BinaryOp::Add | BinaryOp::Mul, of, by) if self.as_constant(by).is_some() => of,
                Node::Binary(BinaryOp::Sub, from, of) if self.as_constant(from).is_some() => of,
                Node::Extend { of, .. } => of,
                _ => return term,
            };
        }
    }

    /// All terms within `roots`, operands first. Terms can be too deep for recursion.
    pub fn subterms(&self, roots: impl IntoIterator<Item = TermId>) -> Vec<TermId> {
        let mut seen = FxHashSet::default();
        let mut found: Vec<_> = roots.into_iter().filter(|&root| seen.insert(root)).collect();
        let mut next = 0;
        while let Some(&term) = found.get(next) {
            found.extend(self.node(term).operands().into_iter().filter(|&operand| seen.insert(operand)));
            next += 1;
        }
        self.count_visits(found.len());
        found.sort_unstable();
        found
    }

    pub fn symbols(&self, term: TermId) -> SmallVec<[TermId; 4]> {
        match self.node(term) {
            Node::Compare(_, a, b) if self.is_symbol(a) && self.is_symbol(b) => smallvec![a.min(b), a.max(b)],
            _ => self.subterms([term]).into_iter().filter(|&part| self.is_symbol(part)).collect(),
        }
    }

    /// The value of a term, if all its symbols have one.
    pub fn evaluate(&self, term: TermId, symbol: impl Fn(TermId) -> Option<u128>) -> Option<u128> {
        let mut values = FxHashMap::default();
        for part in self.subterms([term]) {
            let value =
                if self.is_symbol(part) { symbol(part)? } else { self.compute(part, |operand| values[&operand]) };
            values.insert(part, value);
        }
        Some(values[&term])
    }

    /// How many bits of a term its structure leaves open.
    pub fn open_bits(&self, term: TermId) -> u32 {
        let known = self.known_bits(term);
        (known.ever & !known.always).count_ones()
    }

    /// The value of a term, given those of its operands or, for a symbol, its own.
    pub(super) fn compute(&self, term: TermId, value: impl Fn(TermId) -> u128) -> u128 {
        let bits = self.bits(term);
        match self.node(term) {
            Node::Constant(constant) => constant,
            Node::Symbol(_) => value(term),
            Node::Binary(op, a, b) => word::apply(op, value(a), value(b), bits),
            Node::Compare(relation, a, b) => word::holds(relation, value(a), value(b), self.bits(a)).into(),
            Node::Extend { of, signed } => word::resize(value(of), self.bits(of), bits, signed),
            Node::Extract { of, low } => (value(of) >> low) & mask(bits),
            Node::Concat { high, low } => value(high) << self.bits(low) | value(low),
            Node::Select { condition, then, otherwise } => value(if value(condition) == 1 { then } else { otherwise }),
        }
    }

    pub(super) fn known_bits(&self, term: TermId) -> KnownBits {
        self.entries[term].known
    }

    /// Gives a constant in place of a node whose bits are all known.
    pub(super) fn intern(&mut self, node: Node, bits: Bits) -> TermId {
        if let Some(&term) = self.index.get(&(node, bits)) {
            return term;
        }
        let (always, ever) = self.infer_bits(node, bits);
        let known = KnownBits { always: always & mask(bits), ever: ever & mask(bits) };
        if known.always == known.ever && !matches!(node, Node::Constant(_)) {
            return self.constant(bits, known.always);
        }
        let term = self.entries.push(Entry { node, bits, known });
        self.index.insert((node, bits), term);
        term
    }

    fn infer_bits(&self, node: Node, bits: Bits) -> (u128, u128) {
        const UNKNOWN: (u128, u128) = (0, u128::MAX);
        let both = |term, map: &dyn Fn(u128) -> u128| {
            let known = self.known_bits(term);
            (map(known.always), map(known.ever))
        };
        match node {
            Node::Constant(value) => (value, value),
            Node::Symbol(_) | Node::Compare(..) => UNKNOWN,
            Node::Extend { of, signed } => both(of, &|value| word::resize(value, self.bits(of), bits, signed)),
            Node::Extract { of, low } => both(of, &|value| value >> low),
            Node::Concat { high, low } => {
                let (high, low) = (both(high, &|value| value << self.bits(low)), self.known_bits(low));
                (high.0 | low.always, high.1 | low.ever)
            }
            Node::Select { then, otherwise, .. } => {
                let (a, b) = (self.known_bits(then), self.known_bits(otherwise));
                (a.always & b.always, a.ever | b.ever)
            }
            Node::Binary(op, left, right) => {
                let (a, b) = (self.known_bits(left), self.known_bits(right));
                let multiple_of = |zeros: u32| (0, u128::MAX.checked_shl(zeros).unwrap_or(0));
                match (op, self.as_constant(right)) {
                    (BinaryOp::And, _) => (a.always & b.always, a.ever & b.ever),
                    (BinaryOp::Or, _) => (a.always | b.always, a.ever | b.ever),
                    (BinaryOp::Xor, _) => {
                        (a.always & !b.ever | b.always & !a.ever, (a.ever | b.ever) & !(a.always & b.always))
                    }
                    (BinaryOp::UnsignedShiftRight | BinaryOp::SignedShiftRight, Some(count)) => {
                        both(left, &|value| word::apply(op, value, count, bits))
                    }
                    (BinaryOp::Mul, Some(factor)) if factor.is_power_of_two() => {
                        both(left, &|value| value.wrapping_mul(factor))
                    }
                    (BinaryOp::UnsignedRem, Some(divisor @ 1..)) => (0, u128::MAX >> divisor.leading_zeros()),
                    (BinaryOp::Mul, _) => multiple_of(a.ever.trailing_zeros() + b.ever.trailing_zeros()),
                    (BinaryOp::Add | BinaryOp::Sub, _) => multiple_of((a.ever | b.ever).trailing_zeros()),
                    _ => UNKNOWN,
                }
            }
        }
    }

    pub(super) fn is_never_negative(&self, term: TermId) -> bool {
        self.known_bits(term).ever & sign_bit(self.bits(term)) == 0
    }
}
