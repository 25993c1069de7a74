//! Cells that are in two structures at once. The forest divides them into halves; this decides where.
//!
//! A cell is found again by whichever half a statement comes to: see `bridge/halves.rs`.

mod survey;

use self::survey::{Holder, Plan, Survey, in_first_element};
use super::{Abstraction, Settled};
use crate::forest::{Dropping, Heap, KindId, NodeId, Overlay, Role, Root, Selector, Setback, Space};
use crate::id::IdVec;
use crate::ir::{Layout, Program};
use crate::paths;
use crate::prover::bridge::kinds::{self, Block, Kind, Kinds};
use crate::prover::bridge::measure::{Anchor, anchor_at};
use crate::prover::bridge::{Bridge, DeadPointers, Home, Path, Snapshot, halves_in_hand};
use crate::semantics::{Background, Field, Fill, Machine, Place, State};

#[derive(Default)]
pub struct Overlays {
    plan: Option<Plan>,
    has_surveyed: bool,
    /// Whether the cells at the ends of the structures stay whole.
    pub holds_roots: bool,
}

impl Abstraction for Overlays {
    type Known = ();
    type Stored = ();

    fn capture(
        &mut self,
        bridge: &mut Bridge,
        path: &mut Path,
        (): &mut (),
        Snapshot { heap, homes, crosses_call, .. }: &mut Snapshot,
    ) -> Result<Option<()>, Setback> {
        let Bridge { forest, kinds, machine, .. } = bridge;
        // The halves of a cell might end up on different sides of a summarised call.
        if *crosses_call {
            return if forest.may_have_halves(heap) { Err(Setback::Unbounded) } else { Ok(Some(())) };
        }
        let selectors = forest.overlay_mut().kinds.iter().all(|&kind| has_no_known_bytes(&kinds[kind]));
        let roots = self.roots((machine, kinds), &path.state, homes);
        forest.divide_cells(heap, &roots, Dropping { blocks: !machine.tracks_blocks(), selectors })?;
        Ok(Some(()))
    }

    fn restore(&mut self, _: &mut Bridge, _: &mut Path, (): &()) {}

    fn settle(&mut self, _: &mut Bridge, _: &mut Path, (): &mut ()) -> Settled {
        Settled::Done
    }
}

impl Overlays {
    /// Whether the program's runs put cells into two structures. The first call runs it.
    pub fn has_use(&mut self, bridge: &mut Bridge) -> bool {
        let has_two_pointers =
            |layout: &Layout| layout.is_record && layout.scalars.iter().filter(|it| it.is_pointer).count() > 1;
        if !std::mem::replace(&mut self.has_surveyed, true)
            && bridge.machine.program.layouts.iter().any(has_two_pointers)
        {
            let (Machine { program, rules, alarm, .. }, mut survey) = (&bridge.machine, Survey::default());
            let running = paths::show_specimens(program, rules, alarm, |state| survey.add(&bridge.machine, state));
            self.plan = survey.plan();
            bridge.own_work += running + survey.work;
        }
        self.plan.is_some()
    }

    /// Tells the forest which kinds of a heap are divided. That must come before anything marks their cells.
    pub fn note_kinds(&self, Bridge { forest, kinds, .. }: &mut Bridge, heap: &Heap) {
        let is_divided = |&kind: &KindId| self.plan.as_ref().is_some_and(|plan| plan.divides(&kinds[kind]));
        forest.overlay_mut().kinds.extend(heap.nodes.iter().map(|node| node.kind).filter(is_divided));
    }

    /// A hidden place of a half that cannot be stored as it is, since more than its own structure has a hold on it, or
    /// none has.
    pub fn place_to_open(&self, bridge: &mut Bridge, path: &mut Path) -> Option<Place> {
        let halves = halves_in_hand(&path.summary.heap, &path.summary.homes);
        if halves.is_empty() {
            return None;
        }
        let Snapshot { heap, homes, .. } = bridge.capture(path, DeadPointers::Clear);
        let (Bridge { forest, kinds, machine, .. }, summary) = (&*bridge, &path.summary);
        let (reached, roots) = (forest.canonical_order(&heap), self.roots((machine, kinds), &path.state, &homes));
        halves.into_iter().find_map(|old| {
            let (original, Home::Object(object)) = (&summary.heap.nodes[old], summary.homes[old]) else { return None };
            let (node, side) = (homes.id_of(&Home::Object(object))?, original.half()?);
            let is_link = |field: &Field| forest.is_link_of(side, kinds::field(field.offset, field.bytes));
            let fields = || path.state.memory[object].contents.fields();
            let is_intact = (heap.nodes[node].kind, heap.nodes[node].role) == (original.kind, Role::Cell)
                && fields().all(|field| is_link(field) || field.value.is_hidden());
            if is_intact && reached.contains(&node) && forest.is_held_by_one_side(&heap, node, &roots) {
                return None;
            }
            let rest = fields().find(|field| field.value.is_hidden() && !is_link(field));
            let &Field { offset, bytes, .. } = rest.expect("a half hides the links of the other");
            Some(Place::Field { object, offset, bytes })
        })
    }

    fn roots(
        &self,
        (machine, kinds): (&Machine, &Kinds),
        state: &State,
        homes: &IdVec<NodeId, Home>,
    ) -> impl Fn(Option<NodeId>, KindId, Selector) -> Root {
        move |node, kind, selector| {
            let variable = node.and_then(|node| anchor_at(machine, state, *homes.get(node)?));
            let root = |plan: &Plan| plan.root(machine.program, (variable, &kinds[kind]), selector, self.holds_roots);
            self.plan.as_ref().map_or(Root::Cursor, root)
        }
    }

    /// What a search starts with.
    pub fn overlay(&self, program: &Program) -> Overlay {
        let bytes = program.data_model.pointer_bytes();
        let links = self.plan.iter().flat_map(|plan| &plan.links);
        Overlay {
            links: links.map(|&(offset, side)| (kinds::field(offset, bytes), side)).collect(),
            table: self.plan.as_ref().and_then(|plan| plan.table),
            ..Overlay::default()
        }
    }
}

impl Plan {
    fn divides(&self, kind: &Kind) -> bool {
        kind.heap_layout() == Some(self.layout) && matches!(kind, Kind::Block(Block { size: Some(_), .. }))
    }

    /// A register's cell may be looked for in either structure, so it stays whole. For an array, that would cost too much.
    fn root(
        &self,
        program: &Program,
        (variable, kind): (Option<Anchor>, &Kind),
        selector: Selector,
        holds: bool,
    ) -> Root {
        let layout = if let Kind::Block(block) = kind { block.layout } else { None };
        let element = layout.and_then(|layout| in_first_element(program, layout, selector.offset));
        let holder = variable.map(Holder::Variable).or(layout.map(Holder::Block));
        match holder.and_then(|holder| self.roots.get(&(holder, element.unwrap_or(selector.offset)))) {
            Some(&side) if selector.space == Space::Register || (holds && element.is_none()) => Root::Holding(side),
            Some(&side) => Root::Of(side),
            None => Root::Cursor,
        }
    }
}

fn has_no_known_bytes(kind: &Kind) -> bool {
    matches!(kind, Kind::Block(block) if [Fill::Uninit, Fill::Unknown].map(Background::uniform).contains(&block.background))
}
