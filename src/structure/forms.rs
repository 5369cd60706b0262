//! Reads the shapes of rules: what they require, and what can stand for them alone.

use crate::grammar::{Declared, Expr, Grammar, RuleFacts, RuleId};

/// `items`, once for each part of the first choice in them.
pub(super) fn forms(items: &[Expr]) -> Vec<Vec<Expr>> {
    let Some(at) = items.iter().position(|item| matches!(unlabelled(item), Expr::Choice(_))) else {
        return vec![items.to_vec()];
    };
    let mut options: Vec<&Expr> = unlabelled(&items[at]).parts().iter().collect();
    // `if` comes before `if … else`.
    options.sort_by_key(|option| !matches!(option, Expr::Guard(_)));
    options
        .into_iter()
        .map(|option| [&items[..at], std::slice::from_ref(option), &items[at + 1..]].concat())
        .collect()
}

/// The one rule or token that `items` require.
pub(super) fn sole(grammar: &Grammar, items: &[Expr]) -> Option<Declared> {
    match required(items)[..] {
        [&Expr::Rule(id)] => Some(Declared::Rule(id)),
        [&Expr::Token(id)] if items.len() == 1 || !grammar.is_literal(id) => Some(Declared::Token(id)),
        _ => None,
    }
}

pub(super) fn unlabelled(mut expr: &Expr) -> &Expr {
    while let Expr::Field(_, inner) = expr {
        expr = inner;
    }
    expr
}

/// The rule or the token that `expr` is.
pub(super) fn symbol(expr: &Expr) -> Option<Declared> {
    match *unlabelled(expr) {
        Expr::Rule(id) => Some(Declared::Rule(id)),
        Expr::Token(id) => Some(Declared::Token(id)),
        _ => None,
    }
}

/// Whether `rule` has the form `"(" inner ")"`, and can itself stand for that `inner`.
pub(super) fn is_grouping(grammar: &Grammar, rule: RuleId) -> bool {
    let is = |expr: &Expr, text| matches!(*expr, Expr::Token(id) if grammar.token(id).name == text);
    grammar.written(rule).iter().any(|one| match required(&one.items)[..] {
        [open, inner, close] if is(open, "(") && is(close, ")") => {
            inner.as_call().is_some_and(|(inner, _)| leads_to(grammar, inner, rule))
        }
        _ => false,
    })
}

/// The rules that can match one rule or token and nothing else. For Lua's `name`, these are
/// `_expression`, `expression_list` and so on.
pub(super) struct StandIns {
    own: Declared,
    rules: Vec<bool>,
}

impl StandIns {
    pub fn of(grammar: &Grammar, own: Declared) -> StandIns {
        let nullable = RuleFacts::solve(grammar, false);
        let mut holders = vec![Vec::new(); grammar.rules.len()];
        let mut pending = Vec::new();
        for rule in grammar.rule_ids() {
            let mut alone = Vec::new();
            for alternative in &grammar.rule(rule).alternatives {
                collect_alone(&alternative.items, &nullable, &mut alone);
            }
            for symbol in alone {
                match symbol {
                    _ if symbol == own => pending.push(rule),
                    Declared::Rule(inner) => holders[inner.0].push(rule),
                    Declared::Token(_) => {}
                }
            }
        }
        let mut rules = vec![false; grammar.rules.len()];
        while let Some(rule) = pending.pop() {
            if !std::mem::replace(&mut rules[rule.0], true) {
                pending.extend(&holders[rule.0]);
            }
        }
        StandIns { own, rules }
    }

    pub fn own(&self) -> Declared {
        self.own
    }

    pub fn contains(&self, symbol: Declared) -> bool {
        symbol == self.own || matches!(symbol, Declared::Rule(id) if self.rules[id.0])
    }
}

/// Adds each symbol that can be all that `items` match.
fn collect_alone(items: &[Expr], nullable: &RuleFacts, alone: &mut Vec<Declared>) {
    let needed: Vec<&Expr> = items.iter().filter(|item| !nullable.holds(item)).collect();
    let candidates = match needed.len() {
        0 => items.iter().collect(),
        1 => needed,
        _ => return,
    };
    for item in candidates {
        match unlabelled(item) {
            Expr::Sequence(inner) => collect_alone(inner, nullable, alone),
            other => {
                alone.extend(symbol(other));
                other.parts().chunks(1).for_each(|part| collect_alone(part, nullable, alone));
            }
        }
    }
}

/// Whether `from` can be a `goal` and nothing else.
fn leads_to(grammar: &Grammar, from: RuleId, goal: RuleId) -> bool {
    let may_be_empty = |item: &Expr| {
        item.as_call().is_some_and(|(id, _)| grammar.written(id).iter().any(|one| one.items.is_empty()))
    };
    let mut pending = vec![from];
    let mut is_seen = vec![false; grammar.rules.len()];
    while let Some(rule) = pending.pop().filter(|_| !is_seen[goal.0]) {
        if std::mem::replace(&mut is_seen[rule.0], true) {
            continue;
        }
        for mut form in grammar.written(rule).iter().flat_map(|one| forms(&one.items)) {
            form.retain(|item| !may_be_empty(item));
            if let Some(Declared::Rule(inner)) = sole(grammar, &form) {
                pending.push(inner);
            }
        }
    }
    is_seen[goal.0]
}

/// Those of `items` that must match something.
pub(super) fn required(items: &[Expr]) -> Vec<&Expr> {
    let is_idle = |item: &&Expr| {
        matches!(
            item,
            Expr::Cut | Expr::Guard(_) | Expr::Optional(_) | Expr::Repeat { at_least_once: false, .. }
        )
    };
    items.iter().map(unlabelled).filter(|item| !is_idle(item)).collect()
}
