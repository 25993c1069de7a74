//! Arithmetic on integers, floats and pointers, folded where the operands allow.

use lang_c::ast::BinaryOperator;

use super::Lowerer;
use super::place::Value;
use crate::frontend::Fallible;
use crate::frontend::float::Format;
use crate::frontend::types::{Integer, Kind, Length, Type, mask};
use crate::ir::{BinaryOp, Bits, FloatOp, Op, Operand};

/// The operation that an operator, or its assigning form, has on unsigned integers.
pub fn operation(operator: &BinaryOperator) -> Option<BinaryOp> {
    use BinaryOperator as C;
    Some(match operator {
        C::Plus | C::AssignPlus => BinaryOp::Add,
        C::Minus | C::AssignMinus => BinaryOp::Sub,
        C::Multiply | C::AssignMultiply => BinaryOp::Mul,
        C::Divide | C::AssignDivide => BinaryOp::UnsignedDiv,
        C::Modulo | C::AssignModulo => BinaryOp::UnsignedRem,
        C::BitwiseAnd | C::AssignBitwiseAnd => BinaryOp::And,
        C::BitwiseOr | C::AssignBitwiseOr => BinaryOp::Or,
        C::BitwiseXor | C::AssignBitwiseXor => BinaryOp::Xor,
        C::ShiftLeft | C::AssignShiftLeft => BinaryOp::ShiftLeft,
        C::ShiftRight | C::AssignShiftRight => BinaryOp::UnsignedShiftRight,
        _ => return None,
    })
}

fn for_type(op: BinaryOp, ty: Integer) -> BinaryOp {
    match op {
        BinaryOp::UnsignedDiv if ty.is_signed => BinaryOp::SignedDiv,
        BinaryOp::UnsignedRem if ty.is_signed => BinaryOp::SignedRem,
        BinaryOp::UnsignedShiftRight if ty.is_signed => BinaryOp::SignedShiftRight,
        other => other,
    }
}

