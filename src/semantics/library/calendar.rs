//! `struct tm`. The engines cover every time zone, and replay's is UTC. An unknown time gives any normal date.

use super::date::{self, Date, NORMAL, YEAR, YEAR_DAY};
use super::world::nonzero_byte;
use super::{Call, Family, INT_BITS};
use crate::ir::Relation;
use crate::semantics::event::{Attempt, Event};
use crate::semantics::state::Topic;
use crate::semantics::step::Step;
use crate::semantics::{Field, Fill, Value};
use crate::solver::{Ranges, word};

pub const MODELS: Family =
    &[("__weald_break_time", break_time), ("__weald_join_time", join_time), ("strftime", strftime)];

/// POSIX allows a zone to be 25 hours from UTC, and summer time adds one.
const MAX_ZONE_SECONDS: i64 = 26 * 3600;

/// The year of a time that is nearer to 1970 fits an `int`.
const MAX_SECONDS: i64 = 67_000_000_000_000_000;

/// The last second of 2016, a leap year that ended on a Saturday. Every member but the year is then at its greatest,
/// so the search for bugs tries it on a path of its own.
const LAST_OF_ALL: Value = Value::Int(1_483_228_799);

const IS_SUMMER_OFFSET: u64 = 32;

fn bounds(step: &Step, number: Value, bits: u8) -> (i64, i64) {
    step.range(number, bits).signed_bounds().map_or((0, 0), |(least, most)| (least as i64, most as i64))
}

/// A number between bounds, which is `actual` in UTC.
fn within(step: &mut Step, actual: Option<i64>, (least, most): (i64, i64), bits: u8) -> Value {
    let values = Ranges::from_signed(bits, least.into(), most.into());
    match actual.map(|actual| step.constant(actual as u128, bits)) {
        Some(actual) if least == most => actual,
        Some(actual) => step.latitude(actual, values),
        None => step.unknown_in(values),
    }
}

fn break_time(step: &mut Step, call: &Call) -> Attempt<Value> {
    let ([time, pointer, is_local], bits) = (step.words(call)?, step.pointer_bits());
    let (time, is_local) = (step.number(time, bits), is_local != Value::Int(0));
    if !step.is_approximate() {
        step.holds(Relation::Equal, time, LAST_OF_ALL, bits)?;
    }
    let is_near = bits == 32
        || step.holds(Relation::SignedLess, time, Value::Int(MAX_SECONDS as u64), bits)?
            && step.holds(Relation::SignedLess, Value::Int(-MAX_SECONDS as u64), time, bits)?;
    let (earliest, latest) = bounds(step, time, bits);
    let slack = if is_local { MAX_ZONE_SECONDS } else { 0 };
    let [first, last] = [earliest.saturating_sub(slack), latest.saturating_add(slack)].map(date::from_seconds);
    let actual = (earliest == latest).then(|| date::from_seconds(earliest));
    if !is_near {
        let fits = actual.map(|date| i32::try_from(date[YEAR]).is_ok().into());
        let fits = step.once(Topic::Outcome, |step| within(step, fits, (0, 1), 8));
        if step.is_zero(fits, 8)? {
            return Ok(Value::Int(0));
        }
    }
    let (word_bytes, zone_offset) = (step.pointer_bytes(), 32 + u64::from(step.pointer_bytes()));
    let (object, start) = step.reserve(pointer, zone_offset + u64::from(word_bytes))?;
    for (member, offset) in (start..).step_by(4).enumerate().take(NORMAL.len()) {
        let range = if member == YEAR || first == last { (first[member], last[member]) } else { NORMAL[member] };
        let range = if is_near { range } else { NORMAL[member] };
        let value = within(step, actual.map(|date| date[member]), range, INT_BITS);
        step.write(object, Field { offset, bytes: 4, value })?;
    }
    let value = within(step, Some(0), (0, is_local.into()), INT_BITS);
    step.write(object, Field { offset: start + IS_SUMMER_OFFSET, bytes: 4, value })?;
    let value = within(step, Some(0), (-slack, slack), bits);
    step.write(object, Field { offset: start + zone_offset, bytes: word_bytes, value }).map(|()| Value::Int(1))
}

fn member_bounds(step: &mut Step, date: Value, member: usize) -> Attempt<(i64, i64)> {
    let at = step.displace(date, 4 * member as i64);
    let value = step.load(at, 4, false)?;
    Ok(bounds(step, value, INT_BITS))
}

