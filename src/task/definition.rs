//! The competition's task definitions. Expected verdicts are not even deserialised.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::{Specification, read_description, refusal};
use crate::settings::{DataModel, Property};
use crate::source::InputError;

/// The YAML scanner takes time quadratic in the nesting of brackets.
const MAX_BRACKETS: usize = 1000;

#[derive(Debug)]
pub struct TaskDefinition {
    /// At least one.
    pub files: Vec<PathBuf>,
    pub data_model: Option<DataModel>,
    property_files: Vec<PathBuf>,
}

#[derive(Deserialize)]
#[serde(expecting = "a task definition, with `input_files` and `properties`")]
struct Document {
    input_files: Patterns,
    properties: Option<Vec<PropertyEntry>>,
    options: Option<Options>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`input_files` must be a file name or a list of file names")]
enum Patterns {
    One(String),
    Many(Vec<String>),
}

#[derive(Deserialize)]
#[serde(expecting = "an entry with a `property_file`")]
struct PropertyEntry {
    property_file: PathBuf,
}

#[derive(Default, Deserialize)]
#[serde(expecting = "options such as `data_model`")]
struct Options {
    language: Option<String>,
    data_model: Option<String>,
}

impl TaskDefinition {
    pub fn is_named_like_one(path: &Path) -> bool {
        path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("yml") || suffix.eq_ignore_ascii_case("yaml"))
    }

    pub fn read(path: &Path) -> Result<Self, InputError> {
        // A comment in a legacy code page decodes to control characters, which YAML forbids even there.
        let text = read_description(path)?.replace(|character| matches!(character, '\u{80}'..='\u{9f}'), "\u{fffd}");
        let document = parse(path, &text)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let options = document.options.unwrap_or_default();
        if let Some(language) = options.language.filter(|language| !language.eq_ignore_ascii_case("C")) {
            return Err(refusal(path, format!("the task's language is {language}, and Weald verifies C")));
        }
        let data_model = options.data_model.as_deref().map(DataModel::from_name).transpose();
        Ok(Self {
            files: input_files(folder, document.input_files).map_err(|message| refusal(path, message))?,
            data_model: data_model.map_err(|message| refusal(path, message))?,
            property_files: document.properties.into_iter().flatten().map(|it| folder.join(it.property_file)).collect(),
        })
    }

    /// The task's own version of the `wanted` property, which may name other entry and error functions.
    /// Where none is wanted: memory safety if the task lists it, or else the first that Weald can decide.
    pub fn specification(&self, wanted: Option<Specification>) -> Result<Specification, InputError> {
        let memory_safety = Specification::by_default(Property::MemSafety);
        let listed: Vec<_> = self.property_files.iter().map(|file| Specification::read(file)).collect();
        if let Some(own) = listed.iter().flatten().find(|own| own.is_like(wanted.as_ref().unwrap_or(&memory_safety))) {
            return Ok(own.clone());
        }
        // A file that cannot be read may be the one that was meant.
        let listed = listed.into_iter().collect::<Result<Vec<_>, _>>()?;
        let first = listed.into_iter().min_by_key(|own| matches!(own, Specification::Unsupported(_)));
        Ok(wanted.or(first).unwrap_or(memory_safety))
    }
}

fn parse(path: &Path, text: &str) -> Result<Document, InputError> {
    if text.matches(['[', '{']).count() > MAX_BRACKETS {
        return Err(refusal(path, format!("a task definition may have at most {MAX_BRACKETS} brackets")));
    }
    serde_yaml::from_str(text).or_else(|error| {
        // YAML forbids tabs in indentation, but editors put them there.
        let retried = [2, 4, 8].into_iter().find_map(|width| serde_yaml::from_str(&expand_tabs(text, width)).ok());
        retried.ok_or_else(|| InputError {
            path: path.to_owned(),
            position: error.location().map(|place| (place.line() as u32, place.column() as u32)),
            message: format!("malformed task definition: {error}"),
        })
    })
}

fn expand_tabs(text: &str, width: usize) -> String {
    text.replace('\t', &" ".repeat(width))
}

fn input_files(folder: &Path, patterns: Patterns) -> Result<Vec<PathBuf>, String> {
    let patterns = match patterns {
        Patterns::One(pattern) => vec![pattern],
        Patterns::Many(patterns) => patterns,
    };
    let mut files: Vec<PathBuf> = patterns.iter().flat_map(|pattern| matches(folder, pattern)).collect();
    // The competition lists headers too.
    if files.iter().any(|file| file.extension().is_none_or(|extension| extension != "h")) {
        files.retain(|file| file.extension().is_none_or(|extension| extension != "h"));
    }
    if files.is_empty() { Err("`input_files` names no file".to_owned()) } else { Ok(files) }
}

/// A pattern that matches nothing stands for itself, so that the error names the missing file.
fn matches(folder: &Path, pattern: &str) -> Vec<PathBuf> {
    let literal = folder.join(pattern);
    if literal.exists() {
        return vec![literal];
    }
    let pattern = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
    let found: Vec<PathBuf> = glob::glob(&pattern.to_string_lossy()).into_iter().flatten().flatten().collect();
    if found.is_empty() { vec![literal] } else { found }
}
