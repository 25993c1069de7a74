//! Writes tokens as text that lang-c accepts.
//!
//! What it refuses is spelt as something of the same grammar, such as `long` for `__int128`. The lowering tells the
//! two apart by the token behind the text.

use std::ops::Range;

use super::TokenMap;
use super::brackets::Bracketed;
use super::outline::{Item, Outline, is_run_by_loader};
use crate::frontend::token::{Symbol, Symbols, Token, TokenKind, sym};
use crate::frontend::{Fallible, invalid};

/// The attributes that change what a program means. All others are dropped.
const MEANINGFUL_ATTRIBUTES: &[&str] = &[
    "aligned",
    "alias",
    "cleanup",
    "common",
    "constructor",
    "copy",
    "destructor",
    "ifunc",
    "mode",
    "ms_struct",
    "packed",
    "scalar_storage_order",
    "section",
    "vector_size",
    "weak",
    "weakref",
];

/// What changes nothing in a single thread.
const IDLE_INSTRUCTIONS: &[&str] = &["", "nop", "pause", "rep", "lfence", "mfence", "sfence"];

pub fn write(tokens: &Bracketed, outline: &Outline, symbols: &Symbols) -> Fallible<(String, TokenMap)> {
    let (text, map) = (String::new(), TokenMap::default());
    let mut writer = Writer { tokens, outline, symbols, text, map, hidden_typedefs: Vec::new(), body: 0..0 };
    for item in outline.items.iter().filter(|item| item.is_picked) {
        writer.item(item)?;
    }
    Ok((writer.text, writer.map))
}

struct Writer<'t> {
    tokens: &'t Bracketed,
    outline: &'t Outline,
    symbols: &'t Symbols,
    text: String,
    map: TokenMap,
    /// Typedef names that the current function's parameters hide, which lang-c forgets in the body.
    hidden_typedefs: Vec<Symbol>,
    /// That of the current function.
    body: Range<usize>,
}

