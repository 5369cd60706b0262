//! Applies edits to the token list, and records the [`Damage`] that they do to the tree.
//!
//! Each token records how far past its end the lexer read. So lexing starts again at the first token that
//! read an edited byte. It stops at the first boundary after the edit that the old tokens have too, in the
//! same lexer mode, since from there the lexer would only repeat itself.
//!
//! The parser sees nothing of a token but its kind. Tokens that keep their kinds keep their ids and their
//! places in the tree, so typing inside a name does no damage at all.

mod damage;
mod matching;
mod truncation;
mod window;

pub use self::damage::Damage;
use self::matching::Matching;
pub use self::truncation::Truncation;
pub use self::window::Edit;
use self::window::{EditedText, Window};
use crate::engine::report::Report;
use crate::ids::{Kind, Lexeme, LexerMode};
use crate::language::Language;
use crate::store::{Ordinal, Reader, Splice, Store, TokenId};

/// Its buffers serve the next edit.
#[derive(Default)]
pub struct Relexer {
    window: Window,
    /// The old tokens that `new` replaces.
    old: Vec<TokenId>,
    new: Vec<Lexeme>,
    truncation: Option<Truncation>,
    has_truncated: bool,
}

/// How far the new tokens and the old ones have got. Places count bytes from the start of the window.
struct Progress {
    new_end: usize,
    mode: LexerMode,
    /// How many edits lie before `new_end`, and by how much they have lengthened the text.
    edits_passed: usize,
    growth: i64,
    old_end: usize,
    next_old: TokenId,
}

impl Relexer {
    /// Applies `edits`, which are in order and do not overlap. `truncation` is in offsets of the edited text.
    /// Returns whether a token was truncated there.
    pub fn relex(
        &mut self,
        store: &mut Store,
        language: &Language,
        mut edits: &[Edit],
        truncation: Option<Truncation>,
        damage: &mut Damage,
        report: &mut Report,
    ) -> bool {
        self.truncation = truncation;
        self.has_truncated = false;
        // The growth of the edits that are in the store already.
        let mut growth = 0;
        while let Some(edit) = edits.first() {
            let first = store.first_to_read(edit.start.shifted(growth));
            report.work.position_steps += store.index_height();
            self.window.clear(first.trivia_start);
            let text = EditedText::new(store.pieces_from(first.token), first.trivia_start, edits, growth);
            let progress = self.lex_until_in_step(store, language, text, first.token, report);
            self.splice(store, &progress, damage, report);
            growth += progress.growth;
            edits = &edits[progress.edits_passed..];
        }
        self.has_truncated
    }

    pub fn retained_bytes(&self) -> usize {
        self.window.retained_bytes()
            + self.old.capacity() * size_of::<TokenId>()
            + self.new.capacity() * size_of::<Lexeme>()
    }

