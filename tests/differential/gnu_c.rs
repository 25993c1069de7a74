//! Arithmetic on addresses, and the scopes of GNU C: Weald must compute what the compiled program does.

use crate::campaign::Campaign;
use crate::grammar::Grammar;
use crate::random::Random;
use crate::values;

const HEADERS: &str = "#include <stddef.h>\n#include <stdint.h>\n#include <stdlib.h>\n#include <string.h>\n";

fn run(name: &'static str) {
    let grammar = Grammar::load(&["numbers", name]);
    Campaign::new(name, 50).run(|campaign, seeds, folder| {
        let generate = |&seed| (seed, grammar.generate("$program", &mut Random::new(seed)));
        values::compare(campaign, folder, HEADERS, &Vec::from_iter(seeds.iter().map(generate)), false);
    });
}

#[test]
fn addresses_behave_as_numbers() {
    run("addresses");
}

#[test]
fn names_and_lifetimes_follow_the_scopes_of_gcc() {
    run("scopes");
}
