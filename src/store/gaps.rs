//! Zero-width leaves: missing elements, and the contents of empty nodes. They are chained in the
//! gap before a token, where the lexer, the index and the parser never meet them.

use super::{Marks, Store, Token, TokenId};
use crate::ids::Kind;

impl Store {
    /// The token that `leaf` is, or stands before.
    pub fn owner(&self, leaf: TokenId) -> TokenId {
        let token = &self.tokens[leaf];
        if token.is(Marks::PHANTOM) { TokenId(token.home) } else { leaf }
    }

    /// The first token that comes after `leaf`.
    pub fn token_after(&self, leaf: TokenId) -> TokenId {
        let token = &self.tokens[leaf];
        if token.is(Marks::PHANTOM) { TokenId(token.home) } else { token.next }
    }

    /// `leaf` must not be the last.
    pub fn next_leaf(&self, leaf: TokenId) -> TokenId {
        let token = &self.tokens[leaf];
        match token.is(Marks::PHANTOM) {
            true if token.next == TokenId::NONE => TokenId(token.home),
            false if self.tokens[token.next].is(Marks::GAP) => self.gaps[&token.next].0,
            _ => token.next,
        }
    }

    pub fn prev_leaf(&self, leaf: TokenId) -> TokenId {
        let token = &self.tokens[leaf];
        match token.is(Marks::PHANTOM) {
            true if token.prev == TokenId::NONE => self.tokens[TokenId(token.home)].prev,
            false if token.is(Marks::GAP) => self.gaps[&leaf].1,
            _ => token.prev,
        }
    }

    pub fn missing_before(&self, owner: TokenId) -> impl Iterator<Item = TokenId> {
        let first = self.gaps.get(&owner).map_or(TokenId::NONE, |gap| gap.0);
        self.tokens.starting_at(first).filter(|&phantom| self.tokens[phantom].kind != Kind::NOTHING)
    }

    pub fn new_phantom(&mut self, kind: Kind) -> TokenId {
        self.tokens.insert(Token::new(kind))
    }

    /// Puts `phantom` last in the gap before `owner`.
    pub fn append_to_gap(&mut self, owner: TokenId, phantom: TokenId) {
        let gap = self.gaps.entry(owner).or_insert((phantom, TokenId::NONE));
        let prev = std::mem::replace(&mut gap.1, phantom);
        self.tokens[owner].marks |= Marks::GAP;
        let token = &mut self.tokens[phantom];
        token.marks = Marks::PHANTOM;
        token.home = owner.0;
        token.next = TokenId::NONE;
        self.tokens.link(prev, phantom);
    }

    /// Moves the phantoms from `first` on past the trivia, because a node with text starts there.
    pub fn mark_leading(&mut self, mut first: TokenId) {
        while first != TokenId::NONE && !self.tokens[first].is(Marks::LEADING) {
            self.tokens[first].marks |= Marks::LEADING;
            first = self.tokens[first].next;
        }
    }

    /// Moves into `removed` the phantoms before `owner` that come after the leaf `kept`.
    pub fn clear_gap(&mut self, owner: TokenId, kept: TokenId, removed: &mut Vec<TokenId>) {
        let Some((mut first, _)) = self.gaps.remove(&owner) else { return };
        if kept != TokenId::NONE && self.tokens[kept].is(Marks::PHANTOM) {
            self.gaps.insert(owner, (first, kept));
            first = std::mem::replace(&mut self.tokens[kept].next, TokenId::NONE);
        } else {
            self.tokens[owner].marks -= Marks::GAP;
        }
        let from = removed.len();
        removed.extend(self.tokens.starting_at(first));
        removed[from..].iter().for_each(|&phantom| self.tokens[phantom].marks |= Marks::REMOVED);
    }
}
