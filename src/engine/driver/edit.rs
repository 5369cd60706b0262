//! Applies edits to a store: relexes, reparses and builds.

use super::attempt::{Attempt, Outcome};
use super::recovery::Goal;
use super::script;
use super::unsettled::{self, Unsettled};
use super::workspace::Workspace;
use crate::engine::build::Target;
use crate::engine::descent::Parser;
use crate::engine::machine::Context;
use crate::engine::relex::{Edit, Truncation};
use crate::engine::repair::{Barrier, KnownRepairs, Repairer};
use crate::engine::report::Report;
use crate::engine::reuse::done::Meeting;
use crate::engine::reuse::{self, ReopenedCall, Start};
use crate::error::Error;
use crate::language::Language;
use crate::store::{Ordinal, Store};

/// What the engine keeps of a document between edits, beside its store.
#[derive(Clone, Default)]
pub struct ReparseState {
    unsettled: Unsettled,
    pub(super) repairs: KnownRepairs,
}

/// How an edit is to be parsed.
#[derive(Clone, Copy)]
pub struct EditMode {
    /// The cursor is followed, and stands at the end of the last edit. Otherwise everything is settled.
    pub follows_cursor: bool,
    /// The last parse was cancelled, so there is no tree to keep.
    pub parses_all: bool,
}

struct Reparse<'a> {
    store: &'a mut Store,
    language: &'a Language,
    workspace: &'a mut Workspace,
    repairs: &'a mut KnownRepairs,
    report: &'a mut Report,
}

/// Applies `edits`, which are in order and do not overlap. If the parse passes its limit or is cancelled, the
/// text is still edited, and the tree is one error node.
pub fn edit(
    store: &mut Store,
    language: &Language,
    edits: &[Edit],
    state: &mut ReparseState,
    mode: EditMode,
    report: &mut Report,
) -> Result<(), Error> {
    let ReparseState { unsettled, repairs } = state;
    let cursor = edits.last().filter(|_| mode.follows_cursor).map(|edit| edit.end);
    let truncation = cursor.and_then(|cursor| Truncation::after(store, cursor));
    let widened = (!unsettled.is_empty()).then(|| unsettled.reopen_truncated(store, edits, truncation));
    let growth = edits.iter().map(Edit::growth).sum();
    let cursor = cursor.map(|cursor| cursor.shifted(growth));
    let truncation = truncation.map(|truncation| truncation.shifted(growth));

    let result = Workspace::with(|workspace| {
        let damage = &mut workspace.old_tree.damage;
        damage.clear();
        let edits = widened.as_deref().unwrap_or(edits);
        let has_truncated = workspace.relexer.relex(store, language, edits, truncation, damage, report);
        let truncated_at = truncation.filter(|_| has_truncated).map(|truncation| truncation.at);
        let barrier = unsettled.move_cursor(store, damage, cursor, truncated_at);
        if mode.parses_all {
            damage.add_token(Ordinal::ZERO, Ordinal::ZERO);
        }
        let Some(change) = damage.start() else { return Ok(()) };
        let mut reparse = Reparse { store, language, workspace, repairs, report };
        match barrier {
            Some(barrier) if reparse.up_to_barrier(change, barrier, unsettled) => Ok(()),
            _ => reparse.exactly(change),
        }
    });
    repairs.forget_unused(store);
    report.work.position_steps += std::mem::take(&mut store.upkeep);
    result
}

impl Reparse<'_> {
    /// Makes the tree that of a fresh parse, given that the first damaged token is at `change`.
    fn exactly(&mut self, change: Ordinal) -> Result<(), Error> {
        if self.run(Start::for_change(self.store, self.language.program(), change), Goal::End).is_some() {
            return Ok(());
        }
        // Reuse can cost steps that a fresh parse does not take, and those must not decide the outcome.
        self.workspace.old_tree.damage.add_rest(Ordinal::ZERO);
        if !self.workspace.machine.budget.is_cancelled() && self.run(Start::default(), Goal::End).is_some() {
            return Ok(());
        }
        let error = self.workspace.limit_error(self.language);
        let (mut parser, _) = self.parser();
        let attempt = Attempt::first(&mut parser, Start::default(), Goal::End);
        script::give_up(&mut parser);
        let is_built = self.build(&attempt, Meeting::AtEnd, &[]);
        debug_assert!(is_built, "that path has three events");
        Err(error)
    }

    /// Parses only as far as the cursor. Returns whether the result could be joined to the old tree.
    fn up_to_barrier(&mut self, change: Ordinal, barrier: Barrier, unsettled: &mut Unsettled) -> bool {
        for barrier in unsettled::barriers_to_try(self.store, barrier, change) {
            self.workspace.old_tree.damage.exclude(barrier.at..barrier.after_cursor + 1);
            let start = Start::for_change(self.store, self.language.program(), change.min(barrier.at));
            if let Some(attempt) = self.run(start, Goal::Barrier(barrier)) {
                // The parser may have met the old tree without ever seeing the barrier, and then it is exact.
                let machine = &self.workspace.machine;
                if attempt.recovery.has_read_barrier()
                    || machine.state.at.max(machine.failures.furthest()) >= barrier.at
                {
                    unsettled.add_barrier(self.store, barrier);
                }
                return true;
            }
        }
        false
    }

    /// Parses from `start` and builds the result. If it gives `None`, the tree is as it was.
    fn run(&mut self, start: Start, goal: Goal) -> Option<Attempt> {
        let (mut parser, mut repairer) = self.parser();
        let (attempt, Outcome::Done(meeting)) =
            Attempt::until_no_re_back(&mut parser, &mut repairer, start, goal)
        else {
            return None;
        };
        let reopened = match meeting {
            Meeting::InReopened { innermost, .. } => {
                reuse::reopened_calls(&mut parser.cx, &mut parser.machine.stack, innermost)
            }
            _ => Vec::new(),
        };
        self.build(&attempt, meeting, &reopened).then_some(attempt)
    }

    /// Returns `false`, having changed nothing, if the path is too long.
    fn build(&mut self, attempt: &Attempt, meeting: Meeting, reopened: &[ReopenedCall]) -> bool {
        let Workspace { machine, builder, .. } = self.workspace;
        if builder.find_path(machine).is_err() {
            return false;
        }
        let mut target = Target {
            store: self.store,
            program: self.language.program(),
            report: self.report,
            has_old_tree: true,
        };
        builder.begin(&mut target, &machine.stack, attempt.start, attempt.first_token);
        builder.reserve(&mut target, meeting, reopened);
        builder.follow_path(&mut target, machine);
        builder.finish(&mut target, machine, meeting, reopened);
        true
    }

    fn parser(&mut self) -> (Parser<'_>, Repairer<'_>) {
        let Workspace { machine, old_tree, search_buffers, .. } = self.workspace;
        let cx = Context::new(self.store, self.language, &mut self.report.work);
        let repairer = Repairer { buffers: search_buffers, known: Some(self.repairs) };
        (Parser::new(cx, machine, Some(old_tree), self.report.trace.as_deref_mut()), repairer)
    }
}
