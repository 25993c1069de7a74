//! From a path to a forest automaton. Terms become their ranges, so relations between integers are forgotten.

use std::borrow::Cow;
use std::rc::Rc;

use super::domain::Domain;
use super::kinds::{self, Block, Kind, Life};
use super::path::{Home, Path};
use crate::automata::StateId;
use crate::forest::{Aspect, Edge, Heap, Leaf, Node, NodeId, Role, Selector};
use crate::id::{Id, IdVec};
use crate::ir::{Bits, GlobalId, Layout, Pc, Scalar};
use crate::semantics::{Background, Field, Fill, Object, ObjectId, ObjectKind, State, Value};
use crate::solver::Ranges;

/// For capturing it, and for having restored it before.
const WORK_PER_EDGE: u64 = 6;

/// What to do with a variable that will not be read again but points to a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DeadPointers {
    /// Fewer cut-points, but a block may seem lost that is not.
    Clear,
    Keep,
}

struct Capture<'a, 'p> {
    domain: &'a mut Domain<'p>,
    state: &'a mut State,
    nodes: IdVec<ObjectId, Option<NodeId>>,
}

impl Domain<'_> {
    /// The nodes are the globals, the border, each frame followed by its objects, and then the other objects.
    /// A register that is hidden must be one that is needed later.
    pub fn capture(&mut self, path: &mut Path, dead: DeadPointers) -> (Heap, IdVec<NodeId, Home>) {
        let Path { state, summary, context, .. } = path;
        let globals = self.machine.program.globals.ids().map(|id| Home::Object(ObjectId::of_global(id)));
        let mut homes: IdVec<NodeId, Home> = globals.chain(context.map(|_| Home::Nowhere)).collect();
        let skipped = usize::from(context.is_some() && state.frames.len() > 1);
        for (index, frame) in state.frames.iter().enumerate().skip(skipped) {
            homes.push(Home::Frame(index));
            frame.objects().for_each(|object| _ = homes.push(Home::Object(object)));
        }
        let variables = homes.len();
        let mut nodes: IdVec<ObjectId, Option<NodeId>> = vec![None; state.memory.id_limit()].into();
        for (node, home) in homes.enumerate() {
            if let Home::Object(object) = *home {
                nodes[object] = Some(node);
            }
        }
        for (object, _) in state.memory.iter() {
            nodes[object].get_or_insert_with(|| homes.push(Home::Object(object)));
        }

        let mut capture = Capture { domain: self, state, nodes };
        let mut heap = Heap::default();
        for (id, &home) in homes.enumerate() {
            heap.nodes.push(match home {
                Home::Frame(index) if context.is_some() && index == 0 => capture.stub(),
                Home::Frame(index) => capture.frame(index, dead),
                Home::Object(object) => capture.object(object, id.index() < variables),
                Home::Nowhere => capture.variable(Kind::Border, Vec::new()),
            });
        }
        let nodes = capture.nodes;
        let renumbered = |old: NodeId| match summary.homes[old] {
            Home::Object(object) => nodes[object].expect("every object has a node"),
            home => homes.enumerate().find(|&(_, &other)| other == home).expect("a popped frame hides nothing").0,
        };
        for (old, node) in summary.heap.nodes.enumerate() {
            if node.role != Role::Gone && matches!(*self.kinds[node.kind], Kind::StandIn(_)) {
                heap.nodes[renumbered(old)] = node.clone();
            }
            for edge in &node.edges {
                let targets = edge.targets.iter().map(|&target| self.forest.renamed(target, renumbered)).collect();
                heap.nodes[renumbered(old)].add(Edge { link: edge.link, targets });
            }
        }
        self.own_work += WORK_PER_EDGE * heap.nodes.iter().map(|node| 2 + node.edges.len() as u64).sum::<u64>();
        state.extras.strayed = self.forest.pin_irregular_pointers(&mut heap);
        (heap, homes)
    }
}

impl Capture<'_, '_> {
    fn variable(&mut self, kind: Kind, edges: Vec<Edge>) -> Node {
        Node { kind: self.domain.kinds.intern(kind), role: Role::Variable, edges }
    }

