//! The doubly linked list of tokens.

use std::ops::{Index, IndexMut, Range};

use rustc_hash::FxHashMap;

use super::distance::Distance;
use super::node::{Facts, NodeKey};
use crate::ids::{Kind, Lexeme, LexerMode, Site};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TokenId(pub u32);

impl TokenId {
    pub const NONE: TokenId = TokenId(u32::MAX);
}

/// The run of text that holds a token.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct RunId(pub u32);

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
        /// A syntax error was repaired here.
        const ERROR = 1 << 4;
        /// Under an error node.
        const DROPPED = 1 << 5;
        /// The first token matched after a repair.
        const RESUMED = 1 << 6;
        const HOLE = 1 << 7;
        const REPAIR = Self::ERROR.bits() | Self::DROPPED.bits() | Self::RESUMED.bits();
    }
}

/// Who has read ahead from a token. The lexer counts in bytes, and the others in tokens.
#[derive(Clone, Copy)]
pub(crate) enum Reader {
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
    /// Its run and its rank there; for a phantom, the token that it stands before; once removed, the
    /// ordinal of the place where it was.
    pub(super) home: u32,
    /// Its place in the text of its run, unless `len` is `WIDE`. Its trivia starts where the token
    /// before it ends.
    end: u16,
    len: u8,
    /// Tells it from earlier tokens in the same slot.
    generation: u8,
    pub kind: Kind,
    pub site: Site,
    pub marks: Marks,
    /// Its facts of iteration, and in the other bits the mode in which its trivia began.
    facts_and_mode: u8,
    /// Of the lexer and of the parser.
    ahead: [Distance; 2],
}

const _: () = assert!(size_of::<Token>() == 32);
const _: () = assert!(crate::limits::MODES <= 1 << Facts::OF_ITERATION.bits().trailing_zeros());

impl Token {
    const WIDE: u8 = u8::MAX;
    pub(super) const RANK_BITS: u32 = 6;

    #[inline(always)]
    pub(super) fn new(kind: Kind) -> Token {
        Token {
            prev: TokenId::NONE,
            next: TokenId::NONE,
            parent: None,
            home: 0,
            end: 0,
            len: 0,
            generation: 0,
            kind,
            site: Site::NONE,
            marks: Marks::empty(),
            facts_and_mode: 0,
            ahead: Default::default(),
        }
    }

    #[inline(always)]
    pub(super) fn run(&self) -> RunId {
        RunId(self.home >> Token::RANK_BITS)
    }

    /// How many tokens of its run come before it.
    #[inline(always)]
    pub(super) fn rank(&self) -> u32 {
        self.home % (1 << Token::RANK_BITS)
    }

    #[inline(always)]
    pub(super) fn move_to(&mut self, run: RunId, rank: usize) {
        self.home = run.0 << Token::RANK_BITS | rank as u32;
    }

    pub fn mode(&self) -> LexerMode {
        LexerMode(self.facts_and_mode & !Facts::OF_ITERATION.bits())
    }

    #[inline]
    pub fn facts(&self) -> Facts {
        Facts::from_bits_retain(self.facts_and_mode) & Facts::OF_ITERATION
    }

    #[inline]
    pub fn set_facts(&mut self, facts: Facts) {
        self.facts_and_mode = self.mode().0 | (facts & Facts::OF_ITERATION).bits();
    }

    #[inline(always)]
    fn can_hold(bounds: Range<u32>) -> bool {
        bounds.end <= u16::MAX.into() && bounds.end - bounds.start < Token::WIDE.into()
    }

    /// Returns whether they fit.
    #[inline(always)]
    fn set_bounds(&mut self, Range { start, end }: Range<u32>) -> bool {
        let fits = Token::can_hold(start..end);
        (self.end, self.len) = if fits { (end as u16, (end - start) as u8) } else { (0, Token::WIDE) };
        fits
    }

    /// Takes all but the place from `lexeme`.
    #[inline(always)]
    fn take(&mut self, lexeme: &Lexeme) {
        self.facts_and_mode = self.facts().bits() | lexeme.mode.0;
        self.marks.set(Marks::HOLE, lexeme.is_hole);
        self.ahead[Reader::Lexer as usize] = Distance::new(lexeme.ahead);
    }

