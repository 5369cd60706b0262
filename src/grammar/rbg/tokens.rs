//! Reads tokens, their patterns, and the modes that they are lexed in.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Reader;
use super::lexemes::Lexeme;
use crate::grammar::fault::{Fault, Span};
use crate::grammar::symbols::TokenDefId;
use crate::grammar::tokens::{Mode, ModeId, Pattern, TokenRole, Until};
use crate::{limits, quote};

/// What is known of the tokens before all have been read.
pub(super) struct Lexicon<'s> {
    pub is_case_blind: bool,
    /// Each mode's name, and where it is defined. `main` need not be.
    modes: Vec<(&'s str, Option<Span>)>,
    /// By mode and token, the mode that comes next.
    moves: FxHashMap<(usize, usize), ModeId>,
    outside_main: FxHashSet<usize>,
}

impl Default for Lexicon<'_> {
    fn default() -> Self {
        let (moves, outside_main) = Default::default();
        Lexicon { is_case_blind: false, modes: vec![("main", None)], moves, outside_main }
    }
}

impl<'s> Lexicon<'s> {
    pub fn declare_mode(&mut self, name: &'s str, span: &Span) -> Result<(), Fault> {
        match self.modes.iter().position(|&(known, _)| known == name) {
            Some(known) if self.modes[known].1.replace(span.clone()).is_some() => {
                return Err(Fault::new(span, format!("mode `{name}` is defined twice")));
            }
            Some(_) => {}
            None if self.modes.len() == limits::MODES => {
                return Err(Fault::over(
                    limits::MODES,
                    span,
                    format!("the grammar has over {} modes", limits::MODES),
                ));
            }
            None => self.modes.push((name, Some(span.clone()))),
        }
        Ok(())
    }
}

