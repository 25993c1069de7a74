//! Arrays as segments, after Cousot, Cousot and Logozzo (POPL 2011), with forest automata for what elements own.
//!
//! The machine cuts segments as statements touch them. Where a state is stored they are united again, except at the
//! bounds that a variable or a marker names. The shape that is left goes into the heap, and its bounds into the relations.
//! Uniting segments only enlarges a state, so which bounds are kept decides nothing but precision.

mod cursors;
mod mirrors;
mod numbers;
mod objects;

use super::relations::{Extent, Known, Relations};
use super::{Abstraction, Settled};
use crate::forest::Setback;
use crate::prover::bridge::{Bridge, Path, Snapshot};
use crate::prover::precision::{Choice, Precision};
use crate::semantics::{Array, Content, Count, Elements, ObjectId, Value};

#[derive(Default)]
pub struct Segments;

/// What is left to do for a state that is about to be captured.
#[derive(Clone, Default)]
pub struct Pending {
    /// The arrays of objects, each by its object and start, with the extent of each segment.
    arrays: Vec<(ObjectId, u64, Vec<Extent>)>,
    is_plain: bool,
}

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
        mirrors::make(bridge, path, relations, known);
        cursors::make(bridge, path, relations, known);
        let mut arrays = relations.extents(bridge, path, known)?;
        let mut pending = Pending { arrays: Vec::new(), is_plain: precision.has(Choice::Economy) };
        arrays.iter_mut().for_each(|(id, extents)| objects::note_work(&path.state, *id, extents, pending.is_plain));
        // An array of numbers may go, which changes the ids after it.
        for (id, mut extents) in arrays.into_iter().rev() {
            let array = &mut path.state.memory[id];
            tighten(array, &mut extents);
            if array.region.elements == Elements::Numbers {
                numbers::summarise(bridge, &mut path.state, id, &extents, precision);
            } else {
                unite_borrowers(array, &mut extents);
                pending.arrays.push((id.object, path.state.memory[id].region.start, extents));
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

/// Unites the neighbours that mirror the same array, or point into it with the same limit.
fn unite_borrowers(array: &mut Array, extents: &mut Vec<Extent>) {
    for index in (0..array.segments.len()).rev() {
        let segment = &mut array.segments[index];
        if matches!(segment.content, Content::Cursors { .. } | Content::Mirror(_)) {
            segment.count = Count::Any;
            if index > 0 && array.segments[index - 1].content == array.segments[index].content {
                array.segments.remove(index);
                extents.remove(index);
            }
        }
    }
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
        Pending::default()
    }

    fn settle(&mut self, _: &mut Bridge, _: &mut Path, _: &mut Pending) -> Settled {
        Settled::Done
    }
}
