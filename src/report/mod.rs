//! The answer to a task, in words. Its fields are those of the JSON object that `docs/reports.md` describes; the text
//! is rendered from the same data.

mod excerpt;
mod inputs;
mod picture;
mod text;
mod wording;

use std::path::Path;
use std::time::Duration;
use std::{fmt, io};

use serde::{Serialize, Serializer};

pub use picture::graphviz;
pub use text::printable;

use crate::ir::Program;
use crate::outcome::{Conclusion, Counterexample, Statistics, ViolationKind};
use crate::source::{Location, Sources};
use crate::task::Task;
use crate::verification::Verification;

/// Whether the program has the property. It displays as the command's last line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every run has the property.
    True,
    /// A run was found, and replayed, that breaks it in this way.
    False(ViolationKind),
    /// Neither could be shown.
    Unknown,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::True => f.write_str("TRUE"),
            Self::False(kind) => write!(f, "FALSE({})", kind.name()),
            Self::Unknown => f.write_str("UNKNOWN"),
        }
    }
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A verdict and its grounds. It displays as the command prints it, and serialises as the object of `--json`.
#[derive(Debug, Serialize)]
pub struct Report {
    verdict: Verdict,
    #[serde(flatten)]
    grounds: Grounds,
    warnings: Vec<Warning>,
    files: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "as_map")]
    statistics: Vec<(&'static str, serde_json::Value)>,
    #[serde(skip)]
    sources: Sources,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "lowercase")]
enum Grounds {
    Proof(Proof),
    Violation(Box<Violation>),
    Obstacles(Vec<Obstacle>),
}

#[derive(Debug, Serialize)]
struct Proof {
    property: &'static str,
    engine: &'static str,
    message: String,
    method: &'static str,
    assumptions: Vec<String>,
}

#[derive(Debug, Serialize)]
struct Violation {
    message: String,
    location: Place,
    block: Option<Block>,
    stack: Vec<Call>,
    inputs: Vec<Input>,
}

#[derive(Debug, Serialize)]
struct Block {
    variable: Option<String>,
    size: u64,
    created: Place,
    ended: Option<Place>,
}

#[derive(Debug, Serialize)]
struct Call {
    function: String,
    location: Place,
}

#[derive(Debug, Serialize)]
struct Input {
    source: String,
    /// Text, because JSON's readers round large integers.
    value: String,
    location: Place,
}

#[derive(Debug, Serialize)]
struct Obstacle {
    engine: Option<&'static str>,
    reason: &'static str,
    message: String,
    location: Option<Place>,
    advice: &'static str,
}

#[derive(Debug, Serialize)]
struct Warning {
    message: String,
    location: Option<Place>,
}

#[derive(Debug, Serialize)]
struct Place {
    file: String,
    line: u32,
    column: u32,
    #[serde(skip)]
    location: Location,
}

impl Place {
    fn new(location: Location, sources: &Sources) -> Self {
        let file = sources[location.file].path.display().to_string();
        Self { file, line: location.line, column: location.column, location }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// Why the engines have nothing to say at all.
#[derive(Debug)]
pub enum Interruption {
    /// The property, quoted here, is not one that Weald decides.
    Property(String),
    TimeLimit,
    MemoryLimit,
    Crash(String),
}

impl Report {
    /// The answer in short.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Takes the sources out of the program, to quote them.
    pub(crate) fn new(task: &Task, verification: &mut Verification, with_statistics: bool) -> Self {
        let Verification { program, frontend_time, outcome, .. } = verification;
        let sources = &program.sources;
        let (verdict, grounds) = match &outcome.conclusion {
            Conclusion::Proved(proof) => {
                (Verdict::True, Grounds::Proof(wording::proof(task, *proof, &outcome.observations)))
            }
            Conclusion::Violated(run) => (Verdict::False(run.kind), Grounds::Violation(violation(program, run).into())),
            Conclusion::Unknown(stops) => {
                let obstacles = stops.iter().map(|(engine, stop)| Obstacle {
                    engine: Some(wording::engine(*engine)),
                    location: stop.location.map(|location| Place::new(location, sources)),
                    ..wording::obstacle(&stop.reason, Some(*engine))
                });
                (Verdict::Unknown, Grounds::Obstacles(obstacles.collect()))
            }
        };
        let warning = outcome.ignored_fault.map(|location| Warning {
            message: wording::IGNORED_FAULT.to_owned(),
            location: Some(Place::new(location, sources)),
        });
        Self {
            warnings: Vec::from_iter(warning),
            statistics: if with_statistics { figures(&outcome.statistics, *frontend_time) } else { Vec::new() },
            sources: std::mem::take(&mut program.sources),
            ..Self::bare(verdict, grounds)
        }
    }

    pub(crate) fn interrupted(interruption: Interruption) -> Self {
        Self::bare(Verdict::Unknown, Grounds::Obstacles(vec![wording::interruption(interruption)]))
    }

    fn bare(verdict: Verdict, grounds: Grounds) -> Self {
        Self { verdict, grounds, warnings: vec![], files: vec![], statistics: vec![], sources: Sources::default() }
    }

    /// Records a file that was written, or could not be.
    pub(crate) fn note_file(&mut self, path: &Path, result: io::Result<()>) {
        let path = path.display();
        match result {
            Ok(()) => self.files.push(path.to_string()),
            Err(error) => {
                self.warnings.push(Warning { message: format!("cannot write {path}: {error}"), location: None })
            }
        }
    }

    pub(crate) fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a report has only strings as keys")
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_text(false))
    }
}

fn violation(program: &Program, run: &Counterexample) -> Violation {
    let place = |location| Place::new(location, &program.sources);
    let block = run.block.as_ref().map(|block| Block {
        variable: block.variable.clone(),
        size: block.size,
        created: place(block.created),
        ended: block.ended.map(place),
    });
    let stack = run
        .stack
        .iter()
        .map(|call| Call { function: program.functions[call.function].name.clone(), location: place(call.location) });
    let inputs = inputs::describe(program, &run.inputs);
    let message = run.description.clone();
    Violation { message, location: place(run.location), block, stack: stack.collect(), inputs }
}

fn figures(statistics: &Statistics, frontend_time: Duration) -> Vec<(&'static str, serde_json::Value)> {
    let seconds = |time: Duration| (time.as_micros() as f64 / 1e6).into();
    vec![
        ("boxes_learnt", statistics.boxes_learnt.into()),
        ("restarts", statistics.restarts.into()),
        ("refinements", statistics.refinements.into()),
        ("failed_checks", statistics.failed_checks.into()),
        ("automata_stored", statistics.automata_stored.into()),
        ("paths_explored", statistics.paths_explored.into()),
        ("solver_calls", statistics.solver_calls.into()),
        ("frontend_seconds", seconds(frontend_time)),
        ("forest_seconds", seconds(statistics.forest_time)),
        ("folding_seconds", seconds(statistics.folding_time)),
        ("abstraction_seconds", seconds(statistics.abstraction_time)),
        ("paths_seconds", seconds(statistics.paths_time)),
        ("replay_seconds", seconds(statistics.replay_time)),
    ]
}

fn as_map<S: Serializer>(entries: &[(&str, serde_json::Value)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(entries.iter().map(|(name, value)| (name, value)))
}
