//! A text and its tokens. An edit is lexed on until the old and the new boundaries agree.

use std::ops::Range;

use super::model::Model;
use super::tree::{Key, Tree};
use crate::ids::{Kind, Lexeme, LexerMode};
use crate::lab::plain::{Symbol, Terminal};

/// The tokens lie on both sides of a gap, which moves to each edit. So no offset is ever shifted.
pub(super) struct Tokens {
    pub text: String,
    before: Vec<Placed>,
    /// Backwards, so the end of the text is the first.
    after: Vec<Token>,
}

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub terminal: Terminal,
    pub leaf: Key,
    lexeme: Lexeme,
}

struct Placed {
    token: Token,
    end: usize,
    /// The end of the bytes that the lexer had read by this token.
    reach: usize,
}

/// How many tokens at each end of the text are still those of an earlier one. `$` is not counted.
#[derive(Clone, Copy, Default)]
pub(super) struct Unchanged {
    pub prefix: usize,
    pub suffix: usize,
}

/// Some tokens in a row, each with its bytes.
struct Stretch {
    tokens: Vec<(Token, Range<usize>)>,
    end: usize,
}

impl Tokens {
    /// Of the empty text.
    pub fn new(model: &Model, tree: &mut Tree) -> Tokens {
        let end = model.language.lexer("", true, LexerMode::default()).lexeme(0);
        Tokens { text: String::new(), before: Vec::new(), after: vec![Token::new(end, model, tree)] }
    }

    /// Without `$`.
    pub fn count(&self) -> usize {
        self.before.len() + self.after.len() - 1
    }

    /// `$` is at [`Tokens::count`].
    pub fn get(&self, index: usize) -> Token {
        self.before.get(index).map_or_else(|| self.after[self.count() - index], |placed| placed.token)
    }

    /// Each with its bytes, and `$` last.
    pub fn all(&self) -> impl Iterator<Item = (Token, Range<usize>)> {
        (0..=self.count())
            .map(|index| self.get(index))
            .scan(0, |end, token| Some((token, token.advance(end))))
    }

    /// `range` must be one of the text. None if only trivia has changed.
    pub fn edit(
        &mut self,
        range: Range<usize>,
        text: &str,
        model: &Model,
        tree: &mut Tree,
    ) -> Option<Unchanged> {
        self.move_gap(range.start);
        self.text.replace_range(range.clone(), text);
        let inserted = range.start..range.start + text.len();
        let (old, mut new) = self.relex(range.end, inserted.end, model, tree);
        let (prefix, suffix) = new.keep_leaves_of(&old, &range, &inserted);
        let is_changed = prefix + suffix < old.tokens.len().max(new.tokens.len());
        let unchanged =
            Unchanged { prefix: self.before.len() + prefix, suffix: self.after.len() + suffix - 1 };
        self.after.extend(new.tokens.into_iter().rev().map(|(token, _)| token));
        is_changed.then_some(unchanged)
    }

    /// To just before the first token for which the lexer read the byte at `offset`.
    fn move_gap(&mut self, offset: usize) {
        while self.before.last().is_none_or(|last| last.reach <= offset)
            && let Some(token) = self.after.pop()
        {
            let (mut end, reach) = self.before.last().map_or((0, 0), |last| (last.end, last.reach));
            let reach = reach.max(token.advance(&mut end).end + token.lexeme.ahead as usize);
            self.before.push(Placed { token, end, reach });
        }
        while let Some(placed) = self.before.pop_if(|last| last.reach > offset) {
            self.after.push(placed.token);
        }
    }

    /// Takes out the old tokens after the gap, and lexes those that replace them. The edit ends at
    /// `old_end` in the old text, and at `new_end` in the new.
    fn relex(
        &mut self,
        old_end: usize,
        new_end: usize,
        model: &Model,
        tree: &mut Tree,
    ) -> (Stretch, Stretch) {
        let end = self.before.last().map_or(0, |last| last.end);
        let [mut old, mut new] = [(); 2].map(|()| Stretch { tokens: Vec::new(), end });
        let next_mode = |after: &[Token]| after.last().map(|next| next.lexeme.mode);
        let mut lexer = model.language.lexer(&self.text, true, next_mode(&self.after).unwrap_or_default());
        loop {
            let lexeme = lexer.lexeme(new.end);
            new.push(Token::new(lexeme, model, tree));
            if lexeme.kind == Kind::END {
                self.after.drain(..).rev().for_each(|token| old.push(token));
                return (old, new);
            }
            while old.end + new_end < new.end + old_end
                && let Some(token) = self.after.pop_if(|token| token.lexeme.kind != Kind::END)
            {
                old.push(token);
            }
            // The first token of a text is lexed in a way of its own, so it cannot become a later one.
            let is_past_edit = old.end >= old_end.max(1);
            if is_past_edit
                && old.end + new_end == new.end + old_end
                && next_mode(&self.after) == Some(lexer.mode)
            {
                return (old, new);
            }
        }
    }
}

impl Token {
    fn new(lexeme: Lexeme, model: &Model, tree: &mut Tree) -> Token {
        let terminal = model.terminal(lexeme.kind);
        Token { terminal, leaf: tree.add(Symbol::Terminal(terminal)), lexeme }
    }

    /// Moves `end` from that of the token before to its own, and gives its bytes.
    fn advance(self, end: &mut usize) -> Range<usize> {
        let start = *end + self.lexeme.trivia as usize;
        *end = start + self.lexeme.len as usize;
        start..*end
    }
}

impl Stretch {
    fn push(&mut self, token: Token) {
        self.tokens.push((token, token.advance(&mut self.end)));
    }

    /// A token outside the edit that was lexed as before is the old one. Gives how many there are at
    /// the start and at the end.
    fn keep_leaves_of(
        &mut self,
        old: &Stretch,
        deleted: &Range<usize>,
        inserted: &Range<usize>,
    ) -> (usize, usize) {
        let keep = |new: &mut Token, old: &Token| {
            let is_same = (new.lexeme.kind, new.lexeme.len) == (old.lexeme.kind, old.lexeme.len);
            is_same.then(|| new.leaf = old.leaf)
        };
        let backwards = self.tokens.iter_mut().rev().zip(old.tokens.iter().rev());
        let suffix = backwards.map_while(|((new, now), (old, then))| {
            let distance = now.start.checked_sub(inserted.end)?;
            (then.start == deleted.end + distance).then(|| keep(new, old))?
        });
        let suffix = suffix.count();
        let others = self.tokens.len().min(old.tokens.len()) - suffix;
        let forwards = self.tokens.iter_mut().zip(&old.tokens).take(others);
        let prefix = forwards.map_while(|((new, now), (old, then))| {
            (now == then && now.end <= deleted.start).then(|| keep(new, old))?
        });
        (prefix.count(), suffix)
    }
}

impl Unchanged {
    /// By this edit and by `later`.
    pub fn and(self, later: Unchanged) -> Unchanged {
        Unchanged { prefix: self.prefix.min(later.prefix), suffix: self.suffix.min(later.suffix) }
    }
}
