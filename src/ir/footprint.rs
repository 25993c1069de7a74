//! Which globals a call can name, in the function itself or in those that it calls.

use rustc_hash::FxHashSet;

use super::{FunctionId, GlobalId, Op, Operand, Program};

impl Program {
    /// `None` if one of the functions calls through a pointer.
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
        Some(globals)
    }
}
