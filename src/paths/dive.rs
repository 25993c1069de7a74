//! Dives: single paths, chosen by seeded chance, that reach depths to which a breadth-first search never gets.
//!
//! A fresh dive gives each forking instruction its own bias, so that it keeps to some loops and some kinds of element
//! for many turns. A bred one follows its choices. Then either tosses fair coins, which soon leave the loops and run
//! the code that uses what was built.

use super::Part;
use super::breeder::{Breeder, Choices};
use super::chance::random;
use super::explorer::{Explorer, Path, Stop};
use super::frontier::Frontier;
use crate::ir::Op;
use crate::outcome::Counterexample;
use crate::semantics::{Gauges, Goal};
use crate::solver::{Feasibility, TermId};

/// How often in 64 a fork goes to the earlier code, which in a loop's test is its body.
const BIASES: [u64; 8] = [64, 64, 62, 56, 32, 32, 8, 0];

/// A fresh dive is abandoned when it has done this much work for each fork that it may bias.
const WORK_PER_FORK: u64 = 4096;

/// Bred dives get this many times the work of fresh ones.
const BRED_SHARE: u64 = 2;

pub struct Diver {
    start: Path,
    fresh_dives: u64,
    fresh_work: u64,
    bred_work: u64,
    breeder: Breeder,
    current: Option<Dive>,
}

struct Dive {
    path: Path,
    seed: u64,
    forks: u64,
    biased_forks: u64,
    /// What it was bred for.
    goal: Option<Goal>,
    planned: Choices,
    taken: Choices,
    /// `None` if it did not begin at the first fork, and so cannot be repeated.
    gauges: Option<Gauges>,
    work: u64,
    most_work: u64,
}

impl Diver {
    pub fn new(start: Path) -> Self {
        Self { start, fresh_dives: 0, fresh_work: 0, bred_work: 0, breeder: Breeder::default(), current: None }
    }

    /// Takes the current dive a little further.
    pub fn step(&mut self, explorer: &mut Explorer, frontier: &Frontier, part: Part) -> Option<Box<Counterexample>> {
        let mut dive =
            self.current.take().or_else(|| self.bred_dive()).unwrap_or_else(|| self.fresh_dive(frontier, part));
        let before = explorer.work();
        explorer.machine.gauges = dive.gauges.take();
        let mut stop = explorer.proceed(&mut dive.path);
        dive.gauges = explorer.machine.gauges.take();
        let fork = if let Stop::Fork(condition) = stop { Some(condition) } else { None };
        let can_go_on = matches!(stop, Stop::Paused | Stop::Fork(_));
        if can_go_on
            && dive.path.is_due_for_checkpoint()
            && explorer.checkpoint(&mut dive.path, fork).is_some_and(|taken| taken.may_leak)
        {
            stop = explorer.look_for_leak(&mut dive.path).unwrap_or(stop);
        }
        let goes_on = match stop {
            Stop::Paused => true,
            Stop::Fork(condition) => dive.choose(explorer, condition),
            Stop::TooHard | Stop::Ended => false,
            Stop::Violated(counterexample) => return Some(counterexample),
        };
        dive.work += explorer.work() - before;
        if goes_on && dive.work < dive.most_work {
            self.current = Some(dive);
        } else {
            *if dive.goal.is_some() { &mut self.bred_work } else { &mut self.fresh_work } += dive.work;
            if let Some(gauges) = dive.gauges {
                self.breeder.judge(dive.goal, dive.taken, gauges, dive.work);
            }
        }
        None
    }

    /// Dives that are twice as long come half as often. Every other one starts where the search has got to.
    fn fresh_dive(&mut self, frontier: &Frontier, part: Part) -> Dive {
        self.fresh_dives += 1;
        let seed = random(&[self.fresh_dives]);
        let scale = 16 << self.fresh_dives.trailing_zeros();
        let biased_forks = scale + random(&[seed, 0]) % scale;
        let goes_on = part == Part::Breadth || part == Part::Whole && seed.is_multiple_of(2);
        let reached = frontier.peek(random(&[seed, 1]) as usize).filter(|_| goes_on);
        let dive = Dive::new(reached.unwrap_or(&self.start), seed, biased_forks * WORK_PER_FORK);
        Dive { biased_forks, gauges: dive.gauges.filter(|_| reached.is_none()), ..dive }
    }

    fn bred_dive(&mut self) -> Option<Dive> {
        let offspring = (self.bred_work < BRED_SHARE * self.fresh_work).then(|| self.breeder.breed())??;
        let dive = Dive::new(&self.start, random(&[self.bred_work, 4]), 3 * offspring.parent_work + 4 * WORK_PER_FORK);
        Some(Dive { goal: Some(offspring.goal), planned: offspring.choices, ..dive })
    }
}

impl Dive {
    fn new(path: &Path, seed: u64, most_work: u64) -> Self {
        let (planned, taken, gauges) = (Choices::new(), Choices::new(), Some(Gauges::default()));
        Self {
            path: path.clone(),
            seed,
            forks: 0,
            biased_forks: 0,
            goal: None,
            planned,
            taken,
            gauges,
            work: 0,
            most_work,
        }
    }

    /// Takes one side of a fork. Returns false if neither is known to be possible.
    fn choose(&mut self, explorer: &mut Explorer, condition: TermId) -> bool {
        self.forks += 1;
        let site = self.path.state.frames.last().map(|frame| (frame.function, frame.pc));
        let planned = site.and_then(|site| self.planned.get(&site)?.get(self.taken.get(&site).map_or(0, Vec::len)));
        let preferred = planned.copied().unwrap_or_else(|| self.toss(explorer));
        // Most dives give up some freedom in their data, to get on without the solver.
        if !self.seed.is_multiple_of(3) {
            self.path.state.constraints.pin_older_symbols(&explorer.machine.terms, condition);
        }
        // Keeping a way back makes the assumption copy every symbol's range, and a long dive has many.
        let constraints = &self.path.state.constraints;
        let before = (!constraints.is_free_choice(&explorer.machine.terms, condition)).then(|| constraints.clone());
        for side in [preferred, !preferred] {
            if explorer.assume(&mut self.path, condition, side)
                && explorer.check(&mut self.path) == Feasibility::Feasible
            {
                site.inspect(|&site| self.taken.entry(site).or_default().push(side));
                return true;
            }
            let Some(before) = &before else { break };
            self.path.state.constraints = before.clone();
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
