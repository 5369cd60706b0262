//! Names the rule or the token behind work that grows too fast.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::growth::Sample;
use super::{Growth, Pump};
use crate::store::{Ordinal, Reader};
use crate::{Document, Language, Visit};

/// A tree of this many repetitions shows what the larger ones are made of.
const SHOWN_TIMES: usize = 64;
/// Backtracking is the cause if one step in this many takes up a choice again.
const STEPS_PER_RETRY: u64 = 200;

pub(super) fn rule(language: &Language, pump: &Pump, growth: &Growth, samples: &[Sample]) -> Option<String> {
    let last = samples.last()?;
    let steps = last.opening.steps + last.editing.steps;
    if growth.counter == "steps" && last.probe.retries.values().sum::<u64>() * STEPS_PER_RETRY >= steps {
        let name = |rule| &*language.grammar().rule(rule).name;
        return heaviest(last.probe.retries.iter().map(|(&rule, &count)| (name(rule), count)));
    }
    let document = Document::new(language, &pump.script(last.times.min(SHOWN_TIMES)).text).ok()?;
    if growth.counter == "bytes_lexed" { furthest_looker(&document) } else { deepest_nester(&document) }
}

/// The kind of token past whose ends the lexer read the most.
fn furthest_looker(document: &Document) -> Option<String> {
    let (store, kinds) = (&document.store, document.language().kinds());
    let tokens = store.tokens.starting_at(store.token_at(Ordinal::ZERO));
    heaviest(
        tokens
            .map(|id| (kinds.name(store.tokens[id].kind), store.tokens.lookahead(id, Reader::Lexer).into())),
    )
}

/// The kind whose nodes have the greatest sum of depths: one that nests, or else the commonest.
fn deepest_nester(document: &Document) -> Option<String> {
    let mut depth = 0;
    heaviest(document.root().walk().filter_map(|visit| {
        let Visit::Enter(node, _) = visit else {
            depth -= 1;
            return None;
        };
        depth += 1;
        (!node.is_token() && !node.is_missing() && !node.is_error()).then_some((node.kind(), depth))
    }))
}

fn heaviest<'n>(weights: impl Iterator<Item = (&'n str, u64)>) -> Option<String> {
    let mut sums = BTreeMap::<&str, u64>::new();
    weights.for_each(|(name, weight)| *sums.entry(name).or_default() += weight);
    sums.into_iter().min_by_key(|&(_, sum)| Reverse(sum)).map(|(name, _)| name.to_owned())
}
