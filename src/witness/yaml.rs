//! Violation witnesses in YAML, format 2.0: waypoints for inputs and for the tests of failed allocations, then the
//! target.
//!
//! The text is laid out here, with every string quoted. A serialiser would leave the time bare, and the validators'
//! YAML 1.1 parsers would then read a date where the schema wants a string.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, RandomState};
use std::io;

use rustc_hash::FxHashMap;

use super::branches::Visit;
use super::{Call, MAX_STEPS, PRODUCER, VERSION, Witness, hash};
use crate::outcome::ViolationKind;
use crate::source::{FileId, Location};

/// Witch passes a `function_return` at no other function.
const INPUT_PREFIX: &str = "__VERIFIER_nondet_";

struct Waypoint {
    location: Location,
    requirement: Requirement,
}

enum Requirement {
    Returns(String),
    Branches(bool),
    Target,
}

impl Witness<'_> {
    /// The format cannot express leaks, nor a place that is in no file.
    pub fn has_yaml_form(&self) -> bool {
        !matches!(self.run.kind, ViolationKind::MemTrack | ViolationKind::MemCleanup)
            && self.text.is_users(self.run.statement.file)
    }

    pub fn yaml(&self) -> io::Result<String> {
        let mut waypoints = self.waypoints();
        waypoints.truncate(MAX_STEPS);
        let location = self.text.outside_macros(self.run.statement);
        waypoints.push(Waypoint { location, requirement: Requirement::Target });
        let segments: String = waypoints.iter().map(|waypoint| self.segment(waypoint)).collect();
        Ok(format!("- entry_type: violation_sequence\n{}  content:\n{segments}", self.yaml_metadata(&waypoints)?))
    }

    fn waypoints(&self) -> Vec<Waypoint> {
        let mut readable = FxHashMap::default();
        let is_readable = |call: &Call| *readable.entry(call.site()).or_insert_with(|| self.is_plain_input(call));
        let mut calls = Vec::from_iter(self.calls().filter(is_readable));
        let mut visits = self.visits();
        let unusable = self.unusable(&calls, visits.iter().filter(|it| it.tests_failure).map(|visit| visit.site));
        calls.retain(|call| !unusable.contains(&call.site()));
        visits.retain(|visit| !unusable.contains(&visit.site));

        let returns = |call: Call| {
            Some(Waypoint { location: call.input.location, requirement: Requirement::Returns(call.constraint?) })
        };
        let (mut waypoints, mut calls) = (Vec::new(), calls.into_iter().peekable());
        let mut since_last: Vec<Visit> = Vec::new();
        for visit in visits {
            while let Some(call) = calls.next_if(|call| call.index < visit.next_result) {
                waypoints.extend(returns(call));
                since_last.clear();
            }
            since_last.push(visit);
            if visit.tests_failure {
                // A segment ends at the first visit of its place, so the visits before this one need their own.
                let here = since_last.drain(..).filter(|earlier| earlier.site == visit.site);
                waypoints.extend(
                    here.map(|it| Waypoint { location: it.site.1, requirement: Requirement::Branches(it.holds) }),
                );
            }
        }
        waypoints.extend(calls.filter_map(returns));
        waypoints
    }

    /// Whether the call is one of an input function, and is spelt out in the file.
    fn is_plain_input(&self, call: &Call) -> bool {
        let name = self.name_of(call.callee);
        let is_spelt_out = |(before, rest): (&str, &str)| {
            rest.starts_with(')') && before.trim_end().strip_suffix('(').is_some_and(|it| it.trim_end().ends_with(name))
        };
        name.starts_with(INPUT_PREFIX) && self.text.around(call.input.location).is_some_and(is_spelt_out)
    }

    fn segment(&self, Waypoint { location, requirement }: &Waypoint) -> String {
        let (kind, constraint) = match requirement {
            Requirement::Returns(value) => (
                "function_return",
                format!("        constraint:\n          format: acsl_expression\n          value: '{value}'\n"),
            ),
            Requirement::Branches(holds) => {
                ("branching", format!("        constraint:\n          value: \"{holds}\"\n"))
            }
            Requirement::Target => ("target", String::new()),
        };
        format!(
            "  - segment:
    - waypoint:
        type: {kind}
        action: follow
        location:
          file_name: {file}
          line: {line}
          column: {column}
{constraint}",
            file = self.file_name(location.file),
            line = location.line,
            column = location.column,
        )
    }

    fn yaml_metadata(&self, waypoints: &[Waypoint]) -> io::Result<String> {
        let units = &self.program.units;
        let headers = BTreeSet::from_iter(waypoints.iter().map(|it| it.location.file).filter(|it| !units.contains(it)));
        let (mut names, mut hashes) = (String::new(), String::new());
        for &file in units.iter().chain(&headers) {
            let hash = self.hash_of(file)?;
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
      version: "{VERSION}"{configuration}
    task:
      input_files:{names}
      input_file_hashes:{hashes}
      specification: {specification}
      data_model: {data_model}
      language: C
"#,
            configuration =
                if self.task.allocation_may_fail { "\n      configuration: \"--allocation-may-fail\"" } else { "" },
            uuid = random_uuid(),
            time = self.creation_time,
            specification = quoted(&self.specification()),
            data_model = self.task.data_model.name(),
        ))
    }

    fn file_name(&self, file: FileId) -> String {
        quoted(&self.program.sources[file].path.to_string_lossy())
    }
}

/// Whether this is a witness that Weald wrote.
pub fn is_own_yaml(text: &str) -> bool {
    text.contains(&format!("producer:\n      name: \"{PRODUCER}\"\n"))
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
