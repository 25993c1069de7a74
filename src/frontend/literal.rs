//! The values of integer, character and string literals.

use super::token::{Symbols, Token};
use super::{Fallible, invalid, unsupported};

pub struct Integer {
    pub value: u64,
    pub is_decimal: bool,
    pub is_unsigned: bool,
    /// How many `l`s the suffix has.
    pub longs: usize,
}

pub fn is_floating(number: &str) -> bool {
    let is_hexadecimal = number.starts_with("0x") || number.starts_with("0X");
    number.contains(if is_hexadecimal { ['.', 'p', 'P'] } else { ['.', 'e', 'E'] })
}

pub fn integer(token: Token, symbols: &Symbols) -> Fallible<Integer> {
    let text = symbols.text(token.symbol);
    let (radix, rest) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &text[2..]),
        [b'0', b'b' | b'B', ..] => (2, &text[2..]),
        [b'0', ..] => (8, text),
        _ => (10, text),
    };
    let (digits, suffix) = rest.split_at(rest.find(|digit: char| !digit.is_digit(radix)).unwrap_or(rest.len()));
    let size = suffix.strip_prefix(['u', 'U']).or_else(|| suffix.strip_suffix(['u', 'U']));
    let longs = match size.unwrap_or(suffix) {
        "i" | "j" | "I" | "J" => return unsupported(token.location, "a complex integer"),
        longs @ ("" | "l" | "L" | "ll" | "LL") if !digits.is_empty() => longs.len(),
        _ => return invalid(token.location, format!("`{text}` is not an integer")),
    };
    // GCC keeps the low bits of a constant that is too large.
    let digits = digits.chars().filter_map(|digit| digit.to_digit(radix));
    let value = digits.fold(0u64, |value, digit| value.wrapping_mul(radix.into()).wrapping_add(digit.into()));
    Ok(Integer { value, is_decimal: radix == 10, is_unsigned: size.is_some(), longs })
}

/// What a literal's prefix says about its elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    Narrow,
    Utf16,
    Utf32,
    Wide,
}

impl Encoding {
    fn of(literal: &str) -> Self {
        match literal.as_bytes() {
            [b'L', ..] => Self::Wide,
            [b'U', ..] => Self::Utf32,
            [b'u', b'"' | b'\'', ..] => Self::Utf16,
            _ => Self::Narrow,
        }
    }

    fn push(self, character: char, units: &mut Vec<u32>) {
        match self {
            Self::Narrow => units.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
            Self::Utf16 => units.extend(character.encode_utf16(&mut [0; 2]).iter().map(|&unit| u32::from(unit))),
            Self::Utf32 | Self::Wide => units.push(character.into()),
        }
    }

    fn mask(self) -> u32 {
        match self {
            Self::Narrow => 0xFF,
            Self::Utf16 => 0xFFFF,
            Self::Utf32 | Self::Wide => u32::MAX,
        }
    }
}

/// The elements of a string, without the final zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Text {
    pub encoding: Encoding,
    pub units: Vec<u32>,
}

impl Text {
    pub fn narrow(text: &str) -> Self {
        Self { encoding: Encoding::Narrow, units: text.bytes().map(u32::from).collect() }
    }
}

/// Decodes and joins adjacent literals.
pub fn text(tokens: &[Token], symbols: &Symbols) -> Fallible<Text> {
    let mut encodings = tokens.iter().map(|token| Encoding::of(symbols.text(token.symbol)));
    let encoding = encodings.find(|&encoding| encoding != Encoding::Narrow).unwrap_or(Encoding::Narrow);
    let mut units = Vec::new();
    for token in tokens {
        if unescape(unquoted(symbols.text(token.symbol)), encoding, &mut units).is_none() {
            return invalid(token.location, "this literal has a malformed escape sequence");
        }
    }
    Ok(Text { encoding, units })
}

/// What stands between a literal's quotes.
pub fn unquoted(literal: &str) -> &str {
    let quoted = literal.trim_start_matches(['L', 'u', 'U', '8']);
    &quoted[1..quoted.len() - 1]
}

pub fn character(token: Token, symbols: &Symbols) -> Fallible<(Encoding, i64)> {
    let Text { encoding, units } = text(&[token], symbols)?;
    let value = match (encoding, units.as_slice()) {
        (_, []) => return invalid(token.location, "this character constant is empty"),
        (Encoding::Narrow, &[only]) => i64::from(only as i8),
        (Encoding::Narrow, several) => i64::from(several.iter().fold(0, |value, unit| value << 8 | unit) as i32),
        (Encoding::Wide, &[.., last]) => i64::from(last as i32),
        (_, &[.., last]) => i64::from(last),
    };
    Ok((encoding, value))
}

fn unescape(mut rest: &str, encoding: Encoding, units: &mut Vec<u32>) -> Option<()> {
    while let Some(first) = take_character(&mut rest) {
        if first != '\\' {
            encoding.push(first, units);
        } else if let Some(value) = take_number(&mut rest, 8, 3) {
            units.push(value & encoding.mask());
        } else {
            match take_character(&mut rest)? {
                'x' => units.push(take_number(&mut rest, 16, usize::MAX)? & encoding.mask()),
                'u' => encoding.push(char::from_u32(take_number(&mut rest, 16, 4)?)?, units),
                'U' => encoding.push(char::from_u32(take_number(&mut rest, 16, 8)?)?, units),
                'a' => units.push(7),
                'b' => units.push(8),
                't' => units.push(9),
                'n' => units.push(10),
                'v' => units.push(11),
                'f' => units.push(12),
                'r' => units.push(13),
                'e' | 'E' => units.push(27),
                other => encoding.push(other, units),
            }
        }
    }
    Some(())
}

fn take_character(rest: &mut &str) -> Option<char> {
    let first = rest.chars().next()?;
    *rest = &rest[first.len_utf8()..];
    Some(first)
}

fn take_number(rest: &mut &str, radix: u32, most_digits: usize) -> Option<u32> {
    let digits = rest.chars().take(most_digits).map_while(|digit| digit.to_digit(radix));
    let (count, value) = digits.fold((0, 0u32), |(count, value), digit| (count + 1, value.wrapping_mul(radix) | digit));
    *rest = &rest[count..];
    (count > 0).then_some(value)
}
