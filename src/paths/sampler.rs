//! Random concrete runs, for bugs that need very many steps or inputs but no particular values.
//!
//! Such a run has no terms, constraints or forks, so it goes at the fast path's speed however many inputs it draws.

use std::rc::Rc;

use super::explorer::Explorer;
use super::guesses::{Guesses, telling_numbers};
use crate::outcome::{Counterexample, InputSource};
use crate::replay::{Runner, next_audit};
use crate::semantics::{Event, Mode, Script, State};

/// The instructions that a run of the first class may take after the first fork. Each class may take 8 times as many.
const SHORTEST_RUN: u64 = 1 << 13;
const CLASSES: usize = 5;

/// Each input is kept, in case the run finds a bug.
const MAX_INPUTS: usize = 1 << 20;

/// The cost of starting a run, besides its objects, and of looking at one object for leaks, in instructions.
const WORK_PER_RUN: u64 = 50;
const WORK_PER_OBJECT: u64 = 2;

pub struct Sampler<'p> {
    runner: Runner<'p>,
    numbers: Rc<[i64]>,
    first_fork: u64,
    runs: u64,
    /// All get the same work. A class exists once a run of the one before has been cut short.
    classes: Vec<Class>,
}

#[derive(Default)]
struct Class {
    work: u64,
    current: Option<(State, Script)>,
}

impl<'p> Sampler<'p> {
    pub fn new(explorer: &Explorer<'p>, first_fork: u64) -> Self {
        let (program, rules) = (explorer.machine.program, explorer.machine.rules);
        let runner = Runner::new(program, rules, Script::InOrder(Vec::new()), explorer.alarm());
        Self { runner, numbers: telling_numbers(program).into(), first_fork, runs: 0, classes: vec![Class::default()] }
    }

    /// Takes a run a little further.
    pub fn step(&mut self, explorer: &mut Explorer) -> Option<Box<Counterexample>> {
        let index = (0..self.classes.len()).min_by_key(|&index| self.classes[index].work)?;
        let (steps, before) = (SHORTEST_RUN << (3 * index), self.runner.work());
        let (state, script) =
            self.classes[index].current.take().map(|(state, script)| (Some(state), script)).unwrap_or_else(|| {
                self.runs += 1;
                (None, Script::Asked(Rc::new(Guesses { seed: self.runs, steps, numbers: self.numbers.clone() })))
            });
        self.runner.machine.options.mode = Mode::Concrete(script.clone());
        let mut state = state.unwrap_or_else(|| self.runner.machine.start());
        // Every run pays for the way to the first fork, so it may as well go on for a few times as long.
        let horizon = self.first_fork + steps.max(self.first_fork << (index + 1));
        let moment = next_audit(&state).min(horizon);
        let event = self.runner.advance_and_audit(&mut state, moment)?;
        let work = self.runner.work() - before + WORK_PER_RUN + WORK_PER_OBJECT * state.memory.count() as u64;
        self.classes[index].work += work;
        explorer.charge(work);
        match event {
            Event::Paused if state.history.input_count() > MAX_INPUTS => {}
            Event::Paused if state.clock < horizon => self.classes[index].current = Some((state, script)),
            Event::Paused if index + 1 == self.classes.len() && index + 1 < CLASSES => {
                self.classes.push(Class::default())
            }
            Event::Violation(_) => return confirm(explorer, &state),
            _ => {}
        }
        None
    }
}

/// Prefers a run that does not depend on what uninitialised memory holds, since no harness can arrange that.
fn confirm(explorer: &mut Explorer, state: &State) -> Option<Box<Counterexample>> {
    let inputs = state.history.inputs();
    let values = |keeps: bool| -> Vec<u128> {
        inputs
            .iter()
            .map(|input| if keeps || input.source != InputSource::Uninitialised { input.value } else { 0 })
            .collect()
    };
    let mut scripts = vec![values(false), values(true)];
    scripts.dedup();
    scripts.into_iter().find_map(|values| explorer.replay(Script::InOrder(values), state.clock))
}
