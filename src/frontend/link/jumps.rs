//! `setjmp` and `longjmp` as ordinary control flow.
//!
//! A function that calls `setjmp` has a local that marks its frame, and the buffer gets the marker's address and the
//! number of the call. `longjmp` copies both into a global and returns. While that global is set, each function returns
//! as soon as its call does, until the marked one goes back to its `setjmp`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::id::Id;
use crate::ir::{
    Address, Bits, Body, FunctionId, GlobalId, Instruction, LayoutId, Local, LocalId, Op, Operand, Pc, Program,
    Register, RegisterInfo, Relation, Test,
};

const SETJMP: [&str; 5] = ["setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", "__builtin_setjmp"];
const LONGJMP: [&str; 4] = ["longjmp", "_longjmp", "siglongjmp", "__longjmp_chk"];
const INT_BITS: Bits = 32;

pub fn source_of(symbol: &str) -> Option<&'static str> {
    LONGJMP.contains(&symbol).then_some(include_str!("jumps.c"))
}

/// The globals of `jumps.c`.
#[derive(Clone, Copy)]
struct Pending {
    target: GlobalId,
    value: GlobalId,
    marker_layout: LayoutId,
}

struct Jumps {
    /// Each with the bytes of the buffer that it writes.
    setjmps: FxHashMap<FunctionId, u64>,
    /// The functions that may end by `longjmp`.
    jumpers: FxHashSet<FunctionId>,
    /// Whether the address of one of those is taken.
    may_jump_indirectly: bool,
    /// `None` if nothing calls `longjmp`.
    pending: Option<Pending>,
    pointer_bits: Bits,
}

pub fn lower(program: &mut Program) {
    let pointer_bits = program.data_model.pointer_bits();
    let undefined = program.functions.enumerate().filter(|(_, function)| function.body.is_none());
    let setjmps = undefined.filter(|(_, function)| SETJMP.contains(&function.name.as_str())).map(|(id, function)| {
        let words = match (function.name.starts_with("__builtin_"), pointer_bits) {
            (true, _) => 3,
            (_, 32) => 7,
            _ => 8,
        };
        (id, words * u64::from(pointer_bits / 8))
    });
    let globals = program.global_named("__weald_jump").zip(program.global_named("__weald_jump_value"));
    let pending =
        globals.map(|(target, value)| Pending { target, value, marker_layout: program.globals[value].layout });
    let mut jumps = Jumps {
        setjmps: setjmps.collect(),
        jumpers: FxHashSet::default(),
        may_jump_indirectly: false,
        pending,
        pointer_bits,
    };
    if jumps.setjmps.is_empty() && pending.is_none() {
        return;
    }
    jumps.find_jumpers(program);
    for body in program.functions.iter_mut().flat_map(|function| &mut function.body) {
        jumps.rewrite(body);
    }
}

/// A call of `setjmp`, as the jumps to it must know it.
struct Site {
    pc: Pc,
    result: Option<Register>,
    alive: FxHashSet<LocalId>,
}

impl Jumps {
    fn find_jumpers(&mut self, program: &Program) {
        let Some(Pending { target, .. }) = self.pending else { return };
        // `None` stands for every call through a pointer.
        let mut callers = FxHashMap::<Option<FunctionId>, Vec<FunctionId>>::default();
        let function = |operand| if let Operand::Function(function) = operand { Some(function) } else { None };
        let initial = program.globals.iter().flat_map(|global| &global.initial);
        let mut addressed: FxHashSet<_> = initial.filter_map(|initial| function(initial.value)).collect();
        let mut waiting = Vec::new();
        for (id, each) in program.functions.enumerate() {
            for Instruction { op, .. } in each.body.iter().flat_map(|body| body.code.iter()) {
                let mut operands = op.operands();
                if let Op::Call { callee, .. } = *op {
                    callers.entry(function(callee)).or_default().push(id);
                    operands.pop();
                }
                waiting.extend(operands.contains(&Operand::Global(target, 0)).then_some(id));
                addressed.extend(operands.into_iter().filter_map(function));
            }
        }
        while let Some(jumper) = waiting.pop() {
            self.jumpers.insert(jumper);
            waiting.extend(callers.remove(&Some(jumper)).unwrap_or_default());
            if addressed.contains(&jumper) {
                self.may_jump_indirectly = true;
                waiting.extend(callers.remove(&None).unwrap_or_default());
            }
        }
    }

