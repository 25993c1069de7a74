//! Mutants of safe tasks: none that Weald still proves may fail natively.
//!
//! A proof that ignores a part of its program survives the mutations of that part, the harmful ones too.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_yaml::Value;

use crate::campaign::{Campaign, time_limit};
use crate::random::Random;
use crate::{tools, words};

const OWN_TASKS: &str =
    "sv-tests/shapes/*.yml:sv-tests/proofs/*.yml:sv-tests/arrays/*.yml:sv-tests/ordered/*.yml:sv-tests/overlays/*.yml";

const TIME_LIMIT: f64 = 0.3;

/// Uninitialised locals hold no valid pointer, and code that never runs need not link.
const NATIVE: [&str; 5] = [
    "-fsanitize=address",
    "-ftrivial-auto-var-init=pattern",
    "-fwrapv",
    "-fgnu89-inline",
    "-Wl,--unresolved-symbols=ignore-all",
];

/// Each with its name in `mutation.c`.
const PROPERTIES: [(&str, &str); 3] =
    [("valid-memsafety", "MEMSAFETY"), ("valid-memcleanup", "MEMCLEANUP"), ("unreach-call", "UNREACH_CALL")];

const SWAPS: [&[&str]; 7] = [
    &["<", "<=", ">", ">="],
    &["==", "!="],
    &["&&", "||"],
    &["++", "--"],
    &["+", "-"],
    &["+=", "-="],
    &["break", "continue"],
];

const KEYWORDS: &str = "break case char const continue default do double else enum extern float for goto if int long \
    return short signed sizeof static struct switch typedef union unsigned void volatile while";

const PROVED: &str = "still proved, and run natively";

struct Task {
    program: PathBuf,
    property: (&'static str, &'static str),
    data_model: String,
}

/// The safe tasks of the `.yml` and `.set` files that match a pattern.
fn tasks(pattern: &str) -> Vec<Task> {
    let files = glob::glob(pattern).unwrap().map(Result::unwrap);
    let of_file = |file: PathBuf| {
        let text = std::fs::read_to_string(&file).unwrap();
        if file.extension().is_some_and(|extension| extension == "set") {
            let patterns = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
            return patterns.flat_map(|line| tasks(&file.with_file_name(line).to_string_lossy())).collect();
        }
        let definition: Value = serde_yaml::from_str(&text).unwrap();
        let task = |entry: &Value| {
            let name = Path::new(entry["property_file"].as_str()?).file_stem()?;
            let property = PROPERTIES.into_iter().find(|&(known, _)| name == known)?;
            let program = file.with_file_name(definition["input_files"].as_str()?).canonicalize().ok()?;
            let data_model = definition["options"]["data_model"].as_str().unwrap_or("LP64").to_owned();
            entry["expected_verdict"].as_bool()?.then_some(Task { program, property, data_model })
        };
        Vec::from_iter(definition["properties"].as_sequence().into_iter().flatten().filter_map(task))
    };
    files.flat_map(of_file).collect()
}

/// The indices of the pieces that are code in a function's body, and not blank.
fn in_bodies(pieces: &[&str]) -> Vec<usize> {
    let (mut places, mut depth, mut is_body, mut previous, mut at) = (Vec::new(), 0, false, "", 0);
    let end_of = |from: usize, is_last: &dyn Fn(usize) -> bool| (from..pieces.len()).find(|&at| is_last(at));
    while let Some(&piece) = pieces.get(at) {
        let last = match (piece, pieces.get(at + 1).copied()) {
            ("/", Some("*")) => end_of(at + 3, &|at| pieces[at - 1..=at] == ["*", "/"]),
            ("/", Some("/")) | ("#", _) => end_of(at + 1, &|at| pieces[at] == "\n" && pieces[at - 1] != "\\"),
            ("\"" | "'", _) => end_of(at + 1, &|at| pieces[at] == piece && pieces[at - 1] != "\\"),
            _ if piece.trim().is_empty() => Some(at),
            _ => {
                is_body = if depth == 0 { piece == "{" && previous == ")" } else { is_body };
                depth += i32::from(piece == "{") - i32::from(piece == "}");
                places.extend(is_body.then_some(at));
                previous = piece;
                Some(at)
            }
        };
        at = last.map_or(pieces.len(), |last| last + 1);
    }
    places
}

