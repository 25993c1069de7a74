//! Lists which file of the C runtime defines which name. Every run asks that, and most need none of the files.

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs, io};

const FOLDER: &str = "src/frontend/runtime";

/// What the name of a definition follows.
const MARKERS: [&str; 2] = ["__own_", "SHARED("];

pub fn write_index() -> io::Result<()> {
    println!("cargo::rerun-if-changed={FOLDER}");
    let files: BTreeSet<_> = fs::read_dir(FOLDER)?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<_>>()?;
    let files = files.iter().filter_map(|name| name.to_str()).filter(|name| name.ends_with(".c"));
    let (mut texts, mut rows) = (String::new(), BTreeSet::new());
    for (index, file) in files.enumerate() {
        let path = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/{FOLDER}/{file}")"#);
        texts += &format!("static FILE_{index}: &str = include_str!({path});\n");
        let text = fs::read_to_string(Path::new(FOLDER).join(file))?;
        rows.extend(definitions(&text).map(|name| (name.to_owned(), index)));
    }
    let rows: String = rows.iter().map(|(name, index)| format!("({name:?}, FILE_{index}),\n")).collect();
    let output = Path::new(&env::var_os("OUT_DIR").unwrap_or_default()).join("runtime_index.rs");
    fs::write(output, format!("{texts}static SOURCES: &[(&str, &str)] = &[\n{rows}];\n"))
}

fn definitions(text: &str) -> impl Iterator<Item = &str> {
    let marked = MARKERS.into_iter().flat_map(|marker| text.split(marker).skip(1));
    marked.filter_map(|rest| rest.split(|next: char| !next.is_ascii_alphanumeric() && next != '_').next())
}
