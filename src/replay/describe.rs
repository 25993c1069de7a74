//! Puts a violation into words.

use crate::ir::Program;
use crate::outcome::InputSource;
use crate::semantics::{Action, Object, ObjectKind, State, Value, Violation};

/// `stray_offset` is where a pointer has gone that has left a lost block.
pub fn violation(program: &Program, state: &State, violation: Violation, stray_offset: Option<i64>) -> String {
    let Violation { action, pointer, .. } = violation;
    let target = match pointer {
        Value::Pointer { object, offset } => Some((&state.memory[object], Some(offset))),
        _ => pointer.object().map(|object| (&state.memory[object], None)),
    };
    // A read of uninitialised memory gives 0 unless the run needs another value.
    let may_be_uninitialised = state.history.inputs().iter().any(|input| input.source == InputSource::Uninitialised);
    let stray = |pointer| stray(pointer, may_be_uninitialised);
    let access = |verb: &str, size: Option<u64>| {
        let what = size.map_or(verb.to_owned(), |size| format!("{verb} of {}", bytes(size)));
        match target {
            Some((object, Some(offset))) => format!("{what} at offset {offset} of {}", noun(object)),
            Some((object, None)) => format!("{what} outside {}", noun(object)),
            None => format!("{what} through {}", stray(pointer)),
        }
    };
    match (action, target) {
        (Action::Read(size), _) => access("read", size),
        (Action::Write(size), _) => access("write", size),
        (Action::Call, _) => match pointer {
            Value::Function(function) => format!("call of `{}`", program.functions[function].name),
            _ => format!("call through {}", if target.is_some() { "a pointer to data".into() } else { stray(pointer) }),
        },
        (Action::Free, Some((object, Some(0)))) if object.kind == ObjectKind::Heap => "second free of a block".into(),
        (Action::Free, Some((object, Some(offset)))) if offset != 0 => {
            format!("free of a pointer to offset {offset} of {}", noun(object))
        }
        (Action::Free, Some((object, _))) => format!("free of {}", noun(object)),
        (Action::Lose, Some((object, _))) => match stray_offset {
            Some(offset) => format!("the last pointer to {} moves outside it, to offset {offset}", noun(object)),
            None => format!("the last pointer to {} is lost", noun(object)),
        },
        (Action::Abandon, Some((object, _))) => format!("{} is still allocated when the program ends", noun(object)),
        (Action::Free | Action::Lose | Action::Abandon, None) => format!("free of {}", stray(pointer)),
    }
}

fn bytes(count: u64) -> String {
    format!("{count} byte{}", if count == 1 { "" } else { "s" })
}

fn noun(object: &Object) -> String {
    let live = match (object.kind, object.is_alive()) {
        (ObjectKind::Heap, false) => return "a freed block".into(),
        (ObjectKind::Stack, false) => return "a local variable whose lifetime has ended".into(),
        (ObjectKind::Global, false) => return "a stream or other object that the library has released".into(),
        (_, false) => return "stack memory of a function that has returned".into(),
        (ObjectKind::Heap, true) => "a block",
        (ObjectKind::Stack, true) => "a local variable",
        (ObjectKind::Alloca, true) => "stack memory",
        (ObjectKind::Global, true) => "a static object",
        (ObjectKind::Element, true) => "an element of an array",
        (ObjectKind::Literal, true) => "a read-only object",
    };
    match object.size {
        Value::Int(size) => format!("{live} of {}", bytes(size)),
        _ => live.into(),
    }
}

/// A pointer that belongs to no object.
fn stray(pointer: Value, may_be_uninitialised: bool) -> String {
    let null = if may_be_uninitialised { "a null or uninitialised pointer" } else { "a null pointer" };
    match pointer {
        Value::Int(0) => null.into(),
        Value::Int(offset @ ..4096) => format!("{null}, at offset {offset}"),
        Value::Int(address) => format!("the invalid address {address:#x}"),
        Value::Function(_) => "a pointer to a function".into(),
        Value::Dangling => "a dangling or indeterminate pointer".into(),
        _ => "an indeterminate pointer".into(),
    }
}
