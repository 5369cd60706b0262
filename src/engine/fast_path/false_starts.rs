//! Remembers *false starts*: alternatives that failed after a token or two.
//!
//! In C, every statement that starts with a name is first tried as a label and as a declaration. Whether such
//! an alternative fails depends only on the kinds of the tokens that it read, so the next time those kinds
//! come up, it need not be run.

use crate::language::{Candidate, Program};
use crate::limits;
use crate::store::Token;

/// How many tokens a false start may have matched.
pub const LONGEST: u32 = 2;
/// A power of two.
const SLOTS: usize = 1024;
const KIND_BITS: u32 = 13;

const _: () = assert!(limits::TOKEN_KINDS + limits::HOLES < 1 << KIND_BITS);

/// A hash table in which a new entry overwrites the one in its slot.
pub struct FalseStarts(Vec<Slot>);

#[derive(Clone, Copy)]
struct Slot {
    key: u64,
    steps: u32,
}

#[derive(Debug, PartialEq)]
pub struct FalseStart {
    /// How many tokens the alternative matches before it fails.
    pub matched: u32,
    pub steps: u32,
}

impl FalseStarts {
    pub fn new(program: &Program) -> FalseStarts {
        let fits_key = program.candidates.len() < 1 << (u64::BITS - KIND_BITS * (LONGEST + 1));
        let slots = if program.has_choices() && fits_key { SLOTS } else { 0 };
        FalseStarts(vec![Slot { key: u64::MAX, steps: 0 }; slots])
    }

    /// `read` ends with the token at which the alternative failed.
    pub fn add(&mut self, alternative: Candidate, read: &[Token], steps: u32) {
        let key = key(alternative, read);
        if let Some(slot) = self.0.get_mut(slot_of(key)) {
            *slot = Slot { key, steps };
        }
    }

    #[inline(always)]
    pub fn find(&self, alternative: Candidate, tokens: &[Token]) -> Option<FalseStart> {
        let tokens: &[Token; LONGEST as usize + 1] = tokens.first_chunk()?;
        (1..LONGEST + 1).find_map(|matched| {
            let key = key(alternative, &tokens[..matched as usize + 1]);
            self.0
                .get(slot_of(key))
                .filter(|slot| slot.key == key)
                .map(|slot| FalseStart { matched, steps: slot.steps })
        })
    }
}

/// A token that was not read gets a number that no kind has.
#[inline(always)]
fn key(alternative: Candidate, read: &[Token]) -> u64 {
    let kind = |at: u32| read.get(at as usize).map_or((1 << KIND_BITS) - 1, |token| token.kind.0);
    (0..LONGEST + 1).fold(alternative.0.into(), |key, at| key << KIND_BITS | u64::from(kind(at)))
}

/// Fibonacci hashing.
#[inline(always)]
fn slot_of(key: u64) -> usize {
    (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - SLOTS.ilog2())) as usize
}

#[cfg(test)]
mod tests {
    use super::{Candidate, FalseStart, FalseStarts};
    use crate::{Document, Language};

    #[test]
    fn a_false_start_is_found_by_the_kinds_that_it_read() {
        let language = Language::from_source("S -> a b | a c | d").unwrap();
        let mut store = Document::new(&language, "a c a c d a b d").unwrap().store;
        let tokens = store.tokens.in_order();
        let mut false_starts = FalseStarts::new(language.program());
        false_starts.add(Candidate(0), &tokens[..2], 7);

        assert_eq!(false_starts.find(Candidate(0), &tokens[2..]), Some(FalseStart { matched: 1, steps: 7 }));
        assert_eq!(false_starts.find(Candidate(1), &tokens[2..]), None);
        assert_eq!(false_starts.find(Candidate(0), &tokens[5..]), None);
    }
}
