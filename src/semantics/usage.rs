//! How much of a call's result the program looks at. Where C leaves the rest open, one number can then stand for all.

use super::step::Step;
use crate::ir::{Body, Op, Operand, Register, Relation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    /// Only whether it is zero, if anything.
    Truth,
    Sign,
    Whole,
}

impl Step<'_, '_> {
    /// Of the `int` that the current instruction gives.
    pub fn use_of_result(&mut self) -> Use {
        let (function, pc) = (self.frame().function, self.frame().pc);
        let body = self.machine.program.body(function);
        let find = || body.code[pc].op.result().map_or(Use::Truth, |result| use_of(body, result));
        *self.machine.uses.entry((function, pc)).or_insert_with(find)
    }
}

/// Directly, or by way of copies.
pub fn use_of(body: &Body, result: Register) -> Use {
    let (mut holders, mut next) = (vec![result], 0);
    // A wrong declaration can cut the result short.
    let mut most = if body.registers[result].bits < 32 { Use::Sign } else { Use::Truth };
    while let Some(&holder) = holders.get(next) {
        for instruction in body.code.iter().filter(|instruction| instruction.op.sources().contains(&holder)) {
            match instruction.op {
                Op::Copy { to, .. } => holders.extend(Some(to).filter(|to| !holders.contains(to))),
                Op::Branch { test, .. } | Op::Compare { test, .. }
                    if [test.left, test.right].contains(&Operand::Constant(0)) =>
                {
                    if !matches!(test.relation, Relation::Equal | Relation::NotEqual) {
                        most = Use::Sign;
                    }
                }
                _ => return Use::Whole,
            }
        }
        next += 1;
    }
    most
}
