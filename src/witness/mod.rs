//! A replayed run in the forms that others can check: the competition's two witness formats, and a C harness.
//!
//! A witness that says less still describes the run, while one that a validator cannot follow is lost. So each format
//! leaves out what its validators cannot read, and then every visit of that place, since a step is matched at the first
//! visit that comes.

mod branches;
mod graphml;
mod harness;
mod order;
mod text;
mod yaml;

use std::io;
use std::time::SystemTime;

use rustc_hash::FxHashSet;
use sha2::{Digest, Sha256};

pub use yaml::is_own_yaml;

use crate::id::Id;
use crate::ir::{FunctionId, Program};
use crate::outcome::{Counterexample, Input, InputSource, Reading};
use crate::source::FileId;
use crate::task::{Task, check_line};
use crate::verification::Verification;
use order::Site;
use text::Text;

const PRODUCER: &str = "Weald";
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// A witness of a longer run describes its beginning and the violation.
const MAX_STEPS: usize = 2500;

pub struct Witness<'a> {
    task: &'a Task,
    program: &'a Program,
    run: &'a Counterexample,
    text: Text<'a>,
    /// The C files as they are on disk, by their ids.
    contents: &'a [Vec<u8>],
    creation_time: String,
}

/// An input that is the result of a call. Neither format can speak of the others.
struct Call<'a> {
    /// Among the run's inputs.
    index: usize,
    input: &'a Input,
    callee: FunctionId,
    /// As in `\result == 1`. `None` for a value that validators cannot read.
    constraint: Option<String>,
}

impl Call<'_> {
    fn site(&self) -> Site {
        (self.input.caller, self.input.location)
    }
}

impl<'a> Witness<'a> {
    pub fn new(task: &'a Task, verification: &'a Verification, run: &'a Counterexample) -> Self {
        let creation_time =
            humantime::format_rfc3339_seconds(SystemTime::now().max(SystemTime::UNIX_EPOCH)).to_string();
        let (program, text) = (&verification.program, Text::new(&verification.program.sources));
        Self { task, program, run, text, contents: &verification.contents, creation_time }
    }

    /// The file of the entry function, which the formats take for the program.
    fn main_file(&self) -> FileId {
        self.program.units[0]
    }

    fn hash_of(&self, file: FileId) -> io::Result<String> {
        match self.contents.get(file.index()) {
            Some(bytes) => Ok(hash(bytes)),
            None => std::fs::read(&self.program.sources[file].path).map(|bytes| hash(&bytes)),
        }
    }

    fn specification(&self) -> String {
        check_line(self.task, self.run.kind)
    }

    fn name_of(&self, function: FunctionId) -> &'a str {
        &self.program.functions[function].name
    }

    /// In the order of the run.
    fn calls(&self) -> impl Iterator<Item = Call<'a>> {
        self.run.inputs.iter().enumerate().filter_map(|(index, input)| {
            let (callee, comparison) = match input.source {
                InputSource::Nondet(callee) | InputSource::Library(callee) => {
                    (callee, self.constant(input, callee).map(|constant| format!("== {constant}")))
                }
                InputSource::AllocationFails(callee) if self.result_type(callee).contains('*') => {
                    (callee, Some(if input.value == 0 { "!= 0" } else { "== 0" }.to_owned()))
                }
                _ => return None,
            };
            Some(Call { index, input, callee, constraint: comparison.map(|it| format!("\\result {it}")) })
        })
    }

    fn result_type(&self, function: FunctionId) -> &'a str {
        let declaration = &self.program.functions[function].declaration;
        declaration.split_once(self.name_of(function)).map_or("", |(result, _)| result)
    }

    /// The value as the declared type reads it, which need not be the type that the function is named for.
    fn constant(&self, input: &Input, callee: FunctionId) -> Option<String> {
        let declared = self.result_type(callee);
        if input.reading == Reading::Float || declared.contains("float") || declared.contains("double") {
            return None;
        }
        let is_unsigned = ["unsigned", "_Bool", "enum", "*"].iter().any(|mark| declared.contains(mark));
        let unused = 128 - u32::from(input.bits.clamp(1, 128));
        let signed = (input.value << unused) as i128 >> unused;
        integer_constant(if is_unsigned { input.value.try_into().ok()? } else { signed })
    }

    /// The sites of calls with a value that cannot be read, and of the calls and branches whose order is open.
    fn unusable(&self, calls: &[Call], branches: impl Iterator<Item = Site>) -> FxHashSet<Site> {
        let unreadable: FxHashSet<Site> = calls.iter().filter(|it| it.constraint.is_none()).map(Call::site).collect();
        let sites = calls.iter().map(Call::site).chain(branches).filter(|site| !unreadable.contains(site)).collect();
        &order::unordered(self.program, &sites) | &unreadable
    }
}

/// A constant expression that has a type in C, where a bare number has at most `long long`.
fn integer_constant(value: i128) -> Option<String> {
    match i64::try_from(value) {
        Ok(i64::MIN) => Some(format!("{}LL - 1", value + 1)),
        Ok(_) => Some(value.to_string()),
        Err(_) => u64::try_from(value).ok().map(|value| format!("{value}ULL")),
    }
}

/// SHA-256, in hexadecimal.
fn hash(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