fn join_time(step: &mut Step, call: &Call) -> Attempt<Value> {
    let ([pointer, is_local], bits) = (step.words(call)?, step.pointer_bits());
    let (mut first, mut last) = (Date::default(), Date::default());
    for member in 0..=YEAR {
        (first[member], last[member]) = member_bounds(step, pointer, member)?;
    }
    let slack = if is_local == Value::Int(0) { 0 } else { MAX_ZONE_SECONDS };
    // glibc takes a date that is said to be in summer for an hour ahead, even in UTC.
    let summer = if slack == 0 { (0, 0) } else { member_bounds(step, pointer, IS_SUMMER_OFFSET as usize / 4)? };
    let actual = (first == last && summer.1 <= 0).then(|| date::to_seconds(&first));
    let range = (date::to_seconds(&first) - slack, date::to_seconds(&last) + slack);
    let (least, most) = word::signed_limits(bits);
    let fits = least <= range.0.into() && i128::from(range.1) <= most;
    Ok(if fits { within(step, actual, range, bits) } else { step.unknown(bits) })
}

/// A text, as far as it is known, and bounds on its length.
struct Draft {
    text: Option<String>,
    least: u64,
    most: u64,
}

impl Draft {
    fn add(&mut self, text: Option<&str>, least: usize, most: usize) {
        self.text = self.text.take().zip(text).map(|(known, more)| known + more);
        (self.least, self.most) = (self.least + least as u64, self.most + most as u64);
    }

    fn add_format(&mut self, step: &mut Step, mut format: &[u8], date: Value) -> Attempt {
        const LONGEST_ZONE_NAME: usize = 255;
        const LONGEST_NUMBER: usize = 21;
        while let Some(&byte) = format.split_off_first() {
            if byte != b'%' {
                self.add(byte.is_ascii().then(|| char::from(byte).to_string()).as_deref(), 1, 1);
                continue;
            }
            let mut take = |wanted: &[u8]| {
                format.first().copied().filter(|it| wanted.contains(it)).inspect(|_| format = &format[1..])
            };
            let (flag, _) = (take(b"-_0"), take(b"EO"));
            let letter = format.split_off_first().copied().unwrap_or(0);
            match (date::expansion(letter), date::members_of(letter), letter) {
                (Some(expansion), ..) if flag.is_none() => self.add_format(step, expansion.as_bytes(), date)?,
                (_, Some(members), _) => self.add_conversion(step, date, members, (letter, flag))?,
                (.., b'z' | b'Z' | b's') => {
                    member_bounds(step, date, IS_SUMMER_OFFSET as usize / 4)?;
                    self.add(None, 0, if letter == b'Z' { LONGEST_ZONE_NAME } else { LONGEST_NUMBER });
                }
                _ => return Err(Event::unsupported("this conversion of `strftime`")),
            }
        }
        Ok(())
    }

    fn add_conversion(
        &mut self,
        step: &mut Step,
        date: Value,
        members: &[usize],
        (letter, flag): (u8, Option<u8>),
    ) -> Attempt {
        const LONGEST_INTEGER: usize = 11;
        let mut ranges = [(0, 0); NORMAL.len()];
        for &member in members {
            ranges[member] = member_bounds(step, date, member)?;
        }
        let is_normal = |&member: &usize| NORMAL[member].0 <= ranges[member].0 && ranges[member].1 <= NORMAL[member].1;
        let is_known = ranges.iter().all(|range| range.0 == range.1);
        if !members.iter().all(is_normal) || !is_known && members.len() > 1 {
            self.add(None, 1, LONGEST_INTEGER);
            return Ok(());
        }
        let mut sample = ranges.map(|range| range.0);
        let member = members.first().copied().unwrap_or(YEAR_DAY);
        let (least, most) = ranges[member];
        // A year is longest at its bounds, and shortest next to the year 0.
        let values =
            if member == YEAR { vec![least, most, (-1900).clamp(least, most)] } else { (least..=most).collect() };
        let texts = Vec::from_iter(values.into_iter().map(|value| {
            sample[member] = value;
            date::write(&sample, letter, flag)
        }));
        let lengths = || texts.iter().map(String::len);
        let is_cyclic = member == YEAR && !is_known && flag == Some(b'-');
        let (least, most) = (lengths().min().unwrap_or(0), lengths().max().unwrap_or(0));
        self.add(
            is_known.then_some(&texts[0]),
            if is_cyclic { 1 } else { least },
            most.max(2 * usize::from(is_cyclic)),
        );
        Ok(())
    }
}

fn strftime(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [buffer, size, format, date] = step.words(call)?;
    let (format, mut draft) = (step.known_string(format)?, Draft { text: Some(String::new()), least: 0, most: 0 });
    draft.add_format(step, &format, date)?;
    let length = step.some_size(0, draft.least, draft.most);
    if !step.is_shorter(length, size)? {
        return step.fill_bytes(buffer, size, Fill::Unknown).map(|()| Value::Int(0));
    }
    if let Some(text) = draft.text {
        let characters: Vec<_> = text.bytes().chain([0]).map(|byte| Value::Int(byte.into())).collect();
        let (object, start) = step.reserve(buffer, characters.len() as u64)?;
        return step.write_characters(object, start, &characters).map(|()| length);
    }
    step.plus(length, Value::Int(1)).and_then(|size| step.check(buffer, size, true))?;
    step.fill_with_string(buffer, length, &nonzero_byte()).map(|()| length)
}
