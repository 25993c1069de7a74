//! States of a few random runs, from which the forest engine guesses how a program links its cells.

use std::rc::Rc;

use super::guesses::{Guesses, telling_numbers};
use crate::alarm::Alarm;
use crate::ir::Program;
use crate::replay::Runner;
use crate::semantics::{Event, Mode, Script, State};
use crate::settings::Rules;

const RUNS: u64 = 64;
/// In instructions. A run is shown at the first loop head after each, where its structures are likely to be intact.
const MOMENTS: [u64; 3] = [1 << 9, 1 << 10, 1 << 11];
/// How long a loop head is waited for.
const PATIENCE: usize = 200;

/// Gives the work that it has taken.
pub fn show_specimens(program: &Program, rules: &Rules, alarm: &Alarm, mut show: impl FnMut(&State)) -> u64 {
    let mut runner = Runner::new(program, rules, Script::InOrder(Vec::new()), alarm);
    let numbers: Rc<[i64]> = telling_numbers(program).into();
    for seed in 0..RUNS {
        // Few steps make for small numbers, and for conditions that often change.
        let guesses = Guesses { seed, steps: MOMENTS[0], numbers: numbers.clone() };
        runner.machine.options.mode = Mode::Concrete(Script::Asked(Rc::new(guesses)));
        let mut state = runner.machine.start();
        for moment in MOMENTS {
            let mut is_running = matches!(runner.advance(&mut state, moment), Some(Event::Paused));
            for _ in 0..PATIENCE {
                let Some(frame) = state.frames.last().filter(|_| is_running) else { break };
                if runner.machine.flows.of(frame.function).is_loop_head(frame.pc) {
                    break;
                }
                let next = state.clock + 1;
                is_running = matches!(runner.advance(&mut state, next), Some(Event::Paused));
            }
            if !is_running {
                break;
            }
            show(&state);
        }
    }
    runner.work()
}
