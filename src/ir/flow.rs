//! Control flow and liveness within a function, each worked out when first asked for.

use std::cell::OnceCell;

use smallvec::{SmallVec, smallvec};

use super::{Body, FunctionId, Op, Operand, Pc, Program, Register};
use crate::id::IdVec;
use crate::ir::BinaryOp;

/// Sorted.
type Registers = SmallVec<[Register; 4]>;

/// The flow of every function that has a body.
pub struct Flows<'p> {
    program: &'p Program,
    functions: IdVec<FunctionId, OnceCell<Flow<'p>>>,
}

impl<'p> Flows<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, functions: program.functions.iter().map(|_| OnceCell::new()).collect() }
    }

    pub fn of(&self, function: FunctionId) -> &Flow<'p> {
        self.functions[function].get_or_init(|| Flow::new(self.program.body(function)))
    }
}

impl Program {
    /// The body of a function that is known to have one, such as a running one.
    pub fn body(&self, function: FunctionId) -> &Body {
        self.functions[function].body.as_ref().expect("a running function has a body")
    }
}

pub struct Flow<'p> {
    body: &'p Body,
    predecessors: IdVec<Pc, SmallVec<[Pc; 4]>>,
    read: OnceCell<IdVec<Pc, Registers>>,
    needed: OnceCell<IdVec<Pc, Registers>>,
}

/// A set of live registers.
#[derive(Clone, Copy)]
pub struct Live<'f> {
    registers: &'f [Register],
    except: Option<Register>,
}

impl Live<'_> {
    pub fn contains(&self, register: Register) -> bool {
        self.except != Some(register) && self.registers.binary_search(&register).is_ok()
    }
}

impl<'p> Flow<'p> {
    fn new(body: &'p Body) -> Self {
        let mut predecessors: IdVec<Pc, SmallVec<[Pc; 4]>> = body.code.iter().map(|_| SmallVec::new()).collect();
        for (pc, instruction) in body.code.enumerate() {
            for next in instruction.op.successors(pc).into_iter().filter(|&next| body.code.get(next).is_some()) {
                predecessors[next].push(pc);
            }
        }
        Self { body, predecessors, read: OnceCell::new(), needed: OnceCell::new() }
    }

    /// Every cycle passes one.
    pub fn is_loop_head(&self, pc: Pc) -> bool {
        self.predecessors[pc].last().is_some_and(|&from| from >= pc)
    }

    /// The last instruction of the loop that starts at `pc`, or `pc` itself if none does.
    pub fn end_of_loop(&self, pc: Pc) -> Pc {
        self.predecessors[pc].last().map_or(pc, |&from| from.max(pc))
    }

    /// Loop heads are joins too.
    pub fn is_join(&self, pc: Pc) -> bool {
        self.predecessors[pc].len() > 1 || self.is_loop_head(pc)
    }

