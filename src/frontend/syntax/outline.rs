//! Splits the tokens into top-level declarations, and notes what each declares, without parsing them.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::brackets::Bracketed;
use crate::frontend::token::{Symbol, Symbols, Token, TokenKind, sym};
use crate::frontend::{Fallible, invalid};

#[derive(Default)]
pub struct Outline {
    pub items: Vec<Item>,
    /// Those at file scope.
    pub typedefs: FxHashSet<Symbol>,
    /// It errs towards too many: `T name;` may declare a function.
    pub definitions: Vec<Definition>,
    /// Whether it has code that runs though nothing calls it, such as a constructor.
    pub runs_unnamed: bool,
    /// The words in `asm` at file scope.
    pub assembly_words: FxHashSet<String>,
    /// The names in `#pragma weak`, each with what it is an alias of.
    pub weak_names: Vec<(Symbol, Option<Symbol>)>,
    /// The items that declare each name, until they are picked.
    pub(super) declarers: FxHashMap<Name, SmallVec<[u32; 2]>>,
    /// The names at file scope that mean nothing to other files.
    pub(super) private: FxHashSet<Symbol>,
    /// The items that are parsed whatever is wanted of the file, until they are picked.
    pub(super) unconditional: Vec<u32>,
}

#[derive(Default)]
pub struct Item {
    pub range: Range<usize>,
    /// The index of a function body's `{`.
    pub body: Option<usize>,
    /// It names no type, and so means `int`.
    pub lacks_type: bool,
    pub is_picked: bool,
    /// It runs unnamed, or does not look like a declaration, so that the parser should get to complain.
    is_unconditional: bool,
}

/// A function or variable that the file may define.
#[derive(Clone, Copy)]
pub struct Definition {
    pub name: Token,
    pub has_body: bool,
    pub is_inline: bool,
    pub is_private: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Name {
    Ordinary(Symbol),
    Tag(Symbol),
}

struct Scanner<'t> {
    tokens: &'t Bracketed,
    symbols: &'t mut Symbols,
    outline: Outline,
    /// Names, each with the other name that an `asm` label gives it.
    labels: FxHashMap<Symbol, Symbol>,
}

/// What has been seen of the declaration that is being scanned.
#[derive(Default)]
struct Seen {
    has_type: bool,
    is_typedef: bool,
    is_static: bool,
    is_extern: bool,
    is_inline: bool,
    is_inline_only: bool,
    /// That of the current declarator.
    name: Option<Token>,
    is_defined: bool,
}

impl Outline {
    pub fn new(tokens: &Bracketed, symbols: &mut Symbols, weak_names: Vec<(Symbol, Option<Symbol>)>) -> Fallible<Self> {
        let declarers = FxHashMap::with_capacity_and_hasher(tokens.len() / 16, Default::default());
        let outline = Self { items: Vec::with_capacity(tokens.len() / 16), declarers, weak_names, ..Self::default() };
        let mut scanner = Scanner { tokens, symbols, outline, labels: FxHashMap::default() };
        let mut next = 0;
        while next < tokens.len() {
            let item;
            (item, next) = scanner.item(next)?;
            if item.is_unconditional {
                scanner.outline.unconditional.push(scanner.outline.items.len() as u32);
            }
            scanner.outline.items.push(item);
        }
        let Scanner { mut outline, labels, .. } = scanner;
        for definition in &mut outline.definitions {
            definition.is_private = outline.private.contains(&definition.name.symbol);
        }
        let aliases: FxHashMap<_, _> = outline.weak_names.iter().flat_map(|&(name, of)| Some((of?, name))).collect();
        let under_other_name = |definition: &Definition| {
            let &symbol = labels.get(&definition.name.symbol).or(aliases.get(&definition.name.symbol))?;
            Some(Definition { name: Token { symbol, ..definition.name }, has_body: false, ..*definition })
        };
        let renamed: Vec<_> = outline.definitions.iter().filter_map(under_other_name).collect();
        outline.definitions.extend(renamed);
        Ok(outline)
    }

    pub fn starts_type(&self, symbol: Symbol) -> bool {
        symbol.is_type_keyword() || symbol.is_modifier() || self.typedefs.contains(&symbol)
    }
}

