//! Witnesses that an earlier run has left. A program is known by the file of its entry function, since it may share the
//! others.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use crate::source;

pub const GRAPHML: &str = "witness.graphml";
pub const YAML: &str = "witness.yml";

/// Removes the file if it is a witness that Weald wrote for a program that `is_stale`, and is none of `inputs`.
pub fn remove_if(path: &Path, inputs: &[&Path], is_stale: impl Fn(&Path) -> bool) {
    if !path.symlink_metadata().is_ok_and(|file| file.is_file()) || is_among(path, inputs) {
        return;
    }
    let Some(text) = source::read(path).ok().and_then(|bytes| String::from_utf8(bytes).ok()) else { return };
    let program = if path.ends_with(GRAPHML) { program_in_graphml(&text) } else { program_in_yaml(&text) };
    if program.is_some_and(|program| is_stale(&program)) {
        // The report names no witness, so one that has to stay can do little harm.
        let _ = fs::remove_file(path);
    }
}

/// Whether one of `others` is this very file.
pub fn is_among(path: &Path, others: &[&Path]) -> bool {
    let identity = |path: &Path| path.metadata().ok().map(|file| (file.dev(), file.ino()));
    identity(path).is_some_and(|file| others.iter().any(|other| identity(other) == Some(file)))
}

/// `None` unless Weald wrote it.
fn program_in_graphml(text: &str) -> Option<PathBuf> {
    let datum = |key: &str| Some(text.split_once(&format!("<data key=\"{key}\">"))?.1.split_once("</data>")?.0);
    datum("producer").filter(|producer| producer.starts_with("Weald "))?;
    Some(quick_xml::escape::unescape(datum("programfile")?).ok()?.as_ref().into())
}

/// `None` unless Weald wrote it. Only the head is parsed, which is short however long the run.
fn program_in_yaml(text: &str) -> Option<PathBuf> {
    let head = text.split("\n  content:").next().filter(|head| crate::witness::is_own_yaml(head))?;
    let entries: serde_yaml::Value = serde_yaml::from_str(head).ok()?;
    entries[0]["metadata"]["task"]["input_files"][0].as_str().map(PathBuf::from)
}
