//! The second pass over a proof. `TRUE` from the forest engine rests on this, and on nothing of the search.
//!
//! With the boxes frozen, it runs the program from its start and from each invariant. No run may meet a violation, and
//! each must end or arrive in a state that an invariant includes. It learns nothing and stores nothing.

use rustc_hash::FxHashMap;

use super::data::Stored;
use super::proof::{ContextId, InvariantId, Point, Proof};
use super::transfer::{Arrival, Call, Failure, Run, Step, Stop, Transfer};
use crate::forest::Heap;

pub struct Check {
    proof: Proof,
    /// Each with the digest of its heap's outline, which spares most tests of inclusion.
    by_point: FxHashMap<Point, Vec<(u64, InvariantId)>>,
    exits: FxHashMap<ContextId, Vec<InvariantId>>,
    /// The invariants that have not been run from.
    waiting: Vec<InvariantId>,
    /// Where the runs in hand have come from, if not from the program's start.
    source: Option<InvariantId>,
    runs: Vec<Run>,
    uncovered: Vec<Option<InvariantId>>,
}

/// Some run from each of these invariants, or else from the program's start, is not covered.
pub struct Uncovered(pub Vec<Option<InvariantId>>);

struct NotShown;

impl From<Failure> for NotShown {
    fn from(_: Failure) -> Self {
        Self
    }
}

impl Check {
    pub fn new(transfer: &mut Transfer, proof: Proof) -> Self {
        transfer.bridge.forget_results();
        let (mut by_point, mut exits): (FxHashMap<_, Vec<_>>, FxHashMap<_, Vec<_>>) = Default::default();
        for (id, invariant) in proof.invariants.enumerate() {
            let outline = transfer.bridge.forest.outline_digest(&invariant.heap);
            by_point.entry(invariant.point.clone()).or_default().push((outline, id));
            if let Some(context) = invariant.point.context.filter(|_| invariant.point.is_exit()) {
                exits.entry(context).or_default().push(id);
            }
        }
        let waiting = proof.invariants.ids().filter(|&id| !proof.invariants[id].point.is_exit()).collect();
        Self { proof, by_point, exits, waiting, source: None, runs: vec![transfer.start()], uncovered: Vec::new() }
    }

    /// Does a little work, and says whether the proof holds.
    pub fn advance(&mut self, transfer: &mut Transfer) -> Result<bool, Uncovered> {
        let boxes = transfer.bridge.forest.learnt_boxes().len();
        transfer.bridge.forest.freeze_boxes(Some(boxes));
        transfer.data.facts.is_frozen = true;
        let next = if let Some(run) = self.runs.pop() {
            self.follow(transfer, run)
        } else if let Some(id) = self.waiting.pop() {
            self.source = Some(id);
            self.leave(transfer, id)
        } else {
            Ok(Vec::new())
        };
        transfer.bridge.forest.freeze_boxes(None);
        transfer.data.facts.is_frozen = false;
        match next {
            Ok(runs) => self.runs.extend(runs),
            Err(NotShown) => {
                self.uncovered.push(self.source);
                self.runs.clear();
            }
        }
        match (self.runs.is_empty() && self.waiting.is_empty(), self.uncovered.is_empty()) {
            (true, false) => Err(Uncovered(std::mem::take(&mut self.uncovered))),
            (is_over, _) => Ok(is_over),
        }
    }

