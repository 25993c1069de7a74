//! The inputs of a random run. Each place that draws inputs keeps to one habit throughout the run, since a loop goes
//! on only while its condition keeps holding, and a table gets repeated keys only if they come from a small set.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::chance::random;
use crate::ir::{Op, Operand, Program};
use crate::outcome::{Input, InputSource, Reading, StreamPart};
use crate::semantics::Oracle;
use crate::solver::word;

/// No guess is larger, so that a block or a loop of that size is one that a real run can have.
const MAX_MAGNITUDE: i64 = 1 << 24;

#[derive(Debug)]
pub struct Guesses {
    pub seed: u64,
    /// How many instructions the run may take.
    pub steps: u64,
    /// From [`telling_numbers`].
    pub numbers: Rc<[i64]>,
}

impl Oracle for Guesses {
    fn answer(&self, input: &Input, index: usize) -> u128 {
        let habit =
            random(&[self.seed, input.location.line.into(), input.location.column.into(), input.caller.0.into()]);
        let chance = random(&[self.seed, index as u64]);
        let number = match input.source {
            InputSource::AllocationFails(_) | InputSource::Stream(_, StreamPart::Failure) => {
                i64::from(habit.is_multiple_of(4) && chance.is_multiple_of(64))
            }
            InputSource::Uninitialised if !self.seed.is_multiple_of(4) => 0,
            InputSource::Nondet(_)
            | InputSource::NondetByte(_)
            | InputSource::Library(_)
            | InputSource::Stream(..)
            | InputSource::Argument
            | InputSource::ArgumentSize { .. }
            | InputSource::Variables
            | InputSource::VariableSize { .. }
            | InputSource::Character { .. }
            | InputSource::Uninitialised => self.number(habit, chance, index as i64),
            _ => 0,
        };
        match (input.reading, input.bits) {
            (Reading::Float, 32) => (number as f32).to_bits().into(),
            (Reading::Float, _) => (number as f64).to_bits().into(),
            (Reading::Unsigned, _) => u128::from(number.unsigned_abs()) & word::mask(input.bits),
            (Reading::Signed, _) => number as u128 & word::mask(input.bits),
        }
    }
}

impl Guesses {
    fn number(&self, habit: u64, chance: u64, index: i64) -> i64 {
        let (kind, taste) = (habit % 16, habit >> 8);
        let telling = |choice: u64| self.numbers[choice as usize % self.numbers.len()];
        let below = |bits: u64| (chance >> 16) as i64 % (1 << bits);
        // About as many laps as the run has room for.
        let scale = u64::from(self.steps.ilog2()) - 2;
        match kind {
            0 => 0,
            1..=3 => 1,
            4..=6 => i64::from(!chance.is_multiple_of(2 << (taste % scale))),
            7 => telling(taste),
            8 => telling(chance),
            9 => (1 << (scale - taste % 4)).min(MAX_MAGNITUDE),
            10 => index % MAX_MAGNITUDE,
            11 => MAX_MAGNITUDE - index % MAX_MAGNITUDE,
            12 | 13 => below(1 + taste % 7),
            14 => 1 + below(2 + taste % 14),
            _ => below(9) - 256,
        }
    }
}

/// The numbers that the program compares with, the sizes of its arrays, and their neighbours.
pub fn telling_numbers(program: &Program) -> Vec<i64> {
    let mut numbers = BTreeSet::from([1]);
    let bodies = program.functions.iter().filter_map(|function| function.body.as_ref());
    for instruction in bodies.flat_map(|body| body.code.iter()) {
        let (Op::Branch { test, .. } | Op::Compare { test, .. }) = instruction.op else { continue };
        for operand in [test.left, test.right] {
            if let Operand::Constant(constant) = operand {
                numbers.extend(i64::try_from(word::to_signed(constant, test.bits)));
            }
        }
    }
    numbers.extend(
        program.layouts.iter().filter(|layout| !layout.is_record).filter_map(|layout| i64::try_from(layout.size).ok()),
    );
    let modest = numbers.into_iter().filter(|number| (-MAX_MAGNITUDE..MAX_MAGNITUDE).contains(number));
    modest.flat_map(|number| number - 1..=number + 1).collect::<BTreeSet<_>>().into_iter().collect()
}
