//! GCC's builtins that depend on types or are really syntax. The others are calls like any other.

use lang_c::ast::{BinaryOperator, Expression, VaArgExpression};
use lang_c::span::Node;

use super::Lowerer;
use super::place::{Place, Storage, Term, Value};
use crate::frontend::float::Format;
use crate::frontend::token::{Token, sym};
use crate::frontend::types::{Integer, Kind, Length, Rank, Type};
use crate::frontend::{Fallible, FaultKind};
use crate::ir::{BinaryOp, Op, Operand, VARARG_SLOT_BYTES};
use crate::settings::DataModel;

impl Lowerer<'_> {
    pub(super) fn builtin(&mut self, name: Token, arguments: &[Node<Expression>]) -> Fallible<Option<Term>> {
        if name.symbol == sym::LABEL {
            for label in arguments {
                self.local_labels.bind(self.token(label).symbol, self.code.label());
            }
            return Ok(Some(Term::Value(Value::void())));
        }
        let Some(name) = self.text(name).strip_prefix("__builtin_") else { return Ok(None) };
        let float = |format: Format, pattern| Value::new(Kind::Float(format), Operand::Constant(pattern));
        let value = match (name, arguments) {
            ("choose_expr", [condition, first, second]) => {
                let chosen = if self.constant(condition)?.0 != 0 { first } else { second };
                return self.term(chosen).map(Some);
            }
            ("types_compatible_p", [first, second]) => {
                let (first, second) = (self.operand_type(&first.node)?, self.operand_type(&second.node)?);
                Value::integer(Integer::INT, self.types.are_compatible(first, second))
            }
            ("constant_p", [operand]) => Value::integer(Integer::INT, self.is_constant(operand)?),
            ("object_size" | "dynamic_object_size", [_, kind]) => {
                let is_lower_bound = self.constant(kind)?.0 & 2 != 0;
                Value::integer(self.types.size_t(), if is_lower_bound { 0 } else { -1 })
            }
            ("expect" | "expect_with_probability", [value, hints @ ..]) => {
                let value = self.value_after(value, hints)?;
                self.convert(value, self.types.integer(Rank::Long, true))?
            }
            ("assume_aligned", [pointer, hints @ ..]) => {
                let (pointer, ty) = (self.value_after(pointer, hints)?, self.types.pointer_to(Kind::Void.into()));
                self.convert(pointer, ty)?
            }
            ("prefetch" | "va_end", [first, rest @ ..]) => self.value_after(first, rest).map(|_| Value::void())?,
            ("va_start", [list, _]) => {
                if !self.function.as_ref().is_some_and(|function| function.is_variadic) {
                    return self.invalid("`va_start` is used in a function that is not variadic");
                }
                let cursor = self.va_cursor(list)?;
                let first = self.code.compute(self.types.bits(cursor.ty), true, |to| Op::VariadicArguments { to });
                self.write(cursor, Value::new(cursor.ty, first)).map(|_| Value::void())?
            }
            ("va_copy", [to, from]) => {
                let (from, to) = (self.va_cursor(from)?, self.va_cursor(to)?);
                self.read(Term::Place(from)).and_then(|next| self.write(to, next)).map(|_| Value::void())?
            }
            ("add_overflow", [left, right, result]) => self.checked(BinaryOp::Add, left, right, result)?,
            ("sub_overflow", [left, right, result]) => self.checked(BinaryOp::Sub, left, right, result)?,
            ("mul_overflow", [left, right, result]) => self.checked(BinaryOp::Mul, left, right, result)?,
            ("inf" | "huge_val", []) => float(Format::Double, Format::Double.infinity()),
            ("inff" | "huge_valf", []) => float(Format::Single, Format::Single.infinity()),
            ("nan", [_]) => float(Format::Double, Format::Double.not_a_number()),
            ("nanf", [_]) => float(Format::Single, Format::Single.not_a_number()),
            ("infl" | "huge_vall", []) => float(Format::Extended, Format::Extended.infinity()),
            ("nanl", [_]) => float(Format::Extended, Format::Extended.not_a_number()),
            _ => return Ok(None),
        };
        Ok(Some(Term::Value(value)))
    }

    fn value_after(&mut self, wanted: &Node<Expression>, others: &[Node<Expression>]) -> Fallible<Value> {
        others.iter().rev().try_for_each(|other| self.discard(other))?;
        self.value(wanted)
    }

    fn is_constant(&mut self, operand: &Node<Expression>) -> Fallible<bool> {
        self.unevaluated(|this| {
            let mark = this.code.mark();
            match this.value(operand) {
                Ok(value) => Ok(matches!(value.base, Operand::Constant(_)) && !this.code.has_instructions_since(mark)
                    || matches!(operand.node, Expression::StringLiteral(_))),
                Err(fault) if fault.kind == FaultKind::Unsupported => Ok(false),
                Err(fault) => Err(fault),
            }
        })
    }

    /// Stores the wrapped result, and tells whether it differs from the exact one.
    fn checked(
        &mut self,
        op: BinaryOp,
        left: &Node<Expression>,
        right: &Node<Expression>,
        result: &Node<Expression>,
    ) -> Fallible<Value> {
        let result = self.value(result).and_then(|pointer| self.dereference(pointer))?;
        let (right, left) = (self.value(right)?, self.value(left)?);
        let is_narrow = |ty: Type| matches!(ty.kind, Kind::Integer(integer) if integer.bits <= 64);
        if ![left.ty, right.ty, result.ty].into_iter().all(is_narrow) {
            return self.unsupported("an overflow check on what is not an integer of at most 64 bits");
        }
        let left = self.convert(left, self.types.integer(Rank::Int128, true))?;
        let exact = self.arithmetic(op, left, right)?;
        let wrapped = self.convert(exact, result.ty).and_then(|wrapped| self.write(result, wrapped))?;
        self.compare(&BinaryOperator::NotEquals, wrapped, exact)
            .map(|differs| self.condition_value(differs, Integer::BOOL))
    }

    /// As in the ABI, it is a pointer in ILP32 and an array of 24 bytes in LP64.
    pub(super) fn va_list(&mut self) -> Type {
        let cursor = self.types.pointer_to(Integer::CHAR.into());
        if self.types.model == DataModel::Ilp32 { cursor } else { self.types.array_of(cursor, Length::Fixed(3)) }
    }

    /// Where a `va_list` keeps its pointer to the next argument.
    fn va_cursor(&mut self, list: &Node<Expression>) -> Fallible<Place> {
        let cursor = match self.types.model {
            DataModel::Ilp32 => self.assignable(list)?,
            DataModel::Lp64 => self.value(list).and_then(|first| self.dereference(first))?,
        };
        if cursor.ty.is_pointer() { Ok(cursor) } else { self.invalid("a `va_list` is needed here") }
    }

    pub(super) fn next_variadic_argument(&mut self, argument: &VaArgExpression) -> Fallible<Value> {
        let (cursor, ty) = (self.va_cursor(&argument.va_list)?, self.type_name(&argument.type_name)?);
        let slot = self.read(Term::Place(cursor))?;
        let passed = if ty.is_record() { self.types.pointer_to(ty) } else { ty };
        let value = self.read(Term::Place(Place { ty: passed, storage: Storage::Memory(slot.address()) }))?;
        self.write(cursor, Value { offset: VARARG_SLOT_BYTES as i64, ..slot })?;
        Ok(if ty.is_record() { Value { ty, ..value } } else { value })
    }
}
