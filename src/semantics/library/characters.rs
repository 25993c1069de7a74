//! `<ctype.h>` in the "C" locale, both as functions and as the tables that glibc's macros index.

use super::{Call, INT_BITS, Model};
use crate::ir::{BinaryOp, Bits, Relation};
use crate::semantics::event::Attempt;
use crate::semantics::step::Step;
use crate::semantics::{Field, Fill, ObjectKind, Value};

/// Inclusive ranges of characters.
pub type Class = &'static [(u8, u8)];

const UPPER: Class = &[(b'A', b'Z')];
const LOWER: Class = &[(b'a', b'z')];
pub const SPACE: Class = &[(b' ', b' '), (b'\t', b'\r')];

/// Each class's test, and its bit in glibc's table.
const CLASSES: [(&str, u16, Class); 13] = [
    ("isupper", 0x100, UPPER),
    ("islower", 0x200, LOWER),
    ("isalpha", 0x400, &[(b'a', b'z'), (b'A', b'Z')]),
    ("isdigit", 0x800, &[(b'0', b'9')]),
    ("isxdigit", 0x1000, &[(b'0', b'9'), (b'a', b'f'), (b'A', b'F')]),
    ("isspace", 0x2000, SPACE),
    ("isprint", 0x4000, &[(b' ', b'~')]),
    ("isgraph", 0x8000, &[(b'!', b'~')]),
    ("isblank", 0x1, &[(b' ', b' '), (b'\t', b'\t')]),
    ("iscntrl", 0x2, &[(0, 0x1f), (0x7f, 0x7f)]),
    ("ispunct", 0x4, &[(b'!', b'/'), (b':', b'@'), (b'[', b'`'), (b'{', b'~')]),
    ("isalnum", 0x8, &[(b'a', b'z'), (b'A', b'Z'), (b'0', b'9')]),
    ("isascii", 0, &[(0, 0x7f)]),
];

const CASE_BIT: Value = Value::Int(0x20);

pub fn find(name: &str) -> Option<Model> {
    Some(match name {
        "tolower" => |step, call| convert(step, call, UPPER),
        "toupper" => |step, call| convert(step, call, LOWER),
        "__ctype_b_loc" => |step, _| table(step, 2, class_bits),
        "__ctype_tolower_loc" => |step, _| table(step, 4, |byte| byte.to_ascii_lowercase().into()),
        "__ctype_toupper_loc" => |step, _| table(step, 4, |byte| byte.to_ascii_uppercase().into()),
        _ if CLASSES.iter().any(|class| class.0 == name) => test,
        _ => return None,
    })
}

pub fn is_in(step: &mut Step, character: Value, bits: Bits, class: &[(u8, u8)]) -> Attempt<bool> {
    for &(first, last) in class {
        let distance = step.calculate(BinaryOp::Sub, character, Value::Int(first.into()), bits);
        if step.holds(Relation::UnsignedLessOrEqual, distance, Value::Int((last - first).into()), bits)? {
            return Ok(true);
        }
    }
    Ok(false)
}

pub fn to_lower(step: &mut Step, character: Value, bits: Bits) -> Attempt<Value> {
    switch_case(step, character, bits, UPPER)
}

fn switch_case(step: &mut Step, character: Value, bits: Bits, from: Class) -> Attempt<Value> {
    let op = if from == UPPER { BinaryOp::Add } else { BinaryOp::Sub };
    Ok(if is_in(step, character, bits, from)? { step.calculate(op, character, CASE_BIT, bits) } else { character })
}

fn convert(step: &mut Step, call: &Call, from: Class) -> Attempt<Value> {
    let character = step.number_argument(call, 0, INT_BITS)?;
    switch_case(step, character, INT_BITS, from)
}

fn test(step: &mut Step, call: &Call) -> Attempt<Value> {
    let (name, character) = (step.name_of(call), step.number_argument(call, 0, INT_BITS)?);
    let class = CLASSES.iter().find(|class| name.ends_with(class.0)).map_or(&[][..], |class| class.2);
    Ok(Value::Int(is_in(step, character, INT_BITS, class)?.into()))
}

fn class_bits(byte: u8) -> u64 {
    let classes = CLASSES.iter().filter(|class| class.2.iter().any(|&(first, last)| (first..=last).contains(&byte)));
    classes.map(|class| u64::from(class.1)).sum()
}

/// A pointer to a pointer to entry 0 of a table for the characters from -128 to 255.
fn table(step: &mut Step, bytes: u8, entry: fn(u8) -> u64) -> Attempt<Value> {
    const NEGATIVE: u64 = 128;
    let (width, pointer_bytes) = (u64::from(bytes), step.pointer_bytes());
    let table = step.create(ObjectKind::Literal, Value::Int((NEGATIVE + 256) * width), Fill::Byte(0));
    for index in 0..NEGATIVE + 256 {
        let value = entry(index.wrapping_sub(NEGATIVE) as u8);
        // `EOF` converts to itself.
        let value = if index == NEGATIVE - 1 && value != 0 { u32::MAX.into() } else { value };
        if value != 0 {
            step.write(table, Field { offset: index * width, bytes, value: Value::Int(value) })?;
        }
    }
    let holder = step.create(ObjectKind::Literal, Value::Int(pointer_bytes.into()), Fill::Byte(0));
    let value = Value::Pointer { object: table, offset: (NEGATIVE * width) as i64 };
    step.write(holder, Field { offset: 0, bytes: pointer_bytes, value }).map(|()| Value::start_of(holder))
}
