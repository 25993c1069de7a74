//! Literals, and the expressions that are known without running: `sizeof`, `_Alignof` and `offsetof`.

use lang_c::ast::{Expression, OffsetMember, OffsetOfExpression, StaticAssert};
use lang_c::span::Node;

use super::Lowerer;
use super::place::{Place, Storage, Term, Value};
use super::scope::Entity;
use crate::frontend::literal::{self, Encoding};
use crate::frontend::token::{Token, TokenKind, sym};
use crate::frontend::types::{Integer, Kind, Rank, Type};
use crate::frontend::{Fallible, float};
use crate::ir::{BinaryOp, Operand};

impl Lowerer<'_> {
    pub(super) fn literal(&mut self, token: Token) -> Fallible<Value> {
        match token.kind {
            TokenKind::Character => {
                let (encoding, number) = literal::character(token, self.symbols)?;
                Ok(Value::integer(
                    if encoding == Encoding::Narrow { Integer::INT } else { self.unit_type(encoding) },
                    number,
                ))
            }
            TokenKind::Number if literal::is_floating(self.text(token)) => {
                let (format, pattern, is_imaginary) = float::literal(token, self.symbols)?;
                if is_imaginary {
                    return self.complex_value(format, [0, pattern].map(Operand::Constant));
                }
                Ok(Value::new(Kind::Float(format), Operand::Constant(pattern)))
            }
            TokenKind::Number => {
                let literal::Integer { value, is_decimal, is_unsigned, longs } = literal::integer(token, self.symbols)?;
                let ranks = [Rank::Int, Rank::Long, Rank::LongLong].into_iter().skip(longs);
                let candidates =
                    ranks.flat_map(|rank| [true, false].map(|is_signed| self.types.integer(rank, is_signed)));
                let mut allowed =
                    candidates.filter(|ty| if ty.is_signed { !is_unsigned } else { is_unsigned || !is_decimal });
                let widest = if self.types.model.pointer_bits() == 64 { Rank::Int128 } else { Rank::LongLong };
                let ty = allowed.find(|ty| ty.holds(value.into())).unwrap_or(self.types.integer(widest, true));
                Ok(Value::integer(ty, value))
            }
            // The mended text has a number in place of `&&label`.
            _ => self.address_of_label(token),
        }
    }

    /// The type of a string's elements.
    pub(super) fn unit_type(&self, encoding: Encoding) -> Integer {
        match encoding {
            Encoding::Narrow => Integer::CHAR,
            Encoding::Utf16 => self.types.integer(Rank::Short, false),
            Encoding::Utf32 => self.types.integer(Rank::Int, false),
            Encoding::Wide if self.types.model.pointer_bits() == 32 => self.types.integer(Rank::Long, true),
            Encoding::Wide => Integer::INT,
        }
    }

    /// The value of an integer constant expression, and its type.
    pub(super) fn constant(&mut self, expression: &Node<Expression>) -> Fallible<(i128, Integer)> {
        let mark = self.code.mark();
        let value = self.value(expression)?;
        match (value.number(), value.ty.kind) {
            (Some(number), Kind::Integer(ty)) if !self.code.has_instructions_since(mark) => Ok((number, ty)),
            _ => self.at(expression.span, |this| this.invalid("an integer constant is needed here")),
        }
    }

    pub(super) fn static_assert(&mut self, assertion: &Node<StaticAssert>) -> Fallible<()> {
        if self.constant(&assertion.node.expression)?.0 != 0 {
            return Ok(());
        }
        let message: Vec<_> =
            self.tokens.strings(assertion.node.message.span).iter().map(|&part| self.text(part)).collect();
        self.at(assertion.span, |this| {
            this.invalid(format!("the static assertion fails {}", message.concat()).trim_end())
        })
    }

    /// The type of what `sizeof` is applied to. The operand is evaluated only if the type has a length that varies.
    pub(super) fn operand_type(&mut self, size_of: &Expression) -> Fallible<Type> {
        self.type_of(size_of, false)
    }

    /// `is_typeof` has a pointer to such a type evaluated too.
    pub(super) fn type_of(&mut self, size_of: &Expression, is_typeof: bool) -> Fallible<Type> {
        let operand = match size_of {
            Expression::SizeOfTy(type_name) => return self.type_name(&type_name.node.0),
            Expression::SizeOfVal(operand) => &operand.node.0,
            _ => return self.invalid("a type or an expression is needed here"),
        };
        let mark = self.code.mark();
        let ty = self.term(operand)?.ty();
        let mut innermost = ty;
        while let Some(target) = self.types.target(innermost) {
            innermost = target;
        }
        if !self.types.has_variable_size(innermost) {
            self.code.roll_back(mark);
        } else if !is_typeof && !self.types.has_variable_size(ty) {
            self.code.drop_steps(mark);
        }
        Ok(ty)
    }

    /// The mended text spells both kinds of `_Alignof` as `sizeof`.
    pub(super) fn size_or_alignment(&mut self, keyword: Token, size_of: &Expression) -> Fallible<Value> {
        let ty = self.operand_type(size_of)?;
        let alignment = match (keyword.symbol, size_of) {
            (sym::SIZEOF, _) => return self.size_of(ty),
            (sym::ALIGNOF, Expression::SizeOfTy(_)) => self.types.alignment(ty),
            (_, Expression::SizeOfVal(operand)) => self.declared_alignment(&operand.node.0, ty)?,
            _ => self.types.preferred_alignment(ty),
        };
        Ok(Value::integer(self.types.size_t(), alignment))
    }

    fn declared_alignment(&mut self, expression: &Node<Expression>, ty: Type) -> Fallible<u32> {
        if let Expression::Identifier(name) = &expression.node {
            let asked = match self.names.get(self.token(name).symbol) {
                Some(&Entity::Global(id)) => self.statics.globals[id].alignment,
                Some(Entity::Automatic(place)) => place.ty.alignment,
                _ => None,
            };
            return Ok(asked.unwrap_or(self.types.preferred_alignment(ty)));
        }
        let Expression::Member(member) = &expression.node else { return Ok(self.types.preferred_alignment(ty)) };
        let whole = self.unevaluated(|this| this.value(&member.node.expression))?.ty;
        Ok(self.field(self.types.target(whole).unwrap_or(whole), self.token(&member.node.identifier))?.alignment)
    }

    pub(super) fn offset_of(&mut self, offset_of: &OffsetOfExpression) -> Fallible<Value> {
        let whole = Place::at(self.type_name(&offset_of.type_name)?, Operand::Constant(0));
        let mut place = self.member(Term::Place(whole), self.token(&offset_of.designator.node.base))?;
        for step in &offset_of.designator.node.members {
            place = match &step.node {
                OffsetMember::Member(name) => self.member(Term::Place(place), self.token(name))?,
                OffsetMember::Index(index) if matches!(place.ty.kind, Kind::Array(..)) => {
                    let (array, index) = (self.read(Term::Place(place))?, self.value(index)?);
                    self.arithmetic(BinaryOp::Add, array, index).and_then(|element| self.dereference(element))?
                }
                _ => return self.invalid("`offsetof` cannot follow a pointer"),
            };
        }
        let Storage::Memory(address) = place.storage else { return self.invalid("a bit-field has no offset") };
        let pointer = Value::at(self.types.pointer_to(place.ty), address);
        self.convert(pointer, self.types.size_t())
    }
}
