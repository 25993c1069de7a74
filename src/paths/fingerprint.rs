//! Fingerprints: equal for states that have the same futures up to the names of objects and symbols.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use crate::id::{Id, IdVec};
use crate::semantics::{Digest, Machine, ObjectId, ObjectKind, State, Value};
use crate::solver::{Node, TermId};

const WORK_PER_LOOK: u64 = 1 << 14;

pub struct Fingerprint {
    pub digest: u128,
    /// False if every allocated block was reached through a whole pointer.
    pub may_leak: bool,
    pub work: u64,
}

/// Tables that are kept from one state to the next only to save allocating them.
#[derive(Default)]
pub struct Fingerprinter {
    /// Objects are numbered as they are met.
    numbers: IdVec<ObjectId, Option<u32>>,
    met: Vec<ObjectId>,
    terms: FxHashMap<TermId, u128>,
}

impl Fingerprinter {
    /// `fork` is the condition on which the state is about to fork. The state forgets the symbols that were not met.
    /// `None` if the alarm rings first.
    pub fn take(&mut self, machine: &Machine, state: &mut State, fork: Option<TermId>) -> Option<Fingerprint> {
        self.numbers = vec![None; state.memory.id_limit()].into();
        self.met.clear();
        self.terms.clear();
        let mut walk = Walk::new(self, machine, state, Digest::default(), 0, 30);
        walk.roots(fork);
        walk.objects();
        if walk.is_cut_short {
            return None;
        }
        let may_leak = machine.tracks_blocks() && walk.has_doubtful_blocks();
        let Walk { digest, symbols, work, .. } = walk;
        if machine.coarseness.is_on {
            // A copy must not refer to an original that the fingerprint leaves out.
            state.memory.forget_cells(|object| self.numbers[object].is_none());
        }
        let retired = state.constraints.retire(&machine.terms, |symbol| self.terms.contains_key(&symbol));
        state.history.remember(retired);
        let mut walk = Walk::new(self, machine, state, digest, symbols, work);
        walk.facts();
        (!walk.is_cut_short).then(|| Fingerprint { digest: walk.digest.value(), may_leak, work: walk.work })
    }
}

struct Walk<'a, 'p> {
    tables: &'a mut Fingerprinter,
    machine: &'a Machine<'p>,
    state: &'a State,
    digest: Digest,
    symbols: u32,
    work: u64,
    /// Whether some block may be held only by pieces of a pointer or by a number.
    has_weak_holds: bool,
    /// The work at which to see again whether the alarm has rung.
    next_look: u64,
    is_cut_short: bool,
}

impl<'a, 'p> Walk<'a, 'p> {
    fn new(
        tables: &'a mut Fingerprinter,
        machine: &'a Machine<'p>,
        state: &'a State,
        digest: Digest,
        symbols: u32,
        work: u64,
    ) -> Self {
        let next_look = work + WORK_PER_LOOK;
        Self { tables, machine, state, digest, symbols, work, has_weak_holds: false, next_look, is_cut_short: false }
    }

    fn may_go_on(&mut self) -> bool {
        if self.work >= self.next_look {
            (self.next_look, self.is_cut_short) = (self.work + WORK_PER_LOOK, self.machine.alarm.has_rung());
        }
        !self.is_cut_short
    }

    fn roots(&mut self, fork: Option<TermId>) {
        let (machine, state) = (self.machine, self.state);
        machine.program.globals.ids().for_each(|global| _ = self.number(ObjectId::of_global(global)));
        state.extras.hash(&mut self.digest);
        self.digest.write_usize(state.frames.len());
        for (index, frame) in state.frames.iter().enumerate() {
            self.digest.add(frame.function.0).add(frame.pc.0).write_usize(frame.allocas.len());
            let needed = machine.flows.of(frame.function).needed(frame.pc, index + 1 < state.frames.len());
            for (register, &value) in frame.registers.enumerate().filter(|(_, value)| **value != Value::Uninit) {
                let holds_block = || {
                    machine.tracks_blocks()
                        && value
                            .object()
                            .and_then(|id| state.memory.get(id))
                            .is_some_and(|object| object.is_allocated())
                        && machine.keeps_reachable(state, index, register)
                };
                if needed.contains(register) || holds_block() {
                    self.digest.add(register.0);
                    self.value(value);
                }
            }
            self.digest.add(u64::MAX);
            for object in frame.locals.iter().copied().chain(frame.allocas.iter().copied().map(Some)) {
                self.value(object.map_or(Value::Uninit, Value::start_of));
            }
            self.work += 2 + frame.registers.len() as u64 / 4;
        }
        self.digest.write_usize(state.choices.len());
        state.choices.iter().for_each(|&(_, value)| self.value(value));
        self.value(fork.map_or(Value::Uninit, Value::Term));
    }

