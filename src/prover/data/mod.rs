//! What an invariant knows beyond shape. Each abstraction is a folder with an [`Abstraction`], and a field of [`Data`].
//!
//! What an abstraction writes into a heap is joined, widened and included with it. The rest is its [`Lattice`].

mod balance;
mod borrowing;
mod detached;
pub mod facts;
mod hashes;
mod links;
pub mod order;
mod overlay;
pub mod relations;
mod segments;

use self::balance::Balance;
use self::borrowing::Borrowing;
use self::facts::Facts;
use self::hashes::Hashes;
use self::order::Order;
use self::overlay::Overlays;
use self::relations::Relations;
use self::segments::Segments;
use super::bridge::{Bridge, Path, Snapshot};
use super::precision::{Choice, Precision};
use crate::forest::{Heap, Setback};
use crate::semantics::Place;

pub trait Abstraction {
    /// What a running path knows.
    type Known: Clone;
    /// What a path that has stopped knows, beside its heap.
    type Stored;

    /// Puts into a snapshot, or gives, what the path's heap alone would lose. `None` if the path turns out not to exist.
    fn capture(
        &mut self,
        bridge: &mut Bridge,
        path: &mut Path,
        known: &mut Self::Known,
        snapshot: &mut Snapshot,
    ) -> Result<Option<Self::Stored>, Setback>;

    /// For a path that has just been restored from a heap.
    fn restore(&mut self, bridge: &mut Bridge, path: &mut Path, stored: &Self::Stored) -> Self::Known;

    /// Takes in what has been restored, materialised or assumed since it was last called.
    fn settle(&mut self, bridge: &mut Bridge, path: &mut Path, known: &mut Self::Known) -> Settled;

    /// Notes that part of a path's summary has become explicit.
    fn materialise(&mut self, _bridge: &Bridge, _before: &Heap, _after: &Heap, _known: &mut Self::Known) {}

    fn describe(&self, _bridge: &Bridge, _stored: &Self::Stored) -> Vec<String> {
        Vec::new()
    }
}

/// All that has been stored at one point, as far as it is not in the heaps.
pub trait Lattice<Stored> {
    fn of(stored: Stored, work: &mut u64) -> Self;

    /// Says whether it had to grow. If every cycle has a step that does `widen`, it grows only finitely often.
    fn join(&mut self, other: &Stored, widen: bool, work: &mut u64) -> bool;

    /// Includes all that was joined.
    fn stored(&self) -> Stored;
}

pub enum Settled {
    Done,
    /// The path does not exist.
    Impossible,
    /// This must be materialised first.
    Needs(Place),
}

/// The abstractions, with what they have learnt of the program.
#[derive(Default)]
pub struct Data {
    pub balance: Balance,
    pub borrowing: Borrowing,
    pub facts: Facts,
    pub hashes: Hashes,
    pub order: Order,
    pub overlays: Overlays,
    pub relations: Relations,
    segments: Segments,
    pub precision: Precision,
}

#[derive(Clone, Default)]
pub struct Known {
    balance: Option<balance::Known>,
    facts: facts::Anchors,
    order: Option<order::Known>,
    pub relations: Option<relations::Known>,
    segments: segments::Pending,
}

/// Only relations keep anything outside the heap.
pub use self::relations::{CaseId, Growing, Stored};

impl Data {
    /// Enlarges a path that has stopped, before its snapshot is taken. False if it turns out not to exist.
    pub fn prepare(&mut self, bridge: &mut Bridge, path: &mut Path, known: &mut Known) -> bool {
        let Some(relations) = known.relations.as_mut().filter(|_| self.precision.has(Choice::Segments)) else {
            return true;
        };
        let pending = Segments::prepare(bridge, path, (&mut self.relations, relations), self.precision);
        pending.map(|pending| known.segments = pending).is_some()
    }
}

impl Abstraction for Data {
    type Known = Known;
    type Stored = Stored;

    fn capture(
        &mut self,
        bridge: &mut Bridge,
        path: &mut Path,
        known: &mut Known,
        snapshot: &mut Snapshot,
    ) -> Result<Option<Stored>, Setback> {
        if bridge.forest.has_overlay() {
            self.overlays.note_kinds(bridge, &snapshot.heap);
        }
        if self.precision.borrows() {
            self.borrowing.capture(bridge, path, &mut (), snapshot)?;
        }
        if let Some(known) = &mut known.balance {
            detached::forget_pointers(bridge, path, snapshot);
            self.balance.capture(bridge, path, known, snapshot)?;
        }
        if self.precision.has(Choice::Facts) {
            self.facts.capture(bridge, path, &mut known.facts, snapshot)?;
        }
        if self.precision.has(Choice::Hashes) {
            self.hashes.capture(bridge, path, &mut (), snapshot)?;
        }
        if bridge.forest.has_overlay() {
            self.overlays.capture(bridge, path, &mut (), snapshot)?;
        }
        if let Some(known) = &mut known.order
            && self.order.capture(bridge, path, known, snapshot)?.is_none()
        {
            return Ok(None);
        }
        self.segments.capture(bridge, path, &mut known.segments, snapshot)?;
        match &mut known.relations {
            Some(known) => self.relations.capture(bridge, path, known, snapshot),
            None => Ok(Some(Stored::default())),
        }
    }

    fn restore(&mut self, bridge: &mut Bridge, path: &mut Path, stored: &Stored) -> Known {
        let relations = self.precision.has(Choice::Relations).then(|| self.relations.restore(bridge, path, stored));
        let order = self.precision.has(Choice::Order).then(|| self.order.restore(bridge, path, &()));
        Known {
            balance: self.precision.has(Choice::Balance).then(|| self.balance.restore(bridge, path, &())),
            facts: self.facts.restore(bridge, path, &()),
            order,
            relations,
            segments: self.segments.restore(bridge, path, &()),
        }
    }

    fn settle(&mut self, bridge: &mut Bridge, path: &mut Path, known: &mut Known) -> Settled {
        // These take their own marks, and the facts take the rest.
        match (self.hashes.settle(bridge, path, &mut ()), &mut known.balance) {
            (Settled::Done, None) => {}
            (Settled::Done, Some(known)) => match self.balance.settle(bridge, path, known) {
                Settled::Done => {}
                settled => return settled,
            },
            (settled, _) => return settled,
        }
        let settled = match (self.facts.settle(bridge, path, &mut known.facts), &mut known.order) {
            (Settled::Done, Some(known)) => self.order.settle(bridge, path, known),
            (settled, _) => settled,
        };
        match (settled, &mut known.relations) {
            (Settled::Done, Some(known)) => self.relations.settle(bridge, path, known),
            (settled, _) => settled,
        }
    }

    fn materialise(&mut self, bridge: &Bridge, before: &Heap, after: &Heap, known: &mut Known) {
        known.relations.iter_mut().for_each(|known| self.relations.materialise(bridge, before, after, known));
    }

    fn describe(&self, bridge: &Bridge, stored: &Stored) -> Vec<String> {
        self.relations.describe(bridge, stored)
    }
}
