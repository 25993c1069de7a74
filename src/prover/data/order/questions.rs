//! The comparisons that a mark is to record. Each operand is listed once, since finding its value is the dear part.

use super::operand::Operand;
use crate::forest::Outcomes;
use crate::id::{IdVec, id_type};

id_type!(SideId);

#[derive(Default)]
pub struct Questions {
    pub sides: IdVec<SideId, Operand>,
    /// Each with the most that is worth saying of it.
    pub pairs: Vec<(SideId, SideId, Outcomes)>,
}

impl Questions {
    /// How each operand compares with each other one.
    pub fn among(operands: &[Operand]) -> Self {
        let sides: IdVec<SideId, Operand> = operands.to_vec().into();
        let with_earlier = |a: SideId| (0..a.0).map(move |b| (a, SideId(b), Outcomes::NONE));
        Self { pairs: sides.ids().flat_map(with_earlier).collect(), sides }
    }

    pub fn side(&mut self, operand: Operand) -> SideId {
        self.sides.id_of(&operand).unwrap_or_else(|| self.sides.push(operand))
    }

    pub fn ask(&mut self, a: SideId, b: SideId, most: Outcomes) {
        self.pairs.push((a, b, most));
    }
}
