//! What a grammar offers for a place: holes, and templates of its rules.

use super::elements::matched_by;
use super::forms::{forms, sole, symbol};
use super::relexing;
use super::selection::Selection;
use super::spelling::{DEPTH, PARTS, Part, Speller};
use crate::grammar::{Declared, Expr, RuleId};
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
        let language = self.language();
        let (expected, places, _) = self.expected_at(offset)?;
        let grammar = language.grammar();
        let kinds = language.kinds();
        let speller = Speller::new(self, offset);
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

/// One form of a rule, or a token, that may stand in a place.
pub(super) struct Candidate {
    pub owner: Declared,
    pub items: Vec<Expr>,
}

/// All that the rules which led to `target` might put in its place. Not all of it need fit.
pub(super) fn alternatives(target: Selection) -> Vec<Alternative> {
    let speller = Speller::at(target.first());
    let kinds = target.document().language().kinds();
    let mut found = Vec::<Alternative>::new();
    for Candidate { owner, items } in candidates(target) {
        if let Some(text) = speller.text(&items).filter(|text| found.iter().all(|other| other.text != *text))
        {
            found.push(Alternative { name: kinds.name(kinds.of(owner)).to_owned(), text });
        }
    }
    found
}

/// The same, as parts of the grammar.
pub(super) fn candidates(target: Selection) -> Vec<Candidate> {
    let grammar = target.document().language().grammar();
    let mut found = Vec::new();
    let mut seen = Vec::new();
    let mut pending: Vec<Declared> = fillers(target).into_iter().chain(listed_before(target)).rev().collect();
    while let Some(owner) = pending.pop().filter(|_| found.len() < LISTED) {
        if seen.contains(&owner) {
            continue;
        }
        seen.push(owner);
        let forms: Vec<Vec<Expr>> = match owner {
            Declared::Token(id) => vec![vec![Expr::Token(id)]],
            Declared::Rule(id) => grammar.written(id).iter().flat_map(|one| forms(&one.items)).collect(),
        };
        let is_choice = matches!(owner, Declared::Rule(id) if grammar.rule(id).is_hidden || forms.len() > 1);
        let inner = |form: &Vec<Expr>| sole(grammar, form).filter(|_| is_choice);
        pending.extend(forms.iter().rev().filter_map(inner));
        found.extend(
            forms.into_iter().filter(|form| inner(form).is_none()).map(|items| Candidate { owner, items }),
        );
    }
    found
}

/// In `statement* return?`, a statement may take the place of the `return`.
fn listed_before(target: Selection) -> Option<Declared> {
    let language = target.document().language();
    target.levels().into_iter().find_map(|level| {
        let call = *level.first().calls().first()?;
        let own = matched_by(language, call)?;
        let alternatives = language.grammar().written(language.program().routine_at(call).rule);
        alternatives.iter().flat_map(|one| one.items.array_windows()).find_map(|pair| match pair {
            [Expr::Repeat { body, .. }, Expr::Optional(last)] if symbol(last) == Some(own) => symbol(body),
            _ => None,
        })
    })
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
    let speller = Speller::at(node);
    let mut texts = Vec::new();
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

/// The rules and the token that `target` was matched as, outermost first.
pub(super) fn fillers(target: Selection) -> Vec<Declared> {
    let language = target.document().language();
    let grammar = language.grammar();
    let mut fillers = Vec::new();
    for node in target.levels().into_iter().map(Selection::first) {
        let operands = node.parent().filter(|_| node.is_left_operand()).and_then(Node::rule);
        let operands = operands
            .into_iter()
            .flat_map(|rule| grammar.written(rule))
            .filter_map(|one| one.items.first()?.as_call());
        fillers.extend(operands.map(|(rule, _)| Declared::Rule(rule)));
        fillers.extend(node.calls().into_iter().rev().filter_map(|call| matched_by(language, call)));
        fillers.extend(node.rule().map(Declared::Rule).or(node.filler()));
    }
    let is_hole = |filler: &Declared| matches!(*filler, Declared::Token(id) if grammar.filler(id).is_some());
    let is_first = |&(at, filler): &(usize, &Declared)| !fillers[..at].contains(filler) && !is_hole(filler);
    fillers.iter().enumerate().filter(is_first).map(|(_, &filler)| filler).collect()
}
