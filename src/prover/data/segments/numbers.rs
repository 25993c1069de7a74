//! Uniting segments of numbers. Markers stay: the first zeros, and the last ones if they end the array or bound a
//! variable that has passed the first. So a scan in either direction has its limit.
//!
//! With [`Choice::CellData`], so do other constants of the program, and what a loop has established at either end.

use std::ops::Range;

use crate::prover::bridge::Bridge;
use crate::prover::data::relations::Extent;
use crate::prover::precision::{Choice, Precision};
use crate::semantics::{Array, ArrayId, Content, Count, Segment, State, Value};
use crate::solver::Ranges;

struct Stretch {
    from: Value,
    count: Count,
    values: Ranges,
    /// Whether it is a constant that a test has come across, and that no variable is at any more.
    is_passed: bool,
    /// Whether it starts at a constant or goes with a variable.
    is_placed: bool,
    /// Whether a test has come across it, and no variable goes with it unless both are constant.
    is_incidental: bool,
    is_outrun: bool,
    bounded: u64,
}

impl Stretch {
    fn is_terminator(&self) -> bool {
        self.count != Count::Any && self.values.as_constant() == Some(0)
    }
}

pub fn summarise(bridge: &mut Bridge, state: &mut State, id: ArrayId, extents: &[Extent], precision: Precision) {
    let mut stretches = stretches(bridge, state, id, extents);
    let is_fine = precision.has(Choice::CellData) || precision.has(Choice::Thresholds);
    if precision.has(Choice::Economy) && state.memory[id].region.is_text() {
        return match plain_text(&state.memory[id], &stretches) {
            Some(segments) => state.memory[id].segments = segments,
            None => bridge.machine.forget_array(state, id),
        };
    }
    if !is_fine && !precision.has(Choice::Values) {
        forget_length(bridge, &state.memory[id], &mut stretches);
    }
    let is_sentinel = |values: &Ranges| is_fine && bridge.forest.rounded(values) == *values;
    let mut markers = Vec::new();
    for wants_zero in [true, false] {
        let is_marker = |Stretch { count, values, is_passed, .. }: &Stretch| {
            *count != Count::Any
                && (!is_passed || precision.has(Choice::Values))
                && values
                    .as_constant()
                    .is_some_and(|it| if wants_zero { it == 0 } else { it != 0 && is_sentinel(values) })
        };
        let Some((first, last)) = stretches.iter().position(is_marker).zip(stretches.iter().rposition(is_marker))
        else {
            continue;
        };
        let is_needed = last + 1 == stretches.len()
            || stretches[last].bounded & !stretches[first].bounded != 0
            || precision.has(Choice::Values);
        markers.extend([first].into_iter().chain(is_needed.then_some(last)));
    }
    markers.sort_unstable();
    markers.dedup();

    let class = |group: Range<usize>| {
        let values =
            stretches[group.clone()].iter().map(|it| it.values.clone()).reduce(|all, more| all.union(&more))?;
        let zero = Ranges::constant(values.bits(), 0);
        Some(match () {
            _ if precision.has(Choice::Thresholds) => bridge.forest.rounded(&values),
            _ if values == zero => values,
            _ if !values.contains(0) && (is_fine || group.start == 0) => zero.complement(),
            _ => Ranges::full(values.bits()),
        })
    };
    let says_something = |group| is_fine && class(group).is_some_and(|values| !values.is_full());
    let (mut segments, mut start) = (Vec::new(), 0);
    for end in markers.into_iter().chain([stretches.len()]) {
        let prefix = (start..=end).rfind(|&cut| start == 0 && says_something(start..cut)).unwrap_or(start);
        let suffix = (prefix..end).find(|&cut| end == stretches.len() && says_something(cut..end)).unwrap_or(end);
        for group in [start..prefix, prefix..suffix, suffix..end] {
            let segment = |values| Segment {
                from: stretches[group.start].from,
                count: Count::Any,
                content: Content::Numbers(values),
            };
            segments.extend(class(group.clone()).map(segment));
        }
        let marker = stretches.get(end);
        segments.extend(marker.map(|it| Segment {
            from: it.from,
            count: it.count,
            content: Content::Numbers(it.values.clone()),
        }));
        start = end + 1;
    }
    // A marker at the very start is no shape of its own.
    if segments[0].count != Count::Any {
        let content = Content::Numbers(Ranges::full(state.memory[id].region.bits()));
        segments.insert(0, Segment { from: segments[0].from, count: Count::Any, content });
    }
    match &segments[..] {
        [Segment { content: Content::Numbers(values), .. }] if values.is_full() => {
            bridge.machine.forget_array(state, id)
        }
        _ => state.memory[id].segments = segments,
    }
}

