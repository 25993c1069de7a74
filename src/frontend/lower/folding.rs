//! What GCC works out while it compiles, even without optimisation, where a program can tell: `__builtin_constant_p`,
//! `__builtin_object_size`, and comparisons of constant strings.

use lang_c::ast::{BinaryOperator, Expression, Initializer, UnaryOperator};
use lang_c::span::Node;

use super::Lowerer;
use super::assignment::{is_assignment, is_increment};
use super::place::{Place, Storage, Term, Value};
use super::scope::Entity;
use crate::frontend::token::{Symbol, Token};
use crate::frontend::types::{Integer, Kind, Signature, Type, mask};
use crate::frontend::{Fallible, FaultKind, literal};
use crate::ir::{Address, GlobalId, GlobalKind, Operand};

impl Lowerer<'_> {
    pub(super) fn constant_p(&mut self, operand: &Node<Expression>) -> Fallible<bool> {
        match &operand.node {
            Expression::StringLiteral(_) => Ok(true),
            Expression::Comma(_) => Ok(false),
            _ if self.folded(operand)?.is_some() => Ok(true),
            _ if self.surely_varies(operand, &mut Vec::new())? => Ok(false),
            _ => self.unsupported("`__builtin_constant_p` of an expression that GCC may simplify"),
        }
    }

    /// The bit pattern, if the expression is a constant.
    fn folded(&mut self, expression: &Node<Expression>) -> Fallible<Option<(u128, Type)>> {
        self.unevaluated(|this| {
            let mark = this.code.mark();
            match this.value(expression) {
                Ok(Value { base: Operand::Constant(pattern), ty, .. }) if !this.code.has_instructions_since(mark) => {
                    Ok(Some((pattern, ty)))
                }
                Err(fault) if fault.kind == FaultKind::Invalid => Err(fault),
                _ => Ok(None),
            }
        })
    }

    /// Whether no algebra makes a constant of what is none, as it does of `x - x` or `x * 0`.
    fn surely_varies(&mut self, expression: &Node<Expression>, names: &mut Vec<Symbol>) -> Fallible<bool> {
        use BinaryOperator as C;
        let mut first_use = |name: Token| {
            names.push(name.symbol);
            names.iter().filter(|&&each| each == name.symbol).count() == 1
        };
        match &expression.node {
            Expression::Identifier(name) => Ok(first_use(self.token(name))),
            Expression::Member(member) => {
                Ok(first_use(self.token(&member.node.identifier))
                    | self.surely_varies(&member.node.expression, names)?)
            }
            Expression::StringLiteral(_) | Expression::CompoundLiteral(_) | Expression::VaArg(_) => Ok(true),
            Expression::Cast(cast) => self.surely_varies(&cast.node.expression, names),
            Expression::UnaryOperator(unary) if is_increment(&unary.node.operator.node) => Ok(true),
            Expression::UnaryOperator(unary) => self.surely_varies(&unary.node.operand, names),
            Expression::Call(call) => {
                let name = self.text(self.token(&call.node.callee));
                let mut arguments = call.node.arguments.iter();
                Ok(!super::is_builtin(name)
                    || arguments.try_fold(false, |varies, each| {
                        Ok(varies
                            || !matches!(each.node, Expression::StringLiteral(_)) && self.surely_varies(each, names)?)
                    })?)
            }
            Expression::BinaryOperator(binary) => {
                let (operator, sides) = (&binary.node.operator.node, [&*binary.node.lhs, &*binary.node.rhs]);
                let (varying, (pattern, ty), is_right) = match [self.folded(sides[0])?, self.folded(sides[1])?] {
                    _ if is_assignment(operator) => return Ok(true),
                    [None, None] => {
                        return Ok(self.surely_varies(sides[0], names)? && self.surely_varies(sides[1], names)?);
                    }
                    [None, Some(constant)] => (sides[0], constant, true),
                    [Some(constant), _] => (sides[1], constant, false),
                };
                // Two operators may do what one cannot, as in `x << 1 & 1`.
                let mut inner = varying;
                let mut narrowest = u64::MAX;
                loop {
                    let ty = self.unevaluated(|this| this.value(inner))?.ty;
                    narrowest = narrowest.min(if let Kind::Integer(ty) = ty.kind { ty.precision.into() } else { 64 });
                    let Expression::Cast(cast) = &inner.node else { break };
                    inner = &cast.node.expression;
                }
                let is_simple = match &inner.node {
                    Expression::UnaryOperator(unary) => unary.node.operator.node == UnaryOperator::Indirection,
                    Expression::BinaryOperator(binary) => binary.node.operator.node == C::Index,
                    other => matches!(other, Expression::Identifier(_) | Expression::Member(_) | Expression::Call(_)),
                };
                let (bits, all) = (u128::from(narrowest), mask(self.types.bits(ty)));
                let is_small = pattern < 1 << (narrowest.clamp(2, 64) - 1);
                let keeps_varying = match operator {
                    C::Plus | C::Minus | C::BitwiseXor | C::Index => true,
                    C::Multiply => pattern != 0,
                    C::ShiftLeft | C::ShiftRight => {
                        is_simple && if is_right { pattern < bits } else { pattern != 0 && pattern != all }
                    }
                    C::BitwiseAnd | C::BitwiseOr | C::Divide | C::Modulo => is_simple && is_small && pattern > 1,
                    C::Less | C::LessOrEqual | C::Greater | C::GreaterOrEqual => {
                        is_simple && is_small && pattern > 1 && !(pattern + 1).is_power_of_two()
                    }
                    C::Equals | C::NotEquals => is_simple && is_small,
                    _ => false,
                };
                Ok(keeps_varying && self.surely_varies(varying, names)?)
            }
            _ => Ok(false),
        }
    }

    /// Without optimisation GCC knows a size only from an address that is constant, or is that of a local.
    pub(super) fn object_size(&mut self, pointer: &Node<Expression>, kind: i128, is_dynamic: bool) -> Fallible<Value> {
        let (is_of_member, is_lower_bound) = (kind & 1 != 0, kind & 2 != 0);
        let unknown = Value::integer(self.types.size_t(), if is_lower_bound { 0 } else { -1 });
        let mut inner = pointer;
        while let Expression::Cast(cast) = &inner.node {
            inner = &cast.node.expression;
        }
        let is_sum = matches!(&inner.node, Expression::BinaryOperator(binary) if binary.node.operator.node != BinaryOperator::Index);
        let rest = self.unevaluated(|this| {
            let mark = this.code.mark();
            let address = this.value(pointer)?.address();
            let whole = this.rest_of_object(address).filter(|_| !this.code.has_instructions_since(mark));
            match (whole, is_of_member) {
                (None, _) if is_dynamic && is_sum => this.unsupported("`__builtin_dynamic_object_size` of a sum"),
                (Some(_), true) if is_sum => Ok(None),
                (Some(whole), true) => this.rest_of_member(inner, address).map(|member| Some(member.min(whole))),
                _ => Ok(whole),
            }
        })?;
        Ok(rest.map_or(unknown, |bytes| Value::integer(self.types.size_t(), bytes)))
    }

    /// The bytes from `address` to the end of a variable or literal of a known size.
    fn rest_of_object(&self, Address { base, offset }: Address) -> Option<u64> {
        let (size, start) = match base {
            Operand::Global(id, start) => {
                let global = &self.statics.globals[id];
                (self.types.size(global.ty)?.max(global.extent), start)
            }
            Operand::Local(local) if !self.code.is_variable_array(local) => {
                (self.statics.layouts[self.code.locals[local.0 as usize].layout].size, 0)
            }
            _ => return None,
        };
        Some(size.saturating_sub(u64::try_from(start.checked_add(offset)?).ok()?))
    }

    /// The bytes from `address`, which `pointer` gives, to the end of the member or array that this names.
    fn rest_of_member(&mut self, pointer: &Node<Expression>, address: Address) -> Fallible<u64> {
        let named = match &pointer.node {
            Expression::UnaryOperator(unary) if unary.node.operator.node == UnaryOperator::Address => {
                &unary.node.operand
            }
            _ => pointer,
        };
        let whole = match &named.node {
            Expression::BinaryOperator(binary) => &binary.node.lhs,
            _ => named,
        };
        match self.term(whole)? {
            Term::Place(Place { ty, storage: Storage::Memory(start) }) if start.base == address.base => {
                let before = address.offset.wrapping_sub(start.offset) as u64;
                Ok(self.types.size(ty).map_or(u64::MAX, |size| size.saturating_sub(before)))
            }
            _ => self.unsupported("`__builtin_object_size` of a member that is named in an unusual way"),
        }
    }

    /// The result of a builtin that counts or swaps the bits of a constant. `name` lacks the prefix.
    pub(super) fn folded_bits(&mut self, name: &str, operand: &Node<Expression>) -> Fallible<Option<Value>> {
        let operation = name.trim_end_matches(['l', '1', '6', '3', '2', '4']);
        let is_known = matches!(operation, "popcount" | "parity" | "clz" | "ctz" | "ffs" | "bswap");
        let signature = is_known.then(|| self.library_signature(&format!("__builtin_{name}"))).flatten();
        let Some(Signature { result: Type { kind: Kind::Integer(result), .. }, parameters: Some(parameters), .. }) =
            signature
        else {
            return Ok(None);
        };
        let Some((pattern, ty)) = self.folded(operand)?.filter(|(_, ty)| matches!(ty.kind, Kind::Integer(_))) else {
            return Ok(None);
        };
        let Operand::Constant(pattern) = self.convert(Value::new(ty, Operand::Constant(pattern)), parameters[0])?.base
        else {
            return Ok(None);
        };
        let unused = 128 - u32::from(self.types.bits(parameters[0]));
        let number = match (operation, pattern) {
            ("bswap", _) => return Ok(Some(Value::integer(result, (pattern.swap_bytes() >> unused) as u64))),
            ("popcount", _) => pattern.count_ones(),
            ("parity", _) => pattern.count_ones() % 2,
            ("ffs", 0) => 0,
            (_, 0) => return Ok(None),
            ("ffs", _) => pattern.trailing_zeros() + 1,
            ("ctz", _) => pattern.trailing_zeros(),
            _ => pattern.leading_zeros() - unused,
        };
        Ok(Some(Value::integer(result, number)))
    }

    /// The result of `strlen`, `strcmp` or `memcmp` on constants. That of a comparison is -1, 0 or 1.
    pub(super) fn folded_call(&mut self, name: Token, arguments: &[Node<Expression>]) -> Fallible<Option<Value>> {
        let text = self.text(name);
        let (strings, count) = match (text.strip_prefix("__builtin_").unwrap_or(text), arguments) {
            ("strlen", [_]) | ("strcmp", [_, _]) => (arguments, None),
            ("memcmp" | "bcmp", [_, _, count]) => (&arguments[..2], Some(count)),
            _ => return Ok(None),
        };
        if !matches!(self.names.get(name.symbol), None | Some(Entity::Function(_))) {
            return Ok(None);
        }
        let Some(starts) = strings.iter().map(|string| self.constant_text(string)).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        if self.outline.definitions.iter().any(|definition| definition.name.symbol == name.symbol) {
            return Ok(None);
        }
        let count = match count.map(|count| self.folded(count)).transpose()? {
            Some(None) => return Ok(None),
            count => count.flatten().map(|(count, _)| count),
        };
        let Some(texts) = starts.into_iter().map(|start| self.bytes_at(start, count)).collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        Ok(Some(match &texts[..] {
            [left, right] => Value::integer(Integer::INT, left.cmp(right) as i8),
            _ => Value::integer(self.types.size_t(), texts[0].len() as u64),
        }))
    }

    /// The place in a literal or a `const` global to which a simple expression points.
    fn constant_text(&mut self, pointer: &Node<Expression>) -> Option<(GlobalId, u64)> {
        if !is_plain_address(pointer) {
            return None;
        }
        // As in a static initialiser, a `const` pointer is read as its initial value.
        let outer = std::mem::replace(&mut self.in_static_initializer, true);
        let value = self.unevaluated(|this| this.value(pointer));
        self.in_static_initializer = outer;
        let Address { base, offset } = value.ok().filter(|value| value.ty.is_pointer())?.address();
        let mut locals = self.function.iter().flat_map(|function| &function.constant_texts);
        let known = locals.find(|&&(variable, _)| variable == base).map(|&(_, literal)| literal);
        let Operand::Global(id, start) = known.unwrap_or(base) else { return None };
        let global = &self.statics.globals[id];
        let is_replaceable = global.binding.as_ref().is_some_and(|binding| binding.is_weak);
        let is_constant = global.kind == GlobalKind::Literal || self.is_read_only(global.ty) && !is_replaceable;
        Some((id, u64::try_from(start.checked_add(offset)?).ok()?)).filter(|_| is_constant)
    }

    pub(super) fn is_read_only(&self, ty: Type) -> bool {
        let is_element_read_only = matches!(ty.kind, Kind::Array(element, _) if self.is_read_only(self.types[element]));
        !ty.qualifiers.is_volatile && (ty.qualifiers.is_const || is_element_read_only)
    }

    /// `count` bytes, or else those before a zero. `None` if they leave the object or are part of an address.
    fn bytes_at(&self, (id, start): (GlobalId, u64), count: Option<u128>) -> Option<Vec<u8>> {
        const MOST_BYTES: usize = 1 << 16;
        let global = &self.statics.globals[id];
        let (image, mut bytes) = (global.image.as_ref()?, Vec::new());
        let mut offsets = (start..self.types.size(global.ty)?).take(MOST_BYTES);
        while count != Some(bytes.len() as u128) {
            let offset = offsets.next()?;
            let covering = image.range(..=offset).next_back().filter(|&(&at, each)| offset - at < each.bytes.into());
            let byte = match covering.map(|(&at, each)| (offset - at, each.value)) {
                Some((index, Operand::Constant(pattern))) => (pattern >> (8 * index)) as u8,
                Some(_) => return None,
                None => 0,
            };
            if count.is_none() && byte == 0 {
                break;
            }
            bytes.push(byte);
        }
        Some(bytes)
    }

    pub(super) fn note_constant_text(&mut self, place: Place, initializer: Option<&Node<Initializer>>) {
        let Some(Node { node: Initializer::Expression(value), .. }) = initializer else { return };
        let variable = match (place.storage, place.ty.kind) {
            _ if !matches!(value.node, Expression::StringLiteral(_)) || !self.is_read_only(place.ty) => return,
            (Storage::Register(register), Kind::Pointer(_)) => Operand::Register(register),
            (Storage::Memory(address), Kind::Array(..)) => address.base,
            _ => return,
        };
        let Ok(text) = literal::text(self.tokens.strings(value.span), self.symbols) else { return };
        let fits = place.ty.is_pointer() || self.types.size(place.ty) > Some(text.units.len() as u64);
        if let (Storage::Memory(literal), true) = (self.string_literal(text).storage, fits) {
            self.state().constant_texts.push((variable, literal.base));
        }
    }
}

/// Whether it has only names, literals, casts, `&`, and the addition of constants, and so no effect.
fn is_plain_address(expression: &Node<Expression>) -> bool {
    match &expression.node {
        Expression::Identifier(_) | Expression::StringLiteral(_) | Expression::Constant(_) => true,
        Expression::Cast(cast) => is_plain_address(&cast.node.expression),
        Expression::UnaryOperator(unary) => {
            unary.node.operator.node == UnaryOperator::Address && is_plain_address(&unary.node.operand)
        }
        Expression::BinaryOperator(binary) => {
            matches!(binary.node.operator.node, BinaryOperator::Plus | BinaryOperator::Index)
                && matches!(binary.node.rhs.node, Expression::Constant(_))
                && is_plain_address(&binary.node.lhs)
        }
        _ => false,
    }
}
