//! A report as text for people, in the manner of rustc's diagnostics. The verdict is its last line.

use annotate_snippets::{Annotation, Group, Level, Renderer, Snippet};

use super::excerpt::excerpts;
use super::obstacle::{NOT_PASSED, Suspicion};
use super::violation::Call;
use super::{Grounds, Obstacle, Place, Proof, Report, Violation};
use crate::ir::Program;

pub const IN_MACRO: &str = "in this part of the macro's body";
const STRAY_POINTER: &str = "C allows a pointer only into its block or just past the end, and any other does not keep \
                             the block; use an index, or check the bounds before moving the pointer";
const OUT_OF_TIME: &str = "more precise proofs were still being tried, so a higher --time-limit may settle this";

/// The most lines of a list. A longer one loses its middle.
const MAX_LIST_LINES: usize = 24;

impl Report {
    pub(crate) fn to_text(&self, colour: bool) -> String {
        let mut groups = match &self.grounds {
            Grounds::Proof(proof) => vec![proof_group(proof)],
            Grounds::Violation(violation) => vec![self.violation_group(violation)],
            Grounds::Obstacles(obstacles) => self.obstacle_groups(obstacles),
        };
        groups.extend(self.warnings.iter().map(|it| self.placed(Level::WARNING, &it.message, it.location.as_ref())));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let mut text: String = groups.into_iter().map(|group| renderer.render(&[group]) + "\n\n").collect();
        for line in abridged(self.files.iter().map(|file| format!("wrote {file}"))) {
            text += &format!("{line}\n");
        }
        for (name, value) in &self.statistics {
            text += &format!("{:21}{}\n", name.replace('_', " ") + ":", figure(value));
        }
        text + &format!("{}\n", self.verdict)
    }

    fn violation_group<'a>(&'a self, violation: &'a Violation) -> Group<'a> {
        let inputs = violation.inputs.iter().map(|it| format!("{} = {} at {}", it.source, it.value, it.location));
        let inputs = match violation.inputs[..] {
            [] => "this run depends on no input".to_owned(),
            _ => list("inputs, in order:", inputs),
        };
        Group::with_title(Level::ERROR.primary_title(&violation.message).id(violation.kind.name()))
            .elements(self.excerpts(Some(&violation.location), violation.label(), violation.history()))
            .element(Level::NOTE.message(call_stack(&violation.stack)))
            .element(Level::NOTE.message(inputs))
            .elements(violation.stray_offset.map(|_| Level::HELP.message(STRAY_POINTER)))
    }

    /// Engines that stopped for one reason at one place share a message.
    fn obstacle_groups<'a>(&'a self, obstacles: &'a [Obstacle]) -> Vec<Group<'a>> {
        let location = |obstacle: &Obstacle| obstacle.location.as_ref().map(|place| place.location);
        let alike = obstacles.chunk_by(|one, other| one.message == other.message && location(one) == location(other));
        let groups = alike.map(|alike| {
            let Obstacle { engine, message, location, advice, suspicion, .. } = &alike[0];
            let message = match engine {
                Some(_) if alike.len() > 1 => format!("both engines stopped: {message}"),
                Some("paths") => format!("the path engine stopped: {message}"),
                Some(engine) => format!("the {engine} engine stopped: {message}"),
                None => message.clone(),
            };
            let group = match suspicion {
                Some(suspicion) => self.suspicion_group(suspicion, location.as_ref(), message),
                None => self.placed(Level::WARNING.with_name("undecided"), &message, location.as_ref()),
            };
            let searches = alike.iter().flat_map(|obstacle| &obstacle.search);
            group
                .elements(searches.map(|search| Level::NOTE.message(search.sentence())))
                .element(Level::HELP.message(*advice))
        });
        groups.collect()
    }

