//! Pairs brackets, so that the passes over tokens can step over what they hold.

use std::ops::{Index, Range};

use crate::frontend::token::{Symbol, Symbols, Token, TokenKind, sym};
use crate::frontend::{Fallible, invalid, limits, literal};

/// Tokens whose brackets are balanced.
pub struct Bracketed {
    tokens: Vec<Token>,
    /// For a bracket, the index of the other of its pair. For any other token, its own.
    partners: Vec<u32>,
}

impl Bracketed {
    pub fn new(tokens: Vec<Token>, symbols: &Symbols) -> Fallible<Self> {
        let mut partners: Vec<u32> = (0..tokens.len() as u32).collect();
        let mut open = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            let opener = match token.symbol {
                sym::CLOSE_PAREN => sym::OPEN_PAREN,
                sym::CLOSE_BRACE => sym::OPEN_BRACE,
                sym::CLOSE_SQUARE => sym::OPEN_SQUARE,
                symbol if symbol.opens() && open.len() == limits::NESTING => {
                    return invalid(
                        token.location,
                        format!("brackets are nested past the limit of {}", limits::NESTING),
                    );
                }
                symbol if symbol.opens() => {
                    open.push(index);
                    continue;
                }
                symbol if token.kind == TokenKind::Stray || matches!(symbol, sym::HASH | sym::PASTE) => {
                    return invalid(token.location, stray(symbols.text(symbol)));
                }
                _ => continue,
            };
            let found = symbols.text(token.symbol);
            match open.pop() {
                Some(start) if tokens[start].symbol == opener => partners.swap(start, index),
                Some(start) => {
                    let (opened, line) = (symbols.text(tokens[start].symbol), tokens[start].location.line);
                    let message = format!("syntax error: `{found}` comes while the `{opened}` of line {line} is open");
                    return invalid(token.location, message);
                }
                None => return invalid(token.location, format!("syntax error: this `{found}` closes nothing")),
            }
        }
        let Some(unclosed) = open.pop().map(|start| tokens[start]) else { return Ok(Self { tokens, partners }) };
        let opened = symbols.text(unclosed.symbol);
        invalid(unclosed.location, format!("syntax error: the file ends before this `{opened}` is closed"))
    }

    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    /// [`sym::NOTHING`] out of bounds.
    pub fn symbol(&self, index: usize) -> Symbol {
        self.tokens.get(index).map_or(sym::NOTHING, |token| token.symbol)
    }

    pub fn is_identifier(&self, index: usize) -> bool {
        self.tokens.get(index).is_some_and(Token::is_identifier)
    }

    pub fn partner(&self, index: usize) -> usize {
        self.partners[index] as usize
    }

    /// The index after this token or, if it opens a bracket, after the closing one.
    pub fn after(&self, index: usize) -> usize {
        self.partner(index).max(index) + 1
    }

    /// The indices in `range` that no bracket opened in it holds, nor closes.
    pub fn outermost(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        let within = move |index: usize| Some(index).filter(|&index| index < range.end);
        std::iter::successors(within(range.start), move |&index| within(self.after(index)))
    }

    /// The first outermost `symbol` in `range`, or the end of the range.
    pub fn find(&self, range: Range<usize>, symbol: Symbol) -> usize {
        let end = range.end;
        self.outermost(range).find(|&index| self.symbol(index) == symbol).unwrap_or(end)
    }

    /// What the string literals from `index` on spell, if there are any. Escapes stay as they are written.
    pub fn strings(&self, index: usize, symbols: &Symbols) -> Option<String> {
        let strings = self.tokens.get(index..)?.iter().take_while(|token| token.kind == TokenKind::String);
        let parts: Vec<_> = strings.map(|token| literal::unquoted(symbols.text(token.symbol))).collect();
        (!parts.is_empty()).then(|| parts.concat())
    }

    pub fn skip_attributes(&self, mut index: usize) -> usize {
        while self.symbol(index) == sym::ATTRIBUTE && self.symbol(index + 1) == sym::OPEN_PAREN {
            index = self.after(index + 1);
        }
        index
    }

    /// Given `struct`, `union` or `enum`: the tag's index if there is one, and the index after it.
    pub fn tag_after(&self, keyword: usize) -> (Option<usize>, usize) {
        let next = self.skip_attributes(keyword + 1);
        if self.is_identifier(next) { (Some(next), next + 1) } else { (None, next) }
    }

    /// Given `struct`, `union` or `enum`: the index after its tag and body.
    pub fn tagged_type_end(&self, keyword: usize) -> usize {
        let (_, body) = self.tag_after(keyword);
        if self.symbol(body) == sym::OPEN_BRACE { self.after(body) } else { body }
    }
}

impl Index<usize> for Bracketed {
    type Output = Token;

    fn index(&self, index: usize) -> &Token {
        &self.tokens[index]
    }
}

fn stray(text: &str) -> String {
    match text.chars().find(|&character| character == '"' || character == '\'') {
        Some(quote) => format!("syntax error: this {quote} is not closed on its line"),
        None => format!("syntax error: stray `{}`", text.escape_debug()),
    }
}
