//! Plants a mistake in a generated program. Whether it does harm is for the native runs to show.

use crate::random::Random;
use crate::words;

/// What keeps a mistake from showing on the shortest runs.
const TRIGGERS: [&str; 6] =
    ["++ticks == 2", "++ticks == 3", "++ticks == 5", "++ticks > 6", "++ticks % 4 == 0", "__VERIFIER_nondet_int() == 3"];

/// Stands for a statement that is left out. Without any, GCC would drop the reads of the condition around it.
const NOTHING: &str = "idle = 0;";

/// One statement a line, indented. A statement expression stays on its line.
pub fn lines(program: &str) -> Vec<String> {
    let (mut lines, mut line, mut parentheses, mut braces) = (Vec::new(), String::new(), 0, 0);
    for word in program.split_whitespace() {
        let is_outside = parentheses == 0;
        parentheses += word.matches('(').count();
        parentheses -= word.matches(')').count();
        braces -= usize::from(is_outside && word.starts_with('}'));
        line += &if line.is_empty() { "  ".repeat(braces) } else { " ".to_owned() };
        line += word;
        braces += usize::from(is_outside && word == "{");
        if parentheses == 0 && (word.ends_with(';') || word == "{" || word == "}") {
            lines.push(std::mem::take(&mut line));
        }
    }
    lines
}

fn first_word(line: &str) -> &str {
    words::split(line.trim_start())[0]
}

/// Declarations and labels stay, and so does what the native runs rely on: clearing the globals, and returning a value.
fn is_plain_statement(line: &str) -> bool {
    const OTHERS: &str = "struct union int char unsigned short void root element unit word __label__ memset return ticks \
        } while case default in out";
    line.starts_with(' ') && line.ends_with(';') && !OTHERS.split(' ').any(|word| word == first_word(line))
}

/// Each of `confusable` lists words that can stand for each other.
pub fn plant(lines: &mut [String], confusable: &[String], random: &mut Random) {
    loop {
        let at = random.below(lines.len() - 1);
        let line = lines[at].trim_start().to_owned();
        let indent = " ".repeat(lines[at].len() - line.len());
        let wrong = match random.below(6) {
            _ if line.contains("variant") || line.contains("planted") => None,
            _ if ["if", "while", "for"].contains(&first_word(&line)) => confuse(&line, confusable, random),
            _ if !is_plain_statement(&lines[at]) => None,
            0 if is_plain_statement(&lines[at + 1]) => return lines.swap(at, at + 1),
            0..=2 => Some(NOTHING.to_owned()),
            3 => Some(format!("{line} {line}")),
            _ => confuse(&line, confusable, random),
        };
        let Some(mut wrong) = wrong else { continue };
        if is_plain_statement(&lines[at]) && random.below(2) == 0 {
            wrong = format!("if ({}) {{ {wrong} }} else {{ {line} }}", random.pick(&TRIGGERS));
        }
        lines[at] = format!("{indent}{wrong} // planted");
        return;
    }
}

fn confuse(line: &str, confusable: &[String], random: &mut Random) -> Option<String> {
    let mut pieces = words::split(line);
    let group_of = |piece| confusable.iter().find(|group| group.split(' ').any(|word| word == piece));
    let places: Vec<_> = (0..pieces.len()).filter_map(|at| Some((at, group_of(pieces[at])?))).collect();
    let &(at, group) = places.get(random.below(places.len().max(1)))?;
    let others: Vec<_> = group.split(' ').filter(|&word| word != pieces[at]).collect();
    pieces[at] = others[random.below(others.len())];
    Some(pieces.concat())
}