/// One change to an operator, a number, a name or a statement. `None` if the place that was drawn has none.
fn mutate(pieces: &[&str], places: &[usize], random: &mut Random) -> Option<String> {
    let place = random.below(places.len());
    let (at, piece) = (places[place], pieces[places[place]]);
    let before = |place: usize| place.checked_sub(1).map_or("", |before| pieces[places[before]]);
    let is_name = |piece: &str| {
        words::is_word(piece) && !piece.starts_with(char::is_numeric) && !KEYWORDS.split(' ').any(|it| it == piece)
    };
    // Fields stand for fields, and variables for variables.
    let role = |place: usize| {
        let after = places.get(place + 1).map_or("", |&after| pieces[after]);
        let is_use =
            is_name(pieces[places[place]]) && after != "(" && !words::is_word(after) && !words::is_word(before(place));
        is_use.then(|| matches!(before(place), "->" | "."))
    };
    let (mut end, mut replacement) = (at + 1, None);
    if let Some(group) = SWAPS.iter().find(|group| group.contains(&piece)) {
        replacement = Some(random.pick(group).to_string());
    } else if let Ok(number) = piece.parse::<u32>() {
        replacement =
            Some(if number > 0 && random.below(2) == 0 { number - 1 } else { number.saturating_add(1) }.to_string());
    } else if is_name(piece) && matches!(before(place), ";" | "{" | "}") && random.below(2) == 0 {
        end = places[place..]
            .iter()
            .find(|&&at| matches!(pieces[at], ";" | "{" | "}"))
            .filter(|&&at| pieces[at] == ";")?
            + 1;
        replacement = Some(if random.below(3) == 0 { pieces[at..end].concat().repeat(2) } else { ";".to_owned() });
    } else if role(place).is_some() {
        let near = place.saturating_sub(40)..places.len().min(place + 20);
        let others = Vec::from_iter(near.filter(|&other| role(other) == role(place)));
        replacement = Some(pieces[places[*random.pick(&others)]].to_owned());
    }
    let replacement = replacement.filter(|replacement| replacement != piece)?;
    Some(format!("{}/* mutated */ {replacement}{}", pieces[..at].concat(), pieces[end..].concat()))
}

impl Task {
    fn mutant(&self, random: &mut Random) -> Option<String> {
        let text = String::from_utf8_lossy(&std::fs::read(&self.program).unwrap()).into_owned();
        let pieces = words::split(&text);
        let places = in_bodies(&pieces);
        (0..places.len().min(200)).find_map(|_| mutate(&pieces, &places, random))
    }

    fn options(&self) -> [String; 3] {
        let folder = self.program.parent().unwrap().display();
        [format!("--property={}", self.property.0), format!("--data-model={}", self.data_model), format!("-I{folder}")]
    }

    /// The first failure of random runs, if any. `Err` if GCC cannot build the program.
    fn run_natively(&self, program: &Path, folder: &Path) -> Result<Option<String>, String> {
        let bits = if self.data_model == "ILP32" { "-m32" } else { "-m64" };
        let driver = format!("driver{bits}-{}.o", self.property.1);
        let driver = folder.join(driver).to_string_lossy().into_owned();
        if !Path::new(&driver).exists() {
            let source = tools::write(folder, "driver.c", include_str!("mutation.c"));
            tools::gcc(&source, &["-c", bits, &format!("-DPROPERTY={}", self.property.1), "-o", &driver])?;
        }
        let (include, binary) = (&self.options()[2], folder.join("native"));
        let own = [bits, include, &driver, "-finstrument-functions", "-lm", "-o", binary.to_str().unwrap()];
        tools::gcc(program, &[&NATIVE[..], &own].concat())?;
        let output = Command::new(&binary).current_dir(folder).stderr(Stdio::null()).output().unwrap();
        Ok((!output.stdout.is_empty()).then(|| String::from_utf8_lossy(&output.stdout).into_owned()))
    }
}

