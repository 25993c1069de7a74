//! Complex numbers, as records of two floats.
//!
//! The value of one is the address of a temporary or, if it is constant, of a literal. So nothing changes a value once
//! it has been read, and constants fold as real ones do.

use lang_c::ast::{BinaryOperator, Expression};
use lang_c::span::Node;

use super::Lowerer;
use super::code::Lifetime;
use super::condition::Condition;
use super::place::{Place, Storage, Term, Value};
use crate::frontend::Fallible;
use crate::frontend::float::Format;
use crate::frontend::token::{Token, TokenKind, sym};
use crate::frontend::types::{Integer, Kind, Signature, Type};
use crate::ir::{Address, Argument, BinaryOp, FloatOp, GlobalKind, InitialValue, Op, Operand};

/// An operand with both parts in one format. A real one has no imaginary part, which is not the same as a zero.
type Parts = (Operand, Option<Operand>);

/// Positive zero, in every format.
const ZERO: Operand = Operand::Constant(0);

impl Lowerer<'_> {
    pub(super) fn is_complex(&self, ty: Type) -> bool {
        self.types.complex_format(ty).is_some()
    }

    pub(super) fn complex_value(&mut self, format: Format, parts: [Operand; 2]) -> Fallible<Value> {
        let ty = self.types.complex(format);
        let [Operand::Constant(real), Operand::Constant(imaginary)] = parts else {
            let whole = Value::new(ty, Operand::Local(self.new_local(None, ty, Lifetime::Expression)));
            for (place, part) in self.part_places(format, whole.address()).into_iter().zip(parts) {
                self.write(place, Value::new(place.ty, part))?;
            }
            return Ok(whole);
        };
        let (key, bytes) = ((format, real, imaginary), self.part_size(format) as u8);
        let id = self.statics.complex_literals.get(&key).copied().unwrap_or_else(|| {
            let id = self.statics.new_global(None, self.code.location, ty, GlobalKind::Literal);
            let placed = [0, bytes.into()].into_iter().zip(parts);
            let image = placed.map(|(offset, value)| (offset, InitialValue { offset, bytes, value }));
            self.statics.globals[id].image = Some(image.collect());
            id
        });
        self.statics.complex_literals.insert(key, id);
        Ok(Value::new(ty, Operand::Global(id, 0)))
    }

    fn part_size(&self, format: Format) -> u64 {
        self.types.size(Kind::Float(format).into()).expect("a float has a size")
    }

    fn part_places(&self, format: Format, whole: Address) -> [Place; 2] {
        [0, self.part_size(format)].map(|offset| Place::member(Kind::Float(format).into(), whole, offset, None))
    }

    fn read_part(&mut self, part: Place) -> Fallible<Operand> {
        let Storage::Memory(address) = part.storage else { unreachable!("a complex number is in memory") };
        let known = self.statics.constant_at(part.ty.unqualified(), address, self.complete_size(part.ty)? as u8);
        known.map_or_else(|| self.read(Term::Place(part)).map(|value| value.base), Ok)
    }

    pub(super) fn read_complex(&mut self, declared: Type, format: Format, address: Address) -> Fallible<Value> {
        let [real, imaginary] =
            self.part_places(format, address).map(|part| Place { ty: part.ty.qualified(declared.qualifiers), ..part });
        let parts = [self.read_part(real)?, self.read_part(imaginary)?];
        self.complex_value(format, parts)
    }

    fn parts(&mut self, value: Value, to: Format) -> Fallible<Parts> {
        let Some(from) = self.types.complex_format(value.ty) else {
            return Ok((self.convert(value, Kind::Float(to))?.base, None));
        };
        let [real, imaginary] = self.part_places(from, value.address()).map(|part| {
            let read = self.read_part(part)?;
            self.convert(Value::new(part.ty, read), Kind::Float(to)).map(|converted| converted.base)
        });
        Ok((real?, Some(imaginary?)))
    }

    /// The format in which two numbers meet, if one of them is complex.
    pub(super) fn common_complex_format(&self, left: Type, right: Type) -> Option<Format> {
        let real = |ty| self.types.complex_format(ty).map_or(ty, |format| Kind::Float(format).into());
        match Self::common_arithmetic_type(real(left), real(right)) {
            Some(Kind::Float(format)) if self.is_complex(left) || self.is_complex(right) => Some(format),
            _ => None,
        }
    }

    /// Between two types of numbers, of which one is complex.
    pub(super) fn convert_complex(&mut self, value: Value, to: Type) -> Fallible<Value> {
        match (self.types.complex_format(value.ty), self.types.complex_format(to)) {
            (_, Some(format)) => {
                let (real, imaginary) = self.parts(value, format)?;
                self.complex_value(format, [real, imaginary.unwrap_or(ZERO)])
            }
            _ if to.kind == Kind::Integer(Integer::BOOL) => {
                self.truth(value).map(|condition| self.condition_value(condition, Integer::BOOL))
            }
            (Some(format), None) => {
                let real = self.parts(value, format)?.0;
                self.convert(Value::new(Kind::Float(format), real), to)
            }
            (None, None) => unreachable!("one of the types is complex"),
        }
    }

    pub(super) fn complex_arithmetic(
        &mut self,
        op: FloatOp,
        format: Format,
        left: Value,
        right: Value,
    ) -> Fallible<Value> {
        let ((a, b), (c, d)) = (self.parts(left, format)?, self.parts(right, format)?);
        let mut apply = |op, left, right| self.float_instruction(op, format, format.bits(), left, right);
        let parts = match (op, b, d) {
            (FloatOp::Add | FloatOp::Sub, Some(b), Some(d)) => [apply(op, a, c), apply(op, b, d)],
            (FloatOp::Add | FloatOp::Sub, Some(b), None) | (FloatOp::Add, None, Some(b)) => [apply(op, a, c), b],
            (FloatOp::Sub, None, Some(d)) => [apply(op, a, c), apply(FloatOp::Negate, d, ZERO)],
            (_, Some(b), None) => [apply(op, a, c), apply(op, b, c)],
            (FloatOp::Mul, None, Some(d)) => [apply(op, a, c), apply(op, a, d)],
            _ => self.product_or_quotient(op, format, [a, b.unwrap_or(ZERO), c, d.unwrap_or(ZERO)])?,
        };
        self.complex_value(format, parts)
    }

    /// These are the library's, as in GCC. `semantics/library/complex.rs` has the other side.
    fn product_or_quotient(&mut self, op: FloatOp, format: Format, parts: [Operand; 4]) -> Fallible<[Operand; 2]> {
        let (symbol, location) = (if op == FloatOp::Mul { sym::PRODUCT } else { sym::QUOTIENT }, self.code.location);
        let name = Token {
            kind: TokenKind::Word,
            symbol,
            location,
            starts_line: false,
            follows_space: false,
            painted: false,
            pack: 0,
        };
        let ty = self.types.function(Signature { result: Kind::Void.into(), parameters: None, is_variadic: false });
        let callee = Operand::Function(self.declare_function(name, ty, true)?);
        Ok([0, 1].map(|index| {
            let numbers = parts.into_iter().map(|value| Argument { value, bits: format.bits() });
            let arguments =
                numbers.chain([Argument { value: Operand::Constant(index), bits: Integer::INT.bits }]).collect();
            self.code.compute(format.bits(), false, |to| Op::Call {
                to: Some(to),
                callee,
                arguments,
                closing: location,
            })
        }))
    }

    /// `-` changes the sign of both parts, and GNU's `~` that of the imaginary one.
    pub(super) fn negate_complex(&mut self, format: Format, value: Value, keeps_real: bool) -> Fallible<Value> {
        let (real, imaginary) = self.parts(value, format)?;
        let mut negate = |part| self.float_instruction(FloatOp::Negate, format, format.bits(), part, ZERO);
        let parts = [if keeps_real { real } else { negate(real) }, negate(imaginary.unwrap_or(ZERO))];
        self.complex_value(format, parts)
    }

    pub(super) fn compare_complex(
        &mut self,
        operator: &BinaryOperator,
        format: Format,
        left: Value,
        right: Value,
    ) -> Fallible<Condition> {
        let (test, join) = match operator {
            BinaryOperator::Equals => (FloatOp::Equal, BinaryOp::And),
            BinaryOperator::NotEquals => (FloatOp::NotEqual, BinaryOp::Or),
            _ => return self.mismatched_operands(left, right),
        };
        let ((a, b), (c, d), bits) = (self.parts(left, format)?, self.parts(right, format)?, Integer::INT.bits);
        let [real, imaginary] = [(a, c), (b.unwrap_or(ZERO), d.unwrap_or(ZERO))]
            .map(|(left, right)| self.float_instruction(test, format, bits, left, right));
        let holds = self.integer_instruction(join, bits, real, imaginary);
        self.truth(Value::new(Integer::INT, holds))
    }

    /// GNU's `__real__` and `__imag__`, which also take real numbers.
    pub(super) fn complex_part(&mut self, operand: &Node<Expression>, is_imaginary: bool) -> Fallible<Term> {
        let whole = self.term(operand)?;
        match (self.types.complex_format(whole.ty()), whole) {
            (Some(format), Term::Place(Place { ty, storage: Storage::Memory(address) })) => {
                let part = self.part_places(format, address)[usize::from(is_imaginary)];
                Ok(Term::Place(Place { ty: part.ty.qualified(ty.qualifiers), ..part }))
            }
            (Some(format), Term::Value(value)) => {
                let part = self.part_places(format, value.address())[usize::from(is_imaginary)];
                self.read_part(part).map(|read| Term::Value(Value::new(part.ty, read)))
            }
            _ if matches!(whole.ty().kind, Kind::Opaque { .. }) => self.opaque_use(),
            _ if !whole.ty().is_arithmetic() => self.invalid("a number is needed here"),
            _ if is_imaginary => Ok(Term::Value(Value::new(whole.ty().unqualified(), ZERO))),
            _ => Ok(whole),
        }
    }

    /// `__builtin_complex`.
    pub(super) fn complex_of(&mut self, real: &Node<Expression>, imaginary: &Node<Expression>) -> Fallible<Value> {
        let (real, imaginary) = (self.value(real)?, self.value(imaginary)?);
        match real.ty.kind {
            Kind::Float(format) if imaginary.ty.kind == real.ty.kind => {
                self.complex_value(format, [real.base, imaginary.base])
            }
            _ => self.invalid("`__builtin_complex` needs two floats of one type"),
        }
    }
}
