//! Cuts text into preprocessing tokens, each with its position.

use std::borrow::Cow;

use super::token::{Symbols, Token, TokenKind};
use super::{Fallible, invalid, limits};
use crate::source::{FileId, Location};

pub fn tokenize(text: &str, file: FileId, symbols: &mut Symbols) -> Fallible<Vec<Token>> {
    let (text, splices) = join_lines(text);
    let bytes = text.as_bytes();
    let mut locator = Locator { bytes, splices: &splices, offset: 0, location: Location::new(file, 1, 1) };
    let mut tokens = Vec::with_capacity(bytes.len() / 4);
    let (mut at, mut starts_line, mut follows_space) = (0, true, false);
    while at < bytes.len() {
        let blank = match &bytes[at..] {
            [b'\n', ..] => {
                starts_line = true;
                1
            }
            [b' ' | b'\t' | 0x0B | 0x0C | 0x1A, ..] => 1,
            [b'/', b'/', ..] => text[at..].find('\n').unwrap_or(bytes.len() - at),
            [b'/', b'*', ..] => match text[at + 2..].find("*/") {
                Some(length) => length + 4,
                None => return invalid(locator.advance(at), "the file ends inside this comment"),
            },
            _ => 0,
        };
        if blank > 0 {
            at += blank;
            follows_space = true;
            continue;
        }
        let (kind, length) = measure(&bytes[at..]);
        let symbol = symbols.intern(without_digraph(&text[at..at + length]));
        let location = locator.advance(at);
        if tokens.len() == limits::TOKENS {
            return invalid(location, format!("the file has more than the limit of {} tokens", limits::TOKENS));
        }
        tokens.push(Token { kind, symbol, location, starts_line, follows_space, painted: false, pack: 0 });
        (at, starts_line, follows_space) = (at + length, false, false);
    }
    Ok(tokens)
}

/// Removes each backslash that ends a line, with that line end, and tells the offsets at which it did.
fn join_lines(text: &str) -> (Cow<'_, str>, Vec<usize>) {
    let (mut joined, mut splices, mut copied) = (String::new(), Vec::new(), 0);
    for (at, _) in text.match_indices('\\') {
        if let Some(rest) = text[at + 1..].trim_start_matches([' ', '\t']).strip_prefix('\n') {
            joined.push_str(&text[copied..at]);
            splices.push(joined.len());
            copied = text.len() - rest.len();
        }
    }
    (if splices.is_empty() { text.into() } else { (joined + &text[copied..]).into() }, splices)
}

/// Turns rising offsets in joined text into positions in the file.
struct Locator<'t> {
    bytes: &'t [u8],
    splices: &'t [usize],
    offset: usize,
    location: Location,
}

impl Locator<'_> {
    fn advance(&mut self, to: usize) -> Location {
        while let Some((&splice, later)) = self.splices.split_first().filter(|&(&splice, _)| splice <= to) {
            self.walk(splice);
            self.location = Location { line: self.location.line + 1, column: 1, ..self.location };
            self.splices = later;
        }
        self.walk(to);
        self.location
    }

    fn walk(&mut self, to: usize) {
        let Location { file, mut line, mut column, .. } = self.location;
        for &byte in &self.bytes[self.offset..to] {
            match byte {
                b'\n' => (line, column) = (line + 1, 1),
                0x80..=0xBF => {}
                _ => column += 1,
            }
        }
        (self.offset, self.location) = (to, Location::new(file, line, column));
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$' || !byte.is_ascii()
}

/// The kind and length of the token with which `bytes`, which is not empty, starts.
pub fn measure(bytes: &[u8]) -> (TokenKind, usize) {
    match bytes {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            let continues = |pair: &[u8]| match pair {
                [b'e' | b'E' | b'p' | b'P', b'+' | b'-'] | [_, b'.'] => true,
                _ => is_word_byte(pair[1]),
            };
            (TokenKind::Number, 1 + bytes.windows(2).take_while(|pair| continues(pair)).count())
        }
        [b'"' | b'\'', ..] => quoted(bytes, 0),
        [b'L' | b'u' | b'U', b'"' | b'\'', ..] => quoted(bytes, 1),
        [b'u', b'8', b'"', ..] => quoted(bytes, 2),
        [first, ..] if is_word_byte(*first) => {
            (TokenKind::Word, bytes.iter().position(|&byte| !is_word_byte(byte)).unwrap_or(bytes.len()))
        }
        [b'%', b':', b'%', b':', ..] => (TokenKind::Punctuator, 4),
        [b'.', b'.', b'.', ..] | [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => (TokenKind::Punctuator, 3),
        [b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|' | b'^' | b'<' | b'>' | b'=' | b'!', b'=', ..]
        | [b'-' | b'%' | b':' | b'>', b'>', ..]
        | [b'<', b'<' | b':' | b'%', ..]
        | [b'%', b':', ..] => (TokenKind::Punctuator, 2),
        [first @ (b'+' | b'-' | b'&' | b'|' | b'#'), second, ..] if first == second => (TokenKind::Punctuator, 2),
        [b'\\' | b'@' | b'`' | 0..=b' ' | 0x7F, ..] => (TokenKind::Stray, 1),
        _ => (TokenKind::Punctuator, 1),
    }
}

/// A quote that is never closed takes the rest of its line, as in GCC.
fn quoted(bytes: &[u8], prefix: usize) -> (TokenKind, usize) {
    let quote = bytes[prefix];
    let mut at = prefix + 1;
    while at < bytes.len() && bytes[at] != b'\n' {
        if bytes[at] == quote {
            return (if quote == b'"' { TokenKind::String } else { TokenKind::Character }, at + 1);
        }
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    (TokenKind::Stray, at.min(bytes.len()))
}

fn without_digraph(spelling: &str) -> &str {
    match spelling {
        "<:" => "[",
        ":>" => "]",
        "<%" => "{",
        "%>" => "}",
        "%:" => "#",
        "%:%:" => "##",
        _ => spelling,
    }
}
