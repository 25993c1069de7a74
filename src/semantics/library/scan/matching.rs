//! `scanf` on given characters, as glibc does it. A character of an unknown class forks.

use super::directive::{Directive, Item, Kind};
use crate::semantics::Value;
use crate::semantics::event::{Attempt, Event};
use crate::semantics::library::FAILED;
use crate::semantics::library::characters::{SPACE, is_in, ranges_of};
use crate::semantics::library::format::Supply;
use crate::semantics::library::numeral::{Converted, Cursor, Integer, Reader, Real};
use crate::semantics::library::world::Delivery;
use crate::semantics::step::Step;

/// The result, and each item with its target.
pub fn run(
    step: &mut Step,
    directives: &[Directive],
    supply: &mut Supply,
    cursor: &mut Cursor,
) -> Attempt<(Value, Vec<(Value, Item)>)> {
    let (mut assigned, mut items) = (0, Vec::new());
    for directive in directives {
        cursor.limit = u64::MAX;
        if directive.skips_space() {
            cursor.eat_all(step, SPACE)?;
        }
        if directive.needs_input() && cursor.next(step)?.is_none() {
            return Ok((if assigned == 0 { FAILED } else { Value::Int(assigned) }, items));
        }
        cursor.limit = directive.width.map_or(u64::MAX, |width| cursor.position + width);
        let pointer = directive.pointer(step, supply)?;
        let item = match directive.kind {
            Kind::Space => continue,
            Kind::Literal(byte) if cursor.eat(step, &[(byte, byte)])? => continue,
            _ => read(step, directive, pointer.unwrap_or(Value::NULL), cursor)?,
        };
        let Some(item) = item else { break };
        assigned += u64::from(directive.is_counted());
        items.extend(pointer.map(|pointer| (pointer, item)));
    }
    Ok((Value::Int(assigned), items))
}

fn read(step: &mut Step, directive: &Directive, pointer: Value, cursor: &mut Cursor) -> Attempt<Option<Item>> {
    let (converted, from, bits) = match directive.kind {
        Kind::Space | Kind::Literal(_) => return Ok(None),
        Kind::Count { bits } => (Some(Converted::Fits(Value::Int(cursor.position))), 64, bits),
        Kind::Integer { .. } if directive.is_address && cursor.sees(step, 0, &[(b'(', b'(')])? => {
            return Err(Event::unsupported("`(nil)`, read by `scanf`"));
        }
        Kind::Integer { base, signed, bits } => {
            let (integer, from) = (Integer::read(step, cursor, base, Reader::Scanf)?, bits.max(step.pointer_bits()));
            (integer.map(|integer| integer.value(step, from, signed)), from, bits)
        }
        Kind::Real { bits } => {
            (Real::read(step, cursor, Reader::Scanf)?.map(|real| real.value(step, bits)), bits, bits)
        }
        Kind::Text { ref class, letter, is_wide, allocates } => {
            let mut characters = Vec::new();
            while let Some(next) = cursor.next(step)?
                && is_in(step, next, 8, class)?
            {
                characters.push(next);
                cursor.position += 1;
            }
            let text = Delivery::new(pointer, Value::Int(characters.len() as u64), ranges_of(class), letter != b'c');
            return Ok((!characters.is_empty()).then_some(Item::Text {
                text: Box::new(text),
                characters,
                is_wide,
                allocates,
            }));
        }
    };
    let value = converted.map(|converted| converted.settle(step)).transpose()?;
    Ok(value.map(|value| Item::Number { value: step.resize(value, from, bits, false), bits }))
}
