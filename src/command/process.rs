//! A copy of this process. Starting the executable again would take a fifth of a small proof's time.

use std::io::{self, PipeReader};
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, retry_on_intr};
use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};

/// It is ended when dropped, so that no process outlives the command.
pub struct Child {
    id: Pid,
    /// Only the child holds the other end, and never writes, so this becomes readable when the child ends.
    lifeline: PipeReader,
    status: Option<ExitStatus>,
}

impl Child {
    /// Returns twice, with `None` in the child. The process must have no other thread.
    pub fn fork() -> io::Result<Option<Self>> {
        let (lifeline, other_end) = io::pipe()?;
        #[expect(unsafe_code, reason = "the standard library cannot fork")]
        // SAFETY: with one thread, no lock is held and nothing is half changed in the copy.
        let id = unsafe { libc::fork() };
        match id {
            ..0 => Err(io::Error::last_os_error()),
            0 => {
                std::mem::forget(other_end);
                Ok(None)
            }
            _ => Ok(Pid::from_raw(id).map(|id| Self { id, lifeline, status: None })),
        }
    }

    /// `None` if it is still there after `time`, or after a signal.
    pub fn wait(&mut self, time: Duration) -> io::Result<Option<ExitStatus>> {
        let time = Timespec::try_from(time).map_err(io::Error::other)?;
        match poll(&mut [PollFd::new(&self.lifeline, PollFlags::IN)], Some(&time)) {
            Ok(0) | Err(Errno::INTR) => Ok(None),
            Ok(_) => self.reap(),
            Err(error) => Err(error.into()),
        }
    }

    pub fn cpu_time(&self) -> Option<Duration> {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", self.id)).ok()?;
        // After the name come eleven other fields, then user and system time.
        let times = stat.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
        let ticks: u64 = times.map(|field| field.parse::<u64>().ok()).sum::<Option<_>>()?;
        Some(Duration::from_millis(ticks * 1000 / rustix::param::clock_ticks_per_second()))
    }

    /// This adds the child's CPU time to the command's.
    fn reap(&mut self) -> io::Result<Option<ExitStatus>> {
        let ended = retry_on_intr(|| waitpid(Some(self.id), WaitOptions::empty()))?;
        self.status = ended.map(|(_, status)| ExitStatus::from_raw(status.as_raw()));
        Ok(self.status)
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        // Once it is reaped, its id may be another's.
        if self.status.is_none() && kill_process(self.id, Signal::KILL).is_ok() {
            let _ = self.reap();
        }
    }
}
