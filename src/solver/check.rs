//! Decides exactly whether constraints can be satisfied.

use rustc_hash::FxHashMap;

use super::constraints::{Claim, Constraints};
use super::ranges::Ranges;
use super::terms::{TermId, Terms};
use super::word::to_signed;
use super::{blast, integers, model, order};
use crate::alarm::Alarm;

/// The cache is emptied when it holds this many claims.
const MAX_CACHED_CLAIMS: usize = 1 << 17;

/// Building one gate takes about as long as interpreting this many instructions.
const WORK_PER_UNIT: u64 = 20;

/// Reasoning over the integers succeeds soon if at all.
const SAT_WORK_PER_INTEGER_WORK: u64 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feasibility {
    Feasible,
    Infeasible,
    /// The effort did not suffice.
    Undecided,
}

/// How hard a SAT call may try. It is counted, not timed, so that answers repeat.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Effort(u8);

impl Effort {
    /// Four times as much, unless this is the most.
    pub fn raised(self) -> Option<Self> {
        (self.0 < 6).then_some(Self(self.0 + 1))
    }

    /// What a call that uses it up adds to [`Solver::work`].
    pub fn work(self) -> u64 {
        WORK_PER_UNIT * self.units()
    }

    /// Each gate costs one unit to build, and each conflict some for the gates that it sets.
    pub(super) fn units(self) -> u64 {
        20_000 << (2 * self.0)
    }
}

#[derive(Clone, Debug)]
pub(super) enum Answer {
    Model(Vec<(TermId, u128)>),
    Unsatisfiable,
    TooHard(Effort),
}

#[derive(Debug, Default)]
pub struct Solver {
    /// Leaves a SAT call undecided.
    pub alarm: Alarm,
    cache: FxHashMap<Vec<Claim>, Answer>,
    cached_claims: usize,
    /// How often the SAT solver ran.
    pub calls: u64,
    /// All work so far, in units of about one interpreted instruction.
    pub work: u64,
}

impl Solver {
    /// When feasible, [`Constraints::sample`] afterwards gives a model.
    pub fn check(&mut self, terms: &Terms, constraints: &mut Constraints, effort: Effort) -> Feasibility {
        let Constraints { ranges, facts, model, .. } = constraints;
        self.work += 4 * facts.all().len() as u64;
        while let Some(broken) = facts.all().iter().find(|fact| !model.satisfies(terms, ranges, fact)) {
            let seeds = terms.symbols(broken.0);
            let (component, symbols) = model::connected(terms, facts.all().iter(), |symbol| seeds.contains(&symbol));
            self.work += 100 + 40 * component.len() as u64;
            if order::is_contradictory(terms, &component, broken) {
                return Feasibility::Infeasible;
            }
            if model.repair(terms, ranges, &component, &self.alarm) {
                continue;
            }
            if self.alarm.has_rung() {
                return Feasibility::Undecided;
            }
            let bounded = ranges.all().iter().filter(|claim| symbols.contains(&claim.0));
            match self.solve(terms, bounded.chain(component).cloned().collect(), effort) {
                Answer::Model(values) => values.into_iter().for_each(|(symbol, value)| model.set(symbol, value)),
                Answer::Unsatisfiable => return Feasibility::Infeasible,
                Answer::TooHard(_) => return Feasibility::Undecided,
            }
        }
        Feasibility::Feasible
    }

    /// Narrows feasible constraints so that the model has small numbers where that is easy. Letters stay.
    pub fn prefer_small(&mut self, terms: &Terms, constraints: &mut Constraints) {
        const MAX_SYMBOLS: usize = 16;
        let symbols: Vec<_> = constraints.model.symbols().take(MAX_SYMBOLS).collect();
        for symbol in symbols {
            let bits = terms.bits(symbol);
            if bits == 8 && (constraints.sample(symbol) as u8).is_ascii_lowercase() {
                continue;
            }
            for limit in [16, 1024] {
                let is_small = (-limit..=limit).contains(&to_signed(constraints.sample(symbol), bits));
                let mut narrowed = constraints.clone();
                if narrowed.restrict(terms, symbol, Ranges::from_signed(bits, -limit, limit))
                    && (is_small || self.check(terms, &mut narrowed, Effort::default()) == Feasibility::Feasible)
                {
                    *constraints = narrowed;
                    break;
                }
            }
        }
    }

    fn solve(&mut self, terms: &Terms, claims: Vec<Claim>, effort: Effort) -> Answer {
        match self.cache.get(&claims) {
            Some(Answer::TooHard(tried)) if *tried < effort => {}
            Some(answer) => return answer.clone(),
            None => {}
        }
        let most_work = self.work + effort.work() / SAT_WORK_PER_INTEGER_WORK;
        let answer = integers::solve(terms, &claims, &mut self.work, most_work, &self.alarm).unwrap_or_else(|| {
            let (answer, units) = blast::solve(terms, &claims, effort, &self.alarm);
            self.calls += 1;
            self.work += 1000 + WORK_PER_UNIT * units;
            answer
        });
        self.cached_claims += claims.len();
        if self.cached_claims > MAX_CACHED_CLAIMS {
            self.cache.clear();
            self.cached_claims = claims.len();
        }
        self.cache.insert(claims, answer.clone());
        answer
    }
}
