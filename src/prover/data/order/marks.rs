//! Writing what a path knows of order into its heap: marks on the cells, and one on the last frame for the variables.

use super::ghosts::{Bounds, Cells};
use super::keys::KeyId;
use super::operand::{Ghost, Operand, Part, Variable};
use super::questions::Questions;
use super::spine::{Spine, Spines};
use super::view::{Found, View};
use crate::forest::{Aspect, Comparisons, Edge, Label, Leaf, NodeId, OperandId, Outcomes, Role, Selector, Space};
use crate::id::{Id, IdVec};
use crate::interner::Interner;
use crate::prover::bridge::kinds::{Block, Kind, Life};
use crate::prover::bridge::{Home, Snapshot, Summary, measure, place, value_at};
use crate::prover::data::links;
use crate::semantics::{ObjectId, Value};

/// More places than these are an array, whose elements are not worth comparing.
const MAX_VARIABLES: usize = 24;

pub struct Marker<'a, 'p> {
    pub view: View<'a, 'p>,
    pub operands: &'a mut Interner<OperandId, Operand>,
    pub snapshot: &'a mut Snapshot,
    /// Whether cells with several links get bounds in place of ranks.
    pub bounds_subtrees: bool,
}

impl Marker<'_, '_> {
    /// Fails with a link below which a key has turned out to occur again.
    pub fn mark(&mut self, summary: &Summary, is_in_call: bool) -> Result<(), (KeyId, u64)> {
        let last = self.snapshot.homes.enumerate().rfind(|(_, home)| matches!(home, Home::Frame(_)));
        let Some((frame, &home)) = last else { return Ok(()) };
        let is_exit = is_in_call && home == Home::Frame(0);
        let (pointers, mut integers) = if is_exit { Default::default() } else { self.variables(frame) };
        let keys: Vec<KeyId> =
            self.view.keys.all.enumerate().filter(|(_, key)| !key.links.offsets.is_empty()).map(|(id, _)| id).collect();
        let named = |key| pointers.iter().map(move |&pointer| Operand::Cell(Some(pointer), key, Part::Key));
        let mut values: Vec<Operand> = keys.iter().copied().flat_map(named).collect();
        let groups: Vec<Cells> = keys.iter().map(|&key| self.cells(key, summary, is_in_call)).collect();
        for cells in &groups {
            cells.all.iter().for_each(|&cell| _ = self.view.part(cell, cells.key, Part::Key));
        }
        for &integer in integers.iter().filter(|&&it| self.view.keys.is_compared(it)) {
            self.view.locate(home, Operand::Integer(integer));
        }
        integers.retain(|&integer| self.bears_on_keys(integer));
        let integers: Vec<Operand> = integers.into_iter().map(Operand::Integer).collect();
        values.extend(&integers);

        let mut questions = Questions::among(&values);
        for cells in &groups {
            if self.has_bounds(cells.key) {
                let spines = self.spines(cells, summary, is_in_call);
                let sought: Vec<_> = values.iter().filter_map(|&it| self.view.locate(home, it).known()).collect();
                let mut bounds = Bounds { view: &mut self.view, cells, sought: &sought, repeats: None };
                bounds.choose(&spines);
                bounds.repeats.map_or(Ok(()), |link| Err((cells.key, link)))?;
            } else {
                cells.choose_ranks(&mut self.view);
            }
            cells.all.iter().for_each(|&cell| self.mark_cell(cell, cells.key));
            self.ask_about_ghosts(cells, &pointers, &integers, &mut questions);
        }
        if !is_exit {
            self.write(frame, selector(KeyId(0), 0), &questions);
        }
        if self.snapshot.crosses_call && !is_exit {
            self.mark_caller(&keys);
        }
        Ok(())
    }

    /// A summarised call changes neither its caller's registers nor the ghosts of the cells that these point to.
    /// The mark is next read when the call has returned, so it names them as they will be seen then.
    fn mark_caller(&mut self, keys: &[KeyId]) {
        let callee = self.view.state.frames.pop().expect("a call has a frame");
        let home = Home::Frame(self.view.state.frames.len() - 1);
        let caller = self.snapshot.homes.id_of(&home).expect("a caller has a node");
        let (pointers, mut integers) = self.variables(caller);
        integers.retain(|&integer| self.bears_on_keys(integer));
        let mut values: Vec<Operand> = integers.into_iter().map(Operand::Integer).collect();
        for &key in keys {
            let ghosts: &[Ghost] = if self.has_bounds(key) { &[Ghost::Low, Ghost::High] } else { &[Ghost::Rank] };
            let of = |pointer| ghosts.iter().map(move |&ghost| Operand::Cell(Some(pointer), key, Part::Own(ghost)));
            values.extend(pointers.iter().copied().flat_map(of));
        }
        self.write(caller, selector(KeyId(0), 0), &Questions::among(&values));
        self.view.state.frames.push(callee);
    }