    fn objects(&mut self) {
        let (memory, mut next, mut deaths) = (&self.state.memory, 0, Vec::new());
        while let Some(object) = self.tables.met.get(next).map(|&id| &memory[id])
            && self.may_go_on()
        {
            if let Some(base) = memory.bases.symbol_of(self.tables.met[next]) {
                self.digest.write_usize(next);
                self.value(Value::Term(base));
            }
            next += 1;
            if object.kind == ObjectKind::Literal && next <= self.machine.program.globals.len() {
                continue;
            }
            deaths.extend(object.died);
            (object.kind, object.is_alive(), object.alignment).hash(&mut self.digest);
            object.contents.background.hash(&mut self.digest);
            self.value(object.size);
            self.digest.add_wide(object.contents.integers_digest());
            for field in object.contents.variable_fields() {
                self.digest.add(field.bytes).add(field.offset);
                self.value(field.value);
                self.work += 1;
            }
            object.contents.cell_values().for_each(|value| self.value(value));
            self.digest.add(0u8);
            self.work += 2 + object.contents.weight() as u64 / 2;
        }
        // Which objects may have the address of which dead ones.
        deaths.sort_unstable();
        for object in self.tables.met.iter().take(if deaths.is_empty() { 0 } else { next }).map(|&id| &memory[id]) {
            for time in std::iter::once(object.born).chain(object.died) {
                self.digest.write_usize(deaths.partition_point(|&death| death <= time));
            }
        }
    }

    fn has_doubtful_blocks(&self) -> bool {
        self.has_weak_holds
            || self.state.memory.iter().any(|(id, object)| object.is_allocated() && self.tables.numbers[id].is_none())
    }

    fn facts(&mut self) {
        let mut sum = 0u128;
        for (term, allowed) in self.state.constraints.facts() {
            let mut digest = Digest::default();
            allowed.hash(digest.add_wide(self.term(*term)));
            sum = sum.wrapping_add(digest.value());
            self.work += 20;
        }
        self.digest.add_wide(sum);
    }

    fn number(&mut self, object: ObjectId) -> u32 {
        let Fingerprinter { numbers, met, .. } = self.tables;
        *numbers[object].get_or_insert_with(|| {
            met.push(object);
            ObjectId::from_index(met.len()).0
        })
    }

    fn value(&mut self, value: Value) {
        let renamed = match value {
            Value::Pointer { object, offset } => Value::Pointer { object: ObjectId(self.number(object)), offset },
            Value::Fragment { object, offset, first, bytes } => {
                self.has_weak_holds = true;
                Value::Fragment { object: ObjectId(self.number(object)), offset, first, bytes }
            }
            Value::Term(term) | Value::Indexed { offset: term, .. } => {
                let (object, term) = (value.object().map_or(0, |object| self.number(object)), self.term(term));
                self.digest.add(u64::MAX).add(object).add_wide(term);
                return;
            }
            other => other,
        };
        renamed.hash(&mut self.digest);
    }

    /// The digest of a term's structure. Symbols are numbered as they are met, and stand with their ranges.
    fn term(&mut self, root: TermId) -> u128 {
        let terms = &self.machine.terms;
        let mut stack = smallvec::SmallVec::<[TermId; 8]>::from_slice(&[root]);
        while let Some(&term) = stack.last() {
            if !self.may_go_on() {
                return 0;
            }
            let (node, known) = (terms.node(term), &self.tables.terms);
            if known.contains_key(&term) {
                stack.pop();
            } else if let Some(operand) = node.operands().into_iter().find(|operand| !known.contains_key(operand)) {
                stack.push(operand);
            } else {
                let mut digest = Digest::default();
                (std::mem::discriminant(&node), terms.bits(term)).hash(&mut digest);
                match node {
                    Node::Constant(value) => value.hash(&mut digest),
                    Node::Symbol(_) => {
                        self.symbols += 1;
                        // A number that stems from an address may lead back to its object.
                        if let Some(object) = self.state.memory.bases.object_of(term) {
                            self.has_weak_holds |= self.tables.numbers[object].is_none();
                            self.number(object).hash(&mut digest);
                        }
                        (self.symbols, self.state.constraints.range_of(terms, term)).hash(&mut digest);
                    }
                    Node::Binary(op, ..) => op.hash(&mut digest),
                    Node::Compare(relation, ..) => relation.hash(&mut digest),
                    Node::Extend { signed, .. } => signed.hash(&mut digest),
                    Node::Extract { low, .. } => low.hash(&mut digest),
                    Node::Concat { .. } | Node::Select { .. } => {}
                }
                node.operands().iter().for_each(|operand| self.tables.terms[operand].hash(&mut digest));
                self.tables.terms.insert(term, digest.value());
                self.work += 4;
            }
        }
        self.tables.terms[&root]
    }
}
