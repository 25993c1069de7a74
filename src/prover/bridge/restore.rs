//! From a forest automaton to a path. Edges with a single value move into the machine's state; the rest stay hidden
//! until a statement touches them.

use std::rc::Rc;

use super::Bridge;
use super::halves::{halves_in_hand, hide_rest, unhide};
use super::kinds::{self, BIRTH, Block, Kind, Life, Shape};
use super::path::{Control, Home, Path, Summary, place, value_at};
use crate::forest::{Aspect, Edge, Heap, KindId, Label, Leaf, Link, NodeId, Role, Selector, Setback, Space};
use crate::id::{Id, IdVec};
use crate::ir::{GlobalId, LocalId};
use crate::semantics::{ArrayId, Content, Field, Fill, Frame, Intent, Object, ObjectId, Place, State, Value};
use crate::solver::Ranges;

impl Bridge<'_> {
    /// The heap's frames, in the order of their nodes, are the last frames of the control.
    pub fn restore(&mut self, control: &Control, is_in_call: bool, heap: Heap) -> Path {
        let program = self.machine.program;
        let frame = |&(pc, function)| Rc::new(Frame { pc, ..Frame::new(function, program.body(function)) });
        let frames = control.frames.iter().map(frame).collect();
        let mut state = State { frames, extras: control.extras.clone(), clock: BIRTH + 2, ..State::default() };
        let is_frame = |kind: KindId| matches!(*self.kinds[kind], Kind::Frame(_));
        let count = heap.nodes.iter().filter(|node| node.role != Role::Gone && is_frame(node.kind)).count();
        let mut frames = control.frames.len() - count..;
        let mut homes = IdVec::default();
        for (id, node) in heap.nodes.enumerate() {
            homes.push(match *self.kinds[node.kind] {
                _ if node.role == Role::Gone || node.half().is_some() => Home::Nowhere,
                Kind::Frame(_) => Home::Frame(frames.next().expect("the range is endless")),
                Kind::Border => Home::Nowhere,
                _ => Home::Object(state.memory.add(self.blank_object(node.kind, id))),
            });
        }
        let mut path = Path { summary: Rc::new(Summary { heap, homes }), is_in_call, ..Path::explicit(state) };
        self.drain(&mut path, NodeId(0), None);
        path
    }

    /// The paths in which a hidden place has a value that the machine can see. Each comes with what `note` has
    /// made of its summary, just before the open edges left that.
    pub fn open<T>(
        &mut self,
        mut path: Path,
        place: Place,
        intent: Intent,
        mut note: impl FnMut(&Self, &Heap) -> T,
    ) -> Result<Vec<(Path, T)>, Setback> {
        let (value, home, selector) = match place {
            Place::Register { frame, register } => {
                (path.state.frames[frame].registers[register], Home::Frame(frame), kinds::register(register))
            }
            Place::Field { object, offset, bytes } => {
                let field = path.state.memory[object].contents.field_from(offset).expect("the place is a field");
                (field.value, Home::Object(object), kinds::field(offset, bytes))
            }
            Place::Element { array, segment } => return Ok(self.open_element(path, (array, segment), note)),
        };
        let Value::Hidden(node) = value else { unreachable!("only a hidden place is opened") };
        let node = NodeId(node);
        assert_eq!(path.summary.homes[node], home, "a hidden value has moved");
        let Summary { mut heap, homes } = Rc::unwrap_or_clone(std::mem::take(&mut path.summary));
        if let Kind::StandIn(kind) = *self.kinds[heap.nodes[node].kind] {
            if node.index() < self.machine.program.globals.len() {
                self.sharing.globals.insert(GlobalId(node.0));
            } else {
                self.sharing.kinds.insert(kind);
            }
            return Err(Setback::Reconsidered);
        }
        let is_beyond_half = heap.nodes[node].half().is_some_and(|side| !self.forest.is_link_of(side, selector));
        let edges = &mut heap.nodes[node].edges;
        let plain = edges.iter().position(|edge| edge.link.boxed.is_none() && edge.link.selector.is_at(selector));
        let discards = intent == Intent::Discard && !is_beyond_half;
        if let Some(edge) = plain.filter(|&edge| discards && self.is_disposable(&edges[edge])) {
            edges.remove(edge);
            path.state.fill(place, Value::Uninit);
            let noted = note(self, &heap);
            path.summary = Rc::new(Summary { heap, homes });
            return Ok(vec![(path, noted)]);
        }
        let selector = plain.map_or(selector, |edge| edges[edge].link.selector);
        let halves = if self.forest.has_overlay() { halves_in_hand(&heap, &homes) } else { Vec::new() };
        let heaps = if is_beyond_half {
            self.complete_half(&heap, &homes, node)?
        } else {
            self.open_selector(heap, &homes, (node, selector), intent)?
        };
        let (count, first_new) = (heaps.len(), homes.next_id());
        let resume = |(heap, (mut path, homes)): (Heap, (Path, IdVec<NodeId, Home>))| {
            let noted = note(self, &heap);
            let completed = halves.iter().filter(|&&half| heap.nodes[half].half().is_none());
            completed.for_each(|&cell| unhide(&mut path.state, homes[cell]));
            let met = self.half_without_object(&heap, &homes, (node, selector)).filter(|_| !is_beyond_half);
            path.summary = Rc::new(Summary { heap, homes });
            self.drain(&mut path, first_new, met);
            (path, noted)
        };
        Ok(heaps.into_iter().zip(std::iter::repeat_n((path, homes), count)).map(resume).collect())
    }

    /// A borrowed pointer is opened too, into each cell that it may lead to.
    fn open_selector(
        &mut self,
        heap: Heap,
        homes: &IdVec<NodeId, Home>,
        (node, selector): (NodeId, Selector),
        intent: Intent,
    ) -> Result<Vec<Heap>, Setback> {
        let heaps = self.forest.open(heap, node, selector)?;
        if !self.forest.borrows() && !self.forest.has_overlay() {
            return Ok(heaps);
        }
        let mut opened = Vec::new();
        for heap in heaps {
            if let Some(half) = self.half_without_object(&heap, homes, (node, selector)) {
                opened.extend(self.meet_half(heap, homes, half, intent)?);
            } else if let Some(&Label::Leaf(Leaf::Borrowed(layout, offset))) = self.label_at(&heap, (node, selector)) {
                let fits = |kind: KindId| self.kinds[kind].heap_layout() == Some(layout);
                opened.extend(self.forest.point_anywhere(&heap, (node, selector), offset, fits)?);
            } else {
                opened.push(heap);
            }
        }
        Ok(opened)
    }

    /// Of an open selector.
    pub(super) fn label_at(&self, heap: &Heap, (node, selector): (NodeId, Selector)) -> Option<&Label> {
        let edge = heap.nodes[node].edges.iter().find(|edge| edge.link == Link { selector, boxed: None })?;
        self.forest.only_label(edge.targets[0])
    }

    /// Whether a hidden place is part of a block that stays with the callers of a summarised call.
    pub fn is_in_stand_in(&self, path: &Path, place: Place) -> bool {
        let Some(Value::Hidden(node)) = value_at(&path.state, place) else { return false };
        matches!(*self.kinds[path.summary.heap.nodes[NodeId(node)].kind], Kind::StandIn(_))
    }

    /// Whether nothing that matters depends on what an edge holds.
    fn is_disposable(&self, edge: &Edge) -> bool {
        let target = edge.targets[0];
        let may_drop_cells = !self.machine.tracks_blocks() && !self.forest.borrows() && !self.forest.has_overlay();
        self.forest.is_data(target) || (may_drop_cells && !self.forest.hides_selectors(target))
    }

    fn blank_object(&self, kind: KindId, node: NodeId) -> Rc<Object> {
        match &*self.kinds[kind] {
            Kind::Literal(global) => self.initial.memory.shared(ObjectId::of_global(*global)),
            Kind::Block(Block { object, size, layout, alignment, background, life, arrays, .. }) => {
                let mut object = Object::new(*object, Value::Int(size.unwrap_or(0)), Fill::Uninit, BIRTH);
                (object.layout, object.alignment) = (*layout, *alignment);
                object.arrays = arrays.iter().map(Shape::blank).collect();
                object.contents.background = background.clone();
                object.died = match life {
                    Life::Alive => None,
                    Life::JustDead => Some(BIRTH + 1),
                    Life::Dead => Some(BIRTH),
                };
                Rc::new(object)
            }
            Kind::StandIn(original) => {
                let mut object = Rc::unwrap_or_clone(self.blank_object(*original, node));
                let Value::Int(size) = object.size else { unreachable!("a blank object has a constant size") };
                object.arrays = Box::default();
                for offset in (0..size).step_by(16) {
                    object.contents.set(Field {
                        offset,
                        bytes: (size - offset).min(16) as u8,
                        value: Value::Hidden(node.0),
                    });
                }
                Rc::new(object)
            }
            Kind::Frame(_) | Kind::Border => unreachable!("only a block has an object"),
        }
    }

    /// Gives new nodes their objects, moves the edges that are open, and marks the others as hidden. The only half
    /// to get one is the one `met`.
    pub(super) fn drain(&mut self, path: &mut Path, first_new: NodeId, met: Option<NodeId>) {
        let (state, Summary { heap, homes }) = (&mut path.state, Rc::make_mut(&mut path.summary));
        (homes.len()..heap.nodes.len()).for_each(|_| _ = homes.push(Home::Nowhere));
        for (id, node) in heap.nodes.enumerate().filter(|(_, node)| node.role == Role::Cell) {
            if homes[id] == Home::Nowhere && (node.half().is_none() || met == Some(id)) {
                homes[id] = Home::Object(state.memory.add(self.blank_object(node.kind, id)));
            }
        }
        for (node, &home) in heap.nodes.iter_mut().zip(homes.iter()).filter(|(_, home)| **home != Home::Nowhere) {
            let half = node.half();
            node.edges.retain(|edge| {
                if half.is_some_and(|side| !self.forest.is_link_of(side, edge.link.selector)) {
                    return true;
                }
                if edge.link.selector.space == Space::Order {
                    path.orders.push((home, self.forest.comparisons(edge.targets[0])));
                    return false;
                }
                let is_fact = matches!(edge.link.selector.space, Space::Fact | Space::Level | Space::Hash);
                if is_fact && self.forest.only_label(edge.targets[0]) == Some(&Label::Leaf(Leaf::Fact { holds: true }))
                {
                    path.marks.push((home, edge.link.selector));
                }
                let is_boxed = edge.link.boxed.is_some() && !self.forest.is_null_pointer(edge);
                !is_fact && (is_boxed || !self.install(state, homes, home, edge))
            });
        }
        for &home in homes.iter().skip(first_new.index()) {
            if let Home::Object(object) = home {
                state.memory.arrays_of(object).for_each(|array| self.machine.choose_bounds(state, array));
            }
        }
        self.forest.summarised_selectors(heap, |node, selector| {
            if let Some(place) = place(homes[node], selector)
                && heap.nodes[node].half().is_none_or(|side| self.forest.is_link_of(side, selector))
                && value_at(state, place) != Some(Value::Hidden(node.0))
            {
                state.fill(place, Value::Hidden(node.0));
            }
        });
        met.into_iter().for_each(|half| hide_rest(state, homes[half], half));
    }

    /// Says whether the edge is now in the state.
    fn install(&mut self, state: &mut State, homes: &IdVec<NodeId, Home>, home: Home, edge: &Edge) -> bool {
        let (selector, target) = (edge.link.selector, edge.targets[0]);
        let object_of = |home: Home| match home {
            Home::Object(object) => object,
            _ => unreachable!("only a block is pointed to"),
        };
        if selector.space == Space::Size {
            let (sizes, object) = (self.forest.sizes(target), object_of(home));
            let fitting = sizes.intersect(&Ranges::from_unsigned(sizes.bits(), 0, self.heap_limit.into()));
            let sizes = if state.memory[object].is_allocated() && !fitting.is_empty() { fitting } else { sizes };
            state.memory[object].size = number(&mut self.machine, state, &sizes);
            return true;
        }
        if selector.space == Space::Segment {
            let array = ArrayId { object: object_of(home), index: selector.bytes };
            let content = &mut state.memory[array].segments[selector.offset as usize].content;
            *content = match self.forest.only_label(target) {
                Some(Label::Reference(to)) if *content == kinds::AWAITS_ORIGINAL => {
                    Content::Mirror(object_of(homes[to.node]))
                }
                Some(Label::Reference(to)) if selector.aspect == Aspect::StrayValue => {
                    Content::Cursors { object: object_of(homes[to.node]), limit: Value::Uninit }
                }
                Some(Label::Leaf(_)) => Content::Fill(Fill::Foreign),
                Some(Label::Reference(to)) => Content::Object(object_of(homes[to.node])),
                _ => self.content_of_trees(target),
            };
            return true;
        }
        if let (Aspect::Displacement { step, rest }, Some(Label::Leaf(Leaf::Int(offsets))), Some(place)) =
            (selector.aspect, self.forest.only_label(target), place(home, selector))
        {
            let offsets = offsets.clone();
            let offset = match step {
                1 => number(&mut self.machine, state, &offsets),
                _ => self.machine.any_offset(state, &offsets, step, rest),
            };
            self.displace(state, place, offset);
            return true;
        }
        let value = match self.forest.only_label(target) {
            None | Some(Label::Cell(_) | Label::Leaf(Leaf::Fact { .. } | Leaf::Order(_) | Leaf::Borrowed(..))) => {
                return false;
            }
            Some(Label::Reference(to)) if homes[to.node] == Home::Nowhere => return false,
            Some(Label::Reference(to)) => Value::Pointer { object: object_of(homes[to.node]), offset: to.offset },
            Some(Label::Leaf(Leaf::Own(offset))) => Value::Pointer { object: object_of(home), offset: *offset },
            Some(Label::Leaf(Leaf::Null)) => Value::NULL,
            Some(Label::Leaf(Leaf::Dangling)) => Value::Dangling,
            Some(Label::Leaf(Leaf::Global(global, offset))) => {
                Value::Pointer { object: ObjectId::of_global(*global), offset: *offset }
            }
            Some(Label::Leaf(Leaf::Function(function))) => Value::Function(*function),
            Some(Label::Leaf(Leaf::Int(values))) if values.is_full() => Value::Uninit,
            Some(Label::Leaf(Leaf::Int(values) | Leaf::Size(values))) => number(&mut self.machine, state, values),
        };
        match (place(home, selector), home) {
            (Some(place), _) => state.fill(place, value),
            (None, Home::Frame(index)) => {
                let (frame, object) = (state.frame_mut(index), value.object().expect("a local is an object"));
                match LocalId::from_index(selector.offset as usize) {
                    local if frame.locals.get(local).is_some() => frame.locals[local] = Some(object),
                    _ => frame.allocas.push(object),
                }
            }
            (None, _) => unreachable!("only a frame has locals"),
        }
        true
    }

    /// Sets the offset of the pointer that was installed just before.
    fn displace(&self, state: &mut State, place: Place, offset: Value) {
        let unused_bits = 64 - self.machine.pointer_bits();
        match (value_at(state, place), offset) {
            (Some(Value::Pointer { object, .. }), Value::Int(offset)) => {
                state.fill(place, Value::Pointer { object, offset: (offset as i64) << unused_bits >> unused_bits });
            }
            (Some(Value::Pointer { object, .. }), Value::Term(offset)) => {
                state.fill(place, Value::Indexed { object, offset })
            }
            (pointer, _) => {
                assert_eq!(pointer, Some(Value::Dangling), "a displacement follows its pointer");
                // Far from its object, it may be any number.
                if !self.machine.stays_near(state, offset) {
                    state.fill(place, Value::Uninit);
                    state.extras.addresses_escaped = true;
                }
            }
        }
    }
}

fn number(machine: &mut crate::semantics::Machine, state: &mut State, values: &Ranges) -> Value {
    match values.as_constant().map(u64::try_from) {
        Some(Ok(constant)) => Value::Int(constant),
        _ => Value::Term(state.constraints.fresh(&mut machine.terms, values.clone())),
    }
}
