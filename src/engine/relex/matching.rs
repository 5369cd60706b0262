//! Pairs old tokens with new ones, so that as many as possible keep their ids and their places in the tree.

use std::ops::Range;

use crate::ids::Lexeme;
use crate::store::{Lengths, Store, TokenId};

#[derive(Debug, PartialEq)]
pub struct Matching {
    /// How many tokens at the start and at the end keep their ids.
    pub kept_before: usize,
    pub kept_after: usize,
    /// The bytes of the window that lie between the tokens which the edit did not touch.
    pub changed: Range<usize>,
}

impl Matching {
    /// `new` fills the window up to `new_end`, and `edited` is the part of the window that the edits wrote.
    ///
    /// Untouched tokens are paired before those that only share a kind. Otherwise, when `{},` is put before
    /// `{}`, the old object's brace would become that of the new one.
    pub fn find(
        store: &Store,
        old: &[TokenId],
        new: &[Lexeme],
        edited: Range<usize>,
        new_end: usize,
    ) -> Matching {
        let most = old.len().min(new.len());
        let from_start = || old.iter().copied().zip(new.iter().copied());
        let from_end = || old.iter().copied().rev().zip(new.iter().copied().rev());
        let has_same_kind = |&(old, new): &(TokenId, Lexeme)| store.tokens[old].kind == new.kind;

        let mut changed = 0..new_end;
        let mut kept_before = 0;
        for (old, new) in from_start().take_while(has_same_kind) {
            let end = changed.start + (new.trivia + new.len) as usize;
            if store.lengths(old) != (Lengths { trivia: new.trivia, text: new.len }) || end > edited.start {
                break;
            }
            kept_before += 1;
            changed.start = end;
        }

        let mut kept_after = 0;
        let mut end = new_end;
        for (old, new) in from_end().take(most - kept_before).take_while(has_same_kind) {
            let (lengths, start) = (store.lengths(old), end - new.len as usize);
            if lengths.text != new.len || start < edited.end {
                break;
            }
            kept_after += 1;
            changed.end = start;
            end = start - new.trivia as usize;
            // If the trivia differ, the tokens before them are not aligned, even if their lengths agree.
            if lengths.trivia != new.trivia || store.tokens[old].mode() != new.mode {
                break;
            }
        }

        kept_before +=
            from_start().take(most - kept_after).skip(kept_before).take_while(has_same_kind).count();
        kept_after += from_end().take(most - kept_before).skip(kept_after).take_while(has_same_kind).count();
        Matching { kept_before, kept_after, changed }
    }
}

#[cfg(test)]
mod tests {
    use super::Matching;
    use crate::ids::LexerMode;
    use crate::store::Ordinal;
    use crate::{Document, Language};

    /// Matches all the tokens of `before` with those of `after`, in which `edited` is new.
    fn matching(before: &str, after: &str, edited: std::ops::Range<usize>) -> Matching {
        let json = Language::bundled("json").unwrap();
        let store = Document::new(&json, before).unwrap().store;
        let old: Vec<_> = store.tokens.starting_at(store.token_at(Ordinal::ZERO)).collect();
        let mut lexer = json.lexer(after, true, LexerMode::default());
        let mut new = vec![lexer.lexeme(0)];
        let mut end = 0;
        while let Some(last) = new.last().filter(|last| last.len > 0) {
            end += (last.trivia + last.len) as usize;
            new.push(lexer.lexeme(end));
        }
        Matching::find(&store, &old, &new, edited, after.len())
    }

    #[test]
    fn an_untouched_token_is_preferred_to_one_of_the_same_kind() {
        assert_eq!(
            matching("[{}]", "[{},{}]", 1..4),
            Matching { kept_before: 1, kept_after: 4, changed: 1..4 }
        );
    }

    #[test]
    fn a_token_that_keeps_its_kind_keeps_its_id() {
        assert_eq!(matching("[1]", "[12]", 2..3), Matching { kept_before: 2, kept_after: 2, changed: 1..3 });
    }
}
