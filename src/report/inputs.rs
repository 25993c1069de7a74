//! The inputs of a run, as a reader would name them.

use rustc_hash::FxHashMap;

use super::Place;
use crate::ir::{FunctionId, Program};
use crate::outcome::{Input, InputSource, Reading, StreamPart};

/// Characters that are read in a row make one text.
pub fn describe(program: &Program, inputs: &[Input]) -> Vec<super::Input> {
    let is_repeated = |input: &&Input| matches!(input.source, InputSource::Stream(_, StreamPart::Transcript));
    let inputs: Vec<Input> = inputs.iter().filter(|input| !is_repeated(input)).copied().collect();
    let texts = inputs.chunk_by(|one, next| {
        is_character(one) && is_character(next) && (one.source, one.location) == (next.source, next.location)
    });
    let mut namer = Namer { program, strings: FxHashMap::default() };
    let described = texts.map(|inputs| super::Input {
        source: namer.source(&inputs[0]),
        value: value(inputs),
        location: Place::new(inputs[0].location, &program.sources),
    });
    described.collect()
}

fn is_character(input: &Input) -> bool {
    matches!(input.source, InputSource::Stream(_, StreamPart::Character))
}

struct Namer<'p> {
    program: &'p Program,
    /// What the strings from outside are called, by their numbers.
    strings: FxHashMap<u32, String>,
}

impl Namer<'_> {
    fn source(&mut self, input: &Input) -> String {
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
            InputSource::Character { string, offset } => {
                format!("{}[{offset}]", self.strings.get(&string).map_or("a string from outside", String::as_str))
            }
        }
    }
}

fn value(inputs: &[Input]) -> String {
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
        InputSource::Character { .. } => format!("'{}'", (first.value as u8).escape_ascii()),
        _ if is_character(first) => {
            format!("\"{}\"", Vec::from_iter(inputs.iter().map(|input| input.value as u8)).escape_ascii())
        }
        _ => first.number().to_string(),
    }
}
