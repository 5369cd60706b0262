//! Gives a grammar its holes: tokens such as `<#value#>`, which stand where something is yet to be
//! written. A hole for a token is a soft token, and one for a rule is an alternative of that rule.

use super::fault::Span;
use super::model::{Alternative, Expr, Grammar};
use super::symbols::{Declared, RuleId, TokenDefId};
use super::tokens::{TokenDef, TokenRole};
use crate::limits;

pub(crate) const HOLE_START: &str = "<#";
pub(crate) const HOLE_END: &str = "#>";

impl Grammar {
    /// Adds the tokens, after all others. A rule has a hole if it is a choice, unless it is only
    /// ever an alternative of another.
    pub fn declare_holes(&mut self) {
        let (mut rules, mut tokens) = (vec![false; self.rules.len()], vec![false; self.tokens.len()]);
        rules[0] = true;
        for rule in &self.rules {
            for Alternative { items, .. } in &rule.alternatives {
                let is_whole =
                    items.len() == 1 && rule.alternatives.len() > 1 && items[0].as_call().is_some();
                items.iter().filter(|_| !is_whole).for_each(|item| {
                    item.visit(&mut |expr| match *expr {
                        Expr::Rule(id) => rules[id.0] = true,
                        Expr::Token(id) => tokens[id.0] = true,
                        _ => {}
                    })
                });
            }
        }
        let rules = self.rule_ids().filter(|&id| rules[id.0] && self.rule(id).alternatives.len() > 1);
        let is_plain = |token: &TokenDef| token.role == TokenRole::Named && token.stands_for.is_none();
        let tokens = self.token_ids().skip(1).filter(|&id| tokens[id.0] && is_plain(self.token(id)));
        let room = limits::HOLES.min(limits::TOKEN_KINDS.saturating_sub(self.tokens.len()));
        let fillers: Vec<_> =
            tokens.map(Declared::Token).chain(rules.map(Declared::Rule)).take(room).collect();
        let names: Vec<String> = fillers.iter().map(|&filler| self.name_of(filler).0.to_owned()).collect();
        for filler in fillers {
            let (name, span) = self.name_of(filler);
            let is_free = |short: &&str| !short.is_empty() && names.iter().all(|other| other != short);
            let name = name.strip_prefix('_').filter(is_free).unwrap_or(name);
            let hole = TokenDef::new(&format!("{HOLE_START}{name}{HOLE_END}"), span, TokenRole::Hole(filler));
            let stands_for = if let Declared::Token(id) = filler { Some(id) } else { None };
            self.add_token(TokenDef { stands_for, ..hole });
        }
    }

    /// Lets the rules take their holes. They come first, where no cut is in their way.
    pub fn admit_holes(&mut self) {
        for (hole, filler) in self.holes().collect::<Vec<_>>() {
            if let Declared::Rule(rule) = filler {
                self.rules[rule.0].alternatives.insert(0, vec![Expr::Token(hole)].into());
            }
        }
    }

    /// Each hole, with what may fill it.
    pub fn holes(&self) -> impl Iterator<Item = (TokenDefId, Declared)> {
        self.token_ids().filter_map(|id| Some((id, self.filler(id)?)))
    }

    /// What may fill `token`, if it is a hole.
    pub fn filler(&self, token: TokenDefId) -> Option<Declared> {
        if let TokenRole::Hole(filler) = self.token(token).role { Some(filler) } else { None }
    }

    /// The alternatives of a rule as they were written.
    pub fn written(&self, rule: RuleId) -> &[Alternative] {
        let is_hole = |id| self.filler(id).is_some();
        match &self.rule(rule).alternatives[..] {
            [first, others @ ..] if matches!(first.items[..], [Expr::Token(id)] if is_hole(id)) => others,
            all => all,
        }
    }

    /// The tokens that may end `filler`, those of its simplest forms first.
    pub fn last_tokens(&self, filler: Declared) -> Vec<TokenDefId> {
        let start = Expr::from(filler);
        let (mut tokens, mut is_seen) = (Vec::new(), vec![false; self.rules.len()]);
        let mut pending = std::collections::VecDeque::from([&start]);
        fn last(items: &[Expr]) -> Option<&Expr> {
            items.iter().rfind(|item| !matches!(item, Expr::Cut | Expr::Guard(_)))
        }
        while let Some(expr) = pending.pop_front() {
            match expr {
                Expr::Token(id) => tokens.push(*id),
                Expr::Rule(id) if !std::mem::replace(&mut is_seen[id.0], true) => {
                    pending.extend(self.written(*id).iter().filter_map(|one| last(&one.items)));
                }
                Expr::Sequence(items) => pending.extend(last(items)),
                _ => pending.extend(expr.parts()),
            }
        }
        tokens
    }

    fn name_of(&self, declared: Declared) -> (&str, &Span) {
        match declared {
            Declared::Token(id) => (&self.token(id).name, &self.token(id).span),
            Declared::Rule(id) => (&self.rule(id).name, &self.rule(id).span),
        }
    }
}
