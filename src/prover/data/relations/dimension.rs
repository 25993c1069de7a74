//! Which numbers of a state are related, and their values.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::length;
use super::linearise::{Linear, Lineariser, RELATED_BITS};
use super::vocabulary::{Aspect, Case, Chain, Dimension, Lasting, Root, Sign, Vocabulary};
use crate::forest::{Selector, Space};
use crate::ir::{Body, FunctionId, Global, Op, Operand, Pc, Register};
use crate::linear::{Form, Variable};
use crate::prover::bridge::measure::{self, Measure};
use crate::prover::bridge::{Bridge, Home, Path, kinds, place, value_at};
use crate::semantics::{Content, Machine, ObjectId, ObjectKind, Place, Segment, State, Value};
use crate::solver::TermId;

/// An object with more scalars is taken to be an array, whose elements are not worth relating.
const MAX_SCALARS: usize = 16;
const MAX_DIMENSIONS: usize = 160;
/// How many pointers are followed from a variable.
const MAX_ROUTE: usize = 3;
/// Each flag may double the cases.
const MAX_FLAGS: usize = 2;

pub enum Reading {
    Term(TermId, Sign),
    Form(Form),
    Shape(ObjectId),
    /// This must be opened first.
    Hidden(Place),
    Absent,
}

impl Reading {
    pub fn of_offset(offset: Value) -> Self {
        match offset {
            Value::Int(offset) => Self::Form(Form::constant(offset.into())),
            Value::Term(offset) => Self::Term(offset, Sign::Unsigned),
            _ => Self::Absent,
        }
    }

    pub fn form(self, lineariser: &mut Lineariser) -> Option<Form> {
        match self {
            Self::Term(term, sign) => Some(lineariser.value(term, sign)),
            Self::Form(form) => Some(form),
            Self::Shape(_) | Self::Hidden(_) | Self::Absent => None,
        }
    }
}

/// A live register or a declared field.
struct Scalar<'p> {
    selector: Selector,
    name: &'p str,
    /// `None` for a pointer.
    sign: Option<Sign>,
}

struct Survey<'a, 'p> {
    vocabulary: &'a mut Vocabulary,
    chains: &'a [Chain],
    machine: &'a Machine<'p>,
    path: &'a Path,
    /// The arrays whose segments have their dimensions.
    arrays: Vec<ObjectId>,
    /// The objects whose size has a dimension, unless each way to them is to have one.
    measured: Option<Vec<ObjectId>>,
    found: Vec<Variable>,
}

/// Those worth reading in a state. What a callee can see comes first, so that it names the arrays that it shares.
/// A state that `crosses_call` has a size for each pointer, since either side of the call sees only its own.
pub fn all(
    vocabulary: &mut Vocabulary,
    chains: &[Chain],
    bridge: &Bridge,
    path: &Path,
    crosses_call: bool,
) -> Vec<Variable> {
    let (state, program) = (&path.state, bridge.machine.program);
    let mut survey = Survey {
        vocabulary,
        chains,
        machine: &bridge.machine,
        path,
        arrays: Vec::new(),
        measured: (!crosses_call).then(Vec::new),
        found: Vec::new(),
    };
    for (index, frame) in state.frames.iter().enumerate().rev() {
        if path.is_in_call && index == 0 && state.frames.len() > 1 {
            continue;
        }
        survey.visit(Home::Frame(index), Root::Frame(index), &[], "");
        for (local, object) in frame.locals.enumerate() {
            let name = program.body(frame.function).locals[local].name.as_deref().unwrap_or("_");
            object.iter().for_each(|&object| survey.variable(object, Root::Local(index, local), name));
        }
        let is_private =
            |global: &Global| program.is_in_library(global.location) && program.layouts[global.layout].is_record;
        for (id, global) in
            program.globals.enumerate().filter(|(_, it)| index + 1 == state.frames.len() && !is_private(it))
        {
            global.name.iter().for_each(|name| survey.variable(ObjectId::of_global(id), Root::Global(id), name));
        }
    }
    survey.found
}

