//! Which integers matter: those that a search has had to fork on, and those that index arrays of pointers.
//!
//! Only these get a precise stage's patience, so a counter that nothing tests does not multiply the states.

use rustc_hash::{FxHashMap, FxHashSet};

use super::domain::Domain;
use super::kinds::{self, Kind};
use super::path::{Home, Path};
use crate::forest::{Selector, Space};
use crate::ir::{Address, Body, FunctionId, LayoutId, Op, Operand, Pc, Program, Register, RegisterInfo};
use crate::semantics::{State, Value};
use crate::solver::{TermId, Terms};

/// A fork mostly depends on the same places each time, so only its first occurrences in a search are examined.
const LOOKS_PER_FORK: u8 = 4;
/// An index stays exact for arrays up to this long, since each element may own something of its own.
const INDEX_PATIENCE: usize = 300;
/// Enough for a flag.
const BASIC_PATIENCE: usize = 2;
/// Among more heaps of one skeleton than this, integers that nothing has tested are no longer told apart.
const CROWD: usize = 12;

/// What a place is part of, by a name that does not change with its content.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    Frame(FunctionId),
    Block(Option<LayoutId>),
}

#[derive(Default)]
pub struct Relevance {
    tested: FxHashSet<(Owner, u64)>,
    indices: FxHashSet<(Owner, u64)>,
    looks: FxHashMap<(FunctionId, Pc), u8>,
    patience: usize,
    everywhere: bool,
}

impl Relevance {
    pub fn new(program: &Program) -> Self {
        let bodies = program.functions.enumerate().filter_map(|(id, function)| Some((id, function.body.as_ref()?)));
        let name =
            |(id, body)| indices(body).into_iter().map(move |index: Register| (Owner::Frame(id), index.0.into()));
        Self { indices: bodies.flat_map(name).collect(), ..Self::default() }
    }

    pub fn prepare(&mut self, patience: usize, everywhere: bool) {
        self.looks.clear();
        (self.patience, self.everywhere) = (patience, everywhere);
    }

    pub fn tested_count(&self) -> usize {
        self.tested.len()
    }

    /// How many values of an integer slot stay exact at one loop head.
    pub fn patience(&self, kind: &Kind, selector: Selector, similar_heaps: usize) -> usize {
        let owner = match (kind, selector.space) {
            (Kind::Frame(function), _) => Owner::Frame(*function),
            (Kind::Block(block), Space::Memory) => Owner::Block(block.layout),
            _ => return self.patience,
        };
        match (owner, selector.offset) {
            name if self.indices.contains(&name) => INDEX_PATIENCE,
            name if self.tested.contains(&name) => self.patience,
            _ if self.everywhere => self.patience,
            _ if similar_heaps > CROWD => 0,
            _ => BASIC_PATIENCE,
        }
    }
}

impl Domain<'_> {
    /// Where a place stands in the order of exploration. A loop with an exact index stands at its end, so that each
    /// lap's inner loops are stable before the next lap starts.
    pub fn rank_of(&self, function: FunctionId, pc: Pc) -> Pc {
        let flow = self.machine.flows.of(function);
        let is_index = |(register, info): (Register, &RegisterInfo)| {
            !info.is_pointer
                && self.relevance.indices.contains(&(Owner::Frame(function), register.0.into()))
                && flow.needed(pc, false).contains(register)
        };
        if self.machine.program.body(function).registers.enumerate().any(is_index) { flow.end_of_loop(pc) } else { pc }
    }

    /// Notes the places that a fork depends on.
    pub fn note_fork(&mut self, path: &Path, condition: TermId) {
        let Some(frame) = path.state.frames.last() else { return };
        let looks = self.relevance.looks.entry((frame.function, frame.pc)).or_default();
        if *looks == LOOKS_PER_FORK {
            return;
        }
        *looks += 1;
        for (home, selector, value) in places_behind(&self.machine.terms, &path.state, condition) {
            let owner = match home {
                Home::Frame(index) => Owner::Frame(path.state.frames[index].function),
                Home::Object(object) => Owner::Block(path.state.memory[object].layout),
                Home::Nowhere => continue,
            };
            self.relevance.tested.insert((owner, selector.offset));
            if let Some((node, _)) = path.summary.homes.enumerate().find(|&(_, &other)| other == home) {
                self.conjecture_test(&path.state, (path.summary.heap.nodes[node].kind, selector), value, condition);
            }
        }
    }
}

/// The places whose values share a symbol with a condition.
fn places_behind(terms: &Terms, state: &State, condition: TermId) -> Vec<(Home, Selector, TermId)> {
    let registers = state.frames.iter().enumerate().flat_map(|(index, frame)| {
        frame.registers.enumerate().map(move |(id, &value)| (Home::Frame(index), kinds::register(id), value))
    });
    let fields = state.memory.iter().flat_map(|(id, object)| {
        let fields = object.contents.variable_fields();
        fields.map(move |field| (Home::Object(id), kinds::field(field.offset, field.bytes), field.value))
    });
    let symbols = terms.symbols(condition);
    let bears = |(home, selector, value)| match value {
        Value::Term(term) | Value::Indexed { offset: term, .. } => {
            terms.symbols(term).iter().any(|symbol| symbols.contains(symbol)).then_some((home, selector, term))
        }
        _ => None,
    };
    registers.chain(fields).filter_map(bears).collect()
}

/// The registers from which a function computes the address of a pointer that it loads or stores.
fn indices(body: &Body) -> Vec<Register> {
    let ops = || body.code.iter().map(|instruction| &instruction.op);
    let mut inputs: FxHashMap<Register, Vec<Register>> = FxHashMap::default();
    for op in ops().filter(|op| matches!(op, Op::Copy { .. } | Op::Binary { .. } | Op::Resize { .. })) {
        inputs.entry(op.result().expect("arithmetic has a result")).or_default().extend(op.sources());
    }
    let base = |op: &Op| match *op {
        Op::Load { to: moved, address: Address { base: Operand::Register(base), .. }, .. }
        | Op::Store {
            value: Operand::Register(moved), address: Address { base: Operand::Register(base), .. }, ..
        } => body.registers[moved].is_pointer.then_some(base),
        _ => None,
    };
    let mut found: Vec<Register> = ops().filter_map(base).collect();
    let mut next = 0;
    while let Some(register) = found.get(next) {
        found.extend(inputs.remove(register).unwrap_or_default());
        next += 1;
    }
    found
}
