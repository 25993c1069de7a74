//! The preprocessor, which follows GCC's. Tokens of a macro's body get the position of the macro's use, and tokens
//! of its arguments keep their own.

mod condition;
mod directive;
mod expand;
mod headers;
mod include;

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::token::{Symbol, Symbols, Token, sym};
use super::{Fallible, Options, invalid, lexer, limits};
use crate::id::Id;
use crate::source::{FileId, SourceFile, Sources};
use directive::Conditional;
use expand::{Macro, Pending};

/// Preprocesses one of `sources`, and adds what it includes to them.
pub fn run(file: FileId, sources: &mut Sources, symbols: &mut Symbols, options: &Options) -> Fallible<Vec<Token>> {
    let mut preprocessor = Preprocessor {
        sources,
        symbols,
        options,
        files: Vec::new(),
        loaded: FxHashMap::default(),
        once_only: FxHashSet::default(),
        conditionals: Vec::new(),
        macros: Vec::new(),
        pending: Vec::new(),
        pack: 0,
        saved_packs: Vec::new(),
        saved_macros: FxHashMap::default(),
        counter: 0,
        spent: Spent::default(),
    };
    let mut output = Vec::with_capacity(preprocessor.open_first(file)?);
    while let Some(token) = preprocessor.next_expanded()? {
        if token.symbol == sym::PRAGMA {
            preprocessor.pragma_operator(token)?;
        } else if output.len() < limits::TOKENS {
            output.push(Token { symbol: token.symbol.canonical(), pack: preprocessor.pack, ..token });
        } else {
            return invalid(token.location, format!("the program is past the limit of {} tokens", limits::TOKENS));
        }
    }
    Ok(output)
}

struct Preprocessor<'a> {
    sources: &'a mut Sources,
    symbols: &'a mut Symbols,
    options: &'a Options,
    /// The file being read is the last.
    files: Vec<OpenFile>,
    loaded: FxHashMap<PathBuf, (FileId, Rc<Vec<Token>>)>,
    once_only: FxHashSet<FileId>,
    conditionals: Vec<Conditional>,
    /// By the index of the name.
    macros: Vec<Option<Rc<Macro>>>,
    /// What is read before the file goes on, last first.
    pending: Vec<Pending>,
    pack: u8,
    saved_packs: Vec<u8>,
    saved_macros: FxHashMap<Symbol, Vec<Option<Rc<Macro>>>>,
    counter: u32,
    spent: Spent,
}

struct OpenFile {
    id: FileId,
    tokens: Rc<Vec<Token>>,
    next: usize,
    /// How many conditionals were open when the file was.
    outer_conditionals: usize,
    /// What `#line` adds to `__LINE__`.
    line_shift: i64,
}

/// How much of each limit is used.
#[derive(Default)]
struct Spent {
    included: usize,
    expansion: usize,
    nesting: usize,
}

impl Preprocessor<'_> {
    /// Puts the predefined macros and those of the command line before the file, and counts its tokens.
    fn open_first(&mut self, file: FileId) -> Fallible<usize> {
        let tokens = lexer::tokenize(&self.sources[file].text, file, self.symbols)?;
        let count = tokens.len();
        self.open(file, Rc::new(tokens));
        let definitions = self.options.defines.iter().map(|define| {
            let (name, value) = define.split_once('=').unwrap_or((define, "1"));
            format!("#define {name} {value}\n")
        });
        let predefined = headers::predefined(self.options.data_model);
        for (name, text) in [("<command line>", definitions.collect()), ("<built-in>", predefined)] {
            if !text.is_empty() {
                let (id, tokens) = self.add_source(name.into(), text)?;
                self.open(id, tokens);
            }
        }
        Ok(count)
    }

    fn add_source(&mut self, path: PathBuf, text: String) -> Fallible<(FileId, Rc<Vec<Token>>)> {
        let id = self.sources.push(SourceFile::new(path, text));
        Ok((id, Rc::new(lexer::tokenize(&self.sources[id].text, id, self.symbols)?)))
    }

    fn open(&mut self, id: FileId, tokens: Rc<Vec<Token>>) {
        self.files.push(OpenFile { id, tokens, next: 0, outer_conditionals: self.conditionals.len(), line_shift: 0 });
    }

    /// The next token of the files that is neither skipped nor part of a directive.
    fn next_from_file(&mut self) -> Fallible<Option<Token>> {
        while let Some(file) = self.files.last_mut() {
            let Some(&token) = file.tokens.get(file.next) else {
                if let Some(open) = self.conditionals.get(file.outer_conditionals) {
                    return invalid(open.location, "this conditional has no `#endif`");
                }
                self.files.pop();
                continue;
            };
            file.next += 1;
            if token.starts_line && token.symbol == sym::HASH {
                let tokens = Rc::clone(&file.tokens);
                let rest = &tokens[file.next..];
                let line = &rest[..rest.iter().position(|token| token.starts_line).unwrap_or(rest.len())];
                file.next += line.len();
                self.directive(line)?;
            } else if self.is_active() {
                return Ok(Some(token));
            }
        }
        Ok(None)
    }

    fn definition(&self, name: Symbol) -> Option<&Rc<Macro>> {
        self.macros.get(name.index())?.as_ref()
    }

    fn set_definition(&mut self, name: Symbol, definition: Option<Rc<Macro>>) {
        if self.macros.len() <= name.index() {
            self.macros.resize(self.symbols.len(), None);
        }
        self.macros[name.index()] = definition;
    }

    /// The tokens as text, with one space wherever there was any.
    fn spell(&self, tokens: &[Token]) -> String {
        let mut text = String::new();
        for token in tokens {
            if token.follows_space && !text.is_empty() {
                text.push(' ');
            }
            text.push_str(self.symbols.text(token.symbol));
        }
        text
    }
}
