//! One search for a fixpoint, at one precision (section 3 of the paper).
//!
//! Each stored heap is run along all its paths until each ends or reaches a place where heaps are stored. The search is
//! incremental, and runs again only what a change bears on. Nothing here is trusted: the check goes over its result.

mod calls;
mod efforts;
mod relevance;
mod store;
mod trace;
mod varying;

use std::time::Instant;

use rustc_hash::FxHashSet;

use self::calls::Contexts;
use self::efforts::Efforts;
pub use self::relevance::Relevance;
use self::store::{Store, Traced, VisitId};
use self::trace::{TraceId, Traces};
use super::precision::Choice;
use super::proof::{InvariantId, Proof};
use super::transfer::{Arrival, Failure, Run, Step, Stop, Transfer};
use crate::forest::{KindId, Role, Setback};
use crate::ir::{FunctionId, Op, Pc};
use crate::outcome::{Statistics, StopReason};
use crate::semantics::{Branch, State, Violation};
use crate::source::Location;

/// When one heap has given rise to this many paths, they are also compared wherever control flow joins.
const PATHS_BEFORE_JOINING: usize = 128;

#[derive(Default)]
pub struct Search {
    store: Store,
    traces: Traces,
    contexts: Contexts,
    efforts: Efforts,
    runs: Vec<Traced>,
    /// The stored heap whose paths are being run.
    current: Option<VisitId>,
    /// Whether those are the paths that had left its loop.
    is_leaving: bool,
    /// How many paths the current heap has given rise to.
    forks: usize,
    /// How many of them by tests of integers.
    branchings: usize,
    /// The functions in which such tests have been too many. Their paths meet at every join from then on.
    crowded: FxHashSet<FunctionId>,
    pub summarised_costly_calls: bool,
    /// Where the search last was.
    pub location: Option<Location>,
}

/// What a search may have found wrong with the program, and the way there.
pub struct Suspicion {
    pub finding: Result<Violation, StopReason>,
    pub location: Option<Location>,
    pub state: State,
    /// The calls under way outside the summarised one that has the state's frames, innermost first.
    pub outer_calls: Vec<(Pc, FunctionId)>,
    pub branches: Vec<Branch>,
    /// The kinds of the cells that the path had in hand.
    pub involved: Vec<KindId>,
}

/// Why a search cannot become a proof.
pub enum DeadEnd {
    Suspected(Box<Suspicion>),
    Setback(Setback),
}

impl Search {
    pub fn new(transfer: &mut Transfer) -> Self {
        Self { runs: vec![(transfer.start(), None)], ..Self::default() }
    }

    /// The heaps and paths that it holds.
    pub fn size(&self) -> usize {
        self.store.visits.len() + self.runs.len()
    }

    /// All that is stored, which is a fixpoint once [`Self::advance`] says so.
    pub fn proof(&self) -> Proof {
        Proof { invariants: self.store.live_visits().map(|visit| self.store.invariant(visit)).collect() }
    }

    /// Goes on from an invariant of [`Self::proof`], or else from the program's start.
    pub fn explore_again(&mut self, transfer: &mut Transfer, source: Option<InvariantId>) {
        match source.and_then(|id| self.store.live_visits().nth(id.0 as usize)) {
            Some(visit) => self.store.schedule(visit),
            None => self.runs.push((transfer.start(), None)),
        }
    }

    /// Does a little work, and says whether the fixpoint is complete.
    pub fn advance(
        &mut self,
        transfer: &mut Transfer,
        relevance: &mut Relevance,
        statistics: &mut Statistics,
    ) -> Result<bool, DeadEnd> {
        if let Some(path) = self.runs.pop() {
            let kept = match self.current.filter(|_| !self.is_leaving) {
                Some(visit) => self.store.postpone(visit, path, transfer.has(Choice::Economy)),
                None => Some(path),
            };
            let Some((run, trace)) = kept else { return Ok(false) };
            let program = transfer.bridge.machine.program;
            self.location = run.path.state.users_location(program).or(self.location);
            let (function, before) = (run.path.state.frames.last().map(|it| it.function), transfer.bridge.work());
            let followed = self.follow(transfer, relevance, statistics, run, trace);
            function.into_iter().for_each(|it| self.efforts.charge(it, transfer.bridge.work() - before));
            match followed {
                Ok(runs) => self.fork(runs, trace),
                Err(Failure::Setback(setback)) => return Err(DeadEnd::Setback(setback)),
                Err(Failure::Suspected(mut run, finding)) => {
                    let last = self.close_trace(&mut run, trace);
                    let outer_calls = self.outer_calls(run.context);
                    let ((branches, involved), state) = (self.traces.recall(last), run.path.state);
                    let location = state.users_location(program).or(self.location);
                    return Err(DeadEnd::Suspected(Box::new(Suspicion {
                        finding,
                        location,
                        state,
                        outer_calls,
                        branches,
                        involved,
                    })));
                }
            }
            return Ok(false);
        }
        let looked_into = transfer.bridge.forest.take_unfolded();
        if let Some(visit) = self.current.take() {
            self.store.visits[visit].boxes_used.extend(looked_into);
        }
        let enlarged = transfer.bridge.forest.take_enlarged();
        if !enlarged.is_empty() && self.store.restart(&enlarged) {
            statistics.restarts += 1;
        }
        let Some((visit, leaving)) = self.store.next() else { return Ok(true) };
        (self.current, self.is_leaving, self.forks, self.branchings) = (Some(visit), leaving.is_some(), 0, 0);
        if let Some(runs) = leaving {
            self.runs = runs;
            return Ok(false);
        }
        let invariant = self.store.invariant(visit);
        if invariant.point.is_exit() {
            self.return_to_all(transfer, visit).map_err(DeadEnd::Setback)?;
        } else if invariant.point.awaits_summary {
            self.call(transfer, relevance, visit, invariant).map_err(DeadEnd::Setback)?;
        } else {
            let run = transfer.resume(&invariant.point, invariant.heap, &invariant.data);
            self.runs.push((run, Some(self.store.visits[visit].trace)));
        }
        Ok(false)
    }

