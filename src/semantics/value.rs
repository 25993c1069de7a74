//! What a register or a field holds.

use crate::id::id_type;
use crate::ir::{FunctionId, Global, GlobalId, Program};
use crate::solver::TermId;

id_type! {
    /// The globals are the first objects, in their order.
    ObjectId
}

impl ObjectId {
    pub fn of_global(global: GlobalId) -> Self {
        Self(global.0)
    }

    pub fn as_global(self, program: &Program) -> Option<&Global> {
        program.globals.get(GlobalId(self.0))
    }
}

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

    /// The same pointer, or part of one, into another object.
    pub fn moved_to(mut self, new: ObjectId) -> Self {
        if let Self::Pointer { object, .. } | Self::Indexed { object, .. } | Self::Fragment { object, .. } = &mut self {
            *object = new;
        }
        self
    }

    /// Whether it is an integer. A term may have been computed from addresses.
    pub fn is_number(self) -> bool {
        matches!(self, Self::Int(_) | Self::Term(_))
    }

    pub fn is_hidden(self) -> bool {
        matches!(self, Self::Hidden(_))
    }
}
