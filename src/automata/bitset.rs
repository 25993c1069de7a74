//! Small sets of small numbers, and antichains of them.

use smallvec::{SmallVec, smallvec};

/// Sets that are compared or combined must have the same capacity.
#[derive(Clone, PartialEq, Eq)]
pub struct BitSet(SmallVec<[u64; 2]>);

impl BitSet {
    pub fn of(capacity: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut words: SmallVec<[u64; 2]> = smallvec![0; capacity.div_ceil(64)];
        for member in members {
            words[member / 64] |= 1 << (member % 64);
        }
        Self(words)
    }

    pub fn contains(&self, member: usize) -> bool {
        self.0[member / 64] >> (member % 64) & 1 == 1
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(mine, theirs)| mine & theirs).collect())
    }

    fn is_subset(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(mine, theirs)| mine & !theirs == 0)
    }
}

/// The minimal ones among the sets inserted.
#[derive(Clone, Default)]
pub struct Antichain(SmallVec<[BitSet; 2]>);

impl Antichain {
    /// Says whether the antichain changed.
    pub fn insert(&mut self, set: BitSet) -> bool {
        if self.0.iter().any(|known| known.is_subset(&set)) {
            return false;
        }
        self.0.retain(|known| !set.is_subset(known));
        self.0.push(set);
        true
    }

    pub fn iter(&self) -> impl Iterator<Item = &BitSet> {
        self.0.iter()
    }
}