impl Reader<'_> {
    /// After `token` or `skip`.
    pub(super) fn token(&mut self, mode: ModeId) -> Result<(), Fault> {
        match (self.peek(0), self.peek(1)) {
            (Lexeme::Name(_), Lexeme::Sign('=')) => {}
            (Lexeme::Name(_), _) => return self.name("").and_then(|_| self.expect('=')),
            _ => return Err(self.expected("the name of the token")),
        }
        let (span, id) = (self.span(), self.token_name()?);
        self.expect('=')?;
        let role = self.grammar.token(id).role;
        self.grammar.tokens[id.0].patterns = self.list('|', |reader| reader.pattern(role))?;
        if mode != ModeId::MAIN {
            self.lexicon.outside_main.insert(id.0);
        }
        self.add_to_mode(mode, &[id], &span)
    }

    fn pattern(&mut self, role: TokenRole) -> Result<Pattern, Fault> {
        let mut pattern = self.plain_pattern()?;
        if self.eat(&Lexeme::Name("until")) {
            let closer = self.quoted("the quoted text that ends the token")?;
            let mut until = Until { closer, nests: false, keeps_to_line: false, ignores_ascii_case: false };
            while let &Lexeme::Name(word @ ("nested" | "inline")) = self.peek(0) {
                *(if word == "nested" { &mut until.nests } else { &mut until.keeps_to_line }) = true;
                self.at += 1;
            }
            pattern.until = Some(until);
        } else if role == TokenRole::Trivia && *self.peek(0) == Lexeme::Name("before") {
            return Err(Fault::new(&self.span(), "`before` is for tokens, not for what is skipped"));
        } else if self.eat(&Lexeme::Name("before")) {
            pattern.before = Some(Box::new(self.plain_pattern()?));
        }
        Ok(pattern)
    }

    fn plain_pattern(&mut self) -> Result<Pattern, Fault> {
        let pattern = match self.peek(0).clone() {
            Lexeme::Regex(regex) => self.parts.expand(regex, &self.span())?,
            Lexeme::Quoted(text) => Pattern::quoted(&text, &self.span()),
            _ => return Err(self.expected("a /regular expression/ or quoted text")),
        };
        self.at += 1;
        Ok(pattern)
    }

    pub(super) fn soft_tokens(&mut self) -> Result<(), Fault> {
        let softs = self.list(',', |reader| Ok((reader.span(), reader.terminal()?)))?;
        if !self.eat(&Lexeme::Name("as")) {
            return Err(self.expected("`as`, and the token that these stand for"));
        }
        let target = self.terminal()?;
        for (span, soft) in softs {
            let token = &mut self.grammar.tokens[soft.0];
            if [soft, target].contains(&TokenDefId::INVALID) {
                return Err(Fault::new(&span, "`INVALID` cannot be part of a `soft` declaration"));
            } else if token.stands_for.replace(target).is_some() {
                return Err(Fault::new(
                    &span,
                    format!("{} is declared soft twice", quote::code(&token.name)),
                ));
            }
        }
        Ok(())
    }

    /// After `mode`.
    pub(super) fn mode(&mut self) -> Result<(), Fault> {
        if matches!(self.peek(0), Lexeme::Name(_)) && *self.peek(1) != Lexeme::Sign('{') {
            return self.name("").and_then(|_| self.expect('{'));
        }
        let mode = self.mode_name()?;
        self.expect('{')?;
        while !self.eat(&Lexeme::Sign('}')) {
            self.mode_item(mode)?;
            self.expect(';')?;
        }
        Ok(())
    }

    fn mode_item(&mut self, mode: ModeId) -> Result<(), Fault> {
        let span = self.span();
        match (self.peek(0), self.peek(1)) {
            (Lexeme::Name("token" | "skip"), Lexeme::Name(_)) => self.name("").and_then(|_| self.token(mode)),
            (Lexeme::Name("except"), Lexeme::Name(_) | Lexeme::Quoted(_)) if mode != ModeId::MAIN => Err(
                Fault::new(&span, "`except` is for mode `main`: any other has only the tokens that it lists"),
            ),
            (Lexeme::Name("except"), Lexeme::Name(_) | Lexeme::Quoted(_)) => {
                self.at += 1;
                let tokens = self.list(',', Self::token_name)?;
                self.lexicon.outside_main.extend(tokens.iter().map(|token| token.0));
                Ok(())
            }
            (Lexeme::Name(_) | Lexeme::Quoted(_), _) => {
                let tokens = self.list(',', Self::token_name)?;
                self.add_to_mode(mode, &tokens, &span)
            }
            _ => Err(self.expected("a token or `}`")),
        }
    }

    /// Reads the move that may follow the tokens.
    fn add_to_mode(&mut self, mode: ModeId, tokens: &[TokenDefId], span: &Span) -> Result<(), Fault> {
        let next = if self.eat(&Lexeme::Arrow) { self.mode_name()? } else { mode };
        for &token in tokens {
            let known = self.lexicon.moves.entry((mode.0, token.0)).or_insert(next);
            if *known == mode {
                *known = next;
            } else if next != mode && next != *known {
                let name = quote::code(&self.grammar.token(token).name);
                return Err(Fault::new(span, format!("{name} leads to two different modes from here")));
            }
        }
        Ok(())
    }

    fn mode_name(&mut self) -> Result<ModeId, Fault> {
        let (span, name) = (self.span(), self.name("the name of a mode")?);
        let mode = self.lexicon.modes.iter().position(|&(known, _)| known == name);
        mode.map(ModeId).ok_or_else(|| Fault::new(&span, format!("there is no mode `{name}`")))
    }

    pub(super) fn finish_tokens(&mut self) -> Result<(), Fault> {
        let (grammar, lexicon) = (&mut self.grammar, &self.lexicon);
        if lexicon.is_case_blind {
            grammar.tokens.iter_mut().flat_map(|token| &mut token.patterns).for_each(Pattern::ignore_case);
        }
        let mut targets = grammar.tokens.iter().filter_map(|soft| Some(grammar.token(soft.stands_for?)));
        if let Some(target) = targets.find(|target| target.stands_for.is_some()) {
            let message =
                format!("{} is soft, so no other token can stand for it", quote::code(&target.name));
            return Err(Fault::new(&target.span, message));
        }
        for (mode, (name, span)) in lexicon.modes.iter().enumerate() {
            let is_main = ModeId(mode) == ModeId::MAIN;
            if !is_main && !lexicon.moves.iter().any(|(&(from, _), to)| from != mode && to.0 == mode) {
                let message = format!("no token leads to mode `{name}`; add `-> {name}` to one");
                return Err(Fault::new(&span.clone().unwrap_or(0..0), message));
            }
            let next = |token: TokenDefId| {
                let is_implied = is_main && !lexicon.outside_main.contains(&token.0);
                Some((
                    token,
                    lexicon.moves.get(&(mode, token.0)).copied().or(is_implied.then_some(ModeId::MAIN))?,
                ))
            };
            grammar.modes.push(Mode {
                name: (*name).to_owned(),
                tokens: grammar.token_ids().filter_map(next).collect(),
            });
        }
        Ok(())
    }
}
