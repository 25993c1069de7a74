//! The library calls that lanes can make together.

use super::column::Lanes;
use super::ramps::{Entry, Values, number};
use super::storage::Storage;
use crate::ir::{Argument, BinaryOp, Program};
use crate::semantics::contents::Known;
use crate::semantics::fast::decode::Width;
use crate::semantics::fast::library::{MAX_BLOCK_BYTES, MAX_SCANNED_BYTES, Shortcut};
use crate::semantics::{Fill, Machine, Object, ObjectKind, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Model {
    Shortcut(Shortcut),
    Memset,
    /// It gives any number.
    Input,
    Exit,
    Abort,
}

impl Model {
    pub fn find(symbol: &str, arguments: &[Argument], machine: &Machine) -> Option<Self> {
        let (name, is_word) = (Program::plain_name(symbol), |each: &Argument| each.bits == machine.pointer_bits());
        match (name, arguments) {
            ("memset", [to, _, size]) if is_word(to) && is_word(size) => Some(Self::Memset),
            ("exit", _) => Some(Self::Exit),
            ("abort", _) => Some(Self::Abort),
            (_, []) if name.starts_with("__VERIFIER_nondet_") && !name.ends_with("memory") => Some(Self::Input),
            _ => Shortcut::find(name, arguments.len(), machine)
                .filter(|_| arguments.iter().all(is_word))
                .map(Self::Shortcut),
        }
    }

    pub fn gives_pointer(self) -> bool {
        self == Self::Memset || matches!(self, Self::Shortcut(shortcut) if shortcut.gives_pointer())
    }

    /// The lanes that get past the call, and its result, of which a negative one has 64 bits.
    pub fn call(
        self,
        storage: &mut Storage,
        lanes: &Lanes,
        arguments: &[Values],
        sign_suffices: bool,
    ) -> (Lanes, Values) {
        match (self, arguments) {
            (Self::Input, _) => (lanes.clone(), Values::default()),
            (Self::Memset, [to, bytes, sizes]) => {
                let mut valid = Lanes::default();
                for (byte, [sizes]) in cases(storage, bytes, [sizes]) {
                    if let Some(lanes) = storage.fill_whole(to, &sizes, byte as u8) {
                        valid.add(&lanes);
                        continue;
                    }
                    for (size, [to]) in cases(storage, &sizes, [to]) {
                        valid.add(&storage.fill(&to, 0, size, byte as u8));
                    }
                }
                (valid, to.clone())
            }
            (Self::Shortcut(Shortcut::Copy), [to, from, sizes]) => {
                let mut valid = Lanes::default();
                for (size, [to, from]) in cases(storage, sizes, [to, from]) {
                    valid.add(&storage.copy((&to, 0), (&from, 0), size));
                }
                (valid, to.clone())
            }
            (Self::Shortcut(Shortcut::Malloc), [sizes]) => allocate(storage, sizes, Fill::Uninit),
            (Self::Shortcut(Shortcut::Calloc), [counts, sizes]) => {
                let (counts, sizes) = (modest(storage, counts), modest(storage, sizes));
                let sizes = storage.ramps.binary((BinaryOp::Mul, Width::FULL), &counts, &sizes, |_, _, _, _| {});
                allocate(storage, &sizes, Fill::Byte(0))
            }
            (Self::Shortcut(Shortcut::Free), [pointers]) => (free(storage, pointers), Values::default()),
            (Self::Shortcut(Shortcut::Strcmp), [left, right]) => compare(storage, left, right, None, sign_suffices),
            (Self::Shortcut(Shortcut::Memcmp), [left, right, sizes]) => {
                let (mut valid, mut signs) = (Lanes::default(), Values::default());
                for (size, [left, right]) in cases(storage, sizes, [left, right]) {
                    let (lanes, found) = compare(storage, &left, &right, Some(size), sign_suffices);
                    valid.add(&lanes);
                    signs.assign(&lanes, &found);
                }
                (valid, signs)
            }
            _ => Default::default(),
        }
    }
}

/// Each value of a number, with the other arguments in its lanes.
fn cases<const N: usize>(storage: &Storage, numbers: &Values, others: [&Values; N]) -> Vec<(u64, [Values; N])> {
    let mut cases = Vec::new();
    storage.ramps.each(numbers, |span, value| {
        if let Known::Int(value) = value {
            cases.push((value, others.map(|other| other.within(span).collect())));
        }
    });
    cases
}

/// The sizes that no allocation refuses.
fn modest(storage: &Storage, sizes: &Values) -> Values {
    let mut modest = Values::default();
    storage.ramps.each(sizes, |span, size| {
        if let Known::Int(size @ 1..=MAX_BLOCK_BYTES) = size {
            modest.push(span, number(size));
        }
    });
    modest
}

fn allocate(storage: &mut Storage, sizes: &Values, fill: Fill) -> (Lanes, Values) {
    let mut sizes = modest(storage, sizes);
    let lanes = sizes.lanes_where(|_| true);
    let block = storage.objects.add(Object::new(ObjectKind::Heap, Value::Int(0), fill, storage.clock), lanes.clone());
    let sizes = storage.fetch(&mut sizes, &lanes);
    storage.objects.set_sizes(block, sizes, &storage.ramps);
    let pointers = Values::uniform(&lanes, Entry::Same(Known::Pointer(block, 0)));
    (lanes, pointers)
}

fn free(storage: &mut Storage, pointers: &Values) -> Lanes {
    let (mut valid, mut freed) = (Lanes::default(), Vec::new());
    storage.ramps.each(pointers, |span, pointer| match pointer {
        Known::Int(0) => valid.push(span, ()),
        Known::Pointer(block, 0) if storage.objects.originals[block].is_allocated() => {
            valid.extend(storage.objects.alive(block).within(span));
            freed.push((block, span));
        }
        _ => {}
    });
    freed.into_iter().for_each(|(block, span)| storage.kill(block, span));
    valid
}

/// As `memcmp`, or without a size as `strcmp`.
fn compare(
    storage: &mut Storage,
    left: &Values,
    right: &Values,
    size: Option<u64>,
    sign_suffices: bool,
) -> (Lanes, Values) {
    let (mut open, mut settled, mut signs) = (left.lanes_where(|_| true), Lanes::default(), Values::default());
    // All bytes must be readable, also after the first difference.
    if let Some(size) = size {
        let last = size.checked_sub(1).filter(|&last| last < MAX_SCANNED_BYTES as u64);
        let Some(last) = last else { return Default::default() };
        for pointers in [left, right] {
            let pointers = open.spans().flat_map(|span| pointers.within(span)).collect();
            open = storage.load(&pointers, last as i64, 1).0;
        }
    }
    for index in 0..MAX_SCANNED_BYTES {
        let [left, right] = [left, right]
            .map(|pointers| storage.load(&open.spans().flat_map(|span| pointers.within(span)).collect(), index, 1).1);
        open = Lanes::default();
        left.zip(&right, |span, left, right| {
            storage.ramps.each_pair(span, left, right, |span, left, right| {
                let (Known::Int(left), Known::Int(right)) = (left, right) else { return };
                if left == right && size.map_or(left != 0, |size| index as u64 + 1 < size) {
                    return open.push(span, ());
                }
                settled.add(&Lanes::of(span, ()));
                if left == right || sign_suffices {
                    signs.assign_span(span, &Values::of(span, number(left.cmp(&right) as u64)));
                }
            });
        });
        if open.is_empty() || !storage.affords(left.pieces().len().max(right.pieces().len()) as u64) {
            break;
        }
    }
    (settled, signs)
}
