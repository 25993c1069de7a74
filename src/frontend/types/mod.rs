//! C's types, with the sizes and alignments of GCC on x86.

mod describe;
mod record;

pub use record::{Field, Member, Packing, Record};

use super::float::Format;
use crate::id::{IdVec, id_type};
use crate::ir::{Bits, Register};
use crate::settings::DataModel;

id_type! {
    /// A type that another is derived from.
    TypeId
}
id_type!(EnumId);
id_type!(RecordId);
id_type!(SignatureId);

#[derive(Clone, Copy, Debug)]
pub struct Type {
    pub kind: Kind,
    pub qualifiers: Qualifiers,
    /// What an attribute of a typedef sets.
    pub alignment: Option<u32>,
    /// Two enums are different types, though each is compatible with its integer type.
    pub enumeration: Option<EnumId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Qualifiers {
    pub is_const: bool,
    pub is_volatile: bool,
    /// These two only tell types apart.
    pub is_restrict: bool,
    pub is_atomic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Void,
    /// An enum is the integer type that holds it.
    Integer(Integer),
    Float(Format),
    Pointer(TypeId),
    Array(TypeId, Length),
    Function(SignatureId),
    /// A complex float is one too.
    Record(RecordId),
    /// It can be laid out but not computed with: a complex integer, a vector or an unusual float.
    Opaque {
        size: u32,
        alignment: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    Fixed(u64),
    Unknown,
    /// The register holds the number of elements.
    Variable(Register),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Bool,
    PlainChar,
    Char,
    Short,
    Int,
    Long,
    LongLong,
    Int128,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Integer {
    pub rank: Rank,
    pub is_signed: bool,
    pub bits: Bits,
    /// Less than `bits` for a bit-field, whose value is kept extended to `bits`.
    pub precision: Bits,
}

pub struct Signature {
    pub result: Type,
    /// `None` without a prototype.
    pub parameters: Option<Vec<Type>>,
    pub is_variadic: bool,
}

impl Integer {
    pub const BOOL: Self = Self::new(Rank::Bool, false, 8);
    pub const CHAR: Self = Self::new(Rank::PlainChar, true, 8);
    pub const INT: Self = Self::new(Rank::Int, true, 32);

    const fn new(rank: Rank, is_signed: bool, bits: Bits) -> Self {
        Self { rank, is_signed, bits, precision: bits }
    }

    pub fn promoted(self) -> Self {
        match self.precision {
            ..32 => Self::INT,
            32 if self.bits > 32 => Self { is_signed: self.is_signed, ..Self::INT },
            _ => self,
        }
    }

    /// The type of the usual arithmetic conversions.
    pub fn common(self, other: Self) -> Self {
        let (left, right) = (self.promoted(), other.promoted());
        let higher = std::cmp::max_by_key(left, right, |side| (side.precision, side.rank));
        let is_signed =
            if left.precision == right.precision { left.is_signed && right.is_signed } else { higher.is_signed };
        Self { is_signed, ..higher }
    }

    /// The number that a pattern of this type stands for.
    pub fn number(self, pattern: u128) -> i128 {
        let spare = 128 - self.bits;
        if self.is_signed { (pattern << spare) as i128 >> spare } else { pattern as i128 }
    }

    pub fn holds(self, number: i128) -> bool {
        self.number(number as u128 & mask(self.bits)) == number
    }
}

pub fn mask(bits: Bits) -> u128 {
    u128::MAX.checked_shr(128 - u32::from(bits)).unwrap_or(0)
}

impl From<Kind> for Type {
    fn from(kind: Kind) -> Self {
        Self { kind, qualifiers: Qualifiers::default(), alignment: None, enumeration: None }
    }
}

impl From<Integer> for Type {
    fn from(integer: Integer) -> Self {
        Kind::Integer(integer).into()
    }
}

impl Type {
    pub fn is_arithmetic(self) -> bool {
        matches!(self.kind, Kind::Integer(_) | Kind::Float(_))
    }

    pub fn is_unsigned(self) -> bool {
        matches!(self.kind, Kind::Integer(Integer { is_signed: false, .. }))
    }

    pub fn is_pointer(self) -> bool {
        matches!(self.kind, Kind::Pointer(_))
    }

    pub fn is_scalar(self) -> bool {
        self.is_arithmetic() || self.is_pointer()
    }

    pub fn is_record(self) -> bool {
        matches!(self.kind, Kind::Record(_))
    }

    pub fn unqualified(self) -> Self {
        Self { qualifiers: Qualifiers::default(), ..self }
    }

    pub fn qualified(self, more: Qualifiers) -> Self {
        let own = self.qualifiers;
        let qualifiers = Qualifiers {
            is_const: own.is_const || more.is_const,
            is_volatile: own.is_volatile || more.is_volatile,
            is_restrict: own.is_restrict || more.is_restrict,
            is_atomic: own.is_atomic || more.is_atomic,
        };
        Self { qualifiers, ..self }
    }
}

pub struct Types {
    pub model: DataModel,
    parts: IdVec<TypeId, Type>,
    pub records: IdVec<RecordId, Record>,
    pub signatures: IdVec<SignatureId, Signature>,
    pub enums: IdVec<EnumId, ()>,
    /// The records of the complex types, as far as they have been named.
    complex: Vec<(RecordId, Format)>,
}

impl std::ops::Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.parts[id]
    }
}

impl Types {
    pub fn new(model: DataModel) -> Self {
        Self {
            model,
            parts: IdVec::default(),
            records: IdVec::default(),
            signatures: IdVec::default(),
            enums: IdVec::default(),
            complex: Vec::new(),
        }
    }