fn check(campaign: &mut Campaign, seed: u64, tasks: &[Task], folder: &Path) {
    let mut random = Random::new(seed);
    let task = random.pick(tasks);
    let Some(mutant) = task.mutant(&mut random) else { return campaign.count("has nothing to mutate") };
    let options = task.options();
    let mutant = format!("// {} {}\n{mutant}", task.program.display(), options.join(" "));
    let path = tools::write(folder, "mutant.c", &mutant);
    // The path engine would find most bugs before a false proof is done.
    let analysis = ["--engine=forest", &time_limit(TIME_LIMIT)];
    let answer = tools::weald(&path, &[&options.each_ref().map(String::as_str)[..], &analysis].concat());
    if answer.is_crash() {
        return campaign.fault(seed, mutant, &format!("Weald breaks: {answer}"));
    } else if answer.verdict() != "TRUE" {
        return campaign.count(answer.verdict().split('(').next().filter(|it| !it.is_empty()).unwrap_or("refused"));
    }
    match task.run_natively(&path, folder) {
        Err(_) => campaign.count("still proved, but GCC cannot build it"),
        Ok(None) => campaign.count(PROVED),
        // Such as one whose label assumes what the random inputs do not respect.
        Ok(Some(_)) if task.run_natively(&task.program, folder).is_ok_and(|failure| failure.is_some()) => {
            campaign.count(format!("fails natively without a mutation: {}", task.program.display()));
        }
        Ok(Some(failure)) => campaign.fault(seed, mutant, &format!("it is proved, but natively gives {failure}")),
    }
}

#[test]
fn no_mutant_that_is_still_proved_fails_natively() {
    if tools::gcc_works(&NATIVE) {
        let patterns = std::env::var("WEALD_MUTATE").unwrap_or(OWN_TASKS.to_owned());
        let tasks = Vec::from_iter(patterns.split(':').flat_map(tasks));
        assert!(!tasks.is_empty(), "no safe task matches {patterns}");
        Campaign::new("mutation", 50).requiring(&[PROVED, "FALSE"]).run(|campaign, seeds, folder| {
            seeds.iter().for_each(|&seed| check(campaign, seed, &tasks, folder));
        });
    }
}

#[test]
fn native_runs_show_each_kind_of_failure() {
    if !tools::gcc_works(&NATIVE) {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    for (property, body, failure) in [
        (0, "free(p); if (__VERIFIER_nondet_int() == 3) *p = 0;", Some("heap-use-after-free")),
        (0, "free(p); p = 0; *p = 0;", Some("null-deref")),
        (0, "free(p); free(p);", Some("double-free")),
        (0, "for (int i = 0; i < 9; i++) p = malloc(4);", Some("a leak")),
        (0, "", None),
        (1, "", Some("a leak")),
        (2, "reach_error();", Some("reach_error")),
    ] {
        let text =
            format!("#include <stdlib.h>\nint *p;\nvoid reach_error() {{}}\nint main() {{ p = malloc(4); {body} }}");
        let program = tools::write(folder.path(), "p.c", text);
        let task = Task { program, property: PROPERTIES[property], data_model: "LP64".to_owned() };
        let seen = task.run_natively(&task.program, folder.path()).unwrap();
        assert_eq!(
            seen.as_ref().map(|seen| failure.is_some_and(|it| seen.starts_with(it))),
            failure.map(|_| true),
            "{body}: {seen:?}"
        );
    }
}
