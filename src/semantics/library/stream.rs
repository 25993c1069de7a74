//! A `FILE`: what the library remembers of a stream between calls. `runtime/file.c` makes and releases it.
//!
//! A stream's content is not kept. Each read draws it, within what the end of input and a character of look-ahead allow.

use super::descriptors::KNOWN_CONTENT;
use super::errno::{EBADF, EIO, ENOSPC};
use super::record::Record;
use super::{Call, FAILED, Family, INT_BITS, VOID};
use crate::ir::{BinaryOp, Relation};
use crate::outcome::{Assumption, StreamPart};
use crate::semantics::event::{Attempt, Event, Intent};
use crate::semantics::step::Step;
use crate::semantics::{Field, Fill, ObjectId, Value};
use crate::solver::Ranges;

pub const MODELS: Family = &[
    ("feof", |step, call| indicator(step, call, AT_END)),
    ("ferror", |step, call| indicator(step, call, HAS_FAILED)),
    ("clearerr", clearerr),
    ("ungetc", ungetc),
    ("fflush", fflush),
    ("__weald_access", |step, call| Stream::argument(step, call, 0).map(|stream| Value::Int(stream.access))),
    ("__weald_seek", seek),
    ("__weald_tell", tell),
];

const ERRORS_LAST: Assumption = Assumption("a read error on a stream lasts, and cuts no line or item short");
const OUTPUT_SUCCEEDS: Assumption = Assumption("output to stdout and stderr succeeds");

/// The offsets in `struct stream`. The members up to `Past` are `int`s.
#[derive(Clone, Copy)]
enum Member {
    /// Zero, or one of the two indicators. Its place and its bits are glibc's, whose inline functions read it.
    State = 0,
    Access = 56,
    /// [`HOLDS_CHARACTER`] and the next character, or zero.
    Ahead = 60,
    /// Whether the program's buffer holds data.
    IsBufferUsed = 64,
    /// Only replay keeps this.
    Past = 68,
    BufferSize = 72,
    Buffer = 80,
    /// Only replay keeps this: a `long long` that is an offset, [`AT_ANY_END`] or [`SOMEWHERE`].
    Position = 88,
}

const SIZE: u64 = 96;

pub const OPEN: Value = Value::Int(0);
pub const AT_END: Value = Value::Int(0x10);
const HAS_FAILED: Value = Value::Int(0x20);

const READS: u64 = 1;
const WRITES: u64 = 2;
const IS_STANDARD: u64 = 4;
const IS_IN_MEMORY: u64 = 8;

const HOLDS_CHARACTER: Value = Value::Int(0x100);

/// Values of [`Member::Past`]: something has been read, and what comes next is what the run has read or written.
const HAS_BEEN_READ: Value = Value::Int(1);
const IS_KNOWN: Value = Value::Int(2);

/// Values of [`Member::Position`]: at the end of a file whose length the run has yet to choose, and not followed.
const AT_ANY_END: Value = Value::Int(u64::MAX);
const SOMEWHERE: Value = Value::Int(u64::MAX - 1);

/// An open stream whose members can be used without an interruption.
#[derive(Clone, Copy)]
pub struct Stream {
    object: ObjectId,
    access: u64,
}

impl Stream {
    pub fn at(step: &mut Step, pointer: Value) -> Attempt<Self> {
        let object = step.check(pointer, Value::Int(4), false)?.object;
        if pointer == Value::start_of(object) && step.longest(step.state.memory[object].size) >= SIZE {
            step.open_fields(object, 0..SIZE, Intent::Read)?;
            let access = step.read(object, Member::Access as u64, 4, false)?;
            match step.known(access, INT_BITS) {
                Some(access @ 1..IS_IN_MEMORY) => return Ok(Self { object, access }),
                Some(IS_IN_MEMORY) => return Err(Event::unsupported("this function on a stream in memory")),
                _ => {}
            }
        }
        Err(Event::unsupported("a `FILE` that is not an open stream of the library"))
    }

    pub fn argument(step: &mut Step, call: &Call, index: usize) -> Attempt<Self> {
        let pointer = step.argument(call, index, step.pointer_bits())?;
        Self::at(step, pointer)
    }

