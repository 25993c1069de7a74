//! The files that a run leaves: witnesses, the harness, pictures and SARIF. Each is written whole or not at all, and never
//! over one of the run's inputs.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::arguments::Arguments;
use super::stale;
use crate::outcome::Conclusion;
use crate::report::{Report, graphviz};
use crate::task::Task;
use crate::verification::Verification;
use crate::witness::Witness;

/// Writes what the options ask for, and tells how each file fared.
pub fn write_all(arguments: &Arguments, task: &Task, verification: &Verification) -> Vec<(PathBuf, io::Result<()>)> {
    let sources = &verification.program.sources;
    let inputs: Vec<&Path> = sources.iter().map(|source| source.path.as_path()).chain(arguments.inputs()).collect();
    let mut results = Vec::new();
    let mut write = |path: PathBuf, contents: io::Result<String>| {
        let result = check_replaceable(&path, &inputs).and_then(|()| write_whole(&path, &contents?));
        results.push((path, result));
    };
    let mut faulty_heap = None;
    if let Conclusion::Violated(run) = &verification.outcome.conclusion {
        faulty_heap = run.picture.as_ref();
        let witness = Witness::new(task, verification, run);
        if !arguments.no_witness {
            let folder = arguments.witness_dir.clone().unwrap_or_default();
            write(folder.join(stale::GRAPHML), witness.graphml());
            let yaml_path = folder.join(stale::YAML);
            if witness.has_yaml_form() {
                write(yaml_path, witness.yaml());
            } else {
                // It would pass for the twin of the other.
                stale::remove_if(&yaml_path, &inputs, |_| true);
            }
        }
        if let Some(path) = &arguments.harness {
            write(path.clone(), Ok(witness.harness(path)));
        }
    }
    if arguments.no_witness || !matches!(verification.outcome.conclusion, Conclusion::Violated(_)) {
        remove_witnesses(arguments, &[&sources[verification.program.units[0]].path], &inputs);
    }
    if let Some(folder) = &arguments.draw {
        for picture in verification.outcome.pictures.iter().chain(faulty_heap) {
            write(folder.join(format!("{}.dot", picture.name)), Ok(graphviz(picture, sources)));
        }
    }
    results
}

/// What is left to do for a run that has no program to report on.
pub fn tidy_up(arguments: &Arguments) {
    let files = arguments.candidates_for_entry();
    let files = Vec::from_iter(files.iter().map(PathBuf::as_path));
    remove_witnesses(arguments, &files, &Vec::from_iter(arguments.inputs()));
}

/// Those of an earlier run on the same program would pass for this run's.
fn remove_witnesses(arguments: &Arguments, names_of_program: &[&Path], inputs: &[&Path]) {
    let folder = arguments.witness_dir.clone().unwrap_or_default();
    for name in [stale::GRAPHML, stale::YAML] {
        stale::remove_if(&folder.join(name), inputs, |program| stale::is_among(program, names_of_program));
    }
}

/// Writes the report as SARIF if that is asked for, and notes the file in the report.
pub fn write_sarif(arguments: &Arguments, report: &mut Report) {
    let Some(path) = &arguments.sarif else { return };
    let files = arguments.candidates_for_entry();
    let named = arguments.inputs().chain(files.iter().map(PathBuf::as_path));
    let inputs: Vec<&Path> = report.paths_read().chain(named).collect();
    let result = check_replaceable(path, &inputs).and_then(|()| write_whole(path, &report.to_sarif()));
    report.note_file(path, result);
}

fn check_replaceable(path: &Path, inputs: &[&Path]) -> io::Result<()> {
    let Ok(existing) = path.symlink_metadata() else { return Ok(()) };
    // Renaming would replace a device or a link, not write to it.
    if !existing.is_file() {
        return Err(io::Error::other("it exists and is not a regular file"));
    }
    if stale::is_among(path, inputs) {
        return Err(io::Error::other("it is an input of this run"));
    }
    Ok(())
}

fn write_whole(path: &Path, contents: &str) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(Path::new("")))?;
    let draft = path.with_file_name(format!(".weald-{}.tmp", std::process::id()));
    fs::write(&draft, contents).and_then(|()| fs::rename(&draft, path)).inspect_err(|_| {
        // The first error is the one to report.
        let _ = fs::remove_file(&draft);
    })
}
