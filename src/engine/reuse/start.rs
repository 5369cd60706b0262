//! Finds the token at which a reparse begins.
//!
//! Sato and Itano resume at the edit itself. That is too late if an earlier decision had looked there. With
//! `S -> A B`, `A -> a b | a` and `B -> b c | c`, the text `a c` has `A = a` only because `a b` failed at
//! `c`. When `b` is put between the two, `A` must be decided anew. So each token records how far the paths
//! got that failed from it, and how far a repair at it read, and the reparse begins at the first token that
//! saw the change.

use crate::language::Program;
use crate::store::{Ordinal, Reader, Store};

/// With at most this `lookahead`, an attempt begins that many tokens early. It then makes the choices that
/// are still open at the change itself, which saves most ReBacks.
const SHORT_LOOKAHEAD: u32 = 8;

/// Where an attempt begins. The default is the start of the text.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Start {
    pub at: Ordinal,
    /// The token after the last repair before `at`. A repair closes every choice, so no earlier one is open.
    pub after_repair: Ordinal,
    /// The furthest token that the decisions before `at` looked at.
    pub furthest_seen: Ordinal,
}

impl Start {
    /// At or before the earliest decision that looked at the token at `change`.
    pub fn for_change(store: &Store, program: &Program, change: Ordinal) -> Start {
        let mut at = change;
        if store.error_count() > 0 {
            at = store.first_to_see(Reader::Repair, at);
        }
        if may_have_backtracked(store, program) {
            at = store.first_to_see(Reader::Parser, at);
        }
        Start::at_or_before(store, program, at)
    }

    /// At `at`, unless that is inside a repair, which can only be made as a whole.
    pub fn at_or_before(store: &Store, program: &Program, at: Ordinal) -> Start {
        let mut start = Start { at, ..Start::default() };
        let errors = if store.error_count() > 0 { store.errors_before(store.token_at(at)) } else { 0 };
        for token in (0..errors).rev().filter_map(|number| store.error_at(number)) {
            let error = store.ordinal(token);
            // A repair ends by matching the token after those that it drops.
            let after_repair = error + store.errors[&token].dropped + 1;
            if after_repair <= start.at {
                start.after_repair = after_repair;
                break;
            }
            start.at = error;
        }
        if program.has_choices() && program.lookahead <= SHORT_LOOKAHEAD {
            start.at = start.at.back(program.lookahead).max(start.after_repair);
        }
        if may_have_backtracked(store, program) {
            start.furthest_seen = store.furthest_seen_before(Reader::Parser, store.token_at(start.at));
        }
        start
    }

    /// Whether a choice that was made before the start may be open there.
    pub fn inherits_choices(&self, program: &Program) -> bool {
        program.has_choices() && self.at > self.after_repair
    }
}

/// A grammar without choices goes back only to repair an error at an earlier token.
fn may_have_backtracked(store: &Store, program: &Program) -> bool {
    program.has_choices() || store.error_count() > 0
}

#[cfg(test)]
mod tests {
    use super::{Ordinal, Start};
    use crate::{Document, Language};

    fn start(rules: &str, text: &str, change: u32) -> Start {
        let language =
            Language::from_source(&format!("lookahead unbounded; skip space = / +/; {rules}")).unwrap();
        Start::for_change(&Document::new(&language, text).unwrap().store, language.program(), Ordinal(change))
    }

    #[test]
    fn a_reparse_begins_at_the_decision_that_saw_the_change() {
        let rules = r#"s = "x" a "c" "d" "e"; a = "a" "c" "b" | "a";"#;
        assert_eq!(start(rules, "x a c d e", 3).at, Ordinal(1), "`a c b` failed at `d`");
        assert_eq!(start(rules, "x a c d e", 4).at, Ordinal(4));
    }

    #[test]
    fn a_reparse_begins_at_or_before_a_repair_that_read_the_change() {
        assert!(start(r#"s = "a" "b" "c" "d";"#, "a c d", 2).at <= Ordinal(1));
    }
}
