//! The syntax of `printf` and `scanf` formats, and the arguments that follow one.

use super::{Call, INT_BITS};
use crate::ir::{Bits, Relation, VARARG_SLOT_BYTES};
use crate::semantics::Value;
use crate::semantics::event::{Action, Attempt, Event};
use crate::semantics::step::Step;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Print,
    Scan,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Piece {
    Literal(Value),
    Conversion(Conversion),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    Given(u64),
    /// `*`: taken from an argument by `printf`, and a conversion without a target to `scanf`.
    Star(Position),
}

/// Which argument, if the format says so with `$`.
pub type Position = Option<usize>;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Conversion {
    pub position: Position,
    pub flags: Vec<u8>,
    pub width: Option<Count>,
    pub precision: Option<Count>,
    pub modifier: &'static str,
    pub letter: u8,
    /// The characters of a `%[`, as inclusive ranges.
    pub set: Vec<(u8, u8)>,
}

impl Conversion {
    pub fn has(&self, flag: u8) -> bool {
        self.flags.contains(&flag)
    }

    pub fn integer_bits(&self, pointer_bits: Bits) -> Bits {
        match self.modifier {
            "hh" => 8,
            "h" => 16,
            "" => INT_BITS,
            "l" | "z" | "Z" | "t" => pointer_bits,
            _ => 64,
        }
    }

    pub fn is_long_double(&self) -> bool {
        matches!(self.modifier, "L" | "ll" | "q")
    }

    pub fn is_wide(&self) -> bool {
        self.modifier == "l"
    }

    pub fn is_real(&self) -> bool {
        b"fFeEgGaA".contains(&self.letter)
    }
}

/// A format, and the arguments that it has not yet taken.
pub struct Supply<'c> {
    call: &'c Call,
    first: usize,
    taken: usize,
    /// For a function that takes a `va_list`, where that points.
    slots: Option<Value>,
    /// An argument of the wrong size has moved the later ones on the stack.
    is_shifted: bool,
    pub is_wide: bool,
    /// Whether GCC turns the call into one of `puts`, `fputs` or `strcpy`.
    pub is_simplified: bool,
}

impl<'c> Supply<'c> {
    /// Reads the format at `index`, too.
    pub fn after_format(
        step: &mut Step,
        call: &'c Call,
        index: usize,
        dialect: Dialect,
    ) -> Attempt<(Vec<Piece>, Self)> {
        let (bits, first, name) = (step.pointer_bits(), index + 1, step.name_of(call));
        let is_wide = name.ends_with("wprintf") || name.ends_with("wscanf");
        let format = step.argument(call, index, bits)?;
        let pieces = parse(&characters_of(step, format, is_wide, dialect)?, dialect)?;
        let mut slots = None;
        if name.trim_start_matches("__weald_").starts_with('v') {
            let list = step.argument(call, first, bits)?;
            // A `va_list` is an array in LP64, and so is passed by its address.
            slots = Some(if bits == 64 { step.load(list, bits / 8, false)? } else { list });
        }
        let string = || Piece::Conversion(Conversion { letter: b's', ..Conversion::default() });
        let is_simplified = match name {
            "printf" => pieces == [string(), Piece::Literal(Value::Int(b'\n'.into()))],
            "fprintf" | "sprintf" => pieces == [string()],
            _ => false,
        };
        let is_simplified = is_simplified && !step.wants_result();
        Ok((pieces, Self { call, first, taken: 0, slots, is_shifted: false, is_wide, is_simplified }))
    }

    /// The index of the argument to take, unless there are too few.
    fn advance(&mut self, step: &mut Step, position: Position, bits: Bits) -> Attempt<Option<usize>> {
        let index = position.unwrap_or(self.taken);
        self.taken = self.taken.max(index + 1);
        let Some(slots) = self.slots else {
            let given = self.call.arguments.get(self.first + index);
            self.is_shifted |= step.pointer_bits() == 32 && given.is_some_and(|it| it.1.max(32) != bits.max(32));
            return Ok(given.map(|_| index));
        };
        let slot = step.displace(slots, index as i64 * VARARG_SLOT_BYTES as i64);
        match step.split_pointer(slot) {
            Some((object, offset)) if step.state.memory[object].is_alive() => {
                Ok(step.is_shorter(offset, step.state.memory[object].size)?.then_some(index))
            }
            _ => Err(step.fault(Action::Read(None), slot)),
        }
    }

