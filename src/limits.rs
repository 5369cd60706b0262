//! Every limit on a grammar, a text or a parse. `docs/limits.md` lists them for users.

pub const GRAMMAR_BYTES: usize = 1 << 20;
pub const GROUP_DEPTH: usize = 32;
/// Each group, repetition, sequence and class counts.
pub const REGEX_DEPTH: u32 = 100;
pub const LOOKAHEAD: u32 = 1000;
pub const PRECEDENCE: u32 = 1000;
pub const TOKEN_KINDS: usize = 4000;
/// Past this many, a token or a rule has no hole.
pub const HOLES: usize = 500;
pub const MODES: usize = 64;
pub const UNSTRUCTURED: usize = 64;
/// Operations of a compiled grammar, which are numbered in 16 bits.
pub const OPERATIONS: usize = 60_000;
pub const TABLE_ENTRIES: usize = 1 << 24;
pub const AUTOMATON_BYTES: usize = 16 << 20;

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

/// Offsets are 32 bits wide, with room for the sum of two.
pub const TEXT_BYTES: usize = 1 << 30;

const STEP_FLOOR: u64 = 10_000_000;
const STEPS_PER_TOKEN: u64 = 256;
/// Events are numbered in 32 bits, and a step records at most two.
const STEP_CEILING: u64 = 1 << 30;

/// The steps that one parse of a text may take.
pub fn steps(tokens: u32) -> u64 {
    (STEP_FLOOR + STEPS_PER_TOKEN * u64::from(tokens)).min(STEP_CEILING)
}
