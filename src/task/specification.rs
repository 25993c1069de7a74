//! The competition's property files: lines of the form `CHECK( init(main()), LTL(G valid-free) )`.

use std::collections::BTreeSet;
use std::path::Path;

use super::{Task, read_description};
use crate::outcome::ViolationKind;
use crate::settings::{Checks, Property};
use crate::source::InputError;

pub const DEFAULT_ENTRY: &str = "main";
const DEFAULT_ERROR_FUNCTION: &str = "reach_error";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Specification {
    Supported {
        property: Property,
        checks: Checks,
        entry: String,
    },
    /// Well formed, but not a property that Weald decides. The text quotes its formulas.
    Unsupported(String),
}

impl Specification {
    /// The competition's property of this name, or parts of memory safety with commas between them.
    pub fn named(name: &str) -> Option<Self> {
        let property = match name {
            "valid-memsafety" => Property::MemSafety,
            "valid-memcleanup" => Property::MemCleanup,
            "unreach-call" => Property::UnreachCall { error_function: DEFAULT_ERROR_FUNCTION.to_owned() },
            "no-overflow" | "termination" | "no-data-race" => return Some(Self::Unsupported(name.to_owned())),
            _ => {
                let checks = parts_of_memory_safety(name.split(',').map(str::trim))?;
                return Some(Self::Supported {
                    property: Property::MemSafety,
                    checks,
                    entry: DEFAULT_ENTRY.to_owned(),
                });
            }
        };
        Some(Self::by_default(property))
    }

    pub fn by_default(property: Property) -> Self {
        Self::Supported { property, checks: Checks::ALL, entry: DEFAULT_ENTRY.to_owned() }
    }

    pub fn read(path: &Path) -> Result<Self, InputError> {
        parse(&read_description(path)?).map_err(|(line, message)| InputError {
            path: path.to_owned(),
            position: Some((line, 1)),
            message: message.to_owned(),
        })
    }

    /// Whether both ask for the same property, though perhaps with other entry and error functions.
    pub fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (
                Self::Supported { property: ours, checks, .. },
                Self::Supported { property: theirs, checks: wanted, .. },
            ) => std::mem::discriminant(ours) == std::mem::discriminant(theirs) && checks == wanted,
            _ => false,
        }
    }
}

/// The line of the task's property file that a violation breaks.
pub fn check_line(task: &Task, kind: ViolationKind) -> String {
    let formula = match &task.property {
        Property::UnreachCall { error_function } => format!("! call({error_function}())"),
        Property::MemSafety | Property::MemCleanup => kind.name().to_owned(),
    };
    format!("CHECK( init({}()), LTL(G {formula}) )", task.entry)
}

/// An error comes with its line.
fn parse(text: &str) -> Result<Specification, (u32, &'static str)> {
    let mut entry = None;
    let mut formulas = BTreeSet::new();
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        let (function, formula) =
            split_line(line).ok_or((number, "expected a line like `CHECK( init(main()), LTL(G valid-free) )`"))?;
        if *entry.get_or_insert(function) != function {
            return Err((number, "this line names another entry function than the first"));
        }
        formulas.insert(formula);
    }
    Ok(match (property_of(&formulas), entry) {
        (Some((property, checks)), Some(entry)) => {
            Specification::Supported { property, checks, entry: entry.to_owned() }
        }
        _ => Specification::Unsupported(Vec::from_iter(formulas).join(", ")),
    })
}

/// The entry function of a line, and its formula with the logic's name, as in `LTL(G valid-free)`.
fn split_line(line: &str) -> Option<(&str, &str)> {
    let body = argument_of("CHECK", line).or_else(|| argument_of("COVER", line))?;
    let (init, formula) = body.split_once(',')?;
    let inner = argument_of("LTL", formula).or_else(|| argument_of("FQL", formula))?;
    let balanced = inner.matches('(').count() == inner.matches(')').count();
    (balanced && !inner.is_empty()).then_some((called_function(argument_of("init", init)?)?, formula.trim()))
}

