//! What the world outside the program decides, and what replay notes of it for the harness.

use std::rc::Rc;

use super::errno::LAST_CODE;
use super::record::Record;
use super::{Call, INT_BITS};
use crate::ir::{Bits, FunctionId};
use crate::outcome::{Input, InputSource, Reading, StreamPart};
use crate::semantics::event::{Attempt, Ending, Event};
use crate::semantics::history::{Entry, Moment};
use crate::semantics::ledger::Ledger;
use crate::semantics::state::Topic;
use crate::semantics::step::Step;
use crate::semantics::{Field, Fill, Value};
use crate::solver::{Ranges, word};

/// The later bytes of a longer text are no inputs, and are [`FILLER`] in replay.
const MAX_DRAWN_BYTES: u64 = 4096;
const MAX_REPLAYED_BYTES: u64 = 1 << 22;
const FILLER: u8 = b'a';

/// Ends a choice that no implementation can make, such as of a part that is longer than the whole.
pub const IMPOSSIBLE: Event = Event::End(Ending::Stalled);

pub fn any_byte() -> Ranges {
    Ranges::full(8)
}

pub fn nonzero_byte() -> Ranges {
    Ranges::from_unsigned(8, 1, 255)
}

/// Text that the world is about to put into a buffer.
pub struct Delivery {
    pub buffer: Value,
    pub length: Value,
    /// A character that is known to come first.
    pub first: Option<Value>,
    /// What the characters but the last may be.
    pub inner: Ranges,
    pub last: Ranges,
    pub is_terminated: bool,
}

impl Delivery {
    pub fn new(buffer: Value, length: Value, characters: Ranges, is_terminated: bool) -> Self {
        Self { buffer, length, first: None, inner: characters.clone(), last: characters, is_terminated }
    }

    /// Meets every interruption of an exact [`Self::write`]. An overflow shows at once, and not only after every
    /// shorter length has been tried. The longest length is tried first, since that is where most faults lie.
    pub fn prepare(&self, step: &mut Step) -> Attempt {
        let size = step.plus(self.length, Value::Int(self.is_terminated.into()))?;
        if step.is_concrete() || step.is_zero(size, step.pointer_bits())? {
            return Ok(());
        }
        let span = step.check(self.buffer, size, true)?;
        if !step.is_approximate() {
            let longest = step.longest(self.length);
            if longest <= MAX_REPLAYED_BYTES {
                step.is_shorter(self.length, Value::Int(longest))?;
            }
            step.concretise(self.length)?;
            step.pin(span)?;
        }
        Ok(())
    }

    /// The characters that are inputs. Approximate mode has none.
    pub fn draw(&self, step: &mut Step, call: &Call) -> Attempt<Vec<Value>> {
        if step.is_approximate() {
            return Ok(Vec::new());
        }
        let length = step.concretise(self.length)?;
        if step.is_concrete() && length > MAX_REPLAYED_BYTES {
            return Err(Event::unsupported("an input of many megabytes"));
        }
        let character = |index: u64| match self.first {
            Some(first) if index == 0 => first,
            _ => {
                let values = if index + 1 < length { &self.inner } else { &self.last };
                step.draw(call, StreamPart::Character, values.clone())
            }
        };
        let mut characters: Vec<_> = (0..length.min(MAX_DRAWN_BYTES)).map(character).collect();
        if step.is_concrete() {
            characters.resize(length as usize, Value::Int(FILLER.into()));
        }
        Ok(characters)
    }

    pub fn write(&self, step: &mut Step, characters: &[Value]) -> Attempt {
        if step.is_approximate() {
            let fill = if self.is_terminated { Step::fill_with_string } else { Step::fill_with_any };
            return fill(step, self.buffer, self.length, &self.inner.union(&self.last));
        }
        let length = step.concretise(self.length)?;
        if length == 0 && !self.is_terminated {
            return Ok(());
        }
        let (object, start) = step.reserve(self.buffer, length + u64::from(self.is_terminated))?;
        if (characters.len() as u64) < length {
            step.overwrite(object, start..start + length, Fill::Unknown)?;
        }
        step.write_characters(object, start, characters)?;
        let terminator = Field { offset: start + length, bytes: 1, value: Value::Int(0) };
        if self.is_terminated { step.write(object, terminator) } else { Ok(()) }
    }
}

impl Step<'_, '_> {
    /// The function that the program has called, where a model is called from the C runtime.
    pub(super) fn public_function(&self, call: &Call) -> FunctionId {
        let functions = self.state.frames.iter().rev().map(|frame| frame.function);
        functions.take_while(|&function| self.machine.program.is_library(function)).last().unwrap_or(call.function)
    }

