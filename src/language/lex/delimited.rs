//! The end of a delimited token, which may repeat a part of its opener.

use std::borrow::Cow;

use either::Either::{self, Left, Right};
use memchr::memmem::Finder;
use regex_automata::nfa::thompson::{self, pikevm::PikeVM};
use regex_automata::{Anchored, Input};
use regex_syntax::hir::{Hir, Look};
use rustc_hash::FxHashMap;

use crate::grammar::{Fault, Span, Until};

pub(super) struct Closer {
    until: Until,
    /// Finds the groups of the opener, or else a closer that is always the same.
    search: Either<PikeVM, (String, Finder<'static>)>,
}

/// What one failed search has taught about the rest of a text, so that the next reads nothing.
pub(super) struct Census<'t> {
    from: usize,
    /// For each text that a closer has in place of its group, where the last such closer starts.
    last: FxHashMap<&'t [u8], usize>,
}

impl Census<'_> {
    /// Whether no closer with this group starts at or after `at`.
    pub fn rules_out(&self, group: &[u8], at: usize) -> bool {
        self.from <= at && self.last.get(group).is_none_or(|&last| last < at)
    }
}

impl Closer {
    pub fn new(until: &Until, opener: &Hir, span: &Span, most_bytes: usize) -> Result<Closer, Fault> {
        if until.closer.is_empty() {
            return Err(Fault::new(span, "the text after `until` is empty"));
        }
        let Some(highest) = until.pieces().filter_map(|(_, group)| group).max() else {
            let text: String = until.pieces().map(|(text, _)| text).collect();
            let finder = Finder::new(&text).into_owned();
            return Ok(Closer { until: until.clone(), search: Right((text, finder)) });
        };
        if highest > opener.properties().explicit_captures_len() {
            return Err(Fault::new(
                span,
                format!("`until` refers to ${highest}, but the opener has no such group"),
            ));
        }
        let whole = Hir::concat(vec![opener.clone(), Hir::look(Look::End)]);
        let config = thompson::Config::new().nfa_size_limit(Some(most_bytes));
        let groups =
            thompson::Compiler::new().configure(config).build_from_hir(&whole).and_then(PikeVM::new_from_nfa);
        let groups = groups
            .map_err(|error| Fault::over(most_bytes, span, format!("the opener is too large: {error}")))?;
        Ok(Closer { until: until.clone(), search: Left(groups) })
    }

    /// The length of the body and `closer` in `rest`, which follows `opener`. If there is no closer, the
    /// error is the length of the body.
    pub fn find(&self, opener: &str, closer: &str, rest: &str) -> Result<usize, usize> {
        let rest = rest.as_bytes();
        let Until { nests, keeps_to_line, ignores_ascii_case, .. } = self.until;
        let starts_with = |ahead: &[u8], text: &str| {
            let start = ahead.get(..text.len()).unwrap_or_default();
            start == text.as_bytes() || ignores_ascii_case && start.eq_ignore_ascii_case(text.as_bytes())
        };
        if closer.is_empty() || !(nests || keeps_to_line || ignores_ascii_case) {
            let found = match &self.search {
                Left(_) => memchr::memmem::find(rest, closer.as_bytes()),
                Right((_, finder)) => finder.find(rest),
            };
            return found.map(|body| body + closer.len()).ok_or(rest.len());
        }
        let (mut at, mut depth) = (0, 1);
        while depth > 0 {
            match &rest[at..] {
                ahead if starts_with(ahead, closer) => (at, depth) = (at + closer.len(), depth - 1),
                ahead if nests && starts_with(ahead, opener) => (at, depth) = (at + opener.len(), depth + 1),
                [b'\n' | b'\r', ..] if keeps_to_line => return Err(at),
                [] => return Err(at),
                _ => at += 1,
            }
        }
        Ok(at)
    }

    /// How far past its result a search may have read.
    pub fn overrun(&self, opener: &str) -> usize {
        if self.until.nests || self.until.keeps_to_line {
            self.until.closer.len() * opener.len() + 1
        } else {
            1
        }
    }

    /// The part of `closer` that came from the opener, if a census can tell whether it is absent.
    pub fn group_in<'c>(&self, closer: &'c str) -> Option<&'c [u8]> {
        if self.until.nests || self.until.keeps_to_line {
            return None;
        } else if self.search.is_right() {
            return Some(&[]);
        }
        let (before, after) = self.frame()?;
        let group = &closer.as_bytes()[before.len()..closer.len() - after.len()];
        memchr::memchr2(before[0], after[0], group).is_none().then_some(group)
    }

    /// After a search from `from` has failed. A closer that is always the same is absent from then on.
    pub fn census<'t>(&self, text: &'t str, from: usize) -> Census<'t> {
        let (text, mut last) = (text.as_bytes(), FxHashMap::default());
        if let Some((before, after)) = self.frame() {
            for at in memchr::memchr_iter(before[0], &text[from..]).map(|at| from + at) {
                let Some(rest) = text[at..].strip_prefix(before) else { continue };
                let (group, rest) = rest.split_at(memchr::memchr2(before[0], after[0], rest).unwrap_or(0));
                last.extend(rest.starts_with(after).then_some((group, at)));
            }
        }
        Census { from, last }
    }

    /// The exact texts on both sides of the only group.
    fn frame(&self) -> Option<(&[u8], &[u8])> {
        let mut pieces = self.until.pieces();
        let ((before, _), (after, other_group)) = (pieces.next()?, pieces.next()?);
        let is_framed = !before.is_empty() && !after.is_empty() && other_group.is_none();
        (is_framed && !self.until.ignores_ascii_case).then_some((before.as_bytes(), after.as_bytes()))
    }

    pub fn text_for(&self, opener: &str) -> Cow<'_, str> {
        let groups = match &self.search {
            Left(groups) => groups,
            Right((text, _)) => return text.into(),
        };
        let mut captures = groups.create_captures();
        groups.search(&mut groups.create_cache(), &Input::new(opener).anchored(Anchored::Yes), &mut captures);
        let mut closer = String::new();
        for (text, group) in self.until.pieces() {
            closer.push_str(text);
            let span = group.and_then(|group| captures.get_group(group));
            closer.push_str(span.map_or("", |span| &opener[span.range()]));
        }
        closer.into()
    }
}
