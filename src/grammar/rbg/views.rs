//! Reads the declarations of highlights, folds, symbols and descriptions.

use super::Reader;
use super::lexemes::Lexeme;
use crate::grammar::fault::Fault;
use crate::grammar::symbols::{Declared, FieldId, RuleId};
use crate::grammar::views::{Selected, Selector, Step};
use crate::{limits, quote};

impl Reader<'_> {
    /// After the keyword.
    pub(super) fn put_off_view(&mut self) {
        self.views.push(self.at - 1);
        while !matches!(self.peek(0), Lexeme::Sign(';') | Lexeme::End) {
            self.at += 1;
        }
    }

    pub(super) fn read_views(&mut self) -> Result<(), Fault> {
        for start in std::mem::take(&mut self.views) {
            self.at = start;
            match self.name("")? {
                "describe" => self.descriptions()?,
                "message" => self.token_message()?,
                "match" => self.name_match()?,
                keyword => self.selections(keyword)?,
            }
        }
        Ok(())
    }

    fn selections(&mut self, keyword: &str) -> Result<(), Fault> {
        let mut class = "";
        if keyword != "fold" {
            class = self.name("the name of a class")?;
            self.expect('=')?;
        }
        let selected = self.list(',', |reader| reader.selected(class, keyword == "symbol"))?;
        match keyword {
            "highlight" => self.grammar.views.highlights.extend(selected),
            "fold" => self.grammar.views.folds.extend(selected),
            _ => self.grammar.views.symbols.extend(selected),
        }
        self.expect(';')
    }

    fn descriptions(&mut self) -> Result<(), Fault> {
        let described = self.list(',', Self::known_kind)?;
        if !self.eat(&Lexeme::Name("as")) {
            return Err(self.expected("`as`, and what messages call these"));
        }
        let description = self.quoted("a quoted description")?;
        self.grammar.views.descriptions.extend(described.into_iter().map(|kind| (kind, description.clone())));
        self.expect(';')
    }

    fn selected(&mut self, class: &str, may_have_name: bool) -> Result<Selected, Fault> {
        let (selector, has_name) = (self.selector()?, may_have_name && self.eat(&Lexeme::Name("named")));
        let name_path = if has_name { self.list('.', Self::known_field)? } else { Vec::new() };
        Ok(Selected { selector, class: class.to_owned(), name_path })
    }

    fn selector(&mut self) -> Result<Selector, Fault> {
        let mut steps = vec![Step { field: None, kind: Some(self.visible_kind()?) }];
        while self.eat(&Lexeme::Sign('.')) {
            if steps.len() == limits::GROUP_DEPTH {
                return Err(Fault::new(&self.span(), format!("a selector has over {} steps", steps.len())));
            }
            let field = Some(self.known_field()?);
            let kind = self.eat(&Lexeme::Sign(':')).then(|| self.visible_kind()).transpose()?;
            steps.push(Step { field, kind });
        }
        Ok(steps)
    }

    fn known_kind(&mut self) -> Result<Declared, Fault> {
        let span = self.span();
        let kind = match self.peek(0) {
            Lexeme::Name(name) => self.look_up(name, &span)?,
            Lexeme::Quoted(text) => Declared::Token(*self.literals.get(text).ok_or_else(|| {
                Fault::new(&span, format!("no rule has the literal {}", quote::code(text)))
            })?),
            _ => return Err(self.expected("a rule or a token")),
        };
        self.at += 1;
        Ok(kind)
    }

    pub(super) fn visible_kind(&mut self) -> Result<Declared, Fault> {
        let (span, kind) = (self.span(), self.known_kind()?);
        match kind {
            Declared::Rule(id) if self.grammar.rule(id).is_hidden && id != RuleId(0) => {
                let name = &self.grammar.rule(id).name;
                Err(Fault::new(&span, format!("`{name}` is hidden, so it makes no node to select")))
            }
            _ => Ok(kind),
        }
    }

    pub(super) fn known_field(&mut self) -> Result<FieldId, Fault> {
        let (span, name) = (self.span(), self.name("the name of a field")?);
        self.fields
            .get(name)
            .copied()
            .ok_or_else(|| Fault::new(&span, format!("no rule has a field `{name}`")))
    }
}
