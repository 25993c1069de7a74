//! Turns steps into instructions: lifetimes become `Enter` and `Leave`, labels become places, and needless jumps and
//! unreachable code go.

use super::code::{Action, BlockId, BlockKind, Code, Label, Lifetime, Step};
use crate::id::{Id, IdVec};
use crate::ir::{Body, Decision, Instruction, Op, Pc, Register, Relation, Test};
use crate::source::Location;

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
                Action::Cross { from, to } => self.cross(from, to, Some(location), &mut emit),
                Action::Return { from, value } => {
                    let blocks = std::iter::successors(Some(from), |&block| self.blocks[block].parent);
                    blocks.filter_map(|block| self.cleanup(block, location)).for_each(&mut emit);
                    emit(Op::Return { value });
                }
                Action::ComputedJump { from, address, bits } => {
                    for &(target, right) in &self.addressed_labels {
                        let (then, otherwise) = (places.push(Pc::from_index(code.len() + 1)), places.push(here));
                        let mut emit = |op| _ = code.push(Instruction { op, location, statement });
                        let test = Test { relation: Relation::Equal, left: address, right, bits };
                        emit(Op::Branch { test, then: Pc(then.0), otherwise: Pc(otherwise.0) });
                        self.jump_between(from, homes[target], target, None, &mut emit);
                        places[otherwise] = code.next_id();
                    }
                    let op = Op::Unsupported { what: "a computed `goto` to no label of its function".into() };
                    code.push(Instruction { op, location, statement });
                }
                Action::Branch { test, then, otherwise, decision } => {
                    decisions.extend(decision.map(|decision| (here, decision)));
                    emit(Op::Branch { test, then: Pc(then.0), otherwise: Pc(otherwise.0) });
                }
                Action::Jump { from, target } => {
                    self.jump_between(from, homes[target], target, Some(location), &mut emit)
                }
            }
        }
        for target in code.iter_mut().flat_map(targets) {
            *target = places[Label(target.0)];
        }
        Some(code)
    }

    fn jump_between(
        &self,
        from: BlockId,
        to: Option<BlockId>,
        target: Label,
        cleans_at: Option<Location>,
        emit: &mut impl FnMut(Op),
    ) {
        let Some(to) = to else {
            return emit(Op::Unsupported { what: "a jump into an expression that is not translated".into() });
        };
        let is_closed = |block| matches!(self.blocks[block].kind, BlockKind::Expression | BlockKind::VariableArray);
        if self.between(from, to).1.into_iter().any(is_closed) {
            let what = "a jump into a statement expression or the scope of a variable-length array".into();
            return emit(Op::Unsupported { what });
        }
        self.cross(from, to, cleans_at, emit);
        emit(Op::Jump { target: Pc(target.0) });
    }

    /// The blocks that are left and those that are entered, each innermost first.
    fn between(&self, mut from: BlockId, mut to: BlockId) -> (Vec<BlockId>, Vec<BlockId>) {
        let (mut left, mut entered) = (Vec::new(), Vec::new());
        while from != to {
            let (inner, list) = if from > to { (&mut from, &mut left) } else { (&mut to, &mut entered) };
            list.push(*inner);
            *inner = self.blocks[*inner].parent.expect("the outermost block is the first");
        }
        (left, entered)
    }

    /// Cleanups are called if there is a place for them.
    fn cross(&self, from: BlockId, to: BlockId, cleans_at: Option<Location>, emit: &mut impl FnMut(Op)) {
        let (left, entered) = self.between(from, to);
        for block in left {
            cleans_at.and_then(|location| self.cleanup(block, location)).into_iter().for_each(&mut *emit);
            self.blocks[block].locals.iter().rev().for_each(|&(local, _)| emit(Op::Leave { local }));
        }
        for block in entered.into_iter().rev().map(|block| &self.blocks[block]) {
            let locals = block.locals.iter().filter(|(_, lifetime)| *lifetime == Lifetime::Block);
            locals.for_each(|&(local, _)| emit(Op::Enter { local, size: None }));
            block.registers[..block.skippable].iter().for_each(|&register| emit(Op::Forget { register }));
        }
    }

    fn cleanup(&self, block: BlockId, closing: Location) -> Option<Op> {
        let BlockKind::Cleanup { function, variable } = self.blocks[block].kind else { return None };
        Some(Op::Call { to: None, callee: function, arguments: [variable].into(), closing })
    }
}

fn targets(instruction: &mut Instruction) -> impl Iterator<Item = &mut Pc> {
    instruction.op.targets()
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
