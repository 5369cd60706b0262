//! Runs automata over one text, in linear time even if each scan reads far past its token.
//!
//! With a pattern for `/* … */`, each opener in `/* /* /* …` reads to the end of the text before it settles
//! for `/`. But two scans that are in one state at one offset must end alike. So a scan that read far past
//! its token is run again to fill a memo with its states, and a later scan stops as soon as it meets one.

use rustc_hash::FxHashMap;

use super::automaton::{Accepted, Automaton, DEAD, Scan, State};

/// The memo has entries only at multiples of this offset, and only for scans that read this far past their
/// tokens. Most texts therefore never touch it.
const MEMO_SPACING: usize = 64;

/// An index into the automata of a lexicon. The automaton of a mode has the number of the mode.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct AutomatonId(pub usize);

pub(super) struct Scanner<'a> {
    automata: &'a [Automaton],
    text: &'a [u8],
    /// The offset at which `\A` holds.
    start_of_text: Option<usize>,
    /// The result of a scan that passed through each configuration.
    memo: FxHashMap<Configuration, Scan>,
    /// No entry of the memo lies past this offset.
    memo_end: usize,
    /// This offset is past both the memo and the start of the text.
    plain_from: usize,
    has_failed_far: bool,
    pub bytes_read: u64,
}

/// All that the rest of a scan depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Configuration {
    /// The offset of the next byte.
    at: usize,
    automaton: AutomatonId,
    state: State,
}

impl<'a> Scanner<'a> {
    pub fn new(automata: &'a [Automaton], text: &'a str, start_of_text: Option<usize>) -> Scanner<'a> {
        Scanner {
            automata,
            text: text.as_bytes(),
            start_of_text,
            memo: FxHashMap::default(),
            memo_end: 0,
            plain_from: start_of_text.map_or(0, |start| start + 1),
            has_failed_far: false,
            bytes_read: 0,
        }
    }

    /// Whether a scan from `start` can meet neither the memo nor the start of the text, so that the
    /// caller may run the automaton itself.
    #[inline(always)]
    pub fn is_plain_from(&self, start: usize) -> bool {
        start >= self.plain_from
    }

    #[inline(always)]
    pub fn scan(&mut self, automaton: AutomatonId, start: usize) -> Scan {
        let scan = match start < self.memo_end {
            true => self.scan_with_memo(automaton, start),
            false => self.scan_without_memo(&self.automata[automaton.0], start),
        };
        self.remember_if_long(automaton, start, scan, scan.end);
        scan
    }

    /// The next scan will start at `token_end`. A scan that matched nothing needs no memo here, because what
    /// it read usually becomes one invalid token.
    #[inline(always)]
    pub fn remember_if_long(&mut self, automaton: AutomatonId, start: usize, scan: Scan, token_end: usize) {
        if reads_far_past(scan, token_end) && scan.accepted != Accepted::NOTHING {
            self.remember(automaton, start, scan, token_end);
        }
    }

    /// The scan from `start` has matched nothing, and what it read will be read again. The first such scan is
    /// not remembered: it is most likely the only one, and to fill the memo takes several times as long as to
    /// scan.
    #[cold]
    pub fn note_long_failure(&mut self, automaton: AutomatonId, start: usize, scan: Scan) {
        if std::mem::replace(&mut self.has_failed_far, true) {
            self.remember(automaton, start, scan, start);
        }
    }

    #[inline(always)]
    fn scan_without_memo(&mut self, automaton: &Automaton, start: usize) -> Scan {
        let scan = automaton.scan(self.start_state(automaton, start), self.text, start);
        self.bytes_read += (scan.stop + 1 - start) as u64;
        scan
    }

    #[cold]
    fn scan_with_memo(&mut self, automaton: AutomatonId, start: usize) -> Scan {
        let mut scan = Scan { accepted: Accepted::NOTHING, end: start, stop: start };
        for configuration @ Configuration { at, state, .. } in self.configurations(automaton, start) {
            self.bytes_read += 1;
            scan.stop = at;
            let accepted = self.automata[automaton.0].accepted_in(state);
            if accepted != Accepted::NOTHING {
                scan.accepted = accepted;
                scan.end = at;
            }
            if at % MEMO_SPACING == 0
                && let Some(&earlier) = self.memo.get(&configuration)
            {
                // What the earlier scan matched before the two met says nothing about this one.
                return if earlier.accepted != Accepted::NOTHING && earlier.end >= at {
                    earlier
                } else {
                    Scan { stop: earlier.stop, ..scan }
                };
            }
        }
        scan
    }

    #[cold]
    fn remember(&mut self, automaton: AutomatonId, start: usize, scan: Scan, token_end: usize) {
        self.memo_end = self.memo_end.max(scan.stop);
        self.plain_from = self.plain_from.max(scan.stop);
        for configuration in self.configurations(automaton, start) {
            self.bytes_read += 1;
            let is_kept = configuration.at > token_end && configuration.at % MEMO_SPACING == 0;
            // If the memo has this configuration, it has all later ones too.
            if is_kept && self.memo.insert(configuration, scan).is_some() {
                break;
            }
        }
    }

    /// The configuration after each byte of a scan, up to the dead state.
    fn configurations(&self, id: AutomatonId, start: usize) -> impl Iterator<Item = Configuration> + use<'a> {
        let automaton = &self.automata[id.0];
        let states = self.text[start..].iter().scan(self.start_state(automaton, start), |state, &byte| {
            *state = automaton.after(*state, byte);
            (*state != DEAD).then_some(*state)
        });
        (start + 1..).zip(states).map(move |(at, state)| Configuration { at, automaton: id, state })
    }

    #[inline]
    fn start_state(&self, automaton: &Automaton, at: usize) -> State {
        if Some(at) == self.start_of_text { automaton.start_of_text } else { automaton.start }
    }
}

/// Whether `scan` read so far past `token_end` that the memo must have it.
#[inline(always)]
pub(super) fn reads_far_past(scan: Scan, token_end: usize) -> bool {
    scan.stop > token_end + MEMO_SPACING
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::lex::patterns::tests::automaton;

    #[test]
    fn the_memo_changes_no_scan_and_keeps_the_reading_linear() {
        let automata = [automaton(&[r"/\*[^!]*!", "[/* ]"])];
        let text = "/* ".repeat(1000);
        let mut scanner = Scanner::new(&automata, &text, None);
        for start in 0..text.len() {
            let unaided = automata[0].scan(automata[0].start, text.as_bytes(), start);
            assert_eq!(scanner.scan(AutomatonId(0), start), unaided, "at {start}");
        }
        // Without the memo, each opener reads half the text on average: 1,500,000 bytes in all.
        assert!(scanner.bytes_read < 100_000, "{}", scanner.bytes_read);
    }
}
