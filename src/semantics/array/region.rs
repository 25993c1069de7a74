//! Which parts of an object are taken as arrays: those that an access of unknown place or length has been seen to touch
//! in an object of the same type.

use smallvec::SmallVec;

use super::{ArrayId, Elements, Region};
use crate::ir::{LayoutId, Program};
use crate::semantics::access::{FEW_CASES, Span};
use crate::semantics::contents::Fill;
use crate::semantics::event::Attempt;
use crate::semantics::machine::Machine;
use crate::semantics::memory::{Object, ObjectKind};
use crate::semantics::state::{State, Topic};
use crate::semantics::step::Step;
use crate::semantics::value::{ObjectId, Value};

type Regions = SmallVec<[Region; 2]>;

impl Machine<'_> {
    /// Makes the arrays that an access would, as far as that needs no fork, so that no state is stored without them.
    pub fn make_arrays(&mut self, state: &mut State) {
        let is_wanted = |(_, object): &(ObjectId, &Object)| {
            object.is_alive()
                && object.kind != ObjectKind::Literal
                && self.array_regions.iter().any(|known| known.0 == object.layout)
        };
        let objects: Vec<ObjectId> = state.memory.iter().filter(is_wanted).map(|(id, _)| id).collect();
        let mut step = Step { machine: self, state };
        for id in objects {
            let object = &step.state.memory[id];
            let unit = object.contents.fields().map(|field| field.bytes).max();
            if object.layout.is_none() && unit.is_none_or(|unit| unit > 1 && object.size == Value::Int(unit.into())) {
                continue;
            }
            for region in step.possible_regions(id, unit.unwrap_or(1)) {
                if step.is_learnt(id, region) && step.is_vacant(id, region) {
                    _ = step.convert(id, region);
                }
            }
        }
        state.choices.clear();
    }
}

impl Step<'_, '_> {
    /// The array that a span lies in. If there is none, one is made where that is called for or the caller `insists`.
    /// In an object without a type, its elements have `unit` bytes.
    pub(super) fn array_at(&mut self, span: Span, unit: u8, insists: bool) -> Attempt<Option<ArrayId>> {
        let object = span.object;
        for id in self.state.memory.arrays_of(object) {
            if self.lies_in(span, self.state.memory[id].region)? {
                return Ok(Some(id));
            }
        }
        if self.state.choices.iter().any(|choice| choice.0 == Topic::Dissolved(object)) {
            return Ok(None);
        }
        let is_untyped_buffer = matches!(self.state.memory[object], Object { layout: None, size: Value::Term(_), .. });
        let is_called_for =
            insists || is_untyped_buffer || !matches!((span.offset, span.length), (Value::Int(_), Value::Int(_)));
        let is_whole = !insists && self.state.memory[object].layout.is_none() && self.is_scalar(span, unit);
        let regions = self.possible_regions(object, unit);
        for &region in &regions {
            let is_wanted = self.is_learnt(object, region) || (is_called_for && self.suggests(span, region)?);
            if is_wanted && !is_whole && self.is_vacant(object, region) && self.lies_in(span, region)? {
                let (id, Object { kind, layout, .. }) = (self.convert(object, region)?, &self.state.memory[object]);
                if id.is_some() && *kind != ObjectKind::Literal {
                    // Each region that is learnt costs a restart, and a record's texts are mostly used alike.
                    let is_alike = |other: &&Region| {
                        **other == region || (self.machine.options.economy && region.is_text() && other.is_text())
                    };
                    let learnt: Regions = regions.iter().filter(is_alike).copied().collect();
                    self.machine.array_regions.extend(learnt.into_iter().map(|region| (*layout, region)));
                }
                return Ok(id);
            }
        }
        Ok(None)
    }

    /// Whether a store calls for an array of pointers wherever it goes: that of a cursor, or of a cell into a pool.
    #[inline]
    pub fn is_listing(&self, span: Span, value: Value) -> bool {
        let is_list = |object: &Object| {
            let layout = object.layout.map(|id| &self.machine.program.layouts[id]);
            layout.is_some_and(|layout| !layout.is_record && layout.has_pointers()) && object.size != span.length
        };
        let is_cell = || value.object().is_some_and(|object| self.state.memory[object].is_allocated());
        (matches!(value, Value::Indexed { .. }) || (self.machine.options.pools && is_cell()))
            && is_list(&self.state.memory[span.object])
    }

