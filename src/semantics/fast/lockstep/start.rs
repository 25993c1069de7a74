//! From a state to its lanes.

use rustc_hash::FxHashMap;

use super::column::{Lanes, Span};
use super::objects::Objects;
use super::ramps::{Values, number};
use super::storage::Storage;
use super::{Activation, Lockstep};
use crate::semantics::contents::Known;
use crate::semantics::{Machine, State, Value};
use crate::solver::TermId;

/// Each term is evaluated for each lane. Those beyond the first few may hold anything.
const MAX_TERMS: usize = 16;

struct Evaluator<'a, 'p> {
    machine: &'a Machine<'p>,
    symbol: TermId,
    inputs: &'a [u128],
    lanes: Lanes,
    terms: FxHashMap<TermId, Values>,
}

impl Evaluator<'_, '_> {
    fn values(&mut self, value: Value, storage: &mut Storage) -> Values {
        let Value::Term(term) = value else {
            let entry = Known::of(&value).and_then(|value| storage.objects.admit(value));
            return entry.map(|entry| Values::uniform(&self.lanes, entry)).unwrap_or_default();
        };
        let terms = &self.machine.terms;
        if self.terms.len() < MAX_TERMS && !self.terms.contains_key(&term) && terms.symbols(term)[..] == [self.symbol] {
            let evaluate = |(lane, &input)| {
                let value = if term == self.symbol { input } else { terms.evaluate(term, |_| Some(input))? };
                Some((Span::single(lane), number(value.try_into().ok()?)))
            };
            let lanes =
                (0..).zip(self.inputs).take_while(|(lane, _)| lane % 1024 > 0 || !self.machine.alarm.has_rung());
            self.terms.insert(term, storage.fetch(&mut lanes.filter_map(evaluate).collect(), &self.lanes));
        }
        self.terms.get(&term).cloned().unwrap_or_default()
    }
}

impl Lockstep {
    /// With a lane for each value that intervals allow a symbol. `None` for a state that is in any way special.
    pub fn new(machine: &Machine, state: &State, symbol: TermId) -> Option<Self> {
        let State { extras, memory, .. } = state;
        let is_plain = state.choices.is_empty() && memory.bases.is_empty() && !machine.coarseness.is_on;
        if !is_plain || extras.strayed || extras.exit_depth.is_some() || !extras.exit_handlers.is_empty() {
            return None;
        }
        let range = state.constraints.range_of(&machine.terms, symbol);
        let all = Span { start: 0, end: range.count().try_into().ok()? };
        let (inputs, lanes) = (Vec::from_iter(range.values()), Lanes::of(all, ()));
        let mut storage = Storage::new(Objects::new(memory.clone(), &lanes), all, state.clock);
        let mut evaluator =
            Evaluator { machine, symbol, inputs: &inputs, lanes: lanes.clone(), terms: FxHashMap::default() };
        for (id, object) in memory.iter().filter(|(_, object)| !matches!(object.size, Value::Int(_))) {
            let sizes = evaluator.values(object.size, &mut storage);
            storage.objects.set_sizes(id, sizes, &storage.ramps);
        }
        let mut frames = Vec::new();
        for (index, frame) in state.frames.iter().enumerate() {
            let mut activation = Activation::new(machine.program, frame.function);
            let live = machine.flows.of(frame.function).read_later(frame.pc, index + 1 < state.frames.len());
            for (register, &value) in frame.registers.enumerate().filter(|&(register, _)| live.contains(register)) {
                activation.registers[register] = evaluator.values(value, &mut storage);
            }
            for (local, object) in frame.locals.enumerate() {
                let pointer = object.filter(|&object| memory[object].is_alive()).map_or(Value::Uninit, Value::start_of);
                activation.locals[local] = evaluator.values(pointer, &mut storage);
            }
            frames.push(Activation { pc: frame.pc, allocas: frame.allocas.clone(), ..activation });
        }
        for (id, object) in memory.iter().filter(|(_, object)| object.is_alive()) {
            for field in
                object.contents.variable_fields().filter(|it| matches!(it.value, Value::Term(_)) && it.bytes <= 8)
            {
                let values = evaluator.values(field.value, &mut storage);
                if !values.is_empty() {
                    storage.write(id, field.offset, field.bytes, &lanes, &values);
                }
            }
        }
        let (ended, models, steps) = (Lanes::default(), FxHashMap::default(), (inputs.len() + memory.count()) as u64);
        Some(Self { storage, frames, lanes, ended, ends_normally: false, inputs, bits: range.bits(), models, steps })
    }
}
