//! Generates heap programs from the grammars in `grammars/heap/`.

use crate::grammar::Grammar;
use crate::mistake;
use crate::native::Ending;
use crate::random::Random;

/// Each with whether the general probes suit it.
const FAMILIES: [(&str, bool); 16] = [
    ("list", true),
    ("queue", true),
    ("doubly-linked", true),
    ("ring", true),
    ("embedded", false),
    ("sentinel", true),
    ("counted", false),
    ("tree", true),
    ("parent-tree", true),
    ("nested", true),
    ("skip-list", true),
    ("buckets", true),
    ("coloured", true),
    ("graph", true),
    ("vector", false),
    ("counters", false),
];

const PROBES: usize = 6;

const HEADERS: &str =
    "#include <stdlib.h>\n#include <string.h>\nint __VERIFIER_nondet_int(void);\nvoid reach_error(void);\n";

pub struct Program {
    pub seed: u64,
    property: &'static str,
    /// No run depends on it, so the native ones are all in LP64.
    data_model: &'static str,
    /// Without the headers, and with each probe under `if (variant == N)`.
    pub text: String,
    pub variants: usize,
    /// The one that is verified.
    pub variant: usize,
    family: &'static str,
}

pub struct Generator(Vec<Grammar>);

impl Generator {
    pub fn load() -> Self {
        let load = |(family, has_probes)| match format!("heap/{family}") {
            own if has_probes => Grammar::load(&["heap/common", "heap/probes", &own]),
            own => Grammar::load(&["heap/common", &own]),
        };
        Self(FAMILIES.map(load).into())
    }

    pub fn generate(&self, seed: u64) -> Program {
        let mut random = Random::new(seed);
        let index = random.below(FAMILIES.len());
        let (family, grammar) = (FAMILIES[index].0, &self.0[index]);
        let (property, failure) = match random.below(10) {
            // Graphs lose blocks all the time.
            choice if choice < 2 || family == "graph" => ("unreach-call", "reach_error();"),
            2 => ("valid-memcleanup", "malloc(1);"),
            _ => ("valid-memsafety", "*(volatile int *)NULL = 0;"),
        };
        let (probes, slips) = match random.below(10) {
            _ if property == "unreach-call" => (*random.pick(&[1, PROBES, PROBES]), random.below(2)),
            0 | 1 => (0, 0),
            2 => (1, 0),
            3..=5 => (PROBES, 0),
            _ => (0, 1 + random.below(2)),
        };
        let choices: String = (0..probes).map(|variant| format!("if (variant == {variant}) {{ $probe }} ")).collect();
        let text = grammar.generate(&format!("$program({choices})"), &mut random);
        let mut lines = mistake::lines(&text.replace("FAIL;", failure));
        for _ in 0..slips {
            mistake::plant(&mut lines, grammar.alternatives("confusable"), &mut random);
        }
        let (data_model, text) = (*random.pick(&["ILP32", "LP64"]), lines.join("\n") + "\n");
        Program { seed, property, data_model, text, variants: probes.max(1), variant: 0, family }
    }
}

impl Program {
    /// What Weald must be told of it.
    pub fn options(&self) -> [&'static str; 4] {
        ["--property", self.property, "--data-model", self.data_model]
    }

    /// The whole file, with the chosen probe alone.
    pub fn source(&self) -> String {
        let Self { family, variant, .. } = self;
        let mut source = format!("// {family}: {}\n{HEADERS}", self.options().join(" "));
        let mut lines = self.text.lines();
        while let Some(line) = lines.next() {
            match line.split_once("if (variant == ") {
                None => source += &format!("{line}\n"),
                Some((indent, rest)) if rest.starts_with(&format!("{variant})")) => {
                    source += &format!("{indent}{{ // probe\n")
                }
                Some((indent, _)) => _ = lines.find(|line| line.strip_prefix(indent) == Some("}")),
            }
        }
        source
    }

    /// The native endings that violate the property.
    pub fn failures(&self) -> &'static [Ending] {
        match self.property {
            "unreach-call" => &[Ending::ErrorCall],
            "valid-memcleanup" => &[Ending::Leak],
            _ => &[Ending::BadAccess, Ending::BadFree, Ending::Leak],
        }
    }
}
