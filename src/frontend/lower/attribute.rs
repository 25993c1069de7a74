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
    pub linkage: Linkage<'n>,
    /// The function that is called at the end of a variable's scope.
    pub cleanup: Option<&'n Node<Expression>>,
}

/// The attributes that the linker reads. Names are string literals.
#[derive(Clone, Copy, Default)]
pub struct Linkage<'n> {
    pub is_weak: bool,
    pub is_weak_reference: bool,
    pub is_common: bool,
    /// That of `asm`.
    pub label: Option<&'n Node<Expression>>,
    pub alias_of: Option<&'n Node<Expression>>,
    /// The priority as a constructor.
    pub constructor: Option<u32>,
    pub destructor: Option<u32>,
}

impl Attributes<'_> {
    /// Takes over those of `inner` that are about what is declared, and not about its type.
    pub fn absorb(&mut self, inner: Self) {
        let (ours, theirs) = (self.linkage, inner.linkage);
        self.untranslatable = self.untranslatable.or(inner.untranslatable);
        self.cleanup = self.cleanup.or(inner.cleanup);
        self.linkage = Linkage {
            is_weak: ours.is_weak || theirs.is_weak,
            is_weak_reference: ours.is_weak_reference || theirs.is_weak_reference,
            is_common: ours.is_common || theirs.is_common,
            label: ours.label.or(theirs.label),
            alias_of: ours.alias_of.or(theirs.alias_of),
            constructor: ours.constructor.or(theirs.constructor),
            destructor: ours.destructor.or(theirs.destructor),
        };
    }
}

impl Lowerer<'_> {
    pub(super) fn add_attributes<'n>(&mut self, to: &mut Attributes<'n>, list: &'n [Node<Extension>]) -> Fallible<()> {
        for extension in list {
            let Extension::Attribute(attribute) = &extension.node else { continue };
            let mut alignment = None;
            match (attribute.name.node.as_str(), attribute.arguments.first()) {
                ("packed", _) => to.packing.is_packed = true,
                ("weak", _) => to.linkage.is_weak = true,
                ("common", _) => to.linkage.is_common = true,
                ("label", name) => to.linkage.label = name,
                ("alias", name @ Some(_)) => to.linkage.alias_of = name,
                ("weakref", name) => {
                    (to.linkage.is_weak_reference, to.linkage.alias_of) = (true, name.or(to.linkage.alias_of));
                }
                ("constructor", priority) => to.linkage.constructor = Some(self.priority(priority)?),
                ("destructor", priority) => to.linkage.destructor = Some(self.priority(priority)?),
                ("cleanup", function @ Some(_)) => to.cleanup = function,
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

    fn priority(&mut self, given: Option<&Node<Expression>>) -> Fallible<u32> {
        let priority = given.map_or(Ok(u16::MAX.into()), |given| self.constant(given).map(|(number, _)| number))?;
        u16::try_from(priority).map(u32::from).or_else(|_| self.invalid("a priority must be from 0 to 65535"))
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
