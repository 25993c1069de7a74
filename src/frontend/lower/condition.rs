//! Comparisons and logical operators, lowered straight to branches, and the conditional operator.

use lang_c::ast::{BinaryOperator, BinaryOperatorExpression, ConditionalExpression, Expression, UnaryOperator};
use lang_c::span::Node;

use super::Lowerer;
use super::code::Label;
use super::place::Value;
use crate::frontend::Fallible;
use crate::frontend::token::sym;
use crate::frontend::types::{Integer, Kind, Type};
use crate::ir::{FloatOp, Op, Operand, Relation, Test};

#[derive(Clone, Copy)]
pub enum Condition {
    Known(bool),
    Test(Test),
}

impl Condition {
    pub fn negated(self) -> Self {
        let Test { relation, left, right, bits } = match self {
            Self::Known(truth) => return Self::Known(!truth),
            Self::Test(test) => test,
        };
        let (relation, left, right) = match relation {
            Relation::Equal => (Relation::NotEqual, left, right),
            Relation::NotEqual => (Relation::Equal, left, right),
            Relation::SignedLess => (Relation::SignedLessOrEqual, right, left),
            Relation::SignedLessOrEqual => (Relation::SignedLess, right, left),
            Relation::UnsignedLess => (Relation::UnsignedLessOrEqual, right, left),
            Relation::UnsignedLessOrEqual => (Relation::UnsignedLess, right, left),
        };
        Self::Test(Test { relation, left, right, bits })
    }
}

pub fn is_comparison(operator: &BinaryOperator) -> bool {
    use BinaryOperator::{Equals, Greater, GreaterOrEqual, Less, LessOrEqual, NotEquals};
    matches!(operator, Equals | NotEquals | Less | LessOrEqual | Greater | GreaterOrEqual)
}

pub fn is_logical(operator: &BinaryOperator) -> bool {
    matches!(operator, BinaryOperator::LogicalAnd | BinaryOperator::LogicalOr)
}

