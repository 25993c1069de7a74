//! The syntax of `printf` and `scanf` formats.

use crate::ir::Bits;
use crate::semantics::event::{Attempt, Event};

#[derive(Debug, PartialEq, Eq)]
pub enum Piece {
    Literal(u8),
    Conversion(Conversion),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    Given(u64),
    /// `*`: taken from an argument by `printf`, and a conversion without a target to `scanf`.
    Star,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Conversion {
    pub flags: Vec<u8>,
    pub width: Option<Count>,
    pub precision: Option<Count>,
    /// The width of an integer, if a length modifier gives one.
    pub bits: Option<Bits>,
    pub letter: u8,
}

pub fn parse(mut rest: &[u8], pointer_bits: Bits) -> Attempt<Vec<Piece>> {
    let mut pieces = Vec::new();
    while let Some(&byte) = rest.split_off_first() {
        if byte != b'%' || eat(&mut rest, "%") {
            pieces.push(Piece::Literal(byte));
            continue;
        }
        let flags = take_while(&mut rest, |byte| b"-+ #0'".contains(byte)).to_vec();
        let width = count(&mut rest);
        let precision = eat(&mut rest, ".").then(|| count(&mut rest).unwrap_or(Count::Given(0)));
        let lengths = [("hh", 8), ("h", 16), ("ll", 64), ("j", 64), ("L", 128)].into_iter();
        let mut lengths = lengths.chain(["l", "z", "t"].map(|modifier| (modifier, pointer_bits)));
        let bits = lengths.find(|(modifier, _)| eat(&mut rest, modifier)).map(|(_, bits)| bits);
        match rest.split_off_first() {
            Some(&letter) if b"diuoxXpnfFeEgGaA".contains(&letter) || b"cs".contains(&letter) && bits.is_none() => {
                pieces.push(Piece::Conversion(Conversion { flags, width, precision, bits, letter }));
            }
            _ => return Err(Event::unsupported("this conversion in a format")),
        }
    }
    Ok(pieces)
}

fn eat(rest: &mut &[u8], prefix: &str) -> bool {
    rest.strip_prefix(prefix.as_bytes()).map(|after| *rest = after).is_some()
}

fn take_while<'t>(rest: &mut &'t [u8], wanted: impl Fn(&u8) -> bool) -> &'t [u8] {
    let taken;
    (taken, *rest) = rest.split_at(rest.iter().take_while(|byte| wanted(byte)).count());
    taken
}

fn count(rest: &mut &[u8]) -> Option<Count> {
    if eat(rest, "*") {
        return Some(Count::Star);
    }
    let digits = take_while(rest, u8::is_ascii_digit);
    let number =
        digits.iter().fold(0u32, |number, digit| number.saturating_mul(10).saturating_add((digit - b'0').into()));
    (!digits.is_empty()).then_some(Count::Given(number.into()))
}
