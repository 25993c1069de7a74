//! Assignments, increments and decrements, in the order in which GCC evaluates their parts.

use lang_c::ast::{BinaryOperator, BinaryOperatorExpression, Expression, UnaryOperator, UnaryOperatorExpression};
use lang_c::span::Node;

use super::Lowerer;
use super::arithmetic::operation;
use super::place::{Place, Storage, Term, Value};
use crate::frontend::Fallible;
use crate::frontend::types::{Integer, Kind};
use crate::ir::{BinaryOp, Op};

pub fn is_assignment(operator: &BinaryOperator) -> bool {
    use BinaryOperator as C;
    matches!(
        operator,
        C::Assign
            | C::AssignPlus
            | C::AssignMinus
            | C::AssignMultiply
            | C::AssignDivide
            | C::AssignModulo
            | C::AssignBitwiseAnd
            | C::AssignBitwiseOr
            | C::AssignBitwiseXor
            | C::AssignShiftLeft
            | C::AssignShiftRight
    )
}

pub fn is_increment(operator: &UnaryOperator) -> bool {
    use UnaryOperator::{PostDecrement, PostIncrement, PreDecrement, PreIncrement};
    matches!(operator, PreIncrement | PreDecrement | PostIncrement | PostDecrement)
}

impl Lowerer<'_> {
    pub(super) fn assignable(&mut self, expression: &Node<Expression>) -> Fallible<Place> {
        match self.term(expression)? {
            Term::Place(place) if place.ty.qualifiers.is_const => self.invalid("a `const` object cannot be assigned"),
            Term::Place(place) if !matches!(place.ty.kind, Kind::Array(..) | Kind::Function(_) | Kind::Void) => {
                Ok(place)
            }
            _ => self.invalid("this expression cannot be assigned"),
        }
    }

    /// The right side comes first. If it is a call, the left side comes between the arguments and the call.
    pub(super) fn assignment(&mut self, assignment: &BinaryOperatorExpression) -> Fallible<Value> {
        if let Some(op) = operation(&assignment.operator.node) {
            let right = self.value(&assignment.rhs)?;
            let place = self.assignable(&assignment.lhs)?;
            let old = self.read(Term::Place(place))?;
            return self.update(place, op, old, right);
        }
        let mark = self.code.mark();
        let place = self.assignable(&assignment.lhs)?;
        let place_steps = self.code.split_off(mark);
        let value = self.value(&assignment.rhs)?;
        let value = self.convert(value, place.ty)?;
        self.code.append_before_call(value.base, place_steps);
        self.write(place, value)
    }

    pub(super) fn increment(&mut self, unary: &UnaryOperatorExpression, is_used: bool) -> Fallible<Value> {
        use UnaryOperator::{PostDecrement, PostIncrement, PreIncrement};
        let place = self.assignable(&unary.operand)?;
        let op =
            if matches!(unary.operator.node, PreIncrement | PostIncrement) { BinaryOp::Add } else { BinaryOp::Sub };
        let gives_old = is_used && matches!(unary.operator.node, PostIncrement | PostDecrement);
        let old = self.read(Term::Place(place))?;
        let kept = if gives_old && matches!(place.storage, Storage::Register(_)) { self.snapshot(old) } else { old };
        let new = self.update(place, op, old, Value::integer(Integer::INT, 1))?;
        Ok(if gives_old { kept } else { new })
    }

    /// Copies a scalar out of a variable that may change before the value is used.
    pub(super) fn snapshot(&mut self, value: Value) -> Value {
        let (bits, is_pointer) = (self.types.bits(value.ty), value.ty.is_pointer());
        Value { base: self.code.compute(bits, is_pointer, |to| Op::Copy { to, value: value.base }), ..value }
    }

    fn update(&mut self, place: Place, op: BinaryOp, old: Value, right: Value) -> Fallible<Value> {
        let new = self.arithmetic(op, old, right)?;
        let new = self.convert(new, place.ty)?;
        self.write(place, new)
    }
}
