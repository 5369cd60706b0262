//! Finds a text that the lexer cuts into given tokens.
//!
//! How a token is lexed depends on its mode and on the text after it. So the modes are settled
//! from the left, and the text is then written from the right, with the lexer as the judge.

use std::ops::Range;

use super::modes::{Modes, Route, mode_after_trivia};
use super::samples::Sampler;
use crate::Language;
use crate::grammar::{Grammar, TokenDefId, TokenRole};
use crate::ids::{Kind, LexerMode};
use crate::lab::budget::{Budget, Counted};
use crate::lab::plain::Terminal;
use crate::lab::random::Random;

/// The bytes after a token that it is tried with. The whole text is checked at the end.
const WINDOW: usize = 200;
const TRIES: usize = 16;
const INVALID_TEXTS: [&str; 4] = ["?", "@", "§", "\u{fffd}"];

pub(super) struct Speller<'a> {
    language: &'a Language,
    grammar: &'a Grammar,
    samplers: Vec<Vec<Sampler<'a>>>,
    pub modes: Modes,
}

pub(super) struct Spelling {
    pub text: String,
    pub ranges: Vec<Range<usize>>,
}

/// The text of a token, and the trivia after it.
#[derive(Clone, Default)]
struct Word {
    text: String,
    gap: String,
}

/// A token to be spelt, and what stands around it.
struct Slot<'w> {
    token: Terminal,
    route: Route,
    starts_text: bool,
    /// That of the next token, if there is one.
    next_mode: Option<LexerMode>,
    window: &'w str,
}

