//! Applies edits to the token list. Lexing starts at the first token that looked at an edit, and
//! stops at the first boundary past it that the old tokens share, in the same mode.

use std::ops::Range;

use super::Report;
use super::damage::Damage;
use crate::language::Language;
use crate::store::{Kind, Lexeme, Looker, Splice, Store, TokenId};

/// Offsets are those of the text before any edit of the transaction.
#[derive(Clone, Copy)]
pub(crate) struct Edit<'a> {
    pub start: u32,
    pub end: u32,
    pub text: &'a str,
}

/// Where a string or a comment that is not closed yet may be ended, rather than take in old tokens.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub offset: u32,
    /// The end of the next old token, which a typed one may grow into as `-` does into `1`.
    pub next_end: u32,
}

#[derive(Default)]
pub(super) struct Relexer {
    /// In offsets of the edited text.
    pub cut: Option<Cut>,
    pub has_cut: bool,
    /// A copy of the edited text around the edit.
    window: String,
    /// Where in the window each edit's text is.
    inserted: Vec<Range<u32>>,
    old: Vec<TokenId>,
    new: Vec<Lexeme>,
    /// Where in the window the last of `new` ends.
    new_end: u32,
}

/// Reads the old text with the edits applied.
struct Source<'a, P> {
    pieces: P,
    piece: &'a str,
    /// The offset of `piece`, as the edits count.
    at: i64,
    edits: &'a [Edit<'a>],
    is_finished: bool,
}

impl Relexer {
    /// `edits` are in order and do not overlap.
    pub fn relex(
        &mut self,
        store: &mut Store,
        language: &Language,
        mut edits: &[Edit],
        damage: &mut Damage,
        report: &mut Report,
    ) {
        let mut shift = 0;
        while let Some(edit) = edits.first() {
            let start = (i64::from(edit.start) + shift) as u32;
            let (first, base) = store.first_to_read(start);
            report.work.position_steps += store.index_height();
            let source = Source {
                pieces: store.pieces_from(first),
                piece: "",
                at: i64::from(base) - shift,
                edits,
                is_finished: false,
            };
            let passed = self.lex_until_in_step(store, language, source, (first, base), report);
            self.splice(store, (base, passed), damage, report);
            shift += edits[..passed].iter().map(Edit::growth).sum::<i64>();
            edits = &edits[passed..];
        }
    }