    fn value(&self, step: &mut Step, index: usize, bits: Bits) -> Attempt<Value> {
        match self.slots {
            Some(slots) => {
                let slot = step.displace(slots, index as i64 * VARARG_SLOT_BYTES as i64);
                step.load(slot, bits / 8, false)
            }
            None => step.argument(self.call, self.first + index, bits),
        }
    }

    /// A pointer that is missing is whatever a register holds.
    pub fn pointer(&mut self, step: &mut Step, position: Position) -> Attempt<Value> {
        if self.is_shifted {
            return Err(Event::unsupported("an argument that does not have the size that its format says"));
        }
        let bits = step.pointer_bits();
        self.advance(step, position, bits)?.map_or(Ok(Value::Dangling), |index| self.value(step, index, bits))
    }

    pub fn number(&mut self, step: &mut Step, position: Position, bits: Bits) -> Attempt<Value> {
        self.skip(step, position, bits).and_then(|index| self.value(step, index, bits))
    }

    /// Passes over a value that is only printed.
    pub fn skip(&mut self, step: &mut Step, position: Position, bits: Bits) -> Attempt<usize> {
        self.advance(step, position, bits)?.ok_or_else(|| Event::unsupported("a format with too few arguments"))
    }

    /// A width or a precision, as an `int`.
    pub fn count(&mut self, step: &mut Step, count: Option<Count>) -> Attempt<Option<Value>> {
        Ok(match count {
            None => None,
            Some(Count::Given(given)) => Some(Value::Int(given)),
            Some(Count::Star(position)) => {
                Some(self.number(step, position, INT_BITS).map(|it| step.number(it, INT_BITS))?)
            }
        })
    }

    /// In LP64 the caller's `va_list` has moved on. This must come after the call's last interruption.
    pub fn finish(self, step: &mut Step) -> Attempt {
        let Some(slots) = self.slots.filter(|_| step.pointer_bits() == 64) else { return Ok(()) };
        let rest = step.displace(slots, self.taken as i64 * VARARG_SLOT_BYTES as i64);
        step.argument(self.call, self.first, 64).and_then(|list| step.store(list, 8, rest))
    }
}

/// Those that are unknown are no part of a conversion. The search for bugs tries the conversions that use a pointer.
fn characters_of(step: &mut Step, format: Value, is_wide: bool, dialect: Dialect) -> Attempt<Vec<Value>> {
    let (mut characters, mut is_after_percent) = (Vec::new(), false);
    loop {
        let index = characters.len() as u64;
        let character = if is_wide { step.ascii_unit(format, index) } else { step.character(format, index) }?;
        let mut known = step.known(character, 8);
        if known.is_none() {
            let mut candidates = if is_after_percent { &b"ns"[..] } else { b"\0%" }.iter().map(|&it| u64::from(it));
            let may_fork = !step.is_approximate() && dialect == Dialect::Print;
            while let Some(candidate) = candidates.next().filter(|_| may_fork && known.is_none()) {
                known = step.holds(Relation::Equal, character, Value::Int(candidate), 8)?.then_some(candidate);
            }
            if !may_fork || known.is_none() && is_after_percent {
                return Err(Event::unsupported("a format that depends on inputs"));
            }
        }
        if known == Some(0) {
            return Ok(characters);
        }
        is_after_percent = known == Some(b'%'.into()) && !is_after_percent;
        characters.push(known.map_or(character, Value::Int));
    }
}

fn parse(characters: &[Value], dialect: Dialect) -> Attempt<Vec<Piece>> {
    let bytes: Vec<u8> =
        characters.iter().map(|it| if let Value::Int(byte) = it { *byte as u8 } else { b'?' }).collect();
    let (mut pieces, mut rest) = (Vec::new(), &bytes[..]);
    while let Some(&byte) = rest.split_off_first() {
        pieces.push(match byte {
            b'%' => Piece::Conversion(
                conversion(&mut rest, dialect)
                    .ok_or_else(|| Event::unsupported("an invalid conversion in a format"))?,
            ),
            _ => Piece::Literal(characters[bytes.len() - rest.len() - 1]),
        });
    }
    Ok(pieces)
}