    fn spines(&mut self, cells: &Cells, summary: &Summary, is_in_call: bool) -> Vec<Spine> {
        let (bridge, keys) = (&*self.view.bridge, self.view.keys);
        let is_shared = |cell: ObjectId| is_in_call && cell.as_global(bridge.machine.program).is_some();
        let is_bottom = |home| matches!(home, Home::Object(cell) if cells.held.contains(&cell) && cells.all.contains(&cell) && !is_shared(cell));
        let mut spines = Spines { bridge, keys, operands: self.operands, key: cells.key };
        summary
            .homes
            .enumerate()
            .filter(|it| is_bottom(*it.1))
            .flat_map(|(node, _)| spines.down_to(summary, node))
            .filter(|spine| cells.all.contains(&spine.top))
            .collect()
    }

    fn has_bounds(&self, key: KeyId) -> bool {
        self.bounds_subtrees && self.view.keys.all[key].links.offsets.len() > 1
    }

    fn cells(&self, id: KeyId, summary: &Summary, is_in_call: bool) -> Cells {
        let (bridge, key) = (&*self.view.bridge, &self.view.keys.all[id]);
        let cell = |node: NodeId| match (&*bridge.kinds[self.snapshot.heap.nodes[node].kind], self.snapshot.homes[node])
        {
            (Kind::Block(Block { layout, life: Life::Alive, .. }), Home::Object(cell)) => {
                (*layout == Some(key.layout)).then_some(cell)
            }
            _ => None,
        };
        let all: Vec<_> = bridge.forest.canonical_order(&self.snapshot.heap).into_iter().filter_map(cell).collect();
        // The callers' cells may point to a global without the border's knowing.
        let is_global = |cell: &ObjectId| is_in_call && cell.as_global(bridge.machine.program).is_some();
        let mut held: Vec<_> = all.iter().copied().filter(is_global).collect();
        held.extend(links::summarised_targets(bridge, summary, |link| key.links.offsets.contains(link)));
        Cells { key: id, all, held }
    }

    /// The live pointers and integers. At a summarised call, only those of one frame.
    fn variables(&self, frame: NodeId) -> (Vec<Variable>, Vec<Variable>) {
        let (View { bridge, state, .. }, Snapshot { heap, homes, crosses_call, .. }) = (&self.view, &*self.snapshot);
        let (mut pointers, mut integers) = (Vec::new(), Vec::new());
        for (id, node) in
            heap.nodes.enumerate().filter(|&(id, node)| node.role == Role::Variable && (!crosses_call || id == frame))
        {
            let anchor = measure::anchor_at(&bridge.machine, state, homes[id])
                .filter(|anchor| anchor.home(state) == Some(homes[id]));
            let Some(anchor) =
                anchor.filter(|_| node.edges.len() <= MAX_VARIABLES || matches!(homes[id], Home::Frame(_)))
            else {
                continue;
            };
            for edge in node.edges.iter().filter(|edge| edge.link.selector.aspect == Aspect::Value) {
                let variable = (anchor, edge.link.selector);
                let Some(place) = place(homes[id], variable.1) else { continue };
                match (bridge.forest.only_label(edge.targets[0]), value_at(state, place)) {
                    (_, Some(Value::Hidden(_) | Value::Uninit)) => {}
                    (Some(Label::Leaf(Leaf::Null) | Label::Reference(_)), _) => pointers.push(variable),
                    (Some(Label::Leaf(Leaf::Int(_))), _) => integers.push(variable),
                    _ => {}
                }
            }
        }
        (pointers, integers)
    }

    fn bears_on_keys(&mut self, integer: Variable) -> bool {
        self.view.keys.is_compared(integer)
            || self.view.integer(integer).known().is_some_and(|number| {
                !number.is_constant(&self.view.bridge.machine.terms) && self.view.points.numbers.find(number).is_some()
            })
    }

