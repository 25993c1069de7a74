//! Calls. Arguments are evaluated from right to left, as GCC does on x86.

use lang_c::ast::{CallExpression, Expression};
use lang_c::span::Node;

use super::Lowerer;
use super::code::Lifetime;
use super::place::{Place, Storage, Term, Value};
use super::scope::Entity;
use crate::frontend::token::Token;
use crate::frontend::types::{Integer, Kind, Signature, Type};
use crate::frontend::{Fallible, count_of_arguments};
use crate::ir::{Argument, Op, Operand};

impl Lowerer<'_> {
    pub(super) fn call(&mut self, call: &Node<CallExpression>) -> Fallible<Term> {
        let CallExpression { callee, arguments } = &call.node;
        if let Expression::Identifier(name) = &callee.node {
            let name = self.token(name);
            if let Some(term) = self.builtin(name, arguments)? {
                return Ok(term);
            } else if self.names.get(name.symbol).is_none() {
                self.declare_implicitly(name)?;
            }
        }
        let callee = self.value(callee)?;
        let Some(Kind::Function(signature)) = self.types.target(callee.ty).map(|target| target.kind) else {
            return self.invalid(format!("a value of the type `{}` cannot be called", self.spell(callee.ty)));
        };
        let callee = self.operand(callee);
        let Signature { result, ref parameters, is_variadic } = self.types.signatures[signature];
        let (given, expected) = (arguments.len(), parameters.as_ref().map_or(arguments.len(), Vec::len));
        if given < expected || given > expected && !is_variadic {
            return self.invalid(format!("this function takes {}, not {given}", count_of_arguments(expected)));
        } else if let Kind::Opaque { .. } = result.kind {
            return self.opaque_use();
        }
        // Only builtins such as `__builtin_isnormal` have nothing before `...`, and they take a `float` as it is.
        let is_generic = is_variadic && expected == 0;
        let (mut passed, mut records) = (Vec::with_capacity(given), Vec::new());
        for (index, argument) in arguments.iter().enumerate().rev() {
            let declared =
                self.types.signatures[signature].parameters.as_ref().and_then(|types| types.get(index).copied());
            let value = self.at(argument.span, |this| this.argument(argument, declared, is_generic))?;
            let value = match self.passed_pointer(value.ty).filter(|_| index < expected) {
                Some(ty) => self.read(Term::Place(Place { ty, storage: Storage::Memory(value.address()) }))?,
                None => value,
            };
            let operand = if value.ty.is_record() { value.base } else { self.operand(value) };
            records.extend(value.ty.is_record().then_some((passed.len(), value, argument.span)));
            passed.push(Argument { value: operand, bits: self.types.bits(value.ty) });
        }
        // GCC reads a struct only when all arguments have been evaluated.
        let mut copies = Vec::new();
        for (index, record, span) in records {
            passed[index].value = self.at(span, |this| this.copy_to_temporary(record))?.base;
            copies.extend(if let Operand::Local(copy) = passed[index].value { Some(copy) } else { None });
        }
        let mut returned = Value::new(result.unqualified(), Operand::Constant(0));
        if result.is_record() {
            self.complete_size(result)?;
            returned.base = Operand::Local(self.new_local(None, result, Lifetime::Expression));
            passed.push(Argument { value: returned.base, bits: self.types.bits(result) });
        }
        passed.reverse();
        let closing = self.tokens.last(call.span).location;
        let instruction = |to| Op::Call { to, callee, arguments: passed.into(), closing };
        if result.is_scalar() {
            returned.base = self.code.compute(self.types.bits(result), result.is_pointer(), |to| instruction(Some(to)));
        } else {
            self.code.emit(instruction(None));
        }
        self.code.leave(&copies);
        Ok(Term::Value(returned))
    }

    /// A union of pointers is passed as its first member, since the callee may declare it so. glibc's functions of
    /// sockets do.
    pub(super) fn passed_pointer(&self, ty: Type) -> Option<Type> {
        let Kind::Record(record) = ty.kind else { return None };
        let union = Some(&self.types.records[record]).filter(|record| record.is_union)?;
        union.fields.first().map(|first| first.ty).filter(|_| union.fields.iter().all(|field| field.ty.is_pointer()))
    }

    fn argument(&mut self, argument: &Node<Expression>, declared: Option<Type>, is_generic: bool) -> Fallible<Value> {
        let value = self.value(argument)?;
        let declared = declared.or((is_generic && matches!(value.ty.kind, Kind::Float(_))).then_some(value.ty));
        match self.cast(value, declared.unwrap_or(Self::default_promotion(value.ty)))? {
            Value { ty: Type { kind: Kind::Void, .. }, .. } => self.invalid("an argument cannot be `void`"),
            record if record.ty.is_record() && matches!(argument.node, Expression::Conditional(_)) => {
                self.copy_to_temporary(record)
            }
            value => Ok(value),
        }
    }

    /// A function that is called without a declaration returns `int`, unless GCC knows better.
    fn declare_implicitly(&mut self, name: Token) -> Fallible<()> {
        let text = self.text(name);
        let is_reserved = ["__builtin_", "__sync_", "__atomic_"].iter().any(|prefix| text.starts_with(prefix));
        let signature = match self.library_signature(text) {
            Some(signature) => signature,
            None if is_reserved => return self.unsupported(format!("`{text}`")),
            None => Signature { result: Integer::INT.into(), parameters: None, is_variadic: false },
        };
        let ty = self.types.function(signature);
        let id = self.declare_function(name, ty, true)?;
        self.names.bind(name.symbol, Entity::Function(id));
        Ok(())
    }
}