    fn is_scalar(&self, span: Span, unit: u8) -> bool {
        unit > 1 && self.state.memory[span.object].size == Value::Int(unit.into()) && span.offset == Value::Int(0)
    }

    fn is_learnt(&self, object: ObjectId, region: Region) -> bool {
        let object = &self.state.memory[object];
        object.kind != ObjectKind::Literal && self.machine.array_regions.contains(&(object.layout, region))
    }

    fn is_vacant(&self, object: ObjectId, region: Region) -> bool {
        const MAX_ARRAYS: usize = 16;
        let arrays = &self.state.memory[object].arrays;
        arrays.len() < MAX_ARRAYS && !arrays.iter().any(|array| array.region.overlaps(&region.range()))
    }

    fn lies_in(&mut self, span: Span, region: Region) -> Attempt<bool> {
        if region.start > 0 && !self.is_at_most(Value::Int(region.start), span.offset)? {
            return Ok(false);
        }
        let limit = Value::Int(region.range().end);
        if region.bytes.is_none() || limit == self.state.memory[span.object].size {
            return Ok(true);
        }
        let end = self.shifted(span.offset, Value::Int(0), span.length);
        self.is_at_most(end, limit)
    }

    /// A block that is larger than its type is an array of that, unless it is walked as bytes after a header.
    fn suggests(&mut self, span: Span, region: Region) -> Attempt<bool> {
        let layout = self.state.memory[span.object].layout.map(|id| &self.machine.program.layouts[id]);
        let Some(layout) = layout.filter(|layout| layout.is_record && region.bytes.is_none()) else { return Ok(true) };
        if region.start > 0 || self.extent(span).start < layout.size {
            return Ok(true);
        }
        let moving = if let Value::Int(_) = span.offset { span.length } else { span.offset };
        Ok(matches!(self.phase(region, moving)?, Some((_, Value::Int(_)))))
    }

    fn possible_regions(&self, id: ObjectId, unit: u8) -> Regions {
        let (program, object) = (self.machine.program, &self.state.memory[id]);
        let rest = |start, stride, elements| Region { start, bytes: None, stride, elements };
        let mut regions = match object.layout {
            None if object.contents.background.at(u64::MAX - 1) == Fill::Arguments => {
                Regions::from_slice(&[rest(0, self.pointer_bytes().into(), Elements::Objects(None))])
            }
            None => Regions::from_slice(&[rest(0, unit.into(), Elements::Numbers)]),
            Some(layout) => typed_regions(program, object, layout, unit),
        };
        let is_constant_table =
            |region: &Region| object.kind == ObjectKind::Literal && region.elements != Elements::Numbers;
        regions.retain(|region| region.stride > 0 && !is_constant_table(region));
        regions
    }
}

fn typed_regions(program: &Program, object: &Object, id: LayoutId, unit: u8) -> Regions {
    let layout = &program.layouts[id];
    let region = |start, count: Option<u64>, id: LayoutId| {
        let element = &program.layouts[id];
        let is_number = !element.is_record && !element.has_pointers() && element.size <= 16;
        let elements = if is_number { Elements::Numbers } else { Elements::Objects(Some(id)) };
        Region { start, bytes: count.map(|count| count * element.size), stride: element.size, elements }
    };
    let is_exact = object.size == Value::Int(layout.size);
    let last = layout.arrays.last().filter(|last| {
        let is_at_end = layout.scalars.last().is_none_or(|scalar| scalar.offset <= last.offset);
        last.count.is_none() || (!is_exact && last.count == Some(1) && is_at_end)
    });
    let is_lone_pointer = object.kind == ObjectKind::Heap && !layout.is_record;
    if last.is_none() && (!is_exact || is_lone_pointer) {
        let payload = Region { start: layout.size, bytes: None, stride: unit.into(), elements: Elements::Numbers };
        return std::iter::once(region(0, None, id)).chain(layout.is_record.then_some(payload)).collect();
    }
    // The few links of a cell are part of its shape.
    let is_links = |array: &&crate::ir::Array| {
        layout.is_record
            && program.layouts[array.element].has_pointers()
            && array.count.is_some_and(|count| u128::from(count) <= FEW_CASES)
            && Some(*array) != last
    };
    let arrays = layout.arrays.iter().filter(|array| !is_links(array));
    arrays.map(|array| region(array.offset, array.count.filter(|_| Some(array) != last), array.element)).collect()
}