    fn mark_cell(&mut self, cell: ObjectId, id: KeyId) {
        use Ghost::{High, Low, Rank};
        let node = self.snapshot.homes.id_of(&Home::Object(cell)).expect("a cell has a node");
        let (key, has_bounds) = (&self.view.keys.all[id], self.has_bounds(id));
        let mut write = |offset, parts: &[(Part, Part, Outcomes)]| {
            let mut questions = Questions::default();
            for &(a, b, most) in parts {
                let [a, b] = [a, b].map(|part| questions.side(Operand::Cell(None, id, part)));
                questions.ask(a, b, most);
            }
            self.write(node, selector(id, offset), &questions);
        };
        match has_bounds {
            true => write(
                key.field.offset,
                &[(Part::Key, Part::Own(Low), Outcomes::AT_LEAST), (Part::Key, Part::Own(High), Outcomes::AT_MOST)],
            ),
            false => write(key.field.offset, &[(Part::Key, Part::Own(Rank), Outcomes::NONE)]),
        }
        for &link in &key.links.offsets {
            match has_bounds {
                true => write(
                    link,
                    &[
                        (Part::Key, Part::Linked(link, Low), Outcomes::LESS),
                        (Part::Key, Part::Linked(link, High), Outcomes::GREATER),
                        (Part::Own(Low), Part::Linked(link, Low), Outcomes::AT_MOST),
                        (Part::Own(High), Part::Linked(link, High), Outcomes::AT_LEAST),
                    ],
                ),
                false => write(link, &[(Part::Key, Part::Linked(link, Rank), Outcomes::NONE)]),
            }
        }
    }

    /// Whether values fit the bounds of named cells. Or, where there are several links to choose from, how what they
    /// lead to compares with the values that a search may be for.
    fn ask_about_ghosts(&self, cells: &Cells, pointers: &[Variable], integers: &[Operand], all: &mut Questions) {
        let (view, key, links) = (&self.view, cells.key, &self.view.keys.all[cells.key].links.offsets);
        let of = |pointer, part| Operand::Cell(Some(pointer), key, part);
        let is_loose = |cell: ObjectId| {
            !cells.held.contains(&cell)
                && !cells.has_parent(view, cell)
                && links.iter().all(|&link| matches!(view.follow(cell, key, link), Found::Absent | Found::Unknown))
        };
        if links.len() < 2 {
            return;
        }
        let parts: Vec<Part> = match self.has_bounds(key) {
            true => vec![Part::Own(Ghost::Low), Part::Own(Ghost::High)],
            false => links.iter().map(|&link| Part::Linked(link, Ghost::Rank)).collect(),
        };
        let named: Vec<_> = pointers.iter().map(|&pointer| (pointer, view.cell_of(pointer, key).known())).collect();
        let sought = named.iter().filter(|(_, cell)| self.has_bounds(key) || cell.is_some_and(is_loose));
        let sought: Vec<_> = sought.map(|&(pointer, cell)| (all.side(of(pointer, Part::Key)), cell)).collect();
        let integers: Vec<_> = integers.iter().map(|&integer| all.side(integer)).collect();
        for &(pointer, own) in &named {
            for &part in &parts {
                let ghost = all.side(of(pointer, part));
                let others = sought.iter().filter(|(_, cell)| *cell != own).map(|(value, _)| value);
                others.chain(&integers).for_each(|&value| all.ask(ghost, value, Outcomes::NONE));
            }
        }
    }

    fn write(&mut self, node: NodeId, selector: Selector, questions: &Questions) {
        let (home, mut absent, mut pairs) = (self.snapshot.homes[node], Vec::new(), Vec::new());
        let mut located: IdVec<_, _> = questions.sides.ids().map(|_| None).collect();
        for &(a, b, most) in &questions.pairs {
            let sides = [a, b].map(|side| {
                let operand = questions.sides[side];
                let (id, found) = *located[side]
                    .get_or_insert_with(|| (self.operands.intern(operand), self.view.locate(home, operand)));
                match found {
                    Found::Is(point) if !self.view.points.numbers.network.is_absent(point) => return Some((id, point)),
                    Found::Is(_) | Found::Absent => absent.push(id),
                    Found::Hidden(_) | Found::Unknown => {}
                }
                None
            });
            if let [Some((a, first)), Some((b, second))] = sides {
                pairs.push((a, b, coarsened(self.view.between(first, second), most)));
            }
        }
        self.view.bridge.own_work += 4 * questions.pairs.len() as u64;
        let leaf = self.view.bridge.forest.leaf(Leaf::Order(Comparisons::new(absent, pairs)));
        self.snapshot.heap.nodes[node].add(Edge::plain(selector, leaf));
    }
}

pub fn selector(key: KeyId, offset: u64) -> Selector {
    Selector { space: Space::Order, offset, bytes: key.index() as u8, aspect: Aspect::Value }
}

/// That two values differ is not kept.
fn coarsened(outcomes: Outcomes, most: Outcomes) -> Outcomes {
    let outcomes = outcomes | most;
    if (Outcomes::LESS | Outcomes::GREATER).implies(outcomes) { Outcomes::ANY } else { outcomes }
}
