//! Which terminals start and follow each rule. A terminal is a token as the lexer gives it, or an
//! unstructured element, which is numbered after the tokens. The last terminal is the body of an
//! element, which follows its preferred rules. Guards are not regarded.

use fixedbitset::FixedBitSet;

use super::checks::RuleFacts;
use super::fixed_point::fixed_point;
use super::model::{Expr, Grammar};
use super::symbols::TokenDefId;

pub(super) type Terminals = FixedBitSet;

#[derive(Clone, PartialEq)]
pub(super) struct Shape {
    pub first: Terminals,
    pub can_be_empty: bool,
}

pub(super) struct Sets {
    pub shapes: Vec<Shape>,
    pub follow: Vec<Terminals>,
    /// For each rule, the numbers of the rules that can end with a call of it.
    pub ended: Vec<Vec<usize>>,
    stand_ins: Vec<Vec<TokenDefId>>,
    terminals: usize,
}

impl Sets {
    pub fn new(grammar: &Grammar) -> Sets {
        let terminals = grammar.tokens.len() + grammar.unstructured.len() + 1;
        let (shapes, follow, ended) = Default::default();
        let mut sets = Sets { shapes, follow, ended, stand_ins: grammar.stand_ins(), terminals };
        let nullable = RuleFacts::solve(grammar, false);
        sets.shapes =
            grammar.rule_ids().map(|rule| sets.nothing(nullable.holds(&Expr::Rule(rule)))).collect();
        sets.follow = vec![sets.none(); grammar.rules.len()];
        sets.find_shapes(grammar);
        sets.find_follows(grammar);
        sets
    }

    fn find_shapes(&mut self, grammar: &Grammar) {
        let mut is_terminal = vec![false; grammar.rules.len()];
        for (element, terminal) in grammar.unstructured.iter().zip(grammar.tokens.len()..) {
            self.shapes[element.rule.0].first.insert(terminal);
            is_terminal[element.rule.0] = true;
        }
        fixed_point(&grammar.callers(), |rule| {
            let mut shape = self.shapes[rule].clone();
            for alternative in grammar.rules[rule].alternatives.iter().filter(|_| !is_terminal[rule]) {
                shape.add(&self.of_all(&alternative.items));
            }
            std::mem::replace(&mut self.shapes[rule], shape) != self.shapes[rule]
        });
    }

    fn find_follows(&mut self, grammar: &Grammar) {
        let mut ended = vec![Vec::new(); grammar.rules.len()];
        let mut enders = ended.clone();
        let mut follow = std::mem::take(&mut self.follow);
        for preferred in grammar.unstructured.iter().flat_map(|element| &element.preferred) {
            follow[preferred.0].insert(self.terminals - 1);
        }
        for (caller, rule) in grammar.rules.iter().enumerate() {
            for alternative in &rule.alternatives {
                self.visit_all(&alternative.items, self.nothing(true), &mut |expr, rest| {
                    if let Expr::Rule(callee) = *expr {
                        follow[callee.0].union_with(&rest.first);
                        ended[callee.0].extend(rest.can_be_empty.then_some(caller));
                        enders[caller].extend(rest.can_be_empty.then_some(callee.0));
                    }
                });
            }
        }
        fixed_point(&enders, |callee| {
            let mut grown = follow[callee].clone();
            ended[callee].iter().for_each(|&caller| grown.union_with(&follow[caller]));
            std::mem::replace(&mut follow[callee], grown) != follow[callee]
        });
        (self.follow, self.ended) = (follow, ended);
    }

    /// Visits each expression with the shape of what stands after it.
    pub fn visit_all(&self, items: &[Expr], mut rest: Shape, visitor: &mut impl FnMut(&Expr, &Shape)) {
        for item in items.iter().rev() {
            visitor(item, &rest);
            match item {
                Expr::Choice(parts) => {
                    parts.chunks(1).for_each(|part| self.visit_all(part, rest.clone(), visitor))
                }
                Expr::Repeat { body, .. } => {
                    let again = Shape { can_be_empty: true, ..self.of(body) };
                    self.visit_all(item.parts(), again.then(&rest), visitor);
                }
                _ if item.parts().is_empty() => {}
                _ => self.visit_all(item.parts(), rest.clone(), visitor),
            }
            rest = self.of(item).then(&rest);
        }
    }

    pub fn of(&self, expr: &Expr) -> Shape {
        match expr {
            Expr::Token(token) => Shape { first: self.matching(*token), ..self.nothing(false) },
            Expr::Rule(rule) => self.shapes[rule.0].clone(),
            Expr::Choice(parts) => {
                let mut shape = self.nothing(false);
                parts.iter().for_each(|part| shape.add(&self.of(part)));
                shape
            }
            Expr::Optional(body) => Shape { can_be_empty: true, ..self.of(body) },
            Expr::Repeat { body, at_least_once, .. } => {
                Shape { can_be_empty: !at_least_once, ..self.of(body) }
            }
            _ => self.of_all(expr.parts()),
        }
    }

    pub fn of_all(&self, items: &[Expr]) -> Shape {
        items.iter().fold(self.nothing(true), |shape, item| shape.then(&self.of(item)))
    }

    /// The tokens that match where a rule asks for `token`.
    pub fn matching(&self, token: TokenDefId) -> Terminals {
        let mut set = self.none();
        set.extend(self.stand_ins[token.0].iter().map(|token| token.0));
        set
    }

    pub fn none(&self) -> Terminals {
        Terminals::with_capacity(self.terminals)
    }

    pub fn nothing(&self, can_be_empty: bool) -> Shape {
        Shape { first: self.none(), can_be_empty }
    }
}

impl Shape {
    pub fn then(mut self, next: &Shape) -> Shape {
        if self.can_be_empty {
            self.first.union_with(&next.first);
        }
        Shape { can_be_empty: self.can_be_empty && next.can_be_empty, ..self }
    }

    /// Makes it the choice between itself and `other`.
    pub fn add(&mut self, other: &Shape) {
        self.first.union_with(&other.first);
        self.can_be_empty |= other.can_be_empty;
    }
}
