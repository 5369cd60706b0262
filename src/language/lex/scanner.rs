//! Runs automata over a text, in linear time even if each run reads far past its token.

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, DEAD, State, accepts};

/// A scan that reads this far past its token leaves a mark at each multiple of this offset.
const MARK_SPACING: usize = 64;

pub(super) struct Scanner<'a> {
    automata: &'a [Automaton],
    text: &'a [u8],
    /// Where `\A` holds.
    start_of_text: Option<usize>,
    /// By offset, automaton and state: what the rest of a scan finds. Without them, each of the
    /// openers in `/* /* /* …` would read to the end of the text.
    marks: FxHashMap<(usize, usize, State), Scan>,
    marks_until: usize,
    /// Past the marks and the start of the text.
    free_from: usize,
    pub bytes_read: u64,
}

/// The longest match of one run of an automaton.
#[derive(Clone, Copy)]
pub(super) struct Scan {
    /// One more than the index of the pattern, or zero if nothing matched.
    pub outcome: u32,
    pub end: usize,
    /// The offset of the byte that stopped the automaton.
    pub stop: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(automata: &'a [Automaton], text: &'a str, start_of_text: Option<usize>) -> Scanner<'a> {
        let (text, marks) = (text.as_bytes(), FxHashMap::default());
        let free_from = start_of_text.map_or(0, |start| start + 1);
        Scanner { automata, text, start_of_text, marks, marks_until: 0, free_from, bytes_read: 0 }
    }

    /// Whether a scan from `start` on can meet neither a mark nor the start of the text.
    #[inline(always)]
    pub fn is_free_from(&self, start: usize) -> bool {
        start >= self.free_from
    }

    #[inline(always)]
    pub fn scan(&mut self, automaton: usize, start: usize) -> Scan {
        let scan = match start < self.marks_until {
            true => self.scan_to_mark(automaton, start),
            false => self.scan_freely(&self.automata[automaton], start),
        };
        self.remember_if_long(automaton, start, scan, scan.end);
        scan
    }

    /// The next scan will start at `token_end`, or if nothing matched, where this one stopped.
    #[inline(always)]
    pub fn remember_if_long(&mut self, automaton: usize, start: usize, scan: Scan, token_end: usize) {
        if scan.overshoots(token_end) && scan.outcome != 0 {
            self.leave_marks(automaton, start, scan, token_end);
        }
    }

    #[inline(always)]
    fn scan_freely(&mut self, automaton: &Automaton, start: usize) -> Scan {
        let scan = automaton.scan(self.start_state(automaton, start), self.text, start);
        self.bytes_read += (scan.stop + 1 - start) as u64;
        scan
    }

    #[cold]
    fn scan_to_mark(&mut self, automaton: usize, start: usize) -> Scan {
        let Automaton { table, .. } = &self.automata[automaton];
        let mut scan = Scan { outcome: 0, end: start, stop: start };
        for (at, state) in self.states(automaton, start) {
            self.bytes_read += 1;
            scan.stop = at;
            if let outcome @ 1.. = table[state as usize] {
                (scan.outcome, scan.end) = (outcome, at);
            }
            if at % MARK_SPACING == 0
                && let Some(&rest) = self.marks.get(&(at, automaton, state))
            {
                return if rest.outcome != 0 && rest.end >= at {
                    rest
                } else {
                    Scan { stop: rest.stop, ..scan }
                };
            }
        }
        scan
    }

    #[cold]
    fn leave_marks(&mut self, automaton: usize, start: usize, scan: Scan, token_end: usize) {
        self.marks_until = self.marks_until.max(scan.stop);
        self.free_from = self.free_from.max(scan.stop);
        for (at, state) in self.states(automaton, start) {
            self.bytes_read += 1;
            if at > token_end
                && at % MARK_SPACING == 0
                && self.marks.insert((at, automaton, state), scan).is_some()
            {
                break;
            }
        }
    }

    /// The live states of a scan, each with the offset after the byte that led to it.
    fn states(&self, automaton: usize, start: usize) -> impl Iterator<Item = (usize, State)> + use<'a> {
        let automaton = &self.automata[automaton];
        let states = self.text[start..].iter().scan(self.start_state(automaton, start), |state, &byte| {
            *state = automaton.after(*state, byte);
            (*state != DEAD).then_some(*state)
        });
        (start + 1..).zip(states)
    }

    #[inline]
    fn start_state(&self, automaton: &Automaton, at: usize) -> State {
        if Some(at) == self.start_of_text { automaton.start_of_text } else { automaton.start }
    }
}

impl Scan {
    /// Whether it read so far past `token_end` that it must leave marks.
    #[inline(always)]
    pub fn overshoots(self, token_end: usize) -> bool {
        self.stop > token_end + MARK_SPACING
    }
}

impl Automaton {
    #[inline(always)]
    pub fn scan(&self, state: State, text: &[u8], start: usize) -> Scan {
        let (table, mut state) = (&self.table[..], state as usize);
        let column = |byte: u8| usize::from(self.classes[usize::from(byte)]);
        let (mut accepted, mut end, mut stop) = (DEAD as usize, start, start);
        while let Some(&byte) = text.get(stop) {
            (state, stop) = (table[state + column(byte)] as usize, stop + 1);
            if state < self.first_brief as usize {
                if state == DEAD as usize {
                    stop -= 1;
                    break;
                }
                // While the state stays the same, one byte's look-up need not wait for the last's.
                while text.get(stop).is_some_and(|&byte| table[state + column(byte)] as usize == state) {
                    stop += 1;
                }
            }
            (accepted, end) =
                std::hint::select_unpredictable(accepts(state as State), (state, stop), (accepted, end));
        }
        Scan { outcome: table[accepted], end, stop }
    }
}
