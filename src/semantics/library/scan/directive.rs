//! The steps of a `scanf` format, and what they store.

use crate::ir::Bits;
use crate::semantics::event::{Attempt, Event};
use crate::semantics::library::characters::SPACE;
use crate::semantics::library::format::{Conversion, Count, Piece, Position, Supply};
use crate::semantics::library::world::Delivery;
use crate::semantics::step::Step;
use crate::semantics::{Field, Fill, ObjectKind, Value};

const NOT_SPACE: &[(u8, u8)] = &[(0, 8), (14, 31), (33, 255)];

pub enum Kind {
    Space,
    Literal(u8),
    /// A base of 0 is chosen by the prefix.
    Integer {
        base: u8,
        signed: bool,
        bits: Bits,
    },
    Real {
        bits: Bits,
    },
    /// `%s`, `%[` and `%c`: characters of a class.
    Text {
        class: Vec<(u8, u8)>,
        letter: u8,
        is_wide: bool,
        allocates: bool,
    },
    Count {
        bits: Bits,
    },
}

pub struct Directive {
    pub kind: Kind,
    pub width: Option<u64>,
    pub is_address: bool,
    /// `None` if it stores nothing.
    pub target: Option<Position>,
}

impl Directive {
    pub fn all_of(pieces: Vec<Piece>, pointer_bits: Bits) -> Attempt<Vec<Self>> {
        let plain = |kind| Self { kind, width: None, is_address: false, target: None };
        let mut directives = Vec::new();
        for piece in pieces {
            match piece {
                Piece::Literal(Value::Int(byte)) if SPACE.iter().all(|it| !(it.0..=it.1).contains(&(byte as u8))) => {
                    directives.push(plain(Kind::Literal(byte as u8)));
                }
                Piece::Literal(_) => directives.push(plain(Kind::Space)),
                Piece::Conversion(it) if it.letter == b'%' => {
                    directives.extend([Kind::Space, Kind::Literal(b'%')].map(plain))
                }
                Piece::Conversion(it) => directives.push(Self::of(it, pointer_bits)?),
            }
        }
        Ok(directives)
    }

    fn of(it: Conversion, pointer_bits: Bits) -> Attempt<Self> {
        let (letter, bits, target) = (it.letter, it.integer_bits(pointer_bits), (!it.has(b'*')).then_some(it.position));
        let width =
            if let Some(Count::Given(width @ 1..)) = it.width { Some(width) } else { (letter == b'c').then_some(1) };
        let (is_wide, allocates) = (it.is_wide(), it.has(b'm'));
        let text = |class: &[(u8, u8)]| Kind::Text { class: class.to_vec(), letter, is_wide, allocates };
        let kind = match letter {
            b'p' => Kind::Integer { base: 16, signed: false, bits: pointer_bits },
            b'c' | b's' | b'[' if is_wide && allocates => return Err(Event::unsupported("`%ml` in a format")),
            b'c' => text(&[(0, 255)]),
            b's' => text(NOT_SPACE),
            b'[' => text(&it.set),
            b'n' => Kind::Count { bits },
            b'd' => Kind::Integer { base: 10, signed: true, bits },
            b'i' => Kind::Integer { base: 0, signed: true, bits },
            b'u' => Kind::Integer { base: 10, signed: false, bits },
            b'o' => Kind::Integer { base: 8, signed: false, bits },
            b'x' | b'X' => Kind::Integer { base: 16, signed: false, bits },
            _ if it.is_long_double() => Kind::Real { bits: 128 },
            _ => Kind::Real { bits: if is_wide { 64 } else { 32 } },
        };
        Ok(Self { kind, width, is_address: letter == b'p', target })
    }

    /// Whether it adds to the result.
    pub fn is_counted(&self) -> bool {
        self.target.is_some() && !matches!(self.kind, Kind::Count { .. })
    }

    /// Whether it fails at the end of the input.
    pub fn needs_input(&self) -> bool {
        !matches!(self.kind, Kind::Space | Kind::Count { .. })
    }

    /// Whether it can fail before the end of the input.
    pub fn may_mismatch(&self) -> bool {
        self.needs_input() && !matches!(self.kind, Kind::Text { letter: b'c' | b's', .. })
    }

