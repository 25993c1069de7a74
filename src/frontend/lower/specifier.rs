//! Declaration specifiers: the base type, its qualifiers, the storage class and attributes.

use lang_c::ast::{
    DeclarationSpecifier, Extension, SpecifierQualifier, StorageClassSpecifier, TypeName, TypeOf, TypeQualifier,
    TypeSpecifier,
};
use lang_c::span::Node;
use smallvec::SmallVec;

use super::Lowerer;
use super::attribute::Attributes;
use super::scope::Entity;
use crate::frontend::float::Format;
use crate::frontend::token::{Symbol, Token, sym};
use crate::frontend::types::{Kind, Qualifiers, Rank, Type};
use crate::frontend::{Fallible, invalid};

/// The two kinds of list in the syntax tree, as one.
#[derive(Clone, Copy)]
pub enum Specifier<'n> {
    Storage(&'n StorageClassSpecifier),
    Type(&'n Node<TypeSpecifier>),
    Qualifier(&'n TypeQualifier),
    Attributes(&'n [Node<Extension>]),
    Inline,
}

impl<'n> From<&'n DeclarationSpecifier> for Specifier<'n> {
    fn from(specifier: &'n DeclarationSpecifier) -> Self {
        match specifier {
            DeclarationSpecifier::StorageClass(storage) => Self::Storage(&storage.node),
            DeclarationSpecifier::TypeSpecifier(ty) => Self::Type(ty),
            DeclarationSpecifier::TypeQualifier(qualifier) => Self::Qualifier(&qualifier.node),
            DeclarationSpecifier::Extension(list) => Self::Attributes(list),
            DeclarationSpecifier::Function(_) => Self::Inline,
            DeclarationSpecifier::Alignment(_) => Self::Attributes(&[]),
        }
    }
}

impl<'n> From<&'n SpecifierQualifier> for Specifier<'n> {
    fn from(specifier: &'n SpecifierQualifier) -> Self {
        match specifier {
            SpecifierQualifier::TypeSpecifier(ty) => Self::Type(ty),
            SpecifierQualifier::TypeQualifier(qualifier) => Self::Qualifier(&qualifier.node),
            SpecifierQualifier::Extension(list) => Self::Attributes(list),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Specifiers<'n> {
    pub ty: Type,
    pub storage: Option<&'n StorageClassSpecifier>,
    pub attributes: Attributes<'n>,
    /// `__auto_type`: the initialiser gives the type.
    pub is_inferred: bool,
    pub is_inline: bool,
}

pub fn add_qualifier(to: &mut Qualifiers, qualifier: &TypeQualifier) {
    to.is_const |= *qualifier == TypeQualifier::Const;
    to.is_volatile |= *qualifier == TypeQualifier::Volatile;
    to.is_restrict |= *qualifier == TypeQualifier::Restrict;
    to.is_atomic |= *qualifier == TypeQualifier::Atomic;
}

impl Lowerer<'_> {
    pub(super) fn specifiers<'n, S>(&mut self, list: &'n [Node<S>]) -> Fallible<Specifiers<'n>>
    where
        Specifier<'n>: From<&'n S>,
    {
        let mut list = list.iter().map(|specifier| Specifier::from(&specifier.node)).peekable();
        let (mut named, mut keywords) = (None, SmallVec::<[Symbol; 4]>::new());
        let (mut storage, mut qualifiers, mut attributes) = (None, Qualifiers::default(), Attributes::default());
        let mut is_inline = false;
        while let Some(specifier) = list.next() {
            let ty = match specifier {
                Specifier::Type(ty) => ty,
                Specifier::Storage(class) => {
                    storage = Some(class);
                    continue;
                }
                Specifier::Inline => {
                    is_inline = true;
                    continue;
                }
                Specifier::Qualifier(qualifier) => {
                    add_qualifier(&mut qualifiers, qualifier);
                    continue;
                }
                Specifier::Attributes(list) => {
                    self.add_attributes(&mut attributes, list)?;
                    continue;
                }
            };
            // The attributes right after a body belong to the type that it defines.
            let mut own = Attributes::default();
            if self.tokens.last(ty.span).symbol == sym::CLOSE_BRACE {
                while let Some(Specifier::Attributes(list)) =
                    list.next_if(|next| matches!(next, Specifier::Attributes(_)))
                {
                    self.add_attributes(&mut own, list)?;
                }
                attributes.absorb(own);
            }
            qualifiers.is_atomic |= matches!(ty.node, TypeSpecifier::Atomic(_));
            match self.named_type(ty, own)? {
                Some(ty) => named = Some(ty),
                None => keywords.push(self.token(ty).symbol),
            }
        }
        let is_inferred = keywords.as_slice() == [sym::AUTO_TYPE];
        let mut ty = match named {
            Some(ty) if keywords.is_empty() => ty,
            None if is_inferred => Kind::Void.into(),
            _ => match self.basic_type(&keywords).filter(|_| named.is_none()) {
                Some(kind) => kind.into(),
                None => return self.invalid("these type specifiers do not go together"),
            },
        };
        if let Some(size) = self.types.size(ty).filter(|size| qualifiers.is_atomic && matches!(size, 2 | 4 | 8 | 16)) {
            ty.alignment = Some(self.types.alignment(ty).max(size as u32));
        }
        Ok(Specifiers { ty: ty.qualified(qualifiers), storage, attributes, is_inferred, is_inline })
    }

    /// `None` for a keyword that is, or is part of, a basic type.
    fn named_type(&mut self, specifier: &Node<TypeSpecifier>, attributes: Attributes) -> Fallible<Option<Type>> {
        let ty = match &specifier.node {
            TypeSpecifier::Struct(record) => self.record_type(record, attributes.packing),
            TypeSpecifier::Enum(definition) => self.enum_type(&definition.node, attributes),
            TypeSpecifier::TypedefName(name) => self.typedef(self.token(name)),
            TypeSpecifier::Atomic(name) => self.type_name(name),
            TypeSpecifier::TypeOf(Node { node: TypeOf::Expression(operand), .. }) => self.type_of(&operand.node, true),
            TypeSpecifier::TS18661Float(_) => self.unsupported("an unusual floating-point type"),
            _ => return Ok(None),
        };
        ty.map(Some)
    }

    fn typedef(&mut self, name: Token) -> Fallible<Type> {
        match self.names.get(name.symbol) {
            Some(&Entity::Typedef(ty)) => Ok(ty),
            Some(Entity::Unsupported(what)) => self.unsupported(what),
            _ if name.symbol == sym::VA_LIST => Ok(self.va_list()),
            _ => invalid(name.location, format!("`{}` is not a type", self.text(name))),
        }
    }

    fn basic_type(&mut self, keywords: &[Symbol]) -> Option<Kind> {
        let count = |keyword| keywords.iter().filter(|&&each| each == keyword).count();
        let (signs, is_unsigned) = (count(sym::SIGNED) + count(sym::UNSIGNED), count(sym::UNSIGNED) > 0);
        let is_modifier =
            |keyword: &Symbol| matches!(*keyword, sym::SIGNED | sym::UNSIGNED | sym::SHORT | sym::LONG | sym::COMPLEX);
        let mut bases = keywords.iter().copied().filter(|keyword| !is_modifier(keyword));
        let is_bare_complex = keywords == [sym::COMPLEX];
        let base = bases.next().unwrap_or(if is_bare_complex { sym::DOUBLE } else { sym::INT });
        let integer = |rank| Kind::Integer(self.types.integer(rank, !is_unsigned));
        let kind = match (base, count(sym::SHORT), count(sym::LONG), signs) {
            (_, _, _, 2..) => return None,
            (sym::VOID, 0, 0, 0) => Kind::Void,
            (sym::BOOL, 0, 0, 0) => Kind::Integer(self.types.integer(Rank::Bool, false)),
            (sym::CHAR, 0, 0, 0) => integer(Rank::PlainChar),
            (sym::CHAR, 0, 0, _) => integer(Rank::Char),
            (sym::INT, 1, 0, _) => integer(Rank::Short),
            (sym::INT, 0, 0, _) => integer(Rank::Int),
            (sym::INT, 0, 1, _) => integer(Rank::Long),
            (sym::INT, 0, 2, _) => integer(Rank::LongLong),
            (sym::INT128 | sym::INT128_T, 0, 0, _) => integer(Rank::Int128),
            (sym::UINT128_T, 0, 0, 0) => Kind::Integer(self.types.integer(Rank::Int128, false)),
            (sym::FLOAT, 0, 0, 0) => Kind::Float(Format::Single),
            (sym::DOUBLE, 0, 0, 0) => Kind::Float(Format::Double),
            (sym::DOUBLE, 0, 1, 0) | (sym::FLOAT80, 0, 0, 0) => Kind::Float(Format::Extended),
            (sym::FLOAT16, 0, 0, 0) => Kind::Opaque { size: 2, alignment: 2 },
            (sym::FLOAT128, 0, 0, 0) => Kind::Opaque { size: 16, alignment: 16 },
            _ => return None,
        };
        match (bases.next(), count(sym::COMPLEX), kind) {
            (None, 0, _) => Some(kind),
            (None, 1, Kind::Float(format)) => Some(self.types.complex(format).kind),
            (None, 1, _) => {
                let (size, alignment) = (self.types.size(kind.into())? as u32, self.types.alignment(kind.into()));
                Some(Kind::Opaque { size: 2 * size, alignment })
            }
            _ => None,
        }
    }

    pub(super) fn type_name(&mut self, name: &Node<TypeName>) -> Fallible<Type> {
        let specifiers = self.specifiers(&name.node.specifiers)?;
        let declared = self.declarator(specifiers, name.node.declarator.as_ref())?;
        Ok(Type { alignment: declared.attributes.packing.alignment.or(declared.ty.alignment), ..declared.ty })
    }
}
