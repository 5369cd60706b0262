//! Reads what a repair dropped and invented, and puts that into words.

use std::ops::Range;

use crate::document::Document;
use crate::ids::Kind;
use crate::language::Pc;
use crate::store::{Offset, SyntaxError, TokenId};

/// A message lists at most this many things that were expected.
const LISTED: usize = 5;

/// A syntax error as the parser has repaired it.
#[derive(Clone, Copy)]
pub(in crate::document) struct Repair<'d> {
    pub document: &'d Document,
    /// The first token that is dropped, or else the one before which something is missing.
    pub token: TokenId,
    pub error: &'d SyntaxError,
}

impl<'d> Repair<'d> {
    /// The dropped tokens, or else the empty range of the first missing element.
    pub fn range(self) -> Range<usize> {
        let store = &self.document.store;
        bytes(match self.error.dropped {
            0 => store.span(self.missing().next().unwrap_or(self.token)),
            _ => store.span(self.token).start..store.span(store.tokens[self.resumed()].prev).end,
        })
    }

    pub fn dropped(self) -> impl Iterator<Item = TokenId> + use<'d> {
        self.document.store.tokens.starting_at(self.token).take(self.error.dropped as usize)
    }

    /// The elements that it invented.
    pub fn missing(self) -> impl Iterator<Item = TokenId> + use<'d> {
        self.document.store.missing_before(self.resumed())
    }

    /// The first token after it.
    pub fn resumed(self) -> TokenId {
        let store = &self.document.store;
        match self.error.dropped {
            0 => self.token,
            dropped => store.token_at(store.ordinal(self.token) + dropped),
        }
    }

    /// While the cursor is followed, what is missing there is no mistake, but only yet to be typed.
    pub fn is_at_cursor(self) -> bool {
        let store = &self.document.store;
        let span = bytes(store.span(self.token));
        let gap_start = span.start - store.trivia(self.token).len();
        self.document.cursor.is_some_and(|cursor| (gap_start..=span.end).contains(&cursor))
    }

    /// The tokens that could have come here.
    pub fn expected(self) -> &'d [Kind] {
        // A repair before the error records all that it invented, but only the first of those can come here.
        let expected = &self.error.expected;
        let invented = self.missing().map(|phantom| self.document.operation_of(phantom).0);
        if expected.places.len() > 1 && invented.eq(expected.places.iter().copied()) {
            &expected.tokens[..expected.tokens.len().min(1)]
        } else {
            &expected.tokens
        }
    }

    /// What the first missing element is called.
    pub fn first_missing(self) -> Option<String> {
        let language = &self.document.language;
        let operation = self.document.operation_of(self.missing().next()?);
        Some(match language.queries().is_operator(operation) {
            true => "an operator".to_owned(),
            false => language.kinds().describe(language.queries().spoken_kind(operation)),
        })
    }

    pub fn message(self) -> String {
        let language = &self.document.language;
        let missing = self.first_missing();
        if let (0, Some(missing)) = (self.error.dropped, &missing) {
            return format!("expected {missing}");
        }
        let places: Vec<Pc> = self.error.expected.places.iter().copied().map(Pc).collect();
        let mut names = Vec::new();
        for kind in language.queries().wanted(&places, self.expected()) {
            let name = language.kinds().describe(kind);
            names.extend((!names.contains(&name) && names.len() <= LISTED).then_some(name));
        }
        match (&names[..], missing, self.found()) {
            ([], _, found) => format!("unexpected {found}"),
            ([only], _, found) => format!("expected {only}, found {found}"),
            ([others @ .., last], _, found) if names.len() <= LISTED => {
                format!("expected {} or {last}, found {found}", others.join(", "))
            }
            (_, Some(missing), found) => format!("expected {missing}, found {found}"),
            (_, None, found) => format!("unexpected {found}"),
        }
    }

    fn found(self) -> String {
        let Document { language, store, .. } = self.document;
        let kinds = language.kinds();
        let token = &store.tokens[self.token];
        let text = store.text(self.token);
        let found = kinds.describe_found(token.kind, text);
        let is_expected_literal = |&kind: &Kind| kinds.is_literal(kind) && kinds.name(kind) == text;
        if token.kind != Kind::INVALID || !self.expected().iter().any(is_expected_literal) {
            return found;
        }
        let mode = &language.grammar().modes[usize::from(token.mode().0)].name;
        format!("{found}, which mode `{mode}` does not have")
    }
}

pub(super) fn bytes(range: Range<Offset>) -> Range<usize> {
    range.start.index()..range.end.index()
}
