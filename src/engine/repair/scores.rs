//! What a candidate repair gains and what it pays.
//!
//! The numbers were set by the recovery benchmark, `bench/src/bin/recovery.rs`. Run it after changing one.

/// For each token that a trial matches.
pub const MATCH_GAIN: i32 = 2;
/// For a trial that never fails before its horizon.
pub const HORIZON_GAIN: i32 = 6;
/// A candidate that scores less than this has matched only a few tokens.
pub const WEAK_SCORE: i32 = 3 * MATCH_GAIN;

/// For each dropped token, on top of the gain that it forgoes.
pub const DROP_COST: i32 = 1;
/// For each element of a completion, for punctuation, and for any token in the place of a dropped one.
pub const INVENT_COST: i32 = 2;
/// For a word or an opener that is only allowed here: `go 1 2` has a stray `2`, and not a missing `go`.
pub const INVENT_WORD_COST: i32 = 4;
/// For a separator and the keyword that starts the next item.
pub const NEW_ITEM_COST: i32 = INVENT_COST + INVENT_WORD_COST;
/// For an opener in the place of a stray token. It must lose to a `;`, since no trial sees if it is ever
/// closed.
pub const OPENER_FOR_STRAY_COST: i32 = 3;
/// For inserting or dropping a token before the one at which the parse failed.
pub const EARLIER_COST: i32 = 4;
pub const EARLIER_REPLACE_COST: i32 = EARLIER_COST + 1;
/// For a whole completion that drops nothing, in place of [`INVENT_COST`] for each element, if its trial ends
/// at a later error. Its rivals leave those elements to be invented at that error, so they only seem cheaper.
/// At the full price, the Lua `h(a[` would stay open and take in a row of faulty statements after it.
pub const FINISH_COST: i32 = 1;
/// For a join that leaves the old token at another place than it had.
pub const MOVE_COST: i32 = 1;

/// How many tokens must match before a trial fails, to show that its failure is another error.
pub const CONVINCING: usize = 4;

/// What each sort of candidate before the error must score, to win over the best one at the error.
#[derive(Clone, Copy)]
pub struct ScoresToBeat {
    /// For inserting or dropping one token.
    pub change: i32,
    pub replacement: i32,
    /// For inventing several elements. It is the lowest.
    pub completion: i32,
}

/// What a trial gains by matching this many tokens.
pub fn gain(matched: usize, is_at_horizon: bool) -> i32 {
    MATCH_GAIN * matched as i32 + if is_at_horizon { HORIZON_GAIN } else { 0 }
}
