//! What a grammar offers for a place: holes, and templates of its rules.

use super::relexing;
use super::selection::Selection;
use super::spelling::{DEPTH, PARTS, Part, Speller, unlabelled};
use crate::grammar::{Declared, Expr, Grammar, RuleId};
use crate::language::Action;
use crate::{Document, Error, Node};

/// How many alternatives one place lists.
const LISTED: usize = 256;

/// Something that the grammar allows in a place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Alternative {
    /// The name of its rule or token, or the text of its literal. Several may have one name.
    pub name: String,
    /// Its literals, with a hole for all that is left to choose.
    pub text: String,
}

impl Document {
    /// A template for each construct that may start at `offset`, in the order of the grammar. Like
    /// [`Document::next_at`], it heeds only the text before. A single token is no construct, and
    /// neither is an operator that lacks its left operand.
    ///
    /// ```
    /// let document = reback::Document::new(&reback::Language::bundled("json")?, "[1, ")?;
    /// let texts: Vec<_> = document.constructs_at(4)?.into_iter().map(|one| one.text).collect();
    /// assert_eq!(texts, ["{<#string#>: <#value#>}", "[<#value#>]"]);
    /// # Ok::<(), reback::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Document::next_at`].
    pub fn constructs_at(&self, offset: usize) -> Result<Vec<Alternative>, Error> {
        let (language, (expected, places, _)) = (self.language(), self.expected_at(offset)?);
        let (grammar, kinds, speller) = (language.grammar(), language.kinds(), Speller::new(self, offset));
        // Where any name may come, the soft keywords are not listed, though they start constructs.
        let tokens: Vec<_> = expected.tokens.iter().flat_map(|&kind| kinds.fitting(kind)).collect();
        let routines = language.queries().startable_routines(&places, &tokens).into_iter();
        let whole = routines.map(|id| &language.program()[id]).filter(|one| one.missing_kind.is_some());
        let mut rules: Vec<RuleId> = whole.filter(|one| !one.wraps_operand).map(|one| one.rule).collect();
        rules.sort_by_key(|rule| rule.0);
        rules.dedup();
        let is_literal = |&part: &Part| speller.literal(part).is_some();
        let is_construct = |rule: RuleId, parts: &[Part]| match *parts {
            [first @ Part::Token(id), _, ..] if is_literal(&first) => tokens.contains(&kinds.of_token(id)),
            [_, _, ..] => !language.is_left_recursive(rule) && parts.iter().any(is_literal),
            _ => false,
        };
        let mut found = Vec::<Alternative>::new();
        let mut hidden = Vec::new();
        for rule in rules {
            let forms = grammar.written(rule).iter().flat_map(|one| forms(&one.items));
            let own = forms.filter(|form| sole(grammar, form).is_none());
            let spelled =
                own.filter_map(|form| speller.parts(&form)).filter(|parts| is_construct(rule, parts));
            let write =
                |parts: Vec<Part>| relexing::true_to_parts(language, &parts, speller.write(parts.clone())?);
            for text in spelled.filter_map(write) {
                if found.len() < LISTED && found.iter().all(|other| other.text != text) {
                    hidden.extend(grammar.rule(rule).is_hidden.then(|| text.clone()));
                    found.push(Alternative { name: kinds.name(kinds.of_rule(rule)).to_owned(), text });
                }
            }
        }
        // A hidden rule may be only the start of a construct, as the `$$` of LaTeX is.
        let is_fragment =
            |text: &String| found.iter().any(|one| one.text != *text && one.text.starts_with(text));
        hidden.retain(is_fragment);
        found.retain(|one| !hidden.contains(&one.text));
        Ok(found)
    }
}

/// All that the rules which led to `target` might put in its place. Not all of it need fit.
pub(super) fn alternatives(target: Selection) -> Vec<Alternative> {
    let speller = Speller::at(target.first());
    let (grammar, mut found, mut seen) = (speller.grammar, Vec::<Alternative>::new(), Vec::new());
    let kinds = target.document().language().kinds();
    let mut pending: Vec<Declared> = fillers(target).into_iter().rev().collect();
    while let Some(filler) = pending.pop().filter(|_| found.len() < LISTED) {
        if seen.contains(&filler) {
            continue;
        }
        seen.push(filler);
        let name = kinds.name(kinds.of(filler));
        let forms: Vec<Vec<Expr>> = match filler {
            Declared::Token(id) => vec![vec![Expr::Token(id)]],
            Declared::Rule(id) => grammar.written(id).iter().flat_map(|one| forms(&one.items)).collect(),
        };
        let is_choice = matches!(filler, Declared::Rule(id) if grammar.rule(id).is_hidden || forms.len() > 1);
        let inner = |form: &Vec<Expr>| sole(grammar, form).filter(|_| is_choice);
        pending.extend(forms.iter().rev().filter_map(inner));
        for text in forms.iter().filter(|form| inner(form).is_none()).filter_map(|form| speller.text(form)) {
            if found.iter().all(|other| other.text != text) {
                found.push(Alternative { name: name.to_owned(), text });
            }
        }
    }
    found
}

