//! Draws the memory of a concrete state.

use rustc_hash::FxHashMap;

use crate::ir::{Bits, Program};
use crate::outcome::{NodeStyle, Picture, PictureEdge, PictureNode};
use crate::semantics::{Field, Frame, ObjectId, ObjectKind, State, Value};
use crate::solver::word;
use crate::source::Location;

/// Beyond these, a picture is of no use to a reader.
const MAX_NODES: usize = 120;
const MAX_FIELDS: usize = 16;
const MAX_FRAMES: usize = 12;
const MAX_DECIMAL: u128 = 1 << 24;

pub fn draw(program: &Program, state: &State, faulty: Option<ObjectId>, title: String, location: Location) -> Picture {
    let picture = Picture { name: "violation".into(), title, location: Some(location), ..Picture::default() };
    let mut canvas = Canvas { program, state, faulty, picture, nodes: FxHashMap::default(), unfilled: Vec::new() };
    if let Some(object) = faulty {
        canvas.object(object);
    }
    state.frames.iter().rev().take(MAX_FRAMES).for_each(|frame| canvas.frame(frame));
    canvas.fill_objects();
    let holds_pointer =
        |id: ObjectId| state.memory[id].contents.variable_fields().any(|field| field.value.object().is_some());
    for (id, object) in state.memory.iter() {
        if object.is_allocated() || object.kind == ObjectKind::Global && holds_pointer(id) {
            canvas.object(id);
        }
    }
    canvas.fill_objects();
    canvas.picture
}

struct Canvas<'a> {
    program: &'a Program,
    state: &'a State,
    faulty: Option<ObjectId>,
    picture: Picture,
    nodes: FxHashMap<ObjectId, usize>,
    unfilled: Vec<(ObjectId, usize)>,
}

impl Canvas<'_> {
    fn node(&mut self, style: NodeStyle, heading: String) -> usize {
        self.picture.nodes.push(PictureNode { style, lines: vec![heading], group: None });
        self.picture.nodes.len() - 1
    }

    fn frame(&mut self, frame: &Frame) {
        let body = self.program.body(frame.function);
        let node = self.node(NodeStyle::Variable, format!("{}()", self.program.functions[frame.function].name));
        for (register, &value) in body.registers.iter().zip(frame.registers.iter()) {
            if let Some(name) = &register.name {
                self.slot(node, name, value, register.bits, register.is_pointer);
            }
        }
        for (local, object) in body.locals.iter().zip(frame.locals.iter()) {
            if let (Some(name), Some(node)) = (&local.name, object.and_then(|object| self.object(object))) {
                self.picture.nodes[node].lines[0].insert_str(0, &format!("{name}: "));
            }
        }
    }

    /// The node of an object, unless the picture is full.
    fn object(&mut self, id: ObjectId) -> Option<usize> {
        if self.nodes.contains_key(&id) || self.picture.nodes.len() >= MAX_NODES {
            return self.nodes.get(&id).copied();
        }
        let object = &self.state.memory[id];
        let mut heading = match (object.layout, object.size) {
            (Some(layout), _) => self.program.layouts[layout].name.clone(),
            (None, Value::Int(size)) => format!("{size} bytes"),
            (None, _) => "block".into(),
        };
        if let Some(name) = id.as_global(self.program).and_then(|global| global.name.as_ref()) {
            heading = format!("{name}: {heading}");
        }
        if !object.is_alive() {
            heading += if object.kind == ObjectKind::Heap { " (freed)" } else { " (out of scope)" };
        }
        let style = match object.kind {
            _ if self.faulty == Some(id) => NodeStyle::Faulty,
            _ if !object.is_alive() => NodeStyle::Dead,
            ObjectKind::Stack | ObjectKind::Global => NodeStyle::Variable,
            _ => NodeStyle::Cell,
        };
        let node = self.node(style, heading);
        self.nodes.insert(id, node);
        self.unfilled.push((id, node));
        Some(node)
    }

    /// Draws the fields of the objects met so far, and of those that they lead to, nearest first.
    fn fill_objects(&mut self) {
        while !self.unfilled.is_empty() {
            for (id, node) in std::mem::take(&mut self.unfilled) {
                let mut fields = self.state.memory[id].contents.fields();
                fields.by_ref().take(MAX_FIELDS).for_each(|field| self.field(id, node, field));
                self.picture.nodes[node].lines.extend(fields.next().map(|_| "...".into()));
            }
        }
    }

    fn field(&mut self, id: ObjectId, node: usize, field: &Field) {
        let scalars = self.state.memory[id].layout.map_or(&[][..], |layout| &self.program.layouts[layout].scalars);
        let (name, is_pointer) =
            match scalars.iter().find(|scalar| (scalar.offset, scalar.bytes) == (field.offset, field.bytes)) {
                Some(scalar) => (scalar.path.clone(), scalar.is_pointer),
                None => (format!("+{}", field.offset), false),
            };
        self.slot(node, &name, field.value, field.bytes * 8, is_pointer);
    }

    /// An edge for a pointer, and a line of text for anything else.
    fn slot(&mut self, node: usize, name: &str, value: Value, bits: Bits, is_pointer: bool) {
        let text = match value {
            Value::Uninit => return,
            Value::Pointer { object, offset } => match self.object(object) {
                Some(to) => {
                    let label = if offset == 0 { name.into() } else { format!("{name} ({offset:+})").trim().into() };
                    return self.picture.edges.push(PictureEdge { from: node, to, label });
                }
                None => "...".into(),
            },
            Value::Int(0) if is_pointer => "NULL".into(),
            Value::Int(number) => number_text(number, bits),
            Value::Function(function) => self.program.functions[function].name.clone(),
            _ => "?".into(),
        };
        self.picture.nodes[node].lines.push(if name.is_empty() { text } else { format!("{name} = {text}") });
    }
}

/// The IR does not know whether a value is signed, unsigned or a float, so a large one is shown as its bits.
fn number_text(number: u64, bits: Bits) -> String {
    match word::to_signed(number.into(), bits) {
        code @ 32..127 if bits == 8 => format!("{code} {:?}", code as u8 as char),
        small if small.unsigned_abs() < MAX_DECIMAL => small.to_string(),
        _ => format!("{number:#x}"),
    }
}
