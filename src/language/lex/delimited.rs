//! Finds the end of a delimited token, one that is declared as `OPENER until "CLOSER"`.
//!
//! No automaton can do this, because the closer may repeat a group of the opener, as the `==` in Lua's
//! `[==[ … ]==]`, and because such tokens may nest.

use std::borrow::Cow;

use memchr::memmem::Finder;
use regex_automata::nfa::thompson::{self, pikevm::PikeVM};
use regex_automata::{Anchored, Input};
use regex_syntax::hir::{Hir, Look};
use rustc_hash::FxHashMap;

use crate::grammar::{Fault, Span, Until};

/// The `until` part of one pattern.
pub(super) struct Closer {
    until: Until,
    form: Form,
}

enum Form {
    /// The closer is always the same text.
    Fixed { text: String, finder: Box<Finder<'static>> },
    /// The closer repeats groups of the opener, which this matcher finds.
    WithGroups(PikeVM),
}

/// The result of a search for a closer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Search {
    pub is_found: bool,
    /// The bytes after the opener, up to the end of the closer or to where the search gave up.
    pub length: usize,
}

/// The closers of one pattern in the rest of a text. It is made after a search has failed, so that each
/// further unclosed opener need not search the rest of the text again.
pub(super) struct CloserIndex<'t> {
    /// The offset from which the text was indexed.
    from: usize,
    /// For each text that a closer has in place of its group, where the last such closer starts.
    last: FxHashMap<&'t [u8], usize>,
}

/// The fixed texts on both sides of the only group in a closer: `]` and `]` in `"]$1]"`.
struct Affixes<'c> {
    prefix: &'c [u8],
    suffix: &'c [u8],
}

impl Closer {
    pub fn new(until: &Until, opener: &Hir, span: &Span, most_bytes: usize) -> Result<Closer, Fault> {
        if until.closer.is_empty() {
            return Err(Fault::new(span, "the text after `until` is empty"));
        }
        let Some(highest) = until.pieces().filter_map(|(_, group)| group).max() else {
            let text: String = until.pieces().map(|(text, _)| text).collect();
            let finder = Box::new(Finder::new(&text).into_owned());
            return Ok(Closer { until: until.clone(), form: Form::Fixed { text, finder } });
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
        Ok(Closer { until: until.clone(), form: Form::WithGroups(groups) })
    }

    /// The text that closes a token which began with `opener`.
    pub fn text_for(&self, opener: &str) -> Cow<'_, str> {
        let groups = match &self.form {
            Form::Fixed { text, .. } => return text.into(),
            Form::WithGroups(groups) => groups,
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

    /// Searches `rest`, the text after `opener`, for `closer`.
    pub fn find(&self, opener: &str, closer: &str, rest: &str) -> Search {
        let rest = rest.as_bytes();
        let Until { nests, keeps_to_line, ignores_ascii_case, .. } = self.until;
        if closer.is_empty() || !(nests || keeps_to_line || ignores_ascii_case) {
            let body = match &self.form {
                Form::Fixed { finder, .. } => finder.find(rest),
                Form::WithGroups(_) => memchr::memmem::find(rest, closer.as_bytes()),
            };
            return Search {
                is_found: body.is_some(),
                length: body.map_or(rest.len(), |body| body + closer.len()),
            };
        }
        let starts_with = |ahead: &[u8], text: &str| {
            let start = ahead.get(..text.len()).unwrap_or_default();
            start == text.as_bytes() || ignores_ascii_case && start.eq_ignore_ascii_case(text.as_bytes())
        };
        let mut length = 0;
        let mut depth = 1;
        while depth > 0 {
            match &rest[length..] {
                ahead if starts_with(ahead, closer) => {
                    length += closer.len();
                    depth -= 1;
                }
                ahead if nests && starts_with(ahead, opener) => {
                    length += opener.len();
                    depth += 1;
                }
                [b'\n' | b'\r', ..] if keeps_to_line => break,
                [] => break,
                _ => length += 1,
            }
        }
        Search { is_found: depth == 0, length }
    }

    /// The most bytes that a search may have read past its [`Search::length`]. A search that stops at a
    /// line break or at an inner closer has already compared the bytes there with a whole delimiter.
    pub fn lookahead(&self, opener: &str) -> usize {
        if self.until.nests || self.until.keeps_to_line {
            self.until.closer.len() * opener.len() + 1
        } else {
            1
        }
    }

    /// The key of `closer` in an index: the part of it that came from the opener. Returns `None` if an index
    /// cannot tell whether this closer is absent.
    pub fn index_key<'c>(&self, closer: &'c str) -> Option<&'c [u8]> {
        if self.until.nests || self.until.keeps_to_line {
            return None;
        } else if let Form::Fixed { .. } = self.form {
            return Some(&[]);
        }
        let Affixes { prefix, suffix } = self.affixes()?;
        let group = &closer.as_bytes()[prefix.len()..closer.len() - suffix.len()];
        // The index takes a group to end at the first of these bytes.
        memchr::memchr2(prefix[0], suffix[0], group).is_none().then_some(group)
    }

