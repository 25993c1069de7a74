//! Replay: runs the program from its start on concrete inputs. It is the only maker of counterexamples.
//!
//! A run repeats exactly, so little is recorded on the way: to learn where a block was made or lost, replay runs
//! again up to that moment, from the latest snapshot before it.

mod describe;
mod picture;
mod runner;
mod shorten;
mod steps;

pub use self::describe::violation as describe_violation;
pub use self::runner::{Runner, next_audit};
use crate::alarm::Alarm;
use crate::ir::{Instruction, Program};
use crate::outcome::{BlockHistory, Counterexample, StackEntry};
use crate::semantics::{Action, Event, Machine, ObjectId, Script, State, Value, Violation};
use crate::settings::Rules;
use crate::source::Location;

/// A run is given up this many instructions after the violation was expected.
const SPARE_STEPS: u64 = 4096;

/// The first violation of the run that the script describes, or the same in a shorter run. `expected_steps` is when
/// the caller saw one. Also returns the work done, in instructions of the general interpreter.
pub fn confirm(
    program: &Program,
    rules: &Rules,
    script: Script,
    expected_steps: u64,
    draw: bool,
    alarm: &Alarm,
) -> (Option<Counterexample>, u64) {
    let mut replay = Replay { runner: Runner::new(program, rules, script, alarm), snapshots: Vec::new() };
    let counterexample = replay.first_violation(expected_steps + SPARE_STEPS).and_then(|run| {
        let (violation, state) = replay.shorten(run);
        replay.counterexample(violation, &state, draw)
    });
    (counterexample, replay.runner.work())
}

/// Whatever gives `None` here may do so because the alarm has rung.
struct Replay<'p> {
    runner: Runner<'p>,
    /// The run's start, and its last few states in which nothing was lost, in order.
    snapshots: Vec<State>,
}

impl<'p> Replay<'p> {
    /// For a leak, the state is the first in which the block is lost.
    fn first_violation(&mut self, horizon: u64) -> Option<(Violation, State)> {
        const MAX_SNAPSHOTS: usize = 3;
        let mut state = self.runner.machine.start();
        self.snapshots.clear();
        while state.clock < horizon {
            if self.snapshots.len() == MAX_SNAPSHOTS {
                self.snapshots.remove(1);
            }
            self.snapshots.push(state.clone());
            let moment = next_audit(&state).min(horizon);
            match self.runner.advance_and_audit(&mut state, moment)? {
                Event::Paused => {}
                Event::Violation(leak) if leak.action == Action::Lose => return self.bisect(leak, state),
                Event::Violation(violation) => return Some((violation, state)),
                _ => return None,
            }
        }
        None
    }

    fn bisect(&mut self, mut leak: Violation, mut leaking: State) -> Option<(Violation, State)> {
        let mut clean = self.snapshots.last()?.clone();
        while clean.clock + 1 < leaking.clock {
            let mut middle = clean.clone();
            self.run_until(&mut middle, clean.clock.midpoint(leaking.clock))?;
            match self.runner.machine.find_leak(&mut middle) {
                Some(Event::Violation(earlier)) => (leak, leaking) = (earlier, middle),
                _ => clean = middle,
            }
        }
        self.snapshots.push(clean);
        Some((leak, leaking))
    }

    /// Goes to a moment that the run is known to reach.
    fn run_until(&mut self, state: &mut State, moment: u64) -> Option<()> {
        while state.clock < moment {
            let event = self.runner.advance(state, moment)?;
            assert!(matches!(event, Event::Paused | Event::StatementEnd), "a replay repeats exactly");
        }
        Some(())
    }

    fn state_at(&mut self, moment: u64) -> Option<State> {
        let earlier = self.snapshots.partition_point(|snapshot| snapshot.clock <= moment);
        let mut state = self.snapshots[earlier.saturating_sub(1)].clone();
        self.run_until(&mut state, moment)?;
        if state.frames.is_empty() {
            // The instruction of this moment is the first of an exit handler.
            self.runner.machine.run(&mut state, 1);
        }
        Some(state)
    }

