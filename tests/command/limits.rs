//! Limits hold, and whatever becomes of a process, the user gets a verdict and is left with no other process.

use std::process::{Child, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::{Answer, ENDLESS, Folder, SAFE, verify};

/// Polls until there is an answer. The bound only keeps a failure from hanging the tests.
fn eventually<T>(mut look: impl FnMut() -> Option<T>) -> T {
    let mut attempts = (0..6000).filter_map(|_| {
        std::thread::sleep(Duration::from_millis(10));
        look()
    });
    attempts.next().expect("the awaited event within a minute")
}

fn stat_fields(process: Pid) -> Option<Vec<String>> {
    let stat = std::fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    Some(stat.rsplit_once(')')?.1.split_whitespace().map(String::from).collect())
}

fn is_running(process: Pid) -> bool {
    stat_fields(process).is_some_and(|fields| fields[0] != "Z")
}

/// The command, and its worker once that has used some CPU time.
fn start(folder: &Folder, time_limit: &str) -> (Child, Pid) {
    let mut command = folder.command(&["p.c", "--engine", "paths", "--time-limit", time_limit]);
    let command = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let parent = command.id().to_string();
    let worker = eventually(|| {
        let names = std::fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.file_name());
        let mut processes = names.filter_map(|name| Pid::from_raw(name.to_str()?.parse().ok()?));
        processes.find(|&process| stat_fields(process).is_some_and(|fields| fields[1] == parent && fields[11] != "0"))
    });
    (command, worker)
}

fn answer_after(signal: Signal, time_limit: &str) -> Answer {
    let folder = Folder::with(&[("p.c", ENDLESS)]);
    let (command, worker) = start(&folder, time_limit);
    kill_process(worker, signal).unwrap();
    let answer = command.wait_with_output().unwrap().into();
    assert!(!is_running(worker));
    answer
}

#[test]
fn the_time_limit_gives_unknown() {
    verify(ENDLESS, &["--time-limit", "0.3"]).is("UNKNOWN").says("time limit");
}

#[test]
fn the_memory_limit_gives_unknown() {
    verify(ENDLESS, &["--engine", "paths", "--memory-limit", "40MB"]).is("UNKNOWN").says("memory limit");
    verify(ENDLESS, &["--memory-limit", "1"]).is("UNKNOWN").says("memory limit");
}

#[test]
fn a_stack_that_cannot_grow_gives_unknown() {
    let program = format!("int main(void) {{ int a; return {}0; }}", "a = ".repeat(4900));
    for limit in ["16MB", "20MB", "24MB"] {
        verify(&program, &["--memory-limit", limit]).is("UNKNOWN");
    }
}

#[test]
fn a_file_that_never_opens_ends_at_the_time_limit() {
    Folder::with(&[]).run_after("mkfifo p.c", &["p.c", "--time-limit", "0.1"]).is("UNKNOWN").says("time limit");
}

#[test]
fn a_made_up_worker_is_left_alone() {
    verify(SAFE, &[&format!("--supervisor-of={},0,0", std::process::id())]).is("UNKNOWN").says("could not be run");
}

#[test]
fn a_killed_worker_gives_unknown() {
    answer_after(Signal::KILL, "60").is("UNKNOWN").says("killed").says("SIGKILL");
}

#[test]
fn a_worker_that_hangs_is_ended_at_the_time_limit() {
    answer_after(Signal::STOP, "1").is("UNKNOWN").says("time limit");
}

#[test]
fn killing_the_command_leaves_no_process_and_no_file() {
    let folder = Folder::with(&[("p.c", ENDLESS)]);
    let (mut command, worker) = start(&folder, "600");
    command.kill().unwrap();
    command.wait().unwrap();
    eventually(|| (!is_running(worker)).then_some(()));
    assert_eq!(folder.names(), ["p.c"]);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let answer = Answer::from(Folder::with(&[("p.c", SAFE)]).command(&["p.c"]).stdout(writer).output().unwrap());
    assert_eq!((answer.code, answer.stderr.as_str()), (Some(0), ""));
}

#[test]
fn what_the_caller_leaves_behind_does_no_harm() {
    let folder = Folder::with(&[("p.c", SAFE)]);
    for setup in ["trap '' CHLD", "ulimit -s 1024", "ulimit -f 0", "exec <&-"] {
        folder.run_after(setup, &["p.c"]).is("TRUE");
    }
}

#[test]
fn a_report_that_is_longer_than_a_pipe_arrives_whole() {
    let program = "int __VERIFIER_nondet_int(void);
        int main(void) { for (int i = 0; i < 5000; i++) __VERIFIER_nondet_int(); return *(int *)0; }";
    let report = Folder::with(&[("p.c", program)]).json(&["p.c", "--no-witness"]);
    assert!(report.to_string().len() > 1 << 16 && report["verdict"] == "FALSE(valid-deref)");
}

#[test]
fn the_worker_has_a_large_stack_whatever_the_callers_is() {
    let program = format!("int main(void) {{ int a; return {}0; }}", "a = ".repeat(4900));
    let folder = Folder::with(&[("p.c", &program)]);
    for setup in ["true", "ulimit -S -s 1024", "ulimit -s 1024"] {
        folder.run_after(setup, &["p.c"]).is("TRUE");
    }
}

#[test]
fn endless_recursion_does_not_crash() {
    let program = "unsigned down(unsigned n) { return down(n + 1) + 1; }\nint main(void) { return down(0); }\n";
    let answer = verify(program, &["--time-limit", "1", "--memory-limit", "500MB"]);
    assert!(matches!(answer.code, Some(0 | 20)) && !answer.stdout.contains("worker"), "{answer:?}");
}

#[test]
fn a_terabyte_of_zeros_takes_no_memory() {
    let program = "#include <stdlib.h>
        int main(void) { char *all = calloc(1L << 20, 1L << 20); all[1L << 39] = all[7]; free(all); }";
    verify(program, &["--memory-limit", "100MB"]).is("TRUE");
}

#[test]
fn every_run_finds_the_same_path() {
    let program = include_str!("../../sv-tests/shapes/skip-list-3-wrong-window.c");
    let first = verify(program, &["--json"]);
    first.says("FALSE(valid-deref)");
    for _ in 0..4 {
        assert_eq!(verify(program, &["--json"]).stdout, first.stdout);
    }
}

#[test]
fn a_long_library_call_still_says_where_the_time_ran_out() {
    let program = "#include <string.h>
char text[400000], word[200000];
int main(void) {
    memset(text, 'a', sizeof text - 1), memset(word, 'a', sizeof word - 2);
    word[sizeof word - 2] = 'b';
    return *strstr(text, word);
}
";
    verify(program, &["--engine", "paths", "--time-limit", "2"]).is("UNKNOWN").says("time limit").says("p.c:6:");
}
