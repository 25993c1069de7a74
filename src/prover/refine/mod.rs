//! From a suspicion that no run confirms to more precision, and which search to work on.
//!
//! A search that fails is followed by one for each remedy of its diagnosis, each with that one choice added. A choice
//! that leaves the suspicion where it was counts against all that build on it. A short ladder waits beside these, for
//! when coarseness itself makes a search slow. The searches share the time by how promising and how cheap they seem.

mod constants;
mod describe;
mod diagnosis;

use rustc_hash::FxHashSet;

use self::constants::Constants;
pub use self::describe::suspected_fault;
pub use self::diagnosis::Diagnosis;
use super::precision::{Choice, Precision};
use crate::forest::{self, Detail, KindId};
use crate::id::{IdVec, id_type};
use crate::ir::Program;
use crate::settings::ForestOptions;
use crate::source::Location;

/// The last seven wait until a search has shown that the program has a use for them. The tests know their numbers.
pub const LADDER: [Precision; 14] = {
    use Choice::*;
    [
        Precision::of(&[]),
        Precision::of(&[CellData, Values]),
        Precision::of(&[StalePointers]),
        Precision::of(&[Segments]),
        Precision::of(&[CellData, SeparateHeaps, Descendants]),
        Precision::of(&[CellData, ManyValues]),
        Precision::of(&[CellData, ManyValues, SeparateHeaps, Unrolling]),
        Precision::of(&[Order]),
        Precision::of(&[OrderedSubtrees]),
        Precision::of(&[Borrowing]),
        Precision::of(&[Legs]),
        Precision::of(&[Economy]),
        Precision::of(&[Balance]),
        Precision::of(&[Overlay]),
    ]
};

/// What the ladder's rungs are expected to cost while no search has ended.
const FIRST_ESTIMATE: u64 = 2_000_000;
const SHORTEST_SLICE: u64 = 100_000;
/// The odds against a search grow by this factor when the one before it got no further than its own predecessor.
const ODDS_AFTER_STANDSTILL: u64 = 4;
/// Nested structures have many cut-points too, and most trees are not balanced. Compared keys are better evidence.
const ODDS_ON_WEAK_EVIDENCE: u64 = 4;
/// The other rungs together have about four turns, so this leaves them a ninth of the time.
const TURNS_OF_FAVOURITE: u64 = 32;
const ODDS_WITHOUT_ESSENTIAL: u64 = 8;
/// While no search has failed and only pointers vary, coarse data is unlikely to be what makes the first one slow.
const ODDS_WITHOUT_CAUSE: u64 = 16;
const LONGEST_ODDS: u64 = 400;

id_type!(AttemptId);

struct Attempt {
    precision: Precision,
    /// How unlikely it seems to succeed. `None` once it has failed.
    odds: Option<u64>,
    /// What the search before it took, and where that failed.
    estimate: u64,
    inherited_fault: Option<Location>,
    work: u64,
    /// How many turns it gets for each that its odds would give it.
    turns: u64,
    /// How much of what its choices apply to was known when its search began.
    scope: usize,
}

/// What the choices of a precision apply to, as far as all searches have found it.
#[derive(Clone, Copy)]
pub struct Scope {
    pub tested_integers: usize,
    pub predicates: usize,
    pub keys: usize,
}

pub struct Schedule {
    options: ForestOptions,
    constants: Constants,
    /// Whether some record has a pointer. Otherwise there are no shapes to be precise about.
    has_links: bool,
    /// A choice without which a search is unlikely to succeed.
    essential: Option<Choice>,
    /// Whether the searches have shown a cause to be precise about data.
    pub has_cause: bool,
    /// The kinds of cell that suspected paths have had in hand.
    involved: FxHashSet<KindId>,
    attempts: IdVec<AttemptId, Attempt>,
}

impl Schedule {
    pub fn new(program: &Program, options: ForestOptions) -> Self {
        let rungs = options.only_stage.map_or(&LADDER[..], |only| &LADDER[only % LADDER.len()..][..1]);
        let has_links = program.layouts.iter().any(|layout| layout.is_record && layout.has_pointers());
        let mut schedule = Self {
            options,
            constants: Constants::of(program),
            has_links,
            essential: None,
            has_cause: !has_links,
            involved: FxHashSet::default(),
            attempts: IdVec::default(),
        };
        let waits = |rung: &Precision| {
            use Choice::*;
            [Order, Borrowing, Legs, Economy, Balance, Overlay].iter().any(|&it| rung.has(it))
        };
        let rungs = rungs.iter().filter(|rung| options.only_stage.is_some() || !waits(rung));
        (1..).zip(rungs).for_each(|(odds, &precision)| schedule.enqueue(precision, odds, FIRST_ESTIMATE, None));
        schedule
    }

