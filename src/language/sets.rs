//! Many sets of token kinds in one block of bits.

use crate::store::Kind;

/// Beside its tokens, a set says whether a routine can end, or pass a cut, before any token.
#[derive(Default)]
pub(crate) struct TokenSets {
    bits: Vec<u64>,
    words: usize,
}

pub(super) const CAN_END: usize = 0;
pub(super) const CAN_CUT: usize = 1;
const FIRST_TOKEN: usize = 2;

impl TokenSets {
    pub(super) fn new(sets: usize, token_kinds: usize) -> TokenSets {
        let words = (FIRST_TOKEN + token_kinds).div_ceil(64);
        TokenSets { bits: vec![0; sets * words], words }
    }

    pub fn contains(&self, set: usize, kind: Kind) -> bool {
        self.has(set, FIRST_TOKEN + kind.index())
    }

    pub fn can_end(&self, set: usize) -> bool {
        self.has(set, CAN_END)
    }

    /// The tokens that are in any of `sets`, in the order of their kinds.
    pub fn union(&self, sets: &[usize]) -> Vec<Kind> {
        let word = |index: usize| sets.iter().fold(0, |word, &set| word | self.row(set)[index]);
        let mut kinds =
            Vec::with_capacity((0..self.words).map(|index| word(index).count_ones() as usize).sum());
        for index in 0..self.words {
            let mut rest = word(index);
            while rest != 0 {
                let bit = index * 64 + rest.trailing_zeros() as usize;
                kinds.extend(bit.checked_sub(FIRST_TOKEN).map(|kind| Kind(kind as u16)));
                rest &= rest - 1;
            }
        }
        kinds
    }

    pub(super) fn has(&self, set: usize, bit: usize) -> bool {
        self.bits[set * self.words + bit / 64] >> (bit % 64) & 1 != 0
    }

    pub(super) fn row(&self, set: usize) -> &[u64] {
        &self.bits[set * self.words..][..self.words]
    }

    /// Returns whether the set grew.
    pub(super) fn add_all(&mut self, set: usize, other: &[u64]) -> bool {
        let mut grew = false;
        for (word, more) in self.bits[set * self.words..].iter_mut().zip(other) {
            grew |= more & !*word != 0;
            *word |= more;
        }
        grew
    }

    pub(super) fn add_set(&mut self, set: usize, other: usize) -> bool {
        let other = Vec::from(self.row(other));
        self.add_all(set, &other)
    }

    pub(super) fn put(&mut self, set: usize, bit: usize, value: bool) {
        let word = &mut self.bits[set * self.words + bit / 64];
        *word = *word & !(1 << (bit % 64)) | u64::from(value) << (bit % 64);
    }

    pub(super) fn add(&mut self, set: usize, kind: Kind) {
        self.put(set, FIRST_TOKEN + kind.index(), true);
    }

    pub(super) fn clear(&mut self) {
        self.bits.fill(0);
    }
}
