//! Puts the parts together, for the three things that a document asks of the engine.
//!
//! `open.rs` parses a whole text, `edit.rs` applies edits, and `complete.rs` finds what may come at a token.
//! Each runs the parser through an `Attempt`, which has errors repaired and turns a ReBack into a new start.

mod attempt;
mod backing_up;
mod checkpoint;
mod complete;
mod edit;
mod open;
mod recovery;
mod script;
mod unsettled;
mod workspace;

pub use self::complete::{expected_at, fits_at};
pub use self::edit::{EditMode, ReparseState, edit};
pub use self::open::open;
