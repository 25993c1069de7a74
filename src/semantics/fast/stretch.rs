//! Running decoded instructions. Whatever gives `None` here has changed nothing, and is left to the general interpreter.

use std::hint::black_box;
use std::rc::Rc;

use super::decode::{Decoded, Fixed, Operands, Source, Width};
use super::library::Shortcut;
use super::{FastPath, Routine};
use crate::id::{Id, IdVec};
use crate::ir::{BinaryOp, Bits, LocalId, Pc, Register, Relation};
use crate::semantics::contents::Known;
use crate::semantics::memory::Memory;
use crate::semantics::{Frame, Machine, ObjectId, State, Value, float};

/// Numbers become dense only in a run this long. Equal states may then have different fingerprints, and a read at an
/// unknown index is slower, which would matter more in a search of short runs.
pub const CLOCK_FOR_PACKING: u64 = 50_000;

const MAX_SPARE_FRAMES: usize = 64;

impl FastPath {
    /// Runs until the clock is `end`, or the next instruction is not for the fast path.
    pub(super) fn stretch(&self, machine: &Machine, state: &mut State, end: u64) -> Option<()> {
        loop {
            let frame = Rc::make_mut(state.frames.last_mut()?);
            let code = &self.routines[frame.function].code[..];
            let (mut pc, mut fuel) = (frame.pc, end - state.clock);
            let mut scope = Scope::new(frame, &mut state.memory, state.clock >= CLOCK_FOR_PACKING);
            while fuel > 0
                && let Some(next) = code.get(pc.index()).and_then(|op| scope.execute(op, pc))
            {
                (pc, fuel) = (next, fuel - 1);
            }
            let (depth, stop) = (state.frames.len(), code.get(pc.index()).filter(|_| fuel > 0));
            (state.frame_mut(depth - 1).pc, state.clock) = (pc, end - fuel);
            match stop? {
                Decoded::Call { callee, arguments, .. } if depth < machine.options.max_frames => {
                    self.call(state, callee, arguments)?
                }
                &Decoded::Library { to, shortcut, ref arguments } => {
                    call_library(machine, state, to, shortcut, arguments)?
                }
                Decoded::Return { value } => self.return_from_call(state, value.as_ref())?,
                _ => return None,
            }
            state.clock += 1;
        }
    }

    #[inline]
    fn call(&self, state: &mut State, callee: &Source, arguments: &[(Source, Bits)]) -> Option<()> {
        let caller = Scope::new(Rc::make_mut(state.frames.last_mut()?), &mut state.memory, false);
        let Known::Function(function) = caller.fetch(callee)? else { return None };
        let Routine { blank, parameters, spare, .. } = &self.routines[function];
        if parameters.len() != arguments.len() {
            return None;
        }
        let mut shared = spare.borrow_mut().pop().or_else(|| blank.clone())?;
        let frame = Rc::make_mut(&mut shared);
        for (&(parameter, bits), (argument, given)) in parameters.iter().zip(arguments) {
            caller.fetch(argument).filter(|_| bits == *given)?.put(&mut frame.registers[parameter]);
        }
        state.frames.push(shared);
        Some(())
    }

    #[inline]
    fn return_from_call(&self, state: &mut State, value: Option<&(Source, Bits)>) -> Option<()> {
        let [.., caller, frame] = &mut state.frames[..] else { return None };
        let &Decoded::Call { to, .. } = self.routines[caller.function].code.get(caller.pc.index())? else {
            return None;
        };
        let (caller, frame) = (Rc::make_mut(caller), Rc::make_mut(frame));
        match (to, value) {
            _ if state.extras.exit_depth.is_some() => return None,
            (None, _) => {}
            (Some((to, bits)), Some((value, given))) if bits == *given => {
                Scope::new(frame, &mut state.memory, false).fetch(value)?.put(&mut caller.registers[to]);
            }
            _ => return None,
        }
        caller.pc.0 += 1;
        let Frame { function, pc, registers, locals, allocas } = frame;
        for object in locals.iter_mut().filter_map(Option::take).chain(allocas.drain(..)) {
            state.memory.kill(object, state.clock);
        }
        *pc = Pc(0);
        registers.iter_mut().for_each(|register| *register = Value::Uninit);
        let Routine { spare, blank, .. } = &self.routines[*function];
        let (returned, mut spare) = (state.frames.pop(), spare.borrow_mut());
        if blank.is_some() && spare.len() < MAX_SPARE_FRAMES {
            spare.extend(returned);
        }
        Some(())
    }
}

