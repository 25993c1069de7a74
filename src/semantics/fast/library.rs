//! The plainly valid cases of the library functions that programs call most.

use super::stretch::CLOCK_FOR_PACKING;
use crate::semantics::contents::Known;
use crate::semantics::memory::Memory;
use crate::semantics::{Fill, Machine, Mode, Object, ObjectKind, Value};

/// No address space refuses a block of this size.
pub const MAX_BLOCK_BYTES: u64 = 1 << 28;

/// A longer string is left to the general interpreter, between whose instructions the alarm is checked.
pub const MAX_SCANNED_BYTES: i64 = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shortcut {
    Malloc,
    Calloc,
    Free,
    Strlen,
    Strcmp,
    Memcmp,
    /// `memcpy` and `memmove` of a few bytes.
    Copy,
}

impl Shortcut {
    pub fn find(name: &str, arguments: usize, machine: &Machine) -> Option<Self> {
        // C lets an allocation that succeeds change `errno`, and glibc does not.
        let keeps_errno = machine.library.errno.is_none() || matches!(machine.options.mode, Mode::Concrete(_));
        let always_allocates = !machine.rules.allocation_may_fail && machine.rules.heap_limit.is_none();
        Some(match (name, arguments) {
            ("malloc", 1) if always_allocates && keeps_errno => Self::Malloc,
            ("calloc", 2) if always_allocates && keeps_errno => Self::Calloc,
            ("free", 1) => Self::Free,
            ("strlen", 1) => Self::Strlen,
            ("strcmp", 2) => Self::Strcmp,
            ("memcmp", 3) => Self::Memcmp,
            ("memcpy" | "memmove", 3) => Self::Copy,
            _ => return None,
        })
    }

    pub fn gives_pointer(self) -> bool {
        matches!(self, Self::Malloc | Self::Calloc | Self::Copy)
    }

    /// The result, where a negative one has 64 bits. `sign_suffices` tells whether a difference may be any number of
    /// the right sign.
    #[inline(always)]
    pub fn call(
        self,
        memory: &mut Memory,
        arguments: &[Known],
        now: u64,
        sign_suffices: impl Fn() -> bool,
    ) -> Option<Known> {
        let order =
            |difference: i64| (difference == 0 || sign_suffices()).then(|| Known::Int(difference.signum() as u64));
        match (self, arguments) {
            (Self::Malloc, &[Known::Int(size)]) => allocate(memory, size, Fill::Uninit, now),
            (Self::Calloc, &[Known::Int(count), Known::Int(each)]) => {
                allocate(memory, count.checked_mul(each)?, Fill::Byte(0), now)
            }
            (Self::Free, [Known::Int(0)]) => Some(Known::Int(0)),
            (Self::Free, &[Known::Pointer(block, 0)]) if memory[block].is_allocated() => {
                memory.kill(block, now);
                Some(Known::Int(0))
            }
            (Self::Strlen, &[string]) => {
                let end =
                    (0..MAX_SCANNED_BYTES).find(|&index| byte(memory, string, index).is_none_or(|byte| byte == 0))?;
                byte(memory, string, end).map(|_| Known::Int(end as u64))
            }
            (Self::Strcmp, &[left, right]) => {
                for index in 0..MAX_SCANNED_BYTES {
                    let (left, right) = (byte(memory, left, index)?, byte(memory, right, index)?);
                    if left != right || left == 0 {
                        return order(left - right);
                    }
                }
                None
            }
            (Self::Memcmp, &[left, right, Known::Int(length @ 1..)]) if length <= MAX_SCANNED_BYTES as u64 => {
                // All bytes must be readable, also after the first difference.
                let differences =
                    (0..length as i64).map(|index| Some(byte(memory, left, index)? - byte(memory, right, index)?));
                order(
                    differences
                        .rev()
                        .try_fold(0, |later, here| here.map(|here| if here == 0 { later } else { here }))?,
                )
            }
            (Self::Copy, &[to, from, Known::Int(length @ 1..)]) => {
                memory.copy((to, 0), (from, 0), length.try_into().ok()?, now >= CLOCK_FOR_PACKING).map(|()| to)
            }
            _ => None,
        }
    }
}

fn allocate(memory: &mut Memory, size: u64, fill: Fill, now: u64) -> Option<Known> {
    let is_plain = (1..=MAX_BLOCK_BYTES).contains(&size);
    is_plain.then(|| Known::Pointer(memory.add(Object::new(ObjectKind::Heap, Value::Int(size), fill, now)), 0))
}

#[inline(always)]
fn byte(memory: &Memory, string: Known, index: i64) -> Option<i64> {
    if let Known::Int(byte) = memory.load(string, index, 1)? { Some(byte as i64) } else { None }
}
