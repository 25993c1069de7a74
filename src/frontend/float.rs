//! Floating-point constants as bit patterns: literals, and the conversions and arithmetic that can be folded.

use super::token::{Symbols, Token};
use super::{Fallible, invalid, unsupported};
use crate::ir::{Bits, FloatOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Format {
    Single,
    Double,
    /// The x87's, which is `long double`.
    Extended,
}

/// `±mantissa × 2^exponent`.
#[derive(Clone, Copy)]
struct Finite {
    negative: bool,
    mantissa: u128,
    exponent: i32,
}

impl Format {
    pub fn bits(self) -> Bits {
        match self {
            Self::Single => 32,
            Self::Double => 64,
            Self::Extended => 128,
        }
    }

    /// The significant bits, the bits of them that are stored, and the bits of the exponent.
    fn fields(self) -> (i32, i32, i32) {
        match self {
            Self::Single => (24, 23, 8),
            Self::Double => (53, 52, 11),
            Self::Extended => (64, 64, 15),
        }
    }

    pub fn sign_bit(self) -> u128 {
        let (_, stored, exponent_bits) = self.fields();
        1 << (stored + exponent_bits)
    }

    pub fn infinity(self) -> u128 {
        let (precision, stored, _) = self.fields();
        (self.sign_bit() - (1 << stored)) | (1 << (precision - 1))
    }

    pub fn not_a_number(self) -> u128 {
        self.infinity() | 1 << (self.fields().0 - 2)
    }

    /// Rounds to the nearest, and to even in a tie.
    fn encode(self, Finite { negative, mantissa, exponent }: Finite) -> u128 {
        let (precision, stored, exponent_bits) = self.fields();
        let sign = if negative { self.sign_bit() } else { 0 };
        let least = 3 - (1 << (exponent_bits - 1)) - precision;
        let mut unit = (exponent + 128 - mantissa.leading_zeros() as i32 - precision).max(least);
        let mut kept = match unit - exponent {
            _ if mantissa == 0 => return sign,
            dropped @ ..=0 => mantissa << -dropped,
            dropped @ 1..128 => {
                let (kept, rest, half) = (mantissa >> dropped, mantissa & ((1 << dropped) - 1), 1 << (dropped - 1));
                kept + u128::from(rest > half || rest == half && kept & 1 == 1)
            }
            _ => 0,
        };
        if kept >> precision != 0 {
            (kept, unit) = (kept >> 1, unit + 1);
        }
        let biased = if kept >> (precision - 1) == 0 { 0 } else { unit - least + 1 };
        if biased >= (1 << exponent_bits) - 1 {
            return sign | self.infinity();
        }
        sign | (biased as u128) << stored | kept & ((1 << stored) - 1)
    }

    fn decode(self, pattern: u128) -> Option<Finite> {
        let (precision, stored, exponent_bits) = self.fields();
        let biased = (pattern >> stored) as i32 & ((1 << exponent_bits) - 1);
        (biased != (1 << exponent_bits) - 1).then(|| Finite {
            negative: pattern & self.sign_bit() != 0,
            mantissa: pattern & ((1 << stored) - 1) | u128::from(biased != 0) << (precision - 1),
            exponent: biased.max(1) + 2 - (1 << (exponent_bits - 1)) - precision,
        })
    }

    pub fn round_integer(self, negative: bool, magnitude: u128) -> u128 {
        self.encode(Finite { negative, mantissa: magnitude, exponent: 0 })
    }

    /// Rounds towards zero.
    pub fn truncate(self, pattern: u128) -> Option<i128> {
        let Finite { negative, mantissa, exponent } = self.decode(pattern)?;
        let magnitude = match exponent {
            ..=0 => mantissa.checked_shr(exponent.unsigned_abs()).unwrap_or(0),
            1..63 => mantissa << exponent,
            _ => return None,
        } as i128;
        Some(if negative { -magnitude } else { magnitude })
    }

    pub fn convert(self, pattern: u128, to: Self) -> u128 {
        let sign = if pattern & self.sign_bit() == 0 { 0 } else { to.sign_bit() };
        match self.decode(pattern) {
            Some(finite) => to.encode(finite),
            None if pattern & !self.sign_bit() == self.infinity() => sign | to.infinity(),
            None => sign | to.not_a_number(),
        }
    }

    /// Arithmetic and comparison. Single precision loses nothing by a detour through double.
    pub fn fold(self, op: FloatOp, left: u128, right: u128) -> Option<u128> {
        if op == FloatOp::Negate {
            return Some(left ^ self.sign_bit());
        } else if self == Self::Extended {
            return None;
        }
        let [left, right] = [left, right].map(|pattern| f64::from_bits(self.convert(pattern, Self::Double) as u64));
        let result = match op {
            FloatOp::Add => left + right,
            FloatOp::Sub => left - right,
            FloatOp::Mul => left * right,
            FloatOp::Div => left / right,
            FloatOp::Equal => return Some((left == right).into()),
            FloatOp::NotEqual => return Some((left != right).into()),
            FloatOp::Less => return Some((left < right).into()),
            FloatOp::LessOrEqual => return Some((left <= right).into()),
            _ => return None,
        };
        Some(Self::Double.convert(result.to_bits().into(), self))
    }
}

/// The format, the pattern, and whether GNU's suffix makes it imaginary.
pub fn literal(token: Token, symbols: &Symbols) -> Fallible<(Format, u128, bool)> {
    let mut text = symbols.text(token.symbol).to_ascii_lowercase();
    let mark = text.rfind(['i', 'j']).filter(|&at| matches!(&text[at + 1..], "" | "f" | "l"));
    let is_imaginary = mark.map(|at| text.remove(at)).is_some();
    if text.contains(['i', 'j', 'q', 'w']) || text.ends_with("f128") {
        return unsupported(token.location, format!("the constant `{text}`"));
    }
    let suffixes = [("f", Format::Single), ("l", Format::Extended), ("f32", Format::Single), ("f64", Format::Double)];
    let suffixed = suffixes.into_iter().find_map(|(suffix, format)| Some((text.strip_suffix(suffix)?, format)));
    let (number, format) = suffixed.unwrap_or((&text, Format::Double));
    let pattern = match (number.strip_prefix("0x"), format) {
        (Some(digits), _) => hexadecimal(digits).map(|finite| format.encode(finite)),
        (None, Format::Single) => number.parse().ok().map(|value: f32| value.to_bits().into()),
        (None, Format::Extended) if number.parse::<f64>().is_ok() => match short_decimal(number) {
            Some(finite) => Some(format.encode(finite)),
            None => return unsupported(token.location, format!("the `long double` constant `{text}`")),
        },
        (None, _) => number.parse().ok().map(|value: f64| value.to_bits().into()),
    };
    pattern.map_or_else(
        || invalid(token.location, format!("`{text}` is not a number")),
        |bits| Ok((format, bits, is_imaginary)),
    )
}

fn hexadecimal(number: &str) -> Option<Finite> {
    let (digits, exponent) = number.split_once('p')?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mut exponent = i64::from(exponent.parse::<i32>().ok()?) - 4 * fraction.len() as i64;
    let mut mantissa = 0u128;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u128::from(digit.to_digit(16)?);
        if mantissa >> 120 == 0 {
            mantissa = mantissa << 4 | digit;
        } else {
            (mantissa, exponent) = (mantissa | u128::from(digit != 0), exponent + 4);
        }
    }
    Some(Finite { negative: false, mantissa, exponent: exponent.clamp(-99_999, 99_999) as i32 })
}

