//! What the searches of one program share, and why a search stops early.

use rustc_hash::FxHashSet;

use super::facts::Predicates;
use super::kinds::Kinds;
use super::relations::Vocabulary;
use super::relevance::Relevance;
use super::stale::Loads;
use super::suspicion::Suspicion;
use crate::forest::{EntryId, Forest, Heap, HeapSet, KindId, Setback};
use crate::ir::{GlobalId, Program};
use crate::semantics::{Machine, Mode, Options, State};
use crate::settings::Rules;
use crate::solver::Solver;

pub struct Domain<'p> {
    pub machine: Machine<'p>,
    /// The state at the start of the program.
    pub initial: State,
    pub forest: Forest,
    pub kinds: Kinds,
    pub predicates: Predicates,
    pub relevance: Relevance,
    pub vocabulary: Vocabulary,
    pub solver: Solver,
    /// The most integers that a block keeps outside the fields of its type.
    pub loose_integers: usize,
    /// The kinds of block that summarised calls are known to look into although their callers hold them.
    pub shared_kinds: FxHashSet<KindId>,
    /// The globals that a leaf has pointed to. Any summarised call may reach them.
    pub leaf_globals: FxHashSet<GlobalId>,
    pub loads: Loads,
    /// The work done outside the forest and the solver.
    pub own_work: u64,
}

impl<'p> Domain<'p> {
    pub fn new(program: &'p Program, rules: &'p Rules) -> Self {
        let mut machine =
            Machine::new(program, rules, Options { record_branches: true, ..Options::new(Mode::Approximate) });
        Self {
            initial: machine.start(),
            machine,
            forest: Forest::default(),
            kinds: Kinds::default(),
            predicates: Predicates::default(),
            relevance: Relevance::new(program),
            vocabulary: Vocabulary::default(),
            solver: Solver::default(),
            loose_integers: 0,
            shared_kinds: FxHashSet::default(),
            leaf_globals: FxHashSet::default(),
            loads: Loads::default(),
            own_work: 0,
        }
    }

    /// A measure of effort that is the same on every run, in units of about one instruction.
    pub fn work(&self) -> u64 {
        self.own_work + self.forest.work() + self.solver.work
    }

    /// Stores a heap. `None` if the set includes it already.
    pub fn insert(&mut self, set: &mut HeapSet, heap: Heap, widen: bool) -> Option<EntryId> {
        let patience = |kind: KindId, selector, crowd| self.relevance.patience(&self.kinds[kind], selector, crowd);
        set.insert(&mut self.forest, heap, widen.then_some(&patience))
    }

    pub fn cover(&mut self, set: &mut HeapSet, heap: Heap) -> EntryId {
        let patience = |kind: KindId, selector, crowd| self.relevance.patience(&self.kinds[kind], selector, crowd);
        set.cover(&mut self.forest, heap, &patience)
    }
}

/// Why a search cannot become a proof.
pub enum Failure {
    Suspected(Suspicion),
    /// The search has learnt something that it should have known from the start.
    Restart,
    Unbounded,
}

impl From<Setback> for Failure {
    fn from(setback: Setback) -> Self {
        match setback {
            Setback::Unbounded => Self::Unbounded,
            Setback::Reconsidered => Self::Restart,
        }
    }
}
