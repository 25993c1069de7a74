//! `printf` and its family. What goes to a stream is only checked; what goes to a buffer is worked out.

use super::format::{Dialect, Piece, Supply};
use super::render::{self, Text};
use super::stream::{self, Stream};
use super::text::NO_LIMIT;
use super::{Call, FAILED, Family, INT_BITS, VOID, allocation};
use crate::ir::BinaryOp;
use crate::semantics::event::Attempt;
use crate::semantics::state::Topic;
use crate::semantics::step::Step;
use crate::semantics::{Field, Fill, ObjectKind, Value};
use crate::solver::Ranges;

pub const MODELS: Family = &[
    ("printf vprintf wprintf vwprintf", |step, call| {
        Stream::standard_output(step).and_then(|to| print(step, call, to, 0))
    }),
    ("fprintf vfprintf fwprintf vfwprintf", |step, call| {
        Stream::argument(step, call, 0).and_then(|to| print(step, call, Some(to), 1))
    }),
    ("sprintf vsprintf", |step, call| print_to_buffer(step, call, 1, NO_LIMIT)),
    ("snprintf vsnprintf", |step, call| step.words(call).and_then(|[_, size]| print_to_buffer(step, call, 2, size))),
    ("swprintf vswprintf", swprintf),
    ("asprintf vasprintf", asprintf),
    ("puts", |step, call| Stream::standard_output(step).and_then(|to| puts(step, call, to))),
    ("fputs", |step, call| Stream::argument(step, call, 1).and_then(|to| puts(step, call, Some(to)))),
    ("perror", perror),
    ("putchar", |step, call| Stream::standard_output(step).and_then(|to| putc(step, call, to, 0))),
    ("putc fputc", |step, call| Stream::argument(step, call, 1).and_then(|to| putc(step, call, Some(to), 0))),
    ("__overflow", |step, call| Stream::argument(step, call, 0).and_then(|to| putc(step, call, Some(to), 1))),
    ("fwrite", fwrite),
    ("__weald_vformat", check_format),
];

/// In a text for a buffer, approximate mode splits this many unknown numbers by their count of digits. That keeps
/// the length which one call has measured equal to what the next one writes.
const APPROXIMATE_SPLITS: usize = 2;

fn puts(step: &mut Step, call: &Call, to: Option<Stream>) -> Attempt<Value> {
    let [string] = step.words(call)?;
    step.require_string(string, NO_LIMIT)?;
    let counts = step.is_concrete() && step.name_of(call) == "puts" && step.wants_result();
    let length = if counts { step.string_length(string, NO_LIMIT)? } else { Value::Int(0) };
    let count = step.plus(length, Value::Int(1))?;
    if !stream::write_to(step, call, to)? {
        return Ok(FAILED);
    }
    Ok(if step.wants_result() { step.latitude(count, Ranges::from_signed(INT_BITS, 0, i128::MAX)) } else { VOID })
}

fn perror(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [string] = step.words(call)?;
    if step.is_zero(string, step.pointer_bits())? { Ok(()) } else { step.require_string(string, NO_LIMIT) }
        .map(|()| VOID)
}

fn putc(step: &mut Step, call: &Call, to: Option<Stream>, index: usize) -> Attempt<Value> {
    if !stream::write_to(step, call, to)? {
        return Ok(FAILED);
    }
    let character = if step.wants_result() { step.number_argument(call, index, 8)? } else { VOID };
    Ok(step.resize(character, 8, INT_BITS, false))
}

fn fwrite(step: &mut Step, call: &Call) -> Attempt<Value> {
    let ([data, each, count], bits) = (step.words(call)?, step.pointer_bits());
    let (to, size) = (Stream::argument(step, call, 3)?, step.calculate(BinaryOp::Mul, each, count, bits));
    if step.is_zero(size, bits)? {
        return Ok(Value::Int(0));
    }
    step.check(data, size, false)?;
    if stream::write_to(step, call, Some(to))? {
        return Ok(count);
    }
    let fewer = Ranges::from_unsigned(bits, 0, step.longest(count).saturating_sub(1).into());
    let written = step.once(Topic::Outcome, |step| step.latitude(Value::Int(0), fewer));
    Ok(if step.is_shorter(written, count)? { written } else { Value::Int(0) })
}

/// The length of a text that goes elsewhere than to memory, if the caller wants it.
fn measure<'c>(step: &mut Step, call: &'c Call, format_index: usize) -> Attempt<(Value, Supply<'c>)> {
    let (pieces, mut supply) = Supply::after_format(step, call, format_index, Dialect::Print)?;
    let counts = |piece: &Piece| matches!(piece, Piece::Conversion(it) if it.letter == b'n');
    let length = if step.wants_result() || pieces.iter().any(counts) {
        let text = Text::render(step, &pieces, &mut supply, 0)?;
        text.store_counts(step).map(|()| text.length)?
    } else {
        render::check_arguments(step, &pieces, &mut supply).map(|()| VOID)?
    };
    Ok((length, supply))
}

