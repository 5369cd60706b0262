//! Checks ReParseDone. Too early, it gives a wrong tree, and too late a slow one.

use either::Either::Right;

use super::fresh::are_alike;
use super::{Comparisons, Verdict, ensure, store_is_sound};
use crate::engine::Probe;
use crate::store::{Facts, Ordinal, Store, TokenId};
use crate::{Change, Document, Error};

/// Makes the change again with ReParseDone switched off, which must give the same.
pub(super) fn is_not_early(
    mut before: Document,
    after: &Document,
    change: &Change,
    make: impl Fn(&mut Document) -> Result<Change, Error>,
    compared: &mut Comparisons,
) -> Verdict {
    // A followed cursor stops a run where the old tree is not what it would go on to build.
    if change.work().re_parse_dones == 0 || after.cursor().is_some() {
        return Ok(());
    }
    let (result, _) = Probe { passes_done: true, ..Probe::default() }.watch(|| make(&mut before));
    // To go on takes more steps, which may pass the limit.
    result.map_or(Ok(()), |_| {
        compared.stops_not_early += 1;
        are_alike(after, &before, "a reparse that goes on past ReParseDone")?;
        store_is_sound(&before)
    })
}

/// Without errors or backtracking, a run has to stop at the first token after the change that is
/// in its old place in a node that began before the run did.
pub(super) fn is_not_late(
    before: &Document,
    after: &Document,
    change: &Change,
    probe: &Probe,
    compared: &mut Comparisons,
) -> Verdict {
    let (work, old, new) = (change.work(), &before.store, &after.store);
    let is_plain = work.steps > 0
        && work.shallow_backs + work.deep_backs == 0
        && before.error_count() + after.error_count() == 0
        && before.cursor().or(after.cursor()).is_none();
    let Some(changed) = change.changed_ranges().last().filter(|_| is_plain) else { return Ok(()) };
    // An edit in trivia can change the token after it.
    let changed_tokens = after.tokens_in(0..changed.end).len() as u32 + 1;
    let mut later = (changed_tokens..new.token_count() - 1)
        .map(|ordinal| (Ordinal(ordinal), new.token_at(Ordinal(ordinal))));
    let Some((due, _)) = later.find(|&(ordinal, token)| {
        let old_ordinal = (ordinal.0 + old.token_count()).checked_sub(new.token_count()).map(Ordinal);
        old_ordinal.is_some_and(|ordinal| old.token_at(ordinal) == token)
            && is_in_old_place(token, old, new, probe.started_at)
    }) else {
        return Ok(());
    };
    compared.stops_not_late += 1;
    ensure(probe.stopped_at.is_some_and(|at| at <= due + 1), || {
        let stop = probe.stopped_at.map_or(new.token_count(), |at| at.0);
        format!("ReParseDone is late: it was due after {} tokens, and the run went on to {stop}", due.0 + 1)
    })
}

fn is_in_old_place(token: TokenId, old: &Store, new: &Store, start: Ordinal) -> bool {
    let place = |store: &Store| {
        let parent = store.parent(Right(token))?;
        let node = &store.nodes[parent];
        let is_plain = node.height == 0 && !node.facts.contains(Facts::WRAPS);
        is_plain.then_some((parent, node.first, store.site(Right(token))))
    };
    place(new).is_some_and(|own @ (_, first, _)| place(old) == Some(own) && new.ordinal(first) < start)
}
