//! From tokens to lang-c's syntax tree.
//!
//! lang-c reads text, is slow, and refuses some GNU C. So it gets a mended text of only the declarations that the
//! entry function can reach, and names and literals are read from the tokens behind that text.

mod brackets;
mod complexity;
mod mend;
mod outline;
mod picking;

use lang_c::ast::TranslationUnit;
use lang_c::driver::{Config, Flavor, SyntaxError, parse_preprocessed};
use lang_c::span::Span;

pub use outline::{Definition, Outline};

use super::preprocess::Preprocessed;
use super::token::{Symbol, Symbols, Token, TokenKind, sym};
use super::{Fallible, invalid};

/// A preprocessed file, of which more and more is picked before it is parsed.
pub struct File {
    tokens: brackets::Bracketed,
    pub outline: Outline,
}

impl File {
    pub fn new(preprocessed: Preprocessed, symbols: &mut Symbols) -> Fallible<Self> {
        let tokens = brackets::Bracketed::new(preprocessed.tokens, symbols)?;
        Ok(Self { outline: Outline::new(&tokens, symbols, preprocessed.weak_names)?, tokens })
    }

    /// Picks the declarations of `root` and those that they name in turn. Adds to `wanted` the names among them that
    /// another file may define.
    pub fn pick(&mut self, root: Option<Symbol>, symbols: &mut Symbols, wanted: &mut Vec<Symbol>) {
        self.outline.pick(&self.tokens, root, symbols, wanted);
    }

    pub fn parse(&self, symbols: &Symbols) -> Fallible<(TranslationUnit, TokenMap)> {
        parse(&self.tokens, &self.outline, symbols)
    }
}

fn parse(tokens: &brackets::Bracketed, outline: &Outline, symbols: &Symbols) -> Fallible<(TranslationUnit, TokenMap)> {
    let (text, map) = mend::write(tokens, outline, symbols)?;
    complexity::check(&map.tokens, outline)?;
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
