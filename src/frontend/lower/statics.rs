//! What outlives a function's body: functions, globals, string literals and layouts.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Lowerer;
use super::place::Place;
use super::scope::Entity;
use crate::frontend::float::Format;
use crate::frontend::literal::Text;
use crate::frontend::object::{Binding, Entry, Hook};
use crate::frontend::token::{Symbol, Token};
use crate::frontend::types::{Kind, Length, RecordId, Type};
use crate::frontend::{Fallible, Fault, invalid};
use crate::id::IdVec;
use crate::ir::{Address, Array, Body, FunctionId, GlobalId, GlobalKind, InitialValue, Layout, LayoutId, Operand};
use crate::source::Location;

/// Initial values by their offsets.
pub type Image = BTreeMap<u64, InitialValue>;

#[derive(Default)]
pub struct Statics {
    pub globals: IdVec<GlobalId, DraftGlobal>,
    pub functions: IdVec<FunctionId, DraftFunction>,
    /// The names with linkage, whatever the scope that declared them.
    pub linked: FxHashMap<Symbol, Entity>,
    literals: FxHashMap<Text, GlobalId>,
    /// By their format and their two parts.
    pub complex_literals: FxHashMap<(Format, u128, u128), GlobalId>,
    pub layouts: IdVec<LayoutId, Layout>,
    /// By the innermost record and, for anything but that record itself, the spelling.
    layout_ids: FxHashMap<(Option<RecordId>, String), LayoutId>,
    /// What is not supported and bears on every run.
    pub stop: Option<Fault>,
    pub constructors: Vec<Hook>,
    pub destructors: Vec<Hook>,
    /// The functions with a body.
    pub definition_order: Vec<FunctionId>,
    pub entry: Option<Entry>,
    /// The variables that other files may use, and whose definitions could not be translated.
    pub withdrawn: Vec<Binding>,
}

pub struct DraftGlobal {
    pub name: Option<Symbol>,
    pub location: Location,
    pub ty: Type,
    pub kind: GlobalKind,
    /// `None` until its initialiser is read.
    pub image: Option<Image>,
    /// The end of what the initialiser fills.
    pub extent: u64,
    /// What its attributes ask for.
    pub alignment: Option<u32>,
    /// `None` for a literal, and for a static local without a label.
    pub binding: Option<Binding>,
    is_mentioned: bool,
}

pub struct DraftFunction {
    pub name: Symbol,
    pub ty: Type,
    pub body: Option<Body>,
    pub binding: Binding,
    /// Another body may follow.
    pub is_replaceable: bool,
    /// Its type is a guess, which any declaration replaces.
    is_implicit: bool,
}

impl Statics {
    pub fn stop_at_start(&mut self, fault: Fault) {
        self.stop.get_or_insert(fault);
    }

    /// Notes that a declaration of `name` failed, though code may already refer to the variable that it declares.
    pub fn withdraw(&mut self, name: Symbol, bound: Option<&Entity>, fault: &Fault) {
        if let Some(&Entity::Global(id)) = bound.or(self.linked.get(&name))
            && self.globals[id].is_mentioned
        {
            self.stop_at_start(fault.clone());
        }
        if let Some(linked @ &mut Entity::Global(id)) = self.linked.get_mut(&name) {
            *linked = Entity::Unsupported(fault.message.clone());
            self.globals[id].binding.iter_mut().for_each(|binding| binding.failure = Some(fault.message.clone()));
        }
    }

    pub fn new_global(&mut self, name: Option<Symbol>, location: Location, ty: Type, kind: GlobalKind) -> GlobalId {
        self.globals.push(DraftGlobal {
            name,
            location,
            ty,
            kind,
            image: None,
            extent: 0,
            alignment: None,
            binding: None,
            is_mentioned: false,
        })
    }

    pub fn mention_global(&mut self, id: GlobalId) -> Place {
        self.globals[id].is_mentioned = true;
        Place::at(self.globals[id].ty, Operand::Global(id, 0))
    }

    pub fn function_place(&self, id: FunctionId) -> Place {
        Place::at(self.functions[id].ty, Operand::Function(id))
    }

    /// The image of the global that `address` points into, and the offset in it.
    pub fn image_at(&self, address: Address) -> Option<(&Image, u64)> {
        let Operand::Global(id, start) = address.base else { return None };
        Some((self.globals[id].image.as_ref()?, u64::try_from(start.checked_add(address.offset)?).ok()?))
    }

    /// GCC lets a static initialiser read a `const` global that has one.
    pub fn constant_at(&self, ty: Type, address: Address, bytes: u8) -> Option<Operand> {
        let (image, offset) = self.image_at(address)?;
        let is_literal = matches!(address.base, Operand::Global(id, _) if self.globals[id].kind == GlobalKind::Literal);
        image
            .get(&offset)
            .filter(|initial| initial.bytes == bytes && (is_literal || ty.qualifiers.is_const))
            .map(|initial| initial.value)
    }
}

