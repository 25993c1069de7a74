//! `errno`. It is a global of the C runtime, and in a program that cannot read it nothing is kept.

use super::{Call, Family, INT_BITS};
use crate::outcome::Assumption;
use crate::semantics::event::{Attempt, Intent};
use crate::semantics::step::Step;
use crate::semantics::{Field, Fill, ObjectKind, Value};
use crate::solver::Ranges;

pub const MODELS: Family = &[("strerror", strerror)];

pub const EIO: Value = Value::Int(5);
pub const EBADF: Value = Value::Int(9);
pub const ENOMEM: Value = Value::Int(12);
pub const EINVAL: Value = Value::Int(22);
pub const ENOSPC: Value = Value::Int(28);
pub const EDOM: Value = Value::Int(33);
pub const ERANGE: Value = Value::Int(34);

/// Of glibc's messages in the "C" locale.
pub const LONGEST_MESSAGE: u64 = 49;

/// Of those that Linux can give.
pub const LAST_CODE: u128 = 4095;

/// glibc makes the text for an unknown code anew at each call, and POSIX allows that for every code.
pub const LASTING_MESSAGES: Assumption = Assumption("a string from `strerror` or `strsignal` outlives the next call");

fn codes() -> Ranges {
    Ranges::from_unsigned(INT_BITS, 1, LAST_CODE)
}

impl Step<'_, '_> {
    pub(super) fn has_errno(&self) -> bool {
        self.machine.library.errno.is_some()
    }

    /// Meets every interruption that a use of `errno` can meet.
    pub(super) fn open_errno(&mut self) -> Attempt {
        self.machine.library.errno.map_or(Ok(()), |errno| self.open_fields(errno, 0..4, Intent::Read))
    }

    pub(super) fn errno(&mut self) -> Attempt<Value> {
        match self.machine.library.errno {
            Some(errno) => self.read(errno, 0, 4, false),
            None => Ok(self.unknown(INT_BITS)),
        }
    }

    pub(super) fn set_errno(&mut self, value: Value) -> Attempt {
        self.machine.library.errno.map_or(Ok(()), |errno| self.write(errno, Field { offset: 0, bytes: 4, value }))
    }

    /// For a failure of which C does not name the cause, and glibc names `actual`.
    pub(super) fn fail_with(&mut self, actual: Value) -> Attempt {
        if !self.has_errno() {
            return Ok(());
        }
        let code = self.latitude(actual, codes());
        self.set_errno(code)
    }

    /// For a call that glibc makes without touching `errno`, while C lets it store one of `others`.
    pub(super) fn may_set_errno(&mut self, others: &Ranges) -> Attempt {
        if !self.has_errno() {
            return Ok(());
        }
        let old = self.errno()?;
        let new = self.latitude(old, self.range(old, INT_BITS).union(others));
        self.set_errno(new)
    }

    /// C lets a call that succeeds leave any code in `errno`, unless its description speaks of `errno`.
    pub(super) fn disturb_errno(&mut self) -> Attempt {
        if self.has_errno() { self.may_set_errno(&codes()) } else { Ok(()) }
    }

    pub(super) fn note_allocation(&mut self, failed: bool) -> Attempt {
        if failed { self.set_errno(ENOMEM) } else { self.disturb_errno() }
    }
}

/// The engines take any text, and replay the one that this machine's C library has.
fn strerror(step: &mut Step, call: &Call) -> Attempt<Value> {
    let code = step.number_argument(call, 0, INT_BITS)?;
    if !step.is_concrete() {
        step.assume(LASTING_MESSAGES);
        return Ok(step.unknown_string(1, LONGEST_MESSAGE));
    }
    let code = step.concretise(code)?;
    let message = std::io::Error::from_raw_os_error(code as i32).to_string();
    let message = message.rsplit_once(" (").map_or(&message[..], |(message, _)| message);
    let characters: Vec<_> = message.bytes().map(|byte| Value::Int(byte.into())).collect();
    let string = step.create(ObjectKind::Literal, Value::Int(characters.len() as u64 + 1), Fill::Byte(0));
    step.write_characters(string, 0, &characters).map(|()| Value::start_of(string))
}
