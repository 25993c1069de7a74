//! Statements. A loop has its test at the top, and a `switch` is a chain of branches.

use lang_c::ast::{self, BlockItem, Expression, ForInitializer, ForStatement, Statement, SwitchStatement};
use lang_c::span::{Node, Span};

use super::Lowerer;
use super::code::{BlockId, BlockKind, Label};
use super::condition::Condition;
use super::place::Value;
use crate::frontend::token::{Token, sym};
use crate::frontend::types::{Integer, Kind, Length};
use crate::frontend::{Fallible, invalid};
use crate::ir::{BinaryOp, GlobalKind, Operand};
use crate::source::Location;

pub struct Switch {
    ty: Integer,
    cases: Vec<Case>,
    default: Option<Label>,
    block: BlockId,
}

struct Case {
    low: i128,
    high: i128,
    label: Label,
    location: Location,
}

impl Lowerer<'_> {
    /// Gives the instructions of `lower` this statement, or full expression.
    fn in_statement<T>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> T) -> T {
        let location = self.location(span);
        let outer = std::mem::replace(&mut self.code.statement, location);
        let result = self.at(span, lower);
        self.code.statement = outer;
        result
    }

    /// Ends the temporaries that `lower` makes.
    pub(super) fn full_expression<T>(
        &mut self,
        span: Span,
        lower: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        self.in_statement(span, |this| {
            let mark = this.code.mark();
            let result = lower(this)?;
            let temporaries = this.code.take_temporaries(mark);
            this.code.leave(&temporaries);
            Ok(result)
        })
    }

    fn effects(&mut self, expression: &Node<Expression>) -> Fallible<()> {
        self.or_stop(|this| this.full_expression(expression.span, |this| this.discard(expression)))
    }

    /// Goes to one of the labels, and ends the condition's temporaries on the way. A witness may name the `keyword`.
    fn controlling(
        &mut self,
        keyword: Option<Location>,
        condition: &Node<Expression>,
        then: Label,
        otherwise: Label,
    ) -> Fallible<()> {
        let (mark, ways) = (self.code.mark(), [self.code.label(), self.code.label()]);
        self.in_statement(condition.span, |this| {
            this.or_stop(|this| {
                if let Some(truth) = this.test(condition, ways[0], ways[1])? {
                    this.code.jump(ways[usize::from(!truth)]);
                }
                Ok(())
            })?;
            if let Some(keyword) = keyword {
                this.code.note_decision(mark, keyword, ways);
            }
            let temporaries = this.code.take_temporaries(mark);
            for (way, target) in [(ways[1], otherwise), (ways[0], then)] {
                this.code.bind(way);
                this.code.leave(&temporaries);
                this.code.jump(target);
            }
            Ok(())
        })
    }

    pub(super) fn block_item(&mut self, item: &Node<BlockItem>) -> Fallible<()> {
        match &item.node {
            BlockItem::Statement(statement) => self.statement(statement),
            BlockItem::Declaration(declaration) => self.guarded(item.span, |this| this.declaration(declaration)),
            BlockItem::StaticAssert(assertion) => self.guarded(item.span, |this| this.static_assert(assertion)),
        }
    }

    fn guarded(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> Fallible<()>) -> Fallible<()> {
        self.in_statement(span, |this| this.or_stop(lower))
    }

    /// The body of `if` or of a loop is a block even without braces.
    fn substatement(&mut self, statement: &Node<Statement>) -> Fallible<()> {
        match statement.node {
            Statement::Compound(_) => self.statement(statement),
            _ => self.scoped(statement.span, |this| this.statement(statement)),
        }
    }

    fn statement(&mut self, statement: &Node<Statement>) -> Fallible<()> {
        let span = statement.span;
        self.guarded(span, |this| match &statement.node {
            Statement::Compound(items) => {
                this.scoped(span, |this| items.iter().try_for_each(|item| this.block_item(item)))
            }
            Statement::Expression(expression) => {
                expression.as_ref().map_or(Ok(()), |expression| this.effects(expression))
            }
            Statement::Labeled(labeled) => {
                this.label(&labeled.node.label.node).and_then(|()| this.statement(&labeled.node.statement))
            }
            Statement::If(choice) => this.scoped(span, |this| this.if_statement(this.location(span), &choice.node)),
            Statement::Switch(switch) => this.scoped(span, |this| this.switch(&switch.node)),
            Statement::While(repeat) => this.scoped(span, |this| {
                this.repeat(Some(this.location(span)), Some(&repeat.node.expression), &repeat.node.statement, None)
            }),
            Statement::For(repeat) => this.scoped(span, |this| this.for_statement(&repeat.node)),
            Statement::DoWhile(repeat) => this.scoped(span, |this| {
                let (head, end) = (this.code.label(), this.code.label());
                this.code.bind(head);
                this.loop_body(&repeat.node.statement, end)?;
                this.controlling(None, &repeat.node.expression, head, end).map(|()| this.code.bind(end))
            }),
            Statement::Goto(name) => {
                let name = this.token(name);
                let label = this.named_label(name);
                this.state().gotos.push((name, label));
                this.jump_to(Some(label), "")
            }
            Statement::Break => {
                let target = this.state().break_target;
                this.jump_to(target, "`break` is outside any loop or `switch`")
            }
            Statement::Continue => {
                let target = this.state().continue_target;
                this.jump_to(target, "`continue` is outside any loop")
            }
            Statement::Return(value) => this.return_statement(value.as_deref()),
            Statement::Asm(_) => this.unsupported(match this.token(statement).symbol {
                sym::OPEN_BRACE => "a nested function",
                _ => "inline assembly",
            }),
        })
    }

    fn jump_to(&mut self, target: Option<Label>, error: &str) -> Fallible<()> {
        target.map(|target| self.code.jump(target)).map_or_else(|| self.invalid(error), Ok)
    }

    fn if_statement(&mut self, keyword: Location, choice: &ast::IfStatement) -> Fallible<()> {
        let (then, otherwise, end) = (self.code.label(), self.code.label(), self.code.label());
        self.controlling(Some(keyword), &choice.condition, then, otherwise)?;
        self.code.bind(then);
        self.substatement(&choice.then_statement)?;
        self.code.jump(end);
        self.code.bind(otherwise);
        choice.else_statement.iter().try_for_each(|statement| self.substatement(statement))?;
        self.code.bind(end);
        Ok(())
    }

    fn for_statement(&mut self, repeat: &ForStatement) -> Fallible<()> {
        let span = repeat.initializer.span;
        match &repeat.initializer.node {
            ForInitializer::Empty => {}
            ForInitializer::Expression(expression) => self.effects(expression)?,
            ForInitializer::Declaration(declaration) => self.guarded(span, |this| this.declaration(declaration))?,
            ForInitializer::StaticAssert(assertion) => self.static_assert(assertion)?,
        }
        self.repeat(None, repeat.condition.as_deref(), &repeat.statement, repeat.step.as_deref())
    }

    fn repeat(
        &mut self,
        keyword: Option<Location>,
        condition: Option<&Node<Expression>>,
        body: &Node<Statement>,
        step: Option<&Node<Expression>>,
    ) -> Fallible<()> {
        let (head, start, end) = (self.code.label(), self.code.label(), self.code.label());
        self.code.bind(head);
        condition.map_or(Ok(()), |condition| self.controlling(keyword, condition, start, end))?;
        self.code.bind(start);
        self.loop_body(body, end)?;
        step.map_or(Ok(()), |step| self.effects(step))?;
        self.code.jump(head);
        self.code.bind(end);
        Ok(())
    }

    fn loop_body(&mut self, body: &Node<Statement>, end: Label) -> Fallible<()> {
        let next = self.code.label();
        let outer = (self.state().break_target.replace(end), self.state().continue_target.replace(next));
        self.substatement(body)?;
        (self.state().break_target, self.state().continue_target) = outer;
        self.code.bind(next);
        Ok(())
    }

    fn switch(&mut self, switch: &SwitchStatement) -> Fallible<()> {
        let (value, ty) = self.full_expression(switch.expression.span, |this| {
            let value = this.value(&switch.expression)?;
            let Kind::Integer(ty) = value.ty.kind else { return this.invalid("`switch` needs an integer") };
            Ok((this.convert(value, ty.promoted())?, ty.promoted()))
        })?;
        let (mark, end) = (self.code.mark(), self.code.label());
        let block = self.code.block();
        let outer_switch = self.state().switch.replace(Switch { ty, cases: Vec::new(), default: None, block });
        let outer_target = self.state().break_target.replace(end);
        self.substatement(&switch.statement)?;
        self.state().break_target = outer_target;
        let own = std::mem::replace(&mut self.state().switch, outer_switch).expect("it was set above");
        let body = self.code.split_off(mark);
        self.in_statement(switch.expression.span, |this| this.dispatch(value, own, end))?;
        self.code.append(body);
        self.code.bind(end);
        Ok(())
    }

    fn dispatch(&mut self, value: Value, Switch { ty, mut cases, default, .. }: Switch, end: Label) -> Fallible<()> {
        cases.retain(|case| case.low <= case.high);
        let unsigned = Integer { is_signed: false, ..ty };
        for &Case { low, high, label, .. } in &cases {
            let matches = if low == high {
                self.compare(&ast::BinaryOperator::Equals, value, Value::integer(ty, low))?
            } else {
                let above = self.integer_instruction(BinaryOp::Sub, ty.bits, value.base, Value::integer(ty, low).base);
                let span = Value::integer(unsigned, high.wrapping_sub(low));
                self.compare(&ast::BinaryOperator::LessOrEqual, Value::new(unsigned, above), span)?
            };
            let (taken, next) = (self.code.label(), self.code.label());
            match matches {
                Condition::Known(false) => continue,
                Condition::Known(true) => {}
                Condition::Test(test) => self.code.branch(test, taken, next),
            }
            self.code.bind(taken);
            self.code.jump(label);
            self.code.bind(next);
        }
        self.code.jump(default.unwrap_or(end));
        cases.sort_by_key(|case| case.low);
        let repeated = cases.windows(2).find(|pair| pair[1].low <= pair[0].high);
        repeated.map_or(Ok(()), |pair| invalid(pair[1].location, "this `switch` has the same case twice"))
    }

    fn named_label(&mut self, name: Token) -> Label {
        let new = self.code.label();
        self.local_labels
            .get(name.symbol)
            .copied()
            .unwrap_or_else(|| *self.state().labels.entry(name.symbol).or_insert(new))
    }

    /// The labels of a function lie at the offsets of a read-only object.
    pub(super) fn address_of_label(&mut self, name: Token) -> Fallible<Value> {
        let Some(known) = self.function.as_ref().map(|function| function.label_table) else {
            return invalid(name.location, "the address of a label is taken outside any function");
        };
        let label = self.named_label(name);
        self.state().gotos.push((name, label));
        let table = known
            .unwrap_or_else(|| self.statics.new_global(None, name.location, Integer::CHAR.into(), GlobalKind::Literal));
        self.state().label_table = Some(table);
        let labels = &mut self.code.addressed_labels;
        let index = labels.iter().position(|&(known, _)| known == label).unwrap_or(labels.len());
        let address = Operand::Global(table, index as i64);
        if index == labels.len() {
            labels.push((label, address));
            self.statics.globals[table].ty = self.types.array_of(Integer::CHAR.into(), Length::Fixed(index as u64 + 1));
        }
        self.spend(index)?;
        Ok(Value::new(self.types.pointer_to(Kind::Void.into()), address))
    }

    pub(super) fn computed_goto(&mut self, target: &Node<Expression>) -> Fallible<()> {
        let (target, ty) = (self.value(target)?, self.types.pointer_to(Kind::Void.into()));
        let address = self.convert(target, ty).map(|target| self.operand(target))?;
        self.code.jump_to_address(address, self.types.model.pointer_bits());
        Ok(())
    }

    fn label(&mut self, label: &ast::Label) -> Fallible<()> {
        let range = match label {
            ast::Label::Identifier(name) => {
                let label = self.named_label(self.token(name));
                self.code.bind_entrance(label, BlockId::FUNCTION);
                let is_new = self.state().bound_labels.insert(label);
                return if is_new { Ok(()) } else { self.invalid("this label is defined twice") };
            }
            ast::Label::Case(value) => self.constant(value).map(|(value, _)| Some((value, value)))?,
            ast::Label::CaseRange(range) => {
                Some((self.constant(&range.node.low)?.0, self.constant(&range.node.high)?.0))
            }
            ast::Label::Default => None,
        };
        let (label, location) = (self.code.label(), self.code.location);
        let around = self.state().switch.as_ref().map_or(BlockId::FUNCTION, |switch| switch.block);
        self.code.bind_entrance(label, around);
        let Some(switch) = &mut self.state().switch else { return self.invalid("this label is outside any `switch`") };
        let converted = |number| Value::integer(switch.ty, number).number().expect("a constant");
        match range {
            Some((low, high)) => {
                switch.cases.push(Case { low: converted(low), high: converted(high), label, location })
            }
            None if switch.default.replace(label).is_some() => {
                return self.invalid("this `switch` has `default` twice");
            }
            None => {}
        }
        Ok(())
    }

    pub(super) fn statement_expression(&mut self, block: &Node<Statement>) -> Fallible<Value> {
        let (Statement::Compound(items), Some(_)) = (&block.node, &self.function) else {
            return self.invalid("a statement expression must be in a function");
        };
        self.scoped_as(BlockKind::Expression, block.span, |this| {
            let is_empty = |item: &Node<BlockItem>| {
                matches!(item.node, BlockItem::Statement(Node { node: Statement::Expression(None), .. }))
            };
            let items = &items[..items.iter().rposition(|item| !is_empty(item)).map_or(0, |last| last + 1)];
            let Some((last, earlier)) = items.split_last() else { return Ok(Value::void()) };
            earlier.iter().try_for_each(|item| this.block_item(item))?;
            let BlockItem::Statement(Node { node: Statement::Expression(Some(result)), .. }) = &last.node else {
                return this.block_item(last).map(|()| Value::void());
            };
            // The value must outlive the block's variables, and not follow later changes of any other.
            this.in_statement(result.span, |this| match this.value(result)? {
                record if record.ty.is_record() => this.copy_to_temporary(record),
                scalar @ Value { base: Operand::Register(_) | Operand::Local(_), .. } if scalar.ty.is_scalar() => {
                    Ok(this.snapshot(scalar))
                }
                other => Ok(other),
            })
        })
    }
}
