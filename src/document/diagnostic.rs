//! Puts a repair into words. Nothing is stored but the repair, so no edit leaves a stale offset.

use std::fmt;
use std::ops::Range;

use super::Document;
use crate::store::{Fault, Kind, TokenId};

/// A message lists at most this many expected tokens.
const LISTED: usize = 8;

/// A syntax error.
#[derive(Clone, Copy)]
pub struct Diagnostic<'d> {
    document: &'d Document,
    token: TokenId,
    fault: &'d Fault,
}

impl<'d> Diagnostic<'d> {
    pub(super) fn new(document: &'d Document, number: u32) -> Diagnostic<'d> {
        let token = document.store.fault_at(number).expect("the index counts the faults");
        Diagnostic { document, token, fault: &document.store.faults[&token] }
    }

    /// The tokens that could not be placed, or the empty range where something is missing.
    pub fn byte_range(&self) -> Range<usize> {
        let store = &self.document.store;
        let range = match self.fault.dropped {
            0 => store.span(store.first_missing_before(self.token).unwrap_or(self.token)),
            dropped => {
                store.span(self.token).start
                    ..store.span(store.token_at(store.ordinal(self.token) + dropped - 1)).end
            }
        };
        range.start as usize..range.end as usize
    }

    /// One line, such as ``expected `,` or `]`, found `x` ``. It holds no control characters.
    pub fn message(&self) -> String {
        let kinds = self.document.language.kinds();
        if let (0, Some(missing)) = (self.fault.dropped, self.fault.missing) {
            return format!("expected {}", kinds.describe(missing));
        }
        let found = self.found();
        let names: Vec<String> =
            self.expected_kinds().take(LISTED + 1).map(|kind| kinds.describe(kind)).collect();
        match (&names[..], self.fault.missing) {
            _ if self.fault.is_given_up => {
                "the text was not parsed, because parsing passed its limit of steps".to_owned()
            }
            ([], _) => format!("unexpected {found}"),
            ([only], _) => format!("expected {only}, found {found}"),
            ([others @ .., last], _) if names.len() <= LISTED => {
                format!("expected {} or {last}, found {found}", others.join(", "))
            }
            (_, Some(missing)) => format!("expected {}, found {found}", kinds.describe(missing)),
            (_, None) => format!("unexpected {found}"),
        }
    }

    /// The kinds of the tokens that could have come here. The end of the text is `$`.
    pub fn expected(&self) -> impl Iterator<Item = &'d str> + use<'d> {
        let kinds = self.document.language.kinds();
        self.expected_kinds().map(|kind| kinds.name(kind))
    }

    fn found(&self) -> String {
        let (language, store) = (&self.document.language, &self.document.store);
        let (token, text) = (&store.tokens[self.token], store.text(self.token));
        let found = language.kinds().describe_found(token.kind, text);
        let is_expected_literal =
            |kind| language.kinds().is_literal(kind) && language.kinds().name(kind) == text;
        if token.kind != Kind::INVALID || !self.expected_kinds().any(is_expected_literal) {
            return found;
        }
        format!(
            "{found}, which mode `{}` does not have",
            language.grammar().modes[usize::from(token.mode.0)].name
        )
    }

    /// In the order of the grammar, with the end of the text last.
    fn expected_kinds(&self) -> impl Iterator<Item = Kind> + use<'d> {
        let (end, tokens) =
            self.fault.expected.split_at(self.fault.expected.starts_with(&[Kind::END]).into());
        tokens.iter().chain(end).copied()
    }
}

impl fmt::Debug for Diagnostic<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.byte_range(), self.message())
    }
}
