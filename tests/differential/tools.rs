//! Calls of Weald and of GCC.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

const FAILED_CHECK: &str = "a failed check";

pub enum Answer {
    Report(Value),
    /// The input was not read, for this reason.
    Refusal(String),
}

impl Answer {
    /// Empty for a refusal. A fixpoint that the check refused is a fault whatever came after it, so it hides the verdict.
    pub fn verdict(&self) -> &str {
        match self {
            Self::Report(report) if report["statistics"]["failed_checks"].as_u64() > Some(0) => FAILED_CHECK,
            Self::Report(report) => report["verdict"].as_str().unwrap(),
            Self::Refusal(_) => "",
        }
    }

    pub fn is_crash(&self) -> bool {
        self.verdict() == FAILED_CHECK
            || self.verdict() == "UNKNOWN"
                && ["internal error", "worker process"].iter().any(|sign| self.to_string().contains(sign))
    }
}

impl std::fmt::Display for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Report(report) => report.fmt(f),
            Self::Refusal(message) => message.fmt(f),
        }
    }
}

pub fn weald(program: &Path, flags: &[&str]) -> Answer {
    let binary = std::env::var_os("WEALD_BINARY").unwrap_or(env!("CARGO_BIN_EXE_weald").into());
    let output = Command::new(binary)
        .args(["--json", "--stats", "--no-witness", "--jobs=1"])
        .args(flags)
        .arg(program)
        .output()
        .unwrap();
    match output.status.code() {
        Some(2) => Answer::Refusal(String::from_utf8_lossy(&output.stderr).into_owned()),
        _ => {
            Answer::Report(serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{program:?}: {output:?}")))
        }
    }
}

/// What GCC prints, or its complaint.
pub fn gcc(source: &Path, flags: &[&str]) -> Result<String, String> {
    let mut command = Command::new("gcc");
    command.args(["-w", "-std=gnu17", "-pipe"]).arg(source).args(flags).current_dir(source.parent().unwrap());
    let output = command.output().map_err(|error| error.to_string())?;
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr)) }
}

pub fn compile(folder: &Path, text: &str, flags: &[&str]) -> Result<PathBuf, String> {
    gcc(&write(folder, "native.c", text), flags).map(|_| folder.join("a.out"))
}

/// Whether programs that GCC compiles with these flags run here. Says so if not.
pub fn gcc_works(flags: &[&str]) -> bool {
    let folder = tempfile::tempdir().unwrap();
    let program = compile(folder.path(), "#include <errno.h>\nint main(void) { return 0; }", flags);
    let run = |program| Command::new(program).env("ASAN_OPTIONS", "detect_leaks=0").status();
    let works =
        cfg!(target_arch = "x86_64") && program.is_ok_and(|program| run(program).is_ok_and(|end| end.success()));
    if !works {
        eprintln!("skipped: this test needs `gcc {}` on x86-64", flags.join(" "));
    }
    works
}

pub fn write(folder: &Path, name: &str, text: impl AsRef<[u8]>) -> PathBuf {
    let path = folder.join(name);
    std::fs::write(&path, text).unwrap();
    path
}

#[test]
fn a_failed_check_hides_the_verdict() {
    let Answer::Report(mut report) = weald(Path::new("examples/doubly-linked-list.c"), &[]) else { panic!("refused") };
    assert_eq!(report["statistics"]["failed_checks"], 0);
    report["statistics"]["failed_checks"] = 1.into();
    assert!(Answer::Report(report).is_crash());
}
