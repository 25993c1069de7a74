//! The syntax of numbers in text, as `strtol`, `strtod` and `scanf` read them. A character of an unknown class forks.

use std::cell::Cell;

use super::characters::{DIGIT, HEX_DIGIT, SPACE, is_in};
use super::errno::ERANGE;
use crate::ir::{BinaryOp, Bits, Relation};
use crate::semantics::event::{Attempt, Event};
use crate::semantics::step::Step;
use crate::semantics::{Value, float};
use crate::solver::{Ranges, word};

#[derive(Clone, Copy)]
pub enum Source<'c> {
    String(Value),
    WideString(Value),
    Characters(&'c [Value]),
}

/// A reader's place in a text.
pub struct Cursor<'c> {
    source: Source<'c>,
    pub position: u64,
    /// Where the current field ends.
    pub limit: u64,
    /// How many characters have been asked for.
    pub examined: Cell<u64>,
}

impl<'c> Cursor<'c> {
    pub fn new(source: Source<'c>) -> Self {
        Self { source, position: 0, limit: u64::MAX, examined: Cell::new(0) }
    }

    /// `None` past the end of the field or of the characters. A string's terminator is a character.
    pub fn peek(&self, step: &mut Step, ahead: u64) -> Attempt<Option<Value>> {
        let index = self.position + ahead;
        if index >= self.limit {
            return Ok(None);
        }
        self.examined.set(self.examined.get().max(index + 1));
        match self.source {
            Source::String(string) => step.character(string, index).map(Some),
            Source::WideString(string) => step.ascii_unit(string, index).map(Some),
            Source::Characters(characters) => Ok(characters.get(index as usize).copied()),
        }
    }

    /// The next character, unless the field or the text has ended.
    pub fn next(&self, step: &mut Step) -> Attempt<Option<Value>> {
        match self.peek(step, 0)? {
            Some(next) if matches!(self.source, Source::Characters(_)) || !step.is_zero(next, 8)? => Ok(Some(next)),
            _ => Ok(None),
        }
    }

    pub fn sees(&self, step: &mut Step, ahead: u64, class: &[(u8, u8)]) -> Attempt<bool> {
        self.peek(step, ahead)?.map_or(Ok(false), |character| is_in(step, character, 8, class))
    }

    pub fn eat(&mut self, step: &mut Step, class: &[(u8, u8)]) -> Attempt<bool> {
        self.sees(step, 0, class).inspect(|&is_there| self.position += u64::from(is_there))
    }

    /// How many there are.
    pub fn eat_all(&mut self, step: &mut Step, class: &[(u8, u8)]) -> Attempt<u64> {
        let start = self.position;
        while self.eat(step, class)? {}
        Ok(self.position - start)
    }

    /// In either case.
    fn sees_letter(&self, step: &mut Step, ahead: u64, letter: u8) -> Attempt<bool> {
        let upper = letter.to_ascii_uppercase();
        self.sees(step, ahead, &[(letter, letter), (upper, upper)])
    }

    fn eat_word(&mut self, step: &mut Step, word: &str) -> Attempt<bool> {
        for (ahead, letter) in (0..).zip(word.bytes()) {
            if !self.sees_letter(step, ahead, letter)? {
                return Ok(false);
            }
        }
        self.position += word.len() as u64;
        Ok(true)
    }

    /// Whether it is a minus.
    fn eat_sign(&mut self, step: &mut Step) -> Attempt<bool> {
        Ok(self.eat(step, &[(b'-', b'-')])? || self.eat(step, &[(b'+', b'+')]).map(|_| false)?)
    }

    fn sees_hex_prefix(&self, step: &mut Step) -> Attempt<bool> {
        Ok(self.sees(step, 0, &[(b'0', b'0')])? && self.sees_letter(step, 1, b'x')?)
    }
}

/// How a reader treats the start of a number that then does not go on, as in `0xg` or `1e+`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reader {
    /// It leaves that part unread.
    Conversion,
    /// It cannot go back.
    Scanf,
}

impl Step<'_, '_> {
    /// A wide character as a `char`. The "C" locale converts no other.
    pub(super) fn ascii_unit(&mut self, string: Value, index: u64) -> Attempt<Value> {
        let unit = self.wide_unit(string, index)?;
        if self.holds(Relation::UnsignedLess, unit, Value::Int(128), 32)? {
            Ok(self.resize(unit, 32, 8, false))
        } else {
            Err(Event::unsupported("converting a wide character that is not ASCII"))
        }
    }

