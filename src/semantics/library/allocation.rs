//! `malloc` and its family.

use super::errno::{EINVAL, ENOMEM};
use super::{Call, Family, VOID};
use crate::ir::{BinaryOp, Relation};
use crate::outcome::{Assumption, InputSource};
use crate::semantics::event::{Action, Attempt, Ending, Event, Intent};
use crate::semantics::step::Step;
use crate::semantics::{Fill, Object, ObjectId, ObjectKind, Value};
use crate::solver::word;

pub const MODELS: Family = &[
    ("malloc", malloc),
    ("valloc", valloc),
    ("aligned_alloc memalign", aligned_alloc),
    ("posix_memalign", posix_memalign),
    ("calloc", calloc),
    ("realloc", realloc),
    ("reallocarray", reallocarray),
    ("free", free),
    ("malloc_usable_size", usable_size),
    ("alloca alloca_with_align", alloca),
];

/// Whether this call fails to allocate.
fn fails(step: &mut Step, call: &Call) -> Attempt<bool> {
    Ok(step.machine.rules.allocation_may_fail && step.choose_whether(InputSource::AllocationFails(call.function))?)
}

/// Whether a block of this size is refused, which sets `errno`. `freed` bytes are given back at the same time.
pub fn is_refused(step: &mut Step, call: &Call, size: Value, freed: Option<ObjectId>) -> Attempt<bool> {
    let is_refused = lacks_room(step, call, size, freed)?;
    step.note_allocation(is_refused).map(|()| is_refused)
}

fn lacks_room(step: &mut Step, call: &Call, size: Value, freed: Option<ObjectId>) -> Attempt<bool> {
    let (bits, space) = (step.pointer_bits(), step.machine.address_space());
    let size = step.number(size, bits);
    if space <= word::mask(bits) as u64 && !step.is_at_most(size, Value::Int(space))? {
        return beyond_all_memory(step).map(|()| true);
    }
    if fails(step, call)? {
        return Ok(true);
    }
    let Some(limit) = step.machine.rules.heap_limit else { return Ok(false) };
    let least = |step: &Step, size| step.range(size, bits).unsigned_bounds().map_or(0, |(least, _)| least as u64);
    let wanted = least(step, size);
    step.machine.largest_block = step.machine.largest_block.max(wanted);
    step.state.requested_bytes = step.state.requested_bytes.saturating_add(wanted);
    // Adding up the blocks each time would make a long run quadratic. A restored state has no record of its requests.
    let may_be_full = step.machine.largest_block.saturating_mul(step.state.memory.count() as u64 + 1) > limit
        && (step.is_approximate() || step.state.requested_bytes > limit);
    // Where blocks may be lost, states that differ in them count as the same.
    let counted = |(id, object): &(ObjectId, &Object)| object.is_allocated() && Some(*id) != freed;
    let mut held = 0;
    if may_be_full && step.machine.tracks_blocks() {
        let sizes = step.state.memory.iter().filter(counted).map(|(_, object)| least(step, object.size));
        held = sizes.fold(0, u64::saturating_add);
        step.state.requested_bytes = held.saturating_add(wanted);
    }
    let room = Value::Int(limit.saturating_sub(held).min(word::mask(bits) as u64));
    if step.is_at_most(size, room)? { Ok(false) } else { Err(Event::End(Ending::Stalled)) }
}

/// Such a request fails, which the assumption that allocation succeeds rules out.
fn beyond_all_memory(step: &mut Step) -> Attempt {
    if step.machine.rules.allocation_may_fail {
        return Ok(());
    }
    step.assume(Assumption("no allocation asks for more than the address space holds, or for a size that overflows"));
    Err(Event::End(Ending::Stalled))
}

fn allocate(step: &mut Step, call: &Call, size: Value, fill: Fill) -> Attempt<Value> {
    if size == Value::Int(0) {
        step.assume(Assumption("a request for no bytes gives a block, as in glibc"));
    }
    let is_refused = is_refused(step, call, size, None)?;
    Ok(if is_refused { Value::NULL } else { Value::start_of(step.create(ObjectKind::Heap, size, fill)) })
}

fn malloc(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [size] = step.words(call)?;
    allocate(step, call, size, Fill::Uninit)
}

fn allocate_aligned(step: &mut Step, call: &Call, alignment: u64, size: Value) -> Attempt<Value> {
    let Some(alignment) = u32::try_from(alignment).ok().filter(|alignment| alignment.is_power_of_two()) else {
        return Err(Event::unsupported("an alignment that is huge or no power of two"));
    };
    let block = allocate(step, call, size, Fill::Uninit)?;
    if let Some(object) = block.object() {
        step.state.memory[object].alignment = step.state.memory[object].alignment.max(alignment);
    }
    Ok(block)
}

