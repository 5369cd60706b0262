//! A grammar as the lab takes it: with no holes, complete, and perhaps one that the engine refuses.

use std::ops::Range;

use super::budget::{Budget, Counted};
use super::plain::Plain;
use super::report::{Place, Production};
use crate::grammar::{Fault, Grammar, LeftRecursion, RuleFacts};
use crate::{Error, Language, Position};

pub(crate) struct Subject {
    pub grammar: Grammar,
    /// For each rule, whether it was an unstructured element.
    pub is_element: Vec<bool>,
    pub recursion: LeftRecursion,
}

/// Puts things into the public types, and counts each byte that it copies.
pub(super) struct Reporter<'p> {
    plain: &'p Plain,
    /// For each byte of the source, and for its end.
    positions: Vec<Position>,
}

impl Subject {
    pub fn read(source: &str) -> Result<Subject, Error> {
        Grammar::read(source).and_then(Subject::new).map_err(|fault| fault.into_error(source))
    }

    /// Its own grammar has holes, so its source is read again, at any length that it was loaded at.
    pub fn of(language: &Language) -> Result<Subject, Error> {
        let source = language.source();
        let subject = Grammar::read_within(source, source.len()).and_then(Subject::new);
        subject.map_err(|fault| fault.into_error(source))
    }

    fn new(grammar: Grammar) -> Result<Subject, Fault> {
        let mut is_element = vec![false; grammar.rules.len()];
        grammar.unstructured.iter().for_each(|element| is_element[element.rule.0] = true);
        let recursion = LeftRecursion::unchecked(&grammar, &RuleFacts::solve(&grammar, false));
        Ok(Subject { grammar: grammar.complete(&recursion)?, is_element, recursion })
    }
}

impl<'p> Reporter<'p> {
    pub fn new(source: &str, plain: &'p Plain) -> Reporter<'p> {
        let (mut positions, mut at) = (Vec::new(), Position { line: 1, column: 1 });
        for (offset, c) in source.char_indices() {
            positions.resize(offset + c.len_utf8(), at);
            let ends_line = c == '\n' || c == '\r' && !source[offset..].starts_with("\r\n");
            at = if ends_line {
                Position { line: at.line + 1, column: 1 }
            } else {
                Position { column: at.column + 1, ..at }
            };
        }
        positions.push(at);
        Reporter { plain, positions }
    }

    pub fn place(&self, span: &Range<usize>) -> Place {
        Place { span: span.clone(), position: self.positions[span.start] }
    }

    pub fn production(&self, index: usize, budget: &mut Budget) -> Counted<Production> {
        let production = &self.plain.productions[index];
        let right = production.right.iter().map(|&symbol| budget.copy(self.plain.name(symbol)));
        Ok(Production {
            right: right.collect::<Counted<_>>()?,
            number: index + 1,
            left: budget.copy(&self.plain.nonterminals[production.left.0].name)?,
            rule: budget.copy(&self.plain.nonterminals[production.rule.0].name)?,
            alternative: production.alternative,
            place: self.place(&production.span),
        })
    }
}
