//! The competition's `__VERIFIER_*` functions.

use super::{Call, Family, INT_BITS, VOID};
use crate::ir::Bits;
use crate::outcome::{InputSource, Reading};
use crate::semantics::event::{Attempt, Ending, Event};
use crate::semantics::step::Step;
use crate::semantics::{Field, Fill, Value};
use crate::solver::Ranges;

const NONDET_PREFIX: &str = "__VERIFIER_nondet_";

/// A larger block is filled with bytes that become inputs only when they are read.
const MAX_EAGER_BYTES: u64 = 4096;

pub const MODELS: Family = &[
    ("__VERIFIER_assume", |step, call| require(step, call, Ending::Stalled)),
    ("__VERIFIER_atomic_begin __VERIFIER_atomic_end", |_, _| Ok(VOID)),
    ("__VERIFIER_nondet_memory", nondet_memory),
    ("__VERIFIER_nondet_*", nondet),
];

/// Ends the run if the first argument is zero.
pub fn require(step: &mut Step, call: &Call, ending: Ending) -> Attempt<Value> {
    let (condition, bits) = step.first_as_given(call)?;
    if step.is_zero(condition, bits)? { Err(Event::End(ending)) } else { Ok(VOID) }
}

/// The width and the reading of the type that a function's name ends in.
fn named_type(name: &str, pointer_bits: Bits) -> (Bits, Reading) {
    let bits = match name.strip_prefix('u').unwrap_or(name) {
        "bool" | "_Bool" | "char" | "8" => 8,
        "short" | "16" => 16,
        "long" | "size_t" | "pointer" | "pchar" | "charp" | "pthread_t" => pointer_bits,
        "longlong" | "double" | "loff_t" | "sector_t" | "64" => 64,
        "int128" => 128,
        _ => INT_BITS,
    };
    let reading = match name {
        "float" | "double" => Reading::Float,
        "bool" | "_Bool" | "size_t" | "sector_t" | "charp" => Reading::Unsigned,
        _ if name.starts_with(['u', 'p']) => Reading::Unsigned,
        _ => Reading::Signed,
    };
    (bits, reading)
}

/// Any value of the declared type that is also one of the named type.
fn nondet(step: &mut Step, call: &Call) -> Attempt<Value> {
    let name = &step.machine.program.functions[call.function].name[NONDET_PREFIX.len()..];
    let (named_bits, reading) = named_type(name, step.pointer_bits());
    let bits = call.result_bits.unwrap_or(named_bits);
    let values = match name {
        "bool" | "_Bool" => Ranges::from_unsigned(bits, 0, 1),
        "char" | "short" => Ranges::from_signed(bits, -1 << (named_bits - 1), (1 << (named_bits - 1)) - 1),
        "uchar" | "ushort" => Ranges::from_unsigned(bits, 0, (1 << named_bits) - 1),
        _ => Ranges::full(bits),
    };
    Ok(step.input(InputSource::Nondet(call.function), values, reading))
}

fn nondet_memory(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [pointer, size] = step.words(call)?;
    let eager = if step.is_approximate() { 0 } else { step.concretise(size)? };
    if eager == 0 || eager > MAX_EAGER_BYTES {
        return step.fill_bytes(pointer, size, Fill::Uninit).map(|()| VOID);
    }
    let span = step.check(pointer, size, true)?;
    for offset in step.pin(span)? {
        let value = step.input(InputSource::NondetByte(call.function), Ranges::full(8), Reading::Unsigned);
        step.write(span.object, Field { offset, bytes: 1, value })?;
    }
    Ok(VOID)
}
