//! A function's body while it is written: steps with labels, and the blocks in which locals live.

use crate::id::{IdVec, id_type};
use crate::ir::{Argument, Bits, Decision, Local, LocalId, Op, Operand, Register, RegisterInfo, Test};
use crate::source::Location;

id_type!(Label);
id_type!(BlockId);

impl BlockId {
    /// That of a function's body.
    pub const FUNCTION: Self = Self(1);
}

pub enum Action {
    Op(Op),
    Label(Label, BlockId),
    /// It ends and starts the lifetimes of the blocks that it leaves and enters.
    Jump {
        from: BlockId,
        target: Label,
    },
    /// Goes to the label of which this is the address. As in GCC, no cleanup runs.
    ComputedJump {
        from: BlockId,
        address: Operand,
        bits: Bits,
    },
    /// It runs the cleanups of the blocks that it leaves.
    Return {
        from: BlockId,
        value: Option<Argument>,
    },
    /// Both labels are in the branch's own block.
    Branch {
        test: Test,
        then: Label,
        otherwise: Label,
        decision: Option<Decision>,
    },
    /// Control flows into or out of a block.
    Cross {
        from: BlockId,
        to: BlockId,
    },
}

pub struct Step {
    pub action: Action,
    pub location: Location,
    pub statement: Location,
}

#[derive(Default)]
pub struct Block {
    /// A block comes after its parent.
    pub parent: Option<BlockId>,
    pub kind: BlockKind,
    pub locals: Vec<(LocalId, Lifetime)>,
    /// Its variables that are not in memory.
    pub registers: Vec<Register>,
    /// How many of those are declared before a label. A jump may skip them, so the block starts by forgetting them.
    pub skippable: usize,
}

/// The last two kinds reach from a declaration to the end of the block around it.
#[derive(Clone, Copy, Default)]
pub enum BlockKind {
    #[default]
    Statement,
    /// That of a statement expression, which no jump may enter.
    Expression,
    /// The scope of a variable-length array, which no jump may enter.
    VariableArray,
    /// The scope of a variable, at whose end `function` is called with its address.
    Cleanup { function: Operand, variable: Argument },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lifetime {
    Block,
    /// A variable-length array lives from its declaration to the end of the block.
    FromDeclaration,
    /// A temporary lives to the end of the full expression.
    Expression,
}

/// A moment in the writing.
#[derive(Clone, Copy)]
pub struct Mark {
    steps: usize,
    registers: usize,
    locals: usize,
    temporaries: usize,
}

pub struct Code {
    pub steps: Vec<Step>,
    pub registers: Vec<RegisterInfo>,
    pub locals: Vec<Local>,
    pub blocks: IdVec<BlockId, Block>,
    pub labels: IdVec<Label, ()>,
    /// The labels whose addresses are taken, each with that address.
    pub addressed_labels: Vec<(Label, Operand)>,
    /// The positions that new steps get.
    pub location: Location,
    pub statement: Location,
    block: BlockId,
    /// Those whose full expression has not ended.
    temporaries: Vec<LocalId>,
    /// The intermediate result of the last instruction, while nothing else has used it.
    fresh: Option<Register>,
}

impl Code {
    pub fn at(location: Location) -> Self {
        Self {
            steps: Vec::new(),
            registers: Vec::new(),
            locals: Vec::new(),
            blocks: vec![Block::default()].into(),
            labels: IdVec::default(),
            addressed_labels: Vec::new(),
            location,
            statement: location,
            block: BlockId(0),
            temporaries: Vec::new(),
            fresh: None,
        }
    }

    fn push(&mut self, action: Action) {
        self.fresh = None;
        self.steps.push(Step { action, location: self.location, statement: self.statement });
    }

    fn push_at(&mut self, location: Location, action: Action) {
        self.fresh = None;
        self.steps.push(Step { action, location, statement: location });
    }

