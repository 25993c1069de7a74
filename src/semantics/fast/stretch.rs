//! Running decoded instructions. Whatever gives `None` here has changed nothing, and is left to the general interpreter.

use std::rc::Rc;

use super::decode::{Decoded, Operands, Source, Width};
use super::{FastPath, Routine};
use crate::id::Id;
use crate::ir::{BinaryOp, Bits, Pc, Relation};
use crate::semantics::memory::Memory;
use crate::semantics::{Frame, State, Value, float};

/// Numbers become dense only in a run this long. Equal states may then have different fingerprints, and a read at an
/// unknown index is slower, which would matter more in a search of short runs.
pub const CLOCK_FOR_PACKING: u64 = 50_000;

const MAX_SPARE_FRAMES: usize = 64;

impl FastPath {
    /// Runs until the clock is `end`, or the next instruction is not for the fast path.
    pub(super) fn stretch(&mut self, state: &mut State, end: u64, max_frames: usize) -> Option<()> {
        let may_pack = state.clock >= CLOCK_FOR_PACKING;
        loop {
            let frame = Rc::make_mut(state.frames.last_mut()?);
            let code = &self.routines[frame.function].code[..];
            let mut fuel = end - state.clock;
            while fuel > 0
                && code.get(frame.pc.index()).and_then(|op| execute(op, frame, &mut state.memory, may_pack)).is_some()
            {
                fuel -= 1;
            }
            state.clock = end - fuel;
            match code.get(frame.pc.index()).filter(|_| fuel > 0)? {
                Decoded::Call { .. } if state.frames.len() < max_frames => self.call(state)?,
                &Decoded::Return { value } => self.return_from_call(state, value)?,
                _ => return None,
            }
            state.clock += 1;
        }
    }

    fn call(&mut self, state: &mut State) -> Option<()> {
        let caller = &**state.frames.last()?;
        let Decoded::Call { callee, .. } = self.routines[caller.function].code[caller.pc.index()] else { return None };
        let Value::Function(function) = fetch(callee, caller, &state.memory)? else { return None };
        let routine = &mut self.routines[function];
        let mut shared = routine.spare.pop().or_else(|| routine.blank.clone())?;
        let Decoded::Call { arguments, .. } = &self.routines[caller.function].code[caller.pc.index()] else {
            return None;
        };
        let parameters = Some(&self.routines[function].parameters).filter(|all| all.len() == arguments.len())?;
        let frame = Rc::make_mut(&mut shared);
        for (&(parameter, bits), &(argument, given)) in parameters.iter().zip(arguments) {
            frame.registers[parameter] = settled(fetch(argument, caller, &state.memory)?).filter(|_| bits == given)?;
        }
        state.frames.push(shared);
        Some(())
    }

    fn return_from_call(&mut self, state: &mut State, value: Option<(Source, Bits)>) -> Option<()> {
        let [.., caller, frame] = &state.frames[..] else { return None };
        let &Decoded::Call { to, .. } = self.routines[caller.function].code.get(caller.pc.index())? else {
            return None;
        };
        let result = match (to, value) {
            _ if state.extras.exit_depth.is_some() => return None,
            (None, _) => None,
            (Some((to, bits)), Some((value, given))) if bits == given => {
                Some((to, settled(fetch(value, frame, &state.memory)?)?))
            }
            _ => return None,
        };
        let mut shared = state.frames.pop()?;
        shared.objects().for_each(|object| state.memory.kill(object, state.clock));
        let Routine { spare, blank, .. } = &mut self.routines[shared.function];
        if let Some(frame) = Rc::get_mut(&mut shared).filter(|_| blank.is_some() && spare.len() < MAX_SPARE_FRAMES) {
            let Frame { function: _, pc, registers, locals, allocas } = frame;
            *pc = Pc(0);
            registers.iter_mut().for_each(|register| *register = Value::Uninit);
            locals.iter_mut().for_each(|local| *local = None);
            allocas.clear();
            spare.push(shared);
        }
        let caller = Rc::make_mut(state.frames.last_mut().expect("the caller has been looked at"));
        if let Some((to, value)) = result {
            caller.registers[to] = value;
        }
        caller.pc.0 += 1;
        Some(())
    }
}

