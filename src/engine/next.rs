//! Finds what may come at a token, by a reparse that stops there and builds nothing.

use super::parser::{Parser, Stop};
use super::resume::Start;
use super::runs::Goal;
use super::{Scratch, Work, with_scratch};
use crate::error::Error;
use crate::language::{Language, Pc};
use crate::store::{Expected, Kind, Store};

/// What the tokens before the one at `at` may be followed by.
pub(crate) fn expected_at(store: &Store, language: &Language, at: u32) -> Result<(Expected, Work), Error> {
    let mut work = Work::default();
    let mut expected = failure_at(store, language, (at, None), &mut work)?.unwrap_or_default();
    // The tables do not know that the cut in `~ "a" | "b"` leaves `b` no chance.
    if expected.places.iter().any(|&place| language.program().may_cut_at_once(Pc(place))) {
        let mut fitting = Vec::new();
        for &kind in &expected.tokens {
            fitting.extend(fits_at(store, language, (at, kind), &mut work)?.then_some(kind));
        }
        expected.tokens = fitting.into();
    }
    Ok((expected, work))
}

/// Whether the tokens before the one at `at` may be followed by one of `kind`.
pub(crate) fn fits_at(
    store: &Store,
    language: &Language,
    (at, kind): (u32, Kind),
    work: &mut Work,
) -> Result<bool, Error> {
    Ok(failure_at(store, language, (at, Some(kind)), work)?.is_none())
}

/// How the parse fails with a token of `kind` at `at`, if it does. With no kind, nothing fits.
fn failure_at(
    store: &Store,
    language: &Language,
    (at, kind): (u32, Option<Kind>),
    work: &mut Work,
) -> Result<Option<Expected>, Error> {
    with_scratch(|Scratch { damage, run, .. }| {
        damage.clear();
        damage.distrust(at..u32::MAX);
        damage.end = u32::MAX;
        let start = Start::for_change(store, language.program(), at);
        let mut parser = Parser::new((store, language), run, Some(damage), work, None);
        match parser.parse_from(start, Goal::Question { at, kind }).0 {
            Stop::Answered => Ok(Some(std::mem::take(&mut run.answer))),
            Stop::Done(_) => Ok(None),
            _ => Err(run.failure(language)),
        }
    })
}
