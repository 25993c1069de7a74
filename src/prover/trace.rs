//! The branches that led to each stored heap.

use crate::id::{IdVec, id_type};

id_type!(TraceId);

#[derive(Default)]
pub struct Traces(IdVec<TraceId, (Option<TraceId>, Vec<bool>)>);

impl Traces {
    pub fn extend(&mut self, before: Option<TraceId>, branches: Vec<bool>) -> TraceId {
        self.0.push((before, branches))
    }

    /// From the start of the program.
    pub fn branches(&self, last: TraceId) -> Vec<bool> {
        let pieces: Vec<TraceId> = std::iter::successors(Some(last), |&piece| self.0[piece].0).collect();
        pieces.iter().rev().flat_map(|&piece| self.0[piece].1.iter().copied()).collect()
    }
}
