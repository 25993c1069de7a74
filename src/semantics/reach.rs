//! Reachability: which blocks are lost, and which objects can be forgotten.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::event::{Action, Event, Violation};
use super::machine::Machine;
use super::memory::Object;
use super::state::State;
use super::step::Step;
use super::value::{ObjectId, Value};
use crate::id::IdVec;
use crate::ir::Register;
use crate::outcome::{Assumption, ViolationKind};
use crate::settings::Property;
use crate::solver::TermId;

const HELD_BY_NUMBER: Assumption = Assumption("a block is not lost while a number that encodes its address is kept");

/// The bytes of an address that tell one block from another, as a mask. Fewer bits than these cannot hold a block.
const TELLING_BYTES: u32 = 0b1110;

/// A search through the objects, from the program's variables.
struct Walk {
    reached: IdVec<ObjectId, bool>,
    waiting: Vec<ObjectId>,
    values: Vec<Value>,
}

impl Walk {
    fn new(machine: &Machine, state: &State) -> Self {
        let mut walk =
            Self { reached: vec![false; state.memory.id_limit()].into(), waiting: Vec::new(), values: Vec::new() };
        let has_bases = !state.memory.bases.is_empty();
        machine.program.globals.ids().for_each(|global| walk.reach(ObjectId::of_global(global)));
        for (index, frame) in state.frames.iter().enumerate() {
            frame.objects().for_each(|object| walk.reach(object));
            let may_point = |value: Value| value.object().is_some() || (has_bases && matches!(value, Value::Term(_)));
            let pointers = frame.registers.enumerate().filter(|(_, value)| may_point(**value));
            let held = pointers.filter(|&(register, _)| machine.keeps_reachable(state, index, register));
            walk.values.extend(held.map(|(_, value)| *value));
        }
        walk
    }

    fn reach(&mut self, object: ObjectId) {
        if !std::mem::replace(&mut self.reached[object], true) {
            self.waiting.push(object);
        }
    }

    /// The next value held by something reached.
    fn next(&mut self, state: &State) -> Option<Value> {
        while self.values.is_empty() {
            let fields = state.memory[self.waiting.pop()?].contents.variable_fields();
            self.values.extend(fields.map(|field| field.value));
        }
        self.values.pop()
    }
}

/// What is left of addresses in pieces and in numbers.
#[derive(Default)]
struct Remains {
    /// The bytes found of each pointer, as a mask.
    pieces: FxHashMap<(ObjectId, i64), u32>,
    numbers: FxHashSet<TermId>,
    /// How many bits of information there may be about each object's address.
    bits: BTreeMap<ObjectId, u32>,
}

impl Remains {
    /// Gives the value back, unless it is a piece of a pointer. One that is being moved byte by byte counts while all
    /// its bytes that can differ from zero are somewhere.
    fn note(&mut self, machine: &Machine, state: &State, value: Value) -> Option<Value> {
        match value {
            Value::Fragment { object, offset, first, bytes } => {
                let (found, needed) =
                    (self.pieces.entry((object, offset)).or_default(), machine.address_space().ilog2().div_ceil(8));
                let new = ((1 << bytes) - 1) << first & !*found;
                *found |= new;
                *self.bits.entry(object).or_default() += 8 * (new & TELLING_BYTES).count_ones();
                (found.trailing_ones() >= needed).then_some(Value::Pointer { object, offset })
            }
            Value::Term(term) | Value::Indexed { offset: term, .. } if !state.memory.bases.is_empty() => {
                let symbols = if self.numbers.insert(term) { machine.terms.symbols(term) } else { Default::default() };
                for object in symbols.into_iter().filter_map(|symbol| state.memory.bases.object_of(symbol)) {
                    *self.bits.entry(object).or_default() += machine.terms.open_bits(term);
                }
                Some(value)
            }
            _ => Some(value),
        }
    }

    /// A block not yet reached whose address may be worked out, or may be that of the block which `realloc` made it of.
    fn encoded_block(&self, state: &State, reached: &IdVec<ObjectId, bool>) -> Option<ObjectId> {
        let (memory, placed) = (&state.memory, state.memory.bases.objects());
        let encoded = self.bits.iter().filter(|(_, bits)| **bits >= 8 * TELLING_BYTES.count_ones()).map(|(&id, _)| id);
        let is_in_place =
            |new: &ObjectId| placed.iter().any(|&old| reached[old] && memory[*new].replaces(&memory[old]));
        encoded.chain(placed.iter().copied().filter(is_in_place)).find(|&id| !reached[id] && memory[id].is_allocated())
    }
}

