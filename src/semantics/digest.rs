//! A 128-bit hash, wide enough that states with equal digests may be taken as equal.

use std::hash::Hasher;

#[derive(Clone, Copy, Debug)]
pub struct Digest(u128);

impl Default for Digest {
    fn default() -> Self {
        Self(0x243f_6a88_85a3_08d3_1319_8a2e_0370_7344)
    }
}

impl Digest {
    /// For a given word, each step permutes the state: no difference is ever absorbed.
    pub fn add(&mut self, word: impl Into<u64>) -> &mut Self {
        let product = (self.0 ^ u128::from(word.into())).wrapping_mul(0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835);
        self.0 = product ^ product >> 64;
        self
    }

    pub fn add_wide(&mut self, word: u128) -> &mut Self {
        self.add(word as u64).add((word >> 64) as u64)
    }

    /// Mixed well enough for sums of digests to stand for sets.
    pub fn value(&self) -> u128 {
        { *self }.add(1u8).add(2u8).0
    }
}

impl Hasher for Digest {
    fn finish(&self) -> u64 {
        self.value() as u64
    }

    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            self.add(chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)));
        }
    }

    fn write_u8(&mut self, word: u8) {
        self.add(word);
    }

    fn write_u32(&mut self, word: u32) {
        self.add(word);
    }

    fn write_u64(&mut self, word: u64) {
        self.add(word);
    }

    fn write_u128(&mut self, word: u128) {
        self.add_wide(word);
    }

    fn write_usize(&mut self, word: usize) {
        self.add(word as u64);
    }
}
