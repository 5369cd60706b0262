//! Compiles all the token patterns of a grammar to one table.

use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::{primitives::StateID, start};
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Hir, Look};
use rustc_hash::FxHashMap;

use super::delimited::Closer;
use super::kinds::Kinds;
use crate::grammar::{Expr, Fault, Grammar, Pattern, TokenDef, TokenDefId, TokenRole};
use crate::store::Kind;
use crate::{limits, quote};

/// The offset of a row in [`Automaton::table`].
pub(super) type State = u32;

/// No token can come of reading on.
pub(super) const DEAD: State = 0;

pub(crate) struct Automaton {
    pub(super) classes: [u8; 256],
    /// A row has the next state for each class of byte, and then one more than the index of the
    /// outcome that the state accepts, or zero.
    pub(super) table: Vec<State>,
    pub(super) outcome_column: usize,
    pub(super) start: State,
    pub(super) start_of_text: State,
    pub(super) outcomes: Vec<Outcome>,
}

pub(super) struct Outcome {
    pub kind: Kind,
    pub is_trivia: bool,
    pub closer: Option<Closer>,
}

impl Automaton {
    pub(super) fn new(grammar: &Grammar, kinds: &Kinds) -> Result<Automaton, Fault> {
        let mut patterns: Vec<(usize, &Pattern)> = Vec::new();
        for (index, token) in grammar.tokens.iter().enumerate() {
            patterns.extend(token.patterns.iter().map(|pattern| (index, pattern)));
        }
        // Of two matches of one length, the one that comes first here wins.
        patterns.sort_by_key(|&(token, pattern)| {
            (pattern.closer.is_none(), grammar.tokens[token].role != TokenRole::Literal, !pattern.is_quoted)
        });
        let (mut expressions, mut outcomes) = (Vec::new(), Vec::new());
        for &(index, pattern) in &patterns {
            let token = &grammar.tokens[index];
            let expression = parse(token, pattern)?;
            let closer = pattern.closer.as_ref().map(|text| Closer::new(text, &expression, &pattern.span));
            let (kind, is_trivia) = (kinds.of_token(TokenDefId(index)), token.role == TokenRole::Trivia);
            outcomes.push(Outcome { kind, is_trivia, closer: closer.transpose()? });
            expressions.push(expression);
        }
        let too_large = || {
            let regexes = patterns.iter().map(|(_, pattern)| pattern).filter(|pattern| !pattern.is_quoted);
            let span = regexes
                .max_by_key(|pattern| pattern.regex.len())
                .map_or(0..0, |pattern| pattern.span.clone());
            let megabytes = limits::AUTOMATON_BYTES >> 20;
            Fault::new(
                &span,
                format!("the tokens need an automaton of over {megabytes} MB; simplify their patterns"),
            )
        };
        let dfa = determinize(&expressions).ok_or_else(too_large)?;
        let automaton = flatten(&dfa, outcomes).ok_or_else(too_large)?;
        automaton.check_tokens_can_match(grammar, kinds)?;
        Ok(automaton)
    }

    fn check_tokens_can_match(&self, grammar: &Grammar, kinds: &Kinds) -> Result<(), Fault> {
        let mut can_match = vec![false; kinds.tokens()];
        let accepted = self
            .table
            .chunks(self.outcome_column + 1)
            .filter_map(|row| row[self.outcome_column].checked_sub(1));
        accepted.for_each(|outcome| can_match[self.outcomes[outcome as usize].kind.index()] = true);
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
                format!("token {name} can never match: other tokens win on all its texts"),
            ))
        })
    }
}

fn parse(token: &TokenDef, pattern: &Pattern) -> Result<Hir, Fault> {
    let subject = match token.role {
        TokenRole::Literal => "a literal".to_owned(),
        _ => format!("token {}", quote::code(&token.name)),
    };
    let mut parser = regex_syntax::ParserBuilder::new().nest_limit(limits::GROUP_DEPTH as u32).build();
    let expression = parser.parse(&pattern.regex).map_err(|error| {
        let (cause, span) = match &error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
            regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
            other => (other.to_string(), None),
        };
        let body = pattern.span.start + 1;
        let span = span.map_or(pattern.span.clone(), |span| body + span.start.offset..body + span.end.offset);
        Fault::new(&span, format!("{subject} has a faulty regular expression: {cause}"))
    })?;
    if expression.properties().minimum_len() == Some(0) {
        return Err(Fault::new(&pattern.span, format!("{subject} can be empty")));
    }
    if !expression.properties().look_set().remove(Look::Start).is_empty() {
        let message = format!(r"{subject} has an assertion; only `\A`, the start of the text, is supported");
        return Err(Fault::new(&pattern.span, message));
    }
    Ok(expression)
}

