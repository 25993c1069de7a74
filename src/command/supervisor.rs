//! Waits for the worker, and passes on its report, or says why there is none.

use std::io::{self};
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::{Duration, Instant};

use rustix::process::Signal;

use super::arguments::Arguments;
use super::process::Child;
use super::progress::{self, StatusLine};
use super::{Exit, conclude, files, print, print_to_stderr};
use crate::report::{Interruption, Report};

/// How often a long run is looked at.
const TICK: Duration = Duration::from_millis(300);

pub fn run(arguments: &Arguments, worker: io::Result<Child>, colour: bool) -> Exit {
    let give_up = |interruption| {
        files::tidy_up(arguments);
        conclude(Report::interrupted(interruption), arguments, colour)
    };
    let fail = |error| give_up(Interruption::Crash(format!("the worker process could not be run: {error}")));
    match worker {
        // The verdict comes before the worker is dropped: a large process takes a while to die.
        Ok(mut worker) => {
            finish(&mut worker, arguments.time_limit).map_or_else(fail, |end| end.unwrap_or_else(give_up))
        }
        Err(error) => fail(error),
    }
}

/// Prints what the worker printed, if it came to an orderly end.
fn finish(worker: &mut Child, time_limit: Duration) -> io::Result<Result<Exit, Interruption>> {
    let Some(status) = wait(worker, time_limit)? else {
        return Ok(Err(Interruption::TimeLimit));
    };
    let messages = progress::other_lines(&String::from_utf8_lossy(&worker.errors.bytes));
    let Some(exit) = status.code().and_then(Exit::from_code) else {
        return Ok(Err(cause_of_death(status, &messages)));
    };
    print_to_stderr(&messages);
    print(&worker.output.bytes);
    Ok(Ok(exit))
}

/// `None` if the worker has overrun its time. A busy machine stretches wall time, so past the limit the worker may go
/// on while it gets CPU time and has some left.
fn wait(worker: &mut Child, time_limit: Duration) -> io::Result<Option<ExitStatus>> {
    let start = Instant::now();
    let mut status_line = StatusLine::on_terminal();
    let mut used_before = None;
    loop {
        if let Some(status) = worker.wait(TICK)? {
            return Ok(Some(status));
        }
        if let Some(line) = &mut status_line {
            line.show(start.elapsed(), &String::from_utf8_lossy(&worker.errors.bytes));
        }
        if start.elapsed() >= time_limit {
            let used = worker.cpu_time().unwrap_or(Duration::MAX);
            if used > time_limit || used_before.replace(used) == Some(used) {
                return Ok(None);
            }
        }
    }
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
