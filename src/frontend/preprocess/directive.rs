//! Directives: conditionals, definitions and pragmas.

use std::rc::Rc;

use super::Preprocessor;
use super::expand::Macro;
use crate::frontend::token::{Token, TokenKind, sym};
use crate::frontend::{Fallible, invalid, lexer, literal};
use crate::source::Location;

/// An `#if` whose `#endif` is yet to come.
pub struct Conditional {
    pub location: Location,
    is_active: bool,
    /// No later group may be chosen.
    is_settled: bool,
    has_else: bool,
}

impl Preprocessor<'_> {
    pub(super) fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|conditional| conditional.is_active)
    }

    /// `line` is what follows the `#`.
    pub(super) fn directive(&mut self, line: &[Token]) -> Fallible<()> {
        let Some((&name, rest)) = line.split_first() else { return Ok(()) };
        match self.reader.symbols.text(name.symbol) {
            "if" | "ifdef" | "ifndef" => {
                let is_skipped = !self.is_active();
                let is_active = !is_skipped && self.holds(name, rest)?;
                let is_settled = is_skipped || is_active;
                self.conditionals.push(Conditional { location: name.location, is_active, is_settled, has_else: false });
            }
            "elif" | "elifdef" | "elifndef" | "else" => {
                let before = self.close_conditional(name)?;
                if before.has_else {
                    return invalid(name.location, "this conditional already had its `#else`");
                }
                let has_else = name.symbol == sym::ELSE;
                let is_active = !before.is_settled && (has_else || self.holds(name, rest)?);
                let is_settled = before.is_settled || is_active;
                self.conditionals.push(Conditional { is_active, is_settled, has_else, ..before });
            }
            "endif" => return self.close_conditional(name).map(|_| ()),
            _ if !self.is_active() => {}
            "define" => {
                let defined = macro_name(name, rest)?;
                let definition = Macro::parse(defined, &rest[1..], &mut self.reader.macro_bodies)?;
                self.set_definition(defined.symbol, Some(Rc::new(definition)));
            }
            "undef" => self.set_definition(macro_name(name, rest)?.symbol, None),
            "include" | "include_next" => self.include(name, rest)?,
            "error" => return invalid(name.location, format!("#error {}", self.spell(rest))),
            "pragma" => self.pragma(rest)?,
            "line" => self.renumber(name, rest)?,
            "warning" | "ident" | "sccs" => {}
            _ if name.kind == TokenKind::Number => self.renumber(name, &line[..1])?,
            other => return invalid(name.location, format!("`#{other}` is not a directive")),
        }
        Ok(())
    }

    fn close_conditional(&mut self, directive: Token) -> Fallible<Conditional> {
        let outer = self.files.last().map_or(0, |file| file.outer_conditionals);
        match self.conditionals.pop() {
            Some(conditional) if self.conditionals.len() >= outer => Ok(conditional),
            _ => invalid(directive.location, format!("`#{}` has no `#if`", self.reader.symbols.text(directive.symbol))),
        }
    }

    fn holds(&mut self, directive: Token, rest: &[Token]) -> Fallible<bool> {
        match self.reader.symbols.text(directive.symbol) {
            "if" | "elif" => self.condition(directive, rest),
            name => Ok(self.is_defined(macro_name(directive, rest)?.symbol) != name.ends_with("ndef")),
        }
    }

    fn renumber(&mut self, directive: Token, rest: &[Token]) -> Fallible<()> {
        let number =
            self.expand_all(rest)?.first().and_then(|first| self.reader.symbols.text(first.symbol).parse().ok());
        let (Some::<u32>(number), Some(file)) = (number, self.files.last_mut()) else {
            return invalid(directive.location, "a line number must follow");
        };
        file.line_shift = i64::from(number) - i64::from(directive.location.line) - 1;
        Ok(())
    }

    /// Carries out `_Pragma("...")`.
    pub(super) fn pragma_operator(&mut self, operator: Token) -> Fallible<()> {
        let operand = [self.next_expanded()?, self.next_expanded()?, self.next_expanded()?];
        let [Some(_), Some(string @ Token { kind: TokenKind::String, .. }), Some(_)] = operand else {
            return invalid(operator.location, "`_Pragma` needs a string in parentheses");
        };
        let text =
            literal::unquoted(self.reader.symbols.text(string.symbol)).replace("\\\"", "\"").replace("\\\\", "\\");
        let tokens = lexer::tokenize(&text, operator.location.file, &mut self.reader.symbols).unwrap_or_default();
        self.pragma(&Vec::from_iter(tokens.into_iter().map(|token| Token { location: operator.location, ..token })))
    }

    fn pragma(&mut self, line: &[Token]) -> Fallible<()> {
        let Some((name, rest)) = line.split_first() else { return Ok(()) };
        match (self.reader.symbols.text(name.symbol), rest) {
            ("once", _) => self.once_only.extend(self.files.last().map(|file| file.id)),
            ("pack", [_, arguments @ .., _]) => self.pragma_pack(arguments),
            (action @ ("push_macro" | "pop_macro"), [_, quoted, _]) => {
                let (pushes, name) = (action == "push_macro", self.reader.symbols.text(quoted.symbol).replace('"', ""));
                let name = self.reader.symbols.intern(&name);
                if pushes {
                    let definition = self.definition(name).cloned();
                    self.saved_macros.entry(name).or_default().push(definition);
                } else if let Some(definition) = self.saved_macros.get_mut(&name).and_then(Vec::pop) {
                    self.set_definition(name, definition);
                }
            }
            ("weak", [name]) => self.weak_names.push((name.symbol, None)),
            ("weak", [name, _, target]) => self.weak_names.push((name.symbol, Some(target.symbol))),
            (name @ ("scalar_storage_order" | "redefine_extname"), _) => {
                return invalid(line[0].location, format!("`#pragma {name}` is not supported"));
            }
            _ => {}
        }
        Ok(())
    }

    fn pragma_pack(&mut self, arguments: &[Token]) {
        if arguments.is_empty() {
            self.pack = 0;
        }
        for argument in arguments {
            match self.reader.symbols.text(argument.symbol) {
                "push" => self.saved_packs.push(self.pack),
                "pop" => self.pack = self.saved_packs.pop().unwrap_or(self.pack),
                text => {
                    self.pack = text.parse().ok().filter(|n| matches!(n, 0 | 1 | 2 | 4 | 8 | 16)).unwrap_or(self.pack)
                }
            }
        }
    }
}

fn macro_name(directive: Token, rest: &[Token]) -> Fallible<Token> {
    match rest.first() {
        Some(&name) if name.kind == TokenKind::Word && name.symbol != sym::DEFINED => Ok(name),
        other => invalid(other.unwrap_or(&directive).location, "a macro's name is expected here"),
    }
}