impl Machine<'_> {
    /// Whether a pointer in this register counts: a variable's always, an intermediate result's until its last use.
    pub fn keeps_reachable(&self, state: &State, frame: usize, register: Register) -> bool {
        let calling = frame + 1 < state.frames.len();
        let frame = &state.frames[frame];
        self.program.body(frame.function).registers[register].name.is_some()
            || self.flows.of(frame.function).read_later(frame.pc, calling).contains(register)
    }

    /// Whether a whole pointer is within its object or just past it; or else the condition under which it is.
    pub fn is_in_bounds(&mut self, state: &mut State, pointer: Value) -> Result<bool, TermId> {
        let mut step = Step { machine: self, state };
        let Some((object, offset)) = step.split_pointer(pointer) else { return Ok(false) };
        match step.is_within(object, offset) {
            Value::Term(condition) => step.known_truth(condition).ok_or(condition),
            truth => Ok(truth == Value::Int(1)),
        }
    }

    /// Looks for a lost block in a state with nothing hidden. Gives a violation, or a fork on which the answer
    /// depends; and otherwise brings [`super::Extras::strayed`] up to date.
    pub fn find_leak(&mut self, state: &mut State) -> Option<Event> {
        self.find_lost_block(state, false)
    }

    /// A number from which a block's address may be worked out holds the block, but is an obstacle `at_end`.
    fn find_lost_block(&mut self, state: &mut State, at_end: bool) -> Option<Event> {
        if !self.tracks_blocks() {
            return None;
        }
        let mut walk = Walk::new(self, state);
        let (mut strayed, mut doubts, mut is_held_by_number) = (false, Vec::new(), false);
        let mut remains = Remains::default();
        loop {
            while let Some(value) = walk.next(state) {
                let Some(pointer) = remains.note(self, state, value) else { continue };
                let Some(object) = pointer.object() else { continue };
                let is_plain =
                    matches!(pointer, Value::Pointer { offset: 0, .. }) || !state.memory[object].is_allocated();
                match if is_plain { Ok(true) } else { self.is_in_bounds(state, pointer) } {
                    Ok(true) => walk.reach(object),
                    verdict => {
                        strayed = true;
                        doubts.extend(verdict.err().map(|condition| (object, condition)));
                    }
                }
            }
            if let Some(&(_, condition)) = doubts.iter().find(|(object, _)| !walk.reached[*object]) {
                return Some(Event::Fork(condition));
            }
            let Some(encoded) = remains.encoded_block(state, &walk.reached) else { break };
            walk.reach(encoded);
            is_held_by_number = true;
        }
        let lost = state.memory.iter().filter(|(id, object)| object.is_allocated() && !walk.reached[*id]);
        let Some((lost, _)) = lost.min_by_key(|(_, object)| object.born) else {
            state.extras.strayed = strayed;
            if is_held_by_number {
                self.observations.assumptions.insert(HELD_BY_NUMBER);
            }
            return (is_held_by_number && at_end)
                .then(|| Event::unsupported("a block that may be held only by an address computed as a number"));
        };
        let kind = self.kind_of_leak();
        Some(Event::Violation(Violation { kind, action: Action::Lose, pointer: Value::start_of(lost) }))
    }

    /// What an event comes to once lost and unfreed blocks are taken into account, since the first violation counts.
    pub fn audit(&mut self, state: &mut State, event: Event) -> Event {
        match (self.find_lost_block(state, matches!(event, Event::End(_))), &event) {
            (Some(Event::Obstacle(_)), Event::End(ending))
                if ending.terminates() && self.rules.property == Property::MemCleanup => {}
            (Some(leak @ Event::Violation(_)), _) => return self.unusual_layout(state).unwrap_or(leak),
            (Some(other), _) => return other,
            (None, _) => {}
        }
        let allocated = state.memory.iter().find(|(_, object)| object.is_allocated()).map(|(block, _)| block);
        if matches!(event, Event::End(ending) if ending.terminates() && self.rules.property == Property::MemCleanup)
            && let Some(block) = allocated
        {
            let pointer = Value::start_of(block);
            let violation = Violation { kind: ViolationKind::MemCleanup, action: Action::Abandon, pointer };
            return self.unusual_layout(state).unwrap_or(Event::Violation(violation));
        }
        if matches!(event, Event::Violation(_)) { self.unusual_layout(state).unwrap_or(event) } else { event }
    }

    /// A fork that lets the solver choose addresses which replay accepts.
    fn unusual_layout(&mut self, state: &mut State) -> Option<Event> {
        let mut step = Step { machine: self, state };
        let usual = (!step.state.memory.bases.is_empty() && !step.is_concrete()).then(|| step.usual_layout())?;
        step.decide(step.value_of(usual)).err()
    }

    /// Removes the objects that nothing refers to, except lost blocks that the property asks about.
    pub fn collect_garbage(&mut self, state: &mut State) {
        let mut walk = Walk::new(self, state);
        if self.tracks_blocks() {
            state.memory.iter().filter(|(_, object)| object.is_allocated()).for_each(|(id, _)| walk.reach(id));
        }
        state
            .memory
            .bases
            .objects()
            .into_iter()
            .filter(|&id| state.memory[id].is_alive())
            .for_each(|id| walk.reach(id));
        while let Some(value) = walk.next(state) {
            value.object().into_iter().for_each(|object| walk.reach(object));
        }
        let is_lost_stream =
            |(id, object): (ObjectId, &Object)| !walk.reached[id] && object.is_open_stream(self.program);
        self.observations.leaves_stream_open |= state.memory.iter().any(is_lost_stream);
        state.memory.retain(|id| walk.reached[id]);
    }
}
