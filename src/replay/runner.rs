//! Runs on concrete inputs, at the fast path's speed and in bounded memory.

use crate::alarm::Alarm;
use crate::ir::Program;
use crate::semantics::{Event, FastPath, Machine, Mode, Options, Script, State};
use crate::settings::Rules;

/// After this many instructions, it is seen whether garbage has piled up.
const STEPS_PER_LOOK: u64 = 4096;

pub struct Runner<'p> {
    pub machine: Machine<'p>,
    fast: FastPath,
}

impl<'p> Runner<'p> {
    pub fn new(program: &'p Program, rules: &'p Rules, script: Script, alarm: &Alarm) -> Self {
        let mut machine = Machine::new(program, rules, Options::new(Mode::Concrete(script)));
        machine.alarm = alarm.clone();
        Self { machine, fast: FastPath::new(program) }
    }

    /// All that has been run, in instructions of the general interpreter.
    pub fn work(&self) -> u64 {
        self.fast.work()
    }

    /// Runs until an event, or else pauses at a moment. `None` if the alarm rings first.
    pub fn advance(&mut self, state: &mut State, moment: u64) -> Option<Event> {
        let mut objects = state.memory.count();
        while state.clock < moment {
            match self.fast.run(&mut self.machine, state, STEPS_PER_LOOK.min(moment - state.clock)) {
                Event::Paused | Event::Obstacle(_) if self.machine.alarm.has_rung() => return None,
                Event::Paused => {}
                event => return Some(event),
            }
            if state.memory.count() > 2 * objects + 64 {
                self.machine.collect_garbage(state);
                objects = state.memory.count();
            }
        }
        Some(Event::Paused)
    }

    /// As [`Self::advance`], and then looks for a lost block. Pauses early at the end of a statement that may lose one.
    pub fn advance_and_audit(&mut self, state: &mut State, moment: u64) -> Option<Event> {
        let event = self.advance(state, moment)?;
        Some(match self.machine.audit(state, event) {
            Event::Paused | Event::StatementEnd => {
                self.machine.collect_garbage(state);
                Event::Paused
            }
            event => event,
        })
    }
}

/// When to look for lost blocks next, so that looking takes a small part of a run's time.
pub fn next_audit(state: &State) -> u64 {
    let size = (state.memory.count() + state.frames.len()) as u64;
    state.clock + (STEPS_PER_LOOK + 64 * size).max(state.clock / 16)
}
