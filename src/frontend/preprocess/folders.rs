//! The folders in which headers are looked for.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use crate::settings::{Flags, Search};

/// Where a file's standard headers come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Headers {
    BuiltIn,
    System,
}

pub enum Folder {
    Given(Search, PathBuf),
    BuiltIn,
    System(&'static Path),
}

const C_LIBRARY_FOLDERS: [&str; 4] =
    ["/usr/local/include", "/usr/include/x86_64-linux-gnu", "/usr/include/i386-linux-gnu", "/usr/include"];

/// The folder of the newest GCC for x86, which has `<stddef.h>` and its kin.
static COMPILER_FOLDER: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
    let patterns = ["/usr/lib/gcc/*86*/*/include", "/usr/lib64/gcc/*86*/*/include"];
    let folders = patterns.into_iter().flat_map(glob::glob).flatten().flatten();
    let version = |folder: &PathBuf| folder.parent()?.file_name()?.to_str()?.split('.').next()?.parse::<u32>().ok();
    folders.filter(|folder| folder.join("stddef.h").is_file()).max_by_key(version)
});

pub fn system() -> impl Iterator<Item = &'static Path> {
    COMPILER_FOLDER.as_deref().into_iter().chain(C_LIBRARY_FOLDERS.map(Path::new))
}

pub fn in_order(flags: &Flags, headers: Headers) -> Vec<Folder> {
    // As in GCC, naming one of the system's folders does not move it.
    let is_new = |(_, path): &&(Search, PathBuf)| !C_LIBRARY_FOLDERS.iter().any(|known| path == Path::new(known));
    let mut given: Vec<_> = flags.folders.iter().filter(is_new).cloned().collect();
    given.sort_by_key(|&(search, _)| search);
    let last = given.split_off(given.partition_point(|&(search, _)| search < Search::Last));
    let as_folder = |(search, path)| Folder::Given(search, path);
    let mut folders: Vec<_> = given.into_iter().map(as_folder).collect();
    if headers == Headers::System {
        folders.extend(system().map(Folder::System));
    }
    folders.push(Folder::BuiltIn);
    folders.extend(last.into_iter().map(as_folder));
    folders
}
