//! A deterministic automaton over bytes, laid out for a fast scan.

/// The offset of a row in [`Automaton::table`]. It is odd if the state accepts, so that a scan need not
/// read the row of each state to learn that.
pub(super) type State = u32;

/// The state from which no pattern can match, whatever follows.
pub(super) const DEAD: State = 0;

/// The pattern that a state accepts: one more than its index, or zero for none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Accepted(pub u32);

pub(super) struct Automaton {
    /// For each byte, its column in a row. Bytes that no pattern tells apart share one.
    pub classes: [u16; 256],
    /// One row for each state. A row has what the state [accepts](Accepted), and then the next state for
    /// each class of byte.
    pub table: Vec<State>,
    pub start: State,
    /// The start state where `\A` holds.
    pub start_of_text: State,
    /// The states after [`DEAD`] and before this one are likely to loop for many bytes, as inside a string.
    pub end_of_loops: State,
    /// The indices of the patterns that win on some text.
    pub winners: Vec<usize>,
}

/// The longest match from one offset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Scan {
    pub accepted: Accepted,
    /// The end of the match. If nothing matched, it is the start of the scan.
    pub end: usize,
    /// The offset of the byte that led to the dead state, or else the end of the text.
    pub stop: usize,
}

impl Accepted {
    pub const NOTHING: Accepted = Accepted(0);

    pub fn pattern(index: usize) -> Accepted {
        Accepted(index as u32 + 1)
    }

    /// The entry of the pattern in `all`, which has one for each pattern.
    #[inline(always)]
    pub fn entry_in<T>(self, all: &[T]) -> Option<&T> {
        all.get((self.0 as usize).wrapping_sub(1))
    }
}

impl Automaton {
    /// Runs from `state` at the offset `start`, until no longer match is possible.
    #[inline(always)]
    pub fn scan(&self, state: State, text: &[u8], start: usize) -> Scan {
        let table = &self.table[..];
        let column = |byte: u8| usize::from(self.classes[usize::from(byte)]);
        let mut state = state as usize;
        let mut last_accepting = DEAD as usize;
        let mut end = start;
        let mut stop = start;
        while let Some(&byte) = text.get(stop) {
            state = table[state + column(byte)] as usize;
            stop += 1;
            if state < self.end_of_loops as usize {
                if state == DEAD as usize {
                    stop -= 1;
                    break;
                }
                // While the state stays the same, the look-up for one byte need not wait for the one before.
                while text.get(stop).is_some_and(|&byte| table[state + column(byte)] as usize == state) {
                    stop += 1;
                }
            }
            (last_accepting, end) = std::hint::select_unpredictable(
                accepts(state as State),
                (state, stop),
                (last_accepting, end),
            );
        }
        Scan { accepted: Accepted(table[last_accepting]), end, stop }
    }

    #[inline(always)]
    pub fn after(&self, state: State, byte: u8) -> State {
        self.table[state as usize + usize::from(self.classes[usize::from(byte)])]
    }

    pub fn accepted_in(&self, state: State) -> Accepted {
        let accepted = Accepted(self.table[state as usize]);
        debug_assert_eq!(accepts(state), accepted != Accepted::NOTHING);
        accepted
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.table[..]) + size_of::<Automaton>()
    }
}

#[inline(always)]
pub(super) fn accepts(state: State) -> bool {
    state % 2 == 1
}
