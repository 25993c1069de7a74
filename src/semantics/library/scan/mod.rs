//! `scanf` and its family.

mod choices;
mod directive;
mod matching;

use super::characters::{DIGIT, SPACE, ranges_of};
use super::errno::ERANGE;
use super::format::{Dialect, Piece, Supply};
use super::input::record_bytes;
use super::numeral::{Cursor, Source};
use super::stream::{AT_END, End, OPEN, Stream};
use super::text::NO_LIMIT;
use super::{Call, Family, INT_BITS};
use crate::ir::{BinaryOp, Relation};
use crate::outcome::StreamPart;
use crate::semantics::Value;
use crate::semantics::event::{Attempt, Event};
use crate::semantics::step::Step;
use crate::solver::Ranges;
use choices::{Choices, Origin, is_space};
use directive::{Directive, Item, Kind, store_all};

pub const MODELS: Family =
    &[("sscanf vsscanf swscanf vswscanf", scan_string), ("fscanf vfscanf fwscanf vfwscanf", scan_stream)];

fn directives<'c>(step: &mut Step, call: &'c Call) -> Attempt<(Vec<Directive>, Supply<'c>)> {
    let (pieces, supply) = Supply::after_format(step, call, 1, Dialect::Scan)?;
    let is_address = |piece: &Piece| matches!(piece, Piece::Conversion(it) if it.letter == b'p');
    step.state.extras.numbers_may_point |= pieces.iter().any(is_address);
    Ok((Directive::all_of(pieces, step.pointer_bits())?, supply))
}

fn scan_string(step: &mut Step, call: &Call) -> Attempt<Value> {
    let ([string], (directives, mut supply)) = (step.words(call)?, directives(step, call)?);
    let (result, items) = match if supply.is_wide { None } else { step.unread_length(string)? } {
        Some(length) => {
            let mut choices = Choices::make(step, call, &directives, &mut supply, Origin::String { length })?;
            choices.fill(step, call, &directives)?;
            step.may_set_errno(&step.range(ERANGE, INT_BITS))?;
            (choices.result, choices.items)
        }
        None if supply.is_wide => {
            matching::run(step, &directives, &mut supply, &mut Cursor::new(Source::WideString(string)))?
        }
        None => {
            step.require_string(string, NO_LIMIT)?;
            matching::run(step, &directives, &mut supply, &mut Cursor::new(Source::String(string)))?
        }
    };
    store_all(step, &items)?;
    supply.finish(step).map(|()| result)
}

fn scan_stream(step: &mut Step, call: &Call) -> Attempt<Value> {
    let (stream, (directives, mut supply)) = (Stream::argument(step, call, 0)?, directives(step, call)?);
    let ahead = stream.ahead(step)?;
    if !stream.may_read(step)? {
        return match_text(step, call, stream, &Vec::from_iter(ahead), None);
    }
    let mut choices = Choices::make(step, call, &directives, &mut supply, Origin::Stream { ahead })?;
    if !step.is_concrete() {
        choices.items.iter().try_for_each(|(pointer, item)| item.prepare(step, *pointer))?;
    }
    let is_eof = step.holds(Relation::SignedLess, choices.result, Value::Int(0), INT_BITS)?;
    let failing =
        choices.rest.iter().take_while(|it| !it.is_counted()).chain(choices.rest.iter().find(|it| it.is_counted()));
    let may_mismatch = failing.clone().any(Directive::may_mismatch);
    let has_ended = is_eof || !choices.rest.is_empty() && !may_mismatch;
    let end = if has_ended { Some(End::choose(step, call)?) } else { None };
    choices.fill(step, call, &directives)?;
    let follower = Follower::draw(step, call, &choices, has_ended);
    if step.is_concrete() {
        let byte = |value| if let Value::Int(byte) = value { byte as u8 } else { 0 };
        let mut text = if is_eof { Vec::from_iter(ahead.map(byte)) } else { choices.spell(ahead.map(byte)) };
        if !has_ended && follower.is_missing == Value::Int(0) {
            text.extend(continuation(
                byte(follower.character),
                &choices,
                failing.into_iter().find(|it| it.needs_input()),
            ));
        }
        let text: Vec<_> = text.into_iter().map(|byte| Value::Int(byte.into())).collect();
        let result = match_text(step, call, stream, &text, Some(end.unwrap_or(End::OF_FILE)))?;
        // The report and the witnesses state the result that was chosen.
        let is_as_chosen = step.resize(result, 64, INT_BITS, false) == choices.result;
        return if is_as_chosen { Ok(result) } else { Err(Event::unsupported("a result that `scanf` cannot give")) };
    }
    store_all(step, &choices.items)?;
    step.disturb_errno()?;
    if let Some(end) = end {
        stream.set_ahead(step, None)?;
        stream.end(step, call, end)?;
    } else {
        follower.remember(step, stream)?;
    }
    supply.finish(step).map(|()| choices.result)
}

