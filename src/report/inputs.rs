//! The inputs of a run, as a reader would name them.

use super::Place;
use crate::ir::{FunctionId, Program};
use crate::outcome::{Input, InputSource, Reading, StreamPart};

/// Characters that are read in a row make one text.
pub fn describe(program: &Program, inputs: &[Input]) -> Vec<super::Input> {
    let texts = inputs.chunk_by(|one, next| {
        is_character(one) && is_character(next) && (one.source, one.location) == (next.source, next.location)
    });
    let described = texts.map(|inputs| super::Input {
        source: source(program, &inputs[0]),
        value: value(inputs),
        location: Place::new(inputs[0].location, &program.sources),
    });
    described.collect()
}

fn is_character(input: &Input) -> bool {
    matches!(input.source, InputSource::Stream(_, StreamPart::Character))
}

fn source(program: &Program, input: &Input) -> String {
    let call = |function: FunctionId| format!("{}()", program.functions[function].name);
    match input.source {
        InputSource::Nondet(function) | InputSource::Library(function) | InputSource::AllocationFails(function) => {
            call(function)
        }
        InputSource::NondetByte(function) => format!("a byte from {}", call(function)),
        InputSource::Stream(function, StreamPart::Length) => format!("the length of what {} reads", call(function)),
        InputSource::Stream(function, _) => format!("what {} reads", call(function)),
        InputSource::Uninitialised => "uninitialised memory".to_owned(),
        InputSource::AddressReused => "a new block's address".to_owned(),
        InputSource::Argument if input.bits == 8 => "a character in argv".to_owned(),
        InputSource::Argument if input.reading == Reading::Unsigned => "the size of a string in argv".to_owned(),
        InputSource::Argument => "argc".to_owned(),
    }
}

fn value(inputs: &[Input]) -> String {
    let first = &inputs[0];
    let either = |no: &str, yes: &str| if first.value == 0 { no } else { yes }.to_owned();
    match first.source {
        InputSource::AllocationFails(_) => either("a block", "NULL"),
        InputSource::AddressReused => either("fresh", "reused"),
        _ if is_character(first) => {
            format!("\"{}\"", Vec::from_iter(inputs.iter().map(|input| input.value as u8)).escape_ascii())
        }
        _ => first.number().to_string(),
    }
}
