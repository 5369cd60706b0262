//! Decides what a reparse may keep of the old tree. It answers questions, and makes no move.
//!
//! | Question | Sato and Itano | File |
//! |---|---|---|
//! | Where must the reparse begin? | | `start.rs` |
//! | May this old node be taken whole? | Skip | `skip.rs` |
//! | May the reparse stop here? | ReParseDone | `done.rs` |
//! | Has the attempt seen all the paths to this error? | ReBack | `re_back.rs` |
//!
//! Each answer must leave the tree and the diagnostics exactly as a fresh parse would make them. Saying no is
//! always safe, and only costs time. `refusal.rs` lists every reason to say no to Skip or ReParseDone, with
//! an edit that goes wrong without it. A new reason is a new variant there, with its example and its word for
//! traces, and one line in [`skip::check`] or [`done::check`], or in the function that either calls for
//! errors.

pub mod done;
mod old_place;
mod old_tree;
mod re_back;
mod refusal;
mod reopened;
pub mod skip;
mod start;

pub use self::old_place::{OldPlace, old_place};
pub use self::old_tree::OldTree;
pub use self::re_back::ReBack;
#[cfg(all(test, feature = "check"))]
pub use self::refusal::WAIVED;
pub use self::reopened::{ReopenedCall, reopened_calls};
pub use self::start::Start;