    /// Indexes `text` after a search from the offset `from` has failed. For a fixed closer the index is
    /// empty, since that search has shown that there is none.
    pub fn index<'t>(&self, text: &'t str, from: usize) -> CloserIndex<'t> {
        let text = text.as_bytes();
        let mut last = FxHashMap::default();
        if let Some(Affixes { prefix, suffix }) = self.affixes() {
            for at in memchr::memchr_iter(prefix[0], &text[from..]).map(|at| from + at) {
                let Some(rest) = text[at..].strip_prefix(prefix) else { continue };
                let (group, rest) = rest.split_at(memchr::memchr2(prefix[0], suffix[0], rest).unwrap_or(0));
                if rest.starts_with(suffix) {
                    last.insert(group, at);
                }
            }
        }
        CloserIndex { from, last }
    }

    /// `None` unless the closer is one group between two texts that must match exactly.
    fn affixes(&self) -> Option<Affixes<'_>> {
        let mut pieces = self.until.pieces();
        let (prefix, _) = pieces.next()?;
        let (suffix, other_group) = pieces.next()?;
        let is_simple = !prefix.is_empty() && !suffix.is_empty() && other_group.is_none();
        (is_simple && !self.until.ignores_ascii_case)
            .then_some(Affixes { prefix: prefix.as_bytes(), suffix: suffix.as_bytes() })
    }
}

impl CloserIndex<'_> {
    /// Whether it is certain that no closer with this key starts at or after `at`.
    pub fn rules_out(&self, key: &[u8], at: usize) -> bool {
        self.from <= at && self.last.get(key).is_none_or(|&last| last < at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::Grammar;

    fn closer(declaration: &str) -> Closer {
        let grammar = Grammar::read(&format!("token t = {declaration}; all = t;")).unwrap();
        let pattern = grammar.tokens.iter().find_map(|token| token.patterns.first()).unwrap();
        Closer::new(pattern.until.as_ref().unwrap(), &pattern.parse("t").unwrap(), &pattern.span, 1 << 20)
            .unwrap()
    }

    #[test]
    fn a_closer_repeats_the_group_of_its_opener() {
        let long_string = closer(r#"/\[(=*)\[/ until "]$1]""#);
        assert_eq!(long_string.text_for("[==["), "]==]");
        assert_eq!(long_string.find("[==[", "]==]", "a]]b]==]c"), Search { is_found: true, length: 8 });
    }

    #[test]
    fn nested_openers_need_closers_of_their_own_and_inline_ones_stop_at_the_line() {
        let nested = closer(r#""(" until ")" nested"#);
        assert_eq!(nested.find("(", ")", "(a)b)c"), Search { is_found: true, length: 5 });
        assert_eq!(nested.find("(", ")", "(a)b"), Search { is_found: false, length: 4 });
        assert_eq!(
            closer(r#""(" until ")" inline"#).find("(", ")", "a\n)"),
            Search { is_found: false, length: 1 }
        );
    }

    #[test]
    fn the_index_rules_out_just_what_a_search_would_not_find() {
        let long_string = closer(r#"/\[(=*)\[/ until "]$1]""#);
        let text = "a ]=]] ]== ]=] b";
        let index = long_string.index(text, 0);
        for wanted in ["]]", "]=]", "]==]"] {
            let key = long_string.index_key(wanted).unwrap();
            for at in 0..text.len() {
                assert_eq!(index.rules_out(key, at), !text[at..].contains(wanted), "{wanted} from {at}");
            }
        }
    }
}
