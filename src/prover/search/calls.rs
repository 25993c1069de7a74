//! Summarising calls, for recursion of any depth and so that nested loops in different functions do not multiply.
//!
//! Such a call is analysed once for each abstract heap that it can start with, apart from its callers. Each heap
//! that it can return with is then reunited with the surroundings of each of them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Search;
use super::relevance::Relevance;
use super::store::VisitId;
use super::trace::TraceId;
use crate::forest::{EntryId, HeapSet, Setback, Surroundings};
use crate::id::IdVec;
use crate::ir::{FunctionId, Pc};
use crate::prover::bridge::Control;
use crate::prover::data::CaseId;
use crate::prover::proof::{ContextId, Invariant, Point};
use crate::prover::transfer::{Call, Transfer};
use crate::semantics::Frame;

/// A function is costly once this many heaps have been stored during its calls.
const COSTLY: usize = 24;

#[derive(Default)]
pub struct Contexts {
    /// The heaps with which calls start.
    starts: FxHashMap<(Control, CaseId), (HeapSet, FxHashMap<EntryId, ContextId>)>,
    all: IdVec<ContextId, Context>,
    /// How many heaps have been stored during calls of each function.
    costs: FxHashMap<FunctionId, usize>,
}

impl Contexts {
    pub fn charge(&mut self, frames: &[Rc<Frame>]) {
        frames.iter().for_each(|frame| *self.costs.entry(frame.function).or_default() += 1);
    }

    pub fn is_costly(&self, function: FunctionId) -> bool {
        self.costs.get(&function).is_some_and(|&cost| cost >= COSTLY)
    }
}

struct Context {
    /// The trace of its first caller, which all traces within it continue.
    start: TraceId,
    first_caller: VisitId,
    callers: Vec<Rc<Caller>>,
    /// Those that have been explored.
    exits: Vec<VisitId>,
}

#[derive(PartialEq)]
struct Caller {
    visit: VisitId,
    surroundings: Surroundings,
}

impl Search {
    /// Starts the call that a stored heap has just entered, unless it has been analysed, and returns from it.
    pub(super) fn call(
        &mut self,
        transfer: &mut Transfer,
        relevance: &Relevance,
        visit: VisitId,
        invariant: Invariant,
    ) -> Result<(), Setback> {
        for call in transfer.calls(&invariant.point, invariant.heap, &invariant.data)? {
            let context = self.context_for(transfer, relevance, &call, visit);
            let callees = &mut self.store.visits[visit].callees;
            callees.retain(|&known| known != context);
            callees.push(context);
            let caller = Rc::new(Caller { visit, surroundings: call.surroundings });
            let Context { callers, exits, .. } = &mut self.contexts.all[context];
            // A known caller is here again if its data, or a box that its continuation unfolded, has grown.
            if !callers.contains(&caller) {
                callers.push(caller.clone());
            }
            exits.clone().into_iter().try_for_each(|exit| self.return_to(transfer, &caller, exit))?;
        }
        Ok(())
    }

    fn context_for(
        &mut self,
        transfer: &mut Transfer,
        relevance: &Relevance,
        call: &Call,
        caller: VisitId,
    ) -> ContextId {
        let (heaps, contexts) = self.contexts.starts.entry((call.start.clone(), call.data.case)).or_default();
        let (entry, trace) = (relevance.cover(transfer, heaps, call.heap.clone()), self.store.visits[caller].trace);
        let is_new = !contexts.contains_key(&entry);
        let context = *contexts.entry(entry).or_insert_with(|| {
            self.contexts.all.push(Context {
                start: trace,
                first_caller: caller,
                callers: Vec::new(),
                exits: Vec::new(),
            })
        });
        let start = Point { context: Some(context), control: call.start.clone(), awaits_summary: false };
        let place = self.store.relate(transfer.bridge, relevance, start, &call.data, Some(caller));
        if is_new {
            let heap = heaps.heap(entry).expect("a cover is never retired").clone();
            let entry = self.store.heaps(place).insert(&mut transfer.bridge.forest, heap, None);
            self.store.add(place, entry.expect("the place is new"), trace);
        }
        context
    }

    /// The frames outside a summarised call on the way of its first caller, innermost first.
    pub(super) fn outer_calls(&self, context: Option<ContextId>) -> Vec<(Pc, FunctionId)> {
        let caller = |context: Option<ContextId>| Some(self.store.point(self.contexts.all[context?].first_caller));
        let callers = std::iter::successors(caller(context), |point| caller(point.context));
        // The stub and the callee are the call's own.
        callers.flat_map(|point| point.control.frames.iter().rev().skip(2).copied()).collect()
    }

    pub(super) fn return_to_all(&mut self, transfer: &mut Transfer, exit: VisitId) -> Result<(), Setback> {
        let context = self.store.point(exit).context.expect("an exit has a context");
        let Context { callers, exits, .. } = &mut self.contexts.all[context];
        callers.retain(|caller| self.store.is_live(caller.visit));
        if !exits.contains(&exit) {
            exits.push(exit);
        }
        callers.clone().iter().try_for_each(|caller| self.return_to(transfer, caller, exit))
    }

    fn return_to(&mut self, transfer: &mut Transfer, caller: &Caller, exit: VisitId) -> Result<(), Setback> {
        if !self.store.is_live(exit) {
            return Ok(());
        }
        let end = self.store.invariant(exit);
        let before = (self.store.point(caller.visit), &caller.surroundings, &self.store.data(caller.visit));
        let runs = transfer.returns(before, (&end.point, &end.heap, &end.data))?;
        let start = self.contexts.all[end.point.context.expect("an exit has a context")].start;
        let trace =
            self.traces.extend_by_call(self.store.visits[caller.visit].trace, start, self.store.visits[exit].trace);
        self.fork(runs, Some(trace));
        Ok(())
    }
}
