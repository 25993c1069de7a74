//! The numbers of a program that its abstraction should tell apart.

use std::collections::BTreeSet;

use crate::ir::{BinaryOp, Bits, Body, Op, Operand, Program};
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
        let mut constants = Self { named: Vec::new(), flag_sets: BTreeSet::from([0]) };
        for body in program.functions.iter().filter_map(|function| function.body.as_ref()) {
            body.code.iter().for_each(|instruction| constants.read(body, &instruction.op));
        }
        constants
    }

    fn read(&mut self, body: &Body, op: &Op) {
        let mut note = |operand: Operand, bits: Bits| {
            if let Operand::Constant(constant) = operand {
                self.named.push(word::to_signed(constant, bits));
            }
        };
        match op {
            Op::Branch { test, .. } | Op::Compare { test, .. } => {
                [test.left, test.right].into_iter().for_each(|side| note(side, test.bits))
            }
            Op::Binary { to, op: BinaryOp::And | BinaryOp::SignedRem | BinaryOp::UnsignedRem, right, .. } => {
                note(*right, body.registers[*to].bits)
            }
            Op::Binary { to, op: BinaryOp::Or | BinaryOp::Xor, right: Operand::Constant(mask), .. } => {
                self.add_flag(word::to_signed(*mask, body.registers[*to].bits))
            }
            Op::Copy { to, value } => note(*value, body.registers[*to].bits),
            Op::Store { value, bits, .. } => note(*value, *bits),
            Op::Call { arguments, .. } => arguments.iter().for_each(|argument| note(argument.value, argument.bits)),
            Op::Return { value: Some(result) } => note(result.value, result.bits),
            _ => {}
        }
    }

    fn add_flag(&mut self, flag: i128) {
        if flag > 0 && self.flag_sets.len() < MAX_FLAG_SETS {
            self.flag_sets = self.flag_sets.iter().flat_map(|&set| [set, set | flag]).collect();
        }
    }
}
