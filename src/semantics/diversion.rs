//! A library call on a stream in memory goes to its counterpart in `runtime/memory_streams.c`. So a program that has no
//! such stream pays nothing for them.

use rustc_hash::FxHashMap;

use super::memory::Object;
use super::step::Step;
use super::value::Value;
use crate::ir::{Argument, FunctionId, Program};

const PREFIX: &str = "__weald_memory_";
const PARAMETER: &str = "stream";
pub(super) const LAYOUT: &str = "struct __weald_memory";

/// For a function of the library, its counterpart and the place of the stream among the arguments.
pub(super) type Diversions = FxHashMap<FunctionId, (FunctionId, usize)>;

pub(super) fn diversions(program: &Program) -> Diversions {
    let counterparts = program.functions.enumerate().filter_map(|(id, function)| {
        let (name, body) = (function.name.strip_prefix(PREFIX)?, function.body.as_ref()?);
        let place = body.parameters.iter().position(|&it| body.registers[it].name.as_deref() == Some(PARAMETER))?;
        Some((name, (id, place)))
    });
    let counterparts: FxHashMap<_, _> = counterparts.collect();
    if counterparts.is_empty() {
        return Diversions::default();
    }
    let library = program.functions.enumerate().filter(|(id, it)| it.body.is_none() || program.is_library(*id));
    library.filter_map(|(id, it)| Some((id, *counterparts.get(Program::plain_name(&it.name))?))).collect()
}

impl Step<'_, '_> {
    /// The function that a call really runs.
    pub(super) fn diverted(&mut self, function: FunctionId, arguments: &[Argument]) -> FunctionId {
        let Some(&(counterpart, place)) = self.machine.library.diversions.get(&function) else { return function };
        let layouts = &self.machine.program.layouts;
        let is_in_memory =
            |it: &Object| it.is_alive() && it.layout.is_some_and(|layout| layouts[layout].name == LAYOUT);
        match arguments.get(place).map(|stream| self.glance(stream.value, stream.bits)) {
            Some(Value::Pointer { object, offset: 0 }) if self.state.memory.get(object).is_some_and(is_in_memory) => {
                counterpart
            }
            _ => function,
        }
    }
}
