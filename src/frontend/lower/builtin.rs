//! GCC's builtins that depend on types or are really syntax. The others are calls like any other.

use lang_c::ast::{BinaryOperator, Expression, VaArgExpression};
use lang_c::span::Node;

use super::Lowerer;
use super::atomic::is_atomic;
use super::place::{Place, Storage, Term, Value};
use crate::frontend::Fallible;
use crate::frontend::float::Format;
use crate::frontend::token::{Token, sym};
use crate::frontend::types::{Integer, Kind, Length, Rank, Type};
use crate::ir::{BinaryOp, Op, Operand, VARARG_SLOT_BYTES};
use crate::settings::DataModel;

/// Those of [`Lowerer::builtin`] and of the syntax, without their prefix.
const NAMES: &str = "FUNCTION add_overflow add_overflow_p assume_aligned choose_expr classify_type complex constant_p \
    dynamic_object_size expect expect_with_probability huge_val huge_valf huge_vall inf inff infl mul_overflow \
    mul_overflow_p nan nanf nanl object_size offsetof prefetch sub_overflow sub_overflow_p types_compatible_p \
    va_copy va_end va_start";

/// Whether GCC knows the function without a declaration, and Weald does too.
pub fn is_builtin(name: &str) -> bool {
    let is_own = name.strip_prefix("__builtin_").is_some_and(|name| NAMES.split(' ').any(|known| known == name));
    is_own || is_atomic(name) || super::prototypes::letters(name).is_some()
}

impl Lowerer<'_> {
    pub(super) fn builtin(&mut self, name: Token, arguments: &[Node<Expression>]) -> Fallible<Option<Term>> {
        // The mended text spells these statements as calls.
        let statement = match (name.symbol, arguments) {
            (sym::LABEL, _) => {
                arguments.iter().for_each(|label| self.local_labels.bind(self.token(label).symbol, self.code.label()));
                Some(Ok(()))
            }
            (sym::GOTO, [target]) => Some(self.computed_goto(target)),
            (sym::GOTO, _) => Some(self.invalid("`goto *` needs one address")),
            (sym::ASM, _) => Some(self.idle_assembly(arguments)),
            _ => None,
        };
        let value = match statement {
            Some(done) => done.map(|()| Some(Value::void()))?,
            None if is_atomic(self.text(name)) && self.names.get(name.symbol).is_none() => {
                self.atomic(self.text(name), arguments)?
            }
            None => self.folded_call(name, arguments)?,
        };
        let (None, Some(name)) = (value, self.text(name).strip_prefix("__builtin_")) else {
            return Ok(value.map(Term::Value));
        };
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
            ("complex", [real, imaginary]) => self.complex_of(real, imaginary)?,
            ("constant_p", [operand]) => Value::integer(Integer::INT, self.constant_p(operand)?),
            ("object_size" | "dynamic_object_size", [pointer, kind]) => {
                let kind = self.constant(kind)?.0;
                self.object_size(pointer, kind, name != "object_size")?
            }
            ("expect" | "expect_with_probability", [value, hints @ ..]) => {
                let start = self.code.mark();
                hints.iter().rev().try_for_each(|hint| self.discard(hint))?;
                let (middle, value) = (self.code.mark(), self.value(value)?);
                // GCC drops the hints of a constant, with their effects.
                if value.number().is_some() && !self.code.has_instructions_since(middle) {
                    self.code.drop_steps(start);
                }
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
            ("add_overflow" | "add_overflow_p", [_, _, _]) => self.checked(BinaryOp::Add, name, arguments)?,
            ("sub_overflow" | "sub_overflow_p", [_, _, _]) => self.checked(BinaryOp::Sub, name, arguments)?,
            ("mul_overflow" | "mul_overflow_p", [_, _, _]) => self.checked(BinaryOp::Mul, name, arguments)?,
            ("nan" | "nanf" | "nanl", [payload])
                if self.tokens.strings(payload.span).first().is_none_or(|&text| self.text(text) != "\"\"") =>
            {
                return self.unsupported("a NaN with a payload");
            }
            ("inf" | "huge_val", []) => float(Format::Double, Format::Double.infinity()),
            ("inff" | "huge_valf", []) => float(Format::Single, Format::Single.infinity()),
            ("nan", [_]) => float(Format::Double, Format::Double.not_a_number()),
            ("nanf", [_]) => float(Format::Single, Format::Single.not_a_number()),
            ("infl" | "huge_vall", []) => float(Format::Extended, Format::Extended.infinity()),
            ("nanl", [_]) => float(Format::Extended, Format::Extended.not_a_number()),
            ("classify_type", [operand]) => {
                let ty = self.unevaluated(|this| this.value(operand))?.ty;
                let class = match ty.kind {
                    _ if self.is_complex(ty) => 9,
                    Kind::Integer(_) => 1,
                    Kind::Pointer(_) => 5,
                    Kind::Float(_) => 8,
                    Kind::Record(record) => 12 + i32::from(self.types.records[record].is_union),
                    _ => return self.invalid("`__builtin_classify_type` needs a value"),
                };
                Value::integer(Integer::INT, class)
            }
            ("FUNCTION", []) => {
                let array = self.function_name();
                self.read(Term::Place(array))?
            }
            (_, [operand]) => return Ok(self.folded_bits(name, operand)?.map(Term::Value)),
            _ => return Ok(None),
        };
        Ok(Some(Term::Value(value)))
    }

    fn value_after(&mut self, wanted: &Node<Expression>, others: &[Node<Expression>]) -> Fallible<Value> {
        others.iter().rev().try_for_each(|other| self.discard(other))?;
        self.value(wanted)
    }

    /// Tells whether the wrapped result differs from the exact one. It is stored unless `name` ends in `_p`.
    fn checked(&mut self, op: BinaryOp, name: &str, arguments: &[Node<Expression>]) -> Fallible<Value> {
        let third = self.value(&arguments[2])?;
        let place = (!name.ends_with("_p")).then(|| self.dereference(third)).transpose()?;
        let result = place.map_or(third.ty, |place| place.ty);
        let (right, left) = (self.value(&arguments[1])?, self.value(&arguments[0])?);
        let is_narrow = |ty: Type| matches!(ty.kind, Kind::Integer(integer) if integer.bits <= 64);
        if ![left.ty, right.ty, result].into_iter().all(is_narrow) {
            return self.unsupported("an overflow check on what is not an integer of at most 64 bits");
        }
        let left = self.convert(left, self.types.integer(Rank::Int128, true))?;
        let exact = self.arithmetic(op, left, right)?;
        let wrapped = self.convert(exact, result)?;
        let wrapped = place.map_or(Ok(wrapped), |place| self.write(place, wrapped))?;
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
