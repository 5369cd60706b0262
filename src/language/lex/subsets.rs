//! The subset construction. That of `regex-automata` follows each class of byte on its own, which
//! for the tokens of C takes ten times as long.

use std::rc::Rc;

use regex_automata::nfa::thompson::{self, NFA, Transition};
use regex_automata::util::primitives::StateID;
use rustc_hash::FxHashMap;

use super::automaton::{Automaton, DEAD, State};

/// How many steps each byte of the limit allows.
const STEPS_PER_BYTE: usize = 16;

/// States of the NFA.
type Subset = Rc<[StateID]>;

struct Builder<'a> {
    nfa: &'a NFA,
    /// Each row has the states that read or accept, and tells if an opener was matched on the way there.
    rows: Vec<(Subset, bool)>,
    /// The rows without an opener, and those with one: by their subsets, and by the states that lead there.
    known: [FxHashMap<Subset, State>; 2],
    /// For each state of the NFA, the last closure that it was in.
    seen: Vec<usize>,
    closures: usize,
    bytes: usize,
    steps: usize,
}

/// The states of the result are numbers of rows. Nothing outranks an opener: `--[[ a ]] b` is not a
/// line comment, though that is longer.
pub(super) fn determinize(
    nfa: &NFA,
    is_opener: &dyn Fn(usize) -> bool,
    most_bytes: usize,
) -> Option<Automaton> {
    let classes: [u16; 256] = std::array::from_fn(|byte| u16::from(nfa.byte_classes().get(byte as u8)) + 1);
    let (width, seen) = (usize::from(classes[255]) + 1, vec![0; nfa.states().len()]);
    let mut builder =
        Builder { nfa, rows: Vec::new(), known: Default::default(), seen, closures: 0, bytes: 0, steps: 0 };
    builder.row_of(Rc::new([]), false);
    let [start, start_of_text] = [false, true].map(|is_at_start| {
        let subset = builder.closure(&[nfa.start_anchored()], is_at_start);
        builder.row_of(subset, false)
    });
    let (mut table, mut targets) = (Vec::new(), vec![Vec::new(); width]);
    while let Some((subset, is_opened)) = builder.rows.get(table.len() / width).cloned() {
        let outcome =
            builder.spread(&subset, &classes, &mut targets).filter(|&index| !is_opened || is_opener(index));
        let is_opened = is_opened || outcome.is_some_and(is_opener);
        table.push(outcome.map_or(0, |index| index as State + 1));
        for alike in targets[1..].chunk_by(Vec::eq) {
            table.resize(table.len() + alike.len(), builder.row_after(&alike[0], is_opened));
        }
        if builder.bytes.max(size_of_val(&table[..])) > most_bytes
            || builder.steps / STEPS_PER_BYTE > most_bytes
        {
            return None;
        }
    }
    Some(Automaton { classes, table, width, start, start_of_text, first_brief: DEAD, winners: Vec::new() })
}

impl Builder<'_> {
    /// Fills `targets` with where each class leads from `subset`, and returns the first pattern that it accepts.
    fn spread(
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

    fn row_after(&mut self, targets: &[StateID], is_opened: bool) -> State {
        if targets.is_empty() {
            return DEAD;
        } else if let Some(&row) = self.known[usize::from(is_opened)].get(targets) {
            return row;
        }
        let subset = self.closure(targets, false);
        let row = self.row_of(subset, is_opened);
        self.remember(targets.into(), is_opened, row);
        row
    }

    fn row_of(&mut self, subset: Subset, is_opened: bool) -> State {
        self.known[usize::from(is_opened)].get(&subset).copied().unwrap_or_else(|| {
            let row = self.rows.len() as State;
            self.rows.push((subset.clone(), is_opened));
            self.remember(subset, is_opened, row);
            row
        })
    }

    fn remember(&mut self, states: Subset, is_opened: bool, row: State) {
        self.bytes += size_of_val(&*states) + 2 * size_of::<(Subset, State)>();
        self.known[usize::from(is_opened)].insert(states, row);
    }

    /// The only assertion that a pattern may have is the start of the text.
    fn closure(&mut self, from: &[StateID], is_at_start: bool) -> Subset {
        self.closures += 1;
        let (mut pending, mut subset) = (from.to_vec(), Vec::with_capacity(2 * from.len()));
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
