//! Reads the textbook notation of `.bnf` files.

use rustc_hash::FxHashMap;

use super::fault::{Fault, Span};
use super::model::{Alternative, Expr, Grammar, Lookahead, Rule};
use super::symbols::{RuleId, TokenDefId};
use super::tokens::{Mode, ModeId, Pattern, TokenDef, TokenRole};
use crate::quote;

const ARROWS: [&str; 3] = ["->", "→", "::="];
const EMPTY: [&str; 2] = ["ε", "λ"];

type Word<'s> = (&'s str, Span);

/// Whether the first line that says anything has an arrow before any `=`, `;` or `{`.
pub(crate) fn is_bnf(source: &str) -> bool {
    let Some(line) = lines(source).next() else { return false };
    let has_arrow = |word: &str| ARROWS.iter().any(|arrow| word.contains(arrow));
    let telling = line.iter().find(|(word, _)| has_arrow(word) || word.contains(['=', ';', '{']));
    telling.is_some_and(|(word, _)| has_arrow(word) && !word.contains(['"', '/']))
}

pub(super) fn read(source: &str) -> Result<Grammar, Fault> {
    let mut rules: Vec<Rule> = Vec::new();
    let mut symbols: FxHashMap<&str, Expr> = FxHashMap::default();
    let mut right_sides: Vec<(RuleId, Vec<Word>)> = Vec::new();
    for mut line in lines(source) {
        let (name, span) = line.remove(0);
        if let ("|", Some(&(rule, _))) = (name, right_sides.last()) {
            right_sides.push((rule, line));
            continue;
        }
        if !line.first().is_some_and(|(word, _)| ARROWS.contains(word)) {
            let name = quote::code(name);
            return Err(Fault::new(&span, format!("expected `->` after {name}, with spaces around it")));
        }
        let symbol = symbols.entry(name).or_insert_with(|| {
            rules.push(Rule::new(name, &span, false));
            Expr::Rule(RuleId(rules.len() - 1))
        });
        right_sides.extend(symbol.as_call().map(|(rule, _)| (rule, line.split_off(1))));
    }

    let mut grammar = Grammar::new("bnf", Lookahead::Unbounded);
    grammar.add_token(white_space());
    let mut literals: FxHashMap<&str, TokenDefId> = FxHashMap::default();
    for (rule, words) in &right_sides {
        for words in words.split(|(word, _)| *word == "|") {
            let span = words.first().zip(words.last()).map(|(first, last)| first.1.start..last.1.end);
            let words = words.iter().filter(|(word, _)| !EMPTY.contains(word));
            let items = words.map(|(word, span)| {
                symbols.get(word).cloned().unwrap_or_else(|| {
                    Expr::Token(
                        *literals
                            .entry(unquoted(word))
                            .or_insert_with_key(|text| grammar.add_token(TokenDef::literal(text, span))),
                    )
                })
            });
            rules[rule.0].alternatives.push(Alternative { span, ..Vec::from_iter(items).into() });
        }
    }
    let tokens = grammar.token_ids().map(|token| (token, ModeId::MAIN)).collect();
    Ok(Grammar { rules, modes: vec![Mode { name: "main".to_owned(), tokens }], ..grammar })
}

/// The words of each line that is neither blank nor a comment.
fn lines(source: &str) -> impl Iterator<Item = Vec<Word<'_>>> {
    let located = |word: &str| {
        let start = word.as_ptr().addr() - source.as_ptr().addr();
        start..start + word.len()
    };
    let text = source.trim_start_matches('\u{feff}');
    let lines = text.split(['\n', '\r']).skip(text.starts_with("#!").into());
    lines
        .map(move |line| line.split_whitespace().map(|word| (word, located(word))).collect::<Vec<_>>())
        .filter(|words| words.first().is_some_and(|(word, _)| !word.starts_with("//")))
}

/// `'|'` is the only way to write a bar as a terminal.
fn unquoted(word: &str) -> &str {
    let inner = |quote| word.strip_prefix(quote)?.strip_suffix(quote);
    inner('\'').or_else(|| inner('"')).filter(|text| !text.is_empty()).unwrap_or(word)
}

/// The word that is read as the literal `text`.
pub(crate) fn bnf_terminal(text: &str, is_rule: impl Fn(&str) -> bool) -> String {
    let is_plain = text != "|" && !EMPTY.contains(&text) && unquoted(text) == text;
    let quoted = Some(format!("'{text}'")).filter(|word| !is_rule(word));
    if is_plain && !is_rule(text) { text.to_owned() } else { quoted.unwrap_or(format!("\"{text}\"")) }
}

fn white_space() -> TokenDef {
    let patterns = vec![Pattern::regex(r"\s+", &(0..0))];
    TokenDef { patterns, ..TokenDef::new("space", &(0..0), TokenRole::Trivia) }
}