/// What may stand for `target` until it is written: the widest hole first, and last a template.
pub(super) fn placeholders(target: Selection) -> Vec<String> {
    let speller = Speller::at(target.first());
    let (holes, others): (Vec<_>, Vec<_>) =
        fillers(target).into_iter().partition(|&filler| speller.hole(filler).is_some());
    let is_literal =
        |filler: &Declared| matches!(*filler, Declared::Token(id) if speller.grammar.is_literal(id));
    let fillers = holes.into_iter().chain(others.into_iter().filter(|filler| !is_literal(filler)));
    fillers.filter_map(|filler| speller.text(&[filler.into()])).collect()
}

/// A placeholder for each optional or repeated part of the rule of `node`, the last first.
pub(super) fn options(node: Node) -> Vec<String> {
    let (speller, mut texts) = (Speller::at(node), Vec::new());
    let mut pending: Vec<(RuleId, usize)> = node.rule().map(|rule| (rule, DEPTH)).into_iter().collect();
    while let Some((rule, depth)) = pending.pop().filter(|_| texts.len() < PARTS) {
        for item in speller.grammar.written(rule).iter().flat_map(|one| one.items.iter().rev()) {
            texts.extend(speller.once(item, DEPTH).and_then(|body| speller.text(std::slice::from_ref(body))));
            let hidden = item.as_call().filter(|&(id, _)| depth > 0 && speller.grammar.rule(id).is_hidden);
            pending.extend(
                hidden
                    .filter(|&(id, _)| speller.hole(Declared::Rule(id)).is_none())
                    .map(|(id, _)| (id, depth - 1)),
            );
        }
    }
    texts
}

/// The rules that have the form `"(" inner ")"`, and can themselves stand for that `inner`.
pub(super) fn grouping_rules(grammar: &Grammar) -> impl Iterator<Item = RuleId> {
    let is = move |expr: &Expr, text| matches!(*expr, Expr::Token(id) if grammar.token(id).name == text);
    let leads_to = move |from: RuleId, goal: RuleId| {
        let (mut pending, mut is_seen) = (vec![from], vec![false; grammar.rules.len()]);
        while let Some(rule) = pending.pop().filter(|_| !is_seen[goal.0]) {
            if !std::mem::replace(&mut is_seen[rule.0], true) {
                let may_be_empty = |item: &Expr| {
                    item.as_call()
                        .is_some_and(|(id, _)| grammar.written(id).iter().any(|one| one.items.is_empty()))
                };
                let inner =
                    grammar.written(rule).iter().flat_map(|one| forms(&one.items)).filter_map(|mut form| {
                        form.retain(|item| !may_be_empty(item));
                        sole(grammar, &form)
                    });
                pending.extend(inner.filter_map(|one| Expr::from(one).as_call()).map(|(rule, _)| rule));
            }
        }
        is_seen[goal.0]
    };
    grammar.rule_ids().filter(move |&rule| {
        grammar.written(rule).iter().any(|one| match required(&one.items)[..] {
            [open, inner, close] if is(open, "(") && is(close, ")") => {
                inner.as_call().is_some_and(|(inner, _)| leads_to(inner, rule))
            }
            _ => false,
        })
    })
}

/// The rules and the token that `target` was matched as, outermost first.
fn fillers(target: Selection) -> Vec<Declared> {
    let language = target.document().language();
    let (grammar, program, mut fillers) = (language.grammar(), language.program(), Vec::new());
    for node in target.levels().into_iter().map(Selection::first) {
        let operands = node.parent().filter(|_| node.is_left_operand()).and_then(Node::rule);
        let operands = operands
            .into_iter()
            .flat_map(|rule| grammar.written(rule))
            .filter_map(|one| one.items.first()?.as_call());
        fillers.extend(operands.map(|(rule, _)| Declared::Rule(rule)));
        fillers.extend(node.calls().into_iter().rev().filter_map(|call| match program[call].action {
            Action::Call(id) => program[id].missing_kind.map(|_| Declared::Rule(program[id].rule)),
            Action::Token(kind) => language.kinds().token(kind).map(Declared::Token),
            _ => None,
        }));
        fillers.extend(node.rule().map(Declared::Rule).or(node.filler()));
    }
    let is_hole = |filler: &Declared| matches!(*filler, Declared::Token(id) if grammar.filler(id).is_some());
    let is_first = |&(at, filler): &(usize, &Declared)| !fillers[..at].contains(filler) && !is_hole(filler);
    fillers.iter().enumerate().filter(is_first).map(|(_, &filler)| filler).collect()
}

/// `items`, once for each part of the first choice in them.
fn forms(items: &[Expr]) -> Vec<Vec<Expr>> {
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
fn sole(grammar: &Grammar, items: &[Expr]) -> Option<Declared> {
    match required(items)[..] {
        [&Expr::Rule(id)] => Some(Declared::Rule(id)),
        [&Expr::Token(id)] if items.len() == 1 || !grammar.is_literal(id) => Some(Declared::Token(id)),
        _ => None,
    }
}

fn required(items: &[Expr]) -> Vec<&Expr> {
    let is_idle = |item: &&Expr| {
        matches!(
            item,
            Expr::Cut | Expr::Guard(_) | Expr::Optional(_) | Expr::Repeat { at_least_once: false, .. }
        )
    };
    items.iter().map(unlabelled).filter(|item| !is_idle(item)).collect()
}
