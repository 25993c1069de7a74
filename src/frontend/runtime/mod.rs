//! The part of the C library that is written in C. A file is read only if the program names something in it.
//!
//! `__own_NAME` defines the function `NAME`, so that no declaration can conflict with it. `SHARED(NAME)` marks the
//! definition of a variable, or of a helper that other files use. `docs/library.md` says how to add a function.

use crate::ir::Program;

pub const NAME: &str = Program::LIBRARY;

macro_rules! files {
    ($($name:literal)*) => { [$(($name, include_str!($name))),*] };
}

const HEADERS: [(&str, &str); 3] = files!("file.h" "model.h" "world.h");

// `SOURCES` has each name in order, with the text of the file that defines it.
include!(concat!(env!("OUT_DIR"), "/runtime_index.rs"));

/// The text of the file that defines a function or a variable.
pub fn source_of(symbol: &str) -> Option<&'static str> {
    SOURCES.binary_search_by_key(&symbol, |source| source.0).ok().map(|index| SOURCES[index].1)
}

/// One of the library's own headers, as in `weald/model.h`.
pub fn header(name: &str) -> Option<&'static str> {
    let name = name.strip_prefix("weald/")?;
    HEADERS.iter().find(|header| header.0 == name).map(|header| header.1)
}

#[cfg(test)]
mod tests;
