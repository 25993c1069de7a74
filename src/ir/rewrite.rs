//! Changing code that is already assembled.

use super::{Body, FunctionId, Instruction, Op, Operand, Pc, Program};
use crate::id::{Id, IdVec};

impl Program {
    /// As [`Program::body`].
    pub fn body_mut(&mut self, function: FunctionId) -> &mut Body {
        self.functions[function].body.as_mut().expect("the function has a body")
    }
}

impl Body {
    /// Puts `prologue` first, and has `write` append `length` instructions in place of each. It is given the
    /// instruction's old place, the instruction with its targets moved, and the end of the new code. Gives the new places.
    pub fn rewrite(
        &mut self,
        prologue: Vec<Instruction>,
        length: impl Fn(Pc) -> usize,
        mut write: impl FnMut(Pc, Instruction, Pc, &mut Vec<Instruction>),
    ) -> IdVec<Pc, Pc> {
        let mut end = prologue.len();
        let place = |pc| {
            end += length(pc);
            Pc::from_index(end - length(pc))
        };
        let places: IdVec<Pc, Pc> = self.code.ids().map(place).collect();
        let (mut code, old) = (prologue, std::mem::take(&mut self.code));
        for (pc, mut instruction) in old.ids().zip(old) {
            instruction.op.targets().for_each(|target| *target = places[*target]);
            write(pc, instruction, Pc::from_index(end), &mut code);
        }
        self.code = code.into();
        self.decisions.iter_mut().for_each(|(pc, _)| *pc = places[*pc]);
        places
    }
}

impl Op {
    /// The places that it names.
    pub fn targets(&mut self) -> impl Iterator<Item = &mut Pc> {
        let targets = match self {
            Self::Jump { target } => [Some(target), None],
            Self::Branch { then, otherwise, .. } => [Some(then), Some(otherwise)],
            _ => [None, None],
        };
        targets.into_iter().flatten()
    }

    /// Applies `change` to each of [`Op::operands`].
    pub fn change_operands(&mut self, change: impl FnMut(&mut Operand)) {
        match self {
            Self::Copy { value, .. } | Self::Resize { value, .. } => [value].into_iter().for_each(change),
            Self::Binary { left, right, .. } | Self::Float { left, right, .. } => {
                [left, right].into_iter().for_each(change)
            }
            Self::Compare { test, .. } | Self::Branch { test, .. } => {
                [&mut test.left, &mut test.right].into_iter().for_each(change)
            }
            Self::Load { address, .. } | Self::ZeroBytes { address, .. } => {
                [&mut address.base].into_iter().for_each(change)
            }
            Self::Store { address, value, .. } => [&mut address.base, value].into_iter().for_each(change),
            Self::CopyBytes { to, from, .. } => [&mut to.base, &mut from.base].into_iter().for_each(change),
            Self::Enter { size, .. } => size.iter_mut().for_each(change),
            Self::Call { callee, arguments, .. } => {
                arguments.iter_mut().map(|each| &mut each.value).chain([callee]).for_each(change)
            }
            Self::Return { value } => value.iter_mut().map(|result| &mut result.value).for_each(change),
            Self::Forget { .. }
            | Self::Leave { .. }
            | Self::Classify { .. }
            | Self::VariadicArguments { .. }
            | Self::Jump { .. }
            | Self::Unsupported { .. } => {}
        }
    }
}
