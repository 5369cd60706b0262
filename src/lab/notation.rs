//! Writes the items of rules in the `.rbg` notation.

use rustc_hash::FxHashSet;

use crate::grammar::{Alternative, Expr, Grammar, TokenDefId, TokenRole};

const STEM_BYTES: usize = 200;

pub(super) fn alternative(grammar: &Grammar, alternative: &Alternative) -> String {
    let precedence = alternative.precedence.map(|precedence| {
        format!("@{}({})", if precedence.groups_left { "left" } else { "right" }, precedence.level)
    });
    spaced(precedence.into_iter().chain(alternative.items.iter().map(|item| expression(grammar, item))))
}

pub(super) fn expression(grammar: &Grammar, expr: &Expr) -> String {
    let parts = expr.parts().iter().map(|part| expression(grammar, part));
    match expr {
        Expr::Token(id) => token(grammar, *id),
        Expr::Rule(id) => grammar.rule(*id).name.clone(),
        Expr::Sequence(_) => spaced(parts),
        Expr::Choice(_) => format!("({})", parts.collect::<Vec<_>>().join(" | ")),
        Expr::Optional(body) => atom(grammar, body) + "?",
        Expr::Repeat { body, at_least_once, .. } => {
            atom(grammar, body) + if *at_least_once { "+" } else { "*" }
        }
        Expr::Field(field, body) => {
            let has_sign = matches!(**body, Expr::Optional(_) | Expr::Repeat { .. });
            let body = if has_sign { expression(grammar, body) } else { atom(grammar, body) };
            format!("{}:{body}", grammar.fields[field.0])
        }
        Expr::Cut => "~".to_owned(),
        Expr::Guard(barred) => guard(grammar, barred),
    }
}

/// In parentheses, unless a sign or a label would apply to the whole of it anyway.
pub(super) fn atom(grammar: &Grammar, expr: &Expr) -> String {
    match expr {
        Expr::Token(_) | Expr::Rule(_) | Expr::Choice(_) => expression(grammar, expr),
        _ => format!("({})", expression(grammar, expr)),
    }
}

/// As much of a rule's name as the names of its parts repeat. There may be very many of them.
pub(super) fn stem(name: &str) -> &str {
    &name[..name.floor_char_boundary(STEM_BYTES)]
}

pub(super) fn quoted(text: &str) -> String {
    let escapes = [('\\', r"\\"), ('"', "\\\""), ('\n', r"\n"), ('\r', r"\r"), ('\t', r"\t")];
    format!(
        "\"{}\"",
        escapes.iter().fold(text.to_owned(), |text, (plain, escape)| text.replace(*plain, escape))
    )
}

/// To bar a token is to bar those that stand for it, so they go without saying.
fn guard(grammar: &Grammar, barred: &[TokenDefId]) -> String {
    let all: FxHashSet<usize> = barred.iter().map(|id| id.0).collect();
    let is_implied =
        |id: TokenDefId| grammar.token(id).stands_for.is_some_and(|target| all.contains(&target.0));
    let names: Vec<_> = barred.iter().filter(|&&id| !is_implied(id)).map(|&id| token(grammar, id)).collect();
    match &names[..] {
        [sole] => format!("!{sole}"),
        _ => format!("!({})", names.join(" | ")),
    }
}

fn token(grammar: &Grammar, id: TokenDefId) -> String {
    let token = grammar.token(id);
    if token.role == TokenRole::Literal { quoted(&token.name) } else { token.name.clone() }
}

fn spaced(words: impl Iterator<Item = String>) -> String {
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}
