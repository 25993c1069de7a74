//! What the engines find, before it is put into words.

use std::collections::BTreeSet;
use std::time::Duration;

use crate::ir::{Bits, FunctionId};
use crate::source::Location;

#[derive(Debug)]
pub struct Outcome {
    pub conclusion: Conclusion,
    pub statistics: Statistics,
    /// An invalid access or free that ended a path under a property that does not ask about it.
    pub ignored_fault: Option<Location>,
    /// Those of the engine that has a proof.
    pub observations: Observations,
    pub pictures: Vec<Picture>,
}

/// What an engine has seen on the runs that it covered. The forest engine may see more than can happen.
#[derive(Clone, Debug, Default)]
pub struct Observations {
    /// Those by which some run was left out.
    pub assumptions: BTreeSet<Assumption>,
    /// The functions with a body that some run calls.
    pub entered: BTreeSet<FunctionId>,
    /// Whether some run returns from the entry function or calls `exit`.
    pub ends_normally: bool,
    /// Whether some run ends with a stream or a directory open.
    pub leaves_stream_open: bool,
}

/// A clause that completes "this assumes that".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Assumption(pub &'static str);

#[derive(Debug)]
pub enum Conclusion {
    Proved(Proof),
    Violated(Box<Counterexample>),
    /// What stopped each engine that ran.
    Unknown(Vec<(Engine, Obstacle)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Forest,
    Paths,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    /// The forest engine completed a fixpoint.
    Fixpoint,
    /// The path engine ran out of states.
    Exhaustion,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obstacle {
    pub reason: StopReason,
    pub location: Option<Location>,
    /// For [`StopReason::Unconfirmed`].
    pub suspicion: Option<Box<SuspectedFault>>,
}

impl Obstacle {
    pub fn new(reason: StopReason, location: Option<Location>) -> Self {
        Self { reason, location, suspicion: None }
    }
}

/// A violation that the forest engine could not rule out, and that no run has confirmed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SuspectedFault {
    /// As [`Counterexample::description`].
    pub description: String,
    pub block: Option<SuspectedBlock>,
    /// Innermost first.
    pub stack: Vec<StackEntry>,
    /// What the first step that no real run takes has tested.
    pub missing: Option<(Missing, Location)>,
    /// Whether every refinement has been tried, so that more time would not help.
    pub is_final: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SuspectedBlock {
    /// The variable's name, where the block is one.
    pub variable: Option<String>,
    /// As in `struct node`.
    pub type_name: Option<String>,
    pub size: Option<u64>,
    /// Each place that may have declared or allocated it.
    pub created: Vec<Location>,
    /// Each that may have freed it.
    pub freed: Vec<Location>,
    /// All that is known is that its life has ended, so it may also be a local that none of these places concerns.
    pub may_be_another: bool,
}

/// Knowledge that an abstraction has lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Missing {
    /// The values of a variable.
    Values,
    /// The values of a field in the cells of a structure.
    CellData,
    /// How two integers, or an index and a size, are related.
    Relations,
    /// What the elements of an array hold.
    Elements,
    /// How the keys of two cells compare.
    Order,
    /// Which pointers are null or equal.
    Shape,
    /// That a count or a size does not wrap, which `--heap-limit` may show.
    NoWrap,
}

/// Why an engine has no verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StopReason {
    TimeLimit,
    MemoryLimit,
    /// Execution reached C that Weald does not model; the text names it.
    Unsupported(String),
    /// Execution reached a call of a function with neither a body nor a model.
    UndefinedFunction(String),
    /// A violation was suspected, but no run confirmed it.
    Unconfirmed(ViolationKind),
    /// The heap has more shared cells than boxes can hide.
    UnboundedSharing,
    /// Calls nest deeper than the engine follows.
    DeepRecursion,
    /// Under a property that does not ask about it, an access ends every run that gets there.
    AlwaysInvalid,
    /// The engine broke one of its own invariants; the text says which.
    Internal(String),
}

/// The way in which a run breaks a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ViolationKind {
    Deref,
    Free,
    MemTrack,
    MemCleanup,
    UnreachCall,
}

impl ViolationKind {
    /// The competition's name for what is violated, such as `valid-deref`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Deref => "valid-deref",
            Self::Free => "valid-free",
            Self::MemTrack => "valid-memtrack",
            Self::MemCleanup => "valid-memcleanup",
            Self::UnreachCall => "unreach-call",
        }
    }
}

/// A run that replay has confirmed.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub kind: ViolationKind,
    /// What went wrong, as in "read of 4 bytes at offset 8 of a freed block".
    pub description: String,
    /// The faulty expression; for a leak, where the last pointer was lost or the program ended.
    pub location: Location,
    /// The start of its statement or full expression.
    pub statement: Location,
    pub block: Option<BlockHistory>,
    /// Innermost first.
    pub stack: Vec<StackEntry>,
    /// Everything that the run chose, in order.
    pub inputs: Vec<Input>,
    /// The last steps of the run in the user's files.
    pub steps: Vec<RunStep>,
    /// Whether earlier steps are left out.
    pub omits_steps: bool,
    /// For a leak, the offset of a pointer that has left the block.
    pub stray_offset: Option<i64>,
    /// The heap at the violation, when pictures are wanted.
    pub picture: Option<Picture>,
}

#[derive(Clone, Copy, Debug)]
pub struct RunStep {
    pub location: Location,
    /// How many functions are running; 1 in the entry function.
    pub depth: usize,
    pub kind: StepKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    Call(FunctionId),
    Return,
    /// With the value of the condition, where the branch settles that of an `if`, a `while` or a `?`.
    Branch(Option<bool>),
}

