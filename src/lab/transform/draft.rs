//! A grammar that is being rewritten.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Alternative, Expr, Fault, FieldId, Grammar, Rule, RuleFacts, RuleId};
use crate::lab::budget::{Budget, Overspent};
use crate::lab::notation;
use crate::{Error, limits};

/// After `E'''` comes `E'4`.
const PRIMES: usize = 3;

pub(super) type Items = Vec<Expr>;

pub(super) enum Stop {
    Overspent,
    Fault(Fault),
    Error(Error),
}

pub(super) type Outcome<T = ()> = Result<T, Stop>;

pub(super) struct Draft {
    pub grammar: Grammar,
    pub is_bnf: bool,
    /// For each rule, the rule of the source that it is or was made for.
    pub owners: Vec<RuleId>,
    pub nullable: RuleFacts,
    pub notes: Vec<String>,
    pub budget: Budget,
    /// For a rule that can be empty, the rule that derives all its other strings.
    pub solid_twins: FxHashMap<RuleId, RuleId>,
    /// The twins that have no alternatives yet, each with its original.
    pub undefined: Vec<(RuleId, RuleId)>,
    names: FxHashSet<String>,
    /// How many names have been tried for each stem.
    tried: FxHashMap<String, usize>,
}

impl Draft {
    pub fn new(mut grammar: Grammar, is_bnf: bool) -> Draft {
        for alternative in grammar.rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
            alternative.items = flat(Expr::Sequence(std::mem::take(&mut alternative.items)));
        }
        let names =
            grammar.tokens.iter().map(|token| &token.name).chain(grammar.rules.iter().map(|rule| &rule.name));
        Draft {
            names: names.cloned().collect(),
            owners: grammar.rule_ids().collect(),
            nullable: RuleFacts::solve(&grammar, false),
            budget: Budget::new(limits::TRANSFORMATION_STEPS),
            notes: Vec::new(),
            solid_twins: FxHashMap::default(),
            undefined: Vec::new(),
            tried: FxHashMap::default(),
            grammar,
            is_bnf,
        }
    }

    /// A new rule, named after `rule` and hidden if the notation allows. It has no alternatives yet.
    pub fn add_rule(&mut self, rule: RuleId, purpose: &str, is_nullable: bool) -> Outcome<RuleId> {
        let owner = self.owners[rule.0];
        let Rule { name, span, .. } = self.grammar.rule(owner);
        let name = notation::stem(name);
        let stem = if self.is_bnf {
            name.to_owned()
        } else {
            format!("_{}_{purpose}", name.trim_start_matches('_'))
        };
        let tried = self.tried.entry(stem.clone()).or_default();
        let name = loop {
            self.budget.spend(8)?;
            *tried += 1;
            let name = match (self.is_bnf, *tried) {
                (true, primes @ ..=PRIMES) => format!("{stem}{}", "'".repeat(primes)),
                (true, number) => format!("{stem}'{number}"),
                (false, 1) => stem.clone(),
                (false, number) => format!("{stem}_{number}"),
            };
            if self.names.insert(name.clone()) {
                break name;
            }
        };
        self.grammar.rules.push(Rule::new(&name, span, !self.is_bnf));
        self.owners.push(owner);
        self.nullable.add_rule(is_nullable);
        Ok(RuleId(self.owners.len() - 1))
    }

    /// A new rule with these alternatives.
    pub fn add_rule_of(&mut self, rule: RuleId, purpose: &str, alternatives: Vec<Items>) -> Outcome<RuleId> {
        let is_nullable = alternatives.iter().any(|items| self.nullable.holds_for_all(items));
        let added = self.add_rule(rule, purpose, is_nullable)?;
        self.define(added, alternatives.into_iter().map(Alternative::from).collect()).map(|()| added)
    }

    pub fn take(&mut self, rule: RuleId) -> Vec<Alternative> {
        std::mem::take(&mut self.grammar.rules[rule.0].alternatives)
    }

    /// Of alternatives that are the same, only the first is kept.
    pub fn define(&mut self, rule: RuleId, alternatives: Vec<Alternative>) -> Outcome {
        let (mut kept, mut seen) = (Vec::new(), FxHashSet::default());
        for alternative in alternatives {
            self.count(&alternative.items)?;
            if seen.insert(notation::alternative(&self.grammar, &alternative)) {
                kept.push(alternative);
            }
        }
        self.grammar.rules[rule.0].alternatives = kept;
        Ok(())
    }

    pub fn joined(&mut self, start: &[Expr], end: &[Expr]) -> Outcome<Items> {
        self.count(start)?;
        self.count(end)?;
        Ok([start, end].concat())
    }

    /// Spends the size of `items` as they would be written.
    pub fn count(&mut self, items: &[Expr]) -> Outcome {
        let mut size = 1;
        for item in items {
            item.visit(&mut |expr| {
                size += 1 + match expr {
                    Expr::Token(id) => self.grammar.token(*id).name.len() / 16,
                    Expr::Rule(id) => self.grammar.rule(*id).name.len() / 16,
                    Expr::Field(id, _) => self.grammar.fields[id.0].len() / 16,
                    Expr::Guard(barred) => barred.len(),
                    _ => 0,
                }
            });
        }
        Ok(self.budget.spend(size)?)
    }
}

impl From<Overspent> for Stop {
    fn from(_: Overspent) -> Stop {
        Stop::Overspent
    }
}

/// The items of a sequence, or else `expr` alone.
pub(super) fn flat(expr: Expr) -> Items {
    match expr {
        Expr::Sequence(items) => items.into_iter().flat_map(flat).collect(),
        expr => vec![expr],
    }
}

/// An inner label wins, and what matches nothing needs none.
pub(super) fn labelled(field: Option<FieldId>, items: Items) -> Items {
    let label = |item| match (field, item) {
        (None, item) | (_, item @ (Expr::Field(..) | Expr::Cut | Expr::Guard(_))) => item,
        (Some(field), item) => Expr::Field(field, Box::new(item)),
    };
    items.into_iter().map(label).collect()
}
