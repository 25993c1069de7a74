//! What becomes of a run at a loop head, a join, a call or a return: it passes, or it is made into heaps to be stored.

use super::{Failure, Laps, Run, Transfer, pools, stale};
use crate::forest::Heap;
use crate::ir::FunctionId;
use crate::outcome::StopReason;
use crate::prover::bridge::{Control, DeadPointers};
use crate::prover::data::{Abstraction, Stored};
use crate::prover::precision::Choice;
use crate::prover::proof::Point;
use crate::semantics::{Intent, Place, State, Value};

/// Why a run might stop where it has arrived.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// It has to, at a loop head or at the end of a summarised call.
    Cycle,
    /// It has to, and the call that it has just entered is to be summarised.
    Recursion,
    /// It may, at the start of another call.
    Call,
    /// It may, where control flow joins. With [`Choice::Economy`], the calls of a function join at its start.
    Join,
}

/// Normalised heaps that together hold a run's state.
#[derive(Default)]
pub struct Arrival {
    pub heaps: Vec<Heap>,
    pub data: Stored,
}

impl Run {
    /// The function that it has just entered, if that call can be summarised.
    pub fn callee(&self) -> Option<FunctionId> {
        let State { frames, extras, .. } = &self.path.state;
        let is_call = frames.len() > self.depth.max(1) && extras.exit_depth.is_none();
        frames.last().map(|frame| frame.function).filter(|_| is_call)
    }

    pub fn point(&self, awaits_summary: bool) -> Point {
        Point { context: self.context, control: Control::of(&self.path.state), awaits_summary }
    }
}

impl Transfer<'_, '_> {
    /// What holds unless the run stops for a [`Stop::Call`].
    pub fn stop(&self, run: &Run) -> Option<Stop> {
        let frames = &run.path.state.frames;
        let top = frames.last().expect("a run arrives in a frame");
        let (flow, has_entered) = (self.bridge.machine.flows.of(top.function), frames.len() > run.depth);
        let inlined = match () {
            // No mark crosses a return, so the call that makes a leaf of a search tree had better not be summarised.
            _ if self.has(Choice::OrderedSubtrees) && top.registers.iter().all(|it| it.object().is_none()) => 3,
            _ if self.has(Choice::Unrolling) => 2,
            _ => 1,
        };
        if has_entered && frames.iter().filter(|frame| frame.function == top.function).count() > inlined {
            Some(Stop::Recursion)
        } else if (run.context.is_some() && frames.len() == 1)
            || (flow.is_loop_head(top.pc) && !run.laps.allow(&run.path.state))
        {
            Some(Stop::Cycle)
        } else {
            (flow.is_join(top.pc) || (has_entered && self.has(Choice::Economy))).then_some(Stop::Join)
        }
    }

    pub fn pass(&mut self, mut run: Run) -> Result<Run, Failure> {
        let top = run.path.state.frames.last().expect("a run arrives in a frame");
        let is_loop_head = self.bridge.machine.flows.of(top.function).is_loop_head(top.pc);
        if let Laps::Free(left) | Laps::Within(_, left) = &mut run.laps {
            *left = left.saturating_sub(is_loop_head.into());
        }
        (run.depth, run.has_arrived) = (run.path.state.frames.len(), false);
        if run.path.state.extras.strayed { self.audit(run, None) } else { Ok(run) }
    }

    pub(super) fn confine_pointers(&mut self, run: &mut Run) {
        if let Some(known) = run.known.relations.as_mut().filter(|_| self.bridge.machine.tracks_blocks()) {
            self.data.relations.confine_pointers(self.bridge, &mut run.path, known);
        }
    }

    /// A summarised register that no statement will read must be opened before it can be cleared. Gives the runs that
    /// arrive again after that, or else the run itself.
    pub fn clear_registers(&mut self, mut run: Run) -> Result<Result<Run, Vec<Run>>, Failure> {
        let frames = &run.path.state.frames;
        let hidden = frames.iter().enumerate().find_map(|(index, frame)| {
            let needed = self.bridge.machine.flows.of(frame.function).needed(frame.pc, index + 1 < frames.len());
            let is_dead = |(register, value): &(_, &Value)| value.is_hidden() && !needed.contains(*register);
            frame.registers.enumerate().find(is_dead).map(|(register, _)| Place::Register { frame: index, register })
        });
        let stale =
            self.has(Choice::StalePointers).then(|| stale::place_to_open(self.bridge.machine.program, &run.path.state));
        let stale = stale.flatten().filter(|&place| !self.bridge.is_in_stand_in(&run.path, place));
        let may_have_halves = hidden.is_none() && self.bridge.forest.has_overlay();
        let half = may_have_halves.then(|| self.data.overlays.place_to_open(self.bridge, &mut run.path)).flatten();
        Ok(match (hidden, stale.or(half)) {
            (Some(place), _) => Err(self.open(run, place, Intent::Discard)?),
            (None, Some(place)) => Err(self.open(run, place, Intent::Read)?),
            (None, None) => Ok(run),
        })
    }

    /// The run comes back too, but only its branches are still of use. There is no heap if it turns out not to exist.
    pub fn arrive(&mut self, mut run: Run, awaits_summary: bool) -> Result<(Run, Point, Arrival), Failure> {
        if awaits_summary && run.path.state.extras.exit_depth.is_some() {
            return Err(Failure::Suspected(Box::new(run), Err(StopReason::DeepRecursion)));
        }
        self.confine_pointers(&mut run);
        if !self.data.prepare(self.bridge, &mut run.path, &mut run.known) {
            let point = run.point(awaits_summary);
            return Ok((run, point, Arrival::default()));
        }
        let tracks = self.bridge.machine.tracks_blocks();
        let dead = if tracks && self.has(Choice::DeadPointers) { DeadPointers::Keep } else { DeadPointers::Clear };
        let mut snapshot = self.bridge.capture(&mut run.path, dead);
        if tracks && self.bridge.forest.may_leak(&snapshot.heap) {
            run = self.audit(run, None)?;
            snapshot = self.bridge.capture(&mut run.path, DeadPointers::Keep);
        }
        let point = run.point(awaits_summary);
        if self.has(Choice::StalePointers) {
            let before = snapshot.heap.clone();
            stale::forget_pointers(self.bridge, &run.path, &mut snapshot);
            pools::forget_pointers(self.bridge, &run.path, &mut snapshot);
            snapshot.has_forgotten = snapshot.heap != before;
        }
        snapshot.crosses_call = awaits_summary || point.is_exit();
        let arrival = match self.data.capture(self.bridge, &mut run.path, &mut run.known, &mut snapshot)? {
            Some(data) => Arrival { heaps: self.bridge.forest.normalise_at(snapshot.heap, point.place())?, data },
            None => Arrival::default(),
        };
        Ok((run, point, arrival))
    }
}
