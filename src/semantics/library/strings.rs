//! `strlen` and its family.

use super::text::NO_LIMIT;
use super::{Call, INT_BITS, Model, allocation, characters, memory};
use crate::ir::{BinaryOp, Relation};
use crate::semantics::event::{Attempt, Intent};
use crate::semantics::step::Step;
use crate::semantics::{Fill, ObjectKind, Value};

pub const MODELS: &[(&str, Model)] = &[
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
    ("strchr index", strchr),
    ("strrchr rindex", strrchr),
    ("strstr", strstr),
    ("strspn", |step, call| span(step, call, true).map(Value::Int)),
    ("strcspn", |step, call| span(step, call, false).map(Value::Int)),
    ("strpbrk", strpbrk),
];

pub fn find(name: &str) -> Option<Model> {
    MODELS.iter().find(|row| row.0.split(' ').any(|it| it == name)).map(|row| row.1)
}

fn add(step: &mut Step, left: Value, right: Value) -> Attempt<Value> {
    step.binary(BinaryOp::Add, left, right, step.pointer_bits())
}

/// Copies at most `limit` characters and a terminator. Returns a pointer to the terminator.
fn copy(step: &mut Step, to: Value, from: Value, limit: Value) -> Attempt<Value> {
    let length = step.string_length(from, limit)?;
    let size = add(step, length, Value::Int(1))?;
    copy_and_pad(step, to, from, length, size)?;
    add(step, to, length)
}

/// Copies `length` bytes and writes zeros up to `size`.
/// The lengths are split even in approximate mode, which would otherwise forget that the copy is terminated.
fn copy_and_pad(step: &mut Step, to: Value, from: Value, length: Value, size: Value) -> Attempt {
    let target = step.check(to, size, true)?;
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
    let end = add(step, to, length)?;
    copy(step, end, from, limit).map(|_| to)
}

fn duplicate(step: &mut Step, call: &Call, from: Value, limit: Value) -> Attempt<Value> {
    let length = step.string_length(from, limit)?;
    if allocation::fails(step, call)? {
        return Ok(Value::NULL);
    }
    if step.is_approximate() && step.range(length, step.pointer_bits()).as_constant().is_none() {
        let size = add(step, length, Value::Int(1))?;
        return Ok(Value::start_of(step.create(ObjectKind::Heap, size, Fill::Text)));
    }
    let length = step.concretise(length)?;
    // Reading each character now leaves the copy nothing to be interrupted by.
    let characters = (0..length).map(|index| step.character(from, index)).collect::<Attempt<Vec<_>>>()?;
    let block = step.create(ObjectKind::Heap, Value::Int(length + 1), Fill::Byte(0));
    step.write_characters(block, 0, &characters).map(|()| Value::start_of(block))
}

fn compare(step: &mut Step, strings: [Value; 2], limit: Value, ignores_case: bool) -> Attempt<Value> {
    if step.vague_length(strings[0])?.is_some() && step.vague_length(strings[1])?.is_some() {
        return Ok(step.unknown(INT_BITS));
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

fn strchr(step: &mut Step, call: &Call) -> Attempt<Value> {
    let ([string], wanted, mut index) = (step.words(call)?, step.number_argument(call, 1, 8)?, 0);
    loop {
        let character = step.character(string, index)?;
        if step.holds(Relation::Equal, character, wanted, 8)? {
            return Ok(step.displace(string, index as i64));
        }
        if step.is_zero(character, 8)? {
            return Ok(Value::NULL);
        }
        index += 1;
    }
}

fn strrchr(step: &mut Step, call: &Call) -> Attempt<Value> {
    let ([string], wanted) = (step.words(call)?, step.number_argument(call, 1, 8)?);
    let mut characters = step.characters(string, NO_LIMIT)?;
    characters.push(Value::Int(0));
    for (index, &character) in characters.iter().enumerate().rev() {
        if step.holds(Relation::Equal, character, wanted, 8)? {
            return Ok(step.displace(string, index as i64));
        }
    }
    Ok(Value::NULL)
}

fn strstr(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [string, wanted] = step.words(call)?;
    let (text, wanted) = (step.characters(string, NO_LIMIT)?, step.characters(wanted, NO_LIMIT)?);
    'starts: for start in 0..(text.len() + 1).saturating_sub(wanted.len()) {
        for (&left, &right) in text[start..].iter().zip(&wanted) {
            if !step.holds(Relation::Equal, left, right, 8)? {
                continue 'starts;
            }
        }
        return Ok(step.displace(string, start as i64));
    }
    Ok(Value::NULL)
}

/// How many leading characters of the first argument are in the second, or else are not.
fn span(step: &mut Step, call: &Call, inside: bool) -> Attempt<u64> {
    let [string, set] = step.words(call)?;
    let (set, mut index) = (step.characters(set, NO_LIMIT)?, 0);
    loop {
        let (character, mut is_member) = (step.character(string, index)?, false);
        for &member in &set {
            is_member = is_member || step.holds(Relation::Equal, character, member, 8)?;
        }
        if is_member != inside || step.is_zero(character, 8)? {
            return Ok(index);
        }
        index += 1;
    }
}

fn strpbrk(step: &mut Step, call: &Call) -> Attempt<Value> {
    let ([string], index) = (step.words(call)?, span(step, call, false)?);
    let character = step.character(string, index)?;
    Ok(if step.is_zero(character, 8)? { Value::NULL } else { step.displace(string, index as i64) })
}
