//! The numbers of a program that its abstraction should tell apart.

use std::collections::BTreeSet;

use crate::ir::{BinaryOp, Bits, Op, Operand, Program};
use crate::solver::word;

const MAX_FLAG_SETS: usize = 64;

pub struct Constants {
    /// Those that the program compares with, reduces by, assigns or passes.
    pub named: Vec<i128>,
    /// The unions of the bits that it sets or toggles.
    pub flag_sets: BTreeSet<i128>,
}

impl Constants {
    pub fn of(program: &Program) -> Self {
        Self { named: named(program), flag_sets: flag_sets(program) }
    }
}

fn named(program: &Program) -> Vec<i128> {
    let mut found = Vec::new();
    let mut note = |operand: Operand, bits: Bits| {
        if let Operand::Constant(constant) = operand {
            found.push(word::to_signed(constant, bits));
        }
    };
    for body in program.functions.iter().filter_map(|function| function.body.as_ref()) {
        for instruction in body.code.iter() {
            match &instruction.op {
                Op::Branch { test, .. } | Op::Compare { test, .. } => {
                    [test.left, test.right].into_iter().for_each(|side| note(side, test.bits))
                }
                Op::Binary { to, op: BinaryOp::And | BinaryOp::SignedRem | BinaryOp::UnsignedRem, right, .. } => {
                    note(*right, body.registers[*to].bits)
                }
                Op::Copy { to, value } => note(*value, body.registers[*to].bits),
                Op::Store { value, bits, .. } => note(*value, *bits),
                Op::Call { arguments, .. } => arguments.iter().for_each(|argument| note(argument.value, argument.bits)),
                Op::Return { value: Some(result) } => note(result.value, result.bits),
                _ => {}
            }
        }
    }
    found
}

fn flag_sets(program: &Program) -> BTreeSet<i128> {
    let mut sets = BTreeSet::from([0]);
    for body in program.functions.iter().filter_map(|function| function.body.as_ref()) {
        for instruction in body.code.iter() {
            if let Op::Binary { to, op: BinaryOp::Or | BinaryOp::Xor, right: Operand::Constant(mask), .. } =
                instruction.op
                && let flag @ 1.. = word::to_signed(mask, body.registers[to].bits)
                && sets.len() < MAX_FLAG_SETS
            {
                sets = sets.iter().flat_map(|&set| [set, set | flag]).collect();
            }
        }
    }
    sets
}
