//! The expressions of `#if`, which are computed in 64 bits.

use super::Preprocessor;
use crate::frontend::token::{Symbol, Symbols, Token, TokenKind, sym};
use crate::frontend::{Fallible, invalid, limits, literal};
use crate::source::Location;

impl Preprocessor<'_> {
    pub(super) fn is_defined(&self, name: Symbol) -> bool {
        self.definition(name).is_some() || (sym::HAS_INCLUDE..=sym::PRAGMA).contains(&name)
    }

    pub(super) fn condition(&mut self, directive: Token, line: &[Token]) -> Fallible<bool> {
        let tokens = self.read_alone(line, Self::next_operand)?;
        let mut parser =
            Parser { rest: &tokens, symbols: &self.reader.symbols, directive: directive.location, depth: 0 };
        let value = parser.expression(0, true)?;
        if parser.rest.is_empty() { Ok(value.bits != 0) } else { parser.malformed() }
    }

    /// The next expanded token, with `defined` and `__has_include` answered.
    fn next_operand(&mut self) -> Fallible<Option<Token>> {
        let Some(token) = self.next_expanded()? else { return Ok(None) };
        if !matches!(token.symbol, sym::DEFINED | sym::HAS_INCLUDE | sym::HAS_INCLUDE_NEXT) {
            return Ok(Some(token));
        }
        let mut operand = Vec::from_iter(self.next_unexpanded()?);
        if operand.pop_if(|first| first.symbol == sym::OPEN_PAREN).is_some() {
            loop {
                match self.next_unexpanded()? {
                    Some(next) if next.symbol == sym::CLOSE_PAREN => break,
                    Some(next) => operand.push(next),
                    None => return invalid(token.location, "this operand lacks its `)`"),
                }
            }
        }
        let holds = match (token.symbol, operand.as_slice()) {
            (sym::DEFINED, [name]) if name.kind == TokenKind::Word => self.is_defined(name.symbol),
            (sym::DEFINED, _) => return invalid(token.location, "`defined` needs a macro's name"),
            _ => {
                let name = self.header_name(token, &operand)?;
                self.find(&name, token.symbol == sym::HAS_INCLUDE_NEXT).is_some()
            }
        };
        Ok(Some(Token { kind: TokenKind::Number, symbol: if holds { sym::ONE } else { sym::ZERO }, ..token }))
    }
}

#[derive(Clone, Copy)]
struct Number {
    bits: u64,
    is_unsigned: bool,
}

impl From<bool> for Number {
    fn from(truth: bool) -> Self {
        Self { bits: truth.into(), is_unsigned: false }
    }
}

struct Parser<'t> {
    rest: &'t [Token],
    symbols: &'t Symbols,
    directive: Location,
    depth: usize,
}

/// From the loosest binding to the tightest.
const OPERATORS: &[&[&str]] = &[
    &[","],
    &["?"],
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

impl Parser<'_> {
    fn malformed<T>(&self) -> Fallible<T> {
        invalid(self.rest.first().map_or(self.directive, |token| token.location), "this condition is malformed")
    }

    fn expect(&mut self, symbol: Symbol) -> Fallible<()> {
        match self.rest.split_first() {
            Some((first, rest)) if first.symbol == symbol => self.rest = rest,
            _ => return self.malformed(),
        }
        Ok(())
    }

    /// Takes the operators from level `loosest` on. An operand that is not `evaluated` may divide by zero.
    fn expression(&mut self, loosest: usize, evaluated: bool) -> Fallible<Number> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            return invalid(self.directive, format!("this condition is nested past the limit of {}", limits::NESTING));
        }
        let mut left = self.operand(evaluated)?;
        while let Some((token, rest)) = self.rest.split_first() {
            let operator = self.symbols.text(token.symbol);
            let level = OPERATORS.iter().position(|level| level.contains(&operator));
            let Some(level) = level.filter(|&level| level >= loosest) else { break };
            self.rest = rest;
            let holds = left.bits != 0;
            left = if operator == "?" {
                let then = self.expression(0, evaluated && holds)?;
                self.expect(sym::COLON)?;
                let otherwise = self.expression(level, evaluated && !holds)?;
                let bits = if holds { then.bits } else { otherwise.bits };
                Number { bits, is_unsigned: then.is_unsigned || otherwise.is_unsigned }
            } else {
                let is_skipped = operator == if holds { "||" } else { "&&" };
                match apply(operator, left, self.expression(level + 1, evaluated && !is_skipped)?) {
                    Some(result) => result,
                    None if evaluated => return invalid(token.location, "this condition divides by zero"),
                    None => left,
                }
            };
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self, evaluated: bool) -> Fallible<Number> {
        let Some((&token, rest)) = self.rest.split_first() else { return self.malformed() };
        self.rest = rest;
        match (token.kind, self.symbols.text(token.symbol)) {
            (TokenKind::Word, _) => Ok(false.into()),
            (TokenKind::Number, _) => {
                let literal::Integer { value, is_unsigned, .. } = literal::integer(token, self.symbols)?;
                Ok(Number { bits: value, is_unsigned: is_unsigned || value >> 63 != 0 })
            }
            (TokenKind::Character, _) => {
                Ok(Number { bits: literal::character(token, self.symbols)?.1 as u64, is_unsigned: false })
            }
            (_, "(") => self.expression(0, evaluated).and_then(|inner| self.expect(sym::CLOSE_PAREN).map(|()| inner)),
            (_, operator @ ("+" | "-" | "~" | "!")) => {
                let inner = self.expression(OPERATORS.len(), evaluated)?;
                Ok(match operator {
                    "-" => Number { bits: inner.bits.wrapping_neg(), ..inner },
                    "~" => Number { bits: !inner.bits, ..inner },
                    "!" => (inner.bits == 0).into(),
                    _ => inner,
                })
            }
            _ => invalid(token.location, "this condition is malformed"),
        }
    }
}

/// `None` for a division by zero.
fn apply(operator: &str, left: Number, right: Number) -> Option<Number> {
    let widen = |bits: u64, is_unsigned| if is_unsigned { i128::from(bits) } else { i128::from(bits as i64) };
    if let "<<" | ">>" = operator {
        let (value, count) = (widen(left.bits, left.is_unsigned), widen(right.bits, right.is_unsigned));
        let distance = count.unsigned_abs().min(64);
        let shifted = if (operator == "<<") == (count >= 0) { value << distance } else { value >> distance };
        return Some(Number { bits: shifted as u64, ..left });
    }
    let is_unsigned = left.is_unsigned || right.is_unsigned;
    let (a, b) = (widen(left.bits, is_unsigned), widen(right.bits, is_unsigned));
    let number = |value: i128| Number { bits: value as u64, is_unsigned };
    Some(match operator {
        "||" => (a != 0 || b != 0).into(),
        "&&" => (a != 0 && b != 0).into(),
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "<" => (a < b).into(),
        ">" => (a > b).into(),
        "<=" => (a <= b).into(),
        ">=" => (a >= b).into(),
        "|" => number(a | b),
        "^" => number(a ^ b),
        "&" => number(a & b),
        "+" => number(a + b),
        "-" => number(a - b),
        "*" => number(a.wrapping_mul(b)),
        "/" => number(a.checked_div(b)?),
        "%" => number(a.checked_rem(b)?),
        _ => right,
    })
}
