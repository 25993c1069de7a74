//! Values and the places that hold them, and how a place is read and written.

use super::Lowerer;
use super::code::Lifetime;
use crate::frontend::Fallible;
use crate::frontend::types::{Integer, Kind, Type, mask};
use crate::ir::{Address, BinaryOp, Bits, Local, LocalId, Op, Operand, Register};

/// A pointer keeps a constant offset apart, so that it can end up in an [`Address`]. A record's value is its address.
#[derive(Clone, Copy)]
pub struct Value {
    pub ty: Type,
    pub base: Operand,
    pub offset: i64,
}

#[derive(Clone, Copy)]
pub struct Place {
    pub ty: Type,
    pub storage: Storage,
}

#[derive(Clone, Copy)]
pub enum Storage {
    Register(Register),
    Memory(Address),
    BitField { address: Address, first_bit: u8 },
}

/// What an expression gives.
#[derive(Clone, Copy)]
pub enum Term {
    Value(Value),
    Place(Place),
}

impl Value {
    pub fn new(ty: impl Into<Type>, base: Operand) -> Self {
        Self { ty: ty.into(), base, offset: 0 }
    }

    pub fn at(ty: Type, Address { base, offset }: Address) -> Self {
        Self { ty, base, offset }
    }

    pub fn void() -> Self {
        Self::new(Kind::Void, Operand::Constant(0))
    }

    pub fn integer(ty: Integer, number: impl Into<i128>) -> Self {
        Self::new(ty, Operand::Constant(number.into() as u128 & mask(ty.bits)))
    }

    pub fn address(self) -> Address {
        Address { base: self.base, offset: self.offset }
    }

    /// The number, if this is an integer constant.
    pub fn number(self) -> Option<i128> {
        match (self.ty.kind, self.base) {
            (Kind::Integer(ty), Operand::Constant(pattern)) => Some(ty.number(pattern)),
            _ => None,
        }
    }
}

impl Place {
    pub fn at(ty: Type, base: Operand) -> Self {
        Self::member(ty, Address { base, offset: 0 }, 0, None)
    }

    pub fn member(ty: Type, whole: Address, offset: u64, first_bit: Option<u8>) -> Self {
        let address = Address { offset: whole.offset.wrapping_add_unsigned(offset), ..whole };
        let storage = first_bit.map_or(Storage::Memory(address), |first_bit| Storage::BitField { address, first_bit });
        Self { ty, storage }
    }
}

impl Term {
    pub fn ty(self) -> Type {
        match self {
            Self::Value(Value { ty, .. }) | Self::Place(Place { ty, .. }) => ty,
        }
    }
}

/// The bytes that a bit-field touches, taken as one unsigned integer.
struct Container {
    field: Integer,
    bytes: u8,
    bits: Bits,
}

