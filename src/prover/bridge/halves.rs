//! The halves of overlaid cells on a running path.
//!
//! A half gets an object when a pointer to it is read. The path splits then by whether it is one of the objects that
//! lack such a half, so different objects are always different cells. The object shows the links of its half and hides
//! all other bytes. Only when a statement touches those is the other half looked for.

use super::Bridge;
use super::path::Home;
use crate::forest::{Heap, Label, NodeId, Selector, Setback};
use crate::id::IdVec;
use crate::semantics::{Field, Intent, State, Value};

/// The widest field.
const CHUNK: u64 = 16;

type Homes = IdVec<NodeId, Home>;

impl Bridge<'_> {
    /// The one that an open selector points to, if any.
    pub(super) fn half_without_object(&self, heap: &Heap, homes: &Homes, at: (NodeId, Selector)) -> Option<NodeId> {
        let Label::Reference(to) = self.forest.has_overlay().then(|| self.label_at(heap, at))?? else { return None };
        let has_object = homes.get(to.node).is_some_and(|&home| home != Home::Nowhere);
        (heap.nodes[to.node].half().is_some() && !has_object).then_some(to.node)
    }

    /// For a half without an object that an open pointer leads to. A pointer that is discarded may have been the last
    /// to that half, which would then seem lost.
    pub(super) fn meet_half(
        &mut self,
        heap: Heap,
        homes: &Homes,
        half: NodeId,
        intent: Intent,
    ) -> Result<Vec<Heap>, Setback> {
        let in_hand = halves_in_hand(&heap, homes);
        let mut heaps: Vec<Heap> =
            in_hand.iter().filter_map(|&other| self.forest.joined_to(&heap, other, half)).collect();
        if intent == Intent::Discard {
            heaps.extend(self.forest.complete(&heap, half, &in_hand)?);
        } else if self.forest.may_complete(&heap, half, &in_hand) {
            heaps.push(heap);
        }
        Ok(heaps)
    }

    /// For a half that has an object.
    pub(super) fn complete_half(&mut self, heap: &Heap, homes: &Homes, half: NodeId) -> Result<Vec<Heap>, Setback> {
        self.forest.complete(heap, half, &halves_in_hand(heap, homes))
    }
}

/// Those that have objects.
pub fn halves_in_hand(heap: &Heap, homes: &Homes) -> Vec<NodeId> {
    let objects = homes.enumerate().filter(|(_, home)| matches!(home, Home::Object(_)));
    objects.map(|(node, _)| node).filter(|&node| heap.nodes[node].half().is_some()).collect()
}

/// Hides all of a half's object that is not there yet.
pub(super) fn hide_rest(state: &mut State, home: Home, half: NodeId) {
    let Home::Object(object) = home else { unreachable!("the half has an object") };
    let Value::Int(size) = state.memory[object].size else {
        unreachable!("a cell that is divided has a constant size")
    };
    for (gap, _) in state.memory[object].contents.gaps(0..size) {
        for offset in gap.clone().step_by(CHUNK as usize) {
            let bytes = (gap.end - offset).min(CHUNK) as u8;
            state.memory[object].contents.set(Field { offset, bytes, value: Value::Hidden(half.0) });
        }
    }
}

/// Undoes that, for a cell that has become whole. What is still summarised is then hidden anew.
pub(super) fn unhide(state: &mut State, home: Home) {
    let Home::Object(object) = home else { unreachable!("the half had an object") };
    let contents = &mut state.memory[object].contents;
    for field in Vec::from_iter(contents.variable_fields().filter(|field| field.value.is_hidden()).copied()) {
        contents.remove(field.offset..field.end());
    }
}
