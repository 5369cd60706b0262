//! Turns an incomplete grammar into an ordinary one, after the Fred editor.
//!
//! An unstructured element becomes `first body*`, each a choice of tokens and preferred rules.
//! Fred then settles each conflict in its LL(1) table against the unstructured element. A
//! backtracking parser would try the loser too, so here a guard bars it.

mod restrictions;

use super::fault::Fault;
use super::left_recursion::LeftRecursion;
use super::model::{Alternative, Expr, Grammar, Unstructured, sole_or};
use super::sets::{Sets, Shape, Terminals};
use super::symbols::{RuleId, TokenDefId};
use super::tokens::TokenRole;
use crate::limits;

struct Completer<'g> {
    grammar: &'g Grammar,
    recursion: &'g LeftRecursion,
    sets: Sets,
}

impl Grammar {
    /// The result has the same rules, and the same left recursion.
    pub fn complete(mut self, recursion: &LeftRecursion) -> Result<Grammar, Fault> {
        if self.unstructured.is_empty() {
            return Ok(self);
        }
        let mut size = 0;
        self.rules.iter().for_each(|rule| rule.visit(|_| size += self.tokens.len()));
        if size > limits::TABLE_ENTRIES {
            return Err(Fault::over(
                limits::TABLE_ENTRIES,
                &self.rules[0].span,
                "the grammar is too large to have unstructured elements",
            ));
        }
        let completer = Completer { grammar: &self, recursion, sets: Sets::new(&self) };
        completer.check_restrictions()?;
        let mut bodies: Vec<_> = self.rule_ids().map(|rule| completer.guarded_rule(rule)).collect();
        for element in &self.unstructured {
            bodies[element.rule.0] = vec![completer.expansion(element).into()];
        }
        self.rules.iter_mut().zip(bodies).for_each(|(rule, body)| rule.alternatives = body);
        self.unstructured.clear();
        Ok(self)
    }
}

impl Completer<'_> {
    fn expansion(&self, element: &Unstructured) -> Vec<Expr> {
        let span = self.grammar.rule(element.rule).span.clone();
        let repeated = |body| Expr::Repeat { body: Box::new(body), at_least_once: false, span };
        let [first, body] =
            [&self.sets.none(), &self.sets.follow[element.rule.0]].map(|stop| self.piece(element, stop));
        // With nothing left to take, the element matches no text.
        let first = first.unwrap_or_else(|| {
            Expr::Sequence(vec![Expr::Guard(vec![TokenDefId::INVALID]), Expr::Token(TokenDefId::INVALID)])
        });
        [first].into_iter().chain(body.map(repeated)).collect()
    }

    /// One preferred rule or one token, unless it starts with a token of `stop`.
    fn piece(&self, element: &Unstructured, stop: &Terminals) -> Option<Expr> {
        let (mut options, mut taken) = (Vec::new(), stop.clone());
        taken.extend(element.excepted.iter().map(|token| token.0));
        for &rule in &element.preferred {
            let first = &self.sets.shapes[rule.0].first;
            taken.union_with(first);
            if !first.is_subset(stop) {
                let items = self.guard(&(first & stop)).into_iter().chain([Expr::Rule(rule)]);
                options.push(sole_or(items.collect(), Expr::Sequence));
            }
        }
        // `INVALID` comes last, so that a repair never prefers to invent it.
        let tokens = self.grammar.token_ids().skip(1).chain([TokenDefId::INVALID]);
        let is_written = |id| matches!(self.grammar.token(id).role, TokenRole::Literal | TokenRole::Named);
        for token in tokens.filter(|&id| is_written(id) && !taken[id.0]) {
            let is_covered = self.grammar.token(token).stands_for.is_some_and(|target| !taken[target.0]);
            let guard = self.guard(&(&self.sets.matching(token) & &taken));
            let items = guard.into_iter().chain([Expr::Token(token)]).collect();
            options.extend((!is_covered).then(|| sole_or(items, Expr::Sequence)));
        }
        (!options.is_empty()).then(|| sole_or(options, Expr::Choice))
    }

    fn guarded_rule(&self, id: RuleId) -> Vec<Alternative> {
        let (follow, shape) = (&self.sets.follow[id.0], &self.sets.shapes[id.0]);
        let guarded = |alternative: &Alternative| {
            // The seeds of a left recursion are guarded where they stand.
            let is_seed = self.recursion.left_operand(id, alternative).is_none();
            let rivals = if is_seed { selecting(shape, follow) } else { self.sets.none() };
            Alternative { items: self.guarded(&alternative.items, &rivals, follow), ..alternative.clone() }
        };
        self.grammar.rule(id).alternatives.iter().map(guarded).collect()
    }

    /// `items`, with no path from their start to an unstructured element at a token of `rivals`.
    fn guarded(&self, items: &[Expr], rivals: &Terminals, follow: &Terminals) -> Vec<Expr> {
        let (mut guarded, mut next) = (Vec::new(), follow.clone());
        for item in items.iter().rev() {
            let before = selecting(&self.sets.of(item), &next);
            guarded.push(self.guarded_inside(item, &before, &next));
            next = before;
        }
        guarded.extend(self.guard_against(rivals, &next));
        guarded.reverse();
        guarded
    }

    /// `before` and `after` are the terminals that can be next on either side of `item`.
    fn guarded_inside(&self, item: &Expr, before: &Terminals, after: &Terminals) -> Expr {
        let (rivals, follow) = match item {
            Expr::Sequence(items) => return Expr::Sequence(self.guarded(items, &self.sets.none(), after)),
            Expr::Repeat { .. } => (before | after, before | after),
            _ => (before.clone(), after.clone()),
        };
        let mut item = item.clone();
        for part in item.parts_mut() {
            *part = sole_or(self.guarded(std::slice::from_ref(part), &rivals, &follow), Expr::Sequence);
        }
        // Leaving out an option, or ending a repetition, is an alternative too.
        match (self.guard_against(&rivals, after), item) {
            (Some(guard), Expr::Optional(body)) => Expr::Choice(vec![*body, guard]),
            (Some(guard), item @ Expr::Repeat { .. }) => Expr::Sequence(vec![item, guard]),
            (_, item) => item,
        }
    }

    /// For an alternative that `own` selects. Its own tokens get through: guards further in deal
    /// with them.
    fn guard_against(&self, rivals: &Terminals, own: &Terminals) -> Option<Expr> {
        let leads_to_element = own.contains_any_in_range(self.grammar.tokens.len()..);
        let mut barred = leads_to_element.then(|| rivals.clone())?;
        barred.difference_with(own);
        self.guard(&barred)
    }

    fn guard(&self, barred: &Terminals) -> Option<Expr> {
        let tokens: Vec<_> =
            barred.ones().filter(|&one| one < self.grammar.tokens.len()).map(TokenDefId).collect();
        (!tokens.is_empty()).then_some(Expr::Guard(tokens))
    }

    /// The unstructured elements among `terminals`.
    fn elements_in(&self, terminals: &Terminals) -> impl Iterator<Item = RuleId> {
        let numbered = self.grammar.unstructured.iter().zip(self.grammar.tokens.len()..);
        numbered.filter(|&(_, terminal)| terminals[terminal]).map(|(element, _)| element.rule)
    }
}

/// The terminals that can be next when something of this shape is about to be matched.
fn selecting(shape: &Shape, follow: &Terminals) -> Terminals {
    if shape.can_be_empty { &shape.first | follow } else { shape.first.clone() }
}
