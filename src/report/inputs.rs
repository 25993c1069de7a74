//! The inputs of a run, as a reader would name them.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::Place;
use crate::ir::{FunctionId, Program};
use crate::outcome::{self, InputSource, Reading, StreamPart};
use crate::source::Location;

#[derive(Debug, Serialize)]
pub struct Input {
    pub source: String,
    /// Text, because JSON's readers round large integers.
    pub value: String,
    pub location: Place,
}

/// What the user calls the thing that a generated driver makes at `location`.
pub fn of_driver(program: &Program, location: Location) -> Option<&str> {
    let lines = program.driver_inputs.iter().filter(|_| program.driver == Some(location.file));
    lines.filter(|(line, _)| *line == location.line).map(|(_, name)| name.as_str()).next()
}

/// Characters that are read in a row make one text.
pub fn describe(program: &Program, inputs: &[outcome::Input]) -> Vec<Input> {
    // A generated driver goes on only if it gets its blocks.
    let is_implied = |input: &&outcome::Input| {
        matches!(input.source, InputSource::AllocationFails(_)) && program.driver == Some(input.location.file)
    };
    let is_repeated = |input: &&outcome::Input| matches!(input.source, InputSource::Stream(_, StreamPart::Transcript));
    let inputs: Vec<_> = inputs.iter().filter(|input| !is_repeated(input) && !is_implied(input)).copied().collect();
    let is_character = |input: &outcome::Input| match input.source {
        InputSource::NondetByte(_) => program.driver == Some(input.location.file),
        source => matches!(source, InputSource::Stream(_, StreamPart::Character)),
    };
    let texts = inputs.chunk_by(|one, next| {
        is_character(one) && is_character(next) && (one.source, one.location) == (next.source, next.location)
    });
    let mut namer = Namer { program, strings: FxHashMap::default() };
    let described = texts.map(|inputs| Input {
        source: of_driver(program, inputs[0].location).map_or_else(|| namer.source(&inputs[0]), str::to_owned),
        value: value(inputs, is_character(&inputs[0])),
        location: Place::new(inputs[0].location, program),
    });
    described.collect()
}

struct Namer<'p> {
    program: &'p Program,
    /// What the strings from outside are called, by their numbers.
    strings: FxHashMap<u32, String>,
}

impl Namer<'_> {
    fn source(&mut self, input: &outcome::Input) -> String {
        let call = |function: FunctionId| format!("{}()", self.program.functions[function].name);
        match input.source {
            InputSource::Nondet(function)
            | InputSource::Library(function)
            | InputSource::AllocationFails(function)
            | InputSource::Stream(function, StreamPart::Failure | StreamPart::End) => call(function),
            InputSource::NondetByte(function) => format!("a byte from {}", call(function)),
            InputSource::Stream(function, StreamPart::Length) => format!("the length of what {} reads", call(function)),
            InputSource::Stream(function, StreamPart::Size { string }) => {
                self.strings.insert(string, call(function));
                format!("the size of the string from {}", call(function))
            }
            InputSource::Stream(function, StreamPart::Ahead) => {
                format!("the character that {} leaves for the next read", call(function))
            }
            InputSource::Stream(function, _) => format!("what {} reads", call(function)),
            InputSource::Uninitialised => "uninitialised memory".to_owned(),
            InputSource::AddressReused => "a new block's address".to_owned(),
            InputSource::Address => "an object's address".to_owned(),
            InputSource::Argument if input.bits == 8 => "a character in argv".to_owned(),
            InputSource::Argument if input.reading == Reading::Unsigned => "the size of a string in argv".to_owned(),
            InputSource::Argument => "argc".to_owned(),
            InputSource::ArgumentSize { index, string } => {
                self.strings.insert(string, format!("argv[{index}]"));
                format!("the size of argv[{index}]")
            }
            InputSource::Variables => "the number of strings in environ".to_owned(),
            InputSource::VariableSize { index, string } => {
                self.strings.insert(string, format!("environ[{index}]"));
                format!("the size of environ[{index}]")
            }
            InputSource::Character { string, offset } => {
                format!("{}[{offset}]", self.strings.get(&string).map_or("a string from outside", String::as_str))
            }
        }
    }
}

fn value(inputs: &[outcome::Input], is_text: bool) -> String {
    let first = &inputs[0];
    let either = |no: &str, yes: &str| if first.value == 0 { no } else { yes }.to_owned();
    match first.source {
        InputSource::AllocationFails(_) => either("a block", "NULL"),
        InputSource::AddressReused => either("fresh", "reused"),
        InputSource::Address => format!("{:#x}", first.value),
        InputSource::Stream(_, StreamPart::Failure) => {
            either("success", &format!("failure with errno {}", first.value))
        }
        InputSource::Stream(_, StreamPart::End) => either("the end of the input", "a read error"),
        InputSource::Character { .. } | InputSource::Stream(_, StreamPart::Ahead) => {
            format!("'{}'", (first.value as u8).escape_ascii())
        }
        _ if is_text => {
            format!("\"{}\"", Vec::from_iter(inputs.iter().map(|input| input.value as u8)).escape_ascii())
        }
        _ => first.number().to_string(),
    }
}
