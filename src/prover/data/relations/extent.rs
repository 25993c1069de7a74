//! What the relations know of an array's segments: how long each is, and whether a variable names its start.

use super::dimension::{self, Reading};
use super::linearise::Lineariser;
use super::vocabulary::{Aspect, Lasting};
use super::{Known, Relations};
use crate::linear::Form;
use crate::prover::bridge::{Bridge, Path};
use crate::semantics::{ArrayId, Content, Count, Elements, ObjectKind, Region, Segment, State, Value};

#[derive(Clone, Copy)]
pub struct Extent {
    /// `None` if it is empty.
    pub count: Option<Count>,
    /// Whether it starts at a constant, or at or just after the element that an index or a pointer is at.
    pub is_named: bool,
    /// Whether an index or a pointer is at its first element.
    pub is_current: bool,
}

/// A variable that may be at an element.
enum Cursor {
    Index(Form),
    Offset(Form),
    Size(Form),
}

impl Relations {
    /// For each array that is to be stored. `None` if the path turns out not to exist.
    pub fn extents(
        &mut self,
        bridge: &mut Bridge,
        path: &mut Path,
        known: &mut Known,
    ) -> Option<Vec<(ArrayId, Vec<Extent>)>> {
        let (memory, program) = (&path.state.memory, bridge.machine.program);
        let stored =
            memory.iter().filter(|(id, object)| object.kind != ObjectKind::Literal || id.as_global(program).is_none());
        let arrays: Vec<ArrayId> = stored.flat_map(|(id, _)| memory.arrays_of(id)).collect();
        if arrays.is_empty() {
            return Some(Vec::new());
        }
        let has_objects =
            arrays.iter().any(|&id| memory[id].segments.iter().any(|it| may_be_named(bridge, &path.state, it)));
        let mut readings = Vec::new();
        for variable in
            if has_objects { dimension::all(&mut self.vocabulary, &[], bridge, path, false) } else { Vec::new() }
        {
            let cursor: fn(Form) -> Cursor = match self.vocabulary.as_lasting(variable) {
                Some(Lasting::Dimension(it)) if matches!(it.aspect, Aspect::Value(_)) => Cursor::Index,
                Some(Lasting::Dimension(it)) if it.aspect == Aspect::Offset => Cursor::Offset,
                Some(Lasting::Dimension(it)) if it.aspect == Aspect::Size => Cursor::Size,
                _ => continue,
            };
            readings.push((cursor, self.read(bridge, path, variable, known)));
        }
        let names = |&id: &ArrayId| {
            path.state.memory[id].segments.iter().map(|it| may_be_named(bridge, &path.state, it)).collect()
        };
        let names: Vec<Vec<bool>> = arrays.iter().map(names).collect();
        let mut lineariser = self.lineariser(bridge, path, known);
        let cursors: Vec<Cursor> =
            readings.into_iter().filter_map(|(cursor, reading)| reading.form(&mut lineariser).map(cursor)).collect();
        if !lineariser.catch_up() {
            return None;
        }
        let mut bounds = |&id: &ArrayId| {
            let array = &path.state.memory[id];
            let bound =
                |index| Reading::of_offset(array.bound(index)).form(&mut lineariser).expect("a bound is a number");
            (0..=array.segments.len()).map(bound).collect::<Vec<Form>>()
        };
        let bounds: Vec<Vec<Form>> = arrays.iter().map(&mut bounds).collect();
        if !lineariser.catch_up() {
            return None;
        }
        let measure = |((id, bounds), names): ((ArrayId, Vec<Form>), Vec<bool>)| {
            let region = path.state.memory[id].region;
            let extent =
                |(pair, is_asked): (&[Form], bool)| extent(&mut lineariser, region, pair, is_asked.then_some(&cursors));
            (id, bounds.windows(2).zip(names).map(extent).collect())
        };
        Some(arrays.into_iter().zip(bounds).zip(names).map(measure).collect())
    }
}

/// Among numbers, names matter only for a constant that a test has found.
fn may_be_named(bridge: &Bridge, state: &State, segment: &Segment) -> bool {
    match segment.content {
        Content::Number(found @ Value::Term(term)) => {
            bridge.range(state, found, bridge.machine.terms.bits(term)).as_constant().is_some()
        }
        Content::Number(_) | Content::Numbers(_) => false,
        _ => true,
    }
}

fn extent(lineariser: &mut Lineariser, region: Region, bounds: &[Form], cursors: Option<&Vec<Cursor>>) -> Extent {
    let (from, stride) = (&bounds[0], i128::from(region.stride));
    let mut between = |form: Option<Form>| match form {
        Some(form) => form.as_constant().map_or_else(|| lineariser.bounds(&form), |it| (Some(it), Some(it))),
        None => (None, None),
    };
    let count = match between(bounds[1].minus(from)) {
        (_, Some(most)) if most < stride => None,
        (Some(1..), Some(most)) if most < 2 * stride => Some(Count::One),
        (Some(1..), _) => Some(Count::AtLeastOne),
        _ => Some(Count::Any),
    };
    let mut extent = Extent { count, is_named: false, is_current: false };
    let Some(cursors) = cursors.filter(|_| count.is_some()) else { return extent };
    for cursor in cursors {
        let ahead = match cursor {
            Cursor::Index(index) => from.negated().shifted(region.start.into()).plus_multiple(stride, index),
            Cursor::Offset(offset) => offset.minus(from),
            Cursor::Size(size) => {
                let fits = matches!(between(size.minus(from)), (Some(0..), Some(most)) if most <= stride);
                extent.is_named |= fits && region.elements == Elements::Numbers;
                continue;
            }
        };
        if let (Some(least), Some(most)) = between(ahead) {
            extent.is_current |= 0 <= least && most < stride;
            extent.is_named |= extent.is_current || (-stride <= least && most < 0);
        }
    }
    extent.is_named |= region.elements != Elements::Numbers
        && matches!(between(Some(from.clone())), (Some(low), Some(high)) if low == high);
    extent
}