impl Lowerer<'_> {
    /// Whether a scalar is not zero.
    pub(super) fn truth(&mut self, value: Value) -> Fallible<Condition> {
        if self.is_complex(value.ty) {
            return self.compare(&BinaryOperator::NotEquals, value, Value::integer(Integer::INT, 0));
        } else if !value.ty.is_scalar() {
            return self.invalid(format!("a value of the type `{}` is neither true nor false", self.spell(value.ty)));
        }
        self.compare(&BinaryOperator::NotEquals, value, Value::new(value.ty, Operand::Constant(0)))
    }

    pub(super) fn compare(&mut self, operator: &BinaryOperator, left: Value, right: Value) -> Fallible<Condition> {
        if let Some(format) = self.common_complex_format(left.ty, right.ty) {
            return self.compare_complex(operator, format, left, right);
        }
        let (op, left, right) = match operator {
            BinaryOperator::Equals => (FloatOp::Equal, left, right),
            BinaryOperator::NotEquals => (FloatOp::NotEqual, left, right),
            BinaryOperator::Less => (FloatOp::Less, left, right),
            BinaryOperator::Greater => (FloatOp::Less, right, left),
            BinaryOperator::LessOrEqual => (FloatOp::LessOrEqual, left, right),
            _ => (FloatOp::LessOrEqual, right, left),
        };
        let (ty, common) = match (left.ty.kind, right.ty.kind) {
            (Kind::Integer(first), Kind::Integer(second)) => {
                let ty = if first == second { first } else { first.common(second) };
                (ty, Some(ty.into()))
            }
            (Kind::Pointer(_), Kind::Pointer(_)) => (self.types.size_t(), None),
            (Kind::Pointer(_), Kind::Integer(_)) => (self.types.size_t(), Some(left.ty)),
            (Kind::Integer(_), Kind::Pointer(_)) => (self.types.size_t(), Some(right.ty)),
            _ => {
                let (format, left, right) = self.as_floats(left, right)?;
                let holds = self.float_instruction(op, format, Integer::INT.bits, left, right);
                return self.truth(Value::new(Integer::INT, holds));
            }
        };
        let (left, right) =
            (self.convert(left, common.unwrap_or(left.ty))?, self.convert(right, common.unwrap_or(right.ty))?);
        let (left, right) = (self.operand(left), self.operand(right));
        let relation = match (op, ty.is_signed) {
            (FloatOp::Equal, _) => Relation::Equal,
            (FloatOp::NotEqual, _) => Relation::NotEqual,
            (FloatOp::Less, true) => Relation::SignedLess,
            (FloatOp::Less, false) => Relation::UnsignedLess,
            (_, true) => Relation::SignedLessOrEqual,
            (_, false) => Relation::UnsignedLessOrEqual,
        };
        let test = Test { relation, left, right, bits: ty.bits };
        Ok(decide(test, ty).map_or(Condition::Test(test), Condition::Known))
    }

    pub(super) fn condition_value(&mut self, condition: Condition, ty: Integer) -> Value {
        match condition {
            Condition::Known(truth) => Value::integer(ty, truth),
            Condition::Test(test) => Value::new(ty, self.code.compute(ty.bits, false, |to| Op::Compare { to, test })),
        }
    }

    /// Evaluates a condition whose outermost `&&` and `||`, if any, are taken as values.
    pub(super) fn condition(&mut self, expression: &Node<Expression>) -> Fallible<Condition> {
        self.at(expression.span, |this| match &expression.node {
            Expression::BinaryOperator(binary) if is_comparison(&binary.node.operator.node) => {
                let (left, right) = this.operands(&binary.node)?;
                this.compare(&binary.node.operator.node, left, right)
            }
            Expression::UnaryOperator(unary) if unary.node.operator.node == UnaryOperator::Negate => {
                this.condition(&unary.node.operand).map(Condition::negated)
            }
            _ => this.value(expression).and_then(|value| this.truth(value)),
        })
    }

    /// Goes to one of the labels, unless the condition is known: then it falls through and tells the outcome.
    pub(super) fn test(
        &mut self,
        expression: &Node<Expression>,
        then: Label,
        otherwise: Label,
    ) -> Fallible<Option<bool>> {
        self.at(expression.span, |this| match &expression.node {
            Expression::BinaryOperator(binary) if is_logical(&binary.node.operator.node) => {
                this.short_circuit(&binary.node, then, otherwise)
            }
            Expression::UnaryOperator(unary) if unary.node.operator.node == UnaryOperator::Negate => {
                Ok(this.test(&unary.node.operand, otherwise, then)?.map(|truth| !truth))
            }
            _ => this.condition(expression).map(|condition| this.branch_on(condition, then, otherwise)),
        })
    }

    fn branch_on(&mut self, condition: Condition, then: Label, otherwise: Label) -> Option<bool> {
        match condition {
            Condition::Known(truth) => return Some(truth),
            Condition::Test(test) => self.code.branch(test, then, otherwise),
        }
        None
    }

    fn short_circuit(
        &mut self,
        binary: &BinaryOperatorExpression,
        then: Label,
        otherwise: Label,
    ) -> Fallible<Option<bool>> {
        let (deciding, second) = (binary.operator.node == BinaryOperator::LogicalOr, self.code.label());
        let (if_true, if_false) = if deciding { (then, second) } else { (second, otherwise) };
        match self.test(&binary.lhs, if_true, if_false)? {
            Some(truth) if truth == deciding => {
                self.unevaluated(|this| this.condition(&binary.rhs)).map(|_| Some(truth))
            }
            Some(_) => self.test(&binary.rhs, then, otherwise),
            None => {
                self.code.bind(second);
                if let Some(truth) = self.test(&binary.rhs, then, otherwise)? {
                    self.code.jump(if truth { then } else { otherwise });
                }
                Ok(None)
            }
        }
    }

    pub(super) fn logical_value(&mut self, binary: &BinaryOperatorExpression) -> Fallible<Value> {
        let (then, otherwise, end) = (self.code.label(), self.code.label(), self.code.label());
        if let Some(truth) = self.short_circuit(binary, then, otherwise)? {
            return Ok(Value::integer(Integer::INT, truth));
        }
        let to = self.new_register(None, Integer::INT.into());
        for (label, truth) in [(then, 1), (otherwise, 0)] {
            self.code.bind(label);
            self.code.emit(Op::Copy { to, value: Operand::Constant(truth) });
            self.code.jump(end);
        }
        self.code.bind(end);
        Ok(Value::new(Integer::INT, Operand::Register(to)))
    }

    pub(super) fn conditional(&mut self, conditional: &ConditionalExpression) -> Fallible<Value> {
        let (then, otherwise, end) = (self.code.label(), self.code.label(), self.code.label());
        // In `a ?: b` the mended text has a stand-in for the missing operand.
        let is_short = matches!(&conditional.then_expression.node, Expression::Constant(stand_in) if self.token(stand_in).symbol == sym::QUESTION);
        let reused = if is_short { Some(self.value(&conditional.condition)?) } else { None };
        let start = self.code.mark();
        let known = match reused {
            Some(value) => self.truth(value).map(|condition| self.branch_on(condition, then, otherwise))?,
            None => self.test(&conditional.condition, then, otherwise)?,
        };
        if !is_short {
            self.code.note_decision(start, self.tokens.after(conditional.condition.span).location, [then, otherwise]);
        }
        let mark = self.code.mark();
        let first = reused.map_or_else(|| self.value(&conditional.then_expression), Ok)?;
        let first_steps = self.code.split_off(mark);
        let second = self.value(&conditional.else_expression)?;
        let second_steps = self.code.split_off(mark);
        let ty = self.type_of_conditional(first, second)?;
        if let Some(truth) = known {
            self.code.append(if truth { first_steps } else { second_steps });
            return self.convert(if truth { first } else { second }, ty);
        }
        let result = (ty.kind != Kind::Void).then(|| self.new_register(None, ty));
        for (label, steps, value) in [(then, first_steps, first), (otherwise, second_steps, second)] {
            self.code.bind(label);
            self.code.append(steps);
            if let Some(result) = result {
                let value = self.convert(value, ty).map(|value| self.operand(value))?;
                self.code.assign(result, value);
            }
            self.code.jump(end);
        }
        self.code.bind(end);
        Ok(result.map_or(Value::void(), |result| Value::new(ty, Operand::Register(result))))
    }

    fn type_of_conditional(&mut self, first: Value, second: Value) -> Fallible<Type> {
        if let Some(format) = self.common_complex_format(first.ty, second.ty) {
            return Ok(self.types.complex(format));
        }
        Ok(match (first.ty.kind, second.ty.kind) {
            (Kind::Void, _) | (_, Kind::Void) => Kind::Void.into(),
            (Kind::Record(record), Kind::Record(same)) if record == same => first.ty,
            (Kind::Pointer(_), Kind::Integer(_)) => first.ty,
            (Kind::Integer(_), Kind::Pointer(_)) => second.ty,
            (Kind::Pointer(left), Kind::Pointer(right)) => {
                let (left, right) = (self.types[left], self.types[right]);
                let is_null = |value: Value, target: Type| {
                    target.kind == Kind::Void && value.base == Operand::Constant(0) && value.offset == 0
                };
                let target = match (is_null(first, left), is_null(second, right)) {
                    (true, _) => right,
                    (_, true) => left,
                    _ if !self.types.are_compatible(left, right) => Kind::Void.into(),
                    _ if self.types.size(left).is_some() => left,
                    _ => right,
                };
                self.types.pointer_to(target.qualified(left.qualifiers).qualified(right.qualifiers))
            }
            _ => match Self::common_arithmetic_type(first.ty, second.ty) {
                Some(kind) => kind.into(),
                None => return self.mismatched_operands(first, second),
            },
        })
    }
}

/// The outcome of a test between constants, or between an object's address and null.
fn decide(Test { relation, left, right, .. }: Test, ty: Integer) -> Option<bool> {
    let order = match (left, right) {
        (Operand::Constant(left), Operand::Constant(right)) if ty.is_signed => ty.number(left).cmp(&ty.number(right)),
        (Operand::Constant(left), Operand::Constant(right)) => left.cmp(&right),
        (Operand::Global(_, 0) | Operand::Local(_) | Operand::Function(_), Operand::Constant(0)) if !ty.is_signed => {
            std::cmp::Ordering::Greater
        }
        _ => return None,
    };
    Some(match relation {
        Relation::Equal => order.is_eq(),
        Relation::NotEqual => order.is_ne(),
        Relation::SignedLess | Relation::UnsignedLess => order.is_lt(),
        Relation::SignedLessOrEqual | Relation::UnsignedLessOrEqual => order.is_le(),
    })
}
