//! The branches that led to each stored heap.

use crate::id::{IdVec, id_type};

id_type!(TraceId);

/// Summarised calls can make a trace exponentially long. One with more pieces is not worth following.
const MAX_PIECES: usize = 100_000;

enum Piece {
    Branches(Vec<bool>),
    /// What a summarised call did: the trace `exit` from `start` on.
    Call {
        start: TraceId,
        exit: TraceId,
    },
}

#[derive(Default)]
pub struct Traces(IdVec<TraceId, (Option<TraceId>, Piece)>);

impl Traces {
    pub fn extend(&mut self, before: Option<TraceId>, branches: Vec<bool>) -> TraceId {
        self.0.push((before, Piece::Branches(branches)))
    }

    pub fn extend_by_call(&mut self, caller: TraceId, start: TraceId, exit: TraceId) -> TraceId {
        self.0.push((Some(caller), Piece::Call { start, exit }))
    }

    /// From the start of the program. Empty if they are too many.
    pub fn branches(&self, last: TraceId) -> Vec<bool> {
        let mut backwards = Vec::new();
        let mut stretches = vec![(None, Some(last))];
        for _ in 0..MAX_PIECES {
            let Some((start, end)) = stretches.pop() else { return backwards.into_iter().rev().collect() };
            let Some((before, piece)) = end.filter(|_| end != start).map(|end| &self.0[end]) else { continue };
            stretches.push((start, *before));
            match piece {
                Piece::Branches(branches) => backwards.extend(branches.iter().rev()),
                Piece::Call { start, exit } => stretches.push((Some(*start), Some(*exit))),
            }
        }
        Vec::new()
    }
}
