//! Library functions that are written in C, and translated with a program that calls but does not define them.
//!
//! This suits those that call back, keep state or return a struct. `__own_NAME` is the body of `NAME`, so that no
//! declaration of the program can conflict with it.

use crate::ir::Program;

pub const NAME: &str = "<library>";
pub const TEXT: &str =
    concat!(include_str!("search.c"), include_str!("division.c"), include_str!("strings.c"), include_str!("wide.c"));

const PREFIX: &str = "__own_";

/// The names of the definitions in [`TEXT`] that the program needs.
pub fn needed(program: &Program) -> Vec<String> {
    let undefined = program.functions.iter().filter(|function| function.body.is_none());
    let names = undefined.map(|function| format!("{PREFIX}{}", function.name));
    names.filter(|name| TEXT.contains(&format!("{name}("))).collect()
}

/// Moves each of those bodies to the function that the program calls.
pub fn link(program: &mut Program) {
    let functions = &mut program.functions;
    for own in functions.ids() {
        let Some(name) = functions[own].name.strip_prefix(PREFIX) else { continue };
        if let Some(called) = functions.ids().find(|&id| functions[id].name == name && functions[id].body.is_none()) {
            functions[called].body = functions[own].body.take();
        }
    }
}