    /// Fills `old` and `new`. The window starts small, and grows whenever the lexer reads past its end.
    fn lex_until_in_step<'a>(
        &mut self,
        store: &Store,
        language: &Language,
        mut text: EditedText<'a, impl Iterator<Item = &'a str>>,
        first: TokenId,
        report: &mut Report,
    ) -> Progress {
        self.old.clear();
        self.new.clear();
        let edits = text.edits();
        let mode = store.tokens[first].mode();
        let mut progress =
            Progress { new_end: 0, mode, edits_passed: 0, growth: 0, old_end: 0, next_old: first };
        text.copy_past_first_edit(store.sizes.window_bytes, &mut self.window);
        while !self.lex_window(store, language, edits, &mut progress, report) {
            text.copy_more(&mut self.window);
        }
        report.work.tokens_lexed += self.new.len() as u64;
        progress
    }

    /// Lexes on until the new tokens are in step with the old ones, or until the window is too short to go
    /// on. Returns whether they are in step.
    fn lex_window(
        &mut self,
        store: &Store,
        language: &Language,
        edits: &[Edit],
        progress: &mut Progress,
        report: &mut Report,
    ) -> bool {
        let window = &self.window;
        let mut lexer = language.lexer(window.text(), window.starts_text(), progress.mode);
        let is_in_step = loop {
            let mut lexeme = lexer.lexeme(progress.new_end);
            if let Some(truncation) = self.truncation
                && let Some(short) =
                    truncation.shorten(lexeme, progress.new_end, window, language, &mut report.work)
            {
                lexeme = short.lexeme;
                lexer.mode = short.next_mode;
                self.has_truncated = true;
            }
            let end = progress.new_end + (lexeme.trivia + lexeme.len) as usize;
            if !window.holds(end + lexeme.ahead as usize) {
                break false;
            }
            self.new.push(lexeme);
            progress.advance(end, lexer.mode, window, edits);
            if lexeme.kind == Kind::END {
                self.old.extend(store.tokens.starting_at(progress.next_old));
                break true;
            }
            if progress.is_between_edits(window) && progress.catch_up(store, &mut self.old) {
                break true;
            }
        };
        report.work.bytes_lexed += lexer.bytes_read();
        is_in_step
    }

    /// Puts `new` in the place of `old`.
    fn splice(&self, store: &mut Store, progress: &Progress, damage: &mut Damage, report: &mut Report) {
        let edited = self.window.inserted(0).start..self.window.inserted(progress.edits_passed - 1).end;
        let Matching { kept_before, kept_after, changed } =
            Matching::find(store, &self.old, &self.new, edited, progress.new_end);
        report.relexed.push(self.window.offset_of(changed.start)..self.window.offset_of(changed.end));

        let removed = self.old.len() - kept_before - kept_after;
        let made = self.new.len() - kept_before - kept_after;
        let mut ordinal = Ordinal::ZERO;
        if removed + made > 0 {
            ordinal = store.ordinal(self.old[0]) + kept_before as u32;
            let after = self.old.get(kept_before + removed).copied().unwrap_or(progress.next_old);
            // What the removed tokens had recorded goes with them. It matters only for errors further on.
            let furthest_seen = match store.error_count() {
                0 => Ordinal::ZERO,
                _ => store.furthest_seen_before(Reader::Parser, after),
            };
            damage.add(ordinal..ordinal + removed as u32, made as u32, furthest_seen);
            report.work.position_steps += 2 * store.index_height();
        }
        let text = &self.window.text()[..progress.new_end];
        let splice = Splice { old: &self.old, new: &self.new, text, kept_before, kept_after, ordinal };
        store.splice(&splice, &mut report.made_tokens, &mut report.removed_tokens);
    }
}

impl Progress {
    /// Passes a new token, which ends at `end` and leaves the lexer in `mode`.
    #[inline]
    fn advance(&mut self, end: usize, mode: LexerMode, window: &Window, edits: &[Edit]) {
        self.new_end = end;
        self.mode = mode;
        while window.has_edit_ended(self.edits_passed, end) {
            self.growth += edits[self.edits_passed].growth();
            self.edits_passed += 1;
        }
    }

    /// Whether the new tokens end after an edit and not inside the next. Only such a place is in the old
    /// text.
    #[inline]
    fn is_between_edits(&self, window: &Window) -> bool {
        self.edits_passed > 0 && !window.has_edit_begun(self.edits_passed, self.new_end)
    }

    /// Adds to `old` the tokens up to where the new ones end. Returns whether the two are in step there.
    #[inline]
    fn catch_up(&mut self, store: &Store, old: &mut Vec<TokenId>) -> bool {
        let target = (self.new_end as i64 - self.growth) as usize;
        while self.old_end < target && store.tokens[self.next_old].kind != Kind::END {
            let lengths = store.lengths(self.next_old);
            old.push(self.next_old);
            self.old_end += (lengths.trivia + lengths.text) as usize;
            self.next_old = store.tokens[self.next_old].next;
        }
        self.old_end == target && !old.is_empty() && store.tokens[self.next_old].mode() == self.mode
    }
}