fn property_of(formulas: &BTreeSet<&str>) -> Option<(Property, Checks)> {
    let invariant = |formula| Some(argument_of("LTL", formula)?.strip_prefix('G')?.trim());
    let invariants: BTreeSet<&str> = formulas.iter().copied().map(invariant).collect::<Option<_>>()?;
    if let Some(checks) = parts_of_memory_safety(invariants.iter().copied()) {
        return Some((Property::MemSafety, checks));
    }
    match Vec::from_iter(invariants)[..] {
        ["valid-memcleanup"] => Some((Property::MemCleanup, Checks::ALL)),
        [only] => {
            let function = called_function(argument_of("call", only.strip_prefix('!')?)?)?;
            Some((Property::UnreachCall { error_function: function.to_owned() }, Checks::ALL))
        }
        _ => None,
    }
}

fn parts_of_memory_safety<'a>(names: impl Iterator<Item = &'a str>) -> Option<Checks> {
    let mut checks = Checks { deref: false, free: false, memtrack: false };
    for name in names {
        *match name {
            "valid-deref" => &mut checks.deref,
            "valid-free" => &mut checks.free,
            "valid-memtrack" => &mut checks.memtrack,
            _ => return None,
        } = true;
    }
    Some(checks)
}

/// The `x` of `operator(x)`.
fn argument_of<'a>(operator: &str, text: &'a str) -> Option<&'a str> {
    Some(text.trim().strip_prefix(operator)?.trim_start().strip_prefix('(')?.strip_suffix(')')?.trim())
}

/// The `f` of `f()`.
fn called_function(text: &str) -> Option<&str> {
    let name = text.strip_suffix(')')?.trim_end().strip_suffix('(')?.trim_end();
    let is_identifier = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '$');
    is_identifier.then_some(name)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn file_of(formulas: &[&str]) -> String {
        formulas.iter().map(|formula| format!("CHECK( init(main()), LTL({formula}) )\n")).collect()
    }

    #[test]
    fn memory_safety_has_any_of_its_parts_in_any_order() {
        let whole = file_of(&["G valid-memtrack", "G valid-free", "G valid-deref"]);
        assert_eq!(parse(&whole), Ok(Specification::by_default(Property::MemSafety)));
        assert_eq!(parse(&file_of(&["G valid-free"])), Ok(Specification::named("valid-free").unwrap()));
        let checks = Checks { memtrack: false, ..Checks::ALL };
        let two = Specification::Supported { property: Property::MemSafety, checks, entry: "main".into() };
        assert_eq!(Specification::named("valid-free, valid-deref"), Some(two));
    }

    #[test]
    fn entry_and_error_functions_are_read_whatever_the_spacing() {
        let property = Property::UnreachCall { error_function: "fail".into() };
        let expected = Specification::Supported { property, checks: Checks::ALL, entry: "start".into() };
        assert_eq!(parse("\n\tCHECK(init( start ( ) ),LTL(G!call( fail() )))  "), Ok(expected));
    }

    #[test]
    fn other_properties_are_not_errors() {
        let coverage = "COVER( init(main()), FQL(COVER EDGES(@CALL(reach_error))) )";
        for text in [coverage, &file_of(&["F end"]), &file_of(&["G valid-memcleanup", "G ! overflow"])] {
            assert!(matches!(parse(text), Ok(Specification::Unsupported(_))), "{text}");
        }
    }

    #[test]
    fn a_malformed_line_is_named() {
        let truncated = file_of(&["G valid-free"]) + "CHECK( init(main()), LTL(G ! call(f()) )";
        assert_eq!(parse(&truncated).unwrap_err().0, 2);
    }

    proptest! {
        #[test]
        fn a_line_that_is_cut_short_is_refused(length in 1..54usize) {
            let line = "CHECK( init(main()), LTL(G ! call(reach_error_too())) )";
            prop_assert!(parse(&line[..length]).is_err());
        }

        #[test]
        fn any_text_is_read_or_refused_at_one_of_its_lines(text in r"(CHECK|init|LTL|call|G|f|é|[(),! \n]){0,30}") {
            if let Err((line, _)) = parse(&text) {
                prop_assert!((1..=text.lines().count()).contains(&(line as usize)));
            }
        }
    }
}
