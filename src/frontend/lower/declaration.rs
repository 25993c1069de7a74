//! Declarations of types and variables.

use lang_c::ast::{
    Declaration, DeclarationSpecifier, Expression, InitDeclarator, Initializer, StorageClassSpecifier, StructKind,
    TypeSpecifier,
};
use lang_c::span::Node;

use super::Lowerer;
use super::attribute::Attributes;
use super::code::{BlockKind, Lifetime};
use super::declarator::Declared;
use super::initializer::Initial;
use super::place::{Place, Storage};
use super::scope::Entity;
use super::specifier::Specifiers;
use crate::frontend::object::Item;
use crate::frontend::token::Token;
use crate::frontend::types::{Kind, Length, Type};
use crate::frontend::{Fallible, FaultKind, invalid};
use crate::ir::{Address, Argument, Op, Operand};

impl Lowerer<'_> {
    pub(super) fn declaration(&mut self, declaration: &Node<Declaration>) -> Fallible<()> {
        let Declaration { specifiers, declarators } = &declaration.node;
        if let ([Node { node: DeclarationSpecifier::TypeSpecifier(only), .. }], []) =
            (&specifiers[..], &declarators[..])
            && let TypeSpecifier::Struct(record) = &only.node
        {
            let tag = record.node.identifier.as_ref().map(|tag| self.token(tag));
            self.tagged_record(record.node.kind.node == StructKind::Union, tag, true)?;
        }
        let specifiers = self.specifiers(specifiers);
        for declarator in declarators {
            let name = self.declared_name(&declarator.node.declarator).expect("a declaration names what it declares");
            self.code.location = name.location;
            self.or_stop(|this| {
                let declared =
                    specifiers.clone().and_then(|specifiers| this.init_declarator(specifiers, name, &declarator.node));
                declared.inspect_err(|fault| {
                    if fault.kind == FaultKind::Unsupported {
                        this.statics.withdraw(name.symbol, this.names.get_innermost(name.symbol), fault);
                        if this.function.is_none() {
                            this.note_withdrawn(name, fault);
                        }
                        this.names.bind(name.symbol, Entity::Unsupported(fault.message.clone()));
                    }
                })
            })?;
        }
        // A type that could not be defined would be taken for an incomplete one.
        specifiers.map(drop)
    }

    /// Binds a name that must be new in its scope, unless it names the same thing again.
    pub(super) fn declare(&mut self, name: Token, entity: Entity) -> Fallible<()> {
        match (self.names.get_innermost(name.symbol), &entity) {
            (None | Some(Entity::Unsupported(_)), _)
            | (Some(Entity::Global(_)), Entity::Global(_))
            | (Some(Entity::Function(_)), Entity::Function(_))
            | (Some(Entity::Typedef(_)), Entity::Typedef(_)) => self.names.bind(name.symbol, entity),
            _ => return invalid(name.location, format!("`{}` is declared twice", self.text(name))),
        }
        Ok(())
    }

    fn init_declarator(&mut self, specifiers: Specifiers, name: Token, declarator: &InitDeclarator) -> Fallible<()> {
        let Declared { mut ty, attributes, .. } = self.declarator(specifiers, Some(&declarator.declarator))?;
        let initializer = declarator.initializer.as_ref();
        if let Some(attribute) = attributes.untranslatable {
            return self.untranslatable_attribute(attribute);
        } else if specifiers.storage == Some(&StorageClassSpecifier::Register) && self.function.is_none() {
            return self.unsupported("a variable that is one of the processor's registers");
        }
        if specifiers.is_inferred {
            let Some(Node { node: Initializer::Expression(value), .. }) = initializer else {
                return self.invalid("`__auto_type` needs an expression as its initialiser");
            };
            let inferred = self.unevaluated(|this| this.value(value))?.ty;
            if self.types.target(inferred).is_some_and(|target| self.types.has_variable_size(target)) {
                return self.unsupported("`__auto_type` for a pointer to a variable-length array");
            }
            ty = inferred.qualified(ty.qualifiers);
        }
        let is_extern = specifiers.storage == Some(&StorageClassSpecifier::Extern);
        match (specifiers.storage, ty.kind) {
            (Some(StorageClassSpecifier::Typedef), _) | (_, Kind::Function(_)) if initializer.is_some() => {
                self.invalid("only a variable can have an initialiser")
            }
            (Some(StorageClassSpecifier::Typedef), kind) => {
                if let Kind::Record(record) = kind {
                    self.types.records[record].alias.get_or_insert(name.symbol);
                }
                self.declare(
                    name,
                    Entity::Typedef(Type { alignment: attributes.packing.alignment.or(ty.alignment), ..ty }),
                )
            }
            (_, Kind::Function(_)) => {
                let id = self.declare_function(name, ty, false)?;
                self.note_linkage(Item::Function(id), &specifiers, attributes.linkage)?;
                self.declare(name, Entity::Function(id))
            }
            (storage, _) if self.function.is_none() || is_extern || storage == Some(&StorageClassSpecifier::Static) => {
                let is_linked = self.function.is_none() || is_extern;
                let id = self.declare_global(name, ty, is_linked, !is_extern || initializer.is_some())?;
                self.note_linkage(Item::Global(id), &specifiers, attributes.linkage)?;
                let alignment = &mut self.statics.globals[id].alignment;
                *alignment = attributes.packing.alignment.max(*alignment);
                self.declare(name, Entity::Global(id))?;
                initializer.map_or(Ok(()), |initializer| self.initialize_global(id, Initial::from(initializer)))
            }
            _ => self.automatic(name, ty, attributes, initializer),
        }
    }

    pub(super) fn untranslatable_attribute<T>(&mut self, name: &str) -> Fallible<T> {
        let stop = self.unsupported(format!("the attribute `{name}`"));
        if let (Err(fault), "section") = (&stop, name) {
            self.statics.stop_at_start(fault.clone());
        }
        stop
    }

    /// Whether the variable can live in a register.
    pub(super) fn fits_register(&self, name: Token, ty: Type) -> bool {
        ty.is_scalar() && self.function.as_ref().is_none_or(|function| !function.addressed.contains(&name.symbol))
    }

    fn automatic(
        &mut self,
        name: Token,
        ty: Type,
        attributes: Attributes,
        initializer: Option<&Node<Initializer>>,
    ) -> Fallible<()> {
        let text = Some(self.text(name));
        let storage = if self.fits_register(name, ty) && attributes.cleanup.is_none() {
            let register = self.new_register(text, ty);
            self.code.note_variable(register);
            if initializer.is_none() {
                self.code.emit(Op::Forget { register });
            }
            Storage::Register(register)
        } else if self.types.has_variable_size(ty) {
            if initializer.is_some() {
                return self.invalid("a variable-length array cannot have an initialiser");
            }
            let size = self.size_of(ty)?;
            self.code.open_block(BlockKind::VariableArray, name.location);
            let local = self.new_local(text, ty, Lifetime::FromDeclaration);
            self.code.emit(Op::Enter { local, size: Some(size.base) });
            Place::at(ty, Operand::Local(local)).storage
        } else {
            if initializer.is_none() || !matches!(ty.kind, Kind::Array(_, Length::Unknown)) {
                self.complete_size(ty)?;
            }
            Place::at(ty, Operand::Local(self.new_local(text, ty, Lifetime::Block))).storage
        };
        self.declare(name, Entity::Automatic(Place { ty, storage }))?;
        let ty = match initializer {
            // The initialiser's span starts at its `=`.
            Some(initializer) => self.full_expression(self.tokens.without_first(initializer.span), |this| {
                this.initialize_automatic(Place { ty, storage }, initializer.into())
            })?,
            None => ty,
        };
        let declared = Type { alignment: attributes.packing.alignment.or(ty.alignment), ..ty };
        self.names.bind(name.symbol, Entity::Automatic(Place { ty: declared, storage }));
        if let Storage::Memory(Address { base: Operand::Local(local), .. }) = storage {
            self.code.locals[local.0 as usize].alignment =
                self.types.variable_alignment(ty, attributes.packing.alignment);
            attributes.cleanup.map_or(Ok(()), |function| self.begin_cleanup(function, Operand::Local(local)))?;
        }
        self.note_constant_text(Place { ty, storage }, initializer);
        Ok(())
    }

    fn begin_cleanup(&mut self, function: &Node<Expression>, variable: Operand) -> Fallible<()> {
        let function = self.value(function)?;
        match self.types.target(function.ty).map(|target| target.kind) {
            Some(Kind::Function(signature)) if self.types.signatures[signature].result.is_record() => {
                return self.unsupported("a cleanup function that returns a struct");
            }
            Some(Kind::Function(_)) if matches!(function.base, Operand::Function(_)) => {}
            _ => return self.invalid("`cleanup` needs the name of a function"),
        }
        let variable = Argument { value: variable, bits: self.types.model.pointer_bits() };
        self.code.open_block(BlockKind::Cleanup { function: function.base, variable }, self.code.location);
        Ok(())
    }
}
