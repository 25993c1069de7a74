//! `memcpy` and its family.

use super::{Call, INT_BITS, Model, VOID};
use crate::ir::{BinaryOp, Relation};
use crate::semantics::event::{Attempt, Intent};
use crate::semantics::step::Step;
use crate::semantics::{Fill, Value};

/// An unknown byte is written this many times at most. For a longer stretch, its value is split.
const MAX_REPEATED_BYTES: u64 = 256;

pub fn find(name: &str) -> Option<Model> {
    Some(match name {
        "memcpy" | "memmove" => memmove,
        "mempcpy" => mempcpy,
        "bcopy" => bcopy,
        "memset" => memset,
        "bzero" | "explicit_bzero" => bzero,
        "memcmp" | "bcmp" => memcmp,
        "memchr" => memchr,
        _ => return None,
    })
}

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

/// The difference of two characters, unless they are equal.
pub fn difference(step: &mut Step, left: Value, right: Value) -> Attempt<Option<Value>> {
    if step.holds(Relation::Equal, left, right, 8)? {
        return Ok(None);
    }
    let (left, right) = (step.resize(left, 8, INT_BITS, false), step.resize(right, 8, INT_BITS, false));
    Ok(Some(match step.calculate(BinaryOp::Sub, left, right, INT_BITS) {
        Value::Int(pattern) => Value::Int(pattern as i32 as u64),
        term => term,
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
            [None, None] if unknown_bytes < MAX_APPROXIMATE_FORKS || !step.is_approximate() => {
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

fn memchr(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [pointer, _, length] = step.words(call)?;
    let (wanted, mut index) = (step.number_argument(call, 1, 8)?, 0);
    while !step.has_reached(index, length)? {
        let character = step.character(pointer, index)?;
        if step.holds(Relation::Equal, character, wanted, 8)? {
            return Ok(step.displace(pointer, index as i64));
        }
        index += 1;
    }
    Ok(Value::NULL)
}
