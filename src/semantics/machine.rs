//! The machine: what stays the same throughout a search.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::array::Region;
use super::coarse::Coarseness;
use super::diversion::{self, Diversions};
use super::gauge::Gauges;
use super::history::Script;
use super::ignored::IgnoredFaults;
use super::provenance::Provenances;
use super::usage::Use;
use super::value::ObjectId;
use crate::alarm::Alarm;
use crate::id::{IdVec, id_type};
use crate::ir::flow::Flows;
use crate::ir::{Bits, Body, FunctionId, GlobalId, LayoutId, Pc, Program};
use crate::outcome::{Observations, ViolationKind};
use crate::settings::{Checks, Property, Rules};
use crate::solver::Terms;

id_type! {
    /// One of the library's models.
    ModelId
}

/// The parts of the library that are reached without being named, where the program has them.
pub(super) struct Hidden {
    pub errno: Option<ObjectId>,
    pub standard_output: Option<ObjectId>,
    pub diversions: Diversions,
}

impl Hidden {
    fn of(program: &Program) -> Self {
        let is_own =
            |&id: &GlobalId| program.sources[program.globals[id].location.file].path.as_os_str() == Program::LIBRARY;
        let find = |name| program.global_named(name).filter(is_own).map(ObjectId::of_global);
        Self {
            errno: find(Program::ERRNO),
            standard_output: find(Program::STANDARD_OUTPUT),
            diversions: diversion::diversions(program),
        }
    }
}

/// What calling a function does.
#[derive(Clone, Copy)]
pub(super) enum Callee<'p> {
    Error,
    Defined(&'p Body),
    Modelled(ModelId),
    Undefined,
}

#[derive(Debug)]
pub enum Mode {
    /// Inputs are symbols, and an unknown index or length is split into its values.
    Exact,
    /// As `Exact`, but what has too many values to split is read and written as unknown, and the machine stops
    /// with [`Event::Arrived`].
    Approximate,
    /// Inputs come from the script.
    Concrete(Script),
}

#[derive(Debug)]
pub struct Options {
    pub mode: Mode,
    pub record_branches: bool,
    /// Whether approximate mode keeps arrays as segments.
    pub segments: bool,
    /// Whether it spares forks by keeping little of a text but its terminator.
    pub economy: bool,
    /// Whether an array that a cell is put into gets segments at once, though its index is known.
    pub pools: bool,
    /// A call that would make more frames is an obstacle.
    pub max_frames: usize,
}

impl Options {
    pub fn new(mode: Mode) -> Self {
        Self { mode, record_branches: false, segments: false, economy: false, pools: false, max_frames: 1 << 18 }
    }
}

pub struct Machine<'p> {
    pub program: &'p Program,
    pub rules: &'p Rules,
    pub options: Options,
    pub terms: Terms,
    pub flows: Flows<'p>,
    pub ignored_faults: IgnoredFaults<'p>,
    pub observations: Observations,
    pub coarseness: Coarseness,
    pub provenances: Provenances,
    /// Once it has rung, an instruction that takes long ends in an obstacle.
    pub alarm: Alarm,
    /// How often an instruction has tested something on its way, as a library call does for each character.
    pub tests: u64,
    /// Filled in while an engine leaves them here.
    pub gauges: Option<Gauges>,
    /// The regions that are arrays in objects of each type, as far as accesses have shown it.
    pub array_regions: FxHashSet<(Option<LayoutId>, Region)>,
    /// Whether a size, an index or a string has been split into many cases, which segments would spare.
    pub has_met_arrays: bool,
    /// The size of the largest block so far, as far as it was known.
    pub(super) largest_block: u64,
    pub(super) library: Hidden,
    /// How the result of each call is used, as far as that has been asked.
    pub(super) uses: FxHashMap<(FunctionId, Pc), Use>,
    pub(super) callees: IdVec<FunctionId, OnceCell<Callee<'p>>>,
}

impl<'p> Machine<'p> {
    pub fn new(program: &'p Program, rules: &'p Rules, options: Options) -> Self {
        let callees = program.functions.iter().map(|_| OnceCell::new()).collect();
        Self {
            program,
            rules,
            options,
            terms: Terms::default(),
            flows: Flows::new(program),
            ignored_faults: IgnoredFaults::new(program),
            observations: Observations::default(),
            coarseness: Coarseness::default(),
            provenances: Provenances::default(),
            alarm: Alarm::default(),
            tests: 0,
            gauges: None,
            has_met_arrays: false,
            array_regions: FxHashSet::default(),
            largest_block: 0,
            library: Hidden::of(program),
            uses: FxHashMap::default(),
            callees,
        }
    }

    /// Forgets what runs have been seen to do.
    pub fn forget_runs(&mut self) {
        (self.ignored_faults, self.observations) = (IgnoredFaults::new(self.program), Observations::default());
    }

    /// Whether the property forbids losing a block.
    pub fn tracks_blocks(&self) -> bool {
        self.rules.property == Property::MemCleanup || self.counts(ViolationKind::MemTrack)
    }

    /// What losing a block violates.
    pub fn kind_of_leak(&self) -> ViolationKind {
        if self.rules.property == Property::MemCleanup { ViolationKind::MemCleanup } else { ViolationKind::MemTrack }
    }

    /// Whether the property is about this part of memory safety.
    pub fn counts(&self, kind: ViolationKind) -> bool {
        let Checks { deref, free, memtrack } = self.rules.checks;
        self.rules.property == Property::MemSafety
            && match kind {
                ViolationKind::Deref => deref,
                ViolationKind::Free => free,
                ViolationKind::MemTrack => memtrack,
                ViolationKind::MemCleanup | ViolationKind::UnreachCall => false,
            }
    }

    /// The bytes that a process can address.
    pub fn address_space(&self) -> u64 {
        1 << self.pointer_bits().min(47)
    }

    /// The most bytes that a run holds in blocks.
    pub fn heap_limit(&self) -> u64 {
        self.rules.heap_limit.unwrap_or(u64::MAX).min(self.address_space())
    }

    pub fn pointer_bits(&self) -> Bits {
        self.program.data_model.pointer_bits()
    }
}
