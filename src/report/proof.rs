//! What a `TRUE` claims, assumes and leaves out.

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::{Place, Warning, wording};
use crate::ir::Program;
use crate::outcome::{self, Engine, Observations, ViolationKind};
use crate::settings::{Checks, Property};
use crate::task::Task;

#[derive(Debug, Serialize)]
pub struct Proof {
    pub property: String,
    engine: &'static str,
    pub message: String,
    pub method: &'static str,
    pub assumptions: Vec<String>,
    pub unreached: Vec<Unreached>,
}

/// A function of the user's that no run calls.
#[derive(Debug, Serialize)]
pub struct Unreached {
    pub function: String,
    pub location: Place,
}

impl Proof {
    pub fn new(task: &Task, program: &Program, proof: outcome::Proof, observations: &Observations) -> Self {
        let (property, claim) = match &task.property {
            Property::MemSafety => memory_safety(task.checks),
            Property::MemCleanup => {
                ("valid-memcleanup".to_owned(), "loses a block, or ends with one still allocated".to_owned())
            }
            Property::UnreachCall { error_function } => {
                ("unreach-call".to_owned(), format!("calls `{error_function}`"))
            }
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
        let heap_limit =
            task.heap_limit.map(|bytes| format!("no run holds more than {bytes} bytes at once (--heap-limit)"));
        assumptions.extend(heap_limit);
        assumptions.extend(observations.assumptions.iter().map(|assumption| assumption.0.to_owned()));
        let message = format!("no run of `{}` {claim}", program.functions[program.chosen_entry].name);
        let unreached = unreached(task, program, observations);
        Self { property, engine: wording::engine(prover), message, method, assumptions, unreached }
    }
}

/// The name of the property, and what no run does.
fn memory_safety(checks: Checks) -> (String, String) {
    let parts = [
        (checks.deref, ViolationKind::Deref, "accesses invalid memory"),
        (checks.free, ViolationKind::Free, "frees wrongly"),
        (checks.memtrack, ViolationKind::MemTrack, "loses a block"),
    ];
    let checked = parts.into_iter().filter(|&(counts, ..)| counts);
    let (names, mut claims): (Vec<_>, Vec<_>) = checked.map(|(_, kind, claim)| (kind.name(), claim)).unzip();
    let last = claims.pop().unwrap_or_default();
    let claim = if claims.is_empty() { last.to_owned() } else { format!("{} or {last}", claims.join(", ")) };
    (if checks == Checks::ALL { "valid-memsafety".to_owned() } else { names.join(",") }, claim)
}

fn unreached(task: &Task, program: &Program, observations: &Observations) -> Vec<Unreached> {
    let entered = observations.entered.iter().map(|&id| &program.functions[id]);
    let entered: FxHashSet<_> = entered.map(|function| (function.name.as_str(), function.location)).collect();
    let is_forbidden =
        |name: &str| matches!(&task.property, Property::UnreachCall { error_function } if error_function == name);
    let functions = program.user_functions.iter();
    let unreached = functions.filter(|(name, location)| !entered.contains(&(name, *location)) && !is_forbidden(name));
    unreached
        .map(|(name, location)| Unreached { function: name.clone(), location: Place::new(*location, program) })
        .collect()
}

/// What makes a proof say less than it seems to.
pub fn warnings(observations: &Observations) -> impl Iterator<Item = Warning> {
    let never_ends = "no run ends normally: each one aborts, fails an assertion or an assumption, or goes on for ever, \
                      so the proof may cover less of the program than you expect";
    let warnings = [
        (!observations.ends_normally, never_ends),
        (observations.leaves_stream_open, "a stream or a directory may be left open when the program ends"),
    ];
    warnings
        .into_iter()
        .filter(|&(holds, _)| holds)
        .map(|(_, message)| Warning { message: message.to_owned(), location: None })
}