impl Lowerer<'_> {
    /// The value as one operand.
    pub(super) fn operand(&mut self, value: Value) -> Operand {
        if value.offset == 0 {
            return value.base;
        }
        let bits = self.types.model.pointer_bits();
        let offset = Operand::Constant(value.offset as u128 & mask(bits));
        self.binary_instruction(BinaryOp::Add, bits, true, value.base, offset)
    }

    pub(super) fn complete_size(&self, ty: Type) -> Fallible<u64> {
        self.types.size(ty).map_or_else(|| self.invalid(format!("the type `{}` is incomplete", self.spell(ty))), Ok)
    }

    pub(super) fn new_register(&mut self, name: Option<&str>, ty: Type) -> Register {
        let register = self.code.register(name, self.types.bits(ty), !ty.is_arithmetic());
        self.code.registers[register.0 as usize].is_unsigned = ty.is_unsigned();
        register
    }

    pub(super) fn new_local(&mut self, name: Option<&str>, ty: Type, lifetime: Lifetime) -> LocalId {
        let (layout, alignment) = (self.layout(ty), self.types.variable_alignment(ty, None));
        let local = Local { name: name.map(str::to_owned), location: self.code.location, layout, alignment };
        self.code.local(local, lifetime)
    }

    /// Copies a record into a new temporary.
    pub(super) fn copy_to_temporary(&mut self, value: Value) -> Fallible<Value> {
        let temporary = Operand::Local(self.new_local(None, value.ty, Lifetime::Expression));
        self.write(Place::at(value.ty, temporary), value)
    }

    pub(super) fn read(&mut self, term: Term) -> Fallible<Value> {
        let Place { ty: declared, storage } = match term {
            Term::Value(value) => return Ok(value),
            Term::Place(place) => place,
        };
        let ty = self.types.decayed(declared);
        if let (Some(format), Storage::Memory(address)) = (self.types.complex_format(ty), storage) {
            return self.read_complex(declared, format, address);
        }
        let operand = match (storage, declared.kind) {
            (_, Kind::Opaque { .. }) => return self.opaque_use(),
            (Storage::Register(register), _) => Operand::Register(register),
            (Storage::BitField { address, first_bit }, _) => self.read_bit_field(ty, address, first_bit)?,
            (Storage::Memory(address), _) if !declared.is_scalar() => return Ok(Value::at(ty, address)),
            (Storage::Memory(address), _) => {
                let bytes = self.complete_size(ty)? as u8;
                let known = self.in_static_initializer.then(|| self.statics.constant_at(declared, address, bytes));
                let bits = self.types.bits(ty);
                known
                    .flatten()
                    .unwrap_or_else(|| self.code.compute(bits, ty.is_pointer(), |to| Op::Load { to, address, bytes }))
            }
        };
        Ok(Value::new(ty, operand))
    }

    pub(super) fn opaque_use<T>(&self) -> Fallible<T> {
        self.unsupported("a complex integer, a vector or an unusual floating-point type")
    }

    /// `value` has the place's type. Gives what the place then holds.
    pub(super) fn write(&mut self, place: Place, value: Value) -> Fallible<Value> {
        let ty = place.ty.unqualified();
        if let (Storage::Memory(to), Kind::Record(_)) = (place.storage, ty.kind) {
            if let size @ 1.. = self.complete_size(ty)? {
                self.code.emit(Op::CopyBytes { to, from: value.address(), size });
            }
            return Ok(Value::at(ty, to));
        }
        let value = self.operand(value);
        match place.storage {
            Storage::Register(register) => {
                self.code.assign(register, value);
                return Ok(Value::new(ty, Operand::Register(register)));
            }
            Storage::Memory(address) => {
                let (bits, bytes) = (self.types.bits(ty), self.complete_size(ty)? as u8);
                self.code.emit(Op::Store { address, value, bits, bytes });
            }
            Storage::BitField { address, first_bit } => self.write_bit_field(ty, address, first_bit, value)?,
        }
        Ok(Value::new(ty, value))
    }

    fn container(&self, ty: Type, first_bit: u8) -> Fallible<Container> {
        let Kind::Integer(field) = ty.kind else { unreachable!("a bit-field is an integer") };
        match (first_bit + field.precision).div_ceil(8) {
            bytes @ ..=16 => Ok(Container { field, bytes, bits: field.bits.max(bytes.next_power_of_two() * 8) }),
            _ => self.unsupported("a bit-field that touches more than 16 bytes"),
        }
    }

    fn read_bit_field(&mut self, ty: Type, address: Address, first_bit: u8) -> Fallible<Operand> {
        let Container { field, bytes, bits } = self.container(ty, first_bit)?;
        let whole = self.code.compute(bits, false, |to| Op::Load { to, address, bytes });
        let lowered =
            self.integer_instruction(BinaryOp::UnsignedShiftRight, bits, whole, Operand::Constant(first_bit.into()));
        let narrowed = self.resize(lowered, bits, field.bits, false);
        let is_alone = !field.is_signed && first_bit + field.precision == bytes * 8;
        Ok(if is_alone { narrowed } else { self.wrap(narrowed, field) })
    }

    fn write_bit_field(&mut self, ty: Type, address: Address, first_bit: u8, value: Operand) -> Fallible<()> {
        let Container { field, bytes, bits } = self.container(ty, first_bit)?;
        let mut value = self.resize(value, field.bits, bits, false);
        if field.precision != bytes * 8 {
            let (own, constant) = (mask(field.precision), Operand::Constant);
            if field.is_signed {
                value = self.integer_instruction(BinaryOp::And, bits, value, constant(own));
            }
            let raised = self.integer_instruction(BinaryOp::ShiftLeft, bits, value, constant(first_bit.into()));
            let old = self.code.compute(bits, false, |to| Op::Load { to, address, bytes });
            let others = self.integer_instruction(BinaryOp::And, bits, old, constant(!(own << first_bit) & mask(bits)));
            value = self.integer_instruction(BinaryOp::Or, bits, others, raised);
        }
        self.code.emit(Op::Store { address, value, bits, bytes });
        Ok(())
    }
}
