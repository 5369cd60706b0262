//! Cuts a text into tokens by longest match, and tells how far each one looked.

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, DEAD, State};
use crate::store::{Kind, Lexeme};

/// A scan that reads this far past its match leaves a mark at each multiple of this offset.
const MARK_SPACING: usize = 64;

/// Lexes one text, or a window on one.
pub(crate) struct Lexer<'a> {
    automaton: &'a Automaton,
    text: &'a str,
    starts_text: bool,
    /// States at offsets from which no match comes, with how far the scan went on. Without
    /// them, each of the openers in `/* /* /* …` would read to the end of the text.
    dead_ends: FxHashMap<(usize, State), usize>,
    dead_ends_until: usize,
    pub bytes_read: u64,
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

/// The longest match of one run of the automaton.
#[derive(Clone, Copy)]
struct Scan {
    /// One more than the index of the outcome, or zero if nothing matched.
    outcome: u32,
    end: usize,
    /// The offset of the byte that stopped the automaton.
    stop: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(automaton: &'a Automaton, text: &'a str, starts_text: bool) -> Lexer<'a> {
        Lexer {
            automaton,
            text,
            starts_text,
            dead_ends: FxHashMap::default(),
            dead_ends_until: 0,
            bytes_read: 0,
        }
    }

    /// The trivia at `from` and the token after it, which at the end is [`Kind::END`].
    #[inline]
    pub fn lexeme(&mut self, from: usize) -> Lexeme {
        let (mut start, mut looked) = (from, 0);
        loop {
            let piece = self.piece(start);
            looked = piece.looked.max(looked);
            if !piece.is_trivia {
                let (trivia, len, ahead) = (start - from, piece.end - start, looked - piece.end);
                return Lexeme {
                    kind: piece.kind,
                    trivia: trivia as u32,
                    len: len as u32,
                    ahead: ahead as u32,
                };
            }
            start = piece.end;
        }
    }

    #[inline]
    pub fn piece(&mut self, start: usize) -> Piece {
        if start == self.text.len() {
            return Piece { kind: Kind::END, is_trivia: false, end: start, looked: start + 1 };
        }
        let scan = self.scan(start);
        let Some(outcome) = self.automaton.outcomes.get((scan.outcome as usize).wrapping_sub(1)) else {
            return self.invalid(start, scan);
        };
        let piece =
            Piece { kind: outcome.kind, is_trivia: outcome.is_trivia, end: scan.end, looked: scan.stop + 1 };
        let Some(closer) = &outcome.closer else { return piece };
        let piece = match closer.find(&self.text[start..scan.end], &self.text[scan.end..]) {
            Some(rest) => {
                Piece { end: scan.end + rest, looked: piece.looked.max(scan.end + rest + 1), ..piece }
            }
            None => Piece {
                kind: Kind::INVALID,
                is_trivia: false,
                end: self.text.len(),
                looked: self.text.len() + 1,
            },
        };
        self.bytes_read += (piece.end - scan.end) as u64;
        piece
    }

    /// Takes all that the failed scan read, and what follows until something matches. So an
    /// unclosed string is one bad token, and its contents are not read as code.
    #[cold]
    fn invalid(&mut self, start: usize, mut scan: Scan) -> Piece {
        let (mut end, mut looked) = (start, 0);
        while scan.outcome == 0 && end < self.text.len() {
            looked = looked.max(scan.stop + 1);
            end = self.text.ceil_char_boundary(scan.stop.max(end + 1));
            scan = self.scan(end);
        }
        Piece { kind: Kind::INVALID, is_trivia: false, end, looked: looked.max(scan.stop + 1) }
    }

    #[inline]
    fn scan(&mut self, start: usize) -> Scan {
        let scan =
            if start < self.dead_ends_until { self.scan_to_dead_end(start) } else { self.scan_freely(start) };
        if scan.stop - scan.end > MARK_SPACING {
            self.mark_dead_end(start, scan);
        }
        scan
    }

    #[inline]
    fn scan_freely(&mut self, start: usize) -> Scan {
        let Automaton { classes, table, outcome_column, .. } = self.automaton;
        let bytes = self.text.as_bytes();
        let mut scan = Scan { outcome: 0, end: start, stop: start };
        let mut state = self.start_state(start);
        loop {
            // While the state stays the same, one byte's look-up need not wait for the last's.
            let row = &table[state as usize..];
            let mut next = DEAD;
            while let Some(&byte) = bytes.get(scan.stop) {
                next = row[usize::from(classes[usize::from(byte)])];
                if next != state {
                    break;
                }
                scan.stop += 1;
            }
            if row[*outcome_column] != 0 {
                (scan.outcome, scan.end) = (row[*outcome_column], scan.stop);
            }
            if next == DEAD || next == state {
                self.bytes_read += (scan.stop + 1 - start) as u64;
                return scan;
            }
            state = next;
            scan.stop += 1;
        }
    }

    #[cold]
    fn scan_to_dead_end(&mut self, start: usize) -> Scan {
        let mut scan = Scan { outcome: 0, end: start, stop: start };
        for (at, state) in self.states(start) {
            self.bytes_read += 1;
            scan.stop = at;
            match self.automaton.table[state as usize + self.automaton.outcome_column] {
                0 if at % MARK_SPACING == 0 && self.dead_ends.contains_key(&(at, state)) => {
                    return Scan { stop: self.dead_ends[&(at, state)], ..scan };
                }
                0 => {}
                outcome => (scan.outcome, scan.end) = (outcome, at),
            }
        }
        scan
    }

    #[cold]
    fn mark_dead_end(&mut self, start: usize, scan: Scan) {
        self.dead_ends_until = self.dead_ends_until.max(scan.stop);
        for (at, state) in self.states(start) {
            self.bytes_read += 1;
            if at > scan.end
                && at % MARK_SPACING == 0
                && self.dead_ends.insert((at, state), scan.stop).is_some()
            {
                break;
            }
        }
    }

    /// The live states of a scan, each with the offset after the byte that led to it.
    fn states(&self, start: usize) -> impl Iterator<Item = (usize, State)> + use<'a> {
        let Automaton { classes, table, .. } = self.automaton;
        let states = self.text.as_bytes()[start..].iter().scan(self.start_state(start), |state, &byte| {
            *state = table[*state as usize + usize::from(classes[usize::from(byte)])];
            (*state != DEAD).then_some(*state)
        });
        (start + 1..).zip(states)
    }

    #[inline]
    fn start_state(&self, at: usize) -> State {
        if at == 0 && self.starts_text { self.automaton.start_of_text } else { self.automaton.start }
    }
}
