//! Which integers matter: those that a search has had to fork on, and those that index arrays of pointers.
//!
//! Only these get a long widening delay, so a counter that nothing tests does not multiply the states.

use rustc_hash::{FxHashMap, FxHashSet};

use super::varying::Varying;
use crate::forest::{EntryId, Heap, HeapSet, KindId, Selector, Space};
use crate::ir::{Address, BinaryOp, Body, FunctionId, LayoutId, Op, Operand, Pc, Program, Register, RegisterInfo};
use crate::prover::bridge::kinds::{self, Kind};
use crate::prover::bridge::{Bridge, Home, Path};
use crate::prover::precision::{Choice, Precision};
use crate::prover::proof::Point;
use crate::prover::transfer::{Stop, Transfer};
use crate::semantics::{Machine, State, Value};
use crate::solver::{TermId, Terms};

/// A fork mostly depends on the same places each time, so only its first occurrences in a search are examined.
const LOOKS_PER_FORK: u8 = 4;
/// An index stays exact for arrays up to this long, since each element may own something of its own.
const DELAY_FOR_INDICES: usize = 300;
/// The widths that a set of bits may have.
const DELAY_FOR_BITS: usize = 64;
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
    bit_sets: FxHashSet<(Owner, u64)>,
    halved: FxHashSet<(Owner, u64)>,
    looks: FxHashMap<(FunctionId, Pc), u8>,
    precision: Precision,
}

impl Relevance {
    pub fn new(program: &Program) -> Self {
        let bodies = program.functions.enumerate().filter_map(|(id, function)| Some((id, function.body.as_ref()?)));
        let bodies: Vec<(FunctionId, &Body)> = bodies.collect();
        let all = |find: fn(&Body) -> Vec<Register>| {
            let name = |(id, body)| find(body).into_iter().map(move |it: Register| (Owner::Frame(id), it.0.into()));
            bodies.iter().copied().flat_map(name).collect()
        };
        Self {
            indices: all(indices),
            bit_sets: all(|body| results_of(body, BinaryOp::Or)),
            halved: all(|body| results_of(body, BinaryOp::UnsignedShiftRight)),
            ..Self::default()
        }
    }

    /// For a search that begins or is taken up again.
    pub fn look_afresh(&mut self, precision: Precision) {
        self.looks.clear();
        self.precision = precision;
    }

    pub fn tested_count(&self) -> usize {
        self.tested.len()
    }

    /// Stores a heap. `None` if the set includes it already.
    pub fn insert(
        &self,
        transfer: &mut Transfer,
        (set, varying): (&mut HeapSet, &mut Varying),
        mut heap: Heap,
        stop: Stop,
        has_flags: bool,
    ) -> Option<EntryId> {
        let Bridge { forest, kinds, .. } = transfer.bridge;
        let delay = |kind: KindId, selector, crowd| self.delay(&kinds[kind], selector, crowd);
        match stop {
            Stop::Cycle if self.blurs() => {
                varying.blur(forest, &mut heap, |kind, selector| is_among(&self.bit_sets, &kinds[kind], selector));
                let entry = set.insert(forest, heap.clone(), Some(&delay))?;
                varying.learn(forest, &heap, set.heap(entry)?);
                Some(entry)
            }
            Stop::Cycle => set.insert(forest, heap, Some(&delay)),
            // Independent flags would multiply the paths, so their values are given up until they are asked for.
            Stop::Join if (has_flags || self.precision.has(Choice::Economy)) && !self.precision.has(Choice::Values) => {
                set.unite_integers(forest, heap)
            }
            _ => set.insert(forest, heap, None),
        }
    }

    pub fn cover(&self, transfer: &mut Transfer, set: &mut HeapSet, heap: Heap) -> EntryId {
        let Bridge { forest, kinds, .. } = transfer.bridge;
        set.cover(forest, heap, &|kind, selector, crowd| self.delay(&kinds[kind], selector, crowd))
    }