fn call_library(
    machine: &Machine,
    state: &mut State,
    to: Option<(Register, Width)>,
    shortcut: Shortcut,
    sources: &[Source],
) -> Option<()> {
    let frame = Rc::make_mut(state.frames.last_mut()?);
    let (site, mut arguments) = ((frame.function, frame.pc), [Known::Int(0); 3]);
    let mut scope = Scope::new(frame, &mut state.memory, false);
    for (argument, source) in arguments.iter_mut().zip(sources) {
        *argument = scope.fetch(source)?;
    }
    let sign_suffices = || machine.sign_suffices.get(&site) == Some(&true);
    match (shortcut.call(scope.memory, arguments.get(..sources.len())?, state.clock, sign_suffices)?, to) {
        (Known::Int(number), Some((to, width))) => scope.set(to, Known::Int(width.truncate(number))),
        (pointer, Some((to, _))) => scope.set(to, pointer),
        (_, None) => {}
    }
    frame.pc.0 += 1;
    Some(())
}

/// What the instructions of one frame work on.
struct Scope<'s> {
    registers: &'s mut [Value],
    locals: &'s IdVec<LocalId, Option<ObjectId>>,
    memory: &'s mut Memory,
    may_pack: bool,
}

impl<'s> Scope<'s> {
    #[inline(always)]
    fn new(frame: &'s mut Frame, memory: &'s mut Memory, may_pack: bool) -> Self {
        Self { registers: frame.registers.iter_mut().into_slice(), locals: &frame.locals, memory, may_pack }
    }

    /// Any instruction that stays in its frame. Returns where to go on.
    #[inline(always)]
    fn execute(&mut self, op: &Decoded, pc: Pc) -> Option<Pc> {
        match *op {
            Decoded::Copy { to, ref value } => self.set(to, self.fetch(value)?),
            Decoded::Forget { register } => self.registers[register.index()] = Value::Uninit,
            Decoded::Offset { to, subtracts, ref operands } => self.set(to, self.offset(subtracts, operands)?),
            Decoded::Binary { to, op, ref operands } => {
                let (left, right) = (self.number(&operands.left)?, self.number(&operands.right)?);
                self.set(to, Known::Int(binary(op, left, right, operands.width)?));
            }
            Decoded::Compare { to, relation, ref operands } => {
                self.set(to, Known::Int(self.holds(relation, operands)?.into()));
            }
            Decoded::Resize { to, ref value, from, width, signed } => {
                let value = self.number(value)?;
                self.set(to, Known::Int(width.truncate(if signed { from.signed(value) as u64 } else { value })));
            }
            Decoded::Float { to, op, ref operands, width } => {
                let (left, right) = (self.number(&operands.left)?.into(), self.number(&operands.right)?.into());
                let result = float::evaluate(op, left, Some(right), operands.width.bits(), width.bits())?;
                self.set(to, Known::Int(width.truncate(result as u64)));
            }
            Decoded::Load { to, ref base, offset, bytes, is_whole } => {
                match self.memory.load(self.fetch(base)?, offset, bytes)? {
                    value @ Known::Int(_) => self.set(to, value),
                    value => self.set(to, is_whole.then_some(value)?),
                }
            }
            Decoded::Store { ref base, offset, ref value, width, is_whole } => {
                let value = match self.fetch(value)? {
                    Known::Int(number) => Known::Int(width.truncate(number)),
                    other => is_whole.then_some(other)?,
                };
                self.memory.store(self.fetch(base)?, offset, width.bits() / 8, value, self.may_pack)?;
            }
            Decoded::Classify { ref pointer, layout } => {
                if let Known::Pointer(object, 0) = self.fetch(pointer)?
                    && self.memory.get(object).is_some_and(|object| object.layout.is_none() && object.is_alive())
                {
                    self.memory[object].layout = Some(layout);
                }
            }
            Decoded::Jump { target } => return Some(target),
            Decoded::Branch { relation, ref operands, then, otherwise } => {
                // As a select, this would make the next dispatch wait for the comparison.
                if self.holds(relation, operands)? {
                    return Some(black_box(then));
                }
                return Some(otherwise);
            }
            Decoded::Unseen
            | Decoded::General
            | Decoded::Call { .. }
            | Decoded::Library { .. }
            | Decoded::Return { .. } => return None,
        }
        Some(Pc(pc.0 + 1))
    }