    /// The buffer and the bytes that are written, if this is a call of `setjmp`.
    fn saves(&self, op: &Op) -> Option<(Operand, u64)> {
        let Op::Call { callee: Operand::Function(callee), arguments, .. } = op else { return None };
        Some((arguments.first()?.value, *self.setjmps.get(callee)?))
    }

    fn may_jump(&self, op: &Op) -> bool {
        match op {
            Op::Call { callee: Operand::Function(callee), .. } => self.jumpers.contains(callee),
            Op::Call { .. } => self.may_jump_indirectly,
            _ => false,
        }
    }

    fn rewrite(&self, body: &mut Body) {
        let calls = body.code.enumerate().filter(|(_, each)| self.saves(&each.op).is_some());
        let sites: Vec<_> =
            calls.map(|(pc, each)| Site { pc, result: each.op.result(), alive: alive_at(body, pc) }).collect();
        if sites.is_empty() && !body.code.iter().any(|each| self.may_jump(&each.op)) {
            return;
        }
        let (pointer_bits, first) = (self.pointer_bits, body.code[Pc(0)].location);
        let marker = self.pending.filter(|_| !sites.is_empty()).map(|Pending { marker_layout: layout, .. }| {
            body.locals.push(Local { name: None, location: first, layout, alignment: 1 })
        });
        let frame =
            body.registers.push(RegisterInfo { name: None, bits: pointer_bits, is_pointer: true, is_unsigned: false });
        // A variable keeps its value if the call that is assigned to it never returns.
        let mut results = FxHashMap::default();
        for pc in body.code.ids().filter(|_| marker.is_some()) {
            if let Some(to) = body.code[pc].op.result().filter(|_| self.may_jump(&body.code[pc].op)) {
                results.insert(pc, body.registers.push(RegisterInfo { name: None, ..body.registers[to] }));
            }
        }
        let expand = |pc: Pc, mut op: Op, here: Pc, landings: Pc| -> Vec<Op> {
            if let Some((base, size)) = self.saves(&op) {
                let site = Operand::Constant(sites.partition_point(|site| site.pc < pc) as u128);
                let mut ops = vec![Op::ZeroBytes { address: Address { base, offset: 0 }, size }];
                ops.extend(marker.into_iter().flat_map(|marker| self.store_target(base, Operand::Local(marker), site)));
                ops.extend(op.result().map(|to| Op::Copy { to, value: Operand::Constant(0) }));
                return ops;
            }
            let Some(pending) = self.pending.filter(|_| self.may_jump(&op)) else { return vec![op] };
            let copy = match (&mut op, results.get(&pc)) {
                (Op::Call { to: Some(to), .. }, Some(&result)) => {
                    Some(Op::Copy { to: std::mem::replace(to, result), value: Operand::Register(result) })
                }
                _ => None,
            };
            let address = Address { base: Operand::Global(pending.target, 0), offset: 0 };
            let is_set = test(Relation::NotEqual, frame, Operand::Constant(0), pointer_bits);
            let mut ops = vec![op, Op::Load { to: frame, address, bytes: pointer_bits / 8 }];
            match marker {
                Some(marker) => ops.extend([
                    Op::Branch { test: is_set, then: Pc(here.0 + 3), otherwise: Pc(here.0 + 5) },
                    Op::Branch {
                        test: test(Relation::Equal, frame, Operand::Local(marker), pointer_bits),
                        then: landings,
                        otherwise: Pc(here.0 + 4),
                    },
                ]),
                None => ops.push(Op::Branch { test: is_set, then: Pc(here.0 + 3), otherwise: Pc(here.0 + 4) }),
            }
            ops.into_iter().chain([Op::Return { value: None }]).chain(copy).collect()
        };
        let lengths: Vec<_> =
            body.code.enumerate().map(|(pc, each)| expand(pc, each.op.clone(), pc, pc).len()).collect();
        let enter =
            marker.map(|local| Instruction { op: Op::Enter { local, size: None }, location: first, statement: first });
        let places = body.rewrite(
            Vec::from_iter(enter),
            |pc| lengths[pc.index()],
            |pc, instruction, end, code| {
                let (Instruction { op, location, statement }, here) = (instruction, Pc::from_index(code.len()));
                code.extend(expand(pc, op, here, end).into_iter().map(|op| Instruction { op, location, statement }));
            },
        );
        if let Some((pending, marker)) = self.pending.zip(marker) {
            for (number, site) in sites.iter().enumerate() {
                let is_last = number + 1 == sites.len();
                self.add_landing(
                    body,
                    pending,
                    marker,
                    site,
                    (!is_last).then_some(number),
                    [places[site.pc], places[Pc(site.pc.0 + 1)]],
                );
            }
        }
    }

