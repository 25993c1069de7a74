//! A suspicion as the user is told of it.

use crate::ir::{FunctionId, Pc};
use crate::outcome::{Missing, StackEntry, SuspectedBlock, SuspectedFault};
use crate::prover::search::Suspicion;
use crate::replay;
use crate::semantics::{Action, Machine, ObjectId, Sites, State, Value, Violation};
use crate::source::Location;

pub fn suspected_fault(
    machine: &mut Machine,
    Suspicion { state, outer_calls, .. }: &Suspicion,
    violation: Violation,
    missing: Option<(Missing, Location)>,
) -> SuspectedFault {
    let program = machine.program;
    let description = match violation.action {
        Action::Lose => "the last pointer to a block is lost".to_owned(),
        Action::Abandon => "a block is still allocated when the program ends".to_owned(),
        _ => replay::describe_violation(program, state, violation, None),
    };
    let entry =
        |(pc, function): (Pc, FunctionId)| StackEntry { function, location: program.body(function).code[pc].location };
    let frames = state.frames.iter().rev().map(|frame| (frame.pc, frame.function)).chain(outer_calls.iter().copied());
    let block = match violation.pointer {
        Value::Dangling => forgotten_block(machine),
        pointer => pointer.object().map(|object| block(machine, state, object)),
    };
    SuspectedFault { description, block, stack: frames.map(entry).collect(), missing, is_final: false }
}

fn forgotten_block(machine: &mut Machine) -> Option<SuspectedBlock> {
    let Sites { allocated, freed } = machine.provenances.sites_of_freed();
    let (created, freed) = (Vec::from_iter(allocated), Vec::from_iter(freed));
    let block = SuspectedBlock { variable: None, type_name: None, size: None, created, freed, may_be_another: true };
    Some(block).filter(|block| !block.freed.is_empty())
}

fn block(machine: &mut Machine, state: &State, id: ObjectId) -> SuspectedBlock {
    let (program, object) = (machine.program, &state.memory[id]);
    let Sites { allocated, freed } = machine.provenances.sites(object);
    let local = state.frames.iter().find_map(|frame| {
        let (local, _) = frame.locals.enumerate().find(|(_, known)| **known == Some(id))?;
        Some(&program.body(frame.function).locals[local])
    });
    let variable = local.map(|local| (&local.name, local.location));
    let variable = variable.or(id.as_global(program).map(|global| (&global.name, global.location)));
    SuspectedBlock {
        variable: variable.and_then(|(name, _)| name.clone()),
        type_name: object.layout.map(|layout| program.layouts[layout].name.clone()),
        size: if let (Value::Int(size), true) = (object.size, object.is_alive()) { Some(size) } else { None },
        created: variable.map(|(_, location)| location).into_iter().chain(allocated).collect(),
        freed: Vec::from_iter(freed),
        may_be_another: false,
    }
}
