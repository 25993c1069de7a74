//! What becomes of a path at a loop head, a join, a call or a return: it runs on, or its heap is stored.

use std::time::Instant;

use super::capture::DeadPointers;
use super::domain::{Domain, Failure};
use super::path::Path;
use super::points::Point;
use super::search::{Means, Search};
use crate::forest::Heap;
use crate::outcome::StopReason;
use crate::semantics::{Intent, Place, Value};

/// When one heap has given rise to this many paths, they are also compared wherever control flow joins.
const PATHS_BEFORE_JOINING: usize = 128;

impl Search {
    pub fn arrive(&mut self, means: &mut Means, mut path: Path) -> Result<(), Failure> {
        let is_summarised = path.state.frames.len() > path.depth && self.summarises(means.domain, &mut path);
        let frames = &path.state.frames;
        let (top, flows) = (frames.last().expect("a path arrives in a frame"), &means.domain.machine.flows);
        let is_exit = path.context.is_some() && frames.len() == 1;
        let is_loop_head = flows.of(top.function).is_loop_head(top.pc);
        let is_crowded = self.forks > PATHS_BEFORE_JOINING && flows.of(top.function).is_join(top.pc);
        if !(is_summarised || is_exit || is_crowded || (is_loop_head && path.free_laps == 0)) {
            path.free_laps -= u32::from(is_loop_head);
            (path.depth, path.arrived) = (frames.len(), false);
            if path.state.extras.strayed {
                self.audit(means, &mut path, None)?;
            }
            self.paths.push(path);
            return Ok(());
        }
        path.arrived = true;
        if let Some(place) = hidden_dead_register(means.domain, &path) {
            self.fork(means.domain.open(path, place, Intent::Discard)?);
            return Ok(());
        }
        let point = self
            .store
            .point(Point { awaits_summary: is_summarised, ..Point::of(&path.state, path.context) }, means.domain);
        if self.tactics.relations && !is_summarised && path.context.is_none() {
            let Some(relations) = means.domain.relate_dimensions(&mut path)? else { return Ok(()) };
            self.store.relate(point, relations, self.current, &mut means.domain.own_work);
        }
        let heaps = self.normal_heaps(means, &mut path, is_summarised || is_exit)?;
        if is_summarised && path.state.extras.exit_depth.is_some() {
            return Err(self.suspect(&mut path, Err(StopReason::DeepRecursion)).into());
        }
        let (mut trace, widen) = (None, (is_loop_head && !is_summarised) || is_exit);
        let start = Instant::now();
        for heap in heaps {
            if let Some(entry) = means.domain.insert(&mut self.store.points[point].1, heap, widen) {
                for frame in &path.state.frames[1..] {
                    *self.contexts.costs.entry(frame.function).or_default() += 1;
                }
                means.statistics.automata_stored += 1;
                let trace = *trace.get_or_insert_with(|| self.close_trace(&mut path));
                self.store.add(point, entry, trace);
            }
        }
        means.statistics.abstraction_time += start.elapsed();
        Ok(())
    }

    fn normal_heaps(&mut self, means: &mut Means, path: &mut Path, crosses_call: bool) -> Result<Vec<Heap>, Failure> {
        let domain = &mut *means.domain;
        let tracks = domain.machine.tracks_blocks();
        let (mut heap, mut homes) =
            domain.capture(path, if tracks { self.tactics.dead_pointers } else { DeadPointers::Clear });
        if tracks && domain.forest.may_leak(&heap) {
            self.audit(means, path, None)?;
            (heap, homes) = means.domain.capture(path, DeadPointers::Keep);
        }
        if self.tactics.forget_stale_pointers && path.context.is_none() {
            means.domain.forget_stale_pointers(&Point::of(&path.state, None), &mut heap);
        }
        if self.tactics.facts {
            means.domain.conjecture(&mut path.state, &heap, &homes);
            means.domain.mark(path, &mut heap, &homes, crosses_call)?;
        }
        let start = Instant::now();
        let heaps = means.domain.forest.normalise(heap);
        means.statistics.folding_time += start.elapsed();
        Ok(heaps?)
    }
}

/// A summarised register that no statement will read. It must be opened before it can be cleared.
fn hidden_dead_register(domain: &Domain, path: &Path) -> Option<Place> {
    let frames = &path.state.frames;
    frames.iter().enumerate().find_map(|(index, frame)| {
        let needed = domain.machine.flows.of(frame.function).needed(frame.pc, index + 1 < frames.len());
        let is_stale = |(register, value): &(_, &Value)| value.is_hidden() && !needed.contains(*register);
        frame.registers.enumerate().find(is_stale).map(|(register, _)| Place::Register { frame: index, register })
    })
}
