//! What the variables of the systems stand for.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::automata::StateId;
use crate::forest::{NodeId, Selector};
use crate::id::id_type;
use crate::interner::Interner;
use crate::ir::{GlobalId, LayoutId, LocalId};
use crate::linear::Variable;
use crate::solver::TermId;

/// The variables from this one on mean the same in every state of one point.
const FIRST_LASTING: u32 = 1 << 30;

/// How a bit pattern is read as an integer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sign {
    Signed,
    Unsigned,
}

/// What makes sense within one path only.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Passing {
    Term(TermId, Sign),
    Stretch(StretchKey),
    Product(Variable, Variable),
    /// Of a term that is not negative, by a constant.
    Quotient(TermId, u16),
    /// A lasting variable as it was before a call.
    Before(Variable),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Lasting {
    Dimension(Dimension),
    Product(Variable, Variable),
    /// A dimension as it was when the summarised call began.
    AtEntry(Variable),
    /// The length of one leg of a web, by its number.
    Leg(WebId, usize),
}

id_type!(WebId);

/// The cells on a chain behind some pointers, each of which is named by the dimension of its length.
#[derive(PartialEq, Eq, Hash)]
pub struct Web {
    pub chain: Chain,
    pub pointers: Vec<Variable>,
}

/// A number of the state, named so that it can be found again in any state of one point.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Dimension {
    pub root: Root,
    /// The pointers to follow from the root, and then the place itself.
    pub route: SmallVec<[Selector; 2]>,
    pub aspect: Aspect,
}

/// Frames are counted from the outermost.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Root {
    Frame(usize),
    Local(usize, LocalId),
    Global(GlobalId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Aspect {
    Value(Sign),
    Offset,
    /// Of the block behind the pointer, or of the root itself if the route is empty. So are the next three.
    Size,
    /// Where a segment starts.
    Bound(Selector),
    /// Of the offsets in a segment of cursors.
    Limit(Selector),
    /// No number, but the shape of the block's arrays, which is part of the case.
    Shape,
    Length(Chain),
}

/// A field by which blocks of one type are linked.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Chain {
    pub layout: LayoutId,
    pub offset: u64,
}

/// Names the number of cells on a chain within one edge of a path's summary. Opening the edge changes its state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct StretchKey {
    pub node: NodeId,
    pub selector: Selector,
    pub state: StateId,
    pub chain: Chain,
}

id_type! {
    /// States are related apart if they differ in the arrays that they have in hand, or in a flag.
    CaseId
}

/// The dimensions of arrays, the kinds of those with segments, the flags with their values, and legs with their ends.
pub type Case = Vec<(Variable, Option<u64>)>;

pub struct Vocabulary {
    passing: Interner<Variable, Passing>,
    lasting: Interner<Variable, Lasting>,
    pub cases: Interner<CaseId, Case>,
    pub webs: Interner<WebId, Web>,
    /// As the program would write them.
    pub names: FxHashMap<Variable, String>,
}

impl Default for Vocabulary {
    fn default() -> Self {
        let mut cases = Interner::default();
        cases.intern(Case::new());
        Self {
            passing: Interner::default(),
            lasting: Interner::default(),
            cases,
            webs: Interner::default(),
            names: FxHashMap::default(),
        }
    }
}

pub fn is_lasting(variable: Variable) -> bool {
    variable.0 >= FIRST_LASTING
}

impl Vocabulary {
    pub fn passing(&mut self, meaning: Passing) -> Variable {
        self.passing.intern(meaning)
    }

    pub fn lasting(&mut self, meaning: Lasting) -> Variable {
        Variable(FIRST_LASTING + self.lasting.intern(meaning).0)
    }

    pub fn as_passing(&self, variable: Variable) -> Option<Passing> {
        (!is_lasting(variable)).then(|| *self.passing[variable])
    }

    pub fn as_lasting(&self, variable: Variable) -> Option<&Lasting> {
        is_lasting(variable).then(|| &*self.lasting[Variable(variable.0 - FIRST_LASTING)])
    }
}
