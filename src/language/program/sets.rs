//! Many sets of token kinds in one block of bits.

use crate::ids::Kind;

/// Beside its tokens, a set says whether a routine can end, or pass a cut, before any token.
#[derive(Default)]
pub(crate) struct TokenSets {
    bits: Vec<u64>,
    words: usize,
}

pub const CAN_END: usize = 0;
pub const CAN_CUT: usize = 1;
const FIRST_TOKEN: usize = 2;

impl TokenSets {
    pub fn new(sets: usize, token_kinds: usize) -> TokenSets {
        let words = (FIRST_TOKEN + token_kinds).div_ceil(64);
        TokenSets { bits: vec![0; sets * words], words }
    }

    pub fn contains(&self, set: usize, kind: Kind) -> bool {
        self.has(set, FIRST_TOKEN + kind.index())
    }

    pub fn can_end(&self, set: usize) -> bool {
        self.has(set, CAN_END)
    }

    /// The tokens that are in any of `sets`, in the order of their kinds. Each set is reached only
    /// by the tokens that the same sets of `exits` before it let through.
    pub fn along(&self, sets: &[usize], exits: &TokenSets) -> impl Iterator<Item = Kind> {
        (0..self.words).flat_map(move |index| {
            let (mut word, _) = sets.iter().fold((0, u64::MAX), |(word, passing), &set| {
                (word | self.row(set)[index] & passing, passing & exits.row(set)[index])
            });
            let bits = std::iter::from_fn(move || {
                let bit = word.trailing_zeros() as usize;
                word &= word.checked_sub(1)?;
                Some(index * 64 + bit)
            });
            bits.filter_map(|bit| Some(Kind(bit.checked_sub(FIRST_TOKEN)? as u16)))
        })
    }

    pub fn has(&self, set: usize, bit: usize) -> bool {
        self.bits[set * self.words + bit / 64] >> (bit % 64) & 1 != 0
    }

    pub fn row(&self, set: usize) -> &[u64] {
        &self.bits[set * self.words..][..self.words]
    }

    /// Returns whether the set grew.
    pub fn add_all(&mut self, set: usize, other: &[u64]) -> bool {
        let mut grew = false;
        for (word, more) in self.bits[set * self.words..].iter_mut().zip(other) {
            grew |= more & !*word != 0;
            *word |= more;
        }
        grew
    }

    /// Adds what is in both `one` and `other`. Returns whether the set grew.
    pub fn add_common(&mut self, set: usize, one: &[u64], other: &[u64]) -> bool {
        let mut grew = false;
        for ((word, one), other) in self.bits[set * self.words..].iter_mut().zip(one).zip(other) {
            grew |= one & other & !*word != 0;
            *word |= one & other;
        }
        grew
    }

    pub fn put(&mut self, set: usize, bit: usize, value: bool) {
        let word = &mut self.bits[set * self.words + bit / 64];
        *word = *word & !(1 << (bit % 64)) | u64::from(value) << (bit % 64);
    }

    pub fn add(&mut self, set: usize, kind: Kind) {
        self.put(set, FIRST_TOKEN + kind.index(), true);
    }

    pub fn remove(&mut self, set: usize, kind: Kind) {
        self.put(set, FIRST_TOKEN + kind.index(), false);
    }

    /// Gives every set everything, or nothing.
    pub fn fill(&mut self, value: bool) {
        self.bits.fill(if value { u64::MAX } else { 0 });
    }
}