impl Scanner<'_> {
    fn declare(&mut self, name: Name) {
        self.outline.declarers.entry(name).or_default().push(self.outline.items.len() as u32);
    }

    fn end_declarator(&mut self, seen: &mut Seen, has_body: bool) {
        let is_defined = std::mem::take(&mut seen.is_defined) || has_body;
        let Some(name) = seen.name.take() else { return };
        if seen.is_static || seen.is_typedef {
            self.outline.private.insert(name.symbol);
        }
        if is_defined && !seen.is_typedef {
            self.outline.definitions.push(Definition { name, has_body, is_inline: seen.is_inline, is_private: false });
        }
    }

    /// Also gives the index at which the next item starts.
    fn item(&mut self, start: usize) -> Fallible<(Item, usize)> {
        let tokens = self.tokens;
        let (mut item, mut seen, mut at) = (Item::default(), Seen::default(), start);
        loop {
            if at >= tokens.len() {
                return invalid(tokens[start].location, "syntax error: the file ends inside this declaration");
            }
            let (mut next, has_name) = (at + 1, seen.name.is_some());
            match tokens.symbol(at) {
                sym::SEMICOLON => break,
                sym::OPEN_BRACE => {
                    item.is_unconditional |= !has_name;
                    item.body = Some(at);
                    at = tokens.partner(at);
                    break;
                }
                sym::COMMA => self.end_declarator(&mut seen, false),
                sym::TYPEDEF => seen.is_typedef = true,
                sym::STATIC => seen.is_static = true,
                sym::EXTERN => seen.is_extern = true,
                sym::INLINE => seen.is_inline = true,
                sym::ASSIGN => (next, seen.is_defined) = (self.initializer_end(at, &mut item), true),
                sym::OPEN_SQUARE => {
                    next = tokens.after(at);
                    if tokens.symbol(at + 1) == sym::OPEN_SQUARE {
                        self.attributes(at..next, &mut item, &mut seen);
                    }
                }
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
                    match keyword {
                        sym::TYPEOF | sym::ATOMIC => seen.has_type = true,
                        sym::STATIC_ASSERT => item.is_unconditional = true,
                        sym::ATTRIBUTE => self.attributes(at..next, &mut item, &mut seen),
                        sym::ASM => self.assembly(at + 2, seen.name),
                        _ => {}
                    }
                }
                keyword if keyword.is_type_keyword() => {
                    item.is_unconditional |= has_name;
                    seen.has_type = true;
                    if keyword.is_tag_keyword() {
                        next = tokens.tagged_type_end(at);
                    }
                }
                name if tokens.is_identifier(at) => {
                    if seen.has_type || !self.outline.typedefs.contains(&name) {
                        item.is_unconditional |= has_name;
                        item.lacks_type |= !seen.has_type;
                        seen.name = Some(tokens[at]);
                        seen.is_defined |= !seen.is_extern && tokens.symbol(next) != sym::OPEN_PAREN;
                        self.declare(Name::Ordinary(name));
                        self.outline.typedefs.extend(seen.is_typedef.then_some(name));
                    }
                    seen.has_type = true;
                }
                sym::STAR | sym::OPEN_PAREN | sym::CLOSE_PAREN => {}
                _ => item.is_unconditional |= tokens[at].kind != TokenKind::Word,
            }
            at = next;
        }
        item.range = start..at + 1;
        self.declare_tags(start..item.body.unwrap_or(at));
        if let Some(body) = item.body.take_if(|&mut body| seen.is_inline_only && self.is_fortified(body..at)) {
            item.range.end = body;
        }
        self.end_declarator(&mut seen, item.body.is_some());
        Ok((item, at + 1))
    }

    fn attributes(&mut self, range: Range<usize>, item: &mut Item, seen: &mut Seen) {
        for index in range.filter(|&index| self.tokens.is_identifier(index)) {
            match self.symbols.text(self.tokens.symbol(index)).trim_matches('_') {
                "alias" | "ifunc" => seen.is_defined = true,
                "gnu_inline" => seen.is_inline_only = true,
                "section" if !is_run_by_loader(self.tokens, index, self.symbols) => {}
                "constructor" | "destructor" | "section" => {
                    (item.is_unconditional, self.outline.runs_unnamed) = (true, true)
                }
                _ => {}
            }
        }
    }

    /// Reads the text of an `asm`, which is a label if it follows a `name`.
    fn assembly(&mut self, text: usize, name: Option<Token>) {
        let Some(text) = self.tokens.strings(text, self.symbols) else { return };
        let Some(name) = name else {
            let text = text.replace("\\n", " ").replace("\\t", " ");
            let words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
            return self.outline.assembly_words.extend(words.map(str::to_owned));
        };
        let label = self.symbols.intern(&text);
        self.declare(Name::Ordinary(label));
        self.labels.insert(name.symbol, label);
    }

    /// Whether an inline body is one of glibc's that abort where the function itself would overflow a buffer. The
    /// function is then called in its place, so that the overflow is found.
    fn is_fortified(&self, body: Range<usize>) -> bool {
        body.filter(|&index| self.tokens.is_identifier(index)).any(|index| {
            let name = self.symbols.text(self.tokens.symbol(index));
            name.starts_with("__") && ["_chk", "object_size", "_va_arg_pack"].iter().any(|end| name.ends_with(end))
        })
    }

    fn initializer_end(&self, assign: usize, item: &mut Item) -> usize {
        let tokens = self.tokens;
        for index in tokens.outermost(assign..tokens.len()) {
            match tokens.symbol(index) {
                sym::COMMA | sym::SEMICOLON => return index,
                symbol => item.is_unconditional |= self.outline.starts_type(symbol),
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
                        self.outline.private.insert(tokens.symbol(index));
                    }
                }
            }
        }
    }
}

/// Whether the attribute `section` at `index` names a table of functions that run before or after `main`.
pub fn is_run_by_loader(tokens: &Bracketed, index: usize, symbols: &Symbols) -> bool {
    let tables = [".init_array", ".preinit_array", ".fini_array", ".ctors", ".dtors"];
    tokens.strings(index + 2, symbols).is_some_and(|name| tables.iter().any(|table| name.starts_with(table)))
}
