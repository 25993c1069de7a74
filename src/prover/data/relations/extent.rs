//! What the relations know of an array's segments: how long each is, and whether a variable names its start.

use super::dimension::{self, Reading};
use super::linearise::Lineariser;
use super::vocabulary::{Aspect, Lasting};
use super::{Known, Relations, pointers};
use crate::linear::Form;
use crate::prover::bridge::{Bridge, Path};
use crate::semantics::{Array, ArrayId, Content, Count, Elements, ObjectId, ObjectKind, Region, Segment, State, Value};

#[derive(Clone, Copy)]
pub struct Extent {
    /// `None` if it is empty.
    pub count: Option<Count>,
    /// Whether it starts at or just after the element that an index or a pointer is at.
    pub is_named: bool,
    /// Whether an index or a pointer is at its first element.
    pub is_current: bool,
    /// Whether it starts at a known distance from some variable or size.
    pub is_tied: bool,
    /// Whether it starts at a constant. A pointer to the start of the array says no more than that.
    pub is_fixed: bool,
    /// Whether it is an element that is to stay explicit. The relations leave this unset.
    pub is_at_work: bool,
    /// Whether a pointer into its array may be beyond it.
    pub is_outrun: bool,
    /// The indices and pointers that are known not to have passed it, as a set of their numbers.
    pub bounded: u64,
}

/// A variable that may be at an element.
enum Cursor {
    Index(Form),
    Offset(Form),
    Size(Form),
}

impl Relations {
    /// Whether one offset is known to be at most another.
    pub fn orders(&mut self, bridge: &mut Bridge, path: &Path, known: &mut Known, offsets: [Value; 2]) -> bool {
        let mut lineariser = self.lineariser(bridge, path, known);
        let [low, high] = offsets.map(|offset| Reading::of_offset(offset).form(&mut lineariser));
        let difference = high.zip(low).and_then(|(high, low)| high.minus(&low));
        lineariser.catch_up() && difference.is_some_and(|it| matches!(lineariser.bounds(&it), (Some(0..), _)))
    }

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
        let names: Vec<Vec<bool>> = arrays.iter().map(|&id| asked_about(bridge, &path.state, &memory[id])).collect();
        let needs_cursors = names.iter().flatten().any(|&is_asked| is_asked);
        let mut readings = Vec::new();
        for variable in
            if needs_cursors { dimension::all(&mut self.vocabulary, &[], bridge, path, false) } else { Vec::new() }
        {
            let cursor: fn(Form) -> Cursor = match self.vocabulary.as_lasting(variable) {
                Some(Lasting::Dimension(it)) if matches!(it.aspect, Aspect::Value(_)) => Cursor::Index,
                Some(Lasting::Dimension(it)) if it.aspect == Aspect::Offset => Cursor::Offset,
                Some(Lasting::Dimension(it)) if it.aspect == Aspect::Size => Cursor::Size,
                _ => continue,
            };
            readings.push((cursor, self.read(bridge, path, variable, known)));
        }
        for array in arrays.iter().map(|&id| &path.state.memory[id]) {
            for (index, segment) in array.segments.iter().enumerate() {
                let limit = match segment.content {
                    Content::Cursors { limit, .. } => limit,
                    // What is not mirrored must not mix with what is.
                    Content::Mirror(_) => array.bound(index + 1),
                    _ => continue,
                };
                readings.push((Cursor::Offset, Reading::of_offset(limit)));
            }
        }
        let pointers = if needs_cursors { pointers::displaced(bridge, &path.state, false) } else { Vec::new() };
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
        let pointers: Vec<(ObjectId, Form)> = pointers
            .into_iter()
            .filter(|(object, _)| arrays.iter().any(|id| id.object == *object))
            .filter_map(|(object, offset)| Some((object, Reading::of_offset(offset).form(&mut lineariser)?)))
            .collect();
        if !lineariser.catch_up() {
            return None;
        }
        let measure = |((id, bounds), names): ((ArrayId, Vec<Form>), Vec<bool>)| {
            let region = path.state.memory[id].region;
            let extent = |(pair, is_asked): (&[Form], bool)| {
                let mut own = pointers.iter().filter(|it| is_asked && region.is_text() && it.0 == id.object);
                let is_outrun = own.any(|(_, offset)| {
                    offset.minus(&pair[1]).is_none_or(|beyond| !matches!(lineariser.bounds(&beyond), (_, Some(..0))))
                });
                Extent { is_outrun, ..extent(&mut lineariser, region, pair, is_asked.then_some(&cursors)) }
            };
            (id, bounds.windows(2).zip(names).map(extent).collect())
        };
        Some(arrays.into_iter().zip(bounds).zip(names).map(measure).collect())
    }
}

/// For each segment, whether its place among the variables matters. Among numbers, it does for a constant that a test
/// has found, or that is one of several.
fn asked_about(bridge: &Bridge, state: &State, array: &Array) -> Vec<bool> {
    let is_constant = |segment: &Segment| {
        bridge.numbers(state, array, &segment.content).is_none_or(|values| values.as_constant().is_some())
    };
    let matters =
        array.region.elements != Elements::Numbers || array.segments.iter().filter(|it| is_constant(it)).count() > 1;
    let is_found = |segment: &Segment| matches!(segment.content, Content::Number(Value::Term(_)));
    array.segments.iter().map(|segment| is_constant(segment) && (matters || is_found(segment))).collect()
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
    let mut extent = Extent {
        count,
        is_named: false,
        is_current: false,
        is_tied: false,
        is_fixed: false,
        is_at_work: false,
        is_outrun: false,
        bounded: 0,
    };
    let Some(cursors) = cursors.filter(|_| count.is_some()) else { return extent };
    for (number, cursor) in cursors.iter().enumerate() {
        let ahead = match cursor {
            Cursor::Index(index) => from.negated().shifted(region.start.into()).plus_multiple(stride, index),
            Cursor::Offset(offset) if between(Some(offset.clone())) == (Some(0), Some(0)) => continue,
            Cursor::Offset(offset) => offset.minus(from),
            Cursor::Size(size) => {
                let (least, most) = between(size.minus(from));
                let fits = matches!((least, most), (Some(0..), Some(most)) if most <= stride);
                extent.is_tied |= least == most && least.is_some() && *size != bounds[1];
                extent.is_named |= fits && region.elements == Elements::Numbers;
                continue;
            }
        };
        if region.elements == Elements::Numbers {
            let beyond = ahead.as_ref().and_then(|ahead| ahead.plus_multiple(1, from)?.minus(&bounds[1]));
            extent.bounded |= u64::from(matches!(between(beyond), (_, Some(..0)))) << (number % 64);
        }
        if let (Some(least), Some(most)) = between(ahead) {
            extent.is_tied |= least == most;
            extent.is_current |= 0 <= least && most < stride;
            extent.is_named |= extent.is_current || (-stride <= least && most < 0);
        }
    }
    extent.is_fixed = matches!(between(Some(from.clone())), (Some(low), Some(high)) if low == high);
    extent
}
