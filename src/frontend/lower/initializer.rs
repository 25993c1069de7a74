//! Initialisers, with designators and omitted braces, and compound literals: which value goes to which part.

use lang_c::ast::{CompoundLiteral, Designator, Expression, Initializer, InitializerListItem};
use lang_c::span::Node;

use super::Lowerer;
use super::code::Lifetime;
use super::filling::{Filling, Part, Target};
use super::place::{Place, Storage, Value};
use super::statics::Image;
use crate::frontend::token::{Token, sym};
use crate::frontend::types::{Kind, Length, Type};
use crate::frontend::{Fallible, literal};
use crate::ir::{Address, GlobalId, GlobalKind, Op, Operand};

#[derive(Clone, Copy)]
pub enum Initial<'n> {
    Expression(&'n Node<Expression>),
    List(&'n [Node<InitializerListItem>]),
}

impl<'n> From<&'n Node<Initializer>> for Initial<'n> {
    fn from(initializer: &'n Node<Initializer>) -> Self {
        match &initializer.node {
            Initializer::Expression(expression) => Self::Expression(expression),
            Initializer::List(items) => Self::List(items),
        }
    }
}

/// An aggregate, and the index of the member or element that comes next.
#[derive(Clone, Copy)]
struct Cursor {
    whole: Part,
    index: u64,
}

