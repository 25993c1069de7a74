//! The environment, ending the program, and what Weald knowingly does not model.

use super::{Call, Family};
use crate::ir::BinaryOp;
use crate::outcome::{Assumption, InputSource, Reading};
use crate::semantics::event::{Action, Attempt, Ending, Event};
use crate::semantics::step::Step;
use crate::semantics::{Fill, ObjectKind, Value};
use crate::solver::Ranges;

pub const MODELS: Family = &[
    ("exit", exit),
    ("abort _exit _Exit trap reach_error __VERIFIER_error __stack_chk_fail", abort),
    ("__assert_fail __assert_perror_fail __assert __assert_func __assert_rtn", abort),
    ("assert", assert),
    ("atexit", atexit),
    ("__weald_environment", |step, _| Ok(step.environment())),
    ("unreachable", |_, _| Err(Event::unsupported("reaching `__builtin_unreachable`"))),
    ("vfork clone", |_, _| Err(Event::unsupported("processes that share memory"))),
    ("pthread_create pthread_exit thrd_create thrd_exit", |_, _| Err(Event::unsupported("threads"))),
];

/// The list in `runtime/environment.c`.
const CHOSEN_VARIABLES: &str = "__weald_variables";

impl Step<'_, '_> {
    /// A vector like `argv`. Replay cannot make it agree with another one or with `getenv`, and then does not follow it.
    pub(in crate::semantics) fn environment(&mut self) -> Value {
        const MAX_VARIABLES: u128 = 1 << 20;
        self.assume(Assumption("the environment has at most a million variables"));
        let bits = self.pointer_bits();
        let count = self.input(InputSource::Variables, Ranges::from_unsigned(bits, 0, MAX_VARIABLES), Reading::Signed);
        let slots = self.calculate(BinaryOp::Add, count, Value::Int(1), bits);
        let size = self.calculate(BinaryOp::Mul, slots, Value::Int(self.pointer_bytes().into()), bits);
        let may_disagree = self.is_concrete()
            && (self.ledger().environment.is_some() || self.machine.program.global_named(CHOSEN_VARIABLES).is_some());
        if may_disagree {
            return Value::start_of(self.create(ObjectKind::Global, Value::Int(i32::MAX as u64), Fill::Foreign));
        }
        let vector = self.create(ObjectKind::Global, size, Fill::Arguments);
        if self.is_concrete() {
            self.ledger().environment = Some(vector);
        }
        Value::start_of(vector)
    }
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
