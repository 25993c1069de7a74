//! The text that a `printf` format makes, in parts whose lengths may be unknown.

use super::format::{Conversion, Piece, Supply};
use super::text::NO_LIMIT;
use super::world::{IMPOSSIBLE, nonzero_byte};
use super::{INT_BITS, errno, reals};
use crate::ir::{BinaryOp, Bits, Relation};
use crate::outcome::Assumption;
use crate::semantics::Value;
use crate::semantics::event::{Attempt, Event};
use crate::semantics::step::Step;
use crate::solver::{Ranges, word};

const FITS_AN_INT: Assumption = Assumption("no formatted text has more than INT_MAX characters");

/// No more characters than this are made one by one.
const MAX_CHARACTERS: u64 = 1 << 22;

pub enum Part {
    Characters(Vec<Value>),
    Repeated {
        character: u8,
        length: Value,
    },
    String {
        start: Value,
        length: Value,
    },
    /// Characters that are not zero.
    Unknown {
        length: Value,
    },
}

impl Part {
    fn ascii(text: &str) -> Self {
        Self::Characters(text.bytes().map(|byte| Value::Int(byte.into())).collect())
    }

    fn length(&self) -> Value {
        match *self {
            Self::Characters(ref characters) => Value::Int(characters.len() as u64),
            Self::Repeated { length, .. } | Self::String { length, .. } | Self::Unknown { length } => length,
        }
    }
}

/// Where `%n` stores how much has been written.
pub struct Counter {
    pointer: Value,
    bits: Bits,
    count: Value,
}

pub struct Text {
    parts: Vec<Part>,
    pub length: Value,
    counters: Vec<Counter>,
    /// How many more unknown numbers are split by their count of digits.
    splits_left: usize,
}

impl Text {
    pub fn render(step: &mut Step, pieces: &[Piece], supply: &mut Supply, splits: usize) -> Attempt<Self> {
        let mut text = Self { parts: Vec::new(), length: Value::Int(0), counters: Vec::new(), splits_left: splits };
        for (index, piece) in (0..).zip(pieces) {
            let parts = match piece {
                Piece::Literal(character) => vec![Part::Characters(vec![*character])],
                Piece::Conversion(conversion) => text.convert(step, supply, conversion, index)?,
            };
            for part in parts {
                text.length = sum(step, text.length, part.length())?;
                text.parts.push(part);
            }
        }
        Ok(text)
    }

    pub fn has_known_parts(&self, step: &Step) -> bool {
        self.parts.iter().all(|part| step.known(part.length(), step.pointer_bits()).is_some())
    }

    /// What its characters may be.
    pub fn alphabet(&self, step: &Step) -> Ranges {
        let may_be_zero =
            |part: &Part| matches!(part, Part::Characters(all) if all.iter().any(|&it| step.range(it, 8).contains(0)));
        if self.parts.iter().any(may_be_zero) { Ranges::full(8) } else { nonzero_byte() }
    }

    /// Its first `most` characters. Forks until their count is known.
    pub fn characters(&self, step: &mut Step, most: u64) -> Attempt<Vec<Value>> {
        let mut characters = Vec::new();
        for part in &self.parts {
            let room = most - characters.len() as u64;
            let count =
                if step.is_shorter(part.length(), Value::Int(room))? { step.concretise(part.length())? } else { room };
            if characters.len() as u64 + count > MAX_CHARACTERS {
                return Err(Event::unsupported("formatting a text of many megabytes"));
            }
            for index in 0..count {
                characters.push(match *part {
                    Part::Characters(ref all) => all[index as usize],
                    Part::Repeated { character, .. } => Value::Int(character.into()),
                    Part::String { start, .. } => step.character(start, index)?,
                    Part::Unknown { .. } => step.unknown_in(nonzero_byte()),
                });
            }
        }
        Ok(characters)
    }

    /// May be done again after an interruption.
    pub fn store_counts(&self, step: &mut Step) -> Attempt {
        self.counters.iter().try_for_each(|&Counter { pointer, bits, count }| {
            let count = step.resize(count, step.pointer_bits(), bits, false);
            step.store(pointer, bits / 8, count)
        })
    }