    fn frame(&mut self, index: usize, dead: DeadPointers) -> Node {
        let frame = Rc::clone(&self.state.frames[index]);
        let body = self.domain.machine.program.body(frame.function);
        let calling = index + 1 < self.state.frames.len();
        let mut edges = Vec::new();
        for (register, &value) in frame.registers.enumerate() {
            let machine = &self.domain.machine;
            let holds_block = || {
                value.object().is_some_and(|object| self.state.memory[object].is_allocated())
                    && machine.keeps_reachable(self.state, index, register)
                    // A summarised call returns into an empty place.
                    && !(calling && body.code[frame.pc].op.result() == Some(register))
            };
            if machine.flows.of(frame.function).needed(frame.pc, calling).contains(register)
                || (dead == DeadPointers::Keep && holds_block())
            {
                let info = &body.registers[register];
                self.add(&mut edges, kinds::register(register), value, (info.bits, info.is_pointer), true);
            }
        }
        let objects = frame.locals.iter().copied().chain(frame.allocas.iter().copied().map(Some));
        for (place, object) in objects.enumerate() {
            edges.extend(object.map(|object| Edge::plain(kinds::local(place), self.pointer(object, 0))));
        }
        self.variable(Kind::Frame(frame.function), edges)
    }

    /// The caller of a summarised call that has returned: only the result matters.
    fn stub(&mut self) -> Node {
        let frame = Rc::clone(&self.state.frames[0]);
        let body = self.domain.machine.program.body(frame.function);
        let mut edges = Vec::new();
        if let Some(result) = body.code[Pc(frame.pc.0 - 1)].op.result() {
            let info = &body.registers[result];
            self.add(&mut edges, kinds::register(result), frame.registers[result], (info.bits, info.is_pointer), true);
        }
        self.variable(Kind::Frame(frame.function), edges)
    }

    fn object(&mut self, id: ObjectId, is_variable: bool) -> Node {
        let object = self.state.memory.shared(id);
        let program = self.domain.machine.program;
        if object.kind == ObjectKind::Literal && id.index() < program.globals.len() {
            return self.variable(Kind::Literal(GlobalId(id.0)), Vec::new());
        }
        let role = match object.kind {
            _ if is_variable => Role::Variable,
            ObjectKind::Global | ObjectKind::Literal => Role::Variable,
            _ if object.is_allocated() => Role::Cell,
            // A local of one of the callers of a summarised call.
            _ if object.is_alive() || object.contents.weight() > 0 => Role::Pinned,
            _ => Role::Dead,
        };
        let life = self.life(&object);
        let layout = object.layout.filter(|_| role != Role::Dead);
        let size = match object.size {
            _ if life != Life::Alive => Some(0),
            Value::Int(size) if role == Role::Variable || layout.is_some_and(|id| program.layouts[id].size == size) => {
                Some(size)
            }
            _ => None,
        };
        let scalars = layout
            .filter(|_| life == Life::Alive)
            .map_or(Cow::default(), |id| scalars_of(&program.layouts[id], object.size));
        let (mut edges, background) = self.contents(&object, &scalars, role == Role::Variable);
        if size.is_none() {
            let mut values = self.range(object.size, self.domain.machine.pointer_bits());
            // Strings of each length would otherwise be a sort of their own.
            if background == Background::uniform(Fill::Text) {
                values = self.domain.forest.rounded(&values);
            }
            edges.push(Edge::plain(kinds::SIZE, self.domain.forest.leaf(Leaf::Size(values))));
        }
        let is_terminated = object.is_terminated && life == Life::Alive;
        let kind = self.domain.kinds.intern(Kind::Block(Block {
            object: object.kind,
            size,
            layout,
            background,
            life,
            is_terminated,
        }));
        Node { kind, role, edges }
    }

    fn life(&self, object: &Object) -> Life {
        let Some(died) = object.died else { return Life::Alive };
        let is_heap = |object: &Object| object.kind == ObjectKind::Heap;
        let has_successor =
            self.state.memory.iter().any(|(_, other)| other.born >= died && is_heap(other) == is_heap(object));
        if has_successor || died <= super::restore::BIRTH { Life::Dead } else { Life::JustDead }
    }