    pub fn integer(&self, rank: Rank, is_signed: bool) -> Integer {
        let bits = match rank {
            Rank::Bool | Rank::PlainChar | Rank::Char => 8,
            Rank::Short => 16,
            Rank::Int => 32,
            Rank::Long => self.model.pointer_bits(),
            Rank::LongLong => 64,
            Rank::Int128 => 128,
        };
        Integer::new(rank, is_signed, bits)
    }

    /// The first type from `char` on that is at least this wide.
    pub fn integer_of_bits(&self, bits: Bits, is_signed: bool) -> Integer {
        let ranks = [Rank::Char, Rank::Short, Rank::Int, Rank::Long, Rank::LongLong];
        let rank = ranks.into_iter().find(|&rank| self.integer(rank, is_signed).bits >= bits);
        self.integer(rank.unwrap_or(Rank::Int128), is_signed)
    }

    pub fn size_t(&self) -> Integer {
        self.integer_of_bits(self.model.pointer_bits(), false)
    }

    pub fn ptrdiff_t(&self) -> Integer {
        self.integer_of_bits(self.model.pointer_bits(), true)
    }

    pub fn pointer_to(&mut self, target: Type) -> Type {
        Kind::Pointer(self.parts.push(target)).into()
    }

    pub fn array_of(&mut self, element: Type, length: Length) -> Type {
        Kind::Array(self.parts.push(element), length).into()
    }

    pub fn function(&mut self, signature: Signature) -> Type {
        Kind::Function(self.signatures.push(signature)).into()
    }

    pub fn target(&self, pointer: Type) -> Option<Type> {
        if let Kind::Pointer(target) = pointer.kind { Some(self[target]) } else { None }
    }

    /// What a value or a parameter of this type has: an array or a function becomes a pointer.
    pub fn decayed(&mut self, ty: Type) -> Type {
        match ty.kind {
            Kind::Array(element, _) => self.pointer_to(self[element].qualified(ty.qualifiers)),
            Kind::Function(_) => self.pointer_to(ty),
            _ => ty.unqualified(),
        }
    }

    /// The width of a scalar. Anything else is handled through its address.
    pub fn bits(&self, ty: Type) -> Bits {
        match ty.kind {
            Kind::Integer(integer) => integer.bits,
            Kind::Float(format) => format.bits(),
            _ => self.model.pointer_bits(),
        }
    }

    /// The size of the largest object.
    pub fn max_size(&self) -> u64 {
        (1 << (self.model.pointer_bits() - 1).min(56)) - 1
    }

