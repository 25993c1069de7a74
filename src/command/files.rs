//! The files that a run leaves: witnesses, the harness and pictures. Each is written whole or not at all.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::arguments::Arguments;
use crate::outcome::Conclusion;
use crate::report::graphviz;
use crate::task::Task;
use crate::verification::Verification;
use crate::witness::Witness;

/// Writes what the options ask for, and tells how each file fared.
pub fn write_all(arguments: &Arguments, task: &Task, verification: &Verification) -> Vec<(PathBuf, io::Result<()>)> {
    let mut results = Vec::new();
    let mut write = |path: PathBuf, contents: io::Result<String>| {
        let result = contents.and_then(|contents| write_whole(&path, &contents));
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
                // One from an earlier run would pass for this run's. Usually there is none to remove.
                let _ = fs::remove_file(yaml_path);
            }
        }
        if let Some(path) = &arguments.harness {
            write(path.clone(), Ok(witness.harness(path)));
        }
    }
    if let Some(folder) = &arguments.draw {
        for picture in verification.outcome.pictures.iter().chain(faulty_heap) {
            write(folder.join(format!("{}.dot", picture.name)), Ok(graphviz(picture, &verification.program.sources)));
        }
    }
    results
}

fn write_whole(path: &Path, contents: &str) -> io::Result<()> {
    // Renaming would replace a device or a link, not write to it.
    if path.symlink_metadata().is_ok_and(|existing| !existing.is_file()) {
        return Err(io::Error::other("it exists and is not a regular file"));
    }
    fs::create_dir_all(path.parent().unwrap_or(Path::new("")))?;
    let draft = path.with_file_name(format!(".weald-{}.tmp", std::process::id()));
    fs::write(&draft, contents).and_then(|()| fs::rename(&draft, path)).inspect_err(|_| {
        // The first error is the one to report.
        let _ = fs::remove_file(&draft);
    })
}