    /// How many values of an integer slot stay exact at one loop head.
    fn delay(&self, kind: &Kind, selector: Selector, similar_heaps: usize) -> usize {
        let (usual, coarsest) = (self.precision.widening_delay(), Precision::default());
        let name = match (kind, selector.space) {
            // These take few values.
            _ if self.blurs() && [&self.bit_sets, &self.halved].iter().any(|all| is_among(all, kind, selector)) => {
                return DELAY_FOR_BITS;
            }
            _ if self.precision.has(Choice::Segments) && !self.precision.has(Choice::Values) => return 0,
            (Kind::Frame(function), _) => (Owner::Frame(*function), selector.offset),
            (Kind::Block(block), Space::Memory) => (Owner::Block(block.layout), selector.offset),
            _ => return usual,
        };
        match () {
            _ if self.is_exact_index(name) => DELAY_FOR_INDICES,
            _ if self.precision.has(Choice::Unrolling) => usual,
            _ if self.tested.contains(&name) => usual,
            _ if similar_heaps > CROWD => 0,
            _ => coarsest.widening_delay().min(usual),
        }
    }

    fn blurs(&self) -> bool {
        self.precision.has(Choice::Economy) && !self.precision.has(Choice::Values)
    }

    fn is_exact_index(&self, name: (Owner, u64)) -> bool {
        !self.precision.has(Choice::Segments) && self.indices.contains(&name)
    }

    /// Where a place stands in the order of exploration. A loop with an exact index stands at its end, so that each
    /// lap's inner loops are stable before the next lap starts.
    pub fn rank_of(&self, machine: &Machine, function: FunctionId, pc: Pc) -> Pc {
        let flow = machine.flows.of(function);
        let is_index = |(register, info): (Register, &RegisterInfo)| {
            !info.is_pointer
                && self.is_exact_index((Owner::Frame(function), register.0.into()))
                && flow.needed(pc, false).contains(register)
        };
        if machine.program.body(function).registers.enumerate().any(is_index) { flow.end_of_loop(pc) } else { pc }
    }

    /// Whether a point is the start of a dear function, which waits until all else is stable.
    pub fn defers(&self, point: &Point) -> bool {
        let is_start = matches!(point.control.frames[..], [_, .., (Pc(0), _)]);
        is_start && !point.awaits_summary && self.precision.has(Choice::Economy)
    }

    /// Notes the places that a fork depends on.
    pub fn note_fork(&mut self, transfer: &mut Transfer, path: &Path, condition: TermId) {
        let Some(frame) = path.state.frames.last() else { return };
        let looks = self.looks.entry((frame.function, frame.pc)).or_default();
        if *looks == LOOKS_PER_FORK {
            return;
        }
        *looks += 1;
        let places = places_behind(&transfer.bridge.machine.terms, &path.state, condition);
        transfer.data.order.keys.note_fork(transfer.bridge, &path.state, condition, &places);
        for (home, selector, value) in places {
            let owner = match home {
                Home::Frame(index) => Owner::Frame(path.state.frames[index].function),
                Home::Object(object) => Owner::Block(path.state.memory[object].layout),
                Home::Nowhere => continue,
            };
            self.tested.insert((owner, selector.offset));
            if let Some(node) = path.summary.homes.id_of(&home) {
                let place = (path.summary.heap.nodes[node].kind, selector);
                transfer.data.facts.note_test(transfer.bridge, &path.state, place, value, condition);
            }
        }
    }
}

fn is_among(registers: &FxHashSet<(Owner, u64)>, kind: &Kind, selector: Selector) -> bool {
    matches!(*kind, Kind::Frame(function) if selector.space == Space::Register && registers.contains(&(Owner::Frame(function), selector.offset)))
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

/// The registers that get the result of an operation, and that the function never counts with.
fn results_of(body: &Body, wanted: BinaryOp) -> Vec<Register> {
    let results = |kinds: &[BinaryOp]| {
        let result =
            |op: &Op| if let Op::Binary { to, op, .. } = *op { kinds.contains(&op).then_some(to) } else { None };
        Vec::from_iter(body.code.iter().filter_map(|instruction| result(&instruction.op)))
    };
    let counters = results(&[BinaryOp::Add, BinaryOp::Sub, BinaryOp::Mul]);
    results(&[wanted]).into_iter().filter(|register| !counters.contains(register)).collect()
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
