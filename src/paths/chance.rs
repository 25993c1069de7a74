//! Seeded chance, the same on every run.

use crate::semantics::Digest;

pub fn random(words: &[u64]) -> u64 {
    words.iter().fold(&mut Digest::default(), |digest, &word| digest.add(word)).value() as u64
}

#[derive(Default)]
pub struct Dice {
    throws: u64,
}

impl Dice {
    /// A number below `limit`, which is positive.
    pub fn below(&mut self, limit: usize) -> usize {
        self.throws += 1;
        (random(&[self.throws]) % limit as u64) as usize
    }
}
