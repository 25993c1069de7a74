//! GCC's `__sync_*` and `__atomic_*` builtins. A run has one thread, so they are the plain operations.

use lang_c::ast::{BinaryOperator, Expression};
use lang_c::span::Node;

use super::Lowerer;
use super::condition::Condition;
use super::place::{Place, Term, Value};
use crate::frontend::Fallible;
use crate::frontend::types::{Integer, Kind, Rank};
use crate::ir::{BinaryOp, Operand};

/// What a builtin does with the object that its first argument points to.
#[derive(Clone, Copy)]
enum Operation {
    Load,
    Store,
    Exchange,
    /// `None` stands for `nand`.
    Update {
        op: Option<BinaryOp>,
        gives_old: bool,
    },
    /// It takes a pointer to the expected value, and stores there the one that it finds.
    CompareExchange,
    CompareAndSwap {
        gives_old: bool,
    },
    TestAndSet,
    Clear,
    Release,
    Fence,
    IsLockFree,
}

/// The operation, whether its values are passed by pointers, and the fewest arguments that it takes.
fn operation(name: &str) -> Option<(Operation, bool, usize)> {
    use Operation::*;
    let is_sized = |suffix: &&str| name.ends_with(suffix);
    let suffix = ["_n", "_1", "_2", "_4", "_8", "_16"].into_iter().find(is_sized).unwrap_or("");
    let (name, by_pointer) = (&name[..name.len() - suffix.len()], suffix.is_empty());
    Some(match name {
        "__atomic_load" => (Load, by_pointer, 2),
        "__atomic_store" => (Store, by_pointer, 3),
        "__atomic_exchange" => (Exchange, by_pointer, 3),
        "__atomic_compare_exchange" => (CompareExchange, by_pointer, 6),
        "__atomic_test_and_set" => (TestAndSet, false, 2),
        "__atomic_clear" => (Clear, false, 2),
        "__atomic_thread_fence" | "__atomic_signal_fence" | "__sync_synchronize" => (Fence, false, 0),
        "__atomic_always_lock_free" | "__atomic_is_lock_free" => (IsLockFree, false, 2),
        "__sync_lock_test_and_set" => (Exchange, false, 2),
        "__sync_lock_release" => (Release, false, 1),
        "__sync_bool_compare_and_swap" => (CompareAndSwap { gives_old: false }, false, 3),
        "__sync_val_compare_and_swap" => (CompareAndSwap { gives_old: true }, false, 3),
        _ => {
            let before = name.strip_prefix("__atomic_fetch_").or(name.strip_prefix("__sync_fetch_and_"));
            let after = |prefix, suffix| name.strip_prefix(prefix)?.strip_suffix(suffix);
            let op = match before.or(after("__atomic_", "_fetch")).or(after("__sync_", "_and_fetch"))? {
                "add" => Some(BinaryOp::Add),
                "sub" => Some(BinaryOp::Sub),
                "and" => Some(BinaryOp::And),
                "or" => Some(BinaryOp::Or),
                "xor" => Some(BinaryOp::Xor),
                "nand" => None,
                _ => return None,
            };
            (Update { op, gives_old: before.is_some() }, false, 2)
        }
    })
}

pub fn is_atomic(name: &str) -> bool {
    operation(name).is_some()
}

