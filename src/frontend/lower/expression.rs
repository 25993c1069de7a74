//! Expressions: the dispatch over their kinds, names, and the operators that make or take places.

use lang_c::ast::{
    BinaryOperator, BinaryOperatorExpression, Expression, GenericAssociation, GenericSelection, MemberOperator,
    UnaryOperator, UnaryOperatorExpression,
};
use lang_c::span::Node;

use super::Lowerer;
use super::arithmetic::operation;
use super::assignment::{is_assignment, is_increment};
use super::condition::{is_comparison, is_logical};
use super::place::{Place, Storage, Term, Value};
use super::scope::Entity;
use crate::frontend::literal::{self, Text};
use crate::frontend::token::{Token, sym};
use crate::frontend::types::{Field, Integer, Kind, Type};
use crate::frontend::{Fallible, invalid};
use crate::ir::{BinaryOp, FloatOp, Op, Operand};

impl Lowerer<'_> {
    pub(super) fn value(&mut self, expression: &Node<Expression>) -> Fallible<Value> {
        self.at(expression.span, |this| this.term_here(expression).and_then(|term| this.read(term)))
    }

    pub(super) fn term(&mut self, expression: &Node<Expression>) -> Fallible<Term> {
        self.at(expression.span, |this| this.term_here(expression))
    }

    /// Evaluates an expression for its effects, among which is each read of memory.
    pub(super) fn discard(&mut self, expression: &Node<Expression>) -> Fallible<()> {
        self.at(expression.span, |this| match &expression.node {
            Expression::UnaryOperator(unary) if is_increment(&unary.node.operator.node) => {
                this.increment(&unary.node, false).map(drop)
            }
            Expression::Comma(parts) => parts.iter().try_for_each(|part| this.discard(part)),
            Expression::BinaryOperator(binary) if is_logical(&binary.node.operator.node) => {
                let end = this.code.label();
                this.test(expression, end, end).map(|_| this.code.bind(end))
            }
            _ => match this.term_here(expression)? {
                Term::Place(place) if place.ty.is_record() && this.types.size(place.ty).is_some() => {
                    this.read(Term::Place(place)).and_then(|record| this.copy_to_temporary(record)).map(drop)
                }
                term => this.read(term).map(drop),
            },
        })
    }

    fn term_here(&mut self, expression: &Node<Expression>) -> Fallible<Term> {
        self.spend(1)?;
        let value = match &expression.node {
            Expression::Identifier(name) => return self.identifier(self.token(name)),
            Expression::StringLiteral(string) => {
                let text = literal::text(self.tokens.strings(string.span), self.symbols)?;
                return Ok(Term::Place(self.string_literal(text)));
            }
            Expression::Member(member) => {
                let whole = match member.node.operator.node {
                    MemberOperator::Direct => self.term(&member.node.expression)?,
                    MemberOperator::Indirect => {
                        Term::Place(self.value(&member.node.expression).and_then(|pointer| self.dereference(pointer))?)
                    }
                };
                return self.member(whole, self.token(&member.node.identifier)).map(Term::Place);
            }
            Expression::UnaryOperator(unary) if unary.node.operator.node == UnaryOperator::Indirection => {
                return self.value(&unary.node.operand).and_then(|pointer| self.dereference(pointer)).map(Term::Place);
            }
            Expression::UnaryOperator(unary)
                if matches!(self.token(&unary.node.operator).symbol, sym::REAL | sym::IMAGINARY) =>
            {
                return self
                    .complex_part(&unary.node.operand, self.token(&unary.node.operator).symbol == sym::IMAGINARY);
            }
            Expression::BinaryOperator(binary) if binary.node.operator.node == BinaryOperator::Index => {
                let (array, index) = self.operands(&binary.node)?;
                let element = self.arithmetic(BinaryOp::Add, array, index)?;
                return self.dereference(element).map(Term::Place);
            }
            Expression::CompoundLiteral(literal) => return self.compound_literal(&literal.node).map(Term::Place),
            Expression::GenericSelection(generic) => return self.generic_selection(&generic.node),
            Expression::Call(call) => return self.call(call),
            Expression::Constant(constant) => self.literal(self.token(constant)),
            Expression::SizeOfTy(inner) => self.size_or_alignment(self.token(inner), &expression.node),
            Expression::SizeOfVal(inner) => self.size_or_alignment(self.token(inner), &expression.node),
            Expression::AlignOf(_) => unreachable!("the mended text has no `_Alignof`"),
            Expression::OffsetOf(offset_of) => self.offset_of(&offset_of.node),
            Expression::VaArg(argument) => self.next_variadic_argument(&argument.node),
            Expression::UnaryOperator(unary) => self.unary(&unary.node),
            Expression::BinaryOperator(binary) => self.binary(&binary.node),
            Expression::Conditional(conditional) => self.conditional(&conditional.node),
            Expression::Statement(block) => self.statement_expression(block),
            Expression::Cast(cast) => match self.type_name(&cast.node.type_name)? {
                Type { kind: Kind::Void, .. } => self.discard(&cast.node.expression).map(|()| Value::void()),
                ty => self.value(&cast.node.expression).and_then(|value| self.cast(value, ty)),
            },
            Expression::Comma(parts) => {
                let (last, earlier) = parts.split_last().expect("a comma has operands");
                earlier.iter().try_for_each(|part| self.discard(part))?;
                self.value(last)
            }
        };
        value.map(Term::Value)
    }

    pub(super) fn identifier(&mut self, name: Token) -> Fallible<Term> {
        let text = self.text(name);
        Ok(Term::Place(match self.names.get(name.symbol) {
            Some(&Entity::Automatic(place)) => place,
            Some(&Entity::Global(id)) => {
                let is_weak = self.is_weak(name, self.statics.globals[id].binding.as_ref());
                let place = self.statics.mention_global(id);
                self.keep_if(is_weak, Operand::Global(id, 0));
                place
            }
            Some(&Entity::Function(id)) => {
                self.keep_if(self.is_weak(name, Some(&self.statics.functions[id].binding)), Operand::Function(id));
                self.statics.function_place(id)
            }
            Some(&Entity::Enumerator(value)) => return Ok(Term::Value(value)),
            Some(Entity::Unsupported(what)) => return self.unsupported(what),
            Some(Entity::Typedef(_)) => return invalid(name.location, format!("`{text}` is a type, not a value")),
            None if matches!(text, "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__") => self.function_name(),
            None => return invalid(name.location, format!("`{text}` is not declared")),
        }))
    }

    /// The array `__func__`, which no literal shares.
    pub(super) fn function_name(&mut self) -> Place {
        let known = self.function.as_ref().and_then(|function| function.name_array);
        let name = self.function.as_ref().map_or("", |function| self.symbols.text(function.name));
        let id = known.unwrap_or_else(|| self.new_literal(&Text::narrow(name)));
        self.function.iter_mut().for_each(|function| function.name_array = Some(id));
        self.statics.mention_global(id)
    }

    /// A test of an address against null is folded away. The linker must still see the use of a weak name.
    fn keep_if(&mut self, is_weak: bool, value: Operand) {
        if is_weak && self.function.is_some() && !self.in_static_initializer {
            self.code.compute(self.types.model.pointer_bits(), true, |to| Op::Copy { to, value });
        }
    }

    pub(super) fn dereference(&self, pointer: Value) -> Fallible<Place> {
        match self.types.target(pointer.ty) {
            Some(ty) => Ok(Place { ty, storage: Storage::Memory(pointer.address()) }),
            None => self.invalid(format!("a pointer is needed here, not `{}`", self.spell(pointer.ty))),
        }
    }

    pub(super) fn field(&self, whole: Type, name: Token) -> Fallible<Field> {
        let (Kind::Record(record), false) = (whole.kind, self.is_complex(whole)) else {
            return invalid(name.location, format!("`{}` is not a struct or union", self.spell(whole)));
        };
        self.complete_size(whole)?;
        let missing = || invalid(name.location, format!("`{}` has no member `{}`", self.spell(whole), self.text(name)));
        self.types.field(record, name.symbol).map_or_else(missing, Ok)
    }

    pub(super) fn member(&mut self, whole: Term, name: Token) -> Fallible<Place> {
        let field = self.field(whole.ty(), name)?;
        let address = self.read(whole)?.address();
        Ok(Place::member(field.ty.qualified(whole.ty().qualifiers), address, field.offset, field.first_bit))
    }

    fn unary(&mut self, unary: &UnaryOperatorExpression) -> Fallible<Value> {
        match &unary.operator.node {
            operator if is_increment(operator) => return self.increment(unary, true),
            UnaryOperator::Address => return self.address_of(&unary.operand),
            UnaryOperator::Negate => {
                return self.condition(&unary.operand).map(|inner| self.condition_value(inner.negated(), Integer::INT));
            }
            _ => {}
        }
        let value = self.value(&unary.operand)?;
        match (&unary.operator.node, self.types.complex_format(value.ty)) {
            (_, None) => {}
            (UnaryOperator::Plus, _) => return Ok(value),
            (operator, Some(format)) => {
                return self.negate_complex(format, value, *operator == UnaryOperator::Complement);
            }
        }
        match (&unary.operator.node, value.ty.kind) {
            (UnaryOperator::Plus, Kind::Integer(ty)) => self.convert(value, ty.promoted()),
            (UnaryOperator::Minus, Kind::Integer(_)) => {
                self.arithmetic(BinaryOp::Sub, Value::integer(Integer::INT, 0), value)
            }
            (UnaryOperator::Complement, Kind::Integer(_)) => {
                self.arithmetic(BinaryOp::Xor, value, Value::integer(Integer::INT, -1))
            }
            (UnaryOperator::Plus, Kind::Float(_)) => Ok(value),
            (UnaryOperator::Minus, Kind::Float(format)) => {
                let negated =
                    self.float_instruction(FloatOp::Negate, format, format.bits(), value.base, Operand::Constant(0));
                Ok(Value::new(value.ty, negated))
            }
            _ => self.invalid(format!("this operator does not take an operand of the type `{}`", self.spell(value.ty))),
        }
    }

    fn address_of(&mut self, operand: &Node<Expression>) -> Fallible<Value> {
        match self.term(operand)? {
            Term::Place(Place { ty, storage: Storage::Memory(address) }) => {
                Ok(Value::at(self.types.pointer_to(ty), address))
            }
            Term::Place(Place { storage: Storage::Register(_), .. }) => {
                self.unsupported("the address of a selected variable")
            }
            _ => self.invalid("this expression has no address"),
        }
    }

    fn binary(&mut self, binary: &BinaryOperatorExpression) -> Fallible<Value> {
        let operator = &binary.operator.node;
        if is_assignment(operator) {
            return self.assignment(binary);
        } else if is_logical(operator) {
            return self.logical_value(binary);
        }
        let (left, right) = self.operands(binary)?;
        match operation(operator) {
            Some(op) => self.arithmetic(op, left, right),
            None => self.compare(operator, left, right).map(|condition| self.condition_value(condition, Integer::INT)),
        }
    }

    /// From left to right, except that GCC reads a bare variable last if the operands can change places.
    pub(super) fn operands(&mut self, binary: &BinaryOperatorExpression) -> Fallible<(Value, Value)> {
        use BinaryOp::{Add, And, Mul, Or, Xor};
        let operator = &binary.operator.node;
        let can_swap = is_comparison(operator) || matches!(operation(operator), Some(Add | Mul | And | Or | Xor));
        let mark = self.code.mark();
        let left = self.value(&binary.lhs)?;
        if !can_swap || !matches!(binary.lhs.node, Expression::Identifier(_)) {
            return Ok((left, self.value(&binary.rhs)?));
        }
        let left_steps = self.code.split_off(mark);
        let right = self.value(&binary.rhs)?;
        let keeps_type =
            Self::common_arithmetic_type(left.ty, right.ty).map_or(right.ty.is_pointer(), |kind| kind == left.ty.kind);
        let later = if keeps_type && !matches!(binary.rhs.node, Expression::Identifier(_)) {
            Vec::new()
        } else {
            self.code.split_off(mark)
        };
        self.code.append(left_steps);
        self.code.append(later);
        Ok((left, right))
    }

    fn generic_selection(&mut self, generic: &GenericSelection) -> Fallible<Term> {
        let selector = self.unevaluated(|this| this.value(&generic.expression))?.ty;
        let mut default = None;
        for association in &generic.associations {
            match &association.node {
                GenericAssociation::Default(expression) => default = Some(expression),
                GenericAssociation::Type(case) => {
                    let ty = self.type_name(&case.node.type_name)?;
                    if ty.qualifiers == selector.qualifiers && self.types.are_compatible(ty, selector) {
                        return self.term(&case.node.expression);
                    }
                }
            }
        }
        match default {
            Some(expression) => self.term(expression),
            None => self.invalid(format!("`_Generic` has no case for `{}`", self.spell(selector))),
        }
    }
}
