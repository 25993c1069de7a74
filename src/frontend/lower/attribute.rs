//! The attributes that change layout or meaning. The mended text has no others.

use lang_c::ast::{Expression, Extension};
use lang_c::span::Node;

use super::Lowerer;
use crate::frontend::Fallible;
use crate::frontend::types::{Kind, Packing, Type};
use crate::ir::Bits;

/// What `aligned` means without a number.
const LARGEST_ALIGNMENT: u32 = 16;
const MAX_ALIGNMENT: u32 = 1 << 28;

#[derive(Clone, Copy, Default)]
pub struct Attributes<'n> {
    pub packing: Packing,
    mode: Option<Bits>,
    vector_size: Option<u32>,
    /// The name of one that is about a function or a variable, and that the IR cannot express.
    pub untranslatable: Option<&'n str>,
    pub is_weak: bool,
}

impl Lowerer<'_> {
    pub(super) fn add_attributes<'n>(&mut self, to: &mut Attributes<'n>, list: &'n [Node<Extension>]) -> Fallible<()> {
        for extension in list {
            let Extension::Attribute(attribute) = &extension.node else { continue };
            let mut alignment = None;
            match (attribute.name.node.as_str(), attribute.arguments.first()) {
                ("packed", _) => to.packing.is_packed = true,
                ("weak", _) => to.is_weak = true,
                ("aligned", None) => alignment = Some(LARGEST_ALIGNMENT),
                ("alignas", Some(Node { node: Expression::SizeOfVal(operand), .. })) => {
                    alignment = self.power_of_two(&operand.node.0)?;
                }
                ("alignas", Some(operand)) => {
                    alignment = Some(self.operand_type(&operand.node).map(|ty| self.types.alignment(ty))?);
                }
                ("aligned", Some(bytes)) => alignment = self.power_of_two(bytes)?,
                ("vector_size", Some(bytes)) => to.vector_size = self.power_of_two(bytes)?,
                ("mode", Some(mode)) => {
                    to.mode = Some(match self.text(self.token(mode)).trim_matches('_') {
                        "QI" | "byte" => 8,
                        "HI" => 16,
                        "SI" => 32,
                        "DI" => 64,
                        "TI" => 128,
                        "word" | "pointer" | "unwind_word" => self.types.model.pointer_bits(),
                        other => return self.unsupported(format!("the machine mode `{other}`")),
                    });
                }
                (name @ ("ms_struct" | "scalar_storage_order"), _) => {
                    return self.unsupported(format!("the attribute `{name}`"));
                }
                (name, _) => to.untranslatable = Some(name),
            }
            to.packing.alignment = to.packing.alignment.max(alignment);
        }
        Ok(())
    }

    fn power_of_two(&mut self, expression: &Node<Expression>) -> Fallible<Option<u32>> {
        match u32::try_from(self.constant(expression)?.0) {
            Ok(0) => Ok(None),
            Ok(bytes @ ..=MAX_ALIGNMENT) if bytes.is_power_of_two() => Ok(Some(bytes)),
            _ => self.at(expression.span, |this| this.invalid("a power of two is needed here")),
        }
    }

    /// Applies `mode` and `vector_size` to the type that the specifiers name.
    pub(super) fn resized(&self, ty: Type, attributes: Attributes) -> Fallible<Type> {
        let kind = match (attributes.vector_size, attributes.mode, ty.kind) {
            (Some(size), _, _) => Kind::Opaque { size, alignment: size.min(LARGEST_ALIGNMENT) },
            (_, Some(bits), Kind::Integer(own)) => Kind::Integer(self.types.integer_of_bits(bits, own.is_signed)),
            (_, Some(_), _) => return self.unsupported("a machine mode for what is not an integer"),
            _ => ty.kind,
        };
        Ok(Type { kind, ..ty })
    }
}