    pub(super) fn wide_unit(&mut self, string: Value, index: u64) -> Attempt<Value> {
        const MAX_APPROXIMATE_UNITS: u64 = 4096;
        if self.is_approximate() && index > MAX_APPROXIMATE_UNITS {
            return Err(Event::unsupported("a wide string of unknown length"));
        }
        let at = self.displace(string, 4 * index as i64);
        let span = self.check(at, Value::Int(4), false)?;
        let start = self.pin(span)?.start;
        self.read(span.object, start, 4, false).map(|unit| self.number(unit, 32))
    }
}

pub struct Integer {
    is_negative: bool,
    base: u8,
    digits: Vec<Value>,
}

/// A number that has been read, and what that does to `errno`.
pub enum Converted {
    Fits(Value),
    OutOfRange(Value),
    Unknown(Bits),
}

impl Converted {
    /// Sets `errno`.
    pub fn settle(self, step: &mut Step) -> Attempt<Value> {
        match self {
            Self::Fits(value) => Ok(value),
            Self::OutOfRange(value) => step.set_errno(ERANGE).map(|()| value),
            Self::Unknown(bits) => {
                if step.has_errno() {
                    let old = step.errno()?;
                    let new = step.unknown_in(step.range(old, 32).union(&step.range(ERANGE, 32)));
                    step.set_errno(new)?;
                }
                Ok(step.unknown(bits))
            }
        }
    }
}

impl Integer {
    /// `None` if there are no digits. A base of 0 is chosen by the prefix.
    pub fn read(step: &mut Step, cursor: &mut Cursor, mut base: u8, reader: Reader) -> Attempt<Option<Self>> {
        cursor.eat_all(step, SPACE)?;
        let (is_negative, mut digits) = (cursor.eat_sign(step)?, Vec::new());
        if matches!(base, 0 | 16)
            && cursor.sees_hex_prefix(step)?
            && (reader == Reader::Scanf || cursor.sees(step, 2, HEX_DIGIT)?)
        {
            (base, cursor.position, digits) = (16, cursor.position + 2, vec![Value::Int(0)]);
        } else if base == 0 {
            base = if cursor.sees(step, 0, &[(b'0', b'0')])? { 8 } else { 10 };
        }
        while let Some(digit) = digit(step, cursor, base)? {
            digits.push(digit);
            cursor.position += 1;
        }
        Ok((!digits.is_empty()).then_some(Self { is_negative, base, digits }))
    }

    /// Saturates as `strtol` does. An unknown number that might do so is left unknown.
    pub fn value(&self, step: &mut Step, bits: Bits, signed: bool) -> Converted {
        let limit = if signed { word::sign_bit(bits) - u128::from(!self.is_negative) } else { word::mask(bits) };
        let bounds = |digit: &Value| step.range(*digit, 8).unsigned_bounds().unwrap_or((0, 0));
        let push = |sum: u128, digit| sum.saturating_mul(self.base.into()).saturating_add(digit);
        let (least, most) =
            self.digits.iter().map(bounds).fold((0, 0), |sum, digit| (push(sum.0, digit.0), push(sum.1, digit.1)));
        if least > limit {
            return Converted::OutOfRange(step.constant(limit, bits));
        }
        if most > limit {
            return Converted::Unknown(bits);
        }
        let op = if self.is_negative { BinaryOp::Sub } else { BinaryOp::Add };
        Converted::Fits(self.digits.iter().fold(Value::Int(0), |sum, &digit| {
            let shifted = step.calculate(BinaryOp::Mul, sum, Value::Int(self.base.into()), bits);
            let digit = step.resize(digit, 8, bits, false);
            step.calculate(op, shifted, digit, bits)
        }))
    }
}

fn digit(step: &mut Step, cursor: &Cursor, base: u8) -> Attempt<Option<Value>> {
    let Some(character) = cursor.peek(step, 0)? else { return Ok(None) };
    let letters = base.saturating_sub(10);
    for (first, count, worth) in [(b'0', base - letters, 0), (b'a', letters, 10), (b'A', letters, 10)] {
        if count > 0 && is_in(step, character, 8, &[(first, first + count - 1)])? {
            return Ok(Some(step.calculate(BinaryOp::Sub, character, Value::Int((first - worth).into()), 8)));
        }
    }
    Ok(None)
}

/// A floating-point number: its text in lower case, if all of that is known.
pub struct Real(Option<String>);

