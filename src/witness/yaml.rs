//! Violation witnesses in YAML, format 2.0: a waypoint for each input, then the target.
//!
//! The text is laid out here, with every string quoted. A serialiser would leave the time bare, and the validators'
//! YAML 1.1 parsers would then read a date where the schema wants a string.

use std::collections::{BTreeSet, HashMap};
use std::hash::{BuildHasher, RandomState};
use std::io;

use super::{PRODUCER, VERSION, Witness, hash};
use crate::outcome::ViolationKind;
use crate::source::{FileId, Location};

impl Witness<'_> {
    /// The format cannot express leaks.
    pub fn has_yaml_form(&self) -> bool {
        !matches!(self.run.kind, ViolationKind::MemTrack | ViolationKind::MemCleanup)
    }

    pub fn yaml(&self) -> io::Result<String> {
        let mut yaml = format!("- entry_type: violation_sequence\n{}  content:\n", self.yaml_metadata()?);
        let mut call_sites = HashMap::new();
        for assumption in self.assumptions() {
            let location = assumption.input.location;
            // A call that a macro makes has no closing parenthesis in the file. Its line must do.
            let place = call_sites
                .entry(location)
                .or_insert_with(|| self.yaml_location(location, self.character_at(location) == Some(')')));
            yaml += &segment("function_return", place);
            yaml += "        constraint:\n          format: acsl_expression\n";
            yaml += &format!("          value: '{}'\n", assumption.constraint);
        }
        Ok(yaml + &segment("target", &self.yaml_location(self.run.statement, true)))
    }

    fn yaml_metadata(&self) -> io::Result<String> {
        let places = self.assumptions().map(|assumption| assumption.input.location).chain([self.run.statement]);
        let files: BTreeSet<FileId> = places.map(|place| place.file).chain([FileId::PROGRAM]).collect();
        let (mut names, mut hashes) = (String::new(), String::new());
        for file in files {
            let source = &self.program.sources[file];
            let hash = match file {
                FileId::PROGRAM => self.program_hash.clone(),
                _ => hash(&std::fs::read(&source.path)?),
            };
            let name = self.file_name(file);
            names += &format!("\n      - {name}");
            hashes += &format!("\n        {name}: \"{hash}\"");
        }
        Ok(format!(
            r#"  metadata:
    format_version: "2.0"
    uuid: "{uuid}"
    creation_time: "{time}"
    producer:
      name: "{PRODUCER}"
      version: "{VERSION}"
    task:
      input_files:{names}
      input_file_hashes:{hashes}
      specification: {specification}
      data_model: {data_model}
      language: C
"#,
            uuid = random_uuid(),
            time = self.creation_time,
            specification = quoted(&self.specification()),
            data_model = self.task.data_model.name(),
        ))
    }

    fn yaml_location(&self, location: Location, with_column: bool) -> String {
        let column = if with_column { format!("          column: {}\n", location.column) } else { String::new() };
        format!("          file_name: {}\n          line: {}\n{column}", self.file_name(location.file), location.line)
    }

    fn file_name(&self, file: FileId) -> String {
        quoted(&self.program.sources[file].path.to_string_lossy())
    }

    fn character_at(&self, location: Location) -> Option<char> {
        let line = self.program.sources[location.file].text.lines().nth(location.line.checked_sub(1)? as usize)?;
        line.chars().nth(location.column.checked_sub(1)? as usize)
    }
}

/// Whether this is a witness that Weald wrote.
pub fn is_own_yaml(text: &str) -> bool {
    text.contains(&format!("producer:\n      name: \"{PRODUCER}\"\n"))
}

fn segment(kind: &str, location: &str) -> String {
    format!(
        "  - segment:\n    - waypoint:\n        type: {kind}\n        action: follow\n        location:\n{location}"
    )
}

/// A double-quoted scalar in plain ASCII.
fn quoted(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '"' | '\\' => format!("\\{character}"),
        ' '..='~' => character.to_string(),
        _ => format!("\\U{:08x}", u32::from(character)),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// Version 4, from the random keys of the standard library's hasher.
fn random_uuid() -> String {
    let hex = hash(&[0, 1].map(|half| RandomState::new().hash_one(half).to_le_bytes()).concat());
    format!("{}-{}-4{}-8{}-{}", &hex[..8], &hex[8..12], &hex[12..15], &hex[15..18], &hex[18..30])
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn any_text_is_read_back_as_it_was(characters: Vec<char>) {
            let text = String::from_iter(characters);
            prop_assert_eq!(serde_yaml::from_str::<String>(&super::quoted(&text)).unwrap(), text);
        }
    }
}