    /// Every scalar of the type gets an edge, written or not, so that blocks of one type look alike. Other integers
    /// are kept while they are few.
    fn contents(&mut self, object: &Object, scalars: &[Scalar], is_variable: bool) -> (Vec<Edge>, Background) {
        let contents = &object.contents;
        let declared = |offset: u64, bytes: u8| {
            let place = scalars.binary_search_by_key(&offset, |scalar| scalar.offset).ok()?;
            (scalars[place].bytes == bytes).then_some(&scalars[place])
        };
        let fills = || contents.background.runs(0..u64::MAX).map(|(_, fill)| fill);
        let loose =
            contents.fields().filter(|field| field.value.is_number() && declared(field.offset, field.bytes).is_none());
        let forgets = (loose.count() > self.domain.loose_integers || fills().any(|fill| fill == Fill::Unknown))
            && fills().all(|fill| matches!(fill, Fill::Uninit | Fill::Byte(_) | Fill::Unknown));

        if scalars.len() <= 1 && self.is_text(object, forgets) {
            return (Vec::new(), Background::uniform(Fill::Text));
        }

        let pointer_bytes = self.domain.machine.program.data_model.pointer_bytes();
        let mut edges = Vec::with_capacity(scalars.len());
        for field in contents.fields() {
            let (scalar, bits) = (declared(field.offset, field.bytes), field.bytes * 8);
            if scalar.is_none() && (field.value.is_number() || field.value == Value::Uninit) {
                let mut fills = contents.background.runs(field.offset..field.end());
                if forgets || (self.range(field.value, bits).is_full() && fills.all(|(_, fill)| fill == Fill::Uninit)) {
                    continue;
                }
            }
            let is_pointer = scalar.map_or(field.bytes == pointer_bytes, |scalar| scalar.is_pointer);
            self.add(&mut edges, kinds::field(field.offset, field.bytes), field.value, (bits, is_pointer), is_variable);
        }
        let written = edges.len();
        for scalar in scalars {
            let range = scalar.offset..scalar.offset + u64::from(scalar.bytes);
            if contents.overlapping(range.clone()).next().is_some() {
                continue;
            }
            let value = match contents.background.runs(range.clone()).next() {
                Some((run, Fill::Byte(0))) if run == range => Value::Int(0),
                Some((run, Fill::Uninit | Fill::Unknown)) if run == range => Value::Uninit,
                _ => continue,
            };
            self.add(
                &mut edges,
                kinds::field(scalar.offset, scalar.bytes),
                value,
                (scalar.bytes * 8, scalar.is_pointer),
                false,
            );
        }
        if edges.len() > written {
            edges.sort_unstable_by_key(|edge| edge.link.selector);
        }
        (edges, if forgets { Background::uniform(Fill::Unknown) } else { contents.background.clone() })
    }

    /// Whether a block holds a string that fills it exactly, and whose characters are unknown or may be forgotten.
    fn is_text(&self, object: &Object, may_forget: bool) -> bool {
        let contents = &object.contents;
        let sizes = || self.range(object.size, self.domain.machine.pointer_bits());
        let is_terminator = |field: &Field| object.size == Value::Int(field.end()) && field.value == Value::Int(0);
        let is_character = |field: &Field| {
            (may_forget || matches!(field.value, Value::Term(_)))
                && !self.range(field.value, 8).contains(0)
                && !sizes().contains(field.end().into())
        };
        if !contents.fields().all(|field| field.bytes == 1 && (is_terminator(field) || is_character(field))) {
            return false;
        }
        match object.size {
            _ if contents.background == Background::uniform(Fill::Text) => true,
            Value::Int(size) if size > 1 => match contents.gaps(0..size)[..] {
                [] => true,
                [(ref gap, fill)] => gap.start == size - 1 && fill == Fill::Byte(0),
                _ => false,
            },
            _ => false,
        }
    }

