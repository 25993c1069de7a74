//! Reads a compiler's command line for the options that bear on what a file means.

use std::path::{Path, PathBuf};

use crate::settings::{DataModel, Flags, MacroFlag, Search};
use crate::source;

pub struct Compilation {
    pub flags: Flags,
    pub model: Option<DataModel>,
}

/// Options that change types or the language in ways that the front end does not follow.
const REFUSED: &[&str] = &[
    "-funsigned-char",
    "-fno-signed-char",
    "-funsigned-bitfields",
    "-fshort-enums",
    "-fshort-wchar",
    "-fpack-struct",
    "-fms-extensions",
    "-fplan9-extensions",
    "-fsingle-precision-constant",
    "-malign-double",
    "-mms-bitfields",
    "-mlong-double-64",
    "-mlong-double-128",
    "-mx32",
    "-m16",
];

/// Options whose value is the next word, which must not be taken for an option.
const WITH_IGNORED_VALUE: &[&str] = &["-o", "-MF", "-MT", "-MQ", "-Xlinker", "-Xassembler", "-mllvm", "-include-pch"];

const FOLDERS: [(&str, Search); 4] =
    [("-iquote", Search::Quoted), ("-I", Search::Ordinary), ("-isystem", Search::System), ("-idirafter", Search::Last)];

/// Files named with `@` that one command may read.
const MAX_RESPONSE_FILES: usize = 64;

/// `None` if the file is not compiled as C. An error completes "the entry for this file".
pub fn read(file: &Path, words: Vec<String>, locate: &dyn Fn(&Path) -> PathBuf) -> Result<Option<Compilation>, String> {
    let mut is_c = file.extension().is_some_and(|extension| extension == "c" || extension == "i");
    let (mut flags, mut model, mut standard, mut refused) = (Flags::default(), None, Vec::new(), None);
    let mut words = flattened(words, locate)?.into_iter();
    while let Some(word) = words.next() {
        let mut value_of = |option: &str| match word.strip_prefix(option)? {
            "" => words.next(),
            joined => Some(joined.to_owned()),
        };
        if WITH_IGNORED_VALUE.contains(&word.as_str()) {
            words.next();
        } else if let Some((search, folder)) =
            FOLDERS.iter().find_map(|&(name, search)| Some((search, value_of(name)?)))
        {
            flags.folders.push((search, locate(Path::new(&folder))));
        } else if let Some(definition) = value_of("-D") {
            flags.macros.push(MacroFlag::Define(definition));
        } else if let Some(name) = value_of("-U") {
            flags.macros.push(MacroFlag::Undefine(name));
        } else if let Some(header) = value_of("-include").or_else(|| value_of("-imacros")) {
            let beside = locate(Path::new(&header));
            flags.forced_headers.push(if beside.is_file() { beside } else { header.into() });
        } else if let Some(language) = value_of("-x") {
            is_c = matches!(language.as_str(), "c" | "cpp-output") || is_c && language == "none";
        } else if let Some(name) = word.strip_prefix("-std=").or((word == "-ansi").then_some("c89")) {
            standard = macros_of_standard(name);
        } else {
            match word.as_str() {
                "-m32" => model = Some(DataModel::Ilp32),
                "-m64" => model = Some(DataModel::Lp64),
                "-fcommon" | "-fno-common" => flags.has_common_variables = word == "-fcommon",
                "-pthread" => flags.macros.push(MacroFlag::Define("_REENTRANT".to_owned())),
                _ if REFUSED.iter().any(|option| word.starts_with(option)) => refused = Some(word),
                _ => {}
            }
        }
    }
    flags.macros.splice(..0, standard);
    match refused.filter(|_| is_c) {
        Some(option) => Err(format!("has the option `{option}`, which changes the meaning of C and is not supported")),
        None => Ok(is_c.then_some(Compilation { flags, model })),
    }
}

/// The words with `@file` replaced by that file's, and without the wrappers of options for the preprocessor.
fn flattened(mut waiting: Vec<String>, locate: &dyn Fn(&Path) -> PathBuf) -> Result<Vec<String>, String> {
    let (mut words, mut files_read) = (Vec::new(), 0);
    waiting.reverse();
    while let Some(word) = waiting.pop() {
        if let Some(name) = word.strip_prefix('@') {
            files_read += 1;
            if files_read > MAX_RESPONSE_FILES {
                return Err(format!("reads more than {MAX_RESPONSE_FILES} files of options"));
            }
            let text = source::read(&locate(Path::new(name))).map_err(|error| error.message);
            let text = text.and_then(|bytes| source::decode(&bytes));
            let inner = text.and_then(|text| shlex::split(&text).ok_or("a quote is not closed".to_owned()));
            waiting.extend(inner.map_err(|cause| format!("takes options from `{name}`: {cause}"))?.into_iter().rev());
        } else if let Some(options) = word.strip_prefix("-Wp,") {
            words.extend(options.split(',').map(str::to_owned));
        } else if word != "-Xclang" && word != "-Xpreprocessor" {
            words.push(word);
        }
    }
    Ok(words)
}

fn macros_of_standard(name: &str) -> Vec<MacroFlag> {
    let define = |definition: &str| MacroFlag::Define(definition.to_owned());
    let undefine = |name: &str| MacroFlag::Undefine(name.to_owned());
    let version = match name.trim_start_matches("iso9899:").trim_start_matches(char::is_alphabetic) {
        "89" | "90" | "1990" => undefine("__STDC_VERSION__"),
        "99" | "9x" | "1999" => define("__STDC_VERSION__=199901L"),
        "11" | "1x" | "2011" => define("__STDC_VERSION__=201112L"),
        _ => define("__STDC_VERSION__=201710L"),
    };
    let strict = [define("__STRICT_ANSI__"), undefine("linux"), undefine("unix")];
    std::iter::once(version).chain(strict.into_iter().filter(|_| !name.starts_with("gnu"))).collect()
}
