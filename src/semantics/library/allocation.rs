//! `malloc` and its family.

use super::{Call, Model, VOID};
use crate::ir::{BinaryOp, Relation};
use crate::outcome::InputSource;
use crate::semantics::event::{Action, Attempt, Ending, Event, Intent};
use crate::semantics::step::Step;
use crate::semantics::{Fill, ObjectId, ObjectKind, Value};
use crate::solver::word;

pub fn find(name: &str) -> Option<Model> {
    Some(match name {
        "malloc" | "valloc" => malloc,
        "aligned_alloc" | "memalign" => aligned_alloc,
        "posix_memalign" => posix_memalign,
        "calloc" => calloc,
        "realloc" => realloc,
        "reallocarray" => reallocarray,
        "free" => free,
        "alloca" | "alloca_with_align" => alloca,
        _ => return None,
    })
}

/// Whether this call fails to allocate.
pub fn fails(step: &mut Step, call: &Call) -> Attempt<bool> {
    Ok(step.machine.rules.allocation_may_fail && step.choose_whether(InputSource::AllocationFails(call.function))?)
}

fn allocate(step: &mut Step, call: &Call, size: Value, fill: Fill) -> Attempt<Value> {
    Ok(if fails(step, call)? { Value::NULL } else { Value::start_of(step.create(ObjectKind::Heap, size, fill)) })
}

fn malloc(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [size] = step.words(call)?;
    allocate(step, call, size, Fill::Uninit)
}

fn aligned_alloc(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [_, size] = step.words(call)?;
    allocate(step, call, size, Fill::Uninit)
}

fn posix_memalign(step: &mut Step, call: &Call) -> Attempt<Value> {
    const ENOMEM: u64 = 12;
    let [result, _, size] = step.words(call)?;
    if fails(step, call)? {
        return Ok(Value::Int(ENOMEM));
    }
    step.reserve(result, step.pointer_bytes().into())?;
    let block = step.create(ObjectKind::Heap, size, Fill::Uninit);
    step.store(result, step.pointer_bytes(), Value::start_of(block))?;
    Ok(Value::Int(0))
}

/// The size of an array, or `None` if it overflows and so the allocation fails.
fn array_size(step: &mut Step, count: Value, each: Value) -> Attempt<Option<Value>> {
    let bits = step.pointer_bits();
    let (count, each) = if matches!(count, Value::Int(_)) { (each, count) } else { (count, each) };
    let most = step.calculate(BinaryOp::UnsignedDiv, Value::Int(word::mask(bits) as u64), each, bits);
    if step.holds(Relation::UnsignedLessOrEqual, count, most, bits)? {
        Ok(Some(step.calculate(BinaryOp::Mul, count, each, bits)))
    } else if step.machine.rules.allocation_may_fail {
        Ok(None)
    } else {
        // The assumption that allocation succeeds rules this run out.
        Err(Event::End(Ending::Stalled))
    }
}

fn calloc(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [count, each] = step.words(call)?;
    array_size(step, count, each)?.map_or(Ok(Value::NULL), |size| allocate(step, call, size, Fill::Byte(0)))
}

fn alloca(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [size] = step.words(call)?;
    let object = step.create(ObjectKind::Alloca, size, Fill::Uninit);
    step.frame_mut().allocas.push(object);
    Ok(Value::start_of(object))
}

/// The block that a pointer may free; `None` for null.
fn block_to_free(step: &mut Step, pointer: Value) -> Attempt<Option<ObjectId>> {
    let bits = step.pointer_bits();
    match step.split_pointer(pointer) {
        Some((object, offset)) if step.state.memory[object].is_allocated() && step.is_zero(offset, bits)? => {
            Ok(Some(object))
        }
        None if pointer.is_number() && step.is_zero(pointer, bits)? => Ok(None),
        _ => Err(step.fault(Action::Free, pointer)),
    }
}

fn release(step: &mut Step, block: ObjectId) -> Attempt {
    step.open_fields(block, 0..u64::MAX, Intent::Discard)?;
    step.state.memory.kill(block, step.state.clock);
    Ok(())
}

fn free(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [pointer] = step.words(call)?;
    block_to_free(step, pointer)?.map_or(Ok(()), |block| release(step, block))?;
    Ok(VOID)
}

fn realloc(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [pointer, size] = step.words(call)?;
    resize_block(step, call, pointer, size)
}

fn reallocarray(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [pointer, count, each] = step.words(call)?;
    array_size(step, count, each)?.map_or(Ok(Value::NULL), |size| resize_block(step, call, pointer, size))
}

/// Always moves the block. A size of zero frees it and gives null, as in glibc.
fn resize_block(step: &mut Step, call: &Call, pointer: Value, size: Value) -> Attempt<Value> {
    let bits = step.pointer_bits();
    let Some(old) = block_to_free(step, pointer)? else { return allocate(step, call, size, Fill::Uninit) };
    if step.is_zero(size, bits)? {
        return release(step, old).map(|()| Value::NULL);
    }
    if fails(step, call)? {
        return Ok(Value::NULL);
    }
    step.open_fields(old, 0..u64::MAX, Intent::Read)?;
    let old_size = step.state.memory[old].size;
    let kept = if step.holds(Relation::UnsignedLess, size, old_size, bits)? { size } else { old_size };
    // Past the bytes that are certainly kept, and up to `blurred`, contents become unknown.
    let (certain, blurred) = match step.range(kept, bits).unsigned_bounds() {
        _ if kept == old_size && step.state.memory[old].contents.background.at(u64::MAX) == Fill::Uninit => {
            (u64::MAX, u64::MAX)
        }
        Some((least, most)) if step.is_approximate() && step.holds_only_numbers(old, least as u64..most as u64)? => {
            (least as u64, most as u64)
        }
        _ => step.concretise(kept).map(|kept| (kept, kept))?,
    };
    let new = step.create(ObjectKind::Heap, size, Fill::Uninit);
    step.erase(old, certain..u64::MAX)?;
    let (mut contents, layout) = (step.state.memory[old].contents.clone(), step.state.memory[old].layout);
    // Text ends where its object does, which is now elsewhere.
    for (run, _) in contents.background.clone().runs(0..certain).filter(|(_, fill)| *fill == Fill::Text) {
        contents.background.paint(run, Fill::Unknown);
    }
    contents.background.paint(certain..blurred, Fill::Unknown);
    contents.background.paint(blurred..u64::MAX, Fill::Uninit);
    step.state.memory.kill(old, step.state.clock);
    let block = &mut step.state.memory[new];
    (block.contents, block.layout) = (contents, layout);
    Ok(Value::start_of(new))
}