/// `scanf`'s `*` and `m` become flags.
fn conversion(rest: &mut &[u8], dialect: Dialect) -> Option<Conversion> {
    let (flags, letters): (&[u8], &[u8]) = match dialect {
        Dialect::Print => (b"-+ #0'I", b"%diuoxXbBcCsSpnmfFeEgGaA"),
        Dialect::Scan => (b"*'I", b"%diuoxXcCsS[pnfFeEgGaA"),
    };
    let mut it = Conversion { position: position(rest), ..Conversion::default() };
    it.flags = take_while(rest, |byte| flags.contains(byte)).to_vec();
    it.width = count(rest);
    match dialect {
        Dialect::Print => it.precision = eat(rest, ".").then(|| count(rest).unwrap_or(Count::Given(0))),
        Dialect::Scan => it.flags.extend(eat(rest, "m").then_some(b'm')),
    }
    let modifiers = ["hh", "h", "ll", "l", "j", "z", "Z", "t", "L", "q"];
    it.modifier = modifiers.into_iter().find(|modifier| eat(rest, modifier)).unwrap_or("");
    it.letter = *rest.split_off_first().filter(|letter| letters.contains(letter))?;
    match it.letter {
        b'C' | b'S' => (it.letter, it.modifier) = (it.letter.to_ascii_lowercase(), "l"),
        b'[' => it.set = scan_set(rest)?,
        _ => {}
    }
    let is_too_long = |count| matches!(count, Some(Count::Given(given)) if given > i32::MAX as u64);
    (!is_too_long(it.width) && !is_too_long(it.precision)).then_some(it)
}

fn scan_set(rest: &mut &[u8]) -> Option<Vec<(u8, u8)>> {
    let is_negated = eat(rest, "^");
    let length = 1 + rest.get(1..)?.iter().position(|&byte| byte == b']')?;
    let (listed, mut is_listed) = (&rest[..length], [false; 256]);
    for (index, &byte) in listed.iter().enumerate() {
        match (index.checked_sub(1).map(|before| listed[before]), listed.get(index + 1)) {
            (Some(first), Some(&last)) if byte == b'-' && first <= last => {
                is_listed[first.into()..last.into()].fill(true)
            }
            _ => is_listed[usize::from(byte)] = true,
        }
    }
    *rest = &rest[length + 1..];
    let members: Vec<u8> = (0..=255).filter(|&byte| is_listed[usize::from(byte)] != is_negated).collect();
    Some(members.chunk_by(|one, next| one + 1 == *next).map(|run| (run[0], run[run.len() - 1])).collect())
}

fn eat(rest: &mut &[u8], prefix: &str) -> bool {
    rest.strip_prefix(prefix.as_bytes()).map(|after| *rest = after).is_some()
}

fn take_while<'t>(rest: &mut &'t [u8], wanted: impl Fn(&u8) -> bool) -> &'t [u8] {
    let taken;
    (taken, *rest) = rest.split_at(rest.iter().take_while(|byte| wanted(byte)).count());
    taken
}

fn number(rest: &mut &[u8]) -> Option<u32> {
    let digits = take_while(rest, u8::is_ascii_digit);
    let push = |number: u32, digit: &u8| number.saturating_mul(10).saturating_add((digit - b'0').into());
    (!digits.is_empty()).then(|| digits.iter().fold(0, push))
}

fn position(rest: &mut &[u8]) -> Position {
    let mut after = *rest;
    let index = number(&mut after).filter(|_| eat(&mut after, "$"))?.checked_sub(1)?;
    *rest = after;
    Some(index as usize)
}

fn count(rest: &mut &[u8]) -> Option<Count> {
    if eat(rest, "*") { Some(Count::Star(position(rest))) } else { number(rest).map(|it| Count::Given(it.into())) }
}
