//! Splits the tokens into top-level declarations, and picks those that the entry function names, directly or not.
//!
//! Names are compared without regard to scope, which can only pick too many. A declaration that does not look like
//! one is always picked, so that the parser gets to complain.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::brackets::Bracketed;
use crate::frontend::token::{Symbol, Symbols, TokenKind, sym};
use crate::frontend::{Fallible, invalid};

pub struct Outline {
    /// The picked declarations, in order.
    pub items: Vec<Item>,
    /// Those at file scope.
    pub typedefs: FxHashSet<Symbol>,
}

#[derive(Default)]
pub struct Item {
    pub range: Range<usize>,
    /// The index of a function body's `{`.
    pub body: Option<usize>,
    /// It names no type, and so means `int`.
    pub lacks_type: bool,
    is_picked: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    Ordinary(Symbol),
    Tag(Symbol),
}

struct Scanner<'t> {
    tokens: &'t Bracketed<'t>,
    symbols: &'t Symbols,
    outline: Outline,
    /// The items that declare each name.
    declarers: FxHashMap<Name, SmallVec<[u32; 2]>>,
}

impl Outline {
    pub fn new(tokens: &Bracketed, symbols: &Symbols, roots: &[Symbol]) -> Fallible<Self> {
        let outline = Self { items: Vec::with_capacity(tokens.len() / 16), typedefs: FxHashSet::default() };
        let declarers = FxHashMap::with_capacity_and_hasher(tokens.len() / 16, Default::default());
        let mut scanner = Scanner { tokens, symbols, outline, declarers };
        let mut next = 0;
        while next < tokens.len() {
            let item = scanner.item(next)?;
            next = item.range.end;
            scanner.outline.items.push(item);
        }
        Ok(scanner.pick(roots))
    }

    pub fn starts_type(&self, symbol: Symbol) -> bool {
        symbol.is_type_keyword() || symbol.is_modifier() || self.typedefs.contains(&symbol)
    }
}

