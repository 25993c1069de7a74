//! Why there is no verdict: what stopped an engine, what it suspected, and what a user could try.

use serde::Serialize;

use super::violation::{self, Call};
use super::wording::{self, count};
use super::{Interruption, Place};
use crate::ir::Program;
use crate::outcome::{self, Engine, Missing, Statistics, StopReason, SuspectedFault, ViolationKind};
use crate::source::Location;
use crate::task::Task;

pub const NOT_PASSED: &str = "no real run was found to get past this";

#[derive(Debug, Serialize)]
pub struct Obstacle {
    pub engine: Option<&'static str>,
    pub reason: &'static str,
    pub message: String,
    pub location: Option<Place>,
    pub advice: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub suspicion: Option<Suspicion>,
    /// For the path engine.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub search: Option<Search>,
}

#[derive(Debug, Serialize)]
pub struct Suspicion {
    pub property: &'static str,
    pub message: String,
    pub block: Option<Block>,
    pub stack: Vec<Call>,
    pub missing: Option<Knowledge>,
    /// Whether refinements were left to try.
    pub out_of_time: bool,
    #[serde(skip)]
    pub kind: ViolationKind,
}

#[derive(Debug, Serialize)]
pub struct Block {
    variable: Option<String>,
    #[serde(rename = "type")]
    type_name: Option<String>,
    size: Option<u64>,
    /// If only one place is possible.
    created: Option<Place>,
    pub created_among: Vec<Place>,
    freed_among: Vec<Place>,
    #[serde(skip)]
    may_be_another: bool,
}

/// What the abstraction lost, and where the suspected run needs it.
#[derive(Debug, Serialize)]
pub struct Knowledge {
    kind: &'static str,
    pub message: &'static str,
    pub location: Place,
}

/// How far the exact search got.
#[derive(Debug, Serialize)]
pub struct Search {
    runs_completed: u64,
    longest_run_steps: u64,
    reads_input: bool,
}

/// What advice depends on.
#[derive(Clone, Copy, Default)]
struct Circumstances {
    engine: Option<Engine>,
    /// The path engine ran, and met no input.
    has_one_run: bool,
    has_heap_limit: bool,
    missing: Option<Missing>,
    /// The function that lacks a definition is declared by a header of the system or of Weald.
    is_library_call: bool,
}

impl Obstacle {
    /// `statistics` is given if the path engine ran.
    pub fn new(
        task: &Task,
        program: &Program,
        engine: Engine,
        stop: &outcome::Obstacle,
        statistics: Option<&Statistics>,
    ) -> Self {
        let circumstances = Circumstances {
            engine: Some(engine),
            has_one_run: statistics
                .is_some_and(|statistics| !statistics.inputs_read && statistics.longest_path_steps > 0),
            has_heap_limit: task.heap_limit.is_some(),
            missing: stop.suspicion.as_ref().and_then(|fault| fault.missing).map(|(missing, _)| missing),
            is_library_call: matches!(&stop.reason, StopReason::UndefinedFunction(name) if program.functions.iter().any(|it| it.name == *name && program.sources[it.location.file].is_foreign)),
        };
        let suspicion = match (&stop.reason, &stop.suspicion) {
            (&StopReason::Unconfirmed(kind), Some(fault)) => Some(Suspicion::new(program, kind, fault)),
            _ => None,
        };
        let search = statistics.filter(|_| engine == Engine::Paths).map(|statistics| Search {
            runs_completed: statistics.paths_completed,
            longest_run_steps: statistics.longest_path_steps,
            reads_input: statistics.inputs_read,
        });
        let location = stop.location.map(|location| Place::new(location, program));
        Self {
            engine: Some(wording::engine(engine)),
            location,
            suspicion,
            search,
            ..Self::because(&stop.reason, circumstances)
        }
    }

    pub fn of_interruption(interruption: Interruption) -> Self {
        match interruption {
            Interruption::Property(formulas) => Self::unplaced(
                "unsupported-property",
                format!("the property is not supported: {formulas}"),
                "Weald decides valid-memsafety or any of its three parts, valid-memcleanup and unreach-call",
            ),
            Interruption::TimeLimit => Self::because(&StopReason::TimeLimit, Circumstances::default()),
            Interruption::MemoryLimit => Self::because(&StopReason::MemoryLimit, Circumstances::default()),
            Interruption::Crash(description) => Self::unplaced(
                "crash",
                description,
                "unless something else ended the process, this is a fault in Weald; another --engine may avoid it",
            ),
        }
    }