/// What comes after the text that a call has consumed.
struct Follower {
    character: Value,
    /// Whether the input ends there, as a byte.
    is_missing: Value,
    /// Whether the call has certainly had to look at it.
    is_seen: bool,
}

impl Follower {
    /// A newline is what a run gets unless it needs something else.
    fn draw(step: &mut Step, call: &Call, choices: &Choices, has_ended: bool) -> Self {
        let last = choices.done.last().filter(|_| choices.rest.is_empty());
        let ends_at_width = last.is_some_and(|last| last.width.is_some());
        let values = match last.filter(|_| !ends_at_width).map(|last| &last.kind) {
            Some(Kind::Integer { base: 10 | 16, .. }) => Some(ranges_of(DIGIT).complement()),
            Some(Kind::Integer { .. } | Kind::Real { .. }) => Some(Ranges::full(8)),
            Some(Kind::Text { class, .. }) => Some(ranges_of(class).complement()).filter(|it| !it.is_empty()),
            Some(Kind::Space) => Some(ranges_of(SPACE).complement()),
            _ => None,
        };
        let is_last_counted = last.is_some_and(Directive::is_counted);
        let is_seen = values.is_some() && is_last_counted && !step.is_approximate();
        let allowed = values.filter(|_| is_last_counted).unwrap_or(Ranges::full(8)).offset_by(256 - u128::from(b'\n'));
        let distance = step.draw(call, StreamPart::Transcript, allowed);
        let character = step.calculate(BinaryOp::Add, distance, Value::Int(b'\n'.into()), 8);
        let is_single = matches!(choices.items.last(), Some((_, Item::Text { text, .. })) if !text.is_terminated)
            && last.is_some_and(|last| last.is_counted() && last.width == Some(1));
        let may_be_missing = !has_ended && !is_single;
        let is_missing = step.draw(call, StreamPart::Transcript, Ranges::from_unsigned(8, 0, may_be_missing.into()));
        Self { character, is_missing, is_seen }
    }

    fn remember(self, step: &mut Step, stream: Stream) -> Attempt {
        let is_missing = step.compare_numbers(Relation::NotEqual, self.is_missing, Value::Int(0), 8);
        let state = step.either(is_missing, AT_END, OPEN, INT_BITS);
        stream.set_ahead_unless(step, self.is_seen.then_some(self.character), is_missing)?;
        stream.set_state(step, state)
    }
}

/// In replay, characters from `wanted` on at which the call stops: the next directive fails, or the last one ends.
fn continuation(wanted: u8, choices: &Choices, failing: Option<&Directive>) -> Vec<u8> {
    let next = choices.rest.first().or(choices.done.last());
    let stops = |byte: u8| match failing.map(|it| &it.kind) {
        Some(Kind::Literal(literal)) => byte != *literal,
        Some(Kind::Text { class, .. }) => !ranges_of(class).contains(byte.into()),
        Some(_) => !byte.is_ascii_hexdigit() && !b"+-.iInN".contains(&byte),
        None => true,
    };
    let is_skipped = |byte| {
        is_space(byte) && next.is_some_and(|it| matches!(it.kind, Kind::Space) || failing.is_some() && it.skips_space())
    };
    let others = [if failing.is_some() { b'?' } else { b'0' }].into_iter().chain(0..=255);
    let last = [wanted].into_iter().chain(others).find(|&byte| stops(byte) && !is_skipped(byte)).unwrap_or(wanted);
    if is_skipped(wanted) { vec![wanted, last] } else { vec![last] }
}

/// Scans a stream whose next characters are given. After them it ends by `end`, or has ended before.
fn match_text(step: &mut Step, call: &Call, stream: Stream, text: &[Value], end: Option<End>) -> Attempt<Value> {
    let ((directives, mut supply), mut cursor) = (directives(step, call)?, Cursor::new(Source::Characters(text)));
    let known = usize::from(stream.ahead(step)?.is_some());
    let (result, items) = matching::run(step, &directives, &mut supply, &mut cursor)?;
    let examined = (cursor.examined.get() as usize).max(known);
    record_bytes(step, call, &text[known..examined.min(text.len())]);
    match end {
        _ if examined <= text.len() => {}
        Some(end) => stream.end(step, call, end)?,
        None => stream.stay_ended(step, call)?,
    }
    store_all(step, &items)?;
    let ahead = text[..examined.min(text.len())].get(cursor.position as usize).copied();
    ahead.filter(|_| examined > known).into_iter().for_each(|character| step.record_ahead(call, character));
    stream.set_ahead(step, ahead)?;
    supply.finish(step).map(|()| result)
}