    /// `index` tells the conversion from the others of its format.
    fn convert(&mut self, step: &mut Step, supply: &mut Supply, it: &Conversion, index: u32) -> Attempt<Vec<Part>> {
        let (width, precision) = (supply.count(step, it.width)?, precision(step, supply, it)?);
        let mut pads_with_zeros = false;
        let (prefix, body) = match it.letter {
            b'%' => return Ok(vec![Part::ascii("%")]),
            b'n' => {
                let (pointer, bits) = (supply.pointer(step, it.position)?, it.integer_bits(step.pointer_bits()));
                self.counters.push(Counter { pointer, bits, count: self.length });
                return Ok(Vec::new());
            }
            b's' => (String::new(), vec![string(step, supply, it, precision)?]),
            b'c' => (String::new(), vec![character(step, supply, it)?]),
            b'm' => (String::new(), vec![message(step, precision, index)?]),
            b'p' => (String::new(), vec![address(step, supply, it, index)?]),
            _ if it.is_real() => {
                let (is_finite, field) = real(step, supply, it, precision, index)?;
                pads_with_zeros = it.has(b'0') && is_finite;
                field
            }
            _ => {
                pads_with_zeros = it.has(b'0') && precision.is_none();
                self.integer(step, supply, it, precision, index)?
            }
        };
        let (prefix, mut is_left) = (Part::ascii(&prefix), it.has(b'-'));
        let Some(mut width) = width else { return Ok([prefix].into_iter().chain(body).collect()) };
        if step.holds(Relation::SignedLess, width, Value::Int(0), INT_BITS)? {
            (width, is_left) = (step.calculate(BinaryOp::Sub, Value::Int(0), width, INT_BITS), true);
        }
        let width = step.resize(width, INT_BITS, step.pointer_bits(), false);
        let filled = body.iter().try_fold(prefix.length(), |length, part| sum(step, length, part.length()))?;
        let length = shortfall(step, filled, width)?;
        let padding = |character| Part::Repeated { character, length };
        Ok(match (is_left, pads_with_zeros) {
            (true, _) => [prefix].into_iter().chain(body).chain([padding(b' ')]).collect(),
            (false, true) => [prefix, padding(b'0')].into_iter().chain(body).collect(),
            (false, false) => [padding(b' '), prefix].into_iter().chain(body).collect(),
        })
    }

    fn integer(
        &mut self,
        step: &mut Step,
        supply: &mut Supply,
        it: &Conversion,
        precision: Option<Value>,
        index: u32,
    ) -> Attempt<(String, Vec<Part>)> {
        let (bits, is_signed) = (it.integer_bits(step.pointer_bits()), matches!(it.letter, b'd' | b'i'));
        let base = match it.letter.to_ascii_lowercase() {
            b'b' => 2,
            b'o' => 8,
            b'x' => 16,
            _ => 10,
        };
        let number = supply.number(step, it.position, bits.max(INT_BITS))?;
        let number =
            if number.is_number() { step.resize(number, bits.max(INT_BITS), bits, false) } else { Value::Uninit };
        if step.known(number, bits).is_none() {
            if self.splits_left == 0 || !number.is_number() {
                let (least, most) = length_bounds(&step.range(number, bits), it, base, is_signed);
                let (least, most) = precision.map_or((least, most), |it| (0, most + step.longest(it)));
                return Ok((String::new(), vec![Part::Unknown { length: step.some_size(index, least, most) }]));
            }
            self.splits_left -= 1;
        }
        let is_negative = is_signed && step.holds(Relation::SignedLess, number, Value::Int(0), bits)?;
        let magnitude = if is_negative { step.calculate(BinaryOp::Sub, Value::Int(0), number, bits) } else { number };
        let digits = digits(step, magnitude, bits, base, it.letter.is_ascii_uppercase())?;
        let count = Value::Int(digits.len() as u64);
        let mut zeros = shortfall(step, count, precision.unwrap_or(Value::Int(1)))?;
        if it.has(b'#') && base == 8 && step.is_zero(zeros, step.pointer_bits())? {
            zeros = Value::Int(1);
        }
        let prefix = match base {
            2 | 16 if it.has(b'#') && !digits.is_empty() => format!("0{}", it.letter as char),
            _ if is_signed => sign(it, is_negative).to_owned(),
            _ => String::new(),
        };
        Ok((prefix, vec![Part::Repeated { character: b'0', length: zeros }, Part::Characters(digits)]))
    }
}

