//! Running decoded instructions. Whatever gives `None` here has changed nothing, and is left to the general interpreter.

use std::rc::Rc;

use super::decode::{Decoded, Source, Width};
use super::library::Shortcut;
use super::scope::Scope;
use super::{FastPath, Routine};
use crate::id::Id;
use crate::ir::{Bits, LocalId, Pc, Register};
use crate::semantics::contents::Known;
use crate::semantics::usage::Use;
use crate::semantics::{Frame, Machine, Object, State, Value};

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
            let (pc, may_pack) = (frame.pc, state.clock >= CLOCK_FOR_PACKING);
            let (pc, fuel) = Scope::new(frame, &mut state.memory, may_pack).run(code, pc, end - state.clock);
            frame.pc = pc;
            state.clock = end - fuel;
            let (depth, stop) = (state.frames.len(), code.get(pc.index()).filter(|_| fuel > 0));
            match stop? {
                Decoded::Call { callee, arguments, .. } if depth < machine.options.max_frames => {
                    self.call(state, callee, arguments)?
                }
                &Decoded::Library { to, shortcut, ref arguments } => {
                    call_library(machine, state, to, shortcut, arguments)?
                }
                &Decoded::Enter { local, ref newborn } => renew(state, local, Some(newborn))?,
                &Decoded::Leave { local } => renew(state, local, None)?,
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

/// Ends a local's lifetime, and begins another if there is a newborn.
fn renew(state: &mut State, local: LocalId, newborn: Option<&Object>) -> Option<()> {
    let frame = Rc::make_mut(state.frames.last_mut()?);
    if let Some(old) = frame.locals[local] {
        // Its pointers may go on keeping blocks reachable.
        if newborn.is_none() && state.memory[old].contents.variable_fields().next().is_some() {
            return None;
        }
        state.memory.kill(old, state.clock);
    }
    frame.locals[local] = newborn.map(|newborn| state.memory.add(Object { born: state.clock, ..newborn.clone() }));
    frame.pc.0 += 1;
    Some(())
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
    let sign_suffices = || machine.uses.get(&site).is_some_and(|&usage| usage <= Use::Sign);
    match (shortcut.call(scope.memory, arguments.get(..sources.len())?, state.clock, sign_suffices)?, to) {
        (Known::Int(number), Some((to, width))) => scope.set(to, Known::Int(width.truncate(number))),
        (pointer, Some((to, _))) => scope.set(to, pointer),
        (_, None) => {}
    }
    frame.pc.0 += 1;
    Some(())
}
