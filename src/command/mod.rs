//! The `weald` command. Its worker runs under limits, and gets a supervisor once it is slow or crashes, so that whatever
//! becomes of the analysis, a process is left to give a verdict.

mod arguments;
mod files;
mod handover;
mod manual;
mod process;
mod progress;
mod quantities;
mod stale;
mod supervisor;
mod worker;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use rustix::process::Signal;

use crate::report::{Report, Verdict};
use arguments::Arguments;

/// How the command ends. The values are its exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    True = 0,
    BadInput = 2,
    False = 10,
    Unknown = 20,
}

impl Exit {
    fn from_code(code: i32) -> Option<Self> {
        [Self::True, Self::BadInput, Self::False, Self::Unknown].into_iter().find(|&exit| exit as i32 == code)
    }
}

/// Runs the `weald` command on this process's arguments. It may fork and start the current executable again, so it must
/// be all that `main` does.
pub fn run_command_line() -> ExitCode {
    // A file that outgrows `ulimit -f` is then an error to report, and not the end of the process.
    signal_hook::flag::register(Signal::XFSZ.as_raw(), Arc::default()).expect("a signal that can be caught");
    let colour = io::stdout().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && !progress::terminal_is_dumb();
    let exit = if let Some((worker, arguments)) = handover::inheritance() {
        supervisor::run(&Arguments::parse_from(arguments), worker, colour)
    } else {
        let arguments = arguments_or_exit();
        handover::guarded(|| worker::run(&arguments, colour))
            .unwrap_or_else(|error| supervisor::run(&arguments, Err(error), colour))
    };
    ExitCode::from(exit as u8)
}

/// Ends the process if they are wrong, or only ask for a text.
fn arguments_or_exit() -> Arguments {
    let arguments = Arguments::try_parse().unwrap_or_else(|error| with_tip_on_compiler_flags(error).exit());
    if let Some(text) = manual::requested(&arguments) {
        print(&text);
        let _ = io::stdout().flush();
        std::process::exit(0);
    }
    arguments
}

/// An unknown option with one dash most likely comes from a compiler's command line.
fn with_tip_on_compiler_flags(mut error: clap::Error) -> clap::Error {
    const TIP: &str = "of a compiler's flags only -I and -D are taken; leave out the others, or use --compile-commands";
    let is_short =
        matches!(error.get(ContextKind::InvalidArg), Some(ContextValue::String(it)) if !it.starts_with("--"));
    if error.kind() == ErrorKind::UnknownArgument && is_short {
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![TIP.into()]));
    }
    error
}

/// Gives the report in the forms asked for.
fn conclude(mut report: Report, arguments: &Arguments, colour: bool) -> Exit {
    files::write_sarif(arguments, &mut report);
    print(if arguments.json { report.to_json() + "\n" } else { report.to_text(colour) }.as_bytes());
    match report.verdict() {
        Verdict::True => Exit::True,
        Verdict::False(_) => Exit::False,
        Verdict::Unknown => Exit::Unknown,
    }
}

/// A reader that has gone away is no error: the exit code still tells the verdict.
fn print(output: &[u8]) {
    if let Err(error) = io::stdout().write_all(output)
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        print_to_stderr(&format!("error: cannot write the report: {error}\n"));
    }
}

fn print_to_stderr(text: &str) {
    // There is nowhere left to report a failure.
    let _ = io::stderr().write_all(text.as_bytes());
}
