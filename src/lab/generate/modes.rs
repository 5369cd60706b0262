//! Which tokens can come next in each mode of the lexer, and what trivia can stand before them.

use super::samples::Sampler;
use crate::Language;
use crate::grammar::{Grammar, TokenDefId, TokenRole};
use crate::ids::LexerMode;
use crate::lab::plain::Terminal;
use crate::lab::random::Random;

/// How many gaps that lead to the same mode are kept.
const GAPS: usize = 6;
const SAMPLES_OF_TRIVIA: usize = 4;

pub(super) struct Modes {
    /// For each mode: texts that are all trivia, the plainest first, each with the mode after it.
    pub gaps: Vec<Vec<(String, LexerMode)>>,
    /// For each mode and token.
    routes: Vec<Vec<Option<Route>>>,
}

/// The modes that a token is lexed in, and that it leads to.
#[derive(Clone, Copy)]
pub(super) struct Route {
    pub own: LexerMode,
    pub next: LexerMode,
}

impl Modes {
    pub fn new(
        language: &Language,
        grammar: &Grammar,
        samplers: &[Vec<Sampler>],
        random: &mut Random,
    ) -> Modes {
        let all = (0..grammar.modes.len()).map(|mode| LexerMode(mode as u8));
        let direct: Vec<_> = all.map(|mode| gaps_in(mode, language, grammar, samplers, random)).collect();
        let gaps: Vec<_> = direct.iter().map(|own| chained(own.clone(), &direct)).collect();
        let routes = gaps.iter().enumerate().map(|(mode, gaps)| {
            let mut routes = vec![None; grammar.tokens.len()];
            let mut reached = vec![LexerMode(mode as u8)];
            reached.extend(gaps.iter().map(|&(_, to)| to));
            reached.dedup();
            for own in reached {
                for &(token, next) in &grammar.modes[usize::from(own.0)].tokens {
                    routes[token.0].get_or_insert(Route { own, next: LexerMode(next.0 as u8) });
                }
                routes[TokenDefId::INVALID.0].get_or_insert(Route { own, next: own });
            }
            routes
        });
        Modes { routes: routes.collect(), gaps }
    }

    /// None if no trivia leads from `mode` to one that has the token.
    pub fn route(&self, mode: LexerMode, token: Terminal) -> Option<Route> {
        *self.routes[usize::from(mode.0)].get(token.0)?
    }
}

fn gaps_in(
    mode: LexerMode,
    language: &Language,
    grammar: &Grammar,
    samplers: &[Vec<Sampler>],
    random: &mut Random,
) -> Vec<(String, LexerMode)> {
    let mut texts = Vec::from([" ", "", "\n"].map(str::to_owned));
    let tokens = grammar.modes[usize::from(mode.0)].tokens.iter().map(|&(token, _)| token);
    for sampler in tokens
        .filter(|&token| grammar.token(token).role == TokenRole::Trivia)
        .flat_map(|token| &samplers[token.0])
    {
        texts.extend((0..SAMPLES_OF_TRIVIA).map(|_| sampler.text(random)));
    }
    let mut gaps: Vec<(String, LexerMode)> = Vec::new();
    for text in texts {
        let Some(after) = mode_after_trivia(language, &text, 0..text.len(), mode) else { continue };
        if gaps.iter().filter(|(_, to)| *to == after).count() < GAPS
            && gaps.iter().all(|(known, _)| *known != text)
        {
            gaps.push((text, after));
        }
    }
    gaps
}

/// Adds a gap to each mode that only several in a row lead to.
fn chained(
    mut gaps: Vec<(String, LexerMode)>,
    direct: &[Vec<(String, LexerMode)>],
) -> Vec<(String, LexerMode)> {
    let mut index = 0;
    while let Some((start, middle)) = gaps.get(index).cloned() {
        for (end, to) in &direct[usize::from(middle.0)] {
            if gaps.iter().all(|(_, known)| known != to) {
                gaps.push((format!("{start}{end}"), *to));
            }
        }
        index += 1;
    }
    gaps
}

/// None unless `range` of `text` is lexed as whole pieces of trivia.
pub(super) fn mode_after_trivia(
    language: &Language,
    text: &str,
    range: std::ops::Range<usize>,
    mode: LexerMode,
) -> Option<LexerMode> {
    let (mut lexer, mut at) = (language.lexer(text, false, mode), range.start);
    while at < range.end {
        at = Some(lexer.piece(at)).filter(|piece| piece.is_trivia)?.end;
    }
    (at == range.end).then_some(lexer.mode)
}
