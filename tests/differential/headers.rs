//! The embedded headers against those of this machine.

use crate::campaign::Campaign;
use crate::tools;
use crate::values::{self, MODELS};

const FOLDER: &str = "src/frontend/preprocess/include/";

/// Each header's name and text.
fn embedded() -> Vec<(String, String)> {
    let paths = glob::glob(&format!("{FOLDER}**/*.h")).unwrap().map(Result::unwrap);
    let read = |path: &str| (path[FOLDER.len()..].to_owned(), std::fs::read_to_string(path).unwrap());
    paths.map(|path| read(path.to_str().unwrap())).collect()
}

/// Notes the value and type of the integer constant, or the layout of the types, that a line defines.
fn notes(line: &str) -> Vec<String> {
    // Strings, floats, pointers, initialisers and other names for keywords or members are left out.
    let is_constant = |name: &str, body: &str| {
        let is_integer = !body.contains(['"', '.', '{', '*']) && !body.contains("0x1p") && !body.contains("__builtin");
        let is_number = body
            .starts_with(|first: char| !first.is_lowercase() && !first.is_ascii_punctuation() || "(_".contains(first));
        name.starts_with(char::is_uppercase) && !name.contains('(') && is_integer && is_number
    };
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        // These differ on purpose, or are no integers.
        ["#define", "FLT_EVAL_METHOD" | "I", ..] => Vec::new(),
        ["#define", name, ref body @ ..] if is_constant(name, &body.concat()) => {
            vec![format!("NOTE({name}); NOTE(sizeof({name})); NOTE(0 * (long long)({name}) + ({name}) < 0);")]
        }
        ["typedef", ref words @ ..] if line.ends_with("_t;") || line.ends_with("FILE;") => {
            let names = words.iter().rev().take_while(|word| word.ends_with([',', ';']) && !word.contains(']'));
            let names = names.map(|name| name.trim_matches([',', ';', '*'])).take_while(|name| !name.starts_with("__"));
            let names = names.take_while(|name| name.ends_with("_t") || *name == "FILE");
            names.map(|name| format!("NOTE(sizeof({name})); NOTE(_Alignof({name}));")).collect()
        }
        ["struct", tag, "{", ..] => vec![format!("NOTE(sizeof(struct {tag}));")],
        _ => Vec::new(),
    }
}

#[test]
fn constants_and_types_are_those_of_glibc() {
    let headers = embedded();
    Campaign::over("headers", 0..headers.len() as u64).run(|campaign, indices, folder| {
        for &index in indices {
            let (name, text) = &headers[index as usize];
            let notes: Vec<_> = text.lines().flat_map(notes).collect();
            let program = format!("void compute(void) {{\nNOTE(1);\n{}\n}}", notes.join("\n"));
            values::compare(campaign, folder, &format!("#include <{name}>\n"), &[(index, program)], false);
        }
    });
}

/// The name and result of each function that all the embedded headers, or their namesakes, declare.
fn declared_functions(options: &[&str]) -> Vec<(String, String)> {
    let includes: String = embedded().iter().map(|(name, _)| format!("#include <{name}>\n")).collect();
    let folder = tempfile::tempdir().unwrap();
    let source = tools::write(folder.path(), "headers.c", &includes);
    tools::gcc(&source, &[options, &["-D_GNU_SOURCE", "-fsyntax-only", "-aux-info", "prototypes"]].concat()).unwrap();
    let function = |line: &str| {
        let head = line.split_once("*/ extern ")?.1.split_once(" (")?.0;
        let name = head.rsplit([' ', '*']).next()?;
        Some((name.to_owned(), head[..head.len() - name.len()].trim().to_owned()))
    };
    std::fs::read_to_string(folder.path().join("prototypes")).unwrap().lines().filter_map(function).collect()
}

/// A call with no declaration gives an `int`, which would cut a pointer or a size short.
#[test]
fn a_model_that_gives_no_int_is_declared_where_glibc_declares_it() {
    if MODELS.is_empty() {
        return;
    }
    let manual = std::fs::read_to_string("docs/library.md").unwrap();
    let own = declared_functions(&["-nostdinc", "-I", std::fs::canonicalize(FOLDER).unwrap().to_str().unwrap()]);
    let mut missing = declared_functions(&[]);
    assert!(own.len() > 500 && missing.len() > own.len());
    missing.retain(|(name, result)| {
        let is_modelled = manual.contains(&format!("`{name}`"));
        is_modelled && !["int", "void", "__pid_t"].contains(&result.as_str()) && own.iter().all(|it| it.0 != *name)
    });
    assert!(missing.is_empty(), "{missing:?}");
}

/// Weald parses only what `main` names, so this `main` names every function that the headers declare.
#[test]
fn glibc_headers_are_read_after_gcc_has_preprocessed_them() {
    let includes: String = embedded().iter().map(|(name, _)| format!("#include <{name}>\n")).collect();
    for &(model, flags) in MODELS.iter() {
        for options in [&["-O0"][..], &["-O2", "-D_GNU_SOURCE", "-D_FORTIFY_SOURCE=2"]] {
            let folder = tempfile::tempdir().unwrap();
            let source = tools::write(folder.path(), "headers.c", &includes);
            let text = tools::gcc(&source, &[flags, options, &["-E"]].concat()).unwrap();
            tools::gcc(&source, &[flags, options, &["-fsyntax-only", "-aux-info", "prototypes"]].concat()).unwrap();
            let prototypes = std::fs::read_to_string(folder.path().join("prototypes")).unwrap();
            let name = |line: &str| Some(line.split_once(" (")?.0.rsplit([' ', '*']).next()?.to_owned());
            let uses: String = prototypes.lines().filter_map(name).map(|name| format!("(void){name};\n")).collect();
            assert!(uses.contains("(void)malloc;"));
            let program =
                tools::write(folder.path(), "headers.i", format!("{text}int main(void) {{ if (0) {{\n{uses}}} }}"));
            let answer = tools::weald(&program, &["--data-model", model]);
            assert_eq!(answer.verdict(), "TRUE", "{model} {options:?}: {answer}");
        }
    }
}
