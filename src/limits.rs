//! Every limit on a grammar, a text or a parse. `docs/limits.md` lists them for users.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::Error;

/// The limits that can be adjusted. To pass one gives an error that has a [limit](crate::Error::limit).
///
/// ```
/// let mut limits = reback::Limits::default();
/// limits.text_bytes = 4;
/// let json = reback::Language::bundled("json")?.with_limits(limits);
/// assert_eq!(reback::Document::new(&json, "[1, 2]").unwrap_err().limit(), Some(4));
/// # Ok::<(), reback::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The length of a text. The default of 1 GiB is also the most.
    pub text_bytes: usize,
    /// The length of a grammar's source. The default is 1 MiB.
    pub grammar_bytes: usize,
    /// The size of the automata for a grammar's tokens. The default is 16 MiB, and the most 1 GiB.
    pub automaton_bytes: usize,
    /// The [steps](crate::Work::steps) that a parse of any text may take. Each 128
    /// [repair steps](crate::Work::repair_steps) count as one more. The default is 10 million.
    pub steps: u64,
    /// The steps that it may take on top for each token, up to 2³⁰ in all. The default is 256.
    pub steps_per_token: u64,
    /// While another thread holds this true, a parse stops within a few thousand steps, with an error
    /// that [is cancelled](crate::Error::is_cancelled). The default is none.
    pub cancel: Option<Arc<AtomicBool>>,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            text_bytes: MOST_BYTES,
            grammar_bytes: GRAMMAR_BYTES,
            automaton_bytes: 16 << 20,
            steps: 10_000_000,
            steps_per_token: 256,
            cancel: None,
        }
    }
}

impl Limits {
    pub(crate) fn within_ceilings(self) -> Limits {
        Limits {
            text_bytes: self.text_bytes.min(MOST_BYTES),
            automaton_bytes: self.automaton_bytes.min(MOST_BYTES),
            ..self
        }
    }

    pub(crate) fn check_text(&self, bytes: usize) -> Result<(), Error> {
        let limit = self.text_bytes;
        if bytes > limit {
            return Err(Error::over_limit(
                format!("the text is over the limit of {limit} bytes"),
                limit as u64,
            ));
        }
        Ok(())
    }

    /// The steps that one parse of a text may take.
    pub(crate) fn steps_for(&self, tokens: u32) -> u64 {
        self.share_of_steps(tokens, 1)
    }

    /// The ceiling does not shrink with the share.
    pub(crate) fn share_of_steps(&self, tokens: u32, shares: u64) -> u64 {
        (self.steps.saturating_add(self.steps_per_token.saturating_mul(tokens.into())) / shares)
            .min(MOST_STEPS)
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}

/// Offsets are 32 bits wide, with room for the sum of two.
const MOST_BYTES: usize = 1 << 30;
/// Events are numbered in 32 bits, and a step records at most two.
const MOST_STEPS: u64 = 1 << 30;

/// This many steps of a search for a repair count as one towards [`Limits::steps`]. A text of nothing but
/// errors takes thousands of them for each token, and must stay within the default.
pub const REPAIR_STEPS_PER_STEP: u64 = 128;

/// By default; and always for the lab, and for what parts expand to.
pub const GRAMMAR_BYTES: usize = 1 << 20;
pub const GROUP_DEPTH: usize = 32;
/// Each group, repetition, sequence and class counts.
pub const REGEX_DEPTH: u32 = 100;
pub const MESSAGES: usize = 200;
/// The automaton for the condition of one message.
pub const CONDITION_BYTES: usize = 1 << 17;
pub const LOOKAHEAD: u32 = 1000;
pub const PRECEDENCE: u32 = 1000;
pub const TOKEN_KINDS: usize = 4000;
/// Past this many, a token or a rule has no hole.
pub const HOLES: usize = 500;
pub const MODES: usize = 32;
pub const UNSTRUCTURED: usize = 64;
pub const FENCES: usize = 64;
/// Of the automaton for the pattern of one fence.
pub const FENCE_BYTES: usize = 1 << 18;
/// Operations of a compiled grammar, which are numbered in 16 bits.
pub const OPERATIONS: usize = 60_000;
pub const TABLE_ENTRIES: usize = 1 << 24;

pub const TRACE_STEPS: usize = 1_000_000;

/// The tokens of lookahead that an analysis can be asked for.
pub const ANALYSIS_K: usize = 32;
pub const ANALYSIS_STEPS: u64 = 60_000_000;
/// With no bound given, an analysis tries each k up to this one while it has spent few steps.
pub const UNASKED_K: usize = 8;
pub const UNASKED_STEPS: u64 = 20_000_000;
pub const TRANSFORMATION_STEPS: u64 = 4_000_000;
pub const SENTENCE_TOKENS: usize = 100_000;
/// Rules that match nothing can make a short sentence's derivation exponentially large.
pub const DERIVATION_NODES: usize = 4_000_000;
pub const GENERATION_STEPS: u64 = 200_000_000;
/// To build one table of a comparison engine, or to list one.
pub const ENGINE_TABLE_STEPS: u64 = 60_000_000;
/// To write down the moves of a comparison engine.
pub const MOVE_STEPS: u64 = 20_000_000;
