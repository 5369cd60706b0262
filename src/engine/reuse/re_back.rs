//! ReBack: begins a reparse again, because it has not seen all that a fresh parse would.
//!
//! An attempt saves work by starting late and by skipping nodes. That is harmless while it succeeds. But when
//! it has used up its choices, a fresh parse might still have some, or might reach the failure by paths that
//! the attempt never ran. In Sato and Itano, ReBack steps back to one earlier choice. Here it starts earlier,
//! or skips less, and parses forwards again.

use std::ops::Range;

use super::old_tree::OldTree;
use crate::engine::machine::{Context, Machine};
use crate::store::{Ordinal, Reader};

#[derive(Clone, Debug)]
pub struct ReBack {
    /// Where to begin, if that has to be before the start of the current attempt.
    pub earlier_start: Option<Ordinal>,
    /// No node may be skipped that starts before the end of this range and ends at its start or later.
    pub redo: Range<Ordinal>,
}

impl ReBack {
    /// The parser has no choice left. Gives `None` if its furthest failure is a true syntax error, and was
    /// reached by the same paths as in a fresh parse.
    pub fn before_repair(cx: &mut Context, machine: &mut Machine, old: &mut OldTree) -> Option<ReBack> {
        debug_assert!(machine.choices.is_empty(), "a choice of this attempt comes first");
        let (start, error) = (old.start(), machine.failures.furthest());
        let mut resume_at = start.at;
        if machine.choices.inherits_finished() {
            resume_at = start.at.back(cx.program.lookahead).max(start.after_repair);
        }
        if let Some(choice_at) = old.open_enclosing_choice(cx, machine) {
            resume_at = resume_at.min(choice_at);
        }
        // A path that failed before the attempt began got as far as this one.
        if start.furthest_seen >= error && start.at > Ordinal::ZERO {
            resume_at = resume_at.min(cx.store.first_to_see(Reader::Parser, error));
        }
        let earlier_start = (resume_at < start.at).then_some(resume_at);
        let redo_from = machine.skipped.to_redo(error).or(earlier_start.and(Some(error)))?;
        Some(ReBack { earlier_start, redo: redo_from..error })
    }
}