/// Checks the arguments of a format whose text and length nobody gets to see.
pub fn check_arguments(step: &mut Step, pieces: &[Piece], supply: &mut Supply) -> Attempt {
    for piece in pieces {
        let Piece::Conversion(it) = piece else { continue };
        supply.count(step, it.width)?;
        let (precision, bits) = (supply.count(step, it.precision)?, step.pointer_bits());
        match it.letter {
            b'%' | b'm' => {}
            b's' => {
                // A negative precision is as good as none.
                let limit = precision.map_or(NO_LIMIT, |precision| step.resize(precision, INT_BITS, bits, true));
                let start = supply.pointer(step, it.position)?;
                if is_forgiven(step, supply, start) {
                    Ok(())
                } else if it.is_wide() {
                    wide_length(step, start, limit).map(drop)
                } else {
                    step.require_string(start, limit)
                }?;
            }
            b'p' => _ = supply.skip(step, it.position, bits)?,
            b'c' => _ = supply.skip(step, it.position, INT_BITS)?,
            _ if it.is_real() => _ = supply.skip(step, it.position, if it.is_long_double() { 128 } else { 64 })?,
            _ => _ = supply.skip(step, it.position, it.integer_bits(bits))?,
        }
    }
    Ok(())
}

/// The sum of two lengths, of which the first fits an `int`.
fn sum(step: &mut Step, first: Value, second: Value) -> Attempt<Value> {
    const MOST: Value = Value::Int(i32::MAX as u64);
    let total = step.plus(first, second)?;
    if step.is_shorter(MOST, second)? || step.is_shorter(MOST, total)? {
        step.assume(FITS_AN_INT);
        return Err(IMPOSSIBLE);
    }
    Ok(total)
}

/// By how much a length is less than it should be.
fn shortfall(step: &mut Step, length: Value, wanted: Value) -> Attempt<Value> {
    Ok(if step.is_shorter(length, wanted)? { step.minus(wanted, length) } else { Value::Int(0) })
}

/// As a size.
fn precision(step: &mut Step, supply: &mut Supply, it: &Conversion) -> Attempt<Option<Value>> {
    let Some(precision) = supply.count(step, it.precision)? else { return Ok(None) };
    let is_negative = step.holds(Relation::SignedLess, precision, Value::Int(0), INT_BITS)?;
    Ok((!is_negative).then(|| step.resize(precision, INT_BITS, step.pointer_bits(), false)))
}

fn sign(it: &Conversion, is_negative: bool) -> &'static str {
    [(is_negative, "-"), (it.has(b'+'), "+"), (it.has(b' '), " ")].iter().find(|sign| sign.0).map_or("", |sign| sign.1)
}

fn wide_length(step: &mut Step, start: Value, limit: Value) -> Attempt<u64> {
    let mut length = 0;
    while !step.has_reached(length, limit)? && !step.wide_unit(start, length).and_then(|unit| step.is_zero(unit, 32))? {
        length += 1;
    }
    Ok(length)
}

/// C does not define a null string, so there is no proof. But glibc prints a word for it, and so does replay.
fn is_forgiven(step: &Step, supply: &Supply, string: Value) -> bool {
    step.is_concrete() && string == Value::NULL && !supply.is_simplified
}

fn string(step: &mut Step, supply: &mut Supply, it: &Conversion, precision: Option<Value>) -> Attempt<Part> {
    let (start, limit) = (supply.pointer(step, it.position)?, precision.unwrap_or(NO_LIMIT));
    if is_forgiven(step, supply, start) {
        return Ok(Part::ascii(if step.longest(limit) >= 6 { "(null)" } else { "" }));
    }
    if it.is_wide() {
        let characters = (0..wide_length(step, start, limit)?).map(|index| step.ascii_unit(start, index));
        return characters.collect::<Attempt<_>>().map(Part::Characters);
    }
    Ok(Part::String { start, length: step.string_length(start, limit)? })
}

fn character(step: &mut Step, supply: &mut Supply, it: &Conversion) -> Attempt<Part> {
    let character = supply.number(step, it.position, INT_BITS).map(|it| step.number(it, INT_BITS))?;
    if it.is_wide() && !step.holds(Relation::UnsignedLess, character, Value::Int(128), INT_BITS)? {
        return Err(Event::unsupported("converting a wide character that is not ASCII"));
    }
    Ok(Part::Characters(vec![step.resize(character, INT_BITS, 8, false)]))
}

