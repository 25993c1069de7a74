//! The lengths of lists.
//!
//! The length behind a pointer is the number of different blocks of one type that following one field visits. It is
//! the number of explicit ones plus an unknown for each summarised stretch. Opening a stretch splits its unknown.

use std::rc::Rc;

use super::{Quantity, Relations};
use crate::automata::StateId;
use crate::forest::{Heap, NodeId, Role, Selector};
use crate::id::Id;
use crate::ir::LayoutId;
use crate::linear::{Form, System};
use crate::prover::domain::{Domain, Failure};
use crate::prover::kinds::{self, Block, Kind, Life};
use crate::prover::path::{Home, Path};
use crate::prover::restore::{place, value_at};
use crate::semantics::{State, Value};

const MAX_CHAINS: usize = 4;

/// A field by which blocks of one type are linked.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Chain {
    pub layout: LayoutId,
    offset: u64,
}

/// Names the number of cells on a chain within one edge of a path's summary. Opening the edge changes its state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct StretchKey {
    node: NodeId,
    selector: Selector,
    state: StateId,
    chain: Chain,
}

impl Domain<'_> {
    /// Fails with a restart if a block is the first to be seen pointing to another of its type.
    pub(super) fn discover_chains(&mut self, state: &State) -> Result<(), Failure> {
        let chains = &mut self.vocabulary.chains;
        let known = chains.len();
        for (id, object) in state.memory.iter() {
            let Some(layout) = object.layout.filter(|&id| self.machine.program.layouts[id].has_pointers()) else {
                continue;
            };
            for field in object.contents.variable_fields() {
                let chain = Chain { layout, offset: field.offset };
                let is_link =
                    field.value.object().is_some_and(|next| next != id && state.memory[next].layout == Some(layout));
                if is_link && chains.len() < MAX_CHAINS && !chains.contains(&chain) {
                    chains.push(chain);
                }
            }
        }
        if chains.len() > known { Err(Failure::Restart) } else { Ok(()) }
    }

    /// The length behind the pointer at a selector. `None` if a box hides part of the way.
    pub(super) fn length(
        &mut self,
        path: &Path,
        start: (Home, Selector),
        chain: Chain,
        system: &mut System,
    ) -> Option<Form> {
        let (mut home, mut selector) = start;
        let (mut length, mut visited) = (Form::default(), Vec::new());
        loop {
            let next = match value_at(&path.state, place(home, selector)?) {
                Some(Value::Hidden(node)) => {
                    let (cells, end) = self.stretch(&path.summary.heap, NodeId(node), selector, chain, system)?;
                    length = length.plus_multiple(1, &cells)?;
                    end.and_then(
                        |end| if let Home::Object(object) = path.summary.homes[end] { Some(object) } else { None },
                    )
                }
                value => value.and_then(Value::object),
            };
            let belongs =
                |&id: &_| path.state.memory[id].is_alive() && path.state.memory[id].layout == Some(chain.layout);
            let Some(next) = next.filter(|id| belongs(id) && !visited.contains(id)) else { break };
            visited.push(next);
            (home, selector) = (Home::Object(next), self.link(chain));
            // A ring has led back to the first pointer, whose summarised cells must not count twice.
            if home == start.0 && selector.is_at(start.1) {
                break;
            }
        }
        let length = length.shifted(visited.len() as i128);
        // Each block but the last holds a pointer, and all of them fit into the address space.
        let model = self.machine.program.data_model;
        system.confine(&length, 0, (1 << model.pointer_bits()) / i128::from(model.pointer_bytes()) + 1);
        Some(length)
    }

    /// Tells a path what has become of the stretches of `before`, now that its summary is an opened version of that.
    pub fn split_stretches(&mut self, before: &Heap, after: &Heap, relations: &mut Relations) {
        let Relations::Known(system) = relations else { return };
        for variable in system.variables() {
            let Quantity::Stretch(key) = *self.vocabulary.quantities[variable] else { continue };
            let has_it = |heap: &Heap| {
                heap.nodes[key.node]
                    .edges
                    .iter()
                    .any(|edge| edge.link.selector.is_at(key.selector) && edge.targets.first() == Some(&key.state))
            };
            if has_it(before) && !has_it(after) {
                let system = Rc::make_mut(system);
                if let Some(cells) = self.cells_among_new_nodes(after, before.nodes.len(), key, system) {
                    system.equate(&variable.into(), &cells);
                }
            }
        }
    }

    fn cells_among_new_nodes(
        &mut self,
        heap: &Heap,
        first_new: usize,
        key: StretchKey,
        system: &mut System,
    ) -> Option<Form> {
        let (mut node, mut selector, mut total) = (key.node, key.selector, Form::default());
        // New nodes come from a tree, so the way through them has no cycle unless it is inside an unfolded box.
        for _ in first_new..=heap.nodes.len() {
            let (cells, end) = self.stretch(heap, node, selector, key.chain, system)?;
            total = total.plus_multiple(1, &cells)?;
            let is_new = |end: &NodeId| end.index() >= first_new && heap.nodes[*end].role == Role::Cell;
            let Some(end) = end.filter(|end| is_new(end) && belongs(&self.kinds[heap.nodes[*end].kind], key.chain))
            else {
                return Some(total);
            };
            (node, selector, total) = (end, self.link(key.chain), total.shifted(1));
        }
        None
    }

    /// The number of cells on a chain within a node's edge, and the node at which they end.
    fn stretch(
        &mut self,
        heap: &Heap,
        node: NodeId,
        selector: Selector,
        chain: Chain,
        system: &mut System,
    ) -> Option<(Form, Option<NodeId>)> {
        let edge = heap.nodes[node].edges.iter().find(|edge| edge.link.selector.is_at(selector))?;
        let stretch = self.forest.stretch(edge, chain.offset, |kind| belongs(&self.kinds[kind], chain))?;
        let fewest = stretch.fewest_cells as i128;
        if stretch.most_cells == Some(stretch.fewest_cells) {
            return Some((Form::constant(fewest), stretch.end));
        }
        let key = StretchKey { node, selector, state: edge.targets[0], chain };
        let cells = Form::from(self.vocabulary.quantities.intern(Quantity::Stretch(key)));
        system.require(cells.shifted(-fewest));
        stretch.most_cells.inspect(|&most| system.confine(&cells, fewest, most as i128));
        Some((cells, stretch.end))
    }

    fn link(&self, chain: Chain) -> Selector {
        kinds::field(chain.offset, self.machine.program.data_model.pointer_bytes())
    }
}

fn belongs(kind: &Kind, chain: Chain) -> bool {
    matches!(kind, Kind::Block(Block { layout, life: Life::Alive, .. }) if *layout == Some(chain.layout))
}
