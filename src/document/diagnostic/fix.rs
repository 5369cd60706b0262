//! Turns a repair into an edit of the text.

use std::ops::Range;

use super::repair::{Repair, bytes};
use crate::document::Document;
use crate::document::mistake::Replacement;
use crate::ids::Kind;
use crate::store::TokenId;

/// A repair that drops more is a guess at where to go on, not at what was meant.
pub(super) const MOST_DROPPED: u32 = 3;

impl Repair<'_> {
    /// There is a fix if all that is missing is literals, and little is in the way. A malformed token is
    /// never fixed by deleting it, and no operator is guessed.
    pub fn fix(self) -> Option<Replacement> {
        let language = &self.document.language;
        let operations = || self.missing().map(|phantom| self.document.operation_of(phantom));
        if self.error.is_given_up
            || self.error.dropped > MOST_DROPPED
            || self.dropped().any(|token| is_malformed(self.document, token))
            || operations().any(|operation| language.queries().is_operator(operation))
        {
            return None;
        }
        let parts = operations().flat_map(|operation| language.queries().template(operation));
        let literal = |kind| language.kinds().is_literal(kind).then(|| language.kinds().name(kind));
        let literals: Vec<&str> = parts.map(literal).collect::<Option<_>>()?;
        let range = self.range();
        Some(Replacement { text: self.spaced(&literals, &range), range })
    }

    /// Puts a space wherever two tokens would run together, and before a word, if spaces are skipped.
    pub fn spaced(self, literals: &[&str], range: &Range<usize>) -> String {
        let store = &self.document.store;
        let [before, after] = [store.tokens[self.token].prev, self.resumed()].map(|id| {
            let touches = |span: Range<usize>| span.end == range.start || span.start == range.end;
            if id != TokenId::NONE && touches(bytes(store.span(id))) { store.text(id) } else { "" }
        });
        let first_piece =
            |text: &str| self.document.language.lexer(text, false, store.tokens[self.token].mode()).piece(0);
        if !first_piece(" ").is_trivia {
            return literals.concat();
        }
        let mut text = String::new();
        let mut last = before;
        for (index, &next) in literals.iter().chain([&after]).enumerate() {
            let is_word = index < literals.len() && next.starts_with(char::is_alphanumeric);
            let end = || first_piece(&[last, next].concat()).end;
            if !last.is_empty() && !next.is_empty() && (is_word || end() > last.len()) {
                text.push(' ');
            }
            text.push_str(literals.get(index).unwrap_or(&""));
            last = next;
        }
        text
    }
}

/// Whether the token is a faulty attempt at some token. One character that starts none is merely stray.
pub(super) fn is_malformed(document: &Document, token: TokenId) -> bool {
    let kind = document.store.tokens[token].kind;
    document.language.kinds().is_malformed(kind)
        || kind == Kind::INVALID && document.store.text(token).chars().nth(1).is_some()
}
