//! From C text to the IR.
//!
//! For each file, [`preprocess`] gives tokens that know their positions, [`syntax`] has lang-c parse those that the
//! entry function can reach, and [`lower`] checks types and writes instructions in one pass. [`selection`] follows
//! names from file to file, and [`link`] joins the results.

mod driver;
mod float;
mod lexer;
mod limits;
mod link;
mod literal;
mod lower;
mod object;
mod preprocess;
mod runtime;
mod selection;
mod syntax;
mod token;
mod types;

use std::path::Path;

use crate::ir::Program;
use crate::settings::{DataModel, Flags, Unit};
use crate::source::{self, InputError, Location, refusal};
use object::Role;
use preprocess::Reader;
use selection::Selection;

pub struct Request<'a> {
    /// What errors name that concern the program as a whole.
    pub origin: &'a Path,
    /// Each has its index as its `FileId`.
    pub units: &'a [Unit],
    pub data_model: DataModel,
    /// The function at which runs start.
    pub entry: &'a str,
    /// A function that keeps this name whatever others it has.
    pub error_function: Option<&'a str>,
}

/// Also gives the bytes of each unit as they are on disk. Deeply nested input needs a large stack.
pub fn build(request: &Request) -> Result<(Program, Vec<Vec<u8>>), InputError> {
    if request.units.len() > limits::FILES {
        return Err(refusal(request.origin, format!("the program is past the limit of {} files", limits::FILES)));
    }
    let (mut reader, contents) = read_units(request)?;
    let mut result = translate_units(&mut reader, request);
    // The built-in headers have only the common names. A fault in the system's own headers says less than the first.
    if result.is_err()
        && let Some(mut second_reader) = reader.with_system_headers(request.units.len())
    {
        match translate_units(&mut second_reader, request) {
            Err(fault) if second_reader.sources[fault.location.file].is_foreign => {}
            second => (reader, result) = (second_reader, second),
        }
    }
    let program = result.map_err(|fault| fault.placed(&reader))?.map_err(|message| refusal(request.origin, message))?;
    Ok((Program { sources: reader.sources, macro_bodies: reader.macro_bodies, ..program }, contents))
}

fn read_units(request: &Request) -> Result<(Reader, Vec<Vec<u8>>), InputError> {
    let (mut reader, mut contents) = (Reader::new(request.data_model), Vec::new());
    for Unit { path, .. } in request.units {
        if path.is_dir() {
            return Err(refusal(path, "this is a directory; name its C files, or a build's with --compile-commands"));
        }
        let bytes = source::read(path)?;
        let text = source::decode(&bytes).map_err(|message| refusal(path, message))?;
        if request.units.len() == 1 && text.trim().is_empty() {
            return Err(refusal(path, "the file is empty"));
        }
        reader.add(path.clone(), text, false).map_err(|fault| fault.placed(&reader))?;
        contents.push(bytes);
    }
    Ok((reader, contents))
}

/// The inner error says why there is no one entry function.
fn translate_units(reader: &mut Reader, request: &Request) -> Fallible<Result<Program, String>> {
    let mut selection = Selection::read(reader, request.units)?;
    let (home, entry) = match selection.find_entry(reader, request.entry) {
        Ok(found) => found,
        Err(message) => return Ok(Err(message)),
    };
    selection.pick_from(reader, home, entry);
    let mut objects = selection.lower(reader, request.data_model, home, entry)?;
    let Some(entry) = objects.iter().find_map(|object| object.entry.clone()) else {
        return Ok(Err(format!("the entry function `{}` is not defined", request.entry)));
    };
    let is_entry_static = !objects.iter().any(|object| object.entry.is_some() && object.exports(&entry.name));
    let initializes = objects.iter().any(|object| object.exports(driver::FUZZER_INITIALIZER));
    let (mut driver_file, mut driver_inputs) = (None, Vec::new());
    if let Some(driver) = driver::write(&entry, initializes)? {
        let id = reader.add(driver::PATH.into(), driver.text, true)?;
        let mut file = syntax::File::new(reader.preprocess(id, &Flags::default())?, &mut reader.symbols)?;
        let name = reader.symbols.intern(driver::FUNCTION);
        file.pick(Some(name), &mut reader.symbols, &mut Vec::new());
        objects.push(lower::run(&file, &reader.symbols, request.data_model, Role::Driver, Some(name))?);
        (driver_file, driver_inputs) = (Some(id), driver.inputs);
    }
    objects.extend(selection::library(reader, request.data_model, link::undefined(&objects))?);
    let program = link::run(objects, &reader.sources, request)?;
    let (units, user_functions) = (selection.members(home), selection.user_functions(reader));
    Ok(Ok(Program { is_entry_static, units, user_functions, driver: driver_file, driver_inputs, ..program }))
}

/// Why a piece of the program has no translation.
#[derive(Clone, Debug)]
struct Fault {
    kind: FaultKind,
    location: Location,
    message: String,
}

impl Fault {
    fn placed(self, reader: &Reader) -> InputError {
        let Location { file, line, column, .. } = self.location;
        let path = &reader.sources[file].path;
        let is_cpp = path.extension().is_some_and(|it| ["cc", "cpp", "cxx", "hpp"].iter().any(|known| it == *known));
        let message = if is_cpp { format!("{} (Weald reads C, not C++)", self.message) } else { self.message };
        InputError { position: Some((line, column)), ..refusal(path, message) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FaultKind {
    /// It is not C, or is past a limit. The program is refused.
    Invalid,
    /// It is C that the IR cannot express. It becomes an instruction that stops the runs that reach it.
    Unsupported,
}

type Fallible<T> = Result<T, Fault>;

fn invalid<T>(location: Location, message: impl Into<String>) -> Fallible<T> {
    Err(Fault { kind: FaultKind::Invalid, location, message: message.into() })
}

fn unsupported<T>(location: Location, what: impl Into<String>) -> Fallible<T> {
    Err(Fault { kind: FaultKind::Unsupported, location, message: what.into() })
}

fn count_of_arguments(count: usize) -> String {
    format!("{count} argument{}", if count == 1 { "" } else { "s" })
}
