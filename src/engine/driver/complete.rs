//! Finds what may come at a token, by a reparse that stops there and builds nothing.

use super::attempt::{Attempt, Outcome};
use super::recovery::Goal;
use super::workspace::Workspace;
use crate::engine::descent::{Parser, StandIn};
use crate::engine::machine::Context;
use crate::engine::repair::Repairer;
use crate::engine::report::Work;
use crate::engine::reuse::Start;
use crate::error::Error;
use crate::ids::Kind;
use crate::language::{Language, Pc};
use crate::store::{Expected, Ordinal, Store};

/// What may follow the tokens before the one at `at`.
pub fn expected_at(
    store: &Store,
    language: &Language,
    at: Ordinal,
    work: &mut Work,
) -> Result<Expected, Error> {
    let mut expected = ask(store, language, StandIn::fitting_nowhere(at), work)?.unwrap_or_default();
    // The tables do not know that the cut in `~ "a" | "b"` leaves `b` no chance, so each token is tried.
    if expected.places.iter().any(|&place| language.program().may_cut_at_once(Pc(place))) {
        let mut fitting = Vec::new();
        for &kind in &expected.tokens {
            fitting.extend(fits_at(store, language, at, kind, work)?.then_some(kind));
        }
        expected.tokens = fitting.into();
    }
    Ok(expected)
}

/// Whether a token of `kind` may follow the tokens before the one at `at`.
pub fn fits_at(
    store: &Store,
    language: &Language,
    at: Ordinal,
    kind: Kind,
    work: &mut Work,
) -> Result<bool, Error> {
    Ok(ask(store, language, StandIn { at, kind }, work)?.is_none())
}

/// Gives `None` if the stand-in fits, and otherwise what would.
fn ask(
    store: &Store,
    language: &Language,
    stand_in: StandIn,
    work: &mut Work,
) -> Result<Option<Expected>, Error> {
    Workspace::with(|workspace| {
        let Workspace { machine, old_tree, search_buffers, .. } = workspace;
        old_tree.damage.clear();
        old_tree.damage.add_rest(stand_in.at);
        let start = Start::for_change(store, language.program(), stand_in.at);
        let mut parser = Parser::new(Context::new(store, language, work), machine, Some(old_tree), None);
        let mut repairer = Repairer { buffers: search_buffers, known: None };
        match Attempt::until_no_re_back(&mut parser, &mut repairer, start, Goal::Question(stand_in)).1 {
            Outcome::Expected(expected) => Ok(Some(expected)),
            Outcome::Fits | Outcome::Done(_) => Ok(None),
            _ => Err(workspace.limit_error(language)),
        }
    })
}
