//! Runs generated heap programs natively, through the driver `native.c`.

use std::path::Path;
use std::process::Command;

use crate::{tools, words};

pub const FLAGS: [&str; 3] = ["-fsanitize=address", "--param=asan-instrumentation-with-call-threshold=0", "-fwrapv"];

/// What programs share with the driver. Their other names are made distinct.
const SHARED_WORDS: &str = "break char continue do else for goto if int long return sizeof static struct switch case \
    default typedef union unsigned void volatile while NULL malloc calloc free memset reach_error \
    __VERIFIER_nondet_int __builtin_offsetof";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Clean,
    BadAccess,
    BadFree,
    Leak,
    ErrorCall,
    Unfinished,
}

pub struct Request {
    pub program: usize,
    /// The endings that a search looks for.
    pub failures: &'static [Ending],
    /// `None` to search among random inputs.
    pub inputs: Option<Vec<i64>>,
}

pub struct Run {
    pub ending: Ending,
    pub inputs: String,
}

fn renamed(program: &str, index: usize) -> String {
    let shared: Vec<_> = SHARED_WORDS.split(' ').collect();
    let is_own =
        |piece: &str| words::is_word(piece) && !piece.starts_with(char::is_numeric) && !shared.contains(&piece);
    let rename = |piece| if is_own(piece) { format!("{piece}_{index}") } else { piece.to_owned() };
    words::split(program).into_iter().map(rename).collect()
}

pub fn run(folder: &Path, programs: &[&str], requests: &[Request]) -> Vec<Run> {
    let mut text = include_str!("native.c").to_owned();
    text.extend(programs.iter().enumerate().map(|(index, program)| renamed(program, index)));
    let mains: Vec<_> = (0..programs.len()).map(|index| format!("main_{index}")).collect();
    text += &format!("int (*const programs[])(void) = {{{}}};\n", mains.join(", "));
    let driver = tools::compile(folder, &text, &FLAGS).unwrap_or_else(|complaint| panic!("{complaint}"));

    let line = |Request { program, failures, inputs }: &Request| {
        let mask: u32 = failures.iter().map(|&ending| 1 << ending as u32).sum();
        let values: String = inputs.iter().flatten().map(|value| format!(" {value}")).collect();
        format!("{program} {mask} {}{values}\n", inputs.as_ref().map_or(-1, |inputs| inputs.len() as i64))
    };
    let questions = tools::write(folder, "requests", String::from_iter(requests.iter().map(line)));
    let mut command = Command::new(driver);
    command.env("ASAN_OPTIONS", "detect_leaks=0:malloc_context_size=0:quarantine_size_mb=4");
    let output = command.stdin(std::fs::File::open(questions).unwrap()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    use Ending::*;
    let endings = [Clean, BadAccess, BadFree, Leak, ErrorCall, Unfinished];
    let run = |line: &str| Run { ending: endings[line[..1].parse::<usize>().unwrap()], inputs: line[1..].to_owned() };
    String::from_utf8(output.stdout).unwrap().lines().map(run).collect()
}
