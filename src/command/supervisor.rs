//! Starts the worker, waits for it, and passes on its report, or says why there is none.

use std::cell::LazyCell;
use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::unix::fs::FileExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use rustix::fs::{MemfdFlags, memfd_create};
use rustix::process::{Resource, Signal};
use wait_timeout::ChildExt;

use super::arguments::Arguments;
use super::progress::{self, StatusLine};
use super::{Exit, WORKER_OF, catch, conclude, files, print, print_to_stderr, worker};
use crate::report::{Interruption, Report};
use crate::verification::STACK_BYTES;

/// How often a long run is looked at. Where the caller has blocked SIGCHLD, this is also how its end is noticed.
const TICK: Duration = Duration::from_millis(300);

/// Parsing the arguments takes a noticeable part of a short run, and only one that is long or goes wrong needs them here.
pub fn run(arguments: &LazyCell<Arguments>) -> Exit {
    let colour = io::stdout().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && !progress::terminal_is_dumb();
    let give_up = |interruption| {
        files::tidy_up(arguments);
        conclude(Report::interrupted(interruption), arguments, colour)
    };
    let fail = |error| give_up(Interruption::Crash(format!("the worker process could not be run: {error}")));
    match Worker::start(colour) {
        // The verdict comes before the worker is dropped: a large process takes a while to die.
        Ok(mut worker) => worker.finish(&|| arguments.time_limit).map_or_else(fail, |end| end.unwrap_or_else(give_up)),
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
    fn start(colour: bool) -> io::Result<Self> {
        let report = File::from(memfd_create("report", MemfdFlags::CLOEXEC)?);
        let log = File::from(memfd_create("log", MemfdFlags::CLOEXEC)?);
        // If the caller ignores this signal, the kernel would discard the worker's exit status.
        catch(Signal::CHILD);
        // The room for a main thread's stack is set aside when its process starts.
        worker::set_limit(Resource::Stack, STACK_BYTES as u64);
        let process = Command::new(std::env::current_exe()?)
            .arg(format!("{WORKER_OF}{}", std::process::id()))
            .args(colour.then_some("--worker-colour"))
            .args(std::env::args_os().skip(1))
            .stdout(report.try_clone()?)
            .stderr(log.try_clone()?)
            .spawn()?;
        Ok(Self { process, report, log })
    }

    /// Prints what the worker printed, if it came to an orderly end.
    fn finish(&mut self, time_limit: &dyn Fn() -> Duration) -> io::Result<Result<Exit, Interruption>> {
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
    fn wait(&mut self, time_limit: &dyn Fn() -> Duration) -> io::Result<Option<ExitStatus>> {
        let start = Instant::now();
        let mut status_line = StatusLine::on_terminal();
        let mut used_before = None;
        loop {
            if let Some(status) = self.process.wait_timeout(TICK)? {
                return Ok(Some(status));
            }
            if let Some(line) = &mut status_line {
                line.show(start.elapsed(), &self.log_text()?);
            }
            if start.elapsed() >= time_limit() {
                let used = cpu_time(&self.process).unwrap_or(Duration::MAX);
                if used > time_limit() || used_before.replace(used) == Some(used) {
                    return Ok(None);
                }
            }
        }
    }

    fn log_text(&self) -> io::Result<String> {
        Ok(String::from_utf8_lossy(&contents(&self.log)?).into_owned())
    }
}

impl Drop for Worker {
    /// No process outlives the command, and waiting adds the worker's CPU time to the command's.
    fn drop(&mut self) {
        // Both succeed at once if it has already ended.
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

/// Leaves alone the file's offset, which the worker shares.
fn contents(file: &File) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; file.metadata()?.len() as usize];
    file.read_exact_at(&mut bytes, 0)?;
    Ok(bytes)
}

fn cpu_time(process: &Child) -> Option<Duration> {
    let stat = std::fs::read_to_string(format!("/proc/{}/stat", process.id())).ok()?;
    // After the name come eleven other fields, then user and system time.
    let times = stat.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
    let ticks: u64 = times.map(|field| field.parse::<u64>().ok()).sum::<Option<_>>()?;
    Some(Duration::from_millis(ticks * 1000 / rustix::param::clock_ticks_per_second()))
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
