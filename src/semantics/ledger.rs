//! What replay remembers of the world outside the program, so that its run is one that can happen.

use std::collections::BTreeMap;

use super::value::ObjectId;

/// The bits are those of `weald/world.h`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Traits(pub u64);

impl Traits {
    pub const READS: u64 = 1;
    pub const WRITES: u64 = 2;
    /// What it reads is not what it has written.
    pub const IS_SOCKET: u64 = 4;
    /// What it would read next may be what the run has read or written.
    pub const HAS_KNOWN_CONTENT: u64 = 8;
    pub const HAS_BEEN_READ: u64 = 16;
    pub const IS_TERMINAL: u64 = 32;
    pub const IS_NO_TERMINAL: u64 = 64;

    pub fn has(self, bits: u64) -> bool {
        self.0 & bits == bits
    }
}

#[derive(Clone, Debug)]
pub(super) struct Ledger {
    /// Those that are open.
    pub descriptors: BTreeMap<u64, Traits>,
    /// Whether the run has written to a file that it may open again.
    pub has_written: bool,
    /// The vector of `environ`, if its strings are inputs.
    pub environment: Option<ObjectId>,
    /// The latest seed of the random numbers, and the earlier ones from which a number has been drawn.
    pub seed: u64,
    pub used_seeds: Vec<u64>,
}

impl Default for Ledger {
    fn default() -> Self {
        let standard = Traits(Traits::READS | Traits::WRITES | Traits::IS_SOCKET);
        let descriptors = (0..3).map(|number| (number, standard)).collect();
        Self { descriptors, has_written: false, environment: None, seed: 1, used_seeds: Vec::new() }
    }
}
