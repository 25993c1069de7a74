//! Finds the places of a witness that another compiler may pass in another order.
//!
//! C leaves open the order of a call's arguments and of an operator's operands. Weald takes GCC's, and a validator that
//! takes another would give each value to the wrong call.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::id::Id;
use crate::ir::{Body, FunctionId, Op, Operand, Pc, Program};
use crate::source::Location;

/// How many instructions after a call are searched for the use of an earlier call's result.
const LOOKAHEAD: usize = 256;

/// A call's closing parenthesis or a branch's keyword, in the function that holds it.
pub type Site = (FunctionId, Location);

/// Those of `sites` that are reached from an expression which reaches one of them twice, in no fixed order.
pub fn unordered(program: &Program, sites: &FxHashSet<Site>) -> FxHashSet<Site> {
    let graph = CallGraph::new(program);
    let leading_to_sites = closure(sites.iter().map(|&(function, _)| function), |function| graph.callers(function));
    let (mut direct, mut called) = (FxHashSet::default(), Vec::new());
    for &function in &leading_to_sites {
        let Some(body) = &program.functions[function].body else { continue };
        let mut expressions: FxHashMap<Location, Vec<(Pc, Operand, Location)>> = FxHashMap::default();
        for (pc, instruction) in body.code.enumerate() {
            if let Op::Call { callee, closing, .. } = instruction.op
                && (sites.contains(&(function, closing))
                    || graph.targets(callee).any(|it| leading_to_sites.contains(&it)))
            {
                expressions.entry(instruction.statement).or_default().push((pc, callee, closing));
            }
        }
        for calls in expressions.into_values() {
            if calls.windows(2).any(|pair| are_operands(body, pair[0].0, pair[1].0, pair[0].2 == pair[1].2)) {
                direct.extend(calls.iter().map(|&(_, _, closing)| (function, closing)));
                called.extend(calls.iter().flat_map(|&(_, callee, _)| graph.targets(callee)));
            }
        }
    }
    let below = closure(called, |function| graph.callees(function));
    sites.iter().copied().filter(|site| direct.contains(site) || below.contains(&site.0)).collect()
}

/// Whether what the first call gave is still waiting for its use while the second runs.
fn are_operands(body: &Body, first: Pc, second: Pc, in_one_macro: bool) -> bool {
    let is_temporary = |operand: &Operand| match *operand {
        Operand::Register(register) => body.registers[register].name.is_none(),
        Operand::Local(local) => body.locals[local].name.is_none(),
        _ => false,
    };
    let call = &body.code[first];
    // A struct comes back in a temporary, which is the first argument.
    let record = call.op.operands().first().copied().filter(|it| matches!(it, Operand::Local(_)) && is_temporary(it));
    let mut results = Vec::from_iter(call.op.result().map(Operand::Register).or(record));
    let (mut has_branched, mut steers) = (false, false);
    for (pc, instruction) in body.code.enumerate().take(second.index() + LOOKAHEAD).skip(first.index() + 1) {
        let op = &instruction.op;
        let uses_result = op.operands().iter().any(|operand| results.contains(operand));
        if pc > second && uses_result && instruction.statement == call.statement {
            return true;
        }
        if matches!(op, Op::Branch { .. }) {
            (has_branched, steers) = (true, steers || uses_result);
        }
        if let Op::CopyBytes { to, .. } = op
            && uses_result
            && is_temporary(&to.base)
        {
            results.push(to.base);
        }
        if let Some(written) = op.result().map(Operand::Register) {
            results.retain(|&result| result != written);
            // The value of `&&`, `||` or `?:` is copied on each way out of its branches.
            if pc < second && (uses_result || steers && matches!(op, Op::Copy { .. })) {
                results.push(written);
            }
        }
        // A variable also carries a value over a sequence point, as in `(x = f()) && g() < x`.
        if pc == second && (has_branched || in_one_macro) {
            results.retain(is_temporary);
        }
    }
    false
}

struct CallGraph {
    callees: FxHashMap<FunctionId, Vec<FunctionId>>,
    callers: FxHashMap<FunctionId, Vec<FunctionId>>,
    /// What a call through a pointer may reach.
    address_taken: FxHashSet<FunctionId>,
}

impl CallGraph {
    fn new(program: &Program) -> Self {
        let bodies = || program.functions.enumerate().filter_map(|(id, function)| Some((id, function.body.as_ref()?)));
        let ops = || bodies().flat_map(|(id, body)| body.code.iter().map(move |each| (id, &each.op)));
        let values = ops().flat_map(|(_, op)| match op {
            Op::Call { arguments, .. } => arguments.iter().map(|argument| argument.value).collect(),
            _ => op.operands(),
        });
        let initial = program.globals.iter().flat_map(|global| &global.initial).map(|initial| initial.value);
        let address_taken = values.chain(initial).filter_map(as_function).collect();
        let mut graph = Self { callees: FxHashMap::default(), callers: FxHashMap::default(), address_taken };
        let mut edges = FxHashSet::default();
        for (caller, op) in ops() {
            if let Op::Call { callee, .. } = *op {
                edges.extend(graph.targets(callee).map(|callee| (caller, callee)));
            }
        }
        for (caller, callee) in edges {
            graph.callees.entry(caller).or_default().push(callee);
            graph.callers.entry(callee).or_default().push(caller);
        }
        graph
    }

    fn targets(&self, callee: Operand) -> impl Iterator<Item = FunctionId> {
        let named = as_function(callee);
        named.into_iter().chain(named.is_none().then_some(&self.address_taken).into_iter().flatten().copied())
    }

    fn callees(&self, function: FunctionId) -> &[FunctionId] {
        self.callees.get(&function).map_or(&[], Vec::as_slice)
    }

    fn callers(&self, function: FunctionId) -> &[FunctionId] {
        self.callers.get(&function).map_or(&[], Vec::as_slice)
    }
}

fn as_function(operand: Operand) -> Option<FunctionId> {
    if let Operand::Function(function) = operand { Some(function) } else { None }
}

fn closure<'g>(
    start: impl IntoIterator<Item = FunctionId>,
    neighbours: impl Fn(FunctionId) -> &'g [FunctionId],
) -> FxHashSet<FunctionId> {
    let (mut seen, mut waiting) = (FxHashSet::default(), Vec::from_iter(start));
    while let Some(function) = waiting.pop() {
        if seen.insert(function) {
            waiting.extend(neighbours(function));
        }
    }
    seen
}
