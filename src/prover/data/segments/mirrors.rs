//! Finding the elements that mirror another array. Kept explicit, each pair that shares a block would be a cut-point.

use crate::prover::bridge::{Bridge, Path};
use crate::prover::data::relations::{Known, Relations};
use crate::semantics::{ArrayId, Content, Count, Field, ObjectId, State};

/// Makes a mirror of each explicit element that equals the one at its offset in another array, if they share a block or
/// its neighbour is a mirror.
pub fn make(bridge: &mut Bridge, path: &mut Path, relations: &mut Relations, known: &mut Known) {
    let (memory, program) = (&path.state.memory, bridge.machine.program);
    let arrays = memory.iter().flat_map(|(object, _)| memory.arrays_of(object));
    let arrays: Vec<ArrayId> = arrays.filter(|&id| explicit(&path.state, id).next().is_some()).collect();
    let pairs = arrays.iter().rev().flat_map(|&mirror| arrays.iter().map(move |&original| (mirror, original)));
    for (mirror, original) in pairs {
        if !bridge.machine.may_mirror(&path.state, mirror, original) {
            continue;
        }
        for (index, element) in Vec::from_iter(explicit(&path.state, mirror)) {
            let (state, content) = (&path.state, Content::Mirror(original.object));
            let array = &state.memory[mirror];
            let mut neighbours = [index.wrapping_sub(1), index + 1].into_iter().filter_map(|it| array.segments.get(it));
            let is_block = |it: &Field| it.value.object().is_some_and(|it| it.as_global(program).is_none());
            let is_wanted = neighbours.any(|it| it.content == content)
                || state.memory[element].contents.variable_fields().any(is_block);
            let mut is_twin = |(place, other): (usize, ObjectId)| {
                let [own, others] = [array.bound(index), state.memory[original].bound(place)];
                bridge.machine.are_equal(state, array.region, [element, other])
                    && (own == others
                        || [[own, others], [others, own]]
                            .into_iter()
                            .all(|it| relations.orders(bridge, path, known, it)))
            };
            if is_wanted && explicit(state, original).any(&mut is_twin) {
                path.state.memory[mirror].segments[index].content = content;
            }
        }
    }
}

fn explicit(state: &State, id: ArrayId) -> impl Iterator<Item = (usize, ObjectId)> {
    state.memory[id].segments.iter().enumerate().filter_map(|(index, segment)| match segment.content {
        Content::Object(element) if segment.count == Count::One => Some((index, element)),
        _ => None,
    })
}