/// Any instruction that stays in its frame.
#[inline(always)]
fn execute(op: &Decoded, frame: &mut Frame, memory: &mut Memory, may_pack: bool) -> Option<()> {
    match *op {
        Decoded::Copy { to, value } => frame.registers[to] = settled(fetch(value, frame, memory)?)?,
        Decoded::Forget { register } => frame.registers[register] = Value::Uninit,
        Decoded::Offset { to, subtracts, ref operands } => {
            frame.registers[to] = offset(subtracts, operands, frame, memory)?
        }
        Decoded::Binary { to, op, ref operands } => {
            let (left, right) = (number(&operands.left, frame)?, number(&operands.right, frame)?);
            frame.registers[to] = Value::Int(binary(op, left, right, operands.width)?);
        }
        Decoded::Compare { to, relation, ref operands } => {
            frame.registers[to] = Value::Int(holds(relation, operands, frame, memory)?.into());
        }
        Decoded::Resize { to, ref value, from, width, signed } => {
            let value = number(value, frame)?;
            frame.registers[to] = Value::Int(width.truncate(if signed { from.signed(value) as u64 } else { value }));
        }
        Decoded::Float { to, op, ref operands, width } => {
            let (left, right) = (number(&operands.left, frame)?, number(&operands.right, frame)?);
            let result = float::evaluate(op, left.into(), Some(right.into()), operands.width.bits(), width.bits())?;
            frame.registers[to] = Value::Int(width.truncate(result as u64));
        }
        Decoded::Load { to, base, offset, bytes, is_whole } => {
            let value = memory.peek(fetch(base, frame, memory)?, offset, bytes)?;
            frame.registers[to] = (is_whole || matches!(value, Value::Int(_))).then_some(value)?;
        }
        Decoded::Store { base, offset, value, width, is_whole } => {
            let value = match fetch(value, frame, memory)? {
                Value::Int(number) => Value::Int(width.truncate(number)),
                other => settled(other).filter(|_| is_whole)?,
            };
            memory.poke(fetch(base, frame, memory)?, offset, width.bits() / 8, value, may_pack)?;
        }
        Decoded::Classify { pointer, layout } => {
            if let Value::Pointer { object, offset: 0 } = fetch(pointer, frame, memory)?
                && memory.get(object).is_some_and(|object| object.layout.is_none() && object.is_alive())
            {
                memory[object].layout = Some(layout);
            }
        }
        Decoded::Jump { target } => {
            frame.pc = target;
            return Some(());
        }
        Decoded::Branch { relation, ref operands, then, otherwise } => {
            frame.pc = if holds(relation, operands, frame, memory)? { then } else { otherwise };
            return Some(());
        }
        Decoded::Unseen | Decoded::General | Decoded::Call { .. } | Decoded::Return { .. } => return None,
    }
    frame.pc.0 += 1;
    Some(())
}

#[inline(always)]
fn fetch(source: Source, frame: &Frame, memory: &Memory) -> Option<Value> {
    match source {
        Source::Register(register) => Some(frame.registers[register]),
        Source::Value(value) => Some(value),
        Source::Local(local) => frame.locals[local].filter(|&object| memory[object].is_alive()).map(Value::start_of),
    }
}

#[inline(always)]
fn number(source: &Source, frame: &Frame) -> Option<u64> {
    let value = match source {
        Source::Register(register) => &frame.registers[*register],
        Source::Value(value) => value,
        Source::Local(_) => return None,
    };
    if let Value::Int(number) = *value { Some(number) } else { None }
}

/// A value that is moved as it is. An uninitialised one would be an input, and a term may have become a constant.
#[inline(always)]
fn settled(value: Value) -> Option<Value> {
    matches!(value, Value::Int(_) | Value::Pointer { .. } | Value::Function(_)).then_some(value)
}

