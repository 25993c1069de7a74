//! Which parts of which files make up the program: those that the entry function names, directly or not.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::driver::{FUZZER, FUZZER_INITIALIZER};
use super::object::{Object, Role};
use super::preprocess::Reader;
use super::syntax::{Definition, File};
use super::token::Symbol;
use super::{Fallible, link, lower, runtime};
use crate::id::IdVec;
use crate::ir::Program;
use crate::settings::{DataModel, Flags, Unit};
use crate::source::{FileId, Location};

pub struct Selection(IdVec<FileId, Member>);

struct Member {
    file: File,
    role: Role,
    is_used: bool,
    has_common_variables: bool,
}

impl Member {
    fn body_of(&self, name: Symbol) -> Option<&Definition> {
        self.file.outline.definitions.iter().find(|definition| definition.has_body && definition.name.symbol == name)
    }
}

impl Selection {
    /// `reader` has the text of each unit, and no other yet.
    pub fn read(reader: &mut Reader, units: &[Unit]) -> Fallible<Self> {
        let mut members = IdVec::default();
        for Unit { flags, is_named, .. } in units {
            let file = File::new(reader.preprocess(members.next_id(), flags)?, &mut reader.symbols)?;
            let role = if *is_named { Role::Named } else { Role::Listed };
            members.push(Member { file, role, is_used: false, has_common_variables: flags.has_common_variables });
        }
        Ok(Self(members))
    }

    /// The entry function and its file. Named files come first, and a fuzzer's target stands in for a missing `main`.
    pub fn find_entry(&mut self, reader: &mut Reader, wanted: &str) -> Result<(FileId, Symbol), String> {
        let starts = ["main", FUZZER].map(|name| reader.symbols.intern(name));
        let names = if wanted == "main" { starts.to_vec() } else { vec![reader.symbols.intern(wanted)] };
        let mut choices =
            [Role::Named, Role::Listed].into_iter().flat_map(|role| names.iter().map(move |&name| (role, name)));
        let found = choices.find_map(|(role, name)| {
            let homes = self.0.enumerate().filter(|(_, member)| member.role == role);
            let homes: Vec<_> = homes.filter_map(|(id, member)| Some((id, *member.body_of(name)?))).collect();
            (!homes.is_empty()).then_some((role, name, homes))
        });
        let Some((role, name, mut homes)) = found else {
            let advice = if wanted == "main" { "; name another function with --entry" } else { "" };
            return Err(format!("the entry function `{wanted}` is not defined{advice}"));
        };
        if homes.iter().any(|(_, definition)| !definition.is_private) {
            homes.retain(|(_, definition)| !definition.is_private);
        }
        // A header's function is the same in each file, and the linker reports two definitions in named files.
        let first = homes[0].1;
        let is_left_to_linker = role == Role::Named && !first.is_private;
        if !is_left_to_linker && homes.iter().any(|(_, other)| other.name.location != first.name.location) {
            let paths: Vec<_> = homes.iter().map(|&(id, _)| reader.sources[id].path.display().to_string()).collect();
            let (count, name) = (paths.len(), reader.symbols.text(name));
            return Err(format!("{count} files define `{name}`; name the one to start from: {}", paths.join(", ")));
        }
        let home = homes[0].0;
        for id in self.0.ids().filter(|&id| id != home) {
            let member = &mut self.0[id];
            if member.role == Role::Listed && starts.iter().any(|&start| member.body_of(start).is_some()) {
                member.role = Role::Bystander;
            }
        }
        Ok((home, name))
    }

    pub fn pick_from(&mut self, reader: &mut Reader, home: FileId, entry: Symbol) {
        let (definers, mut wanted) = self.definers();
        if reader.symbols.text(entry) == FUZZER {
            wanted.push(reader.symbols.intern(FUZZER_INITIALIZER));
            self.0[home].file.pick(wanted.last().copied(), &mut reader.symbols, &mut wanted);
        }
        for id in self.0.ids() {
            let member = &mut self.0[id];
            let runs_unnamed = member.role == Role::Listed && member.file.outline.runs_unnamed;
            if id == home || member.role == Role::Named || runs_unnamed {
                member.is_used = true;
                member.file.pick((id == home).then_some(entry), &mut reader.symbols, &mut wanted);
            }
        }
        let mut seen = FxHashSet::default();
        while let Some(name) = wanted.pop() {
            let Some(files) = definers.get(&name).filter(|_| seen.insert(name)) else { continue };
            let needs_bystander = files.iter().all(|&id| self.0[id].role == Role::Bystander);
            for &id in files {
                let member = &mut self.0[id];
                if needs_bystander || member.role != Role::Bystander {
                    member.is_used = true;
                    member.file.pick(Some(name), &mut reader.symbols, &mut wanted);
                }
            }
        }
    }

