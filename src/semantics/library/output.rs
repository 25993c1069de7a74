//! `printf` and its family. What goes to a stream is only checked; what goes to a buffer is worked out.

use super::format::{self, Conversion, Count, Piece};
use super::text::NO_LIMIT;
use super::{Call, INT_BITS, Model, VOID};
use crate::ir::{BinaryOp, Bits, Relation, VARARG_SLOT_BYTES};
use crate::semantics::Value;
use crate::semantics::event::{Attempt, Event};
use crate::semantics::step::Step;
use crate::solver::{Ranges, word};

/// A wider field is not written out.
const MAX_FIELD_WIDTH: u64 = 1 << 16;

pub fn find(name: &str) -> Option<Model> {
    Some(match name {
        "printf" | "vprintf" => |step, call| print(step, call, 0),
        "fprintf" | "vfprintf" | "dprintf" => |step, call| print(step, call, 1),
        "sprintf" | "vsprintf" => |step, call| print_to_buffer(step, call, 1, NO_LIMIT),
        "snprintf" | "vsnprintf" => {
            |step, call| step.words(call).and_then(|[_, size]| print_to_buffer(step, call, 2, size))
        }
        "puts" | "fputs" => puts,
        "perror" => perror,
        "putchar" | "putc" | "fputc" | "_IO_putc" => putchar,
        "fwrite" => fwrite,
        "fflush" | "setvbuf" | "setbuf" => |_, _| Ok(Value::Int(0)),
        _ => return None,
    })
}

fn some_count(step: &mut Step) -> Value {
    step.unknown_in(Ranges::from_signed(INT_BITS, 0, i128::MAX))
}

fn puts(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [string] = step.words(call)?;
    step.require_string(string, NO_LIMIT).map(|()| some_count(step))
}

fn perror(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [string] = step.words(call)?;
    if step.is_zero(string, step.pointer_bits())? { Ok(VOID) } else { puts(step, call) }
}

fn putchar(step: &mut Step, call: &Call) -> Attempt<Value> {
    let character = step.number_argument(call, 0, 8)?;
    Ok(step.resize(character, 8, INT_BITS, false))
}

fn fwrite(step: &mut Step, call: &Call) -> Attempt<Value> {
    let ([data, each, count], bits) = (step.words(call)?, step.pointer_bits());
    let size = step.calculate(BinaryOp::Mul, each, count, bits);
    if step.is_zero(size, bits)? { Ok(Value::Int(0)) } else { step.check(data, size, false).map(|_| count) }
}

/// The arguments that follow a format.
struct Supply<'c> {
    call: &'c Call,
    taken: usize,
    first: usize,
    /// For a function that takes a `va_list`, where that points.
    slots: Option<Value>,
}

impl<'c> Supply<'c> {
    /// Reads the format at `index`, too.
    fn after_format(step: &mut Step, call: &'c Call, index: usize) -> Attempt<(Vec<Piece>, Self)> {
        let (bits, first) = (step.pointer_bits(), index + 1);
        let format = step.argument(call, index, bits)?;
        let pieces = format::parse(&step.known_string(format)?, bits)?;
        let mut slots = None;
        if step.name_of(call).trim_start_matches("__builtin_").starts_with('v') {
            let list = step.argument(call, first, bits)?;
            // A `va_list` is an array in LP64, and so is passed by its address.
            slots = Some(if bits == 64 { step.load(list, bits / 8, false)? } else { list });
        }
        Ok((pieces, Self { call, taken: 0, first, slots }))
    }

    fn next(&mut self, step: &mut Step, bits: Bits) -> Attempt<Value> {
        let index = self.taken;
        self.taken += 1;
        match self.slots {
            Some(slots) => {
                let slot = step.displace(slots, index as i64 * VARARG_SLOT_BYTES as i64);
                step.load(slot, bits / 8, false)
            }
            None => step.argument(self.call, self.first + index, bits),
        }
    }

    /// Passes over a value that is only printed. Converting an address would lose track of it.
    fn skip(&mut self) {
        self.taken += 1;
    }

    /// A width or a precision.
    fn count(&mut self, step: &mut Step, count: Option<Count>) -> Attempt<Option<Value>> {
        count
            .map(
                |count| if let Count::Given(given) = count { Ok(Value::Int(given)) } else { self.next(step, INT_BITS) },
            )
            .transpose()
    }

    /// The precision as a limit on a string. A negative one is then as good as none.
    fn limit(&mut self, step: &mut Step, conversion: &Conversion) -> Attempt<Value> {
        let precision = self.count(step, conversion.precision)?;
        Ok(precision.map_or(NO_LIMIT, |precision| step.resize(precision, INT_BITS, step.pointer_bits(), true)))
    }
}

fn print(step: &mut Step, call: &Call, format_index: usize) -> Attempt<Value> {
    let (pieces, mut supply) = Supply::after_format(step, call, format_index)?;
    let mut counters = Vec::new();
    for piece in pieces {
        let Piece::Conversion(conversion) = piece else { continue };
        supply.count(step, conversion.width)?;
        let limit = supply.limit(step, &conversion)?;
        match conversion.letter {
            b's' => supply.next(step, step.pointer_bits()).and_then(|string| step.require_string(string, limit))?,
            b'n' => {
                let (pointer, bits) = (supply.next(step, step.pointer_bits())?, conversion.bits.unwrap_or(INT_BITS));
                step.reserve(pointer, (bits / 8).into())?;
                counters.push((pointer, bits));
            }
            _ => supply.skip(),
        }
    }
    for (pointer, bits) in counters {
        let count = step.unknown(bits);
        step.store(pointer, bits / 8, count)?;
    }
    Ok(some_count(step))
}

