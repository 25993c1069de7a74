//! Function definitions: parameters, the body, and returning.

use lang_c::ast::{
    DerivedDeclarator, Expression, FunctionDefinition, Identifier, Statement, StorageClassSpecifier, UnaryOperator,
    UnaryOperatorExpression,
};
use lang_c::span::{Node, Span};
use lang_c::visit::{self, Visit};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowerer;
use super::code::{Code, Label, Lifetime};
use super::declarator::Declared;
use super::place::{Place, Storage, Value};
use super::scope::Entity;
use super::statement::Switch;
use crate::frontend::object::{Definition, Item};
use crate::frontend::syntax::TokenMap;
use crate::frontend::token::{Symbol, Token};
use crate::frontend::types::{Integer, Kind, Type};
use crate::frontend::{Fallible, invalid};
use crate::ir::{Argument, FunctionId, GlobalId, Operand, Register};

/// What is known of the function that is being lowered.
pub struct FunctionState {
    pub name: Symbol,
    pub is_variadic: bool,
    /// The names to which `&` is applied anywhere in the body.
    pub addressed: FxHashSet<Symbol>,
    pub labels: FxHashMap<Symbol, Label>,
    pub bound_labels: FxHashSet<Label>,
    pub gotos: Vec<(Token, Label)>,
    pub break_target: Option<Label>,
    pub continue_target: Option<Label>,
    pub switch: Option<Switch>,
    /// `__func__`.
    pub name_array: Option<GlobalId>,
    /// The object into which the addresses of labels point.
    pub label_table: Option<GlobalId>,
    /// The `const` variables that start as a string literal, each with that literal.
    pub constant_texts: Vec<(Operand, Operand)>,
    result: Type,
    /// Points to where a record is returned.
    result_address: Option<Register>,
}

struct AddressFinder<'t> {
    tokens: &'t TokenMap,
    names: FxHashSet<Symbol>,
}

impl<'ast> Visit<'ast> for AddressFinder<'_> {
    fn visit_unary_operator_expression(&mut self, unary: &'ast UnaryOperatorExpression, span: &'ast Span) {
        if let (UnaryOperator::Address, Expression::Identifier(name)) = (&unary.operator.node, &unary.operand.node) {
            self.names.insert(self.tokens.first(name.span).symbol);
        }
        visit::visit_unary_operator_expression(self, unary, span);
    }
}

