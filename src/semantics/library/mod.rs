//! Models of the C library, GCC's builtins and the competition's functions: a file for each family.
//!
//! A model is a function from a [`Call`] to its result. Like any instruction it may be interrupted and run again,
//! so before its last interruption it writes only what it would write again. To add one, write it and name it in its
//! file's `MODELS`. Most of the library is C on top of `intrinsics`; `docs/library.md` says what goes where.

mod allocation;
mod builtins;
mod calendar;
mod characters;
mod complex;
mod date;
mod descriptors;
mod errno;
mod format;
mod input;
mod intrinsics;
mod mathematics;
mod memory;
mod numbers;
mod numeral;
mod output;
mod process;
mod reals;
mod record;
mod render;
mod scan;
mod searching;
mod stream;
mod strings;
mod text;
mod verifier;
mod world;

pub use record::Record;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::event::{Attempt, Event};
use super::machine::ModelId;
use super::step::Step;
use super::value::Value;
use crate::id::IdVec;
use crate::ir::{BinaryOp, Bits, FunctionId, Pc, Program, Relation};

/// A negative result is an `Int` of 64 bits; every result is then fitted to the register that receives it.
type Model = fn(&mut Step, &Call) -> Attempt<Value>;

/// Each model with its names, separated by spaces. A name that ends in `*` is a prefix.
type Family = &'static [(&'static str, Model)];

pub(super) type Arguments = SmallVec<[(Value, Bits); 4]>;

const INT_BITS: Bits = 32;

/// The result of a function that has none.
const VOID: Value = Value::Int(0);

/// -1, which is also `EOF`.
const FAILED: Value = Value::Int(u64::MAX);

pub(super) struct Call {
    function: FunctionId,
    arguments: Arguments,
    /// The width that the caller expects, unless it is `void`.
    result_bits: Option<Bits>,
}

const FAMILIES: [Family; 19] = [
    allocation::MODELS,
    builtins::MODELS,
    calendar::MODELS,
    characters::MODELS,
    complex::MODELS,
    descriptors::MODELS,
    errno::MODELS,
    input::MODELS,
    intrinsics::MODELS,
    mathematics::MODELS,
    memory::MODELS,
    numbers::MODELS,
    output::MODELS,
    process::MODELS,
    scan::MODELS,
    searching::MODELS,
    stream::MODELS,
    strings::MODELS,
    verifier::MODELS,
];

#[derive(Default)]
struct Table {
    models: IdVec<ModelId, Model>,
    by_name: FxHashMap<&'static str, ModelId>,
    by_prefix: Vec<(&'static str, ModelId)>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    for &(names, model) in FAMILIES.into_iter().flatten() {
        let id = table.models.push(model);
        for name in names.split_whitespace() {
            match name.strip_suffix('*') {
                Some(prefix) => table.by_prefix.push((prefix, id)),
                None => _ = table.by_name.insert(name, id),
            }
        }
    }
    table
});

pub(super) fn find(symbol: &str) -> Option<ModelId> {
    let name = Program::plain_name(symbol);
    let exactly = |name| TABLE.by_name.get(name).copied();
    let by_prefix = || TABLE.by_prefix.iter().find(|(prefix, _)| name.starts_with(prefix)).map(|&(_, id)| id);
    exactly(name).or_else(|| mathematics::for_double(name).and_then(exactly)).or_else(by_prefix)
}

/// The name of every model.
#[cfg(test)]
pub fn names() -> impl Iterator<Item = &'static str> {
    FAMILIES.into_iter().flatten().flat_map(|(names, _)| names.split_whitespace())
}

impl<'p> Step<'_, 'p> {
    pub(super) fn call_model(
        &mut self,
        model: ModelId,
        function: FunctionId,
        arguments: Arguments,
        result_bits: Option<Bits>,
    ) -> Attempt<Value> {
        self.open_errno()?;
        let result = TABLE.models[model](self, &Call { function, arguments, result_bits })?;
        let Some(bits) = result_bits else { return Ok(VOID) };
        Ok(match result {
            Value::Int(constant) => self.constant(constant.into(), bits),
            Value::Term(term) => self.resize(result, self.machine.terms.bits(term), bits, true),
            _ => self.resize(result, self.pointer_bits(), bits, false),
        })
    }

    /// An argument, converted as a prototype would have had it.
    fn argument(&mut self, call: &Call, index: usize, bits: Bits) -> Attempt<Value> {
        let &(value, given) =
            call.arguments.get(index).ok_or_else(|| Event::unsupported("a library call with too few arguments"))?;
        Ok(self.resize(value, given, bits, true))
    }

    /// An argument that a model computes with.
    fn number_argument(&mut self, call: &Call, index: usize, bits: Bits) -> Attempt<Value> {
        self.argument(call, index, bits).map(|value| self.number(value, bits))
    }

    /// The first arguments, each a pointer or a size.
    fn words<const N: usize>(&mut self, call: &Call) -> Attempt<[Value; N]> {
        let mut words = [VOID; N];
        for (index, word) in words.iter_mut().enumerate() {
            *word = self.argument(call, index, self.pointer_bits())?;
        }
        Ok(words)
    }

    /// The first argument at the width at which it was passed.
    fn first_as_given(&mut self, call: &Call) -> Attempt<(Value, Bits)> {
        let bits = call.arguments.first().map_or(INT_BITS, |argument| argument.1);
        Ok((self.argument(call, 0, bits)?, bits))
    }

    /// The name under which the model is listed.
    fn name_of(&self, call: &Call) -> &'p str {
        Program::plain_name(&self.machine.program.functions[call.function].name)
    }

    /// Whether the caller may read the result.
    fn wants_result(&self) -> bool {
        let frame = self.frame();
        let is_read = |to| self.machine.flows.of(frame.function).read_later(Pc(frame.pc.0 + 1), false).contains(to);
        frame.instruction(self.machine.program).op.result().is_some_and(is_read)
    }

    /// The one value that a number can have.
    fn known(&self, number: Value, bits: Bits) -> Option<u64> {
        self.range(number, bits).as_constant().map(|constant| constant as u64)
    }

    /// The sum of two sizes, or of a pointer and a size.
    fn plus(&mut self, left: Value, right: Value) -> Attempt<Value> {
        self.binary(BinaryOp::Add, left, right, self.pointer_bits())
    }

    fn minus(&mut self, left: Value, right: Value) -> Value {
        self.calculate(BinaryOp::Sub, left, right, self.pointer_bits())
    }

    fn is_shorter(&mut self, left: Value, right: Value) -> Attempt<bool> {
        self.holds(Relation::UnsignedLess, left, right, self.pointer_bits())
    }

    /// The greatest value that a size can have.
    fn longest(&self, size: Value) -> u64 {
        self.range(size, self.pointer_bits()).unsigned_bounds().map_or(0, |(_, most)| most as u64)
    }
}
