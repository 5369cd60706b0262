//! Reads rules and unstructured elements.

use super::Reader;
use super::lexemes::Lexeme;
use crate::grammar::fault::{Fault, Span};
use crate::grammar::model::{Alternative, Expr, Precedence, Unstructured, sole_or};
use crate::grammar::symbols::{Declared, FieldId, RuleId, TokenDefId};
use crate::limits;

impl Reader<'_> {
    /// After the name.
    pub(super) fn rule(&mut self, name: &str, span: &Span) -> Result<RuleId, Fault> {
        self.expect('=')?;
        let Declared::Rule(id) = self.look_up(name, span)? else { return Err(self.expected("a pattern")) };
        self.grammar.rules[id.0].alternatives = self.list('|', Self::alternative)?;
        self.grammar.rules[id.0].declaration = self.since(span.start);
        Ok(id)
    }

    pub(super) fn preferred_rule(&mut self, keyword: &Span) -> Result<(), Fault> {
        let (span, name) = (self.span(), self.name("the name of a rule")?);
        let rule = self.rule(name, &span)?;
        self.grammar.rules[rule.0].declaration.start = keyword.start;
        self.preferred.push(rule);
        Ok(())
    }

    pub(super) fn unstructured(&mut self, keyword: &Span) -> Result<(), Fault> {
        let mut element =
            Unstructured { rule: self.rule_name()?, preferred: Vec::new(), excepted: Vec::new() };
        if self.eat(&Lexeme::Name("prefers")) {
            element.preferred = self.list(',', Self::rule_name)?;
        }
        if self.eat(&Lexeme::Name("except")) {
            element.excepted = self.list(',', Self::terminal)?;
        }
        self.grammar.rules[element.rule.0].alternatives = vec![vec![Expr::Token(TokenDefId::INVALID)].into()];
        self.grammar.rules[element.rule.0].declaration = self.since(keyword.start);
        self.grammar.unstructured.push(element);
        Ok(())
    }

    /// Applies the declarations that may stand below the rules that they bear on.
    pub(super) fn finish_rules(&mut self) -> Result<(), Fault> {
        if let ([rule, ..], []) = (&self.preferred[..], &self.grammar.unstructured[..]) {
            let rule = self.grammar.rule(*rule);
            let message =
                format!("`{}` is preferred, but the grammar has no unstructured element", rule.name);
            return Err(Fault::new(&rule.span, message));
        }
        if let Some(element) = self.grammar.unstructured.get(limits::UNSTRUCTURED) {
            let message = format!("the grammar has over {} unstructured elements", limits::UNSTRUCTURED);
            return Err(Fault::over(limits::UNSTRUCTURED, &self.grammar.rule(element.rule).span, message));
        }
        let stand_ins = self.grammar.stand_ins();
        let add_stand_ins = |tokens: &mut Vec<TokenDefId>| {
            tokens.sort_by_key(|token| token.0);
            tokens.dedup();
            *tokens = tokens.iter().flat_map(|token| &stand_ins[token.0]).copied().collect();
        };
        for element in &mut self.grammar.unstructured {
            add_stand_ins(&mut element.excepted);
            if element.preferred.is_empty() {
                element.preferred.clone_from(&self.preferred);
            }
        }
        let alternatives = self.grammar.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
        let mut pending: Vec<&mut Expr> = alternatives.flat_map(|one| &mut one.items).collect();
        while let Some(expr) = pending.pop() {
            match expr {
                Expr::Guard(tokens) => add_stand_ins(tokens),
                _ => pending.extend(expr.parts_mut()),
            }
        }
        Ok(())
    }

    fn alternative(&mut self) -> Result<Alternative, Fault> {
        let start = self.span().start;
        let precedence = self.eat(&Lexeme::Sign('@')).then(|| self.precedence()).transpose()?;
        let (items, span) = (self.sequence(0)?, Some(self.since(start)));
        Ok(Alternative { precedence, items, span, choices: std::mem::take(&mut self.choices) })
    }

    fn precedence(&mut self) -> Result<Precedence, Fault> {
        let groups_left = self.eat(&Lexeme::Name("left"));
        if !groups_left && !self.eat(&Lexeme::Name("right")) {
            return Err(self.expected("`left` or `right`"));
        }
        self.expect('(')?;
        let level = self.number("a precedence level", 0, limits::PRECEDENCE)?;
        self.expect(')')?;
        Ok(Precedence { level, groups_left })
    }

    fn sequence(&mut self, depth: usize) -> Result<Vec<Expr>, Fault> {
        let mut items = Vec::new();
        while !matches!(self.peek(0), Lexeme::Sign('|' | ')' | ';') | Lexeme::End) {
            match self.item(depth)? {
                Expr::Sequence(inner) => items.extend(inner),
                item => items.push(item),
            }
        }
        Ok(items)
    }

    fn item(&mut self, depth: usize) -> Result<Expr, Fault> {
        if self.eat(&Lexeme::Sign('~')) {
            return Ok(Expr::Cut);
        }
        if self.eat(&Lexeme::Sign('!')) {
            return self.guard();
        }
        let label = self.label();
        let start = self.span().start;
        let mut item = self.atom(depth)?;
        if let Lexeme::Sign(sign @ ('?' | '*' | '+')) = *self.peek(0) {
            let (body, span) = (Box::new(item), start..self.span().end);
            self.at += 1;
            self.choices.extend((sign == '?').then(|| span.clone()));
            item = match sign {
                '?' => Expr::Optional(body),
                _ => Expr::Repeat { body, at_least_once: sign == '+', span },
            };
        }
        Ok(match label {
            Some(field) => Expr::Field(field, Box::new(item)),
            None => item,
        })
    }

    fn guard(&mut self) -> Result<Expr, Fault> {
        if !self.eat(&Lexeme::Sign('(')) {
            return Ok(Expr::Guard(vec![self.terminal()?]));
        }
        let tokens = self.list('|', Self::terminal)?;
        self.expect(')').map(|()| Expr::Guard(tokens))
    }

    fn label(&mut self) -> Option<FieldId> {
        let (&Lexeme::Name(name), Lexeme::Sign(':')) = (self.peek(0), self.peek(1)) else {
            return None;
        };
        self.at += 2;
        Some(*self.fields.entry(name).or_insert_with(|| {
            self.grammar.fields.push(name.to_owned());
            FieldId(self.grammar.fields.len() - 1)
        }))
    }

    fn atom(&mut self, depth: usize) -> Result<Expr, Fault> {
        let span = self.span();
        match *self.peek(0) {
            Lexeme::Sign('(') => self.group(depth + 1),
            Lexeme::Name(name) if *self.peek(1) == Lexeme::Sign('=') => {
                Err(Fault::new(&span, format!("expected `;` before the definition of `{name}`")))
            }
            Lexeme::Name("token" | "skip" | "part" | "preferred" | "highlight" | "symbol")
                if *self.peek(2) == Lexeme::Sign('=') =>
            {
                Err(self.expected("`;`"))
            }
            Lexeme::Name(name) if matches!(self.look_up(name, &span)?, Declared::Rule(_)) => {
                self.rule_name().map(Expr::Rule)
            }
            Lexeme::Name(_) | Lexeme::Quoted(_) => self.terminal().map(Expr::Token),
            Lexeme::Regex(_) => Err(Fault::new(&span, "a regular expression needs a `token` declaration")),
            Lexeme::Arrow => {
                Err(Fault::new(&span, "`->` belongs after a token's patterns or in a mode, not in a rule"))
            }
            _ => Err(self.expected("a name, quoted text or `(`")),
        }
    }

    fn group(&mut self, depth: usize) -> Result<Expr, Fault> {
        if depth > limits::GROUP_DEPTH {
            let message = format!("groups nest more than {} deep", limits::GROUP_DEPTH);
            return Err(Fault::new(&self.span(), message));
        }
        let start = self.span().start;
        self.at += 1;
        let alternatives = self.list('|', |reader| Ok(sole_or(reader.sequence(depth)?, Expr::Sequence)))?;
        self.expect(')')?;
        self.choices.extend((alternatives.len() > 1).then_some(self.since(start)));
        Ok(sole_or(alternatives, Expr::Choice))
    }
}
