//! Reading from a stream, whose content is arbitrary. The harness's stand-ins rely on the order of the draws.

use super::format::{self, Conversion, Count, Piece};
use super::{Call, INT_BITS, Model};
use crate::ir::{BinaryOp, Relation};
use crate::outcome::{InputSource, Reading, StreamPart};
use crate::semantics::event::{Attempt, Event};
use crate::semantics::state::Topic;
use crate::semantics::step::Step;
use crate::semantics::{Field, Fill, ObjectId, Value};
use crate::solver::Ranges;

const EOF: i128 = -1;

/// The longest word or line that is assumed where the program sets no limit.
const MAX_UNLIMITED_LENGTH: u64 = 1 << 30;

pub fn find(name: &str) -> Option<Model> {
    Some(match name.trim_start_matches("__isoc99_") {
        "getchar" | "getc" | "fgetc" | "_IO_getc" => {
            |step, call| Ok(step.outside(call, Ranges::from_signed(INT_BITS, EOF, 255)))
        }
        "feof" | "ferror" => |step, _| Ok(step.unknown(INT_BITS)),
        "fgets" => fgets,
        "scanf" => |step, call| scan(step, call, 0),
        "fscanf" => |step, call| scan(step, call, 1),
        _ => return None,
    })
}

fn draw(step: &mut Step, call: &Call, part: StreamPart, values: Ranges) -> Value {
    step.input(InputSource::Stream(call.function, part), values, Reading::Signed)
}

/// Text that is about to be read into bytes that have passed their check.
struct Text {
    object: ObjectId,
    start: u64,
    length: u64,
    is_terminated: bool,
}

impl Text {
    fn reserve(step: &mut Step, buffer: Value, length: Value, is_terminated: bool) -> Attempt<Self> {
        let size = step.calculate(BinaryOp::Add, length, Value::Int(is_terminated.into()), step.pointer_bits());
        // An overflow shows at once, and not only after every shorter length has been tried.
        step.check(buffer, size, true)?;
        let length = step.concretise(length)?;
        let (object, start) = step.reserve(buffer, length + u64::from(is_terminated))?;
        Ok(Self { object, start, length, is_terminated })
    }

    /// `inner` and `last` are what its characters may be.
    fn read(self, step: &mut Step, call: &Call, inner: &Ranges, last: &Ranges) -> Attempt {
        let end = self.start + self.length;
        if step.is_approximate() {
            step.overwrite(self.object, self.start..end, Fill::Unknown)?;
        } else {
            let allowed = (self.start..end).map(|offset| if offset + 1 < end { inner } else { last }.clone());
            let characters: Vec<_> = allowed.map(|values| draw(step, call, StreamPart::Character, values)).collect();
            step.write_characters(self.object, self.start, &characters)?;
        }
        let terminator = Field { offset: end, bytes: 1, value: Value::Int(0) };
        if self.is_terminated { step.write(self.object, terminator) } else { Ok(()) }
    }
}

/// Lines are assumed to hold no zero byte.
fn fgets(step: &mut Step, call: &Call) -> Attempt<Value> {
    let ([buffer, size], bits) = (step.words(call)?, step.pointer_bits());
    let most = step.range(size, bits).signed_bounds().map_or(0, |(_, most)| most.max(1) - 1);
    let lengths = Ranges::from_signed(bits, 0, most);
    let length = step.once(Topic::Outcome, |step| draw(step, call, StreamPart::Length, lengths));
    if step.is_zero(length, bits)? || !step.holds(Relation::SignedLess, length, size, bits)? {
        return Ok(Value::NULL);
    }
    let last = Ranges::from_unsigned(8, 1, 255);
    let inner = last.intersect(&Ranges::constant(8, b'\n'.into()).complement());
    Text::reserve(step, buffer, length, true)?.read(step, call, &inner, &last).map(|()| buffer)
}

enum Target {
    Number { pointer: Value, bytes: u8 },
    Text(Text),
}

/// Assigns any number of the first conversions, or meets the end of the stream.
fn scan(step: &mut Step, call: &Call, format_index: usize) -> Attempt<Value> {
    let bits = step.pointer_bits();
    let format = step.argument(call, format_index, bits)?;
    let conversions: Vec<_> = format::parse(&step.known_string(format)?, bits)?
        .into_iter()
        .filter_map(|piece| if let Piece::Conversion(conversion) = piece { Some(conversion) } else { None })
        .filter(|conversion| conversion.width != Some(Count::Star))
        .collect();
    let outcomes = Ranges::from_signed(INT_BITS, EOF, conversions.len() as i128);
    let assigned = step.once(Topic::Outcome, |step| step.outside(call, outcomes));
    let mut targets = Vec::new();
    for (index, conversion) in conversions.iter().enumerate() {
        if !step.holds(Relation::SignedLess, Value::Int(index as u64), assigned, INT_BITS)? {
            break;
        }
        let pointer = step.argument(call, format_index + 1 + index, bits)?;
        targets.push(target(step, call, pointer, conversion)?);
    }
    let visible = Ranges::from_intervals(8, [(1, 8), (14, 31), (33, 255)]);
    for target in targets {
        match target {
            Target::Number { pointer, bytes } => {
                let number = draw(step, call, StreamPart::Number, Ranges::full(bytes * 8));
                step.store(pointer, bytes, number)?;
            }
            Target::Text(word) if word.is_terminated => word.read(step, call, &visible, &visible)?,
            Target::Text(characters) => characters.read(step, call, &Ranges::full(8), &Ranges::full(8))?,
        }
    }
    Ok(assigned)
}

fn target(step: &mut Step, call: &Call, pointer: Value, conversion: &Conversion) -> Attempt<Target> {
    let width = if let Some(Count::Given(width)) = conversion.width {
        Some(width.clamp(1, MAX_UNLIMITED_LENGTH))
    } else {
        None
    };
    let bytes = match (conversion.letter, conversion.bits) {
        (b'c', _) => return Text::reserve(step, pointer, Value::Int(width.unwrap_or(1)), false).map(Target::Text),
        (b's', _) => {
            let lengths = Ranges::from_unsigned(step.pointer_bits(), 1, width.unwrap_or(MAX_UNLIMITED_LENGTH).into());
            let length = step.once(Topic::Length(pointer), |step| draw(step, call, StreamPart::Length, lengths));
            return Text::reserve(step, pointer, length, true).map(Target::Text);
        }
        (b'd' | b'i' | b'u' | b'o' | b'x' | b'X', bits) if width.is_none() => bits.unwrap_or(INT_BITS).min(64) / 8,
        (b'f' | b'e' | b'g', None) => 4,
        (b'f' | b'e' | b'g', Some(32 | 64)) => 8,
        _ => return Err(Event::unsupported("this conversion in a format of `scanf`")),
    };
    step.reserve(pointer, bytes.into()).map(|_| Target::Number { pointer, bytes })
}