#[inline(always)]
fn offset(subtracts: bool, operands: &Operands, frame: &Frame, memory: &Memory) -> Option<Value> {
    let (width, signed) = (operands.width, |number: u64| if subtracts { number.wrapping_neg() } else { number });
    let (object, offset, number) = match (fetch(operands.left, frame, memory)?, fetch(operands.right, frame, memory)?) {
        (Value::Int(left), Value::Int(right)) => {
            return Some(Value::Int(width.truncate(left.wrapping_add(signed(right)))));
        }
        (Value::Pointer { object, offset }, Value::Int(number)) => (object, offset, signed(number)),
        (Value::Int(number), Value::Pointer { object, offset }) if !subtracts => (object, offset, number),
        (Value::Pointer { object, offset }, Value::Pointer { object: other, offset: less })
            if subtracts && object == other =>
        {
            return Some(Value::Int(width.truncate(offset.wrapping_sub(less) as u64)));
        }
        _ => return None,
    };
    let offset = offset.wrapping_add(width.signed(number));
    memory.spans(object, offset).then_some(Value::Pointer { object, offset })
}

/// `None` where C leaves the result undefined.
#[inline(always)]
fn binary(op: BinaryOp, left: u64, right: u64, width: Width) -> Option<u64> {
    let count = || (right < width.bits().into()).then_some(right);
    let divisor = || Some(width.signed(right)).filter(|&divisor| divisor != -1);
    Some(width.truncate(match op {
        BinaryOp::Add => left.wrapping_add(right),
        BinaryOp::Sub => left.wrapping_sub(right),
        BinaryOp::Mul => left.wrapping_mul(right),
        BinaryOp::SignedDiv => width.signed(left).checked_div(divisor()?)? as u64,
        BinaryOp::UnsignedDiv => left.checked_div(right)?,
        BinaryOp::SignedRem => width.signed(left).checked_rem(divisor()?)? as u64,
        BinaryOp::UnsignedRem => left.checked_rem(right)?,
        BinaryOp::And => left & right,
        BinaryOp::Or => left | right,
        BinaryOp::Xor => left ^ right,
        BinaryOp::ShiftLeft => left << count()?,
        BinaryOp::SignedShiftRight => (width.signed(left) >> count()?) as u64,
        BinaryOp::UnsignedShiftRight => left >> count()?,
    }))
}

#[inline(always)]
fn holds(relation: Relation, operands: &Operands, frame: &Frame, memory: &Memory) -> Option<bool> {
    let (left, right) = match (fetch(operands.left, frame, memory)?, fetch(operands.right, frame, memory)?) {
        (Value::Int(left), Value::Int(right)) => (left, right),
        (left, right) => stand_ins(relation, left, right, memory)?,
    };
    let signed = |number| operands.width.signed(number);
    Some(match relation {
        Relation::Equal => left == right,
        Relation::NotEqual => left != right,
        Relation::SignedLess => signed(left) < signed(right),
        Relation::SignedLessOrEqual => signed(left) <= signed(right),
        Relation::UnsignedLess => left < right,
        Relation::UnsignedLessOrEqual => left <= right,
    })
}

/// Numbers that compare as two addresses do, wherever their objects lie.
#[inline(always)]
fn stand_ins(relation: Relation, left: Value, right: Value, memory: &Memory) -> Option<(u64, u64)> {
    let is_equality = matches!(relation, Relation::Equal | Relation::NotEqual);
    match (left, right) {
        (Value::Pointer { object, offset }, Value::NULL) | (Value::NULL, Value::Pointer { object, offset }) => {
            (is_equality && (offset == 0 || memory.spans(object, offset))).then_some((0, 1))
        }
        (Value::Pointer { object: a, offset: left }, Value::Pointer { object: b, offset: right }) if a == b => {
            let is_unsigned = !matches!(relation, Relation::SignedLess | Relation::SignedLessOrEqual);
            (is_unsigned && memory.spans(a, left) && memory.spans(a, right)).then_some((left as u64, right as u64))
        }
        (Value::Pointer { object: a, offset: left }, Value::Pointer { object: b, offset: right }) => {
            // The end of one object may be the start of another.
            let is_inside = |object, offset: i64| offset >= 0 && memory.spans(object, offset.wrapping_add(1));
            (is_equality && is_inside(a, left) && is_inside(b, right)).then_some((0, 1))
        }
        _ => None,
    }
}
