//! Tables for the usual case of lexing: some blanks, and then a *plain* token.
//!
//! A plain token is exactly what its pattern matches, and leaves the mode as it is. The tables only save
//! time: wherever they give an answer, the general path gives the same one.

use super::automaton::{Accepted, Automaton, DEAD};
use super::lexicon::{Meaning, TokenEnd};
use crate::grammar::HOLE_START;
use crate::ids::{Kind, LexerMode};

/// The tables of one mode.
pub(super) struct FastPath {
    roles: [Role; 256],
    /// By what a scan [accepted](Accepted), the kind of a plain token, or else [`Kind::NOTHING`].
    kinds: Vec<Kind>,
}

/// What a byte means at the start of a lexeme, or after its first blanks.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// Any run of these is one piece of trivia, which the automaton need not read.
    Blank,
    /// It ends such a run, and the next match starts with it.
    Start,
    /// It needs the general path. It may continue the trivia, as a backslash does in C, or start a hole.
    Other,
}

impl FastPath {
    pub fn new(automaton: &Automaton, meanings: &[Meaning], mode: LexerMode) -> FastPath {
        let is_plain =
            |meaning: &Meaning| matches!(meaning.token_end, TokenEnd::Match) && meaning.next_mode == mode;
        let blank = automaton.after(automaton.start, b' ');
        let meaning = automaton.accepted_in(blank).entry_in(meanings);
        let has_blanks = meaning.is_some_and(|meaning| meaning.is_trivia && is_plain(meaning));
        let role = |byte: u8| match [automaton.start, blank].map(|state| automaton.after(state, byte)) {
            _ if byte == HOLE_START.as_bytes()[0] => Role::Other,
            states if has_blanks && states == [blank; 2] => Role::Blank,
            [_, onward] if has_blanks && onward != DEAD => Role::Other,
            _ => Role::Start,
        };
        let kind = |meaning: &Meaning| {
            if is_plain(meaning) && !meaning.is_trivia { meaning.kind } else { Kind::NOTHING }
        };
        FastPath {
            roles: std::array::from_fn(|byte| role(byte as u8)),
            kinds: std::iter::once(Kind::NOTHING).chain(meanings.iter().map(kind)).collect(),
        }
    }

    /// The offset after the blanks at `from`, or `None` if the byte there needs the general path.
    #[inline(always)]
    pub fn pass_blanks(&self, text: &[u8], from: usize) -> Option<usize> {
        let role = |at: usize| text.get(at).map(|&byte| self.roles[usize::from(byte)]);
        // Whether there is one blank or none is hard for a processor to predict, so that takes no branch.
        let mut at = from + usize::from(role(from)? == Role::Blank);
        while role(at)? == Role::Blank {
            at += 1;
        }
        (role(at)? == Role::Start).then_some(at)
    }

    /// The kind of the match, if it is a plain token.
    #[inline(always)]
    pub fn plain_token(&self, accepted: Accepted) -> Option<Kind> {
        Some(self.kinds[accepted.0 as usize]).filter(|&kind| kind != Kind::NOTHING)
    }
}