    /// `None` if the type is incomplete or its size varies.
    pub fn size(&self, ty: Type) -> Option<u64> {
        match ty.kind {
            Kind::Void | Kind::Function(_) | Kind::Array(_, Length::Unknown | Length::Variable(_)) => None,
            Kind::Float(Format::Extended) if self.model == DataModel::Ilp32 => Some(12),
            Kind::Integer(_) | Kind::Float(_) | Kind::Pointer(_) => Some(u64::from(self.bits(ty) / 8)),
            Kind::Array(element, Length::Fixed(length)) => Some(self.size(self[element])?.saturating_mul(length)),
            Kind::Record(record) => self.records[record].size,
            Kind::Opaque { size, .. } => Some(size.into()),
        }
    }

    /// Takes the type's parts off `parts`, and tells whether those sufficed. A record is one part.
    pub fn has_at_most(&self, ty: Type, parts: &mut usize) -> bool {
        let Some(left) = parts.checked_sub(1) else { return false };
        *parts = left;
        match ty.kind {
            Kind::Pointer(inner) | Kind::Array(inner, _) => self.has_at_most(self[inner], parts),
            Kind::Function(signature) => {
                let Signature { result, parameters, .. } = &self.signatures[signature];
                parameters.iter().flatten().chain([result]).all(|&each| self.has_at_most(each, parts))
            }
            _ => true,
        }
    }

    pub fn has_variable_size(&self, ty: Type) -> bool {
        matches!(ty.kind, Kind::Array(element, length) if matches!(length, Length::Variable(_)) || self.has_variable_size(self[element]))
    }

    /// As a member of a struct.
    pub fn alignment(&self, ty: Type) -> u32 {
        ty.alignment.unwrap_or_else(|| match ty.kind {
            Kind::Void | Kind::Function(_) => 1,
            Kind::Array(element, _) => self.alignment(self[element]),
            Kind::Record(record) => self.records[record].alignment,
            Kind::Opaque { alignment, .. } => alignment,
            _ if self.model == DataModel::Ilp32 => u32::from(self.bits(ty) / 8).min(4),
            _ => u32::from(self.bits(ty) / 8),
        })
    }

    /// What `__alignof__` gives, which is more for scalars of 8 bytes in ILP32.
    pub fn preferred_alignment(&self, ty: Type) -> u32 {
        match ty.kind {
            Kind::Array(element, _) if ty.alignment.is_none() => self.preferred_alignment(self[element]),
            _ if ty.alignment.is_none() && ty.is_arithmetic() && self.bits(ty) == 64 => 8,
            _ if ty.alignment.is_none() && self.complex_format(ty) == Some(Format::Double) => 8,
            _ => self.alignment(ty),
        }
    }

    /// That of a variable, where `declared` is what its own attributes ask for. x86-64's ABI has a rule for arrays.
    pub fn variable_alignment(&self, ty: Type, declared: Option<u32>) -> u64 {
        let is_long_array = matches!(ty.kind, Kind::Array(..)) && self.size(ty).is_some_and(|size| size >= 16);
        let least = if is_long_array && self.model == DataModel::Lp64 { 16 } else { 1 };
        declared.unwrap_or(self.alignment(ty).max(least)).into()
    }

    /// Ignores the outermost qualifiers.
    pub fn are_compatible(&self, left: Type, right: Type) -> bool {
        match (left.kind, right.kind) {
            (first, second) if first == second => {
                left.enumeration.zip(right.enumeration).is_none_or(|(one, other)| one == other)
            }
            (Kind::Pointer(left), Kind::Pointer(right)) => {
                self[left].qualifiers == self[right].qualifiers && self.are_compatible(self[left], self[right])
            }
            (Kind::Array(_, Length::Fixed(left)), Kind::Array(_, Length::Fixed(right))) if left != right => false,
            (Kind::Array(left, _), Kind::Array(right, _)) => self.are_compatible(self[left], self[right]),
            (Kind::Function(left), Kind::Function(right)) => {
                let (left, right) = (&self.signatures[left], &self.signatures[right]);
                let parameters_agree = |(ours, theirs): (&Vec<Type>, &Vec<Type>)| {
                    (ours.len(), left.is_variadic) == (theirs.len(), right.is_variadic)
                        && ours.iter().zip(theirs).all(|(&ours, &theirs)| self.are_compatible(ours, theirs))
                };
                self.are_compatible(left.result, right.result)
                    && left.parameters.as_ref().zip(right.parameters.as_ref()).is_none_or(parameters_agree)
            }
            _ => false,
        }
    }
}
