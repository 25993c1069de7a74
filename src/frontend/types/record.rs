//! Structs and unions, laid out by the System V rules as GCC applies them.

use rustc_hash::FxHashMap;

use super::{Kind, RecordId, Type, Types};
use crate::frontend::float::Format;
use crate::frontend::token::{Symbol, sym};

pub struct Record {
    pub is_union: bool,
    pub tag: Option<Symbol>,
    /// The first typedef of a record without a tag.
    pub alias: Option<Symbol>,
    /// Without unnamed bit-fields.
    pub fields: Vec<Field>,
    /// For each name, the index of the field that has it, or of the anonymous member that holds it.
    pub indices: FxHashMap<Symbol, usize>,
    /// `None` while the record is incomplete.
    pub size: Option<u64>,
    pub alignment: u32,
}

#[derive(Clone, Copy)]
pub struct Field {
    pub name: Option<Symbol>,
    /// A bit-field's width is the precision of its type.
    pub ty: Type,
    pub offset: u64,
    /// For a bit-field, where it starts in the byte at `offset`.
    pub first_bit: Option<u8>,
    pub alignment: u32,
}

/// A member as it is declared.
pub struct Member {
    pub name: Option<Symbol>,
    pub ty: Type,
    pub width: Option<u8>,
    pub packing: Packing,
}

/// The attributes `packed` and `aligned`.
#[derive(Clone, Copy, Default)]
pub struct Packing {
    pub is_packed: bool,
    pub alignment: Option<u32>,
}

impl Types {
    pub fn new_record(&mut self, is_union: bool, tag: Option<Symbol>) -> RecordId {
        let (fields, indices) = Default::default();
        self.records.push(Record { is_union, tag, alias: None, fields, indices, size: None, alignment: 1 })
    }

    pub fn complex(&mut self, format: Format) -> Type {
        if let Some(&(known, _)) = self.complex.iter().find(|known| known.1 == format) {
            return Kind::Record(known).into();
        }
        let (id, packing) = (self.new_record(false, None), Packing::default());
        let part = |name| Member { name: Some(name), ty: Kind::Float(format).into(), width: None, packing };
        self.lay_out(id, &[sym::REAL, sym::IMAGINARY].map(part), packing, None);
        self.complex.push((id, format));
        Kind::Record(id).into()
    }

    /// That of its parts, if the type is a complex float.
    pub fn complex_format(&self, ty: Type) -> Option<Format> {
        self.complex.iter().find(|known| ty.kind == Kind::Record(known.0)).map(|known| known.1)
    }

    /// `pragma_pack` caps the alignment of every member.
    pub fn lay_out(&mut self, id: RecordId, members: &[Member], packing: Packing, pragma_pack: Option<u32>) {
        let capped = |alignment: u32| alignment.min(pragma_pack.unwrap_or(u32::MAX));
        let align = |bit: u128, bytes: u32| bit.next_multiple_of(8 * u128::from(bytes));
        let (mut fields, mut end, mut record_alignment) = (Vec::new(), 0, packing.alignment.unwrap_or(1));
        for member in members {
            let is_packed = packing.is_packed || member.packing.is_packed;
            let (natural, requested) = (self.alignment(member.ty), member.packing.alignment);
            let type_bits = 8 * u128::from(self.size(member.ty).unwrap_or(0));
            let is_lowered = is_packed && (member.width.is_none() || pragma_pack.is_none());
            let alignment = capped(if is_lowered { 1 } else { natural }.max(requested.unwrap_or(1)));
            let free = if self.records[id].is_union { 0 } else { end };
            let (start, bits) = match member.width {
                None => (align(free, alignment), type_bits),
                Some(0) => (align(free, natural), 0),
                Some(width) => {
                    let (start, unit) =
                        (requested.map_or(free, |bytes| align(free, capped(bytes))), 8 * u128::from(natural));
                    let straddles = (start % unit + u128::from(width)).div_ceil(unit) > type_bits / unit;
                    let moves = straddles && !is_packed && pragma_pack.is_none();
                    (if moves { align(start, natural) } else { start }, width.into())
                }
            };
            end = end.max(start + bits);
            if member.name.is_some() || member.width.is_none() {
                record_alignment = record_alignment.max(alignment);
                let mut ty = member.ty;
                if let (Kind::Integer(integer), Some(width)) = (&mut ty.kind, member.width) {
                    integer.precision = width;
                }
                let first_bit = member.width.map(|_| (start % 8) as u8);
                fields.push(Field { name: member.name, ty, offset: (start / 8) as u64, first_bit, alignment });
            }
        }
        let mut indices = FxHashMap::default();
        for (index, field) in fields.iter().enumerate() {
            match (field.name, field.ty.kind) {
                (None, Kind::Record(inner)) => {
                    indices.extend(self.records[inner].indices.keys().map(|&name| (name, index)))
                }
                (name, _) => indices.extend(name.map(|name| (name, index))),
            }
        }
        let size = Some(u64::try_from(align(end, record_alignment) / 8).unwrap_or(u64::MAX));
        let record = &mut self.records[id];
        (record.fields, record.indices, record.size, record.alignment) = (fields, indices, size, record_alignment);
    }

    /// Looks through anonymous members too.
    pub fn field(&self, record: RecordId, name: Symbol) -> Option<Field> {
        let record = &self.records[record];
        match record.fields[*record.indices.get(&name)?] {
            Field { name: None, ty: Type { kind: Kind::Record(inner), .. }, offset, .. } => {
                self.field(inner, name).map(|field| Field { offset: offset + field.offset, ..field })
            }
            field => Some(field),
        }
    }
}
