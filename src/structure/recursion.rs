//! Recognises a list that a grammar writes as a recursion.
//!
//! `L -> I , L | I`, `L -> L , I | I` and `L -> I R` with `R -> , I R | ε` are all lists of `I` with
//! commas. The nodes of `L` and `R` are the list's *spine*. They nest anew whenever an item is added,
//! so edits look through them.

use super::elements::Side;
use super::forms::{symbol, unlabelled};
use crate::grammar::{Declared, Expr, Grammar, RuleId, TokenDefId};

/// The most rules on the way from one item to the next, and the most literals.
const LONGEST_WAY: usize = 3;
/// How many alternatives one search may read.
const FUEL: usize = 256;

pub(super) struct Recursion {
    pub separator: Vec<TokenDefId>,
    /// The rules are in the order of the grammar.
    pub spine: Vec<RuleId>,
}

/// The way from one item to the next.
#[derive(Clone, Default)]
struct Way {
    literals: Vec<TokenDefId>,
    /// The rules that it enters. The last holds the next item.
    rules: Vec<RuleId>,
}

struct Search<'g> {
    grammar: &'g Grammar,
    item: Declared,
    /// The side of the item on which the rule recurses.
    side: Side,
    fuel: usize,
}

impl Recursion {
    /// The list that `item` is in, where it stands in `rule`.
    pub fn of(grammar: &Grammar, rule: RuleId, item: Declared) -> Option<Recursion> {
        [Side::After, Side::Before].into_iter().find_map(|side| {
            let way_from = |rule| Search { grammar, item, side, fuel: FUEL }.leave(rule);
            let first = way_from(rule)?;
            let repeated = *first.rules.last()?;
            let again = way_from(repeated).filter(|way| way.rules.last() == Some(&repeated))?;
            // In `f(a)(b)` the arguments recur too, but through a rule that is much more than a list.
            let is_of_list = |symbol: Declared| match symbol {
                Declared::Rule(id) => symbol == item || again.rules.contains(&id),
                Declared::Token(id) => symbol == item || grammar.is_literal(id),
            };
            let mut is_only_list = true;
            for alternative in again.rules.iter().flat_map(|&rule| grammar.written(rule)) {
                for part in &alternative.items {
                    part.visit(&mut |expr| is_only_list &= symbol(expr).is_none_or(is_of_list));
                }
            }
            if !is_only_list {
                return None;
            }
            let leads_there = |&other: &RuleId| {
                again.rules.contains(&other)
                    || way_from(other).is_some_and(|way| way.rules.last() == Some(&repeated))
            };
            let spine: Vec<RuleId> = grammar.rule_ids().filter(leads_there).collect();
            let mut separator = first.literals;
            if side == Side::Before {
                separator.reverse();
            }
            spine.iter().all(|&rule| Declared::Rule(rule) != item).then_some(Recursion { separator, spine })
        })
    }

    /// The list whose spine `rule` is in.
    pub fn through(grammar: &Grammar, rule: RuleId) -> Option<Recursion> {
        let items = grammar.written(rule).iter().flat_map(|one| &one.items).filter_map(symbol);
        let mut items: Vec<Declared> = items.collect();
        // In `L -> I , L`, the commas too are a list, with `I` between them.
        items.sort_by_key(|item| matches!(*item, Declared::Token(id) if grammar.is_literal(id)));
        items.into_iter().find_map(|item| Recursion::of(grammar, rule, item))
    }
}

/// The rules that are in the spine of some list.
#[cfg(feature = "check")]
pub(crate) fn spines(grammar: &Grammar) -> Vec<RuleId> {
    grammar.rule_ids().filter(|&rule| Recursion::through(grammar, rule).is_some()).collect()
}

impl<'g> Search<'g> {
    /// The way on from the item in an alternative of `rule`.
    fn leave(&mut self, rule: RuleId) -> Option<Way> {
        self.grammar.written(rule).iter().find_map(|alternative| {
            let items = self.in_order(&alternative.items);
            let at = items.iter().position(|item| symbol(item) == Some(self.item))?;
            self.follow(&items[at + 1..], Way::default())
        })
    }

    fn follow(&mut self, items: &[&'g Expr], mut way: Way) -> Option<Way> {
        self.fuel = self.fuel.checked_sub(1)?;
        for (at, &item) in items.iter().enumerate() {
            let is_last = at + 1 == items.len();
            match item {
                _ if symbol(item) == Some(self.item) => return (!way.rules.is_empty()).then_some(way),
                &Expr::Token(id) if self.grammar.is_literal(id) && way.literals.len() < LONGEST_WAY => {
                    way.literals.push(id)
                }
                &Expr::Rule(id) if is_last && way.rules.len() < LONGEST_WAY => {
                    way.rules.push(id);
                    let mut alternatives = self.grammar.written(id).iter();
                    return alternatives.find_map(|one| self.follow(&self.in_order(&one.items), way.clone()));
                }
                Expr::Optional(_) if is_last => return self.follow(&self.in_order(item.parts()), way),
                Expr::Sequence(inner) if is_last => return self.follow(&self.in_order(inner), way),
                _ => return None,
            }
        }
        None
    }

    /// Those that match something, in the direction of the search.
    fn in_order(&self, items: &'g [Expr]) -> Vec<&'g Expr> {
        let matching =
            items.iter().map(unlabelled).filter(|item| !matches!(item, Expr::Cut | Expr::Guard(_)));
        if self.side == Side::After { matching.collect() } else { matching.rev().collect() }
    }
}
