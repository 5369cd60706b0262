//! Recognises holes, the placeholders in a text for what is yet to be written.
//!
//! The lexer looks a hole up before it runs an automaton. So holes add no states to any automaton, and text
//! that only looks like one is lexed as the grammar says.

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, HOLE_END, HOLE_START, Mode, TokenDefId, TokenRole};
use crate::ids::{Kind, LexerMode};
use crate::language::kinds::Kinds;

pub(super) struct Holes {
    by_text: FxHashMap<Box<[u8]>, Hole>,
    /// The length of the longest text in `by_text`.
    longest: usize,
    /// The kinds of the holes are the last kinds of token, and start with this one.
    pub first: Kind,
}

pub(super) struct Hole {
    pub kind: Kind,
    pub len: usize,
    /// For each mode, the mode after the hole, or `None` if the mode has only trivia and so no holes.
    pub next_modes: Vec<Option<LexerMode>>,
}

pub(super) struct Lookup<'h> {
    pub hole: Option<&'h Hole>,
    /// The most bytes that the answer depends on. The end of the text counts as a byte.
    pub bytes_read: usize,
}

impl Holes {
    pub fn new(grammar: &Grammar, kinds: &Kinds) -> Holes {
        let mut by_text = FxHashMap::default();
        for (id, filler) in grammar.holes() {
            let last = if grammar.modes.len() > 1 { grammar.last_tokens(filler) } else { Vec::new() };
            let modes = grammar.modes.iter().zip(0..);
            let next_modes =
                modes.map(|(mode, own)| next_mode(grammar, mode, LexerMode(own), &last)).collect();
            let text = grammar.token(id).name.as_bytes();
            by_text.insert(text.into(), Hole { kind: kinds.of_token(id), len: text.len(), next_modes });
        }
        let longest = by_text.values().map(|hole: &Hole| hole.len).max().unwrap_or(0);
        Holes { first: Kind((kinds.tokens() - grammar.holes().count()) as u16), by_text, longest }
    }

    /// The hole that `text` starts with, if any.
    pub fn find(&self, text: &[u8]) -> Lookup<'_> {
        if !text.starts_with(HOLE_START.as_bytes()) {
            return Lookup { hole: None, bytes_read: HOLE_START.len() };
        }
        let near = &text[..self.longest.min(text.len())];
        let end = near.windows(HOLE_END.len()).position(|end| end == HOLE_END.as_bytes());
        let hole = end.and_then(|end| self.by_text.get(&near[..end + HOLE_END.len()]));
        Lookup { hole, bytes_read: near.len() + 1 }
    }
}

/// A hole should leave the lexer in the mode that its filling would. `last` has the tokens that the filling
/// can end with, and the first of them that `mode` knows decides. `own` is the number of `mode`.
fn next_mode(grammar: &Grammar, mode: &Mode, own: LexerMode, last: &[TokenDefId]) -> Option<LexerMode> {
    let after = |&wanted: &TokenDefId| {
        let own = mode.tokens.iter().find(|&&(id, _)| id == wanted);
        let soft = || mode.tokens.iter().find(|&&(id, _)| grammar.token(id).stands_for == Some(wanted));
        own.or_else(soft).map(|(_, next)| LexerMode(next.0 as u8))
    };
    let has_tokens = mode.tokens.iter().any(|&(id, _)| grammar.token(id).role != TokenRole::Trivia);
    has_tokens.then(|| last.iter().find_map(after).unwrap_or(own))
}
