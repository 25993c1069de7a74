//! The shell command that builds the program together with its harness.

use std::path::Path;

use super::Witness;
use crate::id::Id;
use crate::settings::{Flags, MacroFlag, Search};

/// The name under which the harness calls an entry function that is static.
pub const EXPOSED_ENTRY: &str = "__weald_entry";

impl Witness<'_> {
    /// A file whose flags are not those of the entry function's file is compiled first, on its own. So is that
    /// file if the function is static, and its object then gets a global name for it.
    pub(super) fn build_command(&self, harness: &Path) -> String {
        let gcc = format!("gcc -g -fsanitize=address -m{}", self.task.data_model.pointer_bits());
        let command = |words: Vec<String>| words.iter().fold(gcc.clone(), |line, word| line + " " + &shell_word(word));
        let units = self.task.units();
        let shared = options(&units[self.main_file().index()].flags);
        let (mut commands, mut last) = (Vec::new(), shared.clone());
        for &file in &self.program.units {
            let (unit, exposes) = (&units[file.index()], self.program.is_entry_static && file == self.main_file());
            let (mut own, path) = (options(&unit.flags), unit.path.display().to_string());
            if own == shared && !exposes {
                last.push(path);
            } else {
                let object = format!("{}.{}.o", harness.display(), commands.len());
                own.extend(exposes.then(|| "-fkeep-inline-functions".to_owned()));
                own.extend(["-c".to_owned(), path, "-o".to_owned(), object.clone()]);
                commands.push(command(own));
                if exposes {
                    let renaming = shell_word(&format!("{}={EXPOSED_ENTRY}", self.name_of(self.program.chosen_entry)));
                    let object = shell_word(&object);
                    commands
                        .push(format!("objcopy --redefine-sym {renaming} --globalize-symbol {EXPOSED_ENTRY} {object}"));
                }
                last.push(object);
            }
        }
        last.push(harness.display().to_string());
        let is_mathematics = |path: &Path| {
            ["math.h", "complex.h"].iter().any(|name| path.to_string_lossy().trim_end_matches('>').ends_with(name))
        };
        last.extend(self.program.sources.iter().any(|source| is_mathematics(&source.path)).then(|| "-lm".to_owned()));
        commands.push(command(last));
        commands.join(" && ")
    }
}

fn options(flags: &Flags) -> Vec<String> {
    let folders = flags.folders.iter().map(|(search, folder)| {
        let option = match search {
            Search::Quoted => "-iquote",
            Search::Ordinary => "-I",
            Search::System => "-isystem",
            Search::Last => "-idirafter",
        };
        format!("{option}{}", folder.display())
    });
    let macros = flags.macros.iter().map(|flag| match flag {
        MacroFlag::Define(definition) => format!("-D{definition}"),
        MacroFlag::Undefine(name) => format!("-U{name}"),
    });
    let headers = flags.forced_headers.iter().map(|header| format!("-include{}", header.display()));
    folders.chain(macros).chain(headers).chain(flags.has_common_variables.then(|| "-fcommon".to_owned())).collect()
}

fn shell_word(text: &str) -> String {
    let is_plain = text.chars().all(|c| c.is_ascii_alphanumeric() || "_-./=+".contains(c));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
