//! The answer to a task, in words. Its fields are those of the JSON object that `docs/reports.md` describes; the text
//! is rendered from the same data.

mod excerpt;
mod inputs;
mod obstacle;
mod picture;
mod place;
mod proof;
mod sarif;
mod text;
mod violation;
mod wording;

use std::path::Path;
use std::time::Duration;
use std::{fmt, io};

use serde::{Serialize, Serializer};

pub use picture::graphviz;
pub use text::printable;

use crate::outcome::{Conclusion, Engine, Statistics, ViolationKind};
use crate::source::Sources;
use crate::task::Task;
use crate::verification::Verification;
use obstacle::Obstacle;
use place::Place;
use proof::Proof;
use violation::Violation;

const IGNORED_FAULT: &str = "an invalid access or free may happen here, and runs were followed no further; \
                             --property valid-memsafety looks into it";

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
struct Warning {
    message: String,
    location: Option<Place>,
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
        let ignored_fault = outcome.ignored_fault.map(|location| Warning {
            message: IGNORED_FAULT.to_owned(),
            location: Some(Place::new(location, program)),
        });
        let mut warnings = Vec::from_iter(ignored_fault);
        let (verdict, grounds) = match &outcome.conclusion {
            Conclusion::Proved(proof) => {
                warnings.extend(proof::warnings(&outcome.observations));
                (Verdict::True, Grounds::Proof(Proof::new(task, program, *proof, &outcome.observations)))
            }
            Conclusion::Violated(run) => {
                (Verdict::False(run.kind), Grounds::Violation(Violation::new(program, run).into()))
            }
            Conclusion::Unknown(stops) => {
                let search = stops.iter().any(|&(engine, _)| engine == Engine::Paths).then_some(&outcome.statistics);
                let obstacles = stops.iter().map(|(engine, stop)| Obstacle::new(task, program, *engine, stop, search));
                (Verdict::Unknown, Grounds::Obstacles(obstacles.collect()))
            }
        };
        Self {
            warnings,
            statistics: if with_statistics { figures(&outcome.statistics, *frontend_time) } else { Vec::new() },
            sources: std::mem::take(&mut program.sources),
            ..Self::bare(verdict, grounds)
        }
    }

    pub(crate) fn interrupted(interruption: Interruption) -> Self {
        Self::bare(Verdict::Unknown, Grounds::Obstacles(vec![Obstacle::of_interruption(interruption)]))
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

    /// The paths of the files that were read.
    pub(crate) fn paths_read(&self) -> impl Iterator<Item = &Path> {
        self.sources.iter().map(|source| source.path.as_path())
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
