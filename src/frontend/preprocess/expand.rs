//! Macro expansion. A macro is disabled until the last token of its expansion has been read.

use std::cell::Cell;
use std::rc::Rc;

use super::Preprocessor;
use crate::frontend::token::{Symbol, Token, TokenKind, sym};
use crate::frontend::{Fallible, count_of_arguments, invalid, lexer, limits};
use crate::source::{Location, MacroBodies};

pub struct Macro {
    /// `None` for a macro that takes no arguments.
    parameters: Option<Vec<Symbol>>,
    is_variadic: bool,
    body: Vec<Token>,
    is_disabled: Cell<bool>,
}

pub enum Pending {
    Token(Token),
    EndOf(Rc<Macro>),
    /// The end of tokens that are expanded by themselves, such as an argument.
    Barrier,
}

/// One use of a macro.
struct Invocation<'m> {
    name: Token,
    definition: &'m Macro,
    arguments: Vec<Vec<Token>>,
    /// The variable arguments are left out, which is not the same as one that is empty.
    lacks_rest: bool,
    /// Each argument is expanded when first needed.
    expanded: Vec<Option<Vec<Token>>>,
}

impl Macro {
    /// `rest` is what follows the name in a `#define`. The body is noted in `bodies`, for reports to quote.
    pub fn parse(name: Token, rest: &[Token], bodies: &mut MacroBodies) -> Fallible<Self> {
        let (mut parameters, mut is_variadic, mut body) = (None, false, rest);
        if rest.first().is_some_and(|first| first.symbol == sym::OPEN_PAREN && !first.follows_space) {
            let Some(end) = rest.iter().position(|token| token.symbol == sym::CLOSE_PAREN) else {
                return invalid(name.location, "this macro's parameters lack their `)`");
            };
            let mut names = Vec::new();
            for parameter in rest[1..end].split(|token| token.symbol == sym::COMMA).filter(|_| end > 1) {
                let ends_list = parameter.last().is_some_and(|last| last.symbol == sym::ELLIPSIS);
                names.push(match &parameter[..parameter.len() - usize::from(ends_list)] {
                    [] if ends_list && !is_variadic => sym::VA_ARGS,
                    [word] if word.kind == TokenKind::Word && !is_variadic => word.symbol,
                    _ => return invalid(name.location, "this macro's parameters are malformed"),
                });
                is_variadic = ends_list;
            }
            if names.len() > limits::NESTING {
                return invalid(
                    name.location,
                    format!("this macro is past the limit of {} parameters", limits::NESTING),
                );
            }
            (parameters, body) = (Some(names), &rest[end + 1..]);
        }
        if let Some(paste) = [body.first(), body.last()].into_iter().flatten().find(|end| end.symbol == sym::PASTE) {
            return invalid(paste.location, "`##` needs a token on each side");
        }
        let mut body = body.to_vec();
        body.iter_mut().for_each(|token| token.location.in_macro = bodies.add(token.location));
        Ok(Self { parameters, is_variadic, body, is_disabled: Cell::new(false) })
    }

    fn parameter(&self, token: Token) -> Option<usize> {
        self.parameters.as_ref()?.iter().position(|&name| name == token.symbol)
    }
}