impl Scanner<'_> {
    fn declare(&mut self, name: Name) {
        self.declarers.entry(name).or_default().push(self.outline.items.len() as u32);
    }

    fn item(&mut self, start: usize) -> Fallible<Item> {
        let tokens = self.tokens;
        let mut item = Item::default();
        let (mut has_type, mut has_name, mut is_typedef) = (false, false, false);
        let mut at = start;
        loop {
            if at >= tokens.len() {
                return invalid(tokens[start].location, "syntax error: the file ends inside this declaration");
            }
            let mut next = at + 1;
            match tokens.symbol(at) {
                sym::SEMICOLON => break,
                sym::OPEN_BRACE => {
                    item.is_picked |= !has_name;
                    item.body = Some(at);
                    at = tokens.partner(at);
                    break;
                }
                sym::COMMA => has_name = false,
                sym::TYPEDEF => is_typedef = true,
                sym::ASSIGN => next = self.initializer_end(at, &mut item),
                sym::OPEN_SQUARE => next = tokens.after(at),
                sym::OPEN_PAREN if has_name => next = self.parameters_end(at),
                keyword @ (sym::ATTRIBUTE
                | sym::ASM
                | sym::ALIGNAS
                | sym::TYPEOF
                | sym::ATOMIC
                | sym::STATIC_ASSERT)
                    if tokens.symbol(next) == sym::OPEN_PAREN =>
                {
                    next = tokens.after(next);
                    has_type |= matches!(keyword, sym::TYPEOF | sym::ATOMIC);
                    item.is_picked |= keyword == sym::STATIC_ASSERT || self.runs_unnamed(at..next);
                }
                keyword if keyword.is_type_keyword() => {
                    item.is_picked |= has_name;
                    has_type = true;
                    if keyword.is_tag_keyword() {
                        next = tokens.tagged_type_end(at);
                    }
                }
                name if tokens.is_identifier(at) => {
                    if has_type || !self.outline.typedefs.contains(&name) {
                        item.is_picked |= has_name;
                        item.lacks_type |= !has_type;
                        has_name = true;
                        self.declare(Name::Ordinary(name));
                        self.outline.typedefs.extend(is_typedef.then_some(name));
                    }
                    has_type = true;
                }
                sym::STAR | sym::OPEN_PAREN | sym::CLOSE_PAREN => {}
                _ => item.is_picked |= tokens[at].kind != TokenKind::Word,
            }
            at = next;
        }
        item.range = start..at + 1;
        self.declare_tags(start..item.body.unwrap_or(at));
        Ok(item)
    }

    /// Whether these attributes make a function run though nothing calls it.
    fn runs_unnamed(&self, attributes: Range<usize>) -> bool {
        attributes.filter(|&index| self.tokens.is_identifier(index)).any(|index| {
            let name = self.symbols.text(self.tokens.symbol(index));
            matches!(name, "constructor" | "destructor" | "__constructor__" | "__destructor__")
        })
    }

    fn initializer_end(&self, assign: usize, item: &mut Item) -> usize {
        let tokens = self.tokens;
        for index in tokens.outermost(assign..tokens.len()) {
            match tokens.symbol(index) {
                sym::COMMA | sym::SEMICOLON => return index,
                symbol => item.is_picked |= self.outline.starts_type(symbol),
            }
        }
        tokens.len()
    }

    /// Steps over a parameter list, and over the declarations that follow an old-style one.
    fn parameters_end(&self, open: usize) -> usize {
        let (tokens, end) = (self.tokens, self.tokens.after(open));
        let is_type = |index| self.outline.starts_type(tokens.symbol(index));
        let is_old_style = tokens.is_identifier(open + 1) && is_type(end) && !is_type(open + 1);
        if is_old_style { tokens.find(end..tokens.len(), sym::OPEN_BRACE) } else { end }
    }

    /// Declares the tags and enumerators that `range` defines, at any depth.
    fn declare_tags(&mut self, range: Range<usize>) {
        let tokens = self.tokens;
        for keyword in range.filter(|&index| tokens.symbol(index).is_tag_keyword()) {
            let (tag, next) = tokens.tag_after(keyword);
            if let (Some(tag), sym::OPEN_BRACE | sym::SEMICOLON) = (tag, tokens.symbol(next)) {
                self.declare(Name::Tag(tokens.symbol(tag)));
            }
            if tokens.symbol(keyword) == sym::ENUM && tokens.symbol(next) == sym::OPEN_BRACE {
                for index in tokens.outermost(next + 1..tokens.partner(next)) {
                    if matches!(tokens.symbol(index - 1), sym::OPEN_BRACE | sym::COMMA) {
                        self.declare(Name::Ordinary(tokens.symbol(index)));
                    }
                }
            }
        }
    }

    fn pick(self, roots: &[Symbol]) -> Outline {
        let Self { tokens, mut outline, mut declarers, .. } = self;
        let items = &mut outline.items;
        let mut waiting: Vec<u32> = (0..items.len() as u32).filter(|&index| items[index as usize].is_picked).collect();
        let mut is_scanned = vec![false; items.len()];
        waiting.extend(roots.iter().filter_map(|&root| declarers.remove(&Name::Ordinary(root))).flatten());
        while let Some(index) = waiting.pop() {
            if std::mem::replace(&mut is_scanned[index as usize], true) {
                continue;
            }
            let item = &mut items[index as usize];
            item.is_picked = true;
            for at in item.range.clone() {
                let name = match tokens.symbol(at) {
                    word if word.is_tag_keyword() => tokens.tag_after(at).0.map(|tag| Name::Tag(tokens.symbol(tag))),
                    _ if matches!(tokens.symbol(at.wrapping_sub(1)), sym::DOT | sym::ARROW) => None,
                    name => tokens.is_identifier(at).then_some(Name::Ordinary(name)),
                };
                waiting.extend(name.and_then(|name| declarers.remove(&name)).unwrap_or_default());
            }
        }
        items.retain(|item| item.is_picked);
        outline
    }
}