    fn suspicion_group<'a>(&'a self, suspicion: &'a Suspicion, place: Option<&'a Place>, stop: String) -> Group<'a> {
        let title = format!("suspected: {}", printable(&suspicion.message));
        let unplaced_block =
            suspicion.block.as_ref().filter(|block| block.created_among.is_empty() && block.is_described());
        let notes = [
            Some(stop),
            unplaced_block.map(|block| format!("it concerns {}", printable(&block.name()))),
            (!suspicion.stack.is_empty()).then(|| call_stack(&suspicion.stack)),
            suspicion.missing.as_ref().map(|missing| format!("the proof lacks knowledge of {}", missing.message)),
            suspicion.out_of_time.then(|| OUT_OF_TIME.to_owned()),
        ];
        let mut related = suspicion.related();
        related.retain(|(other, label)| label != NOT_PASSED || place.is_none_or(|it| it.location != other.location));
        Group::with_title(Level::WARNING.with_name("undecided").primary_title(title).id(suspicion.property))
            .elements(self.excerpts(place, suspicion.label(), related))
            .elements(notes.into_iter().flatten().map(|note| Level::NOTE.message(note)))
    }

    fn placed<'a>(&'a self, level: Level<'a>, message: &str, place: Option<&'a Place>) -> Group<'a> {
        Group::with_title(level.primary_title(printable(message))).elements(self.excerpts(place, "", Vec::new()))
    }

    /// Quotes the main place, with the line of a macro's body that it comes from, and the others.
    fn excerpts<'a>(
        &'a self,
        main: Option<&'a Place>,
        label: &str,
        others: Vec<(&'a Place, String)>,
    ) -> Vec<Snippet<'a, Annotation<'a>>> {
        let body = main.and_then(|main| main.macro_body.as_deref()).map(|body| (body, IN_MACRO.to_owned()));
        excerpts(&self.sources, main.map(|main| (main, label.to_owned())).into_iter().chain(body).chain(others))
    }
}

fn proof_group(proof: &Proof) -> Group<'_> {
    let assumptions = list("this assumes that", proof.assumptions.iter().cloned());
    let unreached = proof.unreached.iter().map(|it| format!("{} at {}", it.function, it.location));
    let unreached = (!proof.unreached.is_empty())
        .then(|| list("it says nothing of these functions, which no run reaches:", unreached));
    Group::with_title(Level::NOTE.with_name("proved").primary_title(&proof.message).id(&proof.property))
        .element(Level::NOTE.message(proof.method))
        .element(Level::NOTE.message(assumptions))
        .elements(unreached.map(|note| Level::NOTE.message(note)))
}

fn call_stack(stack: &[Call]) -> String {
    let line = |Call { function, location }: &Call| match location.file.as_str() {
        Program::LIBRARY => format!("{function} in the C library"),
        _ => format!("{function} at {location}"),
    };
    list("call stack, innermost first:", stack.iter().map(line))
}

/// Seconds in plain decimals, where JSON would take to exponents.
fn figure(value: &serde_json::Value) -> String {
    value.as_f64().filter(|_| value.is_f64()).map_or_else(|| value.to_string(), |seconds| format!("{seconds:.6}"))
}

fn list(heading: &str, items: impl Iterator<Item = String>) -> String {
    abridged(items).iter().fold(heading.to_owned(), |text, line| text + "\n  " + line)
}

/// Counts repeated lines, and cuts the middle out of what is still too long.
fn abridged(items: impl Iterator<Item = String>) -> Vec<String> {
    let items: Vec<String> = items.collect();
    let counted = items.chunk_by(|one, other| one == other).map(|same| match same.len() {
        1 => printable(&same[0]),
        count => format!("{} ({count} times)", printable(&same[0])),
    });
    let mut lines: Vec<String> = counted.collect();
    if lines.len() > MAX_LIST_LINES {
        let middle = MAX_LIST_LINES / 2..lines.len() + 1 - MAX_LIST_LINES / 2;
        let gap = format!("... {} more lines; --json has them all", middle.len());
        lines.splice(middle, [gap]);
    }
    lines
}

/// Spells out control characters, so that a name from the input can neither steer a terminal nor start a line.
pub fn printable(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') {
            result.extend(character.escape_default());
        } else {
            result.push(character);
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeats_are_counted() {
        assert_eq!(abridged(["a", "a", "b", "a"].into_iter().map(String::from)), ["a (2 times)", "b", "a"]);
    }

    #[test]
    fn a_long_list_keeps_both_ends() {
        let lines = abridged((0..100).map(|number| number.to_string()));
        assert_eq!(lines.len(), MAX_LIST_LINES);
        assert_eq!([&lines[11], &lines[12], &lines[13]], ["11", "... 77 more lines; --json has them all", "89"]);
    }

    #[test]
    fn control_characters_are_spelt_out() {
        assert_eq!(printable("é\nTRUE\x1b[0m"), "é\\nTRUE\\u{1b}[0m");
    }
}
