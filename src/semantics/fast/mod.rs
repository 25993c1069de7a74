//! The fast path: pre-decoded instructions for the common cases of known numbers and of pointers within their objects.
//!
//! It works on the same [`State`] as the general interpreter, and leaves that one every instruction that is in any way
//! special, before touching anything. So it reports no event and draws no input. An instruction is
//! decoded only after the general interpreter has completed it once, and has noted what engines want to know of that.

mod access;
mod decode;
mod library;
mod lockstep;
mod scope;
mod stretch;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::rc::Rc;

use self::decode::Decoded;
pub use self::lockstep::Lockstep;
use super::event::Event;
use super::machine::{Machine, Mode};
use super::state::{Frame, State};
use crate::id::{Id, IdVec};
use crate::ir::{Bits, FunctionId, Pc, Program, Register};

/// The general interpreter takes about this many times as long for an instruction.
const SPEED_UP: u64 = 8;

/// So many of [`Machine::tests`] take as long as an instruction.
const TESTS_PER_STEP: u64 = 2;

/// One instruction can take long if it calls the library, so the alarm is checked after this many.
const STEPS_PER_ALARM_CHECK: u64 = 32;

/// Serves one [`Machine`].
pub struct FastPath {
    routines: IdVec<FunctionId, Routine>,
    fast_steps: u64,
    general_steps: u64,
    tests: u64,
}

#[derive(Default)]
struct Routine {
    /// Empty until the function has run.
    code: Vec<Decoded>,
    /// The frame in which it starts. `None` until it has run, and if it is variadic.
    blank: Option<Rc<Frame>>,
    parameters: Vec<(Register, Bits)>,
    /// Frames that have returned, to be used again.
    spare: RefCell<Vec<Rc<Frame>>>,
}

impl FastPath {
    pub fn new(program: &Program) -> Self {
        Self {
            routines: program.functions.iter().map(|_| Routine::default()).collect(),
            fast_steps: 0,
            general_steps: 0,
            tests: 0,
        }
    }

    /// All that has been run, in instructions of the general interpreter.
    pub fn work(&self) -> u64 {
        self.general_steps + self.tests / TESTS_PER_STEP + self.fast_steps / SPEED_UP
    }

    /// The same as [`Machine::run`], but pauses early once the machine's alarm has rung.
    pub fn run(&mut self, machine: &mut Machine, state: &mut State, fuel: u64) -> Event {
        let (end, options) = (state.clock.saturating_add(fuel), &machine.options);
        let is_watched = machine.gauges.is_some()
            || machine.coarseness.is_on
            || options.record_branches
            || matches!(options.mode, Mode::Approximate);
        while state.clock < end {
            if !is_watched && !state.extras.strayed && state.choices.is_empty() {
                let before = state.clock;
                self.stretch(machine, state, end);
                self.fast_steps += state.clock - before;
                if state.clock == end {
                    break;
                }
            }
            let (before, site) = (state.clock, state.frames.last().map(|frame| (frame.function, frame.pc)));
            let (tests, event) = (machine.tests, machine.run(state, 1));
            self.general_steps += 1;
            self.tests += machine.tests - tests;
            match (event, site) {
                (Event::Paused, Some((function, pc))) if state.clock > before => self.learn(machine, function, pc),
                (event, _) => return event,
            }
            if self.general_steps.is_multiple_of(STEPS_PER_ALARM_CHECK) && machine.alarm.has_rung() {
                break;
            }
        }
        Event::Paused
    }

    fn learn(&mut self, machine: &Machine, function: FunctionId, pc: Pc) {
        let (program, routine) = (machine.program, &mut self.routines[function]);
        if routine.code.is_empty() {
            let body = program.body(function);
            routine.code.resize_with(body.code.len(), || Decoded::Unseen);
            let parameters = body.parameters.iter().map(|&parameter| (parameter, body.registers[parameter].bits));
            routine.parameters = parameters.collect();
            let is_plain = !body.variadic && !machine.library.diversions.contains_key(&function);
            routine.blank = is_plain.then(|| Rc::new(Frame::new(function, body)));
        }
        if let unseen @ Decoded::Unseen = &mut routine.code[pc.index()] {
            *unseen = decode::instruction(machine, program.body(function), pc).unwrap_or(Decoded::General);
        }
    }
}