fn determinize(expressions: &[Hir]) -> Option<dense::DFA<Vec<u32>>> {
    let limit = Some(limits::AUTOMATON_BYTES);
    let config = thompson::Config::new().which_captures(WhichCaptures::None).nfa_size_limit(limit);
    let nfa = thompson::Compiler::new().configure(config).build_many_from_hir(expressions).ok()?;
    let config = dense::Config::new()
        .match_kind(MatchKind::All)
        .start_kind(StartKind::Anchored)
        .accelerate(false)
        .dfa_size_limit(limit)
        .determinize_size_limit(limit);
    dense::Builder::new().configure(config).build_from_nfa(&nfa).ok()
}

/// Copies the automaton so that a state tells of a match at once rather than a byte late, and so
/// that nothing outranks an opener: `--[[ a ]] b` is not a line comment, though that is longer.
fn flatten(dfa: &dense::DFA<Vec<u32>>, outcomes: Vec<Outcome>) -> Option<Automaton> {
    let classes: [u8; 256] = std::array::from_fn(|byte| dfa.byte_classes().get(byte as u8));
    let outcome_column = usize::from(classes[255]) + 1;
    let samples: Vec<u8> = (0..=255)
        .filter(|&byte| byte == 0 || classes[byte - 1] != classes[byte])
        .map(|byte| byte as u8)
        .collect();
    let start =
        |before| dfa.start_state(&start::Config::new().anchored(Anchored::Yes).look_behind(before)).ok();
    let accepted = |state: StateID| {
        let state = dfa.next_eoi_state(state);
        let count = if dfa.is_match_state(state) { dfa.match_len(state) } else { 0 };
        (0..count).map(|index| dfa.match_pattern(state, index).as_usize()).min()
    };

    // A row stands for a state of `dfa`, and whether an opener was matched on the way there.
    let mut rows: Vec<(StateID, bool)> = vec![(start(Some(b' '))?, false), (start(None)?, false)];
    let mut numbers: FxHashMap<(StateID, bool), State> = FxHashMap::default();
    let width = outcome_column + 1;
    let mut table = vec![DEAD; width];
    while let Some(&(state, is_opened)) = rows.get(table.len() / width - 1) {
        let outcome = accepted(state).filter(|&index| !is_opened || outcomes[index].closer.is_some());
        let is_opened = is_opened || outcome.is_some_and(|index| outcomes[index].closer.is_some());
        for &byte in &samples {
            table.push(*numbers.entry((dfa.next_state(state, byte), is_opened)).or_insert_with_key(|&row| {
                rows.push(row);
                (rows.len() * width) as State
            }));
        }
        table.push(outcome.map_or(0, |index| index as State + 1));
    }
    cut_dead_ends(&mut table, width);
    let (start, start_of_text) = (width as State, 2 * width as State);
    Some(Automaton { classes, table, outcome_column, start, start_of_text, outcomes })
}

/// Sends to [`DEAD`] every move to a state that leads to no outcome.
fn cut_dead_ends(table: &mut [State], width: usize) {
    let mut sources = vec![Vec::new(); table.len() / width];
    let mut pending = Vec::new();
    for (index, row) in table.chunks(width).enumerate() {
        row[..width - 1].iter().for_each(|&to| sources[to as usize / width].push(index));
        pending.extend((row[width - 1] != 0).then_some(index));
    }
    let mut is_live = vec![false; sources.len()];
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut is_live[index], true) {
            pending.append(&mut sources[index]);
        }
    }
    let moves = table.chunks_mut(width).flat_map(|row| &mut row[..width - 1]);
    moves.filter(|to| !is_live[**to as usize / width]).for_each(|to| *to = DEAD);
}