    /// `None` if the program cannot have changed it.
    pub fn standard_output(step: &mut Step) -> Attempt<Option<Self>> {
        let Some(variable) = step.machine.library.standard_output else { return Ok(None) };
        let pointer = step.read(variable, 0, step.pointer_bytes(), false)?;
        Self::at(step, pointer).map(Some)
    }

    fn get(self, step: &mut Step, member: Member) -> Attempt<Value> {
        step.read(self.object, member as u64, 4, false)
    }

    fn set(self, step: &mut Step, member: Member, value: Value) -> Attempt {
        if self.get(step, member)? == value {
            return Ok(());
        }
        step.write(self.object, Field { offset: member as u64, bytes: 4, value })
    }

    fn set_position(self, step: &mut Step, value: Value) -> Attempt {
        step.write(self.object, Field { offset: Member::Position as u64, bytes: 8, value })
    }

    pub fn set_state(self, step: &mut Step, state: Value) -> Attempt {
        self.set(step, Member::State, state)
    }

    /// The character that has been looked at or pushed back.
    pub fn ahead(self, step: &mut Step) -> Attempt<Option<Value>> {
        let ahead = self.get(step, Member::Ahead)?;
        Ok((!step.is_zero(ahead, INT_BITS)?).then(|| step.resize(ahead, INT_BITS, 8, false)))
    }

    pub fn set_ahead(self, step: &mut Step, character: Option<Value>) -> Attempt {
        self.set_ahead_unless(step, character, Value::Int(0))
    }

    /// `is_missing` is a value of one bit.
    pub fn set_ahead_unless(self, step: &mut Step, character: Option<Value>, is_missing: Value) -> Attempt {
        let ahead = character.map_or(Value::Int(0), |character| {
            let character = step.resize(character, 8, INT_BITS, false);
            let ahead = step.calculate(BinaryOp::Add, character, HOLDS_CHARACTER, INT_BITS);
            step.either(is_missing, Value::Int(0), ahead, INT_BITS)
        });
        self.set(step, Member::Ahead, ahead)
    }

    /// The library may use all of a buffer that the program has given it.
    fn use_buffer(self, step: &mut Step) -> Attempt {
        let bytes = step.pointer_bytes();
        let buffer = step.read(self.object, Member::Buffer as u64, bytes, false)?;
        if step.is_zero(buffer, bytes * 8)? {
            return Ok(());
        }
        let size = step.read(self.object, Member::BufferSize as u64, bytes, false)?;
        // A short output stays near its start, so replay confirms no more.
        step.fill_bytes(buffer, if step.is_concrete() { Value::Int(1) } else { size }, Fill::Unknown)?;
        self.set(step, Member::IsBufferUsed, Value::Int(1))
    }

    /// Whether a read can take anything from the file.
    pub fn may_read(self, step: &mut Step) -> Attempt<bool> {
        step.assume(ERRORS_LAST);
        let state = self.get(step, Member::State)?;
        if self.access & READS == 0 || !step.is_zero(state, INT_BITS)? {
            // `stay_ended` must not be interrupted.
            if step.has_errno() {
                step.holds(Relation::Equal, state, AT_END, INT_BITS)?;
            }
            return Ok(false);
        }
        self.use_buffer(step)?;
        if step.is_concrete() {
            if self.get(step, Member::Past)? == IS_KNOWN {
                return Err(Event::unsupported(KNOWN_CONTENT));
            }
            self.set(step, Member::Past, HAS_BEEN_READ)?;
            self.set_position(step, SOMEWHERE)?;
        }
        Ok(true)
    }

    /// Completes a read for which [`Self::may_read`] was false.
    pub fn stay_ended(self, step: &mut Step, call: &Call) -> Attempt {
        if self.access & READS == 0 {
            return self.set_state(step, HAS_FAILED).and_then(|()| step.set_errno(EBADF));
        }
        let state = self.get(step, Member::State)?;
        if state == HAS_FAILED {
            step.record(call, Record::ReadError);
        }
        if step.known(state, INT_BITS).map(Value::Int) == Some(HAS_FAILED) { step.fail_with(EIO) } else { Ok(()) }
    }

