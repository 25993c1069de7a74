//! Struct, union and enum specifiers.

use lang_c::ast::{
    EnumType, SpecifierQualifier, StructDeclaration, StructField, StructKind, StructType, TypeSpecifier,
};
use lang_c::span::Node;

use super::Lowerer;
use super::attribute::Attributes;
use super::declarator::Declared;
use super::place::Value;
use super::scope::Entity;
use crate::frontend::token::Token;
use crate::frontend::types::{Integer, Kind, Length, Member, Packing, Rank, RecordId, Type};
use crate::frontend::{Fallible, invalid};

impl Lowerer<'_> {
    pub(super) fn record_type(&mut self, specifier: &Node<StructType>, packing: Packing) -> Fallible<Type> {
        let StructType { kind, identifier, declarations } = &specifier.node;
        let tag = identifier.as_ref().map(|tag| self.token(tag));
        let id = self.tagged_record(kind.node == StructKind::Union, tag, declarations.is_some())?;
        let ty = Type::from(Kind::Record(id));
        let Some(declarations) = declarations else { return Ok(ty) };
        let mut members = Vec::new();
        for declaration in declarations {
            self.at(declaration.span, |this| match &declaration.node {
                StructDeclaration::Field(field) => this.members(&field.node, &mut members),
                StructDeclaration::StaticAssert(assertion) => this.static_assert(assertion),
            })?;
        }
        if self.types.records[id].size.is_some() {
            return invalid(self.location(specifier.span), format!("`{}` is defined twice", self.spell(ty)));
        }
        let pragma_pack = Some(self.tokens.last(specifier.span).pack.into()).filter(|&pack| pack != 0);
        self.types.lay_out(id, &members, packing, pragma_pack);
        self.within_size_limit(ty)
    }

    /// `is_own` says that a tag of an outer scope is hidden, and not referred to.
    pub(super) fn tagged_record(&mut self, is_union: bool, tag: Option<Token>, is_own: bool) -> Fallible<RecordId> {
        let Some(tag) = tag else { return Ok(self.types.new_record(is_union, None)) };
        match if is_own { self.tags.get_innermost(tag.symbol) } else { self.tags.get(tag.symbol) } {
            Some(&Type { kind: Kind::Record(id), .. }) if self.types.records[id].is_union == is_union => Ok(id),
            Some(_) => invalid(tag.location, format!("`{}` is the tag of another kind of type", self.text(tag))),
            None => {
                let id = self.types.new_record(is_union, Some(tag.symbol));
                self.tags.bind(tag.symbol, Kind::Record(id).into());
                Ok(id)
            }
        }
    }

    fn members(&mut self, field: &StructField, members: &mut Vec<Member>) -> Fallible<()> {
        let specifiers = self.specifiers(&field.specifiers)?;
        let is_anonymous = |specifier: &Node<SpecifierQualifier>| match &specifier.node {
            SpecifierQualifier::TypeSpecifier(Node { node: TypeSpecifier::Struct(record), .. }) => {
                record.node.identifier.is_none()
            }
            _ => false,
        };
        if field.declarators.is_empty() && field.specifiers.iter().any(is_anonymous) {
            members.push(Member { name: None, ty: specifiers.ty, width: None, packing: specifiers.attributes.packing });
        }
        for member in &field.declarators {
            let Declared { name, ty, attributes, .. } = self.declarator(specifiers, member.node.declarator.as_ref())?;
            match ty.kind {
                _ if self.types.has_variable_size(ty) => return self.unsupported("a member whose size varies"),
                Kind::Array(_, Length::Unknown) => {}
                _ => _ = self.complete_size(ty)?,
            }
            let width = member.node.bit_width.as_ref().map(|width| self.constant(width)).transpose()?;
            let widest = match ty.kind {
                Kind::Integer(Integer { rank: Rank::Bool, .. }) => 1,
                Kind::Integer(integer) => integer.bits.into(),
                _ => -1,
            };
            if width.is_some_and(|(width, _)| !(i128::from(name.is_some())..=widest).contains(&width)) {
                return self.invalid(format!("a bit-field of the type `{}` cannot have this width", self.spell(ty)));
            }
            let (name, width) = (name.map(|name| name.symbol), width.map(|(width, _)| width as u8));
            members.push(Member { name, ty, width, packing: attributes.packing });
        }
        Ok(())
    }

    pub(super) fn enum_type(&mut self, definition: &EnumType, attributes: Attributes) -> Fallible<Type> {
        let tag = definition.identifier.as_ref().map(|tag| self.token(tag).symbol);
        if definition.enumerators.is_empty() {
            let known = tag.and_then(|tag| self.tags.get(tag)).filter(|ty| !ty.is_record());
            return Ok(known.copied().unwrap_or(self.types.integer(Rank::Int, false).into()));
        }
        let (mut next, mut numbers) = ((0, Integer::INT), Vec::new());
        for enumerator in &definition.enumerators {
            let (number, ty) = enumerator.node.expression.as_ref().map_or(Ok(next), |value| self.constant(value))?;
            let (name, ty) =
                (self.token(&enumerator.node.identifier), if Integer::INT.holds(number) { Integer::INT } else { ty });
            if !ty.holds(number) {
                return invalid(name.location, "this enumerator's value overflows");
            }
            self.declare(name, Entity::Enumerator(Value::integer(ty, number)))?;
            numbers.push((name.symbol, number));
            next = (number.saturating_add(1), ty);
        }
        let is_signed = numbers.iter().any(|&(_, number)| number < 0);
        let widths = if attributes.packing.is_packed { [8, 16, 32].as_slice() } else { &[32] };
        let mut candidates = widths.iter().map(|&bits| self.types.integer_of_bits(bits, is_signed));
        let holder = candidates.find(|ty| numbers.iter().all(|&(_, number)| ty.holds(number)));
        let holder = holder.unwrap_or(self.types.integer_of_bits(64, is_signed));
        for (name, number) in numbers.into_iter().filter(|&(_, number)| !Integer::INT.holds(number)) {
            self.names.bind(name, Entity::Enumerator(Value::integer(holder, number)));
        }
        let ty = Type { enumeration: Some(self.types.enums.push(())), ..self.resized(holder.into(), attributes)? };
        tag.into_iter().for_each(|tag| self.tags.bind(tag, ty));
        Ok(ty)
    }
}
