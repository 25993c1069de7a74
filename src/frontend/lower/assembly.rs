//! `asm` statements without instructions, which only keep a compiler from optimising.

use lang_c::ast::Expression;
use lang_c::span::Node;

use super::Lowerer;
use super::place::{Term, Value};
use crate::frontend::types::Kind;
use crate::frontend::{Fallible, literal};

impl Lowerer<'_> {
    /// `arguments` has each operand after its constraint, the outputs first.
    pub(super) fn idle_assembly(&mut self, arguments: &[Node<Expression>]) -> Fallible<()> {
        let (mut outputs, mut assignments) = (Vec::new(), Vec::<(usize, Value)>::new());
        for [constraint, operand] in arguments.as_chunks().0 {
            let Some(&constraint) = self.tokens.strings(constraint.span).first() else {
                return self.invalid("an operand of `asm` needs a constraint in quotes");
            };
            let constraint = literal::unquoted(self.text(constraint));
            let is_in_memory = constraint.trim_start_matches(['=', '+', '&']) == "m";
            if constraint.starts_with(['=', '+']) {
                outputs.push((self.term(operand)?, is_in_memory || constraint.starts_with('+')));
            } else if let Ok(output) = constraint.parse() {
                assignments.push((output, self.value(operand).map(|value| self.snapshot(value))?));
            } else if is_in_memory {
                self.term(operand)?;
            } else {
                self.discard(operand)?;
            }
        }
        for (output, value) in assignments {
            match outputs.get_mut(output) {
                Some((Term::Place(place), is_defined)) if self.types.size(place.ty) == self.types.size(value.ty) => {
                    let is_float = |kind| matches!(kind, Kind::Float(_));
                    *is_defined = place.ty.is_scalar() && is_float(place.ty.kind) == is_float(value.ty.kind);
                    let value = self.convert(value, place.ty)?;
                    self.write(*place, value)?;
                }
                _ => return self.unsupported("inline assembly that changes the size of a value"),
            }
        }
        match outputs.iter().all(|&(_, is_defined)| is_defined) {
            true => Ok(()),
            false => self.unsupported("inline assembly that reads one of the processor's registers"),
        }
    }
}