    /// Completes a read that has found nothing more.
    pub fn end(self, step: &mut Step, call: &Call, end: End) -> Attempt {
        let is_error = step.compare_numbers(Relation::NotEqual, end.0, Value::Int(0), 8);
        let state = step.either(is_error, HAS_FAILED, AT_END, INT_BITS);
        step.record(call, if state == AT_END { Record::End } else { Record::ReadError });
        self.set_state(step, state)?;
        if state == HAS_FAILED { step.fail_with(EIO) } else { Ok(()) }
    }
}

/// Whether input stops because of an error.
#[derive(Clone, Copy)]
pub struct End(Value);

impl End {
    pub const OF_FILE: Self = Self(Value::Int(0));

    /// It forks only where `errno` depends on it.
    pub fn choose(step: &mut Step, call: &Call) -> Attempt<Self> {
        let is_error = step.choose(call, u32::MAX, StreamPart::End, Ranges::from_unsigned(8, 0, 1));
        if step.has_errno() {
            step.is_zero(is_error, 8)?;
        }
        Ok(Self(is_error))
    }
}

/// Does all that output does to a stream, where `None` is `stdout`, and tells whether it succeeds.
pub fn write_to(step: &mut Step, call: &Call, stream: Option<Stream>) -> Attempt<bool> {
    if let Some(stream) = stream {
        if stream.access & WRITES == 0 {
            stream.set_state(step, HAS_FAILED)?;
            return step.set_errno(EBADF).map(|()| false);
        }
        stream.use_buffer(step)?;
        if step.is_concrete() {
            step.ledger().has_written |= stream.access & IS_STANDARD == 0;
            stream.set_position(step, SOMEWHERE)?;
        }
    }
    settle_output(step, call, stream)
}

fn settle_output(step: &mut Step, call: &Call, stream: Option<Stream>) -> Attempt<bool> {
    let Some(stream) = stream.filter(|stream| stream.access & IS_STANDARD == 0) else {
        if step.wants_result() {
            step.assume(OUTPUT_SUCCEEDS);
        }
        return step.disturb_errno().map(|()| true);
    };
    let (state, wants_result) = (stream.get(step, Member::State)?, step.wants_result());
    // Where only `ferror` can tell, a failure that may have come already stands for the later ones.
    let may_fail = wants_result || step.is_concrete() || !step.range(state, INT_BITS).contains(0x20);
    let code = if may_fail { step.choose_failure(call, &step.range(ENOSPC, INT_BITS)) } else { Value::Int(0) };
    let fails = step.compare_numbers(Relation::NotEqual, code, Value::Int(0), INT_BITS);
    let has_failed = (wants_result || step.is_concrete()) && step.decide(fails)?;
    step.record(call, Record::Write { succeeds: !has_failed });
    let state = step.either(fails, HAS_FAILED, state, INT_BITS);
    stream.set_state(step, state)?;
    if has_failed { step.fail_with(ENOSPC) } else { step.disturb_errno() }.map(|()| !has_failed)
}

fn indicator(step: &mut Step, call: &Call, bit: Value) -> Attempt<Value> {
    let stream = Stream::argument(step, call, 0)?;
    if bit == HAS_FAILED && stream.access == IS_STANDARD | WRITES {
        step.assume(OUTPUT_SUCCEEDS);
    }
    let state = stream.get(step, Member::State)?;
    let is_set = step.holds(Relation::Equal, state, bit, INT_BITS)?;
    Ok(if is_set { step.truth(1) } else { Value::Int(0) })
}

fn clearerr(step: &mut Step, call: &Call) -> Attempt<Value> {
    Stream::argument(step, call, 0)?.set_state(step, OPEN).map(|()| VOID)
}

