//! The program's text, as a validator reads it.

use std::cell::OnceCell;

use crate::id::IdVec;
use crate::source::{FileId, Location, Sources};

pub struct Text<'a> {
    sources: &'a Sources,
    lines: IdVec<FileId, OnceCell<Vec<&'a str>>>,
}

impl<'a> Text<'a> {
    pub fn new(sources: &'a Sources) -> Self {
        Self { sources, lines: sources.iter().map(|_| OnceCell::new()).collect() }
    }

    /// Whether a validator has the file: it has its own C library and headers, not Weald's.
    pub fn is_users(&self, file: FileId) -> bool {
        !self.sources[file].is_built_in()
    }

    /// The line before and from a place, if every validator finds the same character there. Witch counts columns in
    /// bytes, and does not look into the arguments of macros.
    pub fn around(&self, location: Location) -> Option<(&'a str, &'a str)> {
        let lines = self.lines[location.file].get_or_init(|| self.sources[location.file].text.lines().collect());
        let line = lines.get(location.line.checked_sub(1)? as usize)?;
        let (before, rest) = line.split_at_checked(location.column.checked_sub(1)? as usize)?;
        (before.is_ascii() && self.is_users(location.file) && self.outside_macros(location) == location)
            .then_some((before, rest))
    }

    /// The place itself, or the name of the outermost macro among whose arguments it is.
    pub fn outside_macros(&self, location: Location) -> Location {
        let uses = self.sources[location.file].macro_uses.iter();
        uses.filter(|span| span.contains(&location)).map(|span| span.start).min().unwrap_or(location)
    }
}
