//! Compiles the tokens of a grammar: an automaton for each mode, and what each match means.

use regex_syntax::hir::{Hir, Look};

use super::automaton::Automaton;
use super::delimited::Closer;
use super::fast_path::FastPath;
use super::holes::Holes;
use crate::grammar::{Expr, Fault, Grammar, Mode, Pattern, TokenDef, TokenDefId, TokenRole};
use crate::ids::{Kind, LexerMode};
use crate::language::kinds::Kinds;
use crate::quote;

pub(crate) struct Lexicon {
    /// One for each mode, and then one for each pattern that has a trailing context.
    pub(super) automata: Vec<Automaton>,
    /// For each mode, the meaning of each pattern of its automaton.
    pub(super) outcomes: Vec<Vec<Outcome>>,
    pub(super) fast_paths: Vec<FastPath>,
    pub(super) holes: Holes,
}

pub(super) struct Outcome {
    pub kind: Kind,
    pub is_trivia: bool,
    pub next_mode: LexerMode,
    pub extent: Extent,
}

/// How the token differs from the match.
pub(super) enum Extent {
    Same,
    UpTo(Box<Closer>),
    /// The match takes in a trailing context. The token is what this automaton matches.
    Head(usize),
}

struct Compiler<'g> {
    grammar: &'g Grammar,
    kinds: &'g Kinds,
    heads: Vec<Automaton>,
    most_bytes: usize,
    bytes_left: usize,
}

impl Lexicon {
    pub fn new(grammar: &Grammar, kinds: &Kinds, most_bytes: usize) -> Result<Lexicon, Fault> {
        let mut compiler = Compiler { grammar, kinds, heads: Vec::new(), most_bytes, bytes_left: most_bytes };
        let modes = grammar.modes.iter().map(|mode| compiler.mode(mode));
        let (mut automata, outcomes): (Vec<_>, Vec<_>) = modes.collect::<Result<_, Fault>>()?;
        let fast_paths = (0..outcomes.len())
            .map(|mode| FastPath::new(&automata[mode], &outcomes[mode], LexerMode(mode as u8)))
            .collect();
        automata.append(&mut compiler.heads);
        let lexicon = Lexicon { automata, outcomes, fast_paths, holes: Holes::new(grammar, kinds) };
        lexicon.check_tokens_can_match(grammar, kinds)?;
        Ok(lexicon)
    }

    fn check_tokens_can_match(&self, grammar: &Grammar, kinds: &Kinds) -> Result<(), Fault> {
        let mut can_match = vec![false; kinds.tokens()];
        can_match[kinds.of_token(TokenDefId::INVALID).index()] = true;
        for (automaton, outcomes) in self.automata.iter().zip(&self.outcomes) {
            for kind in automaton.winners.iter().map(|&pattern| outcomes[pattern].kind) {
                (can_match[kind.index()], can_match[kinds.target(kind).index()]) = (true, true);
            }
        }
        let mut shadowed = None;
        for rule in &grammar.rules {
            rule.visit(|expr| match expr {
                Expr::Token(id) if !can_match[kinds.of_token(*id).index()] => {
                    shadowed = shadowed.or(Some(&grammar.tokens[id.0]))
                }
                _ => {}
            });
        }
        shadowed.map_or(Ok(()), |token| {
            let name = quote::code(&token.name);
            Err(Fault::new(
                &token.span,
                format!("token {name} can never match: other tokens win on all its texts, or no mode has it"),
            ))
        })
    }
}

impl Compiler<'_> {
    fn mode(&mut self, mode: &Mode) -> Result<(Automaton, Vec<Outcome>), Fault> {
        let grammar = self.grammar;
        let mut patterns = Vec::new();
        for &(id, next) in &mode.tokens {
            patterns.extend(grammar.token(id).patterns.iter().map(|pattern| (id, pattern, next)));
        }
        // Of two matches of one length, the one that comes first here wins.
        patterns.sort_by_key(|&(id, pattern, _)| {
            (pattern.until.is_none(), grammar.token(id).role != TokenRole::Literal, !pattern.is_quoted)
        });
        let (mut expressions, mut outcomes) = (Vec::new(), Vec::new());
        for (id, pattern, next) in patterns {
            let (expression, extent) = self.pattern(grammar.token(id), pattern)?;
            let (kind, is_trivia) = (self.kinds.of_token(id), grammar.token(id).role == TokenRole::Trivia);
            outcomes.push(Outcome { kind, is_trivia, next_mode: LexerMode(next.0 as u8), extent });
            expressions.push(expression);
        }
        let is_opener = |pattern: usize| matches!(outcomes[pattern].extent, Extent::UpTo(_));
        Ok((self.automaton(&expressions, is_opener)?, outcomes))
    }

    fn pattern(&mut self, token: &TokenDef, pattern: &Pattern) -> Result<(Hir, Extent), Fault> {
        let subject = match token.role {
            TokenRole::Literal => "a literal".to_owned(),
            _ => format!("token {}", quote::code(&token.name)),
        };
        let expression = parse(pattern, &subject)?;
        if let Some(until) = &pattern.until {
            let closer = Closer::new(until, &expression, &pattern.span, self.most_bytes)?;
            return Ok((expression, Extent::UpTo(Box::new(closer))));
        }
        let Some(context) = &pattern.before else { return Ok((expression, Extent::Same)) };
        let head = self.automaton(std::slice::from_ref(&expression), |_| false)?;
        self.heads.push(head);
        let extent = Extent::Head(self.grammar.modes.len() + self.heads.len() - 1);
        Ok((Hir::concat(vec![expression, parse(context, &format!("what {subject} stands before"))?]), extent))
    }

    fn automaton(
        &mut self,
        expressions: &[Hir],
        is_opener: impl Fn(usize) -> bool,
    ) -> Result<Automaton, Fault> {
        let automaton =
            Automaton::new(expressions, is_opener, self.bytes_left).ok_or_else(|| self.too_large())?;
        self.bytes_left = self.bytes_left.saturating_sub(automaton.bytes());
        Ok(automaton)
    }

    fn too_large(&self) -> Fault {
        let patterns = self.grammar.tokens.iter().flat_map(|token| &token.patterns);
        let longest = patterns.filter(|pattern| !pattern.is_quoted).max_by_key(|pattern| pattern.regex.len());
        Fault::over(
            self.most_bytes,
            &longest.map_or(0..0, |pattern| pattern.span.clone()),
            format!(
                "the tokens need an automaton of over {} bytes; simplify their patterns",
                self.most_bytes
            ),
        )
    }
}

fn parse(pattern: &Pattern, subject: &str) -> Result<Hir, Fault> {
    let expression = pattern.parse(subject)?;
    if expression.properties().minimum_len() == Some(0) {
        return Err(Fault::new(&pattern.span, format!("{subject} can be empty")));
    }
    if !expression.properties().look_set().remove(Look::Start).is_empty() {
        let message = format!(r"{subject} has an assertion; only `\A`, the start of the text, is supported");
        return Err(Fault::new(&pattern.span, message));
    }
    Ok(expression)
}
