//! Random texts that follow a grammar whose tokens are all literals.

use super::Dice;
use crate::grammar::{Expr, Grammar, RuleId};

/// Up to `most` tokens, each followed by a space. A derivation that runs long is cut off.
pub(super) fn sentence(grammar: &Grammar, start: RuleId, most: usize, dice: &mut Dice) -> String {
    let (start, mut words) = (Expr::Rule(start), Vec::new());
    let mut pending = vec![&start];
    for _ in 0..20 * most {
        let Some(expr) = pending.pop().filter(|_| words.len() < most) else { break };
        let is_long = words.len() + pending.len() > most / 2;
        match expr {
            Expr::Token(token) => words.push(format!("{} ", grammar.tokens[token.0].name)),
            Expr::Rule(rule) => {
                let has_hole = dice.one_in(8);
                let alternatives =
                    if has_hole { &grammar.rule(*rule).alternatives } else { grammar.written(*rule) };
                let calls =
                    |items: &&Vec<Expr>| items.iter().filter(|item| !matches!(item, Expr::Token(_))).count();
                let tries = (0..if is_long { 3 } else { 1 }).map(|_| &dice.pick(alternatives).items);
                pending.extend(tries.min_by_key(calls).into_iter().flatten().rev());
            }
            Expr::Choice(parts) => pending.push(dice.pick(parts)),
            Expr::Optional(body) => pending.extend((!is_long && dice.one_in(2)).then_some(&**body)),
            Expr::Repeat { body, at_least_once, .. } => {
                let times = if is_long { 0 } else { *dice.pick(&[0, 1, 1, 2, 3, most / 4]) };
                pending.extend(std::iter::repeat_n(&**body, times.max(usize::from(*at_least_once))));
            }
            _ => pending.extend(expr.parts().iter().rev()),
        }
    }
    words.concat()
}
