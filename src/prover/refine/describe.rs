//! A suspicion as the user is told of it.

use std::rc::Rc;

use crate::ir::Program;
use crate::outcome::{Missing, StackEntry, SuspectedBlock, SuspectedFault};
use crate::replay;
use crate::semantics::{Action, Frame, ObjectId, State, Value, Violation};
use crate::source::Location;

pub fn suspected_fault(
    program: &Program,
    state: &State,
    violation: Violation,
    missing: Option<(Missing, Location)>,
) -> SuspectedFault {
    let description = match violation.action {
        Action::Lose => "the last pointer to a block is lost".to_owned(),
        Action::Abandon => "a block is still allocated when the program ends".to_owned(),
        _ => replay::describe_violation(program, state, violation, None),
    };
    let entry =
        |frame: &Rc<Frame>| StackEntry { function: frame.function, location: frame.instruction(program).location };
    let block = violation.pointer.object().map(|object| block(program, state, object));
    SuspectedFault { description, block, stack: state.frames.iter().rev().map(entry).collect(), missing }
}

fn block(program: &Program, state: &State, id: ObjectId) -> SuspectedBlock {
    let object = &state.memory[id];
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
        created: variable.map(|(_, location)| location),
    }
}
