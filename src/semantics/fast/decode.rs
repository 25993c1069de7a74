//! Instructions with their widths and constants worked out. Nothing wider than 64 bits is decoded.

use super::library::Shortcut;
use crate::ir::{
    Address, BinaryOp, Bits, Body, FloatOp, LayoutId, LocalId, Op, Operand, Pc, Program, Register, Relation, Test,
};
use crate::semantics::{Machine, Object, ObjectId, Value};

const NO_REGISTER: Register = Register(u32::MAX);

/// An operand. One that is no register has an index beyond all, so one comparison tells the two apart.
pub struct Source {
    pub register: Register,
    pub local: Option<LocalId>,
    /// Uninitialised for a register or a local.
    pub constant: Value,
}

/// A relation in a form that takes no branch to test.
#[derive(Clone, Copy)]
pub struct Order {
    pub relation: Relation,
    /// A bit each for less, equal and greater.
    accepted: u8,
    /// Flipping this bit orders signed numbers as unsigned ones.
    pub sign: u64,
}

impl Order {
    pub fn new(relation: Relation, bits: Bits) -> Self {
        let accepted = match relation {
            Relation::Equal => 0b010,
            Relation::NotEqual => 0b101,
            Relation::SignedLess | Relation::UnsignedLess => 0b001,
            Relation::SignedLessOrEqual | Relation::UnsignedLessOrEqual => 0b011,
        };
        let is_signed = matches!(relation, Relation::SignedLess | Relation::SignedLessOrEqual);
        Self { relation, accepted, sign: u64::from(is_signed).wrapping_shl(u32::from(bits) - 1) }
    }

    #[inline(always)]
    pub fn holds(self, left: u64, right: u64) -> bool {
        let (left, right) = (left ^ self.sign, right ^ self.sign);
        self.accepted >> (u8::from(left >= right) + u8::from(left > right)) & 1 == 1
    }
}

/// A width, as the number of high bits of a `u64` that it leaves unused.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Width(u8);

impl Width {
    pub const FULL: Self = Self(0);

    pub fn of(bits: Bits) -> Option<Self> {
        (1..=64).contains(&bits).then(|| Self(64 - bits))
    }

    pub fn bits(self) -> Bits {
        64 - self.0
    }

    #[inline]
    pub fn truncate(self, number: u64) -> u64 {
        number & u64::MAX.wrapping_shr(self.0.into())
    }

    #[inline]
    pub fn resize(self, number: u64, to: Self, signed: bool) -> u64 {
        to.truncate(if signed { self.signed(number) as u64 } else { number })
    }

    #[inline]
    pub fn signed(self, number: u64) -> i64 {
        (number.wrapping_shl(self.0.into()) as i64).wrapping_shr(self.0.into())
    }
}

pub struct Operands {
    pub left: Source,
    pub right: Source,
    pub width: Width,
}

/// As [`Op`].
#[repr(u8)]
pub enum Decoded {
    /// The general interpreter has yet to complete it.
    Unseen,
    General,
    Copy {
        to: Register,
        value: Source,
    },
    Forget {
        register: Register,
    },
    /// `Add` and `Sub` at the width of a pointer, which may be applied to one.
    Offset {
        to: Register,
        subtracts: bool,
        operands: Operands,
    },
    Binary {
        to: Register,
        op: BinaryOp,
        operands: Operands,
    },
    Compare {
        to: Register,
        order: Order,
        operands: Operands,
    },
    Resize {
        to: Register,
        value: Source,
        from: Width,
        width: Width,
        signed: bool,
    },
    Float {
        to: Register,
        op: FloatOp,
        operands: Operands,
        width: Width,
    },
    /// `is_whole` if the register is no wider than what is read.
    Load {
        to: Register,
        base: Source,
        offset: i64,
        bytes: u8,
        is_whole: bool,
    },
    Store {
        base: Source,
        offset: i64,
        value: Source,
        width: Width,
        is_whole: bool,
    },
    CopyBytes {
        to: Box<(Source, i64)>,
        from: Box<(Source, i64)>,
        bytes: u8,
    },
    /// Of a local whose size is fixed.
    Enter {
        local: LocalId,
        newborn: Box<Object>,
    },
    Leave {
        local: LocalId,
    },
    Classify {
        pointer: Source,
        layout: LayoutId,
    },
    Jump {
        target: Pc,
    },
    Branch {
        order: Order,
        operands: Operands,
        then: Pc,
        otherwise: Pc,
    },
    Call {
        to: Option<(Register, Bits)>,
        callee: Source,
        arguments: Box<[(Source, Bits)]>,
    },
    /// A call of a library function with arguments as wide as pointers.
    Library {
        to: Option<(Register, Width)>,
        shortcut: Shortcut,
        arguments: Box<[Source]>,
    },
    Return {
        value: Option<(Source, Bits)>,
    },
}

