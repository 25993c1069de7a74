//! One file after lowering: IR whose functions and variables are yet to be bound to their definitions.

use rustc_hash::FxHashSet;

use super::Fault;
use crate::id::IdVec;
use crate::ir::{Function, FunctionId, Global, GlobalId, Layout, LayoutId, Operand};
use crate::source::Location;

pub struct Object {
    pub role: Role,
    pub functions: IdVec<FunctionId, Function>,
    pub globals: IdVec<GlobalId, Global>,
    pub layouts: IdVec<LayoutId, Layout>,
    /// For all items but literals and static locals.
    pub bindings: Vec<(Item, Binding)>,
    pub constructors: Vec<Hook>,
    pub destructors: Vec<Hook>,
    /// `atexit`, if there are destructors to register.
    pub registrar: Option<FunctionId>,
    pub entry: Option<Entry>,
    /// The words in `asm` at file scope, which may define any of them.
    pub assembly_words: FxHashSet<String>,
    /// `-fcommon`.
    pub has_common_variables: bool,
    /// What is not supported and bears on every run.
    pub stop: Option<Fault>,
}

/// Why a file is part of the program. An earlier role's definitions take the place of a later one's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Named,
    /// A compilation database lists it.
    Listed,
    /// As `Listed`, but it has the entry function of another executable.
    Bystander,
    Driver,
    Library,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Function(FunctionId),
    Global(GlobalId),
}

/// How the linker knows a function or a variable.
pub struct Binding {
    /// Its name, unless an `asm` label gives another.
    pub symbol: String,
    pub location: Location,
    pub is_internal: bool,
    pub is_weak: bool,
    pub definition: Definition,
    /// Why no run can use it.
    pub failure: Option<String>,
    /// It is an array of unknown length.
    pub lacks_size: bool,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Definition {
    Absent,
    /// Any number of files may have one.
    Inline,
    /// A variable without an initialiser. It `is_common` if an attribute lets other files define it too.
    Tentative {
        is_common: bool,
    },
    Full,
    /// Another name for this symbol of the same file.
    Alias(String),
}

/// A constructor or a destructor.
#[derive(Clone, Copy)]
pub struct Hook {
    pub priority: u32,
    pub function: FunctionId,
}

/// The entry function, as a driver must know it.
#[derive(Clone)]
pub struct Entry {
    pub function: FunctionId,
    pub name: String,
    pub location: Location,
    pub parameters: Vec<Parameter>,
    pub is_variadic: bool,
    pub result: Returned,
}

#[derive(Clone)]
pub struct Parameter {
    pub name: String,
    /// Its type in C.
    pub spelling: String,
    pub kind: ParameterKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ParameterKind {
    /// With the suffix of the `__VERIFIER_nondet_` function for its type.
    Number(&'static str),
    /// `const char *`.
    String,
    /// `char **`, as `argv` is.
    Strings,
    OtherPointer,
    Other,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Returned {
    /// A number, or nothing.
    NoPointer,
    Pointer,
    Record {
        bytes: u64,
    },
}

impl Binding {
    pub fn new(symbol: &str, location: Location) -> Self {
        let (symbol, definition) = (symbol.to_owned(), Definition::Absent);
        Self { symbol, location, is_internal: false, is_weak: false, definition, failure: None, lacks_size: false }
    }

    pub fn is_exported(&self) -> bool {
        !self.is_internal && self.definition != Definition::Absent
    }
}

impl Item {
    pub fn of(operand: Operand) -> Option<Self> {
        match operand {
            Operand::Function(function) => Some(Self::Function(function)),
            Operand::Global(global, _) => Some(Self::Global(global)),
            _ => None,
        }
    }

    pub fn is_function(self) -> bool {
        matches!(self, Self::Function(_))
    }
}

impl Object {
    pub fn exports(&self, symbol: &str) -> bool {
        self.bindings.iter().any(|(_, binding)| binding.is_exported() && binding.symbol == symbol)
    }

    /// The items that its code and its initialisers name.
    pub fn mentioned(&self) -> FxHashSet<Item> {
        let code = self.functions.iter().flat_map(|function| &function.body).flat_map(|body| body.code.iter());
        let initial = self.globals.iter().flat_map(|global| &global.initial).map(|initial| initial.value);
        let operands = code.flat_map(|instruction| instruction.op.operands()).chain(initial);
        operands.filter_map(Item::of).chain(self.registrar.map(Item::Function)).collect()
    }
}
