//! The machine at work on a state: its frame, its inputs, its decisions and its faults. All else builds on this.

use std::rc::Rc;

use super::event::{Action, Attempt, Ending, Event, Intent, Place, Violation};
use super::history::{Entry, Moment};
use super::machine::{Machine, Mode};
use super::state::{Extras, Frame, State, Topic};
use super::value::Value;
use crate::ir::{Bits, Op, Register, RegisterInfo, Relation};
use crate::outcome::{Assumption, Input, InputSource, Reading, StopReason, ViolationKind};
use crate::solver::{Ranges, TermId, word};

pub(super) struct Step<'a, 'p> {
    pub machine: &'a mut Machine<'p>,
    pub state: &'a mut State,
}

impl<'p> Step<'_, 'p> {
    /// Writes the result and moves on to the next instruction.
    pub fn complete(&mut self, to: Option<Register>, value: Value) {
        let frame = self.frame_mut();
        if let Some(to) = to {
            frame.registers[to] = value;
        }
        frame.pc.0 += 1;
    }

    pub fn open_register(&self, frame: usize, register: Register, intent: Intent) -> Attempt {
        if self.state.frames[frame].registers[register].is_hidden() {
            return Err(Event::Open { place: Place::Register { frame, register }, intent });
        }
        Ok(())
    }

    pub fn frame(&self) -> &Frame {
        self.state.frames.last().expect("an instruction runs in a frame")
    }

    pub fn frame_mut(&mut self) -> &mut Frame {
        Rc::make_mut(self.state.frames.last_mut().expect("an instruction runs in a frame"))
    }

    pub fn register(&self, register: Register) -> &'p RegisterInfo {
        &self.machine.program.body(self.frame().function).registers[register]
    }

    pub fn pointer_bits(&self) -> Bits {
        self.machine.pointer_bits()
    }

    pub fn pointer_bytes(&self) -> u8 {
        self.machine.program.data_model.pointer_bytes()
    }

    pub fn is_approximate(&self) -> bool {
        matches!(self.machine.options.mode, Mode::Approximate)
    }

    pub fn is_concrete(&self) -> bool {
        matches!(self.machine.options.mode, Mode::Concrete(_))
    }

    #[inline]
    pub fn constant(&mut self, pattern: u128, bits: Bits) -> Value {
        let pattern = pattern & word::mask(bits);
        u64::try_from(pattern).map_or_else(|_| Value::Term(self.machine.terms.constant(bits, pattern)), Value::Int)
    }

    /// A value that the run chooses. It must be stored, or drawn after the instruction's last interruption.
    pub fn input(&mut self, source: InputSource, values: Ranges, reading: Reading) -> Value {
        let moment = self.state.history.take_moment(self.state.clock);
        if let Some(input) = self.scripted(moment, source, values.bits(), reading) {
            let value = values.nearest(input.value).unwrap_or(0);
            self.state.history.push(Entry::Concrete(Input { value, ..input }));
            return self.constant(value, input.bits);
        }
        let symbol = self.state.constraints.fresh(&mut self.machine.terms, values);
        if !self.is_approximate() {
            self.state.history.push(Entry::Symbolic(moment, symbol));
            if let usual @ 1.. = source.usual_value() {
                self.state.constraints.prefer(symbol, usual.into());
            }
        }
        Value::Term(symbol)
    }

    /// In replay, the next input, with the value that the script has for it.
    pub fn scripted(&self, moment: Moment, source: InputSource, bits: Bits, reading: Reading) -> Option<Input> {
        let (Mode::Concrete(script), program) = (&self.machine.options.mode, self.machine.program) else { return None };
        let users = self.state.frames.iter().rev().find(|frame| !program.is_library(frame.function));
        let frame = users.map_or(self.frame(), |frame| frame);
        let instruction = frame.instruction(program);
        let location = match instruction.op {
            Op::Call { closing, .. } if source != InputSource::Uninitialised => closing,
            _ => instruction.location,
        };
        let input = Input { source, value: 0, bits, reading, location, caller: frame.function };
        Some(Input { value: script.value(&input, moment, &self.state.history), ..input })
    }

    /// Makes a value only at the instruction's first attempt, so that a fork on it settles it.
    pub fn once(&mut self, topic: Topic, make: impl FnOnce(&mut Self) -> Value) -> Value {
        if let Some(&(_, value)) = self.state.choices.iter().find(|choice| choice.0 == topic) {
            return value;
        }
        let value = make(self);
        self.state.choices.push((topic, value));
        value
    }

    pub fn choose_whether(&mut self, source: InputSource) -> Attempt<bool> {
        let choice =
            self.once(Topic::Outcome, |step| step.input(source, Ranges::from_unsigned(8, 0, 1), Reading::Signed));
        let Value::Term(choice) = choice else { return Ok(choice != Value::Int(0)) };
        let no = self.machine.terms.constant(8, 0);
        let is_no = self.machine.terms.compare(Relation::Equal, choice, no);
        Ok(!self.decide(Value::Term(is_no))?)
    }

    /// Notes that runs are left out, for the report of a proof.
    pub fn assume(&mut self, assumption: Assumption) {
        self.machine.observations.assumptions.insert(assumption);
    }

    /// A result of which C promises only that it is among `allowed`, and for which glibc gives `actual`. A proof covers
    /// all of them, and replay takes glibc's. The search for bugs tries glibc's first.
    pub fn latitude(&mut self, actual: Value, allowed: Ranges) -> Value {
        if self.is_concrete() {
            return actual;
        }
        let symbol = self.state.constraints.fresh(&mut self.machine.terms, allowed);
        if let Value::Int(actual) = actual {
            self.state.constraints.prefer(symbol, u128::from(actual) & word::mask(self.machine.terms.bits(symbol)));
        }
        Value::Term(symbol)
    }

    /// A value that the machine cannot follow. Replay fails if it has to branch on one.
    pub fn unknown_in(&mut self, values: Ranges) -> Value {
        Value::Term(self.state.constraints.fresh(&mut self.machine.terms, values))
    }

    pub fn unknown(&mut self, bits: Bits) -> Value {
        self.unknown_in(Ranges::full(bits))
    }

    /// Counts a test, and now and then sees whether the time is up.
    #[inline]
    pub fn mind_clock(&mut self) -> Attempt {
        const TESTS_PER_LOOK: u64 = 1024;
        self.machine.tests += 1;
        let is_late = self.machine.tests.is_multiple_of(TESTS_PER_LOOK) && self.machine.alarm.has_rung();
        if is_late { Err(Event::Obstacle(StopReason::TimeLimit)) } else { Ok(()) }
    }

    /// Whether a value of one bit is set. Forks if that is open.
    #[inline]
    pub fn decide(&mut self, truth: Value) -> Attempt<bool> {
        let Value::Term(condition) = truth else { return Ok(truth != Value::Int(0)) };
        self.known_truth(condition).ok_or(Event::Fork(condition))
    }

    pub fn known_truth(&self, condition: TermId) -> Option<bool> {
        let decided = self.state.constraints.decide(&self.machine.terms, condition);
        decided.or_else(|| Some(self.replayed_value(condition)? == 1))
    }

    /// In replay, the value of a term whose symbols are all addresses. Intervals give up on a large one.
    pub fn replayed_value(&self, term: TermId) -> Option<u128> {
        let has_addresses = self.is_concrete() && !self.state.memory.bases.is_empty();
        let (terms, constraints) = (&self.machine.terms, &self.state.constraints);
        has_addresses.then(|| terms.evaluate(term, |symbol| constraints.range_of(terms, symbol).as_constant()))?
    }

    /// What an invalid access, call or free comes to under the property.
    #[cold]
    pub fn fault(&self, action: Action, pointer: Value) -> Event {
        const NULL_PAGE_BYTES: u64 = 4096;
        let kind = if action == Action::Free { ViolationKind::Free } else { ViolationKind::Deref };
        let Extras { numbers_may_point, addresses_escaped, .. } = self.state.extras;
        // Only replay knows where all objects lie, and only a violation gets there.
        let may_be_address = addresses_escaped && !self.machine.counts(kind);
        let may_be_valid = match pointer {
            Value::Int(address) => address >= NULL_PAGE_BYTES && (numbers_may_point || may_be_address),
            Value::Term(_) => numbers_may_point || may_be_address,
            Value::Indexed { .. } => may_be_address,
            _ => matches!(pointer, Value::Fragment { .. }),
        };
        if may_be_valid {
            return Event::unsupported("use of an address that was computed as a number or came from outside");
        }
        if !self.machine.counts(kind) {
            // A compiler may drop or delay a read, and other invalid memory is mostly there.
            let is_fatal = action == Action::Free
                || (!matches!(action, Action::Read(_)) && matches!(pointer, Value::Int(..NULL_PAGE_BYTES)));
            return Event::End(Ending::Faulted { is_fatal });
        }
        Event::Violation(Violation { kind, action, pointer })
    }
}
