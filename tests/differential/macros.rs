//! The preprocessor against `gcc -E`. Weald shows an expansion as the message of a static assertion that fails.

use crate::campaign::Campaign;
use crate::grammar::Grammar;
use crate::random::Random;
use crate::{tools, words};

/// The tokens of the string in `text`. C leaves open where `#` puts spaces around what macros have given.
fn quoted_tokens(text: &str) -> Option<Vec<&str>> {
    let string = &text[text.find('"')?..text.rfind('"')?];
    Some(words::split(string).into_iter().filter(|&piece| piece != " ").collect())
}

#[test]
fn expansions_are_those_of_gcc() {
    if !tools::gcc_works(&[]) {
        return;
    }
    let grammar = Grammar::load(&["macros"]);
    Campaign::new("macros", 200).requiring(&["the same tokens"]).run(|campaign, seeds, folder| {
        for &seed in seeds {
            let program = grammar.generate("$program", &mut Random::new(seed)) + "\nint main(void) {}\n";
            let path = tools::write(folder, "program.c", &program);
            let (theirs, answer) = (tools::gcc(&path, &["-E", "-P"]), tools::weald(&path, &[]).to_string());
            match (&theirs, answer.split_once("the static assertion fails")) {
                (Ok(theirs), Some((_, ours)))
                    if quoted_tokens(theirs) == quoted_tokens(ours.lines().next().unwrap()) =>
                {
                    campaign.count("the same tokens");
                }
                (Err(_), None) => campaign.count("both refuse"),
                (Ok(theirs) | Err(theirs), _) => {
                    campaign.fault(seed, program, &format!("GCC: {theirs}Weald: {answer}"))
                }
            }
        }
    });
}