impl Real {
    pub fn read(step: &mut Step, cursor: &mut Cursor, reader: Reader) -> Attempt<Option<Self>> {
        cursor.eat_all(step, SPACE)?;
        let start = cursor.position;
        cursor.eat_sign(step)?;
        let end = if cursor.eat_word(step, "inf")? {
            cursor.eat_word(step, "inity").map(|_| cursor.position)?
        } else if cursor.eat_word(step, "nan")? {
            if reader == Reader::Conversion && cursor.sees(step, 0, &[(b'(', b'(')])? {
                return Err(Event::unsupported("a NaN with a payload"));
            }
            cursor.position
        } else {
            let Some(end) = Self::read_digits(step, cursor, reader)? else { return Ok(None) };
            end
        };
        let (text, mut known) = (Cursor::new(cursor.source), Some(String::new()));
        for index in start..end {
            let character = text.peek(step, index)?.and_then(|character| step.known(character, 8));
            known = known
                .zip(character)
                .map(|(known, next)| format!("{known}{}", (next as u8).to_ascii_lowercase() as char));
        }
        Ok(Some(Self(known)))
    }

    /// Gives the end of the number, which `scanf` may have read past.
    fn read_digits(step: &mut Step, cursor: &mut Cursor, reader: Reader) -> Attempt<Option<u64>> {
        const POINT: &[(u8, u8)] = &[(b'.', b'.')];
        let has_prefix = cursor.sees_hex_prefix(step)?;
        let is_hex = has_prefix
            && (cursor.sees(step, 2, HEX_DIGIT)? || cursor.sees(step, 2, POINT)? && cursor.sees(step, 3, HEX_DIGIT)?);
        if has_prefix && !is_hex && reader == Reader::Scanf {
            return Err(Event::unsupported("`0x` without digits, read as a float by `scanf`"));
        }
        cursor.position += if is_hex { 2 } else { 0 };
        let digits = if is_hex { HEX_DIGIT } else { DIGIT };
        let whole = cursor.eat_all(step, digits)?;
        let fraction = if cursor.eat(step, POINT)? { cursor.eat_all(step, digits)? } else { 0 };
        if whole + fraction == 0 {
            return Ok(None);
        }
        let end = cursor.position;
        if cursor.eat_word(step, if is_hex { "p" } else { "e" })? {
            cursor.eat_sign(step)?;
            if cursor.eat_all(step, DIGIT)? > 0 {
                return Ok(Some(cursor.position));
            }
            if reader == Reader::Conversion {
                cursor.position = end;
            }
        }
        Ok(Some(end))
    }

    pub fn value(&self, step: &mut Step, bits: Bits) -> Converted {
        let parsed = self.0.as_deref().and_then(|text| Some((text, parse(text, bits)?)));
        let Some(((text, number), pattern)) = parsed.and_then(|it| Some((it, float::encode(it.1, bits)?))) else {
            return Converted::Unknown(bits);
        };
        let mantissa = text.split(if text.contains('x') { 'p' } else { 'e' }).next().unwrap_or(text);
        let is_nonzero = mantissa.contains(|digit: char| digit.is_ascii_hexdigit() && digit != '0');
        let least = if bits == 32 { f32::MIN_POSITIVE.into() } else { f64::MIN_POSITIVE };
        let is_out_of_range = !text.contains('n') && (number.is_infinite() || is_nonzero && number.abs() < least);
        let value = step.constant(pattern, bits);
        if is_out_of_range { Converted::OutOfRange(value) } else { Converted::Fits(value) }
    }
}

/// `None` for a hexadecimal number that would have to be rounded.
fn parse(text: &str, bits: Bits) -> Option<f64> {
    let Some((sign, hexadecimal)) = text.split_once("0x") else {
        return if bits == 32 { text.parse::<f32>().ok().map(f64::from) } else { text.parse().ok() };
    };
    let (mantissa, exponent) = hexadecimal.split_once('p').unwrap_or((hexadecimal, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = u64::from_str_radix(&[whole, fraction].concat(), 16).ok().filter(|&digits| digits < 1 << 53)?;
    let exponent = i32::from(exponent.parse::<i16>().ok()?) - 4 * i32::try_from(fraction.len()).ok()?;
    let number = digits as f64 * 2f64.powi(exponent) * if sign == "-" { -1.0 } else { 1.0 };
    let is_exact = if bits == 32 { (number as f32).is_normal() && f64::from(number as f32) == number } else { true };
    (digits == 0 && exponent.abs() < 1000 || number.is_normal() && exponent > -1022 && is_exact).then_some(number)
}

/// The values of a decimal number of at most `width` characters.
pub fn values_of_width(width: u64, bits: Bits) -> Ranges {
    match 10i128.checked_pow(width.min(99) as u32).filter(|&limit| limit < word::sign_bit(bits) as i128) {
        Some(limit) => Ranges::from_signed(bits, 1 - limit / 10, limit - 1),
        None => Ranges::full(bits),
    }
}
