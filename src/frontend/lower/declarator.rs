//! Declarators: pointers, arrays and functions derived from a base type.

use lang_c::ast::{
    ArraySize, Declarator, DeclaratorKind, DerivedDeclarator, Ellipsis, Expression, FunctionDeclarator,
    PointerQualifier,
};
use lang_c::span::Node;

use super::Lowerer;
use super::attribute::Attributes;
use super::specifier::{Specifiers, add_qualifier};
use crate::frontend::token::Token;
use crate::frontend::types::{Kind, Length, Signature, Type};
use crate::frontend::{Fallible, limits};
use crate::ir::Register;

pub struct Declared<'n> {
    pub name: Option<Token>,
    pub ty: Type,
    pub attributes: Attributes<'n>,
    /// The derivation that gave `ty`: for a function, its parameters.
    pub last_derivation: Option<&'n DerivedDeclarator>,
}

impl Lowerer<'_> {
    pub(super) fn declared_name(&self, declarator: &Node<Declarator>) -> Option<Token> {
        match &declarator.node.kind.node {
            DeclaratorKind::Abstract => None,
            DeclaratorKind::Identifier(name) => Some(self.token(name)),
            DeclaratorKind::Declarator(inner) => self.declared_name(inner),
        }
    }

    pub(super) fn declarator<'n>(
        &mut self,
        specifiers: Specifiers<'n>,
        declarator: Option<&'n Node<Declarator>>,
    ) -> Fallible<Declared<'n>> {
        let levels = std::iter::successors(declarator, |outer| match &outer.node.kind.node {
            DeclaratorKind::Declarator(inner) => Some(inner),
            _ => None,
        });
        let mut attributes = specifiers.attributes;
        for level in levels.clone() {
            self.add_attributes(&mut attributes, &level.node.extensions)?;
        }
        let (mut ty, mut last_derivation) = (self.resized(specifiers.ty, attributes)?, None);
        for level in levels {
            let is_prefix = |derived: &Node<DerivedDeclarator>| matches!(derived.node, DerivedDeclarator::Pointer(_));
            let (prefixes, suffixes) = level.node.derived.split_at(level.node.derived.partition_point(is_prefix));
            for derived in prefixes.iter().chain(suffixes.iter().rev()) {
                ty = self.at(derived.span, |this| this.derive(ty, &derived.node, &mut attributes))?;
                if !self.types.has_at_most(ty, &mut { limits::TYPE_PARTS }) {
                    return self.invalid(format!("this type is past the limit of {} parts", limits::TYPE_PARTS));
                }
                last_derivation = Some(&derived.node);
            }
        }
        let name = declarator.and_then(|declarator| self.declared_name(declarator));
        Ok(Declared { name, ty, attributes, last_derivation })
    }

    fn derive<'n>(
        &mut self,
        base: Type,
        derived: &'n DerivedDeclarator,
        attributes: &mut Attributes<'n>,
    ) -> Fallible<Type> {
        match derived {
            DerivedDeclarator::Pointer(qualifiers) | DerivedDeclarator::Block(qualifiers) => {
                let (mut pointer, mut own) = (self.types.pointer_to(base), Attributes::default());
                for qualifier in qualifiers {
                    match &qualifier.node {
                        PointerQualifier::TypeQualifier(qualifier) => {
                            add_qualifier(&mut pointer.qualifiers, &qualifier.node)
                        }
                        PointerQualifier::Extension(list) => self.add_attributes(&mut own, list)?,
                    }
                }
                attributes.absorb(own);
                Ok(Type { alignment: own.packing.alignment, ..pointer })
            }
            DerivedDeclarator::Array(array) => {
                if !self.types.has_variable_size(base) {
                    self.complete_size(base)?;
                }
                let length = match &array.node.size {
                    ArraySize::Unknown => Length::Unknown,
                    ArraySize::VariableUnknown => Length::Variable(self.new_register(None, self.types.size_t().into())),
                    ArraySize::VariableExpression(length) | ArraySize::StaticExpression(length) => {
                        self.length(length)?
                    }
                };
                let ty = self.types.array_of(base, length);
                self.within_size_limit(ty)
            }
            _ if matches!(base.kind, Kind::Array(..) | Kind::Function(_)) => {
                self.invalid("a function cannot return an array or a function")
            }
            DerivedDeclarator::KRFunction(names) if names.len() > limits::TYPE_PARTS => {
                self.invalid(format!("this function is past the limit of {} parameters", limits::TYPE_PARTS))
            }
            DerivedDeclarator::KRFunction(_) => {
                Ok(self.types.function(Signature { result: base, parameters: None, is_variadic: false }))
            }
            DerivedDeclarator::Function(function) => {
                self.names.open();
                let parameters = self.unevaluated(|this| this.parameters(&function.node));
                self.names.close();
                let types = parameters?.into_iter().map(|(_, ty)| ty.unqualified()).collect();
                let parameters = (!function.node.parameters.is_empty()).then_some(types);
                let is_variadic = function.node.ellipsis == Ellipsis::Some;
                Ok(self.types.function(Signature { result: base, parameters, is_variadic }))
            }
        }
    }

    pub(super) fn within_size_limit(&self, ty: Type) -> Fallible<Type> {
        match self.types.size(ty) {
            Some(size) if size > self.types.max_size() => self.invalid(format!("`{}` is too large", self.spell(ty))),
            _ => Ok(ty),
        }
    }

    fn length(&mut self, expression: &Node<Expression>) -> Fallible<Length> {
        let mark = self.code.mark();
        let length = self.value(expression)?;
        match length.number().filter(|_| !self.code.has_instructions_since(mark)) {
            Some(number) => {
                u64::try_from(number).map(Length::Fixed).or_else(|_| self.invalid("this array's length is negative"))
            }
            None if matches!(length.ty.kind, Kind::Integer(_)) => {
                let length = self.convert(length, self.types.size_t())?;
                let register = self.new_register(None, length.ty);
                self.code.assign(register, length.base);
                Ok(Length::Variable(register))
            }
            None => self.invalid("an array's length must be an integer"),
        }
    }

    /// Declares each parameter in turn, since a later one's type may depend on it.
    pub(super) fn parameters(&mut self, function: &FunctionDeclarator) -> Fallible<Vec<(Register, Type)>> {
        let mut parameters = Vec::with_capacity(function.parameters.len());
        for parameter in &function.parameters {
            let specifiers = self.at(parameter.span, |this| this.specifiers(&parameter.node.specifiers))?;
            let Declared { name, ty, mut attributes, .. } =
                self.declarator(specifiers, parameter.node.declarator.as_ref())?;
            self.add_attributes(&mut attributes, &parameter.node.extensions)?;
            let ty = if ty.is_arithmetic() { self.resized(ty, attributes)? } else { self.adjusted(ty) };
            match (ty.kind, name, function.parameters.len()) {
                (Kind::Void, None, 1) => {}
                (Kind::Void, ..) => {
                    return self.at(parameter.span, |this| this.invalid("a parameter cannot be `void`"));
                }
                _ => parameters.push((self.at(parameter.span, |this| this.parameter(name, ty, ty))?, ty)),
            }
        }
        Ok(parameters)
    }

    /// The type of a parameter that is declared with `ty`.
    pub(super) fn adjusted(&mut self, ty: Type) -> Type {
        if matches!(ty.kind, Kind::Array(..) | Kind::Function(_)) { self.types.decayed(ty) } else { ty }
    }
}