/// `%m`.
fn message(step: &mut Step, precision: Option<Value>, index: u32) -> Attempt<Part> {
    let least = u64::from(precision.is_none());
    let most = precision.map_or(u64::MAX, |it| step.longest(it)).min(errno::LONGEST_MESSAGE);
    Ok(Part::Unknown { length: step.some_size(index, least, most) })
}

/// Replay takes the length that the addresses of Linux mostly have.
fn address(step: &mut Step, supply: &mut Supply, it: &Conversion, index: u32) -> Attempt<Part> {
    let bits = step.pointer_bits();
    let most = 2 + u64::from(bits / 4) + u64::from(!sign(it, false).is_empty());
    Ok(match supply.number(step, it.position, bits)? {
        _ if it.precision.is_some() => return Err(Event::unsupported("a precision for `%p`")),
        Value::Int(0) => Part::ascii("(nil)"),
        Value::Int(address) => Part::ascii(&format!("{}{address:#x}", sign(it, false))),
        _ if step.is_concrete() => Part::Unknown { length: Value::Int(most.min(14)) },
        _ => Part::Unknown { length: step.some_size(index, 3, most) },
    })
}

/// Also says whether the number may be padded with zeros.
fn real(
    step: &mut Step,
    supply: &mut Supply,
    it: &Conversion,
    precision: Option<Value>,
    index: u32,
) -> Attempt<(bool, (String, Vec<Part>))> {
    let number = if it.is_long_double() {
        supply.skip(step, it.position, 128).map(|_| None)?
    } else {
        supply.number(step, it.position, 64).map(|it| step.known(it, 64).map(f64::from_bits))?
    };
    let known_precision = precision.map_or(Some(None), |it| step.known(it, step.pointer_bits()).map(Some));
    if let Some((number, precision)) = number.zip(known_precision)
        && let Some((prefix, digits)) = reals::digits(number.abs(), it.letter, precision, it.has(b'#'))
    {
        let prefix = format!("{}{prefix}", sign(it, number.is_sign_negative()));
        return Ok((number.is_finite(), (prefix, vec![Part::ascii(&digits)])));
    }
    let most = reals::longest(it.letter, precision.map(|it| step.longest(it)), it.is_long_double());
    Ok((false, (String::new(), vec![Part::Unknown { length: step.some_size(index, 1, most) }])))
}

/// Of the text of one of these numbers, with no width and no precision.
fn length_bounds(values: &Ranges, it: &Conversion, base: u128, is_signed: bool) -> (u64, u64) {
    let count = |magnitude: u128| u64::from(magnitude.max(1).ilog(base)) + 1;
    if is_signed {
        let length = |number: i128| count(number.unsigned_abs()) + sign(it, number < 0).len() as u64;
        let (least, most) = values.signed_bounds().unwrap_or((0, 0));
        let shortest = if least < 0 && most >= 0 { length(0) } else { length(least).min(length(most)) };
        return (shortest, length(least).max(length(most)));
    }
    let (least, most) = values.unsigned_bounds().unwrap_or((0, 0));
    (count(least), count(most) + if it.has(b'#') { 2 } else { 0 })
}

/// Zero has none. Forks on how many an unknown number has.
fn digits(step: &mut Step, number: Value, bits: Bits, base: u128, is_upper: bool) -> Attempt<Vec<Value>> {
    let gap = Value::Int((if is_upper { b'A' } else { b'a' } - b'0' - 10).into());
    let (mut digits, mut place) = (Vec::new(), 1u128);
    while place <= word::mask(bits)
        && step.holds(Relation::UnsignedLessOrEqual, Value::Int(place as u64), number, bits)?
    {
        let quotient = step.calculate(BinaryOp::UnsignedDiv, number, Value::Int(place as u64), bits);
        let digit = step.calculate(BinaryOp::UnsignedRem, quotient, Value::Int(base as u64), bits);
        let digit = step.resize(digit, bits, 8, false);
        let mut character = step.calculate(BinaryOp::Add, digit, Value::Int(b'0'.into()), 8);
        if base > 10 {
            let is_letter = step.calculate(BinaryOp::UnsignedDiv, digit, Value::Int(10), 8);
            let gap = step.calculate(BinaryOp::Mul, is_letter, gap, 8);
            character = step.calculate(BinaryOp::Add, character, gap, 8);
        }
        digits.insert(0, character);
        place *= base;
    }
    Ok(digits)
}
