//! Reading characters, lines and blocks from a stream.

use super::record::Record;
use super::stream::{AT_END, End, OPEN, Stream};
use super::world::{Delivery, IMPOSSIBLE, any_byte};
use super::{Call, FAILED, Family, INT_BITS, VOID};
use crate::ir::{BinaryOp, Relation};
use crate::outcome::{Assumption, StreamPart};
use crate::semantics::Value;
use crate::semantics::event::Attempt;
use crate::semantics::state::Topic;
use crate::semantics::step::Step;
use crate::solver::Ranges;

pub const MODELS: Family = &[
    ("getc fgetc __uflow", getc),
    ("fgets", fgets),
    ("fread", fread),
    ("__weald_line_length", line_length),
    ("__weald_take_line", take_line),
];

/// The longest word or line where the program sets no limit.
pub const MAX_UNLIMITED_LENGTH: u64 = 1 << 30;
pub const LINES_ARE_BOUNDED: Assumption = Assumption("no line or word of the input is longer than 1 GiB");

fn getc(step: &mut Step, call: &Call) -> Attempt<Value> {
    let stream = Stream::argument(step, call, 0)?;
    if let Some(character) = stream.ahead(step)? {
        return stream.set_ahead(step, None).map(|()| step.resize(character, 8, INT_BITS, false));
    }
    if !stream.may_read(step)? {
        return stream.stay_ended(step, call).map(|()| FAILED);
    }
    let character = step.once(Topic::Outcome, |step| step.outside(call, Ranges::from_signed(INT_BITS, -1, 255)));
    if step.holds(Relation::SignedLess, character, Value::Int(0), INT_BITS)? {
        let end = End::choose(step, call)?;
        return stream.end(step, call, end).map(|()| FAILED);
    }
    record_bytes(step, call, &[character]);
    Ok(character)
}

pub fn record_bytes(step: &mut Step, call: &Call, bytes: &[Value]) {
    for &byte in bytes {
        if let Value::Int(byte) = byte {
            step.record(call, Record::Byte(byte as u8));
        }
    }
}

/// How many characters a read gets, of at most `most`. Its look-ahead is the first.
fn choose_length(step: &mut Step, call: &Call, stream: Stream, most: Value) -> Attempt<Value> {
    let least = u64::from(stream.ahead(step)?.is_some());
    if !stream.may_read(step)? {
        return Ok(Value::Int(least));
    }
    let lengths = Ranges::from_unsigned(step.pointer_bits(), least.into(), step.longest(most).into());
    let length = step.choose(call, 0, StreamPart::Length, lengths);
    if step.is_shorter(most, length)? { Err(IMPOSSIBLE) } else { Ok(length) }
}

/// Completes a read that gets nothing.
fn find_nothing(step: &mut Step, call: &Call, stream: Stream) -> Attempt {
    if !stream.may_read(step)? {
        return stream.stay_ended(step, call);
    }
    let end = End::choose(step, call)?;
    stream.end(step, call, end)
}

/// A line of at most `most` characters ends with its delimiter, or else where the input does.
struct Line {
    stream: Stream,
    delimiter: u8,
    most: Value,
}

impl Line {
    /// Zero if there is none.
    fn length(&self, step: &mut Step, call: &Call) -> Attempt<Value> {
        if let Some(first) = self.stream.ahead(step)?
            && step.holds(Relation::Equal, first, Value::Int(self.delimiter.into()), 8)?
        {
            return Ok(Value::Int(1));
        }
        let length = choose_length(step, call, self.stream, self.most)?;
        if step.is_zero(length, step.pointer_bits())? {
            return find_nothing(step, call, self.stream).map(|()| Value::Int(0));
        }
        Ok(length)
    }

