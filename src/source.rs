//! Source files and positions in them.

use std::path::PathBuf;

use crate::id::{IdVec, id_type};

id_type! {
    /// A file that was read. The program itself is [`FileId::PROGRAM`].
    FileId
}

impl FileId {
    pub const PROGRAM: Self = Self(0);
}

/// A position in a file as it is on disk: line markers and `#line` do not move it.
/// Lines and columns start at 1, and a column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    pub file: FileId,
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// As the user or an `#include` named it. An embedded header is `<name.h>`.
    pub path: PathBuf,
    /// Decoded, without a byte-order mark, with `\n` for every line end.
    pub text: String,
}

pub type Sources = IdVec<FileId, SourceFile>;

/// Why input cannot be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    pub path: PathBuf,
    /// Line and column, where the cause has a place.
    pub position: Option<(u32, u32)>,
    pub message: String,
}

impl std::fmt::Display for InputError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some((line, column)) = self.position {
            write!(f, ":{line}:{column}")?;
        }
        write!(f, ": {}", self.message)
    }
}

impl std::error::Error for InputError {}
