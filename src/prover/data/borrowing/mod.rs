//! Borrowed pointers, such as those of a stack of pointers into a tree. Kept exactly, each would be a cut-point.
//!
//! A field is borrowed if no block has been seen to depend on it. Its pointers become leaves that mean "to some live
//! block of this type in this heap", and reading one splits the path by which that is. The leaves are given up, as
//! arbitrary numbers, whenever such a block may leave the heap: by its death, as garbage, or at a summarised call.

use super::{Abstraction, Settled};
use crate::forest::{Aspect, Heap, Label, Leaf, Node, NodeId, Role, Setback};
use crate::ir::LayoutId;
use crate::prover::bridge::{Bridge, Home, Path, Snapshot};
use crate::solver::Ranges;

/// A type and an offset.
type Field = (LayoutId, u64);

#[derive(Default)]
pub struct Borrowing {
    borrowed: Vec<Field>,
    seen: Vec<Sighting>,
}

/// A field that has pointed to a cell.
struct Sighting {
    field: Field,
    target: LayoutId,
    /// Whether the cell would have been lost without it.
    owns: bool,
}

impl Abstraction for Borrowing {
    type Known = ();
    type Stored = ();

    fn capture(
        &mut self,
        bridge: &mut Bridge,
        path: &mut Path,
        (): &mut (),
        Snapshot { heap, crosses_call, .. }: &mut Snapshot,
    ) -> Result<Option<()>, Setback> {
        let loses_blocks = *crosses_call || bridge.forest.may_drop_blocks(heap);
        let ended = ended_types(bridge, path);
        if !self.borrowed.is_empty() && (loses_blocks || !ended.is_empty()) {
            let doomed = |leaf: &Leaf| matches!(leaf, Leaf::Borrowed(to, _) if loses_blocks || ended.contains(to));
            let any = Leaf::Int(Ranges::full(bridge.machine.pointer_bits()));
            bridge.forest.replace_leaves(heap, doomed, any)?;
        }
        for node in heap.nodes.ids().filter(|_| !loses_blocks) {
            (0..heap.nodes[node].edges.len()).for_each(|edge| _ = self.try_borrowing(bridge, heap, node, edge));
        }
        Ok(Some(()))
    }

    fn restore(&mut self, _: &mut Bridge, _: &mut Path, (): &()) {}

    fn settle(&mut self, _: &mut Bridge, _: &mut Path, (): &mut ()) -> Settled {
        Settled::Done
    }
}

impl Borrowing {
    /// Takes up the fields that have never owned a cell, except back pointers. Says whether any is new.
    ///
    /// While a stack points to every cell of a list, the list's links seem to own nothing either. So pointers from
    /// another type are tried first.
    pub fn adopt(&mut self, bridge: &Bridge) -> bool {
        let is_backward = |(layout, offset): Field| {
            let mut backward = bridge.forest.backward_pointers();
            backward.any(|(kind, at)| (bridge.kinds[kind].heap_layout(), at) == (Some(layout), offset))
        };
        let is_new = |it: &&Sighting| !it.owns && !self.borrowed.contains(&it.field) && !is_backward(it.field);
        let (links, others): (Vec<&Sighting>, Vec<_>) =
            self.seen.iter().filter(is_new).partition(|it| it.field.0 == it.target);
        let adopted = if others.is_empty() { links } else { others };
        self.borrowed.extend(adopted.iter().map(|it| it.field));
        !adopted.is_empty()
    }

    /// Finds out whether a pointer between two cells is needed, and leaves a leaf in its place if it may.
    fn try_borrowing(&mut self, bridge: &mut Bridge, heap: &mut Heap, node: NodeId, index: usize) -> Option<()> {
        let edge = &heap.nodes[node].edges[index];
        let is_plain = edge.link.boxed.is_none() && edge.link.selector.aspect == Aspect::Value;
        let pointer = *edge.targets.first().filter(|_| is_plain)?;
        let &Label::Reference(to) = bridge.forest.only_label(pointer)? else { return None };
        let layout = |node: NodeId| {
            bridge.kinds[heap.nodes[node].kind].heap_layout().filter(|_| heap.nodes[node].role == Role::Cell)
        };
        let (field, target) = ((layout(node)?, edge.link.selector.offset), layout(to.node)?);
        let is_borrowed = self.borrowed.contains(&field);
        if !is_borrowed && self.seen.iter().any(|it| it.field == field && it.owns) {
            return None;
        }
        heap.nodes[node].edges[index].targets[0] = bridge.forest.leaf(Leaf::Borrowed(target, to.offset));
        let owns = bridge.forest.may_drop_blocks(heap);
        if owns || !is_borrowed {
            heap.nodes[node].edges[index].targets[0] = pointer;
        }
        self.seen.retain(|it| it.field != field);
        self.seen.push(Sighting { field, target, owns });
        Some(())
    }
}

/// The types of the blocks that were there when a path was restored, and are no more.
fn ended_types(bridge: &Bridge, path: &Path) -> Vec<LayoutId> {
    let ended = |(node, home): (&Node, &Home)| {
        let (layout, &Home::Object(object)) = (bridge.kinds[node.kind].heap_layout()?, home) else { return None };
        let remains = path.state.memory.get(object).is_some_and(|it| it.is_allocated() && it.layout == Some(layout));
        (!remains).then_some(layout)
    };
    path.summary.heap.nodes.iter().zip(path.summary.homes.iter()).filter_map(ended).collect()
}