    /// The attempt to work on, and for how long. In the long run, each gets time in inverse proportion to its odds.
    pub fn next(&self) -> Option<(AttemptId, u64)> {
        let debts = self.attempts.enumerate().filter_map(|(id, it)| {
            Some(((it.work / it.turns + it.estimate.max(SHORTEST_SLICE)) * self.odds_of(it)?, id))
        });
        let (_, id) = debts.min()?;
        Some((id, SHORTEST_SLICE + self.attempts[id].work / 8))
    }

    fn odds_of(&self, attempt: &Attempt) -> Option<u64> {
        let is_lacking = self.essential.is_some_and(|choice| !attempt.precision.has(choice));
        let is_idle =
            !self.has_cause && [Choice::CellData, Choice::Segments].iter().any(|&it| attempt.precision.has(it));
        let odds = attempt.odds? * if is_lacking { ODDS_WITHOUT_ESSENTIAL } else { 1 };
        Some(odds * if is_idle { ODDS_WITHOUT_CAUSE } else { 1 })
    }

    pub fn charge(&mut self, id: AttemptId, work: u64) {
        self.attempts[id].work += work;
    }

    pub fn note_start(&mut self, id: AttemptId, scope: Scope) {
        self.attempts[id].scope = self.size_of(id, scope);
    }

    fn size_of(&self, id: AttemptId, scope: Scope) -> usize {
        let precision = self.attempts[id].precision;
        let cells = if precision.tells_cells_apart() { self.involved.len() } else { 0 };
        let integers = if precision.has(Choice::Values) { scope.tested_integers } else { 0 };
        let predicates = if precision.has(Choice::Facts) { scope.predicates } else { 0 };
        let keys = if precision.has(Choice::Order) { scope.keys } else { 0 };
        if precision.has(Choice::Unrolling) { 0 } else { cells + integers + predicates + keys }
    }

    /// Replaces an attempt that has failed, unless its choices now apply to more than they did.
    pub fn refine(&mut self, id: AttemptId, diagnosis: &Diagnosis, scope: Scope) {
        self.involved.extend(&diagnosis.involved);
        if diagnosis.fault.is_some() && self.size_of(id, scope) > self.attempts[id].scope {
            return;
        }
        let Attempt { precision, odds, inherited_fault, work, .. } = self.attempts[id];
        let has_moved = diagnosis.fault != inherited_fault;
        let odds = odds.expect("the attempt was in line") * if has_moved { 1 } else { ODDS_AFTER_STANDSTILL };
        self.attempts[id].odds = None;
        for rung in self.attempts.iter_mut().filter(|attempt| attempt.estimate == FIRST_ESTIMATE) {
            (rung.estimate, rung.inherited_fault) = (FIRST_ESTIMATE.min(2 * work), diagnosis.fault);
        }
        let remedies =
            diagnosis.remedies.iter().filter(|&&it| !precision.has(it) && precision.with(it).is_consistent());
        (1..).zip(remedies).for_each(|(rank, &remedy)| {
            self.enqueue(precision.with(remedy), odds * rank * (rank + 1) / 2, work, diagnosis.fault)
        });
    }

    /// Adds a rung that is only of use to some programs, once this one has turned out to be among them.
    pub fn add_rung(&mut self, choice: Choice) {
        if self.options.only_stage.is_none() {
            let odds = if matches!(choice, Choice::Borrowing | Choice::Balance) { ODDS_ON_WEAK_EVIDENCE } else { 1 };
            self.enqueue(Precision::of(&[choice]), odds, FIRST_ESTIMATE, None);
        }
    }

    /// Gives a rung most of the time, since the program has shown that it relies on its choice. Nothing is passed on to
    /// the searches that follow it.
    pub fn favour(&mut self, choice: Choice) {
        for rung in self.attempts.iter_mut().filter(|attempt| attempt.precision == Precision::of(&[choice])) {
            rung.turns = TURNS_OF_FAVOURITE * rung.odds.unwrap_or(1);
        }
    }

