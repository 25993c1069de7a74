use std::collections::BTreeSet;

use super::*;
use crate::frontend::link::OWN_PREFIX;
use crate::ir::Op;
use crate::semantics::model_names;
use crate::settings::DataModel;

fn functions() -> BTreeSet<&'static str> {
    let is_function = |(name, text): &&(&str, &str)| text.contains(&format!("{OWN_PREFIX}{name}"));
    SOURCES.iter().filter(is_function).map(|(name, _)| *name).collect()
}

#[test]
fn no_name_is_defined_twice() {
    let mut seen: BTreeSet<&str> = model_names().collect();
    for (name, _) in SOURCES {
        assert!(seen.insert(name), "`{name}` is defined twice");
    }
}

#[test]
fn every_function_is_translated_and_calls_only_what_exists() {
    let declarations: String = functions().iter().map(|name| format!("void {name}();\n")).collect();
    let uses = Vec::from_iter(functions()).join(", ");
    let file = tempfile::Builder::new().suffix(".c").tempfile().unwrap();
    std::fs::write(&file, format!("{declarations}void *all[] = {{{uses}}};\nint main() {{ return !all[0]; }}\n"))
        .unwrap();
    let models: BTreeSet<&str> = model_names().collect();
    let has_model =
        |name: &str| models.contains(name) || name.strip_suffix(['f', 'l']).is_some_and(|it| models.contains(it));
    for data_model in [DataModel::Ilp32, DataModel::Lp64] {
        let mut task = crate::Task::new(file.path());
        task.data_model = data_model;
        for function in crate::verification::translate(&task).unwrap().functions.iter() {
            let name = Program::plain_name(&function.name);
            assert!(function.body.is_some() || has_model(name), "`{name}` has no model");
            for instruction in function.body.iter().flat_map(|body| body.code.iter()) {
                assert!(!matches!(instruction.op, Op::Unsupported { .. }), "in `{name}`: {:?}", instruction.op);
            }
        }
    }
}

#[test]
fn the_manual_lists_every_function() {
    let manual = include_str!("../../../docs/library.md");
    let list = manual.split("\n## ").find(|section| section.starts_with("Functions")).unwrap();
    let rows = list.lines().filter(|line| line.starts_with('|'));
    let listed: BTreeSet<&str> = rows.flat_map(|row| row.split('`').skip(1).step_by(2)).collect();
    // Other reserved names are what glibc's headers put in place of these.
    let is_public = |name: &&str| !name.starts_with("__") || name.starts_with("__VERIFIER_");
    let is_variant = |name: &str| {
        let base = name.strip_suffix(['f', 'l']).filter(|base| listed.contains(base));
        base.is_some_and(|base| source_of(base) == source_of("creal"))
    };
    let sources = SOURCES.iter().map(|source| source.0).filter(|name| !is_variant(name));
    let modelled: BTreeSet<&str> = model_names().chain(sources).filter(is_public).collect();
    let differences: Vec<_> = listed.symmetric_difference(&modelled).collect();
    assert!(differences.is_empty(), "docs/library.md and the code differ in {differences:?}");
}
