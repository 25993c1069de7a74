//! What is to be verified, and the competition's files that say so.

mod database;
mod definition;
mod flags;
mod specification;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustc_hash::FxHashSet;

pub use database::Database;
pub use definition::TaskDefinition;
pub use specification::{Specification, check_line};

use crate::settings::{
    Checks, DataModel, EngineChoice, Flags, ForestOptions, MacroFlag, Property, Rules, Search, Unit,
};
use crate::source::{self, InputError, refusal};

/// A C program, the property that it should have, and the resources that may be spent on it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Task {
    /// A C file, preprocessed or not.
    pub program: PathBuf,
    /// Further C files, which are linked with it.
    pub other_files: Vec<PathBuf>,
    /// Memory safety by default.
    pub property: Property,
    /// The function at which every run starts: `main` by default.
    pub entry: String,
    /// LP64 by default.
    pub data_model: DataModel,
    /// Where `#include` looks, as with a compiler's `-I`.
    pub include_dirs: Vec<PathBuf>,
    /// Macros, each `NAME` or `NAME=VALUE`, as with a compiler's `-D`.
    pub defines: Vec<String>,
    /// Whether `malloc`, `calloc` and `realloc` may return `NULL`. By default they do not.
    pub allocation_may_fail: bool,
    /// If given, only runs that never hold more bytes than this in allocated blocks are considered.
    pub heap_limit: Option<u64>,
    /// The CPU time after which the engines give up: 900 s by default.
    pub time_limit: Duration,
    /// The bytes that the engines share between them: 8 GiB by default.
    pub memory_limit: Option<u64>,
    /// It lists further files, and the flags of each. If `program` is its path, no file is named.
    pub(crate) database: Option<Database>,
    pub(crate) checks: Checks,
    /// `None` for as many as the machine has cores.
    pub(crate) jobs: Option<NonZeroUsize>,
    pub(crate) engine: EngineChoice,
    pub(crate) forest: ForestOptions,
    pub(crate) ends_process: bool,
}

impl Task {
    /// The task of showing `program` memory safe.
    pub fn new(program: impl Into<PathBuf>) -> Self {
        Self {
            program: program.into(),
            other_files: Vec::new(),
            database: None,
            checks: Checks::ALL,
            property: Property::MemSafety,
            entry: specification::DEFAULT_ENTRY.to_owned(),
            data_model: DataModel::Lp64,
            include_dirs: Vec::new(),
            defines: Vec::new(),
            allocation_may_fail: false,
            heap_limit: None,
            time_limit: Duration::from_secs(900),
            memory_limit: None,
            jobs: Some(NonZeroUsize::MIN),
            engine: EngineChoice::default(),
            forest: ForestOptions::default(),
            ends_process: false,
        }
    }

    /// The C files, each once and the named ones first, with the flags of each.
    pub(crate) fn units(&self) -> Vec<Unit> {
        let named = std::iter::once(&self.program).chain(&self.other_files);
        let named = named.filter(|&path| self.database.as_ref().is_none_or(|database| database.path != *path));
        let named = named.map(|path| {
            let flags = self.database.as_ref().map_or_else(Flags::default, |database| database.flags_for(path));
            Unit { path: path.clone(), flags, is_named: true }
        });
        let listed = self.database.iter().flat_map(|database| database.units().cloned());
        let mut seen = FxHashSet::default();
        let mut units: Vec<_> = named.chain(listed).filter(|unit| seen.insert(identity(&unit.path))).collect();
        for Unit { flags, .. } in &mut units {
            flags.folders.splice(..0, self.include_dirs.iter().map(|folder| (Search::Ordinary, folder.clone())));
            flags.macros.extend(self.defines.iter().cloned().map(MacroFlag::Define));
        }
        units
    }

    pub(crate) fn rules(&self) -> Rules {
        Rules {
            checks: self.checks,
            allocation_may_fail: self.allocation_may_fail,
            heap_limit: self.heap_limit,
            ..Rules::new(self.property.clone())
        }
    }
}

/// What is the same for all paths of one file.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// Property files and task definitions are a few hundred bytes long.
const MAX_DESCRIPTION_BYTES: usize = 64 << 10;

/// The text of a property file or task definition.
fn read_description(path: &Path) -> Result<String, InputError> {
    let bytes = source::read(path)?;
    if bytes.len() > MAX_DESCRIPTION_BYTES {
        let limit = MAX_DESCRIPTION_BYTES >> 10;
        return Err(refusal(path, format!("a property file or task definition may have at most {limit} KiB")));
    }
    let text = source::decode(&bytes).map_err(|message| refusal(path, message))?;
    if text.trim().is_empty() {
        return Err(refusal(path, "the file is empty"));
    }
    Ok(text)
}
