//! What people and the IR get to see of a type: its spelling in C, and its layout.

use super::{Kind, Length, Rank, Type, Types};
use crate::frontend::float::Format;
use crate::frontend::token::Symbols;
use crate::ir::{Layout, Scalar};

/// Typedefs can make a type's spelling, or the list of its scalars, exponentially long.
const MAX_SPELLING: usize = 1000;
const MAX_LAYOUT_STEPS: usize = 1 << 14;

impl Types {
    /// A declaration of `name`, which may be empty, with this type.
    pub fn spell(&self, ty: Type, name: &str, symbols: &Symbols) -> String {
        self.spell_within(ty, name.to_owned(), symbols, &mut { MAX_SPELLING })
    }

    fn spell_within(&self, ty: Type, inner: String, symbols: &Symbols, steps: &mut usize) -> String {
        *steps = steps.saturating_sub(1);
        let qualifier = if ty.qualifiers.is_const { "const " } else { "" };
        let grouped = || if inner.starts_with('*') { format!("({inner})") } else { inner.clone() };
        let base = match ty.kind {
            _ if *steps == 0 => "…".to_owned(),
            Kind::Pointer(target) => {
                return self.spell_within(self[target], format!("*{qualifier}{inner}"), symbols, steps);
            }
            Kind::Array(element, length) => {
                let length = if let Length::Fixed(length) = length { length.to_string() } else { String::new() };
                return self.spell_within(self[element], format!("{}[{length}]", grouped()), symbols, steps);
            }
            Kind::Function(signature) => {
                let signature = &self.signatures[signature];
                let spell = |&parameter| self.spell_within(parameter, String::new(), symbols, steps);
                let mut list: Vec<_> = signature.parameters.iter().flatten().map(spell).collect();
                if signature.is_variadic || signature.parameters.as_ref().is_some_and(Vec::is_empty) {
                    list.push(if signature.is_variadic { "..." } else { "void" }.to_owned());
                }
                return self.spell_within(
                    signature.result,
                    format!("{}({})", grouped(), list.join(", ")),
                    symbols,
                    steps,
                );
            }
            Kind::Void => "void".to_owned(),
            Kind::Integer(integer) => {
                let (signed, unsigned) = match integer.rank {
                    Rank::Bool => ("_Bool", "_Bool"),
                    Rank::PlainChar => ("char", "char"),
                    Rank::Char => ("signed char", "unsigned char"),
                    Rank::Short => ("short", "unsigned short"),
                    Rank::Int => ("int", "unsigned int"),
                    Rank::Long => ("long", "unsigned long"),
                    Rank::LongLong => ("long long", "unsigned long long"),
                    Rank::Int128 => ("__int128", "unsigned __int128"),
                };
                if integer.is_signed { signed } else { unsigned }.to_owned()
            }
            Kind::Float(Format::Single) => "float".to_owned(),
            Kind::Float(Format::Double) => "double".to_owned(),
            Kind::Float(Format::Extended) => "long double".to_owned(),
            Kind::Record(record) if self.complex_format(ty).is_some() => {
                self.spell(self.records[record].fields[0].ty, "_Complex", symbols)
            }
            Kind::Record(record) => {
                let record = &self.records[record];
                let keyword = if record.is_union { "union" } else { "struct" };
                format!("{keyword} {}", record.tag.or(record.alias).map_or("(anonymous)", |tag| symbols.text(tag)))
            }
            Kind::Opaque { size, .. } => format!("(a number or vector of {size} bytes)"),
        };
        let space = if inner.is_empty() || inner.starts_with('[') { "" } else { " " };
        format!("{qualifier}{base}{space}{}", inner.trim_end())
    }

    pub fn layout(&self, ty: Type, symbols: &Symbols) -> Layout {
        let mut sized = ty;
        while let (Kind::Array(element, _), None) = (sized.kind, self.size(sized)) {
            sized = self[element];
        }
        let mut lister =
            Lister { types: self, symbols, scalars: Vec::new(), steps: 0, is_complete: self.size(ty).is_some() };
        lister.list(sized, 0, "");
        let (name, size) = (self.spell(ty.unqualified(), "", symbols), self.size(sized).unwrap_or(0));
        let Lister { scalars, is_complete, .. } = lister;
        Layout { name, size, is_record: ty.is_record(), scalars, is_complete, arrays: Vec::new() }
    }

    /// The offset, count and element of each of [`Layout::arrays`].
    pub fn arrays(&self, ty: Type) -> Vec<(u64, Option<u64>, Type)> {
        let (mut arrays, mut waiting) = (Vec::new(), vec![(0, ty)]);
        for _ in 0..MAX_LAYOUT_STEPS {
            let Some((offset, mut ty)) = waiting.pop() else { break };
            match ty.kind {
                Kind::Record(record) if !self.records[record].is_union => {
                    waiting.extend(
                        self.records[record].fields.iter().rev().map(|field| (offset + field.offset, field.ty)),
                    );
                }
                Kind::Array(..) => {
                    let mut count = Some(1u64);
                    while let Kind::Array(element, length) = ty.kind {
                        let length = if let Length::Fixed(length @ 1..) = length { Some(length) } else { None };
                        (count, ty) =
                            (count.zip(length).map(|(outer, inner)| outer.saturating_mul(inner)), self[element]);
                    }
                    arrays.push((offset, count, ty));
                }
                _ => {}
            }
        }
        arrays
    }
}

struct Lister<'t> {
    types: &'t Types,
    symbols: &'t Symbols,
    scalars: Vec<Scalar>,
    steps: usize,
    is_complete: bool,
}

impl Lister<'_> {
    fn list(&mut self, ty: Type, offset: u64, path: &str) {
        let types = self.types;
        self.steps += 1;
        match (ty.kind, types.size(ty)) {
            _ if self.steps > MAX_LAYOUT_STEPS || path.len() > MAX_SPELLING => self.is_complete = false,
            (Kind::Record(record), _) => {
                let record = &types.records[record];
                let listed = record.fields.iter().take(if record.is_union { 1 } else { usize::MAX });
                let listed = listed.filter(|field| field.first_bit.is_none());
                self.is_complete &= listed.clone().count() == record.fields.len();
                for field in listed {
                    let name = field.name.map_or("", |name| self.symbols.text(name));
                    let dot = if path.is_empty() || name.is_empty() { "" } else { "." };
                    self.list(field.ty, offset + field.offset, &[path, dot, name].concat());
                }
            }
            (Kind::Array(element, Length::Fixed(length @ 1..=Layout::MAX_LISTED_POINTERS)), Some(size)) => {
                let (before, mut most) = (self.scalars.len(), Layout::MAX_LISTED_ELEMENTS);
                for index in 0..length {
                    self.list(types[element], offset + index * (size / length), &format!("{path}[{index}]"));
                    let listed = &self.scalars[before..];
                    if index == 0 && listed.iter().any(|scalar| scalar.is_pointer) {
                        most = Layout::MAX_LISTED_POINTERS;
                    }
                    if listed.is_empty() || listed.len() as u64 / (index + 1) * length > most {
                        self.is_complete = false;
                        return self.scalars.truncate(before);
                    }
                }
            }
            (_, Some(bytes)) if ty.is_scalar() => {
                self.scalars.push(Scalar {
                    path: path.to_owned(),
                    offset,
                    bytes: bytes as u8,
                    is_pointer: ty.is_pointer(),
                    is_unsigned: ty.is_unsigned(),
                });
            }
            _ => self.is_complete = false,
        }
    }
}
