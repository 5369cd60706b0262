//! Compiles the tokens of a grammar: an automaton for each mode, and what each match means.

use regex_syntax::hir::{Hir, Look};

use super::automaton::Automaton;
use super::delimited::Closer;
use super::fast_path::FastPath;
use super::holes::Holes;
use super::patterns;
use super::scanner::AutomatonId;
use crate::grammar::{Expr, Fault, Grammar, Mode, Pattern, TokenDef, TokenDefId, TokenRole};
use crate::ids::{Kind, LexerMode};
use crate::language::kinds::Kinds;
use crate::quote;

/// The compiled tokens of a grammar.
pub(crate) struct Lexicon {
    /// One for each mode, and then one for the head of each pattern that has a trailing context.
    pub(super) automata: Vec<Automaton>,
    /// For each mode, the meaning of each pattern of its automaton.
    pub(super) meanings: Vec<Vec<Meaning>>,
    /// One for each mode.
    pub(super) fast_paths: Vec<FastPath>,
    pub(super) holes: Holes,
}

/// What a match of one pattern gives.
pub(super) struct Meaning {
    pub kind: Kind,
    pub is_trivia: bool,
    pub next_mode: LexerMode,
    pub token_end: TokenEnd,
}

/// What a token ends with, given the match of its pattern.
pub(super) enum TokenEnd {
    Match,
    /// The match is only the opener.
    Closer(Box<Closer>),
    /// The pattern is `HEAD before CONTEXT`, and the match has both. The token is what this automaton of
    /// the head alone matches.
    Head(AutomatonId),
}

struct Builder<'g> {
    grammar: &'g Grammar,
    kinds: &'g Kinds,
    /// The automata and the meanings of the modes that are done.
    automata: Vec<Automaton>,
    meanings: Vec<Vec<Meaning>>,
    heads: Vec<Automaton>,
    /// The limit for all automata together, and what is left of it.
    most_bytes: usize,
    bytes_left: usize,
}

/// A pattern that is ready for an automaton.
struct Parsed {
    expression: Hir,
    token_end: TokenEnd,
}

impl Lexicon {
    pub fn new(grammar: &Grammar, kinds: &Kinds, most_bytes: usize) -> Result<Lexicon, Fault> {
        let mut builder = Builder {
            grammar,
            kinds,
            automata: Vec::new(),
            meanings: Vec::new(),
            heads: Vec::new(),
            most_bytes,
            bytes_left: most_bytes,
        };
        grammar.modes.iter().try_for_each(|mode| builder.add_mode(mode))?;
        let Builder { mut automata, meanings, heads, .. } = builder;
        let fast_paths = (0..meanings.len())
            .map(|mode| FastPath::new(&automata[mode], &meanings[mode], LexerMode(mode as u8)))
            .collect();
        automata.extend(heads);
        let lexicon = Lexicon { automata, meanings, fast_paths, holes: Holes::new(grammar, kinds) };
        lexicon.check_tokens_can_match(grammar, kinds)?;
        Ok(lexicon)
    }

    /// Refuses a grammar in which a rule needs a token that the lexer never gives.
    fn check_tokens_can_match(&self, grammar: &Grammar, kinds: &Kinds) -> Result<(), Fault> {
        let mut can_match = vec![false; kinds.tokens()];
        can_match[kinds.of_token(TokenDefId::INVALID).index()] = true;
        for (automaton, meanings) in self.automata.iter().zip(&self.meanings) {
            for kind in automaton.winners.iter().map(|&pattern| meanings[pattern].kind) {
                can_match[kind.index()] = true;
                can_match[kinds.target(kind).index()] = true;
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

impl Builder<'_> {
    fn add_mode(&mut self, mode: &Mode) -> Result<(), Fault> {
        let grammar = self.grammar;
        let mut patterns = Vec::new();
        for &(id, next) in &mode.tokens {
            patterns.extend(grammar.token(id).patterns.iter().map(|pattern| (id, pattern, next)));
        }
        // Of two matches of one length, the one that comes first here wins: an opener, then a literal of
        // a rule, then a quoted pattern. The sort is stable, so the earlier declaration breaks a tie.
        patterns.sort_by_key(|&(id, pattern, _)| {
            (pattern.until.is_none(), grammar.token(id).role != TokenRole::Literal, !pattern.is_quoted)
        });
        let mut expressions = Vec::new();
        let mut meanings = Vec::new();
        for (id, pattern, next) in patterns {
            let Parsed { expression, token_end } = self.pattern(grammar.token(id), pattern)?;
            expressions.push(expression);
            meanings.push(Meaning {
                kind: self.kinds.of_token(id),
                is_trivia: grammar.token(id).role == TokenRole::Trivia,
                next_mode: LexerMode(next.0 as u8),
                token_end,
            });
        }
        let is_opener = |pattern: usize| matches!(meanings[pattern].token_end, TokenEnd::Closer(_));
        let automaton = self.automaton(&expressions, is_opener)?;
        self.automata.push(automaton);
        self.meanings.push(meanings);
        Ok(())
    }

    fn pattern(&mut self, token: &TokenDef, pattern: &Pattern) -> Result<Parsed, Fault> {
        let subject = match token.role {
            TokenRole::Literal => "a literal".to_owned(),
            _ => format!("token {}", quote::code(&token.name)),
        };
        let expression = parse(pattern, &subject)?;
        if let Some(until) = &pattern.until {
            let closer = Closer::new(until, &expression, &pattern.span, self.most_bytes)?;
            return Ok(Parsed { expression, token_end: TokenEnd::Closer(Box::new(closer)) });
        }
        let Some(context) = &pattern.before else {
            return Ok(Parsed { expression, token_end: TokenEnd::Match });
        };
        let head = self.automaton(std::slice::from_ref(&expression), |_| false)?;
        self.heads.push(head);
        let token_end = TokenEnd::Head(AutomatonId(self.grammar.modes.len() + self.heads.len() - 1));
        let context = parse(context, &format!("what {subject} stands before"))?;
        Ok(Parsed { expression: Hir::concat(vec![expression, context]), token_end })
    }

    fn automaton(
        &mut self,
        expressions: &[Hir],
        is_opener: impl Fn(usize) -> bool,
    ) -> Result<Automaton, Fault> {
        let automaton =
            patterns::compile(expressions, is_opener, self.bytes_left).ok_or_else(|| self.too_large())?;
        self.bytes_left = self.bytes_left.saturating_sub(automaton.bytes());
        Ok(automaton)
    }

    /// No one pattern is at fault, so this blames the longest.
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

/// `subject` is what an error calls the pattern.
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
