//! `<ctype.h>` in the "C" locale, both as functions and as the tables that glibc's macros index.

use super::{Call, Family, INT_BITS};
use crate::ir::{BinaryOp, Bits, Relation};
use crate::outcome::Assumption;
use crate::semantics::event::Attempt;
use crate::semantics::step::Step;
use crate::semantics::usage::Use;
use crate::semantics::{Action, Field, Fill, ObjectKind, Value};
use crate::solver::Ranges;

pub const MODELS: Family = &[
    ("isupper islower isalpha isdigit isxdigit isspace isprint isgraph isblank iscntrl ispunct isalnum", test),
    (
        "iswupper iswlower iswalpha iswdigit iswxdigit iswspace iswprint iswgraph iswblank iswcntrl iswpunct iswalnum",
        test_wide,
    ),
    ("isascii", is_ascii),
    ("tolower", |step, call| convert(step, call, UPPER)),
    ("toupper", |step, call| convert(step, call, LOWER)),
    ("towlower", |step, call| convert_wide(step, call, UPPER)),
    ("towupper", |step, call| convert_wide(step, call, LOWER)),
    ("__ctype_b_loc", |step, _| table(step, 2, class_bits)),
    ("__ctype_tolower_loc", |step, _| table(step, 4, |byte| byte.to_ascii_lowercase().into())),
    ("__ctype_toupper_loc", |step, _| table(step, 4, |byte| byte.to_ascii_uppercase().into())),
];

const AS_IN_GLIBC: Assumption =
    Assumption("the functions of <ctype.h> treat a value that is not an `unsigned char` as glibc's do");

/// Inclusive ranges of characters.
pub type Class = &'static [(u8, u8)];

const UPPER: Class = &[(b'A', b'Z')];
const LOWER: Class = &[(b'a', b'z')];
pub const SPACE: Class = &[(b' ', b' '), (b'\t', b'\r')];
pub const DIGIT: Class = &[(b'0', b'9')];
pub const HEX_DIGIT: Class = &[(b'0', b'9'), (b'a', b'f'), (b'A', b'F')];

/// Each class, with its bit in glibc's table.
const CLASSES: [(&str, u16, Class); 12] = [
    ("upper", 0x100, UPPER),
    ("lower", 0x200, LOWER),
    ("alpha", 0x400, &[(b'a', b'z'), (b'A', b'Z')]),
    ("digit", 0x800, DIGIT),
    ("xdigit", 0x1000, HEX_DIGIT),
    ("space", 0x2000, SPACE),
    ("print", 0x4000, &[(b' ', b'~')]),
    ("graph", 0x8000, &[(b'!', b'~')]),
    ("blank", 0x1, &[(b' ', b' '), (b'\t', b'\t')]),
    ("cntrl", 0x2, &[(0, 0x1f), (0x7f, 0x7f)]),
    ("punct", 0x4, &[(b'!', b'/'), (b':', b'@'), (b'[', b'`'), (b'{', b'~')]),
    ("alnum", 0x8, &[(b'a', b'z'), (b'A', b'Z'), (b'0', b'9')]),
];

const CASE_BIT: Value = Value::Int(0x20);

/// glibc's tables start at -128, for the sake of programs that pass a `char`.
const NEGATIVE_ENTRIES: u64 = 128;
const ENTRIES: u64 = NEGATIVE_ENTRIES + 256;

impl Step<'_, '_> {
    /// A result that C calls "nonzero", and is `actual` in glibc.
    pub(super) fn truth(&mut self, actual: u64) -> Value {
        if self.use_of_result() == Use::Truth {
            return Value::Int(actual);
        }
        self.latitude(Value::Int(actual), Ranges::constant(INT_BITS, 0).complement())
    }
}

pub fn ranges_of(class: &[(u8, u8)]) -> Ranges {
    Ranges::from_intervals(8, class.iter().map(|&(first, last)| (first.into(), last.into())))
}

