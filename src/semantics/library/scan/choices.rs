//! `scanf` on text that is arbitrary: the run chooses how many conversions succeed, and what each gives.
//!
//! The choices cover all that any text can do, and a little more. Replay therefore only writes a text from them, and
//! takes what [`super::matching`] makes of that.

use super::directive::{Directive, Item, Kind};
use crate::ir::Relation;
use crate::outcome::StreamPart;
use crate::semantics::event::Attempt;
use crate::semantics::library::characters::ranges_of;
use crate::semantics::library::format::Supply;
use crate::semantics::library::input::{LINES_ARE_BOUNDED, MAX_UNLIMITED_LENGTH};
use crate::semantics::library::numeral::values_of_width;
use crate::semantics::library::world::{Delivery, IMPOSSIBLE, nonzero_byte};
use crate::semantics::library::{Call, INT_BITS};
use crate::semantics::state::Topic;
use crate::semantics::step::Step;
use crate::semantics::{Value, float};
use crate::solver::{Ranges, word};

#[derive(Clone, Copy)]
pub enum Origin {
    Stream { ahead: Option<Value> },
    String { length: Value },
}

pub struct Choices<'d> {
    pub result: Value,
    /// Those that succeed up to the last that counts, or all.
    pub done: &'d [Directive],
    pub rest: &'d [Directive],
    /// For each of them that has a target, in order. Numbers and characters are still to be drawn.
    pub items: Vec<(Value, Item)>,
}

impl<'d> Choices<'d> {
    /// Makes the choices that may fork.
    pub fn make(
        step: &mut Step,
        call: &Call,
        directives: &'d [Directive],
        supply: &mut Supply,
        origin: Origin,
    ) -> Attempt<Self> {
        let results = possible_results(directives);
        let result = step.once(Topic::Outcome, |step| match origin {
            Origin::Stream { .. } => step.outside(call, results),
            Origin::String { .. } => step.unknown_in(results),
        });
        let (mut items, mut assigned, mut done) = (Vec::new(), 0, 0);
        let mut is_certain = true;
        for (index, directive) in (0..).zip(directives) {
            if directive.is_counted() {
                if !step.holds(Relation::SignedLess, Value::Int(assigned), result, INT_BITS)? {
                    break;
                }
                (assigned, done, is_certain) = (assigned + 1, index as usize + 1, true);
            } else if directive.needs_input() {
                is_certain = false;
            } else if directive.target.is_some()
                && !is_certain
                && !step.holds(Relation::SignedLess, Value::Int(assigned), result, INT_BITS)?
            {
                // Nothing tells whether the directives before this `%n` have succeeded.
                let is_reached = step.choose(call, index, StreamPart::Number, Ranges::from_unsigned(8, 0, 1));
                if step.is_zero(is_reached, 8)? {
                    return Ok(Self { result, done: &directives[..done], rest: &directives[done..], items });
                }
                (done, is_certain) = (index as usize + 1, true);
            }
            if let Some(pointer) = directive.pointer(step, supply)? {
                items.push((pointer, item(step, call, directive, index, pointer, origin)?));
            }
        }
        if !directives[done..].iter().any(Directive::is_counted) {
            done = directives.len();
        }
        Ok(Self { result, done: &directives[..done], rest: &directives[done..], items })
    }

    /// Draws the rest, which must come after the last fork.
    pub fn fill(&mut self, step: &mut Step, call: &Call, directives: &[Directive]) -> Attempt {
        let targeted = directives.iter().filter(|directive| directive.target.is_some());
        for (directive, (_, item)) in targeted.zip(&mut self.items) {
            match (&directive.kind, item) {
                (_, Item::Text { text, characters, .. }) => *characters = text.draw(step, call)?,
                (Kind::Count { .. } | Kind::Real { bits: 128 }, _) => {}
                (kind, Item::Number { value, bits }) => {
                    let values = match (kind, directive.width) {
                        (Kind::Integer { base: 10, .. }, Some(width)) => values_of_width(width, *bits),
                        _ => Ranges::full(*bits),
                    };
                    *value = step.draw(call, StreamPart::Number, values);
                }
            }
        }
        Ok(())
    }

    /// In replay, a text on which the directives that are done give their items.
    pub fn spell(&self, ahead: Option<u8>) -> Vec<u8> {
        let (mut text, mut items) = (Vec::from_iter(ahead), self.items.iter().map(|(_, item)| item));
        let mut is_started = ahead.is_some();
        for directive in self.done {
            let mut word = spelling(directive, directive.target.and_then(|_| items.next()));
            if directive.skips_space() && text.last().is_some_and(|&last| is_space(last)) {
                is_started = false;
            }
            if word.is_empty() && !directive.skips_space() {
                continue;
            }
            match (&directive.kind, is_started) {
                (Kind::Space, true) => continue,
                // The character ahead is this directive's first.
                (Kind::Literal(_) | Kind::Text { .. }, true) => _ = word.remove(0),
                (_, false) if directive.skips_space() && text.last().is_some_and(|&last| !is_space(last)) => {
                    text.push(b' ')
                }
                _ => {}
            }
            is_started = false;
            text.extend(word);
        }
        text
    }
}

pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// `EOF` and the counts of assignments. Zero needs a directive that can fail or complete before the first of them.
fn possible_results(directives: &[Directive]) -> Ranges {
    let count = directives.iter().filter(|directive| directive.is_counted()).count();
    let first = directives.iter().position(Directive::is_counted).unwrap_or(directives.len());
    let may_be_zero = directives[..first].iter().any(Directive::needs_input)
        || directives.get(first).is_none_or(Directive::may_mismatch);
    let counts = Ranges::from_signed(INT_BITS, (!may_be_zero).into(), count as i128);
    let may_end = directives.iter().any(Directive::needs_input);
    if may_end { counts.union(&Ranges::from_signed(INT_BITS, -1, -1)) } else { counts }
}

fn item(step: &mut Step, call: &Call, it: &Directive, index: u32, pointer: Value, origin: Origin) -> Attempt<Item> {
    let whole = if let Origin::String { length } = origin { Some(length) } else { None };
    let most = it.width.or(whole.map(|whole| step.longest(whole))).unwrap_or(MAX_UNLIMITED_LENGTH).max(1);
    let within_whole = |step: &mut Step, length| match whole {
        Some(whole) if step.is_shorter(whole, length)? => Err(IMPOSSIBLE),
        _ => Ok(length),
    };
    Ok(match it.kind {
        Kind::Text { ref class, letter, is_wide, allocates } => {
            if whole.is_none() && it.width.is_none() {
                step.assume(LINES_ARE_BOUNDED);
            }
            // At the end of the input, glibc lets `%c` have fewer characters than its width.
            let lengths = Ranges::from_unsigned(step.pointer_bits(), 1, most.into());
            let length = if most == 1 { Value::Int(1) } else { step.choose(call, index, StreamPart::Length, lengths) };
            let class = if whole.is_some() { ranges_of(class).intersect(&nonzero_byte()) } else { ranges_of(class) };
            if class.is_empty() {
                return Err(IMPOSSIBLE);
            }
            let mut text = Delivery::new(pointer, within_whole(step, length)?, class, letter != b'c');
            if let (Origin::Stream { ahead }, b'c' | b'[', 0) = (origin, letter, index) {
                text.first = ahead;
            }
            Item::Text { text: Box::new(text), characters: Vec::new(), is_wide, allocates }
        }
        Kind::Count { bits } => {
            let most = whole.map_or(i32::MAX as u64, |whole| step.longest(whole));
            let count = step.some_size(index | 1 << 30, 0, most);
            let count = within_whole(step, count)?;
            Item::Number { value: step.resize(count, step.pointer_bits(), bits, false), bits }
        }
        Kind::Integer { bits, .. } | Kind::Real { bits } => {
            Item::Number { value: if bits == 128 { step.unknown(bits) } else { Value::Int(0) }, bits }
        }
        Kind::Space | Kind::Literal(_) => unreachable!("they have no target"),
    })
}

fn spelling(directive: &Directive, item: Option<&Item>) -> Vec<u8> {
    let number = if let Some(Item::Number { value: Value::Int(number), .. }) = item { u128::from(*number) } else { 0 };
    let byte = |character: &Value| if let Value::Int(byte) = character { *byte as u8 } else { b'?' };
    match (&directive.kind, item) {
        (Kind::Space | Kind::Count { .. }, _) => Vec::new(),
        (Kind::Literal(byte), _) => vec![*byte],
        (_, Some(Item::Text { characters, .. })) => characters.iter().map(byte).collect(),
        (Kind::Text { class, letter, .. }, _) => {
            let count = if *letter == b'c' { directive.width.unwrap_or(1).min(1 << 20) } else { 1 };
            vec![ranges_of(class).nearest(b'a'.into()).unwrap_or(0) as u8; count as usize]
        }
        (Kind::Integer { base: 8, .. }, _) => format!("{number:o}").into(),
        (Kind::Integer { base: 16, .. }, _) => format!("{number:x}").into(),
        (Kind::Integer { bits, .. }, _) => word::to_signed(number, *bits).to_string().into(),
        (Kind::Real { bits }, _) => format!("{:?}", float::decode(number, *bits).unwrap_or(0.0)).into(),
    }
}
