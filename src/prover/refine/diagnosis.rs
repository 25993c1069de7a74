//! Which knowledge a suspected path has lacked, judged by what its first impossible step tests and by its fault.

use crate::forest::KindId;
use crate::ir::{BinaryOp, Body, FunctionId, Op, Operand, Pc, Program, Register, Relation, Test};
use crate::outcome::Missing;
use crate::prover::precision::Choice;
use crate::prover::search::Suspicion;
use crate::semantics::{Action, Object, Value};
use crate::source::Location;

#[derive(Default)]
pub struct Diagnosis {
    /// What the user is told.
    pub missing: Option<(Missing, Location)>,
    /// The most promising first.
    pub remedies: Vec<Choice>,
    pub involved: Vec<KindId>,
    /// Where the suspected path ends, if there is one.
    pub fault: Option<Location>,
}

/// Where a tested value comes from. A later one says more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Origin {
    Constant,
    Variable,
    Field,
    Element,
}

impl Diagnosis {
    /// For a heap with ever more cut-points.
    pub fn of_sharing() -> Self {
        Self {
            remedies: vec![Choice::StalePointers, Choice::Borrowing, Choice::Segments, Choice::Values],
            ..Self::default()
        }
    }

    /// `impossible` is the first branch of the path that no exact run takes.
    pub fn of(program: &Program, suspicion: &Suspicion, impossible: Option<(FunctionId, Pc)>) -> Self {
        let at_branch = impossible.and_then(|(function, pc)| {
            let body = program.body(function);
            let Op::Branch { test, .. } = body.code[pc].op else { return None };
            Some((tested(body, test), body.code[pc].location))
        });
        let at_fault = suspicion.location.map(|location| (at_fault(suspicion), location));
        // A fault in an array says more than a branch, which in a loop is often just one lap out of step.
        let is_in_array =
            |(missing, _): &(Missing, Location)| matches!(missing, Missing::Elements | Missing::Relations);
        let order =
            if at_fault.as_ref().is_some_and(is_in_array) { [at_fault, at_branch] } else { [at_branch, at_fault] };
        let findings: Vec<_> = order.into_iter().flatten().collect();
        let is_leak = suspicion.finding.as_ref().is_ok_and(|it| matches!(it.action, Action::Lose | Action::Abandon));
        let mut remedies = Vec::from_iter(is_leak.then_some(Choice::DeadPointers));
        remedies.extend(is_among_pointers(program, suspicion).then_some(Choice::Segments));
        // Each finding's first remedy comes before any second one.
        let lists: Vec<&[Choice]> = findings.iter().map(|finding| remedies_for(finding.0)).collect();
        let rounds = (0..LAST_RESORTS.len()).flat_map(|round| lists.iter().filter_map(move |list| list.get(round)));
        for &remedy in rounds.chain(LAST_RESORTS) {
            remedies.extend(Some(remedy).filter(|remedy| !remedies.contains(remedy)));
        }
        Self {
            missing: findings.first().copied(),
            remedies,
            involved: suspicion.involved.clone(),
            fault: suspicion.location,
        }
    }
}

const LAST_RESORTS: &[Choice] = {
    use Choice::*;
    &[CellData, Values, Facts, SeparateHeaps, Segments, Thresholds, Descendants, Height, Remainders]
};

fn remedies_for(missing: Missing) -> &'static [Choice] {
    use Choice::*;
    match missing {
        Missing::Values => &[Values, Relations, Thresholds],
        Missing::CellData => &[CellData, Facts],
        Missing::Relations | Missing::NoWrap => &[Relations, Segments],
        Missing::Elements => &[Segments, CellData, Values],
        Missing::Order => &[CellData, Facts],
        Missing::Shape => &[CellData, SeparateHeaps, Descendants],
    }
}

fn at_fault(suspicion: &Suspicion) -> Missing {
    let Ok(violation) = &suspicion.finding else { return Missing::Elements };
    match accessed_block(suspicion) {
        Some(block) if matches!(violation.pointer, Value::Indexed { .. }) || matches!(block.size, Value::Term(_)) => {
            Missing::Relations
        }
        // Only a scan for a terminator leaves a block at a known offset.
        Some(_) if violation.action == Action::Read(Some(1)) => Missing::Elements,
        _ if violation.action == Action::Call => Missing::CellData,
        _ => Missing::Shape,
    }
}

/// Without segments, each element of an array of pointers is a case of its own.
fn is_among_pointers(program: &Program, suspicion: &Suspicion) -> bool {
    let has_pointers = |block: &Object| block.layout.is_some_and(|layout| program.layouts[layout].has_pointers());
    accessed_block(suspicion).is_some_and(|block| matches!(block.size, Value::Term(_)) && has_pointers(block))
}

/// If it is alive. What a block is like says nothing of why it seems lost.
fn accessed_block(suspicion: &Suspicion) -> Option<&Object> {
    let violation =
        suspicion.finding.as_ref().ok().filter(|it| !matches!(it.action, Action::Lose | Action::Abandon))?;
    Some(&suspicion.state.memory[violation.pointer.object()?]).filter(|block| block.is_alive())
}

fn tested(body: &Body, test: Test) -> Missing {
    let is_pointer = |operand| match operand {
        Operand::Register(register) => body.registers[register].is_pointer,
        other => !matches!(other, Operand::Constant(_)),
    };
    let origins = [test.left, test.right].map(|operand| origin(body, operand, &mut Vec::new()));
    let is_equality = matches!(test.relation, Relation::Equal | Relation::NotEqual);
    match (origins[0].min(origins[1]), origins[0].max(origins[1])) {
        (_, Origin::Element) => Missing::Elements,
        _ if is_pointer(test.left) || is_pointer(test.right) => {
            if is_equality {
                Missing::Shape
            } else {
                Missing::Relations
            }
        }
        (Origin::Field, _) => Missing::Order,
        (Origin::Constant, Origin::Field) => Missing::CellData,
        (Origin::Constant, _) => Missing::Values,
        _ => Missing::Relations,
    }
}

/// Follows intermediate results back to a variable or to memory.
fn origin(body: &Body, operand: Operand, seen: &mut Vec<Register>) -> Origin {
    let Operand::Register(register) = operand else { return Origin::Constant };
    if body.registers[register].name.is_some() || seen.contains(&register) {
        return Origin::Variable;
    }
    seen.push(register);
    let of = |op: &Op| match *op {
        Op::Load { address, .. } => match address.base {
            Operand::Register(base) if is_moved(body, base) => Origin::Element,
            Operand::Register(_) => Origin::Field,
            _ => Origin::Variable,
        },
        Op::Call { .. } => Origin::Variable,
        _ => op.operands().into_iter().map(|operand| origin(body, operand, seen)).max().unwrap_or(Origin::Variable),
    };
    definitions(body, register).map(of).max().unwrap_or(Origin::Variable)
}

/// Whether a pointer is, or is a copy of, the result of arithmetic.
fn is_moved(body: &Body, pointer: Register) -> bool {
    let is_arithmetic = |op: &Op| matches!(op, Op::Binary { op: BinaryOp::Add | BinaryOp::Sub, .. });
    definitions(body, pointer).any(|op| match *op {
        Op::Copy { value: Operand::Register(source), .. } => definitions(body, source).any(is_arithmetic),
        _ => is_arithmetic(op),
    })
}

fn definitions(body: &Body, register: Register) -> impl Iterator<Item = &Op> {
    body.code.iter().map(|instruction| &instruction.op).filter(move |op| op.result() == Some(register))
}
