//! The numbers that relations are about, named so that they can be found again in any state of one place.

use super::length::Chain;
use crate::forest::Selector;
use crate::ir::Scalar;
use crate::linear::{Form, System};
use crate::prover::domain::{Domain, Failure};
use crate::prover::kinds;
use crate::prover::measure::{self, Anchor, Measure, content};
use crate::prover::path::{Home, Path};
use crate::prover::restore::{place, value_at};
use crate::semantics::{ObjectId, Place, State, Value};
use crate::solver::TermId;

/// An object with more scalars is taken to be an array, whose elements are not worth relating.
const MAX_SCALARS: usize = 16;
const MAX_DIMENSIONS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Dimension {
    anchor: Anchor,
    /// The variable's pointer to the record that has the selector, unless the variable has it.
    through: Option<Selector>,
    selector: Selector,
    aspect: Aspect,
}

/// All but the first are zero for a null pointer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Aspect {
    Value,
    Offset,
    SizeBehind,
    Length(Chain),
}

pub enum Reading {
    Term(TermId),
    Form(Form),
    /// This must be opened first.
    Hidden(Place),
    Absent,
}

impl Domain<'_> {
    /// Those worth reading in a state. Fails with a restart on meeting a new sort of list.
    pub(super) fn dimensions(&mut self, path: &Path) -> Result<Vec<Dimension>, Failure> {
        let state = &path.state;
        self.discover_chains(state)?;
        let homes =
            (0..state.frames.len()).rev().map(Home::Frame).chain(state.memory.iter().map(|(id, _)| Home::Object(id)));
        let mut dimensions = Vec::new();
        for (home, anchor) in homes.filter_map(|home| Some((home, self.anchor_at(state, home)?))) {
            for (selector, is_pointer) in self.scalars_at(state, home) {
                let dimension = Dimension { anchor, through: None, selector, aspect: Aspect::Value };
                self.add_aspects(&mut dimensions, state, home, dimension, is_pointer);
                let Some(record) = pointee(state, home, selector).filter(|&id| self.is_container(state, id)) else {
                    continue;
                };
                for (inner, is_pointer) in self.scalars_at(state, Home::Object(record)) {
                    let dimension = Dimension { through: Some(selector), selector: inner, ..dimension };
                    self.add_aspects(&mut dimensions, state, Home::Object(record), dimension, is_pointer);
                }
            }
        }
        dimensions.truncate(MAX_DIMENSIONS);
        Ok(dimensions)
    }

    /// The live registers or declared fields, and whether each is a pointer.
    fn scalars_at(&self, state: &State, home: Home) -> Vec<(Selector, bool)> {
        let program = self.machine.program;
        match home {
            Home::Frame(index) => {
                let frame = &state.frames[index];
                let needed = self.machine.flows.of(frame.function).needed(frame.pc, index + 1 < state.frames.len());
                let registers = program.body(frame.function).registers.enumerate();
                registers
                    .filter(|(id, _)| needed.contains(*id))
                    .map(|(id, info)| (kinds::register(id), info.is_pointer))
                    .collect()
            }
            Home::Object(object) if state.memory[object].is_alive() => {
                let layout = state.memory[object].layout.map(|id| &program.layouts[id]);
                let layout =
                    layout.filter(|layout| layout.scalars.len() <= if layout.is_record { MAX_SCALARS } else { 1 });
                let describe = |scalar: &Scalar| (kinds::field(scalar.offset, scalar.bytes), scalar.is_pointer);
                layout.iter().flat_map(|layout| &layout.scalars).map(describe).collect()
            }
            _ => Vec::new(),
        }
    }

    fn add_aspects(
        &self,
        dimensions: &mut Vec<Dimension>,
        state: &State,
        home: Home,
        plain: Dimension,
        is_pointer: bool,
    ) {
        if !is_pointer {
            return dimensions.push(plain);
        }
        let target = pointee(state, home, plain.selector);
        if !target.is_some_and(|object| state.memory[object].is_one_record(self.machine.program)) {
            dimensions.extend([Aspect::Offset, Aspect::SizeBehind].map(|aspect| Dimension { aspect, ..plain }));
        }
        let fits = |chain: &&Chain| target.is_none_or(|object| state.memory[object].layout == Some(chain.layout));
        dimensions.extend(
            self.vocabulary
                .chains
                .iter()
                .filter(fits)
                .map(|&chain| Dimension { aspect: Aspect::Length(chain), ..plain }),
        );
    }

    /// Whether an object is a record on the heap that is not the cell of a list.
    fn is_container(&self, state: &State, object: ObjectId) -> bool {
        state.memory[object].is_allocated()
            && state.memory[object].is_one_record(self.machine.program)
            && self.vocabulary.chains.iter().all(|chain| state.memory[object].layout != Some(chain.layout))
    }

    /// The system gets the bounds of the stretches in a length.
    pub(super) fn read_dimension(&mut self, path: &mut Path, dimension: Dimension, system: &mut System) -> Reading {
        let Dimension { anchor, through, selector, aspect } = dimension;
        let Some(mut home) = anchor.home(&path.state) else { return Reading::Absent };
        if let Some(pointer) = through.and_then(|through| place(home, through)) {
            match value_at(&path.state, pointer) {
                Some(Value::Hidden(_)) => return Reading::Hidden(pointer),
                Some(Value::Pointer { object, offset: 0 }) => home = Home::Object(object),
                _ => return Reading::Absent,
            }
        }
        let is_null = place(home, selector).and_then(|place| content(&path.state, place)) == Some(Value::NULL);
        let measure = match aspect {
            Aspect::Value => Measure::Value(selector),
            _ if is_null => return Reading::Form(Form::constant(0)),
            Aspect::Offset => Measure::Offset(selector),
            Aspect::SizeBehind => Measure::SizeBehind(selector),
            Aspect::Length(chain) => {
                return self.length(path, (home, selector), chain, system).map_or(Reading::Absent, Reading::Form);
            }
        };
        match self.read(&mut path.state, home, measure) {
            measure::Reading::Is(term) if (16..=64).contains(&self.machine.terms.bits(term)) => Reading::Term(term),
            measure::Reading::Hidden(place) => Reading::Hidden(place),
            _ => Reading::Absent,
        }
    }
}

fn pointee(state: &State, home: Home, selector: Selector) -> Option<ObjectId> {
    value_at(state, place(home, selector)?)?.object()
}