impl<'p> Survey<'_, 'p> {
    fn add(&mut self, root: Root, route: &[Selector], aspect: Aspect, name: &str) {
        if self.found.len() == MAX_DIMENSIONS {
            return;
        }
        let variable = self.vocabulary.lasting(Lasting::Dimension(Dimension { root, route: route.into(), aspect }));
        self.found.push(variable);
        // Another function's variable may have had the same place.
        let name = match aspect {
            Aspect::Value(_) => name.to_owned(),
            Aspect::Offset => format!("offset({name})"),
            Aspect::Size => format!("size({name})"),
            Aspect::Bound(segment) => format!("start({name}, segment {})", segment.offset + 1),
            Aspect::Limit(segment) => format!("limit({name}, segment {})", segment.offset + 1),
            Aspect::Shape => return,
            Aspect::Length(_) => format!("length({name})"),
        };
        self.vocabulary.names.insert(variable, name);
    }

    fn variable(&mut self, object: ObjectId, root: Root, name: &str) {
        if !self.path.state.memory[object].is_alive() {
            return;
        }
        if matches!(self.path.state.memory[object].size, Value::Term(_)) {
            self.size(object, root, &[], name);
        }
        self.segments(object, root, &[], name);
        self.visit(Home::Object(object), root, &[], name);
    }

    fn size(&mut self, object: ObjectId, root: Root, route: &[Selector], name: &str) {
        if !self.measured.as_ref().is_some_and(|measured| measured.contains(&object)) {
            self.measured.iter_mut().for_each(|measured| measured.push(object));
            self.add(root, route, Aspect::Size, name);
        }
    }

    fn segments(&mut self, object: ObjectId, root: Root, route: &[Selector], name: &str) {
        let memory = &self.path.state.memory;
        let is_literal = object.as_global(self.machine.program).is_some() && memory[object].kind == ObjectKind::Literal;
        if memory[object].arrays.is_empty() || is_literal || self.arrays.contains(&object) {
            return;
        }
        self.arrays.push(object);
        self.add(root, route, Aspect::Shape, name);
        for id in memory.arrays_of(object) {
            for (index, segment) in memory[id].segments.iter().enumerate() {
                let selector = kinds::segment(id.index, index);
                if memory[id].is_free(index) {
                    self.add(root, route, Aspect::Bound(selector), name);
                }
                if let Content::Cursors { .. } = segment.content {
                    self.add(root, route, Aspect::Limit(selector), name);
                }
                if let Content::Object(element) = segment.content {
                    let (route, name) = ([route, &[selector]].concat(), format!("{name}[segment {}]", index + 1));
                    self.segments(element, root, &route, &name);
                    self.visit(Home::Object(element), root, &route, &name);
                }
            }
        }
    }

    fn visit(&mut self, home: Home, root: Root, route: &[Selector], owner: &str) {
        let (state, program) = (&self.path.state, self.machine.program);
        for scalar in self.scalars_at(home) {
            let route: SmallVec<[Selector; 4]> = route.iter().copied().chain([scalar.selector]).collect();
            let name = [owner, scalar.name].join(if owner.is_empty() || scalar.name.is_empty() { "" } else { "." });
            if let Some(sign) = scalar.sign {
                self.add(root, &route, Aspect::Value(sign), &name);
                continue;
            }
            let target = place(home, scalar.selector).and_then(|place| value_at(state, place)?.object());
            let layout = target.map(|object| state.memory[object].layout);
            for &chain in self.chains.iter().filter(|chain| layout.is_none_or(|layout| layout == Some(chain.layout))) {
                self.add(root, &route, Aspect::Length(chain), &name);
            }
            let Some((id, object)) = target.map(|id| (id, &state.memory[id])).filter(|it| it.1.is_alive()) else {
                continue;
            };
            let is_indexed = match place(home, scalar.selector).and_then(|place| value_at(state, place)) {
                Some(Value::Pointer { offset: offset @ 1.., .. }) => object.has_text_at(offset),
                pointer => matches!(pointer, Some(Value::Indexed { .. })),
            };
            if is_indexed || !object.is_one_record(program) {
                self.add(root, &route, Aspect::Offset, &name);
                self.size(id, root, &route, &name);
            }
            self.segments(id, root, &route, &name);
            let is_container = !matches!(object.kind, ObjectKind::Stack | ObjectKind::Global) || self.path.is_in_call;
            let is_record = object.layout.is_some_and(|layout| program.layouts[layout].is_record);
            if is_container
                && is_record
                && route.len() < MAX_ROUTE
                && self.chains.iter().all(|chain| object.layout != Some(chain.layout))
            {
                self.visit(Home::Object(id), root, &route, &name);
            }
        }
    }

    fn scalars_at(&self, home: Home) -> Vec<Scalar<'p>> {
        let (state, program) = (&self.path.state, self.machine.program);
        let sign = |is_pointer: bool, is_unsigned| {
            (!is_pointer).then_some(if is_unsigned { Sign::Unsigned } else { Sign::Signed })
        };
        match home {
            Home::Frame(index) => {
                let (frame, body) = (&state.frames[index], program.body(state.frames[index].function));
                let needed = self.machine.flows.of(frame.function).needed(frame.pc, index + 1 < state.frames.len());
                let is_stub = self.path.is_in_call && index == 0;
                let is_there =
                    |id| needed.contains(id) && (!is_stub || body.code[Pc(frame.pc.0 - 1)].op.result() == Some(id));
                let live = body.registers.enumerate().filter(|(id, _)| is_there(*id));
                live.map(|(id, info)| Scalar {
                    selector: kinds::register(id),
                    name: info.name.as_deref().unwrap_or("_"),
                    sign: sign(info.is_pointer, info.is_unsigned),
                })
                .collect()
            }
            Home::Object(object)
                if state.memory[object].kind == ObjectKind::Element && state.memory[object].layout.is_none() =>
            {
                vec![Scalar { selector: kinds::field(0, program.data_model.pointer_bytes()), name: "", sign: None }]
            }
            Home::Object(object) => {
                let layout = state.memory[object].layout.map(|id| &program.layouts[id]);
                let layout = layout.filter(|layout| {
                    layout.scalars.len() <= if layout.is_record || layout.has_pointers() { MAX_SCALARS } else { 1 }
                });
                let scalars = layout.into_iter().flat_map(|layout| &layout.scalars);
                let arrays = &state.memory[object].arrays;
                scalars
                    .filter(|it| !arrays.iter().any(|array| array.region.range().contains(&it.offset)))
                    .map(|it| Scalar {
                        selector: kinds::field(it.offset, it.bytes),
                        name: &it.path,
                        sign: sign(it.is_pointer, it.is_unsigned),
                    })
                    .collect()
            }
            Home::Nowhere => Vec::new(),
        }
    }
}

