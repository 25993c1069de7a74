//! Between a state of the interpreter and a forest automaton: capture, restore and materialisation.

mod arrays;
mod capture;
mod halves;
pub mod kinds;
pub mod measure;
mod path;
mod restore;

use rustc_hash::FxHashSet;

pub use self::capture::{DeadPointers, Snapshot};
pub use self::halves::halves_in_hand;
use self::kinds::Kinds;
pub use self::path::{Control, Home, Path, Summary, place, value_at};
use crate::forest::{Forest, KindId};
use crate::ir::{Bits, GlobalId, Program};
use crate::semantics::{Machine, Mode, Options, State, Value};
use crate::settings::Rules;
use crate::solver::{Constraints, Effort, Feasibility, Ranges, Solver, TermId};

const WORK_PER_PROOF: u64 = 300;

/// The two sides, and what the nodes of one mean on the other.
pub struct Bridge<'p> {
    pub machine: Machine<'p>,
    solver: Solver,
    /// The state at the start of the program.
    pub initial: State,
    pub forest: Forest,
    pub kinds: Kinds,
    pub sharing: Sharing,
    /// The most integers that a block keeps outside the fields of its type.
    pub loose_integers: usize,
    /// The most bytes that a run is taken to hold.
    pub heap_limit: u64,
    /// The work done outside the forest and the solver.
    pub own_work: u64,
}

/// What summarised calls are known to look into although their callers hold it.
#[derive(Default)]
pub struct Sharing {
    pub kinds: FxHashSet<KindId>,
    pub globals: FxHashSet<GlobalId>,
}

impl<'p> Bridge<'p> {
    pub fn new(program: &'p Program, rules: &'p Rules) -> Self {
        let mut machine =
            Machine::new(program, rules, Options { record_branches: true, ..Options::new(Mode::Approximate) });
        Self {
            initial: machine.start(),
            heap_limit: machine.heap_limit(),
            machine,
            solver: Solver::default(),
            forest: Forest::default(),
            kinds: Kinds::default(),
            sharing: Sharing::default(),
            loose_integers: 0,
            own_work: 0,
        }
    }

    /// A measure of effort that is the same on every run, in units of about one instruction.
    pub fn work(&self) -> u64 {
        self.own_work + self.machine.terms.visits() + self.forest.work() + self.solver.work
    }

    /// Forgets all that was kept for speed, and all that runs were seen to do.
    pub fn forget_results(&mut self) {
        self.own_work += std::mem::take(&mut self.solver).work;
        self.forest.forget_results();
        self.machine.forget_runs();
        self.initial = self.machine.start();
    }

    /// Whether the constraints rule out that the condition fails.
    pub fn proves(&mut self, constraints: &Constraints, condition: TermId) -> bool {
        self.own_work += WORK_PER_PROOF;
        constraints.decide(&self.machine.terms, condition).unwrap_or_else(|| {
            let mut otherwise = constraints.clone();
            !otherwise.assume(&self.machine.terms, condition, false) || !self.is_feasible(&mut otherwise)
        })
    }

    /// Holds every value that a number can have in a state.
    pub fn range(&self, state: &State, value: Value, bits: Bits) -> Ranges {
        match value {
            Value::Int(constant) => Ranges::constant(bits, constant.into()),
            Value::Term(term) => {
                let values = state.constraints.range_of(&self.machine.terms, term);
                // The path is infeasible, so any value will do.
                if values.is_empty() { Ranges::constant(bits, 0) } else { values }
            }
            _ => Ranges::full(bits),
        }
    }

    pub fn is_feasible(&mut self, constraints: &mut Constraints) -> bool {
        self.solver.check(&self.machine.terms, constraints, Effort::default()) != Feasibility::Infeasible
    }
}
