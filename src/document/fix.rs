//! Turns a repair into an edit of the text.

use std::ops::Range;

use super::{Diagnostic, TextEdit};
use crate::ids::Kind;
use crate::store::{Offset, TokenId};

/// A repair that drops more is a guess at where to go on, not at what was meant.
const MOST_DROPPED: u32 = 3;

impl Diagnostic<'_> {
    /// The repair as an edit. There is one if all that is missing is literals, and little is in the way. A malformed
    /// token is never fixed by deleting it, and no operator is guessed.
    #[must_use = "this only gives the edit, and does not make it"]
    pub fn fix(&self) -> Option<TextEdit> {
        let (language, store) = (&self.document.language, &self.document.store);
        let mut dropped = store.tokens.starting_at(self.token).take(self.dropped() as usize);
        let is_malformed = |id: TokenId| {
            language.kinds().is_malformed(store.tokens[id].kind)
                || store.tokens[id].kind == Kind::INVALID && store.text(id).chars().nth(1).is_some()
        };
        if self.is_hole()
            || self.fault?.is_given_up
            || self.dropped() > MOST_DROPPED
            || dropped.any(is_malformed)
        {
            return None;
        }
        if self.missing().any(|phantom| language.queries().is_operator(self.document.operation_of(phantom))) {
            return None;
        }
        let parts = self
            .missing()
            .flat_map(|phantom| language.queries().template(self.document.operation_of(phantom)));
        let literal = |kind| language.kinds().is_literal(kind).then(|| language.kinds().name(kind));
        let literals: Vec<&str> = parts.map(literal).collect::<Option<_>>()?;
        let byte_range = self.byte_range();
        Some(TextEdit { text: self.spaced(&literals, &byte_range), byte_range })
    }

    /// Puts a space wherever two tokens would run together, and before a word, if spaces are skipped.
    fn spaced(&self, literals: &[&str], range: &Range<usize>) -> String {
        let store = &self.document.store;
        let [before, after] = [store.tokens[self.token].prev, self.resumed()].map(|id| {
            let touches =
                |span: Range<Offset>| span.end.index() == range.start || span.start.index() == range.end;
            if id != TokenId::NONE && touches(store.span(id)) { store.text(id) } else { "" }
        });
        let first_piece =
            |text: &str| self.document.language.lexer(text, false, store.tokens[self.token].mode()).piece(0);
        if !first_piece(" ").is_trivia {
            return literals.concat();
        }
        let (mut text, mut last) = (String::new(), before);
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
