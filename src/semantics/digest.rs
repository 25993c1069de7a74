//! A 128-bit hash, wide enough that states with equal digests may be taken as equal.

#[derive(Clone, Copy, Debug)]
pub struct Digest(u128);

impl Default for Digest {
    fn default() -> Self {
        Self(0x243f_6a88_85a3_08d3_1319_8a2e_0370_7344)
    }
}

impl Digest {
    /// For a given word, each step permutes the state: no difference is ever absorbed.
    pub fn add(&mut self, word: impl Into<u128>) -> &mut Self {
        let product = (self.0 ^ word.into()).wrapping_mul(0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835);
        self.0 = product ^ product >> 64;
        self
    }

    /// Adds a word that may use its upper half, which a single multiplication would hardly spread.
    pub fn add_wide(&mut self, word: u128) -> &mut Self {
        self.add(word as u64).add(word >> 64)
    }

    /// Mixed well enough for sums of digests to stand for sets.
    pub fn finish(&self) -> u128 {
        { *self }.add(1u8).add(2u8).0
    }
}