    fn counterexample(&mut self, violation: Violation, state: &State, draw: bool) -> Option<Counterexample> {
        let program = self.runner.machine.program;
        let is_past = violation.action == Action::Lose || state.frames.is_empty();
        let culprit = if is_past { &self.state_at(state.clock - 1)? } else { state };
        let instruction = users_instruction(program, culprit)?;
        let stack = culprit.frames.iter().rev();
        let block = violation.pointer.object();
        let lost = block.filter(|_| violation.action == Action::Lose);
        let stray_offset = lost.and_then(|block| stray_offset(&self.runner.machine, state, block));
        let description = describe::violation(program, state, violation, stray_offset);
        let title = format!("{}: {description}", violation.kind.name());
        let (steps, omits_steps) = self.steps_before(culprit.clock)?;
        Some(Counterexample {
            kind: violation.kind,
            description,
            location: instruction.location,
            statement: instruction.statement,
            block: block.and_then(|block| self.block_history(state, block)),
            stack: stack
                .map(|frame| StackEntry { function: frame.function, location: frame.instruction(program).location })
                .collect(),
            inputs: state.history.inputs(),
            steps,
            omits_steps,
            stray_offset,
            picture: draw.then(|| picture::draw(program, state, block, title, instruction.location)),
        })
    }

    fn block_history(&mut self, state: &State, id: ObjectId) -> Option<BlockHistory> {
        let (program, object) = (self.runner.machine.program, &state.memory[id]);
        let Value::Int(size) = object.size else { return None };
        let (variable, created) = match id.as_global(program) {
            Some(global) => (global.name.clone(), global.location),
            None => self.origin(object.born)?,
        };
        let ended = object.died.and_then(|died| Some(users_instruction(program, &self.state_at(died)?)?.location));
        Some(BlockHistory { variable, size, created, ended })
    }

    /// The name, if it is a local, and the place of the object that was created at a moment.
    fn origin(&mut self, born: u64) -> Option<(Option<String>, Location)> {
        let program = self.runner.machine.program;
        let mut state = self.state_at(born)?;
        let (depth, location) = (state.frames.len(), users_instruction(program, &state)?.location);
        self.runner.machine.run(&mut state, 1);
        let is_new = |object: &Option<ObjectId>| object.is_some_and(|object| state.memory[object].born == born);
        let local = state.frames.get(depth - 1).and_then(|frame| {
            let (local, _) = frame.locals.enumerate().find(|(_, object)| is_new(object))?;
            Some(&program.body(frame.function).locals[local])
        });
        Some(local.map_or((None, location), |local| (local.name.clone(), local.location)))
    }
}

/// The current instruction, or the call that leads to it if it is in Weald's own C library or headers.
fn users_instruction<'p>(program: &'p Program, state: &State) -> Option<&'p Instruction> {
    let pending = state.frames.iter().rev().map(|frame| frame.instruction(program));
    pending.clone().find(|instruction| is_users(program, instruction)).or_else(|| pending.clone().next())
}

fn is_users(program: &Program, instruction: &Instruction) -> bool {
    let name = program.sources[instruction.location.file].path.as_os_str().as_encoded_bytes();
    !(name.starts_with(b"<") && name.ends_with(b">"))
}

/// The offset of a pointer that the program still holds, and that has moved out of a lost block.
fn stray_offset(machine: &Machine, state: &State, block: ObjectId) -> Option<i64> {
    let Value::Int(size) = state.memory[block].size else { return None };
    let in_registers = state.frames.iter().enumerate().flat_map(|(index, frame)| {
        let held = frame.registers.enumerate().filter(|(_, value)| value.object() == Some(block));
        held.filter(move |&(register, _)| machine.keeps_reachable(state, index, register)).map(|(_, value)| *value)
    });
    let others = state.memory.iter().filter(|&(id, _)| id != block);
    let in_memory = others.flat_map(|(_, object)| object.contents.variable_fields().map(|field| field.value));
    in_registers.chain(in_memory).find_map(|value| match value {
        Value::Pointer { object, offset } if object == block && offset as u64 > size => Some(offset),
        _ => None,
    })
}
