//! What a register or a field holds.

use super::memory::ObjectId;
use crate::ir::FunctionId;
use crate::solver::TermId;

/// A value has the width of the register or field that holds it. A cast to an integer keeps a pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// Becomes an arbitrary value when first read.
    Uninit,
    /// Zero-extended. A larger constant is a term.
    Int(u64),
    Term(TermId),
    Pointer {
        object: ObjectId,
        offset: i64,
    },
    /// A pointer whose offset is a term as wide as a pointer.
    Indexed {
        object: ObjectId,
        offset: TermId,
    },
    /// `bytes` bytes of a pointer, from its byte `first` on. [`super::Mode::Approximate`] never makes one.
    Fragment {
        object: ObjectId,
        offset: i64,
        first: u8,
        bytes: u8,
    },
    Function(FunctionId),
    /// Points to a dead object whose identity is forgotten.
    Dangling,
    /// The forest engine has this place summarised. The machine never moves or destroys it; the number is the engine's.
    Hidden(u32),
}

impl Value {
    pub const NULL: Self = Self::Int(0);

    pub fn start_of(object: ObjectId) -> Self {
        Self::Pointer { object, offset: 0 }
    }

    /// The object whose address this is, or is a part of.
    pub fn object(self) -> Option<ObjectId> {
        match self {
            Self::Pointer { object, .. } | Self::Indexed { object, .. } | Self::Fragment { object, .. } => Some(object),
            _ => None,
        }
    }

    /// Whether it is an integer with no address in it.
    pub fn is_number(self) -> bool {
        matches!(self, Self::Int(_) | Self::Term(_))
    }

    pub fn is_hidden(self) -> bool {
        matches!(self, Self::Hidden(_))
    }
}
