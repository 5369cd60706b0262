//! Cuts a text into tokens and trivia by longest match, and tells how far it read for each.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::automaton::{Accepted, Scan};
use super::delimited::{Closer, CloserIndex, Search};
use super::holes::Lookup;
use super::lexicon::{Lexicon, TokenEnd};
use super::scanner::{AutomatonId, Scanner, reads_far_past};
use crate::grammar::HOLE_START;
use crate::ids::{Kind, Lexeme, LexerMode};

/// How many bytes of a failed scan an invalid token may take.
const LONGEST_UNCLOSED: usize = 4096;

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// Lexes one text, or a part of one. It keeps no position: each call says where to start.
pub(crate) struct Lexer<'a> {
    lexicon: &'a Lexicon,
    scanner: Scanner<'a>,
    text: &'a str,
    /// The length of the byte-order mark that the text starts with, or zero.
    mark_len: usize,
    /// The mode for the next piece.
    pub mode: LexerMode,
    /// Whether a delimited token without a closer may end with its line. If not, it takes the rest of the
    /// text.
    pub spares_lines: bool,
    /// One for each pattern whose closer was once not found.
    closer_indices: FxHashMap<PatternId, CloserIndex<'a>>,
}

/// One token or one match of trivia.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub kind: Kind,
    pub is_trivia: bool,
    pub end: usize,
    /// The end of the bytes that the piece depends on. The end of the text counts as a byte.
    pub looked: usize,
}

/// The piece that follows some blanks, or none.
struct AfterBlanks {
    start: usize,
    piece: Piece,
    /// The fast path found it, so it is neither trivia nor a hole.
    is_plain_token: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PatternId {
    automaton: AutomatonId,
    accepted: Accepted,
}

impl<'a> Lexer<'a> {
    pub fn new(lexicon: &'a Lexicon, text: &'a str, starts_text: bool, mode: LexerMode) -> Lexer<'a> {
        let mark_len =
            if starts_text && text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        let scanner = Scanner::new(&lexicon.automata, text, starts_text.then_some(mark_len));
        Lexer {
            lexicon,
            scanner,
            text,
            mark_len,
            mode,
            spares_lines: true,
            closer_indices: FxHashMap::default(),
        }
    }

    /// The work so far. A byte that was read twice counts twice.
    pub fn bytes_read(&self) -> u64 {
        self.scanner.bytes_read
    }

    /// The trivia at `from` and the token after it, which at the end is [`Kind::END`].
    #[inline(always)]
    pub fn lexeme(&mut self, from: usize) -> Lexeme {
        let mode = self.mode;
        let AfterBlanks { start, piece, is_plain_token } = self.piece_after_blanks(from);
        if is_plain_token {
            piece.after_trivia(from..start, mode)
        } else {
            self.finish_lexeme(from..start, piece, mode)
        }
    }

    /// Tries the fast path, and falls back on [`Lexer::piece`].
    #[inline(always)]
    fn piece_after_blanks(&mut self, from: usize) -> AfterBlanks {
        let text = self.text.as_bytes();
        let id = self.automaton();
        let automaton = &self.lexicon.automata[id.0];
        let fast_path = &self.lexicon.fast_paths[id.0];
        let Some(start) = fast_path.pass_blanks(text, from).filter(|_| self.scanner.is_plain_from(from))
        else {
            return AfterBlanks { start: from, piece: self.piece(from), is_plain_token: false };
        };
        let scan = automaton.scan(automaton.start, text, start);
        self.scanner.bytes_read += (scan.stop + 1 - from) as u64;
        match fast_path.plain_token(scan.accepted).filter(|_| !reads_far_past(scan, scan.end)) {
            Some(kind) => {
                let piece = Piece { kind, is_trivia: false, end: scan.end, looked: scan.stop + 1 };
                AfterBlanks { start, piece, is_plain_token: true }
            }
            None => {
                self.scanner.remember_if_long(id, start, scan, scan.end);
                AfterBlanks { start, piece: self.piece_of(start, scan), is_plain_token: false }
            }
        }
    }

    /// The lexeme that starts with `trivia` and `piece`, which may be more trivia.
    #[inline(never)]
    fn finish_lexeme(&mut self, mut trivia: Range<usize>, mut piece: Piece, mode: LexerMode) -> Lexeme {
        let mut looked = piece.looked;
        while piece.is_trivia {
            let next = self.piece_after_blanks(piece.end);
            trivia.end = next.start;
            piece = next.piece;
            looked = looked.max(piece.looked);
        }
        let is_hole = piece.kind >= self.lexicon.holes.first;
        Lexeme { is_hole, ..Piece { looked, ..piece }.after_trivia(trivia, mode) }
    }