    /// A result that the outside world decides. It is that of the program's call too, unless helpers lie between.
    pub(super) fn outside(&mut self, call: &Call, values: Ranges) -> Value {
        let function = self.public_function(call);
        let is_result = [call.function, self.frame().function].contains(&function);
        let source =
            if is_result { InputSource::Library(function) } else { InputSource::Stream(function, StreamPart::Number) };
        self.input(source, values, Reading::Signed)
    }

    /// Zero, or the cause of a failure. The engines cover every cause, and replay takes the nearest of `codes`.
    pub(super) fn choose_failure(&mut self, call: &Call, codes: &Ranges) -> Value {
        if !self.is_concrete() {
            return self.choose(call, u32::MAX, StreamPart::Failure, Ranges::from_unsigned(INT_BITS, 0, LAST_CODE));
        }
        let moment = self.state.history.take_moment(self.state.clock);
        let adjust = |wanted| if wanted == 0 { 0 } else { codes.nearest(wanted).unwrap_or(0) };
        Value::Int(self.add_input(call, moment, StreamPart::Failure, INT_BITS, adjust) as u64)
    }

    /// In replay, adds an input whose value is made from the script's.
    fn add_input(
        &mut self,
        call: &Call,
        moment: Moment,
        part: StreamPart,
        bits: Bits,
        adjust: impl Fn(u128) -> u128,
    ) -> u128 {
        let source = InputSource::Stream(self.public_function(call), part);
        let Some(input) = self.scripted(moment, source, bits, Reading::Signed) else { return 0 };
        let value = adjust(input.value);
        self.state.history.push(Entry::Concrete(Input { value, ..input }));
        value
    }

    /// Something else that it decides during a call.
    pub(super) fn draw(&mut self, call: &Call, part: StreamPart, values: Ranges) -> Value {
        let function = if self.is_concrete() { self.public_function(call) } else { call.function };
        self.input(InputSource::Stream(function, part), values, Reading::Signed)
    }

    /// As [`Self::draw`], for a value that the model forks on. `number` tells it from the call's other such values.
    pub(super) fn choose(&mut self, call: &Call, number: u32, part: StreamPart, values: Ranges) -> Value {
        self.once(Topic::Part(number), |step| step.draw(call, part, values))
    }

    /// A size that the machine cannot follow, and that the model forks on.
    pub(super) fn some_size(&mut self, number: u32, least: u64, most: u64) -> Value {
        if least == most {
            return Value::Int(least);
        }
        let sizes = Ranges::from_unsigned(self.pointer_bits(), least.into(), most.into());
        self.once(Topic::Part(number), |step| step.unknown_in(sizes))
    }

    pub(super) fn record(&mut self, call: &Call, record: Record) {
        if self.is_concrete() {
            self.add_input(call, Moment::default(), StreamPart::Transcript, Record::BITS, |_| record.encode());
        }
    }

    /// Has the report of a replay name a character that is not yet consumed.
    pub(super) fn record_ahead(&mut self, call: &Call, character: Value) {
        if let (Value::Int(character), true) = (character, self.is_concrete()) {
            self.add_input(call, Moment::default(), StreamPart::Ahead, 8, |_| character.into());
        }
    }

    /// Gives a number, and has the harness give it too.
    pub(super) fn repeated(&mut self, call: &Call, number: Value, bits: Bits) -> Value {
        let known = if let Value::Int(number) = number { word::to_signed(number.into(), bits) } else { 0 };
        self.record(call, Record::Number(known as i64));
        number
    }

    /// Only replay keeps it.
    pub(super) fn ledger(&mut self) -> &mut Ledger {
        Rc::make_mut(self.state.history.ledger.get_or_insert_default())
    }

    /// `then` if a value of one bit is set, and else `otherwise`, without a fork.
    pub(super) fn either(&mut self, truth: Value, then: Value, otherwise: Value, bits: Bits) -> Value {
        match (self.decide(truth), truth) {
            (Ok(true), _) => then,
            (Ok(false), _) => otherwise,
            (_, Value::Term(condition)) if !self.is_approximate() => {
                let (then, otherwise) = (self.term_of(then, bits), self.term_of(otherwise, bits));
                let selected = self.machine.terms.select(condition, then, otherwise);
                self.value_of(selected)
            }
            _ => self.unknown_in(self.range(then, bits).union(&self.range(otherwise, bits))),
        }
    }
}
