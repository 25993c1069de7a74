//! The program as control-flow graphs over registers and blocks of bytes.
//!
//! C's types are gone: a value is a bit pattern of some width, or a pointer, and each instruction says how it reads
//! its operands. Only what the entry function can reach is present.

pub mod flow;
mod footprint;
mod instruction;
mod rewrite;

pub use instruction::*;

use crate::id::{IdVec, id_type};
use crate::settings::DataModel;
use crate::source::{FileId, Location, MacroBodies, Sources};

id_type!(FunctionId);
id_type!(GlobalId);
id_type!(LayoutId);
id_type! {
    /// A scalar variable whose address is never taken, or an intermediate result.
    Register
}
id_type! {
    /// A variable or temporary that lives in memory.
    LocalId
}
id_type! {
    /// The place of an instruction in its function.
    Pc
}

/// The width of a value: 8, 16, 32, 64 or 128. `_Bool` has 8; `long double` has 128 whatever its size in memory.
pub type Bits = u8;

#[derive(Debug)]
pub struct Program {
    pub data_model: DataModel,
    pub sources: Sources,
    pub functions: IdVec<FunctionId, Function>,
    pub globals: IdVec<GlobalId, Global>,
    pub layouts: IdVec<LayoutId, Layout>,
    pub entry: FunctionId,
    /// The function that the user chose: `entry`, or the one that the driver calls.
    pub chosen_entry: FunctionId,
    /// Whether no other file can name that function.
    pub is_entry_static: bool,
    pub macro_bodies: MacroBodies,
    /// The C files from which a compiler would build it, that of the entry function first.
    pub units: Vec<FileId>,
    /// The name and place of each function in the user's files, also of those that are left out here.
    pub user_functions: Vec<(String, Location)>,
    /// Generated C that defines `entry`, and calls the function that the user chose.
    pub driver: Option<FileId>,
    /// The lines of the driver that draw an input, each with what it is to the user.
    pub driver_inputs: Vec<(u32, String)>,
}

impl Program {
    pub fn empty(data_model: DataModel, entry: FunctionId) -> Self {
        Self {
            data_model,
            sources: IdVec::default(),
            functions: IdVec::default(),
            globals: IdVec::default(),
            layouts: IdVec::default(),
            entry,
            chosen_entry: entry,
            is_entry_static: false,
            macro_bodies: MacroBodies::default(),
            units: Vec::new(),
            user_functions: Vec::new(),
            driver: None,
            driver_inputs: Vec::new(),
        }
    }
}

#[derive(Debug)]
pub struct Function {
    /// Static functions of different files may share one.
    pub name: String,
    /// That of its name, in its definition if it has one.
    pub location: Location,
    /// `None` for a function that is only declared, such as one of the C library.
    pub body: Option<Body>,
    /// The declaration in C, as in `unsigned int f(void)`, with typedefs resolved. A harness defines it so.
    pub declaration: String,
}

/// A struct argument is passed as a pointer to a temporary copy that the caller makes and ends.
/// A union of pointers is passed as a pointer itself, unless it is a variadic argument.
/// A struct result is written through an extra first parameter.
#[derive(Debug)]
pub struct Body {
    pub parameters: Vec<Register>,
    pub variadic: bool,
    pub registers: IdVec<Register, RegisterInfo>,
    pub locals: IdVec<LocalId, Local>,
    /// Starts at the first instruction and is laid out in source order, with a loop's test or body before its
    /// step, so that every cycle has a jump to the same or an earlier place.
    pub code: IdVec<Pc, Instruction>,
    /// The branches that can settle the condition of an `if`, a `while` or a `?`, sorted by place.
    pub decisions: Vec<(Pc, Decision)>,
}

/// What a branch means in the source, which witnesses speak of.
#[derive(Clone, Copy, Debug)]
pub struct Decision {
    pub keyword: Location,
    /// The value of the whole condition if the branch goes to `then`, and to `otherwise`. `None` where more is tested.
    pub truths: [Option<bool>; 2],
}

#[derive(Debug)]
pub struct RegisterInfo {
    /// The variable's name. An intermediate result has none, and keeps no block reachable after its last use.
    pub name: Option<String>,
    pub bits: Bits,
    pub is_pointer: bool,
    /// Whether a variable has an unsigned integer type. Instructions do not depend on it.
    pub is_unsigned: bool,
}

#[derive(Debug)]
pub struct Local {
    /// The variable's name. A temporary has none, and keeps no block reachable after its [`Op::Leave`].
    pub name: Option<String>,
    pub location: Location,
    pub layout: LayoutId,
    /// The power of two of which GCC makes its address a multiple.
    pub alignment: u64,
}

/// A global, a static local or a string literal.
#[derive(Debug)]
pub struct Global {
    /// `None` for a literal.
    pub name: Option<String>,
    pub location: Location,
    pub layout: LayoutId,
    /// The layout's size, or more where an initialiser fills a flexible array.
    pub size: u64,
    /// As [`Local::alignment`].
    pub alignment: u64,
    pub kind: GlobalKind,
    /// Sorted by offset and disjoint. All other bytes are zero.
    pub initial: Vec<InitialValue>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GlobalKind {
    Variable,
    /// What must not be written: a string literal or, if it has a name, a `const` variable with an initialiser.
    Literal,
    /// Declared `extern` and never defined, such as `stderr`: its content is arbitrary.
    External,
}

#[derive(Clone, Copy, Debug)]
pub struct InitialValue {
    pub offset: u64,
    pub bytes: u8,
    /// Never a register or a local.
    pub value: Operand,
}

/// What is left of a C type. It names fields in pictures and guides abstraction; no access depends on it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    /// As in `struct node` or `int[4]`.
    pub name: String,
    /// For a variable-length array, that of one element.
    pub size: u64,
    pub is_record: bool,
    /// The scalars inside, sorted by offset and disjoint. Left out are bit-fields, all but the first member of a
    /// union, and arrays of more than [`Layout::MAX_LISTED_ELEMENTS`] scalars, or [`Layout::MAX_LISTED_POINTERS`] if
    /// there are pointers among them.
    pub scalars: Vec<Scalar>,
    /// Whether every byte outside the scalars is padding.
    pub is_complete: bool,
    /// The arrays that are in no other array and no union, the type itself included, sorted by offset.
    pub arrays: Vec<Array>,
}

/// An array of arrays counts as one of its innermost elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Array {
    pub offset: u64,
    /// `None` where the length varies, is not given, or is 0.
    pub count: Option<u64>,
    pub element: LayoutId,
}

impl Layout {
    pub const MAX_LISTED_ELEMENTS: u64 = 32;
    pub const MAX_LISTED_POINTERS: u64 = 512;

    pub fn has_pointers(&self) -> bool {
        self.scalars.iter().any(|scalar| scalar.is_pointer)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Scalar {
    /// As in `link.next` or `[2]`; empty where the whole type is the scalar.
    pub path: String,
    pub offset: u64,
    pub bytes: u8,
    pub is_pointer: bool,
    pub is_unsigned: bool,
}
