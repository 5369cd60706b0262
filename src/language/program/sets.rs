//! Many sets of token kinds in one block of bits.

use crate::ids::Kind;

/// Numbered sets of one size. Beside its tokens, each has the two [flags](Flag).
#[derive(Default)]
pub(crate) struct TokenSets {
    bits: Vec<u64>,
    /// How many words each set has.
    words: usize,
}

/// What can happen from an operation before any token is matched. The flags are the lowest bits of a set,
/// so a union of sets takes them along.
#[derive(Clone, Copy)]
pub(crate) enum Flag {
    /// The routine can return.
    CanEnd,
    /// An unguarded cut can be passed.
    CanCut,
}

/// The bit of the lowest kind.
const FIRST_TOKEN: usize = 2;

impl TokenSets {
    pub fn new(sets: usize, token_kinds: usize) -> TokenSets {
        let words = (FIRST_TOKEN + token_kinds).div_ceil(64);
        TokenSets { bits: vec![0; sets * words], words }
    }

    pub fn contains(&self, set: usize, kind: Kind) -> bool {
        self.bit(set, FIRST_TOKEN + kind.index())
    }

    pub fn can_end(&self, set: usize) -> bool {
        self.has(set, Flag::CanEnd)
    }

    /// The tokens that can come first from a stack of operations, in the order of their kinds. `self` has
    /// the first tokens of each operation, and `sets` are the operations, innermost first. A token counts for
    /// one of them only if `exits` lets it out of all those before.
    pub fn along(&self, sets: &[usize], exits: &TokenSets) -> impl Iterator<Item = Kind> {
        (0..self.words).flat_map(move |index| {
            let mut word = 0;
            let mut passing = u64::MAX;
            for &set in sets {
                word |= self.row(set)[index] & passing;
                passing &= exits.row(set)[index];
            }
            let bits = std::iter::from_fn(move || {
                let bit = word.trailing_zeros() as usize;
                word &= word.checked_sub(1)?;
                Some(index * 64 + bit)
            });
            bits.filter_map(|bit| Some(Kind(bit.checked_sub(FIRST_TOKEN)? as u16)))
        })
    }

    pub fn has(&self, set: usize, flag: Flag) -> bool {
        self.bit(set, flag as usize)
    }

    fn bit(&self, set: usize, bit: usize) -> bool {
        debug_assert!(bit / 64 < self.words, "the bit would be read from the next set");
        self.bits[set * self.words + bit / 64] >> (bit % 64) & 1 != 0
    }

    /// The words of one set.
    pub fn row(&self, set: usize) -> &[u64] {
        &self.bits[set * self.words..][..self.words]
    }

    /// Adds the [row](TokenSets::row) of another set. Returns whether the set grew.
    pub fn add_all(&mut self, set: usize, other: &[u64]) -> bool {
        debug_assert_eq!(other.len(), self.words);
        let mut grew = false;
        for (word, more) in self.bits[set * self.words..].iter_mut().zip(other) {
            grew |= more & !*word != 0;
            *word |= more;
        }
        grew
    }

    /// Adds what is in both `one` and `other`. Returns whether the set grew.
    pub fn add_common(&mut self, set: usize, one: &[u64], other: &[u64]) -> bool {
        debug_assert_eq!(other.len(), self.words);
        let mut grew = false;
        for ((word, one), other) in self.bits[set * self.words..].iter_mut().zip(one).zip(other) {
            grew |= one & other & !*word != 0;
            *word |= one & other;
        }
        grew
    }

    pub fn set_flag(&mut self, set: usize, flag: Flag, value: bool) {
        self.put(set, flag as usize, value);
    }

    fn put(&mut self, set: usize, bit: usize, value: bool) {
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

#[cfg(test)]
mod tests {
    use super::*;

    fn sets(members: &[&[u16]]) -> TokenSets {
        let mut sets = TokenSets::new(members.len(), 100);
        for (set, kinds) in members.iter().enumerate() {
            kinds.iter().for_each(|&kind| sets.add(set, Kind(kind)));
        }
        sets
    }

    #[test]
    fn a_union_takes_the_flags_along_and_tells_whether_it_added_anything() {
        let mut other = sets(&[&[99]]);
        other.set_flag(0, Flag::CanCut, true);
        let mut own = sets(&[&[], &[0]]);
        assert!(own.add_all(1, other.row(0)));
        assert!(!own.add_all(1, other.row(0)));
        assert!(own.contains(1, Kind(99)) && own.has(1, Flag::CanCut) && !own.can_end(1));
        assert!(!own.contains(0, Kind(99)));
    }

    #[test]
    fn a_token_reaches_a_caller_only_through_the_exits_of_its_callees() {
        let first = sets(&[&[1], &[2, 3, 70], &[4]]);
        let exits = sets(&[&[2, 4, 70], &[], &[]]);
        assert_eq!(first.along(&[0, 1, 2], &exits).collect::<Vec<_>>(), [1, 2, 70].map(Kind));
    }
}
