//! A child process, and what it prints.

use std::io::{self, PipeReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, ioctl_fionbio, retry_on_intr};
use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};

/// It is ended when dropped, so that no process outlives the command.
pub struct Child {
    id: Pid,
    pub output: Stream,
    pub errors: Stream,
    status: Option<ExitStatus>,
}

/// A pipe that the child keeps open until it ends. A file would be held to the caller's `ulimit -f`.
pub struct Stream {
    pipe: PipeReader,
    /// All that has come so far.
    pub bytes: Vec<u8>,
}

impl Stream {
    fn new(pipe: PipeReader) -> io::Result<Self> {
        ioctl_fionbio(&pipe, true)?;
        Ok(Self { pipe, bytes: Vec::new() })
    }

    /// Takes what there is, and says whether that was the last.
    fn drain(&mut self) -> io::Result<bool> {
        match self.pipe.read_to_end(&mut self.bytes) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(false),
            result => result.map(|_| true),
        }
    }
}

impl Child {
    pub fn new(id: Pid, [output, errors]: [PipeReader; 2]) -> io::Result<Self> {
        Ok(Self { id, output: Stream::new(output)?, errors: Stream::new(errors)?, status: None })
    }

    /// Collects what it prints until it ends. `None` if it is still there after `time`.
    pub fn wait(&mut self, time: Duration) -> io::Result<Option<ExitStatus>> {
        let deadline = Instant::now() + time;
        while let Some(left) = deadline.checked_duration_since(Instant::now()) {
            let mut pipes = [&self.output, &self.errors].map(|stream| PollFd::new(&stream.pipe, PollFlags::IN));
            match poll(&mut pipes, Some(&Timespec::try_from(left).map_err(io::Error::other)?)) {
                Ok(_) | Err(Errno::INTR) => {}
                Err(error) => return Err(error.into()),
            }
            if self.output.drain()? || self.errors.drain()? {
                // It has ended, so the other pipe holds all that it ever will.
                self.output.drain().and(self.errors.drain())?;
                return self.reap();
            }
        }
        Ok(None)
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
