//! `strchr` and its family. Approximate mode reads only as far as a string is known, and then gives any place in it.

use super::text::NO_LIMIT;
use super::world::IMPOSSIBLE;
use super::{Call, Family, characters};
use crate::ir::Relation;
use crate::semantics::Value;
use crate::semantics::event::Attempt;
use crate::semantics::step::Step;

pub const MODELS: Family = &[
    ("strchr index", strchr),
    ("strrchr rindex", strrchr),
    ("strstr", |step, call| strstr(step, call, false)),
    ("strcasestr", |step, call| strstr(step, call, true)),
    ("strspn", |step, call| span(step, call, true)),
    ("strcspn", |step, call| span(step, call, false)),
    ("strpbrk", strpbrk),
    ("memchr", memchr),
];

/// Any number up to `most`.
fn some_index(step: &mut Step, most: Value) -> Attempt<Value> {
    let index = step.some_size(0, 0, step.longest(most));
    if step.is_shorter(most, index)? { Err(IMPOSSIBLE) } else { Ok(index) }
}

/// Null, or a pointer to one of `count` bytes from `string[skipped]` on.
fn some_place(step: &mut Step, string: Value, skipped: u64, count: Value) -> Attempt<Value> {
    let index = some_index(step, count)?;
    if !step.is_shorter(index, count)? {
        return Ok(Value::NULL);
    }
    let start = step.displace(string, skipped as i64);
    step.plus(start, index)
}

/// Where a character may be among the `length` unread ones after `skipped`, or else be their terminator.
fn some_occurrence(step: &mut Step, string: Value, skipped: u64, length: Value, wanted: Value) -> Attempt<Value> {
    if !step.is_zero(wanted, 8)? {
        return some_place(step, string, skipped, length);
    }
    let start = step.displace(string, skipped as i64);
    step.plus(start, length)
}

fn strchr(step: &mut Step, call: &Call) -> Attempt<Value> {
    let ([string], wanted, mut index) = (step.words(call)?, step.number_argument(call, 1, 8)?, 0);
    loop {
        if let Some(length) = step.unread_rest(string, index)? {
            return some_occurrence(step, string, index, length, wanted);
        }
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
    if let Some(length) = step.unread_length(string)? {
        return some_occurrence(step, string, 0, length, wanted);
    }
    let mut characters = step.characters(string, NO_LIMIT)?;
    characters.push(Value::Int(0));
    for (index, &character) in characters.iter().enumerate().rev() {
        if step.holds(Relation::Equal, character, wanted, 8)? {
            return Ok(step.displace(string, index as i64));
        }
    }
    Ok(Value::NULL)
}

fn strstr(step: &mut Step, call: &Call, ignores_case: bool) -> Attempt<Value> {
    let [string, wanted] = step.words(call)?;
    if step.unread_length(string)?.is_some() || step.unread_length(wanted)?.is_some() {
        let (whole, part) = (step.string_length(string, NO_LIMIT)?, step.string_length(wanted, NO_LIMIT)?);
        if step.is_zero(part, step.pointer_bits())? {
            return Ok(string);
        } else if step.is_shorter(whole, part)? {
            return Ok(Value::NULL);
        }
        let last = step.minus(whole, part);
        return step.plus(last, Value::Int(1)).and_then(|starts| some_place(step, string, 0, starts));
    }
    let (mut text, mut wanted) = (step.characters(string, NO_LIMIT)?, step.characters(wanted, NO_LIMIT)?);
    for character in text.iter_mut().chain(&mut wanted).filter(|_| ignores_case) {
        *character = characters::to_lower(step, *character, 8)?;
    }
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
fn span(step: &mut Step, call: &Call, inside: bool) -> Attempt<Value> {
    let [string, set] = step.words(call)?;
    if step.unread_length(set)?.is_some() {
        return step.string_length(string, NO_LIMIT).and_then(|length| some_index(step, length));
    }
    let (set, mut index) = (step.characters(set, NO_LIMIT)?, 0);
    loop {
        if let Some(length) = step.unread_rest(string, index)? {
            return some_index(step, length).and_then(|more| step.plus(more, Value::Int(index)));
        }
        let (character, mut is_member) = (step.character(string, index)?, false);
        for &member in &set {
            is_member = is_member || step.holds(Relation::Equal, character, member, 8)?;
        }
        if is_member != inside || step.is_zero(character, 8)? {
            return Ok(Value::Int(index));
        }
        index += 1;
    }
}

fn strpbrk(step: &mut Step, call: &Call) -> Attempt<Value> {
    let ([string], index) = (step.words(call)?, span(step, call, false)?);
    let is_found = match index {
        Value::Int(index) if !step.is_approximate() => {
            step.character(string, index).and_then(|it| step.is_zero(it, 8)).map(|ends| !ends)?
        }
        _ => step.string_length(string, NO_LIMIT).and_then(|length| step.is_shorter(index, length))?,
    };
    if is_found { step.plus(string, index) } else { Ok(Value::NULL) }
}

fn memchr(step: &mut Step, call: &Call) -> Attempt<Value> {
    const MAX_APPROXIMATE_FORKS: u64 = 4;
    let [pointer, _, length] = step.words(call)?;
    let (wanted, mut index) = (step.number_argument(call, 1, 8)?, 0);
    while !step.has_reached(index, length)? {
        if step.is_approximate()
            && !step.is_known_at(pointer, index)
            && step.longest(length) - index > MAX_APPROXIMATE_FORKS
        {
            step.check(pointer, length, false)?;
            let rest = step.minus(length, Value::Int(index));
            return some_place(step, pointer, index, rest);
        }
        let character = step.character(pointer, index)?;
        if step.holds(Relation::Equal, character, wanted, 8)? {
            return Ok(step.displace(pointer, index as i64));
        }
        index += 1;
    }
    Ok(Value::NULL)
}