/// The one shape that all terminated texts have: a run of zeros, with anything before and after it.
fn plain_text(array: &Array, stretches: &[Stretch]) -> Option<Vec<Segment>> {
    let is_zero = |it: &Stretch| it.is_terminator() && !it.is_incidental;
    let last = stretches.iter().rposition(is_zero)?;
    let is_enough = |it: &Stretch| is_zero(it) && it.is_placed && !it.is_outrun;
    let kept = stretches.iter().position(is_enough).unwrap_or(last);
    let segment = |from, count, values| Segment { from, count, content: Content::Numbers(values) };
    Some(vec![
        segment(array.bound(0), Count::Any, Ranges::full(8)),
        segment(stretches[kept].from, Count::AtLeastOne, Ranges::constant(8, 0)),
        segment(stretches.get(kept + 1).map_or(array.end, |rest| rest.from), Count::Any, Ranges::full(8)),
    ])
}

/// Where a terminator ends an array, forgets how a string within it has turned out to end, unless that is of use. The
/// ways in which a few strings can end would multiply.
fn forget_length(bridge: &mut Bridge, array: &Array, stretches: &mut Vec<Stretch>) {
    let is_zero = Stretch::is_terminator;
    let Some(first) = stretches.iter().position(is_zero).filter(|_| stretches.last().is_some_and(is_zero)) else {
        return;
    };
    let last = stretches.len() - 1;
    let is_idle = match stretches[first] {
        Stretch { count: Count::One, .. } if first == last => array.is_scanned,
        Stretch { is_placed, .. } => {
            !is_placed && stretches[first..last].iter().skip(1).all(|it| it.count == Count::Any)
        }
    };
    if is_idle && first > 0 {
        let terminator = stretches.pop().expect("the array has a terminator");
        let from = bridge.machine.offset_before(array.end, array.region.stride);
        let values = Ranges::full(array.region.bits());
        let text = Stretch { count: Count::Any, values, is_passed: false, ..stretches.swap_remove(0) };
        *stretches = vec![text, Stretch { from, count: Count::One, is_passed: false, ..terminator }];
    }
}

/// The segments, with neighbours that hold the same constant as one.
fn stretches(bridge: &Bridge, state: &State, id: ArrayId, extents: &[Extent]) -> Vec<Stretch> {
    let (array, mut stretches) = (&state.memory[id], Vec::<Stretch>::new());
    for (Segment { from, count, content }, extent) in array.segments.iter().zip(extents) {
        let is_found = matches!(content, Content::Number(Value::Term(_)));
        let (is_passed, is_incidental) =
            (is_found && !extent.is_named, is_found && (extent.is_fixed || !extent.is_tied));
        let values = bridge.numbers(state, array, content).expect("the elements are numbers");
        match stretches.last_mut().filter(|last| last.values == values && values.as_constant().is_some()) {
            Some(last) => {
                (last.count, last.bounded) = (last.count.plus(*count), extent.bounded);
                last.is_incidental &= is_incidental;
                (last.is_passed, last.is_outrun) = (last.is_passed && is_passed, extent.is_outrun);
            }
            None => stretches.push(Stretch {
                from: *from,
                count: *count,
                values,
                is_passed,
                is_placed: extent.is_named || extent.is_tied || extent.is_fixed,
                is_incidental,
                is_outrun: extent.is_outrun,
                bounded: extent.bounded,
            }),
        }
    }
    stretches
}
