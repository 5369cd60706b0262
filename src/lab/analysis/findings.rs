//! Puts into words what a grammar's author may want to mend.

use super::forms::common_prefixes;
use super::order::Flaw;
use super::report::{Finding, FindingKind};
use super::{Analyst, Progress};
use crate::grammar::{RuleId, Span};
use crate::lab::budget::{Budget, Counted};
use crate::lab::plain::{Nonterminal, Symbol, Terminal};
use crate::{Language, quote};

/// The names of a list that a message shows.
const SHOWN: usize = 12;

impl Analyst<'_> {
    pub(super) fn findings(&self, progress: &Progress, budget: &mut Budget) -> Counted<Vec<Finding>> {
        let mut findings = Vec::from_iter(self.refusal());
        findings.extend(self.subject.recursion.groups().iter().map(|group| self.left_recursion(group)));
        findings.extend(self.subject.grammar.rule_ids().filter_map(|rule| self.uselessness(rule)));
        for left in self.plain.nonterminal_ids() {
            findings.extend(self.common_prefixes(left));
        }
        for (&production, flaw) in &progress.flaws {
            findings.push(self.flaw(production, flaw, progress, budget)?);
        }
        findings.sort_by(|one, other| {
            (one.place.span.start, &one.productions).cmp(&(other.place.span.start, &other.productions))
        });
        Ok(findings)
    }

    fn refusal(&self) -> Option<Finding> {
        let error = Language::from_source(self.source).err()?;
        let message = format!("the parser refuses this grammar: {}", error.message());
        Some(self.finding(FindingKind::Refused, &error.span()?, Vec::new(), message))
    }

    fn left_recursion(&self, group: &[RuleId]) -> Finding {
        let (grammar, cycle) = (&self.subject.grammar, self.subject.recursion.cycle(group[0]));
        let names = |rules: &[RuleId], separator| {
            listed(rules.iter().map(|&rule| &*grammar.rule(rule).name), separator)
        };
        let name = quote::code(&grammar.rule(group[0]).name);
        let mut message = match cycle.len() {
            2 => format!("{name} is left-recursive"),
            _ => format!("{name} is left-recursive through other rules: {}", names(&cycle, " => ")),
        };
        if group.len() >= cycle.len() {
            message += &format!("; all its rules are {}", names(group, ", "));
        }
        self.finding(FindingKind::LeftRecursion, &grammar.rule(group[0]).span, Vec::new(), message)
    }

    fn uselessness(&self, id: RuleId) -> Option<Finding> {
        let (rule, own) = (self.subject.grammar.rule(id), Nonterminal(id.0));
        let (kind, cause) = if self.contexts.shortest.of(Symbol::Nonterminal(own)).is_none() {
            (FindingKind::Unproductive, "it can never finish")
        } else if self.contexts.ways.cost(own).is_none() {
            (FindingKind::Unreachable, "no sentence of the start rule has it")
        } else {
            return None;
        };
        Some(self.finding(
            kind,
            &rule.span,
            Vec::new(),
            format!("{} is useless: {cause}", quote::code(&rule.name)),
        ))
    }

    fn common_prefixes(&self, left: Nonterminal) -> impl Iterator<Item = Finding> {
        // The left operand of operators is reported as left recursion.
        let has_no_operand = move |production: usize| {
            let (rule, alternative) = (RuleId(left.0), self.plain.productions[production].alternative);
            let written = self.subject.grammar.rules.get(rule.0).map(|rule| &rule.alternatives[alternative]);
            written.is_none_or(|written| self.subject.recursion.left_operand(rule, written).is_none())
        };
        let groups = common_prefixes(self.plain, left).into_iter();
        groups.filter(move |(members, prefix)| prefix.len() > 1 || has_no_operand(members[0])).map(
            move |(members, prefix)| {
                let message = format!(
                    "{} alternatives of {} start with `{}`",
                    members.len(),
                    quote::code(&self.plain.nonterminals[left.0].name),
                    listed(prefix.iter().map(|form| form.text(self.plain)), " "),
                );
                self.finding(
                    FindingKind::CommonPrefix,
                    &self.plain.productions[members[0]].span,
                    members,
                    message,
                )
            },
        )
    }

    fn flaw(&self, index: usize, flaw: &Flaw, progress: &Progress, budget: &mut Budget) -> Counted<Finding> {
        let production = &self.plain.productions[index];
        let mut shown = |index| self.reporter.production(index, budget).map(|one| format!("`{one}`"));
        let own = shown(index)?;
        let cause = match flaw {
            Flaw::Barred if self.contexts.shortest.of_production(index).is_none() => {
                "it can never finish".to_owned()
            }
            Flaw::Barred => "guards bar it from every sentence".to_owned(),
            Flaw::Repeats(earlier) => format!("{} comes first and matches the same", shown(*earlier)?),
            Flaw::Covered => "earlier alternatives match all that it does".to_owned(),
            Flaw::CutOff(earlier) => format!("{} comes first and passes its cut", shown(*earlier)?),
            Flaw::ChosenEarly(witness) => {
                let words =
                    |string: &[Terminal]| listed(string.iter().map(|one| &*self.plain.terminals[one.0]), " ");
                let input = format!("{} • {}", words(&witness.prefix), words(&witness.lookahead));
                let enough = progress.decisions.get(&production.left).and_then(|decision| decision.least_k);
                let message = format!(
                    "`lookahead` is too small: on `{}` the choice of {own} is closed, but only a later alternative fits{}",
                    input.trim_start(),
                    enough.map_or(String::new(), |k| format!("; `lookahead {k}` is enough here")),
                );
                return Ok(self.finding(FindingKind::ShortLookahead, &production.span, vec![index], message));
            }
        };
        Ok(self.finding(
            FindingKind::NeverWins,
            &production.span,
            vec![index],
            format!("{own} can never win: {cause}"),
        ))
    }

    fn finding(&self, kind: FindingKind, span: &Span, productions: Vec<usize>, message: String) -> Finding {
        let productions = productions.into_iter().map(|index| index + 1).collect();
        Finding { kind, place: self.reporter.place(span), productions, message }
    }
}

/// A long list is shown by its two ends.
fn listed<'n>(names: impl Iterator<Item = &'n str>, separator: &str) -> String {
    let mut names: Vec<&str> = names.collect();
    if names.len() > SHOWN {
        names.splice(SHOWN / 2..names.len() - SHOWN / 2, ["…"]);
    }
    names.into_iter().map(quote::shortened).collect::<Vec<_>>().join(separator)
}
