//! Ends an unclosed string or comment at the cursor, for as long as the cursor is followed.
//!
//! When `/*` has just been typed, the true token takes in the rest of the file. The user is about to close
//! it, so the token is *truncated* at the cursor, and the tokens after it stay as they are.

use super::window::Window;
use crate::engine::report::Work;
use crate::ids::{Kind, Lexeme, LexerMode};
use crate::language::Language;
use crate::store::{Offset, Store};

/// A place at which an unclosed token may be truncated.
#[derive(Clone, Copy)]
pub struct Truncation {
    pub at: Offset,
    /// The end of the next old token. A complete token may grow as far as that, as `-` does into `1`.
    next_end: Offset,
}

pub struct Truncated {
    pub lexeme: Lexeme,
    pub next_mode: LexerMode,
}

impl Truncation {
    /// At the first boundary between tokens from `cursor` on, unless only trivia follow it.
    pub fn after(store: &Store, cursor: Offset) -> Option<Truncation> {
        let around = store.token_ending_after(cursor);
        let next = store.token_at(store.first_token_from(cursor));
        let at = if next == around { store.span(around).start } else { store.span(around).end };
        (store.tokens[next].kind != Kind::END).then(|| Truncation { at, next_end: store.span(next).end })
    }

    /// The same place, once the text before it has grown by `growth` bytes.
    pub fn shifted(self, growth: i64) -> Truncation {
        Truncation { at: self.at.shifted(growth), next_end: self.next_end.shifted(growth) }
    }

    /// What to take in place of `lexeme`, which was lexed from `start`, if that takes in old tokens and would
    /// be an unclosed token without them.
    #[inline]
    pub(super) fn shorten(
        self,
        lexeme: Lexeme,
        start: usize,
        window: &Window,
        language: &Language,
        work: &mut Work,
    ) -> Option<Truncated> {
        let end_of = |lexeme: Lexeme| window.offset_of(start) + lexeme.trivia + lexeme.len;
        let allowed_end = if lexeme.is_unfinished() { self.at } else { self.next_end };
        if window.offset_of(start) >= self.at || end_of(lexeme) <= allowed_end {
            return None;
        }
        let mut lexer = language.lexer(window.text_before(self.at)?, window.starts_text(), lexeme.mode);
        lexer.spares_lines = false;
        let short = lexer.lexeme(start);
        work.bytes_lexed += lexer.bytes_read();
        (short.is_unfinished() && end_of(short) == self.at)
            .then_some(Truncated { lexeme: short, next_mode: lexer.mode })
    }
}
