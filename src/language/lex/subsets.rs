//! The subset construction, which makes a deterministic automaton of an NFA.
//!
//! `regex-automata` has one too, but it follows each class of byte on its own, which for the tokens of C
//! takes ten times as long. This one also has a rule that lexing needs: once the opener of a delimited token
//! has matched, only a longer opener can win. So Lua's `--[[ a ]] b` is not a line comment, though that
//! match would be longer.

use std::rc::Rc;

use regex_automata::nfa::thompson::{self, NFA, Transition};
use regex_automata::util::primitives::StateID;
use rustc_hash::FxHashMap;

use super::automaton::Accepted;

/// The limit on memory bounds the time too: this many steps are allowed for each of its bytes.
const STEPS_PER_BYTE: usize = 16;

/// The number of a row in [`Dfa::table`].
pub(super) type Row = u32;

/// The row of the empty subset.
const DEAD_ROW: Row = 0;

pub(super) struct Dfa {
    /// For each byte, its column in a row.
    pub classes: [u16; 256],
    /// A row has what its state [accepts](Accepted), and then the next row for each class of byte.
    pub table: Vec<Row>,
    pub width: usize,
    pub start: Row,
    pub start_of_text: Row,
}

/// States of the NFA.
type Subset = Rc<[StateID]>;

/// What a row stands for.
#[derive(Clone)]
struct RowContent {
    /// Only the states that read a byte or accept.
    subset: Subset,
    is_past_opener: bool,
}

struct Builder<'a> {
    nfa: &'a NFA,
    rows: Vec<RowContent>,
    /// The rows before an opener, and those past one. A row is found by its subset, and also by each set
    /// of states that has that subset as its closure, which saves taking the closure again.
    known: [FxHashMap<Subset, Row>; 2],
    /// For each state of the NFA, the last closure that it was in.
    seen: Vec<usize>,
    closures: usize,
    /// The memory that `known` takes.
    bytes: usize,
    steps: usize,
}

/// Returns `None` if the result, or the work of making it, passes the limit of `most_bytes`.
pub(super) fn determinize(nfa: &NFA, is_opener: &dyn Fn(usize) -> bool, most_bytes: usize) -> Option<Dfa> {
    let classes: [u16; 256] = std::array::from_fn(|byte| u16::from(nfa.byte_classes().get(byte as u8)) + 1);
    let width = usize::from(classes[255]) + 1;
    let seen = vec![0; nfa.states().len()];
    let mut builder =
        Builder { nfa, rows: Vec::new(), known: Default::default(), seen, closures: 0, bytes: 0, steps: 0 };
    let dead = builder.row_of(Rc::new([]), false);
    debug_assert_eq!(dead, DEAD_ROW);
    let [start, start_of_text] = [false, true].map(|is_at_start| {
        let subset = builder.closure(&[nfa.start_anchored()], is_at_start);
        builder.row_of(subset, false)
    });
    let mut table = Vec::new();
    let mut targets = vec![Vec::new(); width];
    while let Some(RowContent { subset, is_past_opener }) = builder.rows.get(table.len() / width).cloned() {
        let first_pattern = builder.follow_all_classes(&subset, &classes, &mut targets);
        let pattern = first_pattern.filter(|&index| !is_past_opener || is_opener(index));
        let is_past_opener = is_past_opener || pattern.is_some_and(is_opener);
        table.push(pattern.map_or(Accepted::NOTHING, Accepted::pattern).0);
        for alike in targets[1..].chunk_by(Vec::eq) {
            table.resize(table.len() + alike.len(), builder.row_after(&alike[0], is_past_opener));
        }
        if builder.bytes.max(size_of_val(&table[..])) > most_bytes
            || builder.steps / STEPS_PER_BYTE > most_bytes
        {
            return None;
        }
    }
    Some(Dfa { classes, table, width, start, start_of_text })
}

impl Builder<'_> {
    /// Fills `targets` with where each class leads from `subset`, and returns the first pattern that it
    /// accepts.
    fn follow_all_classes(
        &mut self,
        subset: &[StateID],
        classes: &[u16; 256],
        targets: &mut [Vec<StateID>],
    ) -> Option<usize> {
        targets.iter_mut().for_each(Vec::clear);
        let mut follow = |&Transition { start, end, next }: &Transition| {
            let [first, last] = [start, end].map(|byte| usize::from(classes[usize::from(byte)]));
            targets[first..=last].iter_mut().for_each(|target| target.push(next));
            self.steps += 1 + last - first;
        };
        let mut accepted = None;
        for &id in subset {
            match self.nfa.state(id) {
                thompson::State::ByteRange { trans } => follow(trans),
                thompson::State::Sparse(sparse) => sparse.transitions.iter().for_each(&mut follow),
                thompson::State::Match { pattern_id } => {
                    accepted = Some(pattern_id.as_usize().min(accepted.unwrap_or(usize::MAX)));
                }
                other => unreachable!("the compiler makes no other state that reads, but found {other:?}"),
            }
        }
        accepted
    }

    fn row_after(&mut self, targets: &[StateID], is_past_opener: bool) -> Row {
        if targets.is_empty() {
            return DEAD_ROW;
        } else if let Some(&row) = self.known[usize::from(is_past_opener)].get(targets) {
            return row;
        }
        let subset = self.closure(targets, false);
        let row = self.row_of(subset, is_past_opener);
        self.remember(targets.into(), is_past_opener, row);
        row
    }

    fn row_of(&mut self, subset: Subset, is_past_opener: bool) -> Row {
        self.known[usize::from(is_past_opener)].get(&subset).copied().unwrap_or_else(|| {
            let row = self.rows.len() as Row;
            self.rows.push(RowContent { subset: subset.clone(), is_past_opener });
            self.remember(subset, is_past_opener, row);
            row
        })
    }

    fn remember(&mut self, states: Subset, is_past_opener: bool, row: Row) {
        self.bytes += size_of_val(&*states) + 2 * size_of::<(Subset, Row)>();
        self.known[usize::from(is_past_opener)].insert(states, row);
    }

    /// The states that `from` leads to without reading a byte. The only assertion that a pattern may
    /// have is the start of the text.
    fn closure(&mut self, from: &[StateID], is_at_start: bool) -> Subset {
        self.closures += 1;
        let mut pending = from.to_vec();
        let mut subset = Vec::with_capacity(2 * from.len());
        while let Some(id) = pending.pop() {
            self.steps += 1;
            if std::mem::replace(&mut self.seen[id.as_usize()], self.closures) == self.closures {
                continue;
            }
            match self.nfa.state(id) {
                thompson::State::Union { alternates } => pending.extend(alternates),
                thompson::State::BinaryUnion { alt1, alt2 } => pending.extend([alt1, alt2]),
                thompson::State::Capture { next, .. } => pending.push(*next),
                thompson::State::Look { next, .. } => pending.extend(is_at_start.then_some(next)),
                thompson::State::Fail => {}
                _ => subset.push(id),
            }
        }
        subset.sort_unstable();
        subset.into()
    }
}
