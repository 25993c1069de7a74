//! The preprocessor, which follows GCC's. Tokens of a macro's body get the position of the macro's use, and tokens
//! of its arguments keep their own.

mod condition;
mod directive;
mod expand;
mod features;
mod folders;
mod headers;
mod include;

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::token::{Symbol, Symbols, Token, sym};
use super::{Fallible, invalid, lexer, limits};
use crate::id::Id;
use crate::settings::{DataModel, Flags, MacroFlag};
use crate::source::{FileId, Location, MacroBodies, SourceFile, Sources};
use directive::Conditional;
use expand::{Macro, Pending};
use folders::{Folder, Headers};

/// What the files of a program share, so that each header is read once.
pub struct Reader {
    pub sources: Sources,
    pub symbols: Symbols,
    pub macro_bodies: MacroBodies,
    model: DataModel,
    /// Those with which each file is tried first.
    headers: Headers,
    has_used_built_in_header: bool,
    loaded: FxHashMap<PathBuf, (FileId, Rc<Vec<Token>>)>,
    /// By the index of the name. It is kept because its length follows the whole program, not one file.
    macros: Vec<Option<Rc<Macro>>>,
    /// The names that may have an entry in `macros`.
    macro_names: Vec<Symbol>,
    total_bytes: usize,
    total_tokens: usize,
}

/// A file after preprocessing.
#[derive(Default)]
pub struct Preprocessed {
    pub tokens: Vec<Token>,
    /// The names in `#pragma weak`, each with what it is an alias of.
    pub weak_names: Vec<(Symbol, Option<Symbol>)>,
}

impl Reader {
    pub fn new(model: DataModel) -> Self {
        Self {
            sources: Sources::default(),
            symbols: Symbols::new(),
            macro_bodies: MacroBodies::default(),
            model,
            headers: Headers::BuiltIn,
            has_used_built_in_header: false,
            loaded: FxHashMap::default(),
            macros: Vec::new(),
            macro_names: Vec::new(),
            total_bytes: 0,
            total_tokens: 0,
        }
    }

    pub fn add(&mut self, path: PathBuf, text: String, is_foreign: bool) -> Fallible<FileId> {
        self.total_bytes += text.len();
        let id = self.sources.push(SourceFile { is_foreign, ..SourceFile::new(path, text) });
        if self.total_bytes > limits::TOTAL_BYTES {
            let limit = limits::TOTAL_BYTES >> 20;
            return invalid(Location::new(id, 1, 1), format!("the program's files are past the limit of {limit} MiB"));
        }
        Ok(id)
    }

    /// The built-in headers and the system's define the same things in different ways. So a file that needs one of
    /// the system's is read again with those alone.
    pub fn preprocess(&mut self, file: FileId, flags: &Flags) -> Fallible<Preprocessed> {
        let tokens = Rc::new(lexer::tokenize(&self.sources[file].text, file, &mut self.symbols)?);
        let mut preprocessor = Preprocessor::new(self, flags, self.headers);
        let result = preprocessor.run(file, Rc::clone(&tokens), flags);
        if !preprocessor.needs_system_headers {
            return result;
        }
        Preprocessor::new(self, flags, Headers::System).run(file, tokens, flags)
    }

    /// A fresh start with the first `count` files, unless the system's headers can make no difference.
    pub fn with_system_headers(&self, count: usize) -> Option<Self> {
        if !self.has_used_built_in_header || !folders::system().any(|folder| folder.join("stdlib.h").is_file()) {
            return None;
        }
        let mut reader = Self { headers: Headers::System, ..Self::new(self.model) };
        for file in self.sources.iter().take(count) {
            reader.add(file.path.clone(), file.text.clone(), false).ok()?;
        }
        Some(reader)
    }

    /// The tokens of a file, which `text` gives if it has not been read under this `key`.
    fn load(
        &mut self,
        key: PathBuf,
        text: impl FnOnce() -> Fallible<(PathBuf, String)>,
        is_foreign: bool,
    ) -> Fallible<(FileId, Rc<Vec<Token>>)> {
        if let Some(loaded) = self.loaded.get(&key) {
            return Ok(loaded.clone());
        }
        let (path, text) = text()?;
        let id = self.add(path, text, is_foreign)?;
        let tokens = Rc::new(lexer::tokenize(&self.sources[id].text, id, &mut self.symbols)?);
        Ok(self.loaded.entry(key).or_insert((id, tokens)).clone())
    }
}

struct Preprocessor<'a> {
    reader: &'a mut Reader,
    headers: Headers,
    folders: Vec<Folder>,
    needs_system_headers: bool,
    /// The file being read is the last.
    files: Vec<OpenFile>,
    once_only: FxHashSet<FileId>,
    conditionals: Vec<Conditional>,
    /// What is read before the file goes on, last first.
    pending: Vec<Pending>,
    pack: u8,
    saved_packs: Vec<u8>,
    saved_macros: FxHashMap<Symbol, Vec<Option<Rc<Macro>>>>,
    weak_names: Vec<(Symbol, Option<Symbol>)>,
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
    /// The index of the folder at which `#include_next` starts.
    next_folder: usize,
}

