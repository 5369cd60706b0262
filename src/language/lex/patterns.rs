//! Compiles regular expressions to one [`Automaton`].

use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, ClassUnicode, Hir, HirKind, Repetition};

use super::automaton::{Accepted, Automaton, DEAD, State, accepts};
use super::subsets::{self, Dfa, Row};

/// Of two patterns that match one text, the first wins. `is_opener` tells by its index whether a pattern
/// opens a delimited token. Returns `None` if the automaton would take over `most_bytes`.
pub(super) fn compile(
    patterns: &[Hir],
    is_opener: impl Fn(usize) -> bool,
    most_bytes: usize,
) -> Option<Automaton> {
    let patterns: Vec<Hir> = patterns.iter().map(for_valid_utf8).collect();
    let config = thompson::Config::new()
        .utf8(false)
        .which_captures(WhichCaptures::None)
        .nfa_size_limit(Some(most_bytes));
    let nfa = thompson::Compiler::new().configure(config).build_many_from_hir(&patterns).ok()?;
    Some(lay_out(&subsets::determinize(&nfa, &is_opener, most_bytes)?))
}

/// Leaves out the states that lead to no match, puts the looping ones first, and turns the numbers of rows
/// into offsets.
fn lay_out(dfa: &Dfa) -> Automaton {
    let rows: Vec<&[Row]> = dfa.table.chunks(dfa.width).collect();
    let is_live = live_rows(&rows);
    let stays = |row: usize, byte: u8| rows[row][usize::from(dfa.classes[usize::from(byte)])] == row as Row;
    // A guess, which affects only speed: it takes in strings, comments, blanks and numbers, but not names.
    let is_looping = |&row: &usize| stays(row, b' ') || stays(row, b'0') && !stays(row, b'z');
    let (looping, others): (Vec<usize>, Vec<usize>) =
        (0..rows.len()).filter(|&row| is_live[row]).partition(is_looping);

    let mut states = vec![DEAD; rows.len()];
    let mut end = dfa.width;
    let mut end_of_loops = end;
    for (place, &row) in looping.iter().chain(&others).enumerate() {
        // One cell of padding gives the offset the parity that tells whether the state accepts.
        end += usize::from(accepts(end as State) != is_accepting(rows[row]));
        states[row] = end as State;
        end += dfa.width;
        if place < looping.len() {
            end_of_loops = end;
        }
    }

    let mut table = Vec::with_capacity(end);
    table.resize(dfa.width, DEAD);
    for &row in looping.iter().chain(&others) {
        table.resize(states[row] as usize, DEAD);
        table.push(rows[row][0]);
        table.extend(rows[row][1..].iter().map(|&to| states[to as usize]));
    }
    let mut winners: Vec<usize> = rows.iter().filter_map(|row| (row[0] as usize).checked_sub(1)).collect();
    winners.sort_unstable();
    winners.dedup();
    Automaton {
        classes: dfa.classes,
        table,
        start: states[dfa.start as usize],
        start_of_text: states[dfa.start_of_text as usize],
        end_of_loops: end_of_loops as State,
        winners,
    }
}

fn is_accepting(row: &[Row]) -> bool {
    Accepted(row[0]) != Accepted::NOTHING
}

/// For each row, whether some text leads from it to a row that accepts.
fn live_rows(rows: &[&[Row]]) -> Vec<bool> {
    let mut sources = vec![Vec::new(); rows.len()];
    let mut pending = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        row[1..].chunk_by(Row::eq).for_each(|moves| sources[moves[0] as usize].push(index));
        pending.extend(is_accepting(row).then_some(index));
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

/// `None` unless the class has every character beyond ASCII.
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

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::language::lex::automaton::Scan;

    /// A pattern that starts with `<` is an opener.
    pub fn automaton(patterns: &[&str]) -> Automaton {
        let parsed: Vec<Hir> = patterns.iter().map(|pattern| regex_syntax::parse(pattern).unwrap()).collect();
        compile(&parsed, |index| patterns[index].starts_with('<'), 1 << 20).unwrap()
    }

    fn scan(patterns: &[&str], text: &str) -> Scan {
        let automaton = automaton(patterns);
        automaton.scan(automaton.start, text.as_bytes(), 0)
    }

    #[test]
    fn the_longest_match_wins_and_then_the_first_pattern() {
        assert_eq!(scan(&["if", "[a-z]+"], "if x"), Scan { accepted: Accepted::pattern(0), end: 2, stop: 2 });
        assert_eq!(scan(&["if", "[a-z]+"], "iffy"), Scan { accepted: Accepted::pattern(1), end: 4, stop: 4 });
        assert_eq!(automaton(&["[a-z]+", "if"]).winners, [0]);
    }

    #[test]
    fn a_scan_tells_how_far_it_read() {
        let number = [r"[0-9]+(e\+[0-9]+)?"];
        assert_eq!(scan(&number, "1e+x"), Scan { accepted: Accepted::pattern(0), end: 1, stop: 3 });
        assert_eq!(scan(&number, "x"), Scan { accepted: Accepted::NOTHING, end: 0, stop: 0 });
    }

    #[test]
    fn an_opener_wins_over_a_longer_match_and_reads_no_further() {
        assert_eq!(scan(&["<<", ".+"], "<< a"), Scan { accepted: Accepted::pattern(0), end: 2, stop: 2 });
    }

    #[test]
    fn a_match_ends_on_a_whole_character() {
        assert_eq!(scan(&["[^a]"], "😀é").end, "😀".len());
        assert_eq!(scan(&["[^a]{2}"], "😀éb").end, "😀é".len());
    }

    #[test]
    fn an_automaton_past_the_limit_is_refused() {
        let exponential = [regex_syntax::parse("[ab]*a[ab]{12}").unwrap()];
        assert!(compile(&exponential, |_| false, 1 << 16).is_none());
    }
}
