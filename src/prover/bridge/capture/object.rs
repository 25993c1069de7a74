//! From an object to a node: its kind, and which of its contents are kept.

use std::borrow::Cow;
use std::ops::Range;

use super::Capture;
use crate::forest::{Edge, Leaf, Node, Role};
use crate::id::Id;
use crate::ir::{GlobalId, Layout, Program, Scalar};
use crate::prover::bridge::kinds::{self, BIRTH, Block, Kind, Life, Traits};
use crate::semantics::{Background, Field, Fill, Object, ObjectId, ObjectKind, Value};

impl Capture<'_, '_> {
    pub(super) fn object(&mut self, id: ObjectId, is_variable: bool) -> Node {
        let object = self.state.memory.shared(id);
        let program = self.bridge.machine.program;
        if object.kind == ObjectKind::Literal && id.index() < program.globals.len() {
            return self.variable(Kind::Literal(GlobalId(id.0)), Vec::new());
        }
        self.bridge.machine.provenances.pool(&object);
        let role = match object.kind {
            _ if is_variable => Role::Variable,
            ObjectKind::Element => Role::Pinned,
            ObjectKind::Global | ObjectKind::Literal if object.is_alive() => Role::Cell,
            _ if object.is_allocated() => Role::Cell,
            // A local of one of the callers of a summarised call.
            _ if object.is_alive() || object.contents.weight() > 0 => Role::Pinned,
            _ => Role::Dead,
        };
        let (life, is_element) = (self.life(&object), object.kind == ObjectKind::Element);
        let layout = object.layout.filter(|_| role != Role::Dead);
        let size = match object.size {
            _ if life != Life::Alive => Some(0),
            Value::Int(size)
                if role == Role::Variable
                    || is_element
                    || layout.is_some_and(|id| program.layouts[id].size == size) =>
            {
                Some(size)
            }
            _ => None,
        };
        let mut scalars = match layout.filter(|_| life == Life::Alive) {
            Some(id) => scalars_of(&program.layouts[id], object.size),
            None if is_element => vec![untyped_pointer(program)].into(),
            None => Cow::default(),
        };
        if !object.arrays.is_empty() {
            scalars
                .to_mut()
                .retain(|scalar| !object.arrays.iter().any(|it| it.region.range().contains(&scalar.offset)));
        }
        let (mut edges, mut background) = self.contents(&object, &scalars, role == Role::Variable);
        // What is in the padding would only make two sorts of the cells from `malloc` and from `calloc`.
        let is_complete =
            layout.is_some_and(|id| program.layouts[id].is_complete && size == Some(program.layouts[id].size));
        if is_complete
            && (role == Role::Cell || is_element)
            && object.arrays.is_empty()
            && has_only_whole_scalars(&object, &scalars)
        {
            background = Background::uniform(Fill::Uninit);
        }
        if size.is_none() {
            let mut values = self.range(object.size, self.bridge.machine.pointer_bits());
            // Strings of each length would otherwise be a sort of their own.
            if background == Background::uniform(Fill::Text) {
                values = self.bridge.forest.rounded(&values);
            }
            edges.push(Edge::plain(kinds::SIZE, self.bridge.forest.leaf(Leaf::Size(values))));
        }
        let kind = self.bridge.intern_block(Block {
            object: object.kind,
            size,
            layout,
            alignment: if life == Life::Alive { object.alignment } else { 1 },
            background,
            life,
            arrays: self.bridge.shapes(self.state, id),
            traits: Traits::default(),
        });
        let (mut node, nodes) = (Node { kind, role, edges }, &self.nodes);
        let segments =
            self.bridge.segment_edges(self.state, id, |object| nodes[object].expect("every object has a node"));
        segments.into_iter().for_each(|edge| node.add(edge));
        node
    }