    /// Gives up the attempts with a choice that has turned out not to suit the program.
    pub fn withdraw(&mut self, choice: Choice) {
        let is_asked_for = self.options.only_stage.is_some_and(|only| LADDER[only % LADDER.len()].has(choice));
        let attempts = self.attempts.iter_mut().filter(|it| !is_asked_for && it.precision.has(choice));
        attempts.for_each(|attempt| attempt.odds = None);
    }

    /// Puts a rung level with the first, since a search has been slow for want of it.
    pub fn promote(&mut self, choice: Choice) {
        if self.options.only_stage.is_none() {
            self.enqueue(Precision::of(&[choice]), 1, 0, None);
        }
    }

    /// Adds a search with economy once one with segments has been slow. In a large program, it gets most of the time.
    pub fn economise(&mut self, id: AttemptId, is_large: bool) {
        let Attempt { precision, work, .. } = self.attempts[id];
        if self.options.only_stage.is_none() && precision.has(Choice::Segments) && work > FIRST_ESTIMATE {
            self.essential = is_large.then_some(Choice::Economy).or(self.essential);
            self.promote(Choice::Economy);
        }
    }

    /// Gives most of the time to the searches with an overlay.
    pub fn turn_to_overlay(&mut self) {
        if self.options.only_stage.is_none() {
            self.essential.get_or_insert(Choice::Overlay);
            self.promote(Choice::Overlay);
        }
    }

    fn enqueue(&mut self, precision: Precision, odds: u64, estimate: u64, inherited_fault: Option<Location>) {
        let precision = if self.has_links { precision } else { precision.without_shapes() };
        if let Some(known) = self.attempts.iter_mut().find(|attempt| attempt.precision == precision) {
            known.odds = known.odds.map(|known| known.min(odds));
            known.estimate = known.estimate.min(estimate);
        } else if odds <= LONGEST_ODDS {
            self.attempts.push(Attempt {
                precision,
                odds: Some(odds),
                estimate,
                inherited_fault,
                work: 0,
                turns: 1,
                scope: 0,
            });
        }
    }

    pub fn precision(&self, id: AttemptId) -> Precision {
        self.attempts[id].precision
    }

    /// What an attempt's choices mean for the automata.
    pub fn forest_precision(&self, id: AttemptId) -> forest::Precision {
        const THRESHOLDS_TRIED: usize = 16;
        const EXACT_TREES: usize = 12;
        const SMALL_COUNTS: i128 = 6;
        let (precision, height) = (self.precision(id), self.options.height);
        let has = |choice| precision.has(choice);
        let fine = Detail {
            height: height.saturating_add(has(Choice::Height).into()),
            data: has(Choice::CellData) || has(Choice::Thresholds) || has(Choice::Facts),
            descendants: has(Choice::Descendants),
            remainders: has(Choice::Remainders),
        };
        let small_numbers = match (has(Choice::ManyValues), has(Choice::Unrolling)) {
            (true, true) => precision.widening_delay() as i128,
            (true, false) => SMALL_COUNTS,
            _ => 1,
        };
        let flag_sets = self.constants.flag_sets.iter().filter(|_| fine.data);
        // The size of a string that is summarised keeps a bound below which its indices cannot wrap.
        let modest_size = has(Choice::Segments).then_some(1 << 28);
        let is_fine = fine.data || precision.tells_cells_apart() || has(Choice::SeparateHeaps);
        forest::Precision {
            detail: if has(Choice::Unrolling) || has(Choice::Balance) {
                fine
            } else {
                Detail { height, ..Detail::default() }
            },
            refined: self.involved.iter().map(|&kind| (kind, fine)).collect(),
            thresholds: self
                .constants
                .named
                .iter()
                .chain(flag_sets)
                .copied()
                .chain(0..small_numbers)
                .chain(modest_size)
                .collect(),
            thresholds_tried: if has(Choice::Thresholds) { THRESHOLDS_TRIED } else { 0 },
            tree_delay: if has(Choice::Unrolling) { EXACT_TREES } else { 1 },
            abstract_sets: self.options.abstract_sets && !has(Choice::Unrolling),
            folding: self.options.folding,
            join: !has(Choice::SeparateHeaps),
            loosens_children: has(Choice::Balance),
            borrows: precision.borrows(),
            overlay: forest::Overlay::default(),
            spare_named_cells: is_fine || has(Choice::Order) || has(Choice::Overlay),
            folds_between_names: !is_fine,
        }
    }
}
