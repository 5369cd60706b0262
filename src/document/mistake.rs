//! What the writer did wrong, where that is known better than the repair tells it.

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::store::TokenId;

/// Replaces all that a diagnostic would say of its repair.
#[derive(Debug)]
pub(super) struct Mistake {
    pub code: Code,
    pub range: Range<usize>,
    pub message: String,
    pub opener: Option<TokenId>,
    pub fix: Option<Replacement>,
}

#[derive(Debug)]
pub(super) struct Replacement {
    pub range: Range<usize>,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Code {
    Missing,
    Unclosed,
    Unexpected,
    TrailingSeparator,
    MalformedToken,
    InvisibleCharacter,
    Hole,
    NotParsed,
}

/// The mistakes that have been asked for since the last edit. An editor asks for the
/// range of one diagnostic at each row that it draws, and must not search for the mistake each time.
#[derive(Default)]
pub(super) struct KnownMistakes {
    by_error: Mutex<FxHashMap<TokenId, Option<Arc<Mistake>>>>,
    /// In a text with few problems, the numbers of those that are reported, in the order of their ranges.
    pub reported: OnceLock<Vec<u32>>,
}

impl Code {
    /// These names are stable.
    pub fn name(self) -> &'static str {
        match self {
            Code::Missing => "missing",
            Code::Unclosed => "unclosed",
            Code::Unexpected => "unexpected",
            Code::TrailingSeparator => "trailing-separator",
            Code::MalformedToken => "malformed-token",
            Code::InvisibleCharacter => "invisible-character",
            Code::Hole => "hole",
            Code::NotParsed => "not-parsed",
        }
    }
}

impl KnownMistakes {
    /// `find` must not ask for another mistake.
    pub fn get_or_find(
        &self,
        error: TokenId,
        find: impl FnOnce() -> Option<Mistake>,
    ) -> Option<Arc<Mistake>> {
        let mut known = self.by_error.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(error).or_insert_with(|| find().map(Arc::new)).clone()
    }
}

/// A copy starts empty, and finds the same mistakes again.
impl Clone for KnownMistakes {
    fn clone(&self) -> Self {
        KnownMistakes::default()
    }
}