    /// Writes a `struct __weald_jump`.
    fn store_target(&self, base: Operand, frame: Operand, site: Operand) -> [Op; 2] {
        let (bits, bytes) = (self.pointer_bits, self.pointer_bits / 8);
        [
            Op::Store { address: Address { base, offset: 0 }, value: frame, bits, bytes },
            Op::Store {
                address: Address { base, offset: bytes.into() },
                value: site,
                bits: INT_BITS,
                bytes: INT_BITS / 8,
            },
        ]
    }

    /// Appends the code that takes up a jump to `site`. With a `number`, other jumps go on to what follows.
    fn add_landing(
        &self,
        body: &mut Body,
        pending: Pending,
        marker: LocalId,
        site: &Site,
        number: Option<usize>,
        [call, next]: [Pc; 2],
    ) {
        let load = |to, global, offset| Op::Load {
            to,
            address: Address { base: Operand::Global(global, 0), offset },
            bytes: INT_BITS / 8,
        };
        let ended = body.locals.ids().filter(|local| *local != marker && !site.alive.contains(local));
        let mut ops: Vec<Op> = ended.map(|local| Op::Leave { local }).collect();
        ops.extend(self.store_target(Operand::Global(pending.target, 0), Operand::Constant(0), Operand::Constant(0)));
        ops.extend(site.result.map(|to| load(to, pending.value, 0)));
        ops.push(Op::Jump { target: next });
        if let Some(number) = number {
            let to =
                body.registers.push(RegisterInfo { name: None, bits: INT_BITS, is_pointer: false, is_unsigned: false });
            let (test, then) =
                (test(Relation::Equal, to, Operand::Constant(number as u128), INT_BITS), body.code.len() + 2);
            let branch = Op::Branch { test, then: Pc::from_index(then), otherwise: Pc::from_index(then + ops.len()) };
            ops.splice(..0, [load(to, pending.target, (self.pointer_bits / 8).into()), branch]);
        }
        let Instruction { location, statement, .. } = body.code[call];
        ops.into_iter().for_each(|op| _ = body.code.push(Instruction { op, location, statement }));
    }
}

fn test(relation: Relation, register: Register, right: Operand, bits: Bits) -> Test {
    Test { relation, left: Operand::Register(register), right, bits }
}

/// The locals whose lifetimes include `goal`. Blocks nest, so any way there shows them.
fn alive_at(body: &Body, goal: Pc) -> FxHashSet<LocalId> {
    let (mut came_from, mut waiting) = (FxHashMap::default(), vec![Pc(0)]);
    while let Some(pc) = waiting.pop() {
        for next in body.code[pc].op.successors(pc) {
            if next != Pc(0) && !came_from.contains_key(&next) {
                came_from.insert(next, pc);
                waiting.push(next);
            }
        }
    }
    let (mut alive, mut settled) = (FxHashSet::default(), FxHashSet::default());
    for pc in std::iter::successors(Some(goal), |pc| came_from.get(pc).copied()) {
        match body.code[pc].op {
            Op::Enter { local, .. } if settled.insert(local) => _ = alive.insert(local),
            Op::Leave { local } => _ = settled.insert(local),
            _ => {}
        }
    }
    alive
}
