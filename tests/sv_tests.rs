//! Runs every task of `sv-tests/` and `examples/` through the command. `sv-tests/README.md` gives the rules.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

use serde::Deserialize;

/// Far more than a task needs, so that a slow machine fails no test.
const TIME_LIMIT: &str = "60";

/// For runs that may rightly end in `UNKNOWN`, perhaps only at the limit.
const SHORT_TIME_LIMIT: &str = "2";

#[derive(Deserialize)]
struct Definition {
    properties: Vec<Property>,
}

#[derive(Deserialize)]
struct Property {
    property_file: PathBuf,
    expected_verdict: Option<bool>,
    subproperty: Option<String>,
}

impl Property {
    fn verdict(&self) -> Option<String> {
        let name = self.property_file.file_stem()?.to_str()?;
        let violation = format!("FALSE({})", self.subproperty.as_deref().unwrap_or(name));
        Some(if self.expected_verdict? { "TRUE".to_owned() } else { violation })
    }
}

struct Run {
    task: PathBuf,
    property_file: PathBuf,
    flags: &'static [&'static str],
    accepted: Vec<String>,
}

impl Run {
    /// What went wrong, if anything did.
    fn failure(&self) -> Option<String> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_weald"));
        command.args(["--no-witness", "--time-limit", TIME_LIMIT]).args(self.flags);
        let output = command.arg("--property").args([&self.property_file, &self.task]).output().unwrap();
        let (stdout, stderr) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        let accepted = self.accepted.iter().any(|verdict| stdout.lines().last() == Some(verdict));
        let broke = stdout.contains("worker process") || stdout.contains("internal error");
        (!accepted || broke)
            .then(|| format!("{command:?}\nshould give {}:\n{stdout}{stderr}", self.accepted.join(" or ")))
    }
}

fn runs_of(task: &Path) -> Vec<Run> {
    let text = std::fs::read_to_string(task).unwrap();
    let definition: Definition = serde_yaml::from_str(&text).unwrap_or_else(|error| panic!("{task:?}: {error}"));
    let mut runs = Vec::new();
    for property in definition.properties {
        let property_file = task.with_file_name(&property.property_file);
        let mut run = |flags, accepted: &[&str]| {
            let accepted = accepted.iter().map(|verdict| verdict.to_string()).collect();
            runs.push(Run { task: task.to_owned(), property_file: property_file.clone(), flags, accepted });
        };
        if task.starts_with("sv-tests/unknown") {
            run(&["--time-limit", SHORT_TIME_LIMIT], &["UNKNOWN"]);
            continue;
        }
        let Some(verdict) = &property.verdict() else { continue };
        if task.starts_with("sv-tests/allocation") {
            run(&["--allocation-may-fail", "--engine", "forest"], &[verdict]);
            run(&["--allocation-may-fail", "--engine", "paths"], &[verdict]);
            continue;
        }
        run(&[], &[verdict]);
        match (task.starts_with("sv-tests/shapes"), verdict.as_str()) {
            (true, "TRUE") => run(&["--engine", "forest"], &[verdict]),
            (true, _) => run(&["--engine", "forest", "--time-limit", SHORT_TIME_LIMIT], &[verdict, "UNKNOWN"]),
            (false, _) => {}
        }
    }
    assert!(!runs.is_empty(), "{task:?} expects nothing");
    runs
}

#[test]
fn every_task_gets_its_expected_verdict() {
    let filter = std::env::var("WEALD_TASKS").unwrap_or_default();
    let tasks = ["sv-tests/**/*.yml", "examples/*.yml"].into_iter().flat_map(|pattern| glob::glob(pattern).unwrap());
    let tasks = tasks.map(Result::unwrap).filter(|task| task.to_string_lossy().contains(&filter));
    let runs: Vec<Run> = tasks.flat_map(|task| runs_of(&task)).collect();
    assert!(!runs.is_empty(), "no task matches {filter:?}");

    let queue = Mutex::new(runs.iter());
    let work = || Vec::from_iter(std::iter::from_fn(|| queue.lock().unwrap().next()).filter_map(Run::failure));
    let failures: Vec<String> = std::thread::scope(|scope| {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });
    assert!(failures.is_empty(), "{}\n{} of {} runs failed", failures.join("\n"), failures.len(), runs.len());
}
