//! The worker starts in the command's own process, since a second one would add a fifth to a small proof's time.
//!
//! When a timer runs out, or at a crash, a signal's handler forks. The child goes on as the worker from wherever that
//! was, or dies of the crash. The parent becomes the supervisor by starting the executable again, so that it relies on
//! nothing that the worker may have left half done.

#![expect(unsafe_code, reason = "the standard library has no signals, timers or `fork`")]

use std::ffi::{CString, OsString, c_char, c_int};
use std::io::{self, PipeReader, Read, Write};
use std::os::fd::{AsFd, AsRawFd, FromRawFd, OwnedFd};
use std::os::unix::ffi::OsStringExt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicPtr};
use std::time::Duration;

use rustix::io::{FdFlags, fcntl_setfd};
use rustix::process::{self, Pid, Resource, Rlimit, Signal, WaitId, WaitIdOptions};
use rustix::stdio::{dup2_stderr, dup2_stdout, stderr};

use super::process::Child;
use super::{Exit, print, print_to_stderr};
use crate::{alarm, portfolio};

/// How long the worker goes without a supervisor.
const TIME_ALONE: Duration = Duration::from_millis(30);
const _: () = assert!(TIME_ALONE.as_nanos() < portfolio::TIME_BEFORE_THREADS.as_nanos(), "a fork copies one thread");

/// It does nothing by default, and leaves alone an `alarm` that the caller has set.
const TIMER: c_int = libc::SIGURG;
const SIGNALS: [c_int; 6] = [TIMER, libc::SIGABRT, libc::SIGBUS, libc::SIGFPE, libc::SIGILL, libc::SIGSEGV];

/// How a supervisor's first argument starts. The worker's id and the descriptors of its two pipes follow.
const SUPERVISOR_OF: &str = "--supervisor-of=";

/// All that the handler needs, since it must not allocate.
struct Provisions {
    executable: CString,
    /// For `execv`, with the second left for the handler to fill in.
    arguments: Vec<AtomicPtr<c_char>>,
    /// Where the worker's standard output and standard error lead.
    pipes: [PipeReader; 2],
    /// Where the command's do.
    originals: [OwnedFd; 2],
    address_space: Rlimit,
}

static PROVISIONS: OnceLock<Provisions> = OnceLock::new();
static IS_ALONE: AtomicBool = AtomicBool::new(false);

/// Does the worker's `work`, and passes on what it prints unless a supervisor has taken over. The process must have no
/// other thread.
pub fn guarded(work: impl FnOnce() -> Exit) -> io::Result<Exit> {
    let provisions = prepare()?;
    let exit = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        now();
        resume_unwind(panic)
    });
    io::stdout().flush().expect("the pipe has a reader");
    if IS_ALONE.swap(false, SeqCst) {
        provisions.restore();
        let [mut report, mut messages] = [Vec::new(), Vec::new()];
        (&provisions.pipes[0]).read_to_end(&mut report)?;
        (&provisions.pipes[1]).read_to_end(&mut messages)?;
        print_to_stderr(&String::from_utf8_lossy(&messages));
        print(&report);
    }
    Ok(exit)
}

/// Gives the worker its supervisor, if it has none yet.
pub fn now() {
    signal_hook::low_level::raise(TIMER).expect("a signal that exists");
}

/// If this process has become a supervisor, its worker, and the arguments that the user gave.
pub fn inheritance() -> Option<(io::Result<Child>, Vec<OsString>)> {
    let mut arguments = Vec::from_iter(std::env::args_os());
    let numbers = arguments.get(1)?.to_str()?.strip_prefix(SUPERVISOR_OF)?.split(',');
    let [id, output, errors] = numbers.map(|it| it.parse().ok()).collect::<Option<Vec<c_int>>>()?[..] else {
        return None;
    };
    arguments.remove(1);
    let adopt = || {
        let id = Pid::from_raw(id.max(0)).ok_or_else(|| io::Error::from_raw_os_error(id.saturating_neg()))?;
        // This fails unless the process is a child, so an argument that a user has made up goes no further.
        process::waitid(WaitId::Pid(id), WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT)?;
        // SAFETY: the handler has left these open, and nothing else in this process knows of them.
        Child::new(id, [output, errors].map(|pipe| unsafe { PipeReader::from_raw_fd(pipe) }))
    };
    Some((adopt(), arguments))
}