    /// The registers that may be read before they are written. `calling` says that the call at `pc` is under way.
    /// An intermediate result keeps a block reachable while it is one of these.
    pub fn read_later(&self, pc: Pc, calling: bool) -> Live<'_> {
        self.at(self.read.get_or_init(|| self.solve(|_| false)), pc, calling)
    }

    /// Those of [`Self::read_later`] that can bear on control, memory or a pointer: not a counter that only counts.
    pub fn needed(&self, pc: Pc, calling: bool) -> Live<'_> {
        self.at(self.needed.get_or_init(|| self.solve(|op| self.is_plain_arithmetic(op))), pc, calling)
    }

    fn at<'f>(&self, live: &'f IdVec<Pc, Registers>, pc: Pc, calling: bool) -> Live<'f> {
        if calling {
            Live { registers: live.get(Pc(pc.0 + 1)).map_or(&[], |set| set), except: self.body.code[pc].op.result() }
        } else {
            Live { registers: &live[pc], except: None }
        }
    }

    /// Whether the instruction has no effect but its result, and handles no pointer.
    fn is_plain_arithmetic(&self, op: &Op) -> bool {
        use BinaryOp::{SignedDiv, SignedRem, UnsignedDiv, UnsignedRem};
        let is_pure = match op {
            Op::Binary { op: SignedDiv | UnsignedDiv | SignedRem | UnsignedRem, right, .. } => {
                matches!(right, Operand::Constant(_))
            }
            Op::Copy { .. } | Op::Binary { .. } | Op::Compare { .. } | Op::Resize { .. } | Op::Float { .. } => true,
            _ => false,
        };
        is_pure && !op.sources().into_iter().chain(op.result()).any(|register| self.body.registers[register].is_pointer)
    }

    /// Spreads each use backwards to its definitions, in time proportional to the result.
    /// An optional instruction uses its operands only if its own result is live.
    fn solve(&self, is_optional: impl Fn(&Op) -> bool) -> IdVec<Pc, Registers> {
        let code = &self.body.code;
        let mut live: IdVec<Pc, Registers> = code.iter().map(|_| Registers::new()).collect();
        let uses = |pc: Pc| code[pc].op.sources().into_iter().map(move |register| (pc, register));
        let mut waiting: Vec<_> = code.ids().rev().filter(|&pc| !is_optional(&code[pc].op)).flat_map(uses).collect();
        while let Some((pc, register)) = waiting.pop() {
            let Err(index) = live[pc].binary_search(&register) else { continue };
            live[pc].insert(index, register);
            for &before in &self.predecessors[pc] {
                if code[before].op.result() != Some(register) {
                    waiting.push((before, register));
                } else if is_optional(&code[before].op) {
                    waiting.extend(uses(before));
                }
            }
        }
        live
    }
}

impl Op {
    /// The register that is written.
    pub fn result(&self) -> Option<Register> {
        match *self {
            Self::Copy { to, .. }
            | Self::Forget { register: to }
            | Self::Binary { to, .. }
            | Self::Compare { to, .. }
            | Self::Resize { to, .. }
            | Self::Float { to, .. }
            | Self::Load { to, .. }
            | Self::VariadicArguments { to } => Some(to),
            Self::Call { to, .. } => to,
            _ => None,
        }
    }

    /// What is read. `Classify` only glances at its own.
    pub fn operands(&self) -> SmallVec<[Operand; 2]> {
        match self {
            Self::Copy { value, .. } | Self::Resize { value, .. } => smallvec![*value],
            Self::Binary { left, right, .. } | Self::Float { left, right, .. } => smallvec![*left, *right],
            Self::Compare { test, .. } | Self::Branch { test, .. } => smallvec![test.left, test.right],
            Self::Load { address, .. } | Self::ZeroBytes { address, .. } => smallvec![address.base],
            Self::Store { address, value, .. } => smallvec![address.base, *value],
            Self::CopyBytes { to, from, .. } => smallvec![to.base, from.base],
            Self::Enter { size: Some(size), .. } => smallvec![*size],
            Self::Call { callee, arguments, .. } => arguments.iter().map(|each| each.value).chain([*callee]).collect(),
            Self::Return { value: Some(result) } => smallvec![result.value],
            _ => SmallVec::new(),
        }
    }

    /// The registers that are read.
    pub fn sources(&self) -> SmallVec<[Register; 4]> {
        let register = |operand| if let Operand::Register(register) = operand { Some(register) } else { None };
        self.operands().into_iter().filter_map(register).collect()
    }

    /// Where control goes from this instruction, which is at `pc`.
    pub fn successors(&self, pc: Pc) -> SmallVec<[Pc; 2]> {
        match *self {
            Self::Jump { target } => smallvec![target],
            Self::Branch { then, otherwise, .. } => smallvec![then, otherwise],
            Self::Return { .. } | Self::Unsupported { .. } => SmallVec::new(),
            _ => smallvec![Pc(pc.0 + 1)],
        }
    }
}
