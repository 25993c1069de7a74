//! Positions as a report names them.

use std::fmt;

use serde::Serialize;

use crate::ir::Program;
use crate::source::Location;

#[derive(Debug, Serialize)]
pub struct Place {
    pub file: String,
    pub line: u32,
    pub column: u32,
    /// Where it is written, if a macro that is used here expands to it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub macro_body: Option<Box<Place>>,
    #[serde(skip)]
    pub location: Location,
}

impl Place {
    /// The user has never seen a generated driver, so the function that it calls stands for it.
    pub fn new(location: Location, program: &Program) -> Self {
        let is_in_driver = program.driver == Some(location.file);
        let location = if is_in_driver { program.functions[program.chosen_entry].location } else { location };
        let body = program.macro_bodies.find(location).map(|body| Box::new(Self::new(body, program)));
        let file = program.sources[location.file].path.display().to_string();
        Self { file, line: location.line, column: location.column, macro_body: body, location }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}