    pub fn emit(&mut self, op: Op) {
        let fresh = self
            .fresh
            .filter(|&fresh| matches!(op, Op::Classify { pointer, .. } if pointer == Operand::Register(fresh)));
        self.push(Action::Op(op));
        self.fresh = fresh;
    }

    pub fn emit_at(&mut self, location: Location, op: Op) {
        self.push_at(location, Action::Op(op));
    }

    pub fn register(&mut self, name: Option<&str>, bits: Bits, is_pointer: bool) -> Register {
        self.registers.push(RegisterInfo { name: name.map(str::to_owned), bits, is_pointer, is_unsigned: false });
        Register(self.registers.len() as u32 - 1)
    }

    /// Emits an instruction that writes a new intermediate result.
    pub fn compute(&mut self, bits: Bits, is_pointer: bool, op: impl FnOnce(Register) -> Op) -> Operand {
        let to = self.register(None, bits, is_pointer);
        self.emit(op(to));
        self.fresh = Some(to);
        Operand::Register(to)
    }

    /// Saves the copy where the instruction that made `value` can write `to` itself.
    pub fn assign(&mut self, to: Register, value: Operand) {
        let Some(fresh) = self.fresh.take().filter(|&fresh| value == Operand::Register(fresh)) else {
            return self.emit(Op::Copy { to, value });
        };
        for step in self.steps.iter_mut().rev() {
            match &mut step.action {
                Action::Op(Op::Classify { pointer, .. }) => *pointer = Operand::Register(to),
                Action::Op(
                    Op::Copy { to: result, .. }
                    | Op::Binary { to: result, .. }
                    | Op::Compare { to: result, .. }
                    | Op::Resize { to: result, .. }
                    | Op::Float { to: result, .. }
                    | Op::Load { to: result, .. }
                    | Op::VariadicArguments { to: result }
                    | Op::Call { to: Some(result), .. },
                ) => {
                    *result = to;
                    break;
                }
                _ => unreachable!("a fresh result is made by the last instruction"),
            }
        }
        if fresh.0 as usize + 1 == self.registers.len() {
            self.registers.pop();
        }
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(())
    }

    pub fn bind(&mut self, label: Label) {
        self.push(Action::Label(label, self.block));
    }

    pub fn jump(&mut self, target: Label) {
        self.push(Action::Jump { from: self.block, target });
    }

    pub fn jump_to_address(&mut self, address: Operand, bits: Bits) {
        self.push(Action::ComputedJump { from: self.block, address, bits });
    }

    pub fn return_from_function(&mut self, value: Option<Argument>) {
        self.push(Action::Return { from: self.block, value });
    }

    /// Binds a label that jumps may reach from anywhere in the block `around`.
    pub fn bind_entrance(&mut self, label: Label, around: BlockId) {
        let mut id = self.block;
        while id > around {
            let block = &mut self.blocks[id];
            block.skippable = block.registers.len();
            id = block.parent.expect("the outermost block is the first");
        }
        self.bind(label);
    }

    pub fn block(&self) -> BlockId {
        self.block
    }

    /// The innermost block that is one in the source.
    fn written_block(&self) -> BlockId {
        let mut blocks = std::iter::successors(Some(self.block), |&block| self.blocks[block].parent);
        let is_written =
            |&block: &BlockId| matches!(self.blocks[block].kind, BlockKind::Statement | BlockKind::Expression);
        blocks.find(is_written).expect("the outermost block is written")
    }

    pub fn note_variable(&mut self, register: Register) {
        let block = self.written_block();
        self.blocks[block].registers.push(register);
    }

    pub fn branch(&mut self, test: Test, then: Label, otherwise: Label) {
        self.push(Action::Branch { test, then, otherwise, decision: None });
    }

