//! What replay notes among a run's inputs, for the harness to repeat.

use crate::ir::Bits;
use crate::outcome::{Input, InputSource, StreamPart};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Record {
    /// glibc takes this byte from the file of an unbuffered stream.
    Byte(u8),
    /// It finds the end of the file.
    End,
    ReadError,
    /// It writes to a file that the program has opened.
    Write {
        succeeds: bool,
    },
    /// What an intrinsic of `weald/world.h` gives.
    Number(i64),
}

impl Record {
    pub(super) const BITS: Bits = 128;

    pub(super) fn encode(self) -> u128 {
        let (tag, payload): (u128, u64) = match self {
            Self::Byte(byte) => (0, byte.into()),
            Self::End => (1, 0),
            Self::ReadError => (2, 0),
            Self::Write { succeeds } => (3, succeeds.into()),
            Self::Number(number) => (4, number as u64),
        };
        tag << 64 | u128::from(payload)
    }

    pub fn of(input: &Input) -> Option<Self> {
        let is_record = matches!(input.source, InputSource::Stream(_, StreamPart::Transcript));
        let payload = input.value as u64;
        (is_record && input.bits == Self::BITS).then_some(match input.value >> 64 {
            0 => Self::Byte(payload as u8),
            1 => Self::End,
            2 => Self::ReadError,
            3 => Self::Write { succeeds: payload != 0 },
            _ => Self::Number(payload as i64),
        })
    }
}
