//! A source of choices, so that one generator serves seeded tests and coverage-guided fuzzers.

use crate::lab::random::Random;

/// Reads its choices from bytes, and gives the first of every choice once they run out.
pub struct Dice {
    bytes: std::vec::IntoIter<u8>,
}

impl Dice {
    /// Choices that a fuzzer can steer.
    pub fn from_bytes(bytes: &[u8]) -> Dice {
        Dice { bytes: Vec::from(bytes).into_iter() }
    }

    /// `count` pseudo-random bytes.
    pub fn from_seed(seed: u64, count: usize) -> Dice {
        let mut random = Random(seed);
        let words = std::iter::repeat_with(|| random.word());
        Dice::from_bytes(&words.flat_map(u64::to_le_bytes).take(count).collect::<Vec<u8>>())
    }

    /// A number from zero up to, but not including, `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        let bytes = if bound <= 64 { 1 } else { 4 };
        self.bytes.by_ref().take(bytes).fold(0, |value, byte| value << 8 | usize::from(byte)) % bound
    }

    /// True once in `times`, and never once the bytes have run out.
    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == times - 1
    }

    /// One of `items`, which must not be empty.
    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    /// Whether the bytes have run out.
    pub(super) fn is_spent(&self) -> bool {
        self.bytes.len() == 0
    }
}
