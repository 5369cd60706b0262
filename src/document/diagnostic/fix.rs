//! Turns a repair into an edit of the text.

use std::ops::Range;

use super::repair::{Repair, bytes};
use crate::document::Document;
use crate::document::mistake::Replacement;
use crate::ids::Kind;
use crate::language::{Action, Program};
use crate::store::{Token, TokenId};

/// A repair that drops more is a guess at where to go on, not at what was meant.
pub(super) const MOST_DROPPED: u32 = 3;

impl Repair<'_> {
    /// There is a fix if all that is missing is literals, and what is in the way means nothing. No operator
    /// is guessed.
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
        // One sign may give way to another, as `=` does to Pascal's `:=`.
        let is_mistyped_sign = self.error.dropped == 1
            && literals.len() == 1
            && language.kinds().is_punctuation(self.document.store.tokens[self.token].kind);
        // To close one construct and open another, as `){` does, is to make the text fit a misreading.
        let mut after_closer = literals.iter().skip_while(|literal| !literal.ends_with([')', ']', '}']));
        if after_closer.any(|literal| literal.starts_with(['(', '[', '{']))
            || !is_mistyped_sign && !self.dropped().all(|token| is_surplus(self.document, token))
        {
            return None;
        }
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

/// Whether the token can be deleted without changing what the writer meant. The `+` of Lua's `x += 1` cannot,
/// nor can the `!` of `!a` or the `else` of Pascal's `; else`, though the text is valid without them.
fn is_surplus(document: &Document, token: TokenId) -> bool {
    let store = &document.store;
    let Token { kind, prev, next, .. } = store.tokens[token];
    let text = store.text(token);
    // Signs that touch are meant as one, as in `a && b`.
    let stands_alone = !store.trivia(token).is_empty() && !store.trivia(next).is_empty();
    let is_doubled = prev != TokenId::NONE && store.text(prev) == text || store.text(next) == text;
    text.chars().all(|c| "()[]{},;:".contains(c) || c.is_control())
        || stands_alone && (is_doubled || kind == Kind::INVALID)
        || document.language.kinds().is_keyword(kind) && ends_a_node(document.language.program(), kind)
}

/// Whether some node ends with this token and does not start with it, as with `end`.
fn ends_a_node(program: &Program, kind: Kind) -> bool {
    program.pcs().filter(|&pc| program[pc].action == Action::Token(kind)).any(|pc| {
        let routine = program.routine_at(pc);
        routine.kind.is_some()
            && program[program[pc].next].action == Action::Return
            && !program.first.contains(routine.entry.index(), kind)
    })
}

/// Whether the token is a faulty attempt at some token. One character that starts none is merely stray.
pub(super) fn is_malformed(document: &Document, token: TokenId) -> bool {
    let kind = document.store.tokens[token].kind;
    document.language.kinds().is_malformed(kind)
        || kind == Kind::INVALID && document.store.text(token).chars().nth(1).is_some()
}