impl Lowerer<'_> {
    pub(super) fn layout(&mut self, ty: Type) -> LayoutId {
        let mut innermost = ty;
        while let Kind::Array(element, _) = innermost.kind {
            innermost = self.types[element];
        }
        let record = if let Kind::Record(record) = innermost.kind { Some(record) } else { None };
        let key = (record, if ty.is_record() { String::new() } else { self.spell(ty.unqualified()) });
        if let Some(&id) = self.statics.layout_ids.get(&key) {
            return id;
        }
        let arrays = self.types.arrays(ty).into_iter();
        let arrays =
            arrays.map(|(offset, count, element)| Array { offset, count, element: self.layout(element) }).collect();
        let id = self.statics.layouts.push(Layout { arrays, ..self.types.layout(ty, self.symbols) });
        *self.statics.layout_ids.entry(key).or_insert(id)
    }

    fn conflict<T>(&self, name: Token) -> Fallible<T> {
        invalid(name.location, format!("this declaration of `{}` conflicts with an earlier one", self.text(name)))
    }

    pub(super) fn declare_function(&mut self, name: Token, ty: Type, is_implicit: bool) -> Fallible<FunctionId> {
        let Kind::Function(signature) = ty.kind else { unreachable!("a function's type") };
        let has_prototype = self.types.signatures[signature].parameters.is_some();
        let id = match self.statics.linked.get(&name.symbol) {
            Some(&Entity::Function(id)) => id,
            Some(_) => return self.conflict(name),
            None => {
                let id = self.statics.functions.push(DraftFunction {
                    name: name.symbol,
                    ty,
                    body: None,
                    binding: Binding::new(self.symbols.text(name.symbol), name.location),
                    is_replaceable: false,
                    is_implicit,
                });
                self.statics.linked.insert(name.symbol, Entity::Function(id));
                return Ok(id);
            }
        };
        let known = &mut self.statics.functions[id];
        if !is_implicit && !known.is_implicit && !self.types.are_compatible(known.ty, ty) {
            return self.conflict(name);
        } else if !is_implicit && (known.is_implicit || has_prototype) {
            (known.ty, known.is_implicit) = (ty, false);
        }
        Ok(id)
    }

    pub(super) fn declare_global(
        &mut self,
        name: Token,
        ty: Type,
        is_linked: bool,
        is_definition: bool,
    ) -> Fallible<GlobalId> {
        if self.types.has_variable_size(ty) {
            return self.invalid("the size of a static array must be a constant");
        }
        let kind = if is_definition { GlobalKind::Variable } else { GlobalKind::External };
        match self.statics.linked.get(&name.symbol).filter(|_| is_linked) {
            Some(&Entity::Global(id)) if self.types.are_compatible(self.statics.globals[id].ty, ty) => {
                let known = &mut self.statics.globals[id];
                if self.types.size(known.ty).is_none() {
                    known.ty = ty;
                }
                if is_definition {
                    (known.kind, known.location) = (kind, name.location);
                }
                Ok(id)
            }
            Some(Entity::Unsupported(what)) => self.unsupported(what),
            Some(_) => self.conflict(name),
            None => {
                let id = self.statics.new_global(Some(name.symbol), name.location, ty, kind);
                if is_linked {
                    self.statics.linked.insert(name.symbol, Entity::Global(id));
                    self.statics.globals[id].binding = Some(Binding::new(self.text(name), name.location));
                }
                Ok(id)
            }
        }
    }

    /// Equal literals are one object, as under GCC.
    pub(super) fn string_literal(&mut self, text: Text) -> Place {
        if let Some(&id) = self.statics.literals.get(&text) {
            return self.statics.mention_global(id);
        }
        let id = self.new_literal(&text);
        self.statics.literals.insert(text, id);
        self.statics.mention_global(id)
    }

    pub(super) fn new_literal(&mut self, text: &Text) -> GlobalId {
        let unit = self.unit_type(text.encoding);
        let (ty, bytes) = (self.types.array_of(unit.into(), Length::Fixed(text.units.len() as u64 + 1)), unit.bits / 8);
        let id = self.statics.new_global(None, self.code.location, ty, GlobalKind::Literal);
        let placed = (0..).step_by(bytes.into()).zip(&text.units);
        let initial = |(offset, &unit): (u64, &u32)| {
            (offset, InitialValue { offset, bytes, value: Operand::Constant(unit.into()) })
        };
        self.statics.globals[id].image = Some(placed.map(initial).collect());
        id
    }
}