impl Lowerer<'_> {
    pub(super) fn state(&mut self) -> &mut FunctionState {
        self.function.as_mut().expect("a statement is in a function")
    }

    pub(super) fn function_definition(&mut self, definition: &Node<FunctionDefinition>) -> Fallible<()> {
        let FunctionDefinition { specifiers, declarator, statement, .. } = &definition.node;
        let specifiers = self.specifiers(specifiers)?;
        let Declared { name, ty, attributes, last_derivation } = self.declarator(specifiers, Some(declarator))?;
        let (Some(name), Kind::Function(signature), Some(list), Statement::Compound(items)) =
            (name, ty.kind, last_derivation, &statement.node)
        else {
            return self.invalid("only a function can have a body");
        };
        let id = self.declare_function(name, ty, false)?;
        self.declare(name, Entity::Function(id))?;
        self.note_linkage(Item::Function(id), &specifiers, attributes.linkage)?;
        // A header's `extern inline` definition gives way to the program's own.
        let function = &mut self.statics.functions[id];
        let is_extern = specifiers.storage == Some(&StorageClassSpecifier::Extern);
        if !std::mem::replace(&mut function.is_replaceable, is_extern) && function.body.is_some() {
            return invalid(name.location, format!("`{}` is defined twice", self.text(name)));
        }
        function.binding.location = name.location;
        function.binding.definition = if specifiers.is_inline { Definition::Inline } else { Definition::Full };
        let mut finder = AddressFinder { tokens: self.tokens, names: FxHashSet::default() };
        finder.visit_statement(&statement.node, &statement.span);
        let (result, is_variadic) =
            (self.types.signatures[signature].result, self.types.signatures[signature].is_variadic);
        let result_address = result.is_record().then(|| self.new_register(None, result));
        self.function = Some(FunctionState {
            name: name.symbol,
            is_variadic,
            addressed: finder.names,
            labels: FxHashMap::default(),
            bound_labels: FxHashSet::default(),
            gotos: Vec::new(),
            break_target: None,
            continue_target: None,
            switch: None,
            name_array: None,
            label_table: None,
            constant_texts: Vec::new(),
            result,
            result_address,
        });
        let mut arrivals = Vec::new();
        self.scoped(statement.span, |this| {
            this.or_stop(|this| {
                arrivals = match list {
                    DerivedDeclarator::KRFunction(names) => this.old_style_parameters(names, &definition.node, id)?,
                    DerivedDeclarator::Function(list) => this.parameters(&list.node)?,
                    _ => unreachable!("a function's type is derived by a parameter list"),
                };
                items.iter().try_for_each(|item| this.block_item(item))
            })?;
            let is_main = this.text(name) == "main" && result.kind == Kind::Integer(Integer::INT);
            let value = is_main.then_some(Argument { value: Operand::Constant(0), bits: Integer::INT.bits });
            let end = this.tokens.last(statement.span).location;
            (this.code.location, this.code.statement) = (end, end);
            this.code.return_from_function(value);
            Ok(())
        })?;
        let state = self.function.take().expect("it was set above");
        if let Some(&(label, _)) = state.gotos.iter().find(|(_, label)| !state.bound_labels.contains(label)) {
            return invalid(label.location, format!("the label `{}` is not defined", self.text(label)));
        }
        let code = std::mem::replace(&mut self.code, Code::at(name.location));
        let written = code.steps.len();
        let (registers, types): (Vec<_>, Vec<_>) = arrivals.into_iter().unzip();
        let parameters = result_address.into_iter().chain(registers).collect();
        let body = code.assemble(parameters, is_variadic, self.steps_left);
        self.spend(body.as_ref().map_or(usize::MAX, |body| body.code.len().saturating_sub(written)))?;
        self.statics.functions[id].body = body;
        self.statics.definition_order.push(id);
        if self.entry == Some(name.symbol) {
            if self.text(name) == "main" && self.statics.functions[id].binding.symbol != "main" {
                let renamed = self.unsupported::<()>("a `main` that an `asm` label gives another name");
                renamed.unwrap_or_else(|fault| self.statics.stop_at_start(fault));
            }
            self.statics.entry = Some(self.describe_entry(name, id, signature, list, &types));
        }
        Ok(())
    }

    /// The arguments arrive promoted, unless an earlier prototype says otherwise.
    fn old_style_parameters(
        &mut self,
        names: &[Node<Identifier>],
        definition: &FunctionDefinition,
        id: FunctionId,
    ) -> Fallible<Vec<(Register, Type)>> {
        let Kind::Function(signature) = self.statics.functions[id].ty.kind else { unreachable!("a function's type") };
        let prototype = self.types.signatures[signature].parameters.clone().unwrap_or_default();
        let mut registers = vec![None; names.len()];
        let mut declare = |this: &mut Self, index: usize, ty: Option<Type>| -> Fallible<()> {
            if registers[index].is_none() || ty.is_some() {
                let ty = this.adjusted(ty.unwrap_or(Integer::INT.into()));
                let passed = prototype.get(index).copied().unwrap_or(Self::default_promotion(ty));
                registers[index] = Some((this.parameter(Some(this.token(&names[index])), ty, passed)?, passed));
            }
            Ok(())
        };
        for declaration in &definition.declarations {
            let specifiers = self.specifiers(&declaration.node.specifiers)?;
            for declarator in &declaration.node.declarators {
                let Declared { name, ty, .. } = self.declarator(specifiers, Some(&declarator.node.declarator))?;
                match names.iter().position(|each| name.is_some_and(|name| name.symbol == self.token(each).symbol)) {
                    Some(index) => declare(self, index, Some(ty))?,
                    None => return invalid(self.location(declarator.span), "this is not a parameter"),
                }
            }
        }
        (0..names.len()).try_for_each(|index| declare(self, index, None))?;
        Ok(registers.into_iter().flatten().collect())
    }

    /// Declares a parameter of the type `ty`, and gives the register in which it arrives as a `passed`.
    pub(super) fn parameter(&mut self, name: Option<Token>, ty: Type, passed: Type) -> Fallible<Register> {
        let Some(name) = name else { return Ok(self.new_register(None, passed)) };
        let (text, fits_register) = (Some(self.text(name)), self.fits_register(name, ty));
        let is_direct = fits_register && self.types.are_compatible(ty, passed);
        let arrival = self.new_register(text.filter(|_| is_direct), passed);
        let place = if is_direct {
            Place { ty, storage: Storage::Register(arrival) }
        } else if let Some(pointer) = self.passed_pointer(ty) {
            let union = Operand::Local(self.new_local(text, ty, Lifetime::Block));
            self.write(Place::at(pointer, union), Value::new(pointer, Operand::Register(arrival)))?;
            Place::at(ty, union)
        } else if !ty.is_scalar() {
            Place::at(ty, Operand::Register(arrival))
        } else {
            let place = match fits_register {
                true => Place { ty, storage: Storage::Register(self.new_register(text, ty)) },
                false => Place::at(ty, Operand::Local(self.new_local(text, ty, Lifetime::Block))),
            };
            let value = self.convert(Value::new(passed, Operand::Register(arrival)), ty)?;
            self.write(place, value).map(|_| place)?
        };
        self.declare(name, Entity::Automatic(place)).map(|()| arrival)
    }

    pub(super) fn return_statement(&mut self, expression: Option<&Node<Expression>>) -> Fallible<()> {
        let (result, result_address, mark) = (self.state().result, self.state().result_address, self.code.mark());
        let mut returned = None;
        if let Some(expression) = expression {
            // Validators want the full expression, not the keyword.
            self.code.statement = self.location(expression.span);
            let value = self.value(expression).and_then(|value| self.convert(value, result))?;
            match result_address {
                Some(address) => _ = self.write(Place::at(result, Operand::Register(address)), value)?,
                None if result.is_scalar() => {
                    returned = Some(Argument { value: self.operand(value), bits: self.types.bits(result) })
                }
                None => {}
            }
        }
        self.code.take_temporaries(mark);
        self.code.return_from_function(returned);
        Ok(())
    }
}
