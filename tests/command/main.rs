//! The `weald` command, as a user or a script sees it.

mod arrays;
mod bad_input;
mod databases;
mod entries;
mod harnesses;
mod jobs;
mod limits;
mod linking;
mod options;
mod reports;
mod sarif;
mod saved_files;
mod stale_witnesses;
mod suspicions;
mod terminal;
mod witnesses;

use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

const WEALD: &str = env!("CARGO_BIN_EXE_weald");

const SAFE: &str = "int main(void) { return 0; }\n";

/// Frees on line 6 and writes on line 7, column 5, if the input of line 5 is 42.
const USE_AFTER_FREE: &str = "#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
    int *cell = malloc(sizeof *cell); /* café */
    if (__VERIFIER_nondet_int() == 42)
        free(cell);
    *cell = 1;
    free(cell);
}
";

const LEAK: &str = "#include <stdlib.h>\nint main(void) {\n    malloc(1);\n}\n";

/// Safe, but only the first 2^64 steps show it, and each takes more memory.
const ENDLESS: &str = "#include <stdlib.h>
struct cell { struct cell *next; unsigned long long state; } *list;
int main(void) {
    for (unsigned long long state = 1, steps = 1; steps; steps++) {
        struct cell *cell = malloc(sizeof *cell);
        *cell = (struct cell){list, state};
        list = cell;
        state = state * 6364136223846793005u + 1442695040888963407u;
        if (state == 1) free(cell);
    }
}
";

const UNREACH_CALL: &str = "CHECK( init(main()), LTL(G ! call(reach_error())) )\n";

/// A scratch folder in which the command runs.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        for (name, contents) in files {
            folder.write(name, contents);
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(&self.0).unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(WEALD);
        command.current_dir(&self.0).args(arguments);
        command
    }

    fn run(&self, arguments: &[&str]) -> Answer {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs the command in what a line of shell leaves to it.
    fn run_after(&self, setup: &str, arguments: &[&str]) -> Answer {
        let mut shell = Command::new("sh");
        shell.current_dir(&self.0).args(["-c", &format!("{setup} && exec \"$@\""), "sh", WEALD]).args(arguments);
        shell.output().unwrap().into()
    }

    fn json(&self, arguments: &[&str]) -> serde_json::Value {
        let answer = self.run(&[arguments, &["--json"]].concat());
        serde_json::from_str(&answer.stdout).unwrap_or_else(|error| panic!("{error}: {answer:?}"))
    }
}

/// Runs the command on `source`, saved as `p.c`.
fn verify(source: &str, options: &[&str]) -> Answer {
    Folder::with(&[("p.c", source)]).run(&[options, &["p.c"]].concat())
}

#[derive(Debug)]
struct Answer {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

impl From<Output> for Answer {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Answer {
    /// Requires this last line, the exit code that goes with it, and silence on standard error.
    #[track_caller]
    fn is(&self, verdict: &str) -> &Self {
        let code = match verdict {
            "TRUE" => 0,
            "UNKNOWN" => 20,
            _ => 10,
        };
        let ending = (self.stdout.lines().last(), self.code, self.stderr.as_str());
        assert_eq!(ending, (Some(verdict), Some(code), ""), "{}", self.stdout);
        self
    }

    #[track_caller]
    fn says(&self, text: &str) -> &Self {
        assert!(self.stdout.contains(text), "{text:?} is not in:\n{}", self.stdout);
        self
    }

    /// Requires exit code 2, no verdict, and a message with all these parts.
    #[track_caller]
    fn refuses(&self, parts: &[&str]) {
        assert_eq!((self.code, self.stdout.as_str()), (Some(2), ""), "{}", self.stderr);
        assert!(parts.iter().all(|part| self.stderr.contains(part)), "{parts:?} are not all in: {}", self.stderr);
    }
}
