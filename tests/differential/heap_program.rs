//! Generates heap programs from the grammars in `grammars/heap/`.

use crate::grammar::Grammar;
use crate::mistake;
use crate::native::Ending;
use crate::random::Random;

/// Programs about one kind of structure.
pub struct Family {
    name: &'static str,
    /// Those that it needs beside `common`.
    grammars: &'static str,
    /// The rule that gives a whole program.
    start: &'static str,
    /// The rung of the prover's ladder that it is there to test, if not all of them.
    rung: Option<u64>,
}

const fn family(name: &'static str, grammars: &'static str) -> Family {
    Family { name, grammars, start: "program", rung: None }
}

const fn short(name: &'static str, grammars: &'static str) -> Family {
    Family { name, grammars, start: "short_program", rung: None }
}

const fn for_rung(rung: u64, name: &'static str, grammars: &'static str) -> Family {
    Family { name, grammars, start: "program", rung: Some(rung) }
}

/// Only builds one structure and probes it, so that nothing else is in the way of a wrong proof.
const fn plain(family: Family) -> Family {
    Family { start: "plain_program", ..family }
}

pub const SHAPES: &[Family] = &[
    family("list", "probes list"),
    family("queue", "probes queue"),
    family("doubly-linked", "probes doubly-linked"),
    family("ring", "probes ring"),
    family("embedded", "embedded"),
    family("sentinel", "probes sentinel"),
    family("counted", "counted"),
    family("tree", "probes tree"),
    family("parent-tree", "probes parent-tree"),
    family("nested", "probes nested"),
    family("skip-list", "probes skip-list"),
    family("buckets", "probes buckets"),
    family("coloured", "probes coloured"),
    family("graph", "probes graph"),
    family("vector", "vector"),
    family("counters", "counters"),
];

pub const ORDERED: &[Family] = &[
    for_rung(7, "sorted-list", "keys sorted-list spoilt-order"),
    plain(for_rung(7, "lowered-key", "keys sorted-list lowered-key")),
    for_rung(8, "search-tree", "keys search-tree"),
    for_rung(8, "search-tree", "keys search-tree"),
    for_rung(7, "keyed-skip-list", "keys keyed-skip-list"),
];

pub const BORROWED: &[Family] = &[
    for_rung(9, "borrowed", "borrowed borrowed-targets"),
    plain(for_rung(9, "freed-target", "borrowed freed-target")),
];

pub const COUNTED_PARTS: &[Family] =
    &[for_rung(10, "counted-part", "counted-part"), plain(for_rung(10, "counted-part", "counted-part"))];

pub const BALANCED: &[Family] = &[Family { start: "tree_program", ..for_rung(12, "balanced-tree", "balanced-tree") }];

pub const OVERLAYS: &[Family] = &[
    Family { start: "overlay_program", ..for_rung(13, "all-and-some", "overlay all-and-some") },
    Family { start: "overlay_program", ..for_rung(13, "table-and-list", "overlay table-and-list") },
];

/// Of any size. Strings and tables have more operations, and so are listed twice.
pub const ARRAYS: &[Family] = &[
    family("strings", "sizes scans strings"),
    family("strings", "sizes scans strings"),
    family("terminated", "sizes scans terminated"),
    family("vector-of-numbers", "sizes growing elements/numbers"),
    family("vector-of-structs", "sizes growing elements/structs"),
    family("vector-of-blocks", "sizes growing elements/blocks"),
    family("vector-of-strings", "sizes growing elements/strings"),
    family("vector-of-lists", "sizes growing elements/lists"),
    family("vector-of-rows", "sizes growing elements/rows"),
    family("slots-of-numbers", "sizes slots elements/numbers"),
    family("slots-of-structs", "sizes slots elements/structs"),
    family("slots-of-blocks", "sizes slots elements/blocks"),
    family("slots-of-strings", "sizes slots elements/strings"),
    family("slots-of-lists", "sizes slots elements/lists"),
    family("table", "sizes probes table"),
    family("table", "sizes probes table"),
    family("matrix", "sizes matrix"),
];

pub const SHORT_ARRAYS: &[Family] = &[
    short("short-string", "sizes short/common short/string"),
    short("short-vector", "sizes short/common short/vector"),
    short("short-table", "sizes short/common short/table"),
];

pub const MIRRORED: &[Family] = &[
    Family { rung: Some(3), ..short("mirrored", "sizes short/common short/mirrored") },
    Family { rung: Some(11), ..short("mirrored", "sizes short/common short/mirrored") },
];

/// For the rung that gives each text one shape.
pub const PLAIN_TEXTS: &[Family] = &[
    Family { rung: Some(11), ..short("short-string", "sizes short/common short/string") },
    for_rung(11, "strings", "sizes scans strings"),
    for_rung(11, "vector-of-strings", "sizes growing elements/strings"),
];

pub const ADDRESSES_AND_SCOPES: &[Family] = &[family("addresses", "addresses"), family("scopes", "scopes")];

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
    /// Whether it has neither a probe nor a slip.
    pub is_meant_safe: bool,
    pub variants: usize,
    /// The one that is verified.
    pub variant: usize,
    pub family: &'static str,
    pub rung: u64,
    /// Native runs stay far below it. Without one, counts and capacities may wrap, and few arrays are proved.
    has_heap_limit: bool,
}

pub struct Generator(Vec<(&'static Family, Grammar)>);

impl Generator {
    /// `WEALD_FAMILY` keeps only the families that have it in their names. `None` if that leaves none.
    pub fn load(families: &'static [Family]) -> Option<Self> {
        let filter = std::env::var("WEALD_FAMILY").unwrap_or_default();
        let load = |family: &'static Family| {
            let files =
                Vec::from_iter(["common"].into_iter().chain(family.grammars.split(' ')).map(|it| format!("heap/{it}")));
            (family, Grammar::load(&Vec::from_iter(files.iter().map(String::as_str))))
        };
        let grammars = Vec::from_iter(families.iter().filter(|family| family.name.contains(&filter)).map(load));
        (!grammars.is_empty()).then_some(Self(grammars))
    }

    pub fn generate(&self, seed: u64) -> Program {
        let mut random = Random::new(seed);
        let &(&Family { name: family, start, rung, .. }, ref grammar) = random.pick(&self.0);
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
        let text = grammar.generate(&format!("${start}({choices})"), &mut random);
        let mut lines = mistake::lines(&text.replace("FAIL;", failure));
        for _ in 0..slips {
            mistake::plant(&mut lines, grammar.alternatives("confusable"), &mut random);
        }
        let (data_model, text) = (*random.pick(&["ILP32", "LP64"]), lines.join("\n") + "\n");
        let has_heap_limit = random.below(4) > 0;
        Program {
            seed,
            property,
            data_model,
            text,
            is_meant_safe: probes + slips == 0,
            variants: probes.max(1),
            variant: 0,
            family,
            rung: rung.unwrap_or(seed),
            has_heap_limit,
        }
    }
}

impl Program {
    /// What Weald must be told of it.
    pub fn options(&self) -> Vec<&'static str> {
        let limit = self.has_heap_limit.then_some("--heap-limit=256MiB");
        ["--property", self.property, "--data-model", self.data_model].into_iter().chain(limit).collect()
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
