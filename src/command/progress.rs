//! Progress of a long run. The worker logs it, and the supervisor shows it where there is a terminal.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use super::print_to_stderr;
use crate::outcome::Statistics;

/// Marks the lines of the worker's log that tell progress.
const PREFIX: &str = "progress: ";
const LOG_INTERVAL: Duration = Duration::from_millis(200);
const ERASE_LINE: &str = "\r\x1b[K";

/// The worker's side: logs the statistics now and then.
pub fn reporter() -> impl FnMut(&Statistics) {
    let mut last = Instant::now();
    move |statistics| {
        if last.elapsed() >= LOG_INTERVAL {
            last = Instant::now();
            let Statistics { boxes_learnt, automata_stored, paths_explored, .. } = statistics;
            print_to_stderr(&format!(
                "{PREFIX}{boxes_learnt} boxes, {automata_stored} automata, {paths_explored} paths\n"
            ));
        }
    }
}

/// The log without its progress.
pub fn other_lines(log: &str) -> String {
    log.split_inclusive('\n').filter(|line| !line.starts_with(PREFIX)).collect()
}

pub fn terminal_is_dumb() -> bool {
    std::env::var_os("TERM").is_some_and(|name| name == "dumb")
}

/// A line on standard error that is rewritten in place, and erased when dropped.
pub struct StatusLine {
    shown: bool,
}

impl StatusLine {
    pub fn on_terminal() -> Option<Self> {
        (io::stderr().is_terminal() && !terminal_is_dumb()).then(|| Self { shown: false })
    }

    pub fn show(&mut self, elapsed: Duration, log: &str) {
        let latest = log.lines().rev().find_map(|line| line.strip_prefix(PREFIX)).unwrap_or("starting");
        print_to_stderr(&format!("{ERASE_LINE}verifying for {} s: {latest}", elapsed.as_secs()));
        self.shown = true;
    }
}

impl Drop for StatusLine {
    fn drop(&mut self) {
        if self.shown {
            print_to_stderr(ERASE_LINE);
        }
    }
}
