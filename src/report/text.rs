//! A report as text for people, in the manner of rustc's diagnostics. The verdict is its last line.

use annotate_snippets::{Group, Level, Renderer};

use super::excerpt::excerpts;
use super::{Block, Grounds, Obstacle, Place, Proof, Report, Verdict, Violation};
use crate::outcome::ViolationKind;

/// The most lines of a list. A longer one loses its middle.
const MAX_LIST_LINES: usize = 24;

impl Report {
    pub(crate) fn to_text(&self, colour: bool) -> String {
        let mut groups = match (&self.grounds, self.verdict) {
            (Grounds::Proof(proof), _) => vec![proof_group(proof)],
            (Grounds::Violation(violation), Verdict::False(kind)) => vec![self.violation_group(violation, kind)],
            (Grounds::Violation(_), _) => Vec::new(),
            (Grounds::Obstacles(obstacles), _) => self.obstacle_groups(obstacles),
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

    fn violation_group<'a>(&'a self, violation: &'a Violation, kind: ViolationKind) -> Group<'a> {
        let block = violation.block.as_ref();
        let mut labels = vec![(&violation.location, fault_label(kind, block).to_owned())];
        labels.extend(block.into_iter().flat_map(history_labels));
        let stack = violation.stack.iter().map(|call| format!("{} at {}", call.function, call.location));
        let inputs = violation.inputs.iter().map(|it| format!("{} = {} at {}", it.source, it.value, it.location));
        let inputs = match violation.inputs[..] {
            [] => "this run depends on no input".to_owned(),
            _ => list("inputs, in order:", inputs),
        };
        Group::with_title(Level::ERROR.primary_title(&violation.message).id(kind.name()))
            .elements(excerpts(&self.sources, labels))
            .element(Level::NOTE.message(list("call stack, innermost first:", stack)))
            .element(Level::NOTE.message(inputs))
    }

    /// Engines that stopped for one reason at one place share a message.
    fn obstacle_groups<'a>(&'a self, obstacles: &'a [Obstacle]) -> Vec<Group<'a>> {
        let location = |obstacle: &Obstacle| obstacle.location.as_ref().map(|place| place.location);
        let alike = obstacles.chunk_by(|one, other| one.message == other.message && location(one) == location(other));
        let groups = alike.map(|alike| {
            let Obstacle { engine, message, location, advice, .. } = &alike[0];
            let message = match engine {
                Some(_) if alike.len() > 1 => format!("both engines stopped: {message}"),
                Some("paths") => format!("the path engine stopped: {message}"),
                Some(engine) => format!("the {engine} engine stopped: {message}"),
                None => message.clone(),
            };
            let level = Level::WARNING.with_name("undecided");
            self.placed(level, &message, location.as_ref()).element(Level::HELP.message(*advice))
        });
        groups.collect()
    }

    fn placed<'a>(&'a self, level: Level<'a>, message: &str, place: Option<&'a Place>) -> Group<'a> {
        let labels = place.map(|place| (place, String::new()));
        Group::with_title(level.primary_title(printable(message))).elements(excerpts(&self.sources, labels))
    }
}

fn proof_group(proof: &Proof) -> Group<'_> {
    let assumptions = list("this assumes that", proof.assumptions.iter().cloned());
    Group::with_title(Level::NOTE.with_name("proved").primary_title(&proof.message).id(proof.property))
        .element(Level::NOTE.message(proof.method))
        .element(Level::NOTE.message(assumptions))
}

/// Seconds in plain decimals, where JSON would take to exponents.
fn figure(value: &serde_json::Value) -> String {
    value.as_f64().filter(|_| value.is_f64()).map_or_else(|| value.to_string(), |seconds| format!("{seconds:.6}"))
}

fn fault_label(kind: ViolationKind, block: Option<&Block>) -> &'static str {
    let was_freed = block.is_some_and(|block| block.variable.is_none() && block.ended.is_some());
    match kind {
        ViolationKind::Deref => "invalid access",
        ViolationKind::Free if was_freed => "the block is freed again here",
        ViolationKind::Free => "invalid free",
        ViolationKind::MemTrack => "the last pointer to the block is lost here",
        ViolationKind::MemCleanup => "after this, the block is never freed",
        ViolationKind::UnreachCall => "this call is reached",
    }
}

fn history_labels(block: &Block) -> impl Iterator<Item = (&Place, String)> {
    let size = if block.size == 1 { "1 byte".to_owned() } else { format!("{} bytes", block.size) };
    let (created, ended) = match &block.variable {
        Some(name) => (format!("`{name}` ({size}) is declared here"), format!("the lifetime of `{name}` ends here")),
        None => (format!("the block ({size}) is allocated here"), "the block is freed here".to_owned()),
    };
    std::iter::once((&block.created, created)).chain(block.ended.as_ref().map(|place| (place, ended)))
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
