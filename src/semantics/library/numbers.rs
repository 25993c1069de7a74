//! Numbers from text and from outside, and `abs`.

use super::errno::{EINVAL, ERANGE};
use super::numeral::{Converted, Cursor, Integer, Reader, Real, Source};
use super::world::IMPOSSIBLE;
use super::{Call, Family, INT_BITS, VOID};
use crate::ir::{BinaryOp, Bits, Relation};
use crate::outcome::{InputSource, Reading};
use crate::semantics::Value;
use crate::semantics::event::{Attempt, Event};
use crate::semantics::state::Topic;
use crate::semantics::step::Step;
use crate::solver::{Ranges, word};

pub const MODELS: Family = &[
    ("abs labs llabs imaxabs", abs),
    ("rand random lrand48", |step, call| {
        Ok(random(step, call, Ranges::from_signed(INT_BITS, 0, i128::MAX), Reading::Signed))
    }),
    ("mrand48", |step, call| Ok(random(step, call, Ranges::full(INT_BITS), Reading::Signed))),
    ("drand48", drand48),
    ("srand srandom srand48", seed),
    ("atoi atol atoll", atoi),
    ("strtol strtoll strtoq strtoimax wcstol wcstoll wcstoimax", |step, call| strtol(step, call, true)),
    ("strtoul strtoull strtouq strtoumax wcstoul wcstoull wcstoumax", |step, call| strtol(step, call, false)),
    ("strtod strtof strtold wcstod wcstof wcstold", |step, call| {
        step.words(call).and_then(|[_, end]| strtod(step, call, end))
    }),
    ("atof", |step, call| strtod(step, call, Value::NULL)),
];

fn abs(step: &mut Step, call: &Call) -> Attempt<Value> {
    let bits = call.result_bits.unwrap_or(INT_BITS);
    let number = step.number_argument(call, 0, bits)?;
    let is_negative = step.holds(Relation::SignedLess, number, Value::Int(0), bits)?;
    Ok(if is_negative { step.calculate(BinaryOp::Sub, Value::Int(0), number, bits) } else { number })
}

fn random(step: &mut Step, call: &Call, values: Ranges, reading: Reading) -> Value {
    if step.is_concrete() {
        let ledger = step.ledger();
        if ledger.used_seeds.last() != Some(&ledger.seed) {
            ledger.used_seeds.push(ledger.seed);
        }
    }
    step.input(InputSource::Library(call.function), values, reading)
}

/// Arithmetic on an unknown float is not exact, so the search for bugs tries the greatest value on a path of its own.
fn drand48(step: &mut Step, call: &Call) -> Attempt<Value> {
    let greatest = (1.0 - 2f64.powi(-48)).to_bits();
    let values = Ranges::from_unsigned(64, 0, greatest.into());
    let number = step.once(Topic::Outcome, |step| random(step, call, values, Reading::Float));
    let is_greatest = !step.is_approximate() && step.holds(Relation::Equal, number, Value::Int(greatest), 64)?;
    Ok(if is_greatest { Value::Int(greatest) } else { number })
}

/// The numbers are arbitrary, which replay must not take them for if they are to repeat.
fn seed(step: &mut Step, call: &Call) -> Attempt<Value> {
    if let (Value::Int(seed), true) = (step.argument(call, 0, INT_BITS)?, step.is_concrete()) {
        let ledger = step.ledger();
        if ledger.used_seeds.contains(&seed) {
            return Err(Event::unsupported("random numbers that repeat because their seed does"));
        }
        ledger.seed = seed;
    }
    Ok(VOID)
}

/// Reads a number from the first argument, and stores at `end` where it ends.
fn convert(
    step: &mut Step,
    call: &Call,
    end: Value,
    bits: Bits,
    read: impl FnOnce(&mut Step, &mut Cursor) -> Attempt<Option<Converted>>,
) -> Attempt<Converted> {
    let ([string], is_wide) = (step.words(call)?, step.name_of(call).starts_with("wcs"));
    let wants_end = !step.is_zero(end, step.pointer_bits())?;
    let (converted, length, may_be_empty) = match if is_wide { None } else { step.unread_length(string)? } {
        Some(whole) => {
            let length = step.some_size(0, 0, if wants_end { step.longest(whole) } else { 0 });
            if step.is_shorter(whole, length)? {
                return Err(IMPOSSIBLE);
            }
            (Converted::Unknown(bits), length, true)
        }
        None => {
            let mut cursor = Cursor::new(if is_wide { Source::WideString(string) } else { Source::String(string) });
            match read(step, &mut cursor)? {
                Some(converted) => (converted, Value::Int(cursor.position * if is_wide { 4 } else { 1 }), false),
                None => (Converted::Fits(Value::Int(0)), Value::Int(0), true),
            }
        }
    };
    if wants_end {
        let rest = step.plus(string, length)?;
        step.store(end, step.pointer_bytes(), rest)?;
    }
    if may_be_empty {
        step.may_set_errno(&step.range(EINVAL, INT_BITS))?;
    }
    Ok(converted)
}

/// glibc reads a `long` and truncates it. C defines no result for a number that does not fit.
fn atoi(step: &mut Step, call: &Call) -> Attempt<Value> {
    let bits = call.result_bits.unwrap_or(INT_BITS);
    let read_bits = bits.max(step.pointer_bits());
    let read = |step: &mut Step, cursor: &mut Cursor| {
        Ok(Integer::read(step, cursor, 10, Reader::Conversion)?.map(|integer| integer.value(step, read_bits, true)))
    };
    let converted = convert(step, call, Value::NULL, read_bits, read)?;
    if let Converted::Unknown(_) = converted {
        return Converted::Unknown(bits).settle(step);
    }
    let (is_saturated, number) = (matches!(converted, Converted::OutOfRange(_)), converted.settle(step)?);
    let (least, most) = word::signed_limits(bits);
    let overflows = step.range(number, read_bits).intersect(&Ranges::from_signed(read_bits, least, most)).is_empty();
    let number = step.resize(number, read_bits, bits, true);
    if is_saturated || overflows {
        step.may_set_errno(&step.range(ERANGE, INT_BITS))?;
        return Ok(step.latitude(number, Ranges::full(bits)));
    }
    Ok(number)
}

fn strtol(step: &mut Step, call: &Call, signed: bool) -> Attempt<Value> {
    let ([_, end], base) = (step.words(call)?, step.argument(call, 2, INT_BITS)?);
    let (base @ (0 | 2..=36), bits) = (step.concretise(base)?, call.result_bits.unwrap_or(step.pointer_bits())) else {
        return step.set_errno(EINVAL).map(|()| Value::Int(0));
    };
    let read = |step: &mut Step, cursor: &mut Cursor| {
        Ok(Integer::read(step, cursor, base as u8, Reader::Conversion)?
            .map(|integer| integer.value(step, bits, signed)))
    };
    convert(step, call, end, bits, read)?.settle(step)
}

fn strtod(step: &mut Step, call: &Call, end: Value) -> Attempt<Value> {
    let bits = call.result_bits.unwrap_or(64);
    let read = |step: &mut Step, cursor: &mut Cursor| {
        Ok(Real::read(step, cursor, Reader::Conversion)?.map(|real| real.value(step, bits)))
    };
    convert(step, call, end, bits, read)?.settle(step)
}
