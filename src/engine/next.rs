//! Finds what may come at a token, by a reparse that stops there and builds nothing.

use super::parser::{Parser, Stop};
use super::resume::Start;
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
            fitting
                .extend(failure_at(store, language, (at, Some(kind)), &mut work)?.is_none().then_some(kind));
        }
        expected.tokens = fitting.into();
    }
    Ok((expected, work))
}

/// How the parse fails with a token of `kind` at `at`, if it does. With no kind, nothing fits.
fn failure_at(
    store: &Store,
    language: &Language,
    (at, kind): (u32, Option<Kind>),
    work: &mut Work,
) -> Result<Option<Expected>, Error> {
    let (program, kinds) = (language.program(), language.kinds());
    let root = store.root.expect("a parsed store has a root");
    with_scratch(|Scratch { damage, run, .. }| {
        damage.clear();
        damage.distrust(at..u32::MAX);
        damage.end = u32::MAX;
        let mut start = Start::for_change(store, program, at);
        for restarts in 0.. {
            let mut parser = Parser {
                store,
                program,
                kinds,
                limits: language.limits(),
                damage: Some(damage),
                work,
                log: None,
                run,
            };
            parser.resume(root, start, store.token_at(start.at));
            (parser.run.asked_at, parser.run.asked_kind) = (at, kind);

            let stop = parser.parse();
            work.steps += run.steps;
            match stop {
                Stop::Answered => return Ok(Some(std::mem::take(&mut run.answer))),
                Stop::Done(_) => return Ok(None),
                Stop::ReBack { resume_at, distrusted: (from, to) } => {
                    damage.distrust_more(from..to, restarts, run.steps);
                    start = start.moved_back_to(store, program, resume_at);
                }
                _ => break,
            }
        }
        Err(run.failure(language))
    })
}
