//! `#include`: finding a header on disk or among the embedded ones.

use std::path::{Path, PathBuf};

use super::{Preprocessor, headers};
use crate::frontend::token::{Token, TokenKind, sym};
use crate::frontend::{Fallible, invalid, limits};
use crate::source;

/// Looking for a file takes about as long as reading this many tokens.
const SEARCH_COST: usize = 1000;

/// What stands between the quotes or angle brackets.
pub struct HeaderName {
    name: String,
    is_quoted: bool,
}

pub enum Header {
    OnDisk(PathBuf),
    Embedded(&'static str),
}

impl Preprocessor<'_> {
    pub(super) fn include(&mut self, directive: Token, operand: &[Token]) -> Fallible<()> {
        let location = operand.first().unwrap_or(&directive).location;
        let name = self.header_name(directive, operand)?;
        let is_next = self.symbols.text(directive.symbol) == "include_next";
        let Some(header) = self.find(&name, is_next) else {
            return invalid(location, format!("cannot find the header `{}`; name its folder with -I", name.name));
        };
        let key = match &header {
            Header::OnDisk(path) => path.canonicalize().unwrap_or_else(|_| path.clone()),
            Header::Embedded(_) => format!("<{}>", name.name).into(),
        };
        if !self.loaded.contains_key(&key) {
            let loaded = match header {
                Header::Embedded(text) => self.add_source(key.clone(), text.to_owned())?,
                Header::OnDisk(path) => {
                    let text =
                        source::read(&path).map_err(|error| error.message).and_then(|read| source::decode(&read));
                    let text = text.or_else(|cause| invalid(location, format!("{}: {cause}", path.display())))?;
                    self.add_source(path, text)?
                }
            };
            self.loaded.insert(key.clone(), loaded);
        }
        let (id, tokens) = self.loaded[&key].clone();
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
            self.open(id, tokens);
        }
        Ok(())
    }

    pub(super) fn header_name(&mut self, directive: Token, operand: &[Token]) -> Fallible<HeaderName> {
        let is_computed = operand.first().is_some_and(|first| first.kind == TokenKind::Word);
        let operand = if is_computed { self.expand_all(operand)? } else { operand.to_vec() };
        match (operand.first(), operand.iter().position(|token| token.symbol == sym::GREATER)) {
            (Some(first), _) if first.kind == TokenKind::String => {
                Ok(HeaderName { name: self.symbols.text(first.symbol).trim_matches('"').to_owned(), is_quoted: true })
            }
            (Some(first), Some(end)) if first.symbol == sym::LESS => {
                Ok(HeaderName { name: self.spell(&operand[1..end]), is_quoted: false })
            }
            _ => invalid(directive.location, "a header's name is expected, as \"name.h\" or <name.h>"),
        }
    }

    /// `is_next` starts the search after the folder of the current file.
    pub(super) fn find(&self, header: &HeaderName, is_next: bool) -> Option<Header> {
        let current = &self.sources[self.files.last()?.id].path;
        let folders = &self.options.include_dirs;
        let own = folders.iter().position(|folder| is_next && current.starts_with(folder));
        let later = folders[own.map_or(0, |index| index + 1)..].iter().map(PathBuf::as_path);
        let beside: Option<&Path> = current.parent().filter(|_| header.is_quoted && !is_next);
        let on_disk =
            beside.into_iter().chain(later).map(|folder| folder.join(&header.name)).find(|path| path.is_file());
        on_disk.map(Header::OnDisk).or_else(|| headers::embedded(&header.name).map(Header::Embedded))
    }
}
