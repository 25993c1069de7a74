//! Turns steps into instructions: lifetimes become `Enter` and `Leave`, labels become places, and needless jumps and
//! unreachable code go.

use super::code::{Action, BlockId, Code, Label, Lifetime, Step};
use crate::id::{Id, IdVec};
use crate::ir::{Body, Decision, Instruction, Op, Pc, Register};

impl Code {
    /// The last step must not fall through. `None` if jumps add more than `most_added` instructions.
    pub fn assemble(mut self, parameters: Vec<Register>, variadic: bool, most_added: usize) -> Option<Body> {
        let mut decisions = Vec::new();
        let mut code = self.expand(self.steps.len() + most_added, &mut decisions)?;
        shorten_jumps(&mut code);
        let code = without_dead_instructions(code, &mut decisions);
        Some(Body {
            parameters,
            variadic,
            registers: self.registers.into(),
            locals: self.locals.into(),
            code,
            decisions,
        })
    }

    fn expand(&mut self, most: usize, decisions: &mut Vec<(Pc, Decision)>) -> Option<IdVec<Pc, Instruction>> {
        let mut homes: IdVec<Label, Option<BlockId>> = self.labels.iter().map(|()| None).collect();
        for step in &self.steps {
            if let Action::Label(label, block) = step.action {
                homes[label] = Some(block);
            }
        }
        let mut places: IdVec<Label, Pc> = self.labels.iter().map(|()| Pc(0)).collect();
        let mut code: IdVec<Pc, _> = IdVec::from(Vec::with_capacity(self.steps.len()));
        for Step { action, location, statement } in std::mem::take(&mut self.steps) {
            let here = Some(code.next_id()).filter(|here| here.index() <= most)?;
            let mut emit = |op| _ = code.push(Instruction { op, location, statement });
            match action {
                Action::Op(op) => emit(op),
                Action::Label(label, _) => places[label] = here,
                Action::Cross { from, to } => self.cross(from, to, &mut emit),
                Action::Branch { test, then, otherwise, decision } => {
                    decisions.extend(decision.map(|decision| (here, decision)));
                    emit(Op::Branch { test, then: Pc(then.0), otherwise: Pc(otherwise.0) });
                }
                Action::Jump { from, target } => match homes[target] {
                    Some(to) => {
                        self.cross(from, to, &mut emit);
                        emit(Op::Jump { target: Pc(target.0) });
                    }
                    None => emit(Op::Unsupported { what: "a jump into an expression that is not translated".into() }),
                },
            }
        }
        for target in code.iter_mut().flat_map(targets) {
            *target = places[Label(target.0)];
        }
        Some(code)
    }

    fn cross(&self, mut from: BlockId, mut to: BlockId, emit: &mut impl FnMut(Op)) {
        let mut entered = Vec::new();
        let parent = |block: BlockId| self.blocks[block].parent.expect("the outermost block is the first");
        while from != to {
            if from > to {
                self.blocks[from].locals.iter().rev().for_each(|&(local, _)| emit(Op::Leave { local }));
                from = parent(from);
            } else {
                entered
                    .extend(self.blocks[to].locals.iter().rev().filter(|(_, lifetime)| *lifetime == Lifetime::Block));
                to = parent(to);
            }
        }
        entered.into_iter().rev().for_each(|&(local, _)| emit(Op::Enter { local, size: None }));
    }
}

fn targets(instruction: &mut Instruction) -> impl Iterator<Item = &mut Pc> {
    let targets = match &mut instruction.op {
        Op::Jump { target } => [Some(target), None],
        Op::Branch { then, otherwise, .. } => [Some(then), Some(otherwise)],
        _ => [None, None],
    };
    targets.into_iter().flatten()
}

/// A forward jump to a jump goes straight on. Backward jumps stay, so that each loop keeps its head.
fn shorten_jumps(code: &mut IdVec<Pc, Instruction>) {
    let mut destinations: IdVec<Pc, Pc> = code.ids().collect();
    for pc in code.ids().rev() {
        for target in targets(&mut code[pc]).filter(|target| **target > pc) {
            *target = destinations[*target];
        }
        if let Op::Jump { target } = code[pc].op {
            destinations[pc] = target;
        }
    }
}

fn without_dead_instructions(
    mut code: IdVec<Pc, Instruction>,
    decisions: &mut Vec<(Pc, Decision)>,
) -> IdVec<Pc, Instruction> {
    let mut is_kept: IdVec<Pc, bool> = code.ids().map(|_| false).collect();
    let mut waiting = vec![Pc(0)];
    while let Some(pc) = waiting.pop() {
        if !std::mem::replace(&mut is_kept[pc], true) {
            waiting.extend(code[pc].op.successors(pc));
        }
    }
    let mut next_kept = code.next_id();
    for pc in code.ids().rev() {
        is_kept[pc] &= !matches!(code[pc].op, Op::Jump { target } if pc < target && target <= next_kept);
        if is_kept[pc] {
            next_kept = pc;
        }
    }
    let mut count = 0;
    let mut number = |&kept: &bool| {
        count += usize::from(kept);
        Pc::from_index(count - usize::from(kept))
    };
    let new_places: IdVec<Pc, Pc> = is_kept.iter().map(&mut number).collect();
    for target in code.iter_mut().flat_map(targets) {
        *target = new_places[*target];
    }
    decisions.retain(|&(pc, _)| is_kept[pc]);
    decisions.iter_mut().for_each(|(pc, _)| *pc = new_places[*pc]);
    code.into_iter().zip(is_kept.iter()).filter_map(|(instruction, &kept)| kept.then_some(instruction)).collect()
}