    fn take(&self, step: &mut Step, call: &Call, buffer: Value, length: Value) -> Attempt {
        let Self { stream, delimiter, most } = *self;
        let (first, may_read) = (stream.ahead(step)?, stream.may_read(step)?);
        let inner = Ranges::constant(8, delimiter.into()).complement();
        let text = Delivery { buffer, length, first, inner, last: any_byte(), is_terminated: true };
        text.prepare(step)?;
        let characters = text.draw(step, call)?;
        let is_complete = characters.len() as u64 == step.longest(length);
        let last = characters.last().copied().filter(|_| is_complete).unwrap_or_else(|| step.unknown(8));
        let is_short = step.compare_numbers(Relation::NotEqual, length, most, step.pointer_bits());
        let lacks_delimiter = step.compare_numbers(Relation::NotEqual, last, Value::Int(delimiter.into()), 8);
        let if_short = step.either(lacks_delimiter, AT_END, OPEN, INT_BITS);
        let state = step.either(is_short, if_short, OPEN, INT_BITS);
        record_bytes(step, call, characters.get(first.iter().len()..).unwrap_or_default());
        if may_read && state == AT_END {
            step.record(call, Record::End);
        }
        text.write(step, &characters)?;
        stream.set_ahead(step, None)?;
        if may_read { stream.set_state(step, state) } else { Ok(()) }
    }
}

fn fgets(step: &mut Step, call: &Call) -> Attempt<Value> {
    let ([buffer], size) = (step.words(call)?, step.number_argument(call, 1, INT_BITS)?);
    let stream = Stream::argument(step, call, 2)?;
    if step.holds(Relation::SignedLessOrEqual, size, Value::Int(0), INT_BITS)? {
        return Ok(Value::NULL);
    }
    if step.holds(Relation::Equal, size, Value::Int(1), INT_BITS)? {
        return step.store(buffer, 1, Value::Int(0)).map(|()| buffer);
    }
    let size = step.resize(size, INT_BITS, step.pointer_bits(), true);
    let line = Line { stream, delimiter: b'\n', most: step.minus(size, Value::Int(1)) };
    match line.length(step, call)? {
        Value::Int(0) => Ok(Value::NULL),
        length => line.take(step, call, buffer, length).map(|()| buffer),
    }
}

/// Of a call whose first arguments are a stream and a delimiter.
fn unlimited_line(step: &mut Step, call: &Call) -> Attempt<Line> {
    step.assume(LINES_ARE_BOUNDED);
    let (stream, delimiter) = (Stream::argument(step, call, 0)?, step.number_argument(call, 1, 8)?);
    Ok(Line { stream, delimiter: step.concretise(delimiter)? as u8, most: Value::Int(MAX_UNLIMITED_LENGTH) })
}

fn line_length(step: &mut Step, call: &Call) -> Attempt<Value> {
    unlimited_line(step, call)?.length(step, call)
}

fn take_line(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [_, _, buffer, length] = step.words(call)?;
    unlimited_line(step, call)?.take(step, call, buffer, length).map(|()| VOID)
}

fn fread(step: &mut Step, call: &Call) -> Attempt<Value> {
    let ([buffer, each, count], bits) = (step.words(call)?, step.pointer_bits());
    let (stream, wanted) = (Stream::argument(step, call, 3)?, step.calculate(BinaryOp::Mul, each, count, bits));
    if step.is_zero(wanted, bits)? {
        return Ok(Value::Int(0));
    }
    let (first, length) = (stream.ahead(step)?, choose_length(step, call, stream, wanted)?);
    let (is_short, may_read) = (step.is_shorter(length, wanted)?, stream.may_read(step)?);
    let end = (is_short && may_read).then(|| End::choose(step, call)).transpose()?;
    let length = if is_short { length } else { wanted };
    let bytes = Delivery { first, ..Delivery::new(buffer, length, any_byte(), false) };
    bytes.prepare(step)?;
    let characters = bytes.draw(step, call)?;
    record_bytes(step, call, characters.get(first.iter().len()..).unwrap_or_default());
    bytes.write(step, &characters)?;
    stream.set_ahead(step, None)?;
    match end {
        _ if !is_short => return Ok(count),
        Some(end) => stream.end(step, call, end)?,
        None => stream.stay_ended(step, call)?,
    }
    Ok(if each == Value::Int(1) { length } else { step.calculate(BinaryOp::UnsignedDiv, length, each, bits) })
}
