//! `#include`: finding a header on disk or among the embedded ones.

use std::path::{Path, PathBuf};

use super::folders::{self, Folder, Headers};
use super::{Preprocessor, headers};
use crate::frontend::token::{Token, TokenKind, sym};
use crate::frontend::{Fallible, invalid, limits};
use crate::settings::Search;
use crate::source::{self, Location};

/// Looking for a file takes about as long as reading this many tokens.
const SEARCH_COST: usize = 1000;

/// What stands between the quotes or angle brackets.
pub struct HeaderName {
    name: String,
    is_quoted: bool,
}

pub enum Header {
    OnDisk {
        path: PathBuf,
        is_foreign: bool,
    },
    Embedded(&'static str),
    /// Only the system has it, and the file is being read with the built-in headers.
    Withheld,
}

impl Preprocessor<'_> {
    pub(super) fn include(&mut self, directive: Token, operand: &[Token]) -> Fallible<()> {
        let location = operand.first().unwrap_or(&directive).location;
        let name = self.header_name(directive, operand)?;
        let found = self.find(&name, self.reader.symbols.text(directive.symbol) == "include_next");
        self.enter(name, found, location)
    }

    /// Carries out `-include`.
    pub(super) fn force_include(&mut self, path: &Path, location: Location) -> Fallible<()> {
        let name = HeaderName { name: path.to_string_lossy().into_owned(), is_quoted: true };
        let as_named = path.is_file().then(|| (Header::OnDisk { path: path.to_owned(), is_foreign: false }, 0));
        let found = as_named.or_else(|| self.find(&name, false));
        self.enter(name, found, location)
    }

    fn enter(&mut self, name: HeaderName, found: Option<(Header, usize)>, location: Location) -> Fallible<()> {
        let Some((header, next_folder)) = found else {
            return invalid(location, format!("cannot find the header `{}`; name its folder with -I", name.name));
        };
        let (id, tokens) = match header {
            Header::Embedded(text) => {
                self.reader.has_used_built_in_header = true;
                let key = PathBuf::from(format!("<{}>", name.name));
                self.reader.load(key.clone(), || Ok((key, text.to_owned())), true)?
            }
            Header::OnDisk { path, is_foreign } => {
                let key = path.canonicalize().unwrap_or_else(|_| path.clone());
                let text = || {
                    let text =
                        source::read(&path).map_err(|error| error.message).and_then(|read| source::decode(&read));
                    let text = text.or_else(|cause| invalid(location, format!("{}: {cause}", path.display())))?;
                    Ok((path, text))
                };
                self.reader.load(key, text, is_foreign)?
            }
            Header::Withheld => {
                self.needs_system_headers = true;
                return invalid(location, format!("the header `{}` is not built in", name.name));
            }
        };
        if self.files.len() > limits::INCLUDE_DEPTH {
            let (name, limit) = (name.name, limits::INCLUDE_DEPTH);
            return invalid(location, format!("include cycle: `{name}` is nested past the limit of {limit} files"));
        }
        let is_read = !self.once_only.contains(&id);
        self.spent.included += SEARCH_COST + if is_read { tokens.len() } else { 0 };
        if self.spent.included > limits::INCLUDED_TOKENS {
            let limit = limits::INCLUDED_TOKENS;
            return invalid(location, format!("the included files are past the limit of {limit} tokens"));
        }
        if is_read {
            self.open(id, tokens, next_folder);
        }
        Ok(())
    }

    pub(super) fn header_name(&mut self, directive: Token, operand: &[Token]) -> Fallible<HeaderName> {
        let is_computed = operand.first().is_some_and(|first| first.kind == TokenKind::Word);
        let operand = if is_computed { self.expand_all(operand)? } else { operand.to_vec() };
        match (operand.first(), operand.iter().position(|token| token.symbol == sym::GREATER)) {
            (Some(first), _) if first.kind == TokenKind::String => Ok(HeaderName {
                name: self.reader.symbols.text(first.symbol).trim_matches('"').to_owned(),
                is_quoted: true,
            }),
            (Some(first), Some(end)) if first.symbol == sym::LESS => {
                Ok(HeaderName { name: self.spell(&operand[1..end]), is_quoted: false })
            }
            _ => invalid(directive.location, "a header's name is expected, as \"name.h\" or <name.h>"),
        }
    }

    /// `is_next` starts the search after the folder of the current file. Also gives the index of the next folder.
    pub(super) fn find(&self, header: &HeaderName, is_next: bool) -> Option<(Header, usize)> {
        let on_disk = |folder: &Path, is_foreign| {
            Some(folder.join(&header.name))
                .filter(|path| path.is_file())
                .map(|path| Header::OnDisk { path, is_foreign })
        };
        let current = self.files.last();
        let includer = current.map(|file| &self.reader.sources[file.id]).filter(|_| header.is_quoted && !is_next);
        if let Some(beside) = includer.and_then(|file| on_disk(file.path.parent()?, file.is_foreign)) {
            return Some((beside, 0));
        }
        let first = current.filter(|_| is_next).map_or(0, |file| file.next_folder);
        self.folders.iter().enumerate().skip(first).find_map(|(index, folder)| {
            let found = match folder {
                Folder::Given(Search::Quoted, _) if !header.is_quoted => None,
                Folder::Given(search, path) => on_disk(path, *search >= Search::System),
                // glibc's needs a builtin of GCC's, and ours suits any `<math.h>`.
                Folder::System(_) if header.name == "tgmath.h" => None,
                Folder::System(path) => on_disk(path, true),
                Folder::BuiltIn => self.embedded(&header.name),
            };
            Some((found?, index + 1))
        })
    }

    fn embedded(&self, name: &str) -> Option<Header> {
        match (headers::embedded(name), self.headers) {
            (Some(text), _) => Some(Header::Embedded(text)),
            // It only lists functions that always fail, and a system without 32-bit libraries lacks it.
            (None, Headers::System) => (name == "gnu/stubs-32.h").then_some(Header::Embedded("")),
            (None, Headers::BuiltIn) => {
                folders::system().any(|folder| folder.join(name).is_file()).then_some(Header::Withheld)
            }
        }
    }
}
