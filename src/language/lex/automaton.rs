//! Compiles regular expressions to one table.

use super::subsets;
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, ClassUnicode, Hir, HirKind, Repetition};

/// The offset of a row in [`Automaton::table`]. It is odd if the state accepts, so that a scan need not
/// read the row of each state to learn that.
pub(super) type State = u32;

/// No token can come of reading on.
pub(super) const DEAD: State = 0;

pub(super) struct Automaton {
    /// For each byte, its column.
    pub classes: [u16; 256],
    /// A row has one more than the index of the pattern that the state accepts, or zero; and then the
    /// next state for each class of byte.
    pub table: Vec<State>,
    pub width: usize,
    pub start: State,
    pub start_of_text: State,
    /// The states between `DEAD` and this are likely to stay as they are for many bytes.
    pub first_brief: State,
    /// The patterns that win on some text.
    pub winners: Vec<usize>,
}

impl Automaton {
    /// Of two patterns that match one text, the first wins. `None` if it takes over `most_bytes`.
    pub fn new(patterns: &[Hir], is_opener: impl Fn(usize) -> bool, most_bytes: usize) -> Option<Automaton> {
        let patterns: Vec<Hir> = patterns.iter().map(for_valid_utf8).collect();
        let config = thompson::Config::new()
            .utf8(false)
            .which_captures(WhichCaptures::None)
            .nfa_size_limit(Some(most_bytes));
        let nfa = thompson::Compiler::new().configure(config).build_many_from_hir(&patterns).ok()?;
        Some(subsets::determinize(&nfa, &is_opener, most_bytes)?.tidied())
    }

    #[inline(always)]
    pub fn after(&self, state: State, byte: u8) -> State {
        self.table[state as usize + usize::from(self.classes[usize::from(byte)])]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.table[..]) + size_of::<Automaton>()
    }

    /// Leaves out the states that lead to no outcome, puts the lasting ones first, and turns the numbers
    /// of rows into offsets.
    fn tidied(self) -> Automaton {
        let rows: Vec<&[State]> = self.table.chunks(self.width).collect();
        let is_live = live_rows(&rows);
        let stays =
            |row: usize, byte: u8| rows[row][usize::from(self.classes[usize::from(byte)])] == row as State;
        let is_lasting = |&row: &usize| stays(row, b' ') || stays(row, b'0') && !stays(row, b'z');
        let (lasting, brief): (Vec<usize>, Vec<usize>) =
            (0..rows.len()).filter(|&row| is_live[row]).partition(is_lasting);
        let (mut offsets, mut end, mut first_brief) = (vec![DEAD; rows.len()], self.width, self.width);
        for (place, &row) in lasting.iter().chain(&brief).enumerate() {
            end += usize::from(accepts(end as State) != (rows[row][0] != 0));
            (offsets[row], end) = (end as State, end + self.width);
            first_brief = if place < lasting.len() { end } else { first_brief };
        }
        let mut table = Vec::with_capacity(end);
        table.resize(self.width, DEAD);
        for &row in lasting.iter().chain(&brief) {
            table.resize(offsets[row] as usize, DEAD);
            table.push(rows[row][0]);
            table.extend(rows[row][1..].iter().map(|&to| offsets[to as usize]));
        }
        let [start, start_of_text] = [self.start, self.start_of_text].map(|row| offsets[row as usize]);
        let live = rows.iter().zip(is_live).filter(|&(_, is_live)| is_live);
        let mut winners: Vec<usize> = live.filter_map(|(row, _)| (row[0] as usize).checked_sub(1)).collect();
        winners.sort_unstable();
        winners.dedup();
        Automaton { table, start, start_of_text, first_brief: first_brief as State, winners, ..self }
    }
}

#[inline(always)]
pub(super) fn accepts(state: State) -> bool {
    state % 2 == 1
}

fn live_rows(rows: &[&[State]]) -> Vec<bool> {
    let mut sources = vec![Vec::new(); rows.len()];
    let mut pending = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        row[1..].chunk_by(State::eq).for_each(|moves| sources[moves[0] as usize].push(index));
        pending.extend((row[0] != 0).then_some(index));
    }
    let mut is_live = vec![false; rows.len()];
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut is_live[index], true) {
            pending.append(&mut sources[index]);
        }
    }
    is_live
}

/// The text is valid UTF-8, so a class with all characters beyond ASCII, such as `[^"]`, need not
/// check their bytes. That takes one state and not eight. The longest match never ends inside a
/// character, since whatever matches up to there matches up to its end too.
fn for_valid_utf8(expression: &Hir) -> Hir {
    let all = |parts: &[Hir]| parts.iter().map(for_valid_utf8).collect();
    match expression.kind() {
        HirKind::Class(Class::Unicode(class)) => by_bytes(class).unwrap_or_else(|| expression.clone()),
        HirKind::Repetition(repetition) => Hir::repetition(repetition.with(for_valid_utf8(&repetition.sub))),
        HirKind::Capture(capture) => for_valid_utf8(&capture.sub),
        HirKind::Concat(parts) => Hir::concat(all(parts)),
        HirKind::Alternation(parts) => Hir::alternation(all(parts)),
        _ => expression.clone(),
    }
}

fn by_bytes(class: &ClassUnicode) -> Option<Hir> {
    class.ranges().last().filter(|last| last.start() <= '\u{80}' && last.end() == char::MAX)?;
    let bytes = |ranges: Vec<ClassBytesRange>| Hir::class(Class::Bytes(ClassBytes::new(ranges)));
    let ascii = class.ranges().iter().filter(|range| range.start().is_ascii());
    let ascii = ascii.map(|range| ClassBytesRange::new(range.start() as u8, range.end().min('\x7f') as u8));
    let [first, later] =
        [(0xc0, 0xff), (0x80, 0xbf)].map(|(from, to)| bytes(vec![ClassBytesRange::new(from, to)]));
    let later = Hir::repetition(Repetition { min: 0, max: None, greedy: true, sub: Box::new(later) });
    Some(Hir::alternation(vec![bytes(ascii.collect()), Hir::concat(vec![first, later])]))
}
