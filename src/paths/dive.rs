//! Dives: single paths, chosen by seeded chance, that reach depths to which a breadth-first search never gets.
//!
//! A dive gives each forking instruction its own bias, so that it keeps to some loops and some kinds of element for
//! many turns. Then it tosses fair coins, which soon leave the loops and run the code that uses what was built.

use super::explorer::{Explorer, Path, Stop};
use super::frontier::Frontier;
use crate::ir::Op;
use crate::outcome::Counterexample;
use crate::semantics::Digest;
use crate::solver::{Feasibility, TermId};

/// How often in 64 a fork goes to the earlier code, which in a loop's test is its body.
const BIASES: [u64; 8] = [64, 64, 62, 56, 32, 32, 8, 0];

/// A dive is abandoned when it has done this much work for each fork that it may bias.
const WORK_PER_FORK: u64 = 4096;

pub struct Diver {
    start: Path,
    dives: u64,
    current: Option<Dive>,
}

struct Dive {
    path: Path,
    seed: u64,
    forks: u64,
    biased_forks: u64,
    work_left: u64,
}

fn random(words: &[u64]) -> u64 {
    words.iter().fold(&mut Digest::default(), |digest, &word| digest.add(word)).value() as u64
}

impl Diver {
    pub fn new(start: Path) -> Self {
        Self { start, dives: 0, current: None }
    }

    /// Takes the current dive a little further.
    pub fn step(&mut self, explorer: &mut Explorer, frontier: &Frontier) -> Option<Box<Counterexample>> {
        let mut dive = self.current.take().unwrap_or_else(|| self.next_dive(frontier));
        let before = explorer.work();
        let mut stop = explorer.proceed(&mut dive.path);
        let fork = if let Stop::Fork(condition) = stop { Some(condition) } else { None };
        let can_go_on = matches!(stop, Stop::Paused | Stop::Fork(_));
        if can_go_on && dive.path.is_due_for_checkpoint() && explorer.checkpoint(&mut dive.path, fork).may_leak {
            stop = explorer.look_for_leak(&mut dive.path).unwrap_or(stop);
        }
        let goes_on = match stop {
            Stop::Paused => true,
            Stop::Fork(condition) => dive.choose(explorer, condition),
            Stop::TooHard | Stop::Ended => false,
            Stop::Violated(counterexample) => return Some(counterexample),
        };
        dive.work_left = dive.work_left.saturating_sub(explorer.work() - before);
        self.current = (goes_on && dive.work_left > 0).then_some(dive);
        None
    }

    /// Dives that are twice as long come half as often. Every other one starts where the search has got to.
    fn next_dive(&mut self, frontier: &Frontier) -> Dive {
        self.dives += 1;
        let seed = random(&[self.dives]);
        let scale = 16 << self.dives.trailing_zeros();
        let biased_forks = scale + random(&[seed, 0]) % scale;
        let reached = frontier.peek(random(&[seed, 1]) as usize).filter(|_| seed.is_multiple_of(2));
        let path = reached.unwrap_or(&self.start).clone();
        Dive { path, seed, forks: 0, biased_forks, work_left: biased_forks * WORK_PER_FORK }
    }
}

impl Dive {
    /// Takes one side of a fork. Returns false if neither is known to be possible.
    fn choose(&mut self, explorer: &mut Explorer, condition: TermId) -> bool {
        self.forks += 1;
        let mut preferred = self.toss(explorer);
        let before = self.path.state.constraints.clone();
        for _ in 0..2 {
            if explorer.assume(&mut self.path, condition, preferred)
                && explorer.check(&mut self.path) == Feasibility::Feasible
            {
                return true;
            }
            self.path.state.constraints = before.clone();
            preferred = !preferred;
        }
        false
    }

    fn toss(&self, explorer: &Explorer) -> bool {
        let chance = random(&[self.seed, 2, self.forks]) % 64;
        let Some(frame) = self.path.state.frames.last().filter(|_| self.forks <= self.biased_forks) else {
            return chance < 32;
        };
        let site = random(&[self.seed, frame.function.0.into(), frame.pc.0.into(), 3]);
        let is_reversed = matches!(frame.instruction(explorer.machine.program).op, Op::Branch { then, otherwise, .. } if otherwise < then);
        (chance < BIASES[site as usize % BIASES.len()]) != is_reversed
    }
}