    /// Notes that the steps since `mark` test the condition of `keyword`, and go to the first of `ways` if it holds.
    /// Nothing is noted if a constant settles it on some path, since no branch would show that.
    pub fn note_decision(&mut self, mark: Mark, keyword: Location, ways: [Label; 2]) {
        let truth = |label: Label| ways.contains(&label).then_some(label == ways[0]);
        let steps = &mut self.steps[mark.steps..];
        if steps.iter().any(|step| matches!(step.action, Action::Jump { target, .. } if ways.contains(&target))) {
            return;
        }
        for step in steps {
            if let Action::Branch { then, otherwise, decision: decision @ None, .. } = &mut step.action {
                let truths = [truth(*then), truth(*otherwise)];
                *decision = (truths != [None; 2]).then_some(Decision { keyword, truths });
            }
        }
    }

    pub fn open_block(&mut self, kind: BlockKind, location: Location) {
        let from = self.block;
        self.block = self.blocks.push(Block { parent: Some(from), kind, ..Block::default() });
        self.push_at(location, Action::Cross { from, to: self.block });
    }

    pub fn close_block(&mut self, location: Location) {
        let from = self.block;
        self.block = self.blocks[self.written_block()].parent.expect("an open block");
        self.push_at(location, Action::Cross { from, to: self.block });
    }

    pub fn local(&mut self, local: Local, lifetime: Lifetime) -> LocalId {
        let id = LocalId(self.locals.len() as u32);
        self.locals.push(local);
        if lifetime == Lifetime::Expression {
            self.temporaries.push(id);
            self.emit(Op::Enter { local: id, size: None });
        } else {
            let block = if lifetime == Lifetime::Block { self.written_block() } else { self.block };
            self.blocks[block].locals.push((id, lifetime));
        }
        id
    }

    pub fn is_variable_array(&self, local: LocalId) -> bool {
        let mut blocks = std::iter::successors(Some(self.block), |&block| self.blocks[block].parent);
        blocks.any(|block| self.blocks[block].locals.contains(&(local, Lifetime::FromDeclaration)))
    }

    /// Hands over the temporaries made since `mark`, whose lifetimes the caller ends.
    pub fn take_temporaries(&mut self, mark: Mark) -> Vec<LocalId> {
        self.temporaries.split_off(mark.temporaries.min(self.temporaries.len()))
    }

    pub fn leave(&mut self, locals: &[LocalId]) {
        for &local in locals.iter().rev() {
            self.emit(Op::Leave { local });
        }
    }

    pub fn mark(&self) -> Mark {
        let (registers, locals) = (self.registers.len(), self.locals.len());
        Mark { steps: self.steps.len(), registers, locals, temporaries: self.temporaries.len() }
    }

    pub fn has_instructions_since(&self, mark: Mark) -> bool {
        self.steps[mark.steps..].iter().any(|step| !matches!(step.action, Action::Label(..) | Action::Cross { .. }))
    }

    pub fn split_off(&mut self, mark: Mark) -> Vec<Step> {
        self.fresh = None;
        self.steps.split_off(mark.steps)
    }

    /// Takes back the steps, and keeps the variables, which may have been given names.
    pub fn drop_steps(&mut self, mark: Mark) {
        self.split_off(mark);
        self.take_temporaries(mark);
    }

    pub fn roll_back(&mut self, mark: Mark) {
        self.drop_steps(mark);
        self.registers.truncate(mark.registers);
        self.locals.truncate(mark.locals);
        let block = self.written_block();
        while self.blocks[block].locals.pop_if(|(local, _)| local.0 as usize >= mark.locals).is_some() {}
    }

    pub fn append(&mut self, steps: Vec<Step>) {
        self.fresh = self.fresh.filter(|_| steps.is_empty());
        self.steps.extend(steps);
    }

    /// Puts `steps` before the call that has just made `value`, or else at the end.
    pub fn append_before_call(&mut self, value: Operand, steps: Vec<Step>) {
        let maker = self.steps.iter().rposition(|step| !matches!(step.action, Action::Op(Op::Classify { .. })));
        let is_fresh = self.fresh.map(Operand::Register) == Some(value);
        match maker.filter(|&index| is_fresh && matches!(self.steps[index].action, Action::Op(Op::Call { .. }))) {
            Some(call) => drop(self.steps.splice(call..call, steps)),
            None => self.append(steps),
        }
    }
}
