//! What the run got from outside: its streams, its strings, and the choices of the library's models.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{array, literal};
use crate::ir::Program;
use crate::outcome::{Input, InputSource, Number, StreamPart};
use crate::semantics::Record;

const LASTING: &str = "
#include <errno.h>
#include <string.h>

void __lsan_ignore_object(const void *);

static void *lasting(void *block) {
    __lsan_ignore_object(block);
    return block;
}
";

const REPLACE: &str = r##"
/* The program's own definitions still win, and shared libraries keep the real functions. */
#define REPLACE(name) __asm__(".weak " #name "\n.hidden " #name "\n.set " #name ", __own_" #name);
"##;

/// The last of the headers that the models need, and the one by which they are known.
const WORLD_HEADER: &str = "<weald/world.h>";

/// A string whose characters the run chose as it read them.
struct Text {
    /// The vector that holds it and its index there, unless a model gave it.
    place: Option<(InputSource, u32)>,
    size: usize,
    characters: Vec<(u32, u8)>,
}

impl Text {
    /// An array, so that AddressSanitizer knows its bounds.
    fn definition(&self, name: &str) -> String {
        const LONGEST_LITERAL: usize = 256;
        let Self { size, characters, .. } = self;
        if *size > LONGEST_LITERAL {
            let chosen: String =
                characters.iter().map(|(offset, byte)| format!(", [{offset}] = {}", *byte as i8)).collect();
            return format!("static char {name}[{size}] = {{[0 ... {}] = 'a'{chosen}}};\n", size - 2);
        }
        let spell = |offset| match characters.iter().find(|it| it.0 as usize == offset).map_or(b'a', |it| it.1) {
            byte @ (b' '..=b'~') if !b"\"\\?".contains(&byte) => char::from(byte).to_string(),
            byte => format!("\\{byte:03o}"),
        };
        format!("static char {name}[] = \"{}\";\n", (0..size - 1).map(spell).collect::<String>())
    }
}

pub struct World<'a> {
    program: &'a Program,
    records: Vec<Record>,
    texts: Vec<Text>,
    pub argument_count: Option<u128>,
    variable_count: Option<u128>,
}

impl<'a> World<'a> {
    pub fn of(program: &'a Program, inputs: &[Input]) -> Self {
        let (mut texts, mut latest) = (Vec::new(), FxHashMap::default());
        for input in inputs {
            let (place, string) = match input.source {
                InputSource::ArgumentSize { index, string } => (Some((InputSource::Argument, index)), string),
                InputSource::VariableSize { index, string } => (Some((InputSource::Variables, index)), string),
                InputSource::Stream(_, StreamPart::Size { string }) => (None, string),
                InputSource::Character { string, offset } => {
                    let text: Option<&mut Text> = latest.get(&string).and_then(|&index| texts.get_mut(index));
                    text.into_iter().for_each(|text| text.characters.push((offset, input.value as u8)));
                    continue;
                }
                _ => continue,
            };
            latest.insert(string, texts.len());
            texts.push(Text { place, size: input.value as usize, characters: Vec::new() });
        }
        let count = |vector| inputs.iter().find(|input| input.source == vector).map(|input| input.value);
        let (argument_count, variable_count) = (count(InputSource::Argument), count(InputSource::Variables));
        Self { program, records: inputs.iter().filter_map(Record::of).collect(), texts, argument_count, variable_count }
    }