impl Preprocessor<'_> {
    /// `None` at the end of the input, or at a barrier.
    pub(super) fn next_unexpanded(&mut self) -> Fallible<Option<Token>> {
        loop {
            match self.pending.pop() {
                None => return self.next_from_file(),
                Some(Pending::Token(mut token)) => {
                    token.painted |= self.definition(token.symbol).is_some_and(|named| named.is_disabled.get());
                    return Ok(Some(token));
                }
                Some(Pending::EndOf(definition)) => definition.is_disabled.set(false),
                Some(Pending::Barrier) => {
                    self.pending.push(Pending::Barrier);
                    return Ok(None);
                }
            }
        }
    }

    pub(super) fn next_expanded(&mut self) -> Fallible<Option<Token>> {
        while let Some(token) = self.next_unexpanded()? {
            match self.definition(token.symbol) {
                Some(definition) if !token.painted => {
                    if !self.invoke(token, Rc::clone(definition))? {
                        return Ok(Some(token));
                    }
                }
                _ if (sym::LINE..=sym::COUNTER).contains(&token.symbol) => return Ok(Some(self.dynamic_macro(token))),
                _ if matches!(token.symbol, sym::HAS_ATTRIBUTE | sym::HAS_BUILTIN) => {
                    return self.has_feature(token).map(Some);
                }
                _ => return Ok(Some(token)),
            }
        }
        Ok(None)
    }

    /// Takes all of `tokens`, and no others, through `next`.
    pub(super) fn read_alone(
        &mut self,
        tokens: &[Token],
        next: fn(&mut Self) -> Fallible<Option<Token>>,
    ) -> Fallible<Vec<Token>> {
        if let Some(first) = tokens.first().filter(|_| self.spent.nesting >= limits::NESTING) {
            return invalid(
                first.location,
                format!("macro arguments are nested past the limit of {}", limits::NESTING),
            );
        }
        self.spent.nesting += 1;
        self.pending.push(Pending::Barrier);
        self.pending.extend(tokens.iter().rev().copied().map(Pending::Token));
        let result = std::iter::from_fn(|| next(self).transpose()).collect();
        self.pending.pop();
        self.spent.nesting -= 1;
        result
    }

    pub(super) fn expand_all(&mut self, tokens: &[Token]) -> Fallible<Vec<Token>> {
        self.read_alone(tokens, Self::next_expanded)
    }

    fn dynamic_macro(&mut self, name: Token) -> Token {
        let (kind, text) = match name.symbol {
            sym::LINE => {
                let shift = self.files.last().map_or(0, |file| file.line_shift);
                (TokenKind::Number, (i64::from(name.location.line) + shift).max(0).to_string())
            }
            sym::FILE | sym::FILE_NAME | sym::BASE_FILE => {
                let base = self.files.first().map(|file| file.id).filter(|_| name.symbol == sym::BASE_FILE);
                let path = &self.reader.sources[base.unwrap_or(name.location.file)].path;
                let part = path.file_name().filter(|_| name.symbol == sym::FILE_NAME).unwrap_or(path.as_os_str());
                (TokenKind::String, format!("\"{}\"", escape(&part.to_string_lossy())))
            }
            sym::INCLUDE_LEVEL => (TokenKind::Number, self.files.len().saturating_sub(1).to_string()),
            _ => {
                self.counter += 1;
                (TokenKind::Number, (self.counter - 1).to_string())
            }
        };
        Token { kind, symbol: self.reader.symbols.intern(&text), ..name }
    }

    /// Makes the expansion pending. False if the macro takes arguments and none follow.
    fn invoke(&mut self, name: Token, definition: Rc<Macro>) -> Fallible<bool> {
        let (mut arguments, mut lacks_rest) = (Vec::new(), false);
        if let Some(parameters) = &definition.parameters {
            let next = self.next_unexpanded()?;
            if next.is_none_or(|next| next.symbol != sym::OPEN_PAREN) {
                self.pending.extend(next.map(Pending::Token));
                return Ok(false);
            }
            arguments = self.arguments(name, parameters.len(), definition.is_variadic)?;
            lacks_rest = arguments.len() < parameters.len();
            arguments.resize(parameters.len(), Vec::new());
        }
        let expanded = vec![None; arguments.len()];
        let mut invocation = Invocation { name, definition: &definition, arguments, lacks_rest, expanded };
        let mut expansion = self.substitute(&definition.body, &mut invocation)?;
        expansion.retain(|token| token.symbol != sym::NOTHING);
        self.spend(name, expansion.iter().map(|token| self.reader.symbols.text(token.symbol).len() / 8).sum())?;
        if let Some(first) = expansion.first_mut() {
            first.follows_space = name.follows_space;
        }
        definition.is_disabled.set(true);
        self.pending.push(Pending::EndOf(definition));
        self.pending.extend(expansion.into_iter().rev().map(Pending::Token));
        Ok(true)
    }

    fn arguments(&mut self, name: Token, expected: usize, is_variadic: bool) -> Fallible<Vec<Vec<Token>>> {
        let (mut arguments, mut current, mut depth) = (Vec::new(), Vec::new(), 0);
        loop {
            let Some(token) = self.next_unexpanded()? else {
                return invalid(name.location, "this macro's arguments lack their `)`");
            };
            self.spend(name, 1)?;
            match token.symbol {
                sym::CLOSE_PAREN if depth == 0 => {
                    if name.location < token.location && name.location.file == token.location.file {
                        self.reader.sources[name.location.file].macro_uses.push(name.location..token.location);
                    }
                    break;
                }
                sym::COMMA if depth == 0 && !(is_variadic && arguments.len() + 1 == expected) => {
                    arguments.push(std::mem::take(&mut current));
                    continue;
                }
                sym::OPEN_PAREN => depth += 1,
                sym::CLOSE_PAREN => depth -= 1,
                _ => {}
            }
            current.push(token);
        }
        let fewest = expected - usize::from(is_variadic);
        if fewest > 0 || !arguments.is_empty() || !current.is_empty() {
            arguments.push(current);
        }
        if !(fewest..=expected).contains(&arguments.len()) {
            let (name_text, given) = (self.reader.symbols.text(name.symbol), arguments.len());
            return invalid(
                name.location,
                format!("the macro `{name_text}` takes {}, not {given}", count_of_arguments(fewest)),
            );
        }
        Ok(arguments)
    }

    /// Replaces parameters and applies `#` and `##`. What is empty leaves a token spelt [`sym::NOTHING`].
    fn substitute(&mut self, mut body: &[Token], invocation: &mut Invocation) -> Fallible<Vec<Token>> {
        let (name, definition) = (invocation.name, invocation.definition);
        let mut output: Vec<Token> = Vec::with_capacity(body.len());
        let mut pastes = false;
        while let Some((&token, rest)) = body.split_first() {
            body = rest;
            if token.symbol == sym::PASTE {
                pastes = true;
                continue;
            }
            let in_macro = token.location.in_macro;
            let (start, placed) = (output.len(), Token { location: Location { in_macro, ..name.location }, ..token });
            if let Some(index) = definition.parameter(token) {
                let is_rest = definition.is_variadic && index + 1 == invocation.arguments.len();
                if pastes && is_rest && output.last().is_some_and(|last| last.symbol == sym::COMMA) {
                    // GCC's `, ## __VA_ARGS__` pastes nothing, and drops the comma if nothing follows.
                    pastes = false;
                    if invocation.lacks_rest {
                        output[start - 1].symbol = sym::NOTHING;
                    }
                    output.extend(&invocation.arguments[index]);
                } else if pastes || rest.first().is_some_and(|next| next.symbol == sym::PASTE) {
                    output.extend(&invocation.arguments[index]);
                } else {
                    output.extend(self.expanded_argument(invocation, index)?);
                    // An access such as `parameter->next` is the macro's doing, though it starts in the argument.
                    let continues = |next: &Token| matches!(next.symbol, sym::ARROW | sym::DOT | sym::OPEN_SQUARE);
                    if let Some(first) = output.get_mut(start).filter(|_| rest.first().is_some_and(continues)) {
                        first.location.in_macro = in_macro;
                    }
                }
            } else if token.symbol == sym::HASH && definition.parameters.is_some() {
                let Some(index) = rest.first().and_then(|&next| definition.parameter(next)) else {
                    return invalid(token.location, "a parameter must follow `#`");
                };
                body = &rest[1..];
                output.push(self.stringify(placed, &invocation.arguments[index])?);
            } else if token.symbol == sym::VA_OPT && definition.is_variadic {
                let optional = parenthesised(token, rest)?;
                body = &rest[optional.len() + 2..];
                if !self.expanded_argument(invocation, invocation.arguments.len() - 1)?.is_empty() {
                    output.extend(self.substitute(optional, invocation)?);
                }
            } else {
                output.push(placed);
            }
            if output.len() == start {
                output.push(Token { symbol: sym::NOTHING, ..placed });
            }
            output[start].follows_space = token.follows_space;
            self.spend(name, output.len() - start)?;
            if std::mem::take(&mut pastes) && start > 0 {
                let right = output.remove(start);
                output[start - 1] = self.paste(output[start - 1], right)?;
            }
        }
        Ok(output)
    }

    fn expanded_argument<'i>(&mut self, invocation: &'i mut Invocation, index: usize) -> Fallible<&'i [Token]> {
        Ok(match &mut invocation.expanded[index] {
            Some(tokens) => tokens,
            vacant => vacant.insert(self.expand_all(&invocation.arguments[index])?),
        })
    }

    fn stringify(&mut self, hash: Token, argument: &[Token]) -> Fallible<Token> {
        self.spend(hash, argument.iter().map(|token| self.reader.symbols.text(token.symbol).len()).sum())?;
        let mut text = String::from('"');
        for (index, token) in argument.iter().enumerate() {
            if token.follows_space && index > 0 {
                text.push(' ');
            }
            match self.reader.symbols.text(token.symbol) {
                "\\" if index + 1 < argument.len() => text.push('\\'),
                spelling => text.push_str(&escape(spelling)),
            }
        }
        Ok(Token { kind: TokenKind::String, symbol: self.reader.symbols.intern(&(text + "\"")), ..hash })
    }

    fn paste(&mut self, left: Token, right: Token) -> Fallible<Token> {
        if right.symbol == sym::NOTHING {
            return Ok(left);
        } else if left.symbol == sym::NOTHING {
            return Ok(Token { follows_space: left.follows_space, ..right });
        }
        let text = [self.reader.symbols.text(left.symbol), self.reader.symbols.text(right.symbol)].concat();
        self.spend(left, text.len())?;
        match lexer::measure(text.as_bytes()) {
            (kind, length) if length == text.len() => {
                Ok(Token { kind, symbol: self.reader.symbols.intern(&text), painted: false, ..left })
            }
            _ => invalid(left.location, format!("`##` gives `{text}`, which is not one token")),
        }
    }

    fn spend(&mut self, cause: Token, amount: usize) -> Fallible<()> {
        self.spent.expansion += amount;
        if self.spent.expansion > limits::EXPANSION {
            return invalid(cause.location, format!("macros expand past the limit of {} tokens", limits::EXPANSION));
        }
        Ok(())
    }
}

/// What the parentheses at the start of `tokens` hold.
fn parenthesised(operator: Token, tokens: &[Token]) -> Fallible<&[Token]> {
    let mut depth = 0;
    let end = tokens.iter().take_while(|token| token.symbol != sym::VA_OPT).position(|token| {
        depth += i32::from(token.symbol == sym::OPEN_PAREN) - i32::from(token.symbol == sym::CLOSE_PAREN);
        depth <= 0
    });
    match end {
        Some(end) if end > 0 => Ok(&tokens[1..end]),
        _ => invalid(operator.location, "`__VA_OPT__` needs parentheses, and does not nest"),
    }
}

fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}
