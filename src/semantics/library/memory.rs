//! `memcpy` and its family.

use super::{Call, Family, INT_BITS, VOID};
use crate::ir::{BinaryOp, Relation};
use crate::semantics::event::{Attempt, Intent};
use crate::semantics::step::Step;
use crate::semantics::usage::Use;
use crate::semantics::{Fill, Value};
use crate::solver::Ranges;

/// An unknown byte is written this many times at most. For a longer stretch, its value is split.
const MAX_REPEATED_BYTES: u64 = 256;

pub const MODELS: Family = &[
    ("memcpy memmove", memmove),
    ("mempcpy", mempcpy),
    ("bcopy", bcopy),
    ("memset", memset),
    ("bzero explicit_bzero", bzero),
    ("memcmp bcmp", memcmp),
];

fn memmove(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [to, from, length] = step.words(call)?;
    step.copy_bytes(to, from, length).map(|()| to)
}

fn mempcpy(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [to, from, length] = step.words(call)?;
    step.copy_bytes(to, from, length)?;
    step.binary(BinaryOp::Add, to, length, step.pointer_bits())
}

fn bcopy(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [from, to, length] = step.words(call)?;
    step.copy_bytes(to, from, length).map(|()| VOID)
}

fn memset(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [pointer, _, length] = step.words(call)?;
    let byte = step.number_argument(call, 1, 8)?;
    let fill = match (step.range(byte, 8).as_constant(), length) {
        (Some(byte), _) => Fill::Byte(byte as u8),
        (None, _) if step.is_approximate() => Fill::Unknown,
        (None, Value::Int(count @ 1..=MAX_REPEATED_BYTES)) => {
            let (object, start) = step.reserve(pointer, count)?;
            return step.write_characters(object, start, &vec![byte; count as usize]).map(|()| pointer);
        }
        (None, _) => Fill::Byte(step.concretise(byte)? as u8),
    };
    step.fill_bytes(pointer, length, fill).map(|()| pointer)
}

fn bzero(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [pointer, length] = step.words(call)?;
    step.fill_bytes(pointer, length, Fill::Byte(0)).map(|()| VOID)
}

/// What a comparison gives at two characters, unless they are equal. Only its sign is promised, and glibc's
/// implementations differ in the rest, so replay does not know it either.
pub fn difference(step: &mut Step, left: Value, right: Value) -> Attempt<Option<Value>> {
    let (left, right) = (step.number(left, 8), step.number(right, 8));
    if step.holds(Relation::Equal, left, right, 8)? {
        return Ok(None);
    }
    let is_less = step.holds(Relation::UnsignedLess, left, right, 8)?;
    Ok(Some(match (step.use_of_result() <= Use::Sign, is_less) {
        (true, true) => Value::Int(u64::MAX),
        (true, false) => Value::Int(1),
        (false, true) => step.unknown_in(Ranges::from_signed(INT_BITS, i128::MIN, -1)),
        (false, false) => step.unknown_in(Ranges::from_signed(INT_BITS, 1, i128::MAX)),
    }))
}

fn memcmp(step: &mut Step, call: &Call) -> Attempt<Value> {
    const MAX_APPROXIMATE_FORKS: u32 = 8;
    let [left, right, length] = step.words(call)?;
    if step.is_zero(length, step.pointer_bits())? {
        return Ok(Value::Int(0));
    }
    let spans = [step.check(left, length, false)?, step.check(right, length, false)?];
    if spans.iter().any(|&span| step.is_vague(span)) {
        return Ok(step.unknown(INT_BITS));
    }
    let ranges = [step.pin(spans[0])?, step.pin(spans[1])?];
    let (mut index, mut unknown_bytes) = (0, 0);
    while index < ranges[0].end - ranges[0].start {
        let mut addresses = [None; 2];
        for ((span, range), address) in spans.iter().zip(&ranges).zip(&mut addresses) {
            let here = range.start + index..range.start + index + 1;
            step.open_fields(span.object, here.clone(), Intent::Read)?;
            let field = step.state.memory[span.object].contents.overlapping(here).next();
            let field = field.filter(|field| !field.value.is_number() && field.value != Value::Uninit);
            *address = field.map(|field| (field.value, field.end() - range.start));
        }
        match addresses {
            [Some(a), Some(b)] if a == b && a.0 != Value::Dangling => index = a.1,
            _ if addresses.iter().flatten().any(|address| address.0.object().is_none()) => {
                return Ok(step.unknown(INT_BITS));
            }
            _ if unknown_bytes < MAX_APPROXIMATE_FORKS || !step.is_approximate() => {
                let (a, b) = (step.character(left, index)?, step.character(right, index)?);
                if let Some(difference) = difference(step, a, b)? {
                    return Ok(difference);
                }
                unknown_bytes += u32::from(a != b);
                index += 1;
            }
            _ => return Ok(step.unknown(INT_BITS)),
        }
    }
    Ok(Value::Int(0))
}
