//! Colour and progress appear on a terminal, and only there.

use std::ffi::OsStr;
use std::fs::File;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;

use rustix::pty::{OpenptFlags, openpt, ptsname, unlockpt};

use crate::{ENDLESS, Folder, USE_AFTER_FREE, verify};

const ESCAPE: char = '\x1b';
const LONG_RUN: [&str; 4] = ["--engine", "paths", "--time-limit", "1"];

/// All that the command writes to a terminal.
fn on_terminal(source: &str, options: &[&str], no_color: &str) -> String {
    let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    unlockpt(&screen).unwrap();
    let name = ptsname(&screen, Vec::new()).unwrap();
    let terminal = || File::options().write(true).open(OsStr::from_bytes(name.as_bytes())).unwrap();
    let folder = Folder::with(&[("p.c", source)]);
    let environment = [("TERM", "xterm"), ("NO_COLOR", no_color)];
    let mut command =
        folder.command(options).arg("p.c").envs(environment).stdout(terminal()).stderr(terminal()).spawn().unwrap();
    let mut shown = Vec::new();
    // A terminal that has lost its last writer gives an error in place of an end of file.
    File::from(screen).read_to_end(&mut shown).unwrap_err();
    command.wait().unwrap();
    String::from_utf8(shown).unwrap()
}

#[test]
fn a_terminal_gets_colour_unless_no_color_is_set() {
    let (coloured, plain) = (on_terminal(USE_AFTER_FREE, &[], ""), on_terminal(USE_AFTER_FREE, &[], "1"));
    assert!(coloured.contains("\x1b[0m") && coloured.ends_with("\nFALSE(valid-deref)\r\n"), "{coloured}");
    assert!(!plain.contains("\x1b[0m") && plain.ends_with("\nFALSE(valid-deref)\r\n"), "{plain}");
}

#[test]
fn a_terminal_gets_progress_which_is_erased_before_the_report() {
    let shown = on_terminal(ENDLESS, &LONG_RUN, "1");
    let (progress, report) = shown.rsplit_once("\r\x1b[K").expect(&shown);
    assert!(progress.contains("verifying for") && report.starts_with("undecided"), "{shown}");
}

#[test]
fn a_pipe_gets_neither() {
    assert!(!verify(ENDLESS, &LONG_RUN).is("UNKNOWN").stdout.contains([ESCAPE, '\r']));
}