    fn follow(&self, transfer: &mut Transfer, run: Run) -> Result<Vec<Run>, NotShown> {
        let run = match transfer.step(run)? {
            Step::Runs(runs) => return Ok(runs),
            Step::Refuted => return Ok(Vec::new()),
            Step::Fork(run, condition) => return Ok(transfer.split(*run, condition)),
            Step::Arrived(run) => *run,
        };
        let stop = transfer.stop(&run);
        // Whether a summary is awaited, for each way in which the run may be covered here.
        let mut ways = Vec::from_iter((stop == Some(Stop::Recursion) || run.callee().is_some()).then_some(true));
        ways.extend(matches!(stop, Some(Stop::Cycle | Stop::Join)).then_some(false));
        let must_stop = matches!(stop, Some(Stop::Cycle | Stop::Recursion));
        ways.retain(|&awaits_summary| {
            (must_stop && (!awaits_summary || stop == Some(Stop::Recursion)))
                || self.has_invariants_at(&run, awaits_summary)
        });
        if ways.is_empty() && !must_stop {
            return Ok(vec![transfer.pass(run)?]);
        }
        let run = match transfer.clear_registers(run)? {
            Ok(run) => run,
            Err(opened) => return Ok(opened),
        };
        let is_covered = ways.into_iter().any(|awaits_summary| {
            let covers = |transfer: &mut Transfer| {
                let (_, point, Arrival { heaps, data }) = transfer.arrive(run.clone(), awaits_summary).ok()?;
                heaps.iter().all(|heap| self.including(transfer, &point, heap, &data)).then_some(())
            };
            with_each_set_of_boxes(transfer, covers).is_some()
        });
        match (is_covered, must_stop) {
            (true, _) => Ok(Vec::new()),
            (false, true) => Err(NotShown),
            (false, false) => Ok(vec![transfer.pass(run)?]),
        }
    }

    fn has_invariants_at(&self, run: &Run, awaits_summary: bool) -> bool {
        let mut point = run.point(awaits_summary);
        // Capturing a state brings this up to date.
        [false, true].into_iter().any(|strayed| {
            point.control.extras.strayed = strayed;
            self.by_point.contains_key(&point)
        })
    }

    /// Whether one invariant includes a state.
    fn including(&self, transfer: &mut Transfer, point: &Point, heap: &Heap, data: &Stored) -> bool {
        let bridge = &mut *transfer.bridge;
        let outline = bridge.forest.outline_digest(heap);
        let alike = self.by_point.get(point).into_iter().flatten().filter(|known| known.0 == outline);
        alike.map(|&(_, id)| &self.proof.invariants[id]).any(|invariant| {
            invariant.data.case == data.case
                && bridge.forest.heap_includes(&invariant.heap, heap)
                && invariant.data.includes(data, &mut bridge.own_work)
        })
    }

    /// The runs that start from an invariant, or from the end of the call that it awaits.
    fn leave(&self, transfer: &mut Transfer, id: InvariantId) -> Result<Vec<Run>, NotShown> {
        let invariant = &self.proof.invariants[id];
        if !invariant.point.awaits_summary {
            return Ok(vec![transfer.resume(&invariant.point, invariant.heap.clone(), &invariant.data)]);
        }
        let covered_calls = |transfer: &mut Transfer| {
            let calls = transfer.calls(&invariant.point, invariant.heap.clone(), &invariant.data).ok()?;
            let with_context = |call: Call| {
                let covers = |&context: &ContextId| {
                    let start = Point { context: Some(context), control: call.start.clone(), awaits_summary: false };
                    self.including(transfer, &start, &call.heap, &call.data)
                };
                Some((invariant.callees.iter().copied().rfind(covers)?, call))
            };
            calls.into_iter().map(with_context).collect::<Option<Vec<_>>>()
        };
        let mut runs = Vec::new();
        for (context, call) in with_each_set_of_boxes(transfer, covered_calls).ok_or(NotShown)? {
            for exit in self.exits.get(&context).into_iter().flatten().map(|&exit| &self.proof.invariants[exit]) {
                let caller = (&invariant.point, &call.surroundings, &invariant.data);
                runs.extend(transfer.returns(caller, (&exit.point, &exit.heap, &exit.data)).map_err(|_| NotShown)?);
            }
        }
        Ok(runs)
    }
}

/// An invariant may be older than a box that would have been folded in it. Any choice of what to fold is sound.
fn with_each_set_of_boxes<T>(
    transfer: &mut Transfer,
    mut attempt: impl FnMut(&mut Transfer) -> Option<T>,
) -> Option<T> {
    (0..=transfer.bridge.forest.learnt_boxes().len()).rev().find_map(|count| {
        transfer.bridge.forest.freeze_boxes(Some(count));
        attempt(transfer)
    })
}