/// The block that a violation concerns.
#[derive(Clone, Debug)]
pub struct BlockHistory {
    /// The variable's name, where the block is one.
    pub variable: Option<String>,
    pub size: u64,
    pub created: Location,
    /// Where it was freed or its lifetime ended.
    pub ended: Option<Location>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StackEntry {
    pub function: FunctionId,
    /// The faulty expression in the innermost function, and the pending call in each other.
    pub location: Location,
}

#[derive(Clone, Copy, Debug)]
pub struct Input {
    pub source: InputSource,
    /// The bit pattern, zero-extended.
    pub value: u128,
    pub bits: Bits,
    pub reading: Reading,
    /// For a call, its closing parenthesis.
    pub location: Location,
    /// The function in which the choice is made.
    pub caller: FunctionId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputSource {
    /// The result of a `__VERIFIER_nondet_*` function.
    Nondet(FunctionId),
    /// One byte written by `__VERIFIER_nondet_memory`.
    NondetByte(FunctionId),
    /// The result of a library function such as `rand`.
    Library(FunctionId),
    /// A part of what a function such as `fgets` or `scanf` reads. It is not the call's result.
    Stream(FunctionId, StreamPart),
    /// Whether this call of an allocation function fails (1) or not (0).
    AllocationFails(FunctionId),
    /// What a read of uninitialised memory gave.
    Uninitialised,
    /// Whether a new block has the address of a freed one (1) or not (0).
    AddressReused,
    /// Where an object lies, drawn when its address is first used as a number.
    Address,
    /// The entry function's `argc`.
    Argument,
    /// The size of `argv[index]`, with its terminator.
    ArgumentSize { index: u32, string: u32 },
    /// How many strings `environ` has.
    Variables,
    /// The size of `environ[index]`, with its terminator.
    VariableSize { index: u32, string: u32 },
    /// Of the latest string from outside that has this number.
    Character { string: u32, offset: u32 },
}

impl InputSource {
    /// The value that it has where a run leaves it free. Text is made of a letter, which people and sanitizers can read.
    pub fn usual_value(self) -> u8 {
        if matches!(self, Self::Character { .. } | Self::Stream(_, StreamPart::Character)) { b'a' } else { 0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StreamPart {
    /// Of a line or a word.
    Length,
    Character,
    Number,
    /// 0 if the call succeeds, and otherwise the value of `errno`.
    Failure,
    /// Why nothing more is read: 0 at the end of the input, 1 after a read error.
    End,
    /// The character at which `scanf` has stopped, and with which the next read starts.
    Ahead,
    /// What the harness hands to glibc in place of a file: it repeats other inputs.
    Transcript,
    /// With its terminator, of a string that the call gives. `string` tells it from the others that are alive.
    Size {
        string: u32,
    },
}

/// How a bit pattern reads as a C value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Signed,
    Unsigned,
    Float,
}

/// An input as a C programmer would write it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Signed(i128),
    Unsigned(u128),
    Float(f64),
}

impl Input {
    pub fn number(&self) -> Number {
        let unused = 128 - u32::from(self.bits.clamp(1, 128));
        match self.reading {
            Reading::Signed => Number::Signed((self.value << unused) as i128 >> unused),
            Reading::Unsigned => Number::Unsigned(self.value),
            Reading::Float if self.bits == 32 => Number::Float(f32::from_bits(self.value as u32).into()),
            Reading::Float => Number::Float(f64::from_bits(self.value as u64)),
        }
    }
}

impl std::fmt::Display for Number {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Signed(value) => write!(f, "{value}"),
            Self::Unsigned(value) => write!(f, "{value}"),
            Self::Float(value) => write!(f, "{value:?}"),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Statistics {
    pub boxes_learnt: u64,
    /// Times that an enlarged box, or something learnt about the shapes, made a search redo work.
    pub restarts: u64,
    pub refinements: u64,
    /// Fixpoints that the check refused. Each shows a fault in the search.
    pub failed_checks: u64,
    pub automata_stored: u64,
    pub paths_explored: u64,
    /// The runs that the exhaustive search has followed to their end.
    pub paths_completed: u64,
    /// The instructions of the longest run that it has followed, ended or not.
    pub longest_path_steps: u64,
    /// Whether any of its runs has taken an input.
    pub inputs_read: bool,
    pub solver_calls: u64,
    pub forest_time: Duration,
    /// The part of `forest_time` spent normalising and folding.
    pub folding_time: Duration,
    /// The part of `forest_time` spent on abstraction and inclusion.
    pub abstraction_time: Duration,
    pub paths_time: Duration,
    pub replay_time: Duration,
}

/// A graph to be drawn. All its text is plain: the writer escapes it.
#[derive(Clone, Debug, Default)]
pub struct Picture {
    /// The file's stem, of ASCII letters, digits and dashes.
    pub name: String,
    pub title: String,
    /// The source line that it belongs to.
    pub location: Option<Location>,
    pub nodes: Vec<PictureNode>,
    pub edges: Vec<PictureEdge>,
    /// Captions of the frames in which nodes may be grouped.
    pub groups: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct PictureNode {
    pub style: NodeStyle,
    pub lines: Vec<String>,
    /// An index into [`Picture::groups`].
    pub group: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeStyle {
    /// A frame, a global or a local.
    Variable,
    Cell,
    /// A freed block.
    Dead,
    /// The block that a violation concerns.
    Faulty,
    /// An automaton's state: a choice between its successors.
    State,
    /// A cell of an automaton's rule, which stands for any number of cells.
    Rule,
    /// A use of a box.
    Box,
}

/// `from` and `to` index [`Picture::nodes`].
#[derive(Clone, Debug)]
pub struct PictureEdge {
    pub from: usize,
    pub to: usize,
    pub label: String,
}
