//! What a driver must know of the entry function.

use lang_c::ast::DerivedDeclarator;

use super::Lowerer;
use crate::frontend::float::Format;
use crate::frontend::object::{Entry, Parameter, ParameterKind, Returned};
use crate::frontend::token::Token;
use crate::frontend::types::{Integer, Kind, Rank, Signature, SignatureId, Type};
use crate::ir::FunctionId;

impl Lowerer<'_> {
    /// `types` are those in which the arguments arrive.
    pub(super) fn describe_entry(
        &self,
        name: Token,
        function: FunctionId,
        signature: SignatureId,
        list: &DerivedDeclarator,
        types: &[Type],
    ) -> Entry {
        let Signature { result, is_variadic, .. } = &self.types.signatures[signature];
        let names: Vec<_> = match list {
            DerivedDeclarator::Function(list) => {
                list.node.parameters.iter().map(|each| self.declared_name(each.node.declarator.as_ref()?)).collect()
            }
            DerivedDeclarator::KRFunction(names) => names.iter().map(|name| Some(self.token(name))).collect(),
            _ => Vec::new(),
        };
        let described = names.into_iter().zip(types).map(|(name, &ty)| Parameter {
            name: name.map_or("", |name| self.text(name)).to_owned(),
            spelling: self.spell(ty),
            kind: self.parameter_kind(ty),
        });
        let parameters = described.collect();
        let result = match result.kind {
            Kind::Pointer(_) => Returned::Pointer,
            Kind::Record(_) => Returned::Record { bytes: self.types.size(*result).unwrap_or(0) },
            _ => Returned::NoPointer,
        };
        Entry {
            function,
            name: self.text(name).to_owned(),
            location: name.location,
            parameters,
            is_variadic: *is_variadic,
            result,
        }
    }

    fn parameter_kind(&self, ty: Type) -> ParameterKind {
        let is_char = |ty: Type| ty.kind == Kind::Integer(Integer::CHAR);
        match (ty.kind, self.types.target(ty)) {
            (Kind::Integer(Integer { rank, is_signed, .. }), _) => {
                let [unsigned, signed] = match rank {
                    Rank::Bool => ["bool"; 2],
                    Rank::PlainChar => ["char"; 2],
                    Rank::Char => ["uchar", "8"],
                    Rank::Short => ["ushort", "short"],
                    Rank::Int => ["uint", "int"],
                    Rank::Long => ["ulong", "long"],
                    Rank::LongLong => ["ulonglong", "longlong"],
                    Rank::Int128 => ["uint128", "int128"],
                };
                ParameterKind::Number(if is_signed { signed } else { unsigned })
            }
            (Kind::Float(Format::Single), _) => ParameterKind::Number("float"),
            (Kind::Float(Format::Double), _) => ParameterKind::Number("double"),
            (Kind::Float(Format::Extended), _) => ParameterKind::Number("longdouble"),
            (_, Some(target)) if is_char(target) && target.qualifiers.is_const => ParameterKind::String,
            (_, Some(target)) if self.types.target(target).is_some_and(is_char) => ParameterKind::Strings,
            (_, Some(_)) => ParameterKind::OtherPointer,
            _ => ParameterKind::Other,
        }
    }
}
