//! Starts the worker, waits for it, and passes on its report, or says why there is none.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::unix::fs::FileExt;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::{Duration, Instant};

use rustix::fs::{MemfdFlags, memfd_create};
use rustix::process::{Signal, getpid};
use rustix::stdio::{dup2_stderr, dup2_stdout};

use super::arguments::Arguments;
use super::process::Child;
use super::progress::{self, StatusLine};
use super::{Exit, catch, conclude, files, print, print_to_stderr, worker};
use crate::report::{Interruption, Report};

/// How often a long run is looked at.
const TICK: Duration = Duration::from_millis(300);

/// Returns in the worker too, when that is done.
pub fn run(arguments: &Arguments) -> Exit {
    let colour = io::stdout().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && !progress::terminal_is_dumb();
    let give_up = |interruption| {
        files::tidy_up(arguments);
        conclude(Report::interrupted(interruption), arguments, colour)
    };
    let fail = |error| give_up(Interruption::Crash(format!("the worker process could not be run: {error}")));
    let supervisor = getpid();
    match Worker::start() {
        // The verdict comes before the worker is dropped: a large process takes a while to die.
        Ok(Some(mut worker)) => {
            worker.finish(arguments.time_limit).map_or_else(fail, |end| end.unwrap_or_else(give_up))
        }
        Ok(None) => worker::run(arguments, supervisor, colour),
        Err(error) => fail(error),
    }
}

/// Its output goes to files in memory, not pipes: they never fill up, so no thread is needed to drain them.
struct Worker {
    process: Child,
    report: File,
    log: File,
}

impl Worker {
    /// `None` in the worker itself.
    fn start() -> io::Result<Option<Self>> {
        let report = File::from(memfd_create("report", MemfdFlags::CLOEXEC)?);
        let log = File::from(memfd_create("log", MemfdFlags::CLOEXEC)?);
        // If the caller ignores this signal, the kernel would discard the worker's exit status.
        catch(Signal::CHILD);
        if let Some(process) = Child::fork()? {
            return Ok(Some(Self { process, report, log }));
        }
        dup2_stdout(report).and_then(|()| dup2_stderr(log)).expect("open files can be duplicated");
        Ok(None)
    }

    /// Prints what the worker printed, if it came to an orderly end.
    fn finish(&mut self, time_limit: Duration) -> io::Result<Result<Exit, Interruption>> {
        let Some(status) = self.wait(time_limit)? else {
            return Ok(Err(Interruption::TimeLimit));
        };
        let messages = progress::other_lines(&self.log_text()?);
        let Some(exit) = status.code().and_then(Exit::from_code) else {
            return Ok(Err(cause_of_death(status, &messages)));
        };
        print_to_stderr(&messages);
        print(&contents(&self.report)?);
        Ok(Ok(exit))
    }

    /// `None` if the worker has overrun its time. A busy machine stretches wall time, so past the limit the worker
    /// may go on while it gets CPU time and has some left.
    fn wait(&mut self, time_limit: Duration) -> io::Result<Option<ExitStatus>> {
        let start = Instant::now();
        let mut status_line = StatusLine::on_terminal();
        let mut used_before = None;
        loop {
            if let Some(status) = self.process.wait(TICK)? {
                return Ok(Some(status));
            }
            if let Some(line) = &mut status_line {
                line.show(start.elapsed(), &self.log_text()?);
            }
            if start.elapsed() >= time_limit {
                let used = self.process.cpu_time().unwrap_or(Duration::MAX);
                if used > time_limit || used_before.replace(used) == Some(used) {
                    return Ok(None);
                }
            }
        }
    }

    fn log_text(&self) -> io::Result<String> {
        Ok(String::from_utf8_lossy(&contents(&self.log)?).into_owned())
    }
}

/// Leaves alone the file's offset, which the worker shares.
fn contents(file: &File) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; file.metadata()?.len() as usize];
    file.read_exact_at(&mut bytes, 0)?;
    Ok(bytes)
}

fn cause_of_death(status: ExitStatus, messages: &str) -> Interruption {
    if status.signal() == Some(Signal::XCPU.as_raw()) {
        return Interruption::TimeLimit;
    }
    // These are the last words of Rust's runtime when an allocation fails.
    if messages.contains("memory allocation of") {
        return Interruption::MemoryLimit;
    }
    let mut description = match status.signal() {
        Some(_) => format!("the worker process was killed ({status})"),
        None => "the worker process crashed".to_owned(),
    };
    let last_words: Vec<&str> = messages.lines().filter(|line| !line.is_empty()).take(2).collect();
    if !last_words.is_empty() {
        description += &format!(": {}", last_words.join(" "));
    }
    Interruption::Crash(description)
}
