//! Lines of source with labelled marks under them.

use std::collections::BTreeMap;
use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Snippet};

use super::{Place, printable};
use crate::source::{Location, Sources};

/// One excerpt for each file concerned. The first label is the main one, and its file comes first.
pub fn excerpts<'a>(
    sources: &'a Sources,
    labels: impl IntoIterator<Item = (&'a Place, String)>,
) -> Vec<Snippet<'a, Annotation<'a>>> {
    let mut main_file = None;
    let mut by_file = BTreeMap::<_, Vec<_>>::new();
    for (index, (place, label)) in labels.into_iter().enumerate() {
        let file = place.location.file;
        let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        let mark = (kind, span(&sources[file].text, place.location), label);
        by_file.entry((*main_file.get_or_insert(file) != file, file, &place.file)).or_default().push(mark);
    }
    let snippets = by_file.into_iter();
    snippets.map(|((_, file, path), marks)| snippet(&sources[file].text, marks).path(printable(path))).collect()
}

/// The renderer's time grows with the text, so it gets only the lines from the first mark to the last.
fn snippet(text: &str, marks: Vec<(AnnotationKind, Range<usize>, String)>) -> Snippet<'_, Annotation<'_>> {
    let first = marks.iter().map(|(_, span, _)| span.start).min().unwrap_or(0);
    let last = marks.iter().map(|(_, span, _)| span.end).max().unwrap_or(0);
    let start = text[..first].rfind('\n').map_or(0, |end| end + 1);
    let end = text[last..].find('\n').map_or(text.len(), |length| last + length);
    let marks = marks.into_iter().map(|(kind, span, label)| {
        kind.span(span.start - start..span.end - start).label((!label.is_empty()).then_some(label))
    });
    Snippet::source(&text[start..end]).line_start(text[..start].matches('\n').count() + 1).annotations(marks)
}

/// The bytes to underline. Only an expression's start is known, so its end is a guess.
fn span(text: &str, location: Location) -> Range<usize> {
    let line_start: usize =
        text.split_inclusive('\n').take(location.line.saturating_sub(1) as usize).map(str::len).sum();
    let line = text[line_start..].lines().next().unwrap_or_default();
    let column = line.char_indices().nth(location.column.saturating_sub(1) as usize).map_or(line.len(), |(at, _)| at);
    let start = line_start + column;
    start..start + operand_length(&line[column..])
}

/// The length of the leading operand, such as `*p->items[i + 1].next` or `free(p)`; at least one character.
fn operand_length(text: &str) -> usize {
    let mut rest = text.trim_start_matches(['*', '&']);
    let mut depth = 0;
    while let Some(character) = rest.chars().next() {
        let mut length = character.len_utf8();
        match character {
            '(' | '[' => depth += 1,
            ')' | ']' if depth > 0 => depth -= 1,
            '"' | '\'' => length = literal_length(rest, character),
            '-' if rest.starts_with("->") => length = 2,
            _ if depth > 0 || character.is_alphanumeric() || matches!(character, '_' | '.') => {}
            _ => break,
        }
        rest = &rest[length..];
    }
    (text.len() - rest.len()).max(text.chars().next().map_or(0, char::len_utf8))
}

/// The length of the string or character literal that `text` starts with.
fn literal_length(text: &str, quote: char) -> usize {
    let mut escaped = false;
    let end = text.char_indices().skip(1).find(|&(_, character)| {
        let closes = character == quote && !escaped;
        escaped = character == '\\' && !escaped;
        closes
    });
    end.map_or(text.len(), |(at, _)| at + 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::FileId;

    fn underlined(text: &str, line: u32, column: u32) -> &str {
        &text[span(text, Location::new(FileId::PROGRAM, line, column))]
    }

    #[test]
    fn an_operand_is_underlined_whole() {
        assert_eq!(underlined("\n/* é */ f(*p->a[i + 1].b, 2);", 2, 11), "*p->a[i + 1].b");
        assert_eq!(underlined("free(p); }", 1, 1), "free(p)");
        assert_eq!(underlined("free(p); }", 1, 10), "}");
        assert_eq!(underlined(r#"puts(":-) \""); f();"#, 1, 1), r#"puts(":-) \"")"#);
    }

    #[test]
    fn a_place_past_the_end_is_empty() {
        assert_eq!(underlined("x\n", 7, 7), "");
    }
}