fn print_to_buffer(step: &mut Step, call: &Call, format_index: usize, size: Value) -> Attempt<Value> {
    let ([buffer], (pieces, mut supply)) = (step.words(call)?, Supply::after_format(step, call, format_index)?);
    let mut text = Vec::new();
    for piece in pieces {
        match piece {
            Piece::Literal(byte) => text.push(Value::Int(byte.into())),
            Piece::Conversion(conversion) => text.extend(convert(step, &mut supply, &conversion)?),
        }
    }
    let length = text.len() as u64;
    let written = if step.has_reached(length, size)? { step.concretise(size)? } else { length + 1 };
    if written > 0 {
        text.truncate(written as usize - 1);
        text.push(Value::Int(0));
        let (object, start) = step.reserve(buffer, written)?;
        step.write_characters(object, start, &text)?;
    }
    Ok(Value::Int(length))
}

fn ascii(text: &str) -> Vec<Value> {
    text.bytes().map(|byte| Value::Int(byte.into())).collect()
}

fn convert(step: &mut Step, supply: &mut Supply, conversion: &Conversion) -> Attempt<Vec<Value>> {
    let known = |step: &mut Step, count: Option<Value>| match count.map(|count| step.concretise(count)).transpose()? {
        Some(count) if u64::from((count as i32).unsigned_abs()) > MAX_FIELD_WIDTH => {
            Err(Event::unsupported("a huge field in a format"))
        }
        count => Ok(count.map(|count| count as i32)),
    };
    let width = supply.count(step, conversion.width).and_then(|width| known(step, width))?.unwrap_or(0);
    let precision = supply.count(step, conversion.precision).and_then(|precision| known(step, precision))?;
    let precision = precision.and_then(|precision| usize::try_from(precision).ok());
    let has = |flag| conversion.flags.contains(&flag);
    let sign = |is_negative| {
        [(is_negative, "-"), (has(b'+'), "+"), (has(b' '), " ")].iter().find(|sign| sign.0).map_or("", |sign| sign.1)
    };
    let (prefix, body) = match conversion.letter {
        b's' => {
            let string = supply.next(step, step.pointer_bits())?;
            ("", step.characters(string, precision.map_or(NO_LIMIT, |limit| Value::Int(limit as u64)))?)
        }
        b'c' => ("", vec![supply.next(step, 8)?]),
        letter @ (b'd' | b'i' | b'u' | b'o' | b'x' | b'X') if !has(b'#') => {
            let bits = conversion.bits.unwrap_or(INT_BITS).min(64);
            let (number, is_signed) = (supply.next(step, bits)?, matches!(letter, b'd' | b'i'));
            if !number.is_number() {
                return Err(Event::unsupported("an address that is printed to a buffer"));
            }
            let is_negative = is_signed && step.holds(Relation::SignedLess, number, Value::Int(0), bits)?;
            let magnitude =
                if is_negative { step.calculate(BinaryOp::Sub, Value::Int(0), number, bits) } else { number };
            let digits = digits(step, magnitude, bits, letter)?;
            let zeros = ascii(&"0".repeat(precision.unwrap_or(1).saturating_sub(digits.len())));
            (if is_signed { sign(is_negative) } else { "" }, [zeros, digits].concat())
        }
        b'f' if conversion.bits != Some(128) && !has(b'#') => match supply.next(step, 64)? {
            Value::Int(pattern) if f64::from_bits(pattern).is_finite() => {
                let number = f64::from_bits(pattern);
                (
                    sign(number.is_sign_negative()),
                    ascii(&format!("{:.*}", precision.unwrap_or(6).min(1100), number.abs())),
                )
            }
            _ => return Err(Event::unsupported("an unknown float that is printed to a buffer")),
        },
        _ => return Err(Event::unsupported("this conversion in a format that is printed to a buffer")),
    };
    let padding =
        |filler: &str| ascii(&filler.repeat((width.unsigned_abs() as usize).saturating_sub(prefix.len() + body.len())));
    let pads_with_zeros =
        has(b'0') && (conversion.letter == b'f' || precision.is_none() && !b"cs".contains(&conversion.letter));
    Ok(match (has(b'-') || width < 0, pads_with_zeros) {
        (true, _) => [ascii(prefix), body.clone(), padding(" ")].concat(),
        (false, true) => [ascii(prefix), padding("0"), body].concat(),
        (false, false) => [padding(" "), ascii(prefix), body].concat(),
    })
}

/// Zero has none. Forks on how many an unknown number has.
fn digits(step: &mut Step, number: Value, bits: Bits, letter: u8) -> Attempt<Vec<Value>> {
    let (base, first_letter) = match letter {
        b'o' => (8, b'a'),
        b'x' => (16, b'a'),
        b'X' => (16, b'A'),
        _ => (10, b'a'),
    };
    let (mut digits, mut place) = (Vec::new(), 1u128);
    while place <= word::mask(bits)
        && step.holds(Relation::UnsignedLessOrEqual, Value::Int(place as u64), number, bits)?
    {
        let quotient = step.calculate(BinaryOp::UnsignedDiv, number, Value::Int(place as u64), bits);
        let digit = step.calculate(BinaryOp::UnsignedRem, quotient, Value::Int(base), bits);
        let digit = step.resize(digit, bits, 8, false);
        let mut character = step.calculate(BinaryOp::Add, digit, Value::Int(b'0'.into()), 8);
        if base > 10 {
            let is_letter = step.calculate(BinaryOp::UnsignedDiv, digit, Value::Int(10), 8);
            let gap = step.calculate(BinaryOp::Mul, is_letter, Value::Int((first_letter - b'0' - 10).into()), 8);
            character = step.calculate(BinaryOp::Add, character, gap, 8);
        }
        digits.insert(0, character);
        place *= u128::from(base);
    }
    Ok(digits)
}
