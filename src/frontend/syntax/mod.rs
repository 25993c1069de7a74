//! From tokens to lang-c's syntax tree.
//!
//! lang-c reads text, is slow, and refuses some GNU C. So it gets a mended text of only the declarations that the
//! entry function can reach, and names and literals are read from the tokens behind that text.

mod brackets;
mod complexity;
mod mend;
mod outline;

use lang_c::ast::TranslationUnit;
use lang_c::driver::{Config, Flavor, SyntaxError, parse_preprocessed};
use lang_c::span::Span;

use super::token::{Symbol, Symbols, Token, TokenKind, sym};
use super::{Fallible, invalid};

/// Parses the declarations of `roots`, and those that they name in turn.
pub fn parse(tokens: &[Token], symbols: &Symbols, roots: &[Symbol]) -> Fallible<(TranslationUnit, TokenMap)> {
    let tokens = brackets::Bracketed::new(tokens, symbols)?;
    let outline = outline::Outline::new(&tokens, symbols, roots)?;
    let (text, map) = mend::write(&tokens, &outline, symbols)?;
    complexity::check(&map.tokens, &outline)?;
    let config = Config { cpp_command: String::new(), cpp_options: Vec::new(), flavor: Flavor::GnuC11 };
    match parse_preprocessed(&config, text) {
        Ok(parsed) => Ok((parsed.unit, map)),
        Err(error) => explain(&error, &map, symbols),
    }
}

/// The tokens behind the text that lang-c read.
#[derive(Default)]
pub struct TokenMap {
    tokens: Vec<Token>,
    /// For each byte of the text, the index of its token. A space belongs to the token before it.
    owners: Vec<u32>,
}

impl TokenMap {
    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    fn index(&self, offset: usize) -> usize {
        self.owners.get(offset).map_or(self.tokens.len() - 1, |&index| index as usize)
    }

    /// The index of the token that starts at `offset`, or after the space there.
    fn index_from(&self, offset: usize) -> usize {
        let is_space = offset > 0 && self.owners.get(offset) == self.owners.get(offset - 1);
        self.index(offset + usize::from(is_space))
    }

    pub fn first(&self, span: Span) -> Token {
        self.tokens[self.index_from(span.start)]
    }

    pub fn without_first(&self, span: Span) -> Span {
        let first = self.index_from(span.start);
        Span { start: self.owners.partition_point(|&owner| owner as usize <= first), ..span }
    }

    /// The token that follows `span`.
    pub fn after(&self, span: Span) -> Token {
        self.tokens[(self.index(span.end.saturating_sub(1)) + 1).min(self.tokens.len() - 1)]
    }

    pub fn last(&self, span: Span) -> Token {
        self.tokens[self.index(span.end.saturating_sub(1))]
    }

    /// The adjacent string literals with which `span` starts.
    pub fn strings(&self, span: Span) -> &[Token] {
        let rest = &self.tokens[self.index_from(span.start)..];
        &rest[..rest.iter().take_while(|token| token.kind == TokenKind::String).count()]
    }
}

fn explain<T>(error: &SyntaxError, map: &TokenMap, symbols: &Symbols) -> Fallible<T> {
    let is_space = error.source.as_bytes().get(error.offset) == Some(&b' ');
    let index = map.index(error.offset + usize::from(is_space));
    let (found, before) = (map.tokens[index], map.tokens[index.saturating_sub(1)]);
    if index > 0 && before.is_identifier() && found.is_identifier() && before.location.line == found.location.line {
        return invalid(before.location, format!("syntax error: `{}` is not a type", symbols.text(before.symbol)));
    }
    let after = map.tokens.get(index + 1).filter(|after| after.is_identifier() || after.symbol == sym::STAR);
    if found.is_identifier() && after.is_some() && matches!(before.symbol, sym::OPEN_BRACE | sym::SEMICOLON) {
        return invalid(found.location, format!("syntax error: `{}` is not a type", symbols.text(found.symbol)));
    }
    let expected = [";", ")", "]", "}", ":", "("].into_iter().find(|closer| error.expected.contains(closer));
    let found_text = symbols.text(found.symbol);
    match expected.filter(|_| !error.expected.contains("sizeof")) {
        Some(expected) => invalid(found.location, format!("syntax error: expected `{expected}` before `{found_text}`")),
        None => invalid(found.location, format!("syntax error: unexpected `{found_text}`")),
    }
}