    pub fn skips_space(&self) -> bool {
        matches!(self.kind, Kind::Space | Kind::Integer { .. } | Kind::Real { .. } | Kind::Text { letter: b's', .. })
    }

    pub fn pointer(&self, step: &mut Step, supply: &mut Supply) -> Attempt<Option<Value>> {
        self.target.map(|position| supply.pointer(step, position)).transpose()
    }
}

/// What a directive has read.
pub enum Item {
    Number {
        value: Value,
        bits: Bits,
    },
    /// Approximate mode has no characters.
    Text {
        text: Box<Delivery>,
        characters: Vec<Value>,
        is_wide: bool,
        allocates: bool,
    },
}

impl Item {
    /// Meets every interruption that is not harmless for [`Self::store`].
    pub fn prepare(&self, step: &mut Step, pointer: Value) -> Attempt {
        match self {
            Self::Number { bits, .. } => step.check(pointer, Value::Int(bytes_of(*bits).into()), true).map(drop),
            Self::Text { allocates: true, text, .. } => {
                if !step.is_approximate() {
                    step.concretise(text.length)?;
                }
                step.reserve(pointer, step.pointer_bytes().into()).map(drop)
            }
            Self::Text { is_wide: true, text, .. } => {
                let units = step.plus(text.length, Value::Int(text.is_terminated.into()))?;
                let size = step.plus(units, units).and_then(|twice| step.plus(twice, twice))?;
                let span = step.check(pointer, size, true)?;
                step.pin(span).and_then(|_| step.concretise(text.length)).map(drop)
            }
            Self::Text { text, .. } => text.prepare(step),
        }
    }

    /// One that allocates must come after the last interruption.
    pub fn store(&self, step: &mut Step, pointer: Value) -> Attempt {
        match self {
            Self::Number { value, bits } => {
                let bytes = bytes_of(*bits);
                let value = step.resize(*value, *bits, bytes * 8, false);
                step.store(pointer, bytes, value)
            }
            Self::Text { allocates: true, text, characters, .. } => {
                let size = step.plus(text.length, Value::Int(text.is_terminated.into()))?;
                let is_exact = step.known(text.length, step.pointer_bits()) == Some(characters.len() as u64);
                let fill = match text.is_terminated && !text.inner.contains(0) {
                    _ if is_exact => Fill::Byte(0),
                    true => Fill::Text,
                    false => Fill::Unknown,
                };
                let block = step.create(ObjectKind::Heap, size, fill);
                step.write_characters(block, 0, characters)?;
                if text.is_terminated && fill == Fill::Unknown {
                    step.plus(Value::start_of(block), text.length).and_then(|end| step.store(end, 1, Value::Int(0)))?;
                }
                step.store(pointer, step.pointer_bytes(), Value::start_of(block))
            }
            Self::Text { is_wide: true, text, characters, .. } => {
                let length = step.concretise(text.length)?;
                let (object, start) = step.reserve(pointer, 4 * (length + u64::from(text.is_terminated)))?;
                for index in 0..length + u64::from(text.is_terminated) {
                    let character = match characters.get(index as usize) {
                        None if index < length => step.unknown_in(text.inner.clone()),
                        known => known.copied().unwrap_or(Value::Int(0)),
                    };
                    let value = step.resize(character, 8, 32, false);
                    step.write(object, Field { offset: start + 4 * index, bytes: 4, value })?;
                }
                Ok(())
            }
            Self::Text { text, characters, .. } => text.write(step, characters),
        }
    }
}

/// A `long double` has ten bytes that count.
fn bytes_of(bits: Bits) -> u8 {
    if bits == 128 { 10 } else { bits / 8 }
}

/// Stores all that a call has read.
pub fn store_all(step: &mut Step, items: &[(Value, Item)]) -> Attempt {
    items.iter().try_for_each(|(pointer, item)| item.prepare(step, *pointer))?;
    let (blocks, others): (Vec<_>, Vec<_>) =
        items.iter().partition(|it| matches!(it.1, Item::Text { allocates: true, .. }));
    others.into_iter().chain(blocks).try_for_each(|(pointer, item)| item.store(step, *pointer))
}