fn check_format(step: &mut Step, call: &Call) -> Attempt<Value> {
    let (length, supply) = measure(step, call, 0)?;
    supply.finish(step).map(|()| length)
}

fn print(step: &mut Step, call: &Call, to: Option<Stream>, format_index: usize) -> Attempt<Value> {
    let (length, supply) = measure(step, call, format_index)?;
    let succeeds = stream::write_to(step, call, to)?;
    supply.finish(step).map(|()| if succeeds { length } else { FAILED })
}

fn text_for_buffer<'c>(step: &mut Step, call: &'c Call, format_index: usize) -> Attempt<(Text, Supply<'c>)> {
    let (pieces, mut supply) = Supply::after_format(step, call, format_index, Dialect::Print)?;
    let splits = match step.is_approximate() {
        true if step.machine.options.economy => 0,
        true => APPROXIMATE_SPLITS,
        false => usize::MAX,
    };
    let text = Text::render(step, &pieces, &mut supply, splits)?;
    text.store_counts(step).map(|()| (text, supply))
}

/// Whether the characters of a text are worked out.
fn is_written_out(step: &Step, text: &Text, length: Value) -> bool {
    const MAX_APPROXIMATE_CHARACTERS: u64 = 256;
    let is_short = step.known(length, step.pointer_bits()).is_some_and(|it| it <= MAX_APPROXIMATE_CHARACTERS);
    !step.is_approximate() || is_short && text.has_known_parts(step)
}

fn print_to_buffer(step: &mut Step, call: &Call, format_index: usize, size: Value) -> Attempt<Value> {
    let ([buffer], (text, supply)) = (step.words(call)?, text_for_buffer(step, call, format_index)?);
    if size == NO_LIMIT || !step.is_zero(size, step.pointer_bits())? {
        let fits = size == NO_LIMIT || step.is_shorter(text.length, size)?;
        let kept = if fits { text.length } else { step.minus(size, Value::Int(1)) };
        // An overflow shows at once, and not only after every shorter length has been tried.
        step.plus(kept, Value::Int(1)).and_then(|written| step.check(buffer, written, true))?;
        if is_written_out(step, &text, kept) {
            let most = if fits { u64::from(u32::MAX) } else { step.concretise(kept)? };
            let mut characters = text.characters(step, most)?;
            characters.push(Value::Int(0));
            let (object, start) = step.reserve(buffer, characters.len() as u64)?;
            step.write_characters(object, start, &characters)?;
        } else {
            step.fill_with_string(buffer, kept, &text.alphabet(step))?;
        }
    }
    step.disturb_errno()?;
    supply.finish(step).map(|()| text.length)
}

/// A text that does not fit is an error, and glibc leaves it without a terminator.
fn swprintf(step: &mut Step, call: &Call) -> Attempt<Value> {
    let ([buffer, size], (text, supply)) = (step.words(call)?, text_for_buffer(step, call, 2)?);
    if step.is_zero(size, step.pointer_bits())? {
        return Ok(FAILED);
    }
    let fits = step.is_shorter(text.length, size)?;
    let most = if fits { u64::from(u32::MAX) } else { step.concretise(size)? - 1 };
    let mut characters = text.characters(step, most)?;
    characters.extend((fits || most == 0).then_some(Value::Int(0)));
    let (object, start) = step.reserve(buffer, 4 * characters.len() as u64)?;
    for (offset, character) in (start..).step_by(4).zip(characters) {
        let value = step.resize(character, 8, 32, false);
        step.write(object, Field { offset, bytes: 4, value })?;
    }
    step.disturb_errno()?;
    supply.finish(step).map(|()| if fits { text.length } else { FAILED })
}

fn asprintf(step: &mut Step, call: &Call) -> Attempt<Value> {
    let ([result], (text, supply)) = (step.words(call)?, text_for_buffer(step, call, 1)?);
    let size = step.plus(text.length, Value::Int(1))?;
    if allocation::is_refused(step, call, size, None)? {
        return Ok(FAILED);
    }
    let is_written_out = is_written_out(step, &text, text.length) || text.alphabet(step).is_full();
    let characters = is_written_out.then(|| text.characters(step, u32::MAX.into())).transpose()?;
    let size = step.plus(characters.as_ref().map_or(text.length, |all| Value::Int(all.len() as u64)), Value::Int(1))?;
    step.reserve(result, step.pointer_bytes().into())?;
    let block = step.create(ObjectKind::Heap, size, if is_written_out { Fill::Byte(0) } else { Fill::Text });
    step.write_characters(block, 0, &characters.unwrap_or_default())?;
    step.store(result, step.pointer_bytes(), Value::start_of(block))?;
    supply.finish(step).map(|()| text.length)
}
