//! The operations on segments against a plain array: whatever that comes to, one of the forks must cover it.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{ArrayId, Count};
use crate::ir::{Program, Relation};
use crate::semantics::event::{Attempt, Event};
use crate::semantics::step::Step;
use crate::semantics::{Fill, Machine, Mode, ObjectId, ObjectKind, Options, State, Value};
use crate::settings::Rules;
use crate::solver::{Effort, Feasibility, Ranges, Solver};
use crate::task::Task;
use crate::verification;

const MAX_SIZE: u64 = 5;

#[derive(Clone, Copy, Debug)]
enum Operation {
    Store(u8),
    Load,
    Fill(u8),
    Copy,
    WriteString,
    Measure,
    Resize,
}

/// An operation with two offsets and a length, which the machine sees as unknown numbers.
type Edit = (Operation, [u64; 3]);

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    use Operation::*;
    let operation =
        prop::sample::select(vec![Store(0), Store(7), Load, Fill(0), Fill(9), Copy, WriteString, Measure, Resize]);
    prop::collection::vec((operation, [0..MAX_SIZE, 0..MAX_SIZE, 1..MAX_SIZE + 1]), 1..6)
}

/// Gives the operation's result, or `None` if it would leave the array.
fn apply_plainly(bytes: &mut Vec<u8>, (operation, arguments): Edit) -> Option<u64> {
    let [at, from, length] = arguments.map(|argument| argument as usize);
    match operation {
        Operation::Store(byte) => *bytes.get_mut(at)? = byte,
        Operation::Load => return bytes.get(at).map(|&byte| byte.into()),
        Operation::Fill(byte) => bytes.get_mut(at..at + length)?.fill(byte),
        Operation::Copy => {
            let copied = bytes.get(from..from + length)?.to_vec();
            bytes.get_mut(at..at + length)?.copy_from_slice(&copied);
        }
        Operation::WriteString => {
            bytes.get_mut(at..=at + length)?.iter_mut().rev().enumerate().for_each(|(index, it)| *it = index as u8)
        }
        Operation::Measure => return bytes.get(at..)?.iter().position(|&byte| byte == 0).map(|length| length as u64),
        Operation::Resize => bytes.resize(length, 0),
    }
    Some(0)
}

fn apply(
    step: &mut Step,
    block: &mut ObjectId,
    operation: Operation,
    [at, from, length]: [Value; 3],
) -> Attempt<Value> {
    let (at, from) = (step.pointer_into(*block, at), step.pointer_into(*block, from));
    step.relax_array(at);
    match operation {
        Operation::Store(byte) => step.store(at, 1, Value::Int(byte.into()))?,
        Operation::Load => return step.load(at, 1, false),
        Operation::Fill(byte) => step.fill_bytes(at, length, Fill::Byte(byte))?,
        Operation::Copy => step.copy_bytes(at, from, length)?,
        Operation::WriteString => step.fill_with_string(at, length, &Ranges::from_unsigned(8, 1, 255))?,
        Operation::Measure => return Ok(step.scan(at, None)?.expect("the block is an array")),
        Operation::Resize => *block = step.reallocate_array(*block, length)?.expect("the block is an array"),
    }
    Ok(Value::Int(0))
}

/// Whether the numbers can have these values at once.
fn admits(machine: &mut Machine, state: &State, values: &[(Value, u64)]) -> bool {
    let mut step = Step { machine, state: &mut state.clone() };
    let is_consistent = values.iter().all(|&(number, value)| {
        let bits = if let Value::Term(term) = number { step.machine.terms.bits(term) } else { 64 };
        match step.compare_numbers(Relation::Equal, number, Value::Int(value), bits) {
            Value::Term(fact) => step.state.constraints.assume(&step.machine.terms, fact, true),
            truth => truth == Value::Int(1),
        }
    });
    is_consistent
        && Solver::default().check(&step.machine.terms, &mut step.state.constraints, Effort::default())
            == Feasibility::Feasible
}

/// Whether the bytes from `start` on can be divided among the segments from `index` on.
fn covers(
    machine: &mut Machine,
    state: &mut State,
    id: ArrayId,
    bytes: &[u8],
    (index, start): (usize, usize),
    known: &[(Value, u64)],
) -> bool {
    let known = [known, &[(state.memory[id].bound(index), start as u64)]].concat();
    let Some(count) = state.memory[id].segments.get(index).map(|segment| segment.count) else {
        return start == bytes.len() && admits(machine, state, &known);
    };
    let values = Step { machine, state }.values(id, index);
    let most = bytes[start..].iter().take_while(|&&byte| values.contains(byte.into())).count();
    let lengths = usize::from(count != Count::Any)..=if count == Count::One { most.min(1) } else { most };
    admits(machine, state, &known)
        && lengths.into_iter().any(|length| covers(machine, state, id, bytes, (index + 1, start + length), &known))
}

fn check(program: &Program, rules: &Rules, mut bytes: Vec<u8>, edits: Vec<Edit>) -> Result<(), TestCaseError> {
    let mut machine = Machine::new(program, rules, Options { segments: true, ..Options::new(Mode::Approximate) });
    let mut first = machine.start();
    let mut step = Step { machine: &mut machine, state: &mut first };
    let mut unknown = |least: u64| step.unknown_in(Ranges::from_unsigned(64, least.into(), MAX_SIZE.into()));
    let (size, arguments) = (unknown(1), Vec::from_iter(edits.iter().map(|_| [0, 0, 1].map(&mut unknown))));
    let block = step.create(ObjectKind::Heap, size, Fill::Uninit);
    let span = step.check(Value::start_of(block), Value::Int(1), false).expect("the block has a byte");
    step.resolve(span, 1, true).expect("an untouched block needs no fork");

    let mut runs = vec![(first, block, vec![(size, bytes.len() as u64)])];
    for (edit, arguments) in edits.into_iter().zip(arguments) {
        let Some(expected) = apply_plainly(&mut bytes, edit) else { continue };
        let mut waiting = std::mem::take(&mut runs);
        waiting.iter_mut().for_each(|run| run.2.extend(arguments.into_iter().zip(edit.1)));
        while let Some((mut state, mut block, mut known)) = waiting.pop() {
            match apply(&mut Step { machine: &mut machine, state: &mut state }, &mut block, edit.0, arguments) {
                Ok(result) => {
                    state.choices.clear();
                    known.push((result, expected));
                    let is_covered =
                        covers(&mut machine, &mut state, ArrayId { object: block, index: 0 }, &bytes, (0, 0), &known);
                    runs.extend(is_covered.then_some((state, block, known)));
                }
                Err(Event::Fork(condition)) => {
                    for (mut side, holds) in [(state.clone(), true), (state, false)] {
                        if side.constraints.assume(&machine.terms, condition, holds)
                            && admits(&mut machine, &side, &known)
                        {
                            waiting.push((side, block, known.clone()));
                        }
                    }
                }
                Err(_) => {}
            }
        }
        prop_assert!(!runs.is_empty(), "no fork covers {bytes:?} after {edit:?}");
    }
    Ok(())
}

#[test]
fn segments_cover_what_a_plain_array_does() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("empty.c");
    std::fs::write(&path, "int main(void) { return 0; }").unwrap();
    let task = Task::new(path);
    let (program, rules) = (verification::translate(&task).unwrap(), task.rules());
    let config =
        ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() };
    proptest!(config, |(bytes in prop::collection::vec(0..3u8, 1..=MAX_SIZE as usize), edits in edits())| {
        check(&program, &rules, bytes, edits)?;
    });
}
