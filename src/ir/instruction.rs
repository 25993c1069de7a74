//! The instructions of a function's body.

use super::{Bits, FunctionId, GlobalId, LayoutId, LocalId, Pc, Register};
use crate::source::Location;

#[derive(Debug)]
pub struct Instruction {
    pub op: Op,
    /// The start of the expression that this instruction evaluates. For what a macro expands to, the macro's use.
    pub location: Location,
    /// The start of the enclosing statement or full expression: a witness's target.
    pub statement: Location,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Register(Register),
    /// A bit pattern, zero-extended from the width at which it is used.
    Constant(u128),
    /// The address of a global, plus an offset in bytes.
    Global(GlobalId, i64),
    /// The address of a local of the running function.
    Local(LocalId),
    Function(FunctionId),
}

/// `base + offset`, in bytes.
#[derive(Clone, Copy, Debug)]
pub struct Address {
    pub base: Operand,
    pub offset: i64,
}

#[derive(Clone, Copy, Debug)]
pub struct Argument {
    pub value: Operand,
    pub bits: Bits,
}

/// A result has the width of its register `to`.
#[derive(Clone, Debug)]
pub enum Op {
    Copy {
        to: Register,
        value: Operand,
    },
    /// Makes a register uninitialised, as a declaration without an initialiser does.
    Forget {
        register: Register,
    },
    /// Both operands have the result's width, a shift's count too. Pointer arithmetic is `Add` and `Sub` in bytes.
    Binary {
        to: Register,
        op: BinaryOp,
        left: Operand,
        right: Operand,
    },
    /// Gives 1 or 0.
    Compare {
        to: Register,
        test: Test,
    },
    /// Truncates or extends an integer. A cast between a pointer and an integer of its width is a `Copy`.
    Resize {
        to: Register,
        value: Operand,
        from: Bits,
        signed: bool,
    },
    /// `right` is unused by the operations of one operand. `from` is the operands' width.
    Float {
        to: Register,
        op: FloatOp,
        left: Operand,
        right: Operand,
        from: Bits,
    },
    /// Reads 1 to 16 bytes and zero-extends them. A bit-field is read through the bytes that it touches.
    Load {
        to: Register,
        address: Address,
        bytes: u8,
    },
    /// Writes the low `bytes` bytes of a value of width `bits`.
    Store {
        address: Address,
        value: Operand,
        bits: Bits,
        bytes: u8,
    },
    CopyBytes {
        to: Address,
        from: Address,
        size: u64,
    },
    ZeroBytes {
        address: Address,
        size: u64,
    },
    /// Starts a new, uninitialised lifetime of a local. `size` is given for a variable-length array, in bytes.
    Enter {
        local: LocalId,
        size: Option<Operand>,
    },
    /// Ends a local's lifetime, if it has begun. `Return` ends all.
    Leave {
        local: LocalId,
    },
    /// Notes that a `void *` was converted to a pointer to this struct or union. It changes no behaviour.
    Classify {
        pointer: Operand,
        layout: LayoutId,
    },
    /// Gives a pointer to the running function's variadic arguments, each at a multiple of [`VARARG_SLOT_BYTES`].
    /// A `va_list` holds such a pointer in its first bytes.
    VariadicArguments {
        to: Register,
    },
    Jump {
        target: Pc,
    },
    Branch {
        test: Test,
        then: Pc,
        otherwise: Pc,
    },
    /// `closing` is the call's closing parenthesis, which witnesses name.
    Call {
        to: Option<Register>,
        callee: Operand,
        arguments: Box<[Argument]>,
        closing: Location,
    },
    Return {
        value: Option<Argument>,
    },
    /// C that has no translation, such as inline assembly. It matters only when reached.
    Unsupported {
        what: String,
    },
}

pub const VARARG_SLOT_BYTES: u64 = 16;

#[derive(Clone, Copy, Debug)]
pub struct Test {
    pub relation: Relation,
    pub left: Operand,
    pub right: Operand,
    pub bits: Bits,
}

/// Pointers are ordered as unsigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    NotEqual,
    SignedLess,
    SignedLessOrEqual,
    UnsignedLess,
    UnsignedLessOrEqual,
}

/// All wrap. Negation is `0 - x`, and complement is `x ^ !0`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    SignedDiv,
    UnsignedDiv,
    SignedRem,
    UnsignedRem,
    And,
    Or,
    Xor,
    ShiftLeft,
    SignedShiftRight,
    UnsignedShiftRight,
}

/// Floats of 32 and 64 bits are IEEE 754 patterns. One of 128 bits is an x87 extended number in the low 80.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatOp {
    Add,
    Sub,
    Mul,
    Div,
    Negate,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    FromSigned,
    FromUnsigned,
    ToSigned,
    ToUnsigned,
    /// To a float of another width.
    Resize,
}
