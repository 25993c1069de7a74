//! Replay: runs the program from its start on concrete inputs. It is the only maker of counterexamples.
//!
//! A run repeats exactly, so nothing is recorded on the way: to learn where a block was made or lost, replay runs
//! again up to that moment.

mod describe;
mod picture;
mod shorten;

use crate::ir::{Instruction, Program};
use crate::outcome::{BlockHistory, Counterexample, StackEntry};
use crate::semantics::{Action, Event, Machine, Mode, ObjectId, Options, Script, State, Value, Violation};
use crate::settings::Rules;
use crate::source::Location;

/// Leaks are looked for and garbage is collected after this many instructions, and some more for each object.
const STEPS_PER_AUDIT: u64 = 4096;

/// The first violation of the run that the script describes, or the same in a shorter run. `expected_steps` is when
/// the caller saw one; the run is given up some time after that.
pub fn confirm(
    program: &Program,
    rules: &Rules,
    script: Script,
    expected_steps: u64,
    draw: bool,
) -> Option<Counterexample> {
    let mut machine = Machine::new(program, rules, Options::new(Mode::Concrete(script)));
    let start = machine.start();
    let mut replay = Replay { machine, start };
    let run = replay.first_violation(expected_steps + STEPS_PER_AUDIT)?;
    let (violation, state) = replay.shorten(run);
    replay.counterexample(violation, &state, draw)
}

struct Replay<'p> {
    machine: Machine<'p>,
    start: State,
}

impl<'p> Replay<'p> {
    /// For a leak, the state is the first in which the block is lost.
    fn first_violation(&mut self, horizon: u64) -> Option<(Violation, State)> {
        let mut clean = self.start.clone();
        while clean.clock <= horizon {
            let mut state = clean.clone();
            let event = self.machine.run(&mut state, stride(&clean));
            match self.machine.audit(&mut state, event) {
                Event::Paused | Event::StatementEnd => self.machine.collect_garbage(&mut state),
                Event::Violation(leak) if leak.action == Action::Lose => return Some(self.bisect(clean, leak, state)),
                Event::Violation(violation) => return Some((violation, state)),
                _ => return None,
            }
            clean = state;
        }
        None
    }

    fn bisect(&mut self, mut clean: State, mut leak: Violation, mut leaking: State) -> (Violation, State) {
        while clean.clock + 1 < leaking.clock {
            let mut middle = clean.clone();
            self.run_until(&mut middle, clean.clock.midpoint(leaking.clock));
            match self.machine.find_leak(&mut middle) {
                Some(Event::Violation(earlier)) => (leak, leaking) = (earlier, middle),
                _ => clean = middle,
            }
        }
        (leak, leaking)
    }

    /// Goes to a moment that the run is known to reach.
    fn run_until(&mut self, state: &mut State, clock: u64) {
        while state.clock < clock {
            let (before, stride) = (state.clock, stride(state));
            let event = self.machine.run(state, stride.min(clock - before));
            assert!(matches!(event, Event::Paused | Event::StatementEnd), "a replay repeats exactly");
            if state.clock - before == stride {
                self.machine.collect_garbage(state);
            }
        }
    }

    fn state_at(&mut self, clock: u64) -> State {
        let mut state = self.start.clone();
        self.run_until(&mut state, clock);
        if state.frames.is_empty() {
            // The instruction of this moment is the first of an exit handler.
            self.machine.run(&mut state, 1);
        }
        state
    }

    fn instruction_at(&mut self, clock: u64) -> Option<&'p Instruction> {
        users_instruction(self.machine.program, &self.state_at(clock))
    }

    fn counterexample(&mut self, violation: Violation, state: &State, draw: bool) -> Option<Counterexample> {
        let program = self.machine.program;
        let is_past = violation.action == Action::Lose || state.frames.is_empty();
        let culprit = if is_past { &self.state_at(state.clock - 1) } else { state };
        let instruction = users_instruction(program, culprit)?;
        let stack = culprit.frames.iter().rev();
        let block = violation.pointer.object();
        let description = describe::violation(program, state, violation);
        let title = format!("{}: {description}", violation.kind.name());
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
            picture: draw.then(|| picture::draw(program, state, block, title, instruction.location)),
        })
    }

    fn block_history(&mut self, state: &State, id: ObjectId) -> Option<BlockHistory> {
        let object = &state.memory[id];
        let Value::Int(size) = object.size else { return None };
        let (variable, created) = match id.as_global(self.machine.program) {
            Some(global) => (global.name.clone(), global.location),
            None => self.origin(object.born)?,
        };
        let ended = object.died.and_then(|died| self.instruction_at(died)).map(|instruction| instruction.location);
        Some(BlockHistory { variable, size, created, ended })
    }

    /// The name, if it is a local, and the place of the object that was created at a moment.
    fn origin(&mut self, born: u64) -> Option<(Option<String>, Location)> {
        let program = self.machine.program;
        let mut state = self.state_at(born);
        let (depth, location) = (state.frames.len(), state.instruction(program)?.location);
        self.machine.run(&mut state, 1);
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
    let is_on_disk = |instruction: &&Instruction| {
        let name = program.sources[instruction.location.file].path.to_string_lossy();
        !(name.starts_with('<') && name.ends_with('>'))
    };
    let pending = state.frames.iter().rev().map(|frame| frame.instruction(program));
    pending.clone().find(is_on_disk).or_else(|| pending.clone().next())
}

fn stride(state: &State) -> u64 {
    STEPS_PER_AUDIT + 16 * (state.memory.count() + state.frames.len()) as u64
}
