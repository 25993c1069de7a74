//! Runs a test over a range of seeds, and keeps its counts and faults.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// Programs that GCC compiles in one call.
const BATCH: usize = 50;

pub struct Campaign {
    name: &'static str,
    seeds: Vec<u64>,
    counts: BTreeMap<String, u64>,
    faults: Vec<String>,
    required: &'static [&'static str],
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().unwrap_or_else(|_| panic!("{name} is not a number")))
}

/// The option for a time limit of so many seconds, which `WEALD_TIME_FACTOR` stretches.
pub fn time_limit(seconds: f64) -> String {
    format!("--time-limit={}", seconds * setting("WEALD_TIME_FACTOR").unwrap_or(1) as f64)
}

impl Campaign {
    /// `programs` is how many to generate, unless the environment says otherwise.
    pub fn new(name: &'static str, programs: u64) -> Self {
        let (first, programs) = (setting("WEALD_SEED").unwrap_or(0), setting("WEALD_PROGRAMS").unwrap_or(programs));
        Self::over(name, first..first + programs)
    }

    pub fn over(name: &'static str, seeds: Range<u64>) -> Self {
        Self { name, seeds: seeds.collect(), counts: BTreeMap::new(), faults: Vec::new(), required: &[] }
    }

    /// Names the counts without which a whole batch has checked nothing.
    pub fn requiring(self, required: &'static [&'static str]) -> Self {
        Self { required, ..self }
    }

    /// Gives `test` the seeds in batches with a scratch folder, prints the counts, and fails if there was a fault.
    pub fn run(mut self, test: impl Fn(&mut Self, &[u64], &Path)) {
        for batch in self.seeds.clone().chunks(BATCH) {
            test(&mut self, batch, tempfile::tempdir().unwrap().path());
        }
        let counts: String = self.counts.iter().map(|(what, count)| format!("{count:8}  {what}\n")).collect();
        println!("{}: {} programs, {} faults\n{counts}", self.name, self.seeds.len(), self.faults.len());
        assert!(self.faults.is_empty(), "{}", self.faults.join("\n"));
        for &what in self.required {
            assert!(self.seeds.len() < BATCH || self.counts.contains_key(what), "no program counts as `{what}`");
        }
    }

    pub fn count(&mut self, what: impl Into<String>) {
        *self.counts.entry(what.into()).or_default() += 1;
    }

    /// Saves a program in Cargo's folder for the files of tests.
    pub fn keep(&self, folder: &str, seed: u64, program: impl AsRef<[u8]>) -> PathBuf {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(folder);
        let path = folder.join(format!("{}-{seed}.c", self.name));
        std::fs::create_dir_all(folder).and_then(|()| std::fs::write(&path, program)).unwrap();
        path
    }

    pub fn fault(&mut self, seed: u64, program: impl AsRef<[u8]>, what: &str) {
        let fault = format!("{}: {what}", self.keep("faults", seed, program).display());
        println!("{fault}");
        self.faults.push(fault);
    }
}
