//! The part of the C library that is written in C. A file is read only if the program names something in it.
//!
//! `__own_NAME` defines the function `NAME`, so that no declaration can conflict with it. `SHARED(NAME)` marks the
//! definition of a variable, or of a helper that other files use. `docs/library.md` says how to add a function.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::link::OWN_PREFIX;
use crate::ir::Program;

pub const NAME: &str = Program::LIBRARY;

macro_rules! files {
    ($($name:literal)*) => { [$(($name, include_str!($name))),*] };
}

const FILES: [(&str, &str); 30] = files! {
    "addresses.c" "buffering.c" "calendar.c" "clocks.c" "descriptors.c" "directories.c" "environment.c" "errno.c"
    "exiting.c" "file.c" "files.c" "fortified.c" "lines.c" "locale.c" "locks.c" "messages.c" "multibyte.c" "names.c"
    "numbers.c" "options.c" "patterns.c" "process.c" "search.c" "signals.c" "sockets.c" "streams.c" "strings.c"
    "terminal.c" "variables.c" "wide.c"
};

const HEADERS: [(&str, &str); 3] = files!("file.h" "model.h" "world.h");

static SOURCES: LazyLock<FxHashMap<&str, &str>> =
    LazyLock::new(|| FILES.iter().flat_map(|&(_, text)| definitions(text).map(move |name| (name, text))).collect());

/// The names that a file defines, some of them more than once.
fn definitions(text: &str) -> impl Iterator<Item = &str> {
    let marked = [OWN_PREFIX, "SHARED("].into_iter().flat_map(|marker| text.split(marker).skip(1));
    marked.filter_map(|rest| rest.split(|next: char| !next.is_ascii_alphanumeric() && next != '_').next())
}

/// The text of the file that defines a function or a variable.
pub fn source_of(symbol: &str) -> Option<&'static str> {
    SOURCES.get(symbol).copied()
}

/// One of the library's own headers, as in `weald/model.h`.
pub fn header(name: &str) -> Option<&'static str> {
    let name = name.strip_prefix("weald/")?;
    HEADERS.iter().find(|header| header.0 == name).map(|header| header.1)
}

#[cfg(test)]
mod tests;
