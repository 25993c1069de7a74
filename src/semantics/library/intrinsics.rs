//! What the models in C are built on. `weald/model.h` and `weald/world.h` declare and describe them.

use super::characters::ranges_of;
use super::errno::LASTING_MESSAGES;
use super::text::NO_LIMIT;
use super::world::{Delivery, IMPOSSIBLE, any_byte, nonzero_byte};
use super::{Call, Family, INT_BITS, VOID};
use crate::ir::{Bits, Global, GlobalKind, Relation};
use crate::outcome::{Assumption, StreamPart};
use crate::semantics::event::{Attempt, Ending, Event, Intent};
use crate::semantics::state::Topic;
use crate::semantics::step::Step;
use crate::semantics::{Fill, ObjectId, ObjectKind, Value};
use crate::solver::{Ranges, word};

pub const MODELS: Family = &[
    ("__weald_any __weald_any_int", |step, call| {
        any(step, call, |step, values| step.draw(call, StreamPart::Number, values))
    }),
    ("__weald_result __weald_result_int", |step, call| any(step, call, |step, values| step.outside(call, values))),
    ("__weald_unknown __weald_unknown_int", |step, call| {
        between(step, call, 0, |step, values| step.unknown_in(values))
    }),
    ("__weald_latitude __weald_latitude_int", latitude),
    ("__weald_each", each),
    ("__weald_count", count),
    ("__weald_either", either),
    ("__weald_string_like", string_like),
    ("__weald_fails", fails),
    ("__weald_set_errno", set_errno),
    ("__weald_disturb_errno", |step, _| step.disturb_errno().map(|()| VOID)),
    ("__weald_receive", |step, call| receive(step, call, any_byte(), false)),
    ("__weald_receive_text", |step, call| receive(step, call, nonzero_byte(), false)),
    ("__weald_receive_string", |step, call| receive(step, call, nonzero_byte(), true)),
    ("__weald_receive_name", |step, call| receive(step, call, ranges_of(&[(1, b'/' - 1), (b'/' + 1, 255)]), true)),
    ("__weald_any_string", any_string),
    ("__weald_readable", |step, call| require(step, call, false)),
    ("__weald_writable", |step, call| require(step, call, true)),
    ("__weald_will_write", |step, call| if step.is_concrete() { Ok(VOID) } else { require(step, call, true) }),
    ("__weald_string", require_string),
    ("__weald_forget", forget),
    ("__weald_foreign", |step, _| {
        Ok(Value::start_of(step.create(ObjectKind::Global, Value::Int(i32::MAX as u64), Fill::Foreign)))
    }),
    ("__weald_create", |step, call| create(step, call, 16)),
    ("__weald_map", |step, call| create(step, call, 4096)),
    ("__weald_protect", protect),
    ("__weald_release", release),
    ("__weald_spoil", spoil),
    ("__weald_size", size),
    ("__weald_is_literal", |step, call| test_global(step, call, |global| global.kind == GlobalKind::Literal)),
    ("__weald_is_static", |step, call| test_global(step, call, |_| true)),
    ("__weald_approximates", |step, _| Ok(Value::Int(step.is_approximate().into()))),
    ("__weald_assume", assume),
    ("__weald_unsupported", |step, call| Err(obstacle(step, call)?)),
    ("__weald_unconfirmed", |step, call| if step.is_concrete() { Err(obstacle(step, call)?) } else { Ok(VOID) }),
    ("__weald_block", |_, _| Err(Event::End(Ending::Stalled))),
];

/// The assumptions of the models in C, in the order of `enum assumption`.
const ASSUMPTIONS: [Assumption; 12] = [
    Assumption("a signal handler runs only when the program calls `raise` or `kill`"),
    Assumption("every locale behaves as \"C\" does"),
    Assumption("`qsort` is a merge sort, as in glibc"),
    Assumption("`bsearch` probes as glibc's does"),
    Assumption("`getopt` need not move an operand behind an option"),
    Assumption("a path or a name from the system is shorter than PATH_MAX"),
    Assumption("no variable of the environment is longer than Linux allows, 128 KiB"),
    Assumption("a mapped file is as long as its mapping"),
    Assumption("a string from `getenv` outlives a change of its variable, as in glibc"),
    Assumption("`tsearch` and its kin keep a search tree, and free its nodes as glibc's do"),
    Assumption("a stream from `fmemopen` puts terminators where glibc's does"),
    LASTING_MESSAGES,
];

fn result_bits(call: &Call) -> Bits {
    call.result_bits.unwrap_or(INT_BITS)
}