    fn because(reason: &StopReason, circumstances: Circumstances) -> Self {
        let is_paths = circumstances.engine == Some(Engine::Paths);
        let (name, message) = match reason {
            StopReason::TimeLimit if is_paths => {
                ("time-limit", "the time limit was reached, with no violation on the paths explored".to_owned())
            }
            StopReason::TimeLimit => ("time-limit", "the time limit was reached".to_owned()),
            StopReason::MemoryLimit => ("memory-limit", "the memory limit was reached".to_owned()),
            StopReason::Unsupported(construct) => ("unsupported", format!("a run cannot be followed past {construct}")),
            StopReason::UndefinedFunction(name) => {
                ("undefined-function", format!("a run calls `{name}`, which has no definition"))
            }
            StopReason::Unconfirmed(kind) => {
                ("unconfirmed", format!("a violation of {} was suspected, but no run confirmed it", kind.name()))
            }
            StopReason::UnboundedSharing => {
                ("unbounded-sharing", "the heap has more shared cells than boxes can hide".to_owned())
            }
            StopReason::DeepRecursion => ("deep-recursion", "calls nest deeper than can be followed".to_owned()),
            StopReason::AlwaysInvalid => (
                "always-invalid",
                "an access is invalid on every run that reaches it, so a proof would say nothing of the code after it"
                    .to_owned(),
            ),
            StopReason::Internal(fault) => ("internal-error", format!("internal error: {fault}")),
        };
        Self::unplaced(name, message, advice(reason, circumstances))
    }

    fn unplaced(reason: &'static str, message: String, advice: &'static str) -> Self {
        Self { engine: None, reason, message, location: None, advice, suspicion: None, search: None }
    }
}

fn advice(
    reason: &StopReason,
    Circumstances { engine, has_one_run, has_heap_limit, missing, is_library_call }: Circumstances,
) -> &'static str {
    use StopReason::*;
    let is_paths = engine == Some(Engine::Paths);
    match reason {
        TimeLimit if is_paths && has_one_run => {
            "the program has read no input, so it has one run: raise --time-limit, or make that run shorter"
        }
        TimeLimit if is_paths => {
            "bound the inputs that decide how long loops run, so that the paths run out, or raise --time-limit"
        }
        TimeLimit | Unconfirmed(_) | UnboundedSharing | DeepRecursion if has_one_run && !is_paths => {
            "no proof is needed for a program that reads no input, if the path engine can follow its run to the end"
        }
        TimeLimit => "raise --time-limit, or verify a smaller part of the program with --entry or a `main` of its own",
        MemoryLimit => {
            "raise --memory-limit, or verify a smaller part of the program with --entry or a `main` of its own"
        }
        Unsupported(_) => {
            "check this code; if it is as intended, verify with something simpler in its place, chosen by a -D macro"
        }
        UndefinedFunction(_) if is_library_call => {
            "this is a library's function, of which Weald has no model; define a stand-in in a file of your own, with \
             `__VERIFIER_nondet_int()` or the like for what it may give"
        }
        UndefinedFunction(_) => {
            "name the file that defines it, or use --compile-commands; or else define a stand-in that returns \
             `__VERIFIER_nondet_int()` or the like"
        }
        Unconfirmed(_) => match missing {
            Some(Missing::NoWrap) if has_heap_limit => "lower --heap-limit, or test the count before it can wrap",
            Some(Missing::NoWrap) => "say how much memory a run may hold, as with --heap-limit 1GiB",
            Some(Missing::Values | Missing::Relations) => {
                "if these numbers are always in range, say so just before with a test or `__VERIFIER_assume`"
            }
            Some(Missing::Elements) => "give the array a small largest size, so that each element is followed",
            Some(Missing::CellData | Missing::Order) => {
                "test what the code relies on before it uses the cell, or bound the size of the structure"
            }
            Some(Missing::Shape) => "test the pointer before it is used, or bound the size of the structure",
            None => {
                "look for a run that gets here with this fault; to rule out short ones, bound the sizes of the inputs"
            }
        },
        UnboundedSharing => "bound the size of the structure, so that every path can be explored",
        DeepRecursion => "bound the depth of the recursion, or turn it into a loop",
        AlwaysInvalid => "run with --property valid-memsafety to see the fault, and mend that first",
        Internal(_) => "this is a fault in Weald; another --engine may avoid it",
    }
}

