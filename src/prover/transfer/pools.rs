//! Forgetting the stale pointers around an array that cells are put into and taken out of, such as a pool.
//!
//! A slot keeps pointing to a cell that was taken out, and a cell that was put in keeps pointing to its old neighbours.
//! Either would keep the slot from joining a segment. The guess need not be right: using such a pointer stops the search.

use crate::forest::{Aspect, Heap, Label, Leaf, NodeId, Role, Space};
use crate::prover::bridge::{Bridge, Home, Path, Snapshot};
use crate::semantics::ObjectKind;
use crate::solver::Ranges;

/// An edge of a node, by its index.
type Pointer = (NodeId, usize);

/// Keeps those that a block would be lost without.
pub fn forget_pointers(bridge: &mut Bridge, path: &Path, Snapshot { heap, homes, .. }: &mut Snapshot) {
    let is_element = |node: NodeId| matches!(homes[node], Home::Object(object) if path.state.memory[object].kind == ObjectKind::Element);
    if !heap.nodes.ids().any(is_element) {
        return;
    }
    let pointers = pointers_to_cells(bridge, heap);
    // Nodes are numbered as they become explicit, so a cell that has come out of a slot is later than that.
    let turn = |node: NodeId| path.summary.homes.id_of(&homes[node]);
    for &(slot, cell) in pointers.iter().filter(|(slot, _)| is_element(slot.0)) {
        let rivals = pointers.iter().filter(|&&(other, target)| target == cell && !is_element(other.0)).map(|it| it.0);
        let stale: Vec<Pointer> = match turn(slot.0).zip(turn(cell)) {
            Some((of_slot, of_cell)) if of_slot < of_cell => rivals.take(1).map(|_| slot).collect(),
            _ => rivals.chain(pointers.iter().map(|it| it.0).filter(|own| own.0 == cell)).collect(),
        };
        stale.into_iter().for_each(|pointer| forget(bridge, heap, pointer));
    }
}

/// Those in memory, each with its cell.
fn pointers_to_cells(bridge: &Bridge, heap: &Heap) -> Vec<(Pointer, NodeId)> {
    let mut pointers = Vec::new();
    for (id, node) in heap.nodes.enumerate() {
        for (index, edge) in node.edges.iter().enumerate() {
            let selector = edge.link.selector;
            if (edge.link.boxed, selector.space, selector.aspect) == (None, Space::Memory, Aspect::Value)
                && let Some(Label::Reference(to)) = bridge.forest.only_label(edge.targets[0])
                && heap.nodes[to.node].role == Role::Cell
            {
                pointers.push(((id, index), to.node));
            }
        }
    }
    pointers
}

fn forget(bridge: &mut Bridge, heap: &mut Heap, (node, edge): Pointer) {
    let forgotten = bridge.forest.leaf(Leaf::Int(Ranges::full(bridge.machine.pointer_bits())));
    let pointer = std::mem::replace(&mut heap.nodes[node].edges[edge].targets[0], forgotten);
    if bridge.forest.may_leak(heap) {
        heap.nodes[node].edges[edge].targets[0] = pointer;
    }
}
