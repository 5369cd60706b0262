//! Compiles regular expressions to one table.

use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::{primitives::StateID, start};
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, ClassUnicode, Hir, HirKind, Repetition};
use rustc_hash::FxHashMap;

/// The offset of a row in [`Automaton::table`].
pub(super) type State = u32;

/// No token can come of reading on.
pub(super) const DEAD: State = 0;

pub(super) struct Automaton {
    pub classes: [u8; 256],
    /// A row has the next state for each class of byte, and then one more than the index of the
    /// pattern that the state accepts, or zero.
    pub table: Vec<State>,
    pub outcome_column: usize,
    pub start: State,
    pub start_of_text: State,
}

impl Automaton {
    /// Of two patterns that match one text, the first wins. `None` if it takes over `most_bytes`.
    pub fn new(patterns: &[Hir], is_opener: impl Fn(usize) -> bool, most_bytes: usize) -> Option<Automaton> {
        let patterns: Vec<Hir> = patterns.iter().map(for_valid_utf8).collect();
        flatten(&determinize(&patterns, most_bytes)?, is_opener)
    }

    /// The patterns that win on some text, with repeats.
    pub fn winners(&self) -> impl Iterator<Item = usize> {
        let rows = self.table.chunks(self.outcome_column + 1);
        rows.filter_map(|row| (row[self.outcome_column] as usize).checked_sub(1))
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.table[..]) + size_of::<Automaton>()
    }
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

fn determinize(expressions: &[Hir], most_bytes: usize) -> Option<dense::DFA<Vec<u32>>> {
    let limit = Some(most_bytes);
    let config =
        thompson::Config::new().utf8(false).which_captures(WhichCaptures::None).nfa_size_limit(limit);
    let nfa = thompson::Compiler::new().configure(config).build_many_from_hir(expressions).ok()?;
    let config = dense::Config::new()
        .match_kind(MatchKind::All)
        .start_kind(StartKind::Anchored)
        .accelerate(false)
        .dfa_size_limit(limit)
        .determinize_size_limit(limit);
    dense::Builder::new().configure(config).build_from_nfa(&nfa).ok()
}

/// Copies the automaton so that a state tells of a match at once rather than a byte late, and so
/// that nothing outranks an opener: `--[[ a ]] b` is not a line comment, though that is longer.
fn flatten(dfa: &dense::DFA<Vec<u32>>, is_opener: impl Fn(usize) -> bool) -> Option<Automaton> {
    let classes: [u8; 256] = std::array::from_fn(|byte| dfa.byte_classes().get(byte as u8));
    let outcome_column = usize::from(classes[255]) + 1;
    let samples: Vec<u8> = (0..=255)
        .filter(|&byte| byte == 0 || classes[byte - 1] != classes[byte])
        .map(|byte| byte as u8)
        .collect();
    let start =
        |before| dfa.start_state(&start::Config::new().anchored(Anchored::Yes).look_behind(before)).ok();
    let accepted = |state: StateID| {
        let state = dfa.next_eoi_state(state);
        let count = if dfa.is_match_state(state) { dfa.match_len(state) } else { 0 };
        (0..count).map(|index| dfa.match_pattern(state, index).as_usize()).min()
    };

    // A row stands for a state of `dfa`, and whether an opener was matched on the way there.
    let mut rows: Vec<(StateID, bool)> = vec![(start(Some(b' '))?, false), (start(None)?, false)];
    let mut numbers: FxHashMap<(StateID, bool), State> = FxHashMap::default();
    let width = outcome_column + 1;
    let mut table = vec![DEAD; width];
    while let Some(&(state, is_opened)) = rows.get(table.len() / width - 1) {
        let outcome = accepted(state).filter(|&index| !is_opened || is_opener(index));
        let is_opened = is_opened || outcome.is_some_and(&is_opener);
        for &byte in &samples {
            table.push(*numbers.entry((dfa.next_state(state, byte), is_opened)).or_insert_with_key(|&row| {
                rows.push(row);
                (rows.len() * width) as State
            }));
        }
        table.push(outcome.map_or(0, |index| index as State + 1));
    }
    cut_dead_ends(&mut table, width);
    let (start, start_of_text) = (width as State, 2 * width as State);
    Some(Automaton { classes, table, outcome_column, start, start_of_text })
}

/// Sends to [`DEAD`] every move to a state that leads to no outcome.
fn cut_dead_ends(table: &mut [State], width: usize) {
    let mut sources = vec![Vec::new(); table.len() / width];
    let mut pending = Vec::new();
    for (index, row) in table.chunks(width).enumerate() {
        row[..width - 1].iter().for_each(|&to| sources[to as usize / width].push(index));
        pending.extend((row[width - 1] != 0).then_some(index));
    }
    let mut is_live = vec![false; sources.len()];
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut is_live[index], true) {
            pending.append(&mut sources[index]);
        }
    }
    let moves = table.chunks_mut(width).flat_map(|row| &mut row[..width - 1]);
    moves.filter(|to| !is_live[**to as usize / width]).for_each(|to| *to = DEAD);
}