impl Suspicion {
    fn new(program: &Program, kind: ViolationKind, fault: &SuspectedFault) -> Self {
        let place = |location: &Location| Place::new(*location, program);
        let block = fault.block.clone().map(|block| Block {
            variable: block.variable,
            type_name: block.type_name,
            size: block.size,
            created: if let ([only], false) = (&block.created[..], block.may_be_another) {
                Some(place(only))
            } else {
                None
            },
            created_among: block.created.iter().map(place).collect(),
            may_be_another: block.may_be_another,
            freed_among: block.freed.iter().map(place).collect(),
        });
        let missing = fault.missing.map(|(missing, location)| {
            let (kind, message) = match missing {
                Missing::Values => ("values", "which values a variable can have"),
                Missing::CellData => ("cell-data", "which values a field has in the cells of a structure"),
                Missing::Relations => ("relations", "how two numbers, such as an index and a size, are related"),
                Missing::Elements => ("elements", "what the elements of an array hold"),
                Missing::Order => ("order", "how the keys of two cells compare"),
                Missing::Shape => ("shape", "which pointers are null or equal"),
                Missing::NoWrap => ("no-wrap", "that a count or a size does not wrap around"),
            };
            Knowledge { kind, message, location: Place::new(location, program) }
        });
        let (message, stack) = (fault.description.clone(), violation::stack(program, &fault.stack));
        Self { property: kind.name(), message, block, stack, missing, out_of_time: !fault.is_final, kind }
    }

    /// What may happen at the obstacle's location.
    pub fn label(&self) -> &'static str {
        match self.kind {
            ViolationKind::Deref => "this access may be invalid",
            ViolationKind::Free => "this free may be invalid",
            ViolationKind::MemTrack => "the last pointer to a block may be lost here",
            ViolationKind::MemCleanup => "after this, a block may never be freed",
            ViolationKind::UnreachCall => "this call may be reached",
        }
    }

    /// The places that bear on it, each with what happens there.
    pub fn related(&self) -> Vec<(&Place, String)> {
        let history = self.block.iter().flat_map(|block| {
            let verb = if block.variable.is_some() { "declared" } else { "allocated" };
            let created = block.labelled(&block.created_among, &block.name(), verb);
            created.chain(block.labelled(&block.freed_among, "the block", "freed"))
        });
        let missing = self.missing.as_ref().map(|missing| (&missing.location, NOT_PASSED.to_owned()));
        history.chain(missing).collect()
    }
}

impl Block {
    /// The first places at which something may have happened to it.
    fn labelled<'a>(
        &self,
        places: &'a [Place],
        name: &str,
        verb: &str,
    ) -> impl Iterator<Item = (&'a Place, String)> + use<'a> {
        const MAX_PLACES: usize = 4;
        let label = match places.len() {
            1 if self.may_be_another => format!("{name} may be {verb} here"),
            1 => format!("{name} is {verb} here"),
            count => format!("{name} may be {verb} here, one of {count} places"),
        };
        places.iter().take(MAX_PLACES).map(move |place| (place, label.clone()))
    }

    pub fn name(&self) -> String {
        let name = self.variable.as_ref().map_or("the block".to_owned(), |name| format!("`{name}`"));
        let details =
            self.type_name.iter().map(|name| format!("`{name}`")).chain(self.size.map(|size| count(size, "byte")));
        let details = Vec::from_iter(details).join(", ");
        if details.is_empty() { name } else { format!("{name} ({details})") }
    }

    /// What its name says beyond "the block".
    pub fn is_described(&self) -> bool {
        self.variable.is_some() || self.type_name.is_some() || self.size.is_some()
    }
}

impl Search {
    pub fn sentence(&self) -> String {
        let steps = count(self.longest_run_steps, "step");
        match (self.reads_input, self.runs_completed) {
            (false, 0) => format!("the exact search followed the program's only run for {steps}, with no violation"),
            (_, 0) => {
                format!("the exact search followed no run to its end, and the longest for {steps}, with no violation")
            }
            (_, runs) => {
                let runs = count(runs, "run");
                format!("the exact search followed {runs} to the end, and the longest for {steps}, with no violation")
            }
        }
    }
}
