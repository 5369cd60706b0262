//! The common case of lexing, in a few tables: blanks, and then a token that is just its match.

use super::automaton::{Automaton, DEAD};
use super::lexicon::{Extent, Outcome};
use crate::grammar::HOLE_START;
use crate::ids::{Kind, LexerMode};

/// For one mode.
pub(super) struct FastPath {
    roles: [Role; 256],
    /// By the outcome of a scan, the kind of a token that is the match and keeps the mode, or else
    /// [`Kind::NOTHING`].
    kinds: Vec<Kind>,
}

/// What a byte is after some blanks, or none.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// Any run of these is one piece of trivia, which the automaton need not read.
    Blank,
    /// It ends such a run, and starts a match.
    Start,
    /// It may go on from the run, as a backslash does in C, or start a hole.
    Other,
}

impl FastPath {
    pub fn new(automaton: &Automaton, outcomes: &[Outcome], mode: LexerMode) -> FastPath {
        let is_plain =
            |outcome: &Outcome| matches!(outcome.extent, Extent::Same) && outcome.next_mode == mode;
        let blank = automaton.after(automaton.start, b' ');
        let outcome = (automaton.table[blank as usize] as usize).checked_sub(1).map(|index| &outcomes[index]);
        let has_blanks = outcome.is_some_and(|outcome| outcome.is_trivia && is_plain(outcome));
        let role = |byte: u8| match [automaton.start, blank].map(|state| automaton.after(state, byte)) {
            _ if byte == HOLE_START.as_bytes()[0] => Role::Other,
            states if has_blanks && states == [blank; 2] => Role::Blank,
            [_, onward] if has_blanks && onward != DEAD => Role::Other,
            _ => Role::Start,
        };
        let kind = |outcome: &Outcome| {
            if is_plain(outcome) && !outcome.is_trivia { outcome.kind } else { Kind::NOTHING }
        };
        FastPath {
            roles: std::array::from_fn(|byte| role(byte as u8)),
            kinds: std::iter::once(Kind::NOTHING).chain(outcomes.iter().map(kind)).collect(),
        }
    }

    /// Where a match starts after the blanks at `from`, unless those take a closer look.
    #[inline(always)]
    pub fn pass_blanks(&self, text: &[u8], from: usize) -> Option<usize> {
        let role = |at: usize| text.get(at).map(|&byte| self.roles[usize::from(byte)]);
        // Whether there is one blank or none is hard to foresee, so that takes no branch.
        let mut at = from + usize::from(role(from)? == Role::Blank);
        while role(at)? == Role::Blank {
            at += 1;
        }
        (role(at)? == Role::Start).then_some(at)
    }

    #[inline(always)]
    pub fn token(&self, outcome: u32) -> Option<Kind> {
        Some(self.kinds[outcome as usize]).filter(|&kind| kind != Kind::NOTHING)
    }
}