impl Lowerer<'_> {
    /// `op` is as [`operation`] gives it.
    pub(super) fn arithmetic(&mut self, op: BinaryOp, left: Value, right: Value) -> Fallible<Value> {
        match (left.ty.kind, right.ty.kind, op) {
            (Kind::Integer(first), Kind::Integer(second), _) => {
                let is_shift = matches!(op, BinaryOp::ShiftLeft | BinaryOp::UnsignedShiftRight);
                let ty = if is_shift { first.promoted() } else { first.common(second) };
                let (left, right) =
                    (self.convert_integer(left.base, first, ty), self.convert_integer(right.base, second, ty));
                let result = self.integer_instruction(for_type(op, ty), ty.bits, left, right);
                Ok(Value::new(ty, self.wrap(result, ty)))
            }
            (Kind::Pointer(_), Kind::Integer(_), BinaryOp::Add | BinaryOp::Sub) => self.advance(op, left, right),
            (Kind::Integer(_), Kind::Pointer(_), BinaryOp::Add) => self.advance(op, right, left),
            (Kind::Pointer(target), Kind::Pointer(_), BinaryOp::Sub) => {
                let (ty, size) = (self.types.ptrdiff_t(), self.size_of(self.types[target])?);
                let (left, right) = (self.operand(left), self.operand(right));
                let bytes = self.integer_instruction(BinaryOp::Sub, ty.bits, left, right);
                Ok(Value::new(ty, self.integer_instruction(BinaryOp::SignedDiv, ty.bits, bytes, size.base)))
            }
            _ => {
                let op = match op {
                    BinaryOp::Add => FloatOp::Add,
                    BinaryOp::Sub => FloatOp::Sub,
                    BinaryOp::Mul => FloatOp::Mul,
                    BinaryOp::UnsignedDiv => FloatOp::Div,
                    _ => return self.mismatched_operands(left, right),
                };
                if let Some(format) = self.common_complex_format(left.ty, right.ty) {
                    return self.complex_arithmetic(op, format, left, right);
                }
                let (format, left, right) = self.as_floats(left, right)?;
                Ok(Value::new(Kind::Float(format), self.float_instruction(op, format, format.bits(), left, right)))
            }
        }
    }

    pub(super) fn mismatched_operands<T>(&self, left: Value, right: Value) -> Fallible<T> {
        let (left, right) = (self.spell(left.ty), self.spell(right.ty));
        self.invalid(format!("this operator does not take operands of the types `{left}` and `{right}`"))
    }

    /// The type of the usual arithmetic conversions.
    pub(super) fn common_arithmetic_type(left: Type, right: Type) -> Option<Kind> {
        match (left.kind, right.kind) {
            (Kind::Integer(left), Kind::Integer(right)) => Some(Kind::Integer(left.common(right))),
            (Kind::Float(left), Kind::Float(right)) => Some(Kind::Float(left.max(right))),
            (float @ Kind::Float(_), Kind::Integer(_)) | (Kind::Integer(_), float @ Kind::Float(_)) => Some(float),
            _ => None,
        }
    }

    pub(super) fn as_floats(&mut self, left: Value, right: Value) -> Fallible<(Format, Operand, Operand)> {
        match Self::common_arithmetic_type(left.ty, right.ty) {
            Some(ty @ Kind::Float(format)) => Ok((format, self.convert(left, ty)?.base, self.convert(right, ty)?.base)),
            _ => self.mismatched_operands(left, right),
        }
    }

    fn advance(&mut self, op: BinaryOp, pointer: Value, index: Value) -> Fallible<Value> {
        let target = self.types.target(pointer.ty).expect("a pointer");
        let (ty, size) = (self.types.ptrdiff_t(), self.size_of(target)?);
        let index = self.convert(index, ty)?;
        match self.integer_instruction(BinaryOp::Mul, ty.bits, index.base, size.base) {
            Operand::Constant(bytes) => {
                let bytes = if op == BinaryOp::Sub { bytes.wrapping_neg() } else { bytes };
                let offset = ty.number(bytes.wrapping_add(pointer.offset as u128)) as i64;
                Ok(Value { offset, ..pointer })
            }
            bytes => {
                // The start comes first, so that no intermediate result points before its block.
                let start = self.operand(pointer);
                Ok(Value::new(pointer.ty, self.binary_instruction(op, ty.bits, true, start, bytes)))
            }
        }
    }

    /// As in GCC, `void` and functions have the size 1.
    pub(super) fn size_of(&mut self, ty: Type) -> Fallible<Value> {
        let size_t = self.types.size_t();
        let (element, length) = match ty.kind {
            Kind::Void | Kind::Function(_) => return Ok(Value::integer(size_t, 1)),
            Kind::Array(element, Length::Variable(length)) => (element, Operand::Register(length)),
            Kind::Array(element, Length::Fixed(length)) if self.types.has_variable_size(ty) => {
                (element, Operand::Constant(length.into()))
            }
            _ => return Ok(Value::integer(size_t, self.complete_size(ty)?)),
        };
        let each = self.size_of(self.types[element])?.base;
        Ok(Value::new(size_t, self.integer_instruction(BinaryOp::Mul, size_t.bits, length, each)))
    }

    pub(super) fn integer_instruction(&mut self, op: BinaryOp, bits: Bits, left: Operand, right: Operand) -> Operand {
        self.binary_instruction(op, bits, false, left, right)
    }

    pub(super) fn binary_instruction(
        &mut self,
        op: BinaryOp,
        bits: Bits,
        is_pointer: bool,
        left: Operand,
        right: Operand,
    ) -> Operand {
        let folded = fold(op, self.types.integer_of_bits(bits, true), left, right);
        folded.unwrap_or_else(|| self.code.compute(bits, is_pointer, |to| Op::Binary { to, op, left, right }))
    }

    /// `bits` is the width of the result.
    pub(super) fn float_instruction(
        &mut self,
        op: FloatOp,
        format: Format,
        bits: Bits,
        left: Operand,
        right: Operand,
    ) -> Operand {
        let folded = match (left, right) {
            (Operand::Constant(left), Operand::Constant(right)) => format.fold(op, left, right).map(Operand::Constant),
            _ => None,
        };
        folded.unwrap_or_else(|| {
            self.code.compute(bits, false, |to| Op::Float { to, op, left, right, from: format.bits() })
        })
    }
}

/// `signed` is the signed type of the operands' width. What is undefined is left for the run to meet.
fn fold(op: BinaryOp, signed: Integer, left: Operand, right: Operand) -> Option<Operand> {
    use BinaryOp::*;
    use Operand::{Constant, Global};
    let all = mask(signed.bits);
    let (a, b) = match (op, left, right) {
        (_, Constant(a), Constant(b)) => (a, b),
        (Add | Sub | Or | Xor | ShiftLeft | SignedShiftRight | UnsignedShiftRight, _, Constant(0))
        | (Mul | SignedDiv | UnsignedDiv, _, Constant(1)) => return Some(left),
        (And, _, Constant(kept)) if kept == all => return Some(left),
        (Add | Sub, Global(global, offset), Constant(bytes)) => {
            let bytes = if op == Sub { bytes.wrapping_neg() } else { bytes };
            return Some(Global(global, signed.number(bytes.wrapping_add(offset as u128)) as i64));
        }
        (Sub, Global(global, a), Global(same, b)) if global == same => (a as u128, b as u128),
        _ => return None,
    };
    let count = u32::try_from(b).ok().filter(|&count| count < signed.bits.into());
    let result = match op {
        Add => a.wrapping_add(b),
        Sub => a.wrapping_sub(b),
        Mul => a.wrapping_mul(b),
        SignedDiv => signed.number(a).checked_div(signed.number(b))? as u128,
        SignedRem => signed.number(a).checked_rem(signed.number(b))? as u128,
        UnsignedDiv => a.checked_div(b)?,
        UnsignedRem => a.checked_rem(b)?,
        And => a & b,
        Or => a | b,
        Xor => a ^ b,
        ShiftLeft => a << count?,
        SignedShiftRight => (signed.number(a) >> count?) as u128,
        UnsignedShiftRight => a >> count?,
    };
    Some(Constant(result & all))
}
