//! Reachability: which blocks are lost, and which objects can be forgotten.

use rustc_hash::FxHashMap;

use super::event::{Action, Event, Violation};
use super::machine::Machine;
use super::memory::ObjectId;
use super::state::State;
use super::step::Step;
use super::value::Value;
use crate::id::IdVec;
use crate::ir::Register;
use crate::outcome::ViolationKind;
use crate::settings::Property;
use crate::solver::TermId;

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
        machine.program.globals.ids().for_each(|global| walk.reach(ObjectId::of_global(global)));
        for (index, frame) in state.frames.iter().enumerate() {
            frame.objects().for_each(|object| walk.reach(object));
            let pointers = frame.registers.enumerate().filter(|(_, value)| value.object().is_some());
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

    /// The next pointer held by something reached, and its object.
    fn next(&mut self, state: &State) -> Option<(Value, ObjectId)> {
        loop {
            match self.values.pop() {
                Some(value) if value.object().is_some() => return value.object().map(|object| (value, object)),
                Some(_) => {}
                None => {
                    let fields = state.memory[self.waiting.pop()?].contents.variable_fields();
                    self.values.extend(fields.map(|field| field.value));
                }
            }
        }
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

    /// Looks for a lost block in a state with nothing hidden. Gives a violation, an obstacle, or a fork on which the
    /// answer depends; and otherwise brings [`super::Extras::strayed`] up to date.
    pub fn find_leak(&mut self, state: &mut State) -> Option<Event> {
        if !self.tracks_blocks() {
            return None;
        }
        let mut walk = Walk::new(self, state);
        let (mut strayed, mut doubts) = (false, Vec::new());
        let mut bytes_found: FxHashMap<(ObjectId, i64), u32> = FxHashMap::default();
        while let Some((mut pointer, object)) = walk.next(state) {
            if let Value::Fragment { offset, first, bytes, .. } = pointer {
                // A pointer that is being moved byte by byte counts while all its bytes are somewhere.
                let found = bytes_found.entry((object, offset)).or_default();
                *found |= ((1 << bytes) - 1) << first;
                if found.count_ones() < self.program.data_model.pointer_bytes().into() {
                    continue;
                }
                pointer = Value::Pointer { object, offset };
            }
            let is_plain = matches!(pointer, Value::Pointer { offset: 0, .. }) || !state.memory[object].is_allocated();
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
        let lost = state.memory.iter().filter(|(id, object)| object.is_allocated() && !walk.reached[*id]);
        let Some((lost, _)) = lost.min_by_key(|(_, object)| object.born) else {
            state.extras.strayed = strayed;
            return None;
        };
        if state.extras.addresses_escaped {
            return Some(Event::unsupported("a block that may be held only by an address computed as a number"));
        }
        let kind = if self.rules.property == Property::MemSafety {
            ViolationKind::MemTrack
        } else {
            ViolationKind::MemCleanup
        };
        Some(Event::Violation(Violation { kind, action: Action::Lose, pointer: Value::start_of(lost) }))
    }

    /// What an event comes to once lost and unfreed blocks are taken into account, since the first violation counts.
    pub fn audit(&mut self, state: &mut State, event: Event) -> Event {
        match (self.find_leak(state), &event) {
            (Some(Event::Obstacle(_)), Event::End(ending))
                if ending.terminates() && self.rules.property == Property::MemCleanup => {}
            (Some(leak), _) => return leak,
            (None, _) => {}
        }
        if matches!(event, Event::End(ending) if ending.terminates() && self.rules.property == Property::MemCleanup)
            && let Some((block, _)) = state.memory.iter().find(|(_, object)| object.is_allocated())
        {
            let pointer = Value::start_of(block);
            return Event::Violation(Violation { kind: ViolationKind::MemCleanup, action: Action::Abandon, pointer });
        }
        event
    }

    /// Removes the objects that nothing refers to, except lost blocks that the property asks about.
    pub fn collect_garbage(&self, state: &mut State) {
        let mut walk = Walk::new(self, state);
        if self.tracks_blocks() {
            state.memory.iter().filter(|(_, object)| object.is_allocated()).for_each(|(id, _)| walk.reach(id));
        }
        while let Some((_, object)) = walk.next(state) {
            walk.reach(object);
        }
        state.memory.retain(|id| walk.reached[id]);
    }
}