impl<'a> Speller<'a> {
    pub fn new(language: &'a Language, grammar: &'a Grammar, random: &mut Random) -> Speller<'a> {
        let samplers: Vec<_> = grammar.tokens.iter().map(Sampler::all).collect();
        Speller { language, grammar, modes: Modes::new(language, grammar, &samplers, random), samplers }
    }

    /// The inner error has the indices of tokens that could not be spelt where they stand.
    pub fn spell(
        &self,
        tokens: &[(Terminal, Route)],
        seeds: &[u64],
        budget: &mut Budget,
    ) -> Counted<Result<Spelling, Vec<usize>>> {
        let first_mode = tokens.first().map_or(LexerMode(0), |(_, route)| route.own);
        let leading =
            self.modes.gaps[0].iter().find(|(_, to)| *to == first_mode && first_mode != LexerMode(0));
        let mut text = leading.map_or(String::new(), |(gap, _)| gap.clone());
        let (mut words, mut window, mut faults) = (self.wishes(tokens, seeds), String::new(), Vec::new());
        let wished: Vec<bool> = words.iter().map(Option::is_some).collect();
        for (index, &(token, route)) in tokens.iter().enumerate().rev() {
            let random = &mut Random(seeds[index]);
            let (starts_text, next_mode) =
                (index == 0 && text.is_empty(), tokens.get(index + 1).map(|(_, next)| next.own));
            let slot = Slot { token, route, starts_text, next_mode, window: &window };
            // What comes after the last word of a context is not the pattern's concern.
            let is_last_wish = wished.get(index + 1) != Some(&true);
            let granted = words[index].take().and_then(|Word { text, gap }| {
                let mut gaps = is_last_wish.then(|| " ".to_owned()).into_iter().chain([gap]);
                gaps.find(|gap| self.fits(&slot, &text, gap)).map(|gap| Word { text, gap })
            });
            let word = match granted {
                Some(wish) => wish,
                None => self.word(&slot, random, budget)?.unwrap_or_else(|| {
                    faults.push(index);
                    Word { text: self.sample(token, random), gap: " ".to_owned() }
                }),
            };
            window = format!("{}{}{window}", word.text, word.gap);
            window.truncate(window.floor_char_boundary(WINDOW));
            words[index] = Some(word);
        }
        let mut ranges = Vec::new();
        for word in words.into_iter().flatten() {
            ranges.push(text.len()..text.len() + word.text.len());
            text.extend([word.text, word.gap]);
        }
        let spelling = Spelling { text, ranges };
        if faults.is_empty() {
            faults.extend(self.first_misread(tokens, &spelling));
        }
        Ok(if faults.is_empty() { Ok(spelling) } else { Err(faults) })
    }

    /// The words that `before` patterns ask for, as `\begin` may for `{equation}`.
    fn wishes(&self, tokens: &[(Terminal, Route)], seeds: &[u64]) -> Vec<Option<Word>> {
        let mut wishes = vec![None; tokens.len()];
        for (index, (token, route)) in tokens.iter().enumerate() {
            let random = &mut Random(seeds[index]);
            let contexts =
                (0..TRIES / 4).filter_map(|_| random.pick(&self.samplers[token.0])?.context(random));
            let fitting = contexts
                .filter_map(|context| self.words_of(&context, route.next, &tokens[index + 1..]))
                .next();
            wishes[index + 1..]
                .iter_mut()
                .zip(fitting.unwrap_or_default())
                .for_each(|(wish, word)| *wish = Some(word));
        }
        wishes
    }

    /// None unless `tokens` start with those of `text`.
    fn words_of(&self, text: &str, mode: LexerMode, tokens: &[(Terminal, Route)]) -> Option<Vec<Word>> {
        let (mut lexer, mut at, mut words) = (self.language.lexer(text, false, mode), 0, Vec::<Word>::new());
        while at < text.len() {
            let piece = lexer.piece(at);
            if piece.is_trivia {
                words.last_mut().into_iter().for_each(|word| word.gap += &text[at..piece.end]);
            } else if piece.kind == self.kind(tokens.get(words.len())?.0) {
                words.push(Word { text: text[at..piece.end].to_owned(), gap: String::new() });
            } else {
                return None;
            }
            at = piece.end;
        }
        Some(words)
    }

    fn word(&self, slot: &Slot, random: &mut Random, budget: &mut Budget) -> Counted<Option<Word>> {
        let gaps = self.modes.gaps[usize::from(slot.route.next.0)].iter();
        let gaps =
            gaps.filter(|(_, to)| slot.next_mode.is_none_or(|wanted| wanted == *to)).map(|(gap, _)| &**gap);
        let gaps: Vec<&str> = slot.next_mode.is_none().then_some("").into_iter().chain(gaps).collect();
        let is_literal = self.grammar.tokens[slot.token.0].role == TokenRole::Literal;
        for _ in 0..if is_literal { 1 } else { TRIES } {
            let text = self.sample(slot.token, random);
            for &gap in &gaps {
                budget.spend(16 + 4 * text.len() + gap.len())?;
                if self.fits(slot, &text, gap) {
                    return Ok(Some(Word { text, gap: gap.to_owned() }));
                }
            }
        }
        Ok(None)
    }

    fn sample(&self, token: Terminal, random: &mut Random) -> String {
        let definition = &self.grammar.tokens[token.0];
        match random.pick(&self.samplers[token.0]) {
            _ if definition.role == TokenRole::Literal => definition.name.clone(),
            Some(sampler) => sampler.text(random),
            None => INVALID_TEXTS[random.below(INVALID_TEXTS.len())].to_owned(),
        }
    }

    fn fits(&self, slot: &Slot, text: &str, gap: &str) -> bool {
        let whole = [text, gap, slot.window].concat();
        let piece = self.language.lexer(&whole, slot.starts_text, slot.route.own).piece(0);
        let after_gap =
            || mode_after_trivia(self.language, &whole, text.len()..text.len() + gap.len(), slot.route.next);
        (piece.kind, piece.end) == (self.kind(slot.token), text.len())
            && after_gap().is_some_and(|mode| slot.next_mode.is_none_or(|wanted| wanted == mode))
    }

    fn first_misread(&self, tokens: &[(Terminal, Route)], spelling: &Spelling) -> Option<usize> {
        let (mut lexer, mut at) = (self.language.lexer(&spelling.text, true, LexerMode(0)), 0);
        let end = (Kind::END, spelling.text.len()..spelling.text.len());
        let meant =
            tokens.iter().zip(&spelling.ranges).map(|(&(token, _), range)| (self.kind(token), range.clone()));
        meant.chain([end]).position(|meant| {
            let lexeme = lexer.lexeme(at);
            let start = at + lexeme.trivia as usize;
            at = start + lexeme.len as usize;
            meant != (lexeme.kind, start..at)
        })
    }

    fn kind(&self, token: Terminal) -> Kind {
        self.language.kinds().of_token(TokenDefId(token.0))
    }
}
