//! What the engine tells its caller: the changes to the tree, the counted work and the trace.

#[cfg(feature = "check")]
mod probe;
mod trace;
mod work;

use std::ops::Range;

#[cfg(feature = "check")]
pub use self::probe::Probe;
pub use self::trace::{StepKind, Subject, Trace, TraceStep};
pub use self::work::Work;
use crate::store::{NodeKey, Offset, Ordinal, TokenId};

/// What a parse or an edit did.
#[derive(Default)]
pub struct Report {
    pub work: Work,
    /// The bytes that were lexed differently.
    pub relexed: Vec<Range<Offset>>,
    /// The tokens whose ancestors or fields have changed.
    pub restructured: Vec<Range<Ordinal>>,
    pub made_nodes: Vec<NodeKey>,
    pub made_tokens: Vec<TokenId>,
    pub removed_nodes: Vec<NodeKey>,
    /// These keep their slots until the caller releases them.
    pub removed_tokens: Vec<TokenId>,
    /// The caller puts an empty trace here to have the steps recorded.
    pub trace: Option<Box<Trace>>,
}