fn ungetc(step: &mut Step, call: &Call) -> Attempt<Value> {
    let (character, stream) = (step.number_argument(call, 0, INT_BITS)?, Stream::argument(step, call, 1)?);
    if step.holds(Relation::Equal, character, Value::Int(u32::MAX.into()), INT_BITS)? {
        return Ok(FAILED);
    }
    if stream.ahead(step)?.is_some() {
        return Err(Event::unsupported("pushing back more than one character"));
    }
    let state = stream.get(step, Member::State)?;
    if step.holds(Relation::Equal, state, AT_END, INT_BITS)? {
        stream.set_state(step, OPEN)?;
    }
    let character = step.resize(character, INT_BITS, 8, false);
    stream.set_ahead(step, Some(character))?;
    Ok(step.resize(character, 8, INT_BITS, false))
}

/// Output has failed by now if it ever does.
fn fflush(step: &mut Step, call: &Call) -> Attempt<Value> {
    let [pointer] = step.words(call)?;
    let is_all = step.is_zero(pointer, step.pointer_bits())?;
    if is_all && !step.machine.library.diversions.is_empty() {
        return Err(Event::unsupported("`fflush(NULL)` in a program with streams in memory"));
    }
    let stream = if is_all { Stream::standard_output(step)? } else { Some(Stream::at(step, pointer)?) };
    if let Some(stream) = stream {
        if stream.access & WRITES == 0 {
            // Whether the character ahead comes again depends on the file.
            if step.is_concrete() && stream.ahead(step)?.is_some() {
                stream.set(step, Member::Past, IS_KNOWN)?;
            }
            return stream.set_ahead(step, None).map(|()| Value::Int(0));
        }
        let is_used = stream.get(step, Member::IsBufferUsed)?;
        if !step.is_zero(is_used, INT_BITS)? {
            stream.use_buffer(step)?;
        }
    }
    let succeeds = settle_output(step, call, stream)?;
    stream.map_or(Ok(()), |stream| stream.set(step, Member::IsBufferUsed, Value::Int(0)))?;
    Ok(if succeeds { Value::Int(0) } else { FAILED })
}

/// After opening or seeking. The engines take the content for arbitrary, which covers what is really there. Replay
/// must not, so it gives up where that may be what the run has seen.
fn seek(step: &mut Step, call: &Call) -> Attempt<Value> {
    const FROM_START: u64 = 0;
    const FROM_HERE: u64 = 1;
    let (stream, offset) = (Stream::argument(step, call, 0)?, step.number_argument(call, 1, 64)?);
    let state = stream.get(step, Member::State)?;
    if step.holds(Relation::Equal, state, AT_END, INT_BITS)? {
        stream.set_state(step, OPEN)?;
    }
    let was_ahead = step.is_concrete() && stream.ahead(step)?.is_some();
    stream.set_ahead(step, None)?;
    if !step.is_concrete() {
        return Ok(VOID);
    }
    let whence = step.argument(call, 2, INT_BITS).and_then(|whence| step.concretise(whence))?;
    let (known, has_written) = (step.known(offset, 64).map(|offset| offset as i64), step.ledger().has_written);
    let goes_on = whence == FROM_HERE && known.is_some_and(|offset| offset >= was_ahead.into());
    if !goes_on && (has_written || stream.get(step, Member::Past)? == HAS_BEEN_READ) {
        stream.set(step, Member::Past, IS_KNOWN)?;
    }
    match (whence, known) {
        (FROM_HERE, Some(0)) => Ok(()),
        (FROM_START, Some(_)) => stream.set_position(step, offset),
        (_, Some(0)) if stream.get(step, Member::Past)? != IS_KNOWN => stream.set_position(step, AT_ANY_END),
        _ => stream.set_position(step, SOMEWHERE),
    }
    .map(|()| VOID)
}

fn tell(step: &mut Step, call: &Call) -> Attempt<Value> {
    let (stream, bits) = (Stream::argument(step, call, 0)?, step.pointer_bits());
    let offsets = Ranges::from_signed(bits, 0, i128::MAX);
    if !step.is_concrete() {
        return Ok(step.outside(call, offsets));
    }
    let position = match step.read(stream.object, Member::Position as u64, 8, false)? {
        SOMEWHERE => step.unknown_in(offsets),
        AT_ANY_END => {
            let length = step.outside(call, offsets);
            stream.set_position(step, length).map(|()| length)?
        }
        known => known,
    };
    Ok(step.repeated(call, position, bits))
}