/// The system gets the bounds of the stretches in a length.
pub fn read(
    vocabulary: &mut Vocabulary,
    bridge: &mut Bridge,
    path: &mut Path,
    dimension: &Dimension,
    linear: &mut Rc<Linear>,
) -> Reading {
    let home = match holder(bridge, path, dimension) {
        Ok(home) => home,
        Err(reading) => return reading,
    };
    let (measure, sign) = match (dimension.aspect, dimension.route.last().copied()) {
        (Aspect::Shape, _) => {
            return if let Home::Object(object) = home { Reading::Shape(object) } else { Reading::Absent };
        }
        (Aspect::Bound(selector), _) => {
            return segment_at(&path.state, home, selector)
                .map_or(Reading::Absent, |segment| Reading::of_offset(segment.from));
        }
        (Aspect::Limit(selector), _) => {
            return match segment_at(&path.state, home, selector) {
                Some(&Segment { content: Content::Cursors { limit, .. }, .. }) => Reading::of_offset(limit),
                _ => Reading::Absent,
            };
        }
        (Aspect::Size, _) => (Measure::OwnSize, Sign::Unsigned),
        (Aspect::Value(sign), Some(selector)) => (Measure::Value(selector), sign),
        (Aspect::Offset, Some(selector)) => (Measure::Offset(selector), Sign::Signed),
        (Aspect::Length(chain), Some(selector)) => {
            return length::behind(bridge, vocabulary, path, (home, selector), chain, linear)
                .map_or(Reading::Absent, Reading::Form);
        }
        _ => return Reading::Absent,
    };
    match measure::read(&mut bridge.machine, &mut path.state, home, measure) {
        measure::Reading::Is(term) if RELATED_BITS.contains(&bridge.machine.terms.bits(term)) => {
            Reading::Term(term, sign)
        }
        measure::Reading::Hidden(place) => hidden(bridge, path, place),
        _ => Reading::Absent,
    }
}

