//! Constructors and destructors: the entry function starts by registering the latter and calling the former.

use crate::frontend::object::{Hook, Item};
use crate::ir::{
    Address, Argument, FunctionId, Global, GlobalKind, Instruction, Layout, Op, Operand, Pc, Program, RegisterInfo,
    Relation, Test,
};

/// Each list is in the order of the files and their definitions.
#[derive(Default)]
pub struct Hooks {
    pub constructors: Vec<Hook>,
    pub destructors: Vec<Hook>,
    /// `atexit`.
    pub register: Option<FunctionId>,
}

pub fn add(program: &mut Program, Hooks { mut constructors, mut destructors, register }: Hooks) {
    if constructors.is_empty() && destructors.is_empty() {
        return;
    }
    constructors.sort_by_key(|hook| hook.priority);
    // Handlers run last first, and so after those that the program registers.
    destructors.sort_by_key(|hook| hook.priority);
    let (entry, bits) = (program.entry, program.data_model.pointer_bits());
    let wanted =
        constructors.iter().flat_map(|hook| &program.functions[hook.function].body).map(|body| body.parameters.len());
    let (wanted, body) = (wanted.max().unwrap_or(0), program.body_mut(entry));
    // The interpreter makes `argc`, `argv` and the environment for an entry function that has them.
    for index in body.parameters.len()..wanted.min(3) {
        let info = RegisterInfo {
            name: None,
            bits: if index == 0 { 32 } else { bits },
            is_pointer: index > 0,
            is_unsigned: false,
        };
        body.parameters.push(body.registers.push(info));
    }
    let (location, body) = (program.functions[entry].location, program.body(entry));
    let call =
        |callee, arguments| Op::Call { to: None, callee: Operand::Function(callee), arguments, closing: location };
    let registrations = destructors
        .iter()
        .zip(register.into_iter().cycle())
        .map(|(hook, register)| call(register, [Argument { value: Operand::Function(hook.function), bits }].into()));
    // glibc gives a constructor the arguments of `main`.
    let arguments = body
        .parameters
        .iter()
        .map(|&each| Argument { value: Operand::Register(each), bits: body.registers[each].bits });
    let calls = constructors.iter().map(|hook| {
        match program.functions[hook.function].body.as_ref().map_or(0, |body| body.parameters.len()) {
            count if count <= arguments.len() => call(hook.function, arguments.clone().take(count).collect()),
            _ => Op::Unsupported { what: "a constructor with more than three parameters".to_owned() },
        }
    });
    let mut prologue: Vec<Op> = registrations.chain(calls).collect();
    if is_named(program, entry) {
        prologue = only_once(program, prologue);
    }
    let prologue = prologue.into_iter().map(|op| Instruction { op, location, statement: location }).collect();
    program.body_mut(entry).rewrite(prologue, |_| 1, |_, instruction, _, code| code.push(instruction));
}

fn is_named(program: &Program, function: FunctionId) -> bool {
    let code = program.functions.iter().flat_map(|function| &function.body).flat_map(|body| body.code.iter());
    let initial = program.globals.iter().flat_map(|global| &global.initial).map(|initial| initial.value);
    let mut operands = code.flat_map(|instruction| instruction.op.operands()).chain(initial);
    operands.any(|operand| Item::of(operand) == Some(Item::Function(function)))
}

/// Guards the prologue of an entry function that may be called again.
fn only_once(program: &mut Program, prologue: Vec<Op>) -> Vec<Op> {
    let layout = Layout {
        name: "char".to_owned(),
        size: 1,
        is_record: false,
        scalars: Vec::new(),
        arrays: Vec::new(),
        is_complete: false,
    };
    let (layout, location) = (program.layouts.push(layout), program.functions[program.entry].location);
    let (name, kind) = (Some("has started".to_owned()), GlobalKind::Variable);
    let flag =
        program.globals.push(Global { name, location, layout, size: 1, alignment: 1, kind, initial: Vec::new() });
    let address = Address { base: Operand::Global(flag, 0), offset: 0 };
    let to = program.body_mut(program.entry).registers.push(RegisterInfo {
        name: None,
        bits: 8,
        is_pointer: false,
        is_unsigned: false,
    });
    let test = Test { relation: Relation::Equal, left: Operand::Register(to), right: Operand::Constant(0), bits: 8 };
    let guard = [
        Op::Load { to, address, bytes: 1 },
        Op::Branch { test, then: Pc(2), otherwise: Pc(3 + prologue.len() as u32) },
        Op::Store { address, value: Operand::Constant(1), bits: 8, bytes: 1 },
    ];
    guard.into_iter().chain(prologue).collect()
}
