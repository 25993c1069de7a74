//! Runs generated heap programs natively, through the driver `native.c`.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{tools, words};

pub const FLAGS: [&str; 3] = ["-fsanitize=address", "--param=asan-instrumentation-with-call-threshold=0", "-fwrapv"];

/// What programs share with the driver. Their other names are made distinct.
const SHARED_WORDS: &str = "break char continue do else for goto if int long return short sizeof static struct switch case \
    default typedef union unsigned void volatile while NULL malloc calloc realloc free memset reach_error variant \
    __VERIFIER_nondet_int __builtin_offsetof __label__ memchr memcmp memcpy memmove strcat strchr strcmp strcpy strdup \
    strlen strncpy strrchr";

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
    /// What the program finds in the variable of this name.
    pub variant: usize,
    /// The endings that a search looks for.
    pub failures: &'static [Ending],
    /// `None` to search among random inputs.
    pub inputs: Option<Vec<i64>>,
}

pub struct Run {
    pub ending: Ending,
    /// How many random runs did not fail before this one.
    pub rarity: u32,
    pub inputs: String,
}

fn renamed(program: &str, index: usize) -> String {
    let shared: Vec<_> = SHARED_WORDS.split(' ').collect();
    let is_own =
        |piece: &str| words::is_word(piece) && !piece.starts_with(char::is_numeric) && !shared.contains(&piece);
    let mut is_quoted = false;
    let rename = |piece| {
        is_quoted ^= piece == "'" || piece == "\"";
        if is_own(piece) && !is_quoted { format!("{piece}_{index}") } else { piece.to_owned() }
    };
    words::split(program).into_iter().map(rename).collect()
}

pub struct Driver(PathBuf);

impl Driver {
    pub fn compile<'p>(folder: &Path, programs: impl Iterator<Item = &'p str>) -> Self {
        let (mut text, mut mains) = (include_str!("native.c").to_owned(), String::new());
        for (index, program) in programs.enumerate() {
            text += &renamed(program, index);
            mains += &format!("main_{index}, ");
        }
        text += &format!("int (*const programs[])(void) = {{{mains}}};\n");
        Self(tools::compile(folder, &text, &FLAGS).unwrap_or_else(|complaint| panic!("{complaint}")))
    }

    pub fn run(&self, requests: impl IntoIterator<Item = Request>) -> impl Iterator<Item = Run> {
        let line = |Request { program, variant, failures, inputs }| {
            let mask: u32 = failures.iter().map(|&ending| 1 << ending as u32).sum();
            let values: String = inputs.iter().flatten().map(|value| format!(" {value}")).collect();
            format!("{program} {variant} {mask} {}{values}\n", inputs.map_or(-1, |inputs| inputs.len() as i64))
        };
        let lines =
            tools::write(self.0.parent().unwrap(), "requests", String::from_iter(requests.into_iter().map(line)));
        let mut command = Command::new(&self.0);
        command.env("ASAN_OPTIONS", "detect_leaks=0:malloc_context_size=0:quarantine_size_mb=4");
        let output = command.stdin(std::fs::File::open(lines).unwrap()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        Vec::from_iter(String::from_utf8(output.stdout).unwrap().lines().map(Run::parse)).into_iter()
    }
}

impl Run {
    fn parse(line: &str) -> Self {
        use Ending::*;
        let [ending, rarity, inputs] = line.splitn(3, ' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let ending = [Clean, BadAccess, BadFree, Leak, ErrorCall, Unfinished][ending.parse::<usize>().unwrap()];
        Self { ending, rarity: rarity.parse().unwrap(), inputs: format!("[{}]", inputs.trim_end()) }
    }
}