    /// The texts of the library's files that make choices.
    fn models(&self) -> impl Iterator<Item = &'a str> {
        let sources = self.program.sources.iter().filter(|source| source.path.as_os_str() == Program::LIBRARY);
        sources.map(|source| source.text.as_str()).filter(|text| text.contains(WORLD_HEADER))
    }

    fn has_streams(&self) -> bool {
        self.records.iter().any(|record| !matches!(record, Record::Number(_)))
            || self.models().any(|text| text.contains("__weald_open_stream"))
    }

    pub fn is_empty(&self) -> bool {
        !self.has_streams() && self.argument_count.or(self.variable_count).is_none() && self.models().next().is_none()
    }

    pub fn definitions(&self) -> String {
        if self.is_empty() {
            return String::new();
        }
        let texts = self.texts.iter().enumerate().map(|(index, text)| text.definition(&format!("text_{index}")));
        format!("{LASTING}\n{}{}{}{}", texts.collect::<String>(), self.vectors(), self.streams(), self.choices())
    }

    /// Defines the function `arguments`, and sets `environ`.
    fn vectors(&self) -> String {
        let arguments = self.argument_count.map(|count| self.vector("arguments", InputSource::Argument, count));
        let variables = self.variable_count.map(|count| {
            self.vector("environment", InputSource::Variables, count)
                + "\nextern char **environ;\n\n\
                   __attribute__((constructor(101))) static void replace_environ(void) { environ = environment(); }\n"
        });
        arguments.into_iter().chain(variables).collect()
    }

    fn vector(&self, function: &str, source: InputSource, count: u128) -> String {
        let chosen = self.texts.iter().enumerate().filter_map(|(number, text)| {
            text.place
                .filter(|place| place.0 == source)
                .map(|(_, index)| format!("    vector[{index}] = text_{number};\n"))
        });
        // A program that takes more than a million arguments does not use them.
        let (chosen, count) = (chosen.collect::<String>(), count.min(1 << 20));
        format!(
            "
static char **{function}(void) {{
    static char any[] = \"a\";
    char **vector = lasting(calloc({count} + 1, sizeof *vector));
    for (int index = 0; index < {count}; index++) vector[index] = any;
{chosen}    return vector;
}}
"
        )
    }

    fn streams(&self) -> String {
        if !self.has_streams() {
            return String::new();
        }
        let events = self.records.iter().filter_map(|record| match *record {
            Record::Byte(byte) if byte.is_ascii_alphanumeric() => Some(format!("'{}'", char::from(byte))),
            Record::Byte(byte) => Some(byte.to_string()),
            Record::End => Some("END".to_owned()),
            Record::ReadError => Some("READ_ERROR".to_owned()),
            Record::Write { .. } | Record::Number(_) => None,
        });
        let failures = self.records.iter().filter_map(|record| match record {
            Record::Write { succeeds } => Some(u8::from(!succeeds).to_string()),
            _ => None,
        });
        format!(
            "\nenum {{ END = -1, READ_ERROR = -2 }};\nstatic const short events[] = {};\nstatic const char write_fails[] = {};\n{}",
            array(events.chain(["END".to_owned()])),
            array(failures.chain(["0".to_owned()])),
            include_str!("streams.c"),
        )
    }

    fn choices(&self) -> String {
        let models: String = self.models().collect::<Vec<_>>().join("\n");
        if models.is_empty() {
            return models;
        }
        let numbers = self.records.iter().filter_map(|record| match *record {
            Record::Number(number) => Some(literal(Number::Signed(number.into()))),
            _ => None,
        });
        let strings = self.texts.iter().enumerate().filter(|(_, text)| text.place.is_none());
        let header = |name: &str| self.program.sources.iter().find(|source| source.path.as_os_str() == name);
        let headers =
            ["<weald/model.h>", WORLD_HEADER].into_iter().filter_map(header).map(|source| source.text.as_str());
        let text: String = headers.chain([include_str!("intrinsics.c"), "\n", &models]).collect();
        let lines = text
            .split_inclusive('\n')
            .filter(|line| !line.contains("#include <weald/") && !line.contains("#pragma once"));
        let names = models.split("__own_").skip(1).filter_map(|rest| rest.split('(').next());
        format!(
            "\nstatic const long long numbers[] = {};\nstatic char *const strings[] = {};\n\n{}{REPLACE}{}",
            array(numbers.chain(["0".to_owned()])),
            array(strings.map(|(index, _)| format!("text_{index}")).chain(["NULL".to_owned()])),
            lines.collect::<String>(),
            BTreeSet::from_iter(names).into_iter().map(|name| format!("REPLACE({name})\n")).collect::<String>(),
        )
    }
}