/// A signed number from the argument at `index` to the one after it.
fn between(
    step: &mut Step,
    call: &Call,
    index: usize,
    make: impl FnOnce(&mut Step, Ranges) -> Value,
) -> Attempt<Value> {
    let bits = result_bits(call);
    let (least, most) = (step.number_argument(call, index, bits)?, step.number_argument(call, index + 1, bits)?);
    let bounds = |number| step.range(number, bits).signed_bounds().unwrap_or((0, 0));
    let (low, high) = (bounds(least).0, bounds(most).1);
    if low > high {
        return Err(IMPOSSIBLE);
    }
    let number = step.once(Topic::Outcome, |step| make(step, Ranges::from_signed(bits, low, high)));
    let is_within = step.holds(Relation::SignedLessOrEqual, least, number, bits)?
        && step.holds(Relation::SignedLessOrEqual, number, most, bits)?;
    if is_within { Ok(number) } else { Err(IMPOSSIBLE) }
}

fn any(step: &mut Step, call: &Call, draw: impl FnOnce(&mut Step, Ranges) -> Value) -> Attempt<Value> {
    between(step, call, 0, draw).map(|number| step.repeated(call, number, result_bits(call)))
}

/// The exact engine follows glibc's value on a path of its own, so that the inputs which it finds there replay.
fn latitude(step: &mut Step, call: &Call) -> Attempt<Value> {
    let bits = result_bits(call);
    let actual = step.number_argument(call, 0, bits)?;
    let number = between(step, call, 1, |step, values| step.latitude(actual, values))?;
    Ok(if !step.is_approximate() && step.holds(Relation::Equal, number, actual, bits)? { actual } else { number })
}

fn each(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [most] = step.words(call)?;
    let most = step.concretise(most)?;
    let number = step.some_size(0, 0, most);
    step.concretise(number).map(Value::Int)
}

fn count(step: &mut Step, call: &Call) -> Attempt<Value> {
    const MAX_ENTRIES: u64 = 4096;
    let [table, size] = step.words(call)?;
    let size = step.concretise(size)?;
    for index in 0..MAX_ENTRIES {
        let entry = step.displace(table, (index * size) as i64);
        match step.load(entry, step.pointer_bytes(), false)? {
            Value::NULL => return Ok(Value::Int(index)),
            Value::Pointer { .. } => {}
            _ => break,
        }
    }
    Err(Event::unsupported("a table whose end is not known"))
}

fn either(step: &mut Step, call: &Call) -> Attempt<Value> {
    let (this, others) =
        (step.number_argument(call, 0, INT_BITS)?, between(step, call, 1, |step, all| step.unknown_in(all))?);
    Ok(step.unknown_in(step.range(this, INT_BITS).union(&step.range(others, INT_BITS))))
}

fn string_like(step: &mut Step, call: &Call) -> Attempt<Value> {
    match step.words::<3>(call)? {
        [Value::NULL, ..] if step.is_concrete() => Err(Event::unsupported("a text of the system's")),
        [actual, ..] if step.is_concrete() => Ok(actual),
        [_, least, most] => Ok(step.unknown_string(step.longest(least), step.longest(most))),
    }
}

fn fails(step: &mut Step, call: &Call) -> Attempt<Value> {
    let listed = call.arguments.iter().filter_map(|&(code, bits)| step.known(code, bits));
    let listed = Ranges::from_intervals(INT_BITS, listed.map(|code| (code.into(), code.into())));
    let code = step.choose_failure(call, &listed);
    let has_failed = !step.is_zero(code, INT_BITS)?;
    step.repeated(call, code, INT_BITS);
    if has_failed { step.set_errno(code) } else { step.disturb_errno() }.map(|()| Value::Int(has_failed.into()))
}

fn set_errno(step: &mut Step, call: &Call) -> Attempt<Value> {
    let code = step.number_argument(call, 0, INT_BITS)?;
    step.set_errno(code).map(|()| VOID)
}

fn receive(step: &mut Step, call: &Call, characters: Ranges, is_terminated: bool) -> Attempt<Value> {
    let ([buffer, least, most], bits) = (step.words(call)?, step.pointer_bits());
    let least = step.concretise(least)?;
    let longest = step.longest(most).min(word::sign_bit(INT_BITS) as u64 - 1).max(least);
    let length = step.choose(call, 0, StreamPart::Length, Ranges::from_unsigned(bits, least.into(), longest.into()));
    if step.is_shorter(most, length)? {
        return Err(IMPOSSIBLE);
    }
    let text = Delivery::new(buffer, length, characters, is_terminated);
    text.prepare(step)?;
    let characters = text.draw(step, call)?;
    if step.is_concrete() {
        [length].iter().chain(&characters).for_each(|&number| _ = step.repeated(call, number, bits));
    }
    text.write(step, &characters).map(|()| length)
}