fn valloc(step: &mut Step, call: &Call) -> Attempt<Value> {
    const PAGE_BYTES: u64 = 4096;
    let [size] = step.words(call)?;
    allocate_aligned(step, call, PAGE_BYTES, size)
}

fn aligned_alloc(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [alignment, size] = step.words(call)?;
    let alignment = step.concretise(alignment)?;
    allocate_aligned(step, call, alignment, size)
}

fn posix_memalign(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [result, alignment, size] = step.words(call)?;
    let alignment = step.concretise(alignment)?;
    if !alignment.is_power_of_two() || alignment < step.pointer_bytes().into() {
        return Ok(EINVAL);
    }
    if is_refused(step, call, size, None)? {
        return Ok(ENOMEM);
    }
    step.reserve(result, step.pointer_bytes().into())?;
    let block = allocate_aligned(step, call, alignment, size)?;
    step.store(result, step.pointer_bytes(), block)?;
    Ok(Value::Int(0))
}

/// The size of an array, or `None` if it overflows and so the allocation fails.
fn array_size(step: &mut Step, count: Value, each: Value) -> Attempt<Option<Value>> {
    let bits = step.pointer_bits();
    let (count, each) = if matches!(count, Value::Int(_)) { (each, count) } else { (count, each) };
    if step.is_zero(each, bits)? {
        return Ok(Some(Value::Int(0)));
    }
    let most = step.calculate(BinaryOp::UnsignedDiv, Value::Int(word::mask(bits) as u64), each, bits);
    if step.holds(Relation::UnsignedLessOrEqual, count, most, bits)? {
        Ok(Some(step.calculate(BinaryOp::Mul, count, each, bits)))
    } else {
        beyond_all_memory(step).and_then(|()| step.set_errno(ENOMEM)).map(|()| None)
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
    if let Some(block) = block_at(step, pointer)? {
        return Ok(Some(block));
    }
    if step.is_zero(pointer, step.pointer_bits())? {
        return Ok(None);
    }
    let pointer = step.relocated(pointer)?.unwrap_or(pointer);
    block_at(step, pointer)?.map(Some).ok_or_else(|| step.fault(Action::Free, pointer))
}

/// The allocated block that a pointer is the start of.
fn block_at(step: &mut Step, pointer: Value) -> Attempt<Option<ObjectId>> {
    let Some((object, offset)) = step.split_pointer(pointer) else { return Ok(None) };
    Ok((step.state.memory[object].is_allocated() && step.is_zero(offset, step.pointer_bits())?).then_some(object))
}

fn release(step: &mut Step, block: ObjectId) -> Attempt {
    step.open_fields(block, 0..u64::MAX, Intent::Discard)?;
    step.deallocate(block);
    Ok(())
}

fn free(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [pointer] = step.words(call)?;
    block_to_free(step, pointer)?.map_or(Ok(()), |block| release(step, block))?;
    Ok(VOID)
}

fn usable_size(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [pointer] = step.words(call)?;
    step.assume(Assumption("`malloc_usable_size` gives the size that was asked for, as under AddressSanitizer"));
    Ok(block_to_free(step, pointer)?.map_or(Value::Int(0), |block| step.state.memory[block].size))
}

fn realloc(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [pointer, size] = step.words(call)?;
    resize_block(step, call, pointer, size)
}

fn reallocarray(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [pointer, count, each] = step.words(call)?;
    array_size(step, count, each)?.map_or(Ok(Value::NULL), |size| resize_block(step, call, pointer, size))
}

/// Makes a new block, which a comparison may find to have the old address. A size of zero frees it and gives null, as in glibc.
fn resize_block(step: &mut Step, call: &Call, pointer: Value, size: Value) -> Attempt<Value> {
    let bits = step.pointer_bits();
    let Some(old) = block_to_free(step, pointer)? else { return allocate(step, call, size, Fill::Uninit) };
    if step.is_zero(size, bits)? {
        step.assume(Assumption("`realloc` to no bytes frees its block and gives null, as in glibc"));
        return release(step, old).map(|()| Value::NULL);
    }
    if is_refused(step, call, size, Some(old))? {
        return Ok(Value::NULL);
    }
    if let Some(new) = step.reallocate_array(old, size)? {
        return Ok(Value::start_of(new));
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
    contents.background.replace(Fill::Text, Fill::Unknown);
    contents.background.paint(certain..blurred, Fill::Unknown);
    contents.background.paint(blurred..u64::MAX, Fill::Uninit);
    step.deallocate(old);
    let block = &mut step.state.memory[new];
    (block.contents, block.layout) = (contents, layout);
    Ok(Value::start_of(new))
}
