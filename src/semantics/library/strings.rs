//! `strlen` and its family.

use super::text::{MAX_APPROXIMATE_LENGTH, NO_LIMIT};
use super::world::nonzero_byte;
use super::{Call, Family, INT_BITS, allocation, characters, memory};
use crate::semantics::event::{Attempt, Intent};
use crate::semantics::step::Step;
use crate::semantics::{Fill, ObjectKind, Value};

pub const MODELS: Family = &[
    ("strlen", |step, call| step.words(call).and_then(|[string]| step.string_length(string, NO_LIMIT))),
    ("strnlen", |step, call| step.words(call).and_then(|[string, limit]| step.string_length(string, limit))),
    ("strcpy", |step, call| step.words(call).and_then(|[to, from]| copy(step, to, from, NO_LIMIT).map(|_| to))),
    ("stpcpy", |step, call| step.words(call).and_then(|[to, from]| copy(step, to, from, NO_LIMIT))),
    ("strncpy", strncpy),
    ("strcat", |step, call| step.words(call).and_then(|[to, from]| append(step, to, from, NO_LIMIT))),
    ("strncat", |step, call| step.words(call).and_then(|[to, from, limit]| append(step, to, from, limit))),
    ("strdup __strdup", |step, call| step.words(call).and_then(|[from]| duplicate(step, call, from, NO_LIMIT))),
    ("strndup", |step, call| step.words(call).and_then(|[from, limit]| duplicate(step, call, from, limit))),
    ("strcmp strcoll", |step, call| step.words(call).and_then(|[a, b]| compare(step, [a, b], NO_LIMIT, false))),
    ("strncmp", |step, call| step.words(call).and_then(|[a, b, limit]| compare(step, [a, b], limit, false))),
    ("strcasecmp", |step, call| step.words(call).and_then(|[a, b]| compare(step, [a, b], NO_LIMIT, true))),
    ("strncasecmp", |step, call| step.words(call).and_then(|[a, b, limit]| compare(step, [a, b], limit, true))),
];

/// Copies at most `limit` characters and a terminator. Returns a pointer to the terminator.
fn copy(step: &mut Step, to: Value, from: Value, limit: Value) -> Attempt<Value> {
    let length = step.string_length(from, limit)?;
    let size = step.plus(length, Value::Int(1))?;
    copy_and_pad(step, to, from, length, size)?;
    step.plus(to, length)
}

/// Copies `length` bytes and writes zeros up to `size`.
/// Without segments the lengths are split, since approximate mode would otherwise forget that the copy is terminated.
fn copy_and_pad(step: &mut Step, to: Value, from: Value, length: Value, size: Value) -> Attempt {
    let target = step.check(to, size, true)?;
    if step.write_string(target, length, &nonzero_byte())? {
        return Ok(());
    }
    let (length, range) = (step.concretise(length)?, step.pin(target)?);
    if length > 0 {
        let source = step.check(from, Value::Int(length), false)?;
        let from = step.pin(source)?;
        step.open_fields(target.object, range.clone(), Intent::Discard)?;
        step.copy_range(source.object, from, target.object, range.start)?;
    }
    step.overwrite(target.object, range.start + length..range.end, Fill::Byte(0))
}

fn strncpy(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [to, from, size] = step.words(call)?;
    if !step.is_zero(size, step.pointer_bits())? {
        let length = step.string_length(from, size)?;
        copy_and_pad(step, to, from, length, size)?;
    }
    Ok(to)
}

fn append(step: &mut Step, to: Value, from: Value, limit: Value) -> Attempt<Value> {
    let length = step.string_length(to, NO_LIMIT)?;
    let end = step.plus(to, length)?;
    copy(step, end, from, limit).map(|_| to)
}

fn duplicate(step: &mut Step, call: &Call, from: Value, limit: Value) -> Attempt<Value> {
    /// Approximate mode keeps only the length of a longer string.
    const MAX_COPIED: u64 = 256;
    let length = step.string_length(from, limit)?;
    let size = step.plus(length, Value::Int(1))?;
    if allocation::is_refused(step, call, size, None)? {
        return Ok(Value::NULL);
    }
    if step.is_approximate() && step.known(length, step.pointer_bits()).is_none_or(|length| length > MAX_COPIED) {
        return Ok(Value::start_of(step.create(ObjectKind::Heap, size, Fill::Text)));
    }
    let length = step.concretise(length)?;
    // Reading each character now leaves the copy nothing to be interrupted by.
    let characters = (0..length).map(|index| step.character(from, index)).collect::<Attempt<Vec<_>>>()?;
    let block = step.create(ObjectKind::Heap, Value::Int(length + 1), Fill::Byte(0));
    step.write_characters(block, 0, &characters).map(|()| Value::start_of(block))
}

fn compare(step: &mut Step, strings: [Value; 2], limit: Value, ignores_case: bool) -> Attempt<Value> {
    // A known string bounds the forks, unless even the place of the other is not known.
    let is_placed = |string| !matches!(string, Value::Indexed { .. });
    if step.is_approximate()
        && (strings.iter().all(|&string| !step.is_known_at(string, 0)) || !strings.into_iter().all(is_placed))
        && !step.has_reached(0, limit)?
    {
        let lengths = [step.string_length(strings[0], limit)?, step.string_length(strings[1], limit)?];
        if lengths.iter().all(|&length| step.longest(length) > MAX_APPROXIMATE_LENGTH)
            || !strings.into_iter().all(is_placed)
        {
            return Ok(step.unknown(INT_BITS));
        }
    }
    let mut index = 0;
    while !step.has_reached(index, limit)? {
        let (mut left, mut right) = (step.character(strings[0], index)?, step.character(strings[1], index)?);
        if ignores_case {
            (left, right) = (characters::to_lower(step, left, 8)?, characters::to_lower(step, right, 8)?);
        }
        match memory::difference(step, left, right)? {
            Some(difference) => return Ok(difference),
            None if step.is_zero(left, 8)? => break,
            None => index += 1,
        }
    }
    Ok(Value::Int(0))
}
