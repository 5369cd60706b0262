//! Cuts a text into tokens by longest match, and tells how far each one looked.

use std::ops::Range;

use either::Either::{self, Left, Right};
use rustc_hash::FxHashMap;

use super::delimited::{Census, Closer};
use super::lexicon::{Extent, Lexicon};
use super::scanner::{Scan, Scanner};
use crate::grammar::HOLE_START;
use crate::ids::{Kind, Lexeme, LexerMode};

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// Lexes one text, or a window on one.
pub(crate) struct Lexer<'a> {
    lexicon: &'a Lexicon,
    scanner: Scanner<'a>,
    text: &'a str,
    /// The length of the byte-order mark, if the text starts with one.
    mark: usize,
    /// The mode for the next piece.
    pub mode: LexerMode,
    /// Whether an unclosed token ends with its line, where it can.
    pub spares_lines: bool,
    /// By mode and pattern, once a closer was not found.
    censuses: FxHashMap<(usize, u32), Census<'a>>,
}

/// One token or one piece of trivia.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub kind: Kind,
    pub is_trivia: bool,
    pub end: usize,
    /// The end of the bytes that were read. The end of the text counts as a byte.
    pub looked: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(lexicon: &'a Lexicon, text: &'a str, starts_text: bool, mode: LexerMode) -> Lexer<'a> {
        let mark = if starts_text && text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        let scanner = Scanner::new(&lexicon.automata, text, starts_text.then_some(mark));
        Lexer { lexicon, scanner, text, mark, mode, spares_lines: true, censuses: FxHashMap::default() }
    }

    pub fn bytes_read(&self) -> u64 {
        self.scanner.bytes_read
    }

    /// The trivia at `from` and the token after it, which at the end is [`Kind::END`].
    #[inline(always)]
    pub fn lexeme(&mut self, from: usize) -> Lexeme {
        let mode = self.mode;
        match self.common_piece(from) {
            Left((start, token)) => token.after_trivia(from..start, mode),
            Right((start, piece)) => self.lexeme_with(from..start, piece, mode),
        }
    }

    /// The piece after the blanks at `from`, and its start. It is on the left if it is a plain token.
    #[inline(always)]
    fn common_piece(&mut self, from: usize) -> Either<(usize, Piece), (usize, Piece)> {
        let (text, mode) = (self.text.as_bytes(), usize::from(self.mode.0));
        let (automaton, common) = (&self.lexicon.automata[mode], &self.lexicon.fast_paths[mode]);
        let Some(start) = common.pass_blanks(text, from).filter(|_| self.scanner.is_free_from(from)) else {
            return Right((from, self.piece(from)));
        };
        let scan = automaton.scan(automaton.start, text, start);
        self.scanner.bytes_read += (scan.stop + 1 - from) as u64;
        match common.token(scan.outcome).filter(|_| !scan.overshoots(scan.end)) {
            Some(kind) => {
                Left((start, Piece { kind, is_trivia: false, end: scan.end, looked: scan.stop + 1 }))
            }
            None => {
                self.scanner.remember_if_long(mode, start, scan, scan.end);
                Right((start, self.piece_of(start, scan)))
            }
        }
    }

    /// The lexeme that starts with `trivia` and `piece`.
    #[inline(never)]
    fn lexeme_with(&mut self, mut trivia: Range<usize>, mut piece: Piece, mode: LexerMode) -> Lexeme {
        let mut looked = piece.looked;
        while piece.is_trivia {
            (trivia.end, piece) = self.common_piece(piece.end).into_inner();
            looked = looked.max(piece.looked);
        }
        let is_hole = piece.kind >= self.lexicon.holes.first;
        Lexeme { is_hole, ..Piece { looked, ..piece }.after_trivia(trivia, mode) }
    }

    #[inline(never)]
    pub fn piece(&mut self, start: usize) -> Piece {
        match self.text.as_bytes().get(start) {
            Some(&byte) if byte != HOLE_START.as_bytes()[0] && start >= self.mark => {
                self.longest_match(start)
            }
            _ => self.rare_piece(start),
        }
    }

    #[cold]
    fn rare_piece(&mut self, start: usize) -> Piece {
        if start == self.text.len() {
            Piece { kind: Kind::END, is_trivia: false, end: start, looked: start + 1 }
        } else if start < self.mark {
            Piece { kind: Kind::BYTE_ORDER_MARK, is_trivia: true, end: self.mark, looked: self.mark }
        } else {
            self.hole_or_match(start)
        }
    }

    fn hole_or_match(&mut self, start: usize) -> Piece {
        let (hole, read) = self.lexicon.holes.find(&self.text.as_bytes()[start..]);
        let piece = match hole.and_then(|hole| Some((hole, hole.next_modes[usize::from(self.mode.0)]?))) {
            Some((hole, next_mode)) => {
                self.mode = next_mode;
                Piece { kind: hole.kind, is_trivia: false, end: start + hole.len, looked: 0 }
            }
            None => self.longest_match(start),
        };
        Piece { looked: piece.looked.max(start + read), ..piece }
    }

    #[inline(always)]
    fn longest_match(&mut self, start: usize) -> Piece {
        let scan = self.scanner.scan(self.mode.0.into(), start);
        self.piece_of(start, scan)
    }

    #[inline(never)]
    fn piece_of(&mut self, start: usize, scan: Scan) -> Piece {
        let mode = usize::from(self.mode.0);
        let Some(outcome) = self.lexicon.outcomes[mode].get((scan.outcome as usize).wrapping_sub(1)) else {
            return self.invalid(start, scan);
        };
        self.mode = outcome.next_mode;
        let piece =
            Piece { kind: outcome.kind, is_trivia: outcome.is_trivia, end: scan.end, looked: scan.stop + 1 };
        match &outcome.extent {
            Extent::Same => piece,
            Extent::UpTo(closer) => self.delimited(start, piece, closer, (mode, scan.outcome)),
            Extent::Head(automaton) => self.head(start, piece, *automaton, (mode, scan)),
        }
    }

    #[inline(never)]
    fn head(&mut self, start: usize, whole: Piece, automaton: usize, (mode, scan): (usize, Scan)) -> Piece {
        let head = self.scanner.scan(automaton, start);
        self.scanner.remember_if_long(mode, start, scan, head.end);
        Piece { end: head.end, looked: whole.looked.max(head.stop + 1), ..whole }
    }

    /// Extends `opener` to its closer. Without one it ends with its line, unless each of many such
    /// openers would have to search the rest of the text: then it takes the rest.
    #[inline(never)]
    fn delimited(&mut self, start: usize, opener: Piece, closer: &Closer, pattern: (usize, u32)) -> Piece {
        let (text, from) = (self.text, opener.end);
        let (opening, rest) = (&text[start..from], &text[from..]);
        let closing = closer.text_for(opening);
        let group = closer.group_in(&closing).filter(|_| self.spares_lines);
        let is_absent = group
            .zip(self.censuses.get(&pattern))
            .is_some_and(|(group, census)| census.rules_out(group, from));
        let found = if is_absent { Err(rest.len()) } else { closer.find(opening, &closing, rest) };
        let (Ok(searched) | Err(searched)) = found;
        let length = match (found, group) {
            (Err(_), Some(_)) => memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len()),
            _ => searched,
        };
        self.scanner.bytes_read += if is_absent { length } else { searched } as u64;
        if length < searched && !is_absent {
            self.scanner.bytes_read += searched as u64;
            self.censuses.insert(pattern, closer.census(text, from));
        }
        let looked = (from + searched + closer.overrun(opening)).clamp(opener.looked, text.len() + 1);
        let piece = Piece { end: from + length, looked, ..opener };
        if found.is_ok() { piece } else { Piece { kind: Kind::UNCLOSED, is_trivia: false, ..piece } }
    }

    /// Takes all that the failed scan read, and what follows until something matches. So an
    /// unclosed string is one bad token, and its contents are not read as code.
    #[cold]
    fn invalid(&mut self, start: usize, mut scan: Scan) -> Piece {
        let (mut end, mut looked) = (start, 0);
        while scan.outcome == 0 && end < self.text.len() {
            looked = looked.max(scan.stop + 1);
            end = self.text.ceil_char_boundary(scan.stop.max(end + 1));
            scan = self.scanner.scan(self.mode.0.into(), end);
        }
        Piece { kind: Kind::INVALID, is_trivia: false, end, looked: looked.max(scan.stop + 1) }
    }
}

impl Piece {
    /// `mode` is that in which the trivia began.
    #[inline(always)]
    fn after_trivia(self, trivia: Range<usize>, mode: LexerMode) -> Lexeme {
        let [trivia, len, ahead] =
            [trivia.end - trivia.start, self.end - trivia.end, self.looked - self.end].map(|n| n as u32);
        Lexeme { kind: self.kind, is_hole: false, mode, trivia, len, ahead }
    }
}