/// Where the route of a dimension leads.
pub fn holder(bridge: &Bridge, path: &Path, dimension: &Dimension) -> Result<Home, Reading> {
    let through = match dimension.aspect {
        Aspect::Size | Aspect::Bound(_) | Aspect::Limit(_) | Aspect::Shape => &dimension.route[..],
        _ => &dimension.route[..dimension.route.len() - 1],
    };
    let Some(mut home) = home_of(&path.state, dimension.root) else { return Err(Reading::Absent) };
    for (step, &selector) in (1..).zip(through) {
        if selector.space == Space::Segment {
            let Some(&Segment { content: Content::Object(element), .. }) = segment_at(&path.state, home, selector)
            else {
                return Err(Reading::Absent);
            };
            home = Home::Object(element);
            continue;
        }
        let is_last = dimension.route.get(step).is_none_or(|next| next.space == Space::Segment);
        let Some(place) = place(home, selector) else { return Err(Reading::Absent) };
        match value_at(&path.state, place) {
            Some(Value::Hidden(_)) => return Err(hidden(bridge, path, place)),
            // Only the last pointer may lead into the middle of its block.
            Some(Value::Pointer { object, offset }) if offset == 0 || is_last => home = Home::Object(object),
            Some(Value::Indexed { object, .. }) if is_last => home = Home::Object(object),
            _ => return Err(Reading::Absent),
        }
    }
    if matches!(home, Home::Object(object) if !path.state.memory[object].is_alive()) {
        return Err(Reading::Absent);
    }
    Ok(home)
}

fn segment_at(state: &State, home: Home, selector: Selector) -> Option<&Segment> {
    let Home::Object(object) = home else { return None };
    state.memory[object].arrays.get(usize::from(selector.bytes))?.segments.get(selector.offset as usize)
}

/// What stays with the callers is not worth looking into.
fn hidden(bridge: &Bridge, path: &Path, place: Place) -> Reading {
    if bridge.is_in_stand_in(path, place) { Reading::Absent } else { Reading::Hidden(place) }
}

fn home_of(state: &State, root: Root) -> Option<Home> {
    match root {
        Root::Frame(index) => (index < state.frames.len()).then_some(Home::Frame(index)),
        Root::Local(index, local) => state.frames.get(index)?.locals.get(local)?.map(Home::Object),
        Root::Global(global) => Some(Home::Object(ObjectId::of_global(global))),
    }
}

/// The registers of each function that count nothing. A hull that mixed their values would lose what each one means.
#[derive(Default)]
pub struct Flags(FxHashMap<FunctionId, Vec<Register>>);

impl Flags {
    /// Those of the innermost frame that are zero.
    pub fn of(&mut self, vocabulary: &mut Vocabulary, machine: &Machine, path: &Path) -> Case {
        let (index, frame) =
            (path.state.frames.len() - 1, path.state.frames.last().expect("a stored state has a frame"));
        let flags = self.0.entry(frame.function).or_insert_with(|| flags_of(machine.program.body(frame.function)));
        let needed = machine.flows.of(frame.function).needed(frame.pc, false);
        let is_zero = |register: &&Register| match frame.registers[**register] {
            Value::Term(term) => path.state.constraints.range_of(&machine.terms, term).as_constant() == Some(0),
            value => value == Value::Int(0),
        };
        let zeros = flags.iter().filter(|&&register| needed.contains(register)).take(MAX_FLAGS).filter(is_zero);
        let name = |&register| Dimension {
            root: Root::Frame(index),
            route: [kinds::register(register)][..].into(),
            aspect: Aspect::Value(Sign::Signed),
        };
        zeros.map(|register| (vocabulary.lasting(Lasting::Dimension(name(register))), Some(0))).collect()
    }
}

/// The variables that get only constants, truths and characters.
fn flags_of(body: &Body) -> Vec<Register> {
    let mut is_flag: Vec<bool> =
        body.registers.enumerate().map(|(id, info)| !info.is_pointer && !body.parameters.contains(&id)).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for op in body.code.iter().map(|instruction| &instruction.op) {
            let keeps = match *op {
                Op::Copy { value: Operand::Register(from), .. } | Op::Resize { value: Operand::Register(from), .. } => {
                    is_flag[from.0 as usize]
                }
                Op::Load { bytes, .. } => bytes == 1,
                _ => matches!(op, Op::Copy { .. } | Op::Compare { .. } | Op::Forget { .. }),
            };
            changed |= op.result().is_some_and(|to| !keeps && std::mem::take(&mut is_flag[to.0 as usize]));
        }
    }
    body.registers.ids().filter(|id| is_flag[id.0 as usize]).collect()
}