impl Lowerer<'_> {
    /// Gives the type, with the length of an array that had none.
    pub(super) fn initialize_automatic(&mut self, place: Place, mut initial: Initial) -> Fallible<Type> {
        let (Storage::Memory(address @ Address { base: Operand::Local(local), .. }), false) =
            (place.storage, place.ty.is_scalar())
        else {
            while let Initial::List([first, ..]) = initial {
                initial = Initial::from(&*first.node.initializer);
            }
            let Initial::Expression(expression) = initial else {
                return self.invalid("a scalar's initialiser is empty");
            };
            let value = self.value(expression).and_then(|value| self.convert(value, place.ty))?;
            return self.write(place, value).map(|_| place.ty);
        };
        let mark = self.code.mark();
        let (ty, filling) = self.fill_whole(Target::Local(local), place.ty, initial)?;
        let size = self.complete_size(ty)?;
        if filling.extent > size {
            return self.invalid("only a static object's flexible array can be initialised");
        } else if filling.covered < size {
            let stores = self.code.split_off(mark);
            self.code.emit(Op::ZeroBytes { address, size });
            self.code.append(stores);
        }
        self.code.locals[local.0 as usize].layout = self.layout(ty);
        Ok(ty)
    }

    pub(super) fn initialize_global(&mut self, id: GlobalId, initial: Initial) -> Fallible<()> {
        if self.statics.globals[id].image.is_some() {
            return self.invalid("this variable is defined twice");
        }
        let outer = std::mem::replace(&mut self.in_static_initializer, true);
        let filled = self.fill_whole(Target::Image(Image::new()), self.statics.globals[id].ty, initial);
        self.in_static_initializer = outer;
        if let (ty, Filling { target: Target::Image(image), extent, .. }) = filled? {
            let global = &mut self.statics.globals[id];
            (global.ty, global.image, global.extent) = (ty, Some(image), extent);
        }
        Ok(())
    }

    pub(super) fn compound_literal(&mut self, literal: &CompoundLiteral) -> Fallible<Place> {
        // The mended text has a stand-in between empty braces.
        let is_empty = literal.initializer_list.first().is_some_and(|first| self.is_stand_in(&first.node.initializer));
        let initial = Initial::List(if is_empty { &[] } else { &literal.initializer_list });
        let ty = self.type_name(&literal.type_name)?;
        if self.function.is_none() || self.in_static_initializer {
            let id = self.statics.new_global(None, self.code.location, ty, GlobalKind::Variable);
            return self.initialize_global(id, initial).map(|()| self.statics.mention_global(id));
        }
        let local = Operand::Local(self.new_local(None, ty, Lifetime::Block));
        Ok(Place::at(self.initialize_automatic(Place::at(ty, local), initial)?, local))
    }

    fn is_stand_in(&self, item: &Node<Initializer>) -> bool {
        matches!(item.node, Initializer::Expression(_)) && self.token(item).symbol == sym::OPEN_BRACE
    }

    fn fill_whole(&mut self, target: Target, mut ty: Type, initial: Initial) -> Fallible<(Type, Filling)> {
        if !matches!(ty.kind, Kind::Array(_, Length::Unknown)) {
            self.complete_size(ty)?;
        }
        let mut filling = Filling::new(target);
        let length = self.fill(&mut filling, Part { ty, offset: 0, first_bit: None }, initial)?;
        if let Kind::Array(_, unknown @ Length::Unknown) = &mut ty.kind {
            *unknown = Length::Fixed(length);
        }
        Ok((self.within_size_limit(ty)?, filling))
    }

    /// Gives the number of elements that the initialiser provides for.
    fn fill(&mut self, filling: &mut Filling, part: Part, initial: Initial) -> Fallible<u64> {
        let items = match initial {
            Initial::Expression(expression) if self.is_string_for(part.ty, expression) => {
                return self.fill_string(filling, part, expression);
            }
            Initial::Expression(expression) => {
                return self
                    .initial_value(filling, expression)
                    .and_then(|value| self.put(filling, part, value))
                    .map(|()| 1);
            }
            Initial::List(items) => items,
        };
        self.clear(filling, part)?;
        match items.first().map(|first| (&first.node.designation, Initial::from(&*first.node.initializer))) {
            Some((designation, Initial::Expression(string)))
                if designation.is_empty() && self.is_string_for(part.ty, string) =>
            {
                return self.fill_string(filling, part, string);
            }
            _ if matches!(part.ty.kind, Kind::Opaque { .. }) => return self.opaque_use(),
            Some((_, first)) if part.ty.is_scalar() || self.is_complex(part.ty) => {
                return self.fill(filling, part, first);
            }
            _ => {}
        }
        let (mut path, mut length) = (vec![Cursor { whole: part, index: 0 }], 0);
        for item in items {
            let outer_repeats = filling.repeats.len();
            self.at(item.span, |this| {
                this.designate(filling, &mut path, &item.node.designation)?;
                this.fill_next(filling, &mut path, Initial::from(&*item.node.initializer))?;
                length = length.max(path[0].index.saturating_add(1));
                this.step(&mut path);
                Ok(())
            })?;
            filling.repeats.truncate(outer_repeats);
        }
        Ok(length)
    }

    fn child(&self, Cursor { whole, index }: Cursor) -> Option<Part> {
        match whole.ty.kind {
            Kind::Array(_, Length::Fixed(length)) if index >= length => None,
            Kind::Array(element, _) => {
                let (ty, size) = (self.types[element], self.types.size(self.types[element])?);
                let offset =
                    whole.offset.checked_add(index.checked_mul(size)?).filter(|&at| at <= self.types.max_size())?;
                Some(Part { ty, offset, first_bit: None })
            }
            Kind::Record(record) => {
                let field = self.types.records[record].fields.get(usize::try_from(index).ok()?)?;
                Some(Part { ty: field.ty, offset: whole.offset + field.offset, first_bit: field.first_bit })
            }
            _ => None,
        }
    }

    /// The next part of the innermost aggregate. Choosing another member of a union clears the union.
    fn enter(&mut self, filling: &mut Filling, cursor: Cursor) -> Fallible<Option<Part>> {
        let child = self.child(cursor);
        if let (Kind::Record(record), Some(_)) = (cursor.whole.ty.kind, child)
            && self.types.records[record].is_union
            && filling.union_members.insert((cursor.whole.offset, record), cursor.index) != Some(cursor.index)
        {
            self.clear(filling, cursor.whole)?;
        }
        Ok(child)
    }

    /// Initialises the part that `path` leads to, descending where braces are left out. As in GCC, what
    /// is left over is ignored.
    fn fill_next(&mut self, filling: &mut Filling, path: &mut Vec<Cursor>, initial: Initial) -> Fallible<()> {
        let mut evaluated = None;
        while let Some(part) = self.enter(filling, path[path.len() - 1])? {
            let is_aggregate = matches!(part.ty.kind, Kind::Array(..) | Kind::Record(_)) && !self.is_complex(part.ty);
            match initial {
                Initial::Expression(expression) if !self.is_string_for(part.ty, expression) => {
                    let is_string = matches!(expression.node, Expression::StringLiteral(_));
                    if evaluated.is_none() && !(is_string && is_aggregate) {
                        evaluated = Some(self.initial_value(filling, expression)?);
                    }
                    match evaluated.filter(|value| !is_aggregate || value.ty.kind == part.ty.kind) {
                        Some(value) => self.put(filling, part, value)?,
                        None if self.child(Cursor { whole: part, index: 0 }).is_none() => {}
                        None => {
                            path.push(Cursor { whole: part, index: 0 });
                            continue;
                        }
                    }
                }
                _ => _ = self.fill(filling, part, initial)?,
            }
            break;
        }
        Ok(())
    }

    /// Moves past the part that `path` leads to.
    fn step(&self, path: &mut Vec<Cursor>) {
        while let Some(mut cursor) = path.pop() {
            let is_union = matches!(cursor.whole.ty.kind, Kind::Record(record) if self.types.records[record].is_union);
            cursor.index = if is_union { u64::MAX } else { cursor.index.saturating_add(1) };
            if path.is_empty() || self.child(cursor).is_some() {
                return path.push(cursor);
            }
        }
    }

    /// Makes `path` lead to what the designators name. A range leads to its last element, and adds the others to
    /// the repeats.
    fn designate(
        &mut self,
        filling: &mut Filling,
        path: &mut Vec<Cursor>,
        designators: &[Node<Designator>],
    ) -> Fallible<()> {
        for (position, designator) in designators.iter().enumerate() {
            if position == 0 {
                path.truncate(1);
            } else {
                self.descend(filling, path)?;
            }
            let (low, high) = match &designator.node {
                Designator::Member(name) => {
                    self.designate_member(filling, path, self.token(name))?;
                    continue;
                }
                Designator::Index(index) => self.constant(index).map(|(index, _)| (index, index))?,
                Designator::Range(range) => (self.constant(&range.node.from)?.0, self.constant(&range.node.to)?.0),
            };
            let cursor = path.last_mut().expect("a path is never empty");
            cursor.index = u64::try_from(high).unwrap_or(u64::MAX);
            let (Kind::Array(..), Some(element), true) =
                (cursor.whole.ty.kind, self.child(*cursor), (0..=high).contains(&low))
            else {
                return self.invalid("this index is outside the array");
            };
            let (known, size) = (filling.repeats.len(), self.complete_size(element.ty)?);
            for back in 1..=(high - low) as u64 {
                self.spend(known)?;
                let start = filling.repeats.len();
                filling.repeats.extend_from_within(..known);
                filling.repeats[start..].iter_mut().for_each(|distance| *distance += back * size);
            }
        }
        Ok(())
    }

    fn designate_member(&mut self, filling: &mut Filling, path: &mut Vec<Cursor>, name: Token) -> Fallible<()> {
        loop {
            let cursor = path.last_mut().expect("a path is never empty");
            self.field(cursor.whole.ty, name)?;
            let Kind::Record(record) = cursor.whole.ty.kind else { unreachable!("only a record has members") };
            let record = &self.types.records[record];
            let index = record.indices[&name.symbol];
            cursor.index = index as u64;
            if record.fields[index].name.is_some() {
                return Ok(());
            }
            self.descend(filling, path)?;
        }
    }

    fn descend(&mut self, filling: &mut Filling, path: &mut Vec<Cursor>) -> Fallible<()> {
        let whole = self.enter(filling, path[path.len() - 1])?.expect("a designated part exists");
        path.push(Cursor { whole, index: 0 });
        Ok(())
    }

    fn is_string_for(&self, ty: Type, expression: &Node<Expression>) -> bool {
        let holds_integers =
            matches!(ty.kind, Kind::Array(element, _) if matches!(self.types[element].kind, Kind::Integer(_)));
        holds_integers && matches!(expression.node, Expression::StringLiteral(_))
    }

    fn fill_string(&mut self, filling: &mut Filling, array: Part, string: &Node<Expression>) -> Fallible<u64> {
        let Expression::StringLiteral(string) = &string.node else { unreachable!("a string") };
        let text = literal::text(self.tokens.strings(string.span), self.symbols)?;
        let unit = self.unit_type(text.encoding);
        self.clear(filling, array)?;
        for (index, &code) in (0..).zip(text.units.iter().chain(&[0])) {
            let Some(element) = self.child(Cursor { whole: array, index }) else { break };
            if self.types.bits(element.ty) != unit.bits {
                return self.invalid("this string does not suit the array's elements");
            }
            self.put(filling, element, Value::integer(unit, code))?;
        }
        Ok(text.units.len() as u64 + 1)
    }
}
