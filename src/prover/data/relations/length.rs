//! The lengths of lists.
//!
//! The length behind a pointer is the number of different blocks of one type that following one field visits. It is
//! the number of explicit ones plus an unknown for each summarised stretch. Opening a stretch splits its unknown.

use std::rc::Rc;

use super::linearise::Linear;
use super::vocabulary::{Chain, Passing, StretchKey, Vocabulary};
use crate::forest::{Heap, NodeId, Role, Selector, Setback, Stretch};
use crate::id::Id;
use crate::ir::Program;
use crate::linear::{Form, System, Variable};
use crate::prover::bridge::kinds::{self, Block, Kind, Life};
use crate::prover::bridge::{Bridge, Home, Path, place, value_at};
use crate::semantics::{ObjectId, State, Value};

const MAX_CHAINS: usize = 4;

/// Fails with a restart if a block is the first to be seen pointing to another of its type.
pub fn discover_chains(chains: &mut Vec<Chain>, program: &Program, state: &State) -> Result<(), Setback> {
    let known = chains.len();
    for (id, object) in state.memory.iter() {
        let Some(layout) = object.layout.filter(|&id| program.layouts[id].has_pointers()) else {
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
    if chains.len() > known { Err(Setback::Reconsidered) } else { Ok(()) }
}

/// The length behind the pointer at a selector. `None` if a box hides part of the way.
pub fn behind(
    bridge: &Bridge,
    vocabulary: &mut Vocabulary,
    path: &Path,
    start: (Home, Selector),
    chain: Chain,
    linear: &mut Rc<Linear>,
) -> Option<Form> {
    let system = Rc::make_mut(linear).system_mut();
    let (mut home, mut selector) = start;
    let (mut length, mut visited) = (Form::default(), Vec::new());
    loop {
        let Hop { cells, next, .. } = hop(bridge, vocabulary, path, (home, selector), chain, system)?;
        length = length.plus_multiple(1, &cells)?;
        let Some(next) = next.filter(|id| !visited.contains(id)) else { break };
        visited.push(next);
        (home, selector) = (Home::Object(next), link(bridge, chain));
        // A ring has led back to the first pointer, whose summarised cells must not count twice.
        if home == start.0 && selector.is_at(start.1) {
            break;
        }
    }
    let length = length.shifted(visited.len() as i128);
    confine(bridge, path, &length, chain, system);
    Some(length)
}

/// Bounds a number of different cells. The run holds them all at once, and each but the last has room for its link.
pub fn confine(bridge: &Bridge, path: &Path, cells: &Form, chain: Chain, system: &mut System) {
    let bytes = chain.offset + u64::from(bridge.machine.program.data_model.pointer_bytes());
    let variables = path
        .state
        .memory
        .iter()
        .filter(|(_, it)| it.layout == Some(chain.layout) && it.is_alive() && !it.is_allocated());
    system.confine(cells, 0, (bridge.heap_limit / bytes + variables.count() as u64 + 1).into());
}

/// The way from a pointer to the next explicit cell of a chain.
pub struct Hop {
    /// The summarised ones in between.
    pub cells: Form,
    pub next: Option<ObjectId>,
    /// Whether it may end in a cell that points to itself, without `next` telling so.
    pub may_end_in_loop: bool,
}

/// `None` if a box hides the way.
pub fn hop(
    bridge: &Bridge,
    vocabulary: &mut Vocabulary,
    path: &Path,
    (home, selector): (Home, Selector),
    chain: Chain,
    system: &mut System,
) -> Option<Hop> {
    let (cells, next, may_end_in_loop) = match value_at(&path.state, place(home, selector)?) {
        Some(Value::Hidden(node)) => {
            let (cells, Stretch { end, may_end_in_loop, .. }) =
                stretch(bridge, vocabulary, &path.summary.heap, NodeId(node), selector, chain, system)?;
            let object = |end| if let Home::Object(object) = path.summary.homes[end] { Some(object) } else { None };
            (cells, end.and_then(object), may_end_in_loop)
        }
        value => (Form::default(), value.and_then(Value::object), false),
    };
    let belongs =
        |&id: &ObjectId| path.state.memory[id].is_alive() && path.state.memory[id].layout == Some(chain.layout);
    Some(Hop { cells, next: next.filter(belongs), may_end_in_loop })
}

/// Tells a path what has become of a stretch, now that part of its summary has been opened.
pub fn split(
    bridge: &Bridge,
    vocabulary: &mut Vocabulary,
    (variable, key): (Variable, StretchKey),
    [before, after]: [&Heap; 2],
    linear: &mut Rc<Linear>,
) {
    let has_it = |heap: &Heap| {
        let mut edges = heap.nodes[key.node].edges.iter();
        edges.any(|edge| edge.link.selector.is_at(key.selector) && edge.targets.first() == Some(&key.state))
    };
    if has_it(before) && !has_it(after) {
        let system = Rc::make_mut(linear).system_mut();
        if let Some(cells) = cells_among_new_nodes(bridge, vocabulary, after, before.nodes.len(), key, system) {
            system.equate(&variable.into(), &cells);
        }
    }
}

fn cells_among_new_nodes(
    bridge: &Bridge,
    vocabulary: &mut Vocabulary,
    heap: &Heap,
    first_new: usize,
    key: StretchKey,
    system: &mut System,
) -> Option<Form> {
    let (mut node, mut selector, mut total) = (key.node, key.selector, Form::default());
    // New nodes come from a tree, so the way through them has no cycle unless it is inside an unfolded box.
    for _ in first_new..=heap.nodes.len() {
        let (cells, Stretch { end, .. }) = stretch(bridge, vocabulary, heap, node, selector, key.chain, system)?;
        total = total.plus_multiple(1, &cells)?;
        let is_new = |end: &NodeId| end.index() >= first_new && heap.nodes[*end].role == Role::Cell;
        let Some(end) = end.filter(|end| is_new(end) && belongs(&bridge.kinds[heap.nodes[*end].kind], key.chain))
        else {
            return Some(total);
        };
        (node, selector, total) = (end, link(bridge, key.chain), total.shifted(1));
    }
    None
}

/// The number of cells on a chain within a node's edge, and where they end.
fn stretch(
    bridge: &Bridge,
    vocabulary: &mut Vocabulary,
    heap: &Heap,
    node: NodeId,
    selector: Selector,
    chain: Chain,
    system: &mut System,
) -> Option<(Form, Stretch)> {
    let edge = heap.nodes[node].edges.iter().find(|edge| edge.link.selector.is_at(selector))?;
    let stretch = bridge.forest.stretch(edge, chain.offset, |kind| belongs(&bridge.kinds[kind], chain))?;
    let fewest = stretch.fewest_cells as i128;
    if stretch.most_cells == Some(stretch.fewest_cells) {
        return Some((Form::constant(fewest), stretch));
    }
    let key = StretchKey { node, selector, state: edge.targets[0], chain };
    let cells = Form::from(vocabulary.passing(Passing::Stretch(key)));
    system.require(cells.shifted(-fewest));
    stretch.most_cells.inspect(|&most| system.confine(&cells, fewest, most as i128));
    Some((cells, stretch))
}

pub fn link(bridge: &Bridge, chain: Chain) -> Selector {
    kinds::field(chain.offset, bridge.machine.program.data_model.pointer_bytes())
}

fn belongs(kind: &Kind, chain: Chain) -> bool {
    matches!(kind, Kind::Block(Block { layout, life: Life::Alive, .. }) if *layout == Some(chain.layout))
}
