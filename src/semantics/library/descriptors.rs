//! File descriptors. The engines take any that is not negative for open. Replay keeps a ledger of them.

use super::errno::EBADF;
use super::{Call, Family, INT_BITS, VOID};
use crate::ir::Relation;
use crate::semantics::Value;
use crate::semantics::event::{Attempt, Event};
use crate::semantics::ledger::Traits;
use crate::semantics::step::Step;
use crate::solver::Ranges;

pub const MODELS: Family = &[
    ("__weald_open_descriptor", open),
    ("__weald_copy_descriptor", copy),
    ("__weald_close_descriptor", close),
    ("__weald_move_descriptor", reposition),
    ("__weald_keep_answer", keep_answer),
    ("__weald_is_bad", is_bad),
];

pub const KNOWN_CONTENT: &str = "reading what the run has read or written before";

/// In replay, the argument.
fn replayed(step: &mut Step, call: &Call, index: usize) -> Attempt<Option<u64>> {
    let number = step.number_argument(call, index, INT_BITS)?;
    step.is_concrete().then(|| step.concretise(number)).transpose()
}

/// The lowest that is free, from `least` on.
fn add(step: &mut Step, call: &Call, least: Option<u64>, traits: Traits) -> Value {
    let Some(mut number) = least else {
        return step.latitude(Value::Int(3), Ranges::from_signed(INT_BITS, 0, i128::MAX));
    };
    let descriptors = &mut step.ledger().descriptors;
    while descriptors.contains_key(&number) {
        number += 1;
    }
    descriptors.insert(number, traits);
    step.repeated(call, Value::Int(number), INT_BITS)
}

fn open(step: &mut Step, call: &Call) -> Attempt<Value> {
    let (least, mut traits) = (replayed(step, call, 0)?, Traits(replayed(step, call, 1)?.unwrap_or(0)));
    if least.is_some() && step.ledger().has_written && !traits.has(Traits::IS_SOCKET) {
        traits.0 |= Traits::HAS_KNOWN_CONTENT;
    }
    Ok(add(step, call, least, traits))
}

fn copy(step: &mut Step, call: &Call) -> Attempt<Value> {
    let (original, least) = (replayed(step, call, 0)?, replayed(step, call, 1)?);
    let is_exact = step.argument(call, 2, INT_BITS)? != Value::Int(0);
    let traits = original.and_then(|original| step.ledger().descriptors.get(&original).copied());
    match least {
        Some(least) if is_exact => _ = step.ledger().descriptors.remove(&least),
        None if is_exact => return step.argument(call, 1, INT_BITS),
        _ => {}
    }
    Ok(add(step, call, least, traits.unwrap_or(Traits(0))))
}

fn close(step: &mut Step, call: &Call) -> Attempt<Value> {
    if let Some(number) = replayed(step, call, 0)? {
        step.ledger().descriptors.remove(&number);
    }
    Ok(VOID)
}

fn reposition(step: &mut Step, call: &Call) -> Attempt<Value> {
    if let Some(traits) = replayed(step, call, 0)?.and_then(|number| step.ledger().descriptors.get_mut(&number))
        && traits.has(Traits::HAS_BEEN_READ)
    {
        traits.0 |= Traits::HAS_KNOWN_CONTENT;
    }
    Ok(VOID)
}

fn keep_answer(step: &mut Step, call: &Call) -> Attempt<Value> {
    let answer = step.argument(call, 1, INT_BITS)?;
    if let Some(traits) = replayed(step, call, 0)?.and_then(|number| step.ledger().descriptors.get_mut(&number)) {
        traits.0 |= if answer == Value::Int(0) { Traits::IS_TERMINAL } else { Traits::IS_NO_TERMINAL };
        if traits.has(Traits::IS_TERMINAL | Traits::IS_NO_TERMINAL) {
            return Err(Event::unsupported("a descriptor that is a terminal only at times"));
        }
    }
    Ok(answer)
}

fn is_bad(step: &mut Step, call: &Call) -> Attempt<Value> {
    let is_bad = match (replayed(step, call, 0)?, replayed(step, call, 1)?) {
        (Some(number), Some(access)) => !use_descriptor(step, number, access)?,
        _ => {
            let number = step.number_argument(call, 0, INT_BITS)?;
            step.holds(Relation::SignedLess, number, Value::Int(0), INT_BITS)?
        }
    };
    if is_bad {
        step.set_errno(EBADF)?;
    }
    Ok(step.repeated(call, Value::Int(is_bad.into()), INT_BITS))
}

/// Whether it allows the access.
fn use_descriptor(step: &mut Step, number: u64, access: u64) -> Attempt<bool> {
    let ledger = step.ledger();
    let Some(traits) = ledger.descriptors.get_mut(&number).filter(|traits| traits.has(access)) else {
        return Ok(false);
    };
    match access {
        Traits::READS if traits.has(Traits::HAS_KNOWN_CONTENT) => return Err(Event::unsupported(KNOWN_CONTENT)),
        Traits::READS => traits.0 |= Traits::HAS_BEEN_READ,
        Traits::WRITES if !traits.has(Traits::IS_SOCKET) => {
            traits.0 |= Traits::HAS_KNOWN_CONTENT;
            ledger.has_written = true;
        }
        _ => {}
    }
    Ok(true)
}
