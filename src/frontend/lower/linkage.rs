//! What the linker is told of a file's functions and variables.

use lang_c::ast::{Expression, StorageClassSpecifier};
use lang_c::span::Node;

use super::Lowerer;
use super::attribute::Linkage;
use super::scope::Entity;
use super::specifier::Specifiers;
use super::statics::{DraftFunction, DraftGlobal, Image};
use crate::frontend::object::{Binding, Definition, Hook, Item, Object, Role};
use crate::frontend::token::Token;
use crate::frontend::types::{Integer, Kind, Length};
use crate::frontend::{Fallible, Fault, literal};
use crate::id::IdVec;
use crate::ir::{Function, FunctionId, Global, GlobalId, GlobalKind, Operand};
use crate::settings::DataModel;

/// The functions that are the same in ILP32 whether offsets in files have 32 bits or 64.
const WITHOUT_OFFSETS: &[&str] = &["fopen", "freopen", "tmpfile", "open", "openat", "creat", "mkstemp"];

impl Lowerer<'_> {
    /// Adds what one declaration of `item` says.
    pub(super) fn note_linkage(&mut self, item: Item, specifiers: &Specifiers, linkage: Linkage) -> Fallible<()> {
        let [label, alias_of] = [linkage.label, linkage.alias_of].map(|name| name.map(|name| self.quoted(name)));
        let (label, alias_of, location) = (label.transpose()?, alias_of.transpose()?, self.code.location);
        let binding = match item {
            Item::Function(function) => {
                for (hooks, priority) in [
                    (&mut self.statics.constructors, linkage.constructor),
                    (&mut self.statics.destructors, linkage.destructor),
                ] {
                    let is_new = priority.is_some() && hooks.iter().all(|hook| hook.function != function);
                    hooks.extend(priority.filter(|_| is_new).map(|priority| Hook { priority, function }));
                }
                &mut self.statics.functions[function].binding
            }
            Item::Global(global) => match (&mut self.statics.globals[global].binding, &label) {
                (Some(binding), _) => binding,
                (unbound, Some(label)) => unbound.insert(Binding::new(label, location)),
                (None, None) => return Ok(()),
            },
        };
        if let Some(label) = label {
            binding.symbol = label;
        }
        binding.is_weak |= linkage.is_weak || linkage.is_weak_reference;
        binding.is_internal |= specifiers.storage == Some(&StorageClassSpecifier::Static) && !binding.is_weak;
        match alias_of {
            Some(target) if linkage.is_weak_reference => binding.symbol = target,
            Some(target) => (binding.definition, binding.location) = (Definition::Alias(target), location),
            None if linkage.is_common => binding.definition = Definition::Tentative { is_common: true },
            None => {}
        }
        // `static` is how a weak reference is declared, and defines nothing.
        if let (Item::Global(global), true) = (item, linkage.is_weak_reference) {
            self.statics.globals[global].kind = GlobalKind::External;
        }
        Ok(())
    }

    fn quoted(&self, name: &Node<Expression>) -> Fallible<String> {
        match self.tokens.strings(name.span) {
            [] => self.invalid("a symbol's name in quotes is needed here"),
            parts => Ok(parts.iter().map(|&part| literal::unquoted(self.text(part))).collect()),
        }
    }

    /// Keeps other files from taking a name whose definition failed for one that is merely declared.
    pub(super) fn note_withdrawn(&mut self, name: Token, fault: &Fault) {
        let mut definitions = self.outline.definitions.iter();
        if definitions
            .any(|each| each.name.location == name.location && each.name.symbol == name.symbol && !each.is_private)
        {
            let failure = Some(fault.message.clone());
            self.statics.withdrawn.push(Binding { failure, ..Binding::new(self.text(name), name.location) });
        }
    }

    pub(super) fn is_weak(&self, name: Token, binding: Option<&Binding>) -> bool {
        binding.is_some_and(|binding| binding.is_weak)
            || self.outline.weak_names.iter().any(|&(weak, _)| weak == name.symbol)
    }

    fn apply_weak_pragmas(&mut self) {
        for &(name, target) in &self.outline.weak_names {
            let binding = match self.statics.linked.get(&name) {
                Some(&Entity::Function(id)) => Some(&mut self.statics.functions[id].binding),
                Some(&Entity::Global(id)) => self.statics.globals[id].binding.as_mut(),
                _ => None,
            };
            let Some(binding) = binding else { continue };
            binding.is_weak = true;
            if let Some(target) = target {
                binding.definition = Definition::Alias(self.symbols.text(target).to_owned());
            }
        }
    }

    fn finish_global(&mut self, draft: DraftGlobal) -> Fallible<(Global, Option<Binding>)> {
        let DraftGlobal { name, location, mut ty, kind, image, extent, alignment, mut binding, .. } = draft;
        self.code.location = location;
        if let Some(binding) = binding.as_mut().filter(|binding| !matches!(binding.definition, Definition::Alias(_))) {
            binding.lacks_size = matches!(ty.kind, Kind::Array(_, Length::Unknown));
            binding.location = location;
            let is_common = binding.definition == Definition::Tentative { is_common: true };
            binding.definition = match (kind, &image) {
                (GlobalKind::External, _) => Definition::Absent,
                (_, None) => Definition::Tentative { is_common },
                (_, Some(_)) => Definition::Full,
            };
        }
        match (ty.kind, kind) {
            (_, GlobalKind::External) => {}
            (Kind::Array(element, Length::Unknown), _) => ty.kind = Kind::Array(element, Length::Fixed(1)),
            _ => _ = self.complete_size(ty)?,
        }
        let is_read_only = kind == GlobalKind::Variable && name.is_some() && image.is_some() && self.is_read_only(ty);
        let initial = image.into_iter().flat_map(Image::into_values).filter(|each| each.value != Operand::Constant(0));
        let alignment = match kind {
            GlobalKind::Literal => self.types.alignment(ty).into(),
            _ => self.types.variable_alignment(ty, alignment),
        };
        let name = name.map(|name| self.symbols.text(name).to_owned());
        let kind = if is_read_only { GlobalKind::Literal } else { kind };
        let (layout, size) = (self.layout(ty), self.types.size(ty).unwrap_or(0).max(extent));
        Ok((Global { name, location, layout, size, alignment, kind, initial: initial.collect() }, binding))
    }

    /// A function without a body is known by its symbol, which is what its model goes by.
    fn finish_function(&self, DraftFunction { name, ty, body, mut binding, .. }: DraftFunction) -> (Function, Binding) {
        let written = self.symbols.text(name);
        if body.is_none() && self.is_variant_of(&binding.symbol, written) {
            written.clone_into(&mut binding.symbol);
        }
        let name = if body.is_some() || binding.definition != Definition::Absent { written } else { &binding.symbol };
        let declaration = self.types.spell(ty, name, self.symbols);
        (Function { name: name.to_owned(), location: binding.location, body, declaration }, binding)
    }

    /// Whether glibc's headers send a function to this symbol only to choose a standard or the width of offsets.
    fn is_variant_of(&self, symbol: &str, function: &str) -> bool {
        let has_same_types = self.types.model == DataModel::Lp64 || WITHOUT_OFFSETS.contains(&function);
        let standard = ["__isoc99_", "__isoc23_"].iter().find_map(|prefix| symbol.strip_prefix(prefix));
        standard.or(symbol.strip_suffix("64").filter(|_| has_same_types)) == Some(function)
    }

    pub(super) fn into_object(mut self, role: Role) -> Fallible<Object> {
        self.apply_weak_pragmas();
        let (mut bindings, mut globals, mut functions) =
            (Vec::new(), IdVec::<GlobalId, _>::default(), IdVec::<FunctionId, _>::default());
        for binding in std::mem::take(&mut self.statics.withdrawn) {
            let id = self.statics.new_global(None, binding.location, Integer::CHAR.into(), GlobalKind::External);
            self.statics.globals[id].binding = Some(binding);
        }
        for draft in std::mem::take(&mut self.statics.globals) {
            let (global, binding) = self.finish_global(draft)?;
            let item = Item::Global(globals.push(global));
            bindings.extend(binding.map(|binding| (item, binding)));
        }
        for draft in std::mem::take(&mut self.statics.functions) {
            let (function, binding) = self.finish_function(draft);
            bindings.push((Item::Function(functions.push(function)), binding));
        }
        let statics = self.statics;
        // They run in the order of their definitions.
        let in_order = |mut hooks: Vec<Hook>| {
            hooks.retain(|hook| functions[hook.function].body.is_some());
            hooks.sort_by_key(|hook| statics.definition_order.iter().position(|&id| id == hook.function));
            hooks
        };
        let (constructors, destructors) = (in_order(statics.constructors), in_order(statics.destructors));
        let registrar = destructors.first().map(|hook| {
            let (name, location) = ("__builtin_atexit", functions[hook.function].location);
            let declaration = format!("int {name}(void (*)(void))");
            let id = functions.push(Function { name: name.to_owned(), location, body: None, declaration });
            bindings.push((Item::Function(id), Binding::new(name, location)));
            id
        });
        Ok(Object {
            role,
            functions,
            globals,
            layouts: statics.layouts,
            bindings,
            constructors,
            destructors,
            registrar,
            entry: statics.entry,
            assembly_words: self.outline.assembly_words.clone(),
            has_common_variables: false,
            stop: statics.stop,
        })
    }
}