impl Writer<'_> {
    fn put(&mut self, token: Token, spelling: &str) {
        let may_merge = |byte: Option<&u8>| byte.is_some_and(|byte| !b"()[]{};,".contains(byte));
        if may_merge(self.text.as_bytes().last()) && may_merge(spelling.as_bytes().first()) {
            self.text.push(' ');
            self.map.owners.push(self.map.tokens.len() as u32 - 1);
        }
        self.text.push_str(spelling);
        self.map.owners.resize(self.text.len(), self.map.tokens.len() as u32);
        self.map.tokens.push(token);
    }

    fn copy(&mut self, index: usize) {
        self.put(self.tokens[index], self.symbols.text(self.tokens.symbol(index)));
    }

    /// Writes tokens that the program does not have, at the position of the one at `index`.
    fn insert(&mut self, index: usize, symbols: &[Symbol]) {
        for &symbol in symbols {
            let kind = if symbol.is_keyword() { TokenKind::Word } else { TokenKind::Punctuator };
            self.put(Token { kind, symbol, ..self.tokens[index] }, self.symbols.text(symbol));
        }
    }

    fn item(&mut self, item: &Item) -> Fallible<()> {
        let tokens = self.tokens;
        if item.lacks_type {
            self.insert(item.range.start, &[sym::INT]);
        }
        let Some(body) = item.body else {
            self.phrase(item.range.clone())?;
            // A body that is left out leaves a declaration.
            if tokens.symbol(item.range.end - 1) != sym::SEMICOLON {
                self.insert(item.range.end - 1, &[sym::SEMICOLON]);
            }
            return Ok(());
        };
        self.body = body..item.range.end;
        self.phrase(item.range.start..body)?;
        let is_parameter = |&index: &usize| {
            let before = tokens.symbol(index - 1);
            let follows_type = before.is_type_keyword() && !before.is_tag_keyword() || tokens.is_identifier(index - 1);
            (follows_type || before == sym::STAR) && self.outline.typedefs.contains(&tokens.symbol(index))
        };
        self.hidden_typedefs = (item.range.start + 1..body).filter(is_parameter).map(|at| tokens.symbol(at)).collect();
        self.block(body)?;
        self.hidden_typedefs.clear();
        Ok(())
    }

    /// Writes the compound statement that opens at `open`.
    fn block(&mut self, open: usize) -> Fallible<()> {
        let tokens = self.tokens;
        let close = tokens.partner(open);
        self.copy(open);
        // Whether the next statement is an item of the block, and not the body of `if` or the like.
        let (mut at, mut is_item) = (open + 1, true);
        while at < close {
            let (start, was_item) = (at, std::mem::replace(&mut is_item, true));
            match (tokens.symbol(at), tokens.symbol(at + 1)) {
                (sym::OPEN_BRACE, _) => {
                    self.block(at)?;
                    at = tokens.after(at);
                }
                (sym::IF | sym::WHILE | sym::FOR | sym::SWITCH, sym::OPEN_PAREN) => {
                    (at, is_item) = (tokens.after(at + 1), false);
                    self.phrase(start..at)?;
                }
                (sym::ELSE | sym::DO, _) => {
                    (at, is_item) = (at + 1, false);
                    self.copy(start);
                }
                (sym::CASE, _) | (_, sym::COLON) => {
                    (at, is_item) = (self.label_end(at..close), was_item);
                    self.phrase(start..at)?;
                    // A declaration or the block's end may follow, and lang-c wants a statement.
                    if is_item {
                        self.insert(start, &[sym::SEMICOLON]);
                    }
                }
                _ => at = self.simple_statement(at..close)?,
            }
        }
        self.copy(close);
        Ok(())
    }

    fn label_end(&self, range: Range<usize>) -> usize {
        let mut open_conditionals = 0;
        let colon = self.tokens.outermost(range.clone()).find(|&index| {
            let symbol = self.tokens.symbol(index);
            open_conditionals += i32::from(symbol == sym::QUESTION) - i32::from(symbol == sym::COLON);
            open_conditionals < 0
        });
        colon.map_or(range.end, |colon| colon + 1)
    }

    /// Writes the declaration or statement with which `range` starts, and gives its end.
    fn simple_statement(&mut self, range: Range<usize>) -> Fallible<usize> {
        let (tokens, start) = (self.tokens, range.start);
        let is_last = |&index: &usize| match (tokens.symbol(index - 1), tokens.symbol(index)) {
            (sym::CLOSE_PAREN, sym::OPEN_BRACE) => {
                tokens.partner(index - 1) > start + 1 && tokens.is_identifier(tokens.partner(index - 1) - 1)
            }
            (_, symbol) => symbol == sym::SEMICOLON,
        };
        let Some(last) = tokens.outermost(range.clone()).find(is_last) else {
            return self.phrase(range.clone()).map(|()| range.end);
        };
        match (tokens.symbol(start), tokens.symbol(start + 1)) {
            _ if tokens.symbol(last) == sym::OPEN_BRACE => {
                self.phrase(start..last)?;
                self.insert(last, &[sym::SEMICOLON]);
                self.untranslatable(last);
            }
            (sym::ASM, _) => self.assembly(start..last)?,
            (sym::GOTO, sym::STAR) => self.as_call(start, |this| this.phrase(start + 2..last))?,
            (sym::LABEL, _) => self.as_call(start, |this| this.phrase(start + 1..last))?,
            _ => {
                let name = (start..last).find(|&index| !tokens.symbol(index).is_modifier()).unwrap_or(start);
                let follower = tokens.symbol(name + 1);
                let ends_name = matches!(follower, sym::ASSIGN | sym::SEMICOLON | sym::COMMA | sym::OPEN_SQUARE);
                if name > start && tokens.is_identifier(name) && ends_name {
                    self.insert(start, &[sym::INT]);
                }
                self.phrase(start..last + 1)?;
            }
        }
        Ok(tokens.after(last))
    }

    /// Writes a statement that lang-c lacks as a call, whose callee has the token of its keyword.
    fn as_call(&mut self, keyword: usize, arguments: impl FnOnce(&mut Self) -> Fallible<()>) -> Fallible<()> {
        self.put(self.tokens[keyword], "_");
        self.insert(keyword, &[sym::OPEN_PAREN]);
        arguments(self)?;
        self.insert(keyword, &[sym::CLOSE_PAREN, sym::SEMICOLON]);
        Ok(())
    }

    /// An `asm` statement that does nothing becomes a call with each constraint and operand as arguments.
    fn assembly(&mut self, range: Range<usize>) -> Fallible<()> {
        let (tokens, open) = (self.tokens, self.tokens.find(range.clone(), sym::OPEN_PAREN));
        let does_nothing = |template: String| {
            let template = template.replace("\\t", " ");
            let lines = template.split("\\n").filter_map(|line| line.split('#').next());
            lines.flat_map(|line| line.split([' ', ';'])).all(|word| IDLE_INSTRUCTIONS.contains(&word))
        };
        if open == range.end || !tokens.strings(open + 1, self.symbols).is_some_and(does_nothing) {
            self.untranslatable(range.start);
            return Ok(());
        }
        let operands = tokens.outermost(open + 1..tokens.partner(open));
        let operands = operands.filter(|&index| tokens.symbol(index) == sym::OPEN_PAREN);
        self.as_call(range.start, |this| {
            for (count, operand) in operands.enumerate() {
                if count > 0 {
                    this.insert(operand, &[sym::COMMA]);
                }
                this.phrase(operand - 1..operand)?;
                this.insert(operand, &[sym::COMMA]);
                this.phrase(operand..tokens.after(operand))?;
            }
            Ok(())
        })
    }

    /// Other inline assembly and a nested function's body become an empty `asm` statement.
    fn untranslatable(&mut self, index: usize) {
        self.put(self.tokens[index], "__asm__ volatile(\"\")");
        self.insert(index, &[sym::SEMICOLON]);
    }

    /// Writes tokens in which no statement starts, except in a statement expression.
    fn phrase(&mut self, range: Range<usize>) -> Fallible<()> {
        let mut at = range.start;
        while at < range.end {
            at = match self.tokens.symbol(at + 1) {
                sym::OPEN_PAREN if at + 1 < range.end && self.keyword_with_operands(at)? => self.tokens.after(at + 1),
                _ => self.token(at)?,
            };
        }
        Ok(())
    }

    /// Writes the token at `at`, and maybe more. Gives the index of the next to write.
    fn token(&mut self, at: usize) -> Fallible<usize> {
        let (tokens, token) = (self.tokens, self.tokens[at]);
        match (token.symbol, tokens.symbol(at + 1)) {
            (sym::OPEN_PAREN, sym::OPEN_BRACE) => {
                self.copy(at);
                self.block(at + 1)?;
                return Ok(tokens.after(at + 1));
            }
            (keyword, sym::ATTRIBUTE) if keyword.is_tag_keyword() => {
                // lang-c takes a type's attributes only after its body.
                let (attributes_end, end) = (tokens.skip_attributes(at + 1), tokens.tagged_type_end(at));
                self.copy(at);
                self.phrase(attributes_end..end)?;
                self.phrase(at + 1..attributes_end)?;
                return Ok(end);
            }
            // None of C23's attributes changes what a program means, but GCC's own can be spelt this way too.
            (sym::OPEN_SQUARE, sym::OPEN_SQUARE) => {
                for index in tokens.outermost(at + 2..tokens.partner(at + 1)) {
                    match self.meaningful_attribute(index) {
                        Some(name @ ("cleanup" | "constructor" | "destructor" | "weak")) => {
                            self.attribute(at, index, name)?
                        }
                        Some(_) => {
                            return invalid(
                                tokens[index].location,
                                "this attribute is supported only in `__attribute__`",
                            );
                        }
                        None => {}
                    }
                }
                return Ok(tokens.after(at));
            }
            // GCC lets the last member of a struct go without its `;`.
            (sym::CLOSE_BRACE, _) if self.closes_members(at) && tokens.symbol(at - 1) != sym::SEMICOLON => {
                if tokens.partner(at) + 1 < at {
                    self.insert(at, &[sym::SEMICOLON]);
                }
                self.copy(at);
            }
            // It also allows a `;` with no member.
            (sym::OPEN_BRACE | sym::SEMICOLON, sym::SEMICOLON) if self.is_among_members(at) => {
                self.copy(at);
                return Ok((at + 1..).find(|&index| tokens.symbol(index) != sym::SEMICOLON).unwrap_or(at + 1));
            }
            // lang-c wants an item in a compound literal, and the lowering leaves this one out.
            (sym::OPEN_BRACE, sym::CLOSE_BRACE)
                if tokens.symbol(at.wrapping_sub(1)) == sym::CLOSE_PAREN && !self.closes_members(at + 1) =>
            {
                self.copy(at);
                self.put(token, "0");
            }
            (sym::QUESTION, sym::COLON) => {
                self.copy(at);
                self.put(token, "0");
            }
            (sym::AND_AND, _) if tokens.is_identifier(at + 1) && self.takes_address_of_label(at) => {
                self.put(tokens[at + 1], "0");
                return Ok(at + 2);
            }
            (sym::EXTENSION | sym::NORETURN | sym::THREAD_LOCAL, _) => {}
            (sym::INT128 | sym::INT128_T | sym::UINT128_T | sym::AUTO_TYPE, _) => self.put(token, "long"),
            (sym::FLOAT16 | sym::FLOAT80 | sym::FLOAT128, _) => self.put(token, "double"),
            (sym::ALIGNOF | sym::GNU_ALIGNOF, _) => self.put(token, "sizeof"),
            (sym::REAL | sym::IMAGINARY, _) => self.put(token, "~"),
            (symbol, _) => match token.kind {
                TokenKind::Number | TokenKind::Character => self.put(token, "0"),
                TokenKind::String => self.put(token, "\"\""),
                TokenKind::Word if self.needs_other_name(symbol) => self.put(token, &format!("__name{}", symbol.0)),
                _ => self.copy(at),
            },
        }
        Ok(at + 1)
    }

    fn closes_members(&self, brace: usize) -> bool {
        let (tokens, open) = (self.tokens, self.tokens.partner(brace));
        let mut before = open.wrapping_sub(1 + usize::from(tokens.is_identifier(open.wrapping_sub(1))));
        while tokens.symbol(before) == sym::CLOSE_PAREN
            && tokens.symbol(tokens.partner(before).wrapping_sub(1)) == sym::ATTRIBUTE
        {
            before = tokens.partner(before).wrapping_sub(2);
        }
        matches!(tokens.symbol(before), sym::STRUCT | sym::UNION)
    }

    /// Whether the token at `at` is, or is directly within, the braces of a struct or union.
    fn is_among_members(&self, at: usize) -> bool {
        let tokens = self.tokens;
        let after_last = tokens.outermost(at + 1..tokens.len()).find(|&index| tokens.symbol(index).closes());
        after_last.is_some_and(|close| tokens.symbol(close) == sym::CLOSE_BRACE && self.closes_members(close))
    }

    /// Whether the `&&` at `at` is the unary one.
    fn takes_address_of_label(&self, at: usize) -> bool {
        let (tokens, before) = (self.tokens, at.wrapping_sub(1));
        let is_cast = tokens.symbol(before) == sym::CLOSE_PAREN && {
            let open = tokens.partner(before);
            self.outline.starts_type(tokens.symbol(open + 1))
                && !(sym::SIZEOF..=sym::GNU_ALIGNOF).contains(&tokens.symbol(open.wrapping_sub(1)))
                && !tokens.is_identifier(open.wrapping_sub(1))
        };
        // A variable may hide a typedef, so what looks like a cast counts only before the name of a label.
        let is_label = |index| tokens.symbol(index) == tokens.symbol(at + 1) && tokens.symbol(index + 1) == sym::COLON;
        !self.ends_operand(before) || is_cast && self.body.clone().any(is_label)
    }

    fn meaningful_attribute(&self, index: usize) -> Option<&'static str> {
        let name = self.symbols.text(self.tokens.symbol(index)).trim_matches('_');
        if name == "section" && !is_run_by_loader(self.tokens, index, self.symbols) {
            return None;
        }
        MEANINGFUL_ATTRIBUTES.iter().copied().find(|&known| known == name)
    }

    fn needs_other_name(&self, name: Symbol) -> bool {
        let is_unusual = |byte: u8| byte == b'$' || !byte.is_ascii();
        self.hidden_typedefs.contains(&name) || self.symbols.text(name).bytes().any(is_unusual)
    }

    /// Whether an operator after this token is a binary one. The only casts looked for are those to pointers.
    fn ends_operand(&self, index: usize) -> bool {
        let tokens = self.tokens;
        match tokens.symbol(index) {
            sym::CLOSE_PAREN if tokens.symbol(index - 1) == sym::STAR => {
                (sym::SIZEOF..=sym::GNU_ALIGNOF).contains(&tokens.symbol(tokens.partner(index).wrapping_sub(1)))
            }
            sym::INCREMENT | sym::DECREMENT | sym::NOTHING => true,
            symbol => symbol.closes() || !symbol.is_keyword() && tokens[index].kind != TokenKind::Punctuator,
        }
    }

    /// Writes a keyword with the parentheses after it, if they need mending.
    fn keyword_with_operands(&mut self, at: usize) -> Fallible<bool> {
        let tokens = self.tokens;
        let (open, close) = (at + 1, tokens.partner(at + 1));
        match tokens.symbol(at) {
            // Outside a statement it names a symbol for the linker.
            sym::ASM => {
                self.insert(at, &[sym::ATTRIBUTE, sym::OPEN_PAREN, sym::OPEN_PAREN]);
                self.put(tokens[at], "label");
                self.phrase(open..close + 1)?;
                self.insert(close, &[sym::CLOSE_PAREN, sym::CLOSE_PAREN]);
            }
            sym::ATTRIBUTE => self.attributes(at)?,
            sym::ALIGNAS => {
                self.insert(at, &[sym::ATTRIBUTE, sym::OPEN_PAREN, sym::OPEN_PAREN]);
                self.put(tokens[at], "alignas");
                self.types_or_expressions(open)?;
                self.insert(close, &[sym::CLOSE_PAREN, sym::CLOSE_PAREN]);
            }
            sym::TYPEOF | sym::TYPES_COMPATIBLE => {
                self.copy(at);
                self.types_or_expressions(open)?;
            }
            sym::STATIC_ASSERT if tokens.find(open + 1..close, sym::COMMA) == close => {
                self.copy(at);
                self.phrase(open..close)?;
                self.insert(close, &[sym::COMMA]);
                self.put(tokens[close], "\"\"");
                self.copy(close);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Writes operands with `sizeof` around them, which is the one place where lang-c reads both types and values.
    fn types_or_expressions(&mut self, open: usize) -> Fallible<()> {
        let close = self.tokens.partner(open);
        let is_pair = self.tokens.symbol(open - 1) == sym::TYPES_COMPATIBLE;
        let end = if is_pair { self.tokens.find(open + 1..close, sym::COMMA) } else { close };
        self.insert(open, &[sym::OPEN_PAREN, sym::SIZEOF, sym::OPEN_PAREN]);
        self.phrase(open + 1..end)?;
        if end < close {
            self.insert(end, &[sym::CLOSE_PAREN, sym::COMMA, sym::SIZEOF, sym::OPEN_PAREN]);
            self.phrase(end + 1..close)?;
        }
        self.insert(close, &[sym::CLOSE_PAREN, sym::CLOSE_PAREN]);
        Ok(())
    }

    fn attributes(&mut self, keyword: usize) -> Fallible<()> {
        let tokens = self.tokens;
        if tokens.symbol(keyword + 2) != sym::OPEN_PAREN {
            return invalid(tokens[keyword].location, "syntax error: attributes need two pairs of parentheses");
        }
        for index in tokens.outermost(keyword + 3..tokens.partner(keyword + 2)) {
            if let Some(name) = self.meaningful_attribute(index) {
                self.attribute(keyword, index, name)?;
            }
        }
        Ok(())
    }

    /// Writes the attribute at `index`, of the list that starts at `list`, as a list of its own.
    fn attribute(&mut self, list: usize, index: usize, name: &str) -> Fallible<()> {
        self.insert(list, &[sym::ATTRIBUTE, sym::OPEN_PAREN, sym::OPEN_PAREN]);
        self.put(self.tokens[index], name);
        if self.tokens.symbol(index + 1) == sym::OPEN_PAREN {
            self.phrase(index + 1..self.tokens.after(index + 1))?;
        }
        self.insert(list, &[sym::CLOSE_PAREN, sym::CLOSE_PAREN]);
        Ok(())
    }
}