    #[inline(always)]
    fn set(&mut self, register: Register, value: Known) {
        value.put(&mut self.registers[register.index()]);
    }

    #[inline(always)]
    fn fetch(&self, source: &Source) -> Option<Known> {
        match (self.registers.get(source.register.index()), &source.otherwise) {
            (Some(value), _) | (None, Fixed::Value(value)) => Known::of(value),
            (None, &Fixed::Local(local)) => self.locals[local]
                .filter(|&object| self.memory[object].is_alive())
                .map(|object| Known::Pointer(object, 0)),
        }
    }

    #[inline(always)]
    fn number(&self, source: &Source) -> Option<u64> {
        match (self.registers.get(source.register.index()), &source.otherwise) {
            (Some(&Value::Int(number)), _) | (None, &Fixed::Value(Value::Int(number))) => Some(number),
            _ => None,
        }
    }

    #[inline(always)]
    fn offset(&self, subtracts: bool, Operands { left, right, width }: &Operands) -> Option<Known> {
        let signed = |number: u64| if subtracts { number.wrapping_neg() } else { number };
        let (object, offset, number) = match (self.fetch(left)?, self.fetch(right)?) {
            (Known::Int(left), Known::Int(right)) => {
                return Some(Known::Int(width.truncate(left.wrapping_add(signed(right)))));
            }
            (Known::Pointer(object, offset), Known::Int(number)) => (object, offset, signed(number)),
            (Known::Int(number), Known::Pointer(object, offset)) if !subtracts => (object, offset, number),
            (Known::Pointer(object, offset), Known::Pointer(other, less)) if subtracts && object == other => {
                return Some(Known::Int(width.truncate(offset.wrapping_sub(less) as u64)));
            }
            _ => return None,
        };
        let offset = offset.wrapping_add(width.signed(number));
        self.memory.spans(object, offset).then_some(Known::Pointer(object, offset))
    }

    #[inline(always)]
    fn holds(&self, relation: Relation, Operands { left, right, width }: &Operands) -> Option<bool> {
        let (left, right) = match (self.fetch(left)?, self.fetch(right)?) {
            (Known::Int(left), Known::Int(right)) => (left, right),
            (left, right) => stand_ins(relation, left, right, self.memory)?,
        };
        Some(match relation {
            Relation::Equal => left == right,
            Relation::NotEqual => left != right,
            Relation::SignedLess => width.signed(left) < width.signed(right),
            Relation::SignedLessOrEqual => width.signed(left) <= width.signed(right),
            Relation::UnsignedLess => left < right,
            Relation::UnsignedLessOrEqual => left <= right,
        })
    }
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

/// Numbers that compare as two addresses do, wherever their objects lie.
#[inline(always)]
fn stand_ins(relation: Relation, left: Known, right: Known, memory: &Memory) -> Option<(u64, u64)> {
    let is_equality = matches!(relation, Relation::Equal | Relation::NotEqual);
    match (left, right) {
        (Known::Pointer(object, offset), Known::Int(0)) | (Known::Int(0), Known::Pointer(object, offset)) => {
            (is_equality && (offset == 0 || memory.spans(object, offset))).then_some((0, 1))
        }
        (Known::Pointer(a, left), Known::Pointer(b, right)) if a == b => {
            let is_unsigned = !matches!(relation, Relation::SignedLess | Relation::SignedLessOrEqual);
            (is_unsigned && memory.spans(a, left) && memory.spans(a, right)).then_some((left as u64, right as u64))
        }
        (Known::Pointer(a, left), Known::Pointer(b, right)) => {
            // The end of one object may be the start of another.
            let is_inside = |object, offset: i64| offset >= 0 && memory.spans(object, offset.wrapping_add(1));
            (is_equality && is_inside(a, left) && is_inside(b, right)).then_some((0, 1))
        }
        _ => None,
    }
}