impl Lowerer<'_> {
    pub(super) fn atomic(&mut self, name: &str, arguments: &[Node<Expression>]) -> Fallible<Option<Value>> {
        let Some((operation, by_pointer, fewest)) = operation(name) else { return Ok(None) };
        if arguments.len() < fewest {
            return self.invalid(format!("`{name}` has too few arguments"));
        }
        let mut values = arguments.iter().rev().map(|argument| self.value(argument)).collect::<Fallible<Vec<_>>>()?;
        values.reverse();
        let place = match operation {
            Operation::Fence => return Ok(Some(Value::void())),
            Operation::IsLockFree => {
                let is_atomic = self.types.target(values[1].ty).is_some_and(|object| object.qualifiers.is_atomic);
                return match (values[0].number(), is_atomic || values[1].base == Operand::Constant(0)) {
                    (Some(1 | 2 | 4 | 8), true) => Ok(Some(Value::integer(Integer::BOOL, 1))),
                    _ => self.unsupported(format!("`{name}` for an unusual size or an object that is not atomic")),
                };
            }
            Operation::TestAndSet | Operation::Clear => {
                Place { ty: self.types.integer(Rank::Char, false).into(), ..self.dereference(values[0])? }
            }
            _ => self.dereference(values[0])?,
        };
        self.complete_size(place.ty)?;
        self.atomic_operation(operation, place, &values, by_pointer).map(Some)
    }

    fn atomic_operation(
        &mut self,
        operation: Operation,
        place: Place,
        values: &[Value],
        by_pointer: bool,
    ) -> Fallible<Value> {
        let pointed =
            |this: &Self, index: usize| Ok(Place { ty: place.ty.unqualified(), ..this.dereference(values[index])? });
        let given = |this: &mut Self, index: usize| match by_pointer {
            true => pointed(this, index).and_then(|source| this.read(Term::Place(source))),
            false => this.convert(values[index], place.ty),
        };
        let give = |this: &mut Self, index: usize, value: Value| match by_pointer {
            true => pointed(this, index).and_then(|result| this.write(result, value)).map(|_| Value::void()),
            false => Ok(value),
        };
        let old = |this: &mut Self| match this.read(Term::Place(place))? {
            record if record.ty.is_record() => this.copy_to_temporary(record),
            scalar => Ok(scalar),
        };
        match operation {
            Operation::Load => old(self).and_then(|old| give(self, 1, old)),
            Operation::Store => given(self, 1).and_then(|new| self.write(place, new)).map(|_| Value::void()),
            Operation::Exchange => {
                let (new, old) = (given(self, 1)?, old(self)?);
                self.write(place, new).and_then(|_| give(self, 2, old))
            }
            Operation::Update { op, gives_old } => {
                let old = old(self)?;
                let new = self.updated(op, old, values[1]).and_then(|new| self.write(place, new))?;
                Ok(if gives_old { old } else { new })
            }
            Operation::CompareExchange => {
                let (expected, new) = (pointed(self, 1)?, given(self, 2)?);
                let (wanted, old) = (self.read(Term::Place(expected))?, old(self)?);
                self.swap_if_equal(place, [old, wanted, new], Some(expected))
            }
            Operation::CompareAndSwap { gives_old } => {
                let (wanted, new, old) = (given(self, 1)?, given(self, 2)?, old(self)?);
                self.swap_if_equal(place, [old, wanted, new], None).map(|swapped| if gives_old { old } else { swapped })
            }
            Operation::TestAndSet => {
                let old = old(self)?;
                self.convert(Value::integer(Integer::INT, 1), place.ty).and_then(|one| self.write(place, one))?;
                self.convert(old, Integer::BOOL)
            }
            _ => {
                let zero = self.convert(Value::integer(Integer::INT, 0), place.ty)?;
                self.write(place, zero).map(|_| Value::void())
            }
        }
    }

    /// A pointer is changed as a number is, by bytes.
    fn updated(&mut self, op: Option<BinaryOp>, old: Value, operand: Value) -> Fallible<Value> {
        let ty = if old.ty.is_pointer() { self.types.size_t().into() } else { old.ty };
        let (left, right) = (self.convert(old, ty)?, self.convert(operand, ty)?);
        let mut new = self.arithmetic(op.unwrap_or(BinaryOp::And), left, right)?;
        if op.is_none() {
            new = self.arithmetic(BinaryOp::Xor, new, Value::integer(Integer::INT, -1))?;
        }
        self.convert(new, old.ty)
    }

    /// Tells whether `old` is `wanted`. If so `place` gets `new`, and otherwise `found` gets `old`.
    fn swap_if_equal(&mut self, place: Place, [old, wanted, new]: [Value; 3], found: Option<Place>) -> Fallible<Value> {
        if !matches!(old.ty.kind, Kind::Integer(_) | Kind::Pointer(_)) {
            return self.unsupported("an atomic comparison of what is neither an integer nor a pointer");
        }
        let Condition::Test(test) = self.compare(&BinaryOperator::Equals, old, wanted)? else {
            return self.unsupported("an atomic operation in a constant");
        };
        let (then, otherwise, end) = (self.code.label(), self.code.label(), self.code.label());
        let result = self.new_register(None, Integer::BOOL.into());
        self.code.branch(test, then, otherwise);
        for (label, store, swapped) in [(then, Some((place, new)), true), (otherwise, found.zip(Some(old)), false)] {
            self.code.bind(label);
            store.map(|(place, value)| self.write(place, value)).transpose()?;
            self.code.assign(result, Value::integer(Integer::BOOL, swapped).base);
            self.code.jump(end);
        }
        self.code.bind(end);
        Ok(Value::new(Integer::BOOL, Operand::Register(result)))
    }
}
