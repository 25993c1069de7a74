//! The process that does the work: it limits itself, verifies, writes the files and prints the report.

use std::fs::File;
use std::io::Read;
use std::mem::ManuallyDrop;
use std::time::Duration;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::arguments::{Arguments, Request};
use super::{Exit, conclude, files, handover, print_to_stderr, progress};
use crate::report::{Interruption, Report, printable};
use crate::source::InputError;
use crate::verification::{STACK_BYTES, Verification, on_large_stack};

/// The part of the memory limit that is left to the supervisor.
const SUPERVISOR_BYTES: u64 = 4 << 20;

pub fn run(arguments: &Arguments, colour: bool) -> Exit {
    let memory_limit = arguments.memory_limit.unwrap_or_else(|| machine_memory() / 4 * 3);
    let address_space = memory_limit.saturating_sub(SUPERVISOR_BYTES);
    set_limit(Resource::Core, 0);
    set_limit(Resource::Stack, STACK_BYTES as u64);
    set_limit(Resource::Cpu, arguments.time_limit.as_secs() + 1);
    let work = || match report(arguments, address_space) {
        Ok(report) => conclude(report, arguments, colour),
        Err(error) => {
            // An error with no place in a file may be a slip on the command line, which outdates nothing.
            if error.position.is_some() {
                files::tidy_up(arguments);
            }
            print_to_stderr(&format!("error: {}\n", printable(&error.to_string())));
            Exit::BadInput
        }
    };
    // The main thread is cheaper than a new one, and its stack counts against the limit only as far as it is used.
    if room_for_main_stack().is_some_and(|bytes| bytes >= STACK_BYTES as u64) {
        set_limit(Resource::As, address_space);
        work()
    } else {
        // A process with two threads cannot fork.
        handover::now();
        set_limit(Resource::Data, address_space.saturating_add(STACK_BYTES as u64));
        on_large_stack(work)
    }
}

fn report(arguments: &Arguments, memory: u64) -> Result<Report, InputError> {
    let mut task = match arguments.request()? {
        Request::Verify(task) => *task,
        Request::UnsupportedProperty(formulas) => {
            files::tidy_up(arguments);
            return Ok(Report::interrupted(Interruption::Property(formulas)));
        }
    };
    // The engines stop short of the hard limits, so that they can say where they were.
    task.time_limit = arguments.time_limit - time_to_report(arguments.time_limit);
    task.memory_limit = Some(memory);
    // The process ends right after, which frees everything faster than destructors would.
    task.ends_process = true;
    let mut verification = ManuallyDrop::new(Verification::run(&task, &mut progress::reporter())?);
    let written = files::write_all(arguments, &task, &verification);
    let mut report = Report::new(&task, &mut verification, arguments.stats);
    for (path, result) in written {
        report.note_file(&path, result);
    }
    Ok(report)
}

/// A longer run has more memory to give back.
fn time_to_report(limit: Duration) -> Duration {
    (limit / 40).clamp(Duration::from_millis(30), Duration::from_millis(900)).min(limit / 2)
}

/// The kernel has laid out the process under the caller's limit, so the stack may meet a mapping before it meets ours.
fn room_for_main_stack() -> Option<u64> {
    let mut maps = String::with_capacity(4096);
    File::open("/proc/self/maps").ok()?.read_to_string(&mut maps).ok()?;
    let end = |line: &str| u64::from_str_radix(line.split(['-', ' ']).nth(1)?, 16).ok();
    let mut from_stack_down = maps.lines().rev().skip_while(|line| !line.ends_with("[stack]")).map(end);
    let room = from_stack_down.next()??.checked_sub(from_stack_down.next()??)?;
    Some(room.min(getrlimit(Resource::Stack).current.unwrap_or(u64::MAX)))
}

fn machine_memory() -> u64 {
    let machine = rustix::system::sysinfo();
    (machine.totalram as u64).saturating_mul(machine.mem_unit.into())
}

/// Sets a soft limit as near to `value` as the hard limit allows.
fn set_limit(resource: Resource, value: u64) {
    let maximum = getrlimit(resource).maximum;
    // Where a sandbox forbids this, the engines' own checks and the supervisor's remain.
    let _ = setrlimit(resource, Rlimit { current: Some(value.min(maximum.unwrap_or(u64::MAX))), maximum });
}