    /// The token or the trivia at `start`.
    #[inline(never)]
    pub fn piece(&mut self, start: usize) -> Piece {
        match self.text.as_bytes().get(start) {
            Some(&byte) if byte != HOLE_START.as_bytes()[0] && start >= self.mark_len => {
                self.longest_match(start)
            }
            _ => self.rare_piece(start),
        }
    }

    /// At the end of the text, at a byte-order mark, or at what may be a hole.
    #[cold]
    fn rare_piece(&mut self, start: usize) -> Piece {
        if start == self.text.len() {
            Piece { kind: Kind::END, is_trivia: false, end: start, looked: start + 1 }
        } else if start < self.mark_len {
            Piece { kind: Kind::BYTE_ORDER_MARK, is_trivia: true, end: self.mark_len, looked: self.mark_len }
        } else {
            self.hole_or_match(start)
        }
    }

    fn hole_or_match(&mut self, start: usize) -> Piece {
        let Lookup { hole, bytes_read } = self.lexicon.holes.find(&self.text.as_bytes()[start..]);
        let piece = match hole.and_then(|hole| Some((hole, hole.next_modes[usize::from(self.mode.0)]?))) {
            Some((hole, next_mode)) => {
                self.mode = next_mode;
                Piece { kind: hole.kind, is_trivia: false, end: start + hole.len, looked: 0 }
            }
            None => self.longest_match(start),
        };
        Piece { looked: piece.looked.max(start + bytes_read), ..piece }
    }

    #[inline(always)]
    fn longest_match(&mut self, start: usize) -> Piece {
        let scan = self.scanner.scan(self.automaton(), start);
        self.piece_of(start, scan)
    }

    /// The automaton of the present mode.
    #[inline(always)]
    fn automaton(&self) -> AutomatonId {
        AutomatonId(self.mode.0.into())
    }

    /// The piece that `scan` from `start` stands for. This moves on to the next mode.
    #[inline(never)]
    fn piece_of(&mut self, start: usize, scan: Scan) -> Piece {
        let automaton = self.automaton();
        let Some(meaning) = scan.accepted.entry_in(&self.lexicon.meanings[automaton.0]) else {
            return self.invalid(start, scan);
        };
        debug_assert!(scan.end > start, "no pattern matches the empty text");
        self.mode = meaning.next_mode;
        let piece =
            Piece { kind: meaning.kind, is_trivia: meaning.is_trivia, end: scan.end, looked: scan.stop + 1 };
        match meaning.token_end {
            TokenEnd::Match => piece,
            TokenEnd::Closer(ref closer) => {
                self.delimited(start, piece, closer, PatternId { automaton, accepted: scan.accepted })
            }
            TokenEnd::Head(head) => {
                let piece = self.without_context(start, piece, head);
                // The context will be read again, so it counts as read past the token.
                self.scanner.remember_if_long(automaton, start, scan, piece.end);
                piece
            }
        }
    }

    /// Cuts the trailing context off `whole`.
    #[inline(never)]
    fn without_context(&mut self, start: usize, whole: Piece, head: AutomatonId) -> Piece {
        let scan = self.scanner.scan(head, start);
        debug_assert!(scan.end > start, "the whole pattern matched, so its head does");
        Piece { end: scan.end, looked: whole.looked.max(scan.stop + 1), ..whole }
    }

