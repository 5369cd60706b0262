//! The quick way to parse a whole text that is valid and needs little backtracking.
//!
//! It makes the same choices as the parser, and closes them by the same rules, so it finds the same tree. But it has
//! no trail, no memo and no repairs. It runs the language's [digest](crate::language::Digest), keeps a short record
//! for each node of its current path, and backtracks by cutting those records off. The nodes are made at the end, with
//! all the facts that a reparse needs.
//!
//! At a syntax error, or when it takes too many steps for its tokens, it gives up, and the parser starts on the same
//! tokens. It works on a new store, in which the id of each token is its ordinal.

mod choices;
mod descent;
mod false_starts;
mod nodes;
mod record;

use self::descent::Descent;
use crate::engine::report::Work;
use crate::language::Language;
use crate::store::{Store, TokenId};

/// Builds the tree of a store that has only tokens. If it returns `false`, there is still none.
pub fn parse(store: &mut Store, language: &Language, work: &mut Work) -> bool {
    // The digest knows no holes.
    let has_holes = store.problem_count() > 0;
    let Some(digest) = language.program().digest.as_ref().filter(|_| !has_holes) else { return false };
    let mut descent = Descent::new(language, digest, store.token_count());
    let is_valid = descent.run(store.tokens.in_order());
    descent.count_work(work);
    if is_valid {
        nodes::make_tree(store, descent.records(), work);
        for lookahead in descent.lookaheads() {
            store.raise_lookahead(TokenId(lookahead.from.0), lookahead.to - lookahead.from);
        }
    }
    is_valid
}
