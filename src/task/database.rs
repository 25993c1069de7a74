//! Compilation databases: the `compile_commands.json` that CMake, Meson and Bear write.

use std::path::{Component, Path, PathBuf};

use serde::Deserialize;

use super::flags::{self, Compilation};
use super::{identity, refusal};
use crate::settings::{DataModel, Flags, Search, Unit};
use crate::source::{self, InputError};

#[derive(Clone, Debug)]
pub struct Database {
    pub path: PathBuf,
    /// What `-m32` or `-m64` says.
    pub data_model: Option<DataModel>,
    /// The C files, each with its identity.
    entries: Vec<(PathBuf, Unit)>,
}

#[derive(Deserialize)]
#[serde(expecting = "an entry with `directory`, `file`, and `command` or `arguments`")]
struct Entry {
    #[serde(default)]
    directory: PathBuf,
    file: PathBuf,
    command: Option<String>,
    arguments: Option<Vec<String>>,
}

impl Database {
    /// `path` may also be the folder that holds the database.
    pub fn read(path: &Path) -> Result<Self, InputError> {
        let path = &if path.is_dir() { path.join("compile_commands.json") } else { path.to_owned() };
        let text = source::decode(&source::read(path)?).map_err(|message| refusal(path, message))?;
        if text.trim().is_empty() {
            return Err(refusal(path, "the file is empty"));
        }
        let listed: Vec<Entry> = serde_json::from_str(&text).map_err(|error| InputError {
            path: path.clone(),
            position: Some((error.line() as u32, error.column() as u32)),
            message: format!("malformed compilation database: {error}"),
        })?;
        let (mut entries, mut data_model) = (Vec::new(), None);
        let here = std::env::current_dir().unwrap_or_default();
        for Entry { directory, file, command, arguments } in listed {
            let refuse = |message| refusal(path, format!("the entry for `{}` {message}", file.display()));
            let words = match (arguments, command) {
                (Some(words), _) => words,
                (None, Some(command)) => {
                    shlex::split(&command).ok_or_else(|| refuse("has an unclosed quote".into()))?
                }
                (None, None) => return Err(refuse("has neither `command` nor `arguments`".into())),
            };
            let directory = path.parent().unwrap_or(Path::new("")).join(directory);
            let locate = |name: &Path| shortened(directory.join(name), &here);
            let Some(Compilation { flags, model }) = flags::read(&file, words, &locate).map_err(refuse)? else {
                continue;
            };
            let unit = Unit { path: locate(&file), flags, is_named: false };
            if !unit.path.is_file() {
                let message =
                    format!("names a file that does not exist: {}; is the database out of date?", unit.path.display());
                return Err(refuse(message));
            }
            data_model = data_model.or(model);
            entries.push((identity(&unit.path), unit));
        }
        if entries.is_empty() {
            return Err(refusal(path, "the compilation database lists no C file"));
        }
        Ok(Self { path: path.clone(), data_model, entries })
    }

    pub fn units(&self) -> impl Iterator<Item = &Unit> {
        self.entries.iter().map(|(_, unit)| unit)
    }

    /// A file that is not listed, such as a driver, gets the flags of its nearest neighbour and the folders of all.
    pub fn flags_for(&self, path: &Path) -> Flags {
        let path = identity(path);
        let shared =
            |other: &Path| other.components().zip(path.components()).take_while(|(one, other)| one == other).count();
        let nearest = self.entries.iter().rev().max_by_key(|(other, _)| shared(other));
        let Some((nearest, unit)) = nearest else { return Flags::default() };
        let mut flags = unit.flags.clone();
        if *nearest != path {
            let beside = |unit: &Unit| Some((Search::Quoted, unit.path.parent()?.to_owned()));
            let mut seen = rustc_hash::FxHashSet::default();
            flags.folders.extend(self.units().flat_map(|unit| unit.flags.folders.iter().cloned().chain(beside(unit))));
            flags.folders.retain(|folder| seen.insert(folder.clone()));
        }
        flags
    }
}

/// A path as reports should show it: without `..`, and relative if it is below the current folder.
fn shortened(path: PathBuf, here: &Path) -> PathBuf {
    let has_detour = path.components().any(|part| part == Component::ParentDir);
    let path = if has_detour { identity(&path) } else { path };
    path.strip_prefix(here).unwrap_or(&path).components().filter(|&part| part != Component::CurDir).collect()
}
