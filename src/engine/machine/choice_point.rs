//! What the parser keeps of a choice, in order to go back to it.

use super::frame::SolutionId;
use super::memo::Explored;
use super::state::ResumePoint;
use crate::language::Candidate;
use crate::store::Ordinal;

#[derive(Clone, Copy)]
pub struct ChoicePoint {
    pub point: ResumePoint,
    pub retry: Retry,
}

/// What to try when the parser is back at a choice point.
///
/// Only `Alternative` is a choice of the grammar. The others stand in for the choices inside something
/// that the parser took whole, and so never made.
#[derive(Clone, Copy)]
pub enum Retry {
    /// Take this alternative of the decision.
    Alternative(Candidate),
    /// An old node was skipped up to `end`. Parse its call for real.
    SkippedNode { end: Ordinal },
    /// Some iterations of an old list were skipped up to `end`. Parse the first of them for real.
    SkippedChunk { end: Ordinal },
    /// What was skipped up to `end` holds a syntax error. It cannot be parsed for real now, because a
    /// repair is made only at the furthest failure, which lies beyond it. So this takes a ReBack.
    SkippedError { end: Ordinal },
    /// The memo answered a call with `solution`. Go on with the call's next solution.
    Recalled { call: Explored, solution: SolutionId },
}
