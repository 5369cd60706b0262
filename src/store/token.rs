//! The doubly linked list of tokens.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use super::node::{Facts, NodeKey, Site};

/// The kind of a token or of a node, as its language numbers them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Kind(pub u16);

impl Kind {
    /// The last token of every text. It holds the final trivia.
    pub const END: Kind = Kind(0);
    /// A delimited token without its closer. Users see it as invalid, but no rule can take it.
    pub const UNCLOSED: Kind = Kind(1);
    /// Trivia in every language, at the start of the text.
    pub const BYTE_ORDER_MARK: Kind = Kind(2);
    /// Text that no pattern matches.
    pub const INVALID: Kind = Kind(3);
    /// The leaf of an empty node, which users never see.
    pub const NOTHING: Kind = Kind(u16::MAX);

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// The mode of the lexer, as its language numbers them. A text starts in the default one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LexerMode(pub u8);

/// A token as the lexer gives it, in bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme {
    pub kind: Kind,
    pub is_hole: bool,
    /// The mode in which its trivia began.
    pub mode: LexerMode,
    pub trivia: u32,
    pub len: u32,
    /// How far past its end the lexer looked.
    pub ahead: u32,
}

impl Lexeme {
    /// Whether it may be the start of a token that lacks its end.
    pub fn is_unfinished(self) -> bool {
        matches!(self.kind, Kind::UNCLOSED | Kind::INVALID)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TokenId(pub u32);

impl TokenId {
    pub const NONE: TokenId = TokenId(u32::MAX);
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub(crate) struct Marks: u8 {
        /// Zero-width, and linked into the gap before a token rather than into the list.
        const PHANTOM = 1;
        /// A phantom that starts a node with text, so it stands after the trivia.
        const LEADING = 1 << 1;
        /// Phantoms stand before this token.
        const GAP = 1 << 2;
        /// Out of the list. It keeps its slot until the tree no longer points to it.
        const REMOVED = 1 << 3;
        /// The parse failed here.
        const FAULT = 1 << 4;
        /// Under an error node.
        const DROPPED = 1 << 5;
        /// The first token matched after a repair.
        const RESUMED = 1 << 6;
        const HOLE = 1 << 7;
        const REPAIR = Self::FAULT.bits() | Self::DROPPED.bits() | Self::RESUMED.bits();
    }
}

/// Who looked ahead from a token. The lexer counts in bytes, and the others in tokens.
#[derive(Clone, Copy)]
pub(crate) enum Looker {
    Lexer,
    /// The failed alternatives of the decisions made just before the token.
    Parser,
    /// The trials of a repair at the token.
    Repair,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub prev: TokenId,
    pub next: TokenId,
    pub parent: Option<NodeKey>,
    /// The run that holds it; for a phantom, the token that it stands before; once removed, the
    /// ordinal of the place where it was.
    pub(super) home: u32,
    /// Offsets in the text of its run. Its trivia starts where the token before it ends.
    pub(super) start: u32,
    pub(super) end: u32,
    pub kind: Kind,
    pub site: Site,
    /// Tells it from earlier tokens in the same slot.
    pub(super) generation: u8,
    /// The mode in which its trivia began.
    pub mode: LexerMode,
    /// How many tokens of its run come before it.
    pub(super) rank: u8,
    pub marks: Marks,
    pub facts: Facts,
    pub(super) ahead: [Distance; 3],
}

const _: () = assert!(size_of::<Token>() == 40);

impl Token {
    pub(super) fn new(kind: Kind) -> Token {
        Token {
            prev: TokenId::NONE,
            next: TokenId::NONE,
            parent: None,
            home: 0,
            start: 0,
            end: 0,
            kind,
            site: Site::NONE,
            generation: 0,
            mode: LexerMode::default(),
            rank: 0,
            marks: Marks::empty(),
            facts: Facts::empty(),
            ahead: [Distance(0); 3],
        }
    }

    pub fn is(&self, marks: Marks) -> bool {
        self.marks.intersects(marks)
    }

    /// Whether it is a hole that has a place in the tree.
    pub fn is_open_hole(&self) -> bool {
        self.marks & (Marks::HOLE | Marks::DROPPED) == Marks::HOLE
    }

    /// At least as far as `looker` looked past this token.
    pub fn ahead(&self, looker: Looker) -> u32 {
        self.ahead[looker as usize].at_least()
    }
}

/// A distance in one byte: exact below 64, and rounded up by at most an eighth from there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Distance(u8);

impl Distance {
    const EXACT: u32 = 64;

    #[inline]
    pub fn new(distance: u32) -> Distance {
        if distance < Self::EXACT {
            return Distance(distance as u8);
        }
        let shift = distance.ilog2() - 3;
        let code = Self::EXACT + (shift - 3) * 8 + (distance.div_ceil(1 << shift) - 8);
        Distance(code.min(u8::MAX.into()) as u8)
    }

    #[inline]
    pub fn at_least(self) -> u32 {
        match u32::from(self.0) {
            exact @ ..Self::EXACT => exact,
            255 => u32::MAX / 2,
            code => (8 + code % 8) << ((code - Self::EXACT) / 8 + 3),
        }
    }
}

/// The slots of tokens. Links are bare indices, half the size of a slotmap's keys.
#[derive(Clone, Default)]
pub(crate) struct Tokens {
    pub(super) slots: Vec<Token>,
    free: Vec<TokenId>,
    /// The high bits of the generation, for the few slots that have needed them.
    epochs: FxHashMap<TokenId, u32>,
}

impl Tokens {
    /// A slot that has had this many tokens is retired.
    const GENERATIONS: u32 = 1 << 31;

    pub(super) fn insert(&mut self, token: Token) -> TokenId {
        if let Some(id) = self.free.pop() {
            self[id] = Token { generation: self[id].generation, ..token };
            return id;
        }
        if self.slots.len() == self.slots.capacity() {
            self.slots.reserve_exact(self.slots.len() / 8 + 16);
        }
        self.slots.push(token);
        TokenId(self.slots.len() as u32 - 1)
    }

    /// Each release starts a new generation, so no id ever names two tokens.
    pub fn release(&mut self, id: TokenId) {
        let token = &mut self[id];
        (token.marks, token.generation) = (Marks::REMOVED, token.generation.wrapping_add(1));
        if token.generation == 0 {
            *self.epochs.entry(id).or_default() += 1;
        }
        if self.generation(id) < Self::GENERATIONS - 1 {
            self.free.push(id);
        }
    }

    pub fn generation(&self, id: TokenId) -> u32 {
        self.epochs.get(&id).map_or(0, |epoch| epoch << u8::BITS) | u32::from(self[id].generation)
    }

    pub fn contains(&self, id: TokenId, generation: u32) -> bool {
        self.slots
            .get(id.0 as usize)
            .is_some_and(|token| !token.is(Marks::REMOVED) && self.generation(id) == generation)
    }

    /// Until the first edit, the tokens are in the order of the text, and the phantoms follow.
    pub fn in_order(&mut self) -> &mut [Token] {
        &mut self.slots
    }

    /// `first` and the tokens after it.
    pub fn starting_at(&self, first: TokenId) -> impl Iterator<Item = TokenId> {
        let existing = |id: TokenId| (id != TokenId::NONE).then_some(id);
        std::iter::successors(existing(first), move |&id| existing(self[id].next))
    }

    pub(super) fn link(&mut self, left: TokenId, right: TokenId) {
        if left != TokenId::NONE {
            self[left].next = right;
        }
        if right != TokenId::NONE {
            self[right].prev = left;
        }
    }

    #[cfg(feature = "check")]
    pub fn capacity(&self) -> usize {
        self.slots.capacity()
    }

    #[cfg(feature = "check")]
    pub fn live(&self) -> usize {
        self.slots.iter().filter(|token| !token.is(Marks::REMOVED)).count()
    }
}

impl Index<TokenId> for Tokens {
    type Output = Token;

    #[inline]
    fn index(&self, id: TokenId) -> &Token {
        &self.slots[id.0 as usize]
    }
}

impl IndexMut<TokenId> for Tokens {
    #[inline]
    fn index_mut(&mut self, id: TokenId) -> &mut Token {
        &mut self.slots[id.0 as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::Distance;

    #[test]
    fn a_distance_is_never_rounded_down() {
        let near_powers = (6..=30).flat_map(|bits| [(1 << bits) - 1, 1 << bits, (1 << bits) + 1]);
        for distance in (0..5000).chain(near_powers) {
            let stored = Distance::new(distance).at_least();
            assert!(stored >= distance, "{distance} became {stored}");
            assert!(stored <= distance + distance / 8 || distance > 1 << 29, "{distance} became {stored}");
        }
    }
}