    fn life(&self, object: &Object) -> Life {
        let Some(died) = object.died else { return Life::Alive };
        let is_heap = |object: &Object| object.kind == ObjectKind::Heap;
        let has_successor =
            self.state.memory.iter().any(|(_, other)| other.born >= died && is_heap(other) == is_heap(object));
        if has_successor || died <= BIRTH { Life::Dead } else { Life::JustDead }
    }

    /// Every scalar of the type gets an edge, written or not, so that blocks of one type look alike. Other integers
    /// are kept while they are few.
    fn contents(&mut self, object: &Object, scalars: &[Scalar], is_variable: bool) -> (Vec<Edge>, Background) {
        let contents = &object.contents;
        let declared = |offset: u64, bytes: u8| {
            let place = scalars.binary_search_by_key(&offset, |scalar| scalar.offset).ok()?;
            (scalars[place].bytes == bytes).then_some(&scalars[place])
        };
        let is_in_array = |run: &Range<u64>| {
            object.arrays.iter().map(|it| it.region.range()).any(|it| it.start <= run.start && run.end <= it.end)
        };
        let fills = || contents.background.runs(0..u64::MAX).filter(|(run, _)| !is_in_array(run)).map(|(_, fill)| fill);
        let loose =
            contents.fields().filter(|field| field.value.is_number() && declared(field.offset, field.bytes).is_none());
        let forgets = (loose.count() > self.bridge.loose_integers || fills().any(|fill| fill == Fill::Unknown))
            && fills().all(|fill| matches!(fill, Fill::Uninit | Fill::Byte(_) | Fill::Unknown));

        if scalars.len() <= 1 && object.arrays.is_empty() && self.is_text(object, forgets) {
            return (Vec::new(), Background::uniform(Fill::Text));
        }

        let pointer_bytes = self.bridge.machine.program.data_model.pointer_bytes();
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
        let mut background = if forgets { Background::uniform(Fill::Unknown) } else { contents.background.clone() };
        object.arrays.iter().for_each(|array| background.paint(array.region.range(), array.region.cover()));
        (edges, background)
    }

    /// Whether a block holds a string that fills it exactly, and whose characters are unknown or may be forgotten.
    fn is_text(&self, object: &Object, may_forget: bool) -> bool {
        let contents = &object.contents;
        let sizes = || self.range(object.size, self.bridge.machine.pointer_bits());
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
}

fn untyped_pointer(program: &Program) -> Scalar {
    let bytes = program.data_model.pointer_bytes();
    Scalar { path: String::new(), offset: 0, bytes, is_pointer: true, is_unsigned: true }
}

/// Those of the type, or of all elements if the block is a short array of a type with pointers.
fn scalars_of(layout: &Layout, size: Value) -> Cow<'_, [Scalar]> {
    let count = if let Value::Int(size) = size { size.checked_div(layout.size).unwrap_or(1) } else { 1 };
    let is_listed = count > 1
        && count.saturating_mul(layout.scalars.len() as u64) <= Layout::MAX_LISTED_POINTERS
        && layout.has_pointers();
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

/// Whether each scalar's value goes into one edge, so that the background tells nothing about it.
fn has_only_whole_scalars(object: &Object, scalars: &[Scalar]) -> bool {
    let contents = &object.contents;
    let is_whole = |scalar: &Scalar| {
        let mut fields = contents.overlapping(scalar.offset..scalar.offset + u64::from(scalar.bytes));
        fields.next().is_none_or(|field| (field.offset, field.bytes) == (scalar.offset, scalar.bytes))
    };
    let is_plain = |(run, fill): (Range<u64>, Fill)| {
        let cuts = |scalar: &Scalar| scalar.offset < run.start && run.start < scalar.offset + u64::from(scalar.bytes);
        matches!(fill, Fill::Uninit | Fill::Unknown | Fill::Byte(0)) && !scalars.iter().any(cuts)
    };
    scalars.iter().all(is_whole) && contents.background.runs(0..u64::MAX).all(is_plain)
}
