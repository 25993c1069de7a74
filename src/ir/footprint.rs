//! Which globals and functions a program's code names.

use rustc_hash::FxHashSet;

use super::{FunctionId, GlobalId, Op, Operand, Program};
use crate::source::Location;

impl Program {
    /// The path of each source of Weald's own C library.
    pub const LIBRARY: &str = "<library>";
    /// The library's `errno`. It is present only if the program can read it.
    pub const ERRNO: &str = "__weald_errno";
    /// It points to the stream that `printf` writes to, and is present only if the program names it.
    pub const STANDARD_OUTPUT: &str = "stdout";

    /// The name under which the library has what a symbol of GCC or of glibc stands for.
    pub fn plain_name(symbol: &str) -> &str {
        let prefixes = ["__builtin_", "__isoc99_", "__isoc23_", "_IO_"];
        let name = prefixes.iter().find_map(|prefix| symbol.strip_prefix(prefix)).unwrap_or(symbol);
        name.strip_suffix("_unlocked").unwrap_or(name)
    }

    /// Whether Weald's own C library gives the function its body.
    pub fn is_library(&self, function: FunctionId) -> bool {
        let first = self.functions[function].body.as_ref().and_then(|body| body.code.iter().next());
        first.is_some_and(|first| self.is_in_library(first.location))
    }

    pub fn is_in_library(&self, location: Location) -> bool {
        self.sources[location.file].path.as_os_str() == Self::LIBRARY
    }

    pub fn global_named(&self, name: &str) -> Option<GlobalId> {
        self.globals.enumerate().find(|(_, global)| global.name.as_deref() == Some(name)).map(|(id, _)| id)
    }

    /// Whether the function of this name is called, or has its address taken.
    pub fn mentions(&self, name: &str) -> bool {
        let code = self.functions.iter().flat_map(|function| &function.body).flat_map(|body| body.code.iter());
        let initial = self.globals.iter().flat_map(|global| &global.initial).map(|initial| initial.value);
        let mut operands = code.flat_map(|instruction| instruction.op.operands()).chain(initial);
        operands.any(|operand| matches!(operand, Operand::Function(function) if self.functions[function].name == name))
    }

    /// Those of the functions and of all that they call. `None` if one calls through a pointer.
    pub fn globals_named_by(&self, functions: impl IntoIterator<Item = FunctionId>) -> Option<FxHashSet<GlobalId>> {
        let mut waiting: Vec<FunctionId> = functions.into_iter().collect();
        let mut seen: FxHashSet<FunctionId> = waiting.iter().copied().collect();
        let mut globals = FxHashSet::default();
        while let Some(function) = waiting.pop() {
            for op in self.functions[function].body.iter().flat_map(|body| body.code.iter()).map(|each| &each.op) {
                if matches!(op, Op::Call { callee: Operand::Register(_), .. }) {
                    return None;
                }
                for operand in op.operands() {
                    match operand {
                        Operand::Global(global, _) => _ = globals.insert(global),
                        Operand::Function(other) if seen.insert(other) => waiting.push(other),
                        _ => {}
                    }
                }
            }
        }
        // A model reaches these without naming them.
        if seen.iter().any(|&function| self.functions[function].body.is_none()) {
            globals.extend([Self::ERRNO, Self::STANDARD_OUTPUT].into_iter().filter_map(|name| self.global_named(name)));
        }
        Some(globals)
    }
}