    /// Extends `opener` to its closer.
    ///
    /// Without a closer the token ends with its line, so that the lines below keep their tree. That is safe
    /// only if an index can spare the next unclosed opener its search. Otherwise the token takes all that was
    /// searched, since many such openers would take quadratic time.
    #[inline(never)]
    fn delimited(&mut self, start: usize, opener: Piece, closer: &Closer, pattern: PatternId) -> Piece {
        let text = self.text;
        let from = opener.end;
        let opening = &text[start..from];
        let rest = &text[from..];
        let closing = closer.text_for(opening);
        let key = closer.index_key(&closing).filter(|_| self.spares_lines);
        let is_ruled_out =
            key.zip(self.closer_indices.get(&pattern)).is_some_and(|(key, index)| index.rules_out(key, from));
        let Search { is_found, length: searched } = match is_ruled_out {
            true => Search { is_found: false, length: rest.len() },
            false => closer.find(opening, &closing, rest),
        };
        let length = match !is_found && key.is_some() {
            true => memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len()),
            false => searched,
        };
        self.scanner.bytes_read += if is_ruled_out { length } else { searched } as u64;
        if length < searched && !is_ruled_out {
            self.scanner.bytes_read += searched as u64;
            self.closer_indices.insert(pattern, closer.index(text, from));
        }
        // A closer that is typed anywhere below changes the token, whether or not the index spared the
        // search.
        let looked = (from + searched + closer.lookahead(opening)).clamp(opener.looked, text.len() + 1);
        let piece = Piece { end: from + length, looked, ..opener };
        if is_found { piece } else { Piece { kind: Kind::UNCLOSED, is_trivia: false, ..piece } }
    }

    /// An invalid token takes all that the failed scan read, and what follows until something matches. So
    /// an unclosed string is one invalid token, and its contents are not read as code.
    ///
    /// A scan that read very far gives up only its first character. That is a stray quote in a text of one
    /// long line, and to take the rest of the line would destroy the tree of nearly all the text.
    #[cold]
    fn invalid(&mut self, start: usize, mut scan: Scan) -> Piece {
        let mut end = start;
        let mut looked = 0;
        while scan.accepted == Accepted::NOTHING && end < self.text.len() {
            looked = looked.max(scan.stop + 1);
            let is_long = scan.stop > end + LONGEST_UNCLOSED;
            if is_long {
                self.scanner.note_long_failure(self.automaton(), end, scan);
            }
            end = self.text.ceil_char_boundary(if is_long { end + 1 } else { scan.stop.max(end + 1) });
            scan = self.scanner.scan(self.automaton(), end);
        }
        Piece { kind: Kind::INVALID, is_trivia: false, end, looked: looked.max(scan.stop + 1) }
    }
}

impl Piece {
    /// The lexeme of this token and the `trivia` before it, which began in `mode`.
    #[inline(always)]
    fn after_trivia(self, trivia: Range<usize>, mode: LexerMode) -> Lexeme {
        debug_assert!(!self.is_trivia && self.end <= self.looked);
        let [trivia, len, ahead] =
            [trivia.end - trivia.start, self.end - trivia.end, self.looked - self.end].map(|n| n as u32);
        Lexeme { kind: self.kind, is_hole: false, mode, trivia, len, ahead }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Language;

    /// Each token as its kind and its text, and after a `|` the bytes past it that it depends on.
    fn lex(declarations: &str, text: &str) -> Vec<String> {
        let source = format!(r"skip space = /\s+/; token name = /[a-z]+/; {declarations} all = name*;");
        let language = Language::from_source(&source).unwrap();
        let mut lexer = language.lexer(text, true, LexerMode::default());
        let mut tokens = Vec::new();
        let mut from = 0;
        loop {
            let Lexeme { kind, trivia, len, ahead, .. } = lexer.lexeme(from);
            if kind == Kind::END {
                return tokens;
            }
            let start = from + trivia as usize;
            from = start + len as usize;
            let ahead: String = text[from..].chars().chain(['$']).take(ahead as usize).collect();
            tokens.push(format!("{} {}|{ahead}", language.kinds().name(kind), &text[start..from]));
        }
    }

    #[test]
    fn a_token_records_the_bytes_that_it_depends_on() {
        let number = r"token number = /[0-9]+(e\+[0-9]+)?/; token plus = /\+/;";
        assert_eq!(lex(number, "1e+x"), ["number 1|e+x", "name e|+", "plus +|x", "name x|$"]);
    }

    #[test]
    fn a_trailing_context_is_read_but_not_taken() {
        let key = "token key = /[a-z]+/ before / *=/; token equals = /=/;";
        assert_eq!(lex(key, "a =b"), ["key a| =b", "equals =|b", "name b|$"]);
    }

    #[test]
    fn an_unclosed_token_ends_with_its_line_and_depends_on_all_the_rest() {
        let note = r#"token note = "(" until ")";"#;
        assert_eq!(lex(note, "(a\n(b\nc"), ["INVALID (a|\n(b\nc$", "INVALID (b|\nc$", "name c|$"]);
    }

    #[test]
    fn what_matches_nothing_is_one_token() {
        assert_eq!(lex("", "\u{feff}??a"), ["INVALID ??|a$", "name a|$"]);
    }
}
