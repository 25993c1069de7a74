//! From the syntax tree to the IR, in one pass that checks types, folds constants and writes instructions.
//!
//! What is not evaluated, such as the operand of `sizeof`, is lowered like the rest and then taken back. An
//! expression is constant if it leaves no instruction.

mod arithmetic;
mod assemble;
mod assembly;
mod assignment;
mod atomic;
mod attribute;
mod builtin;
mod call;
mod code;
mod complex;
mod condition;
mod constant;
mod conversion;
mod declaration;
mod declarator;
mod entry;
mod expression;
mod filling;
mod folding;
mod function;
mod initializer;
mod linkage;
mod place;
mod prototypes;
mod scope;
mod specifier;
mod statement;
mod statics;
mod tagged;

use lang_c::ast::ExternalDeclaration;
use lang_c::span::{Node, Span};

use super::object::{Object, Role};
use super::syntax::{File, Outline, TokenMap};
use super::token::{Symbol, Symbols, Token};
use super::types::{Type, Types};
use super::{Fallible, Fault, FaultKind, invalid, limits, unsupported};
use crate::ir::Op;
use crate::settings::DataModel;
use crate::source::{FileId, Location};
pub use builtin::is_builtin;
use code::{BlockKind, Code, Label};
use function::FunctionState;
use scope::{Entity, Scopes};
use statics::Statics;

/// Translates what is picked of a file. Describes `entry` if the file defines it.
pub fn run(file: &File, symbols: &Symbols, model: DataModel, role: Role, entry: Option<Symbol>) -> Fallible<Object> {
    let (unit, tokens) = &file.parse(symbols)?;
    let mut lowerer = Lowerer {
        outline: &file.outline,
        entry,
        tokens,
        symbols,
        types: Types::new(model),
        names: Scopes::default(),
        tags: Scopes::default(),
        local_labels: Scopes::default(),
        statics: Statics::default(),
        code: Code::at(Location::new(FileId::PROGRAM, 1, 1)),
        function: None,
        in_static_initializer: false,
        steps_left: limits::EXTRA_STEPS + limits::STEPS_PER_TOKEN * tokens.len(),
    };
    for item in &unit.0 {
        lowerer.code = Code::at(lowerer.location(item.span));
        let lowered = match &item.node {
            ExternalDeclaration::Declaration(declaration) => lowerer.declaration(declaration),
            ExternalDeclaration::StaticAssert(assertion) => lowerer.static_assert(assertion),
            ExternalDeclaration::FunctionDefinition(definition) => lowerer.function_definition(definition),
        };
        match lowered {
            Err(fault) if fault.kind == FaultKind::Unsupported => lowerer.statics.stop_at_start(fault),
            other => other?,
        }
    }
    lowerer.into_object(role)
}

struct Lowerer<'a> {
    outline: &'a Outline,
    entry: Option<Symbol>,
    tokens: &'a TokenMap,
    symbols: &'a Symbols,
    types: Types,
    names: Scopes<Entity>,
    tags: Scopes<Type>,
    /// Those that `__label__` declares.
    local_labels: Scopes<Label>,
    statics: Statics,
    /// At file scope, where nothing may be emitted, it only serves to notice that.
    code: Code,
    function: Option<FunctionState>,
    in_static_initializer: bool,
    steps_left: usize,
}

impl<'a> Lowerer<'a> {
    fn token<T>(&self, node: &Node<T>) -> Token {
        self.tokens.first(node.span)
    }

    fn location(&self, span: Span) -> Location {
        self.tokens.first(span).location
    }

    fn text(&self, token: Token) -> &'a str {
        self.symbols.text(token.symbol)
    }

    fn spell(&self, ty: Type) -> String {
        self.types.spell(ty, "", self.symbols)
    }

    /// An error in what is being lowered.
    fn invalid<T>(&self, message: impl Into<String>) -> Fallible<T> {
        invalid(self.code.location, message)
    }

    fn unsupported<T>(&self, what: impl Into<String>) -> Fallible<T> {
        unsupported(self.code.location, what)
    }

    fn spend(&mut self, steps: usize) -> Fallible<()> {
        let Some(left) = self.steps_left.checked_sub(steps) else {
            return self
                .invalid(format!("the program's translation grows past the limit of {} steps", limits::EXTRA_STEPS));
        };
        self.steps_left = left;
        Ok(())
    }

    /// Gives the instructions and errors of `lower` the position of `span`.
    fn at<T>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> T) -> T {
        let location = self.location(span);
        let outer = std::mem::replace(&mut self.code.location, location);
        let result = lower(self);
        self.code.location = outer;
        result
    }

    /// Lowers for the type or the constant alone.
    fn unevaluated<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.code.mark();
        let result = lower(self);
        self.code.roll_back(mark);
        result
    }

    /// Puts an instruction that stops the run in place of what cannot be translated.
    fn or_stop(&mut self, lower: impl FnOnce(&mut Self) -> Fallible<()>) -> Fallible<()> {
        let mark = self.code.mark();
        match lower(self) {
            Err(Fault { kind: FaultKind::Unsupported, location, message }) => {
                self.code.drop_steps(mark);
                self.code.emit_at(location, Op::Unsupported { what: message });
                Ok(())
            }
            other => other,
        }
    }

    /// Lowers a block, in which names are declared and locals live.
    fn scoped<T>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped_as(BlockKind::Statement, span, lower)
    }

    fn scoped_as<T>(&mut self, kind: BlockKind, span: Span, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.names.open();
        self.tags.open();
        self.local_labels.open();
        self.code.open_block(kind, self.location(span));
        let result = lower(self);
        self.code.close_block(self.tokens.last(span).location);
        self.local_labels.close();
        self.tags.close();
        self.names.close();
        result
    }
}
