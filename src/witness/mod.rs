//! A replayed run in the forms that others can check: the competition's two witness formats, and a C harness.

mod graphml;
mod harness;
mod yaml;

use std::time::SystemTime;

use sha2::{Digest, Sha256};

pub use yaml::is_own_yaml;

use crate::ir::{FunctionId, Program};
use crate::outcome::{Counterexample, Input, InputSource, Number};
use crate::task::{Task, check_line};
use crate::verification::Verification;

const PRODUCER: &str = "Weald";
const VERSION: &str = env!("CARGO_PKG_VERSION");

pub struct Witness<'a> {
    task: &'a Task,
    program: &'a Program,
    run: &'a Counterexample,
    /// Of the program's bytes on disk.
    program_hash: String,
    creation_time: String,
}

/// What a call returns on the run.
struct Assumption<'a> {
    input: &'a Input,
    callee: FunctionId,
    /// As in `\result == 1`.
    constraint: String,
}

impl<'a> Witness<'a> {
    pub fn new(task: &'a Task, verification: &'a Verification, run: &'a Counterexample) -> Self {
        let creation_time =
            humantime::format_rfc3339_seconds(SystemTime::now().max(SystemTime::UNIX_EPOCH)).to_string();
        Self { task, program: &verification.program, run, program_hash: hash(&verification.bytes), creation_time }
    }

    fn specification(&self) -> String {
        check_line(self.task, self.run.kind)
    }

    fn name_of(&self, function: FunctionId) -> &'a str {
        &self.program.functions[function].name
    }

    /// The inputs that are results of calls, in order. Neither format can speak of the others.
    fn assumptions(&self) -> impl Iterator<Item = Assumption<'a>> {
        self.run.inputs.iter().filter_map(|input| {
            let (callee, comparison) = match input.source {
                InputSource::Nondet(callee) | InputSource::Library(callee) => (callee, equality(input.number())),
                InputSource::AllocationFails(callee) => (callee, if input.value == 0 { "!= 0" } else { "== 0" }.into()),
                _ => return None,
            };
            Some(Assumption { input, callee, constraint: format!("\\result {comparison}") })
        })
    }
}

/// The nearest to "is this number" that a comparison with a constant expression can say.
fn equality(number: Number) -> String {
    match number {
        Number::Float(value) if value.is_nan() => "!= 0".to_owned(),
        Number::Float(value) if value.is_infinite() => format!("== {:?} / 0.0", value.signum()),
        _ => format!("== {number}"),
    }
}

/// SHA-256, in hexadecimal.
fn hash(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