    fn follow(
        &mut self,
        transfer: &mut Transfer,
        relevance: &mut Relevance,
        statistics: &mut Statistics,
        run: Run,
        trace: Option<TraceId>,
    ) -> Result<Vec<Run>, Failure> {
        let mut run = match transfer.step(run)? {
            Step::Runs(runs) => return Ok(runs),
            Step::Refuted => {
                (self.forks, self.branchings) = (self.forks.saturating_sub(1), self.branchings.saturating_sub(1));
                return Ok(Vec::new());
            }
            Step::Fork(run, condition) => {
                self.branchings += 1;
                if self.branchings == PATHS_BEFORE_JOINING {
                    self.crowded.extend(run.path.state.frames.last().map(|frame| frame.function));
                }
                relevance.note_fork(transfer, &run.path, condition);
                return Ok(transfer.split(*run, condition));
            }
            Step::Arrived(run) => *run,
        };
        let has_flags = run.path.state.frames.last().is_some_and(|frame| self.crowded.contains(&frame.function));
        let joins = match run.callee() {
            Some(callee) if transfer.has(Choice::Economy) => self.efforts.enter(callee),
            // Halfway through a rotation, a cell would be summarised with a level that it does not keep.
            _ => (has_flags || self.forks > PATHS_BEFORE_JOINING) && !transfer.has(Choice::Balance),
        };
        let stop = transfer.stop(&run).filter(|&stop| stop != Stop::Join || joins);
        let is_costly = stop != Some(Stop::Recursion)
            && !transfer.has(Choice::NoCostlySummaries)
            && run.callee().is_some_and(|callee| self.is_worth_a_summary(transfer, callee))
            && transfer.gains_from_summary(&mut run);
        let stop = if is_costly { Some(Stop::Call) } else { stop };
        let Some(stop) = stop else { return Ok(vec![transfer.pass(run)?]) };
        self.summarised_costly_calls |= is_costly;
        let run = match transfer.clear_registers(run)? {
            Ok(run) => run,
            Err(opened) => return Ok(opened),
        };
        let start = Instant::now();
        let (mut run, point, Arrival { heaps, data }) =
            transfer.arrive(run, matches!(stop, Stop::Recursion | Stop::Call))?;
        statistics.folding_time += start.elapsed();
        if heaps.is_empty() {
            return Ok(Vec::new());
        }
        let start = Instant::now();
        let place = self.store.relate(transfer.bridge, relevance, point, &data, self.current);
        let mut closed = None;
        for heap in heaps {
            if let Some(entry) = relevance.insert(transfer, self.store.heaps_and_varying(place), heap, stop, has_flags)
            {
                self.contexts.charge(&run.path.state.frames[1..]);
                statistics.automata_stored += 1;
                let trace = *closed.get_or_insert_with(|| self.close_trace(&mut run, trace));
                self.store.add(place, entry, trace);
            }
        }
        statistics.abstraction_time += start.elapsed();
        Ok(Vec::new())
    }

    /// A caller gets back little of what a callee has found out about arrays, so with those it must return nothing.
    fn is_worth_a_summary(&self, transfer: &Transfer, callee: FunctionId) -> bool {
        if !transfer.has(Choice::Economy) {
            return self.contexts.is_costly(callee);
        }
        let mut code = transfer.bridge.machine.program.body(callee).code.iter();
        self.efforts.is_dear(callee) && code.all(|it| !matches!(it.op, Op::Return { value: Some(_) }))
    }

    fn fork(&mut self, runs: Vec<Run>, trace: Option<TraceId>) {
        self.forks += runs.len().saturating_sub(1);
        self.runs.extend(runs.into_iter().map(|run| (run, trace)));
    }

    fn close_trace(&mut self, run: &mut Run, trace: Option<TraceId>) -> TraceId {
        let cells = run.path.summary.heap.nodes.iter().filter(|node| node.role == Role::Cell);
        let mut kinds: Vec<_> = cells.map(|node| node.kind).collect();
        kinds.dedup();
        self.traces.extend(trace, std::mem::take(&mut run.path.state.branches), kinds)
    }
}