/// `None` for an instruction that only the general interpreter runs.
pub fn instruction(machine: &Machine, body: &Body, pc: Pc) -> Option<Decoded> {
    let program = machine.program;
    let (pointer_bits, bits_of) =
        (program.data_model.pointer_bits(), |register: Register| body.registers[register].bits);
    let base = |address: Address| source(address.base, pointer_bits);
    let tested = |test: Test| operands(test.left, test.right, test.bits);
    Some(match body.code[pc].op {
        Op::Copy { to, value } => Decoded::Copy { to, value: source(value, bits_of(to))? },
        Op::Forget { register } => Decoded::Forget { register },
        Op::Binary { to, op: op @ (BinaryOp::Add | BinaryOp::Sub), left, right } if bits_of(to) == pointer_bits => {
            Decoded::Offset { to, subtracts: op == BinaryOp::Sub, operands: operands(left, right, pointer_bits)? }
        }
        Op::Binary { to, op, left, right } => Decoded::Binary { to, op, operands: operands(left, right, bits_of(to))? },
        Op::Compare { to, test } => {
            Decoded::Compare { to, order: Order::new(test.relation, test.bits), operands: tested(test)? }
        }
        Op::Resize { to, value, from, signed } => {
            let (value, from, width) = (source(value, from)?, Width::of(from)?, Width::of(bits_of(to))?);
            Decoded::Resize { to, value, from, width, signed }
        }
        Op::Float { to, op, left, right, from } => {
            Decoded::Float { to, op, operands: operands(left, right, from)?, width: Width::of(bits_of(to))? }
        }
        Op::Load { to, address, bytes: bytes @ 1..=8 } if bytes * 8 <= bits_of(to) => Decoded::Load {
            to,
            base: base(address)?,
            offset: address.offset,
            bytes,
            is_whole: bytes * 8 == bits_of(to),
        },
        Op::Store { address, value, bits, bytes: bytes @ 1..=8 } if bytes * 8 <= bits => {
            let (base, value, width) = (base(address)?, source(value, bits)?, Width::of(bytes * 8)?);
            Decoded::Store { base, offset: address.offset, value, width, is_whole: bytes * 8 == bits }
        }
        Op::CopyBytes { to, from, size: size @ 1.. } => Decoded::CopyBytes {
            to: Box::new((base(to)?, to.offset)),
            from: Box::new((base(from)?, from.offset)),
            bytes: size.try_into().ok()?,
        },
        Op::Enter { local, size: None } => {
            Decoded::Enter { local, newborn: Box::new(Object::of_local(program, &body.locals[local], 0)) }
        }
        Op::Leave { local } => Decoded::Leave { local },
        Op::Classify { pointer, layout } => Decoded::Classify { pointer: source(pointer, pointer_bits)?, layout },
        Op::Jump { target } if target != pc => Decoded::Jump { target },
        Op::Branch { test, then, otherwise } => {
            Decoded::Branch { order: Order::new(test.relation, test.bits), operands: tested(test)?, then, otherwise }
        }
        Op::Call { to, callee: Operand::Function(function), ref arguments, .. }
            if program.functions[function].body.is_none() =>
        {
            let shortcut =
                Shortcut::find(Program::plain_name(&program.functions[function].name), arguments.len(), machine)?;
            let arguments =
                arguments.iter().map(|each| source(each.value, each.bits).filter(|_| each.bits == pointer_bits));
            let to = match to {
                Some(to) if shortcut.gives_pointer() && bits_of(to) != pointer_bits => return None,
                Some(to) => Some((to, Width::of(bits_of(to))?)),
                None => None,
            };
            Decoded::Library { to, shortcut, arguments: arguments.collect::<Option<_>>()? }
        }
        Op::Call { to, callee, ref arguments, .. } => Decoded::Call {
            to: to.map(|to| (to, bits_of(to))),
            callee: source(callee, pointer_bits)?,
            arguments: arguments
                .iter()
                .map(|each| Some((source(each.value, each.bits)?, each.bits)))
                .collect::<Option<_>>()?,
        },
        Op::Return { value: None } => Decoded::Return { value: None },
        Op::Return { value: Some(result) } => {
            Decoded::Return { value: Some((source(result.value, result.bits)?, result.bits)) }
        }
        _ => return None,
    })
}

fn operands(left: Operand, right: Operand, bits: Bits) -> Option<Operands> {
    Some(Operands { left: source(left, bits)?, right: source(right, bits)?, width: Width::of(bits)? })
}

fn source(operand: Operand, bits: Bits) -> Option<Source> {
    let width = Width::of(bits)?;
    let blank = Source { register: NO_REGISTER, local: None, constant: Value::Uninit };
    let constant = match operand {
        Operand::Register(register) => return Some(Source { register, ..blank }),
        Operand::Local(local) => return Some(Source { local: Some(local), ..blank }),
        Operand::Constant(constant) => Value::Int(width.truncate(constant as u64)),
        Operand::Global(global, offset) => Value::Pointer { object: ObjectId::of_global(global), offset },
        Operand::Function(function) => Value::Function(function),
    };
    Some(Source { constant, ..blank })
}
