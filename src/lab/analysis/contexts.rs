//! Looks for a shortest input after which some alternatives of a decision cannot be told apart.
//!
//! LL(k) asks that of each context on its own, and there can be exponentially many. So the search
//! starts at the decision and goes outwards, call by call, only for as long as the FOLLOW set of
//! the caller says that a conflict is still possible.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use crate::lab::budget::Counted;
use crate::lab::plain::{Nonterminal, Plain, Terminal};
use crate::lab::sets::Sets;
use crate::lab::shortest::{Shortest, Site, Ways, add};
use crate::lab::strings::Strings;

/// What a state of the search costs, in steps.
const STATE: usize = 32;

pub(super) struct Contexts<'p> {
    pub shortest: Shortest<'p>,
    /// Their costs are the lengths of what stands before.
    pub ways: Ways,
    /// For each production and position, the least length of what stands before it there.
    before: Vec<Vec<usize>>,
}

#[derive(Clone)]
pub(super) struct Witness {
    pub prefix: Vec<Terminal>,
    pub lookahead: Vec<Terminal>,
}

/// What is looked for. A *thread* is the strings of some alternatives, followed by those of as
/// much of the context as has been chosen. `follow` is all that can come after that.
pub(super) trait Goal {
    /// The search gives up after this many contexts.
    const PATIENCE: usize = usize::MAX;

    /// The lookaheads that may yet be found.
    fn possible(&self, sets: &mut Sets, threads: &[Strings], follow: Strings) -> Counted<Strings>;

    /// Those that are found, whatever the rest of the context is.
    fn certain(&self, sets: &mut Sets, threads: &[Strings], follow: Strings) -> Counted<Strings>;
}

/// One of these lookaheads, in every thread.
pub(super) struct Shared(pub Strings);

struct State {
    /// None for the whole text.
    outermost: Option<Nonterminal>,
    threads: Vec<Strings>,
    /// The least length of what stands before the decision within `outermost`.
    length: usize,
    /// The state that it was made from, and the call that led out of that.
    inner: Option<(usize, Option<Site>)>,
}

impl<'p> Contexts<'p> {
    pub fn new(plain: &'p Plain) -> Contexts<'p> {
        let shortest = Shortest::new(plain);
        let before = plain.productions.iter().map(|production| {
            let lengths = production.right.iter().map(|&symbol| shortest.of(symbol).unwrap_or(0));
            lengths.scan(0, |sum, length| Some(std::mem::replace(sum, add(*sum, length)))).collect()
        });
        Contexts { before: before.collect(), ways: shortest.ways(|before, _| before), shortest }
    }

    pub fn search<G: Goal>(
        &self,
        sets: &mut Sets,
        decision: Nonterminal,
        threads: Vec<Strings>,
        goal: &G,
    ) -> Counted<Option<Witness>> {
        let mut states = vec![State { outermost: Some(decision), threads, length: 0, inner: None }];
        // Of equally short ones the latest goes first, which leads outwards soonest.
        let mut pending = BinaryHeap::from([(Reverse(0), 0)]);
        let mut seen = FxHashSet::default();
        while let Some((_, index)) = pending.pop().filter(|_| seen.len() < G::PATIENCE) {
            let State { outermost, threads, .. } = &states[index];
            let follow = outermost.map_or(Strings::EMPTY, |outermost| sets.follow[outermost.0]);
            if !seen.insert((*outermost, threads.clone()))
                || goal.possible(sets, threads, follow)? == Strings::NONE
            {
                continue;
            }
            let found = goal.certain(sets, threads, follow)?;
            if found != Strings::NONE {
                let prefix = self.prefix(sets, &states, index)?;
                return Ok(Some(Witness { prefix, lookahead: sets.forest.example(found) }));
            }
            for state in self.outwards(sets, &states[index], index)? {
                let outside = state.outermost.and_then(|outermost| self.ways.cost(outermost)).unwrap_or(0);
                pending.push((Reverse(add(state.length, outside)), states.len()));
                states.push(state);
            }
        }
        Ok(None)
    }

    fn outwards(&self, sets: &mut Sets, state: &State, index: usize) -> Counted<Vec<State>> {
        let (plain, Some(callee)) = (sets.plain, state.outermost) else { return Ok(Vec::new()) };
        let sites = plain.uses[callee.0].iter().copied().map(Some);
        let mut states = Vec::new();
        for site in sites.chain((callee == Plain::START).then_some(None)) {
            sets.forest.budget.spend(STATE)?;
            let (outermost, after, before) = match site {
                Some((production, _)) if sets.first_of(production) == Strings::NONE => continue,
                Some((production, at)) => (
                    Some(plain.productions[production].left),
                    sets.rest[production][at + 1],
                    self.before[production][at],
                ),
                None => (None, sets.end, 0),
            };
            let threads =
                state.threads.iter().map(|&thread| sets.then(thread, after)).collect::<Counted<_>>()?;
            states.push(State {
                outermost,
                threads,
                length: add(state.length, before),
                inner: Some((index, site)),
            });
        }
        Ok(states)
    }

    fn prefix(&self, sets: &mut Sets, states: &[State], last: usize) -> Counted<Vec<Terminal>> {
        let mut calls = states[last].outermost.map_or(Vec::new(), |to| self.ways.calls(sets.plain, to));
        let inwards = std::iter::successors(states[last].inner, |&(inner, _)| states[inner].inner);
        calls.extend(inwards.filter_map(|(_, site)| site));
        let mut prefix = Vec::new();
        for (production, at) in calls {
            self.shortest.spell(
                &sets.plain.productions[production].right[..at],
                &mut prefix,
                sets.forest.budget,
            )?;
        }
        Ok(prefix)
    }
}

impl Goal for Shared {
    fn possible(&self, sets: &mut Sets, threads: &[Strings], follow: Strings) -> Counted<Strings> {
        threads.iter().try_fold(self.0, |shared, &thread| {
            let whole = sets.then(thread, follow)?;
            sets.forest.meet(shared, whole)
        })
    }

    fn certain(&self, sets: &mut Sets, threads: &[Strings], _: Strings) -> Counted<Strings> {
        self.possible(sets, threads, Strings::EMPTY)
    }
}
