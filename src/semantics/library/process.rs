//! Ending the program, and what Weald knowingly does not model.

use super::{Call, Family};
use crate::semantics::Value;
use crate::semantics::event::{Action, Attempt, Ending, Event};
use crate::semantics::step::Step;

pub const MODELS: Family = &[
    ("exit", exit),
    ("abort _exit _Exit trap reach_error __VERIFIER_error __stack_chk_fail", abort),
    ("__assert_fail __assert_perror_fail __assert __assert_func __assert_rtn", abort),
    ("assert", assert),
    ("atexit", atexit),
    ("unreachable", |_, _| Err(Event::unsupported("reaching `__builtin_unreachable`"))),
    ("vfork clone", |_, _| Err(Event::unsupported("processes that share memory"))),
    ("pthread_create thrd_create", |_, _| Err(Event::unsupported("threads"))),
];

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
