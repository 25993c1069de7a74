//! Models of the C library, GCC's builtins and the competition's functions: a file for each family.
//!
//! A model is a function from a [`Call`] to its result. Like any instruction it may be interrupted and run again,
//! so it makes all its checks before its first write. To add one, write it and name it in its file's `find`.

mod allocation;
mod builtins;
mod characters;
mod format;
mod input;
mod memory;
mod numbers;
mod output;
mod process;
mod strings;
mod text;
mod verifier;

use smallvec::SmallVec;

use super::event::{Attempt, Event};
use super::machine::ModelId;
use super::memory::ObjectId;
use super::step::Step;
use super::value::Value;
use crate::id::Id;
use crate::ir::{Bits, FunctionId, Program};
use crate::outcome::{InputSource, Reading};
use crate::solver::Ranges;

/// A negative result is an `Int` of 64 bits; every result is then fitted to the register that receives it.
type Model = fn(&mut Step, &Call) -> Attempt<Value>;

pub(super) type Arguments = SmallVec<[(Value, Bits); 4]>;

const INT_BITS: Bits = 32;

/// The result of a function that has none.
const VOID: Value = Value::Int(0);

pub(super) struct Call {
    function: FunctionId,
    arguments: Arguments,
    /// The width that the caller expects, if it wants the result.
    result_bits: Option<Bits>,
}

/// The globals of the library that models reach without an argument, where the program has them.
pub(super) struct Hidden {
    errno: Option<ObjectId>,
    standard_output: Option<ObjectId>,
}

impl Hidden {
    pub fn of(program: &Program) -> Self {
        let find = |name| program.global_named(name).map(ObjectId::of_global);
        Self { errno: find(Program::ERRNO), standard_output: find(Program::STANDARD_OUTPUT) }
    }
}

const FAMILIES: [fn(&str) -> Option<Model>; 10] = [
    allocation::find,
    verifier::find,
    process::find,
    memory::find,
    strings::find,
    output::find,
    input::find,
    characters::find,
    numbers::find,
    builtins::find,
];

pub(super) fn find(name: &str) -> Option<ModelId> {
    FAMILIES.iter().position(|find| find(plain_name(name)).is_some()).map(ModelId::from_index)
}

fn plain_name(name: &str) -> &str {
    let name = name.strip_prefix("__builtin_").unwrap_or(name);
    // A fortified function only has a further last argument.
    let fortified = name.strip_prefix("__").and_then(|name| name.strip_suffix("_chk"));
    fortified.filter(|name| name.starts_with("mem") || name.starts_with("st")).unwrap_or(name)
}

impl<'p> Step<'_, 'p> {
    pub(super) fn call_model(
        &mut self,
        model: ModelId,
        function: FunctionId,
        arguments: Arguments,
        result_bits: Option<Bits>,
    ) -> Attempt<Value> {
        let call = Call { function, arguments, result_bits };
        let model = FAMILIES[model.index()](plain_name(self.name_of(&call))).expect("`find` has found it");
        let result = model(self, &call)?;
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
        if call.arguments.get(index).is_some_and(|argument| !argument.0.is_number()) {
            return Err(Event::unsupported("an address that a library function takes as a number"));
        }
        self.argument(call, index, bits)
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

    /// A result that the outside world decides.
    fn outside(&mut self, call: &Call, values: Ranges) -> Value {
        self.input(InputSource::Library(call.function), values, Reading::Signed)
    }

    fn name_of(&self, call: &Call) -> &'p str {
        &self.machine.program.functions[call.function].name
    }
}
