//! What to verify, and the user's choices of how.

use std::path::PathBuf;

/// The sizes of C's types, which are those of GCC on x86.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataModel {
    Ilp32,
    Lp64,
}

impl DataModel {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Ilp32 => "ILP32",
            Self::Lp64 => "LP64",
        }
    }

    pub(crate) fn from_name(name: &str) -> Result<Self, String> {
        let known = [Self::Ilp32, Self::Lp64].into_iter().find(|model| model.name().eq_ignore_ascii_case(name));
        known.ok_or_else(|| format!("the data model must be ILP32 or LP64, not `{name}`"))
    }

    pub(crate) fn pointer_bytes(self) -> u8 {
        match self {
            Self::Ilp32 => 4,
            Self::Lp64 => 8,
        }
    }

    pub(crate) fn pointer_bits(self) -> u8 {
        self.pointer_bytes() * 8
    }
}

/// A C file of the program, and how it is compiled.
#[derive(Clone, Debug)]
pub struct Unit {
    pub path: PathBuf,
    pub flags: Flags,
    /// The user named it. Otherwise a compilation database lists it, and it may belong to another executable.
    pub is_named: bool,
}

/// The compiler's options that bear on what a file means.
#[derive(Clone, Debug, Default)]
pub struct Flags {
    /// In the order in which they were given.
    pub folders: Vec<(Search, PathBuf)>,
    pub macros: Vec<MacroFlag>,
    /// `-include`.
    pub forced_headers: Vec<PathBuf>,
    /// `-fcommon`: several files may define a variable without an initialiser.
    pub has_common_variables: bool,
}

/// The kinds of folder in which headers are looked for, in that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Search {
    /// `-iquote`.
    Quoted,
    /// `-I`.
    Ordinary,
    /// `-isystem`.
    System,
    /// `-idirafter`.
    Last,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MacroFlag {
    /// `NAME` or `NAME=VALUE`.
    Define(String),
    Undefine(String),
}

/// What every run of the program must satisfy, as the competition defines it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Property {
    /// valid-deref, valid-free and valid-memtrack.
    MemSafety,
    MemCleanup,
    UnreachCall {
        error_function: String,
    },
}

/// What a run of the program means.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rules {
    pub property: Property,
    pub checks: Checks,
    pub allocation_may_fail: bool,
    /// Runs that hold more bytes in blocks at once are left out.
    pub heap_limit: Option<u64>,
}

impl Rules {
    pub fn new(property: Property) -> Self {
        Self { property, checks: Checks::ALL, allocation_may_fail: false, heap_limit: None }
    }
}

/// The parts of [`Property::MemSafety`] that count. An invalid access or free that does not count ends its run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Checks {
    pub deref: bool,
    pub free: bool,
    pub memtrack: bool,
}

impl Checks {
    pub const ALL: Self = Self { deref: true, free: true, memtrack: true };
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EngineChoice {
    #[default]
    Auto,
    Forest,
    Paths,
}

/// When a knot is folded into a known box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Folding {
    /// When the box includes it, or can be enlarged to.
    #[default]
    Inclusion,
    /// Only when the box describes the same graphs.
    Equivalence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ForestOptions {
    /// The height at which the abstraction starts. Refinement may raise it.
    pub height: u8,
    /// Whether the abstraction draws on the automata already stored at a loop head (the paper's SFA).
    pub abstract_sets: bool,
    pub folding: Folding,
    /// Whether to keep pictures of boxes and loop heads.
    pub draw: bool,
    /// Whether suspicions are run exactly to find real bugs. Tests turn it off, to lead a faulty program through
    /// every refinement.
    pub confirms: bool,
    /// The one stage to try, by its place among them.
    pub only_stage: Option<usize>,
}

impl Default for ForestOptions {
    fn default() -> Self {
        Self {
            height: 1,
            abstract_sets: true,
            folding: Folding::default(),
            draw: false,
            confirms: true,
            only_stage: None,
        }
    }
}