fn any_string(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [least, most] = step.words(call)?;
    let (least, most) = (step.concretise(least)?, step.concretise(most)?);
    let string = step.create(ObjectKind::Global, Value::Int(1), Fill::Text);
    let sizes = Ranges::from_unsigned(step.pointer_bits(), u128::from(least) + 1, u128::from(most) + 1);
    step.state.memory[string].size = step.draw(call, StreamPart::Size { string: string.0 }, sizes);
    Ok(Value::start_of(string))
}

fn require(step: &mut Step, call: &Call, writes: bool) -> Attempt<Value> {
    let [pointer, size] = step.words(call)?;
    if step.is_zero(size, step.pointer_bits())? { Ok(VOID) } else { step.check(pointer, size, writes).map(|_| VOID) }
}

fn require_string(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [string] = step.words(call)?;
    step.require_string(string, NO_LIMIT).map(|()| VOID)
}

fn forget(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [pointer, size] = step.words(call)?;
    step.fill_with_any(pointer, size, &any_byte()).map(|()| VOID)
}

fn create(step: &mut Step, call: &Call, alignment: u32) -> Attempt<Value> {
    let [size] = step.words(call)?;
    let object = step.create(ObjectKind::Global, size, Fill::Byte(0));
    step.state.memory[object].alignment = alignment;
    Ok(Value::start_of(object))
}

/// The object that the library has made, and that the argument is the start of.
fn created(step: &mut Step, call: &Call) -> Attempt<ObjectId> {
    let [pointer] = step.words(call)?;
    let object = step.check(pointer, Value::Int(0), false)?.object;
    let is_created = matches!(step.state.memory[object].kind, ObjectKind::Global | ObjectKind::Literal)
        && object.as_global(step.machine.program).is_none();
    if !is_created || pointer != Value::start_of(object) {
        return Err(Event::unsupported("giving back to the library what is not its own"));
    }
    Ok(object)
}

fn protect(step: &mut Step, call: &Call) -> Attempt<Value> {
    let object = created(step, call)?;
    step.state.memory[object].kind = ObjectKind::Literal;
    Ok(VOID)
}

fn release(step: &mut Step, call: &Call) -> Attempt<Value> {
    let object = created(step, call)?;
    step.open_fields(object, 0..u64::MAX, Intent::Discard)?;
    step.state.memory[object].kind = ObjectKind::Global;
    step.state.memory.kill(object, step.state.clock);
    Ok(VOID)
}

fn spoil(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [pointer] = step.words(call)?;
    if step.is_zero(pointer, step.pointer_bits())? {
        return Ok(VOID);
    }
    if !step.is_concrete() {
        return release(step, call);
    }
    // What `__weald_string_like` gives in replay is a literal that glibc keeps too.
    if pointer.object().is_some_and(|object| object.as_global(step.machine.program).is_some()) {
        return Ok(VOID);
    }
    let object = created(step, call)?;
    step.fill_with_any(pointer, step.state.memory[object].size, &any_byte()).map(|()| VOID)
}

fn size(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [pointer] = step.words(call)?;
    let object = pointer.object().map(|object| &step.state.memory[object]);
    Ok(object.filter(|object| object.is_alive()).map_or(Value::Int(0), |object| object.size))
}

fn test_global(step: &mut Step, call: &Call, test: fn(&Global) -> bool) -> Attempt<Value> {
    let [pointer] = step.words(call)?;
    let global = pointer.object().and_then(|object| object.as_global(step.machine.program));
    Ok(Value::Int(global.is_some_and(test).into()))
}

fn assume(step: &mut Step, call: &Call) -> Attempt<Value> {
    let index = step.argument(call, 0, INT_BITS).and_then(|index| step.concretise(index))?;
    let assumption = ASSUMPTIONS.get(index as usize).ok_or_else(|| Event::unsupported("an unknown assumption"))?;
    step.assume(*assumption);
    Ok(VOID)
}

fn obstacle(step: &mut Step, call: &Call) -> Attempt<Event> {
    let [what] = step.words(call)?;
    let characters = step.characters(what, NO_LIMIT)?;
    let text: String =
        characters.iter().filter_map(|&each| step.known(each, 8)).map(|each| each as u8 as char).collect();
    Ok(Event::unsupported(&text))
}
