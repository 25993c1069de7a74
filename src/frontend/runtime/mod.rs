//! Library functions that are written in C, and translated with a program that calls but does not define them.
//!
//! This suits those that call back, keep state or return a struct. `__own_NAME` is the body of `NAME`, so that no
//! declaration of the program can conflict with it.

use crate::ir::Program;

pub const NAME: &str = Program::LIBRARY;
pub const TEXT: &str =
    concat!(include_str!("search.c"), include_str!("division.c"), include_str!("strings.c"), include_str!("wide.c"));

const PREFIX: &str = "__own_";

/// The text of the file that defines a function or a variable.
pub fn source_of(symbol: &str) -> Option<&'static str> {
    TEXT.contains(&format!("{PREFIX}{symbol}(")).then_some(TEXT)
}

/// The name under which the library defines what a symbol stands for.
pub fn plain_name(symbol: &str) -> &str {
    symbol.strip_prefix("__builtin_").unwrap_or(symbol)
}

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