/// A decimal number whose digits and power of ten fit 128 bits, with enough precision to be rounded once.
fn short_decimal(number: &str) -> Option<Finite> {
    let (digits, exponent) = number.split_once('e').unwrap_or((number, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let digits: u128 = format!("{whole}{fraction}").parse().ok()?;
    let tens = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64;
    let scale = 10u128.checked_pow(u32::try_from(tens.unsigned_abs()).ok()?)?;
    if tens >= 0 || digits == 0 {
        return Some(Finite { negative: false, mantissa: digits.checked_mul(scale)?, exponent: 0 });
    }
    let (mut mantissa, mut rest, mut exponent) = (digits / scale, digits % scale, 0);
    while mantissa >> 100 == 0 {
        (mantissa, rest, exponent) = (mantissa * 2 + rest * 2 / scale, rest * 2 % scale, exponent - 1);
    }
    Some(Finite { negative: false, mantissa: mantissa | u128::from(rest != 0), exponent })
}

#[cfg(test)]
mod tests {
    use super::{Format, hexadecimal, short_decimal};

    #[test]
    fn conversions_agree_with_the_hardware() {
        for value in [0.0, -0.0, 0.1, -1.5, 1e-40, 1e-46, 5e-324, 3.5e38, 16_777_217.0, f64::MAX, f64::INFINITY] {
            let pattern = u128::from(f64::to_bits(value));
            assert_eq!(
                Format::Double.convert(pattern, Format::Single),
                u128::from((value as f32).to_bits()),
                "{value}"
            );
            let extended = Format::Double.convert(pattern, Format::Extended);
            assert_eq!(Format::Extended.convert(extended, Format::Double), pattern, "{value}");
        }
        assert_eq!(Format::Double.truncate((-2.9f64).to_bits().into()), Some(-2));
    }

    #[test]
    fn literals_are_rounded_once() {
        assert_eq!(Format::Extended.encode(short_decimal("0.1").unwrap()), 0x3FFB_CCCC_CCCC_CCCC_CCCD);
        assert_eq!(Format::Double.encode(hexadecimal("1.8p1").unwrap()), u128::from(3f64.to_bits()));
    }
}