fn prepare() -> io::Result<&'static Provisions> {
    let mut arguments = Vec::new();
    for argument in std::env::args_os() {
        arguments.push(AtomicPtr::new(CString::new(argument.into_vec())?.into_raw()));
    }
    arguments.insert(1, AtomicPtr::default());
    arguments.push(AtomicPtr::default());
    let ((output, stdout), (errors, stderr)) = (io::pipe()?, io::pipe()?);
    let provisions = Provisions {
        executable: CString::new(std::env::current_exe()?.into_os_string().into_vec())?,
        arguments,
        pipes: [output, errors],
        originals: [io::stdout().as_fd().try_clone_to_owned()?, io::stderr().as_fd().try_clone_to_owned()?],
        address_space: process::getrlimit(Resource::As),
    };
    let provisions = PROVISIONS.get_or_init(|| provisions);
    // If the caller ignores this signal, the kernel would discard the worker's exit status.
    // SAFETY: the default runs no code of ours.
    unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
    // The first look at the clock may allocate.
    alarm::cpu_time();
    dup2_stdout(stdout).and_then(|()| dup2_stderr(stderr)).expect("open files can be duplicated");
    IS_ALONE.store(true, SeqCst);
    set_handlers(on_signal as extern "C" fn(c_int) as libc::sighandler_t);
    if start_timer().is_none() {
        now();
    }
    Ok(provisions)
}

impl Provisions {
    /// Undoes what makes this process a worker.
    fn restore(&self) {
        // None of these can fail: the files are open, and the hard limit is as it was.
        let _ = (dup2_stdout(&self.originals[0]), dup2_stderr(&self.originals[1]));
        let _ = process::setrlimit(Resource::As, self.address_space);
    }

    /// `worker` is its id, or the negated number of the error that has kept it from starting.
    fn become_supervisor(&self, worker: c_int) -> ! {
        self.restore();
        self.pipes.iter().for_each(|pipe| _ = fcntl_setfd(pipe, FdFlags::empty()));
        let ([output, errors], mut argument) = (self.pipes.each_ref().map(AsRawFd::as_raw_fd), [0u8; 64]);
        let _ = write!(&mut argument[..], "{SUPERVISOR_OF}{worker},{output},{errors}");
        self.arguments[1].store(argument.as_mut_ptr().cast(), SeqCst);
        // SAFETY: an atomic pointer is laid out as a plain one. Each leads to a terminated string, and the last is null.
        unsafe { libc::execv(self.executable.as_ptr(), self.arguments.as_ptr().cast()) };
        let _ = rustix::io::write(stderr(), b"error: the executable could not be started again as the supervisor\n");
        signal_hook::low_level::exit(Exit::Unknown as c_int)
    }
}

/// It may interrupt anything, so it only makes system calls.
extern "C" fn on_signal(signal: c_int) {
    set_handlers(libc::SIG_DFL);
    if let Some(provisions) = PROVISIONS.get().filter(|_| IS_ALONE.swap(false, SeqCst)) {
        let (supervisor, used) = (process::getpid(), alarm::cpu_time());
        // SAFETY: a handler may fork, and there is no other thread whose work the copy would lack.
        match unsafe { libc::fork() } {
            0 => alarm::carry_over(used),
            -1 => provisions.become_supervisor(-io::Error::last_os_error().raw_os_error().unwrap_or(0)),
            worker => provisions.become_supervisor(worker),
        }
        // The supervisor may have died before the kernel was asked to watch it.
        if process::set_parent_process_death_signal(Some(Signal::KILL)).is_ok()
            && process::getppid() != Some(supervisor)
        {
            signal_hook::low_level::exit(Exit::Unknown as c_int);
        }
    }
    // A crash now takes its course.
    let _ = signal_hook::low_level::raise(signal);
}

/// Also lets the signals through, whatever the caller has blocked.
fn set_handlers(handler: libc::sighandler_t) {
    // SAFETY: all zeros are a valid action. The handler is the default or `on_signal`, which is fit to be one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        // The runtime has set a second stack aside, for when the first has overflowed.
        (action.sa_sigaction, action.sa_flags) = (handler, libc::SA_ONSTACK | libc::SA_RESTART);
        SIGNALS.into_iter().for_each(|signal| _ = libc::sigaddset(&mut action.sa_mask, signal));
        SIGNALS.into_iter().for_each(|signal| _ = libc::sigaction(signal, &action, null_mut()));
        libc::sigprocmask(libc::SIG_UNBLOCK, &action.sa_mask, null_mut());
    }
}

fn start_timer() -> Option<()> {
    // SAFETY: all zeros are valid for these three, and the calls keep no pointer.
    unsafe {
        let (mut event, mut times, mut timer): (libc::sigevent, libc::itimerspec, libc::timer_t) = std::mem::zeroed();
        (event.sigev_notify, event.sigev_signo) = (libc::SIGEV_SIGNAL, TIMER);
        times.it_value.tv_nsec = TIME_ALONE.as_nanos() as _;
        (libc::timer_create(libc::CLOCK_MONOTONIC, &mut event, &mut timer) == 0
            && libc::timer_settime(timer, 0, &times, null_mut()) == 0)
            .then_some(())
    }
}
