//! Where an initialiser's values go: into stores for a local, and into the image of a global.

use rustc_hash::FxHashMap;

use lang_c::ast::Expression;
use lang_c::span::Node;

use super::Lowerer;
use super::place::{Place, Value};
use super::statics::Image;
use crate::frontend::Fallible;
use crate::frontend::types::{Kind, RecordId, Type, mask};
use crate::ir::{Address, InitialValue, LocalId, Op, Operand};

/// A part of the object that is being initialised.
#[derive(Clone, Copy)]
pub struct Part {
    pub ty: Type,
    pub offset: u64,
    pub first_bit: Option<u8>,
}

pub enum Target {
    Local(LocalId),
    Image(Image),
}

pub struct Filling {
    pub target: Target,
    /// The end of the last bytes written.
    pub extent: u64,
    /// The length of the prefix that is written without a gap.
    pub covered: u64,
    /// Each value goes this far before its part. There is more than 0 under a range among the designators.
    pub repeats: Vec<u64>,
    /// The member last written of each union, by its offset.
    pub union_members: FxHashMap<(u64, RecordId), u64>,
}

impl Filling {
    pub fn new(target: Target) -> Self {
        Self { target, extent: 0, covered: 0, repeats: vec![0], union_members: FxHashMap::default() }
    }
}

const NOT_CONSTANT: &str = "the initialiser of a static object must be a constant";

impl Lowerer<'_> {
    pub(super) fn initial_value(&mut self, filling: &Filling, expression: &Node<Expression>) -> Fallible<Value> {
        let mark = self.code.mark();
        let value = self.value(expression)?;
        if matches!(filling.target, Target::Image(_)) && self.code.has_instructions_since(mark) {
            return self.at(expression.span, |this| match value.ty.kind {
                _ if this.is_complex(value.ty) => this.unsupported("this complex arithmetic in a static initialiser"),
                Kind::Float(_) => this.unsupported("a static initialiser that computes with `long double`"),
                _ => this.invalid(NOT_CONSTANT),
            });
        }
        Ok(value)
    }

    /// Takes back what earlier designators wrote into a part that is initialised anew.
    pub(super) fn clear(&mut self, filling: &mut Filling, part: Part) -> Fallible<()> {
        let Some(size @ 1..) = self.types.size(part.ty).filter(|_| !part.ty.is_scalar()) else { return Ok(()) };
        self.spend(filling.repeats.len() - 1)?;
        for offset in filling.repeats.iter().map(|back| part.offset - back).filter(|&offset| offset < filling.extent) {
            match &mut filling.target {
                Target::Local(local) => {
                    let address = Address { base: Operand::Local(*local), offset: offset as i64 };
                    self.code.emit(Op::ZeroBytes { address, size });
                }
                Target::Image(image) => {
                    while let Some((&written, _)) = image.range(offset..offset + size).next() {
                        image.remove(&written);
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn put(&mut self, filling: &mut Filling, part: Part, value: Value) -> Fallible<()> {
        let mut value = self.convert(value, part.ty)?;
        let size = match part.first_bit {
            Some(first_bit) => u64::from((first_bit + precision(part.ty)).div_ceil(8)),
            None => self.complete_size(part.ty)?,
        };
        if part.ty.is_scalar() {
            value = Value::new(value.ty, self.operand(value));
        } else if let Target::Image(_) = filling.target {
            self.clear(filling, part)?;
        }
        self.spend(filling.repeats.len() - 1)?;
        for offset in filling.repeats.iter().rev().map(|back| part.offset - back) {
            match &mut filling.target {
                Target::Local(local) => {
                    let whole = Address { base: Operand::Local(*local), offset: 0 };
                    self.write(Place::member(part.ty, whole, offset, part.first_bit), value)?;
                }
                Target::Image(image) => self.put_constant(image, Part { offset, ..part }, size, value)?,
            }
            if offset == filling.covered && part.first_bit.is_none() {
                filling.covered += size;
            }
        }
        filling.extent = filling.extent.max(part.offset + size);
        Ok(())
    }

    fn put_constant(&self, image: &mut Image, part: Part, size: u64, value: Value) -> Fallible<()> {
        let Part { ty, offset, first_bit } = part;
        match (value.base, first_bit) {
            _ if ty.is_record() => {
                let Some((source, start)) = self.statics.image_at(value.address()) else {
                    return self.invalid(NOT_CONSTANT);
                };
                let moved = source
                    .range(start..start + size)
                    .map(|(at, each)| InitialValue { offset: at - start + offset, ..*each });
                image.extend(moved.map(|each| (each.offset, each)));
            }
            (Operand::Constant(pattern), Some(first_bit)) => {
                for bit in 0..precision(ty) {
                    let (offset, shift) = (offset + u64::from((first_bit + bit) / 8), (first_bit + bit) % 8);
                    let byte =
                        image.entry(offset).or_insert(InitialValue { offset, bytes: 1, value: Operand::Constant(0) });
                    if let Operand::Constant(byte) = &mut byte.value {
                        *byte = *byte & !(1 << shift) | (pattern >> bit & mask(1)) << shift;
                    }
                }
            }
            (value @ (Operand::Constant(_) | Operand::Global(..) | Operand::Function(_)), None) => {
                image.insert(offset, InitialValue { offset, bytes: size as u8, value });
            }
            _ => return self.invalid(NOT_CONSTANT),
        }
        Ok(())
    }
}

fn precision(bit_field: Type) -> u8 {
    if let Kind::Integer(integer) = bit_field.kind { integer.precision } else { 0 }
}
