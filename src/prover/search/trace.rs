//! The branches that led to each stored heap.

use rustc_hash::FxHashSet;

use crate::forest::KindId;
use crate::id::{IdVec, id_type};
use crate::semantics::Branch;

id_type!(TraceId);

/// Summarised calls can make a trace exponentially long. One with more pieces is not worth following.
const MAX_PIECES: usize = 100_000;

enum Piece {
    /// With the kinds of the cells that the path had in hand.
    Branches(Vec<Branch>, Vec<KindId>),
    /// What a summarised call did: the trace `exit` from `start` on.
    Call { start: TraceId, exit: TraceId },
}

#[derive(Default)]
pub struct Traces(IdVec<TraceId, (Option<TraceId>, Piece)>);

impl Traces {
    pub fn extend(&mut self, before: Option<TraceId>, branches: Vec<Branch>, kinds: Vec<KindId>) -> TraceId {
        self.0.push((before, Piece::Branches(branches, kinds)))
    }

    pub fn extend_by_call(&mut self, caller: TraceId, start: TraceId, exit: TraceId) -> TraceId {
        self.0.push((Some(caller), Piece::Call { start, exit }))
    }

    /// The branches from the start of the program, or none if they are too many, and the kinds met on the way.
    pub fn recall(&self, last: TraceId) -> (Vec<Branch>, Vec<KindId>) {
        let (mut backwards, mut involved) = (Vec::new(), FxHashSet::default());
        let mut stretches = vec![(None, Some(last))];
        for _ in 0..MAX_PIECES {
            let Some((start, end)) = stretches.pop() else {
                return (backwards.into_iter().rev().collect(), Vec::from_iter(involved));
            };
            let Some((before, piece)) = end.filter(|_| end != start).map(|end| &self.0[end]) else { continue };
            stretches.push((start, *before));
            match piece {
                Piece::Branches(branches, kinds) => {
                    backwards.extend(branches.iter().rev());
                    involved.extend(kinds.iter().copied());
                }
                Piece::Call { start, exit } => stretches.push((Some(*start), Some(*exit))),
            }
        }
        (Vec::new(), Vec::from_iter(involved))
    }
}
