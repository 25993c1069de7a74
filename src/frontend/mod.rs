//! From C text to the IR.
//!
//! [`preprocess`] gives tokens that know their positions, [`syntax`] has lang-c parse those that the entry function
//! can reach, and [`lower`] checks types and writes instructions in one pass.

mod float;
mod lexer;
mod limits;
mod literal;
mod lower;
mod preprocess;
mod runtime;
mod syntax;
mod token;
mod types;

use std::path::{Path, PathBuf};

use crate::ir::Program;
use crate::settings::DataModel;
use crate::source::{self, FileId, InputError, Location, SourceFile, Sources};
use token::{Symbol, Symbols, Token};

#[derive(Clone, Debug)]
pub struct Options {
    pub data_model: DataModel,
    /// The function at which runs start.
    pub entry: String,
    pub include_dirs: Vec<PathBuf>,
    /// Each is `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
}

/// Translates the program at `path`, whose content is `bytes`. Deeply nested input needs a large stack.
pub fn translate(path: &Path, bytes: &[u8], options: &Options) -> Result<Program, InputError> {
    let whole_file = |message| InputError { path: path.to_owned(), position: None, message };
    let text = source::decode(bytes).map_err(whole_file)?;
    if text.trim().is_empty() {
        return Err(whole_file("the file is empty".to_owned()));
    }
    let mut sources = Sources::from(vec![SourceFile::new(path.to_owned(), text)]);
    match translate_sources(&mut sources, options) {
        Ok(Some(program)) => Ok(Program { sources, ..program }),
        Ok(None) => Err(whole_file(format!("the entry function `{}` is not defined", options.entry))),
        Err(Fault { location, message, .. }) => Err(InputError {
            path: sources[location.file].path.clone(),
            position: Some((location.line, location.column)),
            message,
        }),
    }
}

/// `None` if the entry function is not defined.
fn translate_sources(sources: &mut Sources, options: &Options) -> Fallible<Option<Program>> {
    let mut symbols = Symbols::new();
    let mut roots = vec![symbols.intern(&options.entry)];
    let translate_tokens = |tokens: &[Token], symbols: &Symbols, roots: &[Symbol]| {
        let (unit, tokens) = syntax::parse(tokens, symbols, roots)?;
        lower::run(&unit, &tokens, symbols, options.data_model, roots[0])
    };
    let mut tokens = preprocess::run(FileId::PROGRAM, sources, &mut symbols, options)?;
    let program = translate_tokens(&tokens, &symbols, &roots)?;
    roots.extend(program.iter().flat_map(runtime::needed).map(|name| symbols.intern(&name)));
    if roots.len() == 1 {
        return Ok(program);
    }
    let library = sources.push(SourceFile::new(runtime::NAME.into(), runtime::TEXT.to_owned()));
    let without_macros = Options { defines: Vec::new(), ..options.clone() };
    tokens.extend(preprocess::run(library, sources, &mut symbols, &without_macros)?);
    let mut program = translate_tokens(&tokens, &symbols, &roots)?;
    program.iter_mut().for_each(runtime::link);
    Ok(program)
}

/// Why a piece of the program has no translation.
#[derive(Clone, Debug)]
struct Fault {
    kind: FaultKind,
    location: Location,
    message: String,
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