/// How much of each limit is used.
#[derive(Default)]
struct Spent {
    included: usize,
    expansion: usize,
    nesting: usize,
}

impl<'a> Preprocessor<'a> {
    fn new(reader: &'a mut Reader, flags: &Flags, headers: Headers) -> Self {
        for name in reader.macro_names.drain(..) {
            reader.macros[name.index()] = None;
        }
        Self {
            reader,
            headers,
            folders: folders::in_order(flags, headers),
            needs_system_headers: false,
            files: Vec::new(),
            once_only: FxHashSet::default(),
            conditionals: Vec::new(),
            pending: Vec::new(),
            pack: 0,
            saved_packs: Vec::new(),
            saved_macros: FxHashMap::default(),
            weak_names: Vec::new(),
            counter: 0,
            spent: Spent::default(),
        }
    }

    fn run(&mut self, file: FileId, tokens: Rc<Vec<Token>>, flags: &Flags) -> Fallible<Preprocessed> {
        let mut output = Vec::with_capacity(tokens.len());
        let model = self.reader.model;
        self.read_own("<built-in>", || headers::predefined(model), &mut output)?;
        // These are no reserved names, so what is already preprocessed may use them.
        if self.reader.sources[file].path.extension().is_none_or(|extension| extension != "i") {
            self.read_own("<gnu>", || "#define linux 1\n#define unix 1\n".to_owned(), &mut output)?;
        }
        if self.headers == Headers::System {
            self.read_own("<system>", || include_str!("predefined/system.h").to_owned(), &mut output)?;
        }
        if !flags.macros.is_empty() {
            let id =
                self.reader.add("<command line>".into(), flags.macros.iter().map(directive_for).collect(), true)?;
            let tokens = lexer::tokenize(&self.reader.sources[id].text, id, &mut self.reader.symbols)?;
            self.open(id, Rc::new(tokens), 0);
            self.read_open_files(&mut output)?;
        }
        for header in &flags.forced_headers {
            self.force_include(header, Location::new(file, 1, 1))?;
            self.read_open_files(&mut output)?;
        }
        self.open(file, tokens, 0);
        self.read_open_files(&mut output)?;
        self.reader.total_tokens += output.len();
        if self.reader.total_tokens > limits::TOTAL_TOKENS {
            let message = format!("the program's files are past the limit of {} tokens", limits::TOTAL_TOKENS);
            return invalid(Location::new(file, 1, 1), message);
        }
        output.shrink_to_fit();
        Ok(Preprocessed { tokens: output, weak_names: std::mem::take(&mut self.weak_names) })
    }

    fn read_own(&mut self, name: &str, text: impl FnOnce() -> String, output: &mut Vec<Token>) -> Fallible<()> {
        let (id, tokens) = self.reader.load(name.into(), || Ok((name.into(), text())), true)?;
        self.open(id, tokens, 0);
        self.read_open_files(output)
    }

    fn read_open_files(&mut self, output: &mut Vec<Token>) -> Fallible<()> {
        while let Some(token) = self.next_expanded()? {
            if token.symbol == sym::PRAGMA {
                self.pragma_operator(token)?;
            } else if output.len() < limits::TOKENS {
                output.push(Token { symbol: token.symbol.canonical(), pack: self.pack, ..token });
            } else {
                return invalid(token.location, format!("the program is past the limit of {} tokens", limits::TOKENS));
            }
        }
        Ok(())
    }

    fn open(&mut self, id: FileId, tokens: Rc<Vec<Token>>, next_folder: usize) {
        let outer_conditionals = self.conditionals.len();
        self.files.push(OpenFile { id, tokens, next: 0, outer_conditionals, line_shift: 0, next_folder });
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
        self.reader.macros.get(name.index())?.as_ref()
    }

    fn set_definition(&mut self, name: Symbol, definition: Option<Rc<Macro>>) {
        let Reader { macros, macro_names, symbols, .. } = self.reader;
        if macros.len() <= name.index() {
            macros.resize(symbols.len(), None);
        }
        macros[name.index()] = definition;
        macro_names.push(name);
    }

    /// The tokens as text, with one space wherever there was any.
    fn spell(&self, tokens: &[Token]) -> String {
        let mut text = String::new();
        for token in tokens {
            if token.follows_space && !text.is_empty() {
                text.push(' ');
            }
            text.push_str(self.reader.symbols.text(token.symbol));
        }
        text
    }
}

fn directive_for(flag: &MacroFlag) -> String {
    match flag {
        MacroFlag::Define(definition) => {
            let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
            format!("#define {name} {value}\n")
        }
        MacroFlag::Undefine(name) => format!("#undef {name}\n"),
    }
}
