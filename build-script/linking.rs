//! Links the command statically where the system allows it. Loading shared libraries would be a large part of a small
//! task's time.
//!
//! The usual way, `-C target-feature=+crt-static`, cannot be set by a package for `cargo install`. So the shared
//! libraries that rustc asks for are shadowed by linker scripts that name the static ones.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

const SHARED_LIBRARIES: [&str; 7] = ["c", "m", "dl", "rt", "util", "pthread", "gcc_s"];
const STATIC_LIBRARIES: &str = "GROUP(-l:libm.a -l:libc.a -l:libgcc_eh.a -l:libgcc.a)\n";

pub fn prefer_static() -> io::Result<()> {
    let variable = |name| env::var(name).unwrap_or_default();
    // Flags of the user's, such as a sanitizer's, may need shared libraries.
    let is_plain_build = variable("TARGET") == variable("HOST") && variable("CARGO_ENCODED_RUSTFLAGS").is_empty();
    if !is_plain_build || !variable("TARGET").ends_with("-linux-gnu") {
        return Ok(());
    }
    let folder = PathBuf::from(variable("OUT_DIR"));
    for library in SHARED_LIBRARIES {
        fs::write(folder.join(format!("lib{library}.so")), STATIC_LIBRARIES)?;
    }
    let arguments = [format!("-L{}", folder.display()), "-static".to_owned(), "-no-pie".to_owned()];
    if probe_runs(&variable("RUSTC"), &folder, &arguments).unwrap_or(false) {
        for argument in arguments {
            println!("cargo::rustc-link-arg-bins={argument}");
        }
    }
    Ok(())
}

/// Whether a program linked with these arguments can start a thread and unwind it.
fn probe_runs(rustc: &str, folder: &Path, arguments: &[String]) -> io::Result<bool> {
    fs::write(folder.join("probe.rs"), "fn main() { assert!(std::thread::spawn(|| panic!()).join().is_err()) }")?;
    let flags = arguments.iter().map(|argument| format!("-Clink-arg={argument}"));
    let compiler =
        Command::new(rustc).arg(folder.join("probe.rs")).arg("--out-dir").arg(folder).args(flags).output()?;
    Ok(compiler.status.success() && Command::new(folder.join("probe")).output()?.status.success())
}