    /// A variable's pointer into an array has its offset apart, since a loop may move it.
    fn add(
        &mut self,
        edges: &mut Vec<Edge>,
        mut selector: Selector,
        value: Value,
        (bits, is_pointer): (Bits, bool),
        is_variable: bool,
    ) {
        let leaf = match value {
            Value::Hidden(_) => return,
            Value::Uninit | Value::Int(_) | Value::Term(_) => {
                let values = without_scars(self.range(value, bits));
                if is_pointer && values.as_constant() == Some(0) { Leaf::Null } else { Leaf::Int(values) }
            }
            Value::Function(function) => Leaf::Function(function),
            Value::Dangling => Leaf::Dangling,
            Value::Fragment { .. } => unreachable!("approximate mode makes no fragments"),
            Value::Pointer { object, offset: 0 } => return edges.push(Edge::plain(selector, self.pointer(object, 0))),
            Value::Pointer { object, .. } | Value::Indexed { object, .. } => {
                let machine = &mut self.domain.machine;
                if machine.tracks_blocks()
                    && self.state.memory[object].is_allocated()
                    && machine.is_in_bounds(self.state, value) != Ok(true)
                {
                    selector.aspect = Aspect::StrayValue;
                }
                let offsets = match value {
                    Value::Pointer { offset, .. } if !(is_variable && self.is_array(object)) => {
                        return edges.push(Edge::plain(selector, self.pointer(object, offset)));
                    }
                    Value::Pointer { offset, .. } => Ranges::from_signed(bits, offset.into(), offset.into()),
                    Value::Indexed { offset, .. } => self.range(Value::Term(offset), bits),
                    _ => unreachable!("matched above"),
                };
                edges.push(Edge::plain(selector, self.pointer(object, 0)));
                selector.aspect = Aspect::Displacement;
                Leaf::Int(offsets)
            }
        };
        edges.push(Edge::plain(selector, self.domain.forest.leaf(leaf)));
    }

    fn is_array(&self, object: ObjectId) -> bool {
        /// A cursor can take few places in a block as small as this, so it needs no widening.
        const SMALL_BYTES: u64 = 32;
        let object = &self.state.memory[object];
        let layout = object.layout.map(|id| &self.domain.machine.program.layouts[id]);
        let is_one_record = |size| layout.is_some_and(|layout| layout.is_record && layout.size == size);
        object.is_alive()
            && !matches!(object.size, Value::Int(size) if is_one_record(size) || (size <= SMALL_BYTES && object.is_allocated()))
    }

    fn pointer(&mut self, object: ObjectId, offset: i64) -> StateId {
        self.domain.forest.pointer(self.nodes[object].expect("every object has a node"), offset)
    }

    fn range(&self, value: Value, bits: Bits) -> Ranges {
        match value {
            Value::Int(constant) => Ranges::constant(bits, constant.into()),
            Value::Term(term) => {
                let values = self.state.constraints.range_of(&self.domain.machine.terms, term);
                // The path is infeasible, so any value will do.
                if values.is_empty() { Ranges::constant(bits, 0) } else { values }
            }
            _ => Ranges::full(bits),
        }
    }
}

/// Those of the type, or of all elements if the block is a short array of a type with pointers.
fn scalars_of(layout: &Layout, size: Value) -> Cow<'_, [Scalar]> {
    let count = if let Value::Int(size) = size { size.checked_div(layout.size).unwrap_or(1) } else { 1 };
    let is_listed = count > 1
        && count.saturating_mul(layout.scalars.len() as u64) <= Layout::MAX_LISTED_POINTERS
        && layout.scalars.iter().any(|scalar| scalar.is_pointer);
    if !is_listed {
        return Cow::Borrowed(&layout.scalars);
    }
    let element = |index: u64| {
        let moved = move |scalar: &Scalar| Scalar {
            path: String::new(),
            offset: index * layout.size + scalar.offset,
            ..*scalar
        };
        layout.scalars.iter().map(moved)
    };
    (0..count).flat_map(element).collect()
}

/// Comparing two arbitrary numbers rules out the extremes of their type, which would only tell states apart.
fn without_scars(values: Ranges) -> Ranges {
    const SCAR: i128 = 64;
    let bits = values.bits();
    let greatest = i128::MAX >> (128 - u32::from(bits));
    let is_arbitrary = bits >= 32
        && values.as_constant().is_none()
        && Ranges::from_signed(bits, SCAR - greatest, greatest - SCAR).is_subset(&values);
    if is_arbitrary { Ranges::full(bits) } else { values }
}
