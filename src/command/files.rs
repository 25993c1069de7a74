//! The files that a run leaves: witnesses, the harness and pictures. Each is written whole or not at all, and never
//! over one of the run's inputs.

use std::fs::{self, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::arguments::Arguments;
use crate::outcome::Conclusion;
use crate::report::graphviz;
use crate::task::Task;
use crate::verification::Verification;
use crate::witness::{self, Witness};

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
            write(folder.join("witness.graphml"), witness.graphml());
            let yaml_path = folder.join("witness.yml");
            if witness.has_yaml_form() {
                write(yaml_path, witness.yaml());
            } else {
                remove_stale_witness(&yaml_path);
            }
        }
        if let Some(path) = &arguments.harness {
            write(path.clone(), Ok(witness.harness(path)));
        }
    }
    if let Some(folder) = &arguments.draw {
        for picture in verification.outcome.pictures.iter().chain(faulty_heap) {
            write(folder.join(format!("{}.dot", picture.name)), Ok(graphviz(picture, sources)));
        }
    }
    results
}

/// One from an earlier run would pass for this run's.
fn remove_stale_witness(path: &Path) {
    if path.is_file() && fs::read_to_string(path).is_ok_and(|text| witness::is_own_yaml(&text)) {
        // It names another violation than the report does, so it can do little harm if it has to stay.
        let _ = fs::remove_file(path);
    }
}

fn check_replaceable(path: &Path, inputs: &[&Path]) -> io::Result<()> {
    let Ok(existing) = path.symlink_metadata() else { return Ok(()) };
    // Renaming would replace a device or a link, not write to it.
    if !existing.is_file() {
        return Err(io::Error::other("it exists and is not a regular file"));
    }
    let identity = |file: &Metadata| (file.dev(), file.ino());
    if inputs.iter().any(|input| input.metadata().is_ok_and(|input| identity(&input) == identity(&existing))) {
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
