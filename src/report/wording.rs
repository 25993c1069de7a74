//! The sentences of a report: how a proof was made, what stopped an engine, and what a user could try.

use super::{Interruption, Obstacle, Proof};
use crate::outcome::{self, Engine, StopReason};
use crate::settings::Property;
use crate::task::Task;

pub const IGNORED_FAULT: &str = "an invalid access or free may happen here, and runs were followed no further; \
                                 --property valid-memsafety looks into it";

pub fn engine(engine: Engine) -> &'static str {
    match engine {
        Engine::Forest => "forest",
        Engine::Paths => "paths",
    }
}

pub fn proof(task: &Task, proof: outcome::Proof, observations: &outcome::Observations) -> Proof {
    let (property, claim) = match &task.property {
        Property::MemSafety => {
            ("valid-memsafety", "accesses invalid memory, frees wrongly or loses a block".to_owned())
        }
        Property::MemCleanup => ("valid-memcleanup", "loses a block, or ends with one still allocated".to_owned()),
        Property::UnreachCall { error_function } => ("unreach-call", format!("calls `{error_function}`")),
    };
    let (prover, method) = match proof {
        outcome::Proof::Fixpoint => {
            (Engine::Forest, "the forest engine reached a fixpoint, which covers heaps of every size")
        }
        outcome::Proof::Exhaustion => (Engine::Paths, "the path engine explored every path exactly"),
    };
    let allocation = if task.allocation_may_fail {
        "malloc, calloc and realloc may fail, but the stack does not overflow"
    } else {
        "allocation never fails (see --allocation-may-fail), and the stack does not overflow"
    };
    let mut assumptions = vec![
        format!("types are laid out as by GCC on x86 with the {} data model", task.data_model.name()),
        allocation.to_owned(),
        format!("signed overflow wraps, and there is no undefined behaviour other than what {property} is about"),
    ];
    assumptions
        .extend(task.heap_limit.map(|bytes| format!("no run holds more than {bytes} bytes at once (--heap-limit)")));
    assumptions.extend(observations.assumptions.iter().map(|assumption| assumption.0.to_owned()));
    Proof {
        property,
        engine: engine(prover),
        message: format!("no run of `{}` {claim}", task.entry),
        method,
        assumptions,
    }
}

pub fn obstacle(reason: &StopReason, engine: Option<Engine>) -> Obstacle {
    match reason {
        StopReason::TimeLimit if engine == Some(Engine::Paths) => unplaced(
            "time-limit",
            "the time limit was reached, with no violation on the paths explored",
            "bound the inputs that decide how long loops run, so that the paths run out, or raise --time-limit",
        ),
        StopReason::TimeLimit => unplaced(
            "time-limit",
            "the time limit was reached",
            "raise --time-limit, or verify a smaller part of the program from a `main` of its own",
        ),
        StopReason::MemoryLimit => unplaced(
            "memory-limit",
            "the memory limit was reached",
            "raise --memory-limit, or verify a smaller part of the program from a `main` of its own",
        ),
        StopReason::Unsupported(construct) => unplaced(
            "unsupported",
            format!("a run cannot be followed past {construct}"),
            "check this code; if it is as intended, verify with something simpler in its place, chosen by a -D macro",
        ),
        StopReason::UndefinedFunction(name) => unplaced(
            "undefined-function",
            format!("a run calls `{name}`, which has no definition"),
            "include the function's source, or define a stand-in that returns `__VERIFIER_nondet_int()` or the like",
        ),
        StopReason::Unconfirmed(kind) => unplaced(
            "unconfirmed",
            format!("a violation of {} was suspected, but no run confirmed it", kind.name()),
            "check this place by hand: its safety may rest on data or a relation that the abstraction forgets",
        ),
        StopReason::UnboundedSharing => unplaced(
            "unbounded-sharing",
            "the heap has more shared cells than boxes can hide",
            "bound the size of the structure, so that every path can be explored",
        ),
        StopReason::DeepRecursion => unplaced(
            "deep-recursion",
            "calls nest deeper than can be followed",
            "bound the depth of the recursion, or turn it into a loop",
        ),
        StopReason::AlwaysInvalid => unplaced(
            "always-invalid",
            "an access is invalid on every run that reaches it, so a proof would say nothing of the code after it",
            "run with --property valid-memsafety to see the fault, and mend that first",
        ),
        StopReason::Internal(fault) => unplaced(
            "internal-error",
            format!("internal error: {fault}"),
            "this is a fault in Weald; another --engine may avoid it",
        ),
    }
}

pub fn interruption(interruption: Interruption) -> Obstacle {
    match interruption {
        Interruption::Property(formulas) => unplaced(
            "unsupported-property",
            format!("the property is not supported: {formulas}"),
            "Weald decides valid-memsafety (its three parts together), valid-memcleanup and unreach-call",
        ),
        Interruption::TimeLimit => obstacle(&StopReason::TimeLimit, None),
        Interruption::MemoryLimit => obstacle(&StopReason::MemoryLimit, None),
        Interruption::Crash(description) => unplaced(
            "crash",
            description,
            "unless something else ended the process, this is a fault in Weald; another --engine may avoid it",
        ),
    }
}

fn unplaced(reason: &'static str, message: impl Into<String>, advice: &'static str) -> Obstacle {
    Obstacle { engine: None, reason, message: message.into(), location: None, advice }
}
