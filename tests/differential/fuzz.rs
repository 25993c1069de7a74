//! Damaged programs: each gets a verdict or a refusal, and never crashes or stalls the front end.

use std::path::Path;

use crate::campaign::Campaign;
use crate::grammar::Grammar;
use crate::random::Random;
use crate::{tools, words};

const EXTRAS: &str = r#"( ) [ ] { } ; , : ? * & && # ## \ ' " /* ... . = 0 -1 1e9 0x7fffffffffffffff 1.0L 'a' L"a" é
    void char long unsigned double _Bool _Complex __int128 struct union enum typedef static extern const _Atomic
    sizeof typeof _Alignof _Alignas(8) __auto_type _Generic goto case default return break asm __label__
    __attribute__((packed)) __attribute__((aligned(4))) __builtin_va_list __builtin_offsetof _Pragma __VA_ARGS__"#;

fn damage(text: &str, random: &mut Random) -> Vec<u8> {
    let (mut pieces, extras) = (words::split(text), Vec::from_iter(EXTRAS.split_whitespace()));
    for _ in 0..=random.below(3) {
        let places: Vec<_> = (0..pieces.len()).filter(|&at| !pieces[at].trim().is_empty()).collect();
        let (at, other) = (*random.pick(&places), *random.pick(&places));
        let end = (at + 1 + random.below(12)).min(pieces.len());
        match random.below(8) {
            0 => pieces[at] = "",
            1 => pieces[at] = *random.pick(&extras),
            2 => drop(pieces.splice(at..at, [" ", *random.pick(&extras), " "])),
            3 => drop(pieces.splice(other..other, pieces[at..end].to_vec())),
            // Like for like gets past the parser, to the checks of types.
            _ if words::is_word(pieces[at]) == words::is_word(pieces[other]) => pieces[at] = pieces[other],
            _ => {}
        }
    }
    let mut bytes = pieces.concat().into_bytes();
    let at = random.below(bytes.len());
    match random.below(20) {
        0 => bytes.truncate(at),
        1 => bytes[at] = random.next() as u8,
        _ => {}
    }
    bytes
}

/// Has the same functions translated under a `main` that leaves nothing to analyse.
fn stalls_the_front_end(folder: &Path, program: &[u8]) -> bool {
    let idle = [b"#define main original\n", program, b"\n#undef main\nint main(void) { (void)original; }\n"].concat();
    tools::weald(&tools::write(folder, "idle.c", idle), &["--time-limit=10"]).to_string().contains("time limit")
}

#[test]
fn damaged_programs_break_nothing() {
    const NOTE: &str = "#include <stddef.h>\n#define NOTE(...) (void)(__VA_ARGS__)\n#define INPUT(type, name, value) type name = value\n";
    let mut texts = Vec::from_iter(
        glob::glob("sv-tests/frontend/*.c").unwrap().map(|path| std::fs::read_to_string(path.unwrap()).unwrap()),
    );
    for name in ["expressions", "layouts", "initialisers", "statements", "macros"] {
        let grammar = Grammar::load(&["numbers", name]);
        let generate = |seed| grammar.generate("$program", &mut Random::new(seed));
        texts.extend(
            (0..20).map(|seed| format!("{NOTE}{}\nvoid compute(void);\nint main() {{ compute(); }}\n", generate(seed))),
        );
    }
    Campaign::new("fuzz", 300).requiring(&["read", "refused"]).run(|campaign, seeds, folder| {
        for &seed in seeds {
            let mut random = Random::new(seed);
            let program = damage(&random.pick(&texts).clone(), &mut random);
            let path = tools::write(folder, "program.c", &program);
            let answer = tools::weald(&path, &["--time-limit=0.05", "--data-model", *random.pick(&["ILP32", "LP64"])]);
            if !answer.verdict().is_empty() {
                campaign.count("read");
            } else if !answer.to_string().contains("entry function") && tools::gcc(&path, &["-fsyntax-only"]).is_ok() {
                campaign.count("refused, though GCC reads it");
                campaign.keep("refused", seed, &program);
            } else {
                campaign.count("refused");
            }
            if answer.is_crash() || answer.verdict() == "UNKNOWN" && stalls_the_front_end(folder, &program) {
                campaign.fault(seed, program, &answer.to_string());
            }
        }
    });
}
