//! Finds the faults that make a well-formed grammar impossible to run.

use super::fault::Fault;
use super::left_recursion::LeftRecursion;
use super::model::{Expr, Grammar};
use super::symbols::RuleId;
use super::tokens::TokenRole;
use crate::quote;

/// One fact for each rule.
pub(crate) struct RuleFacts {
    rules: Vec<bool>,
    tokens: bool,
}

impl Grammar {
    pub fn check(&self) -> Result<LeftRecursion, Fault> {
        self.check_names()?;
        let nullable = RuleFacts::solve(self, false);
        self.check_repetitions(&nullable)?;
        let left_recursion = LeftRecursion::find(self, &nullable)?;
        self.check_rules_finish()?;
        Ok(left_recursion)
    }

    /// For each rule, the numbers of the rules that call it.
    pub(super) fn callers(&self) -> Vec<Vec<usize>> {
        let mut callers = vec![Vec::new(); self.rules.len()];
        for (caller, rule) in self.rules.iter().enumerate() {
            rule.visit(|expr| match expr {
                Expr::Rule(callee) if callers[callee.0].last() != Some(&caller) => {
                    callers[callee.0].push(caller)
                }
                _ => {}
            });
        }
        callers
    }

    fn check_names(&self) -> Result<(), Fault> {
        let tokens = self
            .tokens
            .iter()
            .filter(|token| token.role != TokenRole::Literal)
            .map(|token| (&token.name, &token.span));
        let mut names = tokens.chain(self.rules.iter().map(|rule| (&rule.name, &rule.span)));
        let reserved = names.find(|(name, _)| *name == "ERROR");
        reserved.map_or(Ok(()), |(_, span)| Err(Fault::new(span, "`ERROR` is reserved for error nodes")))
    }

    fn check_repetitions(&self, nullable: &RuleFacts) -> Result<(), Fault> {
        let mut fault = None;
        for rule in &self.rules {
            rule.visit(|expr| match expr {
                Expr::Repeat { body, span, .. } if fault.is_none() && nullable.holds(body) => {
                    let repeated = body.as_call().map(|(callee, _)| &self.rule(callee).name);
                    let message = format!(
                        "in rule {}, {} is repeated but can be empty, so the repetition would never end",
                        quote::code(&rule.name),
                        repeated.map_or("this".to_owned(), |name| quote::code(name)),
                    );
                    fault = Some(Fault::new(span, message));
                }
                _ => {}
            });
        }
        fault.map_or(Ok(()), Err)
    }

    /// Blames a rule on a cycle, rather than one that only calls it.
    pub fn check_rules_finish(&self) -> Result<(), Fault> {
        let finite = RuleFacts::solve(self, true);
        let Some(mut blamed) = self.rule_ids().find(|rule| !finite.rules[rule.0]) else {
            return Ok(());
        };
        let mut seen = vec![false; self.rules.len()];
        while !std::mem::replace(&mut seen[blamed.0], true) {
            self.rule(blamed).visit(|expr| match expr {
                Expr::Rule(callee) if !finite.rules[callee.0] => blamed = *callee,
                _ => {}
            });
        }
        let rule = self.rule(blamed);
        let name = quote::code(&rule.name);
        Err(Fault::new(&rule.span, format!("rule {name} can never finish: every alternative recurses")))
    }
}

impl RuleFacts {
    /// Which rules derive some text (if `tokens`) or the empty text (if not).
    pub fn solve(grammar: &Grammar, tokens: bool) -> RuleFacts {
        let callers = grammar.callers();
        let mut facts = RuleFacts { rules: vec![false; grammar.rules.len()], tokens };
        let mut pending: Vec<RuleId> = grammar.rule_ids().collect();
        while let Some(rule) = pending.pop() {
            let mut alternatives = grammar.rule(rule).alternatives.iter();
            if !facts.rules[rule.0] && alternatives.any(|one| facts.holds_for_all(&one.items)) {
                facts.rules[rule.0] = true;
                pending.extend(callers[rule.0].iter().copied().map(RuleId));
            }
        }
        facts
    }

    /// For a rule that was added to the grammar since.
    pub fn add_rule(&mut self, holds: bool) {
        self.rules.push(holds);
    }

    pub fn holds(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Token(_) => self.tokens,
            Expr::Rule(rule) => self.rules[rule.0],
            Expr::Cut | Expr::Guard(_) | Expr::Optional(_) | Expr::Repeat { at_least_once: false, .. } => {
                true
            }
            Expr::Choice(parts) => parts.iter().any(|part| self.holds(part)),
            _ => self.holds_for_all(expr.parts()),
        }
    }

    pub fn holds_for_all(&self, exprs: &[Expr]) -> bool {
        exprs.iter().all(|expr| self.holds(expr))
    }
}
