//! Ending the program, `errno`, and what Weald knowingly does not model.

use super::{Call, Model};
use crate::semantics::event::{Action, Attempt, Ending, Event};
use crate::semantics::step::Step;
use crate::semantics::{Fill, ObjectKind, Value};

pub fn find(name: &str) -> Option<Model> {
    Some(match name {
        "exit" => exit,
        "abort" | "_exit" | "_Exit" | "quick_exit" | "trap" | "reach_error" | "__VERIFIER_error" => abort,
        "__assert_fail" | "__assert_perror_fail" | "__assert" | "__assert_func" | "__assert_rtn" => abort,
        "assert" => assert,
        "atexit" => atexit,
        "__errno_location" => errno_location,
        "sleep" | "usleep" | "sched_yield" => |_, _| Ok(Value::Int(0)),
        "unreachable" => |_, _| Err(Event::unsupported("reaching `__builtin_unreachable`")),
        "setjmp" | "_setjmp" | "sigsetjmp" | "__sigsetjmp" | "longjmp" | "_longjmp" | "siglongjmp" => {
            |_, _| Err(Event::unsupported("setjmp and longjmp"))
        }
        "fork" | "vfork" => |_, _| Err(Event::unsupported("processes")),
        _ if ["pthread_", "thrd_", "mtx_", "cnd_"].iter().any(|prefix| name.starts_with(prefix)) => {
            |_, _| Err(Event::unsupported("threads"))
        }
        _ => return None,
    })
}

fn exit(step: &mut Step, _: &Call) -> Attempt<Value> {
    Err(step.run_exit_handler().unwrap_or(Event::End(Ending::Exited)))
}

fn abort(_: &mut Step, _: &Call) -> Attempt<Value> {
    Err(Event::End(Ending::Exited))
}

/// `assert` used without its header.
fn assert(step: &mut Step, call: &Call) -> Attempt<Value> {
    super::verifier::require(step, call, Ending::Exited)
}

fn atexit(step: &mut Step, call: &Call) -> Attempt<Value> {
    match step.words(call)? {
        [Value::Function(handler)] => step.state.extras.exit_handlers.push(handler),
        [other] => return Err(step.fault(Action::Call, other)),
    }
    Ok(Value::Int(0))
}

/// Any library call may change `errno`, so each use finds an unknown value.
fn errno_location(step: &mut Step, _: &Call) -> Attempt<Value> {
    Ok(Value::start_of(step.create(ObjectKind::Global, Value::Int(4), Fill::Unknown)))
}