    /// The files that may define each external name. Also gives the names that may clash in named files, which the
    /// linker must see whether they are used or not.
    fn definers(&self) -> (FxHashMap<Symbol, SmallVec<[FileId; 2]>>, Vec<Symbol>) {
        let (mut definers, mut clashing) = (FxHashMap::<_, SmallVec<_>>::default(), Vec::new());
        for (id, member) in self.0.enumerate().filter(|_| self.0.len() > 1) {
            for definition in member.file.outline.definitions.iter().filter(|definition| !definition.is_private) {
                let files = definers.entry(definition.name.symbol).or_default();
                if files.last() != Some(&id) {
                    // Named files come first.
                    let may_clash = member.role == Role::Named && !definition.is_inline && !files.is_empty();
                    clashing.extend(may_clash.then_some(definition.name.symbol));
                    files.push(id);
                }
            }
        }
        (definers, clashing)
    }

    pub fn lower(&self, reader: &Reader, model: DataModel, home: FileId, entry: Symbol) -> Fallible<Vec<Object>> {
        let used = self.0.enumerate().filter(|(_, member)| member.is_used);
        let lowered = used.map(|(id, member)| {
            let object = lower::run(&member.file, &reader.symbols, model, member.role, (id == home).then_some(entry))?;
            Ok(Object { has_common_variables: member.has_common_variables, ..object })
        });
        lowered.collect()
    }

    /// The files from which a compiler would build the program, that of the entry function first.
    pub fn members(&self, home: FileId) -> Vec<FileId> {
        let belongs = |&id: &FileId| id != home && (self.0[id].is_used || self.0[id].role != Role::Bystander);
        std::iter::once(home).chain(self.0.ids().filter(belongs)).collect()
    }

    /// The functions with a body in the user's files, but for a header's inline functions.
    pub fn user_functions(&self, reader: &Reader) -> Vec<(String, Location)> {
        let members = self.0.iter().filter(|member| member.role != Role::Bystander);
        let definitions = members.flat_map(|member| &member.file.outline.definitions).filter(|definition| {
            let source = &reader.sources[definition.name.location.file];
            let is_c_file = source.path.extension().is_some_and(|extension| extension == "c");
            definition.has_body && !source.is_foreign && (is_c_file || !definition.is_inline)
        });
        let mut functions: Vec<_> =
            definitions.map(|each| (reader.symbols.text(each.name.symbol).to_owned(), each.name.location)).collect();
        functions.sort_by(|one, other| (one.1, &one.0).cmp(&(other.1, &other.0)));
        functions.dedup();
        functions
    }
}

/// The parts of Weald's own C library that define these symbols, and those that they need in turn.
pub fn library(reader: &mut Reader, model: DataModel, symbols: Vec<String>) -> Fallible<Vec<Object>> {
    let mut files: Vec<(&'static str, File)> = Vec::new();
    let mut wanted: Vec<Symbol> = symbols.iter().rev().map(|symbol| reader.symbols.intern(symbol)).collect();
    let mut seen = FxHashSet::default();
    while let Some(symbol) = wanted.pop() {
        if !seen.insert(symbol) {
            continue;
        }
        let name = Program::plain_name(reader.symbols.text(symbol)).to_owned();
        let Some(text) = link::jumps::source_of(&name).or_else(|| runtime::source_of(&name)) else { continue };
        let index = files.iter().position(|&(known, _)| known == text).unwrap_or(files.len());
        if index == files.len() {
            let id = reader.add(runtime::NAME.into(), text.to_owned(), true)?;
            files.push((text, File::new(reader.preprocess(id, &Flags::default())?, &mut reader.symbols)?));
        }
        for root in [format!("{}{name}", link::OWN_PREFIX), name] {
            let root = reader.symbols.intern(&root);
            files[index].1.pick(Some(root), &mut reader.symbols, &mut wanted);
        }
    }
    files.iter().map(|(_, file)| lower::run(file, &reader.symbols, model, Role::Library, None)).collect()
}