pub fn is_in(step: &mut Step, character: Value, bits: Bits, class: &[(u8, u8)]) -> Attempt<bool> {
    for &(first, last) in class {
        if is_among(step, character, bits, first.into(), u64::from(last - first) + 1)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn is_among(step: &mut Step, number: Value, bits: Bits, first: i64, count: u64) -> Attempt<bool> {
    let first = step.constant(first as u128, bits);
    let distance = step.calculate(BinaryOp::Sub, number, first, bits);
    step.holds(Relation::UnsignedLessOrEqual, distance, Value::Int(count - 1), bits)
}

pub fn to_lower(step: &mut Step, character: Value, bits: Bits) -> Attempt<Value> {
    switch_case(step, character, bits, UPPER)
}

fn switch_case(step: &mut Step, character: Value, bits: Bits, from: Class) -> Attempt<Value> {
    let op = if from == UPPER { BinaryOp::Add } else { BinaryOp::Sub };
    Ok(if is_in(step, character, bits, from)? { step.calculate(op, character, CASE_BIT, bits) } else { character })
}

/// The argument, of which C defines only `EOF` and the values of an `unsigned char`.
fn character_argument(step: &mut Step, call: &Call) -> Attempt<Value> {
    let character = step.number_argument(call, 0, INT_BITS)?;
    if !step.range(character, INT_BITS).is_subset(&Ranges::from_signed(INT_BITS, -1, 255)) {
        step.assume(AS_IN_GLIBC);
    }
    Ok(character)
}

/// glibc turns a negative `char` into its `unsigned char`.
fn convert(step: &mut Step, call: &Call, from: Class) -> Attempt<Value> {
    let character = character_argument(step, call)?;
    if is_among(step, character, INT_BITS, -(NEGATIVE_ENTRIES as i64), NEGATIVE_ENTRIES - 1)? {
        return Ok(step.calculate(BinaryOp::Add, character, Value::Int(256), INT_BITS));
    }
    switch_case(step, character, INT_BITS, from)
}

fn convert_wide(step: &mut Step, call: &Call, from: Class) -> Attempt<Value> {
    let character = step.number_argument(call, 0, INT_BITS)?;
    switch_case(step, character, INT_BITS, from)
}

/// glibc uses the argument as an index.
fn test(step: &mut Step, call: &Call) -> Attempt<Value> {
    let (character, bits) = (character_argument(step, call)?, step.pointer_bits());
    if !is_among(step, character, INT_BITS, -(NEGATIVE_ENTRIES as i64), ENTRIES)? {
        let table = step.create(ObjectKind::Literal, Value::Int(2 * ENTRIES), Fill::Unknown);
        let index = step.resize(character, INT_BITS, bits, true);
        let index = step.plus(index, Value::Int(NEGATIVE_ENTRIES))?;
        let offset = step.plus(index, index)?;
        let entry = step.pointer_into(table, offset);
        return Err(step.fault(Action::Read(Some(2)), entry));
    }
    classify(step, character, &step.name_of(call)["is".len()..])
}

fn test_wide(step: &mut Step, call: &Call) -> Attempt<Value> {
    let character = step.number_argument(call, 0, INT_BITS)?;
    classify(step, character, &step.name_of(call)["isw".len()..])
}

fn classify(step: &mut Step, character: Value, name: &str) -> Attempt<Value> {
    let &(_, bit, class) = CLASSES.iter().find(|class| class.0 == name).expect("each test has a class");
    Ok(if is_in(step, character, INT_BITS, class)? { step.truth(bit.into()) } else { Value::Int(0) })
}

fn is_ascii(step: &mut Step, call: &Call) -> Attempt<Value> {
    let character = step.number_argument(call, 0, INT_BITS)?;
    Ok(if is_among(step, character, INT_BITS, 0, 128)? { step.truth(1) } else { Value::Int(0) })
}

fn class_bits(byte: u8) -> u64 {
    let classes = CLASSES.iter().filter(|class| class.2.iter().any(|&(first, last)| (first..=last).contains(&byte)));
    classes.map(|class| u64::from(class.1)).sum()
}

/// A pointer to a pointer to entry 0 of a table.
fn table(step: &mut Step, bytes: u8, entry: fn(u8) -> u64) -> Attempt<Value> {
    let (width, pointer_bytes) = (u64::from(bytes), step.pointer_bytes());
    let table = step.create(ObjectKind::Literal, Value::Int(ENTRIES * width), Fill::Byte(0));
    for index in 0..ENTRIES {
        let value = entry(index.wrapping_sub(NEGATIVE_ENTRIES) as u8);
        // `EOF` converts to itself.
        let value = if index == NEGATIVE_ENTRIES - 1 && value != 0 { u32::MAX.into() } else { value };
        if value != 0 {
            step.write(table, Field { offset: index * width, bytes, value: Value::Int(value) })?;
        }
    }
    let holder = step.create(ObjectKind::Literal, Value::Int(pointer_bytes.into()), Fill::Byte(0));
    let value = Value::Pointer { object: table, offset: (NEGATIVE_ENTRIES * width) as i64 };
    step.write(holder, Field { offset: 0, bytes: pointer_bytes, value }).map(|()| Value::start_of(holder))
}
