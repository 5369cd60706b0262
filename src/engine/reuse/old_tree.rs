//! What a reparse knows of the tree from before the edit.

use super::reopened::Reopened;
use super::start::Start;
use crate::engine::machine::{Context, Level, Machine, OpenUntil};
use crate::engine::relex::Damage;
use crate::language::Program;
use crate::store::Ordinal;

/// The tree itself is in the store. In a first parse it is whatever nodes the fast path has made.
#[derive(Default)]
pub struct OldTree {
    pub damage: Damage,
    pub(super) reopened: Reopened,
    start: Start,
    enclosing_choice: EnclosingChoice,
    /// The last answer of [`OldTree::next_error`].
    next_error: Option<NextError>,
}

/// The outermost choice in whose alternative the attempt began. To find it takes recovering every call, so
/// that waits until an error needs it.
#[derive(Clone, Copy, Default)]
enum EnclosingChoice {
    #[default]
    NotLookedFor,
    None,
    /// The recovered call at `level` made it, at the token `at` or later.
    Found {
        level: Level,
        at: Ordinal,
    },
}

/// The first old error from `from` on is at `error`.
#[derive(Clone, Copy)]
struct NextError {
    from: Ordinal,
    error: Option<Ordinal>,
}

impl OldTree {
    pub fn begin_attempt(&mut self, start: Start) {
        self.start = start;
        self.enclosing_choice = EnclosingChoice::NotLookedFor;
        self.next_error = None;
        self.reopened = Reopened::default();
    }

    /// Where the current attempt began.
    pub fn start(&self) -> Start {
        self.start
    }

    /// The first error of the old tree that is at the current token or after it.
    pub(super) fn next_error(&mut self, cx: &mut Context, machine: &Machine) -> Option<Ordinal> {
        let (store, state) = (cx.store, machine.state);
        if store.error_count() == 0 {
            return None;
        }
        if let Some(NextError { from, error }) = self.next_error
            && from <= state.at
            && error.is_none_or(|error| state.at <= error)
        {
            return error;
        }
        cx.count_lookups(3);
        let error = store.error_at(store.errors_before(state.token)).map(|token| store.ordinal(token));
        self.next_error = Some(NextError { from: state.at, error });
        error
    }

    /// Whether a choice from before the current token may still be open at `error`, which lies ahead. That
    /// error would then send the parser back to the choice before it is repaired.
    pub(super) fn may_choice_be_open_at(
        &mut self,
        cx: &mut Context,
        machine: &mut Machine,
        error: Ordinal,
    ) -> bool {
        machine.choices.expire(machine.state.at, cx.program.lookahead);
        let is_own_open = match machine.choices.open_until(cx.program.lookahead) {
            Some(OpenUntil::Unknown) => true,
            Some(OpenUntil::Token(closed_at)) => closed_at > error,
            None => false,
        };
        is_own_open || self.open_enclosing_choice(cx, machine).is_some()
    }

    /// If the attempt began inside an alternative whose choice may still be open: a token from which that
    /// choice would be made anew.
    pub(super) fn open_enclosing_choice(
        &mut self,
        cx: &mut Context,
        machine: &mut Machine,
    ) -> Option<Ordinal> {
        if !machine.choices.inherits_unfinished() {
            return None;
        }
        if let EnclosingChoice::NotLookedFor = self.enclosing_choice {
            self.enclosing_choice = self.find_enclosing_choice(cx, machine);
        }
        match self.enclosing_choice {
            EnclosingChoice::Found { level, at } if machine.choices.may_be_open_at_level(level) => Some(at),
            _ => None,
        }
    }

    fn find_enclosing_choice(&self, cx: &mut Context, machine: &mut Machine) -> EnclosingChoice {
        let after_repair = self.start.after_repair;
        let mut outermost = EnclosingChoice::None;
        let mut level = Level::INNERMOST;
        loop {
            let call = machine.stack.recovered_calls()[level.index()];
            let Some(child) = call.child else { return EnclosingChoice::None };
            let notes = cx.program.notes(cx.program[call.site].pc);
            if notes.is_in_choice || after_repair > Ordinal::ZERO {
                cx.count_lookups(1);
                let child_start = cx.store.ordinal(child.first_leaf);
                // A step of a left recursion is chosen after its operand, so perhaps after the repair too.
                if notes.is_in_choice && (child_start >= after_repair || child.wraps_operand) {
                    outermost = EnclosingChoice::Found { level, at: child_start.max(after_repair) };
                }
                if child_start < after_repair {
                    return outermost;
                }
            }
            if notes.routine == Program::TOP {
                return outermost;
            }
            machine.stack.caller(cx, call.frame);
            level = level.outer();
        }
    }
}
