//! What tells a long step to stop: the CPU time is used up, or another thread has the answer.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use rustix::time::{ClockId, clock_gettime};

/// Reading the CPU time is a system call, so it is done no more often than this.
const PERIOD: Duration = Duration::from_millis(1);

/// A clone rings with the original. The default rings only when told to.
#[derive(Clone, Debug, Default)]
pub struct Alarm {
    /// The CPU time of the process at which it rings.
    limit: Option<Duration>,
    has_rung: Arc<AtomicBool>,
    last_look: Cell<Option<Instant>>,
}

impl Alarm {
    pub fn at(cpu_time: Duration) -> Self {
        Self { limit: Some(cpu_time), ..Self::default() }
    }

    pub fn ring(&self) {
        self.has_rung.store(true, Ordering::Relaxed);
    }

    /// Takes about as long as an instruction of the general interpreter.
    pub fn has_rung(&self) -> bool {
        if let Some(limit) = self.limit {
            let now = Instant::now();
            if self.last_look.get().is_none_or(|last| now - last >= PERIOD) {
                self.last_look.set(Some(now));
                if cpu_time() >= limit {
                    self.ring();
                }
            }
        }
        self.has_rung.load(Ordering::Relaxed)
    }
}

/// In microseconds.
static CARRIED_OVER: AtomicU64 = AtomicU64::new(0);

/// For a process that has been forked, whose own clock starts at zero.
pub fn carry_over(used: Duration) {
    CARRIED_OVER.store(used.as_micros() as u64, Ordering::Relaxed);
}

/// Of all threads of this process, and what it has carried over.
pub fn cpu_time() -> Duration {
    // In this order, a fork between the two readings counts nothing twice.
    let carried_over = Duration::from_micros(CARRIED_OVER.load(Ordering::SeqCst));
    carried_over + Duration::try_from(clock_gettime(ClockId::ProcessCPUTime)).unwrap_or_default()
}
