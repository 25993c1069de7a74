//! Conversions between types, by a cast or implicitly.

use super::Lowerer;
use super::code::Lifetime;
use super::place::{Place, Value};
use crate::frontend::Fallible;
use crate::frontend::float::Format;
use crate::frontend::types::{Integer, Kind, Rank, RecordId, Type, mask};
use crate::ir::{BinaryOp, Bits, FloatOp, Op, Operand};

impl Lowerer<'_> {
    /// GCC only warns about mixing pointers and integers, so an assignment converts as a cast does.
    pub(super) fn convert(&mut self, value: Value, to: impl Into<Type>) -> Fallible<Value> {
        let to = to.into().unqualified();
        let address = self.types.ptrdiff_t();
        let operand = match (value.ty.kind, to.kind) {
            (_, Kind::Void) => return Ok(Value::void()),
            (_, Kind::Opaque { .. }) => return self.opaque_use(),
            (Kind::Record(from), Kind::Record(record)) if from == record => return Ok(value),
            _ if self.common_complex_format(value.ty, to).is_some() => return self.convert_complex(value, to),
            (Kind::Pointer(from), Kind::Pointer(target)) => {
                let (from, target) = (self.types[from], self.types[target]);
                let is_known = from.kind == Kind::Void
                    && (target.is_record() || target.is_pointer())
                    && self.types.size(target).is_some();
                if !is_known || !matches!(value.base, Operand::Register(_)) {
                    return Ok(Value { ty: to, ..value });
                }
                let (pointer, layout) = (self.operand(value), self.layout(target));
                self.code.emit(Op::Classify { pointer, layout });
                pointer
            }
            (Kind::Integer(from), Kind::Integer(Integer { rank: Rank::Bool, .. })) if from.rank == Rank::Bool => {
                value.base
            }
            (_, Kind::Integer(Integer { rank: Rank::Bool, .. })) if value.ty.is_scalar() => {
                let condition = self.truth(value)?;
                self.condition_value(condition, Integer::BOOL).base
            }
            (Kind::Integer(from), Kind::Integer(to)) => self.convert_integer(value.base, from, to),
            (Kind::Pointer(_), Kind::Integer(to)) => {
                let pointer = self.operand(value);
                let integer = self.reinterpret(pointer, false);
                self.convert_integer(integer, address, to)
            }
            (Kind::Integer(from), Kind::Pointer(_)) => {
                let integer = self.convert_integer(value.base, from, address);
                self.reinterpret(integer, true)
            }
            (Kind::Integer(from), Kind::Float(to)) => self.integer_to_float(value.base, from, to),
            (Kind::Float(from), Kind::Integer(to)) => self.float_to_integer(value.base, from, to),
            (Kind::Float(from), Kind::Float(to)) => match value.base {
                same if from == to => same,
                Operand::Constant(pattern) => Operand::Constant(from.convert(pattern, to)),
                other => self.float_conversion(FloatOp::Resize, other, from.bits(), to.bits()),
            },
            _ => {
                return self.invalid(format!("`{}` cannot be converted to `{}`", self.spell(value.ty), self.spell(to)));
            }
        };
        Ok(Value::new(to, operand))
    }

    /// As [`Self::convert`], but a value also becomes a union that has a member of its type.
    pub(super) fn cast(&mut self, value: Value, to: Type) -> Fallible<Value> {
        let Some(member) = (if let Kind::Record(union) = to.kind { self.member_for(union, value.ty) } else { None })
        else {
            return self.convert(value, to);
        };
        let temporary = Operand::Local(self.new_local(None, to, Lifetime::Expression));
        let value = self.convert(value, member)?;
        self.write(Place::at(member, temporary), value)?;
        Ok(Value::new(to.unqualified(), temporary))
    }

    fn member_for(&self, union: RecordId, ty: Type) -> Option<Type> {
        let union = Some(&self.types.records[union]).filter(|record| record.is_union)?;
        let mut members = union.fields.iter().filter(|field| field.first_bit.is_none()).map(|field| field.ty);
        let same = members.clone().find(|&member| self.types.are_compatible(member, ty));
        // A transparent union of pointers takes any pointer, and a null one written as 0.
        same.or_else(|| {
            members.find(|member| member.is_pointer() && matches!(ty.kind, Kind::Pointer(_) | Kind::Integer(_)))
        })
    }

    /// The type that an argument has where no prototype says otherwise.
    pub(super) fn default_promotion(ty: Type) -> Type {
        match ty.kind {
            Kind::Integer(integer) => integer.promoted().into(),
            Kind::Float(Format::Single) => Kind::Float(Format::Double).into(),
            _ => ty,
        }
    }

    fn reinterpret(&mut self, value: Operand, is_pointer: bool) -> Operand {
        match value {
            Operand::Register(_) => {
                self.code.compute(self.types.model.pointer_bits(), is_pointer, |to| Op::Copy { to, value })
            }
            constant => constant,
        }
    }

    pub(super) fn convert_integer(&mut self, value: Operand, from: Integer, to: Integer) -> Operand {
        let resized = self.resize(value, from.bits, to.bits, from.is_signed);
        if from == to { resized } else { self.wrap(resized, to) }
    }

    pub(super) fn resize(&mut self, value: Operand, from: Bits, bits: Bits, signed: bool) -> Operand {
        match value {
            _ if from == bits => value,
            Operand::Constant(pattern) => {
                Operand::Constant(self.types.integer_of_bits(from, signed).number(pattern) as u128 & mask(bits))
            }
            _ => self.code.compute(bits, false, |to| Op::Resize { to, value, from, signed }),
        }
    }

    /// Cuts a value down to the precision of a bit-field.
    pub(super) fn wrap(&mut self, value: Operand, ty: Integer) -> Operand {
        if !ty.is_signed {
            return self.integer_instruction(BinaryOp::And, ty.bits, value, Operand::Constant(mask(ty.precision)));
        }
        let spare = Operand::Constant((ty.bits - ty.precision).into());
        let raised = self.integer_instruction(BinaryOp::ShiftLeft, ty.bits, value, spare);
        self.integer_instruction(BinaryOp::SignedShiftRight, ty.bits, raised, spare)
    }

    fn integer_to_float(&mut self, value: Operand, from: Integer, to: Format) -> Operand {
        match value {
            Operand::Constant(pattern) if from.is_signed => {
                Operand::Constant(to.round_integer(from.number(pattern) < 0, from.number(pattern).unsigned_abs()))
            }
            Operand::Constant(pattern) => Operand::Constant(to.round_integer(false, pattern)),
            _ => {
                let op = if from.is_signed { FloatOp::FromSigned } else { FloatOp::FromUnsigned };
                self.float_conversion(op, value, from.bits, to.bits())
            }
        }
    }

    fn float_to_integer(&mut self, value: Operand, from: Format, to: Integer) -> Operand {
        let number = if let Operand::Constant(pattern) = value { from.truncate(pattern) } else { None };
        let integer = match number.filter(|&number| to.holds(number)) {
            Some(number) => Value::integer(to, number).base,
            None => {
                let op = if to.is_signed { FloatOp::ToSigned } else { FloatOp::ToUnsigned };
                self.float_conversion(op, value, from.bits(), to.bits)
            }
        };
        self.wrap(integer, to)
    }

    fn float_conversion(&mut self, op: FloatOp, left: Operand, from: Bits, bits: Bits) -> Operand {
        self.code.compute(bits, false, |to| Op::Float { to, op, left, right: Operand::Constant(0), from })
    }
}