    pub fn is(&self, marks: Marks) -> bool {
        self.marks.intersects(marks)
    }

    /// Whether it is a hole that has a place in the tree.
    pub fn is_open_hole(&self) -> bool {
        self.marks & (Marks::HOLE | Marks::DROPPED) == Marks::HOLE
    }
}

/// The slots of tokens. Links are bare indices, half the size of a slotmap's keys.
#[derive(Clone, Default)]
pub(crate) struct Tokens {
    pub(super) slots: Vec<Token>,
    free: Vec<TokenId>,
    /// The high bits of the generation, for the few slots that have needed them.
    epochs: FxHashMap<TokenId, u32>,
    /// The bounds of the few tokens that are too long or too far into their run to hold them.
    wide: FxHashMap<TokenId, Range<u32>>,
    /// How far repairs looked, by the tokens of their errors.
    repair_lookaheads: FxHashMap<TokenId, Distance>,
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
            self.slots.reserve_exact(self.slots.len() / 32 + 16);
        }
        self.slots.push(token);
        TokenId(self.slots.len() as u32 - 1)
    }

    /// Adds the next token of a new store, whose trivia starts at `at` of its run. Returns its end.
    #[inline(always)]
    pub(super) fn push(&mut self, lexeme: &Lexeme, (run, rank): (RunId, usize), at: u32) -> u32 {
        let (id, start) = (self.slots.len() as u32, at + lexeme.trivia);
        let mut token =
            Token { prev: TokenId(id.wrapping_sub(1)), next: TokenId(id + 1), ..Token::new(lexeme.kind) };
        token.move_to(run, rank);
        token.take(lexeme);
        token.end = (start + lexeme.len) as u16;
        token.len = lexeme.len as u8;
        self.slots.push(token);
        if !Token::can_hold(start..start + lexeme.len) {
            self.set_bounds(TokenId(id), start..start + lexeme.len);
        }
        start + lexeme.len
    }

    /// Makes a token that of a lexeme whose trivia starts at `at`, and returns its end.
    #[inline]
    pub(super) fn place(&mut self, id: TokenId, lexeme: &Lexeme, at: u32) -> u32 {
        let start = at + lexeme.trivia;
        self[id].take(lexeme);
        self.set_bounds(id, start..start + lexeme.len);
        start + lexeme.len
    }

    /// Its bytes in the text of its run.
    #[inline]
    pub(super) fn bounds(&self, id: TokenId) -> Range<u32> {
        match self[id] {
            Token { len: Token::WIDE, .. } => self.wide[&id].clone(),
            Token { end, len, .. } => u32::from(end) - u32::from(len)..end.into(),
        }
    }

    #[inline]
    pub(super) fn set_bounds(&mut self, id: TokenId, bounds: Range<u32>) {
        let was_wide = self[id].len == Token::WIDE;
        if !self[id].set_bounds(bounds.clone()) {
            self.wide.insert(id, bounds);
        } else if was_wide {
            self.wide.remove(&id);
        }
    }

    /// At least as far as `reader` looked past a token.
    #[inline]
    pub fn lookahead(&self, id: TokenId, reader: Reader) -> u32 {
        match reader {
            Reader::Repair if !self[id].is(Marks::ERROR) => 0,
            Reader::Repair => self.repair_lookaheads.get(&id).map_or(0, |distance| distance.at_least()),
            _ => self[id].ahead[reader as usize].at_least(),
        }
    }

    /// Records how far `reader` looked from a token, and returns whether the index must be told.
    #[inline]
    pub fn set_lookahead(&mut self, id: TokenId, reader: Reader, distance: u32) -> bool {
        let new = Distance::new(distance);
        let old = match reader {
            Reader::Repair if distance == 0 => self.repair_lookaheads.remove(&id).unwrap_or_default(),
            Reader::Repair => self.repair_lookaheads.insert(id, new).unwrap_or_default(),
            _ => std::mem::replace(&mut self[id].ahead[reader as usize], new),
        };
        old != new
    }

    /// Each release starts a new generation, so no id ever names two tokens.
    pub fn release(&mut self, id: TokenId) {
        self.set_bounds(id, 0..0);
        let token = &mut self[id];
        token.marks = Marks::REMOVED;
        token.generation = token.generation.wrapping_add(1);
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
