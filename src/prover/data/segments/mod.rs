//! Arrays as segments, after Cousot, Cousot and Logozzo (POPL 2011), with forest automata for what elements own.
//!
//! The machine cuts segments as statements touch them. Where a state is stored they are united again, except at the
//! bounds that a variable or a marker names. The shape that is left goes into the heap, and its bounds into the relations.
//! Uniting segments only enlarges a state, so which bounds are kept decides nothing but precision.

mod cursors;
mod numbers;
mod objects;

use super::relations::{Extent, Known, Relations};
use super::{Abstraction, Settled};
use crate::forest::Setback;
use crate::prover::bridge::{Bridge, Path, Snapshot};
use crate::prover::precision::Precision;
use crate::semantics::{Array, Count, Elements, ObjectId, Value};

#[derive(Default)]
pub struct Segments;

/// The arrays of objects in a state that is about to be captured, each by its object and start, with the extent of
/// each segment.
pub type Pending = Vec<(ObjectId, u64, Vec<Extent>)>;

impl Segments {
    /// Drops the empty segments, and unites those of numbers. Only a snapshot can show how to unite the others.
    /// `None` if the path turns out not to exist.
    pub fn prepare(
        bridge: &mut Bridge,
        path: &mut Path,
        (relations, known): (&mut Relations, &mut Known),
        precision: Precision,
    ) -> Option<Pending> {
        bridge.machine.make_arrays(&mut path.state);
        cursors::make(bridge, path, relations, known);
        let mut arrays = relations.extents(bridge, path, known)?;
        let mut pending = Pending::new();
        arrays.iter_mut().for_each(|(id, extents)| objects::note_work(&path.state, *id, extents));
        // An array of numbers may go, which changes the ids after it.
        for (id, mut extents) in arrays.into_iter().rev() {
            let array = &mut path.state.memory[id];
            tighten(array, &mut extents);
            if array.region.elements == Elements::Numbers {
                numbers::summarise(bridge, &mut path.state, id, &extents, precision);
            } else {
                cursors::unite(array, &mut extents);
                pending.push((id.object, path.state.memory[id].region.start, extents));
                objects::give_samples(bridge, &mut path.state, id);
            }
        }
        Some(pending)
    }
}

/// Brings the counts up to what the relations know.
fn tighten(array: &mut Array, extents: &mut Vec<Extent>) {
    for index in (0..extents.len()).rev() {
        let segment = &mut array.segments[index];
        match extents[index].count {
            _ if segment.count == Count::One => {}
            Some(Count::Any) => {}
            Some(count) => segment.count = count,
            None if extents.len() == 1 => {}
            None => {
                array.segments.remove(index);
                extents.remove(index);
            }
        }
    }
    array.segments[0].from = Value::Int(array.region.start);
}

impl Abstraction for Segments {
    type Known = Pending;
    type Stored = ();

    fn capture(
        &mut self,
        bridge: &mut Bridge,
        path: &mut Path,
        pending: &mut Pending,
        snapshot: &mut Snapshot,
    ) -> Result<Option<()>, Setback> {
        objects::summarise(bridge, &mut path.state, snapshot, std::mem::take(pending)).map(Some)
    }

    /// The bridge has restored the segments with their blocks.
    fn restore(&mut self, _: &mut Bridge, _: &mut Path, (): &()) -> Pending {
        Pending::new()
    }

    fn settle(&mut self, _: &mut Bridge, _: &mut Path, _: &mut Pending) -> Settled {
        Settled::Done
    }
}
