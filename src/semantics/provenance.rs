//! Where the blocks of approximate runs were allocated and freed. Only reports ask, so no search depends on it.
//!
//! A stored heap does not tell its blocks apart by that. So the blocks that are stored pool what is known of them, and
//! a restored one may have any past of its pool.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::memory::{Object, ObjectKind};
use super::step::Step;
use super::value::ObjectId;
use crate::id::id_type;
use crate::interner::Interner;
use crate::ir::LayoutId;
use crate::source::Location;

id_type!(ProvenanceId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Provenance {
    Allocated(Location),
    Freed(ProvenanceId, Location),
    /// That of any stored block of this type.
    LivePool(Option<LayoutId>),
    FreedPool,
}

#[derive(Default)]
pub struct Provenances {
    all: Interner<ProvenanceId, Provenance>,
    /// Each pool with each of its members.
    members: FxHashSet<(ProvenanceId, ProvenanceId)>,
}

/// The places that may have made and ended a block.
#[derive(Default)]
pub struct Sites {
    pub allocated: BTreeSet<Location>,
    pub freed: BTreeSet<Location>,
}

impl Provenances {
    /// Notes that a block is about to be stored.
    pub fn pool(&mut self, block: &Object) {
        if let Some(member) = block.provenance {
            let pool = self.all.intern(pool_of(block));
            self.members.insert((pool, member));
        }
    }

    /// Must be asked before a restored block changes its pool.
    pub(super) fn of(&mut self, block: &Object) -> ProvenanceId {
        block.provenance.unwrap_or_else(|| self.all.intern(pool_of(block)))
    }

    pub fn sites(&mut self, block: &Object) -> Sites {
        let start = (block.kind == ObjectKind::Heap).then(|| self.of(block));
        start.map_or(Sites::default(), |start| self.sites_from(start))
    }

    /// Those of the blocks that a dangling pointer may have led to.
    pub fn sites_of_freed(&mut self) -> Sites {
        let pool = self.all.intern(Provenance::FreedPool);
        self.sites_from(pool)
    }

    fn sites_from(&self, start: ProvenanceId) -> Sites {
        let (mut sites, mut seen) = (Sites::default(), FxHashSet::default());
        let mut waiting = vec![start];
        while let Some(id) = waiting.pop() {
            match *self.all[id] {
                _ if !seen.insert(id) => {}
                Provenance::Allocated(location) => _ = sites.allocated.insert(location),
                Provenance::Freed(before, location) => {
                    sites.freed.insert(location);
                    waiting.push(before);
                }
                Provenance::LivePool(_) | Provenance::FreedPool => {
                    waiting.extend(self.members.iter().filter(|(pool, _)| *pool == id).map(|(_, member)| *member));
                }
            }
        }
        sites
    }
}

fn pool_of(block: &Object) -> Provenance {
    if block.is_alive() { Provenance::LivePool(block.layout) } else { Provenance::FreedPool }
}

impl Step<'_, '_> {
    /// That of a block which this instruction allocates.
    pub(super) fn new_provenance(&mut self) -> Option<ProvenanceId> {
        let location = self.site()?;
        Some(self.machine.provenances.all.intern(Provenance::Allocated(location)))
    }

    /// Ends the life of a block on the heap.
    pub fn deallocate(&mut self, block: ObjectId) {
        let provenance = self.site().map(|location| {
            let before = self.machine.provenances.of(&self.state.memory[block]);
            self.machine.provenances.all.intern(Provenance::Freed(before, location))
        });
        self.state.memory.kill(block, self.state.clock);
        self.state.memory[block].provenance = provenance;
    }

    /// The other modes need none, since replay finds the places again.
    fn site(&self) -> Option<Location> {
        self.is_approximate().then(|| self.state.users_location(self.machine.program)).flatten()
    }
}