    /// Fills `old` and `new`, and returns how many edits they cover.
    fn lex_until_in_step<'a>(
        &mut self,
        store: &Store,
        language: &Language,
        mut source: Source<'a, impl Iterator<Item = &'a str>>,
        (first, base): (TokenId, u32),
        report: &mut Report,
    ) -> usize {
        let edits = source.edits;
        self.window.clear();
        self.inserted.clear();
        self.old.clear();
        self.new.clear();
        let mut until = i64::from(edits[0].end) + store.sizes.window_bytes as i64;
        let (mut at, mut passed, mut growth) = (0, 0, 0);
        let (mut old_next, mut old_end, mut mode) = (first, 0, store.tokens[first].mode());
        loop {
            source.copy_until(until, &mut self.window, &mut self.inserted);
            let mut lexer = language.lexer(&self.window, base == 0, mode);
            let is_in_step = loop {
                let mut lexeme = lexer.lexeme(at as usize);
                if let Some(cut) = self.cut.and_then(|cut| cut.shortens(lexeme, base + at))
                    && let Some(text) = self.window.get(..(cut - base) as usize)
                {
                    let mut short = language.lexer(text, base == 0, mode);
                    short.spares_lines = false;
                    let unclosed = short.lexeme(at as usize);
                    report.work.bytes_lexed += short.bytes_read();
                    if unclosed.is_unfinished() && base + at + unclosed.trivia + unclosed.len == cut {
                        (lexeme, lexer.mode, self.has_cut) = (unclosed, short.mode, true);
                    }
                }
                let end = at + lexeme.trivia + lexeme.len;
                if (end + lexeme.ahead) as usize > self.window.len() && !source.is_finished {
                    break false;
                }
                self.new.push(lexeme);
                (at, mode) = (end, lexer.mode);
                while self.inserted.get(passed).is_some_and(|text| text.end <= at) {
                    (growth, passed) = (growth + edits[passed].growth(), passed + 1);
                }
                if lexeme.kind == Kind::END {
                    self.old.extend(store.tokens.starting_at(old_next));
                    break true;
                }
                if passed == 0 || self.inserted.get(passed).is_some_and(|text| text.start < at) {
                    continue;
                }
                let target = (i64::from(at) - growth) as u32;
                while old_end < target && store.tokens[old_next].kind != Kind::END {
                    let (trivia, len) = store.lengths(old_next);
                    self.old.push(old_next);
                    (old_end, old_next) = (old_end + trivia + len, store.tokens[old_next].next);
                }
                if old_end == target && !self.old.is_empty() && store.tokens[old_next].mode() == mode {
                    break true;
                }
            };
            report.work.bytes_lexed += lexer.bytes_read();
            if is_in_step {
                report.work.tokens_lexed += self.new.len() as u64;
                self.new_end = at;
                return passed;
            }
            until = source.at + self.window.len() as i64 + 1;
        }
    }

    fn splice(
        &mut self,
        store: &mut Store,
        (base, passed): (u32, usize),
        damage: &mut Damage,
        report: &mut Report,
    ) {
        let (kept_before, kept_after, changed) =
            self.match_tokens(store, self.inserted[0].start..self.inserted[passed - 1].end);
        report.ranges.push((base + changed.start) as usize..(base + changed.end) as usize);
        let (gone, made) =
            (self.old.len() - kept_before - kept_after, self.new.len() - kept_before - kept_after);
        let mut ordinal = 0;
        if gone + made > 0 {
            ordinal = store.ordinal(self.old[0]) + kept_before as u32;
            let after = self.old.get(kept_before + gone).copied();
            let after = after.unwrap_or_else(|| store.tokens[self.old[self.old.len() - 1]].next);
            let needs_frontier = store.fault_count() > 0;
            let frontier = if needs_frontier { store.furthest_seen_before(Looker::Parser, after) } else { 0 };
            damage.add(ordinal..ordinal + gone as u32, made as u32, frontier);
            report.work.position_steps += 2 * store.index_height();
        }
        let text = &self.window[..self.new_end as usize];
        let splice = Splice { old: &self.old, new: &self.new, text, kept_before, kept_after, ordinal };
        store.splice(&splice, &mut report.made_tokens, &mut report.removed_tokens);
    }

    /// How many tokens at each end keep their ids, and the bytes between the untouched ones.
    ///
    /// Untouched tokens are paired before those that only share a kind. Otherwise, when `{},` is
    /// put before `{}`, the old object's brace would become the new one's.
    fn match_tokens(&self, store: &Store, edited: Range<u32>) -> (usize, usize, Range<u32>) {
        let most = self.old.len().min(self.new.len());
        let from_end =
            |count: usize| (self.old[self.old.len() - 1 - count], self.new[self.new.len() - 1 - count]);
        let is_alike = |(old, new): (TokenId, Lexeme)| store.tokens[old].kind == new.kind;
        let (mut before, mut after, mut changed) = (0, 0, 0..self.new_end);
        while before < most {
            let (old, new) = (self.old[before], self.new[before]);
            let end = changed.start + new.trivia + new.len;
            if !is_alike((old, new)) || store.lengths(old) != (new.trivia, new.len) || end > edited.start {
                break;
            }
            (before, changed.start) = (before + 1, end);
        }
        let mut end = self.new_end;
        while before + after < most {
            let (old, new) = from_end(after);
            if !is_alike((old, new)) || store.lengths(old).1 != new.len || end - new.len < edited.end {
                break;
            }
            (after, changed.end, end) = (after + 1, end - new.len, end - new.len - new.trivia);
            // Before trivia that were cut differently, tokens of equal length need not be the same.
            if (store.lengths(old).0, store.tokens[old].mode()) != (new.trivia, new.mode) {
                break;
            }
        }
        while before + after < most && is_alike((self.old[before], self.new[before])) {
            before += 1;
        }
        while before + after < most && is_alike(from_end(after)) {
            after += 1;
        }
        (before, after, changed)
    }

    pub fn retained_bytes(&self) -> usize {
        self.window.capacity()
            + self.old.capacity() * size_of::<TokenId>()
            + self.new.capacity() * size_of::<Lexeme>()
    }
}

impl Cut {
    /// The offset of the cut, if the lexeme at `start` takes in too much beyond it.
    fn shortens(self, lexeme: Lexeme, start: u32) -> Option<u32> {
        let most = if lexeme.is_unfinished() { self.offset } else { self.next_end };
        (start < self.offset && start + lexeme.trivia + lexeme.len > most).then_some(self.offset)
    }
}

impl Edit<'_> {
    pub fn growth(&self) -> i64 {
        self.text.len() as i64 - i64::from(self.end - self.start)
    }
}

impl<'a, P: Iterator<Item = &'a str>> Source<'a, P> {
    fn copy_until(&mut self, until: i64, window: &mut String, inserted: &mut Vec<Range<u32>>) {
        while let [edit, later @ ..] = self.edits
            && i64::from(edit.start) <= until
        {
            self.read_until(edit.start.into(), |text| window.push_str(text));
            inserted.push(window.len() as u32..(window.len() + edit.text.len()) as u32);
            window.push_str(edit.text);
            self.read_until(edit.end.into(), |_| {});
            self.edits = later;
        }
        self.read_until(until, |text| window.push_str(text));
    }

    /// Reads on to the end of a character.
    fn read_until(&mut self, until: i64, mut take: impl FnMut(&str)) {
        while self.at < until && !self.is_finished {
            if self.piece.is_empty() {
                let next = self.pieces.next();
                (self.piece, self.is_finished) = (next.unwrap_or(""), next.is_none());
            }
            let (read, rest) = self.piece.split_at(self.piece.ceil_char_boundary((until - self.at) as usize));
            take(read);
            (self.piece, self.at) = (rest, self.at + read.len() as i64);
        }
    }
}
