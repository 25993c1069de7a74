//! What a driver must know of the entry function.

use lang_c::ast::DerivedDeclarator;

use super::Lowerer;
use crate::frontend::float::Format;
use crate::frontend::object::{Entry, Parameter, ParameterKind, Returned};
use crate::frontend::token::Token;
use crate::frontend::types::{Integer, Kind, Rank, Signature, SignatureId, Type};
use crate::ir::FunctionId;

impl Lowerer<'_> {
    pub(super) fn describe_entry(
        &self,
        name: Token,
        function: FunctionId,
        signature: SignatureId,
        list: &DerivedDeclarator,
    ) -> Entry {
        let Signature { result, parameters: types, .. } = &self.types.signatures[signature];
        let parameters = match list {
            DerivedDeclarator::Function(list) => {
                let names = list.node.parameters.iter().map(|each| self.declared_name(each.node.declarator.as_ref()?));
                let described = names.zip(types.iter().flatten()).map(|(name, &ty)| Parameter {
                    name: name.map_or("", |name| self.text(name)).to_owned(),
                    spelling: self.spell(ty),
                    kind: self.parameter_kind(ty),
                });
                described.collect()
            }
            DerivedDeclarator::KRFunction(names) => {
                let name = |name| self.text(self.token(name)).to_owned();
                let spelling = || "of an old-style definition".to_owned();
                names
                    .iter()
                    .map(|each| Parameter { name: name(each), spelling: spelling(), kind: ParameterKind::Other })
                    .collect()
            }
            _ => Vec::new(),
        };
        let result = match result.kind {
            Kind::Pointer(_) => Returned::Pointer,
            Kind::Record(_) => Returned::Record { bytes: self.types.size(*result).unwrap_or(0) },
            _ => Returned::NoPointer,
        };
        Entry { function, name: self.text(name).to_owned(), location: name.location, parameters, result }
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
            (_, Some(target)) if is_char(target) && target.qualifiers.is_const => ParameterKind::String,
            (_, Some(target)) if self.types.target(target).is_some_and(is_char) => ParameterKind::Strings,
            (_, Some(_)) => ParameterKind::OtherPointer,
            _ => ParameterKind::Other,
        }
    }
}
